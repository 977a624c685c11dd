"""Refits in this process, held to solutions that are known."""

import math

import numpy as np
import pytest

from asys_mcp.evaluation.refit import Refitter
from asys_mcp.problem import ProblemSource, build_problem
from asys_mcp.problem.observations import split
from tests.evaluation.corpus.candidates import traced
from tests.evaluation.fitting.fits import bound, model
from tests.evaluation.test_family import LINE
from tests.evaluation.test_family import model as vector_model
from tests.problem import made

MODE = "b * exp(-a * t) * sin(pi * x)"


@pytest.fixture(scope="module")
def heat():
    return Refitter(made.problem(), bound(made.problem(), MODE, a=8, b=0.9).formula, 0)


def test_it_finds_the_solution(heat):
    found = heat.fit()
    assert found.values == pytest.approx([np.pi**2, 1], rel=1e-8)
    assert found.error < 1e-8 and found.is_estimate and found.is_finished


@pytest.mark.parametrize("refresh", [True, False])
def test_a_held_rate_costs_the_angle_between_two_exponentials(heat, refresh):
    heat.fit()
    found = heat.fit({0: 10.0}, refresh=refresh)
    assert found.values[0] == 10
    assert found.error == pytest.approx((10 - np.pi**2) / (10 + np.pi**2), rel=0.05)


def test_the_jacobian_is_that_of_the_relative_error(heat):
    errors, jacobian = heat.linearized(np.array([np.pi**2, 1.001]))
    assert np.linalg.norm(errors) == pytest.approx(1e-3, rel=0.02)
    assert np.linalg.norm(jacobian, axis=1) == pytest.approx([1 / (math.sqrt(2) * np.pi**2), 1], rel=0.02)


def test_an_end_is_told_from_a_cut_and_from_a_loss_that_is_not_finite(heat):
    assert not heat.fit(steps=1).is_finished and not heat.fit(seconds=0).is_finished
    assert heat.fit({0: -1e4}).error == math.inf


def test_a_fixed_value_stays_under_the_plain_loss():
    formula = bound(made.problem(), MODE, a=8, b=1).formula.with_fixed({1: 0.5})
    found = Refitter(made.problem(), formula, 0, "paper").fit()
    assert found.values[1] == 0.5 and found.values[0] > 9 and not found.is_estimate


def test_a_family_is_fitted_over_its_range():
    formula = traced(LINE, vector_model(LINE, "c[0] * k**c[1] * x", [0.9, 1.2]))
    assert Refitter(LINE, formula, 0).fit().values == pytest.approx([1, 1], rel=1e-6)


@pytest.mark.parametrize(("limits", "expected"), [({"guess": 0.2}, 0.3), ({"guess": 0.2, "max": 0.25}, 0.25)])
def test_constants_keep_their_limits_and_never_see_held_out_observations(limits, expected):
    spec = made.HEAT | {"equation": "u_t = k*u_xx", "unknowns": {"k": limits}}
    places = [(x, t) for x in (0.3, 0.6) for t in (0.2, 0.4, 0.6, 0.9)]
    rows = [[x, t, 0, math.exp(-0.3 * np.pi**2 * t) * math.sin(np.pi * x)] for x, t in places]
    hidden = split(ProblemSource(name="made", spec=spec, observations=rows), 7)[1]
    spoilt = [[*row[:3], 5.0] if row in hidden else row for row in rows]
    problem = build_problem(ProblemSource(name="made", spec=spec, observations=spoilt))
    formula = traced(problem, model("exp(-a * pi**2 * t) * sin(pi * x)", a=0.2))
    assert hidden and Refitter(problem, formula, 7).fit().values == pytest.approx([expected] * 2, rel=1e-3)
