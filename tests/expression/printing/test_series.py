"""Series in a bare graph, such as one that an earlier release stored."""

import functools
import math
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import torch

from asys_mcp.expression.printing import export
from asys_mcp.expression.printing.mathml import MathML
from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.tracing import trace
from tests.expression.printing.formulas import random_formula
from tests.expression.printing.running import value_in_text
from tests.expression.written.models import BODIES, traced
from tests.expression.written.models import POINTS as SAMPLES

POINTS = np.random.default_rng(0).uniform(0.1, 0.9, (2, 8))
K = torch.arange(6, dtype=torch.float64)


class Model(torch.nn.Module):
    def __init__(self, function):
        super().__init__()
        self.function = function
        rng = np.random.default_rng(1)
        for name, shape in {"a": 6, "log_w": 6, "c": (6, 4)}.items():
            setattr(self, name, torch.nn.Parameter(torch.tensor(rng.uniform(-1, 1, shape).round(3))))

    def forward(self, points):
        return self.function(self, points[:, :1], points[:, 1:])


def mixture(m, x, t):
    weight = torch.softmax(m.c[:, 0] + m.c[:, 1] * t, 1)
    width = torch.exp(m.log_w) * (1 + t)
    return (weight * torch.exp(-((x / width) ** 2)) / width).sum(1)


SERIES = {  # The function, and how many sums it makes.
    "mixture": (mixture, 2),
    "sines": (lambda m, x, t: x + sum(m.a[k] * torch.sin((k + 1) * math.pi * x) for k in range(6)), 1),
    "odd modes": (lambda m, x, t: (m.a * torch.cos((2 * K + 1) * x) * torch.exp(-(K**2 + 2) * t)).sum(1), 1),
    "polynomial": (lambda m, x, t: t - sum(m.a[k] * x**k for k in range(6)), 1),
    "centres": (lambda m, x, t: (m.a * torch.exp(-((x - 0.25 * K**2 - 0.5) ** 2))).sum(1), 1),
    "no parameters": (lambda m, x, t: sum(torch.sin(k * x) / k for k in range(1, 9)), 1),
    "two at once": (
        lambda m, x, t: sum(m.a[k] * (k + 2 + x).sin() + m.c[k, 1] * t ** (k + 1) for k in range(6)),
        2,
    ),
    "double": (
        lambda m, x, t: sum(m.c[j, k] * (x + j + 1).sin() * t ** (k + 2) for j, k in np.ndindex(4, 4)),
        1,
    ),
    "product": (lambda m, x, t: (m.a * x ** (K + 1)).sum(1) * (m.c[:, 2] * t ** (K + 1)).sum(1), 2),
    "logsumexp": (lambda m, x, t: torch.logsumexp(m.a * x + m.c[:, 3], 1), 1),
    "every other": (lambda m, x, t: sum(m.a[k] * (x + k + 1).sin() for k in (0, 2, 4)), 1),
    "horner": (lambda m, x, t: functools.reduce(lambda p, k: p * x + m.a[k], range(5, -1, -1), 0), 1),
    "a term twice": (lambda m, x, t: m.a[0] + x * (m.a[1] + x * t + x * t), 0),
    "a needed maximum": (lambda m, x, t: torch.exp(x - torch.maximum(x, t)), 0),
}


def graph_of(function):
    return trace(Model(function), POINTS, 1, reading=False)


@pytest.mark.parametrize("name", SERIES)
def test_a_series_is_one_sum_with_the_same_value(name):
    function, sums = SERIES[name]
    formula = graph_of(function)
    text = export(formula, "text", "xt", [("u", False)])
    assert text.count("sum(") == sums, text
    np.testing.assert_allclose(
        value_in_text(formula, POINTS), formula(POINTS)[0], rtol=1e-12, atol=1e-14, err_msg=text
    )
    assert export(formula, "latex", "xt", [("u", False)]).count(r"\sum_") == sums
    fields, definitions = MathML(Outline(formula, "xt", [("u", False)])).equations()
    page = ElementTree.fromstring(f"<m>{''.join(''.join(right) for _, right in fields + definitions)}</m>")
    assert len(page.findall(".//munderover")) == sums


def test_a_mixture_reads_as_in_a_paper():
    formula = graph_of(mixture)
    document = export(formula, "latex", "xt", [("u", False)])
    assert "max" not in document
    assert r"\texttt{exp(log\_w)}" in document
    assert f"$5$&${formula.values[5]:g}$&${math.exp(formula.values[11]):.10g}$" in document.replace(" ", "")


def test_a_series_does_not_swallow_the_next_factor():
    formula = graph_of(SERIES["product"][0])
    assert r"\left(\sum_{k=0}^{5}" in export(formula, "latex", "xt", [("u", False)])


@pytest.mark.parametrize("seed", range(40))
def test_the_text_of_a_random_graph_has_its_value(seed):
    formula = replace(random_formula(seed), names={})
    names = (
        replace(parameter, name=name) for parameter, name in zip(formula.parameters, "abdec", strict=True)
    )
    formula = replace(formula, parameters=tuple(names))
    np.testing.assert_allclose(value_in_text(formula, POINTS), formula(POINTS)[0], rtol=1e-11, atol=1e-12)


@pytest.mark.parametrize("name", BODIES)
def test_the_text_of_any_idiom_has_the_value_of_its_graph(name):
    formula = replace(traced(name), written=None)
    found = value_in_text(formula, SAMPLES)
    np.testing.assert_allclose(found, formula(SAMPLES)[0], rtol=1e-11, atol=1e-12)
