"""A problem of each kind with its exact solution, and an error to add to it. They are model-written."""

import numpy as np

from tests.problem import made
from tests.problem.posed import DISC, LINE, ROD, SQUARE, UNIT, posed

HEAT = f"{ROD} | equation: u_t = u_xx | initial: u = sin(pi*x) | boundary: u = 0"
DECAY = "exp(-pi^2*t)*sin(pi*x)"
RING = "domain: {x: [0, 2*pi], t: [0, 1]} | boundary: periodic | initial: u = sin(x)"
WALLED = "equation: laplace(u) = 0 | boundary: u = x*y"
SHOCK = (
    "domain: {x: [-1, 1], t: [0, 1]} | equation: u_t + (u^2/2)_x = 0 | initial: u = where(x < 0, 1, 0) | "
    "boundary: u(-1, t) = 1"
)

ERRING = {  # The statement, the solution, the error and a zoom.
    "rod": (HEAT, [DECAY], ["(t + 0.1)*sin(2*pi*x) + x*t"], "x=0.5:1, t=0:0.1"),
    "steady line": (f"{UNIT} | equation: u_xx = 2 | boundary: u = x", ["x^2"], ["sin(9*x)"], "x=0.4:0.401"),
    "plane": (f"{SQUARE} | {WALLED}", ["x*y"], ["sin(5*x)*cos(2*y)"], "y=0.5"),
    "space": (
        f"domain: {{x: [0, 1], y: [0, 1], z: [0, 1]}} | {WALLED}",
        ["x*y"],
        ["(x - z)*(1 + y^2)"],
        "z=0.2, x=0.5:",
    ),
    "plane and time": (
        "domain: {x: [0, 1], y: [0, 1], t: [0, 0.1]} | equation: u_t = laplace(u) | initial: u = x*y | "
        "boundary: u = x*y",
        ["x*y"],
        ["10*t*sin(2*pi*x)*y"],
        "y=0.7",
    ),
    "odes": (
        "domain: {t: [1, 3]} | equation: u_t = v; v_t = -u | initial: u = sin(1); v = cos(1)",
        ["sin(t)", "cos(t)"],
        ["sin(4*t)", "-(t - 1)^2"],
        "t=2:2.5",
    ),
    "backwards": (
        f"{ROD} | equation: u_t + 0.1*u_xx = 0 | initial: u(x, 1) = sin(pi*x) | boundary: u = 0",
        ["exp(pi^2*(t - 1)/10)*sin(pi*x)"],
        ["(0.7 - t)*x*(1 - x)"],
        "t=0.9:1",
    ),
    "complex": (
        f"{RING} | complex: u | equation: i*u_t + u_xx = 0",
        ["sin(x)*exp(-i*t)"],
        ["t*cos(x) - 2*i*t*sin(2*x)"],
        "x=-1:1",
    ),
    "nonlocal": (
        f"{RING} | equation: u_t = u*hilbert(u)",
        ["4*sin(x)/(4 + 4*t*cos(x) + t^2)"],
        ["t*sin(2*x)"],
        "x=pi/2:pi, t=1",
    ),
    "disc": (
        f"{DISC} | equation: laplace(u) = 0 | boundary: u = sin(3*theta)",
        ["r^3*sin(3*theta)"],
        ["r*(1 - r^2)*cos(theta)"],
        "r=0.5:1, theta=-pi/4:pi/4",
    ),
    "whole line": ("spreading", ["exp(-x^2/(4*t))/sqrt(t)"], ["(t - 1)*x/(1 + x^2)^1.5"], "x=5:50"),
    "folded": (
        f"{LINE} | parity: {{u: odd}} | equation: u_xx + u - u^3 = 0 | boundary: u(inf) = 1",
        ["tanh(x/sqrt(2))"],
        ["x*(1 - x^2/4)/(1 + x^2)^2.5"],
        "x=-3:-1",
    ),
    "family": ("viscosities", ["exp(-nu*pi^2*t)*sin(pi*x)"], ["t*nu*sin(2*pi*x)"], "nu=0.05, x=0:0.5"),
    "shock": (SHOCK, ["where(x < t/2, 1, 0)"], ["t*sin(pi*x)^2*where(x < 0, 1, 0)"], "x=-1:-0.2"),
}


def erring(name, size):
    """The problem, the formula with that multiple of the error, and the exact one."""
    statement, solution, error, _ = ERRING[name]
    problem = posed(statement)
    wrong = [f"{exact} + {size:e}*({added})" for exact, added in zip(solution, error, strict=True)]
    return problem, made.bound(problem, *wrong).formula, made.bound(problem, *solution).formula


def true_error(sample, wrong, exact, parameters=()):
    points = np.meshgrid(*sample.places, *parameters, indexing="ij")
    points = np.reshape(points, (len(points), -1))
    return (wrong(points) - exact(points)).reshape(sample.field.shape)
