"""What workers are told about their parameters, held against real refits."""

import re
from types import SimpleNamespace

import numpy as np
import pytest

from asys_mcp.evaluation.diagnostics.parameters import COSTS, paragraphs
from asys_mcp.evaluation.refit import Refitter
from asys_mcp.problem.binding import Bound
from tests.evaluation.corpus.candidates import traced
from tests.evaluation.fitting.fits import bound
from tests.evaluation.test_family import LINE
from tests.evaluation.test_family import model as vector_model
from tests.problem import made

EXACT = "exp(-pi**2 * t) * sin(pi * x)"


def told(start, error=1e-6):
    with np.errstate(all="ignore"):
        return paragraphs(start, SimpleNamespace(relative=error))


def prices(text):
    return {
        name: float(cost) for name, cost in re.findall(r"([\w\[\]]+)(?<! to) (\d[\d.e+-]*\d|0)[;.]", text)
    }


def test_predicted_costs_are_those_of_real_refits():
    problem = made.problem(equation="u_t = u_xx/10 - u^2")
    body = (
        "exp(-a * t) * sin(pi * x) * (1 + t * sin(pi * x) * (b + c * t + d * t**2) + e * t * cos(2 * pi * x))"
    )
    refitter = Refitter(problem, bound(problem, body, a=1, b=-0.5, c=0.1, d=0.1, e=0.1).formula, 0)
    best = refitter.fit()
    predicted = prices(told(Bound(problem, refitter.formula.with_values(best.values)), best.error)[COSTS])
    assert len(predicted) >= 3 and list(predicted.values()) == sorted(predicted.values())
    assert max(predicted.values()) > 2 * best.error
    for name, cost in predicted.items():
        real = refitter.fit({"abcde".index(name): 0.0}, best.values).error
        assert real == pytest.approx(np.hypot(best.error, cost), rel=0.25), name


def test_a_family_is_priced_over_its_range():
    """The best constant for 1 + k / 100 over k in [1, 3] misses by its standard deviation."""
    formula = traced(LINE, vector_model(LINE, "(c[0] + c[1] * k) * x", [1, 0.01]))
    assert prices(told(Bound(LINE, formula))[COSTS])["c[1]"] == pytest.approx(0.01 / 3**0.5, rel=0.15)


def test_each_degenerate_group_is_named_and_costs_nothing_to_thin():
    body = "a * b * exp(-(c + d) * t) * sin(pi * x) + e * x"
    found = told(bound(made.problem(), body, a=2, b=0.5, c=4, d=5, e=0.1))
    assert ": (a, b), (c, d)." in found["Parameters"]
    costs = prices(found[COSTS])
    assert max(costs["c"], costs["d"]) < 1e-9 and costs["e"] > 1e-2
    assert costs.get("a", 1) > 0.1, "a factor cannot be traded for 0"


def test_a_divisor_cannot_be_dropped_and_fixed_values_are_not_judged():
    formula = bound(made.problem(), f"{EXACT} / a + b * c * x", a=1, b=1, c=1).formula
    found = told(Bound(made.problem(), formula.with_fixed({1: 0, 2: 1})))
    assert found["Parameters"] == "Every parameter has an effect."
    assert found[COSTS].splitlines()[1] == "a cannot be 0."


@pytest.mark.parametrize(
    ("body", "values", "away"),
    [
        (f"{EXACT} * (1 + x / a)", {"a": 3e7}, "a = 3e+07."),
        (f"{EXACT} * (a * exp(x / 1e5) - b)", {"a": 1e5, "b": 99999}, None),
        (
            f"{EXACT} * (a * (exp(c * x) - 1) + 1) + (b - d) * x",
            {"a": 1, "c": 1, "b": 1e6, "d": 1e6},
            "b = 1e+06, d",
        ),
        (f"{EXACT} * a / 2e11", {"a": 2e11}, None),
    ],
)
def test_a_runaway_is_told_from_a_value_that_is_large_and_needed(body, values, away):
    text = told(bound(made.problem(), body, **values))["Parameters"]
    assert away in text.partition("Ran away")[2] if away else "Ran away" not in text
