"""The range of one coordinate: a map from [0, 1] onto it, a measure and a quadrature."""

import math
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal, TypeVar

import numpy as np

from asys_mcp.domain.quadrature import FourierLine, Line, PanelLine, gauss_panels, jittered
from asys_mcp.expression import Array

Role = Literal["space", "time", "parameter"]
Places = TypeVar("Places", float, Array)

FAR = 1e30
"""Where infinity is evaluated."""


@dataclass(frozen=True)
class Axis:
    """What all axes share. Only this package reads `low` and `high`; others ask for what they need."""

    name: str
    low: float
    high: float
    finest: float | None = None
    """The smallest length to resolve near the lower end. If given, grids are geometric from there."""

    role: ClassVar[Role] = "space"
    periodic: ClassVar[bool] = False
    is_bounded: ClassVar[bool] = True
    panel_order: ClassVar[int] = 8
    """Gauss nodes in each panel of a line."""

    @property
    def is_full_turn(self) -> bool:
        return self.is_bounded and math.isclose(self.length, 2 * math.pi, rel_tol=1e-9)

    @property
    def length(self) -> float:
        return self.high - self.low

    @property
    def period(self) -> float | None:
        return self.length if self.periodic else None

    @property
    def power(self) -> int:
        """The axis's measure is x^power dx."""
        return 0

    @property
    def has_origin(self) -> bool:
        """Whether the lower end is a centre of symmetry, and so no boundary."""
        return False

    def describe(self, form: str = ".10g") -> str:
        """The range, as in `[0, 1]`."""
        return f"[{self.low:{form}}, {self.high:{form}}]"

    def map(self, unit: Array) -> Array:
        """[0, 1] onto the axis, as grids lie: evenly, or geometrically from a finest scale."""
        if self.finest is None:
            return self.linear(unit)
        return self.low + self.finest * np.sinh(unit * math.asinh(self.length / self.finest))

    def unit(self, places: Array) -> Array:
        """The inverse of `map`."""
        if self.finest is None:
            return self.share(places)
        return np.arcsinh((places - self.low) / self.finest) / math.asinh(self.length / self.finest)

    def linear(self, share: Places) -> Places:
        """The place at a share of the length, whatever the axis's grids do."""
        return self.low + self.length * share

    def share(self, places: Places) -> Places:
        """The inverse of `linear`."""
        return (places - self.low) / self.length

    def share_text(self) -> str:
        """`share` of the coordinate, as Python source."""
        return f"(({self.name} - {self.low!r}) / {self.length!r})"

    def even(self, count: int) -> Array:
        """Equally spaced places, both ends among them."""
        return np.linspace(self.low, self.high, count)

    def geometric(self, first: float, cells: int) -> Array:
        """The edges of cells that grow by a constant factor from a first one of the given width."""
        return self.low + np.append(0, np.geomspace(first, self.length, cells))

    def contains(self, places: Array | float, slack: float = 0.0) -> np.ndarray:
        """Whether each place is on the axis, or beyond it by at most the share `slack` of its length."""
        margin = slack * self.length
        return np.logical_and(self.low - margin <= places, places <= self.high + margin)

    def clip(self, places: Array) -> Array:
        return np.clip(places, self.low, self.high)

    def offset(self, places: Array, centre: float) -> Array:
        """The signed distance from a centre, by the shortest way."""
        return places - centre

    def density(self, places: Array) -> Array:
        """The axis's measure over dx."""
        return places**self.power

    def window(self, places: Array) -> Array:
        """The weight that keeps norms finite on an unbounded axis."""
        return np.ones_like(places, dtype=np.float64)

    def straightened(self, places: Array) -> Array:
        """A coordinate in which equal cells suit the axis. It is the axis's own unless that is unbounded."""
        return places

    def bent(self, straightened: Array) -> Array:
        """The inverse of `straightened`."""
        return straightened

    def cut(self, distance: float) -> "Axis":
        """The bounded axis that ends at this distance, in place of infinity."""
        return self

    def volumes(self, edges: Array) -> Array:
        """The measure of the cells between consecutive edges."""
        return np.diff(edges ** (self.power + 1)) / (self.power + 1)

    def line(self, count: int, shift: float = 0.5) -> Line:
        """A quadrature of about `count` nodes, placed by `map`. `shift`, in [0, 1), moves them a little."""
        return self.panels(self.map(jittered(math.ceil(count / self.panel_order), shift)))

    def panels(self, edges: Array, order: int | None = None) -> PanelLine:
        """Gauss panels between ascending places on the axis, with `order` nodes in each."""
        nodes, weights = gauss_panels(edges, order or self.panel_order)
        return PanelLine(nodes, weights, self.density(nodes), edges)


