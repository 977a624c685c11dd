"""Adam and then L-BFGS, within a budget of seconds or of steps."""

import contextlib
import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import torch
from torch import Tensor, nn

Loss = Callable[[], Tensor]


@dataclass(frozen=True)
class Budget:
    """Adam also ends after half the seconds."""

    seconds: float = math.inf
    adam_steps: int = 5000
    lbfgs_evaluations: float = math.inf


class _Spent(Exception):
    """The budget is used up."""


def train(module: nn.Module, loss: Loss, budget: Budget) -> tuple[dict[str, float | None], Tensor]:
    """Leaves the weights of the lowest loss in the module. Gives the counts, and Adam's best weights."""
    parameters, started = list(module.parameters()), time.process_time()
    count, steps, lowest, best = 0, 0, math.inf, nn.utils.parameters_to_vector(parameters).detach()

    def closure() -> Tensor:
        nonlocal count, lowest, best
        module.zero_grad()
        value = loss()
        value.backward(inputs=parameters)
        count += 1
        if value.item() < lowest:
            lowest, best = value.item(), nn.utils.parameters_to_vector(parameters).detach()
        return value.detach()

    def within_budget() -> Tensor:
        if count - steps >= budget.lbfgs_evaluations or (
            count and time.process_time() - started > budget.seconds
        ):
            raise _Spent
        return closure()

    adam = torch.optim.Adam(parameters, lr=1e-3)
    while steps < budget.adam_steps and time.process_time() - started < budget.seconds / 2:
        closure()
        nn.utils.clip_grad_norm_(parameters, 1000.0)
        adam.step()
        steps += 1
    adam_loss, adam_weights = lowest if steps else None, best
    with contextlib.suppress(_Spent):
        torch.optim.LBFGS(
            parameters,
            max_iter=10**9,
            history_size=100,
            line_search_fn="strong_wolfe",
            tolerance_grad=0,
            tolerance_change=0,
        ).step(within_budget)
    nn.utils.vector_to_parameters(best, parameters)
    seconds = time.process_time() - started
    counts = {"seconds": seconds, "evaluations": count, "adam_steps": steps}
    return {**counts, "adam_loss": adam_loss, "loss": lowest}, adam_weights
