"""Elo ratings, derived by replaying games."""

from collections.abc import Iterable, Mapping
from itertools import groupby

from asys_mcp.population.records import Game

FIRST_RATING = 1500.0
_K = 32


def replay(first_ratings: Mapping[str, float], games: Iterable[Game]) -> dict[str, float]:
    """The games of one iteration are simultaneous, so their order does not matter.

    A lone worker's examples play with the first rating.
    """
    ratings = dict(first_ratings)
    for _, simultaneous in groupby(games, key=lambda game: game.iteration):
        before = dict(ratings)
        for game in simultaneous:
            theirs = before[game.opponent] if game.opponent else FIRST_RATING
            change = _K * (game.score - 1 / (1 + 10 ** ((theirs - before[game.strategy]) / 400)))
            ratings[game.strategy] += change
            if game.opponent:
                ratings[game.opponent] -= change
    return ratings
