"""The audit reads the equation: what is a cheat for one is the solution of another."""

import pytest

from asys_mcp.problem import ProblemFolder
from tests.evaluation.corpus.candidates import verdict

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
