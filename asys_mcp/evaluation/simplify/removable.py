"""Which of a formula's values may be fixed. Unknown constants and networks stay as they are."""

import numpy as np

from asys_mcp.evaluation.starting_values import free_entries
from asys_mcp.expression import Formula
from asys_mcp.problem import Problem


def in_networks(formula: Formula) -> set[int]:
    """A layer's weights, and the values that feed a layer."""
    layers = [
        node for node in formula.graph.reachable(formula.outputs) if formula.graph.nodes[node].op == "dense"
    ]
    return formula.graph.leaves(layers, "param")


def removable(problem: Problem, formula: Formula) -> set[int]:
    unknowns = {p.offset for p in formula.parameters if p.name in problem.unknowns}
    return set(np.flatnonzero(free_entries(problem, formula)).tolist()) - unknowns - in_networks(formula)
