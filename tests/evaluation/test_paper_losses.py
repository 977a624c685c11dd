"""The paper's losses, against plain implementations with SymPy's derivatives, and against known answers."""

import numpy as np
import pytest
import sympy

from asys_mcp.domain.boundary import Face
from asys_mcp.evaluation.scoring.paper import paper_losses
from asys_mcp.evaluation.scoring.paper.held_out import HeldOut
from asys_mcp.problem import build_problem
from asys_mcp.problem.observations import split
from tests.problem.made import FIVE, bound, built_in, problem

SEED = 11


class Plain:
    """A closed form and its derivatives: `field("xx", x, t)`."""

    def __init__(self, text, names):
        self.names = names
        self.expression = sympy.sympify(text)

    def __call__(self, derivative, *coordinates):
        expression = self.expression.diff(*derivative) if derivative else self.expression
        return sympy.lambdify(list(self.names), expression)(*coordinates) + 0 * sum(coordinates)


def square(values):
    return np.mean(np.abs(values) ** 2)


def secant(field, step, *space):
    return (field("", *space, step) - field("", *space, 0)) / step


def agrees(name, text, expected):
    assert paper_losses(bound(built_in(name), text), SEED) == pytest.approx(expected, rel=1e-7, abs=0)


def test_nls():
    text = "(2.1 + t*x/9)*exp(I*t*(1 + x/7))/cosh(x) + I*x/50"
    psi, held_out = Plain(text, "xt"), HeldOut(built_in("nls"), SEED)
    x, t = held_out.interior().coordinates
    residual = 1j * psi("t", x, t) + psi("xx", x, t) / 2 + np.abs(psi("", x, t)) ** 2 * psi("", x, t)
    x, t = held_out.initial().coordinates[0], held_out.face(Face(0, 5, 1)).coordinates[1]
    data = 2 / np.cosh(x)
    rate = 1j * ((data - data**3 / 2) / 2 + data**3)
    assert len(x) == 50
    expected = {
        "physics": square(residual) / 2,
        "ic": square(psi("", x, 0) - data) / 2,
        "bc": sum(square(psi(d, 5, t) - psi(d, -5, t)) for d in ("", "x")) / 4,
        "compatibility": square(secant(psi, 1.571e-3, x) - rate) / 2,
    }
    agrees("nls", text, expected)


def test_allen_cahn():
    text = "tanh(1 - 3*x**2 - 2*y**2 + x*y + y/3 - t/5)"
    u, held_out = Plain(text, "xyt"), HeldOut(built_in("allen_cahn_2d"), SEED)
    p1 = "tanh((0.22 - sqrt((x + 0.15)**2 + (y - 0.02)**2))/(sqrt(2)*0.04))"
    p2 = "tanh((0.18 - sqrt((x - 0.18)**2 + (y + 0.03)**2))/(sqrt(2)*0.04))"
    data = Plain(f"({p1} + {p2} + 1 - {p1}*{p2})/2", "xyt")

    def right(f, *at):
        return 0.04**2 * (f("xx", *at) + f("yy", *at)) + f("", *at) - f("", *at) ** 3

    inside, start = held_out.interior().coordinates, held_out.initial().coordinates
    x, y, t = held_out.face(Face(1, 1, 1)).coordinates[0], *held_out.face(Face(0, 1, 1)).coordinates[1:]
    jumps = [u(d, 1, y, t) - u(d, -1, y, t) for d in ("", "x")] + [
        u(d, x, 1, t) - u(d, x, -1, t) for d in ("", "y")
    ]
    assert start.shape == (3, 1024)
    expected = {
        "physics": square(u("t", *inside) - right(u, *inside)),
        "ic": square(u("", *start) - data("", *start)),
        "bc": np.mean([square(jump) for jump in jumps]),
        "compatibility": square(secant(u, 8e-3, *start[:2]) - right(data, *start)),
    }
    agrees("allen_cahn_2d", text, expected)


def test_keller_segel():
    text = "9*(1 + 3*t)/(1 + (1 + 4*t)*r**2)**2 + exp(-r/9)/50"
    u, data = Plain(text, "rt"), Plain("9.5*exp(-r**2)", "rt")
    held_out = HeldOut(built_in("keller_segel"), SEED)
    faces = np.r_[0, np.logspace(-5, np.log10(30), 1024)]
    centres, measure = (faces[1:] + faces[:-1]) / 2, (faces[1:] ** 2 - faces[:-1] ** 2) / 2

    def diffusion_and_chemotaxis(f, t):
        mass = np.pad(np.cumsum(f("", centres, t) * measure, axis=1), ((0, 0), (1, 0)))
        return np.diff(faces * f("r", faces, t)) / measure, np.diff(f("", faces, t) * mass) / measure

    def norm(values):
        return np.sqrt(np.sum(measure * values**2, axis=1))

    t = held_out.times()[:, None]
    u_t, (diffusion, chemotaxis) = u("t", centres, t), diffusion_and_chemotaxis(u, t)
    ratios = norm(u_t - diffusion - chemotaxis) / (norm(u_t) + norm(diffusion) + norm(chemotaxis))
    cells, t = held_out.initial_cells(), held_out.face(Face(0, 0, -1)).coordinates[1]
    rate = sum(diffusion_and_chemotaxis(data, np.zeros((1, 1))))[0]
    assert len(set(cells)) == 256
    expected = {
        "physics": np.exp(np.mean(np.log(ratios))),
        "ic": square((u("", centres, 0) - data("", centres, 0))[cells]),
        "bc": square(u("r", 0, t)) + square(u("", 30, t)) + square(u("r", 30, t)),
        "compatibility": square((secant(u, 8.6652e-4, centres) - rate)[cells]),
    }
    agrees("keller_segel", text, expected)


