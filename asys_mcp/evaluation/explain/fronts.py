"""The free boundaries of a field on one axis: where it ends, and is zero from there on."""

from dataclasses import dataclass

import numpy as np

from asys_mcp.evaluation.explain.subject import Field, Subject
from asys_mcp.evaluation.sight import spread
from asys_mcp.expression import Array

_NODES, _ZOOM, _ZOOMS = 1025, 33, 8
_ZERO, _FAINT = 1e-13, 1e-7
"""Shares of the peak. A front passes both at one place, while a decaying tail passes them far apart."""
_SHARP = 0.02
"""How far apart they may be, as a share of the distance to where the field is large."""


@dataclass(frozen=True)
class Front:
    place: float
    side: int
    """The direction in which the field lies."""


def fronts(subject: Subject, field: Field, times: Array) -> list[list[Front]]:
    """At each time, in ascending order. There are none at a time at which one of the edges is a tail."""
    domain = subject.domain
    if domain.dimension != 1:
        return [[] for _ in times]

    def sizes(places: Array, when: Array) -> Array:
        values = subject.jets(field.components, [()], domain.join([places], when[:, None]))
        return np.asarray(np.linalg.norm(values[0], axis=0))

    nodes = spread(domain.space[0], np.linspace(0, 1, _NODES))
    table = sizes(nodes[None], times)
    peaks = np.where(np.isfinite(table), table, 0).max(axis=1)
    is_zero = table <= _ZERO * peaks[:, None]
    pairs = is_zero[:, 1:] & is_zero[:, :-1]  # A single zero is a root, or a condition on a wall.
    is_zero = np.pad(pairs, ((0, 0), (1, 0))) | np.pad(pairs, ((0, 0), (0, 1)))
    slices, cells = np.nonzero(is_zero[:, 1:] != is_zero[:, :-1])
    found: list[list[Front]] = [[] for _ in times]
    if not 0 < len(cells) <= 8 * len(times):
        return found
    sides = np.where(is_zero[slices, cells], 1, -1)
    outside, inside = nodes[cells + (sides < 0)], nodes[cells + (sides > 0)]
    rows = np.arange(len(cells))
    for _ in range(_ZOOMS):
        places = np.linspace(outside, inside, _ZOOM, axis=1)
        first = np.argmax(sizes(places, times[slices]) > _ZERO * peaks[slices, None], axis=1).clip(1)
        outside, inside = places[rows, first - 1], places[rows, first]
    to_bulk = np.where(table[slices] > 0.3 * peaks[slices, None], np.abs(nodes - inside[:, None]), np.inf)
    probes = inside + sides * _SHARP * to_bulk.min(axis=1)
    is_sharp = sizes(probes[:, None], times[slices])[:, 0] > _FAINT * peaks[slices]
    blunt = set(slices[~is_sharp].tolist())
    for k, place, side in zip(slices.tolist(), outside.tolist(), sides.tolist(), strict=True):
        found[k] += [Front(place, side)] * (k not in blunt)
    return found
