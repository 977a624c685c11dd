"""Which equation of a system belongs to which component."""

from collections.abc import Iterable, Sequence

import numpy as np

from asys_mcp.problem.model import Jet


def matched_equations(jets: Sequence[Iterable[Jet]], preferred: Iterable[tuple[int, int]] = ()) -> list[int]:
    """For each component, the equation that holds its highest derivative, in time if there is time.

    `jets` has those of each equation. A `preferred` pair of a component and an equation outweighs any order.
    """
    if len(jets) == 1:
        return [0]
    from scipy.optimize import linear_sum_assignment  # Slow to import, and most problems build without it.

    weights = np.zeros((len(jets), len(jets)))
    for equation, held in enumerate(jets):
        for jet in held:
            weight = 1 + sum(jet.orders) + 100 * jet.time_order
            weights[jet.component, equation] = max(weights[jet.component, equation], weight)
    for pair in preferred:
        weights[pair] += 1e4
    return list(linear_sum_assignment(weights, maximize=True)[1].tolist())
