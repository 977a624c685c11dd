"""Residuals read from text, against the same equations written plainly in SymPy or NumPy."""

import numpy as np
import pytest
import sympy as sp
from sympy import cos, exp, sin
from sympy.abc import r, t, x, y, z

from asys_mcp.domain.points import Points, grid
from asys_mcp.problem.check import check
from tests.problem.made import bound, built_in, problem, residuals, some_points

U = sin(2 * x + t) * exp(x * t / 3) + 2
V = cos(x - t**2) * x
RADIAL = exp(-(r**2) / (4 + t)) * (1 + t)
PLANE = sin(x + 2 * y * t) + x * y
SPACE = sin(x + 2 * y - z * t) * exp(z * x)


def at(points, stated, expressions):
    function = sp.lambdify(sp.symbols(stated.coordinates), expressions)
    return np.array([value + 0 * points.weights for value in function(*points.coordinates)])


def assert_residuals(stated, fields, expected, points=None):
    points = points or some_points(stated)
    found = residuals(bound(stated, *map(str, fields)), points)
    np.testing.assert_allclose(found, at(points, stated, expected), rtol=1e-9, atol=1e-9)


def test_nls():
    square = U**2 + V**2
    real, imaginary = -V.diff(t) + U.diff(x, 2) / 2 + square * U, U.diff(t) + V.diff(x, 2) / 2 + square * V
    assert_residuals(built_in("nls"), [U + sp.I * V], [real, imaginary])


def test_allen_cahn():
    u = PLANE
    expected = u.diff(t) - 0.04**2 * (u.diff(x, 2) + u.diff(y, 2)) - u + u**3
    assert_residuals(built_in("allen_cahn_2d"), [u], [expected])


def test_graveleau():
    v = RADIAL
    expected = v.diff(t) - v * (v.diff(r, 2) + v.diff(r) / r) - v.diff(r) ** 2
    assert_residuals(built_in("graveleau"), [v], [expected])


def test_keller_segel():
    stated, u = built_in("keller_segel"), RADIAL
    mass = (1 + t) * (4 + t) * (1 - exp(-(r**2) / (4 + t))) / 2
    expected = u.diff(t) - (r * u.diff(r) + u * mass).diff(r) / r
    assert_residuals(stated, [u], [expected], grid(stated.domain, 1024, [0.1, 0.7]))


def test_gclm():
    stated, k = built_in("gclm"), sp.pi / 8
    omega = (1 + t) * sin(k * x) + t * cos(3 * k * x)
    u = -(1 + t) * sin(k * x) / k - t * cos(3 * k * x) / (3 * k)
    expected = omega.diff(t) + u * omega.diff(x) / 4 - u.diff(x) * omega
    assert_residuals(stated, [omega], [expected], grid(stated.domain, 64, [0.05, 0.2]))


def test_three_dimensions_with_a_variable_coefficient_and_a_source():
    stated = problem(
        domain={"x": [0, 1], "y": [-1, 1], "z": [0, 2], "t": [0, 1]},
        definitions={"a": "1 + x*z", "f(s)": "s^2"},
        equation="u_t = div(a*grad(u)) + |grad(u)|^2 + u_xyz + f(y - t)",
        boundary="u = 0",
    )
    u, axes = SPACE, (x, y, z)
    spread = sum(((1 + x * z) * u.diff(k)).diff(k) + u.diff(k) ** 2 for k in axes)
    assert_residuals(stated, [u], [u.diff(t) - spread - u.diff(*axes) - (y - t) ** 2])
    assert [(c.axis, c.at) for c in stated.conditions] == [(0, 0), (0, 1), (1, -1), (1, 1), (2, 0), (2, 2)]


@pytest.mark.parametrize("dimension", [1, 3, 7])
def test_radial_symmetry_in_any_dimension(dimension):
    stated = problem(
        domain={"r": [0, 2], "t": [0, 1]},
        radial=dimension,
        equation="u_t = -Δ²u",
        initial="u = 0",
        boundary=["u = 0", "u_r = 0"],
    )

    def laplace(f):
        return f.diff(r, 2) + (dimension - 1) * f.diff(r) / r

    assert_residuals(stated, [RADIAL], [RADIAL.diff(t) + laplace(laplace(RADIAL))])
    assert [condition.at for condition in stated.conditions] == [2, 2]
    assert [finding.severity for finding in check(stated)] == ["warning"]  # Zero solves it.


