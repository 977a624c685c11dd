"""Candidates, set up in this process as a fit sets them up in the sandbox."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch

from asys_mcp.domain.points import scatter
from asys_mcp.evaluation.confined.worker_code import load
from asys_mcp.evaluation.fitting.context import Fit, PointSet
from asys_mcp.evaluation.fitting.objective import Objective, WorkerLoss
from asys_mcp.expression.engines import Kernel, compile_kernel
from asys_mcp.expression.tracing import double_precision, trace
from asys_mcp.home import Home
from asys_mcp.problem import find_problem
from asys_mcp.problem.binding import Bound

ROOT = Path(__file__).parents[2]
POINTS = 8192
TITLES = {
    "allen_cahn_2d": "Allen–Cahn",
    "nls": "NLS",
    "keller_segel": "Keller–Segel",
    "graveleau": "the Graveleau network",
    "gclm": "the gCLM network",
}

MIXTURE = """
import torch

class Candidate(torch.nn.Module):
    # Each Gaussian's mass and log-width are polynomials in time, with six coefficients each.
    def __init__(self):
        super().__init__()
        self.mass = torch.nn.Parameter(torch.full(({count}, 6), 0.01))
        self.width = torch.nn.Parameter(torch.linspace(-3, 1, {count})[:, None] * torch.eye(6)[0])

    def forward(self, points):
        r, t = points[:, :1], points[:, 1:]
        powers = torch.cat([t**n for n in range(6)], 1)
        sharpness = torch.exp(-2 * powers @ self.width.T)
        return (powers @ self.mass.T * sharpness * torch.exp(-sharpness * r**2)).sum(1)
"""

MOVING = """
import torch

class Candidate(torch.nn.Module):
    # Gaussians that drift and spread in a plane, of 19 nodes each.
    def __init__(self):
        super().__init__()
        self.values = torch.nn.Parameter(torch.rand(5, {count}))

    def forward(self, points):
        (x, y, t), (a, b, c, d, e) = points.T[..., None], self.values
        return (a * torch.exp(-((x - b * t) ** 2 + (y - c * t) ** 2) * (d + e * t))).sum(1)
"""


def paper_model(name: str) -> str:
    return (ROOT / "examples" / "paper" / name / "model.py").read_text(encoding="utf-8")


def interior(fit: Fit, count: int = POINTS) -> PointSet:
    """Exactly `count` points: a grid if the equation is nonlocal, and otherwise scattered ones."""
    if fit.problem.is_nonlocal:
        return fit.grid(256, count // 256)
    return fit.once("interior", lambda: PointSet(fit.problem, scatter(fit.problem.domain, count, seed=0)))


def residual_loss(fit: Fit, count: int = POINTS) -> dict[str, torch.Tensor]:
    """The mean square of the residual."""
    return {"physics": fit.residual(interior(fit, count)) / math.sqrt(count)}


class Case:
    """A problem with a traced model, by default the paper's."""

    def __init__(self, name: str, model_py: str | None = None) -> None:
        self.name = name
        self.problem = find_problem(name, Home(ROOT)).problem
        torch.manual_seed(0)
        with double_precision():
            self.module = load(model_py or paper_model(name), "model.py").Candidate()
        probes = scatter(self.problem.domain, 64, seed=0).coordinates
        self.formula = trace(self.module, probes, len(self.problem.components))
        self.theta = self.formula.values

    def fit(self, kind: Callable[..., Fit] = Fit) -> Fit:
        bound = Bound(self.problem, self.formula)

        def compile_(nodes: Sequence[int]) -> Kernel:
            return compile_kernel(bound.graph, nodes, len(self.theta))

        return kind(bound, compile_, {"case": self}, 0)

    def objective(self, loss: Callable[[Fit], Any], kind: Callable[..., Fit] = Fit) -> Objective:
        worker_loss = WorkerLoss(loss, self.fit(kind), self.problem.horizon, lambda: None)
        return Objective(worker_loss, self.theta, np.ones(len(self.theta), dtype=bool), math.inf)
