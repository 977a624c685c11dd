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
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from asys_mcp.evaluation.costs import Costs, simple_values, snapped
from asys_mcp.evaluation.field_sample import FieldSample
from asys_mcp.evaluation.optimizers import MINIMIZERS, Settings
from asys_mcp.evaluation.simplify.imitation import Imitation
from asys_mcp.evaluation.simplify.removable import removable
from asys_mcp.evaluation.size import fitted_constants
from asys_mcp.evaluation.starting_values import free_entries
from asys_mcp.expression import Array, Formula
from asys_mcp.expression.printing import printed_length
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound

_POOL = 40_000
_MANY = 60
"""Above this many numbers, a tenth of them goes at a time."""
_FRACTION = 1.25
"""A zero removes terms and a fraction does not, so a fraction must be better by this factor."""
_MOST_LOOSE = 3
"""Fractions that the long formula's values were not already near. Many would hide fitted digits."""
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


class Search:
    def __init__(
        self,
        problem: Problem,
        formula: Formula,
        say: Callable[[str], None],
        longest: float = math.inf,
        original: Formula | None = None,
    ) -> None:
        """The field to keep to is the formula's own, or that of the `original` from which it was edited.

        A choice is of use only if its length in print is at most `longest`.
        """
        self._longest = longest
        self._lengths: dict[Choice, int] = {}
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

    def length_of(self, choice: Choice) -> int:
        if choice not in self._lengths:
            self._lengths[choice] = self._length(self.formula_of(choice))
        return self._lengths[choice]

    def _is_short(self, choice: Choice) -> bool:
        return self._longest == math.inf or self.length_of(choice) <= self._longest

    def _length(self, formula: Formula) -> int:
        return printed_length(formula, self._problem.coordinates, self._problem.fields)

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
            leader = next((c for c in leaders if self._followed.get(c) != effort), None)
            if leader is None or time.monotonic() > deadline:
                return
            self._follow(leader, effort, numbers)

    def _leaders(self, size: int, width: int, furthest: float) -> list[Choice]:
        """The best, and the best of those that print short enough. A gap in a series may close again."""
        near = sorted(
            (c for c in self._by_size.get(size, []) if c.distance <= furthest), key=lambda c: c.rank
        )
        short = (choice for choice in near if self._is_short(choice))
        return list(dict.fromkeys([*_distinct(near, width), *_distinct(short, width)]))

    def _follow(self, choice: Choice, effort: Effort, goal: int) -> None:
        self._followed[choice] = effort
        self._say(f"searching among formulas of {choice.numbers} numbers ({len(self._tried)} tried)")
        free, held = self._free(choice), list(choice.held)
        if not free and not held:
            return
        objective = Imitation(self._sample, choice.values, free + held)
        residuals, slopes = objective.linearize(choice.values[free + held])
        if free:
            self._drop(choice, slopes[: len(free)], effort.drops, goal)
        if effort.returns and held:
            self._bring_back(choice, residuals, slopes[: len(free)], slopes[len(free) :], effort.returns)

    def _drop(self, choice: Choice, slopes: Array, count: int, goal: int) -> None:
        free = self._free(choice)

        def model() -> Costs:
            return Costs(slopes, choice.values, free, max(choice.distance, _ROUNDING))

        many = min(len(free) // 10, choice.numbers - max(goal, _MANY))
        while many > 1:
            if self._drop_several(choice, model(), many):
                return
            many //= 2
        costs = model()
        moves = [(costs.of(index, to), index, to) for index, to in self._moves(choice)]
        moves.sort(key=lambda m: (m[0] + _ROUNDING) * self._surprises.get(m[1:], 1) * _FRACTION ** bool(m[2]))
        needs_short = self._is_short(choice)
        for cost, index, target in moves[:_MOST_MOVES]:
            held = {**choice.held, index: target}
            if count <= 0 and not needs_short:
                return
            if count <= 0 and self._length(self._formula.with_fixed(held)) > self._longest:
                continue
            found = self._fitted(held, costs.moved(index, target), choice.values)
            added = math.sqrt(max(found.distance**2 - choice.distance**2, 0)) if found else math.inf
            surprise = max(1.0, min(added, 1e6) / (cost + 0.1 * choice.distance + _ROUNDING))
            self._surprises[index, target] = surprise
            # A removal that the model misjudged, as it does the place of a jump, takes no other's turn.
            if found and found.numbers < choice.numbers and found.distance < _LOST and surprise < 100:
                count, needs_short = count - 1, needs_short and not self._is_short(found)

    def _moves(self, choice: Choice) -> Iterator[tuple[int, float]]:
        def is_loose(index: int, target: float) -> bool:
            value = self._formula.values[index]
            is_unit = abs(target) == 1 and abs(value - target) <= 0.25
            return not is_unit and target not in (0, float(snapped(value) or 0))

        has_room = sum(is_loose(*each) for each in choice.held.items()) < _MOST_LOOSE
        for index in self._free(choice):
            targets = [*simple_values(choice.values[index]), snapped(self._formula.values[index]) or 0]
            for target in dict.fromkeys(map(float, targets)):
                if has_room or not is_loose(index, target):
                    yield index, target

    def _drop_several(self, choice: Choice, costs: Costs, count: int) -> bool:
        """Whether the cheapest zeros, taken in turn, cost about what was predicted."""
        held, left, predicted = dict(choice.held), set(self._free(choice)), choice.distance
        for _ in range(min(count, len(left))):
            cost, index = min((costs.of(i, 0.0) * self._surprises.get((i, 0.0), 1), i) for i in left)
            left.remove(index)
            if self._sample.distance(_with(choice.values, {index: 0.0})) < math.inf:
                costs.fix(index, 0.0)
                held[index], predicted = 0.0, math.hypot(predicted, cost)
        found = self._fitted(held, costs.values, choice.values)
        if found is None or found.numbers >= choice.numbers or found.distance >= _LOST:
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
        start = min((_with(each, held) for each in starts), key=self._sample.distance)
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
            objective = Imitation(self._sample, values, free)
            values = objective.whole(MINIMIZERS["lm"](objective, values[free], _SETTINGS).theta)
        choice = Choice(held, values, unread, numbers, self._sample.distance(values))
        self._tried[frozenset(held.items())] = choice
        if choice.distance < _LOST:
            self._by_size[numbers].append(choice)
        return choice


def _with(values: Array, held: Mapping[int, float]) -> Array:
    changed = values.copy()
    changed[list(held)] = list(held.values())
    return changed


def _distinct(choices: Iterable[Choice], count: int) -> list[Choice]:
    """Choices of equal distance are one formula in two guises, and would fill the beam."""
    kept: list[Choice] = []
    for choice in choices:
        if all(abs(choice.distance - other.distance) > 1e-3 * other.distance for other in kept):
            kept.append(choice)
        if len(kept) == count:
            break
    return kept
