"""Operators in brackets, powers of gradients and vectors, against the same terms written out."""

import numpy as np
import pytest

from asys_mcp.errors import AsysError
from tests.problem.made import bound, problem, residuals, some_points

PLANE = {"x": [0, 1], "y": [0, 1], "t": [0, 1]}
GIVEN = {
    "constants": {"k": 3},
    "unknowns": {"q": 0.7},
    "definitions": {"L": "1 + Δ", "H(a)": "Δ + a", "w": "(u, x*y)", "lap": "u_xx + u_yy"},
}
SQUARE = "u + 2*lap + u_xxxx + 2*u_xxyy + u_yyyy"


def residual(term, **entries):
    stated = problem(**{"domain": PLANE, "equation": f"u_t = {term}", "boundary": None} | GIVEN | entries)
    field = "sin(2*x + t)*exp(x*y) + y^5" if len(stated.axes) > 1 else "sin(2*x + t)*exp(x*t)"
    candidate = bound(stated, f"({field})*(1 + 2i*x)" if "complex" in entries else field)
    return residuals(candidate, some_points(stated))


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("(∇u)^2/2", "(u_x^2 + u_y^2)/2"),
        ("grad(u)**2 + |∇u|² + ||∇u||^2 + ∇u·∇u", "4*(u_x^2 + u_y^2)"),
        ("(∇u)^4", "(u_x^2 + u_y^2)^2"),
        ("∇·(|∇u|^2 ∇u)", "((u_x^2 + u_y^2)*u_x)_x + ((u_x^2 + u_y^2)*u_y)_y"),
        ("(1 + ∇²)^2 u", SQUARE),
        ("(Δ + 1)²u", SQUARE),
        ("(1 + ∇**2)**2*u", SQUARE),
        ("(1 + 2Δ + Δ^2) u", SQUARE),
        ("[1 + 2∇² + ∇⁴](u)", SQUARE),
        ("(1 + laplacian)(1 + ∇·∇) u(x, y, t)", SQUARE),
        ("(1 + ∂_x^2 + ∂²/∂y²)^2 u", SQUARE),
        ("(1 + nabla^2)^2 u", SQUARE),
        ("L^2 u", SQUARE),
        ("L(L u)", SQUARE),
        ("H(1) L u", SQUARE),
        ("(k - (1 + Δ)^2) u - u^3", f"3*u - ({SQUARE}) - u^3"),
        ("-(q^2 + laplace) u/k", "-(q^2*u + lap)/3"),
        ("(1 + Δ)*2*u", "2*(u + lap)"),
        ("x (∇² + k^2) u^2", "x*(Δ(u^2) + 9*u^2)"),
        ("(x*Δ + y) u", "x*lap + y*u"),
        ("Δ(1 + ∂_x)^2 u", "Δ(u + 2*u_x + u_xx)"),
        ("(∂_x(1 + ∂_y))^2 u", "u_xx + 2*u_xxy + u_xxyy"),
        ("(x ∂_x)^2 u", "x^2*u_xx + x*u_x"),
        ("(∂_x - ∂_y)(∂_x + d/dy) u", "u_xx - u_yy"),
        ("(∂_x + 1) u + (∂_x ∂_y) u", "u_x + u + u_xy"),
        ("(-Δ)^2 u + ∇⁴u", "2*Δ(Δu)"),
        ("w·∇u + (w·∇)u + dot(w, ∇) u", "3*(u*u_x + x*y*u_y)"),
        ("(k, -y)·∇u + ∇·(w u)", "3*u_x - y*u_y + (u^2)_x + (x*y*u)_y"),
        # What could be read before operators could stand alone.
        ("Δu u + Δ(u)^2 + ∂_x u u + ∂_y -u", "lap*u + lap^2 + u_x*u - u_y"),
    ],
)
def test_on_a_plane(written, plain):
    np.testing.assert_allclose(residual(written), residual(plain), rtol=1e-10, atol=1e-10)


def test_a_magnetic_laplacian():
    written, plain = "i*(∇ - i*(-y, x))^2 u", "i*(lap - 2i*(x*u_y - y*u_x) - (x^2 + y^2)*u)"
    np.testing.assert_allclose(residual(written, complex="u"), residual(plain, complex="u"))


def test_operators_follow_the_geometry_and_may_hold_time():
    line = {"domain": {"x": [0, 1], "t": [0, 1]}, "definitions": {}}
    np.testing.assert_allclose(
        residual("(1 + Δ) u", radial=3, **line), residual("u + u_xx + 2*u_x/x", radial=3, **line)
    )
    for written in ("(1 - ∂_x^2) u_t = u_x", "(∂_t - ∂_t ∂_x² - ∂_x) u = 0"):
        np.testing.assert_allclose(
            residual("", equation=written, **line), residual("u_xxt + u_x", **line), atol=1e-12
        )
    with pytest.raises(AsysError, match="gradient or the divergence"):
        residual("(∇)^2 u", radial=3, **line)


def test_declared_names_keep_their_meaning():
    np.testing.assert_allclose(residual("(d/dx + 1) u", constants={"d": 4, "dx": 2}), residual("3*u"))


def test_a_special_functions_name_may_be_an_arguments():
    own = {"f(gamma, delta)": "gamma (1 + x) + delta*gamma^2"}
    np.testing.assert_allclose(
        residual("f(u, 2) + torch.special.gamma(4)", definitions=own), residual("u*(1 + x) + 2*u^2 + 6")
    )


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("gamma*u", "`gamma` is an unknown symbol"),
        ("delta (1 - u)", "`delta` is an unknown symbol"),
        ("(1 + Δ) u u_x", "two ways"),
        ("(1 + Δ) u/x", "two ways"),
        ("(1 + Δ) x (1 + Δ) u", "two ways"),
        ("u (1 + Δ)", "acts on nothing"),
        ("exp(Δ) u", "acts on nothing"),
        ("(1 + Δ)^3 u", "up to order 4"),
        ("(((0*Δ + 1)^8)^8)^999 u", "too high an order"),
        ("∇×w", "curl"),
        ("(∇u)^3", "even power"),
        ("u·∇u", "mixes a vector|is a vector"),
        ("(1, 2, 3)·∇u", "one entry for each"),
        ("k(x, y)*∇u", "closing"),
        ("(0,5)*u", "decimals with a point"),
    ],
)
def test_what_has_no_clear_meaning_is_refused(written, cause):
    with pytest.raises(AsysError, match=cause):
        residual(written)


def test_a_place_after_an_operator_is_not_read_as_a_factor():
    steady = {"domain": {"x": [0, 1]}, "equation": "u_xx = -u", "initial": None}
    with pytest.raises(AsysError, match=r"mass\(u\) = 1 at x = 0.4"):
        problem(**steady, boundary=["u(0) = 0", "mass(u)(0.4) = 1"])
    assert len(problem(**steady, boundary=["u(0) = 0", "mass(u) = 1 at x = 0.4"]).conditions) == 2
