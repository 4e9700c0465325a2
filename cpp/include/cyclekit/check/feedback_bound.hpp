// Works out the lower bound on a feedback arc set that a certificate proves.
//
// The checker keeps a graph, and a weight that has been paid. Every solution of the input weighs at
// least what has been paid plus the optimum of that graph. It starts with the input and simplifies:
//
//   1. Pay for the loops, and take them from their vertices' budgets. Merge parallel arcs.
//   2. Of two opposite arcs between vertices without budgets, every order cuts one. Pay for the
//      lighter, take its weight from both, and drop what then weighs nothing.
//   3. Drop the arcs between strong components.
//   4. Protect the arcs that exceed their head's budget, and drop the budgets that cannot bind.
//
// Each round of the certificate then contracts some vertices along their entering arc, and some
// along their leaving arc, and simplifies again. A vertex v may be contracted along u -> v if that
// is its only entering arc, weighs no less than all its leaving arcs, and no arc at v enters a
// vertex with a budget. Moving v to just behind u then never costs more, so v becomes part of u.
//
// At last each strong component adds its lightest arc or, if that is more, its optimum by
// enumeration or the bound of a packing of its cycles (packing.hpp).
//
// Weights are integers on the scale of `Column::get`. If sums of them fit 127 bits, a packing
// counts in multiples of the greatest common divisor of its component's weights.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "cyclekit/check/packing.hpp"
#include "cyclekit/graph/edge_sets.hpp"
#include "cyclekit/graph/graph.hpp"
#include "cyclekit/graph/strong_components.hpp"
#include "cyclekit/runtime/loops.hpp"

namespace cyclekit::check {

/// Anyone may have written the numbers in it, but the offsets of its `EdgeSets` must be valid.
/// Vertices are those of the input.
struct FeedbackCertificate {
  EdgeSets contractions;      ///< two lists of vertices for each round
  Buffer<Vertex> enumerated;  ///< a vertex of each component to enumerate
  EdgeSets cycles;            ///< lists of vertices in walking order
  Buffer<std::int64_t> shares;
  /// Packing k has the cycles from packing_offsets[k] to before packing_offsets[k + 1].
  Buffer<std::int64_t> packing_offsets, shifts, fraction_bits;
};

namespace detail {

template <class Cost>
class FeedbackReplay {
 public:
  /// A weight, which is nothing for a protected arc, or a budget, which is nothing if there is
  /// none.
  using Amount = std::optional<Cost>;

  FeedbackReplay(const Digraph& graph, std::span<const EdgeId> protected_arcs,
                 std::vector<Amount> budgets, Context& context)
      : context_(&context),
        ticker_(context),
        names_(identity(graph.num_vertices())),
        number_of_(names_),
        budgets_(std::move(budgets)) {
    const EdgeList edges = graph.edges();
    arcs_.reserve(edges.num_edges());
    for_each_index(edges.num_edges(), context, [&](EdgeId arc) {
      arcs_.push_back({edges.sources[arc], edges.targets[arc], graph.weights().get<Cost>(arc)});
    });
    for (const EdgeId arc : protected_arcs) arcs_[arc].weight.reset();
  }

  HugeInt bound(const FeedbackCertificate& certificate) && {
    const EdgeSets& contractions = certificate.contractions;
    require_of_certificate(contractions.size() % 2 == 0, "has half a round of contractions");
    const std::uint64_t most_work = kFreeWork + (kWorkPerArc * arcs_.size());
    std::uint64_t work = 0;
    simplify();
    for (std::size_t list = 0; list < contractions.size(); list += 2) {
      work += arcs_.size() + 1;
      require_of_certificate(work <= most_work, "has too many rounds of contractions");
      contract(contractions[list], /*along_entering=*/true);
      contract(contractions[list + 1], /*along_entering=*/false);
      simplify();
    }
    return HugeInt(paid_) + bound_of_components(certificate);
  }

 private:
  // These keep the time linear in the size of the graph. The solver stays far within them.
  static constexpr std::uint64_t kFreeWork = 16'000'000;
  static constexpr std::uint64_t kWorkPerArc = 128;
  static constexpr Vertex kMostEnumerated = 20;

  struct Arc {
    Vertex tail, head;
    Amount weight;
  };

  static Amount sum(const Amount& left, const Amount& right) {
    return left && right ? Amount(*left + *right) : std::nullopt;
  }
  /// Compares with nothing counted as infinite.
  static bool exceeds(const Amount& left, const Amount& right) {
    return right && (!left || *left > *right);
  }

  [[nodiscard]] Vertex size() const { return static_cast<Vertex>(names_.size()); }

