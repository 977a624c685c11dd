"""The warning on round-off, with its digits held against mpmath."""

import re

import mpmath
import numpy as np
import pytest

from asys_mcp.evaluation.diagnostics import diagnose
from asys_mcp.evaluation.diagnostics.rounding import round_off
from asys_mcp.evaluation.family import diagnose_family
from asys_mcp.evaluation.scoring.strict import strict_scores
from asys_mcp.evaluation.sources import parse_config, read_sources
from asys_mcp.evaluation.starting_values import started
from asys_mcp.expression import FUNCTIONS, Graph, interpret
from asys_mcp.expression.jitter import jittered, scatter
from asys_mcp.home import SHIPPED
from asys_mcp.problem.binding import Bound
from tests.evaluation.corpus.candidates import traced
from tests.evaluation.erring import DECAY, HEAT
from tests.problem import made
from tests.problem.posed import LINE, SQUARE, posed

MODEL = """\
import torch
from torch import cos, exp, log, pi, sin, sqrt, tanh
class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.c = torch.nn.Parameter(torch.tensor({values}, dtype=torch.float64))
    def forward(self, points):
        x, t, c = points[:, 0], points[:, -1], self.c
        base = exp(-pi**2 * t) * sin(pi * x)
        part = {part}
        return base + part
"""
BALL = (
    "radial: 3 | domain: {r: [0, 1], t: [0, 1]} | equation: u_t = laplace(u) | "
    "initial: u = sin(pi*r)/r | boundary: u(1, t) = 0"
)
PLATE = f"{SQUARE} | equation: laplace(u) = 1 | boundary: u = 0"


def modelled(part, values=(1.0,), statement=HEAT):
    problem = posed(statement)
    return Bound(problem, traced(problem, MODEL.format(part=part, values=list(values))))


@pytest.mark.parametrize(
    ("part", "values", "statement", "place", "remedy"),
    [
        ("(exp(c[0] * x * t) - 1) / c[0]", [1e-11], HEAT, "across the domain", "expm1"),
        ("log(1 + c[0] * x) / c[0]", [1e-12], HEAT, "across the domain", "log1p"),
        ("((1 + x) ** c[0] - 1) / c[0]", [1e-10], HEAT, "across the domain", "expm1"),
        ("(sqrt(1 + c[0] * x) - 1) / c[0]", [1e-10], HEAT, "across the domain", "sqrt(1 + w) + 1"),
        ("c[0] * exp(-x) + c[1] * exp(-c[2] * x)", [3e9, -3e9, 1 + 1e-10], HEAT, "across", "c[0] = 3e+09"),
        ("c[0] * (1 - cos(x)) / x**2", [1.0], HEAT, "near x=0:", "2 * sin(z / 2)**2"),
        ("c[0] * (1 - cos(1 - x)) / (1 - x)**2", [1.0], HEAT, "near x=1:", "2 * sin(z / 2)**2"),
        ("c[0] * (exp(t) - 1 - t) / t**2", [1.0], HEAT, "near t=0:", "series"),
        ("c[0] * (sin(x) - x * cos(x)) / x**3", [1.0], BALL, "near r=0:", "series"),
        ("(1 - cos(x - c[0])) / (x - c[0])**2", [0.37], HEAT, "near x=0.37:", "series"),
        ("(1 - cos(x - c[0] * t)) / (x - c[0] * t)**2", [0.5], HEAT, "near x=", "series"),
        (
            "(1 - exp(-(x - c[0])**2 - (t - 0.5)**2)) / ((x - c[0])**2 + (t - 0.5)**2)",
            [0.3],
            PLATE,
            "near x=0.3, y=0.5:",
            "expm1",
        ),
        ("c[0] * exp(23 * x) * (1 - torch.sigmoid(23 * x))", [1.0], HEAT, "", "sigmoid(-z)"),
        ("c[0] * exp(23 * x) * (1 - tanh(11.5 * x))", [1.0], HEAT, "", "sigmoid(-2 * z)"),
        ("c[0] * (torch.cosh(14 * x)**2 - torch.sinh(14 * x)**2)", [1.0], HEAT, "", "cancel"),
    ],
)
def test_the_place_the_line_and_a_remedy_are_named(part, values, statement, place, remedy):
    text = round_off(modelled(part, values, statement), None)
    assert f"round-off {place}" in text and "line 10 of model.py, in `part`" in text and remedy in text


@pytest.mark.parametrize(
    ("part", "values", "statement"),
    [
        ("torch.expm1(c[0] * x * t) / c[0]", [1e-11], HEAT),
        ("torch.log1p(c[0] * x) / c[0]", [1e-12], HEAT),
        ("c[0] * sin(pi * x) / x", [1.0], BALL),
        ("torch.where(x < 0.01, 0.5 - x**2 / 24 + x**4 / 720, (1 - cos(x)) / x**2) * c[0]", [1.0], HEAT),
        ("c[0] * (1 - tanh(200 * (x - 0.3 - t / 9)))", [1.0], HEAT),
        ("c[0] * (x < 0.5 * t) + sqrt(x * t) + log(x) / (1 - x + t)", [1.0], HEAT),
        ("c[0] * x + c[1] * x**2 - base", [1e12, 3e11], HEAT),
        ("c[0] * sin(x)**2 + c[0] * cos(x)**2 - base", [1.0], HEAT),
    ],
)
def test_sound_formulas_draw_no_warning(part, values, statement):
    assert not round_off(modelled(part, values, statement), None)


