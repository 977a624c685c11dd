"""A field that has collapsed towards zero. Sizes are compared with the problem's own, in any units."""

import math
from dataclasses import replace

import numpy as np

from asys_mcp.domain.points import initial_grid
from asys_mcp.evaluation.audit.inspection import Inspection
from asys_mcp.expression import Array, Graph, differentiate, interpret
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.check.trivial import Requirement, missed_by_zero, requirements, zero_solves
from asys_mcp.problem.model import Coordinate, Jet, Unknown

_SMALL = 1e-2
"""A field that gives less than this share of what the data ask for has vanished."""
_INVISIBLE = 1e-6
"""The share of the terms below which a nonlinearity no longer holds the amplitude."""
_UNDERFLOW = 1e-100


def vanishes(inspection: Inspection) -> str | None:
    problem = inspection.problem
    sets = [side for requirement in requirements(problem) for side in requirement.sides]
    sets += [initial_grid(problem.domain, _nodes(inspection))] if problem.evolution else []
    peaks = _largest(inspection.bound.field(np.hstack([points.coordinates for points in sets])))
    if zero_solves(problem):
        cause = _collapsed(inspection, peaks)
        remedy = (
            "Zero solves this problem too, and a fit falls into it from a small start. Start from the "
            "amplitude at which the terms balance, bound it away from zero, or build a normalization into "
            "the formula."
        )
    else:
        cause = _below_the_data(inspection, peaks)
        remedy = "Build the data into the formula, and keep the initial and boundary terms in the loss."
    return cause and f"The field is never larger than {peaks.max():.2g}{cause}. {remedy}"


def _nodes(inspection: Inspection) -> int:
    return (1024, 48, 12)[inspection.domain.dimension - 1]


def _largest(values: Array) -> Array:
    return np.asarray(np.abs(values).max(axis=-1, where=np.isfinite(values), initial=0))


def _below_the_data(inspection: Inspection, peaks: Array) -> str | None:
    """Whether the field is too small for every datum. A right one meets each, however small it is."""
    problem, bound, domain = inspection.problem, inspection.bound, inspection.domain
    missed = []
    for k, evolution in enumerate(problem.evolution):
        start = initial_grid(domain, _nodes(inspection))
        for order, wanted in enumerate(_largest(bound.values(evolution.initial, start))):
            if wanted:
                own = _largest(bound.evaluate([bound.jet(k, domain.orders(time=order))], start))[0]
                if max(own, peaks[k] / domain.evolving.length**order) >= _SMALL * wanted:
                    return None
                missed.append(f"the initial data, which reach {wanted:.2g}")
    if rows := [row for row in problem.source.observations if row[-1]]:
        if peaks[[int(row[-2]) for row in rows]].max() >= _SMALL * max(abs(row[-1]) for row in rows):
            return None
        missed.append("the observations")
    for requirement, gap in missed_by_zero(problem):
        if gap and math.isfinite(gap):
            if _reach(inspection, bound, requirement, peaks) >= _SMALL * gap:
                return None
            missed.append(requirement.text)
    return f", which is next to nothing for {missed[0]}" if missed else None


def _reach(inspection: Inspection, bound: Bound, requirement: Requirement, peaks: Array) -> float:
    """The size of a requirement's terms, sum |dg/da| |a| over the field's derivatives a, before they cancel.

    A derivative counts as at least the field's peak over the range, so that a flat field is not a small one.
    """
    problem = inspection.problem
    graph = Graph()  # The problem's graph is shared, so slopes are taken in a copy.
    node = graph.copy(problem.graph, [requirement.node])[requirement.node]
    inputs, largest = sorted(graph.leaves([node], "input")), 0.0
    fields = [i for i in inputs if not isinstance(problem.symbols[i], Coordinate | Unknown)]
    slopes = [differentiate(graph, [node], {graph.input(i): graph.one})[0] for i in fields]
    for points in requirement.sides:
        rows = np.zeros((len(problem.symbols), len(points.weights)))
        rows[inputs] = bound.values([problem.graph.input(i) for i in inputs], points)
        sizes = np.abs(rows[fields])
        for size, i in zip(sizes, fields, strict=True):
            if isinstance(jet := problem.symbols[i], Jet):
                ranges = math.prod(a.length**n for a, n in zip(problem.domain.axes, jet.orders, strict=True))
                np.fmax(size, peaks[jet.component] / ranges, out=size)
        largest = max(largest, float(_largest((np.abs(interpret(graph, slopes, rows)) * sizes).sum(axis=0))))
    return largest


def _collapsed(inspection: Inspection, peaks: Array) -> str | None:
    """Where zero is a solution, only the nonlinear terms set an amplitude.

    Take each requirement's gap relative to its terms. If that stays the same when the field shrinks a
    millionfold, the nonlinear terms are not acting. Near a bifurcation they are weak too, but there they
    cancel the gap. If it stays the same at a huge amplitude as well, the problem has no scale, and only 1 is
    left to compare with.
    """
    peak = peaks.max()
    if peak < _UNDERFLOW:
        return ", which is zero"
    own, shrunk, huge = (_relative_gaps(inspection, factor, peaks) for factor in (1, 1e-6, 1e30 / peak))
    misfit, nonlinear = float(_largest(own)), float(_largest(own - shrunk))
    if np.allclose(huge, shrunk, rtol=0, atol=1e-9):
        if peak < _SMALL and misfit > _INVISIBLE:
            return ", and the problem is homogeneous, so its residual is small only because the field is"
    elif nonlinear < _INVISIBLE or nonlinear < min(_SMALL, misfit / 3):
        return (
            ", too small for the nonlinear terms to act, so its residual is small only because the field is"
        )
    return None


def _relative_gaps(inspection: Inspection, factor: float, peaks: Array) -> Array:
    """The gaps of the field times a factor, each over the size of its requirement's terms."""
    formula, graph = inspection.formula, Graph()
    copies = graph.copy(formula.graph, formula.outputs)
    outputs = tuple(graph.apply("mul", graph.const(factor), copies[node]) for node in formula.outputs)
    bound = Bound(inspection.problem, replace(formula, graph=graph, outputs=outputs))
    return np.concatenate(
        [
            np.nan_to_num(each.gap(bound)) / (_reach(inspection, bound, each, factor * peaks) or np.inf)
            for each in requirements(inspection.problem)
        ]
    )