  [[nodiscard]] Vertex number_of(Vertex name) const {
    require_of_certificate(name < number_of_.size() && number_of_[name] != kNoVertex,
                           "names a vertex that is not there, or is on no cycle");
    return number_of_[name];
  }

  /// Returns the arc from `tail` to `head`, or null. The arcs must be sorted.
  Arc* find(Vertex tail, Vertex head) {
    const auto end = arcs_.begin() + first_arc_[tail + 1];
    const auto arc =
        std::ranges::lower_bound(arcs_.begin() + first_arc_[tail], end, head, {}, &Arc::head);
    return arc != end && arc->head == head ? &*arc : nullptr;
  }

  /// Sorts the arcs by tail and then by head, and merges those that are parallel.
  void sort_and_merge() {
    Buffer<EdgeId> order = identity(arcs_.size());
    order = sort_by_key(order, size(), *context_, [&](EdgeId k) { return arcs_[k].head; });
    order = sort_by_key(order, size(), *context_, [&](EdgeId k) { return arcs_[k].tail; });
    std::vector<Arc> merged;
    merged.reserve(arcs_.size());
    first_arc_.assign(std::size_t{size()} + 1, 0);
    for (const EdgeId k : order) {
      ticker_.tick();
      const Arc& arc = arcs_[k];
      if (!merged.empty() && merged.back().tail == arc.tail && merged.back().head == arc.head) {
        merged.back().weight = sum(merged.back().weight, arc.weight);
      } else {
        merged.push_back(arc);
        ++first_arc_[arc.tail + 1];
      }
    }
    for (Vertex v = 0; v < size(); ++v) first_arc_[v + 1] += first_arc_[v];
    arcs_ = std::move(merged);
  }

  Cost pay(const Amount& weight) {
    if (!weight) throw InputError("the constraints leave no solution");
    paid_ += *weight;
    return *weight;
  }

  void pay_for_loops() {
    for (const Arc& arc : arcs_) {
      if (arc.tail != arc.head) continue;
      const Cost paid = pay(arc.weight);
      budgets_[arc.head] = sum(budgets_[arc.head], -paid);
    }
    std::erase_if(arcs_, [](const Arc& arc) { return arc.tail == arc.head; });
  }

  void cancel_opposite_arcs() {
    std::vector<Arc*> spent;
    for (Arc& up : arcs_) {
      ticker_.tick();
      if (up.tail > up.head || budgets_[up.tail] || budgets_[up.head]) continue;
      Arc* down = find(up.head, up.tail);
      if (down == nullptr) continue;
      const Cost paid = pay(exceeds(up.weight, down->weight) ? down->weight : up.weight);
      for (Arc* arc : {&up, down}) {
        arc->weight = sum(arc->weight, -paid);
        if (arc->weight == Cost{0}) spent.push_back(arc);
      }
    }
    for (Arc* arc : spent) arc->head = kNoVertex;
    std::erase_if(arcs_, [](const Arc& arc) { return arc.head == kNoVertex; });
  }

  /// Keeps the strong components that have cycles, and numbers the vertices of each consecutively.
  void keep_cyclic_components() {
    Buffer<Vertex> tails;
    Buffer<Vertex> heads;
    for (const Arc& arc : arcs_) {
      tails.push_back(arc.tail);
      heads.push_back(arc.head);
    }
    const StrongComponents strong =
        strong_components(out_adjacency({size(), tails, heads}), *context_);
    Buffer<Vertex> names;
    std::vector<Amount> budgets;
    for (const Vertex name : names_) number_of_[name] = kNoVertex;
    first_vertex_.assign(1, 0);
    for (Vertex component = 0; component < strong.count(); ++component) {
      if (strong.members(component).size() == 1) continue;
      for (const Vertex v : strong.members(component)) {
        number_of_[names_[v]] = static_cast<Vertex>(names.size());
        names.push_back(names_[v]);
        budgets.push_back(budgets_[v]);
      }
      first_vertex_.push_back(static_cast<Vertex>(names.size()));
    }
    std::erase_if(arcs_, [&](const Arc& arc) {
      return strong.component[arc.tail] != strong.component[arc.head];
    });
    for (Arc& arc : arcs_) {
      arc.tail = number_of_[names_[arc.tail]];
      arc.head = number_of_[names_[arc.head]];
    }
    names_ = std::move(names);
    budgets_ = std::move(budgets);
  }

  void tighten_budgets() {
    std::vector<Cost> entering(size(), Cost{0});
    for (Arc& arc : arcs_) {
      if (exceeds(arc.weight, budgets_[arc.head])) arc.weight.reset();
      entering[arc.head] += arc.weight.value_or(Cost{0});
    }
    for (Vertex v = 0; v < size(); ++v) {
      if (!exceeds(entering[v], budgets_[v])) budgets_[v].reset();
    }
  }

