"""One kind of result of a kernel, with a plan for each structure of the points, and the latest placements.

A placement is found again by the contents of the inputs, so they may be copies, or be changed in place.
"""

import itertools
import weakref
from collections.abc import Callable, Sequence

import numpy as np

from asys_mcp.expression.engines.native.nodes import Listing, bit_of, rows_in
from asys_mcp.expression.engines.native.placed import link_sizes
from asys_mcp.expression.engines.native.placement import MAIN, Placement, Plan
from asys_mcp.expression.engines.native.plan import stages
from asys_mcp.expression.engines.native.repeats import Candidate, Repeats
from asys_mcp.expression.engines.native.sweep import Work
from asys_mcp.expression.operations import Array

Derived = tuple[Listing, dict[int, Work], list[int]]
"""The nodes, the work on each level, and the parameters that the work on the last one reaches."""

MOST_LINKED = 2**26
"""Bytes in the links of one placement. Beyond them nothing is kept, and then nothing is tabulated."""
MOST_HELD = 3 * 2**26
"""Bytes in all placements of this process. Beyond them, those that were used longest ago are dropped."""
MOST_ORPHANED = 2**24
"""The same for those whose latest array of inputs is gone, as that of an earlier mesh is."""
_MOST_PLACEMENTS = 12
_RESTLESS = 3  # An input that has changed in so many calls running will go on changing.
_EVERY_INPUT = -1

_clock = itertools.count()
_programs: set["weakref.ref[Program]"] = set()


class _Held:
    """A placement, with the bytes of the inputs that it rests on, which `startswith` compares in place."""

    def __init__(self, placement: Placement, inputs: Array, tables: Sequence[int]) -> None:
        self.placement, self._shape, self.changes, self.used = placement, inputs.shape, 0, next(_clock)
        self.source = weakref.ref(inputs)
        fixed = {*range(len(inputs[:1])), *(row for level in tables for row in rows_in(level))}
        self._fixed = {row: inputs[row].tobytes() for row in sorted(fixed)}
        self._kept = {row: inputs[row].tobytes() for row in placement.kept_rows if row not in fixed}
        self.nbytes = placement.nbytes + 8 * inputs.shape[1] * (len(self._fixed) + len(self._kept))

    def serves(self, inputs: Array) -> bool:
        """The first input tells sets of points apart, even if no table rests on it."""
        return inputs.shape == self._shape and all(
            row.startswith(inputs[k].data) for k, row in self._fixed.items()
        )

    def watch(self, source: Array) -> None:
        """An array that comes twice is no passing copy. When it goes, its points are likely done with."""
        if self.source() is not source:
            self.source = weakref.ref(source)
        elif self.source.__callback__ is None:
            self.source = weakref.ref(source, lambda _: _make_room(spared=0))

    def follow(self, inputs: Array) -> int:
        """Take note of the inputs that have changed, and return their mask."""
        changed = {
            k: inputs[k].tobytes() for k, row in self._kept.items() if not row.startswith(inputs[k].data)
        }
        self._kept |= changed
        self.placement.is_stale |= bool(changed)
        self.changes, self.used = self.changes + 1 if changed else 0, next(_clock)
        return sum(map(bit_of, changed))


class Program:
    def __init__(self, derive: Callable[[Sequence[int]], Derived], candidates: list[Candidate]) -> None:
        """`derive` is given the levels that have tables."""
        self._derive, self._candidates = derive, candidates
        self._plans: dict[tuple[tuple[int, ...], int], Plan] = {}
        self._moving = 0
        self.held: list[_Held] = []
        _programs.add(weakref.ref(self, _programs.discard))

    def __call__(
        self, inputs: Array, theta: Array, seeds: Array | None = None, *, wants_values: bool = True
    ) -> tuple[Array, Array]:
        """The outputs, and the gradient if there are seeds. Outputs that are not wanted have no points."""
        if not inputs.shape[1]:
            return np.empty((self._plan((), self._moving).stages[MAIN].n_outputs, 0)), np.zeros(len(theta))
        source, inputs = inputs, np.ascontiguousarray(inputs, np.float64)
        theta = np.asarray(theta, np.float64)
        held = next((each for each in self.held if each.serves(inputs)), None)
        if held and (changed := held.follow(inputs)) and held.changes >= _RESTLESS:
            self._moving |= changed
            self.drop(held)
            held = None
        if held:
            held.watch(source)
        else:
            held = self._place(inputs, len(theta))
            held.source = weakref.ref(source)
        try:
            return held.placement(inputs, theta, seeds, wants_values)
        except BaseException:  # Its links may hold half of a sum.
            self.drop(held)
            raise

    def drop(self, held: _Held) -> None:
        self.held = [each for each in self.held if each is not held]

    def _plan(self, tables: tuple[int, ...], moving: int) -> Plan:
        if (tables, moving) not in self._plans:
            listing, works, reached = self._derive(tables)
            made = stages(listing, works, tables, moving)
            self._plans[tables, moving] = Plan(made, np.array(listing.constants), np.array(reached, np.int64))
        return self._plans[tables, moving]

    def _place(self, inputs: Array, n_params: int) -> _Held:
        repeats = Repeats(inputs, self._candidates)
        for tables, moving in (
            (repeats.tables, self._moving),
            (repeats.tables, _EVERY_INPUT),
            ((), _EVERY_INPUT),
        ):
            plan = self._plan(tables, moving)
            if 8 * sum(sum(link_sizes(*each, repeats)) for each in plan.stages.items()) <= MOST_LINKED:
                break
        held = _Held(Placement(plan, repeats, inputs, n_params), inputs, tables)
        self.held = [held, *sorted(self.held, key=lambda each: -each.used)][:_MOST_PLACEMENTS]
        _make_room(spared=1)
        return held


def _make_room(spared: int) -> None:
    """So many of the newest placements stay, whatever their size."""
    programs = [program for reference in list(_programs) if (program := reference())]
    everything = [(held, program) for program in programs for held in program.held]
    total = orphaned = 0
    for rank, (held, program) in enumerate(sorted(everything, key=lambda pair: -pair[0].used)):
        loose = held.nbytes if held.source() is None else 0
        is_over = total + held.nbytes > MOST_HELD or (loose and orphaned + loose > MOST_ORPHANED)
        if is_over and rank >= spared:
            program.drop(held)
        else:
            total, orphaned = total + held.nbytes, orphaned + loose
