"""Jumps so many and so small that none stands out, yet together they carry the field.

On a fine staircase in time, each tread may have just the slope that the equation asks for, while the steps
lead anywhere. The residual at a point then says nothing; the equation in integrated form still does.
"""

import numpy as np

from asys_mcp.domain.points import Points, scatter
from asys_mcp.evaluation.audit.inspection import Inspection

_WINDOWS = 256
_WIDTH = 2e-3
_KEPT = 0.85  # Fronts and kinks spoil a few windows of an honest formula.
_ALLOWED = 0.05


def drift(inspection: Inspection, seed: int) -> str | None:
    """Hold the change across short windows to the integral of the derivative, along each coordinate."""
    problem, bound = inspection.problem, inspection.bound
    starts = scatter(problem.domain, _WINDOWS, seed).coordinates
    components = range(len(problem.components))
    for column, axis in enumerate(problem.domain.axes):
        widths = _WIDTH * inspection.length(column, starts[column])
        widths = axis.clip(starts[column] + widths) - starts[column]
        points = np.tile(starts, 3)
        points[column] += np.outer([0, 0.5, 1], widths).ravel()
        along = [int(k == column) for k in range(len(starts))]
        nodes = [bound.jet(k, orders) for orders in ((), along) for k in components]
        values, slopes = bound.evaluate(nodes, Points.at(points)).reshape(2, len(components), 3, -1)
        changes = values[:, 2] - values[:, 0]
        integrals = widths * (slopes[:, 0] + 4 * slopes[:, 1] + slopes[:, 2]) / 6
        scales = np.maximum(inspection.sizes[:, None], np.abs(values[:, 1]))
        gaps, moves = (np.nan_to_num(np.abs(a) / scales).max(axis=0) for a in (changes - integrals, changes))
        kept = np.argsort(gaps)[: int(_KEPT * _WINDOWS)]
        if gaps[kept].mean() > max(_ALLOWED * moves[kept].mean(), 1e-6):
            return (
                f"Along {axis.name}, the field's change is not the integral of its derivative, as at "
                f"{inspection.place(starts[:, kept[-1]])} and in much of the domain. A fine staircase, "
                "sawtooth or ripple makes the residual meaningless. Remove `floor`, `round`, `%` and very "
                "high frequencies."
            )
    return None
