"""The loss that a candidate without `loss.py` is fitted on."""

from collections.abc import Callable

import torch

from asys_mcp.evaluation.fitting.context import Fit
from asys_mcp.evaluation.records import Scoring


def _estimated_error(fit: Fit) -> dict[str, torch.Tensor]:
    parts, frozen = {"error": fit.error()}, fit.error_maps.current(fit.end, fit.tape.theta)
    if fit.problem.source.observations and frozen.map and not frozen.fits_observations:
        parts["data"] = fit.data_error() / fit.scale
    return parts


DEFAULT_LOSSES: dict[Scoring, Callable[[Fit], dict[str, torch.Tensor]]] = {
    "strict": _estimated_error,
    "paper": Fit.plain_loss,
}
