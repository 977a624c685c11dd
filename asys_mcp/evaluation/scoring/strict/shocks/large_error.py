"""The error as the distance from a finite-volume solution, on two grids.

It serves where a shock is missing or far from its place. It cannot see an error below the solution's own.
"""

from dataclasses import dataclass, replace

import numpy as np

from asys_mcp.evaluation.scoring.strict.result import ErrorEstimate, SignedError
from asys_mcp.evaluation.scoring.strict.shocks.cells import Grid, faces_of
from asys_mcp.evaluation.scoring.strict.shocks.entropy import entropy_solution
from asys_mcp.evaluation.scoring.strict.shocks.figures import between_cells, ratio, record
from asys_mcp.evaluation.scoring.strict.shocks.law import Law

_MOST_STEPS = 6000
"""The grid is chosen for half as many, since the solution's waves may be faster than the candidate's."""
_LEAST_CELLS = 96


@dataclass(frozen=True)
class LargeError:
    estimate: ErrorEstimate
    is_resolved: bool
    blur: float
    """The relative distance between the solutions on the two grids."""
    sees_candidate: bool
    """Whether the candidate has no pulse or ripple that both grids would smooth away even if it were true."""


def large_error(law: Law, grid: Grid, crossings: float, seed: int) -> LargeError | None:
    """It takes twice the grid's cells, or fewer if the waves cross the domain many times."""
    affordable = 16 * int(_MOST_STEPS / 2 / max(crossings, 1) / 16)
    cells, times = int(np.clip(affordable, _LEAST_CELLS, 2 * len(grid.widths))), grid.times[grid.samples]
    fine = replace(grid, faces=faces_of(law, cells, seed))
    rough = entropy_solution(law, fine.faces[::2], times, _MOST_STEPS // 2)
    if rough is None or (u := entropy_solution(law, fine.faces, times, _MOST_STEPS)) is None:
        return None
    between = np.apply_along_axis(lambda row: np.interp(fine.centres, fine.faces[1::2], row), -1, rough)
    v, weights = law.candidate(law.u, fine.centres, times[:, None]), fine.weights(law) * fine.widths
    field, error, coarse, blur = (weights * (e**2).sum(axis=0) for e in (u, u - v, between - v, u - between))
    blocks = v.reshape(*v.shape[:2], -1, 16).mean(axis=3)
    sees = np.abs(np.diff(v)).sum() <= 1.5 * np.abs(np.diff(blocks)).sum() + 1e-9 * np.abs(v).sum()
    distance, rougher, blurred = (ratio(part, field) for part in (error, coarse, blur))
    # A distance that falls on refining may be all smearing: a contact alone gives the factor 2^(1/3).
    is_resolved = bool(sees) and 1.5 * blurred < distance and distance / 1.5 < rougher < 1.12 * distance
    if is_resolved:  # Smearing changes the square in proportion to the cells' width.
        error *= 2 - (rougher / distance) ** 2
    signed = SignedError(
        between_cells(law, fine.centres, times, v - u),
        between_cells(law, fine.centres, times, v - between),
        f"The error is the distance from a finite-volume solution at the nearest of {len(times)} times. "
        f"That solution smears a front over a few cells of width {fine.widths.mean():.2g}.",
    )
    return LargeError(
        replace(record(law, fine, error, field, {}), signed=signed), is_resolved, blurred, bool(sees)
    )
