"""The pieces that every terminal view is made of. Text from outside goes through `plain` or `one_line`."""

import io
import os
import sys
from collections.abc import Iterable

from rich import box
from rich.console import Console, Group, RenderableType
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from asys_mcp.console.lines import Folded, TrimLines
from asys_mcp.text import printable

STATUS_STYLES = {"scored": "green", "rejected": "yellow", "failed": "red", "pending": "dim"}
_PIPED_WIDTH = 160


def terminal(*, stderr: bool = False) -> Console:
    """A console that reads no markup. In a pipe it is wide, so that `grep` finds a row on one line."""
    stream = sys.stderr if stderr else sys.stdout
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="replace")
    width = None if stream.isatty() or "COLUMNS" in os.environ else _PIPED_WIDTH
    console = Console(file=stream, width=width, markup=False, emoji=False, highlight=False)
    console.push_render_hook(TrimLines())
    return console


def plain(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)


def one_line(text: str, style: str = "") -> Text:
    """The text on a single line, cut where the room ends."""
    return Text(printable(" ".join(text[:400].split())), style=style, no_wrap=True, overflow="ellipsis")


def loss(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.2e}" if value else "0"


def duration(seconds: float) -> str:
    if seconds < 60:
        return f"{seconds:.1f} s"
    if seconds < 3600:
        return f"{seconds // 60:.0f} min {seconds % 60 // 1:.0f} s"
    return f"{seconds // 3600:.0f} h {seconds % 3600 // 60:.0f} min"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def figures(header: str) -> Column:
    """A column of numbers."""
    return Column(header, justify="right", no_wrap=True)


def remainder(header: str) -> Column:
    """A column of prose that takes what room the others leave."""
    return Column(header, ratio=1, no_wrap=True, overflow="ellipsis")


def table(*columns: Column | str) -> Table:
    made = [Column(column, no_wrap=True) if isinstance(column, str) else column for column in columns]
    return Table(
        *made,
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        collapse_padding=True,
        expand=any(column.ratio for column in made),
    )


def facts(rows: Iterable[tuple[str, str | Text]]) -> Table:
    """Labelled values, one a line."""
    grid = Table.grid(Column(style="dim", no_wrap=True), Column(overflow="fold"), padding=(0, 2))
    for label, value in rows:
        grid.add_row(plain(label), plain(value) if isinstance(value, str) else value)
    return grid


def section(title: str, *parts: RenderableType) -> Group:
    body = Group(*(Folded(part) if isinstance(part, Text) else part for part in parts))
    return Group("", plain(title, "bold cyan"), Padding(body, (0, 0, 0, 2), expand=False))
