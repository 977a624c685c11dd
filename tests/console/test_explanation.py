"""`explain` on stored runs: its words, its JSON, whom it compares, and its part of the report."""

from dataclasses import replace

import pytest

from asys_mcp.console.peers import peers_of
from asys_mcp.console.report import write_report
from asys_mcp.evaluation.pipeline import assess
from asys_mcp.evaluation.records import Result, Size, Sources
from asys_mcp.home import Home
from asys_mcp.population import RunSettings, Store
from benchmarks.explain.cases import problem_of, traced
from tests.console.cli import InProcess
from tests.console.test_report import Page

PROBLEM = {"domain": {"t": [0, 0.8]}, "equation": "u_t = u^2", "initial": "u = 1"}
FORMS = [
    lambda p, n, t: (1 - t / p.T) ** -p.order,
    lambda p, n, t: (p.T / (p.T - t)) ** p.order,
    lambda p, n, t: (1 + t / (p.T - t)) ** p.order,
]


class Search:
    def __init__(self, path, scoring="strict"):
        self.home, self.problem = Home(path), problem_of(PROBLEM)
        self.store, settings = Store(self.home), RunSettings(scoring=scoring)
        self.run = self.store.add_run(self.problem.source, digest="0", folder="", settings=settings)

    def add(self, form, order, parent=None, worker="w", name=None, **changes):
        """T is fixed, unless it is given another name."""
        formula = traced(self.problem, FORMS[form], {"T": 1.0, "order": order})
        first, second = formula.parameters
        renamed = replace(formula, parameters=(replace(first, name=name), second))
        formula = renamed if name else formula.with_fixed({0: 1.0})
        result = assess(self.problem, formula, 0, self.run.settings.scoring, None, Size(numbers=2))
        sources = Sources(model_py=f"# {len(self.store.entries(self.run))}")
        key, _ = self.store.add_candidate(self.run, sources, worker=worker, parent=parent)
        self.store.add_result(key, result.model_copy(update=changes))
        return key

    def peers(self, key):
        return {peer.id: peer.is_independent for peer in peers_of(self.store, self.store.candidate(key))}


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    return InProcess(tmp_path, monkeypatch, capsys)


def words(text):
    return " ".join(text.split())


def test_only_clean_and_comparable_candidates_of_other_lineages_are_independent(tmp_path):
    search = Search(tmp_path)
    seed = search.add(0, 1.2, worker="seed")
    own = search.add(0, 1 + 1e-5, seed)
    child, copy = search.add(2, 1 + 2e-5, own), search.add(0, 1 + 3e-5)
    other = search.add(1, 1 - 2e-5, seed)
    its_child = search.add(2, 1 - 4e-5, other)
    search.add(2, 1 + 1e-6, flags=["made up: here"])
    search.add(2, 1.01)
    assert search.peers(own) == {other: True, child: False, copy: False, its_child: False}


def test_the_command_says_what_is_determined_and_who_agrees(tmp_path, cli):
    search = Search(tmp_path)
    own = search.add(0, 1 + 1e-6)
    text = words(cli.text("explain", own))
    assert "The run has no other clean candidate" in text
    assert "There is a singular time T = 1.000" in text and "This is an extrapolation" in text
    assert "|u| ~ |T - t|^-1 " in text and "The terms u_t and u^2 balance" in text
    assert "order = 1 survives" in text
    search.add(1, 1 + 2e-6, own)
    assert "No clean candidate with at most 10 times its error is of another lineage" in words(
        cli.text("explain", own)
    )
    other = search.add(2, 1 - 3e-6)
    found = cli.json("explain", "known", "best")
    assert (found["id"], found["independent"], found["undone"]) == (own, [other], [])
    assert found["constants"][0]["claim"]["digits"].startswith("1.00")
    assert found["singular_time"]["time"]["others"][0]["agrees"]


def test_a_run_with_paper_scoring_and_a_result_without_an_estimate(tmp_path, cli):
    search = Search(tmp_path, "paper")
    own, other = search.add(0, 1 + 1e-6), search.add(1, 1 - 2e-6)
    assert search.peers(own) == {other: True}
    old = search.add(2, 1 + 1e-6, estimate=None)
    assert cli.json("explain", old)["singular_time"]["time"]["digits"].startswith("1.000")


def test_bad_requests_name_their_remedy(tmp_path, cli):
    search = Search(tmp_path)
    failed, _ = search.store.add_candidate(search.run, Sources(model_py=""), worker="w")
    search.store.add_result(failed, Result(status="failed"))
    assert "Give a scored candidate" in cli.error("explain", failed)
    own = search.add(0, 1 + 1e-6)
    assert cli.outcome("explain", own, "--budget", "0")[0] == 2
    assert "Raise it with --budget" in cli.text("explain", own, "--budget", "1e-9")


def test_names_stay_text_in_the_terminal_and_in_the_report(tmp_path, cli):
    search, name = Search(tmp_path), "a[bold red]b"
    own = search.add(0, 1 + 1e-6, name=name)
    text = cli.text("explain", own)
    assert f"{name} = 1 survives" in text and "With all that survive fixed at once" in text
    write_report(search.run, search.home, tmp_path / "report.html", validate=False)
    page = Page(tmp_path / "report.html")
    assert {"What the formula says", name} <= set(page.texts)
