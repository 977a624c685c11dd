"""One stage set up for the points of its level: its arrays, its links and its chunks."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from asys_mcp.expression.engines.native.instructions import LANES
from asys_mcp.expression.engines.native.links import FIRST_LINK, GROUP, SEEDS, SLOPES, WEIGHTS, Patterns
from asys_mcp.expression.engines.native.loop import BLOCK, Chunk, aligned, padded
from asys_mcp.expression.engines.native.nodes import Integers
from asys_mcp.expression.engines.native.plan import Name, Stage
from asys_mcp.expression.engines.native.repeats import Repeats
from asys_mcp.expression.engines.native.script import Line, Script
from asys_mcp.expression.engines.native.sweep import POINTS
from asys_mcp.expression.engines.parallel import MOST_THREADS
from asys_mcp.expression.operations import Array

_CHUNK_COST = 4_000_000  # Additions, or about 0.15 ms. Waking a thread for less does not pay.
_SUM_COST = 100  # The work that a chunk must do for each of its own sums, which cost some ten additions each.
_MOST_SUMS, _MOST_SPACE = 2**22, 2**23  # Doubles in the chunks' own sums, and in the threads' workspaces.
_SMALL_COST = 200_000  # Less work than this takes no longer than Python does to start it.
_FIRST_ENTRY = np.zeros(GROUP, np.int64)


def link_sizes(name: Name, stage: Stage, repeats: Repeats) -> list[int]:
    return [repeats.patterns(name.level, other.level).entries.size * len(rows) for other, rows in stage.links]


def described(inputs: Array, outputs: Array) -> tuple[int, ...]:
    """Two contiguous arrays as machine code takes them."""
    return inputs.ctypes.data, inputs.shape[1], outputs.ctypes.data, outputs.shape[1]


def _stretches(stage: Stage, length: int, summed: list[tuple[Patterns, int]]) -> list[tuple[int, int]]:
    """The first point and the number of points of each chunk, given the patterns and rows that are summed."""
    work = stage.loop.cost * length
    most = min(2 * MOST_THREADS, work // _CHUNK_COST, length // BLOCK, max(2, _MOST_SPACE // stage.loop.size))
    for power in range(most.bit_length() - 1, 0, -1):
        edges = [BLOCK * (length // BLOCK * k >> power) for k in range(2**power + 1)]
        stretches = [(first, stop - first) for first, stop in pairwise(edges)]
        extra = len(stretches) * len(stage.slopes)
        for patterns, rows in summed:
            sizes = [patterns.within(*each).entries.size + patterns.entries.max() for each in stretches]
            extra += rows * (sum(sizes) - patterns.entries.size)
        if extra <= min(work // _SUM_COST, _MOST_SUMS):
            return stretches
    return [(0, length)]


class Placed:
    """Chunks depend on sizes alone, and their sums are added in order. So threads show in no result."""

    def __init__(self, name: Name, stage: Stage, repeats: Repeats, later: Mapping[Name, "Placed"]) -> None:
        self.stage, self.points = stage, repeats.points(name.level)
        self.count, length = len(self.points), padded(len(self.points))
        self.weights, self.slopes = np.empty(len(stage.weights)), aligned(len(stage.slopes))
        self.seeds = np.zeros((stage.n_seeds if name.level != POINTS else 0, self.count))
        """On a lower level, the sums that the higher ones have made."""
        self.arrays: list[np.ndarray] = [self.points, self.seeds, self.slopes, self.weights]
        """All that addresses point to."""
        self.reads: list[tuple[Name, tuple[int, ...]]] = []
        """For each link that it reads, the other stage and the last arguments of `spread`."""
        links = [(other, rows, repeats.patterns(name.level, other.level)) for other, rows in stage.links]
        summed = {k: each for k, each in enumerate(links) if each[0].kind == "work"}
        stretches = _stretches(
            stage, length, [(patterns, len(rows)) for _, rows, patterns in summed.values()]
        )
        self.is_small = (
            len(stretches) == 1 and stage.loop.is_native and stage.loop.cost * length < _SMALL_COST
        )

        self.addresses = np.empty((len(stretches), FIRST_LINK + 2 * len(links)), np.int64)
        self.addresses[:, WEIGHTS], self.addresses[:, SEEDS] = (
            self.weights.ctypes.data,
            self.seeds.ctypes.data,
        )
        for k, (other, rows, patterns) in enumerate(links):
            if k not in summed:
                self.reads.append((other, self._link(self.addresses, k, rows, patterns, 0)))

        totals = [self.slopes, *(later[other].seeds for other, _, _ in summed.values())]
        self._partial = [(total, self._own(len(stretches) - 1, total)) for total in totals]
        """For each total, what the chunks after the first have to add to it."""
        self._chunks = []
        for number, (first, count) in enumerate(stretches):
            slopes, *seeds = (others[number - 1] if number else total for total, others in self._partial)
            addresses, self._collecting = self.addresses[number], list[Line]()
            addresses[SLOPES] = slopes.ctypes.data
            for target, (k, (_, rows, patterns)) in zip(seeds, summed.items(), strict=True):
                move = self._link(addresses, k, rows, patterns.within(first, count), first)
                self._collecting.append(("collect", (target.ctypes.data, target.shape[1], *move)))
            self._chunks.append(Chunk(first, count, addresses, Script(self._collecting)))
        self._partial = [(total, others) for total, others in self._partial if others.size]

    def _own(self, count: int, like: Array) -> Array:
        self.arrays.append(aligned(count * like.size).reshape(count, *like.shape))
        return self.arrays[-1]

    def _link(
        self, addresses: Integers, k: int, rows: Integers, patterns: Patterns, first: int
    ) -> tuple[int, ...]:
        """Make link `k` for the points from `first` on, and return the last arguments of its mover."""
        entries, starts = patterns.entries, patterns.of_group * (GROUP * len(rows))
        array = aligned(entries.size * len(rows))
        addresses[..., FIRST_LINK + 2 * k] = array.ctypes.data
        addresses[..., FIRST_LINK + 2 * k + 1] = starts.ctypes.data - starts.itemsize * (first // GROUP)
        self.arrays += [array, entries, starts]
        return array.ctypes.data, rows.ctypes.data, len(rows), entries.ctypes.data, len(entries)

    def run(self, scalars: Array, arrays: tuple[int, ...], exact: bool) -> None:
        """`arrays` are `described`. The stage's sums are added to `slopes` and to lower levels' `seeds`."""
        for _, others in self._partial:
            others.fill(0)
        self.stage.loop.run(scalars[self.stage.uniform], arrays, self._chunks, exact)
        if self._partial:
            with np.errstate(all="ignore"):
                for total, others in self._partial:
                    total += others.sum(axis=0)

    def lines(self, scalars: Array, arrays: tuple[int, ...]) -> list[Line]:
        """What `run` does, for a small stage, without Python. It gets a workspace of its own."""
        space = self.stage.loop.new_space()
        space.addresses[:] = self._chunks[0].addresses
        rows = np.repeat(self.stage.uniform[::-1] % len(scalars), LANES // GROUP)
        self.arrays += [space.memory, rows]
        lines: list[Line] = [("run", self.stage.loop.call(space, arrays)), *self._collecting]
        load = scalars.ctypes.data, 1, space.address - space.repeated.nbytes, rows.ctypes.data, len(rows)
        return [("spread", (*load, _FIRST_ENTRY.ctypes.data, 1)), *lines] if len(rows) else lines
