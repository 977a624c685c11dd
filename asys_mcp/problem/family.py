"""A family of problems, and its members: the ordinary problems at given values of its parameters.

Each function also takes a problem without parameters, which is its own only member.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from asys_mcp.domain.points import scatter, unit_cube
from asys_mcp.expression import Array, Formula, Graph
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.build import build_problem, member_source
from asys_mcp.problem.model import Problem
from asys_mcp.problem.names import value_at
from asys_mcp.problem.recasting import rebuilt

_SCATTERED_MEMBERS = 16


@dataclass(frozen=True, eq=False)
class Member:
    values: dict[str, float]
    problem: Problem
    """In it, the parameters are constants."""

    @property
    def text(self) -> str:
        return ", ".join(f"{name} = {value:.4g}" for name, value in self.values.items())

    def formula(self, of_family: Formula) -> Formula:
        """The family's formula with the columns of the parameters fixed."""
        if not self.values:
            return of_family
        graph = Graph()
        return _without_columns(of_family, graph, [*map(graph.const, self.values.values())])

    def bound(self, of_family: Formula) -> Bound:
        return Bound(self.problem, self.formula(of_family))

    def points(self, coordinates: Array) -> Array:
        """The member's coordinates `[column, ...]` as the family's."""
        return np.array(np.broadcast_arrays(*coordinates, *self.values.values()))


def _without_columns(of_family: Formula, graph: Graph, stand_ins: list[int]) -> Formula:
    """These nodes take the place of the parameters' columns, which are the last."""
    count = of_family.n_inputs - len(stand_ins)
    columns = [*map(graph.input, range(count)), *stand_ins]

    def stand_in(node: int) -> int | None:
        op, _, index = of_family.graph.nodes[node]
        return columns[int(index)] if op == "input" else None

    return rebuilt(of_family, graph, stand_in, count)


def bound_together(of_family: Formula, chosen: Sequence[Member]) -> list[Bound]:
    """For many members whose values alone are wanted: the formula is differentiated and compiled once.

    The family's parameters follow the formula's own in its `values`, where `Member.bound` makes constants.
    """
    graph, first = Graph(), len(of_family.values)
    extended = of_family.with_scalars({f"{name} =": value for name, value in chosen[0].values.items()})
    formula = _without_columns(extended, graph, [*map(graph.param, range(first, len(extended.values)))])
    shared = Bound(chosen[0].problem, formula)
    return [
        shared.sharing(
            each.problem, formula.with_values(np.append(of_family.values, [*each.values.values()]))
        )
        for each in chosen
    ]


def member(family: Problem, values: Mapping[str, float]) -> Member:
    if not family.is_family:
        return Member({}, family)
    ordered = {axis.name: float(values[axis.name]) for axis in family.parameters}
    return Member(ordered, build_problem(member_source(family.source, ordered)))


def members(family: Problem, units: Array) -> list[Member]:
    """Those at places `[parameter, member]` in the unit cube, which each parameter's `map` spreads out."""
    return [member(family, values_at(family, column)) for column in units.T]


def values_at(family: Problem, unit: Array) -> dict[str, float]:
    return {axis.name: value_at(axis, u) for axis, u in zip(family.parameters, unit, strict=True)}


def corners(count: int) -> Array:
    """Of the unit cube of so many parameters, as `[parameter, corner]`."""
    return np.array(list(itertools.product((0.0, 1.0), repeat=count))).T


def middle(family: Problem) -> Member:
    return member(family, values_at(family, np.full(len(family.parameters), 0.5)))


def shown_members(family: Problem) -> list[Member]:
    """The corners of the range, with the middle halfway through the list."""
    ends = members(family, corners(len(family.parameters))) if family.is_family else []
    return [*ends[: len(ends) // 2], middle(family), *ends[len(ends) // 2 :]]


def scattered(family: Problem, count: int, seed: int) -> Array:
    """About `count` points in all columns, each of which lies in the domain of its own member."""
    if not family.is_family:
        return scatter(family.domain, count, seed).coordinates
    chosen = members(family, unit_cube(len(family.parameters), _SCATTERED_MEMBERS, 0))
    each = -(-count // len(chosen))
    parts = [m.points(scatter(m.problem.domain, each, seed + k).coordinates) for k, m in enumerate(chosen)]
    return np.concatenate(parts, axis=1)
