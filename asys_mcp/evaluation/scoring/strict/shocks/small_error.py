"""The error from the linearized equation, on two grids. It is zero for an exact solution on any grid."""

from dataclasses import replace

import numpy as np

from asys_mcp.evaluation.scoring.strict.result import INITIAL_DATA, RESIDUAL, ErrorEstimate, SignedError
from asys_mcp.evaluation.scoring.strict.shocks.cells import Defects, Grid, defects
from asys_mcp.evaluation.scoring.strict.shocks.figures import between_cells, doubted, ratio, record
from asys_mcp.evaluation.scoring.strict.shocks.fronts import MOST_FRONTS, Front, find_fronts, held_back
from asys_mcp.evaluation.scoring.strict.shocks.hidden import (
    hidden_in_conditions,
    hidden_in_data,
    hidden_in_defect,
)
from asys_mcp.evaluation.scoring.strict.shocks.law import Law
from asys_mcp.evaluation.scoring.strict.shocks.linear import Linearization
from asys_mcp.evaluation.scoring.strict.shocks.segments import Integrator
from asys_mcp.evaluation.scoring.strict.shocks.subcell import measure
from asys_mcp.expression import Array

_AGREEMENT = 1.3
"""By what factor two grids may differ. A layer that neither resolves differs by the root of 2."""
_NEGLIGIBLE = 1e-6
"""The root of a shift near round-off. Differences below it do not count."""
_KEPT_TIMES = 400


def small_error(law: Law, grid: Grid) -> ErrorEstimate:
    integrate = Integrator(law)
    found = defects(integrate, grid)
    fronts = find_fronts(law, law.u, grid.faces, grid.times[grid.samples])
    fine, coarse = _level(law, grid, found, fronts), _level(law, grid.coarser(), found.coarser(), fronts)
    if fine.signed and coarse.signed and not any(fronts):  # Two grids smear a front differently.
        fine = replace(fine, signed=replace(fine.signed, coarser=coarse.signed.at))
    if not np.isfinite(found.balance).all():
        return replace(fine, why="the formula or the equation is not finite everywhere")
    if not integrate.is_resolved or max(map(len, fronts)) == MOST_FRONTS:
        return replace(fine, why="the formula has more jumps or oscillations than the cells can follow")
    if not np.isfinite(fine.relative):
        return doubted(fine, "the linearized error is not finite")
    if ratio(held_back(law, grid), fine.field) > fine.relative + _NEGLIGIBLE:
        return doubted(fine, "a boundary value that the formula misses would send in a front")
    smaller, larger = sorted([fine.relative, coarse.relative])
    if larger > _AGREEMENT * smaller + _NEGLIGIBLE:
        return doubted(fine, f"a grid of half the resolution gives {coarse.relative:.2g}")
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


def _between_samples(grid: Grid, errors: Array) -> Array:
    """The squared error of each stretch of time whose sample missed a brief one, from that of all steps."""
    stretches = errors.reshape(*errors.shape[:2], len(grid.samples), -1, len(grid.widths))
    means = np.einsum("bistx,bistx->bsx", stretches, stretches) * grid.widths / stretches.shape[3]
    is_missed = means[0].sum(axis=1) > 4 * (errors[0][:, grid.samples - 1] ** 2).sum(axis=0) @ grid.widths
    return np.asarray(means * is_missed[:, None])


def _signed(law: Law, grid: Grid, missing: Array, has_fronts: bool) -> SignedError:
    """`missing` is the solution minus the formula, after each step."""
    every = slice(None, None, -max(1, missing.shape[1] // _KEPT_TIMES))
    values, times = -missing[:, every][:, ::-1], grid.times[1:][every][::-1]
    caveat = (
        f"At a front the error is spread over a few cells of width {grid.widths.mean():.2g}, so only its "
        "integral across the front is right: the jump times the front's displacement. A front that is merely "
        "too wide does not show, though the figure counts it."
    )
    return SignedError(between_cells(law, grid.centres, times, values), None, caveat * has_fronts)


def _level(law: Law, grid: Grid, found: Defects, fronts: list[list[Front]]) -> ErrorEstimate:
    linearization, weights = Linearization(law, grid, found), grid.weights(law)
    z, errors = linearization.solve(_by_source(found), np.arange(1, len(grid.times)))
    parts, signed = _between_samples(grid, errors), _signed(law, grid, errors[0], any(fronts))
    z, errors = z[:, :, grid.samples - 1], errors[:, :, grid.samples - 1]
    from_data, initial = hidden_in_data(law, grid)
    unseen_entering, entering = hidden_in_conditions(law, grid)
    measured = measure(law, grid, z, errors, fronts, np.array([initial, *entering]))
    parts += measured.bulk + measured.at_fronts
    counted = measured.at_fronts[0].sum(axis=1) / (from_data.sum(axis=1) + 1e-300)
    parts[[0, 2]] += from_data * np.clip(1 - counted, 0, 1)[:, None]
    solution = linearization.states[:, grid.samples] + measured.is_far * errors[0]
    field = weights * grid.widths * (solution**2).sum(axis=0)
    names = np.array([RESIDUAL, INITIAL_DATA, *(text for text, _, _ in law.conditions)])
    sources = {name: ratio(weights * parts[1:][names == name], field) for name in names.tolist()}
    estimate = replace(record(law, grid, weights * parts[0], field, sources), signed=signed)

    limit = 2 * estimate.relative + _NEGLIGIBLE
    unseen = np.sum(weights * measured.is_far * hidden_in_defect(law, grid, found))
    unseen += unseen_entering.sum() * weights.mean() * len(fronts) / 4
    unsure = ratio(weights * measured.unsure, field)
    has_defect = np.abs(errors[0]).max() > 1e-9 * law.sizes(law.u).max()
    doubts = {
        "the equations lose a time derivative, as in a vacuum or on a dry bed": linearization.is_degenerate,
        "the waves cross the domain too often for the steps allowed": linearization.courant > 1.5,
        "the defect varies on a scale below that of the cells": ratio(unseen, field) > limit,
        "two fronts lie too close for the cells to tell them apart": measured.crowded > 0.5 and has_defect,
        "errors at the fronts may cancel and go unseen": ratio(weights * measured.spared, field) > limit,
        "a front violates both the jump and the entropy condition": 1.15 * unsure
        > estimate.relative + _NEGLIGIBLE,
    }
    return doubted(estimate, next((why for why, holds in doubts.items() if holds), ""))
