"""The knots of the splines that proofs use, and their refinement."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from asys_mcp.expression.enclosure.splines import Knots
from asys_mcp.proof.setting import Setting

_SMOOTHNESS = {"space": 1, "time": 0, "parameter": -1}
_NARROWEST = 1e-11
"""Of a cell, as a share of its distance from 0 or of its axis."""


def first_knots(setting: Setting, column: int, degree: int, cells: int, places: Iterable[float]) -> Knots:
    """They include the places, at which data may jump.

    Splines are flat at an infinite end, and constant beyond.
    """
    axis, (start, stop), (first, last) = (
        setting.domain.axes[column],
        setting.region.part[column],
        setting.region.ends[column],
    )
    edges = axis.map(np.linspace(0, 1, cells * (1 if axis.is_bounded else 6) + 1))
    edges[0], edges[-1] = edges[0] if first is None else start, edges[-1] if last is None else stop
    flat = first is None, last is None
    knots = Knots(edges[[0, -1]], degree, _SMOOTHNESS[axis.role], (first, last), flat, axis.periodic)
    knots = with_edges(knots, places)
    return with_edges(knots, (e for e in edges if np.abs(knots.edges - e).min() > 0.1 * np.diff(edges).min()))


def cells_of(knots: Iterable[Knots]) -> str:
    return " × ".join(str(len(each.edges) - 1) for each in knots)


def with_edges(knots: Knots, places: Iterable[float]) -> Knots:
    """With those of the places that lie inside a cell, and not too near its edges."""
    edges = knots.edges
    for place in list(places):
        if edges[0] < place < edges[-1]:
            nearest = np.abs(edges - place).min()
            if nearest > _NARROWEST * max(abs(place), min(edges[-1] - edges[0], 1.0)):
                edges = np.insert(edges, np.searchsorted(edges, place), place)
    return replace(knots, edges=edges)


def halved(knots: Knots, marked: np.ndarray) -> Knots:
    """The marked cells, and then any that is more than four times as wide as a neighbour that was halved."""
    while marked.any():
        finer = with_edges(knots, ((knots.edges[:-1] + knots.edges[1:]) / 2)[marked.astype(bool)])
        is_new = ~np.isin(finer.edges, knots.edges)
        knots, widths = finer, np.diff(finer.edges)
        narrow = np.pad(np.where(is_new[:-1] | is_new[1:], widths, np.inf), 1, constant_values=np.inf)
        marked = widths > 4.5 * np.minimum(narrow[:-2], narrow[2:])
    return knots
