"""Removable points get their limits, and poles do not."""

import math

import numpy as np
import pytest

from asys_mcp.domain.points import Points
from asys_mcp.evaluation.constraints import boundary
from asys_mcp.evaluation.scoring.paper import paper_losses
from asys_mcp.problem.check import check
from asys_mcp.problem.limits import finite_values, stencil
from tests.problem.made import bound, problem

LINE = problem(domain={"x": [-1, 2], "t": [0, 1]}, boundary="u = 0")


def at(*places):
    return Points.at(np.array([places, np.full(len(places), 0.5)]))


def limit(made, text, place, order=0):
    field = bound(made, text)
    nodes = [field.jet(0, (order, 0))]
    assert not np.isfinite(field.evaluate(nodes, at(place))).any()
    return finite_values(field, nodes, at(place))[0, 0]


@pytest.mark.parametrize("made", [problem(), LINE], ids=["on a face", "inside"])
@pytest.mark.parametrize(
    ("text", "order", "expected", "tolerance"),
    [
        ("exp(-t)*sin(x)/x", 0, math.exp(-0.5), 1e-12),
        ("sin(x)/x", 1, 0, 1e-11),
        ("sin(x)/x", 2, -1 / 3, 1e-9),
        ("sin(x)/x", 4, 1 / 5, 1e-5),
        ("sin(300*x)/x", 2, -(300**3) / 3, 1e-1),
        ("(1 - cos(x))/x^2", 0, 1 / 2, 1e-10),
        ("x^2/(1 - cos(x))", 0, 2, 1e-9),
        ("(x - sin(x))/x^3", 0, 1 / 6, 1e-10),
        ("1e-9*sin(x)/x*exp(-(1e4*x)^2)", 0, 1e-9, 1e-20),
        ("2 + x*log(x^2)", 0, 2, 1e-10),
        ("abs(x)^1.5/x", 0, 0, 1e-6),
    ],
)
def test_a_removable_point_has_its_limit(made, text, order, expected, tolerance):
    assert limit(made, text, 0.0, order) == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize(
    "text",
    [
        "1/x",
        "1 + 1e-8/x",
        "log(x^2)",
        "abs(x)^-0.1",
        "(x - sin(x))/x^4",
        "1/(1 - cos(x))",
        "exp(-1/x)/x",
        "sqrt(abs(x) - 1e-7)",
        "sin(1/x)",
    ],
)
def test_a_singular_point_has_none(text):
    assert not np.isfinite(limit(LINE, text, 0.0))


def test_the_limit_is_taken_from_inside():
    assert limit(problem(), "(x - 1)/abs(x - 1) + x/abs(x)*3", 1.0) == pytest.approx(2)
    assert limit(problem(), "exp(-1/x)/x", 0.0) == pytest.approx(0, abs=1e-12)


def test_finite_values_are_untouched_and_the_stencil_gives_the_same_limits():
    field = bound(LINE, "cos(t)*sin(x)/x + sin(x - 2)/(x - 2)")
    nodes, points = [field.jet(0), field.jet(0, (1, 0))], at(0.3, 0.0, -0.7, 2.0)
    values = finite_values(field, nodes, points)
    assert np.array_equal(values[:, ::2], field.evaluate(nodes, points)[:, ::2])
    assert values[0, 3] == pytest.approx(math.cos(0.5) * math.sin(2) / 2 + 1, abs=1e-11)
    fixed = stencil(field, nodes, points)
    samples = field.evaluate(nodes, fixed.points)
    assert np.isfinite(samples).all()
    np.testing.assert_allclose(
        [np.bincount(fixed.owners, fixed.weights * row) for row in samples], values, atol=1e-9
    )
    assert stencil(field, nodes, at(0.3)) is None


def test_a_condition_at_a_removable_point_is_checked_and_scored():
    ball = problem(
        equation="u_t = u_xx + 2*u_x/x", initial="u = sin(pi*x)/x", boundary="u_x(0, t) = 0; u(1, t) = 0"
    )
    assert check(ball) == []
    for slope in (0, 0.5):
        field = bound(ball, f"exp(-pi^2*t)*sin(pi*x)/x + {slope}*(x - 1)")
        squares = boundary(field, 16, seed=0).mean_squares(field)
        assert sum(squares.values()) == pytest.approx(slope**2, abs=1e-10)
        assert paper_losses(field, 0)["bc"] == pytest.approx(slope**2 / 2, abs=1e-10)
