"""Stages set up for one set of points, with the tables and links between them."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from asys_mcp.expression.engines.native.instructions import instructions
from asys_mcp.expression.engines.native.links import FIRST_LINK, GROUP, SLOPES, WEIGHTS
from asys_mcp.expression.engines.native.loop import BLOCK, Chunk, aligned, padded
from asys_mcp.expression.engines.native.nodes import Integers
from asys_mcp.expression.engines.native.plan import SCALARS, Name, Stage
from asys_mcp.expression.engines.native.repeats import Repeats
from asys_mcp.expression.engines.native.sweep import POINTS
from asys_mcp.expression.engines.parallel import MOST_THREADS
from asys_mcp.expression.operations import Array

_CHUNK_COST = 2_000_000  # Additions, or about 0.1 ms. Waking a thread for less does not pay.
_SUM_COST = 100  # The work that a chunk must do for each of its own sums, which cost some ten additions each.
_MOST_SPACE = 2**25  # Doubles in the workspaces of all threads.

MAIN, LAST = Name(POINTS, "work"), Name(0, "work")


class Plan(NamedTuple):
    stages: Mapping[Name, Stage]
    constants: Array
    reached: Integers
    """The parameters whose derivatives are the outputs of the last stage."""


def link_sizes(name: Name, stage: Stage, repeats: Repeats) -> list[int]:
    return [repeats.patterns(name.level, other.level).entries.size * len(rows) for other, rows in stage.links]


class _Placed:
    """One stage. Its chunks depend on sizes alone, and their sums are added in order."""

    def __init__(self, name: Name, stage: Stage, repeats: Repeats) -> None:
        self.stage, points = stage, repeats.points(name.level)
        self.count, length = len(points), padded(len(points))
        self._points = slice(None) if name.level == POINTS else points
        self.table = np.zeros((len(stage.inputs) + stage.n_seeds, length))
        self.seeds, self._weights = self.table[len(stage.inputs) :], np.empty(len(stage.weights))

        sizes = link_sizes(name, stage, repeats)
        n_sums = len(stage.slopes) + sum(
            size for size, (other, _) in zip(sizes, stage.links, strict=True) if other.kind == "work"
        )
        repaid = stage.loop.cost * length // max(_CHUNK_COST, _SUM_COST * n_sums)
        most = min(2 * MOST_THREADS, repaid, length // BLOCK, max(2, _MOST_SPACE // stage.loop.size))
        count = 1 << max(most.bit_length() - 1, 0)
        self.sums = aligned(count * n_sums).reshape(count, n_sums)

        addresses = np.empty((count, FIRST_LINK + 2 * len(sizes)), np.int64)
        addresses[:, WEIGHTS] = self._weights.ctypes.data
        addresses[:, SLOPES] = self.sums.ctypes.data + 8 * n_sums * np.arange(count)
        self.moves: list[tuple[Name, tuple[int, ...]]] = []
        """For each link, the other stage and the last arguments of `spread` or `collect`."""
        self.arrays: list[np.ndarray] = [self.table, self.sums, self._weights]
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
        self._chunks = [
            Chunk(first, stop - first, addresses[k], self.sums[k])
            for k, (first, stop) in enumerate(pairwise(edges))
        ]

    def load(self, inputs: Array) -> None:
        """The filling repeats the last point, and its seeds stay zero."""
        for row, index in zip(self.table, self.stage.inputs, strict=False):
            row[: self.count] = inputs[index, self._points]
            row[self.count :] = row[self.count - 1]

    def run(self, scalars: Array, theta: Array, exact: bool) -> Array:
        outputs = np.empty((self.stage.n_outputs, self.count))
        if len(self._weights):
            theta.take(self.stage.weights, out=self._weights)
        self.stage.loop.run(scalars[self.stage.uniform], self.table, outputs, self._chunks, exact)
        for sums in self.sums[1:]:
            self.sums[0] += sums
        return outputs


class Placement:
    def __init__(self, plan: Plan, repeats: Repeats) -> None:
        self._plan = plan
        self._placed = {name: _Placed(name, stage, repeats) for name, stage in plan.stages.items()}
        self._readers: dict[Name, list[tuple[int, ...]]] = {name: [] for name in plan.stages}
        for placed in self._placed.values():
            for other, move in placed.moves:
                if other.kind != "work":
                    self._readers[other].append(move)
        self.nbytes = sum(array.nbytes for placed in self._placed.values() for array in placed.arrays)
        self.kept_rows = sorted(
            {row for name, stage in plan.stages.items() if name.kind == "kept" for row in stage.inputs}
        )
        """The inputs on which what is kept depends. Whoever changes them must set `is_stale`."""
        self.is_stale = True

    @np.errstate(all="ignore")
    def __call__(self, inputs: Array, theta: Array, seeds: Array | None) -> tuple[Array, Array]:
        """The outputs, and the gradient if there are seeds."""
        main = self._placed[MAIN]
        for name, placed in self._placed.items():
            if name == MAIN or self.is_stale:
                placed.load(inputs)
        if seeds is not None:
            main.seeds[:, : main.count] = seeds
        outputs, gradient = self._run(theta, exact=False)
        is_fused = any(stage.loop.fusion.fused is not None for stage in self._plan.stages.values())
        if is_fused and np.isnan([outputs.min(initial=0), gradient.min(initial=0)]).any():
            return self._run(theta, exact=True)
        return outputs, gradient

    def _run(self, theta: Array, exact: bool) -> tuple[Array, Array]:
        code, gradient = instructions(), np.zeros(len(theta))
        scalars = np.concatenate([self._plan.constants, theta[::-1]])
        for name, placed in self._placed.items():
            if name.kind == "kept" and not self.is_stale:
                continue
            table = placed.run(scalars, theta, exact or name.kind == "kept")
            for move in self._readers[name]:
                code.spread(table.ctypes.data, placed.count, *move)
            if name == SCALARS:
                scalars = np.concatenate([self._plan.constants, table[:, 0], theta[::-1]])
            elif name == MAIN:
                outputs = table
                for later, each in self._placed.items():
                    if later.kind == "work" and later != MAIN:
                        each.seeds.fill(0)
            elif name == LAST:
                gradient[self._plan.reached] += table[:, 0]
            for other, move in placed.moves:
                if other.kind == "work":
                    seeds = self._placed[other].seeds
                    code.collect(seeds.ctypes.data, seeds.shape[1], *move)
            if len(slopes := placed.stage.slopes):
                gradient += np.bincount(slopes + 1, placed.sums[0, : len(slopes)], len(theta) + 1)[1:]
        self.is_stale = False
        return outputs, gradient
