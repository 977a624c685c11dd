"""Strict scoring: no geometric mean, the exact initial tangent, and a physics loss that follows the error."""

import math
from dataclasses import dataclass

import numpy as np

from asys_mcp.domain.points import grid, norm_weights, scatter
from asys_mcp.evaluation import constraints
from asys_mcp.evaluation.scoring.paper import paper_losses
from asys_mcp.evaluation.scoring.transport import Estimate, grid_shift, transport
from asys_mcp.problem.binding import Bound

_GUARD = 0.01
"""The share of the plain residual in `physics`. It sees what the transport's grid is too coarse for."""

_MOST_GROWTH = 1e3
"""How far the transport may amplify the residuals. It also stands in when the transport breaks down."""


@dataclass(frozen=True)
class StrictScores:
    losses: dict[str, float]
    estimate: Estimate


def strict_scores(bound: Bound, held_out_seed: int, quick: bool = False) -> StrictScores:
    """The strict losses and the estimate behind `physics`. A `quick` one may be coarser, and unchecked."""
    with np.errstate(all="ignore"):
        estimate = transport(bound, held_out_seed)
        losses = strict_losses(bound, held_out_seed, paper_losses(bound, held_out_seed), estimate)
        whole = Estimate(scatter(bound.problem.domain, 1, 0), np.square([losses["physics"]]), np.ones(1))
    return StrictScores(losses, estimate or whole)


def strict_losses(
    bound: Bound, held_out_seed: int, paper: dict[str, float], estimate: Estimate | None
) -> dict[str, float]:
    """The dimensions that the paper's definition already serves are taken over from `paper`."""
    problem = bound.problem
    residual, size = _paced_residual(bound, held_out_seed)
    if estimate is None:
        return paper | {"physics": math.hypot(residual, math.sqrt(paper.get("bc", 0.0)))}
    shift = grid_shift(held_out_seed)
    start = grid(problem.domain, (1024, 96, 24)[len(problem.axes) - 1], [0.0], shift=shift)
    ic = sum(constraints.initial(bound, start).mean_squares(bound).values())
    compatibility = sum(constraints.tangent(bound, start).mean_squares(bound).values())
    size = max(size, constraints.initial_size(bound, start)) or 1.0
    ceiling = _MOST_GROWTH * math.hypot(residual, math.sqrt(ic + paper.get("bc", 0.0))) / size
    physics = float(np.fmin(estimate.relative, ceiling)) + _GUARD * residual / size
    return paper | {"physics": physics, "ic": ic, "compatibility": compatibility}


def _paced_residual(bound: Bound, held_out_seed: int) -> tuple[float, float]:
    """The root mean squares of the residual, times the time it has to act, and of the field."""
    problem = bound.problem
    if problem.is_nonlocal:
        points = grid(problem.domain, 1024, 32, shift=grid_shift(held_out_seed))
    else:
        points = scatter(problem.domain, 16384, held_out_seed)
    field = [bound.jet(k) for k in range(len(problem.components))]
    values = bound.evaluate(field + bound.lower([e.residual for e in problem.equations]), points)
    if problem.evolution:
        pace = (
            problem.bounds[-1][1]
            if problem.singular_time is None
            else problem.singular_time - points.coordinates[-1]
        )
        values[len(field) :] *= pace ** max(evolution.order for evolution in problem.evolution)
    squares = values**2 @ norm_weights(problem.domain, points)
    return math.sqrt(squares[len(field) :].sum()), math.sqrt(squares[: len(field)].sum())
