"""Whole evaluations, in the real sandbox. The manual's own examples run here too."""

import re
from importlib.resources import files

import numpy as np
import pytest

from asys_mcp.evaluation.pipeline import evaluate
from asys_mcp.evaluation.records import Job, Sources
from asys_mcp.expression import Formula
from tests.evaluation.fitting.fits import model
from tests.problem import made

MODEL = model("b * exp(-a * t) * sin(pi * x)", a=5, b=0.5)
MANUAL = re.findall(
    r"(?s)```python\n(.*?)```", files("asys_mcp.evaluation").joinpath("interface.md").read_text()
)


def run(model_py=MODEL, loss_py="", optim_py="", config_yaml="", **options):
    sources = Sources(model_py=model_py, loss_py=loss_py, optim_py=optim_py, config_yaml=config_yaml)
    return evaluate(Job(problem=made.problem().source, sources=sources, held_out_seed=1, **options))


def values(result):
    return Formula.from_data(result.formula).named_values()


@pytest.mark.parametrize("code", ["", *MANUAL])
def test_the_defaults_and_the_manual_find_the_solution(code):
    result = run(**{"loss_py" if "def loss" in code else "optim_py": code})
    assert (result.status, result.flags, result.size.numbers) == ("scored", [], 2)
    assert values(result) == pytest.approx({"a": np.pi**2, "b": 1}, rel=1e-5)
    assert max(result.scores["strict"]["physics"], result.scores["paper"]["physics"]) < 1e-4


def test_a_warm_start_takes_what_matches_in_name_and_shape():
    result = run(fit=False, warm_start={"a": 7.0, "b": [1.0, 2.0], "c": 3.0})
    assert values(result) == {"a": 7, "b": 0.5}
    assert "start as in model.py: b." in result.fit.notes[0]


def test_configured_values_yield_to_the_parents():
    result = run(config_yaml="initial_values: {a: 1, b: 2}", fit=False, warm_start={"a": 7.0})
    assert values(result) == {"a": 7, "b": 2}


@pytest.mark.parametrize("given", ["[1]", "{c: 1}", "{a: [1, 2]}", "{a: fast}", "{a: nan}", "{a: {b: 1}}"])
def test_bad_configured_values_are_refused(given):
    result = run(config_yaml=f"initial_values: {given}")
    assert result.status == "rejected"
    assert "`initial_values`" in result.reason


def test_a_candidate_over_the_limit_hears_of_its_constants_first():
    result = run(model("exp(-a * t) * sin(3.1419873 * x)", a=5), fit=False, max_numbers=1)
    assert "3.14199" in next(iter(result.diagnostics.values()))


def test_a_crash_shows_the_workers_own_line():
    result = run(loss_py="def loss(fit):\n    return 1 / 0\n")
    assert result.status == "failed"
    assert all(part in result.reason for part in ("loss.py", "1 / 0", "ZeroDivisionError"))
    assert "asys_mcp" not in result.reason


def test_tensors_made_in_a_loss_are_double():
    result = run(
        loss_py="import torch\ndef loss(fit):\n    print(torch.ones(1).dtype)\n    return fit.default_loss()"
    )
    assert "float64" in result.output


def test_a_fit_that_goes_to_nan_elsewhere_is_not_scored():
    loss = "def loss(fit):\n    return (fit.params['a'] - 0.5) ** 2\n"
    result = run(model("torch.sqrt(a - t) * sin(pi * x)", a=2), loss)
    assert (result.status, result.scores) == ("failed", {})
    assert "infinite or NaN at" in result.reason
