"""The initial data and a stated exact solution, held against the equation and the conditions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from asys_mcp.domain.boundary import Face, faces_at
from asys_mcp.domain.points import Points, grid, initial_grid, mesh, resolution
from asys_mcp.expression import Array, Graph, differentiate
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.check.findings import Finding, jets_in, key_of
from asys_mcp.problem.conditions import space_order
from asys_mcp.problem.initial import closed_form, initial_state
from asys_mcp.problem.limits import finite_values
from asys_mcp.problem.mistakes import quoted
from asys_mcp.problem.model import Condition, Jet, Problem

_ZOOMS = 14
_MISMATCH = 1e-3
"""The share of a quantity's size by which initial data may miss a condition, as a cut-off tail does."""


def _even(problem: Problem, times: Sequence[float] | Array, face: Face | None = None) -> Points:
    """An even grid that includes the ends and the middle, over the whole of space or on one face."""
    places = [axis.even(resolution(problem.domain, "check")) for axis in problem.axes]
    if face:
        places[face.column] = np.array([face.at])
    return Points.at(mesh(problem.domain, places, times))


def _where_unbounded(state: Bound, nodes: Sequence[int], points: Points) -> str:
    """A place where the nodes are not finite. Zooming in on their peak finds a pole between the points."""
    problem, peaks = state.problem, []
    for zoom in range(_ZOOMS):
        values = finite_values(state, state.lower(nodes), points)
        if place := _where_not_finite(problem, values, points):
            return place
        sizes = np.abs(values).max(axis=0)
        peaks.append(sizes.max())
        centre = points.coordinates[:, sizes.argmax()]
        steps = np.linspace(-1, 1, 9) / 4**zoom / (resolution(problem.domain, "check") - 1)
        lines = [axis.clip(centre[k] + axis.length * steps) for k, axis in enumerate(problem.axes)]
        points = Points.at(mesh(problem.domain, lines, [problem.domain.start]))
    return _place(problem, centre) if peaks[-1] > 10 * peaks[_ZOOMS // 2] else ""


def _place(problem: Problem, point: Array) -> str:
    return ", ".join(f"{axis.name} = {point[k]:.6g}" for k, axis in enumerate(problem.axes))


def _where_not_finite(problem: Problem, values: Array, points: Points) -> str:
    bad = np.flatnonzero(~np.isfinite(values).all(axis=0))
    return _place(problem, points.coordinates[:, bad[0]]) if bad.size else ""


def check_initial_data(problem: Problem) -> Iterator[Finding]:
    state, everywhere = initial_state(problem, problem.unknowns), _even(problem, [problem.domain.start])
    for name, evolution in zip(problem.components, problem.evolution, strict=True):
        if place := _where_unbounded(state, evolution.initial, everywhere):
            yield Finding(
                "mistake",
                ("initial",),
                f"The initial data of `{name}` are not finite at {place}. Look for a division by zero, or a "
                "logarithm, root or power of a negative number, and guard it with `where` or `max`.",
            )
            return
    inside = initial_grid(problem.domain, resolution(problem.domain, "check"), shift=0.37)
    rates = state.values([evolution.rate for evolution in problem.evolution], inside)
    if place := _where_not_finite(problem, rates, inside):
        cause = (
            f"On the initial data the equation is not finite at {place}. Check its denominators and roots."
        )
        yield Finding("mistake", ("equation",), cause)
    else:
        yield from _backward_diffusion(state, inside)
    for condition in problem.conditions:
        yield from _agreement(state, condition, everywhere)


def _backward_diffusion(state: Bound, inside: Points) -> Iterator[Finding]:
    """A wrong sign before the highest even derivative, which makes the shortest waves grow fastest."""
    problem = state.problem
    if len(problem.evolution) > 1 or problem.is_nonlocal:
        return
    rate = problem.evolution[0].rate
    jets = jets_in(problem, [rate])
    for index, axis in enumerate(problem.axes):
        order = space_order(jets, [0], index)
        highest = Jet.of(problem.domain, 0, [order * (k == index) for k in range(len(problem.axes))])
        if order not in (2, 4) or highest not in jets:
            continue
        # The problem's graph is shared, so the slope is taken in a copy of it.
        scratch = Graph()
        copied = scratch.copy(problem.graph, [rate])[rate]
        slope = differentiate(scratch, [copied], {scratch.input(problem.symbols.index(highest)): scratch.one})
        factor = Bound(replace(problem, graph=scratch), state.formula)
        if (factor.values(slope, inside) * (3 - order)).max() < 0:
            name = f"{problem.components[0]}_{axis.name * order}"
            cause = (
                f"The sign of `{name}` makes short waves grow without bound, which is ill-posed. Check it."
            )
            yield Finding("warning", ("equation",), cause)


def _gap(state: Bound, condition: Condition, times: Sequence[float] | Array) -> Array:
    faces = faces_at(state.problem.domain, condition.axis, condition.at)
    node = state.lower([condition.node])
    first, *other = (finite_values(state, node, _even(state.problem, times, face)) for face in faces)
    return first - sum(other)


def _agreement(state: Bound, condition: Condition, everywhere: Points) -> Iterator[Finding]:
    problem, jets = state.problem, jets_in(state.problem, [condition.node])
    if any(jet.time_order >= problem.evolution[jet.component].order for jet in jets):
        return  # The data say nothing of this time derivative.
    gap = np.abs(_gap(state, condition, [problem.domain.start])).max()
    if not np.isfinite(gap):
        cause = (
            f"{quoted(condition.text)} is not finite on the initial data. Check its denominators and roots."
        )
        yield Finding("mistake", key_of(condition), cause)
        return
    sizes = np.abs(state.values([condition.node], everywhere))
    if gap > _MISMATCH * sizes[np.isfinite(sizes)].max(initial=1e-9):
        corner = condition.at is None and any(any(jet.orders) for jet in jets)
        yield Finding(
            "warning" if corner else "mistake",
            ("initial",) if condition.entry is None else key_of(condition),
            f"The initial data disagree with the boundary condition {quoted(condition.text)}, by {gap:.3g} "
            "at t = 0, so no smooth formula meets both. Unless that is meant, change the data, the "
            "condition or the domain.",
        )


def check_solution(
    problem: Problem, texts: Sequence[str], unknowns: Mapping[str, float], definitions: Mapping[str, str]
) -> list[Finding]:
    """Whether a closed form for each field meets the equations, the initial data and the conditions."""
    with np.errstate(all="ignore"):
        missed = [
            f"{what} by {gap:.3g}"
            for what, gap, size in _gaps(closed_form(problem, texts, unknowns, definitions))
            if gap > _MISMATCH * size + 1e-12
        ]
    cause = f"The exact solution misses {', and '.join(missed)}. Errors are measured against it, so check it."
    return [Finding("warning", ("validation", "exact"), cause)] if missed else []


def _gaps(solution: Bound) -> Iterator[tuple[str, float, float]]:
    """What should hold, by how much it fails, and the size of the quantities in it."""
    problem, count = solution.problem, resolution(solution.problem.domain, "check")
    times = problem.domain.slice_times([0.13, 0.52, 0.91])
    inside, start = (grid(problem.domain, count, at, shift=0.37) for at in (times, [problem.domain.start]))
    for equation in problem.equations:
        terms = solution.values([term.node for term in equation.terms], inside)
        yield "the equation", _largest(terms.sum(axis=0)), _largest(terms)
    for c, evolution in enumerate(problem.evolution):
        given = [solution.jet(c, problem.domain.orders(time=k)) for k in range(evolution.order)]
        gap = solution.evaluate(given, start) - solution.values(evolution.initial, start)
        yield "the initial data", _largest(gap), _largest(solution.evaluate(given, inside))
    for condition in problem.conditions:
        size = _largest(solution.values([condition.node], inside))
        yield quoted(condition.text), _largest(_gap(solution, condition, times)), size


def _largest(values: Array) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))
