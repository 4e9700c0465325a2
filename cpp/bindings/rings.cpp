// Relevant cycles and ring families.
#include "basis.hpp"
#include "cyclekit/basis/relevant_cycles.hpp"
#include "support.hpp"

namespace cyclekit::bindings {
namespace rings_module {

using namespace py::literals;

py::dict to_python(basis::Walks walks) {
  return py::dict("offsets"_a = to_array(std::move(walks.cycles.offsets)),
                  "edge_ids"_a = to_array(std::move(walks.cycles.edges)),
                  "signs"_a = to_array(std::move(walks.signs)));
}

py::int_ to_python(const Natural& number) {
  std::vector<std::uint64_t> words(number.words().begin(), number.words().end());
  words.push_back(0);  // the sign
  return int_from_bytes(words.data(), words.size() * sizeof(std::uint64_t));
}

/// A function that lists the cycles, which keeps the graph alive. It continues within the families
/// from `first` up to `end`, at the position that its last call returned, or else at (0, 0).
py::cpp_function lister(basis::CycleListing found, const py::object& owner) {
  // NOLINTNEXTLINE(bugprone-exception-escape): copying `owner` throws only if the GIL is not held
  return {[listing = std::move(found), owner](std::size_t first, std::size_t end,
                                              std::size_t prototype, std::uint64_t rank,
                                              std::uint16_t limit) {
    if (first > end || end >= listing.offsets.size()) throw InputError("there is no such family");
    basis::CycleListing::Position next{std::max<std::size_t>(prototype, listing.offsets[first]),
                                       rank};
    const EdgeSets cycles = listing.list(next, end, limit);
    Context context(1);
    const EdgeList edges = owner.cast<const Graph&>().edges();
    return py::dict(
        "walks"_a = to_python(basis::walk_cycles(edges, cycles, identity(cycles.size()), context)),
        "prototype"_a = next.prototype, "rank"_a = next.rank,
        "finished"_a = next.prototype >= listing.offsets[end]);
  }};
}

py::dict solve(const Graph& graph, const Run& run) {
  basis::RelevantCycles rings = run_kernel(run, [&](Context& context) {
    return basis::relevant_cycles(graph, minimum_basis(graph, context), context);
  });
  Natural total;
  Uint128 small_total = 0;
  for (const std::uint64_t count : rings.counts)
    small_total += count < basis::kManyCycles ? count : 0;
  total.add(WideInt<2>(static_cast<Int128>(small_total)).words);
  py::dict large_counts;
  for (const auto& [family, count] : rings.large_counts) {
    large_counts[py::int_(family)] = to_python(count);
    total.add(count.words());
  }
  // Where each family is one cycle, the first cycles are all that there is to list.
  const bool listed = rings.large_counts.empty() && small_total == rings.counts.size();
  py::dict families = to_python(std::move(rings.first_cycles));
  families["union_offsets"] = to_array(std::move(rings.edges.offsets));
  families["union_edge_ids"] = to_array(std::move(rings.edges.edges));
  families["level_offsets"] = to_array(std::move(rings.level_offsets));
  families["roles"] = to_array(std::move(rings.roles), py::dtype::of<std::int8_t>());
  families["counts"] = to_array(std::move(rings.counts), py::dtype::of<std::int64_t>());
  py::dict result("families"_a = families, "count"_a = to_python(total),
                  "large_counts"_a = large_counts);
  if (!listed) {
    result["list_cycles"] =
        lister(std::move(rings.listing), py::cast(graph, py::return_value_policy::reference));
  }
  return result;
}

[[gnu::cold]] void bind(py::module_& module) { module.def("solve", &solve); }

const Submodule registration("rings", &bind);

}  // namespace rings_module
}  // namespace cyclekit::bindings
