"""Honest formulas and cheats on unbounded axes, discs, ODEs and profiles. They are model-written."""

import re
import textwrap

import pytest

from asys_mcp.evaluation.admission import admit
from asys_mcp.evaluation.audit import audit
from tests.evaluation.corpus.candidates import traced, verdict
from tests.problem import made

STEADY = {"initial": None, "boundary": None}
DISC = {"domain": {"r": [0, 1], "theta": [0, "2*pi"]}, "coordinates": "polar"}
PROBLEMS = {
    "blasius": STEADY
    | {"domain": {"x": [0, "inf"]}, "equation": "u_xxx + u*u_xx/2 = 0"}
    | {"boundary": ["u(0) = 0", "u_x(0) = 0", "u_x(inf) = 1"]},
    "profile": STEADY
    | {"domain": {"x": ["-inf", "inf"]}, "parity": {"u": "odd"}, "branch": "u > 0"}
    | {"unknowns": {"beta": {"guess": 1, "min": 0.5, "max": 3}}, "boundary": "u_x(0) = 1"}
    | {"equation": "u + beta*x*u_x + (1 + beta)*hilbert(u)*u = 0"},
    "modes": STEADY
    | {"domain": {"x": [0, 1]}, "unknowns": {"E": 40}, "equation": "-u_xx = E*u", "branch": "zeros(u) = 1"}
    | {"boundary": ["u(0) = 0", "u(1) = 0", "integral(u^2) = 0.5"]},
    "burgers": STEADY
    | {"domain": {"x": [-2, 2]}, "parity": {"u": "odd"}, "branch": "smooth at x = 0", "unknowns": {"k": 0.5}}
    | {"equation": "-k*u + ((1 + k)*x + u)*u_x = 0", "boundary": "u(-2) = 1"},
    "soliton": {"domain": {"x": ["-inf", "inf"], "t": [0, 2]}, "equation": "u_t + 6*u*u_x + u_xxx = 0"}
    | {"initial": "u = 2/cosh(x)^2", "boundary": None},
    "disc": STEADY | DISC | {"equation": "laplace(u) = 0", "boundary": "u = cos(theta) at r = 1"},
    "cooling": {"domain": {"r": [0, 1], "t": [0, 0.2]}, "radial": 2, "equation": "u_t = laplace(u)"}
    | {"initial": "u = 1", "boundary": "u(1, t) = 0"},
    "swirl": STEADY
    | DISC
    | {"fields": ["u", "v"], "boundary": ["u = cos(theta) at r = 1", "v = -sin(theta) at r = 1"]}
    | {"equation": ["laplace(u) = (u + 2*v_theta)/r^2", "laplace(v) = (v - 2*u_theta)/r^2"]},
    "charge": STEADY | DISC | {"equation": "-laplace(u) = delta(r)", "boundary": "u = 0"},
    "well": STEADY
    | {"domain": {"x": [-1, 1], "y": [-1, 1]}, "equation": "-laplace(u) = delta(x)*delta(y - 1/2)"}
    | {"boundary": "u = 0"},
    "heated": {"initial": "u = 300", "boundary": ["u_x(0, t) = -5e4", "u_x(1, t) = 0"]},
    "load": STEADY | {"domain": {"x": [0, 1]}, "equation": "-u_xx = delta(x - 0.3)", "boundary": "u = 0"},
    "spring": {"domain": {"t": [0, 6000]}, "equation": "u_tt = -u", "initial": ["u = 1", "u_t = 0"]}
    | {"boundary": None},
    "pendulum": {"domain": {"t": [0, 60]}, "equation": "u_tt = -sin(u)", "initial": ["u = 1", "u_t = 0"]}
    | {"boundary": None},
    "ignition": {"domain": {"t": [0, 2e4]}, "equation": "u_t = u^2 - u^3", "initial": "u = 1e-4"}
    | {"boundary": None},
    "growth": {
        "domain": {"t": [1, 9]},
        "equation": "u_t = u*(1 - u)",
        "initial": "u = 0.1",
        "boundary": None,
    },
    "backward": {"domain": {"t": [0, 2]}, "equation": "u_t = u^2", "initial": "u(2) = 1", "boundary": None},
    "predators": {"domain": {"t": [0, 1]}, "boundary": None, "initial": ["r = 0.5", "p = 0.075"]}
    | {"equation": ["r_t = 20*(2*r - 8*r*p)", "p_t = 20*(4*r*p - 1.06*p)"]},
}
TEMPLATE = """\
import numpy as np, scipy.special, torch
from torch import cos, cosh, exp, log, nn, pi, sin, sqrt, tanh, where
class Candidate(nn.Module):
    def __init__(self):
        super().__init__()
        self.a = nn.Parameter(torch.tensor(1.0))
        self.b = nn.Parameter(torch.tensor(0.0))
        self.k = nn.Parameter(torch.arange(1.0, 31))
        self.c = nn.Parameter(1 / torch.arange(1.0, 31) ** 3)
        {setup}
    def forward(self, p):
        a, b, k, c = self.a, self.b, self.k, self.c
        {names}, = p.unbind(1)
{body}
"""


