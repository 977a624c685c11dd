"""Drawing examples from along the front or, as the paper does, by rank; and strategies by their ratings."""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from asys_mcp.population import Front, Ranking, Strategy, contenders
from asys_mcp.population.knee import digits, reading_size

OFF_FRONT = 0.15
"""The chance of each example to come from off the front, so that an idea that lost narrowly can return."""
_RUNNERS_UP = 50
_USELESS = 0.02
"""The weight of a member that has not one digit right."""


def draw_along(front: Front, ranking: Ranking, count: int, rng: np.random.Generator) -> list[str]:
    """Draw without replacement, spread along the front, so that the first few are spread too.

    A member's weight is its squared distance from the nearest one drawn, as in seeding k-means, in the
    logarithms of error and size. `short` and `best` each weigh as much again as the whole front. The
    runners-up in physics, with the weight 1 / place^2, also fill what a small front leaves open.
    """
    members = list({entry.id: entry for entry in [*front.members, *front.picks.values()]}.values())
    others, barred = _runners_up(ranking, front, {entry.id for entry in members}, rng)
    if not members:
        return barred[:count]
    right = np.array(digits(members, front.settings))
    places = np.column_stack([right, np.log1p([reading_size(entry) for entry in members])])
    places /= np.maximum(np.ptp(places, axis=0), 1e-9)
    weights = np.where(right > 1, 1.0, _USELESS)
    weights += len(members) * np.array([bool(front.titles(entry.id)) for entry in members])
    drawn, gaps = list[str](), np.full(len(members), 2.0)
    while len(drawn) < count and (weights.any() or others):
        if others and (not weights.any() or rng.random() < OFF_FRONT):
            drawn.append(others.pop(0))
            continue
        chances = weights * (gaps + 1e-6)
        chosen = rng.choice(len(members), p=chances / chances.sum())
        drawn.append(members[chosen].id)
        weights[chosen], gaps = 0, np.minimum(gaps, ((places - places[chosen]) ** 2).sum(axis=1))
    return (drawn + barred)[:count]


def _runners_up(
    ranking: Ranking, front: Front, taken: set[str], rng: np.random.Generator
) -> tuple[list[str], list[str]]:
    """In the order of drawing: the contenders, and the others, which serve only when nothing else is left."""
    if not ranking.entries:
        return [], []
    leading = np.argsort(ranking.ahead["physics"], kind="stable")[: len(taken) + _RUNNERS_UP]
    entries = [entry for position in leading if (entry := ranking.entries[position]).id not in taken]
    eligible = {entry.id for entry in contenders([*front.members, *entries], front.settings)}
    drawn = [entries[position].id for position in _draw(-2 * np.log1p(np.arange(len(entries))), rng)]
    return [name for name in drawn if name in eligible], [name for name in drawn if name not in eligible]


def draw_examples(ranking: Ranking, count: int, rng: np.random.Generator) -> list[str]:
    """Draw without replacement, with the weight sum(exp(-rank)) over the dimensions.

    Tied candidates count with the middle of the places that they share. So a dimension that most meet by
    construction says little, instead of giving each of them the weight of a winner.
    """
    if not ranking.entries:
        return []
    ranks = [ahead + (ranking.level[dimension] - 1) / 2 for dimension, ahead in ranking.ahead.items()]
    return [ranking.entries[i].id for i in _draw(np.logaddexp.reduce(-np.array(ranks)), rng)[:count]]


def draw_strategy(strategies: Sequence[Strategy], taken: Collection[str], rng: np.random.Generator) -> str:
    """Draw with the weight exp(-rank) among those that are not taken, or among all if none is left."""
    free = [strategy for strategy in strategies if strategy.id not in taken] or strategies
    ratings = np.round([strategy.rating for strategy in free], 6)
    ranks = np.searchsorted(np.sort(-ratings), -ratings)
    return free[_draw(-ranks.astype(float), rng)[0]].id


def _draw(log_weights: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.intp]:
    """The order of successive draws. Gumbel's trick works on logarithms, where no weight underflows."""
    return np.argsort(-(log_weights + rng.gumbel(size=len(log_weights))))
