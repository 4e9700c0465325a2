#include <pybind11/stl.h>

#include <optional>
#include <string_view>

#include "cyclekit/io/dimacs.hpp"
#include "cyclekit/io/edge_table.hpp"
#include "support.hpp"

namespace cyclekit::bindings {
namespace {

using namespace cyclekit::io;

/// A one-character option; the empty string is none.
char as_char(const std::string& text) { return text.empty() ? '\0' : text[0]; }

py::object to_python(std::optional<ParsedNumbers> numbers) {
  if (!numbers) return py::none();
  const py::array values = numbers->rounded_from != 0 ? to_array(std::move(numbers->floats))
                                                      : to_array(std::move(numbers->numerators));
  return py::make_tuple(values, numbers->divisor, numbers->decimals, numbers->rounded_from,
                        numbers->decimal_mark == ',');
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

/// The first rows of some text, as far as they can be split.
py::list sample_rows(const py::bytes& text, const std::string& delimiter,
                     const std::string& comments, LineNumber first_line, std::size_t most) {
  py::list rows;
  const auto collect = [&](const Row& row) {
    if (rows.size() == most) throw Cancelled();
    py::list cells;
    for (const std::string_view cell : row.cells) cells.append(py::bytes(cell));
    rows.append(py::make_tuple(row.line, cells));
  };
  RowScanner scanner({.delimiter = as_char(delimiter), .comments = comments}, first_line);
  try {
    scanner.feed(static_cast<std::string_view>(text), collect);
    scanner.finish(collect);
  } catch (const ParseError&) {
    return rows;  // the delimiter may be the wrong one; if it is not, `parse_table` reports this
  } catch (const Cancelled&) {
    return rows;
  }
  return rows;
}

py::tuple parse_table(const py::iterable& blocks, const Run& run, const std::string& delimiter,
                      const std::string& comments, const std::string& decimal,
                      LineNumber first_line, LineNumber skip_through, std::size_t least_cells,
                      std::size_t most_cells, std::size_t source, std::size_t target,
                      std::optional<std::size_t> weight, std::optional<std::size_t> time,
                      std::uint64_t expected_bytes) {
  TableParser parser({.dialect = {.delimiter = as_char(delimiter), .comments = comments},
                      .style = {.decimal = as_char(decimal), .expect_commas = delimiter == ";"},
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
  py::list texts;
  for (const std::string& text : table.ends.texts) texts.append(py::bytes(text));
  return py::make_tuple(
      to_array(std::move(table.ends.sources)), to_array(std::move(table.ends.targets)),
      to_python(std::move(table.values.weights)), to_python(std::move(table.values.times)),
      to_array(std::move(table.ends.integers)), texts, to_array(std::move(table.ends.lines)),
      table.last_comment);
}

py::tuple parse_dimacs(const py::iterable& blocks, const Run& run, bool weights, bool times,
                       bool directed, const std::string& decimal, LineNumber first_line) {
  DimacsParser parser({weights, times, directed, as_char(decimal), first_line});
  feed_all(blocks, run, [&](std::string_view block, Context&) { parser.feed(block); });
  ParsedDimacs file = run_kernel(run, [&](Context&) { return parser.finish(); });
  return py::make_tuple(to_array(std::move(file.sources)), to_array(std::move(file.targets)),
                        to_python(std::move(file.values.weights)),
                        to_python(std::move(file.values.times)), file.num_vertices);
}

/// One number from each line of the blocks.
py::object parse_numbers(const py::iterable& blocks, const Run& run, const std::string& role,
                         LineNumber first_line) {
  RowScanner scanner({}, first_line);
  NumberColumn column(role, {.decimal = '.'});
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

void bind(py::module_& module) {
  using namespace py::literals;
  module.attr("MAX_LINE_BYTES") = kMaxLineBytes;
  module.def("sample_rows", &sample_rows);
  module.def("parse_table", &parse_table, "blocks"_a, "run"_a, "delimiter"_a = " ",
             "comments"_a = "", "decimal"_a = "", "first_line"_a = 1, "skip_through"_a = 0,
             "least_cells"_a = 0, "most_cells"_a = 0, "source"_a = 0, "target"_a = 1,
             "weight"_a = py::none(), "time"_a = py::none(), "expected_bytes"_a = 0);
  module.def("parse_dimacs", &parse_dimacs, "blocks"_a, "run"_a, "weights"_a, "times"_a,
             "directed"_a, "decimal"_a, "first_line"_a);
  module.def("parse_numbers", &parse_numbers);
}

const Submodule registration("io", &bind);

}  // namespace
}  // namespace cyclekit::bindings
