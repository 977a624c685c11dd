"""Levenberg-Marquardt that gets all it can out of each Jacobian, which costs as much as 4 to 50 residuals.

With J of shape [P, M], the velocity solves (J J' + damping D) v = -J r. Where the loss falls short of what
that predicts, the step s is corrected towards J r(theta + s) + damping D s = 0, with the same J and factors.
The first correction is geodesic acceleration (Transtrum and Sethna); Anderson mixing speeds up the later
ones. Where the loss does fall as predicted, less damping is tried, still with the same J. So parameters that
enter linearly, or nearly, are solved for in one step. A step is taken only if it lowers the loss.

The constants were chosen on counts of evaluations, over the shipped examples from near and from rough starts.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from asys_mcp.evaluation.optimizers import base
from asys_mcp.evaluation.optimizers.base import EPSILON, Objective, Point, Progress, Settings, Stop
from asys_mcp.evaluation.optimizers.damped import Damped, Factor, times
from asys_mcp.expression import Array

_WINDOW = 10
_FIRST_DAMPING, _SLIGHT_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 1e-2, 1e-12, 1e-30, 1e30
_FLOOR, _MUCH = 1e-14, 0.1
"""Moving a parameter by its size always costs the first share of the loss, unless that hides the second.
Otherwise one whose terms cancel would go to 1e10, where it fits their rounding."""
_CORRECTIONS = 8
_TOLERATED = 0.2  # The shortfall that needs no correction, as a share of the predicted gain or loss.
_CONTRACTION = 0.8  # Corrections go on while each leaves at most this share of the shortfall.
_MAX_BEND = 0.75  # A larger first correction, relative to the velocity, is not believed.
_GOOD = 0.75  # After a step that gains this share of its prediction, less damping is tried.
_WORTHWHILE = 0.3  # What a further evaluation must promise, as a share of the predicted gain or loss.


@dataclass(frozen=True, eq=False)
class _Trial:
    damping: float
    diagonal: Array
    factor: Factor
    velocity: Array
    predicted: float
    """The gain in the loss."""


def _metric(effects: Array, sizes: Array, loss: float) -> Array:
    """The diagonal of D, from that of J J'.

    Marquardt's D is the latter. It flings away a parameter of small effect, and holds back the coefficients
    of a series, whose large effects cancel. Levenberg's D, here in units of each parameter's size, fails
    where those units are far from natural. Their geometric mean does better than either.
    """
    roots = np.sqrt(effects * sizes**2 + loss + 1e-280)
    return roots * np.exp(np.log(roots).sum() / max(len(roots), 1)) / sizes**2


class _Model:
    """The residuals to first order about theta."""

    def __init__(self, objective: Objective, theta: Array, settings: Settings) -> None:
        residuals, jacobian = objective.linearize(theta)
        self._objective, self._settings, self._system = objective, settings, Damped(jacobian)
        self.point = Point(theta, float(residuals @ residuals), 2 * times(jacobian, residuals))
        self.slight = settings.tolerance * self.point.loss  # A gain that is not sought.
        self.blocked = False  # Whether the latest trial from here was not finite.
        self.bounced = False  # Whether any was.
        sizes = np.maximum(np.abs(theta), 1.0)
        effects, loss = self._system.effects, self.point.loss
        self._metric = (
            _metric(effects, sizes, loss) if settings.bold else effects + (loss + 1e-280) / sizes**2
        )
        self._floor = _FLOOR * self.point.loss / sizes**2

    def leap(self) -> "tuple[_Model, float] | None":
        """A step without even the floor, for a parameter that has very far to go, if that gains much."""
        self._metric, self._floor = self._system.effects, 0 * self._floor
        return self.advance(_LEAST_DAMPING, _MUCH * self.point.loss)

    def promises(self, gain: float) -> bool:
        """Whether a step without damping is predicted to gain more than this."""
        trials = (self._trial(_LEAST_DAMPING, roughly) for roughly in (True, False))
        return any(trial is None or trial.predicted > gain for trial in trials)

    def advance(self, damping: float, least: float = 0.0) -> "tuple[_Model, float] | None":
        """Raise the damping until a step gains over `least`. Give the model there, and the next damping."""
        growth, failed = 2.0, math.inf
        while damping < _MOST_DAMPING:
            # A velocity that is hardly shorter than one that failed would fail too.
            if (trial := self._trial(damping)) and (length := self._length(trial.velocity)) < 0.9 * failed:
                if trial.predicted <= max(least, EPSILON * self.point.loss):
                    return None
                if (np.abs(trial.velocity) <= EPSILON / 2 * np.abs(self.point.theta)).all():
                    return None
                step, loss = self._follow(trial)
                self.blocked = not math.isfinite(loss)
                if self.point.loss - loss > max(least, 1e-4 * trial.predicted):
                    if failed == math.inf and self._settings.bold:
                        step, following = self._emboldened(trial, step, loss)
                    else:
                        following = _next_damping(damping, (self.point.loss - loss) / trial.predicted)
                    if found := self._model_at(step):
                        return found, following
                failed, growth = length, 2 * growth if failed < math.inf else growth
            elif damping < _SLIGHT_DAMPING:  # Each try costs a factorization, and there are many decades.
                damping *= 10
            self.bounced |= self.blocked
            damping *= growth
        self.blocked = True
        return None

    def _trial(self, damping: float, roughly: bool = False) -> _Trial | None:
        diagonal = damping * self._metric + self._floor
        if (factor := self._system.factor(diagonal, roughly=roughly)) is None:
            return None
        whitened = factor.whitened(self.point.gradient / 2)
        velocity = factor.step(whitened)
        predicted = float(whitened @ whitened + velocity @ (diagonal * velocity))
        return _Trial(damping, diagonal, factor, velocity, predicted) if math.isfinite(predicted) else None

    def _length(self, step: Array) -> float:
        return float(np.sqrt(step @ (self._metric * step)))

    def _emboldened(self, trial: _Trial, step: Array, loss: float) -> tuple[Array, float]:
        """Lower the damping for as long as that pays. Give the best step, and the next damping."""
        while (ratio := (self.point.loss - loss) / trial.predicted) > _GOOD and (bold := self._bolder(trial)):
            further, lower = self._follow(bold)
            if not lower < loss:
                return step, _next_damping(trial.damping, min(ratio, 0.85))
            trial, step, loss = bold, further, lower
        return step, _next_damping(trial.damping, ratio)

    def _bolder(self, trial: _Trial) -> _Trial | None:
        """The next lower damping, by powers of ten, that promises clearly more."""
        left = max(self.point.loss - trial.predicted, 1e-10 * self.point.loss)  # Less is lost in rounding.
        wanted = trial.predicted + max(_WORTHWHILE * min(trial.predicted, left), self.slight)
        if wanted > self.point.loss:
            return None
        damping, is_promised = trial.damping, False
        while (damping := damping / 10) >= _LEAST_DAMPING:
            if (bold := self._trial(damping)) is None or bold.predicted > wanted:
                return bold
            if not (is_promised := is_promised or self.promises(wanted)):
                break
        return None

    def _follow(self, trial: _Trial) -> tuple[Array, float]:
        """The best of the velocity and its corrections, and the loss there."""
        best = step = trial.velocity
        least = shortfall = math.inf
        goal, jacobian = self.point.loss - trial.predicted, self._system.jacobian
        tolerated = max(_TOLERATED * min(trial.predicted, abs(goal)), self.slight)
        targets: list[Array] = []
        errors: list[Array] = []
        while True:
            residuals = self._objective.residuals(self.point.theta + step)
            loss = float(residuals @ residuals)
            if loss < least:
                best, least = step, loss
            previous, shortfall = shortfall, loss - goal
            worthwhile = tolerated < shortfall < _CONTRACTION * previous
            if not worthwhile or len(targets) == _CORRECTIONS or jacobian is None:
                return best, least
            error = trial.factor.whitened(times(jacobian, residuals) + trial.diagonal * step)
            correction = trial.factor.step(error)
            limit = math.inf if targets else _MAX_BEND * self._length(trial.velocity)
            is_hopeless = loss - error @ error > self.point.loss - _WORTHWHILE * trial.predicted
            if (is_hopeless and self._settings.bold) or not self._length(correction) < limit:
                return best, least
            targets.append(step + correction)
            errors.append(error)
            mixture = np.linalg.lstsq(np.diff(errors, axis=0).T, errors[-1], rcond=None)[0]
            step = targets[-1] - mixture @ np.diff(targets, axis=0)

    def _model_at(self, step: Array) -> "_Model | None":
        self._system.jacobian = None  # It may take hundreds of megabytes; never hold two.
        found = _Model(self._objective, self.point.theta + step, self._settings)
        self.blocked = not found.point.is_finite
        return found if not self.blocked and found.point.loss < self.point.loss else None


def _next_damping(damping: float, ratio: float) -> float:
    """Nielsen's rule, from the share of its prediction that a step gained."""
    return max(damping * max(0.2, 1 - (2 * min(ratio, 1.0) - 1) ** 3), _LEAST_DAMPING)


@np.errstate(all="ignore")
def levenberg_marquardt(objective: Objective, theta: Array, settings: Settings) -> Stop:
    theta = np.array(theta, dtype=float)
    if theta.size > base.MAX_DENSE_PARAMETERS:
        return base.too_large(base.evaluate(objective, theta))
    model = _Model(objective, theta, settings)
    if not model.point.is_finite:
        return base.bad_start(model.point)
    progress = Progress(settings, _WINDOW)
    damping, bounced = settings.damping or _FIRST_DAMPING, False
    while (stop := progress.check(model.point, bounced)) is None:
        is_sloping = model.promises(model.slight)
        advanced = model.advance(damping) if is_sloping else None
        blocked, bounced = model.blocked, model.bounced
        if is_sloping:  # The damping may hide the way down.
            advanced = advanced or model.advance(_LEAST_DAMPING)
        if (advanced := advanced or model.leap()) is None:
            how = f"no step is predicted to lower the loss by {settings.tolerance:g} of itself"
            return (
                base.dead_end(model.point, blocked)
                if is_sloping
                else base.idle(model.point.theta, model.point.loss, how)
            )
        model, damping = advanced
    return replace(stop, damping=damping)
