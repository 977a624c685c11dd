"""A run's result: the candidates that no other beats in error, length and fitted numbers together."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from asys_mcp.population.knee import knee
from asys_mcp.population.ranking import RESOLUTION, best_of, contenders, round_off
from asys_mcp.population.records import Entry, RunSettings

PICKS = ("short", "best")
"""The words that stand for an id."""


@dataclass(frozen=True)
class Front:
    settings: RunSettings
    members: list[Entry]
    """The shortest first."""
    short: Entry | None
    """The knee. It is None only if `best` is."""
    best: Entry | None
    """It is a member, unless a shorter formula with no more numbers ties with it in error."""

    @property
    def picks(self) -> dict[str, Entry]:
        """`short` and then `best`, or neither."""
        return {"short": self.short, "best": self.best} if self.short and self.best else {}

    @cached_property
    def ids(self) -> frozenset[str]:
        return frozenset(entry.id for entry in self.members)

    def titles(self, candidate_id: str) -> list[str]:
        """Those of `PICKS` that name this candidate."""
        return [title for title, entry in self.picks.items() if entry.id == candidate_id]


def front_of(entries: Sequence[Entry], settings: RunSettings) -> Front:
    """The front among the `contenders`. `entries` come oldest first."""
    if not (eligible := contenders(entries, settings)):
        return Front(settings, [], None, None)
    kept = unbeaten(measures(eligible), [entry.operations for entry in eligible])
    members = [eligible[position] for position in kept]
    return Front(settings, members, knee(members, settings), best_of(eligible))


def measures(entries: Sequence[Entry]) -> NDArray[np.float64]:
    return comparable(
        [entry.losses["physics"] for entry in entries],
        [entry.length for entry in entries],
        [entry.numbers for entry in entries],
        round_off(entries[0]),
    )


def comparable(
    errors: ArrayLike, lengths: ArrayLike, numbers: ArrayLike, floor: float
) -> NDArray[np.float64]:
    """The three as rows, in which equal means tied. A length of 0 is not known, and counts as the longest.

    Errors tie as they do for `best`: below the `floor` of round-off, and within `RESOLUTION`.
    """
    logs = np.log(np.maximum(errors, floor))
    steps = np.maximum(np.ceil((logs - logs.min()) / RESOLUTION), 1)
    return np.array([steps, np.where(np.equal(lengths, 0), np.inf, lengths), numbers])


def unbeaten(rows: NDArray[np.float64], operations: ArrayLike) -> list[int]:
    """The columns that no other equals or undercuts in every row, by length and then by numbers.

    Of columns that tie in all three, that with the fewest operations stays, and then the first.
    """
    errors, lengths, numbers = rows
    left, kept = np.lexsort((np.asarray(operations), numbers, lengths, errors)), []
    while len(left):  # The first has the lowest error, so it beats all that are no smaller.
        kept.append(first := int(left[0]))
        left = left[(lengths[left] < lengths[first]) | (numbers[left] < numbers[first])]
    return sorted(kept, key=lambda column: (lengths[column], numbers[column]))
