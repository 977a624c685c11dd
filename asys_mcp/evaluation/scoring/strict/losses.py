"""The strict losses."""

from dataclasses import dataclass

import numpy as np

from asys_mcp.domain.points import initial_grid, resolution
from asys_mcp.evaluation import constraints
from asys_mcp.evaluation.compatibility import compatibility
from asys_mcp.evaluation.records import DIMENSIONS
from asys_mcp.evaluation.scoring.strict.estimate import estimate_error, grid_shift
from asys_mcp.evaluation.scoring.strict.family import Scored, pooled_estimate, pooled_losses, scored_members
from asys_mcp.evaluation.scoring.strict.result import ErrorEstimate
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.observations import split, without_held_out

_FACE_POINTS = 1024


@dataclass(frozen=True)
class StrictScores:
    losses: dict[str, float]
    estimate: ErrorEstimate
    members: tuple[tuple[Scored, ErrorEstimate], ...] = ()
    """Those on which a family was scored, each with its own estimate."""


def strict_scores(bound: Bound, held_out_seed: int, quick: bool = False) -> StrictScores:
    """Those losses that apply, and the estimate behind `physics`.

    A `quick` one may be coarser, and unchecked.
    """
    if bound.problem.is_family:
        return _of_family(bound, held_out_seed, quick)
    problem, domain, sides, losses = bound.problem, bound.problem.domain, {}, {}
    with np.errstate(all="ignore"):
        if problem.evolution:
            start = initial_grid(domain, resolution(domain, "initial"), shift=grid_shift(held_out_seed))
            sides["ic"] = constraints.initial(bound, start)
            losses["compatibility"] = compatibility(bound, start)
        if problem.conditions:
            sides["bc"] = constraints.boundary(bound, _FACE_POINTS, held_out_seed)
        if problem.source.observations:
            sides["data"] = constraints.observed(bound, np.array(split(problem.source, held_out_seed)[1]))
        losses |= {name: sum(side.mean_squares(bound).values()) for name, side in sides.items()}
        seen = without_held_out(problem, held_out_seed)
        estimate = estimate_error(
            bound if seen is problem else bound.sharing(seen, bound.formula), held_out_seed, quick=quick
        )
    losses["physics"] = estimate.relative
    return StrictScores({name: losses[name] for name in DIMENSIONS if name in losses}, estimate)


def _of_family(bound: Bound, held_out_seed: int, quick: bool) -> StrictScores:
    chosen = scored_members(bound.problem, bound.formula, held_out_seed, quick=quick)
    scores = [strict_scores(each.bound, held_out_seed, quick) for each in chosen]
    members = tuple(zip(chosen, (each.estimate for each in scores), strict=True))
    estimate = pooled_estimate(members)
    losses = pooled_losses(chosen, [each.losses for each in scores]) | {"physics": estimate.relative}
    return StrictScores(losses, estimate, members)
