"""From squared errors in cells to the estimate's record."""

from dataclasses import replace

import numpy as np

from asys_mcp.evaluation.scoring.strict.result import ErrorEstimate, Field
from asys_mcp.evaluation.scoring.strict.shocks.cells import Grid
from asys_mcp.evaluation.scoring.strict.shocks.law import Law
from asys_mcp.expression import Array


def ratio(error: Array | float, field: Array) -> float:
    """The relative norm, given squares. It is infinite if it is no number."""
    value = float(np.sqrt(np.sum(error) / (field.sum() + 1e-300)))
    return value if np.isfinite(value) else np.inf


def record(law: Law, grid: Grid, error: Array, field: Array, sources: dict[str, float]) -> ErrorEstimate:
    """`error` and `field` are integrals of squares over cells at the sample times."""
    places = law.domain.join([grid.centres], grid.times[grid.samples, None])
    places, duration = places.reshape(len(places), -1), law.domain.evolving.length / len(grid.samples)
    squares = duration * error.ravel(), duration * field.ravel()
    return ErrorEstimate(ratio(error, field), "", places, *squares, sources)


def between_cells(law: Law, centres: Array, times: Array, values: Array) -> Field:
    """From values `[component, time, cell]`: linear in space, and at the nearest of the times.

    Beyond the cells of an unbounded axis the solution is constant, so the error changes as the formula does.
    """
    domain, halfway = law.domain, (times[1:] + times[:-1]) / 2

    def at(coordinates: Array) -> Array:
        moment = np.searchsorted(halfway, domain.times(coordinates))
        place = np.interp(coordinates[0], centres, np.arange(len(centres)))
        cell = np.minimum(place.astype(int), len(centres) - 2)
        left, right = values[:, moment, cell], values[:, moment, cell + 1]
        errors, x, t = left + (place - cell) * (right - left), coordinates[0], domain.times(coordinates)
        inside = x.clip(centres[0], centres[-1])
        if not domain.is_bounded and (beyond := x != inside).any():
            own, last = (law.candidate(law.u, each[beyond], t[beyond]) for each in (x, inside))
            errors[:, beyond] += own - last
        return np.asarray(errors)

    return at


def doubted(estimate: ErrorEstimate, why: str) -> ErrorEstimate:
    """The first reason stands."""
    return replace(estimate, why=estimate.why or why)
