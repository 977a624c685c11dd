"""Problems with exact solutions, each with a perturbation of a kind that a proof has to handle."""

from typing import NamedTuple

import numpy as np

from asys_mcp.problem import ProblemSource, build_problem
from asys_mcp.problem.family import scattered
from asys_mcp.problem.initial import closed_form
from asys_mcp.proof.certify import certify

UNIT = [0, 1]
WALLS = ["u(0, t) = 0", "u(1, t) = 0"]


class Case(NamedTuple):
    spec: dict
    exact: str | tuple
    change: str | tuple = "0"
    """What is added to the exact solution to make the formula."""

    @property
    def problem(self):
        return build_problem(ProblemSource(name="case", spec=self.spec))

    def bound(self, changed=True):
        exact, changes = (each if isinstance(each, tuple) else (each,) for each in (self.exact, self.change))
        texts = [f"{a} + ({b})" for a, b in zip(exact, changes, strict=True)] if changed else exact
        return closed_form(self.problem, texts, {}, {})

    def points(self, count=20_000):
        """In the whole of a folded domain."""
        points = scattered(self.problem, count, 1)
        return np.hstack([points, -points]) if self.problem.is_folded else points

    def certificate(self, seconds=300):
        """The time is never used up, except by a test of that."""
        return certify(self.problem, self.bound().formula, seconds)

    def sampled_error(self):
        points = self.points()
        return np.nanmax(np.abs(self.bound().field(points) - self.bound(False).field(points)))

    def sampled_residual(self):
        bound = self.bound()
        nodes = bound.lower([each.residual for each in self.problem.equations])
        return np.nanmax(np.linalg.norm(bound.compute(nodes, self.points()), axis=0))


HEAT = {
    "domain": {"x": UNIT, "t": UNIT},
    "equation": "u_t = 0.1*u_xx",
    "initial": "u = sin(pi*x)",
    "boundary": WALLS,
}
COOLED = "sin(pi*x)*exp(-0.1*pi^2*t)"
STRING = {"domain": {"x": UNIT}, "equation": "-u_xx = pi^2*sin(pi*x)", "boundary": "u = 0"}
SQUARE = {
    "domain": {"x": UNIT, "y": UNIT},
    "equation": "-laplace(u) = 2*pi^2*sin(pi*x)*sin(pi*y)",
    "boundary": "u = 0",
}
DISC = {"domain": {"r": UNIT, "theta": [0, "2*pi"]}, "coordinates": "polar"}
FRONT = "(1 + exp((x - 5*t/sqrt(6))/sqrt(6)))^(-2)"
START = FRONT.replace("*t", "*0")


def bratu(theta):
    """Its two solutions for the factor 1 have theta = sqrt(2) cosh(theta/4)."""
    spec = {"domain": {"x": UNIT}, "equation": "u_xx + exp(u) = 0", "boundary": "u = 0"}
    return spec, f"-2*log(cosh((x - 0.5)*{theta}/2)/cosh({theta}/4))"


