"""The audit reads the equation: what is a cheat for one is the solution of another."""

import pytest

from asys_mcp.evaluation.audit import audit
from asys_mcp.problem import ProblemFolder
from tests.evaluation.corpus.candidates import verdict
from tests.problem.made import bound, problem

_LINE = "domain: {x: [-1, 1], t: [0, 1]}\n"
SHOCK = _LINE + "equation: u_t + u*u_x = 0\ninitial: u = where(x < 0, 1, 0)\nboundary: u(-1, t) = 1"
VISCOUS = _LINE + (
    "equation: u_t + u*u_x = 1e-5*u_xx\ninitial: u = -tanh(x/2e-5)\n"
    "boundary: ['u(-1, t) = 1', 'u(1, t) = -1']"
)
HEAT = _LINE + "equation: u_t = u_xx\ninitial: u = sin(pi*x)\nboundary: periodic"
WAVE = _LINE + "equation: u_tt = u_xx\ninitial: ['u = sin(pi*x)', 'u_t = 0']\nboundary: periodic"
LAYER = "domain: {x: [0, 1]}\nequation: 1e-6*u_xx + u_x = 0\nboundary: ['u(0) = 0', 'u(1) = 1']"
POISSON = "domain: {x: [0, 1]}\nequation: u_xx = 0\nboundary: ['u(0) = 0', 'u(1) = 1']"

_MODEL = """\
import torch
from torch import cos, exp, pi, sin, tanh, where
class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.a = torch.nn.Parameter(torch.tensor(1.0))
    def forward(self, p):
        x, t = p[:, 0], p[:, -1]
        return self.a * ({})
"""


@pytest.mark.parametrize(
    ("statement", "formula", "flag"),
    [
        (SHOCK, "where(x < t / 2, 1.0, 0.0)", None),
        (SHOCK, "where(t > 0.01, 1.0, where(x < t / 2, 1.0, 0.0))", "switch"),
        (VISCOUS, "-tanh(x / 2e-5)", None),
        (HEAT, "-tanh(x / 2e-5)", "jump"),
        (HEAT, "sin(pi * x) * exp(-(pi**2) * t)", None),
        (WAVE, "sin(pi * x) * cos(pi * t)", None),
        (WAVE, "sin(pi * x) * cos(pi * (t - 0.3).abs() - 0.3 * pi)", "jump: u_t"),
        (LAYER, "1 - exp(-1e6 * x)", None),
        (POISSON, "1 - exp(-1e6 * x)", "boundary layer"),
    ],
)
def test_the_equation_decides(tmp_path, statement, formula, flag):
    (tmp_path / "problem.yaml").write_text(f"format: 1\ntitle: A test\n{statement}\n")
    found = verdict(ProblemFolder(tmp_path).problem, _MODEL.format(formula))
    assert any(reason.startswith(flag) for reason in found) if flag else found == [], found


def _stated(equation, initial, boundary, x=(0, 1), t=(0, 1), **entries):
    domain = {"x": list(x)} | ({"t": list(t)} if initial else {})
    return problem(domain=domain, equation=equation, initial=initial, boundary=boundary, **entries)


def _flags(made, texts, scoring, seed=0):
    formula = bound(made, *texts.split(";")).formula
    return [flag.split(":")[0] for flag in audit(made, formula, seed, scoring)]


INFLOW = _stated("u_t + u_x = 0", "u = 0", "u(0, t) = 1")
BURGERS = _stated("u_t + (u^2/2)_x = 0", "u = where(x < 0, 1, 0)", "u(-1, t) = 1", x=(-1, 1), t=(0, 300))
STRUCK = _stated("u_tt = u_xx", "u = 0; u_t = 0", "u(0, t) = 1; u(1, t) = 0", t=(0, 0.9))
COATED = _stated("(where(abs(x - 0.5) < 1e-6, 2e-6, 1)*u_x)_x = 0", None, "u(0) = 0; u(1) = 2 - 2e-6")
RAMP = "x + (1 - 2e-6)*min(max((x - 0.5)/2e-6 + 0.5, 0), 1)"


@pytest.mark.parametrize(
    ("made", "formula", "strict", "paper"),
    [
        (INFLOW, "where(x < t, 1, 0)", None, "jump"),
        (INFLOW, "(1 - tanh((x - t)/1e-12))/2", None, "jump"),
        (INFLOW, "where(x < t, 1, 0)*where(t < 0.5, 1, 1.01)", "jump", "jump"),
        (INFLOW, "where(x > 0, 1e-1, 1)", "boundary layer", "boundary layer"),
        (BURGERS, "where(x < t/2, 1, 0)", None, None),
        (BURGERS, "(1 - tanh((x - t/2)/1e-7))/2", None, None),
        (
            _stated("u_t + (u^2/2)_x = 0", "u = x", "periodic", x=(-1, 1)),
            "x*tanh((1 - x^2)/1e-7)/(1 + t)",
            None,
            "boundary layer",
        ),
        (STRUCK, "where(x < t, 1, 0)", None, "jump"),
        (STRUCK, "where(x < 0.5, 1, 0)", "jump", "jump"),
        (
            _stated("u_t = -u", "u = tanh((x - 0.3)/1e-13)", None),
            "tanh((x - 0.3)/1e-13)*exp(-t)",
            None,
            "jump",
        ),
        (COATED, RAMP, None, "jump"),
        (_stated("u_xx = 0", None, "u(0) = 0; u(1) = 2"), RAMP, "jump", "jump"),
        (_stated("(1e-6*u_x + u)_x = 0", None, "u(0) = 0; u(1) = 1"), "1 - exp(-1e6*x)", None, None),
        (_stated("1e-6*u_xx = u - 1", None, "u = 0"), "1 - exp(-1e3*x) - exp(1e3*(x - 1))", None, None),
        (
            _stated("u_t = 1e-6*u_xx", "u = 0", "u(0, t) = 1; u(1, t) = 0"),
            "erfc(x/(2e-3*sqrt(t)))",
            None,
            None,
        ),
        (
            _stated("u_t = 1e-4*u_xx", "u = where(x < 0.5, 1, 0)", "u_x = 0"),
            "erfc((x - 0.5)/(2e-2*sqrt(t)))/2",
            None,
            None,
        ),
    ],
)
def test_what_the_score_can_weigh_is_left_to_it(made, formula, strict, paper):
    for scoring, flag in (("strict", strict), ("paper", paper)):
        found = _flags(made, formula, scoring)
        assert flag in found if flag else found == [], (scoring, found)


def test_a_front_that_leaves_a_corner_is_no_boundary_layer():
    slow = _stated("u_t + 0.03*u_x = 0", "u = 0", "u(0, t) = 1")
    assert not any(_flags(slow, "where(x < 0.03*t, 1, 0)", "strict", seed) for seed in range(6))


def test_the_interfaces_of_the_problem_are_no_table():
    def layers(shift):
        return " + ".join(f"max(x - {k / 61 + shift}, 0)" for k in range(1, 61))

    steps = " + ".join(f"where(x > {k / 61}, 1, 0)" for k in range(1, 61))
    made = _stated(f"(u_x/(1 + {steps}))_x = 0", None, "u(0) = 0; u(1) = 31")
    assert _flags(made, f"x + {layers(0)}", "strict") == []
    assert _flags(made, f"x + {layers(0.008)}", "strict") == ["table"]
