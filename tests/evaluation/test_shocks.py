"""The error of candidates for conservation laws, against errors worked out in closed form."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from asys_mcp.evaluation.optimizers.base import Settings
from asys_mcp.evaluation.optimizers.levenberg_marquardt import levenberg_marquardt
from asys_mcp.evaluation.scoring.strict.shocks import ShockErrorMap, applies, has_fronts, shock_estimate
from asys_mcp.evaluation.scoring.strict.shocks.cells import faces_of
from asys_mcp.evaluation.scoring.strict.shocks.entropy import entropy_solution
from asys_mcp.evaluation.scoring.strict.shocks.law import law_of
from asys_mcp.expression.engines import compile_kernel
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.initial import closed_form
from tests.evaluation.fitting import fits
from tests.problem import made

STEP = {  # The solution is 1 to the left of t/2, and its square integrates to 5/4.
    "domain": {"x": [-1, 1], "t": [0, 1]},
    "equation": "u_t + (u^2/2)_x = 0",
    "initial": "u = where(x < 0, 1, 0)",
    "boundary": "u(-1, t) = 1",
}
FAN = STEP | {"equation": "u_t + u*u_x = 0", "initial": "u = where(x < 0, -1, 1)", "boundary": None}
ADVECTED = STEP | {"equation": "u_t + u_x/2 = 0"}
LOGISTIC = STEP | {"equation": "u_t + u_x/2 = 5*u*(1 - u)"}
RED_LIGHT = STEP | {"equation": "u_t + (u*(1 - u))_x = 0", "initial": "u = 0.5", "boundary": "u(1, t) = 1"}
CUBIC = STEP | {"equation": "u_t + (u^3/3)_x = 0", "initial": "u = where(x < 0, 1, -1)"}
SOUND = STEP | {
    "fields": ["p", "v"],
    "equation": ["p_t + v_x/2 = 0", "v_t + p_x/2 = 0"],
    "initial": ["p = where(x < 0, 2, 0)", "v = 0"],
    "boundary": ["v(-1, t) = 0", "v(1, t) = 0"],
}
RING = STEP | {"equation": "u_t + u*u_x = 0", "initial": "u = x", "boundary": "periodic"}
TANH = math.log(2) - 0.5  # The squared distance of (1 - tanh(x))/2 from a step.

CASES = {  # The problem's entries, the candidate, and its squared relative error.
    "frozen": (STEP, ["where(x < 0, 1, 0)"], 0.25 / 1.25),
    "barely too fast": (STEP, ["where(x < 0.500001*t, 1, 0)"], 0.5e-6 / 1.25),
    "wide": (STEP, ["(1 - tanh((x - t/2)/0.02))/2"], 0.02 * TANH / 1.25),
    "sharp": (STEP, ["(1 - tanh((x - t/2)/1e-7))/2"], 1e-7 * TANH / 1.25),
    "brief": (STEP, ["where(x < t/2, 1, 0) + where(abs(t - 0.4) < 0.004, 0.1, 0)"], 2 * 0.008 * 0.01 / 1.25),
    "expansion shock": (FAN, ["where(x < 0, -1, 1)"], (1 / 3) / (4 / 3)),
    "small expansion shock": (
        FAN,
        ["where(abs(x) < 0.05*t, 0.05*sign(x), max(-1, min(1, x/t)))"],
        0.05**3 / 3 / (4 / 3),
    ),
    "smoothed contact": (ADVECTED, ["(1 - tanh((x - t/2)/0.008))/2"], 0.008 * TANH / 1.25),
    "nonlinear source": (LOGISTIC, ["where(x < 0.501*t, 1, 0)"], 0.0005 / 1.25),
    "enters against the flow": (RED_LIGHT, ["0.5 + 0*x"], 0.0625 / 0.6875),
    # A shock to -0.51 meets the jump condition at the speed 0.7501/3. The true one goes to -0.5, at 0.75/3.
    "barely inadmissible": (
        CUBIC,
        ["where(x < 0.7501/3*t, 1, -sqrt(max(0.51^2, min(1, x/t))))"],
        (1.5**2 * 0.0001 / 3 + 0.01**3 / 3) / 2 / (2 - 0.28125 / 2),
    ),
    "system": (
        SOUND,
        ["where(x < -t/2, 2, where(x < t/2, 1, 0))", "where(abs(x) < t/2, 1.001, 0)"],
        0.5e-6 / 4,
    ),
    "on the seam": (RING, ["1.001*x/(1 + t)"], 1e-6),
}


def bound(entries, *texts):
    return made.bound(made.problem(**entries), *texts)


@pytest.mark.parametrize("name", CASES)
def test_the_estimate_is_the_error(name):
    entries, texts, square = CASES[name]
    estimate = shock_estimate(bound(entries, *texts), len(name))
    assert estimate.why == ""
    assert estimate.relative == pytest.approx(math.sqrt(square), rel=0.25)
    assert estimate.error.sum() / estimate.field.sum() == pytest.approx(estimate.relative**2)


@pytest.mark.parametrize(
    ("entries", "text"),
    [
        (STEP, "where(x < t/2, 1, 0)"),
        (CUBIC, "where(x < t/4, 1, -sqrt(min(1, abs(x)/t)))"),
        (  # A ramp breaks at t = 1/4, and its shock overtakes that of the step at t = 5/8.
            STEP | {"initial": "u = where(x < 0, max(1, min(2, -1 - 4*x)), 0)", "boundary": "u(-1, t) = 2"},
            "where(x < max(t/2, t - 5/16), where(t < 1/4, max(1, min(2, (-1 - 4*x)/(1 - 4*t))),"
            " where(x < min(1.5*t - 5/8, t - 5/16), 2, 1)), 0)",
        ),
    ],
)
def test_an_entropy_solution_has_no_error(entries, text):
    estimate = shock_estimate(bound(entries, text), 0)
    assert estimate.why == ""
    assert estimate.relative < 1e-6


def test_the_error_is_put_down_to_its_source():
    text = "where(x < t/2, 1, 0.001) + where(x < t/2 - 1, 0.002, 0)"
    sources = shock_estimate(bound(ADVECTED, text), 0).sources
    expected = {"residual": 0, "initial data": 0.001 * math.sqrt(0.6), "u(-1, t) = 1": 0.002 * math.sqrt(0.2)}
    assert sources == pytest.approx(expected, rel=0.05, abs=1e-6)


@pytest.mark.parametrize(
    ("entries", "text", "reason"),
    [
        (STEP, "sqrt(x)", "not finite"),
        (STEP, "where(x < t/2, 1, 0) + 1e-3*t*sin(300*x)", "half the resolution"),
        (STEP, "where(x < t/2, 1, 0) + where(abs(x + 0.5 - t) < 1e-4, 0.5, 0)", "cancel"),
    ],
)
def test_a_doubtful_figure_says_why(entries, text, reason):
    assert reason in shock_estimate(bound(entries, text), 0).why


def test_a_wrong_unknown_constant_is_not_vouched_for():
    problem = made.problem(**STEP | {"equation": "u_t + c*u_x = 0", "unknowns": {"c": 0.3}})
    estimate = shock_estimate(closed_form(problem, ["where(x < c*t, 1, 0)"], {"c": 0.3}, {}), 0)
    assert "unknown constants" in estimate.why


def test_only_hyperbolic_balance_laws_are_served():
    assert applies(bound(SOUND, "x", "x"))
    assert not applies(bound({}, "x"))
    assert not applies(bound(STEP | {"equation": "u_t = -u", "boundary": None}, "x"))
    assert not applies(bound(SOUND | {"equation": ["p_t + v_x = 0", "v_t - p_x = 0"]}, "x", "x"))
    no_jump_condition = bound(SOUND | {"equation": ["p_t + p*v_x = 0", "v_t + p_x = 0"]}, "x", "x")
    assert not applies(no_jump_condition)
    with pytest.raises(ValueError, match="not a hyperbolic balance law"):
        shock_estimate(no_jump_condition, 0)


@pytest.mark.parametrize(
    ("entries", "text", "expected"),
    [
        (STEP, "x", True),
        (ADVECTED | {"initial": "u = 0"}, "0*x", True),
        (RING | {"initial": "u = sin(pi*x)"}, "sin(pi*x)", True),
        (RING | {"initial": "u = sin(pi*x)/5"}, "sin(pi*x)/5", False),
        (RING | {"initial": "u = sin(pi*x)/5"}, "sin(pi*x)/5 + where(x < t, 1e-3, 0)", True),
    ],
)
def test_fronts_are_found_in_the_data_the_solution_and_the_candidate(entries, text, expected):
    assert has_fronts(bound(entries, text), 0) == expected


@pytest.mark.parametrize("seed", range(3))
def test_finite_volumes_survive_the_start_of_a_shock_tube(seed):
    tube = {
        "fields": ["rho", "v", "p"],
        "equation": [
            "rho_t + (rho*v)_x = 0",
            "(rho*v)_t + (rho*v^2 + p)_x = 0",
            "(2.5*p + rho*v^2/2)_t + (v*(3.5*p + rho*v^2/2))_x = 0",
        ],
        "initial": ["rho = where(x < 0, 1, 0.125)", "v = 0", "p = where(x < 0, 1, 0.1)"],
        "boundary": None,
    }
    law = law_of(bound(STEP | tube, "1", "0", "1"))
    solution = entropy_solution(law, faces_of(law, 96, seed + 3), np.array([0.4]), 300)
    assert solution[1:, 0, 72] == pytest.approx([0.92745, 0.30313], rel=0.02)  # Sod's state behind the shock.


def error_map(start):
    count = len(start.formula.values)
    return ShockErrorMap(start, lambda nodes: compile_kernel(start.graph, nodes, count), 1, None)


def fitted(entries, body, **values):
    start = fits.bound(made.problem(**entries), body, **values)
    for _ in range(2):
        frozen = error_map(start)
        objective = SimpleNamespace(residuals=frozen.values, linearize=frozen.jacobian)
        stop = levenberg_marquardt(objective, start.formula.values, Settings(steps=8))
        start = Bound(start.problem, start.formula.with_values(stop.theta))
    return start.formula.named_values()


@pytest.mark.parametrize("entries", [STEP, ADVECTED])
def test_a_fit_places_a_smooth_front_and_sharpens_it(entries):
    found = fitted(entries, "(1 - torch.tanh((x - s*t)/w))/2", s=0.1, w=0.1)
    assert found["s"] == pytest.approx(0.5, abs=1e-3)
    assert 0 < found["w"] < 1e-3


def test_a_fit_places_a_jump():
    found = fitted(STEP, "torch.where(x < s*t, a, 0.0)", s=0, a=0.7)
    assert found == pytest.approx({"s": 0.5, "a": 1}, abs=1e-7)


def test_a_fit_opens_an_expansion_shock():
    assert fitted(FAN, "torch.clamp(x/(a*t + 1e-9), -1, 1)", a=0.05)["a"] == pytest.approx(1, abs=0.01)


def test_the_map_sees_a_barely_inadmissible_shock():
    entries, _, square = CASES["barely inadmissible"]
    body = "torch.where(x < (1 - a + a*a)/3*t, 1.0, -torch.maximum(a*a, x/t).clamp(max=1).sqrt())"
    start = fits.bound(made.problem(**entries), body, a=0.51)
    values, jacobian = error_map(start).jacobian(start.formula.values)
    assert np.linalg.norm(values) == pytest.approx(math.sqrt(square), rel=0.25)
    assert 0.51 - jacobian[0] @ values / (jacobian[0] @ jacobian[0]) == pytest.approx(0.5, abs=0.002)


def test_the_map_of_a_smooth_error_has_its_norm_and_its_gradient():
    start = fits.bound(made.problem(**RING), "a*x/(1 + b*t)", a=1.001, b=1)
    frozen, theta = error_map(start), start.formula.values
    values = frozen.values(theta)
    assert np.linalg.norm(values) == pytest.approx(1e-3, rel=0.1)
    slopes = [(frozen.values(theta + h) - frozen.values(theta - h)) @ values / 2e-6 for h in 1e-6 * np.eye(2)]
    assert frozen.pullback(theta, values) == pytest.approx(slopes, rel=1e-4)
