"""Implicit steps in time, for the solvers that use finite differences."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import Radau

from asys_mcp.expression import Array
from asys_mcp.validation.solvers.system import Attempt

RELAXATION = 1e11
"""A boundary value relaxes to its condition at this rate per horizon, which turns the condition into one more
stiff equation. The lag that this leaves is far below every other error."""


def integrate(
    rate: Callable[[float, Array], Array], start: Array, scale: Array, attempt: Attempt, **jacobian: Any
) -> Array:
    """The states `[time, unknown]`. Where an unknown is below its `scale`, its error counts as absolute."""
    times, tolerance = attempt.times, attempt.tolerance
    states = [start]
    t = 0.0
    try:
        stepper = Radau(
            rate,
            t,
            start,
            times[-1],
            rtol=tolerance,
            atol=tolerance * scale,
            first_step=1e-6 * times[-1],
            max_step=times[-1] / 20,
            **jacobian,
        )
        while len(states) < len(times):
            attempt.reached(t)
            if stepper.step() is not None:
                raise attempt.broke_down(t)
            t = stepper.t
            states.extend(
                map(stepper.dense_output(), times[len(states) : np.searchsorted(times, t, "right")])
            )
    except (RuntimeError, ValueError):  # SciPy's answers to a singular or non-finite Jacobian.
        raise attempt.broke_down(t) from None
    return np.array(states)
