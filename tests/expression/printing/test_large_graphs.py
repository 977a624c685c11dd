"""Printing a bare graph takes work in proportion to its size."""

import numpy as np
import pytest

from asys_mcp.expression import Formula, Graph
from asys_mcp.expression.printing import export, printed_length, shown
from asys_mcp.expression.written import walks
from asys_mcp.expression.written.terms import Definition, make
from tests.expression.printing.running import run_text

FIELDS = [("u", False)]


def loop(passes):
    """Each pass has a named value that hangs on a long chain of unnamed ones."""
    graph, names = Graph(), {}
    x = chain = total = graph.input(0)
    for k in range(passes):
        chain = graph.apply("sin", graph.apply("add", chain, x))
        names[named := graph.apply("cos", chain)] = f"v_{k}"
        total = graph.apply("add", graph.apply("mul", total, named), graph.apply("tanh", named))
    return Formula(graph, (total,), 1, (), np.empty(0), names)


def test_twice_the_loop_is_about_twice_the_walking(monkeypatch):
    steps, original = [], walks._post_order
    monkeypatch.setattr(walks, "_post_order", lambda *args: steps.extend(found := original(*args)) or found)
    counts = []
    for passes in (200, 400):
        steps.clear()
        export(loop(passes), "numpy", "x", FIELDS)
        counts.append(len(steps))
    assert counts[1] < 2.5 * counts[0]


def test_a_large_graph_of_many_kinds_is_printed_as_it_stands(monkeypatch):
    monkeypatch.setattr(shown, "_ALWAYS_TIDIED", 0)
    monkeypatch.setattr(shown, "tidied", None)
    formula, x = loop(40), np.linspace(0, 1, 5)
    printed = run_text(export(formula, "text", "x", FIELDS), {"x": x})["u"]
    assert printed == pytest.approx(formula(x[None])[0], rel=1e-12)


def test_a_large_series_is_still_gathered(monkeypatch):
    monkeypatch.setattr(shown, "_ALWAYS_TIDIED", 0)
    graph = Graph()
    modes = (graph.apply("sin", graph.apply("mul", graph.const(k), graph.input(0))) for k in range(2, 150))
    assert printed_length(Formula(graph, (graph.sum(modes),), 1, (), np.empty(0)), "x", FIELDS) < 20


@pytest.mark.parametrize("seed", range(20))
def test_recurrences_are_those_that_a_search_from_each_definition_finds(seed):
    rng = np.random.default_rng(seed)
    definitions = [Definition(f"d{k}", (), make("input", data=0)) for k in range(12)]
    for k, definition in enumerate(definitions):
        for other in rng.integers(0, min(k + 2, 12), rng.integers(3)):
            definition.body = make("add", (definition.body, definitions[other].at()))
    roots = [definition.at() for definition in rng.permutation(definitions)]
    assert walks.recurrences_in(roots) == [*filter(walks.is_recurrence, walks.definitions_of(roots))]
