"""Drawing examples by their ranks, and strategies by their ratings."""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from asys_mcp.population import Ranking, Strategy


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
