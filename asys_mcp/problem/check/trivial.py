"""Whether the zero field solves a problem, and which of its statements rule that out."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from asys_mcp.domain.points import Points, grid
from asys_mcp.expression import Array, Formula, Graph
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.branch import missed
from asys_mcp.problem.check import probe
from asys_mcp.problem.check.findings import Finding, jets_in, residuals_of
from asys_mcp.problem.model import Nonlocal, Problem
from asys_mcp.problem.system import system_of
from asys_mcp.text import quoted

_FAINT = 1e-150
"""A field that stands in for zero where an expression such as u log u has only a limit there."""


@dataclass(frozen=True, eq=False)
class Requirement:
    """An equation or a condition: `node` vanishes on one set of points, or is equal on two."""

    text: str
    node: int
    sides: list[Points]

    def gap(self, bound: Bound) -> Array:
        first, *other = (bound.values([self.node], side)[0] for side in self.sides)
        return np.asarray(first - sum(other))


def interior(problem: Problem) -> Points:
    return grid(problem.domain, (1, 256, 24, 8)[problem.domain.dimension], 8, shift=0.37)


def requirements(problem: Problem) -> list[Requirement]:
    found = [Requirement("the equation", e.residual, [interior(problem)]) for e in problem.equations]
    for condition in problem.conditions:
        sides = condition.points(problem.domain, 128, seed=0)
        found.append(Requirement(quoted(condition.text), condition.node, sides))
    return found


def constant_field(problem: Problem, value: float) -> Bound:
    graph = Graph()
    outputs = (graph.const(value),) * len(problem.components)
    return Bound(problem, Formula(graph, outputs, len(problem.coordinates), (), np.empty(0)))


def missed_by_zero(problem: Problem) -> Iterator[tuple[Requirement, float]]:
    """The equations and conditions that zero does not meet, each with the largest gap found.

    That is 0 for a source too narrow for the points. Unknown constants have their first guesses.
    """
    zero, faint = constant_field(problem, 0), constant_field(problem, _FAINT)
    for requirement in requirements(problem):
        gap = np.abs(requirement.gap(zero))
        if np.isnan(gap).all():
            gap = np.abs(requirement.gap(faint))
            gap[gap < _FAINT**0.5] = 0
        elif requirement.node not in [e.residual for e in problem.equations]:
            # Data such as sin(pi*x) vanish on a face only up to rounding.
            sizes = np.abs(zero.values([requirement.node], Points.at(probe.inside(problem, 256))))
            gap[gap < 1e-14 * sizes.max(where=np.isfinite(sizes), initial=0)] = 0
        elif not gap.any() and zero.lower([requirement.node]) != [zero.graph.zero]:
            yield requirement, 0.0
        if (largest := float(gap.max(where=~np.isnan(gap), initial=0))) > 0:
            yield requirement, largest


def zero_solves(problem: Problem) -> bool:
    """Whether zero meets the equations, the conditions, the initial data and the observations.

    `branch` is not asked: a fit is drawn to zero even where zero is not the solution that is meant.
    """
    data = [node for evolution in problem.evolution for node in evolution.initial]
    data += [source.strength for source in problem.point_sources]
    if any(node != problem.graph.zero for node in data) or any(
        row[-1] for row in problem.source.observations
    ):
        return False
    with np.errstate(all="ignore"):
        return not any(missed_by_zero(problem)) and not _has_source_in_a_flux(problem)


def _has_source_in_a_flux(problem: Problem) -> bool:
    """A step in a flux that does not vanish with the field is a point source, which no point shows."""
    system, zero = system_of(problem), constant_field(problem, 0)
    fluxes = [flux.derivatives[0] for each in system.balances for flux in each.fluxes if flux.is_rough]
    local = [node for node in fluxes if not any(isinstance(s, Nonlocal) for s in system.reads([node]))]
    values = zero.evaluate(zero.adopt(system.graph, system.symbols, local), interior(problem))
    return bool((np.ptp(values, axis=1) > 0).any())


def _is_homogeneous(problem: Problem) -> bool:
    """Whether scaling the fields multiplies each equation and each condition by a constant."""
    places, nodes = probe.inside(problem, 4), residuals_of(problem) + [c.node for c in problem.conditions]
    rows = np.hstack([probe.generic_rows(problem, places, seed) for seed in range(3)])
    scaled = rows.copy()
    scaled[probe.field_rows(problem)] *= 2
    pairs = np.stack([probe.values(problem, nodes, each) for each in (rows, scaled)], axis=1)
    return not _nonlinear_operands(problem) and all(probe.rank(pair[..., None]) <= 1 for pair in pairs)


def _nonlinear_operands(problem: Problem) -> bool:
    operands = [symbol.operand for symbol in problem.symbols if isinstance(symbol, Nonlocal)]
    jets = list(dict.fromkeys(jets_in(problem, operands)))
    return not probe.is_linear_in(problem, operands, jets, probe.inside(problem, 4))


def check_trivial(problem: Problem) -> list[Finding]:
    if not zero_solves(problem):
        return []
    if missed(problem, constant_field(problem, 0).values):
        if not _is_homogeneous(problem):
            return []
        cause = (
            "Every multiple of a solution is a solution, and `branch` does not fix the amplitude. Fix it by "
            "a condition, such as a value, a slope or an integral."
        )
        return [Finding("warning", ("branch",), cause)]
    remedy = (
        "Check the initial data, the sources and the boundary values."
        if problem.evolution
        else "If the equation leaves the amplitude open, fix it by a condition, such as a value or a slope. "
        "If another solution is meant, say which under `branch`, as in `u > 0`."
    )
    cause = (
        "Zero meets the equation and every condition, so a fit may collapse to that trivial solution. A "
        f"formula that vanishes is flagged and is never the pick. {remedy}"
    )
    return [Finding("warning", ("equation",), cause)]
