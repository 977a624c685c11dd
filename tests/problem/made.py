"""Problems and formulas made from text."""

import numpy as np
import yaml

from asys_mcp.expression import Formula, Graph
from asys_mcp.problem import ProblemFolder, ProblemSource, build_problem, parse_expression
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.folder import BUILT_IN
from asys_mcp.problem.points import Points

FIVE = ("nls", "allen_cahn_2d", "keller_segel", "graveleau", "gclm")
HEAT = {
    "domain": {"x": [0, 1], "t": [0, 1]},
    "equation": "u_t = u_xx",
    "initial": "u = sin(pi*x)",
    "boundary": ["u(0, t) = 0", "u(1, t) = 0"],
}


def built_in(name):
    return ProblemFolder(BUILT_IN / name).problem


def problem(**entries):
    """The heat equation, with some entries replaced. None removes one."""
    return build_problem(ProblemSource(name="made", spec=HEAT | entries))


def folder(path, text=None, **entries):
    path.mkdir(exist_ok=True)
    text = text or yaml.safe_dump(HEAT | entries, sort_keys=False, allow_unicode=True)
    (path / "problem.yaml").write_text(text, encoding="utf-8")
    return ProblemFolder(path)


def bound(problem, *texts, **definitions):
    """The problem with a closed form for each field."""
    graph, outputs = Graph(), []
    for text, (_, is_complex) in zip(texts, problem.fields, strict=True):
        own, parts = parse_expression(problem, text, definitions=definitions)
        copies = graph.copy(own, parts)
        outputs += [copies[node] for node in parts[: 1 + is_complex]]
    return Bound(problem, Formula(graph, tuple(outputs), len(problem.coordinates), (), np.zeros(0)))


def some_points(problem, count=50):
    low, high = np.array(problem.bounds).T[:, :, None]
    return Points.at(low + (high - low) * np.random.default_rng(0).uniform(0.02, 0.98, (len(low), count)))


def residuals(bound, points):
    return bound.values([equation.residual for equation in bound.problem.equations], points)
