"""`fit.error()`: its norm, its derivatives, and fits on it."""

import math

import numpy as np
import pytest

from asys_mcp.evaluation.fitting.default_loss import DEFAULT_LOSSES
from asys_mcp.evaluation.scoring.strict import strict_scores
from asys_mcp.evaluation.scoring.strict.splines import channels, error_map, solver
from asys_mcp.evaluation.scoring.strict.splines.adaptation import first_mesh, scheme_of
from asys_mcp.evaluation.scoring.strict.splines.form import form_of
from asys_mcp.evaluation.scoring.strict.splines.sampling import Sampler, sources_on
from asys_mcp.expression.engines import threads
from asys_mcp.problem import ProblemSource, build_problem
from tests.evaluation.fitting.fits import bound, fitted, objective
from tests.problem import made

DEFAULT = DEFAULT_LOSSES["strict"]
RING = {"domain": {"x": [0, "2*pi"], "t": [0, 1]}, "initial": "u = sin(x)", "boundary": "periodic"}
LINE = {"domain": {"x": [0, 1]}, "initial": None}
LAYERS = LINE | {"equation": "(where(x < 0.4, 1, 5)*u_x)_x = 0", "boundary": ["u(0) = 0", "u(1) = 0.52"]}
EIGEN = LINE | {
    "equation": "u_xx + k*u = 0",
    "unknowns": {"k": 9},
    "boundary": ["u(0) = 0", "u(1) = 0", "u(0.5) = 1"],
}
OBSERVED = [
    [x, t, 0, np.exp(-0.3 * np.pi**2 * t) * np.sin(np.pi * x)] for x in (0.3, 0.6) for t in (0.2, 0.5, 0.9)
]
CASES = {  # The problem, a formula, its starting values and its true ones.
    "heat": ({}, "b * exp(-a * t) * sin(pi * x)", {"a": (9, np.pi**2), "b": (1.1, 1)}),
    "wave": (
        {"equation": "u_tt = u_xx", "initial": ["u = sin(pi*x)", "u_t = 0"]},
        "cos(a * t + b) * sin(pi * x)",
        {"a": (3.1, np.pi), "b": (0.02, 0)},
    ),
    "nonlocal": (
        RING | {"equation": "u_t = u*hilbert(u)"},
        "4 * sin(x) / (4 + a * t * cos(x) + b * t**2)",
        {"a": (3.9, 4), "b": (1.1, 1)},
    ),
    "ringing": (
        RING | {"complex": "u", "equation": "i*u_t + u_xx = 0"},
        "b * sin(x) * exp(-1j * a * t)",
        {"a": (1.1, 1), "b": (0.9, 1)},
    ),
    "a removable point": (
        {"domain": {"r": [0, "pi"], "t": [0, 1]}, "radial": 3, "equation": "u_t = laplace(u)"}
        | {"initial": "u = sin(r)/r", "boundary": ["u_r(0, t) = 0", "u(pi, t) = 0"]},
        "b * exp(-a * t) * sin(x) / x",
        {"a": (1.1, 1), "b": (0.9, 1)},
    ),
    "a kink that must move": (
        LAYERS,
        "torch.where(x < c, a * x, a * c + b * (x - c))",
        {"a": (0.9, 1), "b": (0.3, 0.2), "c": (0.45, 0.4)},
    ),
    "a kink and an integral": (
        LAYERS | {"boundary": ["u(0) = 0", "integral(u) = 0.356"]},
        "torch.where(x < c, a * x, a * c + b * (x - c))",
        {"a": (0.9, 1), "b": (0.3, 0.2), "c": (0.45, 0.4)},
    ),
    "an eigenvalue": (EIGEN, "b * sin(a * x)", {"a": (3.1, np.pi), "b": (1.02, 1), "k": (9.7, np.pi**2)}),
    "observations": (
        {"equation": "u_t = k*u_xx", "unknowns": {"k": 0.2}},
        "b * exp(-a * t) * sin(pi * x)",
        {"a": (2.8, 0.3 * np.pi**2), "b": (1.05, 1), "k": (0.28, 0.3)},
    ),
}


