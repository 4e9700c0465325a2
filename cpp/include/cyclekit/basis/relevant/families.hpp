// Joins the prototypes of a kernel into unique ring families, and finds the essential ones.
//
// Two relevant cycles are in one family if a chain of cycles of the same class joins them, in which
// neighbours share an edge (Kolodzik, Urbaczek and Rarey, J. Chem. Inf. Model. 52, 2012). The
// cycles of one prototype all share its link. So two prototypes of a class are neighbours if some
// edge lies on a cycle of each, and no cycle need be listed to find that out.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/basis/reduce/forest.hpp"
#include "cyclekit/basis/relevant/prototype_search.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::basis {

/// The part that a family plays in the minimum bases.
enum class Role : std::int8_t {
  spare,      ///< the minimum basis that was chosen has none of its cycles
  in_basis,   ///< that basis has one of its cycles, for which any other would do
  essential,  ///< it has only one cycle, which every minimum basis has
};

struct KernelFamilies {
  Prototypes prototypes;               ///< those of one family stand together
  Buffer<std::uint32_t> offsets{0};    ///< where each family's prototypes start, and the end
  EdgeSets edges;                      ///< by family: the edges of all its cycles, in no order
  Buffer<std::uint32_t> basis_cycles;  ///< by family: a cycle of the basis of the same weight
  Buffer<Role> roles;                  ///< by family
};

namespace detail {

/// Visits the edges of all cycles of prototypes. Within one pass it follows each path only once.
class EdgeVisitor {
 public:
  EdgeVisitor(const ShortestPaths& paths, EdgeId num_edges, Context& context)
      : paths_(paths),
        node_passes_(paths.size(), 0),
        edge_passes_(num_edges, 0),
        ticker_(context) {}

  void start_pass() { ++pass_; }

  /// Calls `visit(edge, is_new)`. Where the prototype runs into paths that the pass has followed
  /// before, it gets only one of their edges.
  template <class Visit>
  void visit_edges(const Prototype& prototype, const Visit& visit) {
    const auto touch = [&](EdgeId edge) {
      visit(edge, std::exchange(edge_passes_[edge], pass_) != pass_);
    };
    for (const EdgeId edge : prototype.link) {
      if (edge != kNoEdge) touch(edge);
    }
    stack_.assign(prototype.ends.begin(), prototype.ends.end());
    while (!stack_.empty()) {
      const ShortestPaths::Node node = stack_.back();
      stack_.pop_back();
      ticker_.tick();
      if (node == 0) continue;
      if (std::exchange(node_passes_[node], pass_) == pass_) {
        touch(paths_.steps_to(node)[0].edge);
        continue;
      }
      for (const auto& [from, edge] : paths_.steps_to(node)) {
        touch(edge);
        stack_.push_back(from);
      }
    }
  }

 private:
  const ShortestPaths& paths_;
  // A family takes at most two passes, so their number fits as the prototypes' does.
  std::uint32_t pass_ = 0;
  Buffer<std::uint32_t> node_passes_;
  Buffer<std::uint32_t> edge_passes_;
  std::vector<ShortestPaths::Node> stack_;
  Ticker ticker_;
};

}  // namespace detail

inline KernelFamilies join_families(ClassifiedPrototypes found, const Levels& levels,
                                    EdgeId num_edges, Context& context) {
  const Buffer<Prototype>& items = found.prototypes.items;
  const check::BitRows& classes = found.classes;
  Ticker ticker(context);
  const auto last_term = [&](std::uint32_t item) { return classes[item][0].highest(); };
  Buffer<std::uint32_t> order =
      sort_by_key(identity(items.size()), levels.dimension(), context, last_term);

  KernelFamilies families;
  Forest neighbours(static_cast<Vertex>(items.size()));
  detail::EdgeVisitor visitor(found.prototypes.paths, num_edges, context);
  Buffer<std::uint32_t> first_user(num_edges);  // by edge: a prototype of the current class
  std::vector<CycleClass> other_classes;

  const auto add_family = [&](std::span<std::uint32_t> members, Role role) {
    visitor.start_pass();
    for (const std::uint32_t item : members) {
      families.prototypes.items.push_back(items[item]);
      visitor.visit_edges(items[item], [&](EdgeId edge, bool is_new) {
        if (is_new) families.edges.edges.push_back(edge);
      });
    }
    families.edges.close();
    families.offsets.push_back(static_cast<std::uint32_t>(families.prototypes.items.size()));
    families.basis_cycles.push_back(static_cast<std::uint32_t>(last_term(members[0])));
    families.roles.push_back(role);
  };

  // Sorts the items by `less`, and calls `take` on each run of equal ones.
  const auto for_each_run = [&](std::span<std::uint32_t> all, const auto& less, const auto& take) {
    if (!std::ranges::is_sorted(all, less)) {
      sort_ticking(all, ticker, [&](std::uint32_t one, std::uint32_t other) {
        return less(one, other) || (!less(other, one) && one < other);
      });
    }
    for (std::size_t first = 0, last = 1; first < all.size(); first = last++) {
      while (last < all.size() && !less(all[first], all[last])) ++last;
      take(all.subspan(first, last - first));
    }
  };
  const auto by_class = [&](std::uint32_t one, std::uint32_t other) {
    return class_less(classes[one], classes[other]);
  };
  const auto by_family = [&](std::uint32_t one, std::uint32_t other) {
    return neighbours.root(one) < neighbours.root(other);
  };

  const auto add_class = [&](std::span<std::uint32_t> members) {
    const CycleClass own = classes[members[0]];
    Role role =
        same_class(own, levels.basis_class(last_term(members[0]))) ? Role::in_basis : Role::spare;
    if (role == Role::spare) other_classes.push_back(own);
    if (members.size() == 1) {
      const bool alone = role == Role::in_basis && found.prototypes.count(items[members[0]]) == 1;
      add_family(members, alone ? Role::essential : role);  // unless another class can replace it
      return;
    }
    visitor.start_pass();
    for (const std::uint32_t item : members) {
      visitor.visit_edges(items[item], [&](EdgeId edge, bool is_new) {
        if (is_new) first_user[edge] = item;
        neighbours.link(first_user[edge], item);
      });
    }
    for_each_run(members, by_family,
                 [&](auto family) { add_family(family, std::exchange(role, Role::spare)); });
  };
  for_each_run(
      order,
      [&](std::uint32_t one, std::uint32_t other) { return last_term(one) < last_term(other); },
      [&](auto members) { for_each_run(members, by_class, add_class); });

  const std::vector<bool> replaceable = find_replaceable(levels, other_classes, context);
  for (std::size_t k = 0; k < families.roles.size(); ++k) {
    if (families.roles[k] == Role::essential && replaceable[families.basis_cycles[k]])
      families.roles[k] = Role::in_basis;
  }
  families.prototypes.paths = std::move(found.prototypes.paths);
  return families;
}

}  // namespace cyclekit::basis
