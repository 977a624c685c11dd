"""Rows for the native engine alone: what a grid saves, and what a very large formula costs."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import torch

from asys_mcp.evaluation.fitting.context import Fit
from asys_mcp.expression.engines import threads, warm_up
from benchmarks.speed.cases import MIXTURE, Case, residual_loss
from benchmarks.speed.figures import Figure, cpu_seconds
from benchmarks.speed.kernels import peak_bytes, side_by_side, warmed

_SOLITONS = Path(__file__).with_name("formulas") / "solitons"
_FEW, _MANY = 64, 2048


def _curvature(fit: Fit, jitter: float) -> dict[str, torch.Tensor]:
    def moved() -> torch.Tensor:
        points = fit.grid(256, 32).coordinates
        return points * (1 + jitter * torch.from_numpy(np.random.default_rng(0).random(points.shape)))

    return {"u_rr": fit.u(fit.once("moved", moved), "rr")}


def grids() -> Iterator[Figure]:
    for title, case in (
        ("Keller–Segel", Case("keller_segel")),
        ("its mixture", Case("keller_segel", MIXTURE.format(count=25))),
    ):
        pair = [(warmed(case, partial(_curvature, jitter=jitter)), case.theta) for jitter in (0, 1e-9)]
        on_grid, apart = side_by_side(*pair)
        measured = f"{apart / on_grid:.1f}× ({on_grid * 1e3:.1f} ms against {apart * 1e3:.1f} ms)"
        yield Figure(f"A gradient on a grid, against as many scattered points: {title}", measured)


def _large() -> tuple[float, float, int]:
    import asys_mcp.evaluation.confined.preload  # noqa: F401

    warm_up()
    case = Case(str(_SOLITONS), (_SOLITONS / "model.py").read_text(encoding="utf-8"))
    objective = case.objective(lambda fit: residual_loss(fit, counts[-1]))
    counts = [_FEW]
    seconds = [
        cpu_seconds(partial(f, case.theta)) for f in (objective.value_and_gradient, objective.linearize)
    ]
    counts.append(_MANY)
    with threads(8):
        objective.value_and_gradient(case.theta)
        objective.linearize(case.theta)
    return seconds[0], seconds[1], peak_bytes()


def large() -> Iterator[Figure]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        gradient, jacobian, peak = pool.submit(_large).result()
    yield Figure("50 solitons: from the traced formula to the first gradient", f"{gradient:.1f} s")
    yield Figure("50 solitons: from there to the first Jacobian", f"{jacobian:.1f} s")
    yield Figure("50 solitons: peak memory, with eight threads allowed", f"{peak / 1e9:.2f} GB")
