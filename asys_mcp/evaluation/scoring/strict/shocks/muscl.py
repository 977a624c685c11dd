"""One step of a finite-volume scheme for a balance law, as graphs that act on each cell or face alone.

This is MUSCL-Hancock with the HLL flux. Its wave speeds bound those along the path between two neighbours, so
no expansion shock survives. The limiter is generalized minmod with the factor 1.3: with one near 2, such
schemes are known to converge to a wrong solution if the flux is not convex.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial, reduce
from itertools import count, islice
from typing import NamedTuple

from asys_mcp.evaluation.scoring.strict.shocks.law import Law
from asys_mcp.expression import Graph

_LIMITER = 1.3
_PATH = (0, 1 / 3, 2 / 3, 1)

_State = Sequence[int]


class Stage(NamedTuple):
    """The first input is x. Each further argument takes so many rows as `sizes` says."""

    sizes: tuple[int, ...]
    outputs: list[int]


class Scheme:
    """Each stage is built by the method of its name, which says what it takes and gives."""

    def __init__(self, law: Law) -> None:
        self.graph, self._law, n = Graph(), law, law.count
        self._f, self._x, self._half = self.graph.apply, self.graph.input(0), self.graph.const(0.5)
        self.outside = self._stage(self._outside, 1, n, n)
        self.speeds = self._stage(self._speeds, 1, n, n)
        self.predict = self._stage(self._predict, 3, n, n, n)
        self.flux = self._stage(self._flux, 1, 2, n, n)
        self.update = self._stage(self._update, 3, n, n, n, n)
        self.recover = self._stage(self._recover, 1, n, n)

    def _stage(self, build: Callable[..., list[int]], numbers: int, *sizes: int) -> Stage:
        """It takes so many single numbers, and then lists."""
        inputs = map(self.graph.input, count(1))
        outputs = build(*islice(inputs, numbers), *(list(islice(inputs, size)) for size in sizes))
        return Stage((1,) * numbers + sizes, outputs)

    def _at(self, nodes: Sequence[int], t: int, u: _State, u_x: _State = ()) -> list[int]:
        law = self._law
        leaves = dict(zip([law.x, law.t, *law.u, *law.u_x], [self._x, t, *u, *u_x], strict=False))
        copies = self.graph.copy(law.graph, nodes, leaves.get)
        return [copies[node] for node in nodes]

    def _minus(self, left: _State, right: _State) -> list[int]:
        return list(map(partial(self._f, "sub"), left, right))

    def _moved(self, state: _State, factor: int, change: _State) -> list[int]:
        return [self._f("add", a, self._f("mul", factor, b)) for a, b in zip(state, change, strict=True)]

    def _outside(self, t: int, first: _State, last: _State) -> list[int]:
        """The states below the first end and above the last."""
        return self._at(self._law.outside(-1), t, first) + self._at(self._law.outside(1), t, last)

    def _speeds(self, t: int, left: _State, right: _State) -> list[int]:
        """The slowest and the fastest at a face, with 0 between them."""
        const, jump = self.graph.const, self._minus(right, left)
        path = [self._at(self._law.speeds, t, self._moved(left, const(share), jump)) for share in _PATH]
        low, high = zip(*path, strict=True)
        return [
            reduce(partial(self._f, "min"), low, const(-1e-150)),
            reduce(partial(self._f, "max"), high, const(1e-150)),
        ]

    def _predict(self, t: int, dt: int, width: int, before: _State, u: _State, after: _State) -> list[int]:
        """After half a step, a cell's state in the middle, at its lower end and at its upper end."""
        f, half = self._f, self._half
        rises = list(map(self._limited, self._minus(u, before), self._minus(after, u)))
        rates = self._at(self._law.rate, t, u, [f("div", rise, width) for rise in rises])
        middle = self._moved(u, f("mul", half, dt), rates)
        return middle + self._moved(middle, f("neg", half), rises) + self._moved(middle, half, rises)

    def _limited(self, below: int, above: int) -> int:
        f, zero = self._f, self.graph.zero
        a, b = (f("mul", self.graph.const(_LIMITER), rise) for rise in (below, above))
        mean = f("mul", self._half, f("add", below, above))
        return f("min", f("max", mean, f("min", f("max", a, b), zero)), f("max", f("min", a, b), zero))

    def _flux(self, t: int, speeds: _State, left: _State, right: _State) -> list[int]:
        f, law, (low, high) = self._f, self._law, speeds
        pairs = zip(self._at(law.f, t, left), self._at(law.f, t, right), strict=True)
        upwind = [f("sub", f("mul", high, a), f("mul", low, b)) for a, b in pairs]
        jump = self._minus(self._at(law.q, t, right), self._at(law.q, t, left))
        return [
            f("div", each, f("sub", high, low)) for each in self._moved(upwind, f("mul", high, low), jump)
        ]

    def _update(
        self, t: int, dt: int, width: int, q: _State, middle: _State, lower: _State, upper: _State
    ) -> list[int]:
        """q and u after the step, from the fluxes through a cell's two ends."""
        f = self._f
        sinks = self._at(self._law.g, f("add", t, f("mul", self._half, dt)), middle)
        losses = [
            f("add", f("div", net, width), g) for net, g in zip(self._minus(upper, lower), sinks, strict=True)
        ]
        q = self._moved(q, f("neg", dt), losses)
        return q + self._recover(f("add", t, dt), q, middle)

    def _recover(self, t: int, q: _State, u: _State) -> list[int]:
        """One Newton step from u to the state that has q. It is q that is kept, so no error builds up."""
        law = self._law
        # The law's inputs for u_x carry q here.
        return self._at(law.minus(law.u, law.times(law.u_q, law.minus(law.q, law.u_x))), t, u, q)


@lru_cache(maxsize=2)
def scheme_of(law: Law) -> Scheme:
    return Scheme(law)
