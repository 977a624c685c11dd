"""The initial data, held against the equation and the conditions."""

from collections.abc import Iterator, Sequence

import numpy as np

from asys_mcp.domain.boundary import Face, face_at, faces_at
from asys_mcp.domain.points import Points, grid, mesh, resolution
from asys_mcp.expression import Array
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.check import probe
from asys_mcp.problem.check.direction import check_direction
from asys_mcp.problem.check.findings import Finding, jets_in, key_of
from asys_mcp.problem.initial import initial_state
from asys_mcp.problem.limits import finite_values
from asys_mcp.problem.model import Condition, Nonlocal, Problem
from asys_mcp.text import quoted

_ZOOMS = 14
MISMATCH = 1e-3
"""The share of a quantity's size by which initial data may miss a condition, as a cut-off tail does."""


def sample(problem: Problem, times: Sequence[float] | Array) -> Points:
    """A grid that misses the ends and the middle. On an unbounded axis it covers the core."""
    count = resolution(problem.domain, "check")
    if problem.domain.is_bounded:
        return grid(problem.domain, count, times, shift=0.37)
    places = [axis.linear((np.arange(count) + 0.37) / count) for axis in problem.axes]
    return Points.at(mesh(problem.domain, places, times))


def _even(problem: Problem, times: Sequence[float] | Array, faces: Sequence[Face] = ()) -> Points:
    """An even grid that includes the ends and the middle, over the whole of space or where faces meet."""
    places = [axis.even(resolution(problem.domain, "check")) for axis in problem.axes]
    for face in faces:
        places[face.column] = np.array([face.place])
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
    axes = problem.axes or problem.domain.axes
    return ", ".join(f"{axis.name} = {point[k]:.6g}" for k, axis in enumerate(axes))


def _where_not_finite(problem: Problem, values: Array, points: Points) -> str:
    bad = np.flatnonzero(~np.isfinite(values).all(axis=0))
    return _place(problem, points.coordinates[:, bad[0]]) if bad.size else ""


def check_initial_data(problem: Problem) -> Iterator[Finding]:
    state, everywhere = initial_state(problem, problem.unknowns), _even(problem, [problem.domain.start])
    for name, evolution in zip(problem.components, problem.evolution, strict=True):
        if evolution.initial and (place := _where_unbounded(state, evolution.initial, everywhere)):
            yield Finding(
                "mistake",
                ("initial",),
                f"The initial data of `{name}` are not finite at {place}. Look for a division by zero, or a "
                "logarithm, root or power of a negative number, and guard it with `where` or `max`.",
            )
            return
    inside = sample(problem, [problem.domain.start])
    # The data say nothing of a constrained field, so what reads one cannot be evaluated.
    closed = [
        evolution.rate
        for evolution in problem.evolution
        if all(problem.evolution[jet.component].order for jet in jets_in(problem, [evolution.rate]))
    ]
    if place := _where_not_finite(problem, state.values(closed, inside), inside):
        cause = (
            f"On the initial data the equation is not finite at {place}. Check its denominators and roots."
        )
        yield Finding("mistake", ("equation",), cause)
    else:
        yield from check_direction(problem)
        yield from _constraints(state, inside)
    for condition in problem.conditions:
        yield from _agreement(state, condition, everywhere)


def _constraints(state: Bound, inside: Points) -> Iterator[Finding]:
    """An equation without a time derivative, such as div u = 0, holds for the initial data too."""
    problem = state.problem
    for equation in problem.equations:
        if all(probe.is_given(problem, jet) for jet in jets_in(problem, [equation.residual])):
            terms = state.values([term.node for term in equation.terms], inside)
            jets = [
                problem.graph.input(problem.symbols.index(j)) for j in jets_in(problem, [equation.residual])
            ]
            size = max(largest(terms), largest(state.values(jets, inside)) * (len(terms) == 1))
            if (gap := largest(terms.sum(axis=0))) > MISMATCH * size:
                cause = (
                    f"The initial data miss the constraint with the term {quoted(equation.terms[0].text)} by "
                    f"{gap:.3g}. A solution meets it at all times, so check the data."
                )
                yield Finding("warning", ("initial",), cause)


def gap_of(state: Bound, condition: Condition, times: Sequence[float] | Array) -> Array:
    """By how much a condition fails, all over its face."""
    domain = state.problem.domain
    pins, node = [face_at(domain, *pin) for pin in condition.pins], state.lower([condition.node])
    first, *other = (
        finite_values(state, node, _even(state.problem, times, [face, *pins]))
        for face in faces_at(domain, condition.axis, condition.at)
    )
    return first - sum(other)


def size_of(state: Bound, condition: Condition, points: Points) -> float:
    """The size of the quantities in a condition. An integral is the same everywhere, so it is taken alone."""
    problem = state.problem
    nodes = [problem.graph.input(k) for k in problem.graph.leaves([condition.node], "input")]
    integrals = [n for n in nodes if isinstance(problem.symbols[int(problem.graph.nodes[n].data)], Nonlocal)]
    return largest(state.values([condition.node, *integrals], points))


def largest(values: Array) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))


def _agreement(state: Bound, condition: Condition, everywhere: Points) -> Iterator[Finding]:
    problem, start = state.problem, state.problem.domain.start
    if condition.is_implied or not all(
        probe.is_given(problem, j) for j in jets_in(problem, [condition.node])
    ):
        return
    gap, text = np.abs(gap_of(state, condition, [start])).max(), quoted(condition.text)
    is_far = condition.at is not None and np.isinf(condition.at)
    key = ("initial",) if condition.entry is None else key_of(condition)
    if not np.isfinite(gap) and not is_far:
        if np.isfinite(gap_of(state, condition, problem.domain.slice_times([0.13, 0.52, 0.91]))).all():
            cause = f"{text} is not finite at t = {start:g}, so the solution is not smooth at that instant."
            yield Finding("note", key, cause)
        else:
            cause = f"{text} is not finite on the initial data. Check its denominators and roots."
            yield Finding("mistake", key, cause)
    elif gap > MISMATCH * max(size_of(state, condition, everywhere), 1e-9):
        if is_far or condition.is_global:
            cause = (
                f"The initial data miss {text} by {gap:.3g}, which a solution cannot make up in an instant. "
                "Check both."
            )
            yield Finding("warning", key, cause)
        else:
            cause = (
                f"The initial data disagree with the boundary condition {text}, by {gap:.3g} at "
                f"t = {start:g}. That is allowed: the condition holds from then on, and the solution is not "
                "smooth at that place and instant."
            )
            yield Finding("note", key, cause)
