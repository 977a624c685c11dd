"""Adam: theta -= rate * m / sqrt(v), with m and v running means of the gradient and of its square."""

import numpy as np

from asys_mcp.evaluation.optimizers import base
from asys_mcp.evaluation.optimizers.base import Objective, Progress, Settings, Stop
from asys_mcp.expression import Array

_MEAN_DECAY, _SQUARE_DECAY = 0.9, 0.999
_WINDOW = 500
_PATIENCE = 100  # Steps without a new best, after which Adam returns to the best with a lower rate.
_MAX_HALVINGS = 40
_RECOVERY = 1.02  # Of the rate, a step, after non-finite values have lowered it.


@np.errstate(all="ignore")
def adam(objective: Objective, theta: Array, settings: Settings) -> Stop:
    """The loss need not fall at every step, so the best point is the one judged and returned."""
    best = point = base.evaluate(objective, np.array(theta, dtype=float))
    if not point.is_finite:
        return base.bad_start(point)
    progress = Progress(settings, _WINDOW)
    mean = root = np.zeros_like(point.theta)
    floor = 1e-8 * min(1.0, np.abs(point.gradient).max(initial=0.0))  # So that a tiny loss still moves.
    rate = ceiling = settings.learning_rate
    count = halvings = idle = 0
    while (stop := progress.check(best, bounced=halvings > 0)) is None:
        count += 1
        mean = _MEAN_DECAY * mean + (1 - _MEAN_DECAY) * point.gradient
        root = np.hypot(_SQUARE_DECAY**0.5 * root, (1 - _SQUARE_DECAY) ** 0.5 * point.gradient)
        spread = root / (1 - _SQUARE_DECAY**count) ** 0.5 + floor
        step = rate / (1 - _MEAN_DECAY**count) * mean / spread
        for halvings in range(_MAX_HALVINGS):
            trial = base.evaluate(objective, point.theta - step / 2**halvings)
            if trial.is_finite:
                break
            # Momentum would carry the next step into the same wall.
            mean = np.zeros_like(mean)
        else:
            return base.dead_end(best, blocked=True)
        rate = rate / 2**halvings if halvings else min(rate * _RECOVERY, ceiling)
        point, idle = trial, idle + 1
        if point.loss < best.loss:
            best, idle = point, 0
        elif idle == _PATIENCE:
            point, mean, idle = best, np.zeros_like(mean), 0
            rate = ceiling = rate / 4
    return stop
