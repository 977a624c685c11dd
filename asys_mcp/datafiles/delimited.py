"""A table from text: CSV as spreadsheets save it, columns between spaces, and COMSOL's exports."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from asys_mcp.datafiles.header import WITHIN, Header, header_of, no_header
from asys_mcp.datafiles.numbers import in_plain_signs, is_number
from asys_mcp.datafiles.records import Request
from asys_mcp.datafiles.table import MISSING, Row, Table, is_comment
from asys_mcp.errors import AsysError
from asys_mcp.text import read_text

_BYTES_PER_VALUE = 200
_LONGEST_HEADER = 500_000
_BRACKETS = r"\((?:[^()]|\([^()]{0,40}\)){0,60}\)|\[[^\[\]]{0,40}\]"
_SETTING = r"[^\s=,;]+ ?= ?[^\s,;]+(?: (?:[mµμunp]?s|min|h)(?![^\s,;]))?"
_SPACED_HEADING = re.compile(
    rf'"[^"]*"|(?:{_BRACKETS}|\S)+(?: ?(?:{_BRACKETS}))?(?: @ (?:\d+: )?{_SETTING}(?:[,;] ?{_SETTING})*)?'
)
_UNCUT = re.compile(rf"{_BRACKETS}|@ [^=@]{{1,60}}=[^,;\t|]*(?:[,;] ?\w+=[^,;\t|]*)*")
_DESCRIPTION = re.compile(r"% ?(Description|Table)[:,;]")
_COMMENTED_UNITS = re.compile(rf"[#%] *((?:(?:{_BRACKETS})[\s,;|]*){{2,}})")
_LETTER = re.compile(r"[^\W\de]|\be\b")  # But for that of an exponent.
_LENGTH_UNIT = re.compile(r"% ?Length unit[:,;]\s*([^\s,;]+)")
_SECTIONS = re.compile(r"% ?(Grid|Elements \(\w+\))[\s,]*")
_THOUSANDS = re.compile(r"(^|,)-?[1-9][0-9]{0,2},[0-9]{3}([.,]|$)")


def open_text(request: Request) -> Table:
    path = request.path
    text = read_text(path, _BYTES_PER_VALUE * request.limit, lenient=True)
    if text.startswith(("PK\x03\x04", "ÐÏ\x11", "MATLAB 5", "MATLAB 7", "“NUMPY", "‰HDF")):
        raise AsysError(f"{path} is not text. Give it the suffix of its kind, such as .xlsx, .npz or .mat.")
    lines = in_plain_signs(text).split("\n")
    if any(_SECTIONS.fullmatch(line) for line in lines if line.startswith("%")):
        raise AsysError(
            f"{path} is in COMSOL's Grid or Sectionwise format. Export it again, with the data format "
            "Spreadsheet."
        )
    header = _header(lines, request)
    unit = next(filter(None, map(_LENGTH_UNIT.match, lines[: header.row])), None)
    if commented := _COMMENTED_UNITS.fullmatch("".join(lines[header.row : header.row + 1])):
        lines[header.row] = commented[1]
    fields = min(k for name in request.parts for k in header.columns.get(name, ()))
    rows = _aligned(path, _rows(path, lines[header.row :], header.separator, header.row), header, fields)
    return Table(header, rows, lambda row, _: f"{path}, line {row}", unit[1] if unit else "")


def _rows(
    path: Path, lines: Sequence[str], separator: str, before: int = 0
) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        lines = [line.replace("\t", " ") for line in lines]
    reader = csv.reader(
        (f"{line.strip(' ')}\n" for line in lines), delimiter=separator, skipinitialspace=True
    )
    number = 1
    try:
        for cells in reader:
            for line in lines[number : reader.line_num]:
                if sum(is_number(word.strip()) for word in line.split(separator)) > 1:
                    raise csv.Error("a quotation mark is not closed before the next row of numbers")
            yield before + number, [cell.strip() for cell in cells]
            number = reader.line_num + 1
    except csv.Error as error:
        raise AsysError(
            f"{path}, line {before + number} is not valid CSV: {error}. Check its quotation marks."
        ) from None


def _header(lines: Sequence[str], request: Request) -> Header:
    """The last row before the numbers that names all that is needed. A title may name it all too."""
    found: Header | None = None
    tried = []
    for number, line in enumerate(lines[:WITHIN], start=1):
        if found and _has_numbers(line, found.separator):
            break
        if _DESCRIPTION.match(line) or (
            found and is_comment([line]) and not is_comment([lines[found.row - 1]])
        ):
            continue
        for separator in ";\t,| ":
            cells = _headings(line, separator, lines[number : number + WITHIN])
            tried.append(header_of(number, cells, separator, request))
            if not tried[-1].missing:
                found = tried[-1]
                break
    if not found:
        raise no_header(tried, request)
    return found


def _has_numbers(line: str, separator: str) -> bool:
    cells = line.split(separator.strip(" ") or None)
    return not is_comment(cells) and any(is_number(cell.strip('" ')) for cell in cells)


def _headings(line: str, separator: str, below: Sequence[str]) -> list[str]:
    """The line's cells, if it can be a header with this separator. None cuts `u(x,t)` or `u @ t=0, a=1`."""
    line = re.sub(r"^ *[#%]+ *", "", line[:_LONGEST_HEADER])
    if not _LETTER.search(line.lower().replace("nan", "")):
        return []
    if separator == " ":
        count, wide = _cells_of_data(below), re.split(r"\s{2,}|\t", line.strip())
        cells = [] if not count else wide if len(wide) == count else _SPACED_HEADING.findall(line)
        return [cell.strip('"') for cell in cells]
    if separator not in line and len(line.split()) > 1 and _cells_of_data(below) > 1:
        return []
    kept = _UNCUT.sub(lambda found: found[0].replace(separator, "\0"), line)
    try:
        cells = next(csv.reader([kept], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return []
    return [cell.replace("\0", separator).strip() for cell in cells]


def _cells_of_data(lines: Sequence[str]) -> int:
    """How many the first rows have, if numbers lie between spaces in them. One may be a row of units."""
    rows = (words for line in lines if (words := line[:_LONGEST_HEADER].split()) and not is_comment(words))
    counts = [len(words) for words in islice(rows, 2) if 2 * sum(map(_is_value, words)) >= len(words)]
    return max(counts, default=0)


def _is_value(word: str) -> bool:
    return is_number(word) or word.lower() in MISSING


def _aligned(path: Path, rows: Iterator[tuple[int, list[str]]], header: Header, fields: int) -> Iterator[Row]:
    """The rows, unless the cells of one may have slipped into other columns. Fields begin at `fields`."""
    width = len(header.cells)
    last_number = max(k for columns in header.columns.values() for k in columns)
    lengths: dict[int, int] = {}  # The first line of each length.
    grouped = 0
    for number, cells in rows:
        if any(cells) and not is_comment(cells) and cells != header.cells:
            if any(cells[width:]):
                raise _overlong(path, number)
            lengths.setdefault(len(cells), number)
            if header.separator == " " and len(cells) == width > last_number + 1:
                last_number = max(k for k, cell in enumerate(cells) if k == last_number or is_number(cell))
            if header.separator == "," and len(cells) > width and _THOUSANDS.search(",".join(cells)):
                grouped = max(grouped, len(cells))
        yield number, cells
    if grouped > min(lengths, default=0):
        raise _overlong(path, lengths[grouped])
    for length, number in lengths.items():
        if header.separator == " " and fields < length <= last_number:
            raise AsysError(
                f"{path}, line {number} has {length} cells for {width} column names, and spaces do not show "
                "which is empty. Write NaN in its place, and names without spaces."
            )


def _overlong(path: Path, number: int) -> AsysError:
    return AsysError(
        f"{path}, line {number} has more cells than there are column names. If the separator also stands "
        "inside a number, as a decimal mark or between thousands, save the file with semicolons."
    )
