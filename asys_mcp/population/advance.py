"""How far new candidates move a front: the volume that they add to what it beats.

A candidate beats the box between itself and a far corner, in the logarithms of error, length and 1 + numbers.
The volume of the union of those boxes (the hypervolume) grows exactly when the front advances. On logarithmic
axes it weighs halving the error, the length or the numbers alike, at any accuracy and size.

The corner's error is that of one right digit, so a useless formula gains nothing by being tiny.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from asys_mcp.population.front import front_of
from asys_mcp.population.knee import digits
from asys_mcp.population.ranking import contenders
from asys_mcp.population.records import Entry, RunSettings

MARGIN = 0.01
"""A new error counts as so much higher, since fitting the same formula again may gain that."""
_CORNER = np.log([2000.0, 200.0])
"""A length and a count of numbers past all reading. It moves out to twice those of any larger candidate."""


def advances(
    earlier: Sequence[Entry], groups: Mapping[str, Sequence[Entry]], settings: RunSettings
) -> dict[str, float]:
    """What each group adds to the front of the `earlier`, as if the others were not there.

    Who may contend is decided among all of them. A group with no contender is left out.
    """
    everyone = [*earlier, *(entry for group in groups.values() for entry in group)]
    eligible = {entry.id for entry in contenders(everyone, settings)}
    old, *new = (
        front_of([entry for entry in group if entry.id in eligible], settings).members
        for group in (earlier, *groups.values())
    )
    if not any(new):
        return {}
    members = [entry for group in (old, *new) for entry in group]
    sizes = np.log([(entry.length or entry.operations or 1, 1 + entry.numbers) for entry in members])
    room = np.maximum(_CORNER, sizes.max(axis=0) + math.log(2)) - sizes
    heights = np.array(digits(members, settings)) - 1
    heights[len(old) :] -= math.log10(1 + MARGIN)
    before, *added = np.split(np.column_stack([room, heights]), np.cumsum([len(old), *map(len, new)])[:-1])
    return {name: _gain(before, boxes) for name, boxes in zip(groups, added, strict=True) if len(boxes)}


def _gain(before: NDArray[np.float64], added: NDArray[np.float64]) -> float:
    """Boxes are rows of three sides, from the corner. It is exactly 0 if those `added` lie within."""
    edges = [np.unique(np.concatenate([[0.0], before[:, side], added[:, side]])) for side in (0, 1)]

    def heights(boxes: NDArray[np.float64]) -> NDArray[np.float64]:
        cells = np.zeros([len(edge) - 1 for edge in edges])
        for *sides, height in boxes:
            covered = cells[tuple(slice(e.searchsorted(s)) for e, s in zip(edges, sides, strict=True))]
            np.maximum(covered, height, out=covered)
        return cells

    return float(np.diff(edges[0]) @ np.maximum(heights(added) - heights(before), 0) @ np.diff(edges[1]))
