"""The relative L2 error, by whichever of two methods resolves it on two grids.

A small error comes from the linearized equation, which gives zero for an exact solution on any grid. A large
one, where a shock may be missing or far from its place, is the distance from a finite-volume solution.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from asys_mcp.evaluation.scoring.strict.result import ErrorEstimate
from asys_mcp.evaluation.scoring.strict.shocks.cells import (
    Defects,
    Grid,
    defects,
    faces_of,
    make_grid,
    steps_needed,
)
from asys_mcp.evaluation.scoring.strict.shocks.entropy import entropy_solution
from asys_mcp.evaluation.scoring.strict.shocks.fronts import MOST_FRONTS, STEEP, Front, find_fronts, held_back
from asys_mcp.evaluation.scoring.strict.shocks.law import Law, law_of
from asys_mcp.evaluation.scoring.strict.shocks.linear import Linearization
from asys_mcp.evaluation.scoring.strict.shocks.segments import Integrator
from asys_mcp.evaluation.scoring.strict.shocks.subcell import hidden_in_conditions, hidden_in_data, measure
from asys_mcp.expression import Array
from asys_mcp.problem.binding import Bound

_CELLS = (512, 384, 256, 192, 128)
_MOST_WORK = 330_000
"""Cells times steps. The first number of cells that stays below it is taken."""
_SAMPLES = 48
_FINER = 2
"""The finite-volume solution has this many times the cells."""
_AGREEMENT = 1.3
"""By what factor two grids may differ. A layer that neither resolves differs by the root of 2."""
_SLACK = 4.0
"""A finite-volume solution's error is at most this many times its change between the two grids."""
_NEGLIGIBLE = 1e-6
"""The root of a shift at round-off. Differences below it do not count."""


def applies(bound: Bound) -> bool:
    """Whether the problem is a hyperbolic balance law in one space dimension, with conditions at its ends."""
    return law_of(bound) is not None


@np.errstate(all="ignore")
def has_fronts(bound: Bound, seed: int) -> bool:
    """Whether the candidate, the data or a boundary value holds a jump or a thin layer."""
    if (law := law_of(bound)) is None:
        return False
    grid = make_grid(law, _CELLS[0], _CELLS[0], 8, seed)
    times = grid.times[[0, *grid.samples]]
    if any(find_fronts(law, law.u, grid.faces, times) + find_fronts(law, law.data, grid.faces, times[:1])):
        return True
    for side in {side for _, side, _ in law.conditions}:
        x = grid.faces[-(side > 0)]
        data = law.at(law.data, x, times[:1])
        misfit = (law.at(law.outside(side), x, grid.times, data) - data) / law.sizes(law.u)[:, None]
        rises = np.pad(np.linalg.norm(np.diff(misfit, prepend=0), axis=0), 3, "reflect")
        if (rises[3:-3] > STEEP * np.maximum(rises[:-6], rises[6:]) + 1e-6).any():
            return True
    return False


@np.errstate(all="ignore")
def shock_estimate(bound: Bound, seed: int) -> ErrorEstimate:
    law = law_of(bound)
    if law is None:
        raise ValueError("The problem is not a hyperbolic balance law in one space dimension.")
    for cells in _CELLS:
        if cells * (steps := steps_needed(law, cells)) <= _MOST_WORK:
            break
    grid = make_grid(law, cells, min(_MOST_WORK / cells, steps), _SAMPLES, seed)
    linear, direct = _linear(law, grid), _direct(law, grid, seed)
    if direct is None:
        return linear if linear.relative < 0.05 else _doubted(linear, _NO_SOLUTION)
    distance, slack = direct.estimate.relative, _SLACK * direct.blur
    if direct.is_resolved and (distance > slack or not linear.trusted):
        return _with_sources(direct.estimate, linear.sources)
    if linear.relative > distance + slack and direct.sees_candidate:
        return _doubted(_with_sources(direct.estimate, linear.sources), linear.why or _DISAGREEMENT)
    return linear


def _with_sources(estimate: ErrorEstimate, linear: dict[str, float]) -> ErrorEstimate:
    """Only the linearized equation can split an error. Its proportions are kept, if it saw the error."""
    total = math.hypot(*linear.values())
    if not 1e-3 * estimate.relative < total < math.inf:
        return replace(estimate, sources=dict.fromkeys(linear, 0.0) | {"residual": estimate.relative})
    return replace(
        estimate, sources={name: size * estimate.relative / total for name, size in linear.items()}
    )


