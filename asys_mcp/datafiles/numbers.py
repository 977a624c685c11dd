"""Numbers from the text of cells. A file has one decimal mark, and may group thousands with the other.

`0,5` and `1.348,5` show a decimal comma, and `0.5` and `1,348,000` a point. `1,348` and `1.348` show nothing.
They are read by the mark that the other cells show, and else only where there is no cause for doubt.
"""

import re
import statistics
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from asys_mcp.datafiles.records import Request
from asys_mcp.errors import AsysError
from asys_mcp.expression import Array
from asys_mcp.text import quoted

Cell: TypeAlias = str | float

_WORD = {".": "point", ",": "comma"}
_OTHER = {".": ",", ",": "."}
_SPACERS = " \u00a0\u2009\u202f'’"
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:[0-9]+(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eEdD][-+]?[0-9]+)?"
        rf"|(?:[1-9][0-9]{{0,2}}([{other}{_SPACERS}])[0-9]{{3}}(?:\1[0-9]{{3}})*"
        rf"|[1-9][0-9]?(?:[{other}][0-9]{{2}})+[{other}][0-9]{{3}})(?:[{mark}][0-9]*)?)"  # India's 12,34,567.
    )
    for mark, other in _OTHER.items()
}
_PLAIN = {mark: str.maketrans(f"{mark}dD", ".ee", other + _SPACERS) for mark, other in _OTHER.items()}
_OPEN = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_FAR_BELOW, _SEVERAL = 10, 3
_TYPESET = {0x2212: "-"} | {0xFEE0 + ord(sign): sign for sign in "0123456789.+-"}


def in_plain_signs(text: str) -> str:
    """Without the typeset minus, and the wide digits of East Asian keyboards."""
    return text if text.isascii() else text.translate(_TYPESET)


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or any(form.fullmatch(cell) for form in _FORMS.values())


def _shown_by(text: str) -> str | None:
    """The decimal mark that makes the text a number. Empty if either does, and None if neither."""
    point, comma = _FORMS["."].fullmatch(text), _FORMS[","].fullmatch(text)
    return "" if point and comma else "." if point else "," if comma else None


@dataclass(frozen=True)
class Column:
    name: str
    cells: Sequence[Cell]
    place: Callable[[int], str]
    """Where a cell stands in the file."""

    @cached_property
    def texts(self) -> list[str]:
        return [cell for cell in dict.fromkeys(self.cells) if isinstance(cell, str)]

    @cached_property
    def _first_of_kind(self) -> dict[str | None, str]:
        return {_shown_by(text): text for text in reversed(self.texts)}

    @property
    def stray(self) -> str | None:
        """The first text that is no number."""
        return self._first_of_kind.get(None)

    @property
    def shown(self) -> dict[str, str]:
        """A text that shows each decimal mark."""
        return {mark: text for mark, text in self._first_of_kind.items() if mark}

    def open(self, mark: str) -> list[str]:
        """The texts in which this mark may do either job."""
        return [text for text in self.texts if mark in text and _OPEN.fullmatch(text)]

    @cached_property
    def wholes(self) -> list[float]:
        """The sizes of the numbers that are written without any mark."""
        stored = [abs(cell) for cell in self.cells if isinstance(cell, float) and cell.is_integer()]
        return stored + [abs(float(text)) for text in self.texts if text.lstrip("+-").isdigit()]

    def suggests_thousands(self, mark: str) -> bool:
        """As in 953, 1.348, 642: there are whole numbers far above the others, unless those are grouped."""
        sizes = [abs(float(text.replace(mark, "."))) for text in self.open(mark)]
        has_fractions = sizes and any(isinstance(cell, float) and cell % 1 > 0 for cell in self.cells)
        if not sizes or has_fractions or self.shown:
            return False
        return _FAR_BELOW * statistics.median(sizes) < max(self.wholes, default=0) < 1000 * min(sizes)

    def cite(self, text: str) -> str:
        return f"{self.place(self.cells.index(text))}: {quoted(text)} in the column `{self.name}`"


