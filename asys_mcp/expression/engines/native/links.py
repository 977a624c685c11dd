"""How numbers pass between stages that run on different points.

Points go in groups of eight. On a grid, few groups differ in the entries that they need of a lower level: the
same time eight times over, or eight neighbouring places. A link holds each such *pattern* once, as an array
`[pattern, row, 8]`. So a loop reads a row, or adds to it, by one plain vector access.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from asys_mcp.expression.engines.native.ir import Function

GROUP = 8
WEIGHTS, SLOPES, SEEDS, FIRST_LINK = range(4)
"""A workspace starts with addresses: of weights, their gradient, the seeds, and two for each link."""

_MIXERS = np.array([pow(0x9E3779B97F4A7C15, k + 1, 2**64) for k in range(GROUP)], np.uint64)


class Patterns(NamedTuple):
    entries: NDArray[np.int64]
    """The lower level's entry at each place of each pattern, `[pattern, 8]`."""
    of_group: NDArray[np.int64]

    def within(self, first: int, count: int) -> "Patterns":
        """Those of a stretch of the points."""
        groups, is_used = (
            self.of_group[first // GROUP : (first + count) // GROUP],
            np.zeros(len(self.entries), bool),
        )
        is_used[groups] = True
        return Patterns(self.entries[is_used], (np.cumsum(is_used) - 1)[groups])


def patterns(entries: NDArray[np.int64]) -> Patterns:
    """From each point's entry. Groups are sorted by a hash, and told apart by their contents."""
    groups = entries.reshape(-1, GROUP)
    _, first, alike = np.unique(groups.view(np.uint64) @ _MIXERS, return_index=True, return_inverse=True)
    if not np.array_equal(groups[first][alike], groups):
        return Patterns(groups, np.arange(len(groups)))
    order = np.argsort(first)
    return Patterns(groups[first[order]], np.argsort(order)[alike])


class Link:
    """In a function under construction: a link's array, and where in it each group's pattern starts."""

    def __init__(self, f: Function, number: str | int) -> None:
        self._f, slot = f, f.integer("add", f.integer("mul", number, 2), FIRST_LINK)
        self._array, starts = (f.entry("ptr", f.offset("%space", slot), k) for k in (0, 1))
        self._starts = f.offset(starts, f.integer("udiv", "%start", GROUP))

    def at(self, i: str) -> str:
        """The address of row 0 for the point `i` of the block."""
        f = self._f
        pattern = f.offset(self._array, f.entry("i64", self._starts, f.integer("udiv", i, GROUP)))
        return pattern if f.lanes == GROUP else f.offset(pattern, f.integer("urem", i, GROUP))


def mover(name: str) -> Function:
    """Copy some rows of a table into a link (`spread`), or empty a link into them, in order (`collect`)."""
    parameters = "ptr %table, i64 %length, ptr %link, ptr %rows, i64 %n_rows, ptr %entries, i64 %n_patterns"
    f = Function(name, parameters, 1)
    with f.loop("%n_patterns", 1) as pattern:
        first = f.offset("%entries", f.integer("mul", pattern, GROUP))
        entries = [f.offset("%table", f.entry("i64", first, k)) for k in range(GROUP)]
        with f.loop("%n_rows", 1) as row:
            shift = f.integer("mul", f.entry("i64", "%rows", row), "%length")
            number = f.integer("add", f.integer("mul", pattern, "%n_rows"), row)
            group = f.offset("%link", f.integer("mul", number, GROUP))
            for k, entry in enumerate(entries):
                inside, outside = f.offset(group, k), f.offset(entry, shift)
                if name == "spread":
                    f.store(f.load(outside), inside)
                else:
                    f.store(f.load(outside) + f.load(inside), outside)
                    f.store(0.0, inside)
    return f
