"""A vector for least squares that vanishes at the entropy solution, and is about as long as the error.

The L2 error of a front is the root of its shift, which has no slope at zero. So the vector holds:

- The linearized error in each cell. It is the true one in smooth parts. For a shift it is a surrogate:
  the shift's mass spread over a few cells, too large above a cell's width and too small below.
- The error within layers that the cells cannot see, where these miss the equation or the data.
- The running integral in x of the distance from a coarse finite-volume solution, less what that one's own
  error could explain. It is zero near the truth, and keeps the fit from an expansion shock.
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from asys_mcp.evaluation.scoring.strict.shocks.cells import defects, faces_of, make_grid, steps_needed
from asys_mcp.evaluation.scoring.strict.shocks.entropy import entropy_solution
from asys_mcp.evaluation.scoring.strict.shocks.law import Law, law_of
from asys_mcp.evaluation.scoring.strict.shocks.linear import Linearization
from asys_mcp.evaluation.scoring.strict.shocks.segments import NODES, WEIGHTS, Integrator, Pieces
from asys_mcp.expression import Array
from asys_mcp.expression.engines import Kernel
from asys_mcp.problem.binding import Bound

_CELLS, _SAMPLES, _MOST_STEPS = 64, 16, 2000
_SWITCHES = frozenset({"lt", "le", "eq", "sign", "floor"})
_STEP = 1e-7
"""The relative step of a difference: about the root of the integrals' rounding error."""
_LARGE_DEFECT = 0.1
"""As a share of the solution's size over the duration."""
_STRETCH = 0.02
"""A tanh of width w has a large defect over about 10 w, and a squared error of 0.2 w."""
_GUARD = 30.0
"""The running integral outweighs the linearized error, whose mass may count sqrt(`_CELLS`) times."""


class _Kernels(Integrator):
    """Integrals at other parameters. If `differentiates`, their pointwise derivatives join the batch."""

    def __init__(
        self, law: Law, kernel: Callable[[tuple[int, ...]], Kernel], theta: Array, differentiates: bool
    ) -> None:
        super().__init__(law)
        self._kernel, self._theta, self._differentiates = kernel, theta, differentiates

    def function(self, nodes: Sequence[int]) -> Callable[[Array], Array]:
        return lambda points: self._kernel(tuple(nodes)).values(points, self._theta)

    def __call__(
        self, nodes: Sequence[int], x: Array, t: Array, length: Array, along: int
    ) -> tuple[Array, Pieces]:
        totals, pieces = super().__call__(nodes, x, t, length, along)
        if not self._differentiates:
            return totals, pieces
        slopes = np.zeros((totals[0, 0].size, len(self._theta), len(nodes)))
        for chunk in pieces.chunks():
            jacobian = self._kernel(tuple(nodes)).jacobian(
                self.coordinates(pieces.points(chunk)), self._theta
            )[1]
            parts = jacobian.reshape(*slopes.shape[1:], -1, len(NODES)) @ WEIGHTS * pieces.length[chunk]
            np.add.at(slopes, pieces.owner[chunk], np.moveaxis(parts, -1, 0))
        return np.concatenate([totals, np.moveaxis(slopes, 0, -1).reshape(-1, *totals.shape[1:])]), pieces


def _spiral(square: Array) -> Array:
    """Two rows whose squares add up to `square[0]`, followed by their derivatives if it has any.

    The square is proportional to a width. With its root as the one row, a Gauss-Newton step would make the
    width negative. Rows that turn as the square shrinks give the same loss, and a step that takes two thirds.
    """
    value = square[0] + 1e-300
    rows = value ** (0.5 + 0.7j) * np.concatenate([[1], (0.5 + 0.7j) * square[1:] / value])
    return np.stack([rows.real, rows.imag], axis=1)