def read_numbers(
    columns: Sequence[Column], unused: Iterable[Column], separator: str, request: Request
) -> tuple[list[Array], list[str]]:
    """Each column's values, and notes. The `unused` columns count only if the others leave a doubt."""
    mark, notes = _stated(columns, request), []
    if not mark:
        mark, witness = _shown(columns) or _presumed(columns, unused, separator, request)
        notes = _checked(columns, mark, witness, separator, request)
    plain = _PLAIN[mark]
    return [
        np.array([float(cell.translate(plain)) if isinstance(cell, str) else cell for cell in column.cells])
        for column in columns
    ], notes


def _stated(columns: Sequence[Column], request: Request) -> str:
    mark = next((mark for mark, word in _WORD.items() if word == request.keys.decimal), "")
    for column in columns if mark else ():
        if text := column.shown.get(_OTHER[mark]):
            raise AsysError(
                f"{column.cite(text)} is not a number with `decimal: {_WORD[mark]}`. Correct the cell or the "
                "key."
            )
    return mark


def _shown(columns: Sequence[Column]) -> tuple[str, str] | None:
    """The mark, and a text that shows it."""
    found = {mark: column for column in reversed(columns) for mark in column.shown}
    if len(found) > 1:
        rare, usual = sorted(found, key=lambda mark: sum(mark in t for c in columns for t in c.texts))
        raise AsysError(
            f"{found[rare].cite(found[rare].shown[rare])} and {quoted(found[usual].shown[usual])} use "
            "different decimal marks. Use one throughout."
        )
    return next(((mark, quoted(column.shown[mark])) for mark, column in found.items()), None)


def _presumed(
    columns: Sequence[Column], unused: Iterable[Column], separator: str, request: Request
) -> tuple[str, str]:
    """The point, unless there is cause for doubt. Semicolons are one: they come with decimal commas.

    An unused `1,2` may be a list, and `2.1` a version. So it takes a whole column of numbers, and either
    several that show the mark, or whole numbers among the doubtful ones whose size bears it out.
    """
    doubts = [(column, texts[0]) for column in columns if (texts := column.open(","))]
    for column in columns if separator != "," else ():
        if column.suggests_thousands(".") or (separator == ";" and column.open(".")):
            doubts.append((column, column.open(".")[0]))
    if not doubts:
        return ".", ""
    showing = [column for column in unused if column.shown]
    marks = {mark for column in showing for mark in column.shown}
    if len(marks) == 1 and not any(column.suggests_thousands(*marks) for column in columns):
        (mark,) = marks
        is_borne_out = all(any(0 < whole < 1000 for whole in column.wholes) for column, _ in doubts)
        for column in showing:
            count = sum(_shown_by(text) == mark for text in column.texts)
            if column.stray is None and (is_borne_out or count >= _SEVERAL):
                return mark, f"{quoted(column.shown[mark])} in the unused column {quoted(column.name)}"
    raise _either(*doubts[0], request)


def _checked(
    columns: Sequence[Column], mark: str, witness: str, separator: str, request: Request
) -> list[str]:
    """Notes on what was not evident. The other mark is dropped only where it plainly groups thousands."""
    notes, other = [], _OTHER[mark]
    is_grouped = any(other in text and not _OPEN.fullmatch(text) for c in columns for text in c.texts)
    is_evident = separator == "," if not witness else any(column.shown for column in columns)
    since = f", since {witness} shows a decimal {_WORD[mark]}" if witness else ""
    for column in columns:
        if texts := column.open(other):
            if not (is_grouped or column.suggests_thousands(other)):
                clash = f" If the latter, it and {witness} use different decimal marks."
                raise _either(column, texts[0], request, clash)
            notes.append(f"a {_WORD[other]} in the column `{column.name}` separates thousands{since}")
        elif column.suggests_thousands(mark) or (column.open(mark) and not is_evident):
            notes.append(f"a {_WORD[mark]} in the column `{column.name}` was read as the decimal mark{since}")
    return notes


def _either(column: Column, text: str, request: Request, remark: str = "") -> AsysError:
    mark = "," if "," in text else "."
    whole, fraction = text.replace(mark, ""), text.replace(mark, ".")
    return AsysError(
        f"{column.cite(text)} may mean {whole} or {fraction}.{remark} For {whole}, write "
        f"{request.with_key(f'decimal: {_WORD[_OTHER[mark]]}')}, and for {fraction}, `decimal: "
        f"{_WORD[mark]}`."
    )
