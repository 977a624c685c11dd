"""Whether a run that no longer makes progress has converged, is at round-off, or has stalled.

Near the point, the loss is L + 2 b's + s'A s. With residuals r and their Jacobian J, that is Gauss-Newton's
model: b = J r and A = J J'. Without them it is Newton's, on a Krylov space of the Hessian, whose products
are differences of the gradient. Where A is nearly singular, the model's minimum lies far beyond where it
holds. So a step also costs m L |s/size|^2, where a parameter's size is its own or 1. With m = 1 no parameter
moves by more than half its size, and the prediction is believed. Longer steps count only by what they gain
when they are tried.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg

from asys_mcp.evaluation.optimizers import base
from asys_mcp.evaluation.optimizers.base import EPSILON, Minimizer, Objective, Settings, Stop
from asys_mcp.evaluation.optimizers.damped import gram
from asys_mcp.evaluation.optimizers.endings import fall, reason
from asys_mcp.expression import Array

_COSTS = 100.0 ** -np.arange(-2, 8)
"""The values of m that are tried."""
_NOTHING = 1e-3
"""The share of the loss below which a gain is none. In a long valley, a step may gain only a percent."""
_DIRECTIONS = 32
_DIFFERENCE = 1e-7
_LEAST_NUDGE, _MOST_NUDGE = 1e-13, 1e-7
"""Rounding is what the model misses after a relative change within these, whose square is slight."""
_ALL_NOISE, _SOME_NOISE = 0.1, 3e-3
"""Rounding as a share of the residuals: above the first nothing is left, and above the second it hinders."""


@dataclass(frozen=True, eq=False)
class _Model:
    """In units of the parameters' sizes."""

    name: str
    loss: float
    slope: Array
    curvature: Array
    loss_after: Callable[[Array], float]
    noise: float

    def step(self, cost: float) -> tuple[Array, float]:
        """And the share of the loss that it is predicted to gain."""
        diagonal = self.curvature.diagonal() * (1 + 100 * EPSILON) + cost * abs(self.loss) + 1e-300
        unit = 1 / np.sqrt(diagonal)
        matrix = unit[:, None] * self.curvature * unit
        np.fill_diagonal(matrix, 1)
        try:
            step = -unit * linalg.cho_solve(linalg.cho_factor(matrix), unit * self.slope)
        except (linalg.LinAlgError, ValueError):
            return 0 * unit, 0.0
        return step, -float(step @ (2 * self.slope + self.curvature @ step)) / abs(self.loss)


def judged(minimize: Minimizer, has_residuals: bool) -> Minimizer:
    def run(objective: Objective, theta: Array, settings: Settings) -> Stop:
        stop = minimize(objective, theta, settings)
        if not (stop.idleness and settings.judge):
            return stop
        return verdict(objective, stop, has_residuals, was_lm=has_residuals)  # Only lm works on residuals.

    return run


@np.errstate(all="ignore")
def verdict(objective: Objective, stop: Stop, has_residuals: bool, was_lm: bool = False) -> Stop:
    """The same point with its final reason. It costs one Jacobian, or 32 gradients, and a few values."""
    model = (_gauss_newton if has_residuals else _newton)(objective, stop.theta)
    if model is None:
        return stop
    if model.loss == 0 or model.noise > _ALL_NOISE:
        why = "the loss is no larger than the rounding in it, so no optimizer can lower it further."
        if model.loss > EPSILON:
            why += " If the loss is large for that, write the formula so that no large terms cancel."
        return replace(stop, reason=reason("at round-off", why), converged=True, idleness="")
    predicted, found = model.step(1.0)[1], 0.0
    for step, promised in map(model.step, _COSTS):
        if promised > max(_NOTHING, 1.05 * found):
            gain = (model.loss - model.loss_after(step)) / abs(model.loss)
            found = gain if gain > found else found
    if max(predicted, found) < _NOTHING:
        slight = f"{100 * predicted:.1g}%" if predicted > 1e-5 else "under 0.001%"
        why = (
            f"this is a local minimum, where a {model.name} step is predicted to gain {slight} of the "
            "loss. To do better, change the formula or start elsewhere."
        )
        return replace(stop, reason=reason("converged", why), converged=True, idleness="")
    remedy = "Let the last stage be lm" if has_residuals else "Return residual vectors and use lm"
    remedy = "Submit it again as its own child" if was_lm else remedy
    why = f"{stop.idleness}, although {_prospect(model, predicted, found, remedy)}"
    return replace(stop, reason=reason("stalled", why), idleness="")