def test_fourth_order_in_two_dimensions():
    stated = problem(
        domain={"x": [0, 1], "y": [0, 1], "t": [0, 1]},
        equation="u_t = laplace(u^3 - u - 0.1*laplace(u))",
        boundary="periodic",
    )
    inner = PLANE**3 - PLANE - (PLANE.diff(x, 2) + PLANE.diff(y, 2)) / 10
    assert_residuals(stated, [PLANE], [PLANE.diff(t) - inner.diff(x, 2) - inner.diff(y, 2)])
    assert len(stated.conditions) == 8  # Four jumps along each axis.


def test_a_complex_field_coupled_to_a_real_one_of_second_order():
    stated = problem(
        fields=["E", "n"],
        complex="E",
        equation=["i E_t + E_xx = n E", "n_tt - n_xx = (|E|^2)_xx"],
        initial=["E = exp(i x)", "n = 0", "n_t = x"],
        boundary="periodic",
    )
    n = x**3 * t**2
    expected = [
        -V.diff(t) + U.diff(x, 2) - n * U,
        U.diff(t) + V.diff(x, 2) - n * V,
        n.diff(t, 2) - (n + U**2 + V**2).diff(x, 2),
    ]
    assert_residuals(stated, [U + sp.I * V, n], expected)
    assert stated.components == ("E_re", "E_im", "n")
    assert [evolution.order for evolution in stated.evolution] == [1, 1, 2]


def test_mixed_time_derivatives_are_solved_for():
    stated = problem(equation=["u_t + v_t = u_xx", "u_t - (1 + x)*v_t = v"], initial=["u = 0", "v = 0"])
    points, rate = some_points(stated), (U.diff(x, 2) - V) / (2 + x)
    found = bound(stated, str(U), str(V)).values([each.rate for each in stated.evolution], points)
    np.testing.assert_allclose(found, at(points, stated, [U.diff(x, 2) - rate, rate]))


def test_a_problem_without_time_and_with_an_unknown():
    stated = problem(
        domain={"x": [0, 1]}, unknowns={"k": 3}, equation="-u'' = k^2 u", initial=None, boundary=[]
    )
    assert (stated.evolution, stated.horizon, stated.unknowns) == ((), None, {"k": 3})
    assert_residuals(stated, [sin(2 * x)], [-5 * sin(2 * x)])


def test_an_integral_over_the_axis():
    stated = problem(equation="u_t = u_xx - u*integral(u)")
    u = x**2 * (1 + t)
    assert_residuals(
        stated, [u], [u.diff(t) - u.diff(x, 2) + u * (1 + t) / 3], grid(stated.domain, 64, [0.5])
    )


@pytest.mark.parametrize(
    ("text", "place", "expected"),
    [
        ("u(0, t) = sin(t)", 0, U - sin(t)),
        ("u_x = t^2 at x = 1", 1, U.diff(x) - t**2),
        ("u_x(1, t) + 2*u(1, t) = exp(-t)", 1, U.diff(x) + 2 * U - exp(-t)),
        ("u_n + t*u = 1 at x = 0", 0, -U.diff(x) + t * U - 1),
        ("u_n(1, t) = -u(1, t)^4", 1, U.diff(x) + U**4),
        ("u_t(1, t) + u_x(1, t) = 0", 1, U.diff(t) + U.diff(x)),
        ("neumann at x = 1", 1, U.diff(x)),
    ],
)
def test_conditions(text, place, expected):
    stated = problem(boundary=text)
    (condition,) = stated.conditions
    points = Points.at(np.array([np.full(5, float(place)), np.linspace(0, 1, 5)]))
    assert (condition.axis, condition.at) == (0, place)
    found = bound(stated, str(U)).values([condition.node], points)
    np.testing.assert_allclose(found, at(points, stated, [expected]), atol=1e-12)


def test_the_normal_points_outward_on_each_side_that_is_not_periodic():
    stated = problem(
        domain={"x": [0, 1], "y": [0, 1], "z": [0, 1], "t": [0, 1]},
        equation="u_t = Δu",
        boundary=["u_n + u = 0", "periodic in y"],
    )
    robin, points = [c for c in stated.conditions if c.at is not None], some_points(stated)
    assert [(c.axis, c.at) for c in robin] == [(0, 0), (0, 1), (2, 0), (2, 1)]
    expected = [SPACE + sign * SPACE.diff(axis) for axis in (x, z) for sign in (-1, 1)]
    found = bound(stated, str(SPACE)).values([c.node for c in robin], points)
    np.testing.assert_allclose(found, at(points, stated, expected))