class ShockErrorMap:
    """The map is frozen at the bound formula's values, and covers the times up to `end`."""

    @np.errstate(all="ignore")
    def __init__(
        self, bound: Bound, compile_: Callable[[Sequence[int]], Kernel], seed: int, end: float | None
    ) -> None:
        if (law := law_of(bound)) is None:
            raise ValueError("The problem is not a hyperbolic balance law in one space dimension.")
        self._law, self._kernel = law, cache(lambda nodes: compile_(law.lower(nodes)))
        steps = steps_needed(law, _CELLS, end)
        cells = _CELLS if steps <= _MOST_STEPS else _CELLS // 2
        self._grid = grid = make_grid(
            law, cells, min(_MOST_STEPS, steps * cells / _CELLS), _SAMPLES, seed, end
        )
        self._linear = Linearization(law, grid, defects(Integrator(law), grid))
        self._layers = self._layer_nodes()
        self._coarse = self._coarse_solution(seed)
        weights = grid.widths * (law.axis.density(grid.centres) if law.domain.weighted_norm else 1)
        states = [
            self._linear.states[:, grid.samples],
            law.at(law.data, grid.centres, grid.times[grid.samples, None]),
        ]
        self._scale = np.sqrt(weights / (max(np.sum(weights * u**2) for u in states) or weights.sum()))
        graph = bound.graph
        switches = [
            k
            for k in graph.reachable(law.lower(law.u + law.data + law.g + [c[2] for c in law.conditions]))
            if graph.nodes[k].op in _SWITCHES
        ]
        self._moving = sorted(graph.leaves(switches, "param"))

    def _layer_nodes(self) -> list[int]:
        """Densities of the relative squared error in thin layers: at later times, and at the start."""
        law, graph, f = self._law, self._law.graph, self._law.graph.apply
        size = float(np.linalg.norm(law.sizes(law.u)))

        def exceeds(vector: list[int], level: float, power: int) -> int:
            ratio = f("pow", f("div", law.dot(vector, vector), graph.const(level**2)), graph.const(power))
            return f("div", ratio, f("add", ratio, graph.one))

        thin = exceeds(law.u_x, size / (4 * self._grid.widths.mean()), 2)
        wrong = exceeds(law.minus(law.u_t, law.rate), _LARGE_DEFECT * size / np.ptp(self._grid.times), 1)
        misfit = law.minus(law.data, law.u)
        first = f("div", law.dot(misfit, misfit), graph.const(size**2))
        return [f("mul", thin, f("mul", graph.const(_STRETCH), wrong)), f("mul", thin, first)]

    def _coarse_solution(self, seed: int) -> tuple[Array, Array] | None:
        """The running integral of the finite-volume solution at the faces, and a bound on its error."""
        law, grid, found = self._law, self._grid, []
        if law.bound.problem.unknowns:  # It would hold the constants at their present values.
            return None
        for factor in (2, 4):
            faces = faces_of(law, factor * len(grid.widths), seed)
            u = entropy_solution(law, faces, grid.times[grid.samples], factor * _MOST_STEPS)
            if u is None:
                return None
            found.append(np.cumsum(u * np.diff(faces), axis=2)[..., factor - 1 :: factor])
            spread = np.ptp(u, axis=(1, 2), keepdims=True)
        change = np.abs(found[1] - found[0]).max(axis=(1, 2), keepdims=True)
        return found[1], 3 * change + spread * grid.widths.mean() / 4

    @np.errstate(all="ignore")
    def _rows(self, theta: Array, differentiates: bool = False) -> Array:
        law, grid, integrate = self._law, self._grid, _Kernels(self._law, self._kernel, theta, differentiates)
        found, length = defects(integrate, grid), law.axis.length
        lines = (grid.faces[:-1], grid.times[grid.samples, None], grid.widths, 0)
        rows = [
            self._linear.errors(self._linear.solve(found)) * self._scale,
            _spiral(integrate(self._layers[:1], *lines)[0].sum(axis=(1, 2, 3)) / (length * _SAMPLES)),
            _spiral(
                integrate(self._layers[1:], lines[0], grid.times[:1], grid.widths, 0)[0].sum(axis=(1, 2))
                / length
            ),
        ]
        excess = np.cumsum(found.states[:, :, grid.samples], axis=3)
        if self._coarse is not None:
            running, slack = self._coarse
            excess[0] -= np.clip(excess[0], running - slack, running + slack)
        rows.append(excess * (excess[0] != 0) * (self._coarse is not None) * self._scale * _GUARD / length)
        return np.concatenate([part.reshape(len(part), -1) for part in rows], axis=1)

    def values(self, theta: Array) -> Array:
        return np.asarray(self._rows(theta)[0])

    def jacobian(self, theta: Array) -> tuple[Array, Array]:
        """Pointwise derivatives do not see a jump move, so a parameter that places one is differenced."""
        rows = self._rows(theta, differentiates=True)
        for k in self._moving:
            moved = theta.copy()
            moved[k] += _STEP * max(abs(theta[k]), 0.01)
            rows[1 + k] = (self.values(moved) - rows[0]) / (moved[k] - theta[k])
        return rows[0], rows[1:]

    def pullback(self, theta: Array, cotangent: Array) -> Array:
        return self.jacobian(theta)[1] @ cotangent
