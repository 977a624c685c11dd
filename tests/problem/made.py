"""Problems and formulas made from text."""

import numpy as np
import yaml

from asys_mcp.cli.commands.problem import examine
from asys_mcp.domain.points import Points
from asys_mcp.home import Home
from asys_mcp.problem import ProblemFolder, ProblemSource, build_problem
from asys_mcp.problem.folder import BUILT_IN
from asys_mcp.problem.initial import closed_form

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
    return closed_form(problem, texts, {}, definitions)


def some_points(problem, count=50):
    low, high = np.array(problem.bounds).T[:, :, None]
    return Points.at(low + (high - low) * np.random.default_rng(0).uniform(0.02, 0.98, (len(low), count)))


def residuals(bound, points):
    return bound.values([equation.residual for equation in bound.problem.equations], points)


def findings(folder):
    """What `problem check` finds, as (severity, line, message)."""
    return [tuple(found.values()) for found in examine(folder, Home.locate(folder.path / "home"))[1]]
