"""What every minimizer is given and gives back, and the rules by which they all stop."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from asys_mcp.evaluation.optimizers.endings import Ending, cut_short, reason
from asys_mcp.expression import Array

EPSILON = float(np.finfo(float).eps)
MAX_DENSE_PARAMETERS = 4000
MORE_STEPS = "Allow more steps."
_FLAT = " It did so at the starting values. If they are no minimum, make them unequal and not zero."


class Objective(Protocol):
    """The loss is sum(residuals**2). Any value may be NaN or infinite; exceptions pass through."""

    def value_and_gradient(self, theta: Array) -> tuple[float, Array]: ...

    def residuals(self, theta: Array) -> Array:
        """Shape [M]."""

    def linearize(self, theta: Array) -> tuple[Array, Array]:
        """The residuals [M] and their Jacobian [P, M]."""


@dataclass(frozen=True)
class Settings:
    """`tolerance` is the least relative gain a step; `learning_rate` is Adam's, `history` L-BFGS's."""

    steps: int | None = None
    tolerance: float = 1e-9
    learning_rate: float = 1e-2
    history: int = 50
    damping: float | None = None
    """Where Levenberg-Marquardt's starts, if a run goes on from an earlier `Stop`."""
    bold: bool = True
    """If not, it keeps to Marquardt's scaling and lowers its damping slowly, so few steps cannot go far."""
    judge: bool = True
    """Whether a run that ends without progress gets its `verdict`. Until then it counts as stalled."""


@dataclass(frozen=True)
class Stop:
    theta: Array
    loss: float
    reason: str
    """It starts with an `Ending`."""
    converged: bool
    """Whether nothing more is to be gained here, which also holds at round-off."""
    is_cut_short: bool = False
    """Whether only the limit of steps ended the run."""
    damping: float | None = None
    idleness: str = ""
    """How the run failed to make progress, if `verdict` has yet to say why."""


Minimizer = Callable[[Objective, Array, Settings], Stop]


@dataclass(frozen=True)
class Point:
    theta: Array
    loss: float
    gradient: Array

    @property
    def is_finite(self) -> bool:
        return math.isfinite(self.loss) and bool(np.isfinite(self.gradient).all())

    def stop(self, ending: Ending, why: str) -> Stop:
        return Stop(self.theta, self.loss, reason(ending, why), ending in ("converged", "at round-off"))


def idle(theta: Array, loss: float, how: str) -> Stop:
    why = f"{how}. Whether this is a minimum could not be checked."
    return Stop(theta, loss, reason("stalled", why), converged=False, idleness=how)


def out_of_steps(point: Point, limit: int, before: float, span: int) -> Stop:
    """The loss was `before` so many steps earlier."""
    why = cut_short("out of steps", steps_used(limit), before, point.loss, span, "steps", MORE_STEPS)
    return Stop(
        point.theta,
        point.loss,
        why if span else reason("out of steps", "none was allowed."),
        False,
        is_cut_short=True,
    )


def steps_used(limit: int) -> str:
    return f"the limit of {limit} step{'s' * (limit != 1)} was reached"


def evaluate(objective: Objective, theta: Array) -> Point:
    loss, gradient = objective.value_and_gradient(theta)
    return Point(theta, float(loss), np.array(gradient, dtype=float))  # The objective may reuse its array.


def bad_start(point: Point) -> Stop:
    return point.stop(
        "failed",
        "the loss or its gradient is not finite at the starting values; change them, "
        "or guard divisions, roots and logarithms.",
    )


def too_large(point: Point) -> Stop:
    return point.stop(
        "failed",
        f"{point.theta.size:,} parameters are more than the {MAX_DENSE_PARAMETERS:,} "
        "that a dense method takes; use lbfgs.",
    )


def dead_end(point: Point, blocked: bool) -> Stop:
    """No step was found. It is `blocked` if even the shortest one tried was not finite."""
    if blocked:
        return point.stop(
            "stalled",
            "the loss still slopes down, but every step that way makes it or its gradient non-finite. "
            "Keep parameters in range with exp or softplus.",
        )
    return idle(point.theta, point.loss, "the optimizer finds no step that lowers the loss")


class Progress:
    """Sees the best point before each step, and says when to stop. No rule depends on the loss's scale."""

    def __init__(self, settings: Settings, window: int) -> None:
        self._settings = settings
        self._window = window
        self._losses: deque[float] = deque(maxlen=window + 1)
        self._bounces: deque[bool] = deque(maxlen=window)
        self._steps = 0
        self._scale = 1.0

    def check(self, point: Point, bounced: bool) -> Stop | None:
        """`bounced` says that non-finite values cut the last step short."""
        loss, tolerance = point.loss, self._settings.tolerance
        if self._steps == 0:
            self._scale = min(1.0, abs(loss))
        self._losses.append(loss)
        self._bounces.append(bounced)
        slope = float((np.abs(point.gradient) * np.maximum(np.abs(point.theta), 1.0)).max(initial=0.0))
        # A loss that can be negative crosses zero with a slope.
        if 0 <= loss <= EPSILON**2 * self._scale and slope <= 1e-10 * self._scale:
            return point.stop("at round-off", "the loss is zero to double precision.")
        if slope <= EPSILON * abs(loss):
            return point.stop("converged", "the gradient vanished." + _FLAT * (self._steps == 0))
        gain = (self._losses[0] - loss) / self._window
        if len(self._losses) > self._window and gain <= tolerance * abs(loss):
            if sum(self._bounces) > 2:
                return dead_end(point, blocked=True)
            how = f"the loss fell by less than {tolerance:g} of itself a step, over {self._window} steps"
            return idle(point.theta, loss, how)
        if self._settings.steps is not None and self._steps >= self._settings.steps:
            return out_of_steps(point, self._steps, self._losses[0], len(self._losses) - 1)
        self._steps += 1
        return None
