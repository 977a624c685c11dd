"""Problems with known constants and exponents, each with formulas from poor to good.

A case's `truths` are keyed by a constant's name, by `T` for the singular time, or by how a law's quantity and
place begin, as in `f towards`.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import torch
from scipy.integrate import quad
from torch import cos, cosh, exp, sin, sqrt

from asys_mcp.evaluation.refit import Refitter
from asys_mcp.expression import Formula
from asys_mcp.expression.tracing import double_precision, trace
from asys_mcp.problem import Problem, ProblemSource, build_problem
from asys_mcp.problem.family import scattered
from benchmarks.picks import problem_folder

Forward = Callable[..., torch.Tensor]
"""From the parameters, the size and one column for each coordinate."""


def problem_of(statement: str | Mapping[str, Any]) -> Problem:
    """A shipped problem's name, or the entries of a `problem.yaml`."""
    if not isinstance(statement, str):
        return build_problem(ProblemSource(name="known", spec=dict(statement)))
    return problem_folder(statement).problem


def traced(problem: Problem, forward: Forward, start: Mapping[str, Any], size: int = 0) -> Formula:
    class Candidate(torch.nn.Module):
        def __init__(self) -> None:
            super().__init__()
            for name, value in start.items():
                setattr(self, name, torch.nn.Parameter(torch.tensor(value, dtype=torch.float64)))

        def forward(self, points: torch.Tensor) -> torch.Tensor:
            return forward(SimpleNamespace(**dict(self.named_parameters())), size, *points.unbind(1))

    with double_precision():
        return trace(Candidate(), scattered(problem, 64, 0), len(problem.components))


@dataclass(frozen=True, eq=False)
class Case:
    statement: str | Mapping[str, Any]
    forward: Forward
    start: Mapping[str, Any]
    sizes: Sequence[int]
    truths: Mapping[str, float]
    has_series: bool = True
    """Whether the size is the length of a further parameter, `c`."""

    @cached_property
    def problem(self) -> Problem:
        return problem_of(self.statement)

    def fitted(self, size: int, parent: Formula | None = None, steps: int = 150) -> Formula:
        start = dict(self.start) | ({"c": [0.0] * size} if self.has_series else {})
        formula = traced(self.problem, self.forward, start, size).with_scalars(self.problem.unknowns)
        known = dict(zip(parent.labels(), parent.values, strict=True)) if parent else {}
        known |= {"c[0]": known["c"]} if "c" in known else {}
        formula = formula.with_values(
            [known.get(*pair) for pair in zip(formula.labels(), formula.values, strict=True)]
        )
        return formula.with_values(
            Refitter(self.problem, formula, 0, map_seconds=0.2).fit(steps=steps).values
        )


def _series(c: torch.Tensor, z: torch.Tensor) -> torch.Tensor:
    return sum(c[k] * z ** (k + 1) for k in range(len(c)))


def _burgers(p, n, y):
    z = y**2 / (exp(p.log_knee) + y**2)
    return -p.slope * y * (1 + exp(p.log_bend) * y**2) ** (-1 / 3) * (1 + _series(p.c, z))


def _clm_profile(p, n, y):
    s = (1 + y**2 / exp(p.log_width)) ** (-p.decay / 2)
    z = y**2 / (exp(p.log_width) + y**2)
    series = _series(p.c[::2], 1 - s) + _series(p.c[1::2], z)
    return y * s / sqrt(1 + y**2 / exp(p.log_width)) * (1 + series)


def _fujita(p, n, eta):
    z = eta**2 / (exp(p.log_knee) + eta**2)
    return p.height * (1 + eta**2 / exp(p.log_width)) ** (-p.decay / 2) * (1 + _series(p.c, z))


def _blasius(p, n, x):
    square = (1 / p.shift - p.shear) / (2 * p.shift) + _series(p.c, x / (x + 3))
    return x - p.shift + p.shift * exp(-x / p.shift - sqrt(square**2) * x**2)


def _two_solitons(p, n, x, t):
    """A wrong weight, off by 10^-n, leaves the formula without the solution in its reach."""
    slow, fast = p.slow * x - p.slow_rate * t, p.fast * x - p.fast_rate * t
    top = 3 + 4 * cosh(2 * slow) + cosh(2 * fast)
    return p.amplitude * top / ((3 + 10.0**-n) * cosh(fast - slow) + cosh(fast + slow)) ** 2


