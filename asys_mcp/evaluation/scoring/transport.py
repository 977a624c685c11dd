"""An estimate of a candidate's error from its own residuals.

The error e of a candidate with defect d obeys de/dt = A e + d to first order, where A is the equation
linearized about the candidate. It starts from the initial mismatch and meets the boundary mismatch.
Carrying d along in this way weights each residual by how much it grows or decays afterwards. The estimate is
linear in the residuals, so it is zero for an exact solution however coarse the grid.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from asys_mcp.domain.points import Points, norm_weights, product
from asys_mcp.domain.quadrature import Line, jittered
from asys_mcp.evaluation import constraints
from asys_mcp.evaluation.scoring.linearization import Linearization
from asys_mcp.expression import Array
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.model import Problem


@dataclass(frozen=True, eq=False)
class Estimate:
    """The squares of e and of the candidate at the points, each times its weight in the problem's norm."""

    points: Points
    error: Array
    field: Array
    trusted: bool = True
    why: str = ""

    @property
    def relative(self) -> float:
        """It is not finite if the transport broke down."""
        return float(np.sqrt(self.error.sum() / self.field.sum()))


def transport(bound: Bound, held_out_seed: int) -> Estimate | None:
    """None for a problem without time."""
    problem, shift = bound.problem, grid_shift(held_out_seed)
    if not problem.evolution:
        return None
    lines = _lines(problem, shift)
    steps = 20 if len(lines) > 1 else 96
    unit = jittered(steps, shift)
    unit *= 1.1 * unit / (unit + 0.1)  # Short first steps, for the fast transients that data set off.
    times = problem.domain.evolving.map(unit)
    spans = np.gradient(times)[1:] * np.r_[np.ones(steps - 1), 0.5]
    ends = replace(problem.domain.evolving.panels(times, 1), nodes=times[1:], weights=spans)
    points = product(problem.domain, lines, ends)
    linear = Linearization(bound, points)
    start = constraints.initial(bound, product(problem.domain, lines, times[:1]))
    errors = [bound.evaluate(start.nodes, start.points).ravel()]
    rate = np.zeros(linear.size)
    for n in range(steps):  # Each step takes de/dt at its end as `factor * e - past`.
        step = times[n + 1] - times[n]
        if n and not linear.diffuses:  # The trapezoidal rule keeps the size of waves too fast to resolve.
            factor, past = 2 / step, 2 / step * errors[-1] + rate
        else:  # The two-step backward formula damps them, as diffusion does.
            ratio = step / (times[n] - times[n - 1]) if n else 0.0
            factor = (1 + 2 * ratio) / (1 + ratio) / step
            past = ((1 + ratio) * errors[-1] - ratio**2 / (1 + ratio) * errors[max(n - 1, 0)]) / step
        known = np.where(linear.evolves, past + linear.defect[n], linear.mismatch[n])
        errors.append(_solve(linear.system(n, factor), known, errors[-1], direct=len(lines) == 1))
        rate = factor * errors[-1] - past
    weights = norm_weights(problem.domain, points).reshape(steps, -1)
    later = np.array(errors[1:])
    squares = sum(later[:, linear.block(k)] ** 2 for k in range(len(problem.components)))
    return Estimate(points, (squares * weights).ravel(), ((linear.field**2).sum(axis=0) * weights).ravel())


def grid_shift(held_out_seed: int) -> float:
    """Where the scored grids lie between those that a fit can ask for."""
    return float(np.random.default_rng(held_out_seed).uniform(0.1, 0.9))


def _lines(problem: Problem, shift: float) -> tuple[Line, ...]:
    count = (512, 64, 18)[len(problem.axes) - 1]
    if problem.is_nonlocal:
        return (problem.axes[0].line(256 if problem.axes[0].periodic else 192, shift),)
    edges = np.linspace(0, 1, count + 1 + int(4 * shift))
    return tuple(
        axis.line(count, shift)
        if axis.periodic
        else replace(axis.panels(axis.map(edges), 1), nodes=axis.map((edges[1:] + edges[:-1]) / 2))
        for axis in problem.axes
    )


def _solve(system: sparse.csc_array | Array, known: Array, guess: Array, *, direct: bool) -> Array:
    size = np.abs(known).max()
    if not 0 < size < np.inf:
        return known
    try:
        if isinstance(system, np.ndarray):
            return np.linalg.solve(system, known).astype(np.float64)
        if not direct:
            scaled = sparse.diags_array(1 / abs(system).sum(axis=1))
            right = scaled @ known / size
            solution, failed = linalg.bicgstab(scaled @ system, right, guess / size, rtol=1e-4, maxiter=300)
            if not failed:
                return solution * size
        return linalg.splu(system).solve(known)
    except (np.linalg.LinAlgError, RuntimeError):  # A singular matrix.
        return np.full(len(known), np.nan)
