"""Rows that run in this process, in CPU time."""

import math
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import cache, partial
from importlib.util import find_spec
from statistics import median
from typing import Any

import numpy as np

from asys_mcp.evaluation.fitting.context import Fit
from asys_mcp.evaluation.fitting.objective import MAX_JACOBIAN, Objective, OutOfTime, WorkerLoss
from asys_mcp.evaluation.optimizers import MINIMIZERS, Settings
from asys_mcp.expression import Array
from asys_mcp.expression.engines.native.fusion import FUSE_AFTER
from benchmarks.speed.baselines import EagerFit, jax_allen_cahn
from benchmarks.speed.cases import MIXTURE, MOVING, POINTS, TITLES, Case, interior, residual_loss
from benchmarks.speed.figures import Figure, cpu_seconds
from benchmarks.speed.loss import loss

Gradient = Callable[[Array], tuple[float, Array]]
_ROUNDS, _ROUND_SECONDS = 5, 0.05


@cache
def _mixture(count: int) -> Case:
    return Case("keller_segel", MIXTURE.format(count=count))


def warmed(case: Case, function: Callable[[Fit], Any], count: int = POINTS) -> Gradient:
    """The native loss and gradient on `count` points, as they are once a fit is under way."""
    gradient = case.objective(function).value_and_gradient
    for step in range(FUSE_AFTER // count + 16):  # A large graph is fused over several calls.
        gradient(case.theta + 1e-9 * step)
    return gradient


def _warm(case: Case, count: int = POINTS) -> Gradient:
    return warmed(case, partial(residual_loss, count=count), count)


def side_by_side(*contestants: tuple[Gradient, Array]) -> list[float]:
    """The median CPU seconds of a call of each, taking turns. Parameters change, so no result is reused."""
    times: list[list[float]] = [[] for _ in contestants]
    for _ in range(_ROUNDS):
        for (function, theta), found in zip(contestants, times, strict=True):
            end = time.process_time() + _ROUND_SECONDS
            while time.process_time() < end:
                found.append(cpu_seconds(partial(function, theta + 1e-9 * (1 + len(found)))))
    return [median(found) for found in times]


def _race(case: Case, ours: Gradient, theirs: Gradient, baseline: str) -> Figure:
    (value, gradient), (expected_value, expected) = ours(case.theta), theirs(case.theta)
    np.testing.assert_allclose(value, expected_value, rtol=1e-8)
    np.testing.assert_allclose(gradient, expected, atol=1e-7 * np.abs(expected).max())
    fast, slow = side_by_side((ours, case.theta), (theirs, case.theta))
    return Figure(
        f"Loss and gradient against {baseline}: {TITLES[case.name]}, {len(case.theta):,} parameters",
        f"{slow / fast:.1f}× ({fast * 1e3:.1f} ms against {slow * 1e3:.1f} ms)",
    )


def gradients(names: tuple[str, ...]) -> Iterator[Figure]:
    for name in names:
        case = Case(name)
        eager = case.objective(residual_loss, EagerFit).value_and_gradient
        yield _race(case, _warm(case), eager, "eager")


def against_jax() -> Iterator[Figure]:
    if not find_spec("jax"):
        raise SystemExit("The row jax needs JAX: pip install -r benchmarks/requirements.txt")
    case = Case("allen_cahn_2d")
    compiled = jax_allen_cahn(case, interior(case.fit()).coordinates.numpy().T)
    yield _race(case, _warm(case), compiled, "JAX `jit`")


def compilation() -> Iterator[Figure]:
    def set_up() -> None:
        case = Case("allen_cahn_2d")
        case.objective(residual_loss).value_and_gradient(case.theta)

    seconds = median(cpu_seconds(set_up) for _ in range(3))
    yield Figure("Trace, differentiate and compile: Allen–Cahn", f"{seconds:.2f} s")


def mixture() -> Iterator[Figure]:
    began, steps = time.process_time(), 20
    case = Case("keller_segel", MIXTURE.format(count=25))
    objective = case.objective(loss)
    objective.residuals(case.theta)
    objective.linearize(case.theta)
    seconds = time.process_time() - began
    title = f"Keller–Segel mixture, {len(case.theta)} parameters"
    yield Figure(f"{title}: trace and compile", f"{seconds:.1f} s")
    began = time.process_time()
    stop = MINIMIZERS["lm"](objective, case.theta, Settings(steps))
    seconds = (time.process_time() - began) / steps
    assert not stop.converged, "Fewer steps were taken than were counted."
    yield Figure(f"{title}: a Levenberg–Marquardt step", f"{seconds:.2f} s")


def scaling() -> Iterator[Figure]:
    case, small, large = Case("allen_cahn_2d"), _mixture(5), _mixture(50)
    moving = [Case("allen_cahn_2d", MOVING.format(count=count)) for count in (105, 1050)]
    pairs = {
        "points (Allen–Cahn)": [(_warm(case, count), case.theta) for count in (POINTS, 10 * POINTS)],
        "graph (5 and 50 Gaussians)": [(_warm(each), each.theta) for each in (small, large)],
        "graph (2,000 and 20,000 nodes)": [(_warm(each), each.theta) for each in moving],
    }
    for title, pair in pairs.items():
        less, more = side_by_side(*pair)
        measured = f"{more / less:.1f}×"
        yield Figure(f"Loss and gradient, ten times the {title}", measured)


def peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _peak_of_mixture() -> int:
    import asys_mcp.evaluation.confined.preload  # noqa: F401

    case = _mixture(25)
    count = MAX_JACOBIAN // (2 * len(case.theta))  # The kernel's Jacobian, and the residual vector's.
    MINIMIZERS["lm"](case.objective(partial(residual_loss, count=count)), case.theta, Settings(2))
    return peak_bytes()


def memory() -> Iterator[Figure]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        peak = pool.submit(_peak_of_mixture).result() / 1e9
    title = "Peak memory: the mixture, on as many points as `lm` accepts"
    yield Figure(title, f"{peak:.2f} GB")


def _reached(case: Case, fit: Fit, method: str, seconds: float) -> float:
    deadline = time.process_time() + seconds

    def check() -> None:
        if time.process_time() > deadline:
            raise OutOfTime

    counted = WorkerLoss(loss, fit, case.problem.horizon, check)
    objective = Objective(counted, case.theta, np.ones(len(case.theta), dtype=bool), math.inf)
    with suppress(OutOfTime):
        MINIMIZERS[method](objective, case.theta, Settings())
    return counted.best[0]


def optimizers() -> Iterator[Figure]:
    for title, case, seconds in (("Allen–Cahn", Case("allen_cahn_2d"), 1), ("mixture", _mixture(10), 4)):
        fit = case.fit()
        for method in ("lm", "lbfgs"):  # Compile first.
            _reached(case, fit, method, 1)
        losses = ", ".join(f"`{name}` {_reached(case, fit, name, seconds):.2e}" for name in MINIMIZERS)
        yield Figure(f"Loss after {seconds} s: {title}, {len(case.theta)} parameters", losses)