def _breather(p, n, x, t):
    return (4 + 10.0**-n) * torch.atan(p.ratio * sin(p.omega * t) / cosh(p.rate * x))


def _barenblatt(p, n, x, t):
    bump = torch.clamp(1 - x**2 / (12 * (1 + t) ** p.spread), min=0)
    return (1 + t) ** -p.fall * bump * (1 + 10.0**-n * t * (1 + bump))


def _wedge(p, n, r, theta):
    modes = sum(p.c[k] * r ** (2 + 4 * k / 3) * sin((2 + 4 * k / 3) * theta) for k in range(n))
    return p.strength * r**p.power * sin(2 * theta / 3) + modes


def _kepler(p, n, x, t):
    """Newton's steps towards the foot of the characteristic, from the root of its cubic."""
    width = sqrt(2 * (1 - t) / (t + 1e-3))
    foot = 2 * width * torch.sinh(torch.asinh(1.5 * x / ((1 - t) * width)) / 3)
    for _ in range(n):
        foot = foot - (foot - t * sin(foot) - x) / (1 - t * cos(foot))
    return -p.amplitude * sin(foot)


def _branch_point(p, n, x, t):
    """One complex singularity, which reaches the real axis as (T - t)^closing."""
    left, z = 1 - t / p.T, exp(1j * math.pi * x / 8)
    s = 1 - left**0.5
    q = torch.tanh(p.closing * torch.atanh(1 - left) + _series(p.c[0::4], s))
    weights = 1 + _series(p.c[1::4], s), _series(p.c[2::4], s), _series(p.c[3::4], s)
    return 10 * sum(w * (z * (1 + q * z) ** (k * 2 / 3 - p.order)).imag for k, w in enumerate(weights))


def _pole(p, n, t):
    return (1 + _series(p.c, t)) * (1 - t / p.blow_up) ** -p.order


def _ode(rate: str, end: float) -> dict[str, Any]:
    return {"domain": {"t": [0, end]}, "equation": f"u_t = {rate}", "initial": "u = 1"}


def _blow_up(time: float) -> dict[str, float]:
    return {"blow_up": time, "T": time, "order": 1, "|u| ": -1, "|u_t|": -2}


def _slow(text: str, rate: Callable[[float], float]) -> Case:
    """A blow-up whose exponent is still far from -1 when 99% of the time has gone."""
    time = quad(lambda u: 1 / rate(u), 1, math.inf)[0]
    return Case(_ode(text, 0.99 * time), _pole, {"blow_up": time, "order": 1.0}, (1, 4), _blow_up(time))


_GCLM, _CCF, _GRAVELEAU = 0.68451362125, 2.1807776628998, 0.85632658
_RICCATI = 0.9698106539
_POROUS = {
    "domain": {"x": [-8, 8], "t": [0, 7]},
    "equation": "u_t = diff(u^2, x, 2)",
    "initial": "u = max(1 - x^2/12, 0)",
    "boundary": ["u(-8, t) = 0", "u(8, t) = 0"],
}
_WEDGE = {
    "coordinates": "polar",
    "domain": {"r": [0, 1], "theta": [0, "3*pi/2"]},
    "equation": "laplace(u) = 0",
    "boundary": ["u = 0 at theta = 0", "u = 0 at theta = 3*pi/2", "u = theta*(3*pi/2 - theta) at r = 1"],
}
_STEEPENING = {
    "domain": {"x": ["-pi", "pi"], "t": [0, 0.98]},
    "equation": "u_t + u*u_x = 0",
    "initial": "u = -sin(x)",
    "boundary": "periodic",
}
GCLM_LAWS = {"max |omega| ": -1, "max |omega_x|": -1 - _GCLM, "the width": _GCLM}
PICKS = {
    "gclm": GCLM_LAWS,
    "keller_segel": {"the variation of u at": 2},
    "graveleau": {
        "T": 0.6228,
        "beta": _GRAVELEAU,
        "the radius": _GRAVELEAU,
        "max |v_r|": _GRAVELEAU - 1,
        "v at": 1,
    },
    "fujita": {"max |u| ": -1 / 2, "max |u_r|": -1, "the width": 1 / 2, "the variation of u at": 2},
    "graveleau_profile": {"beta": _GRAVELEAU, "G at": 1},
    "kdv": {"amplitude": 12},
    "sine_gordon": {"omega": 0.6},
}
"""The truths for the shipped picks."""

