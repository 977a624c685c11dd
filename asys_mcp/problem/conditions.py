"""Boundary conditions, and conditions at points inside the domain."""

import re
from collections.abc import Iterator, Sequence

from asys_mcp.domain.boundary import Face, face_at, sides, walls
from asys_mcp.problem.language.algebra import Scalar
from asys_mcp.problem.language.calculus import Calculus
from asys_mcp.problem.language.reader import Reader
from asys_mcp.problem.language.tokens import normal, spelled
from asys_mcp.problem.mistakes import Mistake, blame, quoted
from asys_mcp.problem.model import Condition, Jet, Nonlocal


def space_order(jets: Sequence[Jet], components: Sequence[int], axis: int) -> int:
    """The highest derivative along an axis that is taken of these components."""
    return max((jet.orders[axis] for jet in jets if jet.component in components), default=0)


def read_conditions(
    reader: Reader, statements: Sequence[str], residuals: Sequence[int]
) -> tuple[tuple[Condition, ...], set[int]]:
    """The conditions, and the axes that are periodic."""
    calculus = reader.calculus
    periodic: set[int] = set()
    conditions: list[Condition] = []
    everywhere: list[tuple[int, str]] = []
    for index, text in _written_out(reader, statements):
        with blame("boundary", index):
            if match := re.fullmatch(r"periodic(?: (?:in |along |= )?(.+))?", text, re.IGNORECASE):
                names = re.split(r" ?, ?| and | ", match[1]) if match[1] else [a.name for a in calculus.axes]
                periodic |= {_axis(calculus, name) for name in names}
                continue
            if _outward(reader, text, sides(calculus.domain, 0)[0]) != text:
                everywhere.append((index, text))
                continue
            relations = list(_relations(reader, text))
            everywhere += [(index, shown) for shown, _, places in relations if places is None]
            for shown, value, places in relations:
                if places and len(places) == 2 and value == reader.algebra.zero:
                    periodic.add(places[0].column)
                elif places:
                    conditions += _split(calculus, shown, value, places[0], index)

    ends = walls(calculus.domain.wrapped(periodic))
    for index, text in everywhere:
        with blame("boundary", index):
            conditions += _on_sides(reader, text, ends, index)
    jumps = [jump for axis in sorted(periodic) for jump in _jumps(reader, axis, calculus.jets(residuals))]
    return (*jumps, *conditions), periodic


def _written_out(reader: Reader, statements: Sequence[str]) -> Iterator[tuple[int, str]]:
    """The statements with their indices. `dirichlet` and `neumann` mean zero, for every field."""
    for index, statement in enumerate(statements):
        with blame("boundary", index):
            text = normal(statement)
        if match := re.fullmatch(r"(dirichlet|neumann)( (?:at|on) .*)?", text, re.IGNORECASE):
            suffix = "_n" * (match[1].lower() == "neumann")
            yield from ((index, f"{field}{suffix} = 0{match[2] or ''}") for field in reader.fields)
        else:
            yield index, text


def _outward(reader: Reader, text: str, side: Face) -> str:
    """The text with `u_n`, the outward normal derivative, written as the derivative that it is on a side."""
    axis = reader.calculus.axes[side.column]

    def written(match: re.Match[str]) -> str:
        if spelled(match[1]) not in reader.fields or "n" in reader.calculus.coordinates:
            return match[0]
        slope = f"{match[1]}_{axis.name}{match[2] or ''}"
        return f"(-{slope})" if side.normal < 0 else slope

    return re.sub(r"([^\W\d]\w*)_n\b(\([^()]*\))?", written, text)


def _on_sides(reader: Reader, text: str, ends: Sequence[Face], entry: int) -> list[Condition]:
    """A statement on each side that it names, or on all if it names none."""
    conditions = []
    for side in ends:
        for shown, value, places in _relations(reader, _outward(reader, text, side)):
            if places and places[0] not in ends:
                raise Mistake(f"{quoted(text)} is not on a side, so it has no normal. Name the derivative.")
            if places in (None, [side]):
                place = "" if places else f" at {reader.calculus.axes[side.column].name} = {side.at:g}"
                conditions += _split(reader.calculus, shown + place, value, side, entry)
    if not conditions:
        raise Mistake(f"{quoted(text)} holds nowhere, since every axis is periodic. Remove it.")
    return conditions


def _axis(calculus: Calculus, name: str) -> int:
    names = [axis.name for axis in calculus.axes]
    if spelled(name) not in names:
        raise Mistake(f"{quoted(name)} is not a space axis. Choose from: {', '.join(names)}.")
    return names.index(spelled(name))


