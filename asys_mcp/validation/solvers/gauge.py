"""What is left to do after a solve: fix the free constants, and check the conditions that took no row.

If the equations read only a field's slopes, they have one solution too many and one condition on the data. So
the field's value at one node is added to all rows of its equation. That value comes out as the slack by which
the data miss the condition. The constant is then chosen to meet a pin, or else to make the mean zero.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, reduce

import numpy as np

from asys_mcp.domain import Axis
from asys_mcp.domain.boundary import face_at
from asys_mcp.domain.operators import chained
from asys_mcp.domain.points import mesh
from asys_mcp.domain.quadrature import Line
from asys_mcp.expression import Array, interpret
from asys_mcp.problem.model import Condition, Jet, Nonlocal
from asys_mcp.validation.records import NoReference
from asys_mcp.validation.solution import Profile, Solution
from asys_mcp.validation.solvers import stencils, unbounded
from asys_mcp.validation.solvers.discrete import Block, Indices
from asys_mcp.validation.solvers.system import System

_CHECKED_TIMES = 8
_CONTRADICTION = 0.03
_NODES = {1: 1024, 2: 128, 3: 24}  # Of a quadrature on one axis, by dimension.


def floating(system: System, imposed: Sequence[int]) -> list[int]:
    """The components without initial data whose values neither the equations nor these conditions read."""
    return [c for c in system.constrained if not system.reads_value([*system.rates, *imposed], c)]


def slack(system: System, component: int, site: int, rows: Indices) -> Block:
    return Block(system.jet(component), np.full(len(rows), site), rows)


def completed(
    system: System,
    solution: Solution,
    unimposed: Sequence[Condition],
    slacks: Mapping[int, float],
    smoothed: Sequence[Sequence[Profile]] = (),
) -> Solution:
    """`slacks` has one for each floating component. They and the conditions' misses join the hidden error.

    One singular corner makes a polynomial pressure ring along all walls. So conditions are read from the
    first of two `smoothed` solutions, if those agree with each other better than with the solution itself.
    """
    left = [*system.off_faces, *unimposed]
    gauges = {c: next((each for each in left if system.reads_value([each.node], c)), None) for c in slacks}
    if system.problem.unknowns and not system.free:  # An inner condition then fits a roughly known constant.
        left = [c for c in left if not c.pins and face_at(system.domain, c.axis, c.at or 0.0).normal]
    if not left and not slacks:
        return solution
    read = _steadiest(system, solution, smoothed, left[0]) if smoothed and left else solution.profiles
    slices = [Slice(system, t, profile) for t, profile in zip(solution.times, read, strict=True)]
    profiles = list(solution.profiles)
    for component, condition in gauges.items():
        for k, each in enumerate(slices):
            constant = each.constant(component, condition)
            slices[k], profiles[k] = (
                each.shifted(component, constant),
                _shifted(profiles[k], component, constant),
            )
    checked = [
        slices[k] for k in np.unique(np.linspace(0, len(slices) - 1, _CHECKED_TIMES + 1)[1:].astype(int))
    ]
    size = float(np.sqrt(np.mean([each.size**2 for each in checked]))) or 1.0
    misses = {
        f"the solution that the other conditions determine misses `{condition.text}`": max(
            each.miss(condition) for each in checked
        )
        for condition in left
    }
    for component, value in slacks.items():
        name, last = system.problem.components[component], checked[-1]
        text = f"the data do not add up to what the equation for {name} needs, so that it has no solution"
        misses[text] = value / last.sensitivity(system.rates[component], last.places())
    for text, miss in misses.items():
        if not miss <= _CONTRADICTION * size:
            raise NoReference(text)
    hidden = max(solution.hidden_error, max(misses.values()) / size)
    return replace(solution, profiles=profiles, hidden_error=hidden)


def _steadiest(
    system: System, solution: Solution, smoothed: Sequence[Sequence[Profile]], condition: Condition
) -> Sequence[Profile]:
    slices = [Slice(system, solution.times[-1], profiles[-1]) for profiles in (solution.profiles, *smoothed)]
    raw, first, second = (each.evaluate([condition.node], each.places(condition)) for each in slices)
    is_ringing = np.linalg.norm(raw - first) > 3 * np.linalg.norm(first - second)
    return smoothed[0] if is_ringing else solution.profiles


def _shifted(profile: Profile, component: int, constant: float) -> Profile:
    values = profile.values.copy()
    values[component] += constant
    return replace(profile, values=values)


def _line(axis: Axis, dimension: int) -> Line:
    return axis.line(_NODES[dimension])


class Slice:
    """The solution at one time."""

    def __init__(self, system: System, t: float, profile: Profile) -> None:
        self.system, self.t, self.profile = system, t, profile
        self.lines = [_line(axis, system.dimension) for axis in system.domain.space]

    def places(self, condition: Condition | None = None) -> list[Array]:
        places = [line.nodes for line in self.lines]
        for column, at in [(condition.axis, condition.at or 0.0), *condition.pins] if condition else ():
            places[column] = (
                np.array([at]).clip(*self.profile.nodes[column][[0, -1]]) if np.isinf(at) else np.array([at])
            )
        return places

    def shifted(self, component: int, constant: float) -> "Slice":
        return Slice(self.system, self.t, _shifted(self.profile, component, constant))

    def constant(self, component: int, condition: Condition | None) -> float:
        """What must be added to a component, so that the condition holds in the mean."""
        if condition is None:
            return -float(self._mean(self._values(self.profile, self.places()))[component])
        places, step = self.places(condition), float(np.abs(self.profile.values).max()) or 1.0
        before, after = (self.shifted(component, c).evaluate([condition.node], places)[0] for c in (0, step))
        return float(-step * (before @ (after - before)) / np.sum((after - before) ** 2))

    @property
    def size(self) -> float:
        return float(np.sqrt(self._mean(self._values(self.profile, self.places()) ** 2).sum()))

    def miss(self, condition: Condition) -> float:
        """About by how much the fields would have to change for a condition to hold."""
        places = self.places(condition)
        miss = np.sqrt(np.mean(self.evaluate([condition.node], places) ** 2))
        return float(miss / self.sensitivity(condition.node, places))

    def sensitivity(self, node: int, places: list[Array]) -> float:
        """How a node changes with a unit change of the fields that is spread over the domain."""
        system, total = self.system, 0.0
        lengths = np.array([axis.length for axis in system.domain.space])
        for index in system.graph.leaves([node], "input"):
            symbol = system.symbols[index]
            if isinstance(symbol, Jet | Nonlocal):
                slope = float(np.median(np.abs(self.evaluate(system.partials([node], index), places))))
                orders = np.array(symbol.space_orders) if isinstance(symbol, Jet) else -1.0
                total += slope * float(np.prod((1 / lengths) ** orders))
        return total or 1.0

    def evaluate(self, nodes: Sequence[int], places: list[Array]) -> Array:
        system = self.system
        rows = system.inputs(mesh(system.domain, places, [0.0])[system.domain.columns("space")], self.t)
        for index in system.graph.leaves(nodes, "input"):
            symbol = system.symbols[index]
            if isinstance(symbol, Nonlocal):
                operand = self.evaluate([symbol.operand], self.places())[0]
                rows[index] = self._operated(symbol.operators, operand, places)
            elif isinstance(symbol, Jet):
                rows[index] = self._jet(symbol, places)
        return interpret(system.graph, nodes, rows)

    def _operated(self, operators: tuple[str, ...], operand: Array, places: list[Array]) -> Array:
        if len(places) == 1:
            return chained(operators, self.lines[0], places[0]) @ operand
        if operators != ("integral",):
            raise NoReference("on several axes, a condition may contain no operator but `integral`")
        return np.asarray(operand @ reduce(np.multiply.outer, [line.measure for line in self.lines]).ravel())

    def weighted(self, values: Array | None = None) -> Array:
        """Values at the `places`, by default its own, as a vector whose length is their norm."""
        values = self._values(self.profile, self.places()) if values is None else values
        return np.ravel(values * np.sqrt(self._weights))

    def _jet(self, jet: Jet, places: list[Array]) -> Array:
        if jet.time_order:
            raise NoReference("a condition that it cannot impose contains a derivative in time")
        values = self.profile.values[jet.component]
        for column, (nodes, order) in enumerate(zip(self.profile.nodes, jet.space_orders, strict=True)):
            if order:
                values = np.moveaxis(
                    np.tensordot(stencils.derivative(nodes, order).toarray(), values, (1, column)), 0, column
                )
        return self._values(replace(self.profile, values=values[None]), places)[0]

    def _values(self, profile: Profile, places: list[Array]) -> Array:
        domain = self.system.domain
        axes, places = unbounded.covered(domain, profile), unbounded.clipped(domain, profile, places)
        return profile.at(axes, places).reshape(len(profile.values), -1)

    def _mean(self, values: Array) -> Array:
        return values @ self._weights

    @cached_property
    def _weights(self) -> Array:
        domain = self.system.domain
        factors = [
            (line.measure if domain.weighted_norm else line.weights) * axis.window(line.nodes)
            for axis, line in zip(domain.space, self.lines, strict=True)
        ]
        weights = reduce(np.multiply.outer, factors).ravel()
        return np.asarray(weights / weights.sum())