CASES = {
    "burgers_profile": Case(
        "burgers_profile",
        _burgers,
        {"slope": 1.0, "log_bend": 1.0, "log_knee": -1.0, "lam": 0.55},
        (1, 3, 6, 8),
        {"lam": 0.5, "slope": 1, "U at": 1},
    ),
    "gclm_profile": Case(
        "gclm_profile",
        _clm_profile,
        {"decay": 1.4, "log_width": 0.5, "beta": 0.7},
        (2, 4, 6, 8),
        {"beta": _GCLM, "decay": 1 / _GCLM, "f towards": -1 / _GCLM, "f at": 1},
    ),
    "ccf_stable": Case(
        "ccf_stable",
        _clm_profile,
        {"decay": 0.45, "log_width": -1.0, "beta": 2.2},
        (2, 4, 8, 12),
        {"beta": _CCF, "decay": 1 / _CCF, "f towards": -1 / _CCF, "f at": 1},
    ),
    "graveleau_profile": Case(
        "graveleau_profile",
        lambda p, n, s: p.slope * (1 - s) * (1 + _series(p.c, 1 - s)),
        {"slope": 0.73, "beta": 0.85},
        (1, 2, 4, 7),
        {"beta": _GRAVELEAU, "slope": _GRAVELEAU**2, "G at": 1},
    ),
    "fujita_stationary": Case(
        "fujita_stationary",
        _fujita,
        {"height": 6.6, "decay": 1.2, "log_width": -1.7, "log_knee": 0.0},
        (2, 4, 8, 12),
        {"height": 6.63471855955, "decay": 1, "Phi towards": -1, "the variation of Phi at": 2},
    ),
    "blasius": Case(
        "blasius",
        _blasius,
        {"shift": 1.2, "shear": 0.47},
        (1, 2, 4, 7),
        {"shear": 0.4695999883, "shift": 1.2167806216, "f at": 2, "f towards": 1},
    ),
    "kdv": Case(
        "kdv",
        _two_solitons,
        {"slow": 1.0, "slow_rate": 4.0, "fast": 2.0, "fast_rate": 32.0, "amplitude": 12.0},
        (2, 4, 12),
        {"slow": 1, "slow_rate": 4, "fast": 2, "fast_rate": 32, "amplitude": 12},
        has_series=False,
    ),
    "sine_gordon": Case(
        "sine_gordon",
        _breather,
        {"ratio": 1.33, "omega": 0.6, "rate": 0.8},
        (1, 3, 12),
        {"ratio": 4 / 3, "omega": 0.6, "rate": 0.8},
        has_series=False,
    ),
    "riccati": Case(
        _ode("u^2 + t^2", 0.95), _pole, {"blow_up": 0.97, "order": 1.0}, (1, 2, 4, 7), _blow_up(_RICCATI)
    ),
    "riccati_early": Case(
        _ode("u^2 + t^2", 0.3), _pole, {"blow_up": 1.0, "order": 1.0}, (1, 3), _blow_up(_RICCATI)
    ),
    "logarithm": _slow("u^2*log(exp(1) + u)", lambda u: u**2 * math.log(math.e + u)),
    "two_powers": _slow("u^2 + u^1.8", lambda u: u**2 + u**1.8),
    "barenblatt": Case(
        _POROUS,
        _barenblatt,
        {"spread": 0.66, "fall": 0.33},
        (3, 5, 14),
        {
            "spread": 2 / 3,
            "fall": 1 / 3,
            "T": -1,
            "max |u| ": -1 / 3,
            "max |u_x|": -2 / 3,
            "the width": 1 / 3,
            "u at": 1,
        },
        has_series=False,
    ),
    "wedge": Case(
        _WEDGE,
        _wedge,
        {"strength": 5.7, "power": 0.7},
        (1, 4, 12),
        {"power": 2 / 3, "strength": 18 / math.pi, "u at r = 0": 2 / 3},
    ),
    "steepening": Case(
        _STEEPENING,
        _kepler,
        {"amplitude": 1.0},
        (1, 2, 4),
        {"amplitude": 1, "T": 1, "max |u| ": 0, "max |u_x|": -1, "the width": 3 / 2},
        has_series=False,
    ),
    "gclm": Case(
        "gclm",
        _branch_point,
        {"T": 0.241, "closing": 0.7, "order": 1.33},
        (4, 8, 16),
        GCLM_LAWS | {"closing": _GCLM, "order": 4 / 3},
    ),
}