def test_graveleau():
    text = "1.6*r**2/(r**2 + 2 - 3*t)"
    v, shell = Plain(text, "rt"), Plain("1.6*(1 - exp(-((r - 1)/0.6)**2))", "rt")
    held_out = HeldOut(built_in("graveleau"), SEED)

    def right(f, r, t):
        return f("", r, t) * (f("rr", r, t) + f("r", r, t) / r) + f("r", r, t) ** 2

    (r, t), start = held_out.interior().coordinates, held_out.initial().coordinates[0]
    assert r.min() >= 0.002 and np.mean(r < 1) == 0.5
    assert np.mean(r < 0.002**0.5) == pytest.approx(0.25, abs=1e-3)
    expected = {
        "physics": square(v("t", r, t) - right(v, r, t)),
        "ic": square(v("", start, 0) - shell("", start, 0) * (start >= 1)),
        "bc": square(v("r", 6, held_out.face(Face(0, 6, 1)).coordinates[1])),
        "compatibility": square(secant(v, 6.1699e-4, start) - right(shell, start, 0) * (start >= 1)),
    }
    agrees("graveleau", text, expected)


def test_gclm():
    text = "9*sin(pi*x/8) - 30*t*sin(pi*x/4) + t*cos(3*pi*x/8)"
    omega, held_out = Plain(text, "xt"), HeldOut(built_in("gclm"), SEED)
    u = Plain("(-9*sin(pi*x/8) + 15*t*sin(pi*x/4) - t*cos(3*pi*x/8)/3)*8/pi", "xt")
    at, x = held_out.interior().coordinates, held_out.initial().coordinates[0]
    terms = np.array([omega("t", *at), 0.25 * u("", *at) * omega("x", *at), -u("x", *at) * omega("", *at)])
    losses = paper_losses(bound(built_in("gclm"), text), SEED)
    assert losses.pop("bc") < 1e-25
    expected = {
        "physics": np.exp(np.mean(np.log(np.abs(terms.sum(0)) / (np.abs(terms).sum(0) + 1e-10)))),
        "ic": square(omega("", x, 0) - 10 * np.sin(np.pi * x / 8)),
        "compatibility": square(secant(omega, 2.38491e-4, x) + 37.5 * np.sin(np.pi * x / 4)),
    }
    assert losses == pytest.approx(expected, rel=1e-7)
    assert paper_losses(bound(built_in("gclm"), "x + x^2"), SEED)["bc"] == pytest.approx(16**2)


@pytest.mark.parametrize("seed", [0, 1, 2**62])
def test_frozen_gclm_has_its_known_losses(seed):
    losses = paper_losses(bound(built_in("gclm"), "10*sin(pi*x/8)"), seed)
    assert losses == pytest.approx({"physics": 0.6, "ic": 0, "bc": 0, "compatibility": 703.125}, abs=1e-6)


def test_the_finite_volume_rate_is_that_of_the_equation():
    tangent = "9.5*exp(-r^2)*(1 + t*(4r^2 - 13.5 + 19*exp(-r^2)))"
    assert paper_losses(bound(built_in("keller_segel"), tangent), SEED)["compatibility"] < 1e-5


@pytest.mark.parametrize("name", FIVE)
def test_points_follow_from_the_seed(name):
    first, again, other = (HeldOut(built_in(name), seed).interior().coordinates for seed in (1, 1, 2))
    assert first.shape[1] >= 8192
    assert np.array_equal(first, again)
    assert not np.isin(first, other).any()


def test_second_order_in_time_scores_the_velocity_and_its_secant():
    wave = problem(equation="u_tt = u_xx - u_t", initial=["u = x^2", "u_t = 3"], boundary="u(0, t) = 0")
    losses = paper_losses(bound(wave, "x^2 + 5t + 2t^2"), SEED)
    assert losses["ic"] == pytest.approx((0 + 2**2) / 2)
    assert losses["compatibility"] == pytest.approx((4 - (2 - 3)) ** 2)


def test_a_problem_without_time_has_two_dimensions():
    steady = problem(
        domain={"x": [0, 1]}, equation="u'' = k", unknowns={"k": 5}, initial=None, boundary="u = 0"
    )
    assert paper_losses(bound(steady, "x^2"), SEED) == pytest.approx({"physics": 9, "bc": 0.5})


def test_data_is_measured_on_the_held_out_rows_alone():
    rows = [[k / 20, 0.5, 0, k] for k in range(20)]
    source = problem().source.model_copy(update={"observations": rows})
    held_out = np.array(split(source, SEED)[1])
    assert len(held_out) == 5
    loss = paper_losses(bound(build_problem(source), "x"), SEED)["data"]
    assert loss == pytest.approx(square(held_out[:, 0] - held_out[:, 3]))


@pytest.mark.parametrize("name", FIVE)
def test_what_is_not_finite_stays_so(name):
    stated = built_in(name)
    assert np.isnan(paper_losses(bound(stated, f"sqrt(0.1 - t)*cos({stated.axes[0].name})"), SEED)["physics"])