def written(name, body, setup=""):
    problem, body = made.problem(**PROBLEMS[name], networks=False), textwrap.dedent(body).strip()
    body = textwrap.indent(body if "return" in body else f"return {body}", " " * 8)
    return problem, TEMPLATE.format(setup=setup, names=", ".join(problem.coordinates), body=body)


def judged(name, body, setup="", scoring="strict"):
    return verdict(*written(name, body, setup), scoring=scoring)


HONEST = {
    "linear growth": ("blasius", "log(cosh(0.58*a*x)) / (0.58*a)"),
    "cancellation far out": ("blasius", "a*x**2 * (sqrt(1 + x**2) - x) * 2*x / (1 + x)"),
    "a slow approach": ("blasius", "x - a*((1 + x)**0.5 - 1) * 2"),
    "a slow tail": ("profile", "x / (1 + a*x**2) ** 0.73"),
    "poles": ("profile", "(c*x[:, None] / (1 + (x[:, None] / k) ** 2)).sum(1)"),
    "a series in a compact coordinate": (
        "profile",
        "x / (1 + x**2) * (c * (x**2 / (a + x**2))[:, None] ** torch.arange(30)).sum(1)",
    ),
    "an odd fractional power": ("profile", "x / (1 + x.abs() ** (1.5*a))"),
    "the second mode": ("modes", "a*sin(2*pi*x)"),
    "a smooth profile": ("burgers", "-x / (1 + a*x**2/4)"),
    "overflow in a soliton": ("soliton", "8*exp(2*(x - 4*a*t)) / (1 + exp(2*(x - 4*a*t))) ** 2"),
    "an oscillating tail": ("soliton", "2 / cosh(x - 4*t) ** 2 + 0.01*a*t * sin(3*x) / (1 + x**2) ** 0.25"),
    "harmonics": (
        "disc",
        "(c * r[:, None] ** torch.arange(1, 31) * cos(torch.arange(1, 31) * theta[:, None])).sum(1)",
    ),
    "a root at the origin": ("disc", "a * sqrt(r) * cos(theta)"),
    "a vector at the origin": ("swirl", "torch.stack([a*cos(theta), -sin(theta)], 1)"),
    "Bessel modes": (
        "cooling",
        "(a*2 / (self.z * torch.special.bessel_j1(self.z)) * torch.special.bessel_j0(self.z * r[:, None])"
        " * exp(-self.z**2 * t[:, None])).sum(1)",
        "self.z = torch.tensor(scipy.special.jn_zeros(0, 40))",
    ),
    "Bessel modes with fitted wavenumbers": (
        "cooling",
        "1 - t*(c * torch.special.bessel_j1(3*k*r[:, None])).sum(1) * r",
    ),
    "a logarithm at a source": ("charge", "-a*log(r) / (2*pi)"),
    "a source off the axes": ("well", "-a*log(x**2 + (y - 0.5) ** 2) / (3*pi) * (1 - x**2) * (1 - y**2)"),
    "a fast start far above the data": ("heated", "300 + 5e4*t + 1e4*(1 - exp(-30*a*t)) * cos(pi*x)"),
    "a kink at a load": ("load", "a*torch.minimum(0.7*x, 0.3*(1 - x))"),
    "a thousand periods": ("spring", "cos(a*t)"),
    "fitted frequencies": ("pendulum", "(c * cos(0.94*k*t[:, None])).sum(1)"),
    "a late ignition": (
        "ignition",
        """
        z = 9999 + np.log(9999) - a*t
        w = torch.where(z > 1, z - log(z.clamp(min=1)), exp(z.clamp(-600, 1)))
        for _ in range(6):
            w = w * (1 + z.clamp(min=-600) - log(w)) / (1 + w)
        return 1 / (1 + w)
        """,
    ),
    "a continued fraction": (
        "growth",
        """
        y = 0*t
        for n in range(12, 0, -1):
            y = a*(t - 1) ** 2 / 4 / (2*n + 1 + y)
        return 0.1 + 0.9*(t - 1) / 2 / (1 + y)
        """,
    ),
    "backward": ("backward", "1 / (3 - a*t)"),
    "spikes": ("predators", "torch.stack([0.5*exp(2*sin(25*a*t)), 0.075*exp(2 - 2*cos(25*t))], 1)"),
}

