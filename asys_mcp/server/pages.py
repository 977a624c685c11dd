"""Keeping a reply within what every client passes on to its model. Sizes are bytes of UTF-8."""

import re

from asys_mcp.errors import AsysError

LIMIT = 9_800
_PAGE = LIMIT - 300


def size(text: str) -> int:
    return len(text.encode())


def join(*paragraphs: str) -> str:
    return "\n\n".join(paragraph.strip("\n") for paragraph in paragraphs if paragraph)


def clip(text: str, limit: int, rest: str = "") -> str:
    """The text if it fits, else its beginning and how to get the `rest`."""
    if size(text) <= limit:
        return text
    mark = f"[cut; {rest}]" if rest else "[cut]"
    return f"{_head(text, max(0, limit - size(mark) - 1)).rstrip()}\n{mark}"


def fenced(text: str, language: str = "") -> str:
    """A code block that no backticks within it can end."""
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}{language}\n{text.rstrip()}\n{fence}"


def page_of(text: str, page: int) -> str:
    pages = [text]
    while size(pages[-1]) > (_PAGE if len(pages) > 1 else LIMIT):
        head = _head(pages[-1], _PAGE)
        pages[-1:] = [head, pages[-1][len(head) :]]
    if not 1 <= page <= len(pages):
        raise AsysError(f"There is no page {page}. Give a page from 1 to {len(pages)}.")
    if page == len(pages):
        return pages[-1]
    return f"{pages[page - 1]}\n[Page {page} of {len(pages)}. Repeat the call with page={page + 1} for more.]"


def _head(text: str, limit: int) -> str:
    """As much as fits, up to the end of a line if one is near, and else of a word or number."""
    head = text.encode()[:limit].decode(errors="ignore")
    ends = (head.rfind(gap) + 1 for gap in ("\n", " "))
    return head[: next((end for end in ends if end > len(head) * 0.7), None)]
