"""The one ranking of candidates, and the most accurate among them. Both read public scores alone."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from asys_mcp.population.records import Entry, RunSettings

ROUND_OFF = 1e-12
"""Losses below this share of their scale tie."""

RESOLUTION = 1e-6
"""Losses are compared on a logarithmic scale with this step."""

GROSS = {
    "paper": {"ic": (1e-3, 100.0), "bc": (1e-2, 100.0), "compatibility": (1e3, 100.0), "data": (1e-6, 2.0)},
    "strict": {"ic": (1e-1, 100.0), "data": (1e-6, 2.0)},
}
"""A loss is grossly off above both a share of its scale and a multiple of the lowest."""


@dataclass(frozen=True, eq=False)
class Ranking:
    """Scored candidates, and for each dimension how many are `ahead` of each and `level` with it."""

    entries: list[Entry]
    ahead: dict[str, NDArray[np.intp]]
    level: dict[str, NDArray[np.intp]]
    """Each candidate counts itself."""

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {entry.id: position for position, entry in enumerate(self.entries)}

    def of(self, candidate_id: str) -> dict[str, int]:
        """A candidate's rank in each dimension, counted from 1. Empty if it was not scored."""
        if (position := self._positions.get(candidate_id)) is None:
            return {}
        return {dimension: int(ahead[position]) + 1 for dimension, ahead in self.ahead.items()}

    def ordered(self, dimension: str) -> list[Entry]:
        """The best first, and the older first among equals."""
        if not self.entries:
            return []
        return [self.entries[i] for i in np.argsort(self.ahead[dimension], kind="stable").tolist()]


def is_clean(entry: Entry, settings: RunSettings) -> bool:
    """Whether it was scored, has no flag and is within the run's size limit."""
    limit = settings.max_numbers
    return entry.status == "scored" and not entry.flagged and (limit is None or entry.numbers <= limit)


def is_doubted(entry: Entry, settings: RunSettings) -> bool:
    """Whether its physics loss is an estimate that is not trusted. The paper's losses are no estimates."""
    return not entry.trusted and settings.scoring == "strict"


def round_off(entry: Entry, dimension: str = "physics") -> float:
    """The loss below which all tie, in the entry's run."""
    return ROUND_OFF * entry.scales.get(dimension, 1.0)


def rank(entries: Sequence[Entry], settings: RunSettings) -> Ranking:
    """Rank the scored candidates in each dimension. Those that are not clean come after all that are.

    In physics, a doubted figure comes after the trusted ones.
    """
    scored = [entry for entry in entries if entry.status == "scored"]
    demoted = np.array([not is_clean(entry, settings) for entry in scored])
    doubted = np.array([is_doubted(entry, settings) for entry in scored])
    ahead, level = {}, {}
    table, worst = [entry.losses for entry in scored], sys.float_info.max
    for dimension in dict.fromkeys(chain.from_iterable(table)):
        losses = np.array([row.get(dimension, worst) for row in table])
        steps = np.rint(np.log(np.maximum(losses, round_off(scored[0], dimension))) / RESOLUTION)
        steps += 1e12 * (2 * demoted + doubted * (dimension == "physics"))
        _, group, sizes = np.unique(steps, return_inverse=True, return_counts=True)
        ahead[dimension], level[dimension] = (np.cumsum(sizes) - sizes)[group], sizes[group]
    return Ranking(scored, ahead, level)


def contenders(entries: Sequence[Entry], settings: RunSettings) -> list[Entry]:
    """The clean candidates whose losses other than physics are not grossly off.

    Those with a doubted physics loss contend only if there is no other.
    """
    return sift(entries, settings)[0]


def sift(entries: Sequence[Entry], settings: RunSettings) -> tuple[list[Entry], dict[str, float]]:
    """The contenders, and the value above which each other loss is grossly off."""
    clean = [entry for entry in entries if is_clean(entry, settings)]
    if not (eligible := [entry for entry in clean if not is_doubted(entry, settings)] or clean):
        return [], {}
    limits = {}
    for dimension, (tolerance, multiple) in GROSS[settings.scoring].items():
        losses = [entry.losses.get(dimension, 0.0) for entry in eligible]
        limit = max(tolerance * eligible[0].scales.get(dimension, 1.0), multiple * min(losses))
        limits[dimension] = limit
        eligible = [entry for entry, loss in zip(eligible, losses, strict=True) if loss <= limit]
    return eligible, limits


def best(entries: Sequence[Entry], settings: RunSettings) -> Entry | None:
    """The contender of lowest physics loss. Among equals it is the smallest, then the oldest."""
    return best_of(eligible) if (eligible := contenders(entries, settings)) else None


def best_of(eligible: Sequence[Entry]) -> Entry:
    lowest = max(round_off(eligible[0]), min(entry.losses["physics"] for entry in eligible))
    lowest *= 1 + RESOLUTION
    leaders = (entry for entry in eligible if entry.losses["physics"] <= lowest)
    return min(leaders, key=lambda entry: (entry.numbers, entry.operations))