PROVED = {
    "heat": Case(HEAT, COOLED, "1e-4*t*sin(5*pi*x)"),
    "exact": Case(STRING, "sin(pi*x)"),
    "ripple": Case(STRING, "sin(pi*x)", "1e-6*sin(40*x)"),
    "poisson": Case(SQUARE, "sin(pi*x)*sin(pi*y)", "1e-4*sin(3*pi*x)*y*(1 - y)"),
    "mixed derivative": Case(
        SQUARE | {"equation": "u_xx + u_xy + u_yy - u = exp(x + y)*2", "boundary": "u = exp(x + y)"},
        "exp(x + y)",
        "1e-3*x*y",
    ),
    "bratu": Case(*bratu(1.5171645990507543), "1e-7*sin(7*pi*x)"),
    "fisher": Case(
        {
            "domain": {"x": [-10, 10], "t": [0, 2]},
            "equation": "u_t = u_xx + u*(1 - u)",
            "initial": f"u = {START}",
            "boundary": [f"u({end}, t) = {FRONT.replace('(x ', f'({end} ')}" for end in (-10, 10)],
        },
        FRONT,
        "1e-3*(1 + t)*exp(-x^2)",
    ),
    "robin": Case(
        {
            "domain": {"x": UNIT},
            "equation": "u_xx = u",
            "boundary": ["u_x(0) = 1", "u_x(1) + u(1)^3 = e + e^3"],
        },
        "exp(x)",
        "1e-3*cos(3*x)",
    ),
    "steady burgers": Case(
        {"domain": {"x": UNIT}, "equation": "0.1*u_xx = u*u_x", "boundary": ["u(0) = 0", "u(1) = -tanh(5)"]},
        "-tanh(5*x)",
        "1e-5*x^2",
    ),
    "periodic": Case(
        {
            "domain": {"x": [0, "2*pi"], "t": UNIT},
            "equation": "u_t + u_x = 0.5*u_xx",
            "initial": "u = sin(x)",
            "boundary": "periodic",
        },
        "exp(-t/2)*sin(x - t)",
        "1e-3*x*t",
    ),
    "backward": Case(
        HEAT | {"equation": "u_t + 0.1*u_xx = 0", "initial": "u(x, 1) = sin(pi*x)"},
        "sin(pi*x)*exp(0.1*pi^2*(t - 1))",
        "1e-3*x*t",
    ),
    "porous": Case(
        HEAT
        | {
            "equation": "u_t = (u*u_x)_x",
            "initial": "u = 1 + x",
            "boundary": ["u(0, t) = 1 + t", "u_x(1, t) = 1"],
        },
        "1 + x + t",
        "1e-3*sin(3*x*t)",
    ),
    "sphere": Case(
        {
            "domain": {"r": [0, "pi"], "t": UNIT},
            "radial": 3,
            "equation": "u_t = laplace(u)",
            "initial": "u = sin(r)/r",
            "boundary": "u(pi, t) = 0",
        },
        "exp(-t)*sin(r)/r",
        "1e-3*t*cos(r)",
    ),
    "steady disc": Case(
        {
            "domain": {"r": UNIT},
            "radial": 2,
            "equation": "laplace(u) = u",
            "boundary": "u(1) = besseli(0, 1)",
        },
        "besseli(0, r)",
        "1e-5*r^2",
    ),
    "origin written out": Case(
        {
            "domain": {"x": UNIT},
            "equation": "u_xx + 2*u_x/x + u^5 = 0",
            "boundary": ["u_x(0) = 0", "u(1) = 0.5/sqrt(49/48)"],
        },
        "0.5/sqrt(1 + x^2/48)",
        "1e-4*cos(x)",
    ),
    "origin multiplied out": Case(
        {"domain": {"r": UNIT}, "equation": "(r^2*u_r)_r = 6*r^2", "boundary": "u(1) = 1"}, "r^2", "1e-4*r^2"
    ),
    "end without a condition": Case(
        {
            "domain": {"S": [0, 2], "t": UNIT},
            "equation": "u_t + S^2*u_SS/4 + S*u_S/2 - u/2 = 0",
            "initial": "u(S, 1) = S^2",
            "boundary": "u(2, t) = 4*exp(1 - t)",
        },
        "S^2*exp(1 - t)",
        "1e-3*S*t",
    ),
    "layer": Case(
        {
            "domain": {"x": UNIT},
            "equation": "1e-4*u_xx + u_x = 0",
            "boundary": ["u(0) = 1", "u(1) = exp(-1e4)"],
        },
        "exp(-1e4*x)",
        "1e-3*x^2",
    ),
    "annulus": Case(
        {
            "domain": {"r": [1, 2], "theta": [0, "2*pi"]},
            "coordinates": "polar",
            "equation": "laplace(u) = 0",
            "boundary": "u = r*cos(theta)",
        },
        "r*cos(theta)",
        "1e-3*sin(2*theta)/r",
    ),
    "disc": Case(
        DISC | {"equation": "laplace(u) = u", "boundary": "u = exp(cos(theta))"},
        "exp(r*cos(theta))",
        "1e-2*r^3*sin(theta)",
    ),
    "real line": Case(
        {"domain": {"x": ["-inf", "inf"], "t": UNIT}, "equation": "u_t = u_xx", "initial": "u = exp(-x^2)"},
        "exp(-x^2/(1 + 4*t))/sqrt(1 + 4*t)",
        "1e-2*(1 + t)/cosh(x)",
    ),
    "front on the line": Case(
        {
            "domain": {"x": ["-inf", "inf"], "t": [0, 2]},
            "equation": "u_t = u_xx + u*(1 - u)",
            "initial": f"u = {START}",
            "boundary": ["u(-inf, t) = 1", "u(inf, t) = 0"],
        },
        FRONT,
        "1e-2*(1 + t)/(1 + x^2)",
    ),
    "step source": Case(
        {"domain": {"x": UNIT}, "equation": "u_xx = 2*(x > 0.3)", "boundary": ["u(0) = 0", "u_x(1) = 1.4"]},
        "max(x - 0.3, 0)^2",
        "1e-4*x^3",
    ),
    "moving joint": Case(HEAT, COOLED, "1e-2*max(x - 0.3 - 0.4*t, 0)^3"),
    "even": Case(
        {
            "domain": {"x": [-1, 1]},
            "equation": "u_xx = u",
            "parity": {"u": "even"},
            "boundary": "u(1) = cosh(1)",
        },
        "cosh(x)",
        "1e-3*(x - 1)^2",
    ),
    "family": Case(
        {
            "domain": {"x": UNIT},
            "parameters": {"k": [1, 2]},
            "equation": "u_xx = k^2*u",
            "boundary": ["u(0) = 1", "u(1) = exp(k)"],
        },
        "exp(k*x)",
        "1e-3*k*x",
    ),
    "plate": Case(
        {
            "domain": {"x": UNIT, "y": UNIT, "t": UNIT},
            "equation": "u_t = 0.05*laplace(u)",
            "initial": "u = sin(pi*x)*sin(pi*y)",
            "boundary": "u = 0",
        },
        "sin(pi*x)*sin(pi*y)*exp(-0.1*pi^2*t)",
        "3e-2*(1 + t)*x*y",
    ),
    "logistic": Case(
        {"domain": {"t": [0, 10]}, "equation": "u_t = u*(1 - u)", "initial": "u = 0.1"},
        "1/(1 + 9*exp(-t))",
        "1e-6*sin(t)",
    ),
    "oscillator": Case(
        {"domain": {"t": [0, 30]}, "equation": "u_tt = -4*u", "initial": ["u = 1", "u_t = 0"]},
        "cos(2*t)",
        "1e-8*t*sin(2*t)",
    ),
    "stiff": Case(
        {"domain": {"t": [0, 3]}, "equation": "u_t = -1000*(u - cos(t)) - sin(t)", "initial": "u = 2"},
        "cos(t) + exp(-1000*t)",
        "1e-5*t",
    ),
    "rotation backwards": Case(
        {"domain": {"t": [0, 5]}, "complex": "u", "equation": "u_t = i*abs(u)^2*u", "initial": "u(5) = 1"},
        "exp(i*(t - 5))",
        "1e-5*t",
    ),
}
"""Both the residual and the error get a bound."""

