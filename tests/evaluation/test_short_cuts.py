"""Each short cut of the error estimate, against the plain way."""

from functools import partial

import numpy as np
import pytest
from scipy import sparse

from asys_mcp.domain.axes import Periodic
from asys_mcp.domain.operators import chained, operator_named
from asys_mcp.evaluation.scoring.strict.shocks.law import law_of
from asys_mcp.evaluation.scoring.strict.splines import band_lapack, factors, sampling
from asys_mcp.evaluation.scoring.strict.splines.adaptation import first_mesh, scheme_of
from asys_mcp.evaluation.scoring.strict.splines.equation import ErrorEquation
from asys_mcp.evaluation.scoring.strict.splines.form import form_of
from asys_mcp.evaluation.scoring.strict.splines.sampling import Sampler
from asys_mcp.evaluation.scoring.strict.splines.series import series_in
from asys_mcp.evaluation.scoring.strict.splines.solver import solve
from asys_mcp.evaluation.scoring.strict.splines.spectral import SpectralMatrix
from asys_mcp.expression.engines import threads
from asys_mcp.expression.engines.parallel import in_parallel
from tests.evaluation.erring import HEAT, RING
from tests.problem import made
from tests.problem.posed import ROD, posed

TORUS = (
    "domain: {x: [0, 2*pi], y: [0, 2*pi], t: [0, 1]} | equation: u_t = laplace(u) - u^3 | "
    "initial: u = sin(x)*cos(y) | boundary: periodic"
)
MODES = " + ".join(f"{1 / k**2}*sin({k}*x)*exp(-{k}*t)" for k in range(1, 25))


def bound_of(statement, *texts):
    return made.bound(posed(statement), *texts)


def equation_of(statement, text):
    bound = bound_of(statement, text)
    sampler = Sampler(form := form_of(bound.problem), bound)
    scheme = scheme_of(form, sampler.operations)
    return ErrorEquation(sampler, first_mesh(form, form.domain, scheme, 0.3, []), scheme.degree, 1e-6)


@pytest.mark.parametrize(
    ("text", "is_taken"),
    [
        (MODES, True),
        (f"tanh(x*t) - 2*({MODES} - cos(x + t)) + x/(1 + t) - t", True),
        (f"exp({MODES})*sin(x - t)", True),
        (f"(1e9*x*t + ({MODES})) - 1e9*(t*x)*1.0000000001", False),  # The order of the sum matters.
        (f"{MODES} + t/x", False),  # A mode is not finite at an edge.
    ],
    ids=["plain", "among other terms", "within a function", "cancelling", "a pole"],
)
@np.errstate(all="ignore")
def test_sums_of_modes_on_a_mesh(text, is_taken, monkeypatch):
    equation = equation_of(HEAT, text)
    sampler, mesh, plain = equation.sampler, equation.mesh, equation.rows
    assert series_in(sampler.bound, [sampler.bound.jet(0)])
    monkeypatch.setattr(sampling, "_WORTH_SERIES", 0)
    rows = sampler.on(mesh)
    np.testing.assert_allclose(rows, plain, rtol=1e-12, atol=1e-12)
    assert np.array_equal(rows, plain, equal_nan=True) != is_taken


def test_a_travelling_series_is_left_alone():
    bound = bound_of(HEAT, " + ".join(f"sin({k}*x - t)" for k in range(1, 25)))
    assert series_in(bound, [bound.jet(0)]) is None


@pytest.mark.parametrize(
    ("operand", "is_linear"),
    [("u", True), ("(2 + cos(x))*u_x + t", True), ("t*u", False), ("u^2", False), ("u + sign(u)", False)],
)
def test_nonlocal_terms_about_another_field(operand, is_linear, monkeypatch):
    equation = equation_of(f"{RING} | equation: u_t = u*hilbert({operand})", "sin(x - t)")
    assert equation.form.has_linear_operands == is_linear
    levels = np.random.default_rng(0).normal(size=(3, 4, equation.galerkin.size))
    found = equation.less(slice(4), levels, np.empty(0))[0]
    monkeypatch.setattr(equation.form, "has_linear_operands", False)
    np.testing.assert_allclose(found, equation.less(slice(4), levels, np.empty(0))[0], atol=1e-10)


