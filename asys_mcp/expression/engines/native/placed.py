"""One stage set up for the points of its level: its arrays, its links and its chunks."""

from itertools import pairwise

import numpy as np

from asys_mcp.expression.engines.native.instructions import LANES
from asys_mcp.expression.engines.native.links import FIRST_LINK, GROUP, SEEDS, SLOPES, WEIGHTS
from asys_mcp.expression.engines.native.loop import BLOCK, Chunk, aligned, padded
from asys_mcp.expression.engines.native.plan import Name, Stage
from asys_mcp.expression.engines.native.repeats import Repeats
from asys_mcp.expression.engines.native.script import Line
from asys_mcp.expression.engines.native.sweep import POINTS
from asys_mcp.expression.engines.parallel import MOST_THREADS
from asys_mcp.expression.operations import Array

_CHUNK_COST = 2_500_000  # Additions, or about 0.1 ms. Waking a thread for less does not pay.
_SUM_COST = 100  # The work that a chunk must do for each of its own sums, which cost some ten additions each.
_MOST_SPACE = 2**25  # Doubles in the workspaces of all threads.
_SMALL_COST = 200_000  # Less work than this takes no longer than Python does to start it.
_FIRST_ENTRY = np.zeros(GROUP, np.int64)


def link_sizes(name: Name, stage: Stage, repeats: Repeats) -> list[int]:
    return [repeats.patterns(name.level, other.level).entries.size * len(rows) for other, rows in stage.links]


def described(inputs: Array, outputs: Array) -> tuple[int, ...]:
    """Two contiguous arrays as machine code takes them."""
    return inputs.ctypes.data, inputs.shape[1], outputs.ctypes.data, outputs.shape[1]


class Placed:
    """Chunks depend on sizes alone, and their sums are added in order. So threads show in no result."""

    def __init__(self, name: Name, stage: Stage, repeats: Repeats) -> None:
        self.stage, points = stage, repeats.points(name.level)
        self.count, length = len(points), padded(len(points))
        self.points, self.weights = points, np.empty(len(stage.weights))
        self.seeds = np.zeros((stage.n_seeds if name.level != POINTS else 0, self.count))
        """On a lower level, the sums that the higher ones have made."""

        sizes = link_sizes(name, stage, repeats)
        summed = (size for size, (other, _) in zip(sizes, stage.links, strict=True) if other.kind == "work")
        n_sums = len(stage.slopes) + sum(summed)
        repaid = stage.loop.cost * length // max(_CHUNK_COST, _SUM_COST * n_sums)
        most = min(2 * MOST_THREADS, repaid, length // BLOCK, max(2, _MOST_SPACE // stage.loop.size))
        count = 1 << max(most.bit_length() - 1, 0)
        self.is_small = count == 1 and stage.loop.is_native and stage.loop.cost * length < _SMALL_COST
        self.sums = aligned(count * n_sums).reshape(count, n_sums)

        addresses = self.addresses = np.empty((count, FIRST_LINK + 2 * len(sizes)), np.int64)
        addresses[:, WEIGHTS], addresses[:, SEEDS] = self.weights.ctypes.data, self.seeds.ctypes.data
        addresses[:, SLOPES] = self.sums.ctypes.data + 8 * n_sums * np.arange(count)
        self.moves: list[tuple[Name, tuple[int, ...]]] = []
        """For each link, the other stage and the last arguments of `spread` or `collect`."""
        self.arrays: list[np.ndarray] = [points, self.seeds, self.sums, self.weights]
        """All that the addresses point to."""
        used = len(stage.slopes)
        for link, (size, (other, rows)) in enumerate(zip(sizes, stage.links, strict=True)):
            entries, of_group = repeats.patterns(name.level, other.level)
            starts, slot = of_group * (GROUP * len(rows)), FIRST_LINK + 2 * link
            if other.kind == "work":
                addresses[:, slot], used = addresses[:, SLOPES] + 8 * used, used + size
            else:
                self.arrays.append(aligned(size))
                addresses[:, slot] = self.arrays[-1].ctypes.data
            addresses[:, slot + 1] = starts.ctypes.data
            self.arrays += [entries, starts]
            move = int(addresses[0, slot]), rows.ctypes.data, len(rows), entries.ctypes.data, len(entries)
            self.moves.append((other, move))
        edges = [BLOCK * (length // BLOCK * k // count) for k in range(count)] + [length]
        self._chunks = [Chunk(a, b - a, addresses[k]) for k, (a, b) in enumerate(pairwise(edges))]

    def run(self, scalars: Array, arrays: tuple[int, ...], exact: bool) -> None:
        self.stage.loop.run(scalars[self.stage.uniform], arrays, self._chunks, exact)
        if len(self.sums) > 1 and self.sums.size:
            with np.errstate(all="ignore"):
                self.sums[0] = self.sums.sum(axis=0)

    def lines(self, scalars: Array, arrays: tuple[int, ...]) -> list[Line]:
        """What `run` does, for a small stage, without Python. It gets a workspace of its own."""
        space = self.stage.loop.new_space()
        space.addresses[:] = self._chunks[0].addresses
        rows = np.repeat(self.stage.uniform[::-1] % len(scalars), LANES // GROUP)
        self.arrays += [space.memory, rows]
        run: Line = "run", self.stage.loop.call(space, arrays)
        load = scalars.ctypes.data, 1, space.memory.ctypes.data, rows.ctypes.data, len(rows)
        return [("spread", (*load, _FIRST_ENTRY.ctypes.data, 1)), run] if len(rows) else [run]
