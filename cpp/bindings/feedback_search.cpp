// Acyclic subgraphs: the search for the least total weight, stage by stage.
#include <memory>
#include <mutex>
#include <optional>

#include "cyclekit/feedback/search.hpp"
#include "feedback.hpp"

namespace cyclekit::bindings {
namespace {

using feedback::ComponentSearch;
using feedback::Deadline;
using feedback::Search;

/// A search that Python's threads take turns on.
class SharedSearch {
 public:
  explicit SharedSearch(Search search) : search_(std::move(search)) {}

  template <class Step>
  auto with_search(const Run& run, const Step& step) {
    return run_kernel(run, [&](Context& context) {
      // Only a callback of the step that holds the lock could come back here on its thread.
      if (holder_ == std::this_thread::get_id()) throw InputError("the search is in use");
      const std::scoped_lock lock(mutex_);
      const Hold hold(holder_);
      return step(search_, context);
    });
  }

  template <class Step>
  auto with_component(std::size_t index, const Run& run, const Step& step) {
    return with_search(run, [&](Search& search, Context& context) {
      if (index >= search.components().size()) throw InputError("there is no such component");
      return step(search.components()[index], context);
    });
  }

 private:
  struct Hold {
    explicit Hold(std::atomic<std::thread::id>& holder) : holder(&holder) {
      holder = std::this_thread::get_id();
    }
    ~Hold() { *holder = std::thread::id(); }
    std::atomic<std::thread::id>* holder;
  };

  Search search_;
  std::mutex mutex_;
  std::atomic<std::thread::id> holder_;
};

/// Null if the time runs out.
std::unique_ptr<SharedSearch> start_search(const Digraph& graph,
                                           const feedback::Constraints& constraints,
                                           std::uint64_t seed, double reduction_seconds,
                                           double seconds, const Run& run) {
  return run_kernel(run, [&](Context& context) {
    const Deadline last_round = deadline_after(reduction_seconds);
    std::unique_ptr<SharedSearch> shared;
    feedback::finishes_by(deadline_after(seconds), context, [&](Context& timed) {
      shared = std::make_unique<SharedSearch>(Search(graph, constraints, seed, last_round, timed));
    });
    return shared;
  });
}

/// `stage(seconds, run)` calls a member of `Search`.
auto stage(void (Search::*member)(const Deadline&, Context&), bool needs_limit = false) {
  return [=](SharedSearch& shared, double seconds, const Run& run) {
    const Deadline deadline = deadline_after(seconds);
    if (needs_limit && !deadline.is_finite()) throw InputError("this stage needs a time limit");
    shared.with_search(run, [&](Search& search, Context& c) { (search.*member)(deadline, c); });
  };
}

void settle(SharedSearch& shared, double seconds, double most_seconds, const Run& run) {
  shared.with_search(run, [&](Search& search, Context& context) {
    search.settle(deadline_after(seconds), deadline_after(most_seconds), context);
  });
}

/// (ranks, whether they are minimal, the lower bound)
py::tuple best(SharedSearch& shared, const Run& run) {
  auto [order, lower] = shared.with_search(
      run, [](Search& search, Context& c) { return std::pair(search.best(c), search.lower()); });
  return py::make_tuple(to_array(std::move(order.ranks)), order.minimal, to_int(lower));
}

py::array open_components(SharedSearch& shared, const Run& run) {
  return to_array(shared.with_search(run, [](Search& search, Context& /*context*/) {
    Buffer<std::uint32_t> open;
    for (std::uint32_t index = 0; index < search.components().size(); ++index) {
      if (!search.components()[index].is_solved()) open.push_back(index);
    }
    return open;
  }));
}

/// (the number of arcs, those that the best order cuts, the lower bound, the best cost)
py::tuple status(SharedSearch& shared, std::size_t index, const Run& run) {
  auto [arcs, cut, lower,
        upper] = shared.with_component(index, run, [](ComponentSearch& search, Context& context) {
    return std::tuple(search.num_arcs(),
                      feedback::cut_arcs(search.component().edges(), search.best().ranks, context),
                      search.lower(), search.upper());
  });
  return py::make_tuple(arcs, to_array(std::move(cut)), to_int(lower), to_int(upper));
}

py::tuple to_python(feedback::CycleList cycles) {
  return py::make_tuple(to_array(std::move(cycles.offsets)), to_array(std::move(cycles.arcs)));
}

/// (heads, costs, budgets, the cycles behind the bound). Costs and budgets are in words, as many
/// for each as `upper` needs with a sign; they are -1 where there is none, or it is above `upper`.
py::tuple model(SharedSearch& shared, std::size_t index, const Run& run) {
  Buffer<Vertex> heads;
  Buffer<std::uint64_t> costs;
  Buffer<std::uint64_t> budgets;
  feedback::CycleList cycles;
  shared.with_component(index, run, [&](ComponentSearch& search, Context& context) {
    const feedback::Component& component = search.component();
    int width = 1;
    while ((search.upper() >> ((64 * width) - 1)) != HugeInt{0}) ++width;
    const auto append = [&](Buffer<std::uint64_t>& words, const std::optional<HugeInt>& number) {
      const HugeInt value = number && *number <= search.upper() ? *number : HugeInt{-1};
      words.insert(words.end(), value.words.begin(), value.words.begin() + width);
    };
    const EdgeList edges = component.edges();
    heads.assign(edges.targets.begin(), edges.targets.end());
    for_each_index(edges.num_edges(), context,
                   [&](EdgeId arc) { append(costs, component.cost(arc)); });
    for_each_index(edges.num_vertices, context,
                   [&](Vertex v) { append(budgets, component.budget(v)); });
    cycles = search.cycles();
  });
  return py::make_tuple(to_array(std::move(heads)), to_array(std::move(costs)),
                        to_array(std::move(budgets)), to_python(std::move(cycles)));
}

py::tuple review(SharedSearch& shared, std::size_t index, const Array<std::int32_t>& array,
                 const Run& run) {
  const Buffer<EdgeId> chosen = copy_array<EdgeId>(array);
  return to_python(
      shared.with_component(index, run, [&](ComponentSearch& search, Context& context) {
        for (const EdgeId arc : chosen) {
          if (arc >= search.num_arcs()) throw InputError("an arc is out of range");
        }
        return search.review(chosen, context);
      }));
}

void raise_lower(SharedSearch& shared, std::size_t index, const Array<std::uint64_t>& array,
                 const Run& run) {
  const Buffer<std::uint64_t> words = copy_array<std::uint64_t>(array);
  HugeInt bound{0};
  if (words.size() > bound.words.size()) throw InputError("the bound is out of range");
  std::ranges::copy(words, bound.words.begin());
  shared.with_component(index, run, [&](ComponentSearch& search, Context& /*context*/) {
    search.raise_lower(bound);
  });
}

}  // namespace

void bind_search(py::module_& module) {
  py::class_<SharedSearch>(module, "Search")
      .def("restore", stage(&Search::restore))
      .def("settle", &settle)
      .def("improve", stage(&Search::improve, /*needs_limit=*/true))
      .def("solve_by_subsets", stage(&Search::solve_by_subsets))
      .def("best", &best)
      .def("open_components", &open_components)
      .def("status", &status)
      .def("model", &model)
      .def("review", &review)
      .def("raise_lower", &raise_lower);
  module.def("start_search", &start_search);
}

}  // namespace cyclekit::bindings
