"""A table from a sheet of an Excel workbook. Formulas are not computed, and links are not followed."""

import re
import warnings
import zipfile
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from typing import Any

from asys_mcp.datafiles.header import WITHIN, Header, header_of, no_header
from asys_mcp.datafiles.numbers import Cell, in_plain_signs, is_number
from asys_mcp.datafiles.records import Request
from asys_mcp.datafiles.table import UNCOMPUTED, Table
from asys_mcp.errors import AsysError
from asys_mcp.text import quoted

_MAX_BYTES = 32_000_000  # Unpacked. openpyxl parses a few megabytes a second.
_MAX_ROWS, _MAX_CELLS = 2**20, 5_000_000
_MERGED = re.compile(rb"mergeCell\s+ref=[\"']([A-Z]+)([0-9]+):[A-Z]+([0-9]+)")
_FORMULA = re.compile(rb"<(\w+:)?f[\s>/]")
_TO_BE_COMPUTED = re.compile(rb"fullCalcOnLoad=[\"'](1|true)")

Rows = dict[int, list[Cell]]


def open_workbook(request: Request) -> Table:
    from openpyxl.utils import get_column_letter

    with zipfile.ZipFile(request.path) as archive:
        if sum(member.file_size for member in archive.infolist() if not _is_picture(member)) > _MAX_BYTES:
            raise _too_large(request)
        is_fresh = bool(_TO_BE_COMPUTED.search(archive.read("xl/workbook.xml")))
    with warnings.catch_warnings(action="ignore"), closing(_load(request, computed=True)) as book:
        sheet, header = _choose(book, request)
        with sheet._get_source() as source:  # A sheet that is streamed does not tell which cells are merged.
            xml = source.read()
        rows = _body(sheet, header, request)
        if _FORMULA.search(xml):
            _mark_uncomputed(rows, sheet, is_fresh, request)
    _fill_merged(rows, xml)

    def place(row: int, column: int | None) -> str:
        within = f"row {row}" if column is None else f"cell {get_column_letter(column + 1)}{row}"
        return f"{request.path}, sheet {quoted(sheet.title)}, {within}"

    return Table(header, list(rows.items()), place)


def _is_picture(member: zipfile.ZipInfo) -> bool:
    """Those are not opened, and hardly compress."""
    return member.filename.startswith("xl/media/") and member.file_size < 4 * member.compress_size


def _body(sheet: Any, header: Header, request: Request) -> Rows:
    rows, filled = {}, 0
    used = [k for columns in header.columns.values() for k in columns]
    for number, cells in _rows(sheet, request):
        if number > header.row:
            row = rows[number] = list(map(_cell, cells))
            filled += any(k < len(row) and isinstance(row[k], float) for k in used)
            if filled > request.limit + 1:  # A row of units may hold a 1.
                raise request.too_many()
    return rows


def _load(request: Request, *, computed: bool) -> Any:
    from openpyxl import load_workbook

    return load_workbook(request.path, read_only=True, data_only=computed, keep_links=False)


def _too_large(request: Request) -> AsysError:
    return AsysError(
        f"{request.path} is larger than the limit of {_MAX_BYTES:,} bytes unpacked, or of {_MAX_CELLS:,} "
        "cells. Copy the table into a workbook of its own, or save it as CSV."
    )


def _rows(sheet: Any, request: Request, last: int | None = None) -> Iterator[tuple[int, Any]]:
    """Those that have cells. The size that a sheet declares is often wrong, and is not asked."""
    sheet.reset_dimensions()
    count = 0
    for number, cells in enumerate(islice(sheet.iter_rows(), last), start=1):
        count += len(cells)
        if number > _MAX_ROWS or count > _MAX_CELLS:
            raise _too_large(request)
        if cells:
            yield number, cells


def _cell(cell: Any) -> Cell:
    """A date or a truth value stays text, so that it is refused where a number is needed."""
    if type(cell.value) in (int, float):
        return float(cell.value)
    return "" if cell.value is None else in_plain_signs(str(cell.value)).strip()


def _choose(book: Any, request: Request) -> tuple[Any, Header]:
    """The one sheet that has a header."""
    stated, titles = request.keys.sheet, ", ".join(quoted(sheet.title) for sheet in book.worksheets)
    sheets = [sheet for sheet in book.worksheets if stated is None or sheet.title.lower() == stated.lower()]
    if not sheets:
        raise AsysError(f"{request.path} has no sheet {quoted(stated)}. Set `sheet` to one of: {titles}.")
    found, tried = {}, []
    for sheet in sheets:
        for number, cells in _rows(sheet, request, WITHIN):
            row = list(map(_cell, cells))
            if sheet in found and any(map(is_number, row)):
                break
            tried.append(
                header_of(number, [cell if isinstance(cell, str) else "" for cell in row], "", request)
            )
            if not tried[-1].missing:
                found[sheet] = tried[-1]
    if not found:
        raise no_header(tried, request)
    (sheet, header), *others = found.items()
    if others:
        key = request.with_key(f'sheet: "{sheet.title}"')
        raise AsysError(
            f"{request.path} has such a table on each of the sheets "
            f"{', '.join(quoted(each.title) for each in found)}. Choose one, as in {key}."
        )
    return sheet, header


def _mark_uncomputed(rows: Rows, sheet: Any, is_fresh: bool, request: Request) -> None:
    """Programs that cannot compute leave the values out, or store 0 for all and ask Excel to compute them."""
    with closing(_load(request, computed=False)) as book:
        pairs = zip(_rows(book[sheet.title], request), _rows(sheet, request), strict=True)
        stored = {
            (number, k): values[k]
            for (number, cells), (_, values) in pairs
            for k, cell in enumerate(cells)
            if cell.data_type == "f" and number in rows
        }
    are_blank = is_fresh and not any(cell.value for cell in stored.values())
    for (number, k), cell in stored.items():
        if are_blank or (cell.value is None and cell.data_type != "str"):  # The latter computed no text.
            rows[number][k] = UNCOMPUTED


def _fill_merged(rows: Rows, xml: bytes) -> None:
    """A number in a cell that spans several rows holds for each of them."""
    from openpyxl.utils import column_index_from_string

    numbers = list(rows)
    for letters, first, last in _MERGED.findall(xml):
        k, top = column_index_from_string(letters.decode()) - 1, rows.get(int(first), [])
        if k < len(top) and is_number(top[k]):
            for number in numbers[bisect_right(numbers, int(first)) : bisect_right(numbers, int(last))]:
                rows[number] += [""] * (k + 1 - len(rows[number]))
                rows[number][k] = top[k]
