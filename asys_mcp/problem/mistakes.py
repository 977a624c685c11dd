"""Mistakes in a problem's statement, and the entry of `problem.yaml` that holds them."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from asys_mcp.errors import AsysError

Key: TypeAlias = tuple[str | int, ...]
"""The way to an entry of `problem.yaml`, such as `("boundary", 1)`."""


class Mistake(AsysError):
    """The message gives the cause and the remedy. The line is found later, from `key`."""

    def __init__(self, message: str, key: Key = ()) -> None:
        super().__init__(message)
        self.key = key


@contextmanager
def blame(*key: str | int) -> Iterator[None]:
    """Lay the mistakes that have no entry yet on this one."""
    try:
        yield
    except Mistake as mistake:
        mistake.key = mistake.key or key
        raise


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, if one is near."""
    by_case = {option.lower(): option for option in known}
    near = difflib.get_close_matches(name[:80].lower(), by_case, n=1, cutoff=0.65)
    return f" Did you mean `{by_case[near[0]]}`?" if near else ""
