"""The error equation, linearized about the candidate v: z_t + (B z)_x + C z = -d.

Here z = q(u) - q(v), B and C are the slopes of f and g by q, and d is the defect. The scheme is conservative,
so at a shock z gathers the mass that says how far the true shock lies from the candidate's. Its flux is the
central one of fourth order plus a third difference at the fastest speed, which is third-order upwinding.
With three Runge-Kutta stages that is stable up to a Courant number of 1.6, and the grid keeps to about 1.
"""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from asys_mcp.domain.quadrature import gauss_panels
from asys_mcp.evaluation.scoring.strict.shocks.cells import Defects, Grid
from asys_mcp.evaluation.scoring.strict.shocks.law import Law
from asys_mcp.expression import Array

_SLOPE_WEIGHT = 1e-3
"""If an end has more conditions than waves that enter, those on u_x yield to those on u."""
_CENTRAL, _THIRD = np.array([[-1, 7, 7, -1], [-1, 3, -3, 1]]) / 12
_REACH = 6
"""The scheme smears the mass at a jump over fewer cells than this to each side."""


class Linearization:
    """A linear map from defects to errors, frozen at the cell averages of a candidate."""

    def __init__(self, law: Law, grid: Grid, found: Defects) -> None:
        self.law, self.grid = law, grid
        self.states = found.states[0] / grid.widths
        halfway = (self.states[:, 1:] + self.states[:, :-1]) / 2
        times = (grid.times[1:] + grid.times[:-1]) / 2
        place = (grid.centres, times[:, None], halfway)
        to_error = self._by_cell(law.u_q, *place)
        self.is_degenerate = not to_error.any(axis=(1, 2)).all()
        self._flux, self._growth = self._by_cell(law.times(law.f_u, law.u_q), *place), None
        if any(entry != law.graph.zero for entry in law.g_u):
            self._growth = np.einsum("sijx,sjkx->sikx", self._secants(times, halfway), to_error)
        self._speed = np.abs(law.at(law.speeds, *place)).max(axis=(0, 2))
        self.courant = float((self._speed * np.diff(grid.times)).max() / grid.widths.min())
        sides = () if law.axis.periodic else (-1, 1)
        self._ends = [self._end(side, times, halfway, to_error[..., -(side > 0)]) for side in sides]

    def _by_cell(self, entries: list[int], x: Array, t: Array, states: Array) -> Array:
        """A Jacobian as `[time, row, component, cell]`."""
        values = self.law.at(entries, x, t, states)
        return np.moveaxis(values.reshape(self.law.count, -1, *values.shape[1:]), 2, 0)

    def _around(self, reach: int) -> NDArray[np.intp]:
        """The cells, with `reach` more at each end."""
        mode: Literal["wrap", "edge"] = "wrap" if self.law.axis.periodic else "edge"
        return np.pad(np.arange(len(self.grid.widths)), reach, mode)

    def _secants(self, times: Array, states: Array) -> Array:
        """The slope of g, averaged between the states some cells to each side.

        The mass at a jump grows by the jump of g over that of q, not by the slope on either side. In smooth
        parts the average differs from the slope at second order.
        """
        law, place = self.law, (self.grid.centres, times[:, None])
        if not set(law.u) & set(law.graph.reachable(law.g_u)):
            return self._by_cell(law.g_u, *place, states)
        reach = min(_REACH, len(self.grid.widths) // 20)
        wide = states[..., self._around(reach)]
        left, right = wide[..., : -2 * reach], wide[..., 2 * reach :]
        rule = zip(*gauss_panels(np.array([0.0, 1.0]), 3), strict=True)
        return np.asarray(sum(w * self._by_cell(law.g_u, *place, left + s * (right - left)) for s, w in rule))

    def _end(self, side: int, times: Array, states: Array, to_error: Array) -> tuple[Array, Array]:
        """The flux through an end at each step, as matrices on the last cell's z and on the conditions.

        The error at the end is that of the last cell, changed along the waves that enter so as to meet the
        conditions. A condition at which nothing enters has no effect, as in the limit of small viscosity.
        """
        law, k = self.law, -(side > 0)
        place = (self.grid.faces[k], times, states[..., k], np.zeros_like(states[..., k]))
        carry, gap = law.matrix(law.f_u, *place), side * self.grid.widths[k] / 2
        nodes = [node if at == side else law.graph.zero for _, at, node in law.conditions]
        if not nodes:
            return carry @ to_error, np.zeros((len(times), law.count, 0))
        by_value, by_slope = (law.matrix(law.slopes(nodes, leaves), *place) for leaves in (law.u, law.u_x))
        rows = by_value + by_slope / gap
        norms = np.linalg.norm(rows, axis=2, keepdims=True)
        weights = np.where(by_slope.any(axis=2, keepdims=True), _SLOPE_WEIGHT, 1) / np.where(
            norms, norms, np.inf
        )
        speeds, waves = np.linalg.eig(np.nan_to_num(law.matrix(law.transport, *place)))
        entering = waves.real * (side * speeds.real < 0)[:, None, :]
        response = np.linalg.pinv(np.nan_to_num(weights * rows @ entering), rcond=1e-8)
        repair = -carry @ entering @ response * weights.mT
        return (carry + repair @ by_value) @ to_error, repair

    def solve(self, found: Defects, at: NDArray[np.intp]) -> tuple[Array, Array]:
        """The cell averages of z and of u - v at some of the times: `[batch, component, time, cell]`."""
        grid, law, widths, around = self.grid, self.law, self.grid.widths, self._around(2)
        shape = (*found.initial.shape[:2], len(around))
        flux, ends = np.empty((*shape[:2], len(widths) + 1)), slice(None, None, len(widths))
        if self._ends:
            on_cell, on_conditions = map(np.array, zip(*self._ends, strict=True))
            entering = np.einsum("enic,bcn->nbie", on_conditions, found.conditions)

        def across(values: Array, stencil: Array) -> Array:
            """At each face, from two cells to each side. All rows go in one run, whose joints are dropped."""
            sums = np.correlate(values.take(around, axis=-1).ravel(), stencil, "full")
            return sums[3:].reshape(shape)[..., :-3]

        def change(z: Array, n: int, dt: float) -> Array:
            central = across(_times(self._flux[n], z), _CENTRAL * dt)
            np.add(central, across(z, _THIRD * (dt * self._speed[n])), out=flux)
            if self._ends:
                last = z[..., :: len(widths) - 1]
                flux[..., ends] = dt * np.einsum("eij,bje->bie", on_cell[:, n], last) + entering[n]
            total = flux[..., :-1] - flux[..., 1:]
            total -= found.balance[:, :, n]
            total /= widths
            return total if self._growth is None else total - _times(dt * self._growth[n], z)

        z, places = found.initial / widths, {n: k for k, n in enumerate(at.tolist())}
        kept = np.empty((*shape[:2], len(at), len(widths)))
        for n, dt in enumerate(np.diff(grid.times)):
            first = change(z, n, dt)
            second = change(z + first, n, dt)
            both = first + second
            z = z + (both + 4 * change(z + both / 4, n, dt)) / 6
            if n + 1 in places:
                kept[:, :, places[n + 1]] = z
        if law.u_q == [law.graph.const(entry) for entry in np.eye(law.count).flat]:
            return kept, kept
        to_error = self._by_cell(law.u_q, grid.centres, grid.times[at, None], self.states[:, at])
        return kept, np.einsum("sijx,bjsx->bisx", to_error, kept)


def _times(matrices: Array, z: Array) -> Array:
    """`[row, component, cell]` times `[batch, component, cell]`."""
    return matrices * z if len(matrices) == 1 else np.asarray(np.einsum("ijx,bjx->bix", matrices, z))
