"""A candidate as a function of arrays and as a SymPy expression, on each kind of problem."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
import torch
from scipy import special

from asys_mcp import AsysError
from asys_mcp.api.candidates import listener
from asys_mcp.problem.family import scattered
from tests.api.made import HEAT, candidate

pytestmark = pytest.mark.filterwarnings("error")

RING = {"domain": {"x": [0, "2*pi"], "t": [0, 1]}, "boundary": "periodic"}
LINE = {"domain": {"x": ["-inf", "inf"]}, "equation": "u_x = u*(1 - u)", "boundary": ["u(0) = 0.5"]}
FAMILY = {
    "domain": {"x": [0, "L"]},
    "parameters": {"L": [1, 2], "nu": [1, 3]},
    "equation": "u_x = nu*u",
    "boundary": ["u(0) = 1"],
}
KINDS = {
    "heat": (HEAT, ["sin(pi*x)*exp(-pi^2*t)"], lambda x, t: np.sin(np.pi * x) * np.exp(-(np.pi**2) * t)),
    "complex": (
        RING
        | {
            "fields": ["psi"],
            "complex": ["psi"],
            "equation": "i*psi_t = -psi_xx",
            "initial": "psi = exp(i*x)",
        },
        ["exp(i*(x - t))"],
        lambda x, t: np.exp(1j * (x - t)),
    ),
    "system": (
        RING
        | {"fields": ["u", "v"], "equation": ["u_t = v_x", "v_t = u_x"], "initial": ["u = sin(x)", "v = 0"]},
        ["sin(x)*cos(t)", "cos(x)*sin(t)"],
        lambda x, t: (np.sin(x) * np.cos(t), np.cos(x) * np.sin(t)),
    ),
    "ode": (
        {"domain": {"t": [1, 2]}, "equation": "u_t = -u", "initial": "u = 1"},
        ["exp(1 - t)"],
        lambda t: np.exp(1 - t),
    ),
    "family": (FAMILY, ["exp(nu*x)"], lambda x, length, rate: np.exp(rate * x)),
    "overflowing": (LINE, ["exp(x)/(1 + exp(x))"], special.expit),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_call_and_lambdify_give_the_exact_solution(kind):
    spec, texts, exact = KINDS[kind]
    u = candidate(spec, texts)
    points = scattered(u.problem.model, 48, 0)[:, :48].reshape(-1, 6, 8)
    for function in (u, sympy.lambdify(u.symbols, u.sympy()), pickle.loads(pickle.dumps(u))):
        found, expected = function(*points), exact(*points)
        assert type(found) is type(expected) and np.asarray(found).dtype == np.asarray(expected).dtype
        np.testing.assert_allclose(found, expected, rtol=1e-13, atol=1e-15)
    assert u.sympy().free_symbols <= set(u.symbols)


def test_arguments_broadcast_and_go_by_name():
    u, exact = candidate(HEAT, KINDS["heat"][1]), KINDS["heat"][2]
    x, t = np.linspace(0, 1, 5), np.array([[0.25], [0.5]])
    for found in (u(x, t), u(t=t.tolist(), x=tuple(x)), u(x.astype(">f4")[::-1], t=t)[:, ::-1]):
        np.testing.assert_allclose(found, exact(x, t), rtol=1e-14)
    assert isinstance(u(0.5, 0), float) and u(Fraction(1, 2), sympy.Integer(0)) == 1
    assert u([], 0.5).shape == (0,) and candidate(HEAT, ["2"])(x, t).shape == (2, 5)
    assert candidate(FAMILY, ["exp(nu*x)"])(1, L=2, ν=2) == np.exp(2)
    assert candidate(LINE, KINDS["overflowing"][1])([-np.inf, 800, np.inf]).tolist() == [0, 1, 1]


@pytest.mark.parametrize(
    ("arguments", "named", "message"),
    [
        ((0.5,), {}, r"no value for t.*u\(x, t\)"),
        ((1, 1, 1), {}, "too many"),
        ((1,), {"x": 1}, "`x` is given twice"),
        ((1,), {"y": 1}, "`y` is no coordinate"),
        (([0, 1], [0, 0.5, 1]), {}, r"x \(2,\), t \(3,\).*meshgrid"),
        *(((bad, 0), {}, "x must be a real") for bad in (1j, "0.5", None, [[1], [1, 2]], sympy.Symbol("x"))),
    ],
)
def test_a_wrong_call_says_how_to_call(arguments, named, message):
    with pytest.raises(AsysError, match=message) as caught:
        candidate(HEAT, ["x"])(*arguments, **named)
    assert isinstance(caught.value, TypeError)


def test_only_points_that_were_not_scored_give_a_warning():
    wave = RING | {"equation": "u_t = u_x", "initial": "u = sin(x)"}
    odd = {"domain": {"x": [-1, 1]}, "parity": {"u": "odd"}, "equation": "u_xx = 0", "boundary": ["u(1) = 1"]}
    half = {"domain": {"x": [0, "inf"]}, "equation": "u_x = -u", "boundary": ["u(0) = 1"]}
    for spec, text, inside, outside in [
        (HEAT, "x", (1 + 1e-9, 0), (0.5, [0.5, 1.5])),
        (wave, "sin(x + t)", (-9, 1), (1, -0.1)),
        (wave, "x", (6, 1), (7, 1)),
        (odd, "x", (-1,), (-1.1,)),
        (half, "exp(-x)", (1e9,), (-1,)),
        (FAMILY, "x", (2, 2, 3), (1, 1, 4)),
    ]:
        u = candidate(spec, [text])
        u(*inside)
        with pytest.warns(UserWarning, match="outside the range") as caught:
            u(*outside)
        assert caught[0].filename == __file__
    assert candidate(odd, ["x"]).problem.domain == {"x": (-1, 1)}


def test_a_small_formula_is_plain_sympy():
    u = candidate(HEAT, ["sin(pi*x)*exp(-2.7*t)"])
    x, t = sympy.symbols("x t", real=True)
    assert u.symbols == (x, t) and u.sympy() == sympy.sin(sympy.pi * x) * sympy.exp(-2.7 * t)
    with pytest.raises(AsysError, match="Choose from latex, sympy"):
        u.export("maple")


def test_masks_are_kept_and_a_gradient_is_not_dropped_in_silence():
    x, t = np.ma.array([0.5, 1e20], mask=[0, 1]), np.ma.array([[0], [1]], mask=[[0], [1]])
    for kind in ("heat", "complex", "system"):
        spec, texts, exact = KINDS[kind]
        u = candidate(spec, texts)
        found = np.ma.array(u(x, t=t)).reshape(-1, 4)
        assert (found.mask == [0, 1, 1, 1]).all() and np.ma.allclose(found[:, 0], exact(0.5, 0))
    with pytest.raises(AsysError, match=r"x.detach\(\).*export"):
        u(torch.ones(2, requires_grad=True), 0)


def test_progress_may_be_true(capsys):
    u = candidate(HEAT, ["0"])
    with pytest.raises(AsysError, match="`progress` cannot be 'yes'"):
        u.certify(progress="yes")
    listener(True)("fitting"), listener(False)("unheard")
    assert capsys.readouterr().out == "fitting\n"


def test_a_formula_that_overflows_prints_as_written_and_has_right_derivatives():
    u = candidate(LINE, KINDS["overflowing"][1])
    (x,), places = u.symbols, np.array([-900, -3, 0, 2, 400, 900.0])
    assert str(u.sympy()) == "exp(x)/(exp(x) + 1)" and str(2 * u.sympy()) == "2*(exp(x)/(exp(x) + 1))"
    assert sympy.latex(u.sympy() ** 2) == r"\left(\frac{e^{x}}{e^{x} + 1}\right)^{2}"
    assert sympy.simplify((u.sympy().diff(x) - u.sympy() * (1 - u.sympy())).doit()) == 0
    slope = sympy.lambdify(x, u.sympy().diff(x))(places)
    np.testing.assert_allclose(slope, special.expit(places) * special.expit(-places), atol=1e-15)


def test_a_root_that_vanishes_on_the_boundary_does_so_in_sympy():
    spec = HEAT | {"domain": {"x": [0, 0.7], "t": [0, 1]}, "boundary": ["u(0, t) = 0", "u(0.7, t) = 0"]}
    u = candidate(spec, ["sqrt(1 - x*x/(0.7*0.7))*(1 + t)"])
    assert sympy.lambdify(u.symbols, u.sympy())(0.7, 0.0) == u(0.7, 0) == 0
