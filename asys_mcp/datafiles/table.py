"""Values from the rows under a header, whether those come from text or from a workbook."""

import math
import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np

from asys_mcp.datafiles import names
from asys_mcp.datafiles.header import Header, check_repeated, header_of
from asys_mcp.datafiles.labels import units_note
from asys_mcp.datafiles.numbers import Cell, Column, is_number, read_numbers
from asys_mcp.datafiles.records import Request, Samples
from asys_mcp.datafiles.split_numbers import check_split
from asys_mcp.errors import AsysError
from asys_mcp.expression import Array
from asys_mcp.text import quoted

Row = tuple[int, Sequence[Cell]]

MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "-", "–", "—", "null", "none"}
UNCOMPUTED = "=..."
"""Stands for a formula whose value the workbook does not hold."""
_FAILED_CELL = re.compile(r"#[A-ZÀ-Ý¡][A-ZÀ-Ý/0.]+[!?]?|#{3,}")
_RULE = re.compile(r":?[-=_]{2,}:?|")
_UNIT = re.compile(r"[(\[].*[)\]]|(1 ?/|10\^|[^-+.,=#0-9]).{0,30}|[-1]?")
_COMPLEX = re.compile(r"(?:(.*[0-9.])(?=[-+]))??([-+]?[0-9.,]+(?:[eE][-+]?[0-9]+)?)[ij]")
_USUAL_COORDINATES = {*"xyzXYZt", "time", "Time"}


@dataclass(frozen=True)
class Table:
    header: Header
    rows: Iterable[Row]
    """Those below the header, each with its number."""
    place: Callable[[int, int | None], str]
    """Where a row stands in the file or, given a column too, a cell."""
    length_unit: str = ""


def is_comment(cells: Sequence[Cell]) -> bool:
    """A spreadsheet's `#DIV/0!` in the first column does not make its row one."""
    first = cells[0] if cells else ""
    if not isinstance(first, str) or not first.startswith(("#", "%", "```")):
        return False
    return not (_FAILED_CELL.fullmatch(first) and any(cell != "" for cell in cells[1:]))


def from_table(table: Table, request: Request) -> Samples:
    header = table.header
    slices = _slices(table, request)
    used = {k: name for name, columns in header.columns.items() for k in columns}
    units, rows, remarks = _sorted_out(table, list(used), request)
    columns = {k: _columns(table, rows, k, name, request) for k, name in used.items()}
    remarks += check_split(header, rows, table.place, request) if header.separator == "," else []
    unused = (_unused(table, rows, k) for k in range(len(header.cells)) if k not in used)
    read, notes = read_numbers(list(chain(*columns.values())), unused, header.separator, request)
    arrays = iter(read)
    numbers = {k: [next(arrays) for _ in parts] for k, parts in columns.items()}

    points, values = [], []
    for fixed, members in slices.items():
        along = dict(zip(header.fixed, fixed, strict=True))
        places = (along[n] if n in along else numbers[header.columns[n][0]][0] for n in request.coordinates)
        points.append([np.broadcast_to(place, len(rows)) for place in places])
        values.append(np.full((len(request.components), len(rows)), np.nan))
        for name, k in members.items():
            values[-1][request.parts[name]] = numbers[k]
    chosen = {name: header.labels[found[0]] for name, found in header.columns.items()}
    notes += remarks + _ignored_coordinates(header, rows, used) + names.taken_note(chosen, request)
    notes += units_note(_units(table, units, request), request.coordinates)
    return _without_gaps(np.hstack(points), np.hstack(values), notes)


def _unused(table: Table, rows: Sequence[Row], k: int) -> Column:
    filled = [(number, row[k]) for number, row in rows if str(row[k]).lower() not in MISSING]
    cells = [cell for _, cell in filled]
    return Column(table.header.labels[k].text, cells, lambda index: table.place(filled[index][0], k))


def _ignored_coordinates(header: Header, rows: Sequence[Row], used: Container[int]) -> list[str]:
    """As when a plate's values are given to the problem of a rod."""
    return [
        f"the column `{label.name}` varies, but is no coordinate of the problem, and was ignored"
        for k, label in enumerate(header.labels)
        if k not in used and label.name in _USUAL_COORDINATES and len({row[k] for _, row in rows}) > 1
    ]


def _without_gaps(points: Array, values: Array, notes: list[str]) -> Samples:
    filled = ~np.isnan(values).all(axis=0)
    return Samples(points[:, filled], values[:, filled], notes)


