"""Starting the sandbox that candidates use, and taking one candidate through it."""

from asys_mcp.doctor.checks import CHECKS, REINSTALL, Finding, Subject
from asys_mcp.evaluation.pipeline import evaluate
from asys_mcp.evaluation.records import Job, Sources
from asys_mcp.evaluation.sandboxes import try_sandbox
from asys_mcp.expression import Formula
from asys_mcp.problem import ProblemSource

_HEAT = {
    "domain": {"x": [0, "2*pi"], "t": [0, 1]},
    "equation": "u_t = u_xx",
    "initial": "u = sin(x)",
    "boundary": "periodic",
}
MODEL = """\
import torch

class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.rate = torch.nn.Parameter(torch.tensor(0.5))

    def forward(self, points):
        return torch.exp(-self.rate * points[:, 1]) * torch.sin(points[:, 0])
"""
"""It solves the problem at rate = 1."""
_TOLERANCE = 1e-6
_BUDGET_SECONDS = 30


def children(subject: Subject) -> Finding:
    setup = try_sandbox(subject.unconfined)
    return Finding("ok", f"They are started by {setup.start}. {setup.why}")


def tiny_fit(subject: Subject) -> Finding:
    job = Job(
        problem=ProblemSource(name="heat", spec=_HEAT),
        sources=Sources(model_py=MODEL),
        held_out_seed=0,
        budget=_BUDGET_SECONDS,
        unconfined=subject.unconfined,
    )
    result = evaluate(job)
    if result.status != "scored" or result.formula is None:
        return Finding("failed", f"A sound candidate was not scored. {result.reason}", CHECKS["fit"].remedy)
    rate, physics = (
        Formula.from_data(result.formula).named_values()["rate"],
        result.scores["strict"]["physics"],
    )
    detail = f"A decay rate of exactly 1 was fitted as {rate:.7f}, with a physics loss of {physics:.0e}."
    if not (abs(rate - 1) < _TOLERANCE and physics < _TOLERANCE):
        remedy = f"Try again when the machine is less busy. Otherwise: {REINSTALL}"
        return Finding("failed", f"{detail} The fit stopped: {result.fit.stop_reason}.", remedy)
    return Finding("ok", f"{detail} Its engine was {result.fit.engine}.")
