"""All stages of a plan, set up for one set of points, and the script that runs them in turn."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from asys_mcp.expression.engines.native.links import SEEDS
from asys_mcp.expression.engines.native.nodes import Integers
from asys_mcp.expression.engines.native.placed import Placed, described
from asys_mcp.expression.engines.native.plan import SCALARS, Name, Stage
from asys_mcp.expression.engines.native.repeats import Repeats
from asys_mcp.expression.engines.native.script import Line, Script
from asys_mcp.expression.engines.native.sweep import POINTS
from asys_mcp.expression.operations import Array

MAIN, LAST = Name(POINTS, "work"), Name(0, "work")


class Plan(NamedTuple):
    stages: dict[Name, Stage]
    constants: Array
    reached: Integers
    """The parameters whose derivatives are the outputs of the last stage."""


def _has_nan(array: Array) -> bool:
    return math.isnan(np.vdot(array, array))


def _run(placed: Placed, scalars: Array, arrays: tuple[int, ...], exact: list[bool]) -> None:
    placed.run(scalars, arrays, exact[0])


class Placement:
    def __init__(self, plan: Plan, repeats: Repeats, inputs: Array, n_params: int) -> None:
        self._plan, self._exact = plan, [False]
        made: dict[Name, Placed] = {}
        for name, stage in reversed(plan.stages.items()):
            made[name] = Placed(name, stage, repeats, made)
        placed = self._placed = dict(reversed(made.items()))
        n_scalars = plan.stages[SCALARS].n_outputs if SCALARS in placed else 0
        self._scalars = np.concatenate([plan.constants, np.empty(n_scalars + n_params)])
        self._theta = self._scalars[::-1][:n_params]
        self._outputs = {
            name: np.empty((each.stage.n_outputs, each.count))
            for name, each in placed.items()
            if name != MAIN and name.kind != "kept"
        }
        self._outputs[SCALARS] = self._scalars[len(plan.constants) :][:n_scalars, None]
        self._inputs = {
            name: np.ascontiguousarray(inputs[:, each.points])
            for name, each in placed.items()
            if name.level != POINTS
        }
        first = [name for name in placed if name.kind == "values"]
        later = [name for name in placed if name.kind == "work" and name != MAIN]
        self._before = Script(line for name in first for line in self._lines(name))
        self._after = Script(line for name in later for line in self._lines(name))
        self._zeroed = [
            array for each in placed.values() for array in (each.seeds, each.slopes) if array.size
        ]
        self._layered = [each for each in placed.values() if len(each.weights) or len(each.stage.slopes)]
        self._fusions = [
            each.stage.loop.fusion for name, each in placed.items() if name == MAIN or not each.is_small
        ]
        own = [*self._inputs.values(), *self._outputs.values()]
        self.nbytes = sum(
            array.nbytes for arrays in (own, *(each.arrays for each in placed.values())) for array in arrays
        )
        self.kept_rows = sorted(
            {row for name in placed if name.kind == "kept" for row in plan.stages[name].inputs}
        )
        """The inputs on which what is kept depends. Whoever changes them must set `is_stale`."""
        self.is_stale = True

    def _spreading(self, name: Name, outputs: Array) -> list[Line]:
        moves = (move for each in self._placed.values() for other, move in each.reads if other == name)
        return [("spread", (outputs.ctypes.data, outputs.shape[1], *move)) for move in moves]

    def _lines(self, name: Name) -> list[Line]:
        placed, outputs = self._placed[name], self._outputs[name]
        passing = self._spreading(name, outputs)
        arrays = described(self._inputs[name], outputs)
        if placed.is_small:
            return [*placed.lines(self._scalars, arrays), *passing]
        return [partial(_run, placed, self._scalars, arrays, self._exact), *passing]

    def _compute_kept(self, inputs: Array) -> None:
        for name, placed in self._placed.items():
            if name == SCALARS or name.kind == "kept":
                outputs = self._outputs.get(name, np.empty((placed.stage.n_outputs, placed.count)))
                placed.run(self._scalars, described(self._inputs.get(name, inputs), outputs), exact=True)
                Script(self._spreading(name, outputs))()
        self.is_stale = False

    def __call__(
        self, inputs: Array, theta: Array, seeds: Array | None, wants_values: bool
    ) -> tuple[Array, Array]:
        """The outputs, and the gradient if there are seeds. The arrays must be contiguous."""
        main, self._theta[:] = self._placed[MAIN], theta
        for placed in self._layered:
            theta.take(placed.stage.weights, out=placed.weights)
        if self.is_stale:
            self._compute_kept(inputs)
        if seeds is not None:
            main.addresses[:, SEEDS] = seeds.ctypes.data
        outputs = np.empty((main.stage.n_outputs, main.count * wants_values))
        arrays = described(inputs, outputs)
        gradient = self._run(arrays, exact=False)
        if any(fusion.may_leak for fusion in self._fusions) and (_has_nan(gradient) or _has_nan(outputs)):
            gradient = self._run(arrays, exact=True)
        return outputs, gradient

    def _run(self, arrays: tuple[int, ...], exact: bool) -> Array:
        self._exact[0], gradient = exact, np.zeros(len(self._theta))
        for array in self._zeroed:
            array.fill(0)
        self._before()
        self._placed[MAIN].run(self._scalars, arrays, exact)
        if LAST in self._outputs:
            self._after()
            gradient[self._plan.reached] = self._outputs[LAST][:, 0]
            for placed in self._layered:
                slopes = placed.stage.slopes
                with np.errstate(all="ignore"):
                    gradient += np.bincount(slopes + 1, placed.slopes, len(gradient) + 1)[1:]
        return gradient
