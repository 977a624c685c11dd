"""Integrals along many short segments at once, to round-off, whatever jumps or layers lie on them.

The rule is Gauss-Lobatto. It holds the ends, so no jump can hide beside one: a jump anywhere shows in the two
highest Legendre coefficients. A segment is quartered until these are below `_SMOOTH` of the integrand's size,
which leaves about their square in the integral, or until it is too short to matter.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from asys_mcp.evaluation.scoring.strict.shocks.law import Law
from asys_mcp.expression import Array

_TOP = legendre.Legendre.basis(6)
_ROOTS = np.concatenate([[-1.0], _TOP.deriv().roots(), [1.0]])
NODES, WEIGHTS = (1 + _ROOTS) / 2, 1 / (42 * _TOP(_ROOTS) ** 2)
_MOMENTS = np.array([WEIGHTS, *np.linalg.inv(legendre.legvander(_ROOTS, 6))[-2:]])
_SMOOTH, _ROUND_OFF = 1e-8, 4e-16
_MOST_PIECES = 1_500_000
"""Or fewer, for few segments. A jump takes a hundred pieces, and a pole would take any number."""


@dataclass(frozen=True, eq=False)
class Pieces:
    """Parts of the segments, on each of which the integrand is smooth. Rows of `start` are x and t."""

    owner: NDArray[np.intp]
    start: Array
    length: Array
    along: int

    def points(self, chosen: slice = slice(None)) -> Array:
        """`[2, piece, node]`."""
        points = np.repeat(self.start[:, chosen, None], len(NODES), axis=2)
        points[self.along] += self.length[chosen, None] * NODES
        return points

    def chunks(self, size: int = 4096) -> list[slice]:
        return [slice(first, first + size) for first in range(0, len(self.length), size)]


class Integrator:
    """Integrates nodes of a law, with the candidate put in. `is_resolved` turns false if the work ran out."""

    def __init__(self, law: Law) -> None:
        self.law, self.is_resolved = law, True

    def function(self, nodes: Sequence[int]) -> Callable[[Array], Array]:
        """From the domain's coordinates to the nodes' values."""
        lowered = self.law.lower(nodes)
        return lambda points: self.law.bound.compute(lowered, points)

    def coordinates(self, points: Array) -> Array:
        return self.law.domain.join([points[0].ravel()], points[1].ravel())

    def __call__(
        self, nodes: Sequence[int], x: Array, t: Array, length: Array, along: int
    ) -> tuple[Array, Pieces]:
        """The integrals `[1, node, ...]` from (x, t) over a length in x (`along` = 0) or in t (1)."""
        x, t, length = np.broadcast_arrays(x, t, length)
        # The candidate is watched too: two jumps close together, its own and the data's, cancel in a misfit.
        watched = [*nodes, *(node for node in self.law.u if node not in nodes)]
        function, sizes = self.function(watched), self.law.sizes(watched)[:, None]
        todo = Pieces(np.arange(x.size), np.array([x.ravel(), t.ravel()]), length.ravel(), along)
        least = _ROUND_OFF * (np.abs(todo.start[along]) + todo.length).max()
        totals, allowed = np.zeros((len(nodes), x.size)), min(_MOST_PIECES, 50_000 + 30 * x.size)
        done: list[tuple[NDArray[np.intp], Array, Array]] = []
        while len(todo.length):
            mean, rest = np.empty((2, len(watched), len(todo.length)))
            for chunk in todo.chunks():
                places = list(todo.start[:, chunk])
                places[along] = places[along] + NODES[:, None] * todo.length[chunk]
                values = function(self.law.domain.join(places[:1], places[1]).reshape(2, -1))
                moments = _MOMENTS @ values.reshape(len(watched), len(NODES), -1)
                mean[:, chunk], rest[:, chunk] = moments[:, 0], np.abs(moments[:, 1]) + np.abs(moments[:, 2])
            if not done:
                sizes = np.fmax(sizes, np.abs(mean).max(axis=1, keepdims=True))
            tail = (rest / sizes).max(axis=0)
            rough = (tail > _SMOOTH) & (np.minimum(tail, 1) * todo.length > least)
            if (allowed := allowed - 4 * int(rough.sum())) < 0:
                self.is_resolved, rough = False, np.zeros_like(rough)
            smooth, split = np.flatnonzero(~rough), np.repeat(np.flatnonzero(rough), 4)
            done.append((todo.owner[smooth], todo.start.take(smooth, axis=1), todo.length[smooth]))
            for total, row in zip(totals, mean, strict=False):
                np.add.at(total, done[-1][0], row[smooth] * done[-1][2])
            start, quarter = todo.start.take(split, axis=1), todo.length[split] / 4
            start[along] += quarter * (np.arange(len(quarter)) % 4)
            todo = Pieces(todo.owner[split], start, quarter, along)
        owner, start, lengths = (np.concatenate(part, axis=-1) for part in zip(*done, strict=True))
        return totals.reshape(1, len(nodes), *x.shape), Pieces(owner, start, lengths, along)
