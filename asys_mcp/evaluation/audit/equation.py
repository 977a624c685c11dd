"""What the equation says of an abrupt change: whether it drives a layer, and which fields may jump."""

import numpy as np

from asys_mcp.domain.points import Points, grid
from asys_mcp.evaluation.audit.inspection import Inspection
from asys_mcp.expression import Array, Graph, differentiate
from asys_mcp.problem import Problem
from asys_mcp.problem.limits import finite_values
from asys_mcp.problem.model import Jet

_STEPS = frozenset({"lt", "le", "sign", "floor", "tanh", "sigmoid", "erf", "erfc"})
_FASTEST = 1e4
"""A front crosses the domain at most so many times in the time span. Faster, it is a switch."""
_REACH = 0.02
"""The share of an axis within which a front is looked for."""


def obeys_equation(inspection: Inspection, path: Array, column: int) -> bool:
    """Whether the terms of the equation largely cancel along a short path, as in a layer of the solution."""
    problem, bound, domain = inspection.problem, inspection.bound, inspection.domain
    rows = []
    if problem.needs_lines:  # They are integrals, which change little along the path.
        line, (along,) = grid(domain, 512, domain.times(path)[:1]), domain.columns("space")
        leaves = [bound.graph.input(len(path) + k) for k in range(len(bound.nonlocals))]
        rows = [np.interp(path[along], line.coordinates[along], row) for row in bound.evaluate(leaves, line)]
    inputs, weights = np.vstack([path, *rows]), np.abs(np.gradient(path[column]))
    balances = []
    for equation in problem.equations:
        nodes = [term.node for term in equation.terms]
        # In `(eps*u_x + u)_x = 0` the balance is struck inside the one term.
        nodes = bound.lower(_summands(problem.graph, nodes[0]) if len(nodes) == 1 else nodes)
        residual, *terms = np.nan_to_num(
            bound.compute(bound.lower([equation.residual]) + nodes, inputs),
            posinf=0,
            neginf=0,
        )
        balances.append((np.abs(terms).sum(axis=0) @ weights, np.abs(residual) @ weights))
    total, left = max(balances)
    return bool(left < total / 2)


def _summands(graph: Graph, node: int) -> list[int]:
    """The parts of a sum, up to their signs."""
    op, args, _ = graph.nodes[node]
    return [part for arg in args for part in _summands(graph, arg)] if op in ("add", "sub", "neg") else [node]


def is_coating(inspection: Inspection, path: Array) -> bool:
    """Whether a coefficient or a source of the equations changes abruptly too, as across a thin coating.

    Such a layer has kinks at its sides, which only strict scoring weighs.
    """
    if inspection.scoring != "strict":
        return False
    problem = inspection.problem
    used = set(problem.graph.reachable(equation.residual for equation in problem.equations))
    span = path[:, -1:] - path[:, :1]
    around = inspection.domain.clip(np.hstack([path[:, :1] - span, path, path[:, -1:] + span]))
    steps = [node for node in inspection.given if node in used and problem.graph.nodes[node].op in _STEPS]
    return bool((np.ptp(inspection.bound.values(steps, Points.at(around)), axis=1) > 0.5).any())


def _jets(problem: Problem) -> dict[int, Jet]:
    inputs = problem.graph.leaves([equation.residual for equation in problem.equations], "input")
    return {i: symbol for i in inputs if isinstance(symbol := problem.symbols[i], Jet)}


def has_shocks(problem: Problem) -> bool:
    """Whether jumps are to be expected: in a hyperbolic equation with rough data, or a quasilinear one."""
    graph, jets = problem.graph, _jets(problem)
    residuals = [equation.residual for equation in problem.equations]
    order = max((sum(jet.space_orders) for jet in jets.values()), default=0)
    if not (problem.evolution and problem.is_explicit) or order > max(e.order for e in problem.evolution):
        return False
    data = graph.reachable(node for evolution in problem.evolution for node in evolution.initial)
    rough = {"lt", "le", "sign", "floor"} | ({"abs", "min", "max"} if order > 1 else set())
    if any(graph.nodes[node].op in rough for node in data):
        return True
    highest = [graph.input(i) for i, jet in jets.items() if order and sum(jet.space_orders) == order]
    speeds = [speed for leaf in highest for speed in differentiate(graph, residuals, {leaf: graph.one})]
    return bool(graph.leaves(speeds, "input") & jets.keys())


def may_jump(inspection: Inspection, component: int) -> bool:
    """Whether a jump of this component can be right, and the score will tell if it is.

    Nothing smooths a component whose order in space is at most its order in time, or 1 without time. Only
    strict scoring takes the defect across a jump; under the paper's, it is allowed where it must be expected.
    """
    problem = inspection.problem
    if has_shocks(problem):
        return True
    if inspection.scoring != "strict" or problem.needs_lines or not problem.domain.dimension:
        return False
    orders = [sum(jet.space_orders) for jet in _jets(problem).values() if jet.component == component]
    return max(orders, default=0) <= (problem.evolution[component].order if problem.evolution else 1)


def is_front(inspection: Inspection, node: int, path: Array, values: Array, column: int) -> bool:
    """Whether a node's change along a path moves, so that it is met along time as well as along space.

    A change in time that is no front happens everywhere at once. One in space stands still.
    """
    domain = inspection.domain
    progress = np.append(0, np.cumsum(np.abs(np.diff(values))))
    first, last = np.searchsorted(progress, progress[-1] * np.array([0.1, 0.9]))
    start, end = path[:, first - 1], path[:, last]
    width = (end[column] - start[column]) / domain.axes[column].length
    shares = np.outer([-1, 1], np.geomspace(1e-5, 1, 16) * min(_FASTEST * width, _REACH)).ravel()
    nearby = []
    for other in domain.columns("space" if column == domain.time_column else "time"):
        points = np.tile(start[:, None], len(shares))
        points[other] += domain.axes[other].length * shares
        nearby.append(domain.clip(points))
    found = finite_values(inspection.bound, [node], Points.at(np.hstack(nearby)))[0]
    change = values[last] - values[first - 1]
    return bool(((found - values[first - 1]) / change > 0.5).any())
