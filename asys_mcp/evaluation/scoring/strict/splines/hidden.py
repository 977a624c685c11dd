"""Find what lies between the nodes: kinks, jumps and thin layers.

Over any interval, the integral of q' is the difference of q between its ends. Where a Gauss rule misses that
difference, something lies between its nodes. The interval is cut in four, and so on, until the rule holds or
the interval is as short as round-off allows. What is then left is a jump.
"""

from dataclasses import dataclass

import numpy as np

from asys_mcp.domain.cells import Feature
from asys_mcp.domain.quadrature import gauss_rule
from asys_mcp.evaluation.scoring.strict.splines.mesh import finite
from asys_mcp.evaluation.scoring.strict.splines.sampling import Sampler
from asys_mcp.expression import Array

_PARTS = 4
_SHORTEST = 1e-13
"""Of an axis's size: about 500 roundings of a coordinate."""
_EPSILON = float(np.finfo(float).eps)
_UNRESOLVED = 1e-3
"""A mismatch above this share of q's own size is no ordinary error of quadrature."""
_SERIOUS, _HARMLESS = 30.0, 1e-7
"""A mismatch of so many tolerances may not be passed over, unless it stands for a relative error below this.
"""
_MOST_FEATURES = 12


@dataclass(frozen=True, eq=False)
class Intervals:
    """Stretches of lines along one coordinate.

    Each lies in one of the intervals that the search began with.
    """

    root: np.ndarray
    left: Array
    right: Array

    def __getitem__(self, chosen: np.ndarray) -> "Intervals":
        return Intervals(self.root[chosen], self.left[chosen], self.right[chosen])

    def __len__(self) -> int:
        return len(self.root)

    @classmethod
    def joined(cls, parts: list["Intervals"]) -> "Intervals":
        return cls(
            *(np.concatenate([getattr(part, name) for part in parts]) for name in ("root", "left", "right"))
        )


@dataclass(frozen=True, eq=False)
class Findings:
    """`leaves` and `seams` together cover the roots that were searched."""

    leaves: Intervals
    defects: Array
    """`[equation, leaf, node]`"""
    seams: Intervals
    features: Intervals
    """For some roots, the shortest interval that still was not resolved."""
    is_complete: bool