def _relations(reader: Reader, text: str) -> Iterator[tuple[str, Scalar, list[Face] | None]]:
    """Each relation in a statement: its text, what vanishes, and where. None is the whole boundary.

    Two places are the ends of an axis, at which one quantity was set equal.
    """
    calculus, algebra = reader.calculus, reader.algebra
    if "±" in text:
        for sign in "-+":
            yield from _relations(reader, text.replace("±", sign))
        return
    stated: list[Face] = []
    text = re.sub(r",? for (all t|t ?>=? ?0)$", "", text)
    text = re.sub(r" on (the )?(whole )?boundary$", "", text)
    if match := re.fullmatch(r"(.+?),? (?:at|on) (\w+) ?= ?(.+)", text):
        text, axis = match[1], _axis(calculus, match[2])
        stated = [
            _inside(calculus, axis, reader.number(re.sub(rf"^ ?{match[2]} ?=", "", position)))
            for position in re.split(",| and ", match[3])
        ]
        if text.lower() == "decay":
            for name, field in reader.fields.items():
                slope = Scalar(*(calculus.derivative(part, axis) for part in field))
                for shown, value in ((name, field), (f"{name}_{match[2]}", slope)):
                    yield from (
                        (f"{shown} = 0 at {match[2]} = {place.at:g}", value, [place]) for place in stated
                    )
            return

    *lefts, right = reader.sides(text)
    if not lefts:
        raise Mistake(
            f"{quoted(text)} is not a condition. Write `periodic`, or an equation such as `u(0, t) = 0` "
            "or `u_x = 0 at x = 1`."
        )
    for left in lefts:
        reader.places = []
        a, b = reader.scalar(left), reader.scalar(right)
        found, reader.places = reader.places, None
        places = sorted({_inside(calculus, *place) for place in found})
        shown, value = f"{left.text} = {right.text}" if len(lefts) > 1 else text, algebra.sub(a, b)
        ends = sides(calculus.domain, places[0].column if places else 0)
        if tuple(places) == ends and a == b and len(found) == 2:
            yield shown, algebra.zero, places
        elif len(places) + bool(stated) > 1:
            raise Mistake(
                f"{quoted(shown)} fixes more than one place or coordinate. State a condition on one side at "
                "a time, as in `u(0, y, t) = 0`, or write `periodic`."
            )
        elif a == b or not calculus.jets(value):
            raise Mistake(f"{quoted(shown)} says nothing about a field. Write it as in `u(0, t) = 0`.")
        elif any(isinstance(symbol, Nonlocal) for symbol in calculus.symbols_in(value)):
            raise Mistake(f"{quoted(shown)} holds a nonlocal operator. State it with values at one place.")
        elif stated:
            yield from (
                (f"{shown} at {calculus.axes[face.column].name} = {face.at:g}", value, [face])
                for face in stated
            )
        else:
            yield shown, value, places or None


def _inside(calculus: Calculus, column: int, position: float) -> Face:
    """Check a place, and move it onto an end that it misses by rounding."""
    if column == calculus.domain.time_column:
        raise Mistake(
            "A condition cannot fix the time. Keep `t` as the last argument, or move it to `initial`."
        )
    axis, face = calculus.axes[column], face_at(calculus.domain, column, position)
    if not axis.contains(face.at):
        raise Mistake(
            f"{axis.name} = {position:.12g} lies outside the domain {axis.describe('.12g')}. "
            "Correct the condition or `domain`."
        )
    return face


def _split(calculus: Calculus, text: str, value: Scalar, place: Face, entry: int) -> list[Condition]:
    if value.im == calculus.graph.zero:
        return [Condition(text, value.re, place.column, place.at, entry)]
    parts = zip(("real", "imaginary"), value, strict=True)
    return [
        Condition(f"{text} ({part} part)", node, place.column, place.at, entry)
        for part, node in parts
        if node != calculus.graph.zero
    ]


def _jumps(reader: Reader, axis: int, jets: Sequence[Jet]) -> Iterator[Condition]:
    """An equation of order n along a periodic axis matches the derivatives below n."""
    calculus, name = reader.calculus, reader.calculus.axes[axis].name
    for field, value in reader.fields.items():
        components = [jet.component for jet in calculus.jets(value)]
        for order in range(max(1, space_order(jets, components, axis))):
            shown = f"{field}_{name * order}" if order else field
            if len(components) == 1:
                yield Condition(f"{shown} periodic in {name}", value.re, axis, None)
            else:
                yield Condition(f"re({shown}) periodic in {name}", value.re, axis, None)
                yield Condition(f"im({shown}) periodic in {name}", value.im, axis, None)
            if order + 1 < space_order(jets, components, axis):
                value = Scalar(*(calculus.derivative(part, axis) for part in value))
