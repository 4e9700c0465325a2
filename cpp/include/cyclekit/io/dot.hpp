// Parses Graphviz's DOT language by recursive descent, and finds the graph that Graphviz finds.
//
//   file      = ["strict"] ("graph" | "digraph") [ID] body
//   body      = "{" {statement [";"]} "}"
//   statement = ("graph" | "node" | "edge") attributes | ID "=" ID
//             | operand {("->" | "--") operand} [attributes]
//   operand   = vertex {"," vertex} | ["subgraph" [ID]] body
//   vertex    = ID [":" ID [":" ID]]
//
// A statement joins every vertex of one operand to every vertex of the next. A subgraph stands for
// all vertices that were ever mentioned in it, also in earlier bodies of the same name. A repeated
// edge is the same edge in a strict graph, or if it repeats its attribute `key`.
//
// A short text can thus describe very many edges. To keep time and memory linear, every edge and
// attribute that a statement expands to is charged to a budget that grows with the text's size.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/io/scan/dot_scanner.hpp"
#include "cyclekit/io/values/numbering.hpp"
#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::io {

/// Bodies may nest this deep, and so may the elements of the XML formats.
inline constexpr std::size_t kMaxNesting = 500;
/// A table may have this many columns, and the edges of a file this many attributes.
inline constexpr std::size_t kMaxColumns = 1000;

/// This is a position in `ParsedDot::values`. Value 0 is the empty text, which means "not set".
using ValueId = std::uint32_t;

/// The edge or vertex `owners[k]` was given the value `values[k]`. A later entry overrides.
struct DotAttribute {
  std::string name;
  Buffer<std::uint32_t> owners;
  Buffer<ValueId> values;

  void set(std::uint32_t owner, ValueId value) {
    owners.push_back(owner);
    values.push_back(value);
  }
};

struct ParsedDot {
  bool directed = true;
  std::vector<std::string> ids;  ///< The vertices are numbered in order of appearance.
  std::vector<LineNumber> vertex_lines;
  Buffer<Vertex> sources;
  Buffer<Vertex> targets;
  Buffer<LineNumber> edge_lines;
  std::vector<DotAttribute> edge_attributes;
  std::vector<DotAttribute> vertex_attributes;  ///< Only `name` and `label` are kept.
  std::vector<std::string> values;
  LineNumber first_split_numeral = 0;  ///< See `DotScanner`.
};

namespace detail {

class DotParser {
 public:
  DotParser(std::string_view text, LineNumber first_line, Context& context)
      : scanner_(text, first_line),
        ticker_(context),
        budget_(std::min<std::uint64_t>(kMaxCount, kBaseBudget + (kBudgetPerByte * text.size()))) {
    values_.number("");
    graph_.vertex_attributes = {{"name", {}, {}}, {"label", {}, {}}};
  }

  ParsedDot parse() {
    is_strict_ = accept(DotToken::strict);
    graph_.directed = accept(DotToken::digraph);
    if (!graph_.directed && !accept(DotToken::graph)) refuse("'digraph' or 'graph'");
    accept(DotToken::id);
    subgraphs_.emplace_back();
    parse_body(0, {}, 0);
    accept(';');
    if (scanner_.token() != DotToken::end) refuse("the end of the file, which may hold one graph,");
    graph_.ids = std::move(vertices_.keys);
    graph_.values = std::move(values_.keys);
    graph_.first_split_numeral = scanner_.first_split_numeral();
    return std::move(graph_);
  }

 private:
  static constexpr std::uint64_t kBaseBudget = std::uint64_t{1} << 22;
  static constexpr std::uint64_t kBudgetPerByte = 4;

  /// Each pair is a position in `ParsedDot::edge_attributes` and a value.
  using Settings = std::vector<std::pair<std::uint32_t, ValueId>>;

  struct Subgraph {
    std::vector<std::pair<std::size_t, std::size_t>> bodies;  ///< These are ranges of `mentions_`.
    Settings defaults;  ///< Its own `edge [...]` statements set these.
  };

  /// An operand is a subgraph, or else a list of vertices.
  struct Operand {
    std::optional<std::size_t> subgraph;
    std::vector<Vertex> vertices;
  };

  bool accept(DotToken token) {
    if (scanner_.token() != token) return false;
    scanner_.advance();
    return true;
  }

  bool accept(char mark) { return scanner_.is_mark(mark) && accept(DotToken::mark); }

  /// Returns a copy of the next ID, which lasts until the next call.
  const std::string& take_id(const char* expected) {
    if (scanner_.token() != DotToken::id) refuse(expected);
    ticker_.tick();
    id_ = scanner_.text();
    id_line_ = scanner_.line();
    scanner_.advance();
    return id_;
  }

  [[noreturn]] void refuse(const std::string& expected) const {
    std::string found = excerpt(scanner_.text());
    if (scanner_.token() == DotToken::end) found = "the end; is the file cut off?";
    if (scanner_.is_mark('.') || scanner_.is_mark('-') || scanner_.is_mark('/')) {
      found += "; put quotes around a name that holds it";
    }
    throw ParseError(scanner_.line(),
                     "not valid DOT: expected " + expected + " but found " + found);
  }

