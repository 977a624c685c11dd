"""Choose which values to fix, by fitting each shorter formula to the field of the long one.

If the long formula has the error E and is a least-squares optimum, one at the distance d from it has about
the error sqrt(E^2 + d^2). So d orders the choices as the error does, and a fit of d is about a hundred times
cheaper than one of the error. Only the choices that come out best are refitted on the equation.

Greedy elimination gets stuck, since a value that was cheap to lose among many may be the one to keep among
few. So this is a beam search that also steps back: the best few choices of each size are tried with one
value fewer and with one more, until that improves none of them. Work is counted and not timed, so that a
search can be repeated.
"""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from asys_mcp.evaluation.costs import Costs, simple_values
from asys_mcp.evaluation.field_sample import MOST_DENSE, FieldSample
from asys_mcp.evaluation.optimizers import MINIMIZERS, Settings
from asys_mcp.evaluation.size import fitted_constants
from asys_mcp.evaluation.starting_values import free_entries
from asys_mcp.expression import Array, Formula
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound

_POOL = 40_000
_MANY = 60
"""Above this many numbers, a tenth of them goes at a time."""
_FRACTION = 1.15
"""A zero removes terms and a fraction does not, so a fraction must be better by this factor."""
_ROUNDING = 1e-14
_LOST = 0.9
"""At this distance a formula is hardly better than 0."""
_MOST_MOVES = 60
_SETTINGS = Settings(steps=25, tolerance=3e-3, damping=1e-8)
"""A fit starts at the predicted values, so it needs little damping and few steps."""


@dataclass(frozen=True)
class Effort:
    width: int
    """The choices of each size that are followed."""
    drops: int
    """The cheapest removals that are tried from each."""
    returns: int
    """The most promising fixed values that are set free again."""
    expansions: int
    """How many choices may be followed after the size asked for is first reached."""


@dataclass(frozen=True, eq=False)
class Choice:
    held: Mapping[int, float]
    """The values that the search has fixed."""
    values: Array
    unread: frozenset[int]
    """Those that the formula then no longer reads."""
    numbers: int
    distance: float

    @property
    def rank(self) -> float:
        return max(self.distance, _ROUNDING) * _FRACTION ** sum(map(bool, self.held.values()))


def in_networks(formula: Formula) -> set[int]:
    """A layer's weights, and the values that feed a layer."""
    layers = [
        node for node in formula.graph.reachable(formula.outputs) if formula.graph.nodes[node].op == "dense"
    ]
    return formula.graph.leaves(layers, "param")


def removable(problem: Problem, formula: Formula) -> set[int]:
    unknowns = {p.offset for p in formula.parameters if p.name in problem.unknowns}
    return set(np.flatnonzero(free_entries(problem, formula)).tolist()) - unknowns - in_networks(formula)


class _Imitation:
    """The distance from the long formula, as the optimizers see it."""

    def __init__(self, sample: FieldSample, values: Array, free: list[int]) -> None:
        self._sample, self._values, self._free = sample, values, free

    def whole(self, theta: Array) -> Array:
        values = self._values.copy()
        values[self._free] = theta
        return values

    def residuals(self, theta: Array) -> Array:
        return self._sample.values(self.whole(theta)) - self._sample.field

    def linearize(self, theta: Array) -> tuple[Array, Array]:
        if len(self._values) <= MOST_DENSE:
            field, jacobian = self._sample.jacobian(self.whole(theta))
            return field - self._sample.field, jacobian[self._free]
        steps = np.diag(1e-6 * (np.abs(theta) + 1e-3))  # Of the few values beside a large network.
        slopes = [(self.residuals(theta + s) - self.residuals(theta - s)) / (2 * s.sum()) for s in steps]
        return self.residuals(theta), np.nan_to_num(slopes, posinf=0, neginf=0)

    def value_and_gradient(self, theta: Array) -> tuple[float, Array]:
        residuals, jacobian = self.linearize(theta)
        return float(residuals @ residuals), 2 * jacobian @ residuals


