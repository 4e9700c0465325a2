"""Reads a sheet of an Excel workbook through openpyxl, by the rules for CSV."""

import csv
import dataclasses
import io
import re
import reprlib
import zipfile
from typing import Any

from ... import _core
from ..._columns import list_names
from ..._errors import InputError
from ..errors import LineError
from ..libraries import errors_of_library, import_library
from ..reading import DEFAULT_COMMENTS, AnyGraph, Options, Report, spell_option
from ..streams.compression import check_expansion
from ..streams.text import Text
from .any_table import read_table

# This is Excel's own limit. openpyxl would count up to any row that a cell claims.
_MAX_ROWS = 1 << 20
_EDGE_SHEETS = ("edges", "links", "arcs", "edge list")
# Programs other than spreadsheets write a formula without its value.
_UNCOMPUTED_FORMULA = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<]*(</f>)?(<v ?/>|<v></v>)?</c>')


def read_workbook(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    document = text.document()
    _check_archive(document, report)
    openpyxl = import_library("openpyxl", "Excel", "'cyclekit[tables]'")
    with errors_of_library("Excel"):
        workbook = openpyxl.load_workbook(io.BytesIO(document), read_only=True, data_only=True)
        sheet = _choose_sheet(workbook.worksheets, options, report)
        table = _as_csv(sheet, len(document))
    # A sheet has no comment lines, and its errors, such as #N/A, start with their mark.
    comments = "" if options.comments == DEFAULT_COMMENTS else options.comments
    options = dataclasses.replace(options, delimiter=",", comments=comments)
    graph = read_table(Text(iter([table]), is_decoded=True), options, report, run)
    report.format = f"Excel, sheet {reprlib.repr(sheet.title)}"
    return graph


def _check_archive(document: bytes, report: Report) -> None:
    """Refuses a zip archive that is no workbook, or that grows too much when it is unpacked."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(document))
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise InputError(
            "this zip archive or workbook is damaged or cut off; save the sheet as CSV"
        ) from None
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("this is a zip archive, but no .xlsx workbook; unpack it first")
    # zipfile unpacks no more than the sizes that the archive states.
    unpacked = sum(member.file_size for member in archive.infolist())
    check_expansion("workbook's", len(document), unpacked, "save the sheet as CSV")
    with errors_of_library("Excel"):
        parts = (archive.read(name) for name in archive.namelist() if name.endswith(".xml"))
        has_uncomputed = False
        for part in parts:
            if b"<!ENTITY" in part:
                raise InputError("XML entities, which can expand without limit, are not read")
            has_uncomputed |= bool(_UNCOMPUTED_FORMULA.search(part))
    if has_uncomputed:
        report.guesses.append(
            "some formulas have no saved value and are read as empty cells; "
            "open the workbook in a spreadsheet and save it"
        )


def _choose_sheet(sheets: list[Any], options: Options, report: Report) -> Any:
    """Returns the caller's sheet, or else the one named for edges, or else the first with cells."""
    titles = [sheet.title for sheet in sheets]
    if options.sheet is not None:
        if options.sheet not in titles:
            shown = reprlib.repr(options.sheet)
            raise InputError(f"there is no sheet {shown}; the sheets are {list_names(titles)}")
        return sheets[titles.index(options.sheet)]
    named = [sheet for sheet in sheets if sheet.title.casefold() in _EDGE_SHEETS]
    filled = [sheet for sheet in named or sheets if next(iter(_rows(sheet)), None) is not None]
    if not filled:
        raise InputError("it is empty")
    if len(filled) > 1:
        report.guesses.append(
            f"of the sheets {list_names(titles)}, only {reprlib.repr(filled[0].title)} is read; "
            f"choose with {spell_option('sheet=')}"
        )
    return filled[0]


def _rows(sheet: Any) -> Any:
    sheet.reset_dimensions()  # The size that a sheet states is often wrong.
    return sheet.iter_rows(values_only=True)


def _as_csv(sheet: Any, file_size: int) -> bytes:
    """Returns the sheet with one line a row. A number gets the shortest decimal that gives it."""
    table = io.StringIO()
    writer = csv.writer(table)
    for number, row in enumerate(_rows(sheet), 1):
        if number > _MAX_ROWS:
            raise LineError(number, f"a sheet has at most {_MAX_ROWS} rows")
        writer.writerow(row)
        check_expansion("workbook's", file_size, table.tell(), "save the sheet as CSV")
    return table.getvalue().encode(errors="replace")