  void charge(std::uint64_t work) {
    if (work > budget_) {
      throw ParseError(scanner_.line(), "the statements expand beyond the limit of " +
                                            std::to_string(kBaseBudget) +
                                            " edges and attributes, and " +
                                            std::to_string(kBudgetPerByte) + " more for each byte");
    }
    budget_ -= work;
    ticker_.tick(work);
  }

  void override_with(Settings& settings, const Settings& changes) {
    for (const auto& change : changes) {
      charge(settings.size());
      std::erase_if(settings, [&](const auto& setting) { return setting.first == change.first; });
      settings.push_back(change);
    }
  }

  // The next three functions call each other, to a depth of at most `kMaxNesting` bodies.
  // NOLINTBEGIN(misc-no-recursion)

  /// `defaults` has the attributes that new edges get in the body around this one.
  void parse_body(std::size_t subgraph, Settings defaults, std::size_t depth) {
    if (depth > kMaxNesting) {
      throw ParseError(scanner_.line(), "subgraphs are nested deeper than the limit of " +
                                            std::to_string(kMaxNesting));
    }
    if (!accept('{')) refuse("'{'");
    charge(defaults.size());
    override_with(defaults, subgraphs_[subgraph].defaults);
    const std::size_t first_mention = mentions_.size();
    while (!accept('}')) {
      ticker_.tick();
      if (accept(DotToken::edge)) {
        if (!scanner_.is_mark('[')) refuse("'['");
        parse_edge_attributes();
        override_with(defaults, settings_);
        override_with(subgraphs_[subgraph].defaults, settings_);
      } else if (accept(DotToken::graph) || accept(DotToken::node)) {
        if (!scanner_.is_mark('[')) refuse("'['");
        parse_vertex_attributes({});
      } else {
        parse_statement(subgraph, defaults, depth);
      }
      accept(';');
    }
    subgraphs_[subgraph].bodies.emplace_back(first_mention, mentions_.size());
  }

  /// Parses a statement that starts with an operand, or sets an attribute of the graph.
  void parse_statement(std::size_t parent, const Settings& defaults, std::size_t depth) {
    const LineNumber line = scanner_.line();
    std::vector<Operand> operands;
    do {
      Operand& operand = operands.emplace_back();
      if (scanner_.token() == DotToken::subgraph || scanner_.is_mark('{')) {
        operand.subgraph = parse_subgraph(parent, defaults, depth);
        continue;
      }
      take_id(operands.size() == 1 ? "a statement or '}'" : "a vertex");
      if (operands.size() == 1 && accept('=')) {
        take_id("a value");
        return;
      }
      operand.vertices = parse_vertices(depth);
    } while (accept_edge_operator());

    if (operands.size() == 1) {
      parse_vertex_attributes(operands[0].vertices);
    } else {
      parse_edge_attributes();
      add_edges(operands, defaults, line);
    }
  }

  std::size_t parse_subgraph(std::size_t parent, const Settings& defaults, std::size_t depth) {
    std::size_t subgraph = subgraphs_.size();
    if (accept(DotToken::subgraph) && scanner_.token() == DotToken::id) {
      // A name means the same subgraph only within the same parent.
      const Vertex name = subgraph_names_.number(std::to_string(parent) + " " + take_id("a name"));
      if (name == named_subgraphs_.size()) named_subgraphs_.push_back(subgraph);
      subgraph = named_subgraphs_[name];
    }
    if (subgraph == subgraphs_.size()) subgraphs_.emplace_back();
    parse_body(subgraph, defaults, depth + 1);
    return subgraph;
  }

  // NOLINTEND(misc-no-recursion)

  bool accept_edge_operator() {
    if (scanner_.token() == (graph_.directed ? DotToken::dashes : DotToken::arrow)) {
      refuse(graph_.directed ? "'->' in a digraph" : "'--' in an undirected graph");
    }
    return accept(DotToken::arrow) || accept(DotToken::dashes);
  }

  /// Parses a list of vertices whose first ID has just been taken. Their ports are dropped.
  std::vector<Vertex> parse_vertices(std::size_t depth) {
    std::vector<Vertex> list;
    while (true) {
      list.push_back(vertices_.number(id_));
      graph_.vertex_lines.resize(vertices_.keys.size(), id_line_);
      if (depth != 0) mentions_.push_back(list.back());
      if (accept(':')) take_id("a port");
      if (accept(':')) take_id("a compass point");
      if (!accept(',')) return list;
      take_id("a vertex");
    }
  }

  /// Calls `on_attribute(name)` for each attribute, while the scanner stands on its value.
  template <class OnAttribute>
  void parse_attributes(const OnAttribute& on_attribute) {
    while (accept('[')) {
      while (!accept(']')) {
        const std::string& name = take_id("an attribute or ']'");
        if (!accept('=')) refuse("'='");
        if (scanner_.token() != DotToken::id) refuse("a value");
        on_attribute(name);
        scanner_.advance();
        if (!accept(',')) accept(';');
      }
    }
  }

