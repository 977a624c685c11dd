"""Shorten a candidate as far as a tolerance allows, or rung by rung down to a count of numbers."""

import itertools
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Job, Result
from asys_mcp.evaluation.simplify.children import Draft, Parent, Simplified
from asys_mcp.evaluation.simplify.edits import proposals
from asys_mcp.evaluation.simplify.freedoms import settled
from asys_mcp.evaluation.simplify.removable import in_networks
from asys_mcp.evaluation.simplify.search import Choice, Effort, Search
from asys_mcp.evaluation.size import fitted_constants, size_of
from asys_mcp.expression import Formula

_ON_THE_WAY, _AT_THE_END = Effort(2, 4, 3, 10), Effort(4, 5, 4, 80)
_RUNGS, _SPACING = 7, 1.25
_CLIFF = 30.0
"""A size also gets a rung if one number fewer multiplies the error by this."""
_EDITS, _PRINTED = 24, 100
_CHOICES = 3
"""That are evaluated for one rung, until one can be vouched for."""


def simplify(
    job: Job, parent: Result, tolerance: float, floor: float, say: Callable[[str], None] = lambda _: None
) -> Simplified | None:
    """A smaller candidate, each of whose losses is below `floor` or within `tolerance` of the parent's.

    `floor` is a share of each loss's scale. Under strict scoring a trusted parent has only trusted children.
    `job` is the one that made `parent`, which must be scored. None means that nothing could go.
    """
    return Ladder(job, parent, tolerance, floor, say).within_tolerance()


