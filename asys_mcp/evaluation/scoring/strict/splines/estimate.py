"""A candidate's relative L2 error, from the equation alone, and whether the figure can be vouched for."""

import math
from dataclasses import replace

import numpy as np

from asys_mcp.evaluation.scoring.strict.result import CONSTANTS, NOISE, RESIDUAL, ErrorEstimate, SignedError
from asys_mcp.evaluation.scoring.strict.splines.adaptation import scheme_of
from asys_mcp.evaluation.scoring.strict.splines.constants import CONSTANT_WEIGHT
from asys_mcp.evaluation.scoring.strict.splines.form import form_of
from asys_mcp.evaluation.scoring.strict.splines.intervals import confidence_intervals
from asys_mcp.evaluation.scoring.strict.splines.passes import Pass, passes
from asys_mcp.evaluation.scoring.strict.splines.resonance import with_smoothness
from asys_mcp.evaluation.scoring.strict.splines.sampling import Sampler
from asys_mcp.evaluation.scoring.strict.splines.signed import SplineError
from asys_mcp.evaluation.scoring.strict.splines.steep import unseen_error
from asys_mcp.expression import Array
from asys_mcp.problem.binding import Bound

_QUICK_EFFORT = 0.05
_UNSEEN, _HARMLESS = 0.5, 3e-10
"""At steep fronts a mesh may miss this share of the error, or this share of the field.

For displaced Barenblatt profiles, `unseen_error` is a third to a half of the true error.
"""
_UNSIGNED = 0.25
"""The share of the squared figure that may lack a sign without a word."""


def spline_estimate(bound: Bound, shift: float, *, quick: bool, end: float | None = None) -> ErrorEstimate:
    """The figure is NaN only if the formula or its residual is not finite, and 1 if no pass gave one."""
    bound = with_smoothness(bound)
    sampler = Sampler(form_of(bound.problem), bound)
    scheme = scheme_of(sampler.form, sampler.operations).with_effort(_QUICK_EFFORT if quick else 1)
    found: ErrorEstimate | None = None
    is_finite, is_first, why = True, True, ""
    calibrated: list[Pass] = []
    for current, why in passes(sampler, scheme, shift, end=end):
        if current and math.isfinite(current.relative):
            doubt = why or _constants_in_doubt(current) or _fronts_in_doubt(current)
            found = _summary(current, doubt, found.signed if found else None)
            if current.calibration and not quick:
                calibrated = [*calibrated[-1:], current]
        elif current and is_first:
            is_finite = bool(np.isfinite(current.equation.loads[RESIDUAL]).all())
        is_first = False
        del current  # The next mesh needs its memory.
    if found and (not why or found.why == why):
        return replace(found, intervals=confidence_intervals(calibrated, why))
    none = np.empty((len(bound.problem.coordinates), 0))
    figure = found.relative if found else 1.0 if is_finite else math.nan
    return ErrorEstimate(figure, why, none, none[0], none[0], {})


def _summary(last: Pass, why: str, before: SignedError | None) -> ErrorEstimate:
    equation, mesh = last.equation, last.equation.mesh
    count, inner = len(mesh.parts), mesh.space_shares.shape
    error, field = np.empty((2, len(mesh.times), *inner))
    unsigned, shares = (
        each.reshape(-1, *[1] * len(inner)) for each in (last.damped + last.noise, mesh.time_shares)
    )
    for now in mesh.slabs():
        own, weights = mesh.inside(last.error[:, now]), shares[now] / shares.sum() * mesh.space_shares
        error[now] = ((own**2).sum(axis=0) + unsigned[now]) * weights
        field[now] = ((mesh.inside(equation.field[:, now]) - own) ** 2).sum(axis=0) * weights
    sources, cosines = _sources(last)
    return ErrorEstimate(
        last.relative,
        why,
        mesh.inside(equation.rows[:count]).reshape(count, -1),
        error.ravel(),
        field.ravel(),
        {} if last.is_trivial else sources,
        {
            symbol.name: float(shift)
            for symbol, shift in zip(equation.sampler.unknowns, last.shifts, strict=True)
        },
        signed=SignedError(SplineError(last), before.at if before else None, _unsigned(last)),
        cosines=None if last.is_trivial else cosines,
    )


def _sources(last: Pass) -> tuple[dict[str, float], Array]:
    """Their sizes, and the cosines between them. Noise is independent of all the others."""
    equation, errors, shares = last.equation, last.solution.errors, last.equation.mesh.time_shares
    names, parts = list(equation.loads), errors[1 : 1 + len(equation.loads)]
    if last.calibration:
        names += [CONSTANTS, NOISE]
        moved = -np.tensordot(last.shifts, errors[-len(last.shifts) :], 1)
        parts = np.concatenate([parts, [moved, 0 * moved]])
    flat = (equation.galerkin.whitened(parts) * np.sqrt(shares)[:, None]).reshape(len(parts), -1)
    products = flat @ flat.T
    if last.calibration:
        products[-1, -1] = last.noise @ shares
    sizes = np.sqrt(products.diagonal())
    cosines = products / (np.outer(sizes, sizes) + 1e-300)
    return dict(zip(names, (sizes / last.size).tolist(), strict=True)), cosines


def _unsigned(last: Pass) -> str:
    parts = {"the noise in the observations": last.noise, "waves too fast for the time steps": last.damped}
    return " ".join(
        f"Of the squared figure, {share:.0%} is from {cause}. That part has no known sign, and is not shown."
        for cause, squares in parts.items()
        if (share := squares @ last.equation.mesh.time_shares / (last.absolute**2 + 1e-300)) > _UNSIGNED
    )


def _fronts_in_doubt(last: Pass) -> str:
    unseen = unseen_error(last.equation.mesh, last.error, last.equation.defect.fronts)
    if unseen <= max(_UNSEEN * last.absolute, _HARMLESS * last.size):
        return ""
    return (
        "the formula has a front of infinite slope, and if that is displaced, the mesh misses an error of "
        f"{unseen / last.size:.0e} or more"
    )


def _constants_in_doubt(last: Pass) -> str:
    """The figure measures the field, so it does not speak for a constant that is much further off."""
    sampler = last.equation.sampler
    if sampler.unknowns and not (last.calibration or sampler.form.is_bordered):
        return "no observation or condition determines the unknown constants"
    for (symbol, offset), shift in zip(sampler.unknowns.items(), last.shifts, strict=True):
        least, most = sampler.form.problem.limits.get(symbol.name, (-math.inf, math.inf))
        value, slack = sampler.theta[offset] - shift, 0.1 * abs(shift) + 1e-9 * abs(sampler.theta[offset])
        if not least - slack <= value <= most + slack:
            return f"the nearest solution has {symbol.name} = {value:.4g}, which is outside its limits"
    spreads = last.deviation * np.sqrt(last.calibration.covariance.diagonal()) if last.calibration else 0
    excess = CONSTANT_WEIGHT * (np.abs(last.shifts) - 3 * spreads) / sampler.sizes_of_unknowns
    for symbol, shift, share in zip(sampler.unknowns, last.shifts, excess, strict=True):
        if share > max(last.relative, 1e-10):
            return f"the constant {symbol.name} is off by about {shift:+.2g}, far more than the field"
    return ""
