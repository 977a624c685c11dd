"""The loss that a candidate without `loss.py` is fitted on. Each part is scaled like a relative error."""

from typing import TYPE_CHECKING

import torch

if TYPE_CHECKING:
    from asys_mcp.evaluation.fitting.context import Fit, PointSet

_SIDE_WEIGHT = 10.0


def default_loss(fit: "Fit", points: "PointSet") -> dict[str, torch.Tensor]:
    side = _SIDE_WEIGHT / fit.scale
    parts = {
        "physics": _physics(fit, points),
        "ic": side * fit.initial_error(),
        "bc": side * fit.boundary_error(),
        "data": side * fit.data_error(),
    }
    return {name: part for name, part in parts.items() if part.numel()}


def _physics(fit: "Fit", points: "PointSet") -> torch.Tensor:
    """The residual, times the time it has to act, over the size of the field."""
    problem, residual = fit.problem, fit.residual(points)
    if problem.singular_time is None or not points.is_grid:
        duration = (fit.end or 1.0) ** max((evolution.order for evolution in problem.evolution), default=1)
        return residual * fit.once(("plain", points), lambda: points.weights.sqrt() * duration / fit.scale)
    # Near a singularity the time left sets the pace, and the field's size changes from slice to slice.
    slices, last = points.shape[0], problem.singular_time
    weights = points.weights.view(slices, -1)
    pace = fit.once(
        ("pace", points), lambda: weights.sqrt() * (last - points.coordinates[:, -1].view(slices, -1))
    )
    shares = fit.once(("shares", points), lambda: weights / weights.sum(1, keepdim=True))
    squares = (fit.u(points).view(-1, *weights.shape).square() * shares).sum((0, 2))
    return residual.view(-1, *weights.shape) * pace * (squares[:, None] + (1e-3 * fit.scale) ** 2).rsqrt()
