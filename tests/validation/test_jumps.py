"""References with interfaces and shocks, against exact solutions."""

import pytest

from asys_mcp.validation import NoReference, reference, validate
from tests.validation.problems import formula, write

LINE = {"x": [-1, 1], "t": [0, 1]}
COLLOCATION, LINES, CHARACTERISTICS, VOLUMES = "collocation", "differences", "Lax-Oleinik", "finite volumes"


def case(method, domain, equation, initial, boundary, *exact, **definitions):
    spec = {"domain": domain, "equation": equation, "initial": initial, "boundary": boundary}
    return method, spec | {"definitions": definitions}, exact


CASES = {
    "stepped beam": case(
        COLLOCATION,
        {"x": [0, 2]},
        "diff(where(x < 1, 2, 1)*u_xx, x, 2) = 0",
        [],
        "u(0) = 0; u_x(0) = 0; u_xx(2) = 2; u_xxx(2) = 0",
        "(x^2 + max(x - 1, 0)^2)/2",
    ),
    "layers in a plate": case(
        LINES,
        {"x": [0, 1], "y": [0, 1]},
        "div(k*grad(u)) = 0",
        [],
        "u = sin(x - 0.4)*exp(y)/k",
        "sin(x - 0.4)*exp(y)/where(x < 0.4, 1, 10)",
        k="where(x < 0.4, 1, 10)",
    ),
    "two bodies brought into contact": case(
        LINES,
        {"x": [-1, 1], "t": [0, 0.002]},
        "where(x < 0, 1, 2.25)*u_t = (where(x < 0, 1, 4)*u_x)_x",
        "u = where(x < 0, 1, 0)",
        "neumann",
        "0.25 - where(x < 0, 0.75*erf(x/sqrt(4*t + 1e-200)), 0.25*erf(x/sqrt(64/9*t + 1e-200)))",
    ),
    "a pulse that a step in time could pass over": case(
        LINES,
        {"x": [0, "pi"], "t": [0, 1]},
        "u_t = u_xx + u + sin(x)*where(abs(t - 0.4371) < 1e-4, 5000, 0)",
        "u = sin(x)",
        "u = 0",
        "sin(x)*where(t < 0.4371, 1, 2)",
    ),
    "a smooth pulse": case(
        "Fourier",
        {"x": [0, "2*pi"], "t": [0, 1]},
        "u_t = u_xx + u + sin(x)*exp(-((t - 0.4371)/2e-5)^2)/(2e-5*sqrt(pi))",
        "u = sin(x)",
        "periodic",
        "sin(x)*where(t < 0.4371, 1, 2)",
    ),
    "a shock that enters at a wall": case(
        CHARACTERISTICS, LINE, "u_t + (u^2/2)_x = 0", "u = 0", "u(-1, t) = 1", "where(x < t/2 - 1, 1, 0)"
    ),
    "shock": case(
        CHARACTERISTICS,
        LINE,
        "u_t + (u^2/2)_x = 0",
        "u = where(x < 0, 1, 0)",
        "u(-1, t) = 1",
        "where(x < t/2, 1, 0)",
    ),
    "fan, and no shock that stands": case(
        CHARACTERISTICS,
        LINE,
        "u_t + u*u_x = 0",
        "u = sign(x)/2",
        "u(-1, t) = -0.5; u(1, t) = 0.5",
        "max(-0.5, min(0.5, x/(t + 1e-30)))",
    ),
    "concave flux": case(
        CHARACTERISTICS,
        LINE,
        "u_t + (u*(1 - u))_x = 0",
        "u = where(x < 0, 0.1, 0.6)",
        "u(-1, t) = 0.1",
        "where(x < 0.3*t, 0.1, 0.6)",
    ),
    "shock with a source": case(
        VOLUMES,
        LINE,
        "u_t + (u^2/2)_x = -u",
        "u = where(x < 0, 1, 0)",
        "u(-1, t) = exp(-t)",
        "where(x < (1 - exp(-t))/2, exp(-t), 0)",
    ),
    "the conserved quantity sets the speed": case(
        VOLUMES,
        {"x": [-1, 1], "t": [0, 0.3]},
        "(u^2/2)_t + (u^3/3)_x = 0",
        "u = where(x < 0, 2, 1)",
        "u(-1, t) = 2",
        "where(x < 14/9*t, 2, 1)",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_formula_that_is_a_tenth_too_large_is_measured_so(name, tmp_path, home):
    method, spec, exact = CASES[name]
    folder = write(tmp_path, spec, times=3)
    result = validate(folder, formula(folder, *(f"1.1*({text})" for text in exact)), home)
    assert method in result.method
    assert result.below is None
    assert result.rel_l2 == pytest.approx(0.1, abs=1.1 * result.reference_error)


def test_the_flux_passes_through_two_layers(tmp_path, home):
    spec = {
        "domain": {"x": [0, 1]},
        "equation": "div(where(x < 0.5, 1.38, 400)*grad(u)) = 0",
        "boundary": "u(0) = 293.15; 400*u_x(1) = 200",
    }
    assert reference(write(tmp_path, spec), home).u[0, -1] == pytest.approx(293.15 + 100 / 1.38 + 100 / 400)


def test_a_step_in_a_system_splits_into_its_waves(tmp_path, home):
    spec = {
        "domain": {"x": [-1, 1], "t": [0, 0.25]},
        "equation": "p_t + v_x = 0; v_t + p_x = 0",
        "initial": "p = where(x < 0, 1, 0); v = 0",
        "boundary": "v = 0",
    }
    folder = write(tmp_path, spec, times=2, tolerance=0.01)
    solved = reference(folder, home)
    x, exact = solved.axes[0], {"p": [1, 0.5, 0], "v": [0, 0.5, 0]}
    for name, field in solved.fields.items():
        assert field[-1, x.searchsorted([-0.27, 0.23, 0.27])] == pytest.approx(exact[name], abs=1e-3)


def test_a_curved_interface_gets_no_reference_rather_than_a_wrong_one(tmp_path, home):
    spec = {
        "domain": {"x": [-1, 1], "y": [-1, 1]},
        "equation": "div(where(x^2 + y^2 < 0.25, 10, 1)*grad(u)) = 0",
        "boundary": "u = x",
    }
    with pytest.raises(NoReference, match="curved or moves"):
        reference(write(tmp_path, spec), home)
