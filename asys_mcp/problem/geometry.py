"""From the entries of `problem.yaml` that describe where a problem lives to its `Domain`."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from asys_mcp.domain import Axis, Domain, HalfLine, Interval, Periodic, Radius, Ray, RealLine, Time, Unbounded
from asys_mcp.domain.boundary import sides
from asys_mcp.problem.language.reader import infinity
from asys_mcp.problem.language.tokens import normal, spelled
from asys_mcp.problem.mistakes import Mistake, blame
from asys_mcp.problem.model import Condition
from asys_mcp.problem.names import Names
from asys_mcp.problem.spec import Spec
from asys_mcp.text import quoted


def stated_domain(spec: Spec, names: Names) -> Domain:
    """The domain before the conditions say which axes are periodic, and the data which way time runs."""
    ranges = {
        name: _range(names, name, key, ends)
        for name, (key, ends) in zip(names.coordinates, spec.domain.items(), strict=True)
    }
    times = [Time("t", *ranges.pop("t"))] if "t" in ranges else []
    if (not ranges and not times) or len(ranges) > 3:
        raise Mistake(
            f"There are {len(ranges)} space axes. Give one to three, as in `x: [0, 1]`.", ("domain",)
        )
    is_polar, lows = spec.coordinates == "polar", [low for low, _ in ranges.values()]
    if spec.radial and (is_polar or len(lows) != 1 or lows[0] < 0):
        raise Mistake("A radial problem has one axis, which is not negative. Write `r: [0, 1]`.", ("radial",))
    axes = [_axis(name, *ends, spec.radial) for name, ends in ranges.items()]
    if is_polar:
        axes = _polar(axes)
    if spec.finest is not None:
        finest = names.number(spec.finest, "finest")
        if not axes or not 1e-12 <= finest / axes[0].length < 1:
            raise Mistake(
                f"`finest` is {finest:g}. Give a positive length shorter than the axis.", ("finest",)
            )
        axes[0] = replace(axes[0], finest=finest)
    if spec.singular_time is not None:
        singular = names.number(spec.singular_time, "singular_time")
        if not times or times[0].share(singular) <= 1:
            raise Mistake(
                f"The singular time {singular:g} is not after the range of `t`. End that sooner.",
                ("singular_time",),
            )
        times[0] = replace(times[0], singular_time=singular)
    is_weighted = (is_polar or spec.radial is not None) and spec.weighted_norm is not False
    return Domain((*axes, *times), weighted_norm=is_weighted)


def _range(names: Names, name: str, key: str, ends: Sequence[float | str]) -> tuple[float, float]:
    low, high = (infinity(str(end)) or names.number(end, "domain", key) for end in ends)
    with blame("domain", key):
        if math.isinf(high - low) and high > low:
            if name == "t":
                raise Mistake(
                    "The range of `t` is infinite. Give a last time, or leave `t` out for a steady state."
                )
        elif not 1e-100 < high - low < 1e100:
            raise Mistake(
                f"The range of `{name}` is [{low:g}, {high:g}]. Give the lower end first, then a higher one."
            )
    return low, high


def _axis(name: str, low: float, high: float, dimension: int | None) -> Axis:
    if dimension:
        return (Ray if math.isinf(high) else Radius)(name, low, high, dimension=dimension)
    return (Interval, HalfLine, RealLine)[math.isinf(low) + math.isinf(high)](name, low, high)


def _ends(axis: Axis) -> list[float]:
    return [face.at for face in sides(Domain((axis,)), 0)]


def _polar(axes: Sequence[Axis]) -> list[Axis]:
    with blame("coordinates"):
        if len(axes) != 2 or _ends(axes[0])[0] < 0 or axes[0].name in ("theta", "phi"):
            raise Mistake(
                "Polar coordinates are a radius that is not negative, then an angle. Write "
                "`domain: {r: [0, 1], theta: [0, 2*pi]}`."
            )
        radius, angle = axes
        if not angle.is_full_turn and not (angle.is_bounded and angle.length < 6.28):
            raise Mistake(
                f"The range of `{angle.name}` is {angle.describe('g')}. Write `[0, 2*pi]` for a full turn, "
                "or a shorter range in radians for a sector."
            )
    low, high = _ends(angle)
    turn = Periodic(angle.name, low, high) if angle.is_full_turn else angle
    low, high = _ends(radius)
    return [_axis(radius.name, low, high, 2), turn]


def with_disc(domain: Domain, spec: Spec, conditions: Sequence[Condition]) -> Domain:
    """A disc whose equation is written out needs no `coordinates: polar` for r = 0 to be its centre."""
    if domain.dimension != 2 or domain.is_polar:
        return domain
    radius, angle = domain.space
    texts = " ".join(map(normal, [*spec.equation, *spec.boundary, *map(str, spec.definitions.values())]))
    if (
        radius.name not in ("r", "rho")
        or angle.name not in ("theta", "phi")
        or _ends(radius)[0] != 0
        or not (angle.periodic and angle.is_full_turn)
        or radius.periodic
        or any((each.axis, each.at) == (0, 0) for each in conditions)
        or re.search(r"[∇Δ]|\b(grad|div|laplace|laplacian)\b", texts)
    ):
        return domain
    centred = replace(_polar(domain.space)[0], finest=radius.finest)
    return replace(domain, axes=(centred, *domain.axes[1:]))


def with_lengths(
    domain: Domain, spec: Spec, names: Names, lengths: Sequence[tuple[float, float]], vanishes: bool
) -> Domain:
    """Each unbounded axis with its scale and the width of its norm, as stated or else from `lengths`.

    A solution that `vanishes` at infinity gets a wider norm, which is then the plain one.
    """
    unbounded = [axis.name for axis in domain.space if not axis.is_bounded]
    stated: dict[str, dict[str, float]] = {}
    for entry in ("scale", "norm"):
        given = getattr(spec, entry)
        table = {} if given is None else given if isinstance(given, dict) else dict.fromkeys(unbounded, given)
        stated[entry] = {spelled(name): names.number(value, entry) for name, value in table.items()}
        if given is not None and not (table and stated[entry].keys() <= set(unbounded)):
            choices = f"Choose from: {', '.join(unbounded)}." if unbounded else "Remove it."
            raise Mistake(f"`{entry}` belongs to an axis with an infinite end. {choices}", (entry,))
        for name, value in stated[entry].items():
            if not 1e-12 <= value <= 1e12:
                raise Mistake(
                    f"The {entry} of {quoted(name)} is {value:g}. Give a length from 1e-12 to 1e12.", (entry,)
                )
    axes = list(domain.axes)
    for column, (axis, (typical, extent)) in enumerate(zip(domain.space, lengths, strict=True)):
        if isinstance(axis, Unbounded):
            scale = stated["scale"].get(axis.name, typical)
            extent = stated["scale"].get(axis.name, extent)
            width = stated["norm"].get(axis.name, extent * (100 if vanishes else 10))
            axes[column] = replace(axis, scale=scale, width=width)
    return replace(domain, axes=tuple(axes))
