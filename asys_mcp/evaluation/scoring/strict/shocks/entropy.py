"""The entropy solution by finite volumes, for errors too large for the linearized equation.

The scheme is that of `muscl.py`. Here it gets its neighbours, its ends and its steps.
"""

from collections.abc import Callable

import numpy as np

from asys_mcp.evaluation.scoring.strict.shocks.law import Law
from asys_mcp.evaluation.scoring.strict.shocks.muscl import Stage, scheme_of
from asys_mcp.evaluation.scoring.strict.shocks.segments import Integrator
from asys_mcp.expression import Array
from asys_mcp.expression.engines.computing import repeated

_COURANT = 0.8


def entropy_solution(law: Law, faces: Array, times: Array, most_steps: int) -> Array | None:
    """Cell values `[component, time, cell]`, or None if they are not finite or the steps run out."""
    n, widths, centres = law.count, np.diff(faces), (faces[1:] + faces[:-1]) / 2
    t, scheme, narrowest = law.domain.start, scheme_of(law), widths.min()
    data = law.data + law.put(law.q, law.u, law.data)
    u, q = np.split(Integrator(law)(data, faces[:-1], np.array(t), widths, 0)[0][0] / widths, 2)

    def on(places: Array, stage: Stage) -> Callable[..., Array]:
        inputs = np.tile(places, (1 + sum(stage.sizes), 1))
        blocks = np.split(inputs, np.cumsum([1, *stage.sizes[:-1]]))[1:]
        run = repeated(scheme.graph, stage.outputs, inputs, law.bound.formula.values)

        def call(*arguments: Array | float) -> Array:
            for block, argument in zip(blocks, arguments, strict=True):
                block[:] = argument
            return run()

        return call

    outside, speeds, fluxes = (
        on(faces[[0, -1]], scheme.outside),
        on(faces, scheme.speeds),
        on(faces, scheme.flux),
    )
    predict, update = on(centres, scheme.predict), on(centres, scheme.update)
    left, right = np.empty((2, n, len(faces)))

    def at_faces(lower: Array, upper: Array, t: float) -> None:
        """The states to both sides of each face, from those at the two ends of each cell."""
        left[:, 1:], right[:, :-1] = upper, lower
        if law.axis.periodic:
            left[:, 0], right[:, -1] = upper[:, -1], lower[:, 0]
        else:
            both = outside(t, lower[:, :1], upper[:, -1:])
            left[:, 0], right[:, -1] = both[:n, 0], both[n:, 1]

    u, kept = on(centres, scheme.recover)(t, q, u), list[Array]()
    longest = (times[-1] - t) * 4 / len(widths)  # Inflow may begin while all is at rest.
    for step in range(most_steps):
        at_faces(u, u, t)
        bounds = speeds(t, left, right)
        remaining = times[len(kept)] - t
        courant = min(_COURANT, 0.1 * (step + 1))  # A jump of the data breaks into faster waves than its own.
        dt = min(courant * narrowest / np.abs(bounds).max(), longest)
        if not dt > 0:
            return None
        dt = remaining if 1.001 * dt > remaining else dt  # Rounding must not leave an empty step.
        half, lower, upper = predict(t, dt, widths, left[:, :-1], u, right[:, 1:]).reshape(3, n, -1)
        at_faces(lower, upper, t + dt / 2)
        flux = fluxes(t + dt / 2, bounds, left, right)
        if law.axis.periodic:
            flux[:, -1] = flux[:, 0]
        q, u = update(t, dt, widths, q, half, flux[:, :-1], flux[:, 1:]).reshape(2, n, -1)
        t += dt
        if dt == remaining:
            kept.append(u.copy())
            if len(kept) == len(times):
                return np.stack(kept, axis=1) if np.isfinite(u).all() else None
    return None
