"""The header of a text table, and with it the separator of the cells."""

import csv
import re
from collections.abc import Sequence
from itertools import islice, product

from asys_mcp.datafiles.header import WITHIN, Header, check_repeated, header_of, no_header
from asys_mcp.datafiles.numbers import is_number
from asys_mcp.datafiles.records import Request
from asys_mcp.datafiles.table import MISSING, is_comment

_LONGEST_HEADER = 500_000
_SEPARATORS = ";\t,| "
BRACKETS = r"\((?:[^()]|\([^()]{0,40}\)){0,60}\)|\[[^\[\]]{0,40}\]"
_SETTING = r"[^\s=,;]+ ?= ?[^\s,;]+(?: (?:[mµμunp]?s|min|h)(?![^\s,;]))?"
_SPACED_HEADING = re.compile(
    rf'"[^"]*"|(?:{BRACKETS}|\S)+(?: ?(?:{BRACKETS}))?(?: @ (?:\d+: )?{_SETTING}(?:[,;] ?{_SETTING})*)?'
)
_UNCUT = re.compile(rf"{BRACKETS}|@ [^=@]{{1,60}}=[^,;\t|]*(?:[,;] ?\w+=[^,;\t|]*)*")
_DESCRIPTION = re.compile(r"% ?(Description|Table)[:,;]")  # COMSOL's free text.
_LETTER = re.compile(r"[^\W\de]|\be\b")  # But for that of an exponent.


def find_header(lines: Sequence[str], request: Request) -> Header:
    """The last row before the numbers that names all that is needed. A title may name it all too."""
    found: Header | None = None
    tried = []
    for number, line in enumerate(lines[:WITHIN], start=1):
        if found and _has_numbers(line, found.separator):
            break
        is_remark = found and is_comment([line]) and not is_comment([lines[found.row - 1]])
        if is_remark or _DESCRIPTION.match(line):
            continue
        for separator in _SEPARATORS:
            cells = _headings(line, separator, lines[number : number + WITHIN])
            tried.append(header_of(number, cells, separator, request))
            if not tried[-1].missing:
                found = tried[-1]
                break
    if not found:
        raise no_header(tried, request)
    return found


def check_comments(lines: Sequence[str], header: Header, request: Request) -> None:
    """Of those between rows of numbers, since files that were joined keep their headers as comments."""
    waiting: dict[str, int] = {}
    seen, has_begun = set(), False
    for number, line in enumerate(lines[header.row :], start=header.row + 1):
        if is_comment([line.lstrip()]):
            if has_begun and line not in seen and not _DESCRIPTION.match(line):
                waiting[line] = number
                seen.add(line)
        elif (waiting or not has_begun) and _has_numbers(line, header.separator):
            width = len(line.split(header.separator.strip(" ") or None))
            for (comment, row), separator in product(waiting.items(), _SEPARATORS):
                again = header_of(row, _headings(comment, separator, [line]), separator, request)
                check_repeated(header, again, width, f"{request.path}, line {row}", request)
            waiting, has_begun = {}, True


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
