"""A stated exact solution, held against the equations, the data, the conditions and the branch."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from asys_mcp.domain.points import Points
from asys_mcp.expression import NON_SMOOTH
from asys_mcp.problem import branch
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.check.findings import Finding, jets_in, residuals_of
from asys_mcp.problem.check.trivial import constant_field
from asys_mcp.problem.check.values import MISMATCH, gap_of, largest, sample, size_of
from asys_mcp.problem.initial import closed_form
from asys_mcp.problem.model import Coordinate, Problem, Unknown
from asys_mcp.problem.roughness import loads
from asys_mcp.problem.system import system_of
from asys_mcp.text import quoted


def check_closed_form(
    problem: Problem, texts: Sequence[str], unknowns: Mapping[str, float], definitions: Mapping[str, str]
) -> list[Finding]:
    solution = closed_form(problem, texts, unknowns, definitions)
    missed = [f"{what} by {gap:.3g}" for what, gap, size in _gaps(solution) if gap > MISMATCH * size + 1e-12]
    missed += map(quoted, branch.missed(problem, solution.values))
    cause = f"The exact solution misses {', and '.join(missed)}. Errors are measured against it, so check it."
    findings = [Finding("warning", ("validation", "exact"), cause)] if missed else []
    if _has_deltas(problem) and not _can_follow(problem):
        cause = "The exact solution was not checked across the sources and interfaces of this equation."
        findings.append(Finding("note", ("validation", "exact"), cause))
    return findings


def _gaps(solution: Bound) -> Iterator[tuple[str, float, float]]:
    """What should hold, by how much it fails, and the size of the quantities in it."""
    problem = solution.problem
    times = problem.domain.slice_times([0.13, 0.52, 0.91])
    inside, start = (_off_the_sources(problem, sample(problem, at)) for at in (times, [problem.domain.start]))
    if _has_deltas(problem) and _can_follow(problem):
        yield from _deltas(solution)
    for equation in problem.equations:
        terms = solution.values([term.node for term in equation.terms], inside)
        parts = solution.values(_summands(problem, equation.residual), inside)
        yield "the equation", largest(terms.sum(axis=0)), max(largest(terms), largest(parts))
    for c, evolution in enumerate(problem.evolution):
        if evolution.order:
            given = [solution.jet(c, problem.domain.orders(time=k)) for k in range(evolution.order)]
            gap = solution.evaluate(given, start) - solution.values(evolution.initial, start)
            yield "the initial data", largest(gap), largest(solution.evaluate(given, inside))
    for condition in problem.conditions:
        gap = np.asarray(gap_of(solution, condition, times))
        yield quoted(condition.text), largest(gap), size_of(solution, condition, inside)


def _off_the_sources(problem: Problem, points: Points) -> Points:
    """Beside a point source the field is so large that any gap would seem small."""
    far = np.ones(len(points.weights), dtype=bool)
    axes = problem.axes[:1] if problem.domain.is_polar else problem.axes
    for source in problem.point_sources:
        offsets = [
            np.abs(axis.offset(points.coordinates[k], source.at[k])) / axis.length
            for k, axis in enumerate(axes)
        ]
        far &= np.max(offsets, axis=0) > 0.1
    return points if far.all() or not far.any() else Points.at(points.coordinates[:, far])


def _has_deltas(problem: Problem) -> bool:
    return bool(problem.point_sources) or system_of(problem).has_rough_flux


def _can_follow(problem: Problem) -> bool:
    """Whether fluxes are taken rightly: out of a source at second order, and across steps on one axis.

    A step that depends on the field is a moving front, across which the flux does jump.
    """
    system, order = (
        system_of(problem),
        max(sum(j.space_orders) for j in jets_in(problem, residuals_of(problem))),
    )
    if problem.point_sources:
        return order == 2 and not system.has_rough_flux
    fluxes = [flux.derivatives[0] for balance in system.balances for flux in balance.fluxes]
    steps = [
        node
        for node in system.graph.reachable(fluxes)
        if system.graph.nodes[node].op in NON_SMOOTH - {"where"}
    ]
    is_fixed = all(isinstance(symbol, Coordinate | Unknown) for symbol in system.reads(steps))
    return order >= 2 and problem.domain.dimension == 1 and is_fixed


def _deltas(solution: Bound) -> Iterator[tuple[str, float, float]]:
    """No point shows a source or an interface, so the flux across each is taken, well after the start."""
    problem, time = solution.problem, solution.problem.domain.time
    if time and not time.backward:
        problem = replace(problem, domain=problem.domain.until(time.linear(0.52)).reversed())
    moved = Bound(problem, solution.formula)
    wanted = loads(constant_field(problem, 0)) if problem.point_sources else []
    for load in wanted:
        yield load.text, load.gap(moved, problem.domain.start), load.size
    for load in loads(moved):
        if load.text not in [each.text for each in wanted]:
            yield load.text, load.size, 0.0


def _summands(problem: Problem, node: int) -> list[int]:
    """The parts that cancel even within one written term, such as `laplace(u)`."""
    op, args, _ = problem.graph.nodes[node]
    return (
        [part for arg in args for part in _summands(problem, arg)] if op in ("add", "sub", "neg") else [node]
    )
