"""Which problems and candidates have shocks, and the choice between the two ways to their error."""

import math
from dataclasses import replace

import numpy as np

from asys_mcp.evaluation.scoring.strict.result import RESIDUAL, ErrorEstimate
from asys_mcp.evaluation.scoring.strict.shocks.cells import faces_of, make_grid, steps_needed
from asys_mcp.evaluation.scoring.strict.shocks.entropy import entropy_solution
from asys_mcp.evaluation.scoring.strict.shocks.figures import doubted
from asys_mcp.evaluation.scoring.strict.shocks.fronts import STEEP, find_fronts
from asys_mcp.evaluation.scoring.strict.shocks.large_error import large_error
from asys_mcp.evaluation.scoring.strict.shocks.law import Law, law_of
from asys_mcp.evaluation.scoring.strict.shocks.small_error import small_error
from asys_mcp.problem.binding import Bound

_CELLS = (512, 384, 256, 192, 128)
_MOST_WORK = 330_000
"""Cells times steps. The first number of cells that stays below it is taken, or else the last."""
_MOST_STEPS = 6000
_SAMPLES = 48
_SLACK = 4.0
"""A finite-volume solution's error is at most this many times its change between the two grids."""
_SMALL = 0.05
"""Below this the linearized error is believed even without a finite-volume solution beside it."""


def applies(bound: Bound) -> bool:
    """Whether the problem is a hyperbolic balance law in one space dimension, with conditions at its ends."""
    return law_of(bound) is not None


@np.errstate(all="ignore")
def has_fronts(bound: Bound, seed: int) -> bool:
    """Whether the candidate, the data or a boundary value holds a jump or thin layer, or a shock forms."""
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
    return _steepens(law, seed)


def _steepens(law: Law, seed: int) -> bool:
    """A shock takes the same few cells on any grid, so that halving them doubles the largest slope."""
    if not set(law.u) & set(law.graph.reachable(law.transport)):
        return False
    times, rises = law.domain.evolving.linear(np.arange(1, 17) / 16), []
    for cells in (_CELLS[0] // 2, _CELLS[0]):
        u = entropy_solution(law, faces_of(law, cells, seed), times, 8 * cells)
        if u is None:
            return False
        rises.append(np.linalg.norm((u[..., 3:] - u[..., :-3]).T / law.sizes(law.u), axis=2).max(axis=0))
    return bool((rises[1] > 0.75 * rises[0] + 1e-6).any())


@np.errstate(all="ignore")
def shock_estimate(bound: Bound, seed: int) -> ErrorEstimate:
    law = law_of(bound)
    if law is None:
        raise ValueError("The problem is not a hyperbolic balance law in one space dimension.")
    estimate = _estimate(law, seed)
    if bound.problem.unknowns:
        return doubted(estimate, "with shocks, the estimate cannot check the unknown constants")
    return estimate


def _estimate(law: Law, seed: int) -> ErrorEstimate:
    for cells in _CELLS:
        if cells * (steps := steps_needed(law, cells)) <= _MOST_WORK:
            break
    grid = make_grid(law, cells, min(_MOST_STEPS, steps), _SAMPLES, seed)
    small, large = small_error(law, grid), large_error(law, grid, steps / cells, seed)
    if large is None:
        why = "the error is too large to linearize, and no finite-volume solution was found"
        return small if small.relative < _SMALL else doubted(small, why)
    distance, slack = _with_sources(large.estimate, small.sources), _SLACK * large.blur
    if large.is_resolved and (distance.relative > slack or not small.trusted):
        return distance
    if small.relative > distance.relative + slack and large.sees_candidate:
        return doubted(distance, small.why or "the linearized error and a finite-volume solution disagree")
    return small


def _with_sources(estimate: ErrorEstimate, linear: dict[str, float]) -> ErrorEstimate:
    """Only the linearized equation can split an error. Its proportions are kept, if it saw the error."""
    total = math.hypot(*linear.values())
    if not 1e-3 * estimate.relative < total < math.inf:
        return replace(estimate, sources=dict.fromkeys(linear, 0.0) | {RESIDUAL: estimate.relative})
    return replace(
        estimate, sources={name: size * estimate.relative / total for name, size in linear.items()}
    )
