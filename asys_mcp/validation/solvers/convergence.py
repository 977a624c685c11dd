"""Choose a solver by the problem's kind, and refine its grid until the solution stops changing."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from asys_mcp.errors import AsysError
from asys_mcp.expression import Array
from asys_mcp.validation.grid import Grid
from asys_mcp.validation.records import NoReference
from asys_mcp.validation.settings import Settings
from asys_mcp.validation.solvers import free_boundary, lines, spectral
from asys_mcp.validation.solvers.system import Attempt, Solution, System

ACCEPTABLE = 1e-3
"""If the finest grids miss the tolerance, their solution still serves when they differ by less than this."""
SECONDS = 120.0
"""The processor time that one solver may use, over all its grids."""

_SOLVERS = {"spectral": spectral, "free_boundary": free_boundary, "lines": lines}
_POINTS = {
    ("spectral", 1): (256, 512, 1024, 2048, 4096, 8192),
    ("spectral", 2): (64, 128, 256, 512),
    ("spectral", 3): (16, 32, 64),
    ("free_boundary", 1): (100, 200, 400, 800),
    ("lines", 1): (100, 200, 400, 800, 1600, 3200, 6400),
    ("lines", 2): (20, 30, 45, 68, 102, 153),
}


def converge(
    system: System, settings: Settings, times: Array, grid: Grid, on_progress: Callable[[str, float], None]
) -> tuple[Solution, float]:
    """The finest solution, and its relative L2 distance from the one before."""
    kinds = [kind for kind, solver in _SOLVERS.items() if solver.suits(system)]
    if settings.solver and settings.solver not in kinds:
        remedy = f"Use {' or '.join(kinds)}" if kinds else "None of our solvers does. Give `exact` or `data`"
        raise AsysError(f"The solver `{settings.solver}` does not suit this problem. {remedy}.")
    if not kinds:
        raise NoReference(
            "our solvers cover one and two space dimensions, three if all are periodic, and problems without "
            "time only if they are linear and local"
        )
    failures = []
    for kind in [settings.solver] if settings.solver else kinds:
        try:
            with np.errstate(all="ignore"), threadpool_limits(1):
                return _refine(kind, system, settings.tolerance, times, grid, on_progress)
        except NoReference as failure:
            failures.append(f"the solver `{kind}` did not converge: {failure}")
            if kind == "spectral":  # Finite differences would only take longer to fail.
                break
    raise NoReference("; ".join(failures))


def _refine(
    kind: str,
    system: System,
    tolerance: float,
    times: Array,
    grid: Grid,
    on_progress: Callable[[str, float], None],
) -> tuple[Solution, float]:
    counts = _POINTS[kind, system.dimension]
    if kind == "spectral":  # End on a grid at least as fine as the stored one.
        counts = tuple(n for n in counts if 2 * n >= min(max(grid.shape), counts[-1]))
    deadline = time.thread_time() + SECONDS
    previous, best, failure, breakdowns = None, None, "", 0
    for level, count in enumerate(counts):
        # Steps in time are refined along with the grid, so that the difference holds both errors.
        step_tolerance = max(tolerance / 30 / 5**level, 1e-11)
        report = partial(on_progress, f"Solving on {' × '.join([str(count)] * system.dimension)} points")
        attempt = Attempt(
            times, (count,) * system.dimension, step_tolerance, deadline - time.thread_time(), report
        )
        try:
            solution = _SOLVERS[kind].solve(system, attempt)
        except NoReference as error:
            # A coarse grid may break down where a finer one does not.
            previous, failure = None, failure if best else str(error)
            breakdowns += 1
            if time.thread_time() > deadline or breakdowns == 3:
                break
            continue
        values = solution.sample(grid.axes)
        if previous is not None:
            size = np.sum(grid.weights * values**2)
            difference = float(np.sqrt(np.sum(grid.weights * (values - previous) ** 2) / (size or 1.0)))
            difference = max(difference, solution.step_errors)
            if difference <= tolerance:
                return solution, difference
            if best and difference > best[1] and best[1] <= ACCEPTABLE:
                break  # Round-off has taken over.
            best = solution, difference
            failure = f"the solution on {attempt.grid} points differs from the one before by {difference:.2g}"
        previous = values
    if best and best[1] <= ACCEPTABLE:
        return best
    raise NoReference(failure)
