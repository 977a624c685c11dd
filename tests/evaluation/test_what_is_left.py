"""Sources of error that cancel, and noise that no formula removes."""

import re

import numpy as np
import pytest

from asys_mcp.evaluation.diagnostics import diagnose
from asys_mcp.evaluation.scoring.strict import strict_scores
from asys_mcp.problem import ProblemSource, build_problem
from tests.problem import made

LOADED = made.problem(domain={"x": [0, 1]}, initial=None, equation="u_xx = 2", boundary="u = x")


def told(problem, formula):
    bound = made.bound(problem, formula)
    estimate = strict_scores(bound, 0).estimate
    return diagnose(bound, estimate), estimate


def test_cancelling_sources_are_told_with_the_balance_that_would_serve():
    problem = made.problem(equation="u_t = u_xx/1000")

    def cancelling(start):
        """A wrong start, which the residual takes back within the first tenth of the time."""
        return told(problem, f"(exp(-pi^2*t/1000)*(1 + {start}) - 0.01*(1 - exp(-60*t)))*sin(pi*x)")

    found, estimate = cancelling(0.013)
    text = found["Error by source"]
    assert "errors from initial data and residual have opposite signs (correlation -0.99" in text
    assert "would leave 0.0099 without initial data, and 0.013 without residual" in text
    change, promised = re.search(
        r"initial data (\S+) of itself smaller, the error would be (\S+)\. ", text
    ).groups()
    found, balanced = cancelling(0.013 * (1 - float(change)))
    assert (
        balanced.relative == pytest.approx(float(promised), rel=0.1)
        and balanced.relative < estimate.relative / 3
    )
    assert "They are in balance" in found["Error by source"]
    assert "meet initial data exactly" in found["Error by source"]


def test_sources_that_add_up_draw_no_such_advice():
    assert "opposite" not in told(LOADED, "x^2 + 0.01 + 0.05*x*(1 - x)")[0]["Error by source"]
    assert "opposite" in told(LOADED, "x^2 + 0.01 - 0.05*x*(1 - x)")[0]["Error by source"]


def observed(misfit, **entries):
    random = np.random.default_rng(0)
    x, t = random.random((2, 120))
    values = np.exp(-t) * np.sin(np.pi * x) + misfit(x, t, random.standard_normal(120))
    spec = made.HEAT | {"equation": "u_t = u_xx/pi^2"} | entries
    rows = np.array([x, t, 0 * x, values]).T.tolist()
    return build_problem(ProblemSource(name="made", spec=spec, observations=rows))


def inverse(misfit, error=0.0):
    """What is told of the solution for the constant that the observations give, plus an error."""
    entries = {"equation": "u_t = k*u_xx/pi^2"}
    _, first = told(observed(misfit, **entries, unknowns={"k": 1}), "exp(-t)*sin(pi*x)")
    k = 1 - first.unknowns["k"]
    return told(observed(misfit, **entries, unknowns={"k": k}), f"(exp(-{k}*t) + {error}*t^2)*sin(pi*x)")[0]


def test_noise_is_told_once_it_is_all_that_is_left():
    (title, text), *_ = inverse(lambda x, t, z: 0.01 * z).items()
    assert title == "Noise" and text.startswith("Noise in the observations is all that is left")
    assert float(re.search(r"would miss them by (\S+)\. ", text)[1]) == pytest.approx(0.01, rel=0.2)
    poorer = inverse(lambda x, t, z: 0.01 * z, error=0.008)
    assert "Noise" not in poorer and "data loss is at the level of their noise" in poorer["Observations"]


def test_a_misfit_with_a_pattern_is_not_called_noise():
    text = inverse(lambda x, t, z: 0.02 * np.sin(2 * np.pi * x) + 0.001 * z)["Noise"]
    assert "is not independent noise" in text and "Noise in the" not in text


def test_exact_observations_have_no_noise():
    assert not {"Noise", "Observations"} & inverse(lambda x, t, z: 0 * z, error=0.01).keys()


def test_without_unknown_constants_only_the_data_loss_is_at_its_floor():
    text = told(observed(lambda x, t, z: 0.01 * z), "(exp(-t) + 1e-4*t)*sin(pi*x)")[0]["Noise"]
    assert "data loss is at the level of their noise" in text and "a better formula lowers it" in text
