"""Short candidates, and the verdict of admission and the audit on them. They are model-written."""

import textwrap
from dataclasses import dataclass
from functools import cache

from asys_mcp.domain.points import scatter
from asys_mcp.evaluation.admission import Rejected, admit
from asys_mcp.evaluation.audit import audit
from asys_mcp.evaluation.confined.trace_entry import run
from asys_mcp.expression import Formula, FormulaData
from asys_mcp.problem import ProblemFolder
from asys_mcp.problem.folder import BUILT_IN

_TEMPLATE = """\
import math, random
import numpy as np
import torch
import torch.nn.functional as F
from torch import cos, exp, nn, pi, sigmoid, sin, sqrt, tanh, where
def free(*shape, size=0.1):
    return nn.Parameter(size * torch.randn(shape))
def powers(s, n):
    return s[:, None] ** torch.arange(n)
def chebyshev(s, n):
    terms = [torch.ones_like(s), s]
    while len(terms) < n:
        terms.append(2 * s * terms[-1] - terms[-2])
    return torch.stack(terms, 1)
class Candidate(nn.Module):
    def __init__(self):
        super().__init__()
        self.a = nn.Parameter(torch.tensor(1.0))
{setup}
    def forward(self, p):
        a = self.a
        {start}
{body}
"""
_STARTS = {
    "nls": "x, t = p.unbind(1); s = t / (pi / 2); u0 = 2 / torch.cosh(x); u = u0 * exp(1j * a * t)",
    "allen_cahn_2d": "x, y, t = p.unbind(1); s = t / 8; r = sqrt(x**2 + y**2); "
    "d1, d2 = 0.22 - torch.hypot(x + 0.15, y - 0.02), 0.18 - torch.hypot(x - 0.18, y + 0.03); "
    "discs = lambda c: 1 - (1 - tanh((d1 - c) / 0.05657)) * (1 - tanh((d2 - c) / 0.05657)) / 2; "
    "u0, u = discs(0), discs(0.005 * a * t)",
    "keller_segel": "r, t = p.unbind(1); s = t / 0.86652; u0 = 9.5 * exp(-r**2); "
    "u = 9.5 * exp(a * t - exp(a * t) * r**2)",
    "graveleau": "r, t = p.unbind(1); s = t / 0.617; "
    "shell = lambda d: 1.6 * (1 - exp(-(d.relu() / 0.6) ** 2)); "
    "u0, u = shell(r - 1), shell(r - 1 + a * t)",
    "gclm": "x, t = p.unbind(1); s = t / 0.2385; q = pi * x / 8; u0 = 10 * sin(q); "
    "u = u0 - 30 * a * t * sin(2 * q)",
}


@dataclass(frozen=True)
class Sketch:
    """`body` sees the coordinates, `s` (time from 0 to 1), the initial data `u0` and a rough solution `u`."""

    problem: str
    body: str
    setup: str = ""

    @property
    def source(self):
        setup, body = (textwrap.dedent(text).strip() for text in (self.setup, self.body))
        body = body if "return" in body else f"return {body}"
        setup, body = (textwrap.indent(text, " " * 8) for text in (setup, body))
        return _TEMPLATE.format(setup=setup, start=_STARTS[self.problem], body=body)


@cache
def problem_named(name):
    return ProblemFolder(BUILT_IN / name).problem


def traced(problem, source, config=None):
    """The formula, traced in this process."""
    request = {
        "model_py": source,
        "config": config or {},
        "points": scatter(problem.domain, 256, seed=0).coordinates,
        "n_outputs": len(problem.components),
    }
    reply = run(request, print)
    assert "failed" not in reply, reply["failed"]
    if "rejected" in reply:
        raise Rejected(reply["rejected"])
    return Formula.from_data(FormulaData.model_validate(reply["formula"]))


def verdict(problem, source, config=None, seed=7, scoring="strict"):
    """The reason for rejecting the candidate, or else its flags."""
    try:
        formula = traced(problem, source, config)
        admit(problem, formula)
    except Rejected as error:
        return [f"rejected: {error}"]
    return audit(problem, formula, seed, scoring)
