"""A formula whose laws are measured: its values anywhere, and its estimated error near a place."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asys_mcp.domain import Domain
from asys_mcp.evaluation.scoring.strict import ErrorEstimate
from asys_mcp.evaluation.sight import in_sight
from asys_mcp.expression import Array, interpret
from asys_mcp.problem.binding import Bound

ROUNDING = 1e-14
"""Of a formula's value, as a share of the largest."""


class OutOfBudget(Exception):
    """The time ran out before a result was reached."""


@dataclass(frozen=True)
class Field:
    name: str
    components: tuple[int, ...]
    """Two if it is complex. Its size is then the modulus."""


@dataclass(frozen=True, eq=False)
class Subject:
    bound: Bound
    estimate: ErrorEstimate
    doubt: str
    """Why the estimate is not to be believed, if so."""
    deadline: float = math.inf
    """On the monotonic clock. After it, asking for values raises `OutOfBudget`."""

    @property
    def domain(self) -> Domain:
        return self.bound.problem.domain

    @cached_property
    def fields(self) -> list[Field]:
        indices = iter(range(len(self.bound.problem.components)))
        return [
            Field(name, tuple(next(indices) for _ in range(1 + is_complex)))
            for name, is_complex in self.bound.problem.fields
        ]

    @property
    def last_time(self) -> float:
        axis = self.domain.time
        return 0.0 if axis is None else axis.after(axis.length)

    def jets(self, components: Sequence[int], columns: Sequence[Sequence[int]], coordinates: Array) -> Array:
        """`[derivative, component, ...]` at coordinates `[column, ...]`. A derivative lists its columns."""
        if time.monotonic() > self.deadline:
            raise OutOfBudget
        count, bound = len(self.domain.axes), self.bound
        nodes = [
            bound.jet(k, [list(each).count(column) for column in range(count)])
            for each in columns
            for k in components
        ]
        values = interpret(bound.graph, nodes, coordinates.reshape(count, -1), bound.formula.values)
        return values.reshape(len(columns), len(components), *coordinates.shape[1:])

    def errors_at(self, when: float) -> tuple[Array, Array]:
        """The estimate's nodes at the two of its times that enclose this one, and |error| at each."""
        places, errors, times, distinct = self._nodes
        after = int(np.searchsorted(distinct, when))
        chosen = np.isin(times, distinct[max(after - 1, 0) : after + 1])
        return places[:, chosen], errors[chosen]

    @cached_property
    def _nodes(self) -> tuple[Array, Array, Array, Array]:
        """The estimate holds weighted squares of e and of u - e, whose ratio gives |e| to first order."""
        estimate = self.estimate
        seen = in_sight(self.domain, estimate.coordinates) & (not self.doubt)
        places, ratios = estimate.coordinates[:, seen], np.sqrt(estimate.error / estimate.field)[seen]
        sizes = np.linalg.norm(self.bound.field(places), axis=0) if seen.any() else ratios
        times = self.domain.times(places)
        return places, np.nan_to_num(sizes / (1 + 1 / ratios)), times, np.unique(times)
