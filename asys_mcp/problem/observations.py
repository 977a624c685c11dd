"""Measured values of the solution, and the share of them that is held out for scoring."""

from pathlib import Path

import numpy as np

from asys_mcp.errors import AsysError
from asys_mcp.problem.model import Problem, ProblemSource
from asys_mcp.problem.spec import Observations, read_spec
from asys_mcp.problem.tables import read_table

MAX_OBSERVATIONS = 20_000
_MIN_POINTS = 4


def read_observations(path: Path, problem: Problem) -> list[list[float]]:
    """The rows of `ProblemSource.observations`."""
    rows = read_table(path, problem.coordinates, problem.components, MAX_OBSERVATIONS)
    for axis, column in zip(problem.domain.axes, rows.T, strict=False):
        outside = column[~axis.contains(column, slack=1e-4)]  # An end such as pi, as a spreadsheet rounds it.
        if outside.size:
            raise AsysError(
                f"{path} has {outside.size} values outside the domain, such as at {axis.name} = "
                f"{outside[0]:g}, which is not in {axis.describe('g')}. Remove them, or widen `domain`."
            )
        column[:] = axis.clip(column)
    if len(np.unique(rows[:, :-2], axis=0)) < _MIN_POINTS:
        raise AsysError(f"{path} has fewer than {_MIN_POINTS} points, too few to hold some out. Add more.")
    return rows.tolist()


def split(source: ProblemSource, held_out_seed: int) -> tuple[ProblemSource, list[list[float]]]:
    """The source with the training rows only, and the held-out rows. Rows at one point stay together."""
    if not source.observations:
        return source, []
    stated = read_spec(source.spec).observations
    share = (stated if isinstance(stated, Observations) else Observations(file="")).held_out
    rows = np.array(source.observations)
    points, point_of_row = np.unique(rows[:, :-2], axis=0, return_inverse=True)
    count = min(max(round(share * len(points)), 1), len(points) - 1)
    chosen = np.random.default_rng(held_out_seed).permutation(len(points))[:count]
    held_out = np.isin(point_of_row.ravel(), chosen)
    return source.model_copy(update={"observations": rows[~held_out].tolist()}), rows[held_out].tolist()