@pytest.mark.parametrize(
    ("statement", "text"),
    [
        (TORUS, "sin(x)*cos(y)"),
        (f"{ROD} | equation: u_tt = x*u_xx + t*u^2 | initial: u = x; u_t = 0 | boundary: u = x", "x"),
    ],
    ids=["torus", "string"],
)
def test_a_steps_band_solves_as_its_full_matrix_does(statement, text):
    equation = equation_of(statement, text)
    linearizer, galerkin, stages = equation.linearizer, equation.galerkin, equation.mesh.stages
    step = linearizer.step(equation.rows[:, :stages], None, 0.1)
    linearizer._nonlocal = lambda *_: np.zeros((linearizer._depth, stages, galerkin.height, galerkin.size))
    plain, random = linearizer.step(equation.rows[:, :stages], None, 0.1), np.random.default_rng(0)
    np.testing.assert_allclose(step.of_value.toarray(), plain.of_value)
    for transposed, length in ((False, galerkin.height), (True, galerkin.size)):
        load = random.normal(size=(stages * length, 3))
        with threads(2):
            found = in_parallel([partial(each.solve, load, transposed) for each in (step, plain)] * 4)
        for each in found:
            np.testing.assert_allclose(each, found[1], atol=1e-6 * np.abs(found[1]).max())


def test_slabs_give_a_narrower_band_in_a_plane():
    equation = equation_of(TORUS, "sin(x)*cos(y)")
    equation.linearizer.step(equation.rows[:, :2], None, 0.1)
    band = equation.linearizer.band
    assert max(band._below, band._above) < 0.75 * band.width


@pytest.mark.parametrize("names", [("hilbert",), ("hilbert", "antiderivative"), ("hilbert", "hilbert")])
def test_fourier_multipliers_at_any_places(names):
    line, random = Periodic("x", -1, 2).line(128), np.random.default_rng(0)
    at = np.append(random.uniform(-1, 2, 50), [-1, 2, line.nodes[0]])
    found, plain = SpectralMatrix([*map(operator_named, names)], line, at), chained(names, line, at)
    smooth, rough = np.exp(np.sin(2 * np.pi * line.nodes[:, None] / 3)), random.normal(size=(128, 3))
    np.testing.assert_allclose(found @ smooth, plain @ smooth, rtol=0, atol=1e-14)
    np.testing.assert_allclose(found @ sparse.csr_array(rough), plain @ rough, rtol=0, atol=1e-7)


def test_neither_threads_nor_the_way_to_lapack_change_a_solution(monkeypatch):
    equation = equation_of(TORUS, "sin(x)*cos(y)")
    with threads(2):
        found = solve(equation, np.empty(0), linear=True).errors
    monkeypatch.setattr(band_lapack, "_routine", lambda _: None)
    np.testing.assert_allclose(found, solve(equation, np.empty(0), linear=True).errors, rtol=0, atol=1e-14)
    assert np.abs(found).max() > 0.1


def test_sums_at_scattered_points():
    equation, random = equation_of(TORUS, "sin(x)*cos(y)"), np.random.default_rng(0)
    galerkin, values = equation.galerkin, random.normal(size=5000)
    places, slices = (
        random.uniform(0, 2 * np.pi, (3, 5000)),
        random.integers(len(equation.mesh.times), size=5000),
    )
    plain = galerkin.point_loads(0, (0, 0), places, slices, np.ones(5000)) @ values
    found = galerkin.point_sums(0, places, slices, values)
    np.testing.assert_allclose(found, plain.reshape(len(found), -1)[:, galerkin.span(0)], atol=1e-13)


def test_least_squares_and_its_transpose():
    random = np.random.default_rng(0)
    matrix, gauges, load = (
        random.normal(size=(50, 40)),
        random.normal(size=(2, 39)),
        random.normal(size=(50, 3)),
    )
    whole = np.vstack([matrix, np.pad(gauges, ((0, 0), (0, 1)))])
    scale = 1 / np.abs(whole).max(axis=1)
    plain, solved = (
        (np.linalg.pinv(whole * scale[:, None]) * scale)[:, :50],
        factors.least_squares(matrix, gauges),
    )
    np.testing.assert_allclose(solved(load, False), plain @ load, atol=1e-12)
    np.testing.assert_allclose(solved(load[:40], True), plain.T @ load[:40], atol=1e-12)


def test_the_inverse_of_a_laws_jacobian():
    gas = (
        f"{ROD} | fields: r, v, p | initial: r = 1 + x; v = x; p = 2 - x | boundary: periodic | equation: "
        "r_t + (r*v)_x = 0; (r*v)_t + (r*v^2 + p)_x = 0; (2.5*p + r*v^2/2)_t + (v*(3.5*p + r*v^2/2))_x = 0"
    )
    law, states = law_of(bound_of(gas, "1", "x", "2")), np.random.default_rng(0).uniform(1, 2, (3, 9))
    plain = np.linalg.inv(law.matrix(law.q_u, 0.5, 0.5, states))
    np.testing.assert_allclose(law.matrix(law.u_q, 0.5, 0.5, states), plain, atol=1e-13)
    assert not law.matrix(law.u_q, 0.5, 0.5, states * [[0], [0], [1]]).any()
