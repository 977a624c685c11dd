"""The games by which an iteration rates its strategies: on the front, or in each loss as in the paper."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations

from asys_mcp.population import Assignment, Entry, Game, RunSettings, advances, best, rank

_DRAW = 0.05
"""Two advances that differ by less than this share are equal."""

_Referee = Callable[[Assignment, Assignment | None], Iterable[tuple[str, float]]]
"""The first player's score in each dimension, against another or else alone."""


def games(
    assignments: Sequence[Assignment], iteration: int, entries: Sequence[Entry], settings: RunSettings
) -> list[Game]:
    """Assignments with the same examples and different strategies meet; any other plays alone.

    One that submitted nothing does not play: a worker that crashed says nothing about its strategy.
    Nor does a candidate without an assignment, such as those that `simplify` and `add` store.
    """
    submitted = defaultdict(list)
    for entry in entries:
        if entry.iteration == iteration and entry.assignment and entry.status != "pending":
            submitted[entry.assignment].append(entry)
    if not (players := [assignment for assignment in assignments if assignment.id in submitted]):
        return []
    if settings.scoring == "paper":
        referee = _by_losses(submitted, entries, settings)
    else:
        began = min(player.created for player in players)
        earlier = [
            e for e in entries if e.iteration < iteration or (e.submitted < began and not e.assignment)
        ]
        referee = _by_advances(advances(earlier, submitted, settings))
    pairs: list[tuple[Assignment, Assignment | None]] = [
        (one, other)
        for one, other in combinations(players, 2)
        if set(one.examples) == set(other.examples) and one.strategy != other.strategy
    ]
    met = {player for pair in pairs for player in pair}
    pairs += [(one, None) for one in players if one not in met and one.examples]
    return [
        Game(iteration, dimension, one.strategy, other.strategy if other else None, score)
        for one, other in pairs
        for dimension, score in referee(one, other)
    ]


def _by_advances(gains: Mapping[str, float]) -> _Referee:
    """The larger advance wins, and any contender beats none. Alone, to advance the front is to win."""

    def referee(one: Assignment, other: Assignment | None) -> Iterator[tuple[str, float]]:
        mine = gains.get(one.id, -1.0)
        if other is None:
            yield "front", float(mine > 0)
        else:
            theirs = gains.get(other.id, -1.0)
            yield "front", 0.5 if math.isclose(mine, theirs, rel_tol=_DRAW) else float(mine > theirs)

    return referee


def _by_losses(
    submitted: Mapping[str, Sequence[Entry]], entries: Sequence[Entry], settings: RunSettings
) -> _Referee:
    """The best submissions meet in each loss. Alone, the rival is the best example."""

    def champion(own: Sequence[Entry]) -> Entry:
        return best(own, settings) or [*rank(own, settings).ordered("physics"), own[0]][0]

    def referee(one: Assignment, other: Assignment | None) -> Iterator[tuple[str, float]]:
        rivals = submitted[other.id] if other else [entry for entry in entries if entry.id in one.examples]
        pair = [champion(submitted[one.id]), champion(rivals)]
        ranking = rank(pair, settings)
        for dimension in ranking.ahead:
            mine, theirs = (ranking.of(entry.id).get(dimension, 3) for entry in pair)
            yield dimension, 0.5 if mine == theirs else float(mine < theirs)

    return referee