  void simplify() {
    pay_for_loops();
    sort_and_merge();
    cancel_opposite_arcs();
    keep_cyclic_components();
    tighten_budgets();
  }

  /// Doing all at once equals doing them one by one, from the far end of each chain: a contraction
  /// never raises the weight that leaves the vertex that stays.
  void contract(std::span<const Vertex> contracted, bool along_entering) {
    const auto from = [&](const Arc& arc) { return along_entering ? arc.tail : arc.head; };
    const auto to = [&](const Arc& arc) { return along_entering ? arc.head : arc.tail; };
    struct Facts {
      EdgeId arrivals = 0;
      const Arc* via = nullptr;
      Amount onward = Cost{0};
      bool meets_budget = false;
    };
    std::vector<Facts> facts(size());
    for (const Arc& arc : arcs_) {
      ticker_.tick();
      ++facts[to(arc)].arrivals;
      facts[to(arc)].via = &arc;
      facts[from(arc)].onward = sum(facts[from(arc)].onward, arc.weight);
      if (budgets_[arc.head]) facts[arc.tail].meets_budget = facts[arc.head].meets_budget = true;
    }
    Buffer<Vertex> parent = identity(size());
    for (const Vertex name : contracted) {
      const Facts& fact = facts[number_of(name)];
      require_of_certificate(
          fact.arrivals == 1 && !fact.meets_budget && !exceeds(fact.onward, fact.via->weight),
          "contracts a vertex that may not be contracted");
      parent[number_of(name)] = from(*fact.via);
    }
    std::erase_if(arcs_, [&](const Arc& arc) { return parent[to(arc)] != to(arc); });
    point_at_roots(parent);
    for (Arc& arc : arcs_) {
      arc.tail = parent[arc.tail];
      arc.head = parent[arc.head];
    }
    pay_for_loops();
  }

  static void point_at_roots(Buffer<Vertex>& parent) {
    for (Vertex start = 0; start < parent.size(); ++start) {
      Vertex root = start;
      for (std::size_t steps = 0; parent[root] != root; root = parent[root]) {
        require_of_certificate(++steps <= parent.size(), "contracts a whole cycle");
      }
      for (Vertex v = start; v != root;) v = std::exchange(parent[v], root);
    }
  }

  [[nodiscard]] std::span<const Arc> arcs_of(std::size_t component) const {
    return {arcs_.data() + first_arc_[first_vertex_[component]],
            arcs_.data() + first_arc_[first_vertex_[component + 1]]};
  }

  HugeInt bound_of_components(const FeedbackCertificate& certificate) {
    sort_and_merge();
    std::vector<bool> has_proof(first_vertex_.size() - 1);
    const auto claim_component_of = [&](Vertex name) {
      const auto next = std::ranges::upper_bound(first_vertex_, number_of(name));
      const auto component = static_cast<std::size_t>(next - first_vertex_.begin()) - 1;
      require_of_certificate(!has_proof[component], "has two proofs for one component");
      has_proof[component] = true;
      return component;
    };
    HugeInt total{0};
    for (const Vertex name : certificate.enumerated) {
      total += HugeInt(optimum(claim_component_of(name)));
    }
    const Buffer<std::int64_t>& offsets = certificate.packing_offsets;
    const std::size_t packings = certificate.shifts.size();
    require_of_certificate(offsets.size() == packings + 1 &&
                               certificate.fraction_bits.size() == packings &&
                               certificate.shares.size() == certificate.cycles.size() &&
                               offsets.front() == 0 && std::ranges::is_sorted(offsets) &&
                               std::cmp_equal(offsets.back(), certificate.cycles.size()),
                           "has lists whose lengths do not match");
    for (std::size_t k = 0; k < packings; ++k) {
      require_of_certificate(offsets[k] < offsets[k + 1] && !certificate.cycles[offsets[k]].empty(),
                             "has an empty packing or cycle");
      const std::size_t component = claim_component_of(certificate.cycles[offsets[k]].front());
      total += std::max(packed(component, certificate, k), HugeInt(lightest(component)));
    }
    for (std::size_t component = 0; component < has_proof.size(); ++component) {
      if (!has_proof[component]) total += HugeInt(lightest(component));
    }
    return total;
  }

  [[nodiscard]] Cost lightest(std::size_t component) const {
    Amount least;
    for (const Arc& arc : arcs_of(component)) {
      if (exceeds(least, arc.weight)) least = arc.weight;
    }
    return least.value_or(Cost{0});
  }