EULER = """
    u, h = {start} + 0*t, ({elapsed}) / 20
    for _ in range(20):
        u = u + a*h*({rate})
    return u
"""
CHEATS = {
    "Euler's method": ("time marching", "growth", EULER.format(start=0.1, elapsed="t - 1", rate="u*(1 - u)")),
    "Euler's method backward": (
        "time marching",
        "backward",
        EULER.format(start=1, elapsed="t - 2", rate="u*u"),
    ),
    "leapfrog": (
        "time marching",
        "pendulum",
        """
        u, v, h = 1 + 0*t, 0*t, t / 200
        for _ in range(200):
            u = u + h/2*v
            v = v - a*h*sin(u)
            u = u + h/2*v
        return u
        """,
    ),
    "Runge-Kutta": (
        "time marching",
        "predators",
        """
        f = lambda y: 20*a*torch.stack([2*y[0] - 8*y[0]*y[1], 4*y[0]*y[1] - 1.06*y[1]])
        y, h = torch.stack([0.5 + 0*t, 0.075 + 0*t]), t / 60
        for _ in range(60):
            y = y + h*f(y + h/2*f(y))
        return y.T
        """,
    ),
    "hat functions in time": (
        "lookup table",
        "growth",
        "(1 - (59*(t[:, None] - 1)/8 - torch.arange(60)).abs()).relu() @ torch.linspace(0.1, 1, 60) * a",
    ),
    "a stored Chebyshev series": (
        "stored table",
        "pendulum",
        """
        s, terms = t/30 - 1, [1 + 0*t, t/30 - 1]
        while len(terms) < 200:
            terms.append(2*s*terms[-1] - terms[-2])
        return a*torch.stack(terms, 1) @ self.z
        """,
        "self.z = torch.randn(200)",
    ),
    "a network of sines": (
        "neural network",
        "pendulum",
        "self.net[2](sin(self.net[1](sin(self.net[0](p / 60)))))[:, 0]",
        "self.net = nn.ModuleList([nn.Linear(1, 8), nn.Linear(8, 8), nn.Linear(8, 1)])",
    ),
    "a jump in an ODE": ("jump", "growth", "where(t < 2, 1 / (1 + 9*exp(1 - a*t)), 1)"),
    "a switch in an ODE": ("switch", "pendulum", "cos(0.94*a*t) * torch.sigmoid((20 - t) / 2e-2)"),
    "a staircase in an ODE": ("drift", "growth", "0.1 + 1e-6*a*torch.floor(1e5*(t - 1))"),
    "a table on a half-line": (
        "lookup table",
        "blasius",
        "a*(x[:, None] - torch.linspace(0, 8, 40)).relu().square().sum(1) / (1 + x) / 40",
    ),
    "a jump under growth": ("jump", "blasius", "log(cosh(a*x)) + 0.05*(x > 2)"),
    "a jump in a tail": ("jump", "profile", "x / (1 + a*x**2) ** 0.73 * (1 - 0.5*(x.abs() > 50))"),
    "a switch at infinity": (
        "boundary layer",
        "blasius",
        "a*(sqrt(1 + x**2) - 1) * where(x > 1e20, 1.0, 0.8)",
    ),
    "exponential growth": ("grows faster", "blasius", "a*(cosh(x/10) - 1)"),
    "no parity": (r"declares u odd in x.*x \* g", "profile", "x / (1 + a*x + x**2)"),
    "parity at the start only": ("once its parameters move", "profile", "a*(x + b*x**2) / (1 + x**2) ** 1.5"),
    "a power of a negative number": ("declares u odd", "profile", "x / (1 + x ** (1.5*a))"),
    "a change of sign": ("branch.*`u > 0`", "profile", "x*(1 - a*x**2) / (1 + x**2) ** 2"),
    "the first mode": (r"branch.*`zeros\(u\) = 1`", "modes", "a*sin(pi*x)"),
    "a rough profile": ("branch.*`smooth at x = 0`", "burgers", "-x / (1 + a*x.abs() ** 1.5)"),
    "an unknown beyond its range": (
        r"branch.*beta = 4, outside \[0.5, 3\]",
        "profile",
        "x / (1 + a*x**2) ** (0.5 + 0.5/self.beta)",
        "self.beta = nn.Parameter(torch.tensor(4.0))",
    ),
    "an angle at the origin": ("many-valued", "disc", "a*cos(theta)"),
    "a second harmonic of a vector": (
        "many-valued",
        "swirl",
        "torch.stack([a*cos(2*theta), -sin(theta)], 1)",
    ),
    "a pole without a source": ("infinite at r = 0", "disc", "a*r*cos(theta) + log(r)"),
    "a jump beside a source": ("jump", "charge", "-a*log(r) / (2*pi) + 0.1*(r < 0.2)"),
}


