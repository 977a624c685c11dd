"""Jumps and thin layers of the candidate, and the part of the error that lies within them.

Cells see only the mass of an error. Inside a front the solution is taken to be that of the Riemann problem
between the front's two states: a step if it is admissible, and else a fan. A layer that meets the equation
pointwise may be truly thin, so its error is at most its defect times its age, plus what the data gave it.
"""

from dataclasses import dataclass, replace

import numpy as np

from asys_mcp.evaluation.scoring.strict.shocks.cells import Grid
from asys_mcp.evaluation.scoring.strict.shocks.law import Law
from asys_mcp.evaluation.scoring.strict.shocks.riemann import waves
from asys_mcp.evaluation.scoring.strict.shocks.segments import Integrator
from asys_mcp.expression import Array

ROUNDING = 2e-15
"""A width, a fan or a shift below this share of the axis is the rounding of a place."""
STEEP = 8.0
"""A front is this many times steeper than the cells 4 to 8 away, as a tanh of up to three cells' width is."""
_CORE = 0.02
"""It reaches as far as its slope keeps this share of the peak, which is 99% of a tanh's jump."""
_TAIL = 1e-6
"""The entropy condition is delicate, so it takes its states where the slope has fallen this far."""
_LEAST_JUMP = 1e-7
MOST_FRONTS = 24


@dataclass(frozen=True, eq=False)
class Front:
    """The errors are integrals of squares over x."""

    place: float
    width: float
    """The jump's square over the integral of the slope's: 3w for tanh(x/w)."""
    left: Array
    right: Array
    from_step: float
    """The distance from a sharp step."""
    fan: Array
    """How far each part of the jump runs ahead of that step in the entropy solution."""
    from_defect: float
    """What the pointwise defect could have done to the shape."""
    is_contact: bool
    """Whether characteristics run along it, so that it keeps the shape which the data gave it."""
    room: float = np.inf
    """The distance to a front that undoes this one, as the other edge of a pulse does."""


