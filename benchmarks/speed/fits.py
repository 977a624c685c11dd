"""Rows that time whole fits: against the earlier release, and on one core against two."""

import gc
import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack
from statistics import median
from typing import Any

import numpy as np

from asys_mcp.evaluation.confined.fit_entry import read_loss
from asys_mcp.evaluation.fitting.default_loss import DEFAULT_LOSSES
from asys_mcp.evaluation.fitting.driver import Driver
from asys_mcp.evaluation.fitting.plan import Plan
from asys_mcp.expression.engines import threads
from benchmarks.picks import FOLDERS
from benchmarks.speed import timed_fit
from benchmarks.speed.earlier import COMMIT, ROOT, earlier_tree
from benchmarks.speed.figures import Figure

SEED = 1
"""The optimizer was tuned on starts from the seed 0."""
_SECONDS = 20
_SAME, _ZERO = 1.01, 1e-20
"""A loss counts as the same up to the first ratio, and as zero below the second share of the first loss."""

_ON_TWO_CORES = (
    ("gclm", True, "lm", 15),
    ("keller_segel_unlimited", True, "lm", 4),
    ("nls", False, "lm", 10),
    ("nls", False, "lbfgs", 40),
    ("allen_cahn_2d", False, "lm", 6),
)
"""The pick, whether it keeps its own loss, the method and the steps."""


def _until(fit: dict[str, Any], wanted: float) -> float:
    return next((seconds for seconds, loss in fit["course"] if loss <= wanted), math.inf)


def _compared(old: dict[str, Any], new: dict[str, Any]) -> tuple[float, float, str]:
    """How many times faster the whole fit is, and its way to the earlier one's loss. A miss counts as 0."""
    first = old["course"][0][1]
    assert math.isclose(new["course"][0][1], first, rel_tol=1e-6), "The two sides minimize different losses."
    before, after = (min(loss for _, loss in fit["course"] if math.isfinite(loss)) for fit in (old, new))
    wanted = max(_SAME * before, _ZERO * first)
    # A fit that was cut short, or that stopped at twice the loss, is matched as soon as its loss is.
    is_unfinished = old["seconds"] >= _SECONDS or before > max(2 * after, _ZERO * first)
    seconds = _until(new, wanted) if is_unfinished and after <= wanted else new["seconds"]
    details = f"({seconds:.2f} s against {old['seconds']:.2f} s; loss {after:.3g} against {before:.3g})"
    if after > wanted:
        return 0.0, 0.0, f"never as low, so counted as 0× {details}"
    whole, way = old["seconds"] / seconds, _until(old, wanted) / _until(new, wanted)
    return whole, way, f"{whole:.1f}×, and {way:.1f}× to the same loss {details}"


def against_earlier() -> Iterator[Figure]:
    with ExitStack() as stack:
        children = [
            stack.enter_context(
                subprocess.Popen(
                    [sys.executable, "-P", timed_fit.__file__],
                    cwd=ROOT / "examples",  # A sandbox drops the working directory from the path.
                    env=os.environ
                    | {"PYTHONPATH": str(tree), "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    text=True,
                )
            )
            for tree in (stack.enter_context(earlier_tree()), ROOT)
        ]
        ratios = []
        for pick in FOLDERS.values():
            fits = []
            for child in children:
                print(json.dumps([str(pick), SEED, _SECONDS]), file=child.stdin, flush=True)
                fits.append(json.loads(child.stdout.readline()))
            whole, way, text = _compared(*fits)
            ratios.append((whole, way))
            yield Figure(f"A fit by `lm` against commit {COMMIT}: `{pick.name}`", text)
    whole, way = map(median, zip(*ratios, strict=True))
    yield Figure(f"The median of these {len(ratios)} picks", f"{whole:.1f}×, and {way:.1f}× to the same loss")


def on_two_cores() -> Iterator[Figure]:
    for name, has_own_loss, method, steps in _ON_TWO_CORES:
        request = timed_fit.perturbed(timed_fit.request_for(FOLDERS[name], 600), np.random.default_rng(0))
        plan, seconds, results = Plan(stages=[{"method": method, "steps": steps}]), [], []
        for count in (1, 2):
            loss = read_loss(request.loss_py) if has_own_loss else DEFAULT_LOSSES["strict"]
            gc.collect()
            began = time.perf_counter()
            with threads(count):
                results.append(Driver(request, loss, plan, lambda _: None).run().values)
            seconds.append(time.perf_counter() - began)
        assert results[0] == results[1], "The number of threads shows in the result."
        whose = "its own" if has_own_loss else "the default"
        yield Figure(
            f"Two cores against one: `{name}`, {steps} steps of `{method}` on {whose} loss",
            f"{seconds[0] / seconds[1]:.2f}× ({seconds[1]:.1f} s against {seconds[0]:.1f} s)",
        )
