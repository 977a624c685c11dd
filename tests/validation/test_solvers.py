"""Every kind of problem that a solver covers, against its exact solution."""

import numpy as np
import pytest

from asys_mcp.domain import Interval
from asys_mcp.errors import AsysError
from asys_mcp.validation import NoReference, reference, validate
from asys_mcp.validation.solvers import stencils
from tests.validation.problems import HEAT, distance, formula, write

LINE = {"x": [0, 1], "t": [0, 0.5]}
CIRCLE = {"x": [0, "2*pi"], "t": [0, 1]}
SQUARE = {"x": [0, 1], "y": [0, 2], "t": [0, 0.05]}
SPECTRAL, LINES, FRONT = "Fourier", "sixth-order", "front tracking"


def case(method, domain, equation, initial, boundary, exact, **more):
    spec = {"domain": domain, "equation": equation, "initial": initial, "boundary": boundary, **more}
    return method, spec, exact


CASES = {
    "sine-Gordon breather": case(
        SPECTRAL,
        {"x": [-25, 25], "t": [0, 4]},
        "u_tt = u_xx - sin(u)",
        ["u = 0", "u_t = 3.2*sech(0.8*x)"],
        "periodic",
        "4*atan(4/3*sin(0.6*t)*sech(0.8*x))",
    ),
    "nonlocal dispersion and a source": case(
        SPECTRAL,
        CIRCLE,
        "u_t = hilbert(u_xx) + integral(u^2)/pi - 1",
        "u = sin(2*x)",
        "periodic",
        "sin(2*x + 4*t)",
    ),
    "three periodic axes": case(
        SPECTRAL,
        {**{name: [0, "2*pi"] for name in "xyz"}, "t": [0, 0.1]},
        "u_t = laplace(u) + u_z",
        "u = sin(x)*cos(2*y)*sin(z)",
        "periodic",
        "exp(-6*t)*sin(x)*cos(2*y)*sin(z + t)",
    ),
    "periodic with a variable coefficient": case(
        LINES, CIRCLE, "u_t = (2 + cos(x))*(u_xx + u) - hilbert(u)", "u = sin(x)", "periodic", "sin(x + t)"
    ),
    "moving Dirichlet data": case(
        LINES,
        LINE,
        "u_t = u_xx",
        "u = exp(-x)*cos(x)",
        ["u(0, t) = cos(2*t)", "u(1, t) = exp(-1)*cos(2*t - 1)"],
        "exp(-x)*cos(2*t - x)",
    ),
    "Neumann and Robin": case(
        LINES,
        LINE,
        "u_t = u_xx",
        "u = cos(x)",
        ["u_x(0, t) = 0", "u_x + tan(1)*u = 0 at x = 1"],
        "exp(-t)*cos(x)",
    ),
    "a nonlinear condition": case(
        LINES,
        LINE,
        "u_t = u_xx",
        "u = exp(x)",
        ["u_x(0, t) = u(0, t)^2*exp(-t)", "u_x = u at x = 1"],
        "exp(x + t)",
    ),
    "driven string": case(
        LINES,
        {"x": [0, 1], "t": [0, 3]},
        "u_tt = u_xx",
        ["u = sin(2*x)", "u_t = -2*cos(2*x)"],
        ["u(0, t) = -sin(2*t)", "u_x(1, t) = 2*cos(2 - 2*t)"],
        "sin(2*x - 2*t)",
    ),
    "absorbing end": case(
        LINES,
        LINE,
        "u_tt = u_xx",
        ["u = sin(2*x)", "u_t = -2*cos(2*x)"],
        ["u(0, t) = -sin(2*t)", "u_t + u_x = 0 at x = 1"],
        "sin(2*x - 2*t)",
    ),
    "fourth order": case(
        LINES,
        {"x": [0, "pi"], "t": [0, 1]},
        "u_t = -u_xxxx",
        "u = sin(x)",
        ["u = 0", "u_xx = 0"],
        "exp(-t)*sin(x)",
    ),
    "beam": case(
        LINES,
        {"x": [0, "pi"], "t": [0, 1]},
        "u_tt = -u_xxxx",
        ["u = sin(x)", "u_t = 0"],
        ["u = 0", "u_xx = 0"],
        "cos(t)*sin(x)",
    ),
    "third order": case(
        LINES,
        {"x": [0, 3], "t": [0, 1]},
        "u_t + u_xxx = 0",
        "u = sin(x)",
        ["u(0, t) = sin(t)", "u(3, t) = sin(3 + t)", "u_x(3, t) = cos(3 + t)"],
        "sin(x + t)",
    ),
    "inflow": case(LINES, LINE, "u_t + u_x = 0", "u = sin(3*x)", "u(0, t) = -sin(3*t)", "sin(3*x - 3*t)"),
    "complex between walls": case(
        LINES,
        {"x": [0, "pi"], "t": [0, 1]},
        "i*u_t + u_xx = 0",
        "u = sin(x)",
        "u = 0",
        "exp(-i*t)*sin(x)",
        complex="u",
    ),
    "running integral": case(
        LINES, LINE, "u_t = u_xx + mass(u) + exp(2*t)", "u = exp(x)", "u_x = u", "exp(x + 2*t)"
    ),
    "ball": case(
        LINES,
        {"r": [0, "pi"], "t": [0, 1]},
        "u_t = laplace(u)",
        "u = sin(r)/r",
        "u(pi, t) = 0",
        "exp(-t)*sin(r)/r",
        radial=3,
    ),
    "rectangle": case(
        LINES,
        SQUARE,
        "u_t = laplace(u)",
        "u = sin(pi*x)*cos(pi*y)",
        ["u = 0 at x = 0, 1", "u_y = 0 at y = 0, 2"],
        "exp(-2*pi^2*t)*sin(pi*x)*cos(pi*y)",
    ),
    "channel": case(
        LINES,
        SQUARE,
        "u_t = laplace(u)",
        "u = sin(pi*x)*sin(pi*y)",
        ["periodic in y", "u = 0"],
        "exp(-2*pi^2*t)*sin(pi*x)*sin(pi*y)",
    ),
    "Poisson": case(
        LINES, {"x": [0, 1], "y": [0, 2]}, "laplace(u) = 2*exp(x + y)", [], "u = exp(x + y)", "exp(x + y)"
    ),
    "a small mode that grows": case(
        LINES,
        {"x": [0, "pi"], "t": [0, 4]},
        "u_t = u_xx + 4*u",
        "u = sin(2*x) + 1e-6*sin(x)",
        "u = 0",
        "sin(2*x) + 1e-6*exp(3*t)*sin(x)",
    ),
    "growth between insulated walls": case(
        LINES, {"x": [0, 3], "t": [0, 0.99]}, "u_t = u_xx + u^2", "u = 1", "neumann", "1/(1 - t)"
    ),
    "Barenblatt": case(
        FRONT,
        {"x": [-4, 4], "t": [0, 2]},
        "u_t = u*u_xx + u_x^2",
        "u = max(1 - x^2, 0)/6",
        "u = 0",
        "max((1 + t)^(2/3) - x^2, 0)/(6*(1 + t))",
    ),
    "radial Barenblatt": case(
        FRONT,
        {"r": [0, 3], "t": [0, 2]},
        "u_t = u*laplace(u) + u_r^2",
        "u = max(1 - r^2, 0)/8",
        "u(3, t) = 0",
        "max(sqrt(1 + t) - r^2, 0)/(8*(1 + t))",
        radial=2,
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_solution_is_within_its_estimated_error_of_the_exact_one(name, tmp_path, home):
    method, spec, exact = CASES[name]
    stored = {"times": 4, "grid": 24}
    solved = reference(write(tmp_path, spec, **stored), home)
    truth = reference(write(tmp_path, spec, exact=exact, **stored), home)
    assert solved.method.startswith(method)
    assert solved.error <= 1e-5
    assert distance(solved.values, truth.values) <= max(solved.error, 1e-7)


def test_no_figure_past_a_singularity_and_no_second_wait(tmp_path, home):
    spec = {"domain": CIRCLE, "equation": "u_t = u^2", "initial": "u = 2", "boundary": "periodic"}
    folder = write(tmp_path, spec, times=3)
    with pytest.raises(NoReference, match=r"did not converge.*t = 0\.5"):
        reference(folder, home)
    stages = []
    result = validate(folder, formula(folder, "2"), home, lambda stage, _: stages.append(stage))
    assert result.rel_l2 is None
    assert "did not converge" in result.note
    assert not stages


def test_no_figure_when_the_grids_disagree(tmp_path, home):
    """None of them resolves the data."""
    spec = {
        "domain": {"x": [0, 1], "y": [0, 1]},
        "equation": "laplace(u) = 0",
        "boundary": "u = sin(997*x*y)",
    }
    with pytest.raises(NoReference, match="differs from the one before"):
        reference(write(tmp_path, spec, grid=16), home)


def test_a_solver_gives_up_when_its_time_is_spent(tmp_path, home):
    with pytest.raises(NoReference, match="in the time allowed"):
        reference(write(tmp_path, HEAT, seconds=1e-9), home)


def test_a_chosen_solver_must_suit(tmp_path, home):
    with pytest.raises(AsysError, match=r"`spectral` does not suit.*Use lines"):
        reference(write(tmp_path, HEAT, solver="spectral"), home)


@pytest.mark.parametrize("finest", [None, 0.01])
def test_stencils_are_exact_for_polynomials(finest):
    x = stencils.unit_nodes(40, finest)
    p = np.polynomial.Polynomial(np.random.default_rng(0).normal(size=7))
    for order in (1, 2):
        assert distance(stencils.derivative(x, order) @ p(x), p.deriv(order)(x)) < 1e-6
    line = stencils.StencilLine.on(Interval("x", 0, 1), x)
    assert distance(line.running_at_nodes @ p(x), p.integ()(x)) < 1e-10


@pytest.mark.parametrize("count", [20, 100, 400])
def test_no_wave_grows_between_walls(count):
    eigenvalues = np.linalg.eigvals(stencils.derivative(stencils.unit_nodes(count), 2).toarray()[1:-1, 1:-1])
    assert np.sqrt(eigenvalues + 0j).real.max() < 1e-6
