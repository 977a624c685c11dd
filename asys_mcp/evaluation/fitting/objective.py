"""The worker's loss as the optimizers see it: arrays in, arrays out, with a deadline and a best state."""

import math
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.fitting.context import Fit
from asys_mcp.evaluation.fitting.tape import Mode, Tape
from asys_mcp.expression import Array


class OutOfTime(Exception):
    """The stage's time is up."""


class WorkerLoss:
    """`loss(fit)` in one time window. Every evaluation competes for `best`."""

    def __init__(
        self, function: Callable[[Fit], Any], fit: Fit, end: float | None, count: Callable[[], None]
    ):
        self._function, self._fit, self._end, self._count = function, fit, end, count
        self.best: tuple[float, Array] | None = None
        self.parts: dict[str, float] = {}
        """What each residual vector adds to the best loss. A scalar loss has none."""
        self.is_scalar = False
        self.entries = 0

    def __call__(self, theta: Array, mode: Mode) -> tuple[float, list[torch.Tensor], Tape]:
        """The loss, and either the flat residual vectors or the one scalar."""
        self._fit.tape, self._fit.end = Tape(theta, mode), self._end
        torch.default_generator.manual_seed(0)  # Points drawn inside the loss are the same at every call.
        with np.errstate(all="ignore"):
            result = self._function(self._fit)
        self.is_scalar = isinstance(result, torch.Tensor) and result.numel() == 1
        vectors = _named_vectors(result)
        if self.is_scalar:
            parts, loss = {}, result.item()
        else:
            parts = {name: float(torch.dot(v.detach(), v.detach())) for name, v in vectors.items()}
            loss = sum(parts.values())
        if math.isfinite(loss) and (self.best is None or loss < self.best[0]):
            self.best, self.parts = (loss, theta.copy()), parts
        elif self.best is None:
            self.parts = parts
        self.entries = self._fit.tape.entries + sum(vector.numel() for vector in vectors.values())
        self._count()
        return loss, list(vectors.values()), self._fit.tape


def _named_vectors(result: Any) -> dict[str, torch.Tensor]:
    named = result if isinstance(result, Mapping) else {"loss": result}
    if not named or not all(isinstance(value, torch.Tensor) for value in named.values()):
        found = ", ".join(sorted({type(value).__name__ for value in named.values()})) or "an empty dict"
        raise AsysError(
            f"loss(fit) returned {found}. Return a scalar tensor, or a dict of residual tensors whose "
            "squares are summed."
        )
    return {
        str(name)[:40]: (torch.view_as_real(v.resolve_conj()) if v.is_complex() else v).double().reshape(-1)
        for name, v in named.items()
    }


class Objective:
    """A loss as a function of the parameters that are not frozen, until a deadline."""

    def __init__(self, loss: WorkerLoss, start: Array, free: NDArray[np.bool_], deadline: float) -> None:
        self._loss, self._start, self._free, self._deadline = loss, start, free, deadline

    def _evaluate(self, theta: Array, mode: Mode) -> tuple[float, list[torch.Tensor], Tape]:
        if time.monotonic() > self._deadline:
            raise OutOfTime
        whole = self._start.copy()
        whole[self._free] = theta
        return self._loss(whole, mode)

    def value_and_gradient(self, theta: Array) -> tuple[float, Array]:
        loss, outputs, tape = self._evaluate(theta, "gradient")
        if not math.isfinite(loss):
            return loss, np.full(len(theta), np.nan)
        if self._loss.is_scalar:
            return loss, tape.gradient(outputs, [torch.ones_like(outputs[0])])[self._free]
        return loss, 2 * tape.gradient(outputs, [output.detach() for output in outputs])[self._free]

    def residuals(self, theta: Array) -> Array:
        return torch.cat(self._evaluate(theta, "values")[1]).detach().numpy()

    def linearize(self, theta: Array) -> tuple[Array, Array]:
        _, outputs, tape = self._evaluate(theta, "jacobian")
        jacobian = tape.jacobian(outputs)
        return torch.cat(outputs).detach().numpy(), jacobian if self._free.all() else jacobian[self._free]
