"""A vector for least squares that vanishes at the entropy solution, and is about as long as the error.

The L2 error of a front is the root of its shift, which has no slope at zero. So the vector holds:

- The linearized error in each cell. It is the true one in smooth parts. For a shift it is a surrogate:
  the shift's mass spread over a few cells, too large above a cell's width and too small below.
- The error within layers that the cells cannot see, where these miss the equation, the data or a condition.
- The running integral in x of the distance from a coarse finite-volume solution, less what that one's own
  error could explain. It is zero near the truth, and keeps the fit from an expansion shock.
- If the flux is not convex, the error of the fans that the candidate's jumps should shed. Such a flux has
  inadmissible shocks as near to the true one as one likes.

If the running integral is not zero when the map is frozen, the linearization is far from valid. The rest
then counts little, and the vector is scaled to the distance from that solution. So the norm is an estimate
only near where it was frozen.
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from asys_mcp.evaluation.scoring.strict.shocks.cells import Grid, defects, faces_of, make_grid, steps_needed
from asys_mcp.evaluation.scoring.strict.shocks.entropy import entropy_solution
from asys_mcp.evaluation.scoring.strict.shocks.fronts import find_fronts
from asys_mcp.evaluation.scoring.strict.shocks.law import Law, law_of
from asys_mcp.evaluation.scoring.strict.shocks.linear import Linearization
from asys_mcp.evaluation.scoring.strict.shocks.riemann import distance, waves
from asys_mcp.evaluation.scoring.strict.shocks.segments import NODES, WEIGHTS, Integrator, Pieces
from asys_mcp.expression import STEPWISE, Array
from asys_mcp.expression.engines import Kernel
from asys_mcp.problem.binding import Bound

_CELLS, _SAMPLES, _MOST_STEPS = 64, 16, 2000
_STEP = 1e-7
"""The relative step of a difference: about the root of the integrals' rounding error."""
_FAN_STEP = 1e-4
"""The same for a fan, whose states are read off to about 1e-6. A smaller fan is given no slope."""
_LARGE_DEFECT = 0.1
"""As a share of the solution's range over the duration."""
_LARGE_MISFIT = 0.05
"""As a share of that range. A smaller one is left to the linearized error, on which steps converge faster."""
_STRETCH = 0.02
"""A tanh of width w has a large defect over about 10 w, and a squared error of 0.2 w."""
_GUARD = 600.0
"""The running integral's weight. An expansion shock has a small one, and must outweigh the other rows."""
_CHUNK = 200_000
"""Pieces times derivatives that are evaluated at once, which bounds the memory."""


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
        for chunk in pieces.chunks(1 + _CHUNK // (1 + slopes[0].size)):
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


def _layers(law: Law, grid: Grid, ranges: Array, mean_square: float) -> list[int]:
    """Densities of the relative squared error in layers: at later times, at the start, and at each end."""
    graph, f = law.graph, law.graph.apply
    units = [graph.const(unit) for unit in np.maximum(ranges, 1e-6 * law.sizes(law.u))]

    def exceeds(vector: list[int], level: float, power: int) -> int:
        """A smooth switch, on where the vector is longer than `level` times the solution's range."""
        scaled = [f("div", entry, unit) for entry, unit in zip(vector, units, strict=True)]
        ratio = f("pow", f("div", law.dot(scaled, scaled), graph.const(level**2)), graph.const(power))
        return f("div", ratio, f("add", ratio, graph.one))

    def missed(state: list[int]) -> int:
        """Cells blur a smoothed step of the data long before it is thin, so here a gentler slope counts."""
        misfit = law.minus(state, law.u)
        counts = f("mul", exceeds(law.u_x, 2 / law.axis.length, 2), exceeds(misfit, _LARGE_MISFIT, 1))
        return f("mul", counts, f("div", law.dot(misfit, misfit), graph.const(mean_square)))

    thin = exceeds(law.u_x, 1 / (4 * grid.widths.mean()), 2)
    wrong = exceeds(law.minus(law.u_t, law.rate), _LARGE_DEFECT / np.ptp(grid.times), 1)
    inside = f("mul", f("mul", thin, wrong), graph.const(_STRETCH * float(ranges @ ranges) / mean_square))
    inflows = f("max", law.speeds[1], graph.zero), f("max", f("neg", law.speeds[0]), graph.zero)
    at_ends = [
        f("mul", inflow, missed(law.outside(side))) if law.outside(side) != law.u else graph.zero
        for side, inflow in zip((-1, 1), inflows, strict=True)
    ]
    return [inside, missed(law.data), *at_ends]


def _coarse_solution(law: Law, grid: Grid, seed: int) -> tuple[Array, Array] | None:
    """A finite-volume solution's averages over the cells, and a bound on its running integral's error."""
    if law.bound.problem.unknowns:  # It would hold the constants at their present values.
        return None
    masses = []
    for factor in (2, 4):
        faces = faces_of(law, factor * len(grid.widths), seed)
        u = entropy_solution(law, faces, grid.times[grid.samples], factor * _MOST_STEPS)
        if u is None:
            return None
        masses.append((u * np.diff(faces)).reshape(*u.shape[:2], -1, factor).sum(axis=3))
    change = np.abs(np.cumsum(masses[1] - masses[0], axis=2)).max(axis=(1, 2), keepdims=True)
    means = masses[1] / grid.widths
    return means, 3 * change + np.ptp(means, axis=(1, 2), keepdims=True) * grid.widths.mean() / 4


def _is_convex(law: Law, grid: Grid, states: Array) -> bool:
    """Whether the speed is monotone over the range of the states. A system counts as convex."""
    if law.count > 1:
        return True
    ends = states.min(axis=(1, 2)), states.max(axis=(1, 2))
    speeds = waves(law, grid.centres.mean(), grid.times.mean(), *ends).characteristic
    return not np.abs(np.diff(speeds)).sum() > abs(speeds[-1] - speeds[0]) + 1e-3 * np.abs(speeds).max()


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
        sampled = self._linear.states[:, grid.samples]
        states = [sampled, law.at(law.data, grid.centres, grid.times[grid.samples, None])]
        self._coarse, self._factor = None, 1.0
        if (coarse := _coarse_solution(law, grid, seed)) is not None:
            states.append(coarse[0])
            self._coarse = np.cumsum(coarse[0] * grid.widths, axis=2), coarse[1]
        weights = grid.widths * grid.weights(law)
        square = np.sum(weights * states[-1] ** 2) or np.sum(weights * sampled**2) or weights.sum()
        self._scale = np.sqrt(weights / square)
        self._layers = _layers(
            law, grid, np.ptp(np.concatenate(states, axis=1), axis=(1, 2)), square / weights.sum() / _SAMPLES
        )
        self._is_convex, graph = _is_convex(law, grid, np.concatenate(states, axis=1)), bound.graph
        read = graph.reachable(law.lower(law.u + law.data + law.g + [node for *_, node in law.conditions]))
        self._moving = sorted(graph.leaves([k for k in read if graph.nodes[k].op in STEPWISE], "param"))
        if self._excess(self._linear.states[None] * grid.widths).any():
            apart = np.linalg.norm((sampled - states[-1]) * self._scale)
            self._factor = float(apart / np.linalg.norm(self.values(bound.formula.values)))

    def _excess(self, held: Array) -> Array:
        """By how much the running integral leaves the band around the finite-volume solution's."""
        excess = np.cumsum(held[:, :, self._grid.samples], axis=3)
        if self._coarse is None:
            return excess[..., :0]
        running, slack = self._coarse
        excess[0] -= np.clip(excess[0], running - slack, running + slack)
        return np.asarray(excess * (excess[0] != 0) * self._scale * _GUARD / self._law.axis.length)

    @np.errstate(all="ignore")
    def _rows(self, theta: Array, differentiates: bool = False) -> Array:
        law, grid, integrate = self._law, self._grid, _Kernels(self._law, self._kernel, theta, differentiates)
        found, (inside, at_start, *at_ends) = defects(integrate, grid), self._layers
        left, times = grid.faces[:-1], grid.times
        squares = [
            integrate([inside], left, times[grid.samples, None], grid.widths, 0)[0] / _SAMPLES,
            integrate([at_start], left, times[:1], grid.widths, 0)[0],
            *(
                integrate([node], grid.faces[[k]], times[:-1], np.diff(times), 1)[0]
                for k, node in zip((0, -1), at_ends, strict=True)
                if node != law.graph.zero
            ),
        ]
        rows = [
            self._linear.solve(found, grid.samples)[1] * self._scale,
            *(_spiral(part.reshape(len(part), -1).sum(axis=1) / law.axis.length) for part in squares),
            self._excess(found.states),
        ]
        return self._factor * np.concatenate([part.reshape(len(part), -1) for part in rows], axis=1)

    @np.errstate(all="ignore")
    def _fans(self, theta: Array) -> Array:
        if self._is_convex:
            return np.empty(0)
        law, grid, rows = self._law.with_values(theta), self._grid, []
        for fronts in find_fronts(
            law, law.u, grid.faces, grid.times[grid.samples[_SAMPLES // 4 :: _SAMPLES // 2]]
        ):
            squares = (min(np.sum((f.right - f.left) ** 2) * distance(f.fan), f.from_defect) for f in fronts)
            rows.append(sum(squares) * np.mean(self._scale**2 / grid.widths) * _SAMPLES / 2)
        return self._factor * np.sqrt(rows)

    def values(self, theta: Array) -> Array:
        return np.concatenate([self._rows(theta)[0], self._fans(theta)])

    def jacobian(self, theta: Array) -> tuple[Array, Array]:
        """Pointwise derivatives do not see a jump move, so a parameter that places one is differenced."""
        rows, fans = self._rows(theta, differentiates=True), self._fans(theta)
        steps = np.diag(np.maximum(np.abs(theta), 0.01))
        for k in self._moving:
            rows[1 + k] = (self._rows(theta + _STEP * steps[k])[0] - rows[0]) / (_STEP * steps[k, k])
        opening = np.zeros((len(theta), len(fans)))
        if (fans > _FAN_STEP * self._factor).any():
            for k, step in enumerate(_FAN_STEP * steps):
                opening[k] = (self._fans(theta + step) - fans) / step[k]
        return np.concatenate([rows[0], fans]), np.hstack([rows[1:], opening])

    def pullback(self, theta: Array, cotangent: Array) -> Array:
        return self.jacobian(theta)[1] @ cotangent
