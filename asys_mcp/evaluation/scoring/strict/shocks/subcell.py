"""The squared error in each cell, with what lies below the size of a cell.

At a front the linearized error is a point mass, smeared by the scheme. Over the jump of q it is the shift s
of the front, which costs the jump's square times s^2/sqrt(s^2 + w^2) if the front's width is w. The front's
width and its fan cost what `fronts` found, as far as a defect or the data can have caused that.
"""

from dataclasses import dataclass

import numpy as np

from asys_mcp.evaluation.scoring.strict.shocks.cells import Grid
from asys_mcp.evaluation.scoring.strict.shocks.fronts import ROUNDING, Front
from asys_mcp.evaluation.scoring.strict.shocks.law import Law
from asys_mcp.evaluation.scoring.strict.shocks.riemann import distance
from asys_mcp.expression import Array

_FLAT, _TAPER, _FLANK = 4, 6, 4
"""In cells: how far from a front mass counts in full, then in part, and how many beyond give the background.
Third-order upwinding spreads a point over about (steps/12)^(1/4) cells, which is 2 to 3."""
_BLUR = 1.5
"""The scheme may misplace a jump of the background by this many cells. Less mass than that is no shift."""


@dataclass(frozen=True, eq=False)
class Measured:
    """Integrals of squared errors, `[batch, sample, cell]`. The batch is the whole, then each source."""

    bulk: Array
    at_fronts: Array
    spared: Array
    """What the whole would gain if no shift made up for a fan, and no pulse ended a front's reach."""
    unsure: Array
    """The cost of fans that a shift could make up for. Its mass leaves along the fan, and so is not seen."""
    is_far: Array
    """For each sample and cell, 1 away from the fronts and 0 beside one."""
    crowded: float
    """The share of the times at which fronts stood too close to tell their masses apart."""


def measure(
    law: Law, grid: Grid, z: Array, errors: Array, fronts: list[list[Front]], from_data: Array
) -> Measured:
    """`from_data` holds the squared errors in the initial data and through each condition."""
    from scipy.ndimage import maximum_filter1d  # It is slow to load, and few problems have shocks.

    centres, widths, times = grid.centres, grid.widths, grid.times[grid.samples]
    bulk, scale = (errors**2).sum(axis=1) * widths, law.sizes(law.q)
    at_fronts, is_far = np.zeros_like(bulk), np.ones_like(bulk[0])
    spared, unsure = np.zeros((2, *is_far.shape))
    are_apart, crowded = np.ones(bulk.shape[1:], bool), 0
    for row, present in zip(are_apart, fronts, strict=True):
        for front in present:
            row &= np.abs(law.axis.offset(centres, front.place)) > (_FLAT + _TAPER) * widths
    # Between fronts that have just parted there is no clear cell yet, so nearby times tell the background.
    largest = (np.linalg.norm(z / scale[:, None, None], axis=1) * are_apart).max(axis=2)
    largest = maximum_filter1d(largest, len(fronts) // 3, axis=1)
    gathered = _gathered(fronts, times - law.domain.start)
    for k, present in enumerate(fronts):
        if not present:
            continue
        offsets = np.array([law.axis.offset(centres, front.place) for front in present])
        nearest = np.argmin(np.abs(offsets), axis=0)
        apart = np.abs([law.axis.offset(np.array([f.place for f in present]), g.place) for g in present])
        crowded += int(np.count_nonzero(apart < _FLAT * widths.mean()) > len(present))
        density = z[:, :, k] / scale[:, None]
        for j, (front, offset) in enumerate(zip(present, offsets, strict=True)):
            cell = int(np.argmin(np.abs(offset)))
            h, beyond = widths[cell], (np.abs(offset) - front.width) / widths[cell] - _FLAT
            window = (nearest == j) * (1 + np.cos(np.pi * np.clip(beyond / _TAPER, 0, 1))) / 2
            ring = are_apart[k] & (np.abs(beyond - _TAPER - _FLANK / 2) < _FLANK / 2)
            flanks = [ring & (offset < 0), ring & (offset > 0)]
            is_clear = min(flank.sum() for flank in flanks) >= _FLANK - 1
            left, right = (_mean(density, flank if flank.any() else ring) for flank in flanks)
            share = np.clip(0.5 - offset / widths, 0, 1)
            mass = (density - left[..., None] * share - right[..., None] * (1 - share)) @ (window * widths)
            states = np.stack([front.left, front.right], axis=1)
            jump = np.diff(law.at(law.q, centres[cell], times[k], states))[:, 0] / scale
            shift = -(mass @ jump) / (jump @ jump + 1e-300)
            background = np.maximum(np.linalg.norm(left, axis=1), np.linalg.norm(right, axis=1))
            blur = _BLUR * h * background if is_clear else 2 * (window @ widths) * largest[:, k]
            shift *= (np.abs(shift) * np.linalg.norm(jump) > blur) & (
                np.abs(shift) > ROUNDING * law.axis.length
            )
            cost, saving = _cost(front, shift, np.array([gathered[k], *from_data]))
            at_fronts[:, k, cell] += cost
            spared[k, cell] += saving
            height, leaked = np.linalg.norm(np.diff(states)), np.linalg.norm(errors[0, :, k], axis=0) @ widths
            if (from_fan := height**2 * distance(front.fan)) < 2 * height * leaked:
                unsure[k, cell] += min(from_fan, cost[0])
            # The smeared mass, and a layer's dipole, must not count again as an error in the bulk.
            inside = window > 0
            raw, plain = bulk[:, k, inside].sum(axis=1), _mean(bulk[:, k], ring) * inside.sum()
            smeared = (cost + saving) * (4 + np.abs(shift) / h)
            kept = np.maximum(np.minimum(raw, plain), raw - smeared)
            bulk[:, k, inside] *= (kept / (raw + 1e-300))[:, None]
            is_far[k, inside] = 0
    return Measured(bulk, at_fronts, spared, unsure, is_far, crowded / len(fronts))


def _gathered(fronts: list[list[Front]], ages: Array) -> Array:
    """A contact forgets nothing. This is the square of the time integral of the defect in such layers."""
    squares = [sum(f.from_defect for f in row if f.is_contact and f.from_defect < np.inf) for row in fronts]
    return np.asarray(np.cumsum(np.sqrt(squares) / ages * np.diff(ages, prepend=0)) ** 2)


def _cost(front: Front, shift: Array, inherited: Array) -> tuple[Array, float]:
    """The squared error at a front for each of the batch, and how much less the whole is than its parts."""
    square, causes = np.sum((front.right - front.left) ** 2), inherited * front.is_contact
    causes[0] = np.clip(front.from_defect, causes[0] + 1e-300, 1e100)
    from_fan = square * distance(front.fan)
    share = min(1.0, causes.sum() / (front.from_step + from_fan + 1e-300))
    from_shift = square * shift**2 / np.hypot(shift, front.width)
    cost = from_shift + share * (front.from_step + from_fan) * np.array([1, *causes / causes.sum()])
    together = min(distance(share * front.fan + shift[0]), front.room)
    separate = abs(shift[0]) + share * distance(front.fan)
    saving = (from_shift[0] + share * from_fan) * max(0.0, 1 - together / (separate + 1e-300))
    return cost * max(0.0, 1 - saving / (cost[0] + 1e-300)), float(saving)


def _mean(values: Array, cells: np.ndarray) -> Array:
    return np.asarray(values[..., cells].sum(axis=-1) / max(cells.sum(), 1))