def _slices(table: Table, request: Request) -> dict[tuple[float, ...], dict[str, int]]:
    """The fields' columns, by the coordinates that stand in their headings. Most tables have one slice."""
    header = table.header
    slices: dict[tuple[float, ...], dict[str, int]] = {}
    for name, columns in header.columns.items():
        fixed = header.fixed.values() if name in request.parts else ()
        groups: dict[tuple[float, ...], list[int]] = {}
        for k in columns:
            groups.setdefault(tuple(places[k][0] for places in fixed), []).append(k)
        for at, group in groups.items():
            if len(group) > 1:
                labels = [header.labels[k] for k in group]
                raise names.several(table.place(header.row, None), "column", name, labels, request)
            if name in request.parts:
                slices.setdefault(at, {})[name] = group[0]
    return slices


def _sorted_out(
    table: Table, used: Sequence[int], request: Request
) -> tuple[dict[int, str], list[Row], list[str]]:
    """The row of units, if the first is one, the rows of data, and a note on comments that look like data."""
    header = table.header
    units: dict[int, str] = {}
    rows: list[Row] = []
    doubtful = []
    for number, cells in table.rows:
        cells = [*cells, *[""] * (len(header.cells) - len(cells))]
        own = [cells[k] for k in used]
        if all(cell == "" for cell in own) or own == [header.cells[k] for k in used]:
            continue
        if not rows and all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in own):
            continue
        if not rows and not units and _are_units(own):
            units = {k: re.sub(r"^[(\[](.*)[)\]]$", r"\1", f"{cells[k]}".removesuffix(".0")) for k in used}
        elif not is_comment(cells):
            rows.append((number, cells))
            if len(rows) > request.limit:
                raise request.too_many()
        elif all(map(is_number, own)):
            doubtful.append(number)
        elif rows and not header.separator:
            again = header_of(number, list(map(str, cells)), "", request)
            check_repeated(header, again, len(cells), table.place(number, None), request)
    note = f"{len(doubtful)} of the rows of numbers begin with # or %, and were left out as comments"
    return units, rows, [f"{note} (the first is row {number})" for number in doubtful[:1]]


def _are_units(cells: Sequence[Cell]) -> bool:
    """As `m, s, K` or `[m], [1], -`. A row of ones and one word is a row of data with a mistake."""
    ones = [cell for cell in cells if cell in ("1", 1.0)]
    words = [cell for cell in cells if cell not in ones]
    return len(ones) <= len(words) and all(
        isinstance(cell, str) and _UNIT.fullmatch(cell) and (not ones or cell.lower() not in MISSING - {"-"})
        for cell in words
    )


def _units(table: Table, row: dict[int, str], request: Request) -> Iterator[tuple[str, str]]:
    header = table.header
    for name in [*request.coordinates, *request.parts]:
        for k in header.columns.get(name, ()):
            yield name, header.labels[k].unit or row.get(k) or table.length_unit * (name in request.space)
        yield from ((name, unit) for _, unit in header.fixed.get(name, {}).values())


def _columns(table: Table, rows: Sequence[Row], k: int, name: str, request: Request) -> list[Column]:
    """One column of the table, or its real and imaginary parts if it holds a complex field."""

    def place(index: int) -> str:
        return table.place(rows[index][0], k)

    cells = [row[k] for _, row in rows]
    if name in request.parts:
        cells = [math.nan if isinstance(cell, str) and cell.lower() in MISSING else cell for cell in cells]
    parts = [cells]
    if len(request.parts.get(name, ())) == 2:
        parts = [list(part) for part in zip(*map(_complex_parts, cells), strict=True)] or [[], []]
        if parts[0] == cells and cells:
            raise AsysError(
                f"{place(0)}: `{name}` is complex, but its column holds only real numbers. Write them as in "
                f"`1+2i`, or name the columns `{name}_re` and `{name}_im`."
            )
    columns = list(map(partial(Column, name, place=place), parts))
    for column in columns:
        if column.stray is not None:
            raise _not_a_number(column, column.stray)
    return columns


def _complex_parts(cell: Cell) -> tuple[Cell, Cell]:
    """As COMSOL, MATLAB, Excel and NumPy write them: `1.5-2e-3i`, or `(1.5-0.002j)`."""
    if isinstance(cell, float):
        return cell, cell * 0
    found = _COMPLEX.fullmatch(cell[:100].replace(" ", "").strip("()"))
    return (found[1] or 0.0, found[2]) if found else (cell, 0.0)


def _not_a_number(column: Column, text: str) -> AsysError:
    where = column.place(column.cells.index(text))
    if text == UNCOMPUTED:
        return AsysError(
            f"{where}: the formula in the column `{column.name}` was never computed, so the file holds no "
            "value for it. Open the workbook in Excel or LibreOffice, recalculate it, and save it."
        )
    return AsysError(
        f"{where}: {quoted(text) if text else 'an empty cell'} in the column `{column.name}` is not a "
        "number. Write a plain number, without a unit, or remove the row."
    )
