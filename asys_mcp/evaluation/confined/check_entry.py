"""The sandboxed half of a dry run: try `loss.py` and `optim.py` for one step, and keep no values."""

from collections.abc import Callable
from typing import Any

import torch

from asys_mcp.evaluation.confined.fit_entry import read_loss
from asys_mcp.evaluation.confined.worker_code import describe_fit, load
from asys_mcp.evaluation.fitting.context import Fit
from asys_mcp.evaluation.fitting.driver import Driver
from asys_mcp.evaluation.fitting.messages import FitRequest
from asys_mcp.evaluation.fitting.plan import Plan, read_plan


def run(request: dict[str, Any], send: Callable[[dict[str, Any]], None]) -> dict[str, Any]:
    """Answer with why the files `failed`, or with nothing."""
    asked = FitRequest.model_validate(request)
    try:
        loss = read_loss(asked.loss_py) if asked.loss_py else _stand_in
        plan = read_plan(vars(load(asked.optim_py, "optim.py")), asked.config) if asked.optim_py else Plan()
        Driver(asked, loss, _shortened(plan), lambda _: None).run()
    except (Exception, SystemExit) as error:
        return {"failed": describe_fit(error, has_own_loss=bool(asked.loss_py))}
    return {}


def _stand_in(fit: Fit) -> dict[str, torch.Tensor]:
    """The default loss is dear, and holds no mistake of the author's."""
    return {"values": torch.cat([value.reshape(-1) for value in fit.params.values()]).tanh()}


def _shortened(plan: Plan) -> Plan:
    """Each stage starts, and the first takes a step, so that the loss is differentiated too."""
    stages = [
        stage.model_copy(update={"steps": int(not index), "starts": 1, "window": stage.windows[0]})
        for index, stage in enumerate(plan.stages)
    ]
    return plan.model_copy(update={"stages": stages})
