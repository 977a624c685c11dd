"""The entropy solution by finite volumes, for errors too large for the linearized equation.

This is MUSCL-Hancock with the HLL flux. Its wave speeds bound those along the path between two neighbours, so
no expansion shock survives. The limiter is generalized minmod with the factor 1.3: with one near 2, such
schemes are known to converge to a wrong solution if the flux is not convex.
"""

import numpy as np

from asys_mcp.evaluation.scoring.strict.shocks.law import Law, inverse
from asys_mcp.evaluation.scoring.strict.shocks.segments import Integrator
from asys_mcp.expression import Array

_COURANT, _LIMITER = 0.8, 1.3
_PATH = np.linspace(0, 1, 4)[:, None]


def entropy_solution(law: Law, faces: Array, times: Array, most_steps: int) -> Array | None:
    """Cell values `[component, time, cell]`, or None if they are not finite or the steps run out."""
    n, widths, centres = law.count, np.diff(faces), (faces[1:] + faces[:-1]) / 2
    t, outside = law.domain.start, law.outside(-1) + law.outside(1)
    data = law.data + law.put(law.q, law.u, law.data)
    u, q = np.split(Integrator(law)(data, faces[:-1], np.array(t), widths, 0)[0][0] / widths, 2)

    def beyond(u: Array, t: float) -> tuple[Array, Array]:
        if law.axis.periodic:
            return u[:, -1:], u[:, :1]
        both = law.at(outside, faces[[0, -1]], t, u[:, [0, -1]])
        return both[:n, :1], both[n:, 1:]

    def recover(u: Array, t: float) -> Array:
        """One Newton step from u to the state that has q. It is q that is kept, so no error builds up."""
        values = law.at(law.q + law.q_u, centres, t, u)
        return np.asarray(
            u + np.einsum("xij,jx->ix", inverse(values[n:].T.reshape(-1, n, n)), q - values[:n])
        )

    u, kept = recover(u, t), list[Array]()
    longest = (times[-1] - t) * 4 / len(widths)  # Inflow may begin while all is at rest.
    for step in range(most_steps):
        below, above = beyond(u, t)
        wide = np.concatenate([below, u, above], axis=1)
        rises = np.diff(wide)
        speeds = law.at(law.speeds, faces, t, wide[:, None, :-1] + _PATH * rises[:, None])
        low, high = np.minimum(speeds[0].min(axis=0), -1e-150), np.maximum(speeds[1].max(axis=0), 1e-150)
        remaining = times[len(kept)] - t
        courant = min(_COURANT, 0.1 * (step + 1))  # A jump of the data breaks into faster waves than its own.
        dt = min(courant * widths.min() / np.maximum(high, -low).max(), longest)
        if not dt > 0:
            return None
        dt = remaining if 1.001 * dt > remaining else dt  # Rounding must not leave an empty step.
        a, b, mean = _LIMITER * rises[:, :-1], _LIMITER * rises[:, 1:], (rises[:, :-1] + rises[:, 1:]) / 2
        rise = np.clip(mean, np.minimum(np.maximum(a, b), 0), np.maximum(np.minimum(a, b), 0))
        half = u + dt / 2 * law.at(law.rate, centres, t, u, rise / widths)
        lower, upper = half - rise / 2, half + rise / 2
        below, above = beyond(np.stack([lower[:, 0], upper[:, -1]], axis=1), t + dt / 2)
        pairs = np.stack(
            [np.concatenate([below, upper], axis=1), np.concatenate([lower, above], axis=1)], axis=1
        )
        values = law.at(law.q + law.f, faces, t + dt / 2, pairs)
        flux = high * values[n:, 0] - low * values[n:, 1] + high * low * (values[:n, 1] - values[:n, 0])
        flux /= high - low
        if law.axis.periodic:
            flux[:, -1] = flux[:, 0]
        q = q - dt * (np.diff(flux) / widths + law.at(law.g, centres, t + dt / 2, half))
        t += dt
        u = recover(half, t)
        if dt == remaining:
            kept.append(u)
            if len(kept) == len(times):
                return np.stack(kept, axis=1) if np.isfinite(u).all() else None
    return None
