"""A formula's field at weighted points, as a vector whose norm is the relative L2 norm.

The error is e = u - u*, and the solution u* does not depend on the parameters. So the Jacobian of the error
is that of the field, which needs no derivative in space or time and no solve of the error equation.

Few points serve, because they are drawn from a larger pool by their leverage, the squared norm of their rows
in an orthonormal basis of the Jacobian, and weighted by the inverse of their chance. Some multiple of P log P
such points keep the norm of every combination of P columns. Half of the chance follows the norm's own
weights, for the changes that are not linear.
"""

from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from asys_mcp.domain.points import norm_weights, scatter, unit_cube
from asys_mcp.evaluation.sight import in_sight
from asys_mcp.expression import Array
from asys_mcp.expression.engines import compile_or_fall_back
from asys_mcp.expression.engines.computing import compute
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.family import members

MOST_DENSE = 2000
"""Values, beyond which no Jacobian is formed."""
MOST_STUDIED = 500
"""Values, beyond which a candidate's are not compared with each other or rounded."""
_MEMBERS = 16
_POOL_ENTRIES = 4_000_000
"""Of the pool's Jacobian: 32 MB."""


class FieldSample:
    def __init__(self, bound: Bound, pool: int) -> None:
        """`pool` is the most points that are looked at. `field` has the norm 1, unless it vanishes."""
        theta = bound.formula.values
        outputs = [bound.jet(k) for k in range(len(bound.problem.components))]
        self._kernel = compile_or_fall_back(bound.graph, outputs, len(theta))
        self._field = partial(compute, bound.graph, outputs, often=True)
        columns = len(theta) if len(theta) <= MOST_DENSE else 0
        wanted = min(max(20 * columns, 800), 1500 + 2 * columns)
        pool = min(pool, max(wanted, _POOL_ENTRIES // (1 + columns * len(outputs))))
        parts = [self._normalized(*each, theta) for each in _pools(bound.problem, pool)]
        self._points = np.concatenate([points for points, _ in parts], axis=1)
        self._roots = np.concatenate([roots for _, roots in parts]) / np.sqrt(len(parts))
        if len(self._roots) > 1.5 * wanted:
            self._thin(theta, wanted, columns > 0)
        self.field = self.values(theta)

    def _normalized(self, points: Array, weights: Array, theta: Array) -> tuple[Array, Array]:
        field = self._field(points, theta)
        kept = np.isfinite(field).all(axis=0) & (weights > 0)
        size = np.sqrt((field[:, kept] ** 2 @ weights[kept]).sum())
        return points[:, kept], np.sqrt(weights[kept]) / (size or 1.0)

    def _thin(self, theta: Array, wanted: int, by_leverage: bool) -> None:
        rows = self.values(theta)[None]
        if by_leverage:
            rows = np.concatenate([rows, self.jacobian(theta)[1]])
        rows /= np.abs(rows).max(axis=1, keepdims=True) + 1e-300
        leverage = (np.linalg.qr(rows.T)[0] ** 2).sum(axis=1).reshape(-1, len(self._roots)).sum(axis=0)
        chance = np.minimum(
            1, wanted * (leverage / leverage.sum() + self._roots**2 / (self._roots**2).sum()) / 2
        )
        kept = np.random.default_rng(0).random(len(chance)) < chance
        self._points = np.ascontiguousarray(self._points[:, kept])
        self._roots = self._roots[kept] / np.sqrt(chance[kept])

    def aim_at(self, other: Bound) -> None:
        """Measure distances from another formula's field."""
        self.field = (other.field(self._points) * self._roots).ravel()

    def values(self, theta: Array) -> Array:
        return (self._field(self._points, theta) * self._roots).ravel()

    def jacobian(self, theta: Array) -> tuple[Array, Array]:
        """The vector `[M]`, and its derivatives `[P, M]`. Those that are not finite count as 0."""
        field, slopes = self._kernel.jacobian(self._points, theta)
        slopes = (slopes * self._roots).reshape(len(theta), -1)
        slopes[~np.isfinite(slopes)] = 0
        return (field * self._roots).ravel(), slopes

    def distance(self, theta: Array) -> float:
        """From `field`. It is infinite where the formula is not finite."""
        return float(
            np.nan_to_num(np.linalg.norm(self.values(theta) - self.field), nan=np.inf, posinf=np.inf)
        )


_SAMPLES: WeakKeyDictionary[Bound, FieldSample] = WeakKeyDictionary()


def sample_of(bound: Bound) -> FieldSample:
    """The one that a candidate's diagnostics and its printed digits share."""
    if bound not in _SAMPLES:
        _SAMPLES[bound] = FieldSample(bound, 6000 if len(bound.formula.values) <= MOST_STUDIED else 128)
    return _SAMPLES[bound]


def _pools(problem: Problem, count: int) -> list[tuple[Array, Array]]:
    """Points and their weights. A family has a set for each of some members, which count equally."""
    if not problem.is_family:
        points = scatter(problem.domain, count, seed=1)
        seen = in_sight(problem.domain, points.coordinates)
        return [
            (np.ascontiguousarray(points.coordinates[:, seen]), norm_weights(problem.domain, points)[seen])
        ]
    pools = []
    for member in members(problem, unit_cube(len(problem.parameters), _MEMBERS, 1)):
        ((places, weights),) = _pools(member.problem, -(-count // _MEMBERS))
        pools.append((member.points(places), weights))
    return pools
