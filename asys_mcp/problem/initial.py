"""The initial data as a candidate, so that any expression of the problem can be evaluated on them."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from asys_mcp.expression import Formula, Graph
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.model import Problem


def initial_state(problem: Problem, unknowns: Mapping[str, float], drift: float = 0) -> Bound:
    """u0 + t v0 for second order in time, and u0 + t drift for first."""
    empty, count = Graph(), len(problem.coordinates)
    blank = Formula(empty, (empty.zero,) * len(problem.components), count, (), np.empty(0))
    bound = Bound(problem, blank.with_scalars(unknowns))
    graph, outputs = bound.graph, []
    for evolution in problem.evolution:
        value, velocity, *_ = *bound.lower(evolution.initial), graph.const(drift)
        outputs.append(graph.apply("add", value, graph.apply("mul", graph.input(count - 1), velocity)))
    return Bound(problem, replace(bound.formula, graph=graph, outputs=tuple(outputs)))
