"""Measured values of the solution, and those of them that are held out: a random share, or the later ones."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from asys_mcp.errors import AsysError
from asys_mcp.expression import Array
from asys_mcp.problem.build import build_problem
from asys_mcp.problem.data import ROUNDING, read_values, sentences
from asys_mcp.problem.model import Problem, ProblemSource
from asys_mcp.problem.spec import Observations, read_spec

MAX_OBSERVATIONS = 20_000
_MIN_POINTS = 4
_SAME_TIME = 1e-9


def read_observations(folder: Path, problem: Problem) -> tuple[list[list[float]], list[str]]:
    """The rows of `ProblemSource.observations`, in sorted order, and notes on how the file was read."""
    stated = _stated(problem.source)
    path, samples = (
        folder / stated.file,
        read_values(folder, "observations", stated, problem, MAX_OBSERVATIONS),
    )
    components, columns = np.nonzero(~np.isnan(samples.values))
    rows = np.column_stack([*samples.points[:, columns], components, samples.values[components, columns]])
    rows = rows[np.lexsort(rows.T[::-1])] + 0.0  # Adding zero turns -0 into 0.
    notes = sentences(stated, samples.notes)
    for axis, column in zip(problem.domain.axes, rows.T, strict=False):
        outside = column[~axis.contains(column, ROUNDING)]
        if outside.size:
            cause = (
                f"{path} has {outside.size} values outside the domain, such as at {axis.name} = "
                f"{outside[0]:g}, which is not in {axis.describe('g')}. Remove them, or widen `domain`."
            )
            raise AsysError(" ".join([cause, *notes]))
        column[:] = axis.clip(column)
    if len(np.unique(rows[:, :-2], axis=0)) < _MIN_POINTS:
        raise AsysError(f"{path} has fewer than {_MIN_POINTS} points, too few to hold some out. Add more.")
    if stated.held_out_after is not None:
        _check_forecast(problem, rows, stated.held_out_after)
    return rows.tolist(), notes


def _stated(source: ProblemSource) -> Observations:
    stated = read_spec(source.spec).observations
    return stated if isinstance(stated, Observations) else Observations(file=stated or "")


def _check_forecast(problem: Problem, rows: Array, after: float) -> None:
    time = problem.domain.time
    if time is None:
        raise AsysError("`held_out_after` is a time, and this problem has none. Use `held_out: 0.25`.")
    if "held_out" in _stated(problem.source).model_fields_set:
        raise AsysError(
            "`held_out` holds out a random share, and `held_out_after` all that follows a time. Keep one."
        )
    is_later, times = _is_later(problem, rows, after), problem.domain.times(rows.T)
    if is_later.all() or not is_later.any():
        remedy = "Choose a time between the first and the last of them"
        raise AsysError(
            f"`held_out_after: {after:g}` leaves nothing to {'fit' if is_later.all() else 'score'}: the "
            f"observations lie at {time.name} in [{times.min():g}, {times.max():g}]"
            f"{', and time runs backwards' * time.backward}. "
            f"{remedy if np.ptp(times) else 'Observe at a second time, or use `held_out: 0.25`'}."
        )


def _is_later(problem: Problem, rows: Array, after: float) -> np.ndarray:
    """In the direction of the run. A time that misses `after` only by rounding is not later."""
    time = problem.domain.evolving
    elapsed = (problem.domain.times(rows.T) - after) * (-1 if time.backward else 1)
    return elapsed > _SAME_TIME * time.length


def split(source: ProblemSource, held_out_seed: int) -> tuple[ProblemSource, list[list[float]]]:
    """The source with the training rows only, and the held-out rows. Rows at one point stay together."""
    if not source.observations:
        return source, []
    stated, rows = _stated(source), np.array(source.observations)
    if stated.held_out_after is not None:
        held_out = _is_later(build_problem(source), rows, stated.held_out_after)
    else:
        points, point_of_row = np.unique(rows[:, :-2], axis=0, return_inverse=True)
        count = min(max(round(stated.held_out * len(points)), 1), len(points) - 1)
        chosen = np.random.default_rng(held_out_seed).permutation(len(points))[:count]
        held_out = np.isin(point_of_row.ravel(), chosen)
    return source.model_copy(update={"observations": rows[~held_out].tolist()}), rows[held_out].tolist()


@lru_cache(maxsize=8)
def without_held_out(problem: Problem, held_out_seed: int) -> Problem:
    """The problem as a fit sees it. The constants are calibrated on this, since workers see them."""
    if not problem.source.observations:
        return problem
    return replace(problem, source=split(problem.source, held_out_seed)[0])


def describe_split(problem: Problem) -> str:
    """A sentence on what is held out, which tells none of its values."""
    stated, time = _stated(problem.source), problem.domain.time
    if stated.held_out_after is None or time is None:
        return f"A random {stated.held_out:.0%} of the points is hidden from the fit, and scored as `data`."
    fitted, scored = (">=", "<") if time.backward else ("<=", ">")
    return (
        f"The fit sees those at {time.name} {fitted} {stated.held_out_after:g}. "
        f"Those at {time.name} {scored} {stated.held_out_after:g} are hidden from it, and `data` scores "
        "the forecast on them."
    )
