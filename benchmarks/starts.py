"""What each way of starting the sandbox's children adds to a fit: python benchmarks/starts.py"""

import os
import statistics
import time
from pathlib import Path

import psutil

from asys_mcp.evaluation import pipeline, sandboxes
from asys_mcp.evaluation.records import Job, Sources
from asys_mcp.problem import ProblemFolder
from asys_mcp.sandbox.start_method import VARIABLE

TRIALS = 3
FOLDER = ProblemFolder(Path(__file__).parents[1] / "problems" / "nls")
JOB = Job(problem=FOLDER.source, sources=Sources(model_py=FOLDER.seed["model.py"]), held_out_seed=0)


def fit() -> float:
    """Seconds to trace and fit the seed, in two children."""
    began = time.perf_counter()
    pipeline.formula_of(JOB, lambda _: None)
    return time.perf_counter() - began


def rest() -> list[psutil.Process]:
    """Wait, as a worker's thinking does, until the sandbox's processes are idle."""
    family, used = psutil.Process().children(recursive=True), None
    while used != (used := [each.cpu_times().user for each in family]):
        time.sleep(0.5)
    return family


def after_rest() -> float:
    rest()
    return fit()


def measure(method: str) -> list[float]:
    os.environ[VARIABLE] = method
    first = fit()
    rested = statistics.median(after_rest() for _ in range(TRIALS))
    hurried = statistics.median(fit() for _ in range(TRIALS))
    memory = sum(each.memory_full_info().uss for each in rest()) / 2**20
    return [first, rested, hurried, memory]


if __name__ == "__main__":
    figures = {}
    for method in ("fork", "spawn"):
        figures[method] = measure(method)
        sandboxes.shut_down()
    print(f"{f'At load {os.getloadavg()[0]:.1f}':32}{'fork':>8}{'spawn':>8}{'ratio':>8}")
    names = (
        "first fit, s",
        "fit after a pause, s",
        "fits without a pause, s",
        "private memory when idle, MiB",
    )
    for name, forked, spawned in zip(names, *figures.values(), strict=True):
        print(f"{name:32}{forked:8.2f}{spawned:8.2f}{spawned / forked:8.1f}")