  void parse_vertex_attributes(const std::vector<Vertex>& vertices) {
    parse_attributes([&](const std::string& name) {
      for (DotAttribute& attribute : graph_.vertex_attributes) {
        if (name != attribute.name || scanner_.is_html()) continue;
        charge(vertices.size());
        const ValueId value = values_.number(scanner_.text());
        for (const Vertex v : vertices) attribute.set(v, value);
      }
    });
  }

  /// Fills `settings_` and `key_`.
  void parse_edge_attributes() {
    settings_.clear();
    key_.reset();
    parse_attributes([&](const std::string& name) {
      const ValueId value = values_.number(scanner_.text());
      if (name == "key") {
        key_ = value;
        return;
      }
      const std::uint32_t attribute = attribute_names_.number(name);
      if (attribute == kMaxColumns) {
        throw ParseError(scanner_.line(), "the edges have more attributes than the limit of " +
                                              std::to_string(kMaxColumns));
      }
      if (attribute == graph_.edge_attributes.size()) {
        graph_.edge_attributes.push_back({name, {}, {}});
      }
      settings_.emplace_back(attribute, value);
    });
  }

  /// Returns the distinct vertices of a subgraph, in the order of their first appearance anywhere.
  std::vector<Vertex> vertices_of(const Subgraph& subgraph) {
    std::vector<Vertex> vertices;
    for (const auto& [start, stop] : subgraph.bodies) {
      charge(1 + stop - start);
      vertices.insert(vertices.end(), mentions_.data() + start, mentions_.data() + stop);
    }
    sort_items(vertices);
    vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
    return vertices;
  }

  void add_edges(std::vector<Operand>& operands, const Settings& defaults, LineNumber line) {
    for (Operand& operand : operands) {
      if (operand.subgraph) operand.vertices = vertices_of(subgraphs_[*operand.subgraph]);
    }
    for (std::size_t k = 1; k < operands.size(); ++k) {
      const std::vector<Vertex>& sources = operands[k - 1].vertices;
      const std::vector<Vertex>& targets = operands[k].vertices;
      // The edges are charged first, which keeps the second product far from overflow.
      const std::uint64_t count = std::uint64_t{sources.size()} * targets.size();
      charge(count);
      charge(count * (defaults.size() + settings_.size()));
      for (const Vertex u : sources) {
        ticker_.tick(targets.size());
        for (const Vertex v : targets) add_edge(u, v, defaults, line);
      }
    }
  }

  void add_edge(Vertex u, Vertex v, const Settings& defaults, LineNumber line) {
    const auto new_edge = static_cast<EdgeId>(graph_.sources.size());
    const EdgeId edge = is_strict_ || key_ ? find_or_register(u, v, new_edge) : new_edge;
    if (edge == new_edge) {
      graph_.sources.push_back(u);
      graph_.targets.push_back(v);
      graph_.edge_lines.push_back(line);
      for (const auto& [name, value] : defaults) graph_.edge_attributes[name].set(edge, value);
    }
    for (const auto& [name, value] : settings_) graph_.edge_attributes[name].set(edge, value);
  }

  /// Returns the edge that an earlier statement made with these ends and this key, or `new_edge`.
  EdgeId find_or_register(Vertex u, Vertex v, EdgeId new_edge) {
    if (!graph_.directed && v < u) std::swap(u, v);
    const std::uint64_t ends = end_pairs_.number((std::uint64_t{u} << 32) | v);
    const Vertex identity = identities_.number((ends << 32) | (is_strict_ ? 0 : key_.value_or(0)));
    if (identity == identified_edges_.size()) identified_edges_.push_back(new_edge);
    return identified_edges_[identity];
  }

  DotScanner scanner_;
  Ticker ticker_;
  std::uint64_t budget_;
  bool is_strict_ = false;
  ParsedDot graph_;

  TextNumbering vertices_;
  TextNumbering values_;
  TextNumbering attribute_names_;

  std::vector<Subgraph> subgraphs_;  ///< The first is the graph itself.
  TextNumbering subgraph_names_;
  std::vector<std::size_t> named_subgraphs_;
  std::vector<Vertex> mentions_;  ///< Each mention of a vertex inside a subgraph is logged here.

  Numbering<std::uint64_t> end_pairs_;
  Numbering<std::uint64_t> identities_;
  std::vector<EdgeId> identified_edges_;

  // These hold what was parsed last.
  std::string id_;
  LineNumber id_line_ = 0;
  Settings settings_;
  std::optional<ValueId> key_;
};

}  // namespace detail

/// Parses the one graph in `text`, which starts on `first_line` of its file.
inline ParsedDot parse_dot(std::string_view text, LineNumber first_line, Context& context) {
  return detail::DotParser(text, first_line, context).parse();
}

}  // namespace cyclekit::io
