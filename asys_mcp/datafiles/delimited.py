"""A table from text: CSV as spreadsheets save it, columns between spaces, and COMSOL's exports."""

import csv
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from asys_mcp.datafiles.header import Header
from asys_mcp.datafiles.numbers import in_plain_signs, is_number
from asys_mcp.datafiles.records import Request
from asys_mcp.datafiles.separators import BRACKETS, check_comments, find_header
from asys_mcp.datafiles.table import Row, Table, is_comment
from asys_mcp.errors import AsysError
from asys_mcp.text import read_text

_BYTES_PER_VALUE = 200
_COMMENTED_UNITS = re.compile(rf"[#%] *((?:(?:{BRACKETS})[\s,;|]*){{2,}})")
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
    header = find_header(lines, request)
    check_comments(lines, header, request)
    units = sorted({found[1] for found in map(_LENGTH_UNIT.match, lines) if found})
    if len(units) > 1:
        raise AsysError(f"{path} joins tables with different length units. Export them with the same one.")
    if commented := _COMMENTED_UNITS.fullmatch("".join(lines[header.row : header.row + 1])):
        lines[header.row] = commented[1]
    fields = min(k for name in request.parts for k in header.columns.get(name, ()))
    cut = _rows(path, lines[header.row :], header.separator, header.row)
    rows = _aligned(path, cut, header, fields, len(lines))
    return Table(header, rows, lambda row, _: f"{path}, line {row}", "".join(units))


def _rows(path: Path, lines: Sequence[str], separator: str, before: int) -> Iterator[tuple[int, list[str]]]:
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


def _aligned(
    path: Path, rows: Iterator[tuple[int, list[str]]], header: Header, fields: int, last_line: int
) -> Iterator[Row]:
    """The rows, unless the cells of one may have slipped into other columns, or been cut off.

    Fields begin at the column `fields`. No line break follows `last_line`.
    """
    width = len(header.cells)
    last_used = last_number = max(k for columns in header.columns.values() for k in columns)
    lengths: dict[int, int] = {}  # The first line of each length.
    grouped = 0
    for number, cells in rows:
        if any(cells) and not is_comment(cells) and cells != header.cells:
            if any(cells[width:]):
                raise _overlong(path, number)
            is_short = number == last_line and len(cells) < min(lengths, default=0)
            if is_short and cells[-1] and fields < len(cells) <= last_used + 1:
                raise AsysError(
                    f"{path}, line {number} has fewer cells than the rows above it, and the file ends there, "
                    "so its last number may be cut off. Remove the line, or complete its cells."
                )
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
