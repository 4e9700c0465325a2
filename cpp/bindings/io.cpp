#include <pybind11/stl.h>

#include <exception>
#include <optional>
#include <string_view>

#include "cyclekit/io/dimacs.hpp"
#include "cyclekit/io/dot.hpp"
#include "cyclekit/io/edge_table.hpp"
#include "cyclekit/io/metis.hpp"
#include "cyclekit/io/square_table.hpp"
#include "support.hpp"

namespace cyclekit::bindings {
namespace io_module {

using namespace cyclekit::io;

/// Raises Python's `LineError`, which keeps the line apart from the cause.
void translate_parse_error(std::exception_ptr failure) {
  try {
    if (failure) std::rethrow_exception(std::move(failure));
  } catch (const ParseError& error) {
    const py::object type = py::module_::import("cyclekit._io.errors").attr("LineError");
    const py::object cause = py::bytes(error.cause()).attr("decode")("utf-8", "replace");
    py::set_error(type, type(error.line(), cause));
  }
}

/// Returns the character of an option, or 0 for the empty string.
char as_char(const std::string& text) { return text.empty() ? '\0' : text[0]; }

Dialect as_dialect(const std::string& delimiter, const std::string& comments) {
  return {.delimiter = as_char(delimiter), .comments = comments};
}

NumberStyle as_style(const std::string& delimiter, const std::string& decimal) {
  return {.decimal = as_char(decimal), .expect_commas = delimiter == ";"};
}

std::vector<std::string> copy_texts(const py::iterable& items) {
  std::vector<std::string> texts;
  for (const py::handle item : items) texts.push_back(item.cast<std::string>());
  return texts;
}

py::object to_python(std::optional<ParsedNumbers> numbers) {
  if (!numbers) return py::none();
  py::dict result;
  result["values"] = numbers->rounded_from != 0 ? to_array(std::move(numbers->floats))
                                                : to_array(std::move(numbers->numerators));
  result["divisor"] = numbers->divisor;
  result["decimals"] = numbers->decimals;
  result["has_commas"] = numbers->decimal_mark == ',';
  return result;
}

py::list to_python(const std::vector<std::string>& texts) {
  py::list list;
  for (const std::string& text : texts) list.append(py::bytes(text));
  return list;
}

py::list to_python(std::vector<DotAttribute> attributes) {
  py::list list;
  for (DotAttribute& attribute : attributes) {
    py::dict entry;
    entry["name"] = py::bytes(attribute.name);
    entry["owners"] = to_array(std::move(attribute.owners));
    entry["values"] = to_array(std::move(attribute.values));
    list.append(entry);
  }
  return list;
}

py::dict dict_of_ends(Buffer<Vertex> sources, Buffer<Vertex> targets) {
  py::dict result;
  result["sources"] = to_array(std::move(sources));
  result["targets"] = to_array(std::move(targets));
  return result;
}

/// Calls `feed(block, context)` for each bytes object that `blocks` yields.
template <class Feed>
void feed_all(const py::iterable& blocks, const Run& run, const Feed& feed) {
  for (const py::handle item : blocks) {
    const py::bytes block = py::reinterpret_borrow<py::object>(item);
    const auto text = static_cast<std::string_view>(block);
    run_kernel(run, [&](Context& context) { feed(text, context); });
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  }
}

/// Feeds all blocks to a parser, and returns its result.
template <class Parser>
auto parse_all(Parser parser, const py::iterable& blocks, const Run& run) {
  feed_all(blocks, run, [&](std::string_view block, Context&) { parser.feed(block); });
  return run_kernel(run, [&](Context&) { return parser.finish(); });
}

/// Returns the cells of the first rows of some text by their lines, as far as they can be split.
py::dict sample_rows(const py::bytes& text, const std::string& delimiter,
                     const std::string& comments, LineNumber first_line, std::size_t most) {
  py::dict rows;
  const auto collect = [&](const Row& row) {
    if (rows.size() == most) throw Cancelled();
    py::list cells;
    for (const std::string_view cell : row.cells) cells.append(py::bytes(cell));
    rows[py::int_(row.line)] = cells;
  };
  RowScanner scanner(as_dialect(delimiter, comments), first_line);
  try {
    scanner.feed(static_cast<std::string_view>(text), collect);
    scanner.finish(collect);
  } catch (const ParseError&) {
    return rows;  // The delimiter may be the wrong one. If it is not, `parse_table` reports this.
  } catch (const Cancelled&) {
    return rows;
  }
  return rows;
}

py::dict parse_table(const py::iterable& blocks, const Run& run, const std::string& delimiter,
                     const std::string& comments, const std::string& decimal, LineNumber first_line,
                     LineNumber skip_through, std::size_t least_cells, std::size_t most_cells,
                     std::size_t source, std::size_t target, std::optional<std::size_t> weight,
                     std::optional<std::size_t> time, std::uint64_t expected_bytes) {
  TableParser parser({.dialect = as_dialect(delimiter, comments),
                      .style = as_style(delimiter, decimal),
                      .first_line = first_line,
                      .skip_through = skip_through,
                      .least_cells = least_cells,
                      .most_cells = most_cells,
                      .source = source,
                      .target = target,
                      .values = {weight, time},
                      .expected_bytes = expected_bytes});
  feed_all(blocks, run,
           [&](std::string_view block, Context& context) { parser.feed(block, context); });
  ParsedTable table = run_kernel(run, [&](Context& context) { return parser.finish(context); });
  py::dict row_like_comments;
  for (const auto& [line, text] : table.row_like_comments) {
    row_like_comments[py::int_(line)] = py::bytes(text);
  }
  py::dict result = dict_of_ends(std::move(table.ends.sources), std::move(table.ends.targets));
  result["weights"] = to_python(std::move(table.values.weights));
  result["times"] = to_python(std::move(table.values.times));
  result["integers"] = to_array(std::move(table.ends.integers));
  result["names"] = to_python(table.ends.texts);
  result["lines"] = to_array(std::move(table.ends.lines));
  result["last_comment"] = table.last_comment;
  result["row_like_comments"] = row_like_comments;
  return result;
}

py::dict parse_square(const py::iterable& blocks, const Run& run, const std::string& delimiter,
                      const std::string& comments, const std::string& decimal,
                      LineNumber first_line, LineNumber skip_through, std::size_t size,
                      bool has_names, const py::iterable& gaps) {
  ParsedSquare table = parse_all(SquareParser({.dialect = as_dialect(delimiter, comments),
                                               .style = as_style(delimiter, decimal),
                                               .first_line = first_line,
                                               .skip_through = skip_through,
                                               .size = size,
                                               .has_names = has_names,
                                               .gaps = copy_texts(gaps)}),
                                 blocks, run);
  py::dict result = dict_of_ends(std::move(table.rows), std::move(table.columns));
  result["weights"] = to_python(std::move(table.entries));
  result["names"] = to_python(table.names);
  result["lines"] = to_array(std::move(table.lines));
  return result;
}

py::dict parse_dimacs(const py::iterable& blocks, const Run& run, bool weights, bool times,
                      bool directed, const std::string& decimal, LineNumber first_line) {
  ParsedDimacs file = parse_all(
      DimacsParser({weights, times, directed, as_char(decimal), first_line}), blocks, run);
  py::dict result = dict_of_ends(std::move(file.sources), std::move(file.targets));
  result["weights"] = to_python(std::move(file.values.weights));
  result["times"] = to_python(std::move(file.values.times));
  result["num_vertices"] = file.num_vertices;
  result["has_undirected_edges"] = file.has_undirected_edges;
  return result;
}

py::dict parse_metis(const py::iterable& blocks, const Run& run) {
  ParsedMetis file = parse_all(MetisParser(), blocks, run);
  py::dict result = dict_of_ends(std::move(file.sources), std::move(file.targets));
  result["weights"] = to_python(std::move(file.weights));
  result["num_vertices"] = file.num_vertices;
  result["num_edges"] = file.num_edges;
  result["num_lists"] = file.num_lists;
  return result;
}

py::dict parse_dot(const py::bytes& document, const Run& run, LineNumber first_line) {
  const auto text = static_cast<std::string_view>(document);
  ParsedDot file =
      run_kernel(run, [&](Context& context) { return io::parse_dot(text, first_line, context); });
  py::dict result = dict_of_ends(std::move(file.sources), std::move(file.targets));
  result["directed"] = file.directed;
  result["ids"] = to_python(file.ids);
  result["vertex_lines"] = to_array(std::move(file.vertex_lines));
  result["edge_lines"] = to_array(std::move(file.edge_lines));
  result["vertex_attributes"] = to_python(std::move(file.vertex_attributes));
  result["edge_attributes"] = to_python(std::move(file.edge_attributes));
  result["values"] = to_python(file.values);
  result["first_split_numeral"] = file.first_split_numeral;
  return result;
}

/// Parses one number from each line of the blocks that is not blank.
py::object parse_number_lines(const py::iterable& blocks, const Run& run, LineNumber first_line) {
  RowScanner scanner({}, first_line);
  NumberColumn column("weight", {.decimal = '.'});
  const auto append = [&](const Row& row) {
    if (row.cells.size() != 1) throw ParseError(row.line, "expected one number on the line");
    column.append(row.cells[0], row.line);
  };
  feed_all(blocks, run, [&](std::string_view block, Context&) { scanner.feed(block, append); });
  return to_python(run_kernel(run, [&](Context&) {
    scanner.finish(append);
    return column.finish();
  }));
}

/// Parses a number from each cell. In an error, the line is the cell's position from 1.
py::object parse_cells(const py::iterable& texts, const Run& run, const std::string& role,
                       const std::string& decimal) {
  const std::vector<std::string> cells = copy_texts(texts);
  return to_python(run_kernel(run, [&](Context& context) {
    Ticker ticker(context);
    using Sign = NumberColumn::Sign;
    NumberColumn column(role, {.decimal = as_char(decimal)},
                        role == "time" ? Sign::not_negative : Sign::any);
    for (std::size_t k = 0; k < cells.size(); ++k) {
      ticker.tick();
      column.append(cells[k], k + 1);
    }
    return column.finish();
  }));
}

[[gnu::cold]] void bind(py::module_& module) {
  using namespace py::literals;
  py::register_local_exception_translator(&translate_parse_error);
  module.attr("MAX_LINE_BYTES") = kMaxLineBytes;
  module.attr("MAX_COLUMNS") = kMaxColumns;
  module.attr("MAX_NESTING") = kMaxNesting;
  module.def("sample_rows", &sample_rows);
  module.def("parse_table", &parse_table, "blocks"_a, "run"_a, "delimiter"_a = " ",
             "comments"_a = "", "decimal"_a = "", "first_line"_a = 1, "skip_through"_a = 0,
             "least_cells"_a = 0, "most_cells"_a = 0, "source"_a = 0, "target"_a = 1,
             "weight"_a = py::none(), "time"_a = py::none(), "expected_bytes"_a = 0);
  module.def("parse_square", &parse_square, "blocks"_a, "run"_a, "delimiter"_a, "comments"_a,
             "decimal"_a, "first_line"_a, "skip_through"_a, "size"_a, "has_names"_a, "gaps"_a);
  module.def("parse_dimacs", &parse_dimacs, "blocks"_a, "run"_a, "weights"_a, "times"_a,
             "directed"_a, "decimal"_a, "first_line"_a);
  module.def("parse_metis", &parse_metis);
  module.def("parse_dot", &parse_dot);
  module.def("parse_number_lines", &parse_number_lines);
  module.def("parse_cells", &parse_cells);
}

const Submodule registration("io", &bind);

}  // namespace io_module
}  // namespace cyclekit::bindings
