#include "shapes.hpp"

#include <initializer_list>
#include <utility>

namespace cyclekit::bench {
namespace {

using generators::IntegerArcs;

/// A graph under construction, with its random numbers.
struct Builder {
  IntegerArcs arcs{0, 0};
  Random random;

  Vertex vertices(std::uint64_t n) {
    check_graph_size(n, n);
    return arcs.num_vertices = static_cast<Vertex>(n);
  }
  std::int64_t between(std::int64_t least, std::int64_t most) {
    return least + random.below(most - least + 1);
  }
  /// Adds an arc of weight 1 to 10,000.
  void add(Vertex u, Vertex v) { arcs.add(u, v, between(1, 10'000)); }

  /// Adds a torus with one arc along each axis. The first axis is numbered consecutively.
  void add_torus(std::initializer_list<Vertex> sides, bool two_way = false) {
    std::uint64_t n = 1;
    for (const Vertex side : sides) n *= side;
    vertices(n);
    for (Vertex u = 0; u < n; ++u) {
      Vertex stride = 1;
      for (const Vertex side : sides) {
        const Vertex v = (u / stride % side) + 1 < side ? u + stride : u - ((side - 1) * stride);
        add(u, v);
        if (two_way) add(v, u);
        stride *= side;
      }
    }
  }

  /// Adds cycles through random vertices, each with one arc of weight -1 and the others of weight
  /// 0. Random potentials then hide them.
  void hide_cycles(Vertex count, Vertex length) {
    Buffer<Vertex> order = identity(arcs.num_vertices);
    for (Vertex cycle = 0; cycle < count; ++cycle) {
      random.shuffle(order);
      for (Vertex k = 0; k < length; ++k)
        arcs.add(order[k], order[(k + 1) % length], k == 0 ? -1 : 0);
    }
    Buffer<std::int64_t> potentials(arcs.num_vertices);
    for (std::int64_t& potential : potentials) potential = between(0, 99'999);
    for (std::size_t k = 0; k < arcs.weights.size(); ++k) {
      arcs.weights[k] += potentials[arcs.sources[k]] - potentials[arcs.targets[k]];
    }
  }
};

void ring(Builder& graph, Vertex n) { graph.add_torus({n}); }

/// A ring of n, and n / 10 arcs that jump 2 to 50 ahead.
void chords(Builder& graph, Vertex n) {
  ring(graph, n);
  for (Vertex k = 0; k < n / 10; ++k) {
    const Vertex u = graph.random.below(n);
    graph.add(u, (u + graph.between(2, 50)) % n);
  }
}

/// Layers of 32 vertices in a ring. Each vertex has 5 arcs to the next layer.
void layers(Builder& graph, Vertex count) {
  const Vertex n = graph.vertices(32 * std::uint64_t{count});
  for (Vertex u = 0; u < n; ++u) {
    for (int k = 0; k < 5; ++k) graph.add(u, (((u / 32) + 1) % count * 32) + graph.between(0, 31));
  }
}

/// A ring of n, and 5 arcs from each vertex to the next `reach`, which do not wrap around. The
/// weights are -10,000 to -1.
void add_forward_arcs(Builder& graph, Vertex n, Vertex reach) {
  ring(graph, n);
  for (Vertex u = 0; u + 1 < n; ++u) {
    for (int k = 0; k < 5; ++k) graph.add(u, u + graph.between(1, std::min(reach, n - 1 - u)));
  }
  for (std::int64_t& weight : graph.arcs.weights) weight = -weight;
}
void nearly_acyclic(Builder& graph, Vertex n) { add_forward_arcs(graph, n, 50); }

/// A two-way path of n, of weight 0 forward and 1 to 99 back, closed by an arc of weight -1.
void ladder(Builder& graph, Vertex n) {
  graph.vertices(n);
  for (Vertex u = 0; u + 1 < n; ++u) {
    graph.arcs.add(u, u + 1, 0);
    graph.arcs.add(u + 1, u, graph.between(1, 99));
  }
  graph.arcs.add(n - 1, 0, -1);
}

void cube(Builder& graph, Vertex k) { graph.add_torus({k, k, k}); }
void long_grid(Builder& graph, Vertex k) { graph.add_torus({16, k}); }

/// A k by k torus with 10 hidden cycles of 2,000 vertices.
void hidden_cycles(Builder& graph, Vertex k) {
  graph.add_torus({k, k});
  graph.hide_cycles(10, std::min<Vertex>(2000, graph.arcs.num_vertices));
}

/// A k by k torus with one hidden cycle through all its vertices.
void hidden_tour(Builder& graph, Vertex k) {
  graph.add_torus({k, k});
  graph.hide_cycles(1, graph.arcs.num_vertices);
}

/// A k by k torus with arcs both ways.
void mesh(Builder& graph, Vertex k) { graph.add_torus({k, k}, true); }

/// A ring of n, with n / 10 arcs that jump 2 to 50 back and are too heavy for an optimal cycle.
void loops(Builder& graph, Vertex n) {
  chords(graph, n);
  for (Vertex k = 0; k < n / 10; ++k) {
    const Vertex u = graph.random.below(n);
    graph.arcs.add((u + graph.between(2, 50)) % n, u, 100'000);
  }
}

/// A path of n into a loop, and 2 arcs from each vertex to any later one. The weights are negative,
/// so the lightest paths are long although the shortest are not.
void deep(Builder& graph, Vertex n) {
  graph.vertices(n);
  for (Vertex u = 0; u + 1 < n; ++u) {
    graph.add(u, u + 1);
    for (int k = 0; k < 2; ++k) graph.add(u, graph.between(u + 1, n - 1));
  }
  for (std::int64_t& weight : graph.arcs.weights) weight = -weight;
  graph.arcs.add(n - 1, n - 1, 1);
}

/// Random graphs of 50 vertices and 150 arcs in a ring, each with one very light arc to the next.
void necklace(Builder& graph, Vertex count) {
  const Vertex n = graph.vertices(50 * std::uint64_t{count});
  for (Vertex u = 0; u < n; ++u) {
    const Vertex first = u / 50 * 50;
    graph.add(u, first + ((u + 1) % 50));
    for (int k = 0; k < 2; ++k)
      graph.arcs.add(u, first + graph.between(0, 49), graph.between(1000, 10'000));
    if (u == first + 25) graph.arcs.add(u, (first + 50) % n, -30'000);
  }
}

/// A binary tree of n vertices, whose leaves have arcs back to random vertices.
void tree(Builder& graph, Vertex n) {
  graph.vertices(n);
  for (Vertex v = 1; v < n; ++v) graph.add((v - 1) / 2, v);
  for (Vertex leaf = n / 2; leaf < n; ++leaf) graph.add(leaf, graph.random.below(n));
}

template <void (*Shape)(Builder&, Vertex)>
IntegerArcs build(Vertex size, std::uint64_t seed, Context& /*context*/) {
  if (size < 2) throw InputError("the size must be at least 2");
  Builder graph{.random = Random(seed)};
  Shape(graph, size);
  return std::move(graph.arcs);
}

}  // namespace

std::map<std::string, Family> hard_shapes() {
  return {{"chords", build<chords>},
          {"layers", build<layers>},
          {"nearly-acyclic", build<nearly_acyclic>},
          {"ladder", build<ladder>},
          {"cube", build<cube>},
          {"long-grid", build<long_grid>},
          {"hidden-cycles", build<hidden_cycles>},
          {"hidden-tour", build<hidden_tour>},
          {"ring", build<ring>},
          {"mesh", build<mesh>},
          {"loops", build<loops>},
          {"deep", build<deep>},
          {"necklace", build<necklace>},
          {"tree", build<tree>}};
}

}  // namespace cyclekit::bench
