"""The physics measures that the study compares. None reads a reference."""

import numpy as np

from asys_mcp.evaluation.diagnostics.survey import Survey
from asys_mcp.evaluation.scoring.paper import paper_losses
from asys_mcp.evaluation.scoring.strict import strict_scores
from asys_mcp.expression import Array
from asys_mcp.problem.binding import Bound

SEED = 7


def measures(bound: Bound) -> dict[str, float]:
    with np.errstate(all="ignore"):
        paper, survey = paper_losses(bound, SEED), Survey.of(bound)
        return {
            "paper": paper["physics"],
            "relative, with worst slice": relative(survey),
            "weak": weak(survey),
            "time-integrated": integrated(survey),
            "early errors weighted": early(survey),
            "estimated error (strict)": strict_scores(bound, SEED).losses["physics"],
        }


def _norm(survey: Survey, values: Array) -> float:
    return float(np.sqrt((values**2 * survey.weights).sum()))


def relative(survey: Survey) -> float:
    """The residual over the size of the terms at each time: its root mean square, plus its largest value."""
    ratios = np.linalg.norm(survey.slice_rms(survey.residuals), axis=0) / survey.slice_rms(survey.terms).sum(
        axis=0
    )
    return float(np.sqrt(ratios**2 @ survey.weights.sum(axis=1)) + ratios.max())


def weak(survey: Survey) -> float:
    """The residual's means over cells, 4 in time and 8 on each axis, relative to the field."""
    shape = survey.points.shape
    counts = (4,) + (8,) * (len(shape) - 1)
    cells = np.ravel_multi_index(
        [i * c // n for i, c, n in zip(np.indices(shape), counts, shape, strict=True)], counts
    )
    volumes = np.bincount(cells.ravel(), survey.weights.ravel())
    sums = np.array([np.bincount(cells.ravel(), (r * survey.weights).ravel()) for r in survey.residuals])
    return float(np.sqrt((sums**2 / volumes).sum())) / _norm(survey, survey.field)


def integrated(survey: Survey) -> float:
    """The residual's running integral over time, relative to the field."""
    steps = survey.weights.sum(axis=1, keepdims=True)
    return _norm(survey, np.cumsum(survey.residuals * steps, axis=1)) / _norm(survey, survey.field)


def early(survey: Survey) -> float:
    """The residual over the field at each time, weighted by the time left to act in."""
    left = (survey.problem.singular_time or survey.problem.bounds[-1][1]) - survey.times
    sizes = np.linalg.norm(survey.slice_rms(survey.field), axis=0)
    return _norm(survey, survey.residuals * (left / sizes)[:, None])
