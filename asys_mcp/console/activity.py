"""A line on stderr that says what a slow command is doing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from asys_mcp.console.style import one_line, terminal


@contextmanager
def activity(first: str) -> Iterator[Callable[[str], None]]:
    """Give a function that replaces the line. Without a terminal nothing is shown."""
    console = terminal(stderr=True)
    if not console.is_terminal:
        yield lambda _: None
        return
    with console.status(one_line(first), refresh_per_second=4) as status:
        yield lambda text: status.update(one_line(text))