def test_a_field_that_fills_little_of_its_domain_is_measured_where_it_is():
    bound = made.bound(made.built_in("keller_segel"), "exp((exp(2e-9*t) - 1)/1e-9 - r^2)")
    assert "across the domain: u keeps about 7 of 16" in round_off(bound, None)


def test_what_keeps_a_tail_from_overflowing_is_not_taken_for_rounding():
    problem = posed(f"{LINE} | equation: u_xx = u - 2*u^3 | boundary: decay")
    assert not round_off(made.bound(problem, "cosh(x)/cosh(2*x) + exp(x^2)*exp(-x^2)/(1 + x^2)"), None)
    assert "u keeps" in round_off(made.bound(problem, "x^4*(sqrt(1 + x^4) - x^2)/(1 + x^2)"), None)


def test_the_same_rounding_is_told_only_where_it_limits_the_error():
    def told(error):
        bound = modelled(f"(c[0] + x * t) - c[0] - x * t + {error} * t * sin(pi * x)", [1e6])
        return diagnose(bound, strict_scores(bound, 0).estimate)

    assert "Round-off" not in told(1e-5)
    (title, text), *_ = told(3e-11).items()
    assert title == "Round-off" and "it limits the fit" in text


@pytest.mark.parametrize(("order", "x"), [(0, 1e-5), (1, 1e-4), (2, 1e-3), (2, 0.5)])
def test_the_rounding_is_what_mpmath_finds(order, x):
    bound = made.bound(posed(HEAT), "(1 - cos(x))/x^2 + (exp(x) - 1)/x")
    points, node = np.array([np.linspace(x, 1.1 * x, 60), np.ones(60)]), bound.jet(0, (order, 0))
    values = jittered(bound.graph, [node], points, bound.formula.values, 4)[node]
    with mpmath.workdps(50):
        exact = [
            mpmath.diff(lambda s: (1 - mpmath.cos(s)) / s**2 + mpmath.expm1(s) / s, at, order)
            for at in points[0]
        ]
    true = np.linalg.norm([float(value - each) for value, each in zip(values[0], exact, strict=True)])
    assert 1 / 3 < np.linalg.norm(scatter(values)) / true < 3


def test_the_digits_that_are_named_are_those_left():
    bound = modelled("(exp(c[0] * x) - 1) / c[0] - base", [1e-10])
    x = np.linspace(0.01, 1, 200)
    error = bound.field(np.array([x, x]))[0] - np.expm1(1e-10 * x) / 1e-10
    named = int(re.search(r"about (\d+) of 16 digits on average", round_off(bound, None))[1])
    assert named == pytest.approx(-np.log10(np.linalg.norm(error) / np.linalg.norm(x)), abs=1)


def test_a_family_is_warned_at_the_end_of_its_range_where_terms_become_alike():
    statement = f"{HEAT} | parameters: {{k: [1e-12, 1]}}".replace("u_t = u_xx", "u_t = u_xx - k*u")
    bound = made.bound(posed(statement), f"{DECAY}*exp(-k*t) + k*t*x + (exp(k*t) - 1)/k - expm1(k*t)/k")
    assert diagnose_family(bound, strict_scores(bound, 0, quick=True))["Round-off"].startswith(
        "For k = 1e-12:"
    )


@pytest.mark.parametrize("name", ["gclm", "keller_segel", "graveleau", "allen_cahn_2d"])
def test_the_shipped_picks_draw_no_warning(name):
    problem, sources = made.built_in(name), read_sources(SHIPPED / "examples/guided" / name)
    config = parse_config(sources.config_yaml)
    formula, _ = started(traced(problem, sources.model_py, config), problem.unknowns, config, {})
    assert not round_off(Bound(problem, formula), None)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_takes_jitter_and_keeps_its_value(name):
    graph, function = Graph(), FUNCTIONS[name]
    x, rate = graph.input(0), graph.apply("mul", graph.param(0), graph.param(0))
    choices = [graph.apply("mul", x, rate), rate, x]
    first = [graph.const(function.orders[0])] if function.orders else []
    nodes = [
        graph.apply(name, *first, *np.roll(choices, k)[: function.arity - len(first)].tolist())
        for k in range(3)
    ]
    points, theta = np.array([[0.23, 0.61, 0.87]]), np.array([0.7])
    with np.errstate(all="ignore"):
        found = jittered(graph, nodes, points, theta, 2)
        np.testing.assert_allclose(
            [found[n][0] for n in nodes], interpret(graph, nodes, points, theta), rtol=1e-13
        )
        assert max(scatter(found[node]).max() for node in nodes) < 1e-12


def test_large_weights_that_cancel_in_a_layer_are_found():
    source = MODEL.replace("self.c = ", "self.net = torch.nn.Linear(2, 1)\n        self.c = ").format(
        part="self.net(torch.stack([tanh(x), tanh(c[0] * x)], 1))[:, 0]", values=[1 + 1e-10]
    )
    formula = traced(problem := posed(HEAT), source)
    assert not round_off(Bound(problem, formula), None)
    values, weights = formula.values.copy(), next(p for p in formula.parameters if p.name == "net.weight")
    values[weights.span] = 1e10, -1e10
    text = round_off(Bound(problem, formula.with_values(values)), None)
    assert "line 11 of model.py" in text and "Large coefficients cancel (net.weight" in text


@pytest.mark.parametrize("step", ["tanh", "torch.sigmoid"])
def test_a_saturated_step_with_a_huge_inner_slope_draws_no_warning(step):
    assert not round_off(modelled(f"c[0] * {step}(exp(60 * x + t))"), None)
    assert "round-off" in round_off(modelled(f"c[0] * (1 - {step}(40 * x)) * exp(40 * x)"), None)