@dataclass(frozen=True)
class Interval(Axis):
    """A bounded stretch of a straight line."""


@dataclass(frozen=True)
class Periodic(Axis):
    """An interval whose ends are one place."""

    periodic: ClassVar[bool] = True

    def offset(self, places: Array, centre: float) -> Array:
        return (places - centre + self.length / 2) % self.length - self.length / 2

    def line(self, count: int, shift: float = 0.5) -> FourierLine:
        """Exactly `count` equally spaced nodes, the first `shift` steps from the lower end."""
        step = self.length / count
        nodes = self.low + step * (np.arange(count, dtype=np.float64) + shift)
        return FourierLine(nodes, np.full(count, step), self.density(nodes), self.low, self.length)


@dataclass(frozen=True)
class Radius(Axis):
    """The distance from the origin in a space of the given dimension d, with the measure r^(d-1) dr."""

    dimension: int = field(kw_only=True)

    @property
    def power(self) -> int:
        return self.dimension - 1

    @property
    def has_origin(self) -> bool:
        return self.low == 0


@dataclass(frozen=True)
class Parameter(Axis):
    """The range of a constant, over which one formula is to hold."""

    role: ClassVar[Role] = "parameter"

    @property
    def _is_wide(self) -> bool:
        """Whether it spans a factor of ten, so that grids are geometric."""
        return self.low * self.high > 0 and not 0.1 + 1e-9 < self.high / self.low < 10 - 1e-9

    def map(self, unit: Array) -> Array:
        return self.clip(self.low * (self.high / self.low) ** unit) if self._is_wide else self.linear(unit)

    def unit(self, places: Array) -> Array:
        if not self._is_wide:
            return self.share(places)
        return np.log(places / self.low) / math.log(self.high / self.low)


@dataclass(frozen=True)
class Time(Axis):
    backward: bool = field(default=False, kw_only=True)
    """Whether the data hold at the last time. `map` and `linear` ascend all the same."""
    singular_time: float | None = field(default=None, kw_only=True)
    """A stated time beyond the range at which the solution concentrates. Grids crowd towards it."""

    role: ClassVar[Role] = "time"
    panel_order: ClassVar[int] = 4

    @property
    def start(self) -> float:
        """When the initial data hold."""
        return self.high if self.backward else self.low

    def after(self, duration: Places) -> Places:
        """The time that lies so far from the start, in the direction in which the solution evolves."""
        return self.start - duration if self.backward else self.start + duration

    def norm_shares(self, weights: Array) -> Array:
        """From a quadrature whose last node is the last time, to the weights of an error's norm.

        Before a singular time, the state that matters most lasts for no time at all. So the last time counts
        as it does in a mean over a hundred equal steps.
        """
        shares = weights / weights.sum()
        shares[-1] += 0 if self.singular_time is None else 0.01
        return np.asarray(shares / shares.sum())

    def until(self, end: float | None) -> "Time":
        """The same axis from its start to another end. None changes nothing."""
        if end is None:
            return self
        return replace(self, low=end) if self.backward else replace(self, high=end)

    def map(self, unit: Array, end: float | None = None) -> Array:
        """[0, 1] onto the times up to `end`: evenly, or crowding towards a singular time.

        It is even in the fourth root of the time left, which resolves a collapse and keeps the start.
        """
        time = self.until(end)
        if self.singular_time is None:
            return time.linear(unit)
        return self.low + (self.singular_time - self.low) * (1 - (1 - unit * time._used(time.high)) ** 4)

    def unit(self, places: Array, end: float | None = None) -> Array:
        time = self.until(end)
        return (
            time.share(places) if self.singular_time is None else time._used(places) / time._used(time.high)
        )

    def _used(self, times: Places) -> Places:
        """By what share the fourth root of the time left has fallen."""
        assert self.singular_time is not None
        return 1 - (1 - (times - self.low) / (self.singular_time - self.low)) ** 0.25
