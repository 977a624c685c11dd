"""Scored candidates that need no fit."""

from asys_mcp import Candidate, Problem
from asys_mcp.evaluation.records import Sources
from asys_mcp.home import Home
from asys_mcp.problem import ProblemSource
from asys_mcp.problem.initial import closed_form
from tests.population.made import scored

HEAT = {
    "domain": {"x": [0, 1], "t": [0, 1]},
    "equation": "u_t = u_xx",
    "initial": "u = sin(pi*x)",
    "boundary": ["u(0, t) = 0", "u(1, t) = 0"],
}


def problem(spec):
    return Problem(ProblemSource(name="made", spec=spec), Home.locate())


def result_of(formula, physics=1e-3, **options):
    return scored(physics, length=9, **options).model_copy(update={"formula": formula.to_data()})


def candidate(spec, formula, **options):
    """`formula` may be a list with a closed form for each field."""
    posed = problem(spec)
    if isinstance(formula, list):
        formula = closed_form(posed.model, formula, {}, {}).formula
    return Candidate("mine", posed, "strict", Sources(model_py=""), result_of(formula, **options))
