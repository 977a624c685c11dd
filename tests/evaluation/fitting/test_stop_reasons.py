"""Each stop reason, from a fit that really ends so."""

import itertools
import re
from types import SimpleNamespace

import numpy as np
import pytest
import torch

from asys_mcp.evaluation.fitting import driver, objective, rounds
from asys_mcp.evaluation.fitting.default_loss import DEFAULT_LOSSES
from asys_mcp.evaluation.optimizers.endings import ending_of
from asys_mcp.problem.binding import Bound
from tests.evaluation.corpus.candidates import traced
from tests.evaluation.fitting.fits import bound, fitted
from tests.evaluation.test_optimizers import X, minimize, noisy_decay, rosenbrock
from tests.problem import made

DEFAULT = DEFAULT_LOSSES["strict"]
every_method = pytest.mark.parametrize("method", ["lm", "bfgs", "lbfgs", "adam"])
LOADED = made.problem(domain={"x": [0, 1]}, initial=None, equation="-u_xx = 1", boundary="u = 0")


def valley(fit):
    a, b = fit.params["a"], fit.params["b"]
    return {"valley": torch.stack([100 * (b - a**2), 1 - a, 1e-3 + 0 * a])}


def in_the_valley():
    return bound(LOADED, "a * x + b", a=-1.2, b=1)


@every_method
def test_a_minimum_with_a_residual_is_convergence(method):
    assert ending_of(minimize(method, noisy_decay, [1, 1, 0]).reason) == "converged"


@every_method
def test_a_loose_tolerance_on_a_slope_is_a_stall(method):
    stop = minimize(method, rosenbrock, [0] * 40, tolerance=0.9, learning_rate=1e-4)
    assert ending_of(stop.reason) == "stalled" and not stop.converged
    assert "0.9 of itself" in stop.reason and "although" in stop.reason
    assert method != "lm" or "be lm" not in stop.reason


@pytest.mark.parametrize("method", ["lm", "bfgs", "lbfgs"])
def test_a_zero_that_cancellation_blurs_is_round_off(method):
    stop = minimize(method, lambda p: (1e6 + p[0] * X + p[1]) - 1e6 - 0.3 * X - 0.7, [0, 0])
    assert ending_of(stop.reason) == "at round-off" and 1e-22 < stop.loss < 1e-17


def test_a_kink_is_a_stall_since_the_slope_promises_more():
    stop = minimize("lm", lambda p: [1 + np.sqrt(p[0] ** 2)], [0.3])
    assert ending_of(stop.reason) == "stalled" and "no trial step reaches" in stop.reason


@every_method
def test_a_limit_of_steps_says_how_fast_the_loss_falls(method):
    start, stop = (minimize(method, rosenbrock, [0] * 20, steps=steps) for steps in (0, 2))
    figure = re.search(r"still falling, by (a factor of )?([\d.]+)%? over the last 2 steps", stop.reason)
    expected = start.loss / stop.loss if figure[1] else 100 * (1 - stop.loss / start.loss)
    assert ending_of(stop.reason) == "out of steps" and float(figure[2]) == pytest.approx(expected, rel=0.05)


@every_method
def test_a_fit_of_the_error_converges_where_the_formula_cannot_be_exact(method):
    _, summary = fitted(bound(LOADED, "a * sin(pi * x)", a=0.1), [{"method": method}], DEFAULT)
    assert ending_of(summary.stop_reason) == "converged"
    assert summary.history[-1] == (summary.evaluations, summary.stages[-1].loss)


def test_a_fit_of_the_error_reaches_round_off_where_it_can():
    _, summary = fitted(bound(LOADED, "a * x - b * x**2", a=0.1, b=0.2), [{"method": "lm"}], DEFAULT)
    assert ending_of(summary.stop_reason) == "at round-off"
    assert summary.history[-1][1] == sum(summary.parts.values()) < 1e-28


