"""A formula must have the parity that the problem declares, whatever values the fit gives it."""

import numpy as np

from asys_mcp.evaluation.audit.inspection import Inspection, typical

_ALLOWED = 1e-8
"""The share of a field's size by which the two sides may differ. It leaves room for cancellation."""
_MOVES = (0, 0.03, 0.3)


def wrong_parity(inspection: Inspection, moves: tuple[float, ...] = _MOVES) -> str | None:
    """Only half of a folded axis is scored, so nothing else would notice a wrong other half.

    A moved value keeps its sign, since a form may need that of a base or a root. The audit looks again, at
    the fitted values.
    """
    problem, formula = inspection.problem, inspection.formula
    if not (any(problem.parity) and problem.domain.is_symmetric):
        return None
    points = inspection.sample(256)
    mirrored = np.vstack([-points[:1], points[1:]])
    random = np.random.default_rng(0)
    for size in moves:
        step = size * (0.3 + np.abs(formula.values)) * random.uniform(-1, 1, len(formula.values))
        values = formula.values + step
        values = np.where(values * formula.values < 0, -values, values)
        moved = inspection.bound.at(values).field
        for name, sign, here, there in zip(
            problem.components, problem.parity, moved(points), moved(mirrored), strict=True
        ):
            gaps = np.abs(there - sign * here) / np.maximum(np.abs(here), typical(here) + 1e-300)
            gaps = np.where(np.isfinite(here), np.nan_to_num(gaps, nan=np.inf), 0)
            if sign and gaps.max() > _ALLOWED:
                k, x = int(gaps.argmax()), problem.coordinates[0]
                when = " once its parameters move, as they will in the fit" if size else ""
                form = f"g({x}**2)" if sign > 0 else f"{x} * g({x}**2)"
                return (
                    f"The problem declares {name} {'even' if sign > 0 else 'odd'} in {x}, and the formula is "
                    f"not{when}: it is {here[k]:.10g} at {inspection.place(points[:, k])} and "
                    f"{there[k]:.10g} at {inspection.place(mirrored[:, k])}. Build the parity in, as in "
                    f"`{form}`, and write `{x}.abs()` under a fractional power."
                )
    return None