  /// The vertex that is placed after a set pays for its arcs from the vertices outside that set.
  Cost optimum(std::size_t component) {
    const Vertex first = first_vertex_[component];
    const Vertex n = first_vertex_[component + 1] - first;
    require_of_certificate(n <= kMostEnumerated, "enumerates a component that is too large");
    std::vector<std::vector<Arc>> entering(n);
    for (const Arc& arc : arcs_of(component)) entering[arc.head - first].push_back(arc);
    std::vector<Amount> least(std::size_t{1} << n);  // by set: the cost of placing it first
    least[0] = Cost{0};
    for (std::size_t placed = 0; placed < least.size(); ++placed) {
      const auto is_placed = [&](Vertex v) { return (placed >> v) % 2 == 1; };
      for (Vertex v = 0; v < n && least[placed]; ++v) {
        if (is_placed(v)) continue;
        ticker_.tick(entering[v].size());
        Amount load = Cost{0};
        for (const Arc& arc : entering[v]) {
          if (!is_placed(arc.tail - first)) load = sum(load, arc.weight);
        }
        const Amount cost = sum(least[placed], load);
        Amount& best = least[placed | (std::size_t{1} << v)];
        if (!exceeds(load, budgets_[first + v]) && exceeds(best, cost)) best = cost;
      }
    }
    return least.back().value_or(Cost{0});
  }

  HugeInt packed(std::size_t component, const FeedbackCertificate& certificate, std::size_t k) {
    const std::span<const Arc> arcs = arcs_of(component);
    PackingSum packing(arcs.size(), certificate.shifts[k], certificate.fraction_bits[k]);
    std::vector<EdgeId> row;
    for (auto c = certificate.packing_offsets[k]; c < certificate.packing_offsets[k + 1]; ++c) {
      const std::span<const Vertex> cycle = certificate.cycles[c];
      ticker_.tick(cycle.size() + 1);
      row.clear();
      for (std::size_t step = 0; step < cycle.size(); ++step) {
        const Arc* arc = find(number_of(cycle[step]), number_of(cycle[(step + 1) % cycle.size()]));
        require_of_certificate(
            arc != nullptr && arc >= arcs.data() && arc < arcs.data() + arcs.size(),
            "packs a cycle that its component does not have");
        row.push_back(static_cast<EdgeId>(arc - arcs.data()));
      }
      packing.add_row(row, 1, certificate.shares[c]);
    }
    if constexpr (std::is_class_v<Cost>) {
      return packing.bound([&](EdgeId arc) { return arcs[arc].weight; });
    } else {
      Cost unit = 0;
      for (const Arc& arc : arcs) {
        for (Cost rest = arc.weight.value_or(0); rest > 0;) unit = std::exchange(rest, unit % rest);
      }
      unit = std::max<Cost>(unit, 1);
      return HugeInt{unit} * packing.bound([&](EdgeId arc) {
        return arcs[arc].weight ? Amount(*arcs[arc].weight / unit) : std::nullopt;
      });
    }
  }

  Context* context_;
  Ticker ticker_;
  Buffer<Vertex> names_;      // by vertex: the input's vertex that it is
  Buffer<Vertex> number_of_;  // the reverse, or kNoVertex
  std::vector<Amount> budgets_;
  std::vector<Arc> arcs_;
  Buffer<EdgeId> first_arc_;     // by vertex, while the arcs are sorted
  Buffer<Vertex> first_vertex_;  // by component
  Cost paid_{0};
};

template <class Cost, class BudgetOf>
HugeInt replay(const Digraph& graph, std::span<const EdgeId> protected_arcs,
               const BudgetOf& budget_of, const FeedbackCertificate& certificate,
               Context& context) {
  std::vector<std::optional<Cost>> budgets(graph.num_vertices());
  for (Vertex v = 0; v < budgets.size(); ++v) {
    if (const std::optional<HugeInt> budget = budget_of(v)) budgets[v] = static_cast<Cost>(*budget);
  }
  return FeedbackReplay<Cost>(graph, protected_arcs, std::move(budgets), context)
      .bound(certificate);
}

}  // namespace detail

/// Returns the bound that the certificate proves, or throws `InputError` if it is not valid.
///
/// The weights must be at least 0, and the constraints must have a solution. `budget_of(v)` returns
/// an optional `HugeInt`, which is no more than the total weight.
template <class BudgetOf>
HugeInt feedback_bound(const Digraph& graph, std::span<const EdgeId> protected_arcs,
                       const BudgetOf& budget_of, const FeedbackCertificate& certificate,
                       Context& context) {
  if (graph.weights().bits() + bits_of(graph.num_edges()) <= kBits<Int128>) {
    return detail::replay<Int128>(graph, protected_arcs, budget_of, certificate, context);
  }
  return detail::replay<HugeInt>(graph, protected_arcs, budget_of, certificate, context);
}

}  // namespace cyclekit::check
