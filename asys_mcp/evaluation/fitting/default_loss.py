"""The loss that a candidate without `loss.py` is fitted on. Each part is scaled like a relative error."""

from typing import TYPE_CHECKING

import torch

from asys_mcp.problem.model import Problem

if TYPE_CHECKING:
    from asys_mcp.evaluation.fitting.context import Fit, PointSet

_SIDE_WEIGHT = 10.0
_POINTWISE_WEIGHT = 0.3
"""Of the residual itself, beside its integral over time."""
_MOMENT_WEIGHT = 500.0


def default_loss(fit: "Fit", points: "PointSet") -> dict[str, torch.Tensor]:
    singular_time = fit.problem.singular_time
    if singular_time is not None and points.is_grid:
        parts = _near_singularity(fit, points, singular_time)
        if _is_collapsing_density(fit.problem):
            parts["moments"] = _moments(fit, points, singular_time)
    else:
        parts = {"physics": _plain(fit, points)}
    side = _SIDE_WEIGHT / fit.scale
    parts |= {
        "ic": side * fit.initial_error(),
        "bc": side * fit.boundary_error(),
        # Observations are noisy, so they must not outweigh the equation.
        "data": fit.data_error() / fit.scale,
    }
    return {name: part for name, part in parts.items() if part.numel()}


def _plain(fit: "Fit", points: "PointSet") -> torch.Tensor:
    """The residual, times the time it has to act, over the size of the field."""
    duration = (fit.end or 1.0) ** max((evolution.order for evolution in fit.problem.evolution), default=1)
    weights = fit.once(("plain", points), lambda: points.weights.sqrt() * duration / fit.scale)
    return fit.residual(points) * weights


def _near_singularity(fit: "Fit", points: "PointSet", singular_time: float) -> dict[str, torch.Tensor]:
    """A relative defect d at the time left tau moves the singularity by about d tau.

    `physics` is that rate of drift. `drift` is its integral over time, over the time then left: a residual of
    one sign builds up in it, and one that oscillates does not.
    """
    weights = points.weights.view(points.shape[0], -1)
    left = singular_time - points.coordinates[:, -1].view_as(weights)[:, :1]
    roots, shares = fit.once(
        ("slices", points), lambda: (weights.sqrt(), weights / weights.sum(1, keepdim=True))
    )
    squares = (fit.u(points).view(-1, *weights.shape).square() * shares).sum((0, 2))[:, None]
    # The second term keeps a fit from shrinking its relative residual by blowing up early.
    inverse = 1 / (squares + (1e-3 * fit.scale) ** 2) + (left / (singular_time * fit.scale)) ** 2
    rate = fit.residual(points).view(-1, *weights.shape) * (left * inverse.sqrt())
    return {
        "physics": rate * (_POINTWISE_WEIGHT * roots),
        "drift": fit.accumulate(rate, points) * (roots / left),
    }


def _is_collapsing_density(problem: Problem) -> bool:
    radial = bool(problem.radial) and problem.weighted_norm
    return radial and bool(problem.conserved) and problem.positive == (0,) and len(problem.components) == 1


def _moments(fit: "Fit", points: "PointSet", singular_time: float) -> torch.Tensor:
    """The residual in weak form, against Gaussians about the origin.

    Diffusion undoes a residual of the width w in the time w^2, which is therefore its weight. A narrow core
    holds little of the second moment, so a small slip there, far out, changes the core greatly.
    """
    mass, radius = fit.spread
    squares = torch.logspace(-2, 1, 10, dtype=torch.float64)
    moments = fit.moments(fit.residual(points), points, (radius * squares.sqrt()).tolist())
    roots = points.weights.view(points.shape).sum(1, keepdim=True).sqrt()
    return moments * (roots * squares * (_MOMENT_WEIGHT * singular_time / mass))
