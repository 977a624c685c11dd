"""Strict scoring: no geometric mean, the exact initial tangent, and a physics loss that follows the error."""

import numpy as np

from asys_mcp.evaluation import constraints
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.points import grid, norm_weights, scatter


def strict_losses(bound: Bound, held_out_seed: int, paper: dict[str, float]) -> dict[str, float]:
    """The dimensions that the paper's definition already serves are taken over from `paper`."""
    problem = bound.problem
    shift = float(np.random.default_rng(held_out_seed).uniform(0.1, 0.9))
    points = (
        grid(problem, 512, 32, shift=shift)
        if len(problem.axes) == 1
        else scatter(problem, 16384, held_out_seed)
    )
    residuals = bound.values([equation.residual for equation in problem.equations], points)
    losses = paper | {"physics": float(np.sqrt((residuals**2 @ norm_weights(problem, points)).sum()))}
    if problem.evolution:
        start = grid(problem, (1024, 96, 24)[len(problem.axes) - 1], [0.0], shift=shift)
        losses["ic"] = sum(constraints.initial(bound, start).mean_squares(bound).values())
        losses["compatibility"] = sum(constraints.tangent(bound, start).mean_squares(bound).values())
    return losses
