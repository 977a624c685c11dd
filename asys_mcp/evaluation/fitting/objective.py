"""The worker's loss as the optimizers see it: arrays in, arrays out, with a deadline and a best state."""

import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from asys_mcp.errors import AsysError
from asys_mcp.evaluation import optimizers
from asys_mcp.evaluation.fitting.context import Fit
from asys_mcp.evaluation.fitting.tape import Mode, Tape
from asys_mcp.expression import Array


class OutOfTime(Exception):
    """The stage's time is up."""


class Stale(Exception):
    """The loss has fallen so far that the error's linear map should be refreshed."""


MAX_JACOBIAN = 40_000_000
"""Entries, over kernels and residual vectors: 320 MB."""
_FEW_PARAMETERS = 200
_LEAST_SPAN = 12
"""Evaluations that hold a few steps of any optimizer."""
_LOST = 0.5
"""Estimates above this are all near 1, and do not tell which values are better."""


class State(NamedTuple):
    loss: float
    theta: Array
    parts: dict[str, float]
    """What each residual vector adds. A scalar loss has none."""
    is_lost: bool
    is_plain: bool
    """Whether the plain loss stood in for `fit.error()`, which has no map here."""

    def beats(self, earlier: "State | None", ratio: float = 1.0) -> bool:
        """Whether its loss is below that multiple of the earlier one.

        Of two lost states the later wins, unless both losses are plain, and so comparable.
        """
        if earlier is None or self.loss < ratio * earlier.loss:
            return True
        return ratio >= 1 and self.is_lost and earlier.is_lost and not (self.is_plain and earlier.is_plain)


class WorkerLoss:
    """`loss(fit)` in one time window.

    Every evaluation competes for `best`, unless the loss reads `fit.error()`. Then it competes for `leader`,
    under the present linear map, and `best` takes only what `refresh` or `accept` passes.
    """

    def __init__(
        self, function: Callable[[Fit], Any], fit: Fit, end: float | None, count: Callable[[], None]
    ):
        self._function, self._fit, self._end, self._count = function, fit, end, count
        self.best: State | None = None
        self.leader: State | None = None
        self.not_finite: list[str] = []
        """The parts that spoiled the latest evaluation."""
        self.is_scalar = False
        self.entries = 0
        self.evaluations = 0
        self.course: list[tuple[int, float]] = []
        """The loss of `best` after each gain, by the number of evaluations."""
        self._is_aside = False
        self._unconfirmed: list[tuple[int, float]] = []
        """The same of `leader`, since its map was frozen."""
        self.linearized: tuple[bytes, Array, Array] | None = None
        """Where the latest Jacobian was taken under the present map, the residuals, and that Jacobian."""

    def refresh(self, theta: Array) -> State | None:
        """Evaluate with the error's map frozen at these values. None if the loss is not finite."""
        self._fit.error_maps.is_stale, self.leader, self.linearized = True, None, None
        self(theta, "values")
        self.accept()
        return self.leader

    def has_cheap_jacobian(self, count: int) -> bool:
        return not self.is_scalar and count <= _FEW_PARAMETERS and self.entries * count <= MAX_JACOBIAN

    def accept(self) -> None:
        if self.leader and self.leader.beats(self.best):
            least, most = self.leader.loss, self.best.loss if self.best else self.leader.loss
            self.course += [(count, max(min(loss, most), least)) for count, loss in self._unconfirmed]
            self.best = self.leader
        self._unconfirmed = []

    def latest_fall(self, since: int) -> tuple[float, int]:
        """The best loss before the last quarter of the evaluations after `since`, and their number."""
        made = self.evaluations - since
        span = min(max(made // 4, _LEAST_SPAN), made)
        earlier = (loss for count, loss in reversed(self.course) if count <= self.evaluations - span)
        return next(earlier, self.course[0][1]), span

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Evaluations within this compete for nothing."""
        self._is_aside = True
        try:
            yield
        finally:
            self._is_aside = False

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
            parts = {
                name: float(torch.dot(v.detach(), v.detach())) for name, v in vectors.items() if v.numel()
            }
            loss = sum(parts.values())
        self.not_finite = [name for name, part in parts.items() if not math.isfinite(part)]
        frozen = self._fit.error_maps.frozen
        self.evaluations += 1
        if math.isfinite(loss) and (self.leader is None or loss < self.leader.loss) and not self._is_aside:
            self._unconfirmed += [(self.evaluations, loss)] * (not self._fit.error_maps.is_warming)
            is_lost, is_plain = (frozen.error > _LOST, frozen.map is None) if frozen else (False, False)
            self.leader = State(loss, theta.copy(), parts, is_lost, is_plain)
            if frozen is None:
                self.accept()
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
        str(name)[:40]: (torch.view_as_real(v.resolve_conj()) if v.is_complex() else v).double().flatten()
        for name, v in named.items()
    }


class Objective:
    """A loss as a function of the free parameters, until a deadline or until it is below `floor`."""

    def __init__(
        self,
        loss: WorkerLoss,
        start: Array,
        free: NDArray[np.bool_],
        deadline: float,
        floor: float = -math.inf,
    ) -> None:
        self._loss, self._start, self._free, self._deadline, self._floor = loss, start, free, deadline, floor
        self.steps = 0
        """How many derivatives were taken."""

    def _evaluate(self, theta: Array, mode: Mode) -> tuple[float, list[torch.Tensor], Tape]:
        if time.monotonic() > self._deadline:
            raise OutOfTime
        if mode != "values" and self._loss.leader and self._loss.leader.loss < self._floor:
            raise Stale
        self.steps += mode != "values"
        return self._loss(self._whole(theta), mode)

    def _whole(self, theta: Array) -> Array:
        whole = self._start.copy()
        whole[self._free] = theta
        return whole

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
        """A verdict asks again where the optimizer ended, and is given the same arrays."""
        loss, place = self._loss, self._whole(theta).tobytes() + self._free.tobytes()
        if loss.linearized is None or loss.linearized[0] != place:
            loss.linearized = None
            _, outputs, tape = self._evaluate(theta, "jacobian")
            jacobian, residuals = tape.jacobian(outputs), torch.cat(outputs).detach().numpy()
            loss.linearized = place, residuals, jacobian if self._free.all() else jacobian[self._free]
        return loss.linearized[1:]


class Rescaled:
    """An objective in terms of the change from `origin`, in units that each move the residuals by their norm.

    A gradient method is otherwise stuck where one parameter is a length in nanometres and another a load in
    newtons. No unit is much larger than its parameter, or a nearly dead one would be flung away.
    """

    def __init__(self, objective: optimizers.Objective, origin: Array) -> None:
        residuals, jacobian = objective.linearize(origin)
        slopes = np.nan_to_num(
            np.linalg.norm(jacobian, axis=1) / (np.linalg.norm(residuals) + 1e-300), posinf=0
        )
        self._objective, self._origin = objective, origin
        self._unit = 1 / np.hypot(slopes, 1 / np.maximum(np.abs(origin), 1))

    def value_and_gradient(self, theta: Array) -> tuple[float, Array]:
        loss, gradient = self._objective.value_and_gradient(self._origin + self._unit * theta)
        return loss, self._unit * gradient

    def residuals(self, theta: Array) -> Array:
        return self._objective.residuals(self._origin + self._unit * theta)

    def linearize(self, theta: Array) -> tuple[Array, Array]:
        residuals, jacobian = self._objective.linearize(self._origin + self._unit * theta)
        return residuals, self._unit[:, None] * jacobian