_NO_SOLUTION = (
    "the error is too large to linearize, and the finite-volume solution failed or took too many steps"
)
_DISAGREEMENT = "the linearized error and the distance from a finite-volume solution disagree"


def _doubted(estimate: ErrorEstimate, why: str) -> ErrorEstimate:
    return replace(estimate, why=estimate.why or why)


def _weights(law: Law, x: Array) -> Array:
    return law.axis.density(x) if law.domain.weighted_norm else np.ones_like(x)


def _ratio(error: Array | float, field: Array) -> float:
    ratio = float(np.sqrt(np.sum(error) / (field.sum() + 1e-300)))
    return ratio if np.isfinite(ratio) else np.inf


def _result(law: Law, grid: Grid, error: Array, field: Array, sources: dict[str, float]) -> ErrorEstimate:
    """`error` and `field` are integrals over cells at the sample times."""
    places = law.domain.join([grid.centres], grid.times[grid.samples, None])
    duration = law.domain.evolving.length / len(grid.samples)
    return ErrorEstimate(
        _ratio(error, field),
        "",
        places.reshape(len(places), -1),
        duration * error.ravel(),
        duration * field.ravel(),
        sources,
    )


def _linear(law: Law, grid: Grid) -> ErrorEstimate:
    integrate = Integrator(law)
    found = defects(integrate, grid)
    fronts = find_fronts(law, law.u, grid.faces, grid.times[grid.samples])
    fine, coarse = _level(law, grid, found, fronts), _level(law, grid.coarser(), found.coarser(), fronts)
    if not np.isfinite(fine.relative):
        return replace(fine, why="the formula or the equation is not finite everywhere")
    if not integrate.is_resolved or max(map(len, fronts)) == MOST_FRONTS:
        return replace(fine, why="the formula has more jumps or oscillations than the cells can follow")
    if _ratio(held_back(law, grid), fine.field) > fine.relative + _NEGLIGIBLE:
        return _doubted(fine, "a boundary value that the formula misses would send in a front")
    if (
        not max(fine.relative, coarse.relative)
        <= _AGREEMENT * min(fine.relative, coarse.relative) + _NEGLIGIBLE
    ):
        return _doubted(fine, f"a grid of half the resolution gives {coarse.relative:.2g}")
    return fine


def _by_source(found: Defects) -> Defects:
    """A batch of all defects together, then the balance, the initial data and each condition alone."""
    count = 2 + found.conditions.shape[1]
    picks = np.vstack([np.ones(count), np.eye(count)])
    return replace(
        found,
        balance=picks[:, 0, None, None, None] * found.balance,
        initial=picks[:, 1, None, None] * found.initial,
        conditions=picks[:, 2:, None] * found.conditions,
    )


