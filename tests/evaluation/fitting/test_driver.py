"""Plans of stages, run on the heat equation, whose decay rate is pi^2."""

import numpy as np
import pytest
import torch

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.fitting.plan import read_plan
from tests.evaluation.fitting.fits import bound, fitted
from tests.problem import made

HEAT = made.problem()


@pytest.fixture(scope="module")
def start():
    return bound(HEAT, "b * exp(-a * t) * sin(pi * x)", a=5, b=0.5)


@pytest.mark.parametrize(
    ("stages", "engine"),
    [
        ([{}], "native"),
        ([{}], "torch"),
        ([{"method": "bfgs"}], "native"),
        ([{"method": "adam", "steps": 5}, {"method": "lm"}], "native"),
        ([{"method": "lm", "window": [0.2, 0.6], "steps": 5}, {"method": "lm"}], "native"),
    ],
)
def test_plans_find_the_exact_solution(start, stages, engine):
    values, summary = fitted(start, stages, engine=engine)
    assert values == pytest.approx({"a": np.pi**2, "b": 1}, rel=1e-5)
    assert summary.engine == engine
    assert summary.stop_reason.startswith("at round-off")


def test_a_seeded_fit_is_reproducible(start):
    def run(seed):
        return fitted(start, [{"method": "lm", "starts": 3, "steps": 2}], seed=seed)[0]

    assert run(1) == run(1) != run(2)


def test_frozen_parameters_stay(start):
    values, _ = fitted(start, [{"method": "lm", "freeze": ["b"]}])
    assert values == pytest.approx({"a": np.pi**2, "b": 0.5}, rel=1e-2)
    with pytest.raises(AsysError, match="none of the parameters: a, b"):
        fitted(start, [{"freeze": ["c"]}])


def test_a_fit_out_of_time_keeps_its_start(start):
    values, summary = fitted(start, [{}], budget=1e-9)
    assert values == {"a": 5, "b": 0.5}
    assert summary.stop_reason.startswith("out of time: the time budget")


def test_a_scalar_loss_runs_bfgs_in_place_of_lm(start):
    values, summary = fitted(start, [{"method": "lm"}], lambda fit: (fit.params["a"] - 3) ** 2)
    assert values["a"] == pytest.approx(3)
    assert "bfgs ran in place of lm" in summary.notes[0]


def test_a_step_into_nan_is_taken_back(start):
    values, _ = fitted(start, [{}], lambda fit: fit.params["a"] - 0.1 * torch.log(fit.params["a"] - 4.5))
    assert values["a"] == pytest.approx(4.6, abs=1e-3)


def test_a_loss_that_starts_as_nan_names_its_part(start):
    with pytest.raises(AsysError, match=r"not finite at the starting values \(in: root\)"):
        fitted(start, [{}], lambda fit: {"root": torch.sqrt(-fit.u(fit.points))})


@pytest.mark.parametrize(
    ("namespace", "message"),
    [
        ({}, "does not define `stages`"),
        ({"stages": [{"method": "sgd"}]}, "stages.0.method"),
        ({"stages": [{"lr": 0.1}]}, "any of the keys method, steps"),
    ],
)
def test_a_bad_plan_is_explained(namespace, message):
    with pytest.raises(AsysError, match=message):
        read_plan(namespace, {})


def test_stages_may_depend_on_the_config():
    assert read_plan({"stages": lambda config: {"steps": config["n"]}}, {"n": 7}).stages[0].steps == 7
