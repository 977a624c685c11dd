"""A line on stderr that says what a slow command is doing."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from asys_mcp.console.style import one_line, terminal

_SECONDS_FOR_A_LOG = 5.0


@contextmanager
def long_activity(first: str) -> Iterator[Callable[[str], None]]:
    """For news that comes very often. A log gets a line every few seconds, where a terminal has one line."""
    console, due = terminal(stderr=True), time.monotonic() + _SECONDS_FOR_A_LOG / 5
    with activity(first) as replace:

        def say(text: str) -> None:
            nonlocal due
            if console.is_terminal:
                replace(text)
            elif time.monotonic() > due:
                due = time.monotonic() + _SECONDS_FOR_A_LOG
                console.print(one_line(text))

        yield say


@contextmanager
def activity(first: str) -> Iterator[Callable[[str], None]]:
    """Give a function that replaces the line. Without a terminal nothing is shown."""
    console = terminal(stderr=True)
    if not console.is_terminal:
        yield lambda _: None
        return
    with console.status(one_line(first), refresh_per_second=4) as status:
        yield lambda text: status.update(one_line(text))
