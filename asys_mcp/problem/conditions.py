"""Boundary conditions, and conditions at points inside the domain."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asys_mcp.domain import Radius
from asys_mcp.domain.boundary import Face, face_at, sides, walls
from asys_mcp.problem.implied import seam_conditions, with_parity
from asys_mcp.problem.language.algebra import Scalar
from asys_mcp.problem.language.calculus import MAX_CONDITION_ORDER, Calculus
from asys_mcp.problem.language.reader import Place, Reader
from asys_mcp.problem.language.tokens import normal, spelled
from asys_mcp.problem.mistakes import Mistake, blame
from asys_mcp.problem.model import Condition, Jet
from asys_mcp.text import quoted


class _Relation(NamedTuple):
    """`value` vanishes where the faces meet. With no face, that is the whole boundary.

    A value of zero stands for one quantity that was set equal at the two ends of an axis.
    """

    text: str
    value: Scalar
    faces: tuple[Face, ...]


def read_conditions(
    reader: Reader, statements: Sequence[str], residuals: Sequence[int]
) -> tuple[tuple[Condition, ...], set[int]]:
    """The conditions, and the axes that are periodic."""
    calculus = reader.calculus
    if statements and not calculus.axes:
        raise Mistake(
            "An ODE in `t` takes its data under `initial`. For conditions at both ends, rename `t` to `x`.",
            ("boundary",),
        )
    if len(calculus.coordinates) == 1:
        calculus.most_order = MAX_CONDITION_ORDER
    periodic = {column for column, axis in enumerate(calculus.axes) if axis.periodic}
    conditions: list[Condition] = []
    everywhere: list[tuple[int, str]] = []
    for index, text in _written_out(reader, statements):
        with blame("boundary", index):
            if match := re.fullmatch(r"periodic(?: (?:in |along |= )?(.+))?", text, re.IGNORECASE):
                every = [axis.name for axis in calculus.axes[calculus.domain.is_polar :]]
                names = re.split(r" ?, ?| and | ", match[1]) if match[1] else every
                periodic |= {_axis(calculus, name) for name in names}
                continue
            if _outward(reader, text, sides(calculus.domain, 0)[0]) != text:
                everywhere.append((index, text))
                continue
            for relation in _relations(reader, text):
                if relation.value == reader.algebra.zero:
                    periodic.add(relation.faces[0].column)
                elif relation.faces or _is_global(calculus, relation.value):
                    conditions += _split(calculus, relation, index)
                else:
                    everywhere.append((index, relation.text))

    for axis in (calculus.axes[column] for column in periodic):
        if not axis.is_bounded or isinstance(axis, Radius):
            kind = "A radius" if isinstance(axis, Radius) else "An infinite axis"
            raise Mistake(
                f"{kind} cannot be periodic. Remove `periodic`, name another axis, or change the range of "
                f"`{axis.name}`.",
                ("boundary",),
            )
    ends = walls(calculus.domain.wrapped(periodic))
    if all(calculus.parities) and len(ends) > 1:  # A mirror is no wall.
        ends = [face for face in ends if face != Face(0, 0.0, -1)]
    for index, text in everywhere:
        with blame("boundary", index):
            conditions += _on_sides(reader, text, ends, index)
    jets = calculus.jets(residuals)
    if any(calculus.parities) and 0 not in periodic:
        conditions = with_parity(reader, conditions, jets)
    jumps = [jump for axis in sorted(periodic) for jump in seam_conditions(reader, axis, jets)]
    return (*jumps, *conditions), periodic


def _written_out(reader: Reader, statements: Sequence[str]) -> Iterator[tuple[int, str]]:
    """The statements with their indices. `dirichlet` and `neumann` mean zero, for every field."""
    for index, statement in enumerate(statements):
        with blame("boundary", index):
            texts = _limits(reader, normal(statement))
        for text in texts:
            if match := re.fullmatch(r"(dirichlet|neumann)( (?:at|on) .*)?", text, re.IGNORECASE):
                suffix = "_n" * (match[1].lower() == "neumann")
                yield from ((index, f"{field}{suffix} = 0{match[2] or ''}") for field in reader.fields)
            else:
                yield index, text


def _limits(reader: Reader, text: str) -> list[str]:
    """`u -> 0 as |x| -> inf`, `u = 0 at infinity` and `decay` as statements at named ends."""
    calculus, word = reader.calculus, re.search(r"\b(finite|bounded|regular)\b|< ?inf\b", text)
    if word and word[0] not in {*reader.known, *reader.definitions}:
        raise Mistake(
            f"{quoted(text)} needs no statement: at an origin or a singular end, the solution is taken "
            "to be finite, and at infinity not to grow exponentially. Remove it."
        )
    far = [face for face in walls(calculus.domain) if math.isinf(face.at)]
    if match := re.fullmatch(r"(.+?),? (?:as|for|when) (\|?)(\w+)\|? ?-> ?(.+)", text):
        head, column = match[1].replace("->", "="), _axis(calculus, match[3])
        if not match[2]:
            return [f"{head} at {match[3]} = {match[4].replace('+-', '±').replace('+/-', '±')}"]
        far = [face for face in far if face.column == column]
    elif match := re.fullmatch(r"(.+?),? at (?:inf|infinity)|(decay)", text, re.IGNORECASE):
        head = (match[1] or match[2]).replace("->", "=")
    else:
        return [text]
    if not far:
        raise Mistake(
            f"{quoted(text)} needs an infinite end. Write the range as in `x: [0, inf]`, or name the end, as "
            "in `decay at x = 30`."
        )
    return [f"{head} at {calculus.coordinates[face.column]} = {face.at}" for face in far]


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
        for shown, value, faces in _relations(reader, _outward(reader, text, side)):
            if faces and faces[0] not in ends:
                raise Mistake(f"{quoted(text)} is not on a side, so it has no normal. Name the derivative.")
            if not faces or faces[0] == side:
                place = "" if faces else _where(reader.calculus, ((side.column, side.at),))
                conditions += _split(
                    reader.calculus, _Relation(shown + place, value, faces or (side,)), entry
                )
    if not conditions:
        raise Mistake(f"{quoted(text)} holds nowhere, since every axis is periodic. Remove it.")
    return conditions


def _axis(calculus: Calculus, name: str) -> int:
    names = [axis.name for axis in calculus.axes]
    if spelled(name) not in names:
        raise Mistake(f"{quoted(name)} is not a space axis. Choose from: {', '.join(names)}.")
    return names.index(spelled(name))


def _relations(reader: Reader, text: str) -> Iterator[_Relation]:
    """Each relation in a statement."""
    calculus, algebra = reader.calculus, reader.algebra
    if "±" in text:
        for sign in "-+":
            yield from _relations(reader, text.replace("±", sign))
        return
    text = re.sub(r",? for (all t|t ?>=? ?0)$", "", text)
    text = re.sub(r" on (the )?(whole )?boundary$", "", text)
    stated: list[Place] = []
    if match := re.fullmatch(r"(.+?),? (?:at|on) (\w+ ?=.+)", text):
        text, stated = match[1], _stated_places(reader, match[2])
        if text.lower() == "decay":
            yield from _decay(reader, stated)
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
        calculus.refuse_deltas([*a, *b], "in a condition")
        places = sorted({tuple(placed(calculus, calculus.graph.zero, place)[1]) for place in found})
        shown, value = f"{left.text} = {right.text}" if len(lefts) > 1 else text, algebra.sub(a, b)
        ends = sides(calculus.domain, places[0][0].column) if places else ()
        if found and [face for place in places for face in place] == [*ends] and a == b and len(found) == 2:
            yield _Relation(shown, algebra.zero, ends)
        elif len(places) + bool(stated) > 1 or (calculus.domain.is_folded and len(set(found)) > 1):
            raise Mistake(
                f"{quoted(shown)} fixes more than one place or coordinate. State a condition on one side at "
                "a time, as in `u(0, y, t) = 0`, or write `periodic`."
            )
        elif a == b or not calculus.jets(value):
            raise Mistake(f"{quoted(shown)} says nothing about a field. Write it as in `u(0, t) = 0`.")
        elif stated:
            yield from (_at(calculus, shown + _where(calculus, place), value, place) for place in stated)
        else:
            yield _at(calculus, shown, value, found[0] if found else ())


def _stated_places(reader: Reader, text: str) -> list[Place]:
    """`x = 0, 1` is two places, and `x = 0, y = 0` is one."""
    positions: dict[int, list[float]] = {}
    for part in re.split(",| and ", text):
        name, _, position = part.rpartition("=")
        if name:
            axis = _axis(reader.calculus, name.strip())
        positions.setdefault(axis, []).append(reader.position(position.strip()))
    return [tuple(zip(positions, place, strict=True)) for place in itertools.product(*positions.values())]


def _decay(reader: Reader, places: Sequence[Place]) -> Iterator[_Relation]:
    """At a finite end, the value and the slope vanish."""
    calculus, axis = reader.calculus, places[0][0][0]
    for name, field in reader.fields.items():
        slope = Scalar(*(calculus.derivative(part, axis) for part in field))
        for shown, value in ((name, field), (f"{name}_{calculus.axes[axis].name}", slope)):
            for place in places:
                if value is field or math.isfinite(place[0][1]):
                    yield _at(calculus, f"{shown} = 0{_where(calculus, place)}", value, place)


def _where(calculus: Calculus, place: Place) -> str:
    return " at " + ", ".join(f"{calculus.coordinates[column]} = {at:g}" for column, at in place)


def _at(calculus: Calculus, text: str, value: Scalar, place: Place) -> _Relation:
    (real, faces), (imaginary, _) = (placed(calculus, part, place) for part in value)
    return _Relation(text, Scalar(real, imaginary), tuple(sorted(faces)))


def placed(calculus: Calculus, node: int, place: Sequence[tuple[int, float]]) -> tuple[int, list[Face]]:
    """Check a place, and move it onto an end that it misses by rounding, or into the half that is kept."""
    faces = []
    for column, position in place:
        if column == calculus.domain.time_column:
            raise Mistake(
                "A condition cannot fix the time. Keep `t` as the last argument, or move it to `initial`."
            )
        axis = calculus.axes[column]
        is_mirrored = not column and not axis.contains(position, 1e-12) and axis.contains(-position, 1e-12)
        if is_mirrored and any(calculus.parities) and (image := calculus.mirror.image(node)) is not None:
            node, position = image, -position
        faces.append(face_at(calculus.domain, column, position))
        if not axis.contains(faces[-1].at):
            raise Mistake(
                f"{axis.name} = {position:.12g} lies outside the domain {axis.describe('.12g')}. "
                "Correct the condition or `domain`."
            )
    return node, faces


def _is_global(calculus: Calculus, value: Scalar) -> bool:
    """Whether it reads the fields only through integrals with fixed limits."""
    symbols = [calculus.symbols[i] for i in calculus.graph.leaves(value, "input")]
    if any(isinstance(symbol, Jet) for symbol in symbols):
        return False
    columns = calculus.domain.columns("space")
    return all(calculus.derivative(part, k) == calculus.graph.zero for part in value for k in columns)


def _split(calculus: Calculus, relation: _Relation, entry: int) -> list[Condition]:
    text, value, faces = relation
    first, *pins = faces or [Face(0, calculus.axes[0].clip(np.zeros(1)).item(), 0)]
    whole = Condition(
        text, value.re, first.column, first.at, entry, tuple((f.column, f.at) for f in pins), not faces
    )
    if value.im == calculus.graph.zero:
        return [whole]
    return [
        replace(whole, text=f"{text} ({part} part)", node=node)
        for part, node in zip(("real", "imaginary"), value, strict=True)
        if node != calculus.graph.zero
    ]
