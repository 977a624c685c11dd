"""The squared error in each cell, with what lies below the size of a cell.

At a front the linearized error is a point mass, smeared by the scheme. Over the jump of q it is the shift s
of the front, which costs the jump's square times s^2/sqrt(s^2 + w^2) if the front's width is w.
"""

from dataclasses import dataclass

import numpy as np

from asys_mcp.evaluation.scoring.strict.shocks.cells import Grid
from asys_mcp.evaluation.scoring.strict.shocks.fronts import Front
from asys_mcp.evaluation.scoring.strict.shocks.law import Law
from asys_mcp.evaluation.scoring.strict.shocks.segments import WEIGHTS, Integrator
from asys_mcp.expression import Array

_FLAT, _TAPER, _FLANK = 4, 6, 4
"""In cells: how far from a front mass counts in full, then in part, and how many beyond give the background.
Third-order upwinding spreads a point over about (steps/12)^(1/4) cells, which is 2 to 3."""
_BLUR = 1.5
"""The scheme may misplace a jump of the background by this many cells. Less mass than that is no shift."""


@dataclass(frozen=True, eq=False)
class Measured:
    """Integrals of squared errors, `[batch, sample, cell]`."""

    bulk: Array
    shift: Array
    is_far: Array
    """For each sample and cell, 1 away from the fronts and 0 beside one."""
    crowded: float
    """The share of the times at which fronts stood too close to tell their masses apart."""


def measure(law: Law, grid: Grid, z: Array, errors: Array, fronts: list[list[Front]]) -> Measured:
    centres, widths = grid.centres, grid.widths
    bulk = (errors**2).sum(axis=1) * widths
    shift, is_far, crowded = np.zeros_like(bulk), np.ones(bulk.shape[1:]), 0
    scale = law.sizes(law.q)
    for k, present in enumerate(fronts):
        if not present:
            continue
        offsets = np.array([law.axis.offset(centres, front.place) for front in present])
        nearest = np.argmin(np.abs(offsets), axis=0)
        apart = np.abs([law.axis.offset(np.array([f.place for f in present]), g.place) for g in present])
        crowded += int(np.count_nonzero(apart < _FLAT * widths.mean()) > len(present))
        density = z[:, :, k] / scale[:, None]
        is_apart = np.abs(offsets).min(axis=0) > (_FLAT + _TAPER) * widths
        largest = (np.linalg.norm(density, axis=1) * is_apart).max(axis=1)
        for j, (front, offset) in enumerate(zip(present, offsets, strict=True)):
            cell = int(np.argmin(np.abs(offset)))
            h, beyond = widths[cell], (np.abs(offset) - front.width) / widths[cell] - _FLAT
            window = (nearest == j) * (1 + np.cos(np.pi * np.clip(beyond / _TAPER, 0, 1))) / 2
            ring = is_apart & (np.abs(beyond - _TAPER - _FLANK / 2) < _FLANK / 2)
            flanks = [ring & (offset < 0), ring & (offset > 0)]
            is_clear = min(flank.sum() for flank in flanks) >= _FLANK - 1
            left, right = (_mean(density, flank if flank.any() else ring) for flank in flanks)
            share = np.clip(0.5 - offset / widths, 0, 1)
            mass = (density - left[..., None] * share - right[..., None] * (1 - share)) @ (window * widths)
            states = np.stack([front.left, front.right], axis=1)
            jump = np.diff(law.at(law.q, centres[cell], grid.times[grid.samples[k]], states))[:, 0] / scale
            moved = np.abs(mass @ jump) / (jump @ jump + 1e-300)
            background = np.maximum(np.linalg.norm(left, axis=1), np.linalg.norm(right, axis=1))
            blur = _BLUR * h * background if is_clear else 2 * (window @ widths) * largest
            moved *= moved * np.linalg.norm(jump) > blur
            cost = np.sum(np.diff(states) ** 2) * moved**2 / np.hypot(moved, front.width)
            shift[:, k, cell] += cost
            # The smeared mass, and a layer's dipole, must not count again as an error in the bulk.
            inside = window > 0
            raw, plain = bulk[:, k, inside].sum(axis=1), _mean(bulk[:, k], ring) * inside.sum()
            smeared = (cost + min(front.from_step, front.from_defect)) * (4 + moved / h)
            bulk[:, k, inside] *= (np.maximum(np.minimum(raw, plain), raw - smeared) / (raw + 1e-300))[
                :, None
            ]
            is_far[k, inside] = 0
    return Measured(bulk, shift, is_far, crowded / len(fronts))


def _mean(values: Array, cells: np.ndarray) -> Array:
    return np.asarray(values[..., cells].sum(axis=-1) / max(cells.sum(), 1))


def hidden_in_data(law: Law, grid: Grid) -> tuple[Array, float]:
    """The initial error that cell averages miss: what is left of it `[sample, cell]`, and its first total.

    It travels with the waves. Where their speeds differ by c, a fan stretches it or a shock swallows it, and
    an error of width w keeps the share w/(w + c t) of its square.
    """
    cells, start, misfit = len(grid.widths), grid.times[0], law.minus(law.data, law.u)
    totals, pieces = Integrator(law)(law.data + law.u, grid.faces[:-1], start, grid.widths, 0)
    mean = -np.diff(np.split(totals[0], 2), axis=0)[0] / grid.widths
    hidden = np.linalg.norm(law.candidate(misfit, *pieces.points()) - mean[:, pieces.owner, None], axis=0)
    area, square = (np.bincount(pieces.owner, hidden**p @ WEIGHTS * pieces.length, cells) for p in (1, 2))
    speeds = law.at(law.speeds, grid.faces, start, law.at(law.data, grid.faces, start))
    wide = np.pad(speeds, [(0, 0), (1, 1)], "edge")
    closing = np.abs(wide[:, 3:] - wide[:, :-3]).max(axis=0)
    width = area**2 / (square + 1e-300) + 1e-300
    early, late = (
        (np.arange(len(grid.samples))[:, None] + [0, 1]).T[..., None]
        * (grid.times[-1] - start)
        / len(grid.samples)
    )
    growth = np.maximum(closing * (late - early) / (width + closing * early), 1e-9)
    kept = width / (width + closing * early) * np.log1p(growth) / growth
    reached = grid.centres + early[:, None] * (speeds[:, 1:] + speeds[:, :-1]) / 2
    stays = law.axis.periodic or law.count > 1 or law.axis.contains(reached).any(axis=1)
    return square * kept * stays, float(square.sum())


def hidden_in_conditions(law: Law, grid: Grid) -> float:
    """The integral over x of the squared error that enters through an end, and that steps average away."""
    steps, total = np.diff(grid.times), 0.0
    for _, side, node in law.conditions:
        x = grid.faces[[-(side > 0)]]
        slope = np.linalg.norm(law.sizes(law.slopes([node], law.u)))
        means, pieces = Integrator(law)([node], x, grid.times[:-1], steps, 1)
        value, *speeds = law.candidate([node, *law.speeds], *pieces.points())
        hidden = (value - (means[0, 0] / steps)[pieces.owner, None]) ** 2 * np.maximum(
            -side * speeds[side < 0], 0
        )
        total += float(hidden @ WEIGHTS @ pieces.length / slope**2) if slope > 1e-100 else 0.0
    return total
