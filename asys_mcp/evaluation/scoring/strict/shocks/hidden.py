"""Errors and defects that vary within a cell or a step, so that the averages miss them."""

import numpy as np

from asys_mcp.evaluation.scoring.strict.shocks.cells import Defects, Grid
from asys_mcp.evaluation.scoring.strict.shocks.law import Law
from asys_mcp.evaluation.scoring.strict.shocks.segments import WEIGHTS, Integrator
from asys_mcp.expression import Array


def hidden_in_data(law: Law, grid: Grid) -> tuple[Array, float]:
    """The initial error that cell averages miss: what is left of it `[sample, cell]`, and the whole one.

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
    return square * kept * stays, float(square.sum() + (mean**2).sum(axis=0) @ grid.widths)


def hidden_in_conditions(law: Law, grid: Grid) -> Array:
    """The squared error that each condition lets in: `[the part that steps miss or the whole, condition]`."""
    steps, totals = np.diff(grid.times), np.zeros((2, len(law.conditions)))
    for k, (_, side, node) in enumerate(law.conditions):
        x = grid.faces[[-(side > 0)]]
        slope = np.linalg.norm(law.sizes(law.slopes([node], law.u)))
        means, pieces = Integrator(law)([node], x, grid.times[:-1], steps, 1)
        value, *speeds = law.candidate([node, *law.speeds], *pieces.points())
        squares = np.square([value - (means[0, 0] / steps)[pieces.owner, None], value])
        if slope > 1e-100:
            inflow = np.maximum(-side * speeds[side < 0], 0)
            totals[:, k] = (squares * inflow) @ WEIGHTS @ pieces.length / slope**2
    return totals


def hidden_in_defect(law: Law, grid: Grid, found: Defects) -> Array:
    """The squared error that a pointwise defect could cause by the time of each sample, if cells miss it."""
    t = grid.times[grid.samples, None]
    x = grid.centres + grid.widths * np.random.default_rng(0).uniform(-0.5, 0.5, (len(t), len(grid.widths)))
    defect = law.minus(law.u_t, law.rate)
    in_u, in_q = np.split(law.candidate(defect + law.times(law.q_u, defect), x, t) ** 2, 2)
    seen = found.balance[0][:, grid.samples - 1] / (grid.widths * np.diff(grid.times).mean())
    is_missed = np.minimum(seen**2, in_q).sum() < 0.3 * in_q.sum()
    return np.asarray(is_missed * in_u.sum(axis=0) * grid.widths * (t - law.domain.start) ** 2)
