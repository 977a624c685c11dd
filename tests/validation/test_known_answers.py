"""The five problems' references, against values from independent solvers and against identities."""

import os

import numpy as np
import pytest
from scipy.optimize import brentq

from asys_mcp.home import Home
from asys_mcp.problem import find_problem
from asys_mcp.validation import reference, validate
from tests.validation.problems import distance, formula, write


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """One for all parallel workers, which then share each solve."""
    base = tmp_path_factory.getbasetemp()
    return Home((base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "known-answers")


def solved(name, home):
    return reference(find_problem(name, home), home)


def error_of(text, name, home):
    folder = find_problem(name, home)
    return validate(folder, formula(folder, text), home)


@pytest.mark.parametrize(
    ("name", "shape", "accuracy", "frozen"),
    [
        ("nls", (81, 1024), 1e-5, 1.013),
        ("allen_cahn_2d", (20, 128, 128), 1e-5, 0.1094),
        ("keller_segel", (40, 1600), 1e-5, 0.860),
        ("graveleau", (80, 1600), 1e-5, 0.1572),
        ("gclm", (400, 1024), 1e-5, 0.854),
    ],
)
def test_grid_accuracy_and_the_error_of_the_frozen_field(name, shape, accuracy, frozen, home):
    made = solved(name, home)
    assert made.u.shape == shape
    assert made.error <= accuracy
    initial = made.problem.source.spec["initial"].partition("=")[2]
    result = error_of(initial, name, home)
    assert result.rel_l2 == pytest.approx(frozen, rel=5e-4)
    assert result.slices[0][1] < accuracy
    assert result.front_error > 0.5


def test_nls(home):
    made = solved("nls", home)
    assert np.interp(0, made.axes[0], made.u[-1]) == pytest.approx(1.41706 + 1.41457j, abs=2e-5)
    breather = "4*exp(i*t/2)*(cosh(3*x) + 3*exp(4*i*t)*cosh(x))/(cosh(4*x) + 4*cosh(2*x) + 3*cos(4*t))"
    assert error_of(breather, "nls", home).rel_l2 == pytest.approx(0.00687, abs=1e-5)


def test_allen_cahn(home):
    assert solved("allen_cahn_2d", home).u[-1].mean() == pytest.approx(-0.913252, abs=1e-6)


def test_keller_segel(home):
    made = solved("keller_segel", home)
    assert made.u[-1, 0] == pytest.approx(625.2, abs=0.05)
    # The bounds are those of the midpoint rule on the stored cells.
    assert made.u @ made.weights == pytest.approx(4.75, abs=3e-4)
    assert made.u @ (made.weights * made.axes[0] ** 2) == pytest.approx(4.75 - 3.5625 * made.t, abs=3e-4)


def test_graveleau(home):
    made = solved("graveleau", home)
    assert np.interp(1, made.axes[0], made.u[-1]) == pytest.approx(0.85728, abs=2e-5)
    mass = made.u @ made.axes[0]
    assert mass == pytest.approx(mass[0], rel=1e-6)
    result = error_of("max(r - (0.63 - t)^0.7, 0)", "graveleau", home)
    assert result.front_exponent == pytest.approx(0.7, abs=1e-3)
    assert result.reference_exponent == pytest.approx(0.877, abs=0.005)


def test_gclm(home):
    made = solved("gclm", home)
    assert np.interp(4, made.axes[0], made.u[-1]) == pytest.approx(5.878404, abs=1e-6)


def _gclm_half(theta, s):
    phi = brentq(lambda phi: 2 * phi + np.sin(2 * phi) - s, -0.1, np.pi / 2, xtol=1e-14)
    return 10 * np.sin(theta) / (1 + np.sin(phi) * np.cos(theta)) ** 2


@pytest.mark.parametrize(
    ("a", "blow_up", "exact"),
    [
        (0, 0.2, lambda theta, s: 40 * np.sin(theta) / (4 + 4 * s * np.cos(theta) + s**2)),
        (0.5, np.pi / 10, _gclm_half),
    ],
)
def test_exact_gclm(a, blow_up, exact, tmp_path, home):
    spec = {**find_problem("gclm", home).source.spec, "constants": {"a": a, "T_star": blow_up}}
    made = reference(write(tmp_path, spec, times=20), home)
    truth = np.array([exact(np.pi * made.axes[0] / 8, 10 * t) for t in made.t])
    assert distance(made.u, truth) < min(made.error, 1e-6)
