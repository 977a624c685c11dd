"""Which constants count, and where they are said to stand."""

import pytest

from asys_mcp.evaluation.size import size_of
from tests.evaluation.corpus.candidates import traced
from tests.problem.posed import posed

ROD = "domain: {x: [0, 1], t: [0, 0.1]} | equation: u_t = u_xx | boundary: u = 0 | initial: u = "
SQUARE = "domain: {x: [0, 1], y: [0, 1]} | equation: "
PLACED = """\
import math, torch
WIDTH = 0.7312
class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.a = torch.nn.Parameter(torch.tensor([1.2837, 0.4419]))
        self.c = torch.tensor([-1.2837, 36.0])
        self.folded = 0.37 * 0.71
    def forward(self, points):
        x, t = points.unbind(1)
        u = torch.exp(-x / WIDTH) * self.a[0] + self.c[0] * t + self.c[1] * x
        u = u + self.folded * x**2 - 7.5 * t**2 + 54 * x * t
        return u + 5.2113 * self.a[1] * x**3
"""
SERIES = """\
import numpy as np, torch
from scipy import special as sp
from asys_mcp import special
from torch import pi
class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.a = torch.nn.Parameter(torch.tensor({amplitude}))
        k, j = np.arange(1.0, 25), sp.jn_zeros(0, 24)
        c = ({coefficients}) * (1 + {error} * np.cos(k**2))
        self.k, self.j, self.c = map(torch.tensor, (k, j, c))
    def forward(self, points):
        x, t, k, j = points[:, :1], points[:, 1:], self.k, self.j
        return self.a * (self.c * ({modes})).sum(1)
"""
SINES = "torch.sin(k * pi * x)"
DECAYING = f"{SINES} * torch.exp(-((k * pi) ** 2) * t)"
OF_EXP = "2 * k * pi * (1 - (-1) ** k * np.e) / (1 + (k * pi) ** 2)"
EXPANSIONS = {
    "disc": ("cooling_disc", "8 / (j**3 * sp.j1(j))", "special.besselj(0, j * x) * torch.exp(-(j**2) * t)"),
    "rod": (ROD + "exp(x)", OF_EXP, DECAYING),
    "step": (ROD + "where(x < 0.37, 1, 0)", "2 * (1 - np.cos(0.37 * k * pi)) / (k * pi)", DECAYING),
    "side": (
        SQUARE + "laplace(u) = 0 | boundary: u(0, y) = 0; u(1, y) = 0; u(x, 0) = 0; u(x, 1) = exp(x)",
        f"{OF_EXP} / np.sinh(k * pi)",
        f"{SINES} * torch.sinh(k * pi * t)",
    ),
    "source": (
        SQUARE + "-laplace(u) = exp(x)*sin(pi*y) | boundary: u = 0",
        f"{OF_EXP} / (pi**2 * (1 + k**2))",
        f"{SINES} * torch.sin(pi * t)",
    ),
}


def constants_of(statement, coefficients, modes, error=0.0, amplitude=1.0):
    problem = posed(statement)
    source = SERIES.format(coefficients=coefficients, modes=modes, error=error, amplitude=amplitude)
    return size_of(problem, traced(problem, source)).numbers - 1


def test_each_counted_constant_has_its_line():
    problem = posed(ROD + "x")
    formula = traced(problem, PLACED).with_fixed({1: 0.4419})
    size = size_of(problem, formula, PLACED)
    assert {round(abs(c.value), 6): (c.origin, c.line or c.name) for c in size.counted} == {
        0.7312: ("written", 2),
        1.2837: ("written", 7),
        0.2627: ("computed", 12),
        5.2113: ("written", 13),
        0.4419: ("fixed", "a[1]"),
    }
    text = size.describe(4)
    assert size.numbers == 6 and "over the size limit by 2" in text and "over" not in size.describe(6)
    assert "- line 2: 0.7312" in text and "used on line 12, computed from other numbers" in text
    assert {c.line for c in size_of(problem, formula).counted} == {11, 12, 13, None}


@pytest.mark.parametrize("name", EXPANSIONS)
def test_the_coefficients_of_the_data_are_free_and_adjusted_ones_are_not(name):
    assert constants_of(*EXPANSIONS[name]) <= 2 * (name == "step")
    assert constants_of(*EXPANSIONS[name], error=0.2) >= 21


def test_coefficients_must_be_accurate_but_may_share_a_fitted_amplitude():
    assert constants_of(*EXPANSIONS["rod"], error=1e-3) >= 21
    assert constants_of(*EXPANSIONS["rod"], amplitude=1.002) == 0


@pytest.mark.parametrize("modes", [f"t * {SINES}", f"(1e-9 + t) * {SINES}", "x**k"])
def test_a_table_that_the_data_do_not_pin_counts(modes):
    assert constants_of(ROD + "0", "np.sin(k**2 + 0.1234)", modes) == 24


def test_a_table_of_the_simplest_numbers_is_paid_for_in_length():
    problem, sizes = posed(ROD + "x"), []
    for coefficients in ("k", "np.random.default_rng(0).integers(2, 33, 24) * 1.0"):
        source = SERIES.format(coefficients=coefficients, modes=f"t * {SINES}", error=0, amplitude=1.0)
        sizes.append(size_of(problem, traced(problem, source)))
    assert sizes[0].numbers == sizes[1].numbers == 1 and sizes[1].length >= sizes[0].length + 20
