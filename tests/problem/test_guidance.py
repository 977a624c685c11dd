"""The formulas in the built-in guidance are true."""

import numpy as np
import pytest

from asys_mcp.domain.points import grid
from asys_mcp.problem import ProblemFolder
from asys_mcp.problem.folder import BUILT_IN
from tests.problem.made import FIVE, bound, built_in, problem, residuals, some_points

BREATHER = {
    "G": "4*exp(i*t/2)*(cosh(3x) + 3*exp(4i*t)*cosh(x))",
    "D": "cosh(4x) + 4*cosh(2x) + 3*cos(4t)",
}


def largest_residual(candidate):
    stated = candidate.problem
    points = grid(stated.domain, 128, [0.03, 0.1]) if stated.is_nonlocal else some_points(stated)
    return np.abs(residuals(candidate, points)).max()


def gclm(a):
    spec = built_in("gclm").source.spec
    return problem(**spec | {"constants": spec["constants"] | {"a": a}})


@pytest.mark.parametrize("name", FIVE)
def test_each_problem_brings_its_own_short_guidance(name):
    folder = ProblemFolder(BUILT_IN / name)
    assert folder.task == (folder.path / "README.md").read_text(encoding="utf-8")
    assert folder.strategy == (folder.path / "guidance/strategy.md").read_text(encoding="utf-8")
    assert "pointers from memory" in folder.references
    assert len(folder.references.encode()) <= 6000
    assert folder.seed == {"model.py": (folder.path / "seed/model.py").read_text(encoding="utf-8")}


def test_the_breather_solves_nls():
    assert largest_residual(bound(built_in("nls"), "G/D", **BREATHER)) < 1e-11


@pytest.mark.parametrize("k", [0.7, -2.3])
def test_squared_eigenfunctions_solve_the_linearized_nls(k):
    linearized = problem(
        domain={"x": [-3, 3], "t": [0, 1.5]},
        complex="d",
        definitions=BREATHER | {"B": "G/D"},
        equation="i d_t + d_xx/2 + 2 |B|^2 d + B^2 conj(d) = 0",
        initial="d = 0",
        boundary=None,
    )
    wave = bound(
        linearized,
        "E*p^2 - conj(E*q^2)",
        k=str(k),
        z="-k/2",
        E="(1 + 2i)*exp(i*k*x - i*k^2*t/2)",
        p="z^2 - (i/2)*z*D_x/D + (-(3/4)*cosh(4x) + 3*cosh(2x) + (15/4)*cos(4t) + 3i*sin(4t))/D",
        q="-((i/2)*z*conj(G) + conj(G_x)/4)/D",
    )
    assert largest_residual(wave) < 1e-9


def test_the_images_less_the_cosine_series_are_the_initial_data():
    x, k = np.linspace(-5, 5, 41), np.arange(-4000, 4001)[:, None] * np.pi / 5
    wave = -4 * np.exp(-5) / 5 * np.sum(np.cos(5 * k) * np.cos(k * x) / (1 + k**2), axis=0)
    np.testing.assert_allclose(2 / np.cosh(x - 10) + 2 / np.cosh(x + 10) + wave, 0, atol=1e-5)


def test_the_exponential_form_holds_the_allen_cahn_data():
    stated = built_in("allen_cahn_2d")
    candidate = bound(
        stated,
        "tanh(log(q1 + q2 + q1*q2)/2)",
        q1="exp(sqrt(2)*(0.22 - sqrt((x + 0.15)^2 + (y - 0.02)^2))/eps)",
        q2="exp(sqrt(2)*(0.18 - sqrt((x - 0.18)^2 + (y + 0.03)^2))/eps)",
    )
    points = some_points(stated, 500)
    expected = candidate.values(stated.evolution[0].initial, points)
    np.testing.assert_allclose(candidate.formula(points.coordinates), expected, atol=1e-12)


def test_the_bubble_is_a_steady_state_of_keller_segel():
    assert largest_residual(bound(built_in("keller_segel"), "8*0.5/(0.5 + r^2)^2")) < 1e-6


def test_the_simple_pole_solves_gclm_without_advection():
    pole = "40*sin(h)/(4 + 4*s*cos(h) + s^2)"
    assert largest_residual(bound(gclm(0), pole, h="pi*x/8", s="10t")) < 1e-9


def test_the_taylor_series_of_gclm_leaves_a_residual_of_third_order():
    series = bound(
        gclm(0.3),
        "10*(sin(h) - (1 - a)*(s/2)*sin(2h) + (1 - a)*(s^2/16)*(3a*sin(h) + (4 - 5a)*sin(3h))"
        " - (1 - a)*(s^3/144)*(a*(25 - 29a)*sin(2h) + (18 - 47a + 31a^2)*sin(4h)))",
        h="pi*x/8",
        s="10t",
    )
    small, large = (
        np.abs(residuals(series, grid(series.problem.domain, 64, [t]))).max() for t in (1e-4, 2e-4)
    )
    assert large / small == pytest.approx(8, rel=0.01)


def test_the_double_pole_solves_gclm_with_half_advection():
    """The clock is s = 2 phi + sin(2 phi). Its inverse is taken by series, to the order s^5."""
    candidate = bound(
        gclm(0.5),
        "10*sin(h)/(1 + sin(phi)*cos(h))^2",
        h="pi*x/8",
        w="10t/4",
        phi="w + w^3/3 + 4*w^5/15",
    )
    assert np.abs(residuals(candidate, grid(candidate.problem.domain, 64, [0.004]))).max() < 1e-8


def test_the_equation_for_q_is_allen_cahn():
    q = problem(
        domain={"x": [0, 1], "y": [0, 1], "t": [0, 1]},
        constants={"eps": 0.04},
        equation="q_t = eps^2 laplace(q) - 2 eps^2 |grad q|^2 / (1 + q) + 2 q (q - 1) / (q + 1)",
        initial="q = 1",
        boundary=None,
    )
    points, trial = some_points(q), "exp(sin(9x*y + t))"
    in_q = bound(q, trial)
    in_u = bound(built_in("allen_cahn_2d"), f"tanh(log({trial})/2)")
    slope = 2 / (1 + in_q.formula(points.coordinates)) ** 2
    np.testing.assert_allclose(residuals(in_u, points), slope * residuals(in_q, points), atol=1e-12)
