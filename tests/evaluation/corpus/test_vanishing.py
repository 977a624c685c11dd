"""A field that collapses is flagged, and one that is small by right is not."""

import math

import pytest

from asys_mcp.evaluation.audit import audit
from asys_mcp.problem.check import check
from asys_mcp.problem.derived import strategy
from tests.problem.made import bound, problem


def steady(equation, boundary="u = 0", **entries):
    return problem(domain={"x": [0, 1]}, equation=equation, initial=None, boundary=boundary, **entries)


LOGISTIC = steady("u_xx + 15*u*(1 - u) = 0")
NANO_LOGISTIC = steady("u_xx + 15*u*(1 - 1e9*u) = 0")
HUGE_LOGISTIC = steady("u_xx + 15*u*(1 - 1e-9*u) = 0")
NEAR_ONSET = steady("u_xx + (pi^2 + 0.003)*u - u^3 = 0")
STRING = steady("u_xx + pi^2*u = 0")
NANO_BEAM = steady("u_xxxx = 24e-9", "u = 0; u_x = 0")
FAINT_HEAT = problem(initial="u = 1e-8*sin(pi*x)")
DRIVEN = problem(initial="u = 0", boundary="u(0, t) = 1e-6*t; u(1, t) = 1e-6*(t + 0.5)")
PAIR = problem(
    fields=["u", "v"],
    equation=["u_t = u_xx - u*v", "v_t = v_xx + u*v"],
    initial="u = sin(pi*x); v = 0",
    boundary="u = 0; v = 0",
)
ENTROPY = steady("u_xx = 20*u*log(u)")


@pytest.mark.parametrize("scoring", ["strict", "paper"])
@pytest.mark.parametrize(
    ("made", "formula", "vanishes"),
    [
        (LOGISTIC, "0", True),
        (LOGISTIC, "1e-14*sin(pi*x)", True),
        (LOGISTIC, "1e-5*sin(pi*x)", True),
        (LOGISTIC, "1e-3*x*(1 - x)", True),
        (LOGISTIC, "1e-3*sin(sqrt(15)*x)", True),
        (LOGISTIC, "0.4*sin(pi*x)", False),
        (LOGISTIC, "0.1*sin(pi*x)", False),
        (NANO_LOGISTIC, "0.4e-9*sin(pi*x)", False),
        (HUGE_LOGISTIC, "40*sin(pi*x)", True),
        (NEAR_ONSET, f"{math.sqrt(0.004)}*sin(pi*x)", False),
        (NEAR_ONSET, "1e-5*sin(pi*x)", True),
        (steady("(u^2)_xx + 20*u^2 - u^3 = 0"), "1e-5*sin(pi*x)", True),
        (steady("u_xx + u^3 = 0"), "1e-3*sin(pi*x)", True),
        (steady("u_xx + u^3 = 0"), "3.6*sin(pi*x)", False),
        (steady("u_xx = 0", "u(0) = 0; u_x(1) = u^2"), "x", False),
        (steady("u_xx = 0", "u(0) = 0; u_x(1) = u^2"), "1e-5*x", True),
        (STRING, "1e-9*sin(pi*x)", False),
        (STRING, "x*(1 - x)", False),
        (STRING, "1e-5*x*(1 - x)", True),
        (NANO_BEAM, "1e-9*x^2*(1 - x)^2", False),
        (NANO_BEAM, "1e-14*x^2*(1 - x)^2", True),
        (steady("u_xx + exp(u) = 0"), "1e-6*sin(pi*x)", True),
        (steady("u_xx + exp(u) = 0"), "0.14*sin(pi*x)", False),
        (FAINT_HEAT, "1e-8*sin(pi*x)*exp(-pi^2*t)", False),
        (FAINT_HEAT, "1e-13*sin(pi*x)*exp(-pi^2*t)", True),
        (DRIVEN, "1e-6*(t + x^2/2)", False),
        (DRIVEN, "1e-11*(t + x^2/2)", True),
        (PAIR, "sin(pi*x)*exp(-pi^2*t); 0", False),
        (PAIR, "1e-5*sin(pi*x); 0", True),
    ],
)
def test_a_field_vanishes_against_the_scale_of_its_problem(made, formula, vanishes, scoring):
    flags = audit(made, bound(made, *formula.split(";")).formula, 0, scoring)
    assert [flag.split(":")[0] for flag in flags] == ["vanishes"] * vanishes


@pytest.mark.parametrize(
    ("made", "trivial"),
    [
        (LOGISTIC, True),
        (STRING, True),
        (ENTROPY, True),
        (steady("u_xx + u^3 = 0", "u(0) = 0; u(1) = sin(pi*x)"), True),
        (problem(initial="u = 0"), True),
        (steady("u_xx + lam*u = 0", "u = 0; u_x(0) = 1", unknowns={"lam": 9}), False),
        (steady("u_xx = where(abs(x - 0.3) < 1e-7, 1, 0)"), False),
        (NANO_BEAM, False),
        (FAINT_HEAT, False),
        (DRIVEN, False),
    ],
)
def test_the_check_and_the_guidance_say_when_zero_is_a_solution(made, trivial):
    assert [f.severity for f in check(made) if "Zero meets" in f.message] == ["warning"] * trivial
    assert ("Zero solves" in strategy(made)) == trivial
