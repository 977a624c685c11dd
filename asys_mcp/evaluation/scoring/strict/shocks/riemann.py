"""The entropy solution that starts from one jump.

Along the straight path between the two states, each part of the jump has a characteristic speed. The entropy
solution moves it at the isotonic regression of these speeds: parts that would overtake each other pool into a
shock at their mean speed, and the others spread into a fan. For one equation this is Oleinik's convex hull of
the flux. For a system it is an approximation, which follows the waves that carry most of the jump.
"""

from dataclasses import dataclass

import numpy as np

from asys_mcp.evaluation.scoring.strict.shocks.law import Law
from asys_mcp.expression import Array

_HALF = np.concatenate([[0], np.geomspace(1e-6, 1 / 32, 24, endpoint=False), np.arange(2, 32) / 64])
_EDGES = np.concatenate([_HALF, [0.5], 1 - _HALF[::-1]])
"""Graded towards both states, since a shock that is barely inadmissible sheds a fan only next to one."""
_MIDDLES = (_EDGES[1:] + _EDGES[:-1]) / 2


@dataclass(frozen=True, eq=False)
class Waves:
    """The parts of a jump, from left to right."""

    characteristic: Array
    speeds: Array
    """In the entropy solution."""
    mean: float
    """The speed that the jump condition asks of the unbroken jump."""


def distance(ahead: Array) -> float:
    """The squared distance from a unit step to the rising profile whose parts lie so far ahead of it."""
    return float(2 * np.where(ahead > 0, (1 - _MIDDLES) * ahead, -_MIDDLES * ahead) @ np.diff(_EDGES))


def waves(law: Law, x: float, t: float, left: Array, right: Array) -> Waves:
    from scipy.optimize import isotonic_regression  # It is slow to load, and few problems have shocks.

    speeds = None
    if law.count == 1:  # Secants average to the jump's speed exactly, even if the flux has a kink.
        q, f = np.diff(law.at(law.q + law.f, x, t, left[:, None] + (right - left)[:, None] * _EDGES))
        if np.isfinite(f / q).all():
            speeds, weights = f / q, np.abs(q)
    if speeds is None:
        speeds, weights = _family_speeds(law, x, t, left, right), np.diff(_EDGES)
    return Waves(speeds, isotonic_regression(speeds, weights=weights).x, speeds @ weights / weights.sum())


def _family_speeds(law: Law, x: float, t: float, left: Array, right: Array) -> Array:
    sizes, jump = law.sizes(law.u), np.nan_to_num(right - left)
    matrices = law.matrix(law.transport, x, t, left[:, None] + jump[:, None] * _MIDDLES)
    speeds, shapes = np.linalg.eig(np.nan_to_num(matrices * sizes / sizes[:, None], posinf=0, neginf=0))
    order, middle = np.argsort(speeds.real, axis=1), len(_MIDDLES) // 2
    strengths = np.abs(np.linalg.lstsq(shapes[middle], jump / sizes)[0])[order[middle]]
    family = np.take_along_axis(speeds.real, order, axis=1)[:, np.argmax(strengths)]
    # A contact whose states are slightly wrong sheds small waves of other families, and does not open.
    if law.count > 1 and np.ptp(family) < 0.01 * np.abs(speeds).max() * strengths.max():
        return np.full_like(family, family[0])
    return family
