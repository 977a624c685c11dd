"""The sandboxed half of a fit: run `loss.py` and `optim.py` against the graph."""

from collections.abc import Callable
from typing import Any

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.confined.worker_code import describe_fit, load
from asys_mcp.evaluation.fitting.context import Fit
from asys_mcp.evaluation.fitting.default_loss import DEFAULT_LOSSES
from asys_mcp.evaluation.fitting.driver import Driver
from asys_mcp.evaluation.fitting.messages import FitReply, FitRequest
from asys_mcp.evaluation.fitting.plan import Plan, read_plan
from asys_mcp.expression.engines import threads
from asys_mcp.sandbox.allowance import allowance


def run(request: dict[str, Any], send: Callable[[dict[str, Any]], None]) -> dict[str, Any]:
    asked = FitRequest.model_validate(request)
    cores = allowance()
    try:
        loss = read_loss(asked.loss_py) if asked.loss_py else DEFAULT_LOSSES[asked.scoring]
        plan = read_plan(vars(load(asked.optim_py, "optim.py")), asked.config) if asked.optim_py else Plan()
        with threads(cores):
            reply = Driver(asked, loss, plan, lambda saved: send(saved.model_dump(mode="json"))).run()
    except (Exception, SystemExit) as error:
        reply = FitReply(failed=describe_fit(error, has_own_loss=bool(asked.loss_py))[-8000:])
    return reply.model_dump(mode="json")


def read_loss(source: str) -> Callable[[Fit], Any]:
    loss = getattr(load(source, "loss.py"), "loss", None)
    if not callable(loss):
        raise AsysError(
            "loss.py does not define `def loss(fit)`. Define it, or leave loss.py out for the default."
        )
    return loss