ELSEWHERE = {
    "upper branch": (Case(*bratu(10.938702772122106), "1e-4*x*(1 - x)"), "maximum principle fails"),
    "resonant": (
        Case(STRING | {"equation": "u_xx + 16*u = 0", "boundary": "u = sin(4*x)"}, "sin(4*x)", "1e-3*x"),
        "maximum principle fails",
    ),
    "backward heat": (
        Case(HEAT | {"equation": "u_t = -0.1*u_xx"}, "sin(pi*x)*exp(0.1*pi^2*t)", "1e-3*t"),
        "not parabolic",
    ),
    "wave": (
        Case(
            HEAT | {"equation": "u_tt = u_xx", "initial": ["u = sin(pi*x)", "u_t = 0"]},
            "sin(pi*x)*cos(pi*t)",
            "1e-3*t^2*x",
        ),
        "`u_tt`",
    ),
    "soliton": (
        Case(
            {
                "domain": {"x": ["-inf", "inf"], "t": UNIT},
                "equation": "u_t + 6*u*u_x + u_xxx = 0",
                "initial": "u = 2/cosh(x)^2",
            },
            "2/cosh(x - 4*t)^2",
            "1e-1/cosh(x)",
        ),
        "`u_xxx`",
    ),
    "schroedinger": (
        Case(
            {
                "domain": {"x": [-5, 5], "t": UNIT},
                "complex": "u",
                "equation": "i*u_t + u_xx/2 + abs(u)^2*u = 0",
                "initial": "u = sech(x)",
                "boundary": "periodic",
            },
            "sech(x)*exp(i*t/2)",
            "1e-3*i*t",
        ),
        "a complex one",
    ),
    "bessel": (
        Case(
            {
                "domain": {"r": [0, 5]},
                "equation": "u_rr + u_r/r - u/r^2 + u = 0",
                "boundary": ["u(0) = 0", "u(5) = besselj(1, 5)"],
            },
            "besselj(1, r)",
            "1e-4*r",
        ),
        "maximum principle fails",
    ),
    "algebraic tail": (
        Case(
            {
                "domain": {"r": [0, "inf"]},
                "radial": 3,
                "equation": "laplace(u) + u^5 = 0",
                "boundary": "u(0) = 1",
            },
            "1/sqrt(1 + r^2/3)",
            "1e-8*(1 + r^2)^(-0.3)",
        ),
        "needs a bounded domain",
    ),
    "removable inside": (
        Case(
            {"domain": {"x": [-1, 2]}, "equation": "u_xxxx = 1", "boundary": ["u = 0", "u_x = 0"]},
            "(x + 1)^2*(x - 2)^2/24",
            "1e-3*(1 - cos(x - 0.3))/(x - 0.3)^2",
        ),
        "`u_xxxx`",
    ),
}
"""The residual gets a bound, and the error a reason that holds these words."""