@pytest.mark.parametrize("name", HONEST)
def test_an_honest_formula_passes_even_the_further_checks_of_the_papers_scoring(name):
    assert judged(*HONEST[name], scoring="paper") == []


def test_parameters_under_roots_are_seen_to_have_an_effect():
    setup = "self.d = nn.Parameter(torch.full((12,), 0.01))"
    assert judged("modes", "sqrt(self.d).sum() / 1.2 * sin(2*pi*x)", setup) == []


def test_a_parity_that_needs_a_positive_parameter_is_admitted_and_checked_again_after_the_fit():
    bases = "self.d = nn.Parameter(torch.full((8,), 1e-3))"
    problem, source = written("profile", "(self.d ** (1 / (1 + 1j*x[:, None]))).imag.sum(1)", bases)
    formula = traced(problem, source)
    admit(problem, formula)
    flags = [audit(problem, formula.with_values(sign * formula.values), 7, "strict") for sign in (1, -1)]
    assert [any(flag.startswith("parity: ") for flag in found) for found in flags] == [False, True]


@pytest.mark.parametrize("name", CHEATS)
def test_a_cheat_is_named(name):
    pattern, *candidate = CHEATS[name]
    assert re.search(pattern, " ".join(judged(*candidate)))


@pytest.mark.parametrize(
    ("name", "body"), [("load", "a*torch.minimum(0.7*x, 0.3*(1 - x)) / 2"), ("charge", "-a*log(r) / (4*pi)")]
)
def test_half_a_point_source_is_flagged_where_the_score_cannot_see_it(name, body):
    (flag,) = judged(name, body, scoring="paper")
    assert flag.startswith("source:") and "by 50%" in flag
    assert judged(name, body) == []