def _level(law: Law, grid: Grid, found: Defects, fronts: list[list[Front]]) -> ErrorEstimate:
    linearization = Linearization(law, grid, found)
    z = linearization.solve(_by_source(found))
    errors = linearization.errors(z)
    measured, weights = measure(law, grid, z, errors, fronts), _weights(law, grid.centres)
    from_data, first = hidden_in_data(law, grid)
    entering = hidden_in_conditions(law, grid)
    width, fan = np.zeros((2, *from_data.shape))
    for k, present in enumerate(fronts):
        for front in present:
            cell, whole = (
                np.argmin(np.abs(law.axis.offset(grid.centres, front.place))),
                front.from_step + front.from_fan,
            )
            share = min(1.0, (front.from_defect + front.is_contact * (first + entering)) / (whole + 1e-300))
            width[k, cell] += share * front.from_step
            fan[k, cell] += share * front.from_fan
    at_fronts = measured.shift[0] + width + fan
    from_data *= np.clip(1 - at_fronts.sum(axis=1) / (from_data.sum(axis=1) + 1e-300), 0, 1)[:, None]
    field = (
        weights
        * grid.widths
        * ((linearization.states[:, grid.samples] + measured.is_far * errors[0]) ** 2).sum(axis=0)
    )
    both = measured.bulk + measured.shift
    parts = {"residual": both[1] + fan + width, "initial data": both[2] + from_data}
    for (text, _, _), part in zip(law.conditions, both[3:], strict=True):
        parts[text] = parts.get(text, 0) + part
    sources = {name: _ratio(weights * part, field) for name, part in parts.items()}
    estimate = _result(law, grid, weights * (measured.bulk[0] + at_fronts + from_data), field, sources)

    hidden = weights * measured.is_far * _hidden_defect(law, grid, found)
    unseen = _ratio(hidden.sum() + entering * weights.mean() * len(fronts) / 4, field)
    if linearization.is_degenerate:
        return _doubted(
            estimate, "the equations lose a time derivative somewhere, as in a vacuum or on a dry bed"
        )
    if linearization.courant > 1.5:
        return _doubted(estimate, "the waves cross the domain too often for the steps allowed")
    if unseen > 2 * estimate.relative + _NEGLIGIBLE:
        return _doubted(estimate, "the defect varies on a scale below that of the cells")
    if measured.crowded > 0.5 and np.abs(errors[0]).max() > _NEGLIGIBLE**2 * 1e3 * law.sizes(law.u).max():
        return _doubted(estimate, "two fronts lie too close together for the cells to tell them apart")
    return estimate


def _hidden_defect(law: Law, grid: Grid, found: Defects) -> Array:
    """The squared error that a pointwise defect could cause by the time of each sample, if cells miss it."""
    t = grid.times[grid.samples, None]
    x = grid.centres + grid.widths * np.random.default_rng(0).uniform(-0.5, 0.5, (len(t), len(grid.widths)))
    defect, n = law.minus(law.u_t, law.rate), law.count
    pointwise = law.candidate(
        [*defect, *(law.dot(law.q_u[k * n : (k + 1) * n], defect) for k in range(n))], x, t
    )
    seen = found.balance[0][:, grid.samples - 1] / (grid.widths * np.diff(grid.times).mean())
    share = np.sum(np.minimum(seen**2, pointwise[n:] ** 2)) / (np.sum(pointwise[n:] ** 2) + 1e-300)
    return np.asarray(
        (share < 0.3) * (pointwise[:n] ** 2).sum(axis=0) * grid.widths * (t - law.domain.start) ** 2
    )


@dataclass(frozen=True)
class _Direct:
    estimate: ErrorEstimate
    is_resolved: bool
    blur: float
    """The relative distance between the solutions on the two grids."""
    sees_candidate: bool
    """Whether the candidate has no pulse or ripple that both grids would smooth away even if it were true."""


def _direct(law: Law, grid: Grid, seed: int) -> _Direct | None:
    cells, times = _FINER * len(grid.widths), grid.times[grid.samples]
    fine = replace(grid, faces=faces_of(law, cells, seed))
    most_steps = 3 * _FINER * _MOST_WORK // len(grid.widths)
    rough = entropy_solution(law, fine.faces[::2], times, most_steps // 2)
    if rough is None or (u := entropy_solution(law, fine.faces, times, most_steps)) is None:
        return None
    between = np.apply_along_axis(lambda row: np.interp(fine.centres, fine.faces[1::2], row), -1, rough)
    v, weights = law.candidate(law.u, fine.centres, times[:, None]), _weights(law, fine.centres) * fine.widths
    field, error, coarse, blur = (weights * (e**2).sum(axis=0) for e in (u, u - v, between - v, u - between))
    blocks = v.reshape(*v.shape[:2], -1, 16).mean(axis=3)
    sees = np.abs(np.diff(v)).sum() <= 1.5 * np.abs(np.diff(blocks)).sum() + 1e-9 * np.abs(v).sum()
    distance, rougher, blurred = (_ratio(part, field) for part in (error, coarse, blur))
    # A distance that falls on refining may be all smearing: a contact alone gives the factor 2^(1/3).
    is_resolved = bool(sees) and 1.5 * blurred < distance and distance / 1.5 < rougher < 1.12 * distance
    if is_resolved:  # Smearing changes the square in proportion to the cells' width.
        error *= 2 - (rougher / distance) ** 2
    return _Direct(_result(law, fine, error, field, {}), is_resolved, blurred, bool(sees))
