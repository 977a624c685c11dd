"""Trace and fit our own models in this process."""

import numpy as np

from asys_mcp.evaluation.fitting.context import Fit
from asys_mcp.evaluation.fitting.driver import Driver
from asys_mcp.evaluation.fitting.messages import FitRequest
from asys_mcp.evaluation.fitting.objective import Objective, WorkerLoss
from asys_mcp.evaluation.fitting.plan import Plan
from asys_mcp.expression.engines import compile_kernel
from asys_mcp.problem.binding import Bound
from tests.evaluation.corpus.candidates import traced


def model(body, **values):
    """A model of x and t that returns `body`, with a scalar parameter for each keyword."""
    lines = [
        "import torch",
        "from torch import cos, exp, pi, sin",
        "class Candidate(torch.nn.Module):",
        "    def __init__(self):",
        "        super().__init__()",
        *(f"        self.{k} = torch.nn.Parameter(torch.tensor({float(v)}))" for k, v in values.items()),
        "    def forward(self, points):",
        "        x, t = points[:, 0], points[:, -1]",
        *(f"        {name} = self.{name}" for name in values),
        f"        return {body}",
    ]
    return "\n".join(lines) + "\n"


def bound(problem, body, **values):
    return Bound(problem, traced(problem, model(body, **values)))


def fitted(start, stages, loss=Fit.plain_loss, budget=60, engine="native", seed=0):
    """The values by name, and the summary."""
    request = FitRequest(
        problem=start.problem.source,
        formula=start.formula.to_data(),
        loss_py="",
        optim_py="",
        config={},
        budget=budget,
        engine=engine,
    )
    reply = Driver(request, loss, Plan(stages=stages, seed=seed), lambda _: None).run()
    return start.formula.with_values(np.array(reply.values)).named_values(), reply.summary


def objective(start, loss=Fit.plain_loss):
    theta = start.formula.values
    fit = Fit(start, lambda nodes: compile_kernel(start.graph, nodes, len(theta), "native"), {}, 0)
    worker_loss = WorkerLoss(loss, fit, start.problem.horizon, lambda: None)
    return Objective(worker_loss, theta, np.ones(len(theta), dtype=bool), np.inf)