def find_fronts(law: Law, nodes: list[int], faces: Array, times: Array) -> list[list[Front]]:
    """For each time, the steepest fronts of the state that `nodes` give."""
    from scipy.ndimage import median_filter  # It is slow to load, and few problems have shocks.

    cells = len(faces) - 1
    pieces = Integrator(law)(nodes, faces[:-1], times[:, None], np.diff(faces), 0)[1]
    places, sizes = pieces.points()[0], law.sizes(law.u)[:, None]
    found = []
    for k, t in enumerate(times):
        x = np.union1d(places[pieces.owner // cells == k, :-1], faces[-1:])
        v = law.candidate(nodes, x, t)
        at_faces = law.candidate(nodes, faces, t)
        slopes = np.linalg.norm(np.diff(at_faces) / sizes, axis=0) / np.diff(faces)
        calm = median_filter(np.pad(slopes, 8, "wrap" if law.axis.periodic else "reflect"), 5)
        background = np.maximum(calm[2:-14], calm[14:-2])
        cell = np.clip(np.searchsorted(faces, x, side="right") - 1, 0, cells - 1)
        along = x
        if law.axis.periodic:  # Begin at a calm place, so that a front may lie on the seam.
            first = int(np.searchsorted(x, faces[np.argmin(slopes + background)]))
            along = np.concatenate([x[first:], x[:first] + law.axis.length])
            x, v, cell = (np.roll(values, -first, axis=-1) for values in (x, v, cell))
        gaps = np.maximum(np.diff(along), 1e-16 * law.axis.length)
        rises = np.linalg.norm(np.diff(v) / sizes, axis=0)
        steepness = np.maximum(rises - 1e-13, 0) / gaps
        floor = background[cell[:-1]] + _LEAST_JUMP / law.axis.length
        waiting = np.where(steepness > STEEP * floor, steepness, 0)
        fronts: list[Front] = []
        for _ in range(4 * MOST_FRONTS):
            peak = int(np.argmax(waiting))
            if not waiting[peak] > 0 or len(fronts) == MOST_FRONTS:
                break
            a, b = _run(steepness > max(_CORE * steepness[peak], 2 * floor[peak]), peak)
            waiting[slice(*_run(steepness > 2 * floor[peak], peak))] = 0
            if rises[a:b].sum() > _LEAST_JUMP:
                ends = v[:, _run(steepness > max(_TAIL * steepness[peak], 2 * floor[peak]), peak)]
                fronts.append(_front(law, x[a : b + 1], along[a], gaps[a:b], t, v[:, a : b + 1], ends))
        found.append([_with_room(law, front, fronts) for front in fronts])
    return found


def held_back(law: Law, grid: Grid) -> float:
    """The squared error, over space and time, of fronts that would enter where the candidate's waves leave.

    The linearized equation takes no condition there, but a large enough misfit moves in against the flow.
    """
    times, total = grid.times[grid.samples], 0.0
    for side in {side for _, side, _ in law.conditions}:
        x = grid.faces[[-(side > 0)]]
        inside, outside = np.split(law.candidate(law.u + law.outside(side), x, times), 2)
        for t, v, beyond in zip(times, inside.T, outside.T, strict=True):
            if np.linalg.norm((beyond - v) / law.sizes(law.u)) > _LEAST_JUMP:
                entering = waves(law, x[0], t, *((v, beyond) if side > 0 else (beyond, v)))
                own = side * entering.characteristic[-(side < 0)]
                if own >= -1e-5 * np.ptp(entering.characteristic):
                    reach = max(0.0, (-side * entering.speeds).max()) * (grid.times[-1] - t)
                    total += np.sum((beyond - v) ** 2) * reach * np.ptp(grid.times) / len(times)
    return total


def _with_room(law: Law, front: Front, others: list[Front]) -> Front:
    sizes, jump = law.sizes(law.u), front.right - front.left
    gaps = [
        abs(law.axis.offset(np.array(other.place), front.place))
        for other in others
        if np.linalg.norm((jump + other.right - other.left) / sizes) < np.linalg.norm(jump / sizes) / 2
    ]
    return replace(front, room=float(min(gaps, default=np.inf)))


def _run(mask: np.ndarray, inside: int) -> tuple[int, int]:
    """The range of the true entries around one."""
    breaks = np.flatnonzero(~np.concatenate([[False], mask, [False]])) - 1
    after = int(np.searchsorted(breaks, inside))
    return int(breaks[after - 1]) + 1, int(breaks[after])


def _front(law: Law, x: Array, first: float, gaps: Array, t: float, v: Array, ends: Array) -> Front:
    left, right, rises = v[:, 0], v[:, -1], np.linalg.norm(np.diff(v), axis=0)
    middles = np.cumsum(gaps) - gaps / 2
    centre = float(rises @ middles / rises.sum())
    width = float(rises.sum() ** 2 / (rises**2 / gaps).sum())
    step = np.where(middles < centre, left[:, None], right[:, None])
    from_step = float((((v[:, 1:] + v[:, :-1]) / 2 - step) ** 2).sum(axis=0) @ gaps)
    from_step *= width > ROUNDING * law.axis.length
    age, here = t - law.domain.start, float(x[len(x) // 2])
    opened = waves(law, here, t, *ends.T)
    fan = (opened.speeds - opened.mean) * age
    fan *= np.abs(fan).max() > ROUNDING * law.axis.length
    from_defect = np.inf
    if width > 1e-12 * law.axis.length:
        defect, slope = np.split(law.candidate(law.minus(law.u_t, law.rate) + law.u_x, x, t), 2)
        weights = np.convolve(gaps, [0.5, 0.5])
        moving = np.sum(weights * defect * slope) / np.sum(weights * slope**2)  # Cells see this as a shift.
        from_defect = float(age**2 * np.sum(weights * (defect - moving * slope) ** 2))
    is_contact = abs(opened.characteristic[-1] - opened.characteristic[0]) * age < width / 4
    return Front(first + centre, width, left, right, from_step, fan, from_defect, bool(is_contact))
