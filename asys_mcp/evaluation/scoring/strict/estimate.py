"""A candidate's relative L2 error, from the equation alone, by the method that suits it."""

from dataclasses import replace

import numpy as np

from asys_mcp.evaluation.scoring.strict import shocks
from asys_mcp.evaluation.scoring.strict.result import SHOCK_ROUND_OFF, ErrorEstimate
from asys_mcp.evaluation.scoring.strict.splines import spline_estimate
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.standard import Standard, standard


def grid_shift(held_out_seed: int) -> float:
    """Where the scored grids lie between those that a fit can ask for."""
    return float(np.random.default_rng(held_out_seed).uniform(0.1, 0.9))


def estimate_error(bound: Bound, held_out_seed: int, *, quick: bool = False) -> ErrorEstimate:
    """It is made in the problem's standard form. Its places and times are those of the stated one."""
    form = standard(bound.problem)
    if bound.problem.domain.dimension:
        found = _by_either_method(form.bound(bound), held_out_seed, quick)
    else:
        found = spline_estimate(form.bound(bound), grid_shift(held_out_seed), quick=quick)
    rows = bound.problem.source.observations
    return replace(_as_stated(found, form), observations=np.array(rows) if rows else None)


def early_error(bound: Bound, seed: int, end: float) -> ErrorEstimate:
    """Up to a stated time only, on meshes chosen for that stretch. It does not follow a shock."""
    form = standard(bound.problem)
    return _as_stated(
        spline_estimate(form.bound(bound), grid_shift(seed), quick=False, end=form.time(end)), form
    )


def _as_stated(found: ErrorEstimate, form: Standard) -> ErrorEstimate:
    return replace(
        found,
        why=form.stated_text(found.why),
        coordinates=form.stated_points(found.coordinates),
        signed=found.signed and found.signed.through(form.points),
    )


def _by_either_method(bound: Bound, held_out_seed: int, quick: bool) -> ErrorEstimate:
    """Splines cannot follow a shock, also not one that the solution has and the candidate lacks."""
    if shocks.has_fronts(bound, held_out_seed):
        return replace(shocks.shock_estimate(bound, held_out_seed), floor=SHOCK_ROUND_OFF)
    smooth = spline_estimate(bound, grid_shift(held_out_seed), quick=quick)
    if smooth.trusted or not shocks.applies(bound):
        return smooth
    rough = shocks.shock_estimate(bound, held_out_seed)
    return rough if rough.trusted else smooth