class Search:
    """Along one coordinate, with a rule of `order` nodes.

    `tolerance` is a share of `scales`, which has a size for each chain.
    """

    def __init__(self, sampler: Sampler, column: int, order: int, scales: Array, tolerance: float) -> None:
        self._sampler, self._column, self._tolerances = sampler, column, tolerance * scales + 1e-300
        self._serious = max(_SERIOUS, _HARMLESS / tolerance)
        form = sampler.form
        self._axis = form.domain.axes[column]
        self.nodes = [node for pair in form.chains[column] for node in pair]
        nodes, weights = gauss_rule(order)
        self.shares, self.weights = (nodes + 1) / 2, weights / 2

    def mismatch(
        self, ends: tuple[Array, Array], slopes: Array, left: Array, right: Array
    ) -> tuple[Array, Array]:
        """In tolerances and as a share of q, from q at the ends `[chain, ...]` and q' at the nodes."""
        width = right - left
        change = np.abs(slopes) @ self.weights * width
        size = np.abs(ends[0]) + np.abs(ends[1]) + change
        missed = np.abs(ends[1] - ends[0] - slopes @ self.weights * width)
        rounding = 1e-13 * size + 8 * _EPSILON * change * np.maximum(np.abs(left), np.abs(right)) / width
        scores = finite(missed / (self._tolerances.reshape(-1, *[1] * (missed.ndim - 1)) + rounding))
        shares = np.where(scores > 1, missed / (size + 1e-300), 0)
        return scores.max(axis=0), shares.max(axis=0)

    def inspect(self, origins: Array, intervals: Intervals) -> tuple[Array, Array, Array]:
        """The two measures of `mismatch`, and the defects at the nodes.

        `origins` has a point on each root's line.
        """
        form, left, right = self._sampler.form, intervals.left, intervals.right
        places = np.column_stack([left[:, None] + np.outer(right - left, self.shares), left, right])
        coordinates = np.repeat(origins[:, intervals.root, None], places.shape[1], axis=2)
        coordinates[self._column] = places
        values = form.values(self.nodes + form.residuals, self._sampler.rows(coordinates))
        q, slopes = values[: len(self.nodes) : 2], values[1 : len(self.nodes) : 2]
        scores, shares = self.mismatch((q[..., -2], q[..., -1]), slopes[..., :-2], left, right)
        return scores, shares, values[len(self.nodes) :, :, :-2]

    def run(self, origins: Array, roots: Intervals, most: int) -> Findings:
        """Follow at most `most` intervals at a time, the worst first.

        A mismatch that is spread over all parts of an interval is not followed if it is small, since that is
        how round-off looks. Along time it is never followed: a formula may ring far faster than its error.
        """
        shortest = _SHORTEST * max(self._axis.length, np.abs(self._axis.even(2)).max())
        active, is_complete, depth = roots, True, 0
        leaves, defects, seams = [roots[roots.root < 0]], [], [roots[roots.root < 0]]
        features = np.full((2, origins.shape[1]), np.nan)
        while len(active):
            cuts = active.left[:, None] + np.outer(active.right - active.left, np.linspace(0, 1, _PARTS + 1))
            cuts[:, -1] = active.right
            parts = Intervals(np.repeat(active.root, _PARTS), cuts[:, :-1].ravel(), cuts[:, 1:].ravel())
            scores, shares, values = self.inspect(origins, parts)
            is_open = scores > 1
            spread = np.repeat(is_open.reshape(-1, _PARTS).all(axis=1), _PARTS)
            is_open &= ~spread | ((shares > _UNRESOLVED / 10) & (self._axis.role == "space"))
            is_seam = is_open & (
                parts.right - parts.left < np.maximum(shortest, _SHORTEST * np.abs(parts.left))
            )
            depth += 1
            order = np.argsort(scores)
            marked = order[(is_open & ((shares > _UNRESOLVED) | is_seam))[order]] if depth > 1 else order[:0]
            features[:, parts.root[marked]] = parts.left[marked], parts.right[marked]
            is_open &= ~is_seam
            followed, complete = self.worst(np.where(is_open, scores, 0), shares, most)
            is_complete &= complete
            is_leaf = ~is_seam
            is_leaf[followed] = False
            leaves.append(parts[is_leaf])
            defects.append(values[:, is_leaf])
            seams.append(parts[is_seam])
            active = parts[followed]
        found = np.flatnonzero(np.isfinite(features[0]))
        none = np.empty((self._sampler.form.count, 0, len(self.shares)))
        return Findings(
            Intervals.joined(leaves),
            np.concatenate([none, *defects], axis=1),
            Intervals.joined(seams),
            Intervals(found, *features[:, found]),
            is_complete,
        )

    def worst(self, scores: Array, shares: Array, most: int) -> tuple[np.ndarray, bool]:
        """The flat indices of at most `most` scores above 1, and whether those left out are harmless."""
        scores, shares = scores.ravel(), shares.ravel()
        above = np.flatnonzero(scores > 1)
        above = above[np.argsort(-scores[above], kind="stable")]
        rest = above[most:]
        return above[:most], not ((scores[rest] > self._serious) & (shares[rest] > 30 * _UNRESOLVED)).any()


def standing(features: Intervals, lines: int) -> list[Feature]:
    """The features that a tenth of all lines have at one place, which a mesh can follow.

    The narrowest first.
    """
    centres, widths = (features.left + features.right) / 2, features.right - features.left
    ordered = np.sort(centres)
    near = np.searchsorted(ordered, centres + 3 * widths) - np.searchsorted(ordered, centres - 3 * widths)
    chosen = np.flatnonzero(near >= min(lines, max(3, lines / 10)))
    found: list[Feature] = []
    while len(chosen) and len(found) < _MOST_FEATURES:
        first = chosen[widths[chosen].argmin()]
        found.append(Feature(float(centres[first]), float(widths[first])))
        chosen = chosen[np.abs(centres[chosen] - centres[first]) > 3 * widths[chosen]]
    return found