def _prospect(model: _Model, predicted: float, found: float, remedy: str) -> str:
    if found >= _NOTHING and model.noise < _SOME_NOISE:
        return f"a trial {model.name} step lowers it {fall(found)}. {remedy}, with a tolerance of 1e-9."
    gain = f"the {model.name} model predicts a fall {fall(max(predicted, found))}"
    if model.noise >= _SOME_NOISE:
        return (
            f"{gain}. Rounding makes up {model.noise:.1%} of the residuals, and hides the way down: write "
            "the formula so that no large terms cancel."
        )
    return (
        f"{gain}, which no trial step reaches. The loss has a kink here, or a narrow curved valley. Remove "
        "parameters that others can replace, smooth any kink, or use several starts."
    )


def _gauss_newton(objective: Objective, theta: Array) -> _Model | None:
    residuals, jacobian = objective.linearize(theta)
    residuals, size = np.array(residuals, dtype=float), np.maximum(np.abs(theta), 1.0)
    normal, length = gram(jacobian), float(np.linalg.norm(residuals))
    if not (np.isfinite(normal).all() and np.isfinite(length)):
        return None
    effects = np.sqrt(normal.diagonal())
    most = np.maximum(_MOST_NUDGE * np.abs(theta), _LEAST_NUDGE)
    nudge = np.clip(length / (effects + 1e-300), _LEAST_NUDGE * np.abs(theta), most)
    moved = theta + nudge * (-1) ** np.arange(len(theta))
    surprise = np.linalg.norm(objective.residuals(moved) - residuals - (moved - theta) @ jacobian)
    noise = max(float(np.nan_to_num(surprise, posinf=0)), EPSILON * float(np.linalg.norm(theta * effects)))

    def loss_after(step: Array) -> float:
        return float(np.sum(np.square(objective.residuals(theta + size * step))))

    slope, curvature = size * (jacobian @ residuals), size[:, None] * normal * size
    return _Model("Gauss-Newton", length**2, slope, curvature, loss_after, noise / (length or 1))


def _newton(objective: Objective, theta: Array) -> _Model | None:
    start, size = base.evaluate(objective, theta), np.maximum(np.abs(theta), 1.0)
    basis, images = np.zeros((2, 0, len(theta)))
    direction = size * start.gradient
    for _ in range(min(len(theta), _DIRECTIONS)):
        whole = np.linalg.norm(direction)
        for _ in range(2):  # Once leaves what rounding puts back.
            direction = direction - (basis @ direction) @ basis
        if not np.linalg.norm(direction) > 1e-12 * whole:
            break
        unit = direction / np.linalg.norm(direction)
        beside = base.evaluate(objective, theta + _DIFFERENCE * size * unit)
        if not beside.is_finite:
            break
        direction = size * (beside.gradient - start.gradient) / _DIFFERENCE
        basis, images = np.vstack([basis, unit]), np.vstack([images, direction])
    if not (len(basis) and np.isfinite(images).all()):
        return None
    bends, axes = np.linalg.eigh((basis @ images.T + images @ basis.T) / 4)
    basis, bends = axes.T @ basis, np.abs(bends)  # At a saddle too, the way leads down.

    def loss_after(step: Array) -> float:
        return base.evaluate(objective, theta + size * (step @ basis)).loss

    nudge = np.clip(np.sqrt(abs(start.loss) / (bends.sum() + 1e-300)), _LEAST_NUDGE, _MOST_NUDGE)
    nudged = base.evaluate(objective, theta * (1 + nudge))
    expected = (nudged.theta - theta) @ (nudged.gradient + start.gradient) / 2
    rounding = (
        np.nan_to_num(abs(nudged.loss - start.loss - expected), posinf=0)
        + EPSILON**2 * bends.sum() / _ALL_NOISE
    )
    slope = basis @ (size * start.gradient) / 2
    return _Model("Newton", start.loss, slope, np.diag(bends), loss_after, rounding / (abs(start.loss) or 1))