def test_a_stall_of_lbfgs_names_a_gain_that_lm_then_makes():
    names = dict.fromkeys("abcdefg", 0)
    series = " + ".join(f"{name} * (x + 3)**{k}" for k, name in enumerate(names))
    start = bound(LOADED, series, **names)

    def loss(fit):
        return {"misfit": fit.u(fit.points) - torch.sin(5 * fit.points.x)}

    first = {"method": "lbfgs", "tolerance": 1e-3, "history": 2}
    _, stalled = fitted(start, [first], loss)
    _, mended = fitted(start, [first, {"method": "lm"}], loss)
    assert re.match(
        r"stalled: .* a trial Gauss-Newton step lowers it by .* Let the last stage be lm", stalled.stop_reason
    )
    assert mended.stages[0].loss == stalled.stages[0].loss > 100 * mended.stages[1].loss
    assert ending_of(mended.stop_reason) == "converged"


@pytest.mark.parametrize(("rate", "told"), [(0.01, "still falling, by"), (1e-9, "would gain little")])
def test_out_of_time_tells_a_falling_loss_from_a_flat_one(monkeypatch, rate, told):
    ticks = itertools.count()
    for module in (driver, objective, rounds):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: next(ticks)))
    _, summary = fitted(in_the_valley(), [{"method": "adam", "learning_rate": rate}], valley, budget=30)
    assert ending_of(summary.stop_reason) == "out of time" and told in summary.stop_reason


def test_gains_that_no_fresh_estimate_confirms_are_a_stall():
    def flattering(fit):
        error = fit.error()
        return {"error": error + 0.1 * torch.exp(fit.error_maps.frozen.theta[1] - fit.params["b"])}

    _, summary = fitted(bound(LOADED, "a * x * (1 - x)", a=0.5, b=0), [{"method": "lm"}], flattering, 10)
    assert re.match(
        r"stalled: the linearized error promised a fall by .* show no further", summary.stop_reason
    )


def test_a_small_gain_from_a_long_move_is_kept_only_if_a_fresh_estimate_confirms_it():
    def blind_to_b(fit):
        error, b, frozen = fit.error(), fit.params["b"], fit.error_maps.frozen.theta[1]
        return {"error": error, "mesh": torch.stack([1 + frozen**2 + 0 * b, 0.01 * (b - frozen - 5)])}

    start = bound(LOADED, "a * x * (1 - x)", a=0.5, b=0)
    values, _ = fitted(start, [{"method": "lm", "steps": 3}], blind_to_b, 10)
    assert abs(values["b"]) < 1


def test_the_history_of_a_partial_window_ends_with_its_own_loss():
    start = bound(made.problem(), "exp(-a * t) * sin(pi * x)", a=5)
    _, summary = fitted(start, [{"method": "lm", "window": 0.5, "steps": 2}])
    assert summary.history[-1][1] == summary.stages[-1].loss < summary.history[0][1]


FRONT = """
import torch
from torch import exp, sqrt
class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.p = torch.nn.Parameter(torch.tensor([
            0.034682, 2.40091, 0.879205, 1.34134, -0.0570118, 30.3346, 7.50152, -2.6217,
            0.0701091, -0.100042, -0.0391047, 0.175226, 0.252481, 13.1169, -0.185827, 0.639047,
        ]))
    def forward(self, points):
        r, t = points.unbind(1)
        t0, n, alpha, c, c1, e, b, b1, t2, k, k1, k2, m, d, j, q = self.p
        late = (t**n + t0**n) ** (1 / n)
        edge = (1 + (c + c1 * t) * (late - t0) / (0.6200901157 - t)) ** -alpha
        z, eps = (r - edge).clamp(min=0) / sqrt(0.36 + d * t), e * (late - t)
        rise = (b + b1 * t) * t / (t**q + t2**q) ** (1 / q)
        beta = rise / r**m * exp(-(k + k1 * t + k2 * eps) * z - j * z**2)
        return 1.6 * (1 - exp(-(z**2 - eps + sqrt((z**2 + eps) ** 2 + 4 * beta * z**2)) / 2))
"""


def test_the_gap_between_two_meshes_is_no_stall():
    """At a moving front, a fresh mesh has its minimum a little elsewhere, and would promise a gain."""
    problem = made.built_in("graveleau")
    _, summary = fitted(Bound(problem, traced(problem, FRONT)), [{"method": "lm"}], DEFAULT)
    assert ending_of(summary.stop_reason) == "converged"
