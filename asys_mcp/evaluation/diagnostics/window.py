"""The part of a domain that a signed map or a picture shows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from asys_mcp.domain import Axis, Domain
from asys_mcp.domain.points import mesh
from asys_mcp.evaluation.diagnostics.zoom import Zoom, bad_zoom
from asys_mcp.evaluation.sight import in_core, spread
from asys_mcp.expression import Array
from asys_mcp.problem.binding import Bound

_OUTSIDE = 3e-3
"""The share of the integral of the squared slope that a plot may leave out on each side."""
_NARROWEST = 1e-12
"""As a share of its ends. A narrower range holds too few doubles to be sampled."""


@dataclass(frozen=True)
class Span:
    """A range of one axis, or one value on it. On a periodic axis it may cross the seam."""

    axis: Axis
    first: float
    last: float

    @property
    def is_range(self) -> bool:
        return self.first < self.last

    @cached_property
    def is_even(self) -> bool:
        """Whether it is sampled evenly. If not, it follows the axis's grids towards their fine scale."""
        axis, length = self.axis, self.last - self.first
        if (
            not self.is_range
            or axis.periodic
            or (axis.finest is None and not axis.is_bounded and length < 5 * axis.length)
        ):
            return True
        return bool(abs(self._mapped(np.array(0.5)) - self.first - length / 2) < 0.1 * length)

    def _mapped(self, shares: Array) -> Array:
        first, last = self.axis.unit(np.array([self.first, self.last]))
        return self.axis.map(first + (last - first) * shares).clip(self.first, self.last)

    def at(self, shares: Array) -> Array:
        return self.first + (self.last - self.first) * shares if self.is_even else self._mapped(shares)

    def share(self, places: Array) -> Array:
        """The inverse of `at`."""
        ends = np.array([self.first, self.last])
        (first, last), units = (ends, places) if self.is_even else map(self.axis.unit, (ends, places))
        return np.asarray((units - first) / (last - first))

    def centres(self, count: int) -> Array:
        """Of so many cells, which keeps off the walls, where a formula may have only a limit."""
        return self.at((np.arange(count) + 0.5) / count) if self.is_range else np.array([self.first])

    def describe(self) -> str:
        if not self.is_range:
            return f"{self.axis.name} = {self.first:.12g}"
        return f"{self.axis.name} in [{', '.join(labels([self.first, self.last], 1000))}]"


def labels(places: Sequence[float] | Array, sharpness: float = 10) -> list[str]:
    """Each rounded to that fraction of the distance to its nearest neighbour, or finer."""
    gaps = np.abs(np.diff(places, prepend=np.inf, append=np.inf))
    found = []
    for place, gap in zip(places, np.minimum(gaps[1:], gaps[:-1]), strict=True):
        step = gap / sharpness if 0 < gap < np.inf else abs(place) / 1000 or 1.0
        found.append(f"{round(float(place), -math.floor(math.log10(step))) + 0.0:.15g}")
    return found


def window_of(bound: Bound, zoom: Zoom) -> tuple[list[Span], list[str]]:
    """A span for each column, and sentences on where they differ from what was asked for."""
    domain, spans, notes = bound.problem.domain, [], []
    for column, axis in enumerate(domain.axes):
        if axis.name not in zoom:
            spans.append(_whole(bound, column))
            continue
        first, last = zoom[axis.name]
        if domain.is_folded and not column and first < 0:
            first, last = max(first, -last, 0.0), max(-first, last)
            notes.append(f"The problem is symmetric in {axis.name}, so its positive half is shown.")
        span = span_within(domain, axis, first, last)
        if any(math.isfinite(a) and a != b for a, b in ((first, span.first), (last, span.last))):
            notes.append(f"The range was cut to what the domain holds: {span.describe()}.")
        spans.append(span)
    if not any(span.is_range for span in spans):
        raise bad_zoom(domain, "every coordinate is held at one value, so leave a range for at least one")
    return spans, notes


def span_within(domain: Domain, axis: Axis, first: float, last: float) -> Span:
    """The part of a range that lies on the axis. An infinite end goes as far as the norm sees."""
    seen = spread(axis, np.array([0.0, 1.0])) if not axis.is_bounded else axis.even(2)
    asked = f"{axis.name} = {first:g}" + f":{last:g}" * (first < last)
    is_range, slack = first < last, 1e-9 * axis.length
    first, last = (first if math.isfinite(first) else seen[0]), (last if math.isfinite(last) else seen[1])
    reach = axis.even(2) if axis.is_bounded else axis.map(np.array([0.0, 1.0]))
    is_apart = last < reach[0] - slack or first > reach[1] + slack
    if is_apart or not (axis.periodic and last - first <= axis.length):
        first, last = np.clip([first, last], *reach)
    if is_apart or (is_range and not first < last):
        raise bad_zoom(
            domain,
            f"{asked} lies outside the domain" + ", or too far out to be examined" * (not axis.is_bounded),
        )
    if is_range and last - first < max(_NARROWEST * max(abs(first), abs(last)), 1e-100):
        raise bad_zoom(domain, f"the range of {axis.name} is too narrow for double precision")
    return Span(axis, float(first), float(last))


def _whole(bound: Bound, column: int) -> Span:
    """A bounded axis whole. Of another the core, which follows a pulse if it is the only axis."""
    domain = bound.problem.domain
    axis = domain.axes[column]
    first, last = axis.even(2)
    if not axis.is_bounded and domain.dimension == 1:
        places = spread(axis, (np.arange(512) + 0.5) / 512)
        times = domain.slice_times(np.linspace(0.02, 1, 8))
        fields = bound.field(mesh(domain, [places], times)).reshape(-1, len(places))
        shown = places[core_of(axis, places, fields)]
        first, last = min(first, shown[0]), max(last, shown[-1])
    return Span(axis, float(first), float(last))


def core_of(axis: Axis, x: Array, fields: Array) -> NDArray[np.bool_]:
    """Which places are shown: the core, widened to follow a pulse or a front of `[..., x]` that leaves it."""
    inside = in_core(axis, x)
    if inside.all():
        return inside
    steps = np.nan_to_num(np.diff(fields).reshape(-1, len(x) - 1), posinf=0, neginf=0)
    energy = np.cumsum(steps**2 / np.diff(x) * axis.window(x[1:]), axis=1)
    shares = energy / (energy[:, -1:] + 1e-300)
    active = x[1:][((shares > _OUTSIDE) & (shares < 1 - _OUTSIDE)).any(axis=0)]
    if active.size:
        margin = np.ptp(active) / 10
        inside |= (active[0] - margin <= x) & (x <= active[-1] + margin)
    first, last = x[inside][[0, -1]]
    return np.asarray((first <= x) & (x <= last))