def start_of(name):
    entries, body, values = CASES[name]
    source = ProblemSource(
        name="made", spec=made.HEAT | entries, observations=OBSERVED * (name == "observations")
    )
    return bound(build_problem(source), body, **{key: pair[0] for key, pair in values.items()})


@pytest.mark.parametrize("name", CASES)
def test_the_vector_has_the_norm_of_the_score_and_the_derivatives_of_its_values(name):
    start = start_of(name)
    loss, theta = objective(start, DEFAULT), start.formula.values
    values, jacobian = loss.linearize(theta)
    assert np.linalg.norm(values) == pytest.approx(strict_scores(start, 1).losses["physics"], rel=0.1)
    steps = 1e-6 * np.eye(len(theta))
    differences = [(loss.residuals(theta + h) - loss.residuals(theta - h)) / 2e-6 for h in steps]
    np.testing.assert_allclose(jacobian, differences, atol=1e-5 * np.abs(jacobian).max())
    np.testing.assert_allclose(loss.value_and_gradient(theta)[1], 2 * jacobian @ values, rtol=1e-7)


@pytest.mark.parametrize("name", ["ringing", "nonlocal"])
def test_parts_of_the_grid_and_chunks_of_the_parameters_change_only_rounding(name, monkeypatch):
    start = start_of(name)
    theta = start.formula.values
    _, whole = objective(start, DEFAULT).linearize(theta)
    monkeypatch.setattr(channels, "_ENTRIES", 1)
    for constant in ("_CHUNK", "_LEAST_COLUMNS"):
        monkeypatch.setattr(error_map, constant, 1)
    _, cut = objective(start, DEFAULT).linearize(theta)
    np.testing.assert_allclose(cut, whole, atol=1e-11 * np.abs(whole).max())
    with threads(3):
        np.testing.assert_array_equal(objective(start, DEFAULT).linearize(theta)[1], cut)


@pytest.mark.parametrize("name", CASES)
def test_the_default_fit_finds_the_exact_solution(name):
    values, _ = fitted(start_of(name), [{"method": "lm", "tolerance": 1e-3}], DEFAULT)
    assert values == pytest.approx({key: pair[1] for key, pair in CASES[name][2].items()}, abs=1e-6)


def test_a_normalized_mode_with_a_fractional_power_is_found_on_a_half_line():
    problem = made.problem(
        domain={"x": [0, "inf"]},
        initial=None,
        unknowns={"E": 4},
        equation="-u_xx + (1/x^2 + x^2)*u = E*u",
        boundary=["u(0) = 0", "u(inf) = 0", "integral(u^2) = 1"],
    )
    values, _ = fitted(bound(problem, "a * x**s * exp(-b * x * x)", a=1, s=1.5, b=0.6), [{}], DEFAULT)
    s = (1 + math.sqrt(5)) / 2
    assert values == pytest.approx({"a": (2 / math.gamma(s + 0.5)) ** 0.5, "s": s, "b": 0.5, "E": 2 * s + 1})


@pytest.mark.parametrize(
    ("equation", "condition", "value"),
    [
        ("u_xx = 0", "integral(u) = 1", 1 / 2),
        ("u_xx = integral(u)", "u(1) = 1", 1 / 2),
        ("u_xx = integral(u, 0, 0.5)", "u(1) = 1", 1 / 8),
        ("u_xx = 0", "mass(u) = 1 at x = 0.4", 0.08),
    ],
)
def test_an_integral_takes_no_row_for_each_node(equation, condition, value):
    start = made.bound(made.problem(**LINE, equation=equation, boundary=["u(0) = 0", condition]), "x")
    form = form_of(start.problem)
    mesh = first_mesh(form, form.domain, scheme_of(form, 1), 0.5, [])
    sources = sources_on(Sampler(form, start), mesh, 1e-6)
    (term,) = sources.terms.values()
    assert len(term.matrix) <= 3
    assert term.of(sources.line.nodes)[mesh.cells[0].index(0.4)] == pytest.approx(value)


