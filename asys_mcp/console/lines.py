"""Making lines fit a terminal, and leaving no blanks at their ends."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

from rich.console import Console, ConsoleOptions, ConsoleRenderable, RenderHook, RenderResult
from rich.control import Control
from rich.segment import Segment
from rich.text import Text

_HANG = 4


class TrimLines(RenderHook):
    """Drops the blanks that pad a table's lines, which make them wrap when pasted into a narrower place."""

    def process_renderables(self, renderables: list[ConsoleRenderable]) -> list[ConsoleRenderable]:
        return [one if isinstance(one, Control) else _Trimmed(one) for one in renderables]


@dataclass
class _Trimmed:
    inner: ConsoleRenderable

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        blanks: list[Segment] = []
        for text, style, control in console.render(self.inner, options):
            for number, line in enumerate(text.split("\n")):
                if number:
                    blanks = []
                    yield Segment.line()
                if kept := line.rstrip(" "):
                    yield from [*blanks, Segment(kept, style, control)]
                    blanks = []
                blanks.append(Segment(line[len(kept) :], style))


@dataclass
class Folded:
    """Text whose long lines continue further in, and whose wide tables continue below, column by column."""

    text: Text

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        width = options.max_width
        for _, equally_long in groupby(self.text.split("\n", allow_blank=True), _shape):
            for line in _by_columns(list(equally_long), width):
                margin = min(len(line.plain) - len(line.plain.lstrip()) + _HANG, width // 2)
                first, *others = line.wrap(console, width, overflow="fold")
                yield first
                if others:
                    rest = line[len(line.plain) - len(line.plain[len(first) :].lstrip()) :]
                    for part in rest.wrap(console, width - margin, overflow="fold"):
                        yield Text(" " * margin) + part


def _shape(line: Text) -> tuple[int, bool]:
    """A table's rows are equally long, and a caption of that length ends as prose does."""
    return len(line), line.plain.endswith((".", ":"))


def _by_columns(rows: list[Text], width: int) -> Iterator[Text]:
    """Rows that share their gaps are a table. Each block of its columns repeats the first column."""
    length = len(rows[0])
    blank = [all(row.plain[i] == " " for row in rows) for i in range(length)] + [True]
    ends = [i for i in range(1, length + 1) if blank[i] and not blank[i - 1]]
    if len(rows) < 3 or length <= width or len(ends) < 4:
        yield from rows
        return
    label, *columns = ends
    blocks = -(-(length - label) // max(1, width - label))
    each = -(-len(columns) // blocks)
    cuts = [label, *columns[each - 1 : -1 : each], length]
    for start, end in pairwise(cuts):
        yield from (row[:label] + row[start:end] for row in rows)