class Ladder:
    """The shorter children of one candidate. None is longer in print, and no reference is read."""

    def __init__(
        self,
        job: Job,
        parent: Result,
        tolerance: float,
        floor: float,
        say: Callable[[str], None] = lambda _: None,
    ) -> None:
        self._parent, self._tolerance, self._say = Parent(job, parent, floor, say), tolerance, say
        self.size = self._parent.size
        """The parent's."""
        self._error = self._parent.error
        """Of the formula whose field the search keeps to."""
        self._draft, self._fewest = self._parent.draft, self.size.numbers
        self._reached = self.size.numbers
        """The fewest numbers that the search came to. `_fewest` is that of the rungs."""
        self._edited: Simplified | None = None

    def within_tolerance(self) -> Simplified | None:
        """The smallest child that holds. Sizes are tried by bisection, starting with the smallest."""
        with threadpool_limits(1), np.errstate(all="ignore"):
            search = self._prepared()
            search.descend(0, replace(_ON_THE_WAY, expansions=0), self._deadline(), self._furthest)
            sizes = range(search.start.numbers + 1)
            leaders = (next(self._printable(search, size, self._furthest), None) for size in sizes)
            choices = [c for c in dict.fromkeys(leaders) if c and c.numbers < self.size.numbers]
            found, low, high, middle = self._edited, 0, len(choices), 0
            while low < high:
                if child := self._holding(replace(self._draft, formula=search.formula_of(choices[middle]))):
                    found, high = child, middle
                else:
                    low = middle + 1
                middle = (low + high) // 2
        return found

    def down_to(self, numbers: int) -> Iterator[Simplified]:
        """Children of fewer and fewer numbers, each as soon as it is scored. Mind their `doubts`."""
        if numbers >= self.size.numbers:
            return
        with threadpool_limits(1), np.errstate(all="ignore"):
            search = self._prepared()
            for size in _sizes(numbers, search.start.numbers):
                search.descend(size, _AT_THE_END if size == numbers else _ON_THE_WAY, self._deadline())
                for wanted in self._worth_a_rung(search, max(size, search.fewest), size == numbers):
                    if wanted < self._fewest and (rung := self._rung(search, wanted)):
                        self._fewest = rung.result.size.numbers
                        yield rung
            self._reached = search.fewest

    def obstacle(self, numbers: int) -> str:
        """Why `down_to` ended above this many numbers. It is empty if it did not."""
        if self._fewest <= numbers:
            return ""
        if self._reached <= numbers:
            return f"The search got there, but its best formula {self._parent.refusal}"
        problem, formula = self._parent.problem, self._draft.formula
        pasted = ", ".join(f"{value:.6g}" for value in fitted_constants(problem, formula)[:12])
        unknowns, weights = ", ".join(problem.unknowns), len(in_networks(formula))
        reasons = [
            f"The problem's unknown constants stay: {unknowns}." * bool(unknowns),
            f"The {weights:,} values in its network's layers can only go all together." * bool(weights),
            f"Constants count as fitted numbers: {pasted}. Only as parameters could they go." * bool(pasted),
        ]
        return " ".join(filter(None, reasons)) or (
            "With any further value fixed, the formula is not finite or has lost the solution altogether."
        )

    @property
    def _furthest(self) -> float:
        """By the triangle inequality, no child whose error is within the tolerance lies further off."""
        return self._error + (1 + self._tolerance) * self._parent.error

    def _deadline(self) -> float:
        return time.monotonic() + self._parent.seconds

    def _prepared(self) -> Search:
        self._edit()
        self._say("refitting the parent")
        formula, self._error = settled(self._parent, self._draft.formula)
        self._draft = replace(self._draft, formula=formula)
        # Printing is dear, and only where a formula is printed from its graph can a zero lengthen it.
        longest = self._parent.longest if formula.written is None else math.inf
        return Search(self._parent.problem, formula, self._say, longest)

    def _edit(self) -> None:
        """Make those edits of `model.py` that hold, one at a time."""
        parent, tried = self._parent, set[str]()
        for _ in range(_EDITS):
            draft = self._draft
            edits = proposals(parent.problem, draft.formula, draft.sources.model_py)
            if (edit := next((each for each in edits if each.text not in tried), None)) is None:
                return
            tried.add(edit.text)
            self._say(f"trying to {edit.text}")
            try:
                new = parent.traced(
                    draft.sources.model_copy(update={"model_py": edit.model_py}), draft.formula
                )
            except AsysError:
                continue
            search = Search(parent.problem, new.formula, self._say, original=draft.formula)
            new = Draft(new.sources, search.formula_of(search.start), (*draft.edits, edit.text))
            is_near = search.start.distance <= self._furthest
            if (
                is_near
                and self._size(new.formula) < self._size(draft.formula)
                and (child := self._holding(new))
            ):
                self._edited = child
                tried.clear()  # What was needed to offset this term may now go too.
                self._draft = replace(new, sources=child.sources, formula=child.formula)

    def _size(self, formula: Formula) -> tuple[int, int]:
        size = size_of(self._parent.problem, formula)
        return size.numbers, size.length

    def _holding(self, draft: Draft) -> Simplified | None:
        children = self._parent.children(draft, thorough=True)
        return next((child for child in children if self._parent.holds(child, self._tolerance)), None)

    def _printable(self, search: Search, numbers: int, furthest: float = math.inf) -> Iterator[Choice]:
        """The best choices that print no longer than the parent, as a series with gaps may."""
        for choice in (
            c for c in search.best(numbers, 0.1 * self._error)[:_PRINTED] if c.distance <= furthest
        ):
            if (length := search.length_of(choice)) <= self._parent.longest:
                yield choice
            else:
                self._parent.refusal = (
                    f"prints longer than its parent ({length} against {self._parent.longest})."
                )

    def _worth_a_rung(self, search: Search, size: int, is_last: bool) -> list[int]:
        """This size, unless a smaller one loses nothing, and any larger one that stands above a cliff."""

        def error(numbers: int) -> float:
            return math.hypot(self._error, min((c.distance for c in search.best(numbers)), default=math.inf))

        above = range(min(self._fewest - 1, search.start.numbers), size, -1)
        cliffs = [numbers for numbers in above if error(numbers - 1) > _CLIFF * error(numbers)]
        is_free = error(size - 1) <= (1 + self._tolerance) * self._error
        return cliffs if is_free and not is_last else [*cliffs, size]

    def _rung(self, search: Search, numbers: int) -> Simplified | None:
        """The best child of the first choice that has one without doubts, or else the best of all."""
        children: list[Simplified] = []
        for choice in itertools.islice(self._printable(search, numbers), _CHOICES):
            draft = replace(self._draft, formula=search.formula_of(choice))
            children += self._parent.children(draft, thorough=False)
            # A parent's own faults are handed down, so no other choice would be spared them.
            if children and (self._parent.result.flags or not self._parent.result.trusted):
                break
            if any(not child.doubts for child in children):
                break
        scoring = self._parent.job.scoring
        return min(
            children, key=lambda c: (bool(c.doubts), c.result.scores[scoring]["physics"]), default=None
        )


def _sizes(goal: int, start: int) -> list[int]:
    """In a geometric sequence, from somewhat below the start down to the goal."""
    spacing, sizes = max(_SPACING, (start / max(goal, 1)) ** (1 / _RUNGS)), [goal]
    while (size := max(sizes[-1] + 1, round(sizes[-1] * spacing))) < start / math.sqrt(spacing):
        sizes.append(size)
    return sizes[::-1]
