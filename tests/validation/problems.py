"""Problem folders and formulas for the validation tests."""

import numpy as np
import yaml

from asys_mcp.expression import Formula
from asys_mcp.problem import ProblemFolder, parse_expression
from asys_mcp.problem.initial import closed_form

HEAT = {
    "domain": {"x": [0, 1], "t": [0, 0.1]},
    "equation": "u_t = u_xx",
    "initial": "u = sin(pi*x)",
    "boundary": "u = 0",
}
HEAT_SOLUTION = "exp(-pi^2*t)*sin(pi*x)"


def write(parent, spec, name="toy", **validation):
    path = parent / name
    path.mkdir(exist_ok=True)
    text = yaml.safe_dump({**spec, "validation": validation}, sort_keys=False)
    (path / "problem.yaml").write_text(text, encoding="utf-8")
    return ProblemFolder(path)


def formula(folder, text, *others):
    """A closed form for each field."""
    problem = folder.problem
    if others:
        return closed_form(problem, [text, *others], {}, {}).formula
    graph, nodes = parse_expression(problem, text)
    return Formula(graph, nodes[: len(problem.components)], len(problem.coordinates), (), np.empty(0))


def distance(values, truth):
    return np.linalg.norm(values - truth) / np.linalg.norm(truth)
