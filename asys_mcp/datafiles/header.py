"""The row of a table that names its columns."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from asys_mcp.datafiles import names
from asys_mcp.datafiles.labels import Label, label_of
from asys_mcp.datafiles.records import Request
from asys_mcp.errors import AsysError

WITHIN = 100
"""The rows among which it is sought."""
_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?) ?\[?([^\W\d]*)\]?")


@dataclass(frozen=True)
class Header:
    row: int
    cells: list[str]
    separator: str
    """It is empty in a workbook."""
    labels: list[Label]
    columns: dict[str, list[int]]
    """Those that bear each name."""
    fixed: dict[str, dict[int, tuple[float, str]]]
    """For a coordinate that stands in the headings, as in `u @ t=0.1`: each column's place, and its unit."""
    missing: list[str]


def header_of(row: int, cells: Sequence[str], separator: str, request: Request) -> Header:
    """The row, read as a header. It is one if nothing is `missing`."""
    labels = [label_of(cell) for cell in cells]
    columns = names.match(labels, request)
    of_fields = [k for name in request.parts for k in columns.get(name, ())]
    fixed = {}
    for name in request.coordinates:
        places = {k: place for k in of_fields if (place := _setting(labels[k].settings, name, request))}
        if places and len(places) == len(of_fields):
            fixed[name] = places
            columns.pop(name, None)
    return Header(
        row, list(cells), separator, labels, columns, fixed, names.lacking([*columns, *fixed], request)
    )


def _setting(settings: Mapping[str, str], name: str, request: Request) -> tuple[float, str] | None:
    """Case counts, since a sweep over `T` is none over time."""
    accepted = [name, request.keys.names.get(name), *["time", "Time"] * (name == request.time)]
    for key, value in settings.items():
        if request.spell(key) in accepted and (found := _NUMBER_AND_UNIT.fullmatch(value)):
            return float(found[1]), found[2]
    return None


def check_repeated(header: Header, comment: Header, width: int, place: str, request: Request) -> None:
    """Refuses a comment that names other columns for the rows of `width` cells below it.

    It is taken for a header if it has their width and some of the names, or all the names in another order.
    """

    def meaning(each: Header) -> dict[int, tuple[str, str, dict[str, str]]]:
        return {k: (name, *each.labels[k][2:]) for name, columns in each.columns.items() for k in columns}

    def order(each: Header) -> list[str]:
        return sorted(each.columns, key=each.columns.__getitem__)

    if len(comment.cells) == width:
        enough = max(min(2, len(header.columns.keys() & request.coordinates)), 1)
        differs = (
            len(comment.columns) >= enough
            and "=" not in comment.cells
            and meaning(comment) != meaning(header)
        )
    else:
        differs = not comment.missing and order(comment) != order(header)
    if differs:
        raise AsysError(
            f"{place} is a second header, and differs from the first. Put all values into one table under "
            "one header, or remove the line if it is only a comment."
        )


def no_header(tried: Iterable[Header], request: Request) -> AsysError:
    """It tells what is missing from the row that came nearest."""
    named = [header for header in tried if header.columns and header.missing]
    best = max(named, key=lambda header: (len(header.columns), header.row), default=None)
    missing, labels = (best.missing, best.labels) if best else (names.lacking([], request), [])
    return names.not_found("column", missing, labels, request)
