"""Numbers that an unquoted comma may have cut in two, where a spare column takes up the extra cell."""

import re
from collections.abc import Callable, Sequence

from asys_mcp.datafiles.header import Header
from asys_mcp.datafiles.numbers import Cell, is_number
from asys_mcp.datafiles.records import Request
from asys_mcp.errors import AsysError

_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}(\.[0-9]*)?")
_DECIMAL = re.compile(r"[-+]?[0-9]+,[0-9]+")


def check_split(
    header: Header,
    rows: Sequence[tuple[int, Sequence[Cell]]],
    place: Callable[[int, int | None], str],
    request: Request,
) -> list[str]:
    """Refuses, or notes, a column that has a number only in rows where two cells also read as one.

    If two cells do so in all rows, it may well be a column of its own, unless it has no name or one is `050`.
    """
    last = max(k for columns in header.columns.values() for k in columns)
    fields = [k for name in request.parts for k in header.columns.get(name, ())]
    for spare in range(max(min(fields) + 1, last), len(header.cells)):
        joined: list[tuple[int, int, str]] = []
        has_plain_row = False
        for number, cells in rows:
            pairs = ((number, k, f"{cells[k]},{cells[k + 1]}") for k in range(min(spare, last + 1)))
            found = [pair for pair in pairs if _THOUSANDS.fullmatch(pair[2])]
            if is_number(cells[spare]):
                if not found:
                    break
                joined.append(found[-1])
            elif not found:
                has_plain_row = True
        else:
            is_odd = has_plain_row or not header.cells[spare] or any(",0" in j[2] for j in joined)
            if joined and is_odd:
                raise AsysError(
                    f"{place(joined[0][0], None)}: `{joined[0][2]}` may be one number or two cells. Save the "
                    "file with semicolons between cells, or without commas in numbers."
                )
            if joined and all(k in fields for _, k, _ in joined):
                return [_two_cells(joined[0][0], joined[0][2])]
    return _decimal_commas(header, rows, last)


def _decimal_commas(header: Header, rows: Sequence[tuple[int, Sequence[Cell]]], last: int) -> list[str]:
    """In a table of whole numbers, digits that only some rows have at their end, or that have no name."""
    if last + 1 == len(header.cells) or any("." in str(cell) for _, row in rows for cell in row[: last + 1]):
        return []
    pairs = ((number, f"{cells[last]},{cells[last + 1]}") for number, cells in rows)
    found = [pair for pair in pairs if _DECIMAL.fullmatch(pair[1])]
    return [_two_cells(*found[0])] if found and (len(found) < len(rows) or not header.cells[last + 1]) else []


def _two_cells(row: int, text: str) -> str:
    return f"`{text}` in row {row} and its like were read as two cells, not as one number"