class Search:
    def __init__(
        self, problem: Problem, formula: Formula, say: Callable[[str], None], original: Formula | None = None
    ) -> None:
        """The field to keep to is the formula's own, or that of the `original` from which it was edited."""
        self._problem, self._formula, self._say = problem, formula, say
        self._sample = FieldSample(Bound(problem, formula), _POOL)
        if original:
            self._sample.aim_at(Bound(problem, original))
        self._removable = removable(problem, formula)
        self._tried: dict[frozenset[tuple[int, float]], Choice] = {}
        self._by_size: dict[int, list[Choice]] = defaultdict(list)
        self._followed: dict[Choice, Effort] = {}
        self._surprises: dict[tuple[int, float], float] = {}
        """For each removal that was tried, how many times dearer it was than predicted."""
        self.start = self._choice({}, formula.values)

    def formula_of(self, choice: Choice) -> Formula:
        """A value that is no longer read is fixed where it is, so that `model.py` still runs with it."""
        unread = {index: float(choice.values[index]) for index in choice.unread}
        return self._formula.with_values(choice.values).with_fixed(unread | dict(choice.held))

    def best(self, numbers: int, resolution: float = 0.0) -> list[Choice]:
        """The choices with at most this many numbers, the best first. Distances below `resolution` tie."""
        found = (c for size, choices in self._by_size.items() if size <= numbers for c in choices)
        return sorted(found, key=lambda choice: (max(choice.rank, resolution), choice.numbers, choice.rank))

    @property
    def fewest(self) -> int:
        return min((size for size, choices in self._by_size.items() if choices), default=self.start.numbers)

    def descend(self, numbers: int, effort: Effort, deadline: float, furthest: float = math.inf) -> None:
        """Reach this many numbers if it can, and improve the choices there. Past the deadline it is greedy.

        No choice is followed whose distance is above `furthest`.
        """
        for size in range(self.start.numbers, numbers, -1):
            now = effort if time.monotonic() < deadline and size <= _MANY else Effort(1, 2, 0, 0)
            for choice in self._leaders(size, now.width, furthest):
                if choice not in self._followed:
                    self._follow(choice, Effort(now.width, now.drops, 0, 0), numbers)
        sizes = range(numbers + 2, numbers - 2, -1)
        for _ in range(effort.expansions):
            leaders = (c for size in sizes for c in self._leaders(size, effort.width, furthest))
            choice = next((c for c in leaders if self._followed.get(c) != effort), None)
            if choice is None or time.monotonic() > deadline:
                return
            self._follow(choice, effort, numbers)

    def _leaders(self, size: int, width: int, furthest: float) -> list[Choice]:
        """Choices of equal distance are one formula in two guises, and would fill the beam."""
        leaders: list[Choice] = []
        for choice in sorted(self._by_size.get(size, []), key=lambda choice: choice.rank):
            is_new = all(abs(choice.distance - c.distance) > 1e-3 * c.distance for c in leaders)
            if len(leaders) < width and choice.distance <= furthest and is_new:
                leaders.append(choice)
        return leaders

    def _follow(self, choice: Choice, effort: Effort, goal: int) -> None:
        self._followed[choice] = effort
        self._say(f"searching among formulas of {choice.numbers} numbers ({len(self._tried)} tried)")
        free, held = self._free(choice), list(choice.held)
        if not free and not held:
            return
        objective = _Imitation(self._sample, choice.values, free + held)
        residuals, slopes = objective.linearize(choice.values[free + held])
        if free:
            self._drop(choice, slopes[: len(free)], effort.drops, goal)
        if effort.returns and held:
            self._bring_back(choice, residuals, slopes[: len(free)], slopes[len(free) :], effort.returns)

    def _drop(self, choice: Choice, slopes: Array, count: int, goal: int) -> None:
        free = self._free(choice)

        def model() -> Costs:
            return Costs(slopes, choice.values, free, max(choice.distance, _ROUNDING))

        many = min(choice.numbers // 10, choice.numbers - max(goal, _MANY))
        while many > 1:
            if self._drop_several(choice, model(), many):
                return
            many //= 2
        costs = model()
        moves = [(costs.of(i, to), i, to) for i in free for to in simple_values(choice.values[i])]
        moves.sort(key=lambda m: (m[0] + _ROUNDING) * self._surprises.get(m[1:], 1) * _FRACTION ** bool(m[2]))
        for cost, index, target in moves[:_MOST_MOVES]:
            if not count:
                return
            plain = np.where(np.arange(len(choice.values)) == index, target, choice.values)
            found = self._fitted({**choice.held, index: target}, costs.moved(index, target), plain)
            added = math.sqrt(max(found.distance**2 - choice.distance**2, 0)) if found else math.inf
            surprise = max(1.0, min(added, 1e6) / (cost + 0.1 * choice.distance + _ROUNDING))
            self._surprises[index, target] = surprise
            # A removal that the model misjudged, as it does the place of a jump, takes no other's turn.
            count -= bool(
                found and found.numbers < choice.numbers and found.distance < _LOST and surprise < 100
            )

    def _drop_several(self, choice: Choice, costs: Costs, count: int) -> bool:
        """Whether the cheapest zeros, taken in turn, cost about what was predicted."""
        held, left, predicted = dict(choice.held), set(self._free(choice)), choice.distance
        for _ in range(min(count, len(left))):
            cost, index = min((costs.of(i, 0.0) * self._surprises.get((i, 0.0), 1), i) for i in left)
            left.remove(index)
            if (
                self._sample.distance(np.where(np.arange(len(choice.values)) == index, 0, choice.values))
                < math.inf
            ):
                costs.fix(index, 0.0)
                held[index], predicted = 0.0, math.hypot(predicted, cost)
        plain = choice.values.copy()
        plain[list(held)] = list(held.values())
        found = self._fitted(held, costs.values, plain)
        if found is None or found.numbers >= choice.numbers:
            return False
        if found.distance > 3 * predicted + 100 * _ROUNDING:
            self._by_size[found.numbers] = [c for c in self._by_size[found.numbers] if c is not found]
            return False
        return True

    def _bring_back(self, choice: Choice, residuals: Array, free: Array, held: Array, count: int) -> None:
        """A freed value gains the residual's part along what its column adds to those of the others."""
        basis = np.linalg.qr(free.T)[0]
        new = held - held @ basis @ basis.T
        gains = np.abs(new @ residuals) / (
            np.linalg.norm(new, axis=1) + 1e-9 * np.linalg.norm(held, axis=1) + 1e-300
        )
        for index in np.array(list(choice.held))[np.argsort(-gains)[:count]]:
            self._fitted({i: value for i, value in choice.held.items() if i != index}, choice.values)

    def _free(self, choice: Choice) -> list[int]:
        return sorted(self._removable - choice.held.keys() - choice.unread)

    def _fitted(self, held: dict[int, float], *starts: Array) -> Choice | None:
        """From the nearest of the starts. None if the formula is not finite at any."""
        if (known := self._tried.get(frozenset(held.items()))) is not None:
            return known
        start = min(starts, key=self._sample.distance).copy()
        start[list(held)] = list(held.values())
        if self._sample.distance(start) == math.inf:
            return None
        return self._choice(held, start)

    def _choice(self, held: dict[int, float], values: Array) -> Choice:
        edited = self._formula.with_fixed(held)
        read = free_entries(self._problem, edited)
        unread = frozenset(np.flatnonzero(~read).tolist()) - edited.fixed
        numbers = int(read.sum()) + len(fitted_constants(self._problem, edited))
        free = sorted(self._removable - held.keys() - unread)
        if free and _ROUNDING < self._sample.distance(values) < math.inf:
            objective = _Imitation(self._sample, values, free)
            values = objective.whole(MINIMIZERS["lm"](objective, values[free], _SETTINGS).theta)
        choice = Choice(held, values, unread, numbers, self._sample.distance(values))
        self._tried[frozenset(held.items())] = choice
        if choice.distance < _LOST:
            self._by_size[numbers].append(choice)
        return choice
