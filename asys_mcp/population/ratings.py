"""Elo ratings, derived by replaying games."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from asys_mcp.population.records import Game, Strategy

FIRST_RATING = 1500.0
_K = 32


def replay(strategies: Sequence[Strategy], games: Iterable[Game]) -> list[Strategy]:
    """From strategies as they were recorded to strategies as they stand.

    The games of one iteration are simultaneous, so their order does not matter. A lone worker's examples
    play with the first rating. A revision that has not played yet takes the rating with which its parent
    leaves the iteration of that revision: its author's result speaks for both.
    """
    ratings, played = {strategy.id: strategy.rating for strategy in strategies}, Counter[str]()
    revisions = defaultdict(list)
    for strategy in strategies:
        revisions[strategy.iteration].append(strategy)
    for iteration, simultaneous in groupby(games, key=lambda game: game.iteration):
        before = dict(ratings)
        for game in simultaneous:
            theirs = before[game.opponent] if game.opponent else FIRST_RATING
            change = _K * (game.score - 1 / (1 + 10 ** ((theirs - before[game.strategy]) / 400)))
            for side, gain in ((game.strategy, change), (game.opponent, -change)):
                if side:
                    ratings[side] += gain
                    played[side] += 1
        for revision in revisions[iteration]:
            if revision.parent and not played[revision.id]:
                ratings[revision.id] = ratings[revision.parent]
    return [replace(each, rating=ratings[each.id], games=played[each.id]) for each in strategies]
