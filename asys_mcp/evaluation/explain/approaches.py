"""The places in space at which a field may follow a law, each with rays that lead there."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from asys_mcp.domain import Unbounded
from asys_mcp.domain.boundary import Face, corners, face_at, sides
from asys_mcp.domain.points import unit_cube
from asys_mcp.evaluation.explain.fronts import fronts
from asys_mcp.evaluation.explain.subject import Field, Subject
from asys_mcp.expression import Array

_PER_DECADE = 12
_NEAREST, _FARTHEST = 1e-9, 1e7
"""As shares of an axis's length, and as multiples of an unbounded axis's scale."""
_RAYS = 12
_FALLEN = 1e-4
"""On a bounded axis, a field has a tail if it falls to this share of its peak well before the end."""


@dataclass(frozen=True, eq=False)
class Approach:
    """The points `bases + distance * directions`, both `[column, ray]`. `distances` run towards the limit."""

    where: str
    variable: str
    bases: Array
    directions: Array
    distances: Array
    kind: Literal["origin", "edge", "tail", "fall"]
    """An edge is worth a word only if the field is singular there. A fall is a tail on a bounded axis."""

    @property
    def columns(self) -> list[int]:
        return np.flatnonzero(self.directions.any(axis=1)).tolist()

    @property
    def is_outward(self) -> bool:
        return self.kind in ("tail", "fall")

    def places(self, distances: Array) -> Array:
        """`[column, distance, ray]`."""
        return self.bases[:, None] + distances[:, None] * self.directions[:, None]

    def distance_of(self, coordinates: Array) -> Array:
        """NaN for a point behind the rays."""
        offsets = (coordinates - self.bases[:, :1])[self.columns]
        ahead = (self.directions[self.columns].T @ offsets).max(axis=0, initial=-1) > 0
        return np.where(ahead, np.linalg.norm(offsets, axis=0), np.nan)


def approaches(subject: Subject, field: Field) -> Iterator[Approach]:
    """In a problem with time, they lie at its last time."""
    domain = subject.domain
    for column in domain.columns("space"):
        for face in sides(domain, column) if not domain.axes[column].periodic else ():
            yield _tail(subject, face) if math.isinf(face.at) else _end(subject, face)
    yield from _points(subject)
    if domain.dimension == 1:
        (found,) = fronts(subject, field, np.array([subject.last_time]))
        axis = domain.space[0]
        for front in found[:2]:
            where = f"at the {'left' if front.side > 0 else 'right'} front"
            name = f"|{axis.name} - {axis.name}_front|"
            yield _along(subject, Face(0, front.place, 0), front.side, where, name, "origin")
        if axis.is_bounded and not found:
            yield from _falls(subject, field)


def _geometric(first: float, last: float) -> Array:
    return np.geomspace(first, last, round(_PER_DECADE * abs(math.log10(last / first))) + 1)


def _offset(name: str, place: float, direction: int) -> str:
    if not place:
        return name if direction > 0 else f"|{name}|"
    return f"({name} - {place:.6g})".replace("- -", "+ ") if direction > 0 else f"({place:.6g} - {name})"


def _along(
    subject: Subject,
    face: Face,
    direction: int,
    where: str,
    variable: str,
    kind: Literal["origin", "edge", "tail", "fall"],
    distances: Array | None = None,
) -> Approach:
    """Along one axis, from a few places of the others."""
    domain = subject.domain
    shares = 0.1 + 0.8 * unit_cube(len(domain.axes), _RAYS if domain.dimension > 1 else 1, seed=1)
    bases = face.project(domain.at_time(domain.linear(shares), subject.last_time))
    directions = np.zeros_like(bases)
    directions[face.column] = direction
    if distances is None:
        length = domain.axes[face.column].length
        room = abs(sides(domain, face.column)[direction > 0].at - face.at)
        distances = _geometric(min(0.3 * length, 0.9 * max(room, 1e-3 * length)), _NEAREST * length)
    return Approach(where, variable, bases, directions, distances, kind)


def _end(subject: Subject, face: Face) -> Approach:
    domain = subject.domain
    axis = domain.axes[face.column]
    is_origin = face.normal < 0 and (axis.has_origin or domain.is_folded)
    kind: Literal["origin", "edge"] = "edge"
    if is_origin or (not axis.is_bounded and domain.dimension == 1):
        kind = "origin"
    where, variable = f"at {axis.name} = {face.at:.6g}", _offset(axis.name, face.at, -face.normal)
    return _along(subject, face, -face.normal, where, variable, kind)


def _tail(subject: Subject, face: Face) -> Approach:
    axis = subject.domain.axes[face.column]
    assert isinstance(axis, Unbounded)
    where, variable = f"towards {axis.name} = {face.at}", _offset(axis.name, 0.0, face.normal)
    distances = _geometric(0.3 * axis.scale, _FARTHEST * axis.scale)
    return _along(subject, Face(face.column, axis.centre, 0), face.normal, where, variable, "tail", distances)


def _points(subject: Subject) -> Iterator[Approach]:
    """Corners, point sources, and an origin inside the domain."""
    domain = subject.domain
    if domain.is_polar or not domain.dimension:
        return
    places = [source.at[: domain.dimension] for source in subject.bound.problem.point_sources]
    if all(axis.contains(0.0) for axis in domain.space):
        places.append((0.0,) * domain.dimension)
    for faces in corners(domain):
        if [face.column for face in faces] == domain.columns("space"):
            places += [tuple(face.at for face in faces)] * (not any(axis.periodic for axis in domain.space))
    for place in dict.fromkeys(places):
        faces = tuple(face_at(domain, column, at) for column, at in enumerate(place))
        if all(map(math.isfinite, place)) and (domain.dimension > 1 or not faces[0].normal):
            yield _point(subject, faces)


def _point(subject: Subject, faces: Sequence[Face]) -> Approach:
    domain = subject.domain
    names, place = ", ".join(axis.name for axis in domain.space), ", ".join(f"{f.at:.6g}" for f in faces)
    rays = 2 * unit_cube(len(faces), _RAYS, seed=1) - 1
    rays = np.array(
        [-f.normal * np.abs(row) if f.normal else row for f, row in zip(faces, rays, strict=True)]
    )
    directions = domain.join(rays / np.linalg.norm(rays, axis=0), 0.0)
    bases = domain.join([np.full(_RAYS, face.at) for face in faces], subject.last_time)
    length = min(axis.length for axis in domain.space)
    distances = _geometric(0.1 * length, _NEAREST * length)
    if len(faces) > 1:
        return Approach(f"at ({names}) = ({place})", "distance", bases, directions, distances, "edge")
    variable = f"|{_offset(names, faces[0].at, 1).strip('()')}|"
    return Approach(f"at {names} = {place}", variable, bases, directions, distances, "edge")


def _falls(subject: Subject, field: Field) -> Iterator[Approach]:
    """From the outermost large values to each end, short of where a wall or a seam makes itself felt."""
    domain = subject.domain
    axis = domain.space[0]
    nodes = axis.map(np.linspace(0, 1, 1025))
    values = subject.jets(field.components, [()], domain.join([nodes], subject.last_time))[0]
    sizes = np.nan_to_num(np.linalg.norm(values, axis=0), posinf=0)
    peak = float(nodes[sizes.argmax()])
    for face in sides(domain, 0):
        room = 0.8 * abs(face.at - peak)
        if room > 0 and np.interp(peak + face.normal * room, nodes, sizes) < _FALLEN * sizes.max():
            where = f"in the tail towards {axis.name} = {face.at:.6g}"
            variable = _offset(axis.name, float(f"{peak:.3g}"), face.normal)
            distances = _geometric(1e-3 * room, room)
            yield _along(subject, Face(0, peak, 0), face.normal, where, variable, "fall", distances)