def test_the_fit_finds_the_best_approximation_and_not_the_least_residual():
    problem = made.problem(**LINE, equation="-u_xx = 1", boundary="u = 0")
    start = bound(problem, "a * sin(pi * x) + b * x * sin(5 * pi * x)", a=0.1, b=0.01)
    x = (np.arange(4000) + 0.5) / 4000
    basis = np.array([np.sin(np.pi * x), x * np.sin(5 * np.pi * x)]).T
    best = np.linalg.lstsq(basis, x * (1 - x) / 2)[0]
    assert list(fitted(start, [{}], DEFAULT)[0].values()) == pytest.approx(best, rel=1e-4)
    assert list(fitted(start, [{}], DEFAULT_LOSSES["paper"])[0].values()) != pytest.approx(best, rel=0.03)


def test_the_fit_does_not_collapse_to_the_trivial_solution():
    problem = made.problem(**LINE, equation="u_xx + 20*u*(1 - u) = 0", boundary="u = 0")
    values, _ = fitted(bound(problem, "a * sin(pi * x)", a=0.01), [{}], DEFAULT)
    assert values["a"] == pytest.approx(0.6, abs=0.01)


def test_parameters_may_have_any_units():
    problem = made.problem(
        domain={"x": [0, 1e-8]},
        initial=None,
        equation="1e-18*u_xx = u",
        boundary=["u(0) = 1e7", "u(1e-8) = 1e7*exp(-10)"],
    )
    values, _ = fitted(bound(problem, "a * exp(-x / b)", a=7e6, b=1.4e-9), [{}], DEFAULT)
    assert values == pytest.approx({"a": 1e7, "b": 1e-9}, rel=1e-6, abs=0)


def test_rounds_share_the_steps_and_can_be_repeated():
    start, plan = (
        start_of("heat"),
        [{"method": "lm", "window": 0.5, "steps": 1}, {"method": "lm", "steps": 1}],
    )
    values, summary = fitted(start, plan, DEFAULT)
    assert summary.stop_reason.startswith("out of steps: the limit of 1 step was reached")
    assert values == fitted(start, plan, DEFAULT)[0]
    assert 0 < abs(values["a"] - np.pi**2) < 0.1


def test_the_plain_loss_stands_in_for_a_map_that_is_too_large(monkeypatch):
    monkeypatch.setattr(solver, "MOST_KEPT", 100)
    values, summary = fitted(start_of("heat"), [{"method": "lm"}], DEFAULT)
    assert values == pytest.approx({"a": np.pi**2, "b": 1})
    assert "used the plain loss instead" in summary.notes[0]


def test_without_a_map_the_best_of_several_starts_is_kept_and_not_the_last(monkeypatch):
    monkeypatch.setattr(solver, "MOST_KEPT", 100)
    start = start_of("heat").at(np.array([9.8, 1.0]))
    values, _ = fitted(start, [{"method": "lm", "steps": 1, "starts": 3, "spread": 3}], DEFAULT)
    assert values == pytest.approx({"a": np.pi**2, "b": 1}, rel=0.01)


def test_a_lost_last_start_leaves_no_note_on_the_result():
    bratu = made.problem(**LINE, equation="u_xx + exp(u) = 0", boundary="u = 0")
    plan = [{"method": "lm", "steps": 1, "starts": 4, "spread": 3000}]
    values, summary = fitted(bound(bratu, "a**2 * x * (1 - x)", a=0.75), plan, DEFAULT)
    assert values["a"] == pytest.approx(0.75, abs=0.01) and summary.notes == []


def test_a_fit_out_of_time_keeps_its_start():
    values, summary = fitted(start_of("heat"), [{}], DEFAULT, budget=1e-9)
    assert values == {"a": 9, "b": 1.1} and summary.stop_reason.startswith("out of time: the time budget")


def test_a_loss_that_uses_the_released_parts_still_runs():
    def loss(fit):
        parts = fit.default_loss()
        return {name: 2 * parts[name] for name in ("physics", "ic", "bc", "drift", "moments")}

    start = bound(made.built_in("keller_segel"), "9.5 * exp(a * t - (1 + b * t) * x**2)", a=0.7, b=1.2)
    assert set(fitted(start, [{"method": "lm", "steps": 1}], loss)[1].parts) == {
        "physics",
        "ic",
        "bc",
        "drift",
    }
