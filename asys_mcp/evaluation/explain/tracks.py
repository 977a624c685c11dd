"""What grows or shrinks near a singular time: a field's peak, its steepest slope, their width, and a hole."""

import itertools
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from asys_mcp.domain.boundary import sides
from asys_mcp.evaluation.explain.fronts import Front, fronts
from asys_mcp.evaluation.explain.subject import ROUNDING, Field, Subject
from asys_mcp.evaluation.sight import spread
from asys_mcp.expression import Array

_NODES = (1, 385, 41, 13)
_ZOOM = ((1, 0), (17, 8), (7, 14), (5, 18))
"""By the number of space axes: the nodes on each of a first grid, and the nodes and count of the zooms."""
_CONVERGED = 1e-3
_CORE = 3.0
"""The error that counts is the largest within this many widths."""

Role = Literal["peak", "trough", "slope", "width", "hole", "support"]


@dataclass(frozen=True, eq=False)
class Track:
    """Arrays run over times."""

    name: str
    role: Role
    sizes: Array
    places: Array
    """`[space axis, time]`."""
    widths: Array
    """The length over which the field varies there. Without space, it is a time."""
    scales: Array
    """An error of the field of this size would change the track by all of its own size."""

    def errors(self, subject: Subject, times: Array) -> Array:
        """Relative, from the estimate."""
        domain, found = subject.domain, np.full(len(times), np.inf)
        for k, time in enumerate(times):
            nodes, errors = subject.errors_at(time)
            if len(errors):
                squares = np.zeros(len(errors))
                for axis, row, place in zip(domain.space, nodes, self.places[:, k], strict=False):
                    squares += axis.offset(row, place) ** 2
                near = squares <= np.fmax((_CORE * self.widths[k]) ** 2, 4 * squares.min())
                found[k] = errors[near].max(initial=0) / self.scales[k]
        return np.maximum(found, max(subject.estimate.relative, ROUNDING))


def tracks(subject: Subject, field: Field, times: Array) -> list[Track]:
    """Without space, the slope is that in time."""
    domain, name = subject.domain, field.name
    columns = domain.columns("space") or domain.columns("time")
    firsts = [[k] for k in columns]
    seconds = list(itertools.combinations_with_replacement(columns, 2))
    peak, at_peak = _extreme(subject, field, [()], times)
    slope, at_slope = _extreme(subject, field, firsts, times)
    bend, _ = _extreme(subject, field, seconds, times)
    trough, at_trough = _extreme(subject, field, [()], times, sign=-1)
    outer, inner = peak / slope, np.fmin(peak / slope, slope / bend)
    steepest = f"{name}_{domain.names[columns[0]]}" if len(columns) == 1 else f"grad {name}"
    most = "max " * bool(domain.dimension)
    found = [
        Track(f"{most}|{name}|", "peak", peak, at_peak, outer, peak),
        Track(f"{most}|{steepest}|", "slope", slope, at_slope, inner, slope * inner),
    ]
    if not domain.dimension:
        return found
    if (trough > 1e-9 * peak).all():
        found.append(Track(f"min |{name}|", "trough", trough, at_trough, inner, trough))
    # Where the peak stays bounded, as before a shock, it is the slope's own width that shrinks.
    is_shock = np.ptp(np.log(peak)) < 0.1 * np.ptp(np.log(slope))
    top, bottom = (steepest, "second derivative") if is_shock else (name, steepest)
    width = replace(
        found[1], role="width", sizes=slope / bend if is_shock else outer, scales=found[1].scales / 2
    )
    found.append(replace(width, name=f"the width, max |{top}| / max |{bottom}|"))
    return found + _between_fronts(subject, field, times)


def _extreme(
    subject: Subject, field: Field, derivatives: list, times: Array, sign: int = 1
) -> tuple[Array, Array]:
    """The largest norm of the derivatives over space, or the smallest, and its place. Grids zoom in on it.

    It is NaN if it still changes in the last zooms, as an infinite slope does.
    """
    domain, count = subject.domain, subject.domain.dimension
    nodes, reach, rows = _NODES[count], 0.5, np.arange(len(times))
    centres = np.full((count, len(times), 1), 0.5)
    found = []
    for _ in range(1 + _ZOOM[count][1]):
        offsets = np.array(list(itertools.product(np.linspace(-reach, reach, nodes), repeat=count))).T
        units = (centres + offsets[:, None]).clip(0, 1)
        places = [spread(axis, unit) for axis, unit in zip(domain.space, units, strict=True)]
        values = subject.jets(field.components, derivatives, domain.join(places, times[:, None]))
        sizes = np.sqrt((values**2).sum(axis=(0, 1)))
        best = np.argmax(np.where(np.isfinite(sizes), sign * sizes, -np.inf), axis=1)
        centres, reach, nodes = units[:, rows, best, None], 2 * reach / max(nodes - 1, 1), _ZOOM[count][0]
        found.append(sizes[rows, best])
    is_bounded = np.abs(found[-1] / found[len(found) * 2 // 3 - 1] - 1) < _CONVERGED if count else True
    return np.where(is_bounded, found[-1], np.nan), np.array([row[rows, best] for row in places]).reshape(
        count, len(times)
    )


def _between_fronts(subject: Subject, field: Field, times: Array) -> list[Track]:
    """The first stretch without the field, and the first with it, that lie between fronts or an origin."""
    domain, found = subject.domain, []
    every = fronts(subject, field, times)
    if not any(every):
        return []
    origin = sides(domain, 0)[0].at if domain.space[0].has_origin else None
    roles: dict[Role, int] = {"hole": 1, "support": -1}
    for role, side in roles.items():
        starts, ends = np.array([_stretch(each, side, origin) for each in every]).T
        if np.isfinite(ends).any():
            sizes = ends - starts
            # A front moves by the error over the slope, which is taken over a fifth of the stretch.
            inside = domain.join([ends + 0.2 * side * sizes], times)
            scales = 5 * np.linalg.norm(subject.jets(field.components, [()], inside)[0], axis=0)
            name = f"the {'width' if origin is None else 'radius'} of the {role} of {field.name}"
            found.append(Track(name, role, sizes, ends[None], sizes / _CORE, scales))
    return found


def _stretch(found: list[Front], side: int, origin: float | None) -> tuple[float, float]:
    """One that ends at a front with the field on the given side."""
    starts = [origin, *(front.place for front in found)]
    pairs = ((start, front.place) for start, front in zip(starts, found, strict=False) if front.side == side)
    return next(((start, end) for start, end in pairs if start is not None), (np.nan, np.nan))
