"""Fit shipped picks from perturbed starts, with whichever release of asys_mcp is on the path.

It uses only what both releases have. Each input line names a folder and a seed, and is answered by one.
"""

import json
import math
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import torch
import yaml

import asys_mcp.evaluation.confined.preload  # noqa: F401  The state in which a fit starts.
from asys_mcp.errors import AsysError
from asys_mcp.evaluation.confined.worker_code import load
from asys_mcp.evaluation.fitting.driver import Driver
from asys_mcp.evaluation.fitting.messages import FitRequest
from asys_mcp.evaluation.fitting.plan import Plan
from asys_mcp.evaluation.sandboxed import Confined
from asys_mcp.evaluation.starting_values import started
from asys_mcp.home import Home
from asys_mcp.problem import find_problem

ROOT = Path(__file__).parents[2]
SPREAD, STEPS = 0.05, 200

PLAIN_LOSS = """
import torch

def loss(fit):
    p = fit.grid(*{1: (1024,), 2: (128, 32)}[len(fit.problem.coordinates)])
    physics = fit.residual(p) / len(p) ** 0.5
    return {"physics": physics, "ic": 10 * fit.initial_error(), "bc": 10 * fit.boundary_error()}
"""
"""For the picks without a loss.py, since the releases' default losses differ."""


def request_for(pick: Path, seconds: float) -> FitRequest:
    """At the values that the pick was shipped with."""
    stem = pick.name.removesuffix("_unlimited")
    folder = next(
        path for path in (ROOT / "problems" / stem, ROOT / "examples/problems" / stem) if path.exists()
    )
    problem = find_problem(folder, Home(ROOT)).problem
    files = {path.name: path.read_text(encoding="utf-8") for path in pick.glob("*.*")}
    config = yaml.safe_load(files["config.yaml"])
    formula = started(
        Confined(False).trace(problem, files["model.py"], config), problem.unknowns, config, {}
    )[0]
    return FitRequest(
        problem=problem.source,
        formula=formula.to_data(),
        loss_py=files.get("loss.py", PLAIN_LOSS),
        optim_py="",
        config=config,
        budget=seconds,
        engine="native",
    )


def perturbed(request: FitRequest, random: np.random.Generator) -> FitRequest:
    values = np.array(request.formula.values)
    values *= 1 + SPREAD * random.standard_normal(len(values))
    return request.model_copy(
        update={"formula": request.formula.model_copy(update={"values": values.tolist()})}
    )


def course(request: FitRequest, seed: int) -> dict[str, Any]:
    """The CPU seconds and the loss at every evaluation. A start with no finite loss is drawn again."""
    random = np.random.default_rng(seed)
    function = load(request.loss_py, "loss.py").loss
    seen: list[tuple[float, float]] = []

    def loss(fit: Any) -> dict[str, torch.Tensor]:
        parts = function(fit)
        total = sum(float(part.detach().square().sum()) for part in parts.values())
        if not (seen or math.isfinite(total)):
            raise FloatingPointError
        seen.append((time.process_time() - began, total))
        return parts

    for _ in range(50):
        asked = perturbed(request, random)
        began = time.process_time()
        try:
            reply = Driver(asked, loss, Plan(stages=[{"method": "lm", "steps": STEPS}]), lambda _: None).run()
        except FloatingPointError:
            continue
        return {"course": seen, "seconds": time.process_time() - began, "reason": reply.summary.stop_reason}
    raise AsysError("No perturbed start has a finite loss.")


if __name__ == "__main__":
    for line in sys.stdin:
        folder, seed, seconds = json.loads(line)
        print(json.dumps(course(request_for(Path(folder), seconds), seed)), flush=True)
