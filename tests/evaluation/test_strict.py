"""The strict losses of exact solutions, and of exact solutions with a known error added."""

import numpy as np
import pytest

from asys_mcp.domain.points import norm_weights, scatter
from asys_mcp.evaluation.scoring.strict import strict_scores
from tests.problem import made

RING = {"domain": {"x": [0, "2*pi"], "t": [0, 1]}, "initial": "u = sin(x)", "boundary": "periodic"}
CUBE = {"x": [0, 1], "y": [0, 1], "z": [0, 1], "t": [0, 0.1]}
CASES = {  # The problem's entries, its exact solution, and an error for the first field.
    "dirichlet": ({}, ["exp(-pi^2*t)*sin(pi*x)"], "t*x^2"),
    "robin": (
        {"initial": "u = cos(x)", "boundary": ["u_x(0, t) = 0", "u_x(1, t) + tan(1)*u(1, t) = 0"]},
        ["exp(-t)*cos(x)"],
        "x + t",
    ),
    "growth": (RING | {"equation": "u_t = u_xx + 4*u"}, ["exp(3*t)*sin(x)"], "exp(4*t)"),
    "seam": (RING, ["exp(-t)*sin(x)"], "t*x^2/20"),
    "wave": (
        {"equation": "u_tt = u_xx", "initial": ["u = sin(pi*x)", "u_t = 0"]},
        ["cos(pi*t)*sin(pi*x)"],
        "t*x",
    ),
    "fourth order": (RING | {"equation": "u_t = -u_xxxx"}, ["exp(-t)*sin(x)"], "t*cos(2*x)"),
    "dispersive": (RING | {"equation": "u_t = u_xxx"}, ["sin(x - t)"], "t*cos(2*x)"),
    "fast wave": (RING | {"equation": "u_t = u_xxx"}, ["sin(x - t)"], "sin(8*x - 512*t)"),
    "complex": (
        RING | {"complex": "u", "equation": "i*u_t + u_xx + abs(u)^2*u = 0", "initial": "u = exp(i*x)"},
        ["exp(i*x)"],
        "t*cos(x)",
    ),
    "coupled": (
        RING
        | {"fields": ["u", "v"], "equation": ["u_t = v_x", "v_t = u_x"], "initial": ["u = sin(x)", "v = 0"]},
        ["sin(x)*cos(t)", "cos(x)*sin(t)"],
        "t*cos(x)",
    ),
    "nonlocal": (
        RING | {"equation": "u_t = u*hilbert(u)"},
        ["4*sin(x)/(4 + 4*t*cos(x) + t^2)"],
        "t*sin(2*x)",
    ),
    "radial": (
        {"domain": {"r": [0, 8], "t": [0, 0.5]}, "radial": 3, "equation": "u_t = laplace(u)"}
        | {"initial": "u = exp(-r^2)", "boundary": "u(8, t) = 0"},
        ["exp(-r^2/(1 + 4*t))/(1 + 4*t)^1.5"],
        "t*exp(-r^2/2)",
    ),
    "three dimensions": (
        {"domain": CUBE, "equation": "u_t = laplace(u)", "initial": "u = sin(pi*x)*sin(pi*y)*sin(pi*z)"}
        | {"boundary": [f"u({at}, t) = 0" for at in ["0,y,z", "1,y,z", "x,0,z", "x,1,z", "x,y,0", "x,y,1"]]},
        ["exp(-3*pi^2*t)*sin(pi*x)*sin(pi*y)*sin(pi*z)"],
        "10*t*x*y",
    ),
}


def losses(bound):
    return strict_scores(bound, 3).losses


@pytest.mark.parametrize("name", CASES)
def test_physics_is_the_relative_error(name):
    entries, exact, error = CASES[name]
    problem = made.problem(**entries)
    true, off = made.bound(problem, *exact), made.bound(problem, f"{exact[0]} + ({error})/100", *exact[1:])
    assert max(losses(true).values()) < 1e-9
    points = scatter(problem.domain, 20_000, 0)
    right, wrong = (bound.formula(points.coordinates) for bound in (true, off))
    squares = [(values**2 @ norm_weights(problem.domain, points)).sum() for values in (wrong - right, right)]
    assert losses(off)["physics"] == pytest.approx(np.sqrt(squares[0] / squares[1]), rel=0.05)


def test_a_sharp_exact_solution_is_not_charged_for_aliasing():
    entries = RING | {"equation": "u_t = u*hilbert(u)", "domain": {"x": [0, "2*pi"], "t": [0, 1.85]}}
    assert losses(made.bound(made.problem(**entries), *CASES["nonlocal"][1]))["physics"] < 1e-9


@pytest.mark.parametrize("dip", ["-t", "t*(r - 0.5)*exp(-r^2)"])
def test_a_slight_dip_below_zero_does_not_blow_up_the_estimate(dip):
    problem = made.built_in("graveleau")
    shell = "where(r >= 1 - t, 1.6*(1 - exp(-(r - 1 + t)^2/(0.36 + t))), 0)"
    plain, dipped = (
        losses(made.bound(problem, text))["physics"] for text in (shell, f"{shell} + ({dip})/100")
    )
    assert dipped == pytest.approx(plain, rel=0.2)


def test_another_exact_solution_does_not_score_well():
    for other in ("0", "2*exp(-pi^2*t)*sin(pi*x)"):
        assert losses(made.bound(made.problem(), other))["physics"] > 0.45


def test_compatibility_is_the_exact_tangent():
    scores = losses(made.bound(made.problem(**RING), "exp(-3*t)*sin(x)"))
    assert scores["compatibility"] == pytest.approx(2.0)


def test_without_time_the_boundary_counts():
    problem = made.problem(
        domain={"x": [0, 1]}, equation="u_xx = 0", initial=None, boundary=["u(0) = 0", "u(1) = 1"]
    )
    assert losses(made.bound(problem, "x"))["physics"] == 0
    assert losses(made.bound(problem, "0.9*x"))["physics"] == pytest.approx(0.1)
