"""`explain` on stored runs: its words, its JSON, whom it compares, and its part of the report."""

from dataclasses import replace

import pytest

from asys_mcp.console.explanation import parts
from asys_mcp.console.peers import peers_of
from asys_mcp.console.report import write_report
from asys_mcp.evaluation.explain.records import (
    Claim,
    Constant,
    Explanation,
    Fraction,
    Law,
    Opinion,
    SingularTime,
)
from asys_mcp.evaluation.pipeline import assess
from asys_mcp.evaluation.records import Estimate, Result, Size, Sources
from asys_mcp.home import SHIPPED, Home
from asys_mcp.population import RunSettings, Store
from benchmarks.explain.cases import problem_of, traced
from tests.console.cli import InProcess, asys, strict_json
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


def shown(**entries):
    """The words for an explanation that holds just these."""
    found = parts(Explanation(estimate=Estimate(relative=1e-6, trusted=True), **entries))
    findings = [each for part in found for each in part.findings]
    lines = [line for each in findings for line in (each.text + each.power + each.rest, *each.details)]
    return "\n".join(lines + [line for part in found for line in (*map("|".join, part.rows), *part.notes)])


def named(claim, **entries):
    return [Constant(name="p", parameter="p", is_unknown=False, claim=claim, **entries)]


def test_a_doubt_comes_before_its_law_and_no_letter_stands_for_an_exponent():
    law = Law(where="at x = 0", quantity="u", variable="x", kind="power")
    doubted = law.model_copy(update={"exponent": Claim(value=0.63), "doubt": "it is hidden"})
    assert shown(laws=[doubted]).startswith("Not claimed for the solution: at x = 0, the formula's u ~ x0.63")
    wide = law.model_copy(update={"exponent": Claim(value=0.5, range=(0.43, 0.58))})
    assert "power of x, with an exponent in [0.43, 0.58]" in shown(laws=[wide])


def test_a_time_that_is_not_claimed_is_not_printed():
    time = Claim(value=0.8971, why="it moves")
    text = shown(singular_time=SingularTime(time=time, source="|u|", lies="beyond", last_time=0.8))
    assert "do not determine a singular time" in text and "0.897" not in text


def test_the_table_has_a_zero_an_effective_value_and_a_short_agreement():
    text = shown(constants=named(Claim(value=5e-14, range=(-9e-10, 9e-10))))
    assert "|0.00000000|" in text and "too wide" not in text
    other = Opinion(candidate="c1", value=0.500002, is_independent=True, agrees=True)
    claim = Claim(value=0.5, range=(0.43, 0.58), others=[other])
    text = shown(constants=named(claim, profile=(0.49997, 0.50003), law=claim.range))
    assert "|no digit (0.5000 as an effective value)|" in text and "|1 independent within 2e-06\n" in text
    assert "formulas can share a defect" in text


def test_a_fraction_that_is_undecided_is_neither_denied_nor_called_none():
    fraction = Fraction(text="1", value=1, chance=1e-4, verdict="undecided", error=5e-6)
    text = shown(constants=named(Claim(value=1, range=(0.9999, 1.0001)), fraction=fraction), refitted=1e-6)
    assert "p = 1 is neither confirmed nor ruled out" in text and "None was found." not in text


def test_a_folder_is_explained_without_a_run(tmp_path):
    folders = (SHIPPED / "examples" / kind / "graveleau_profile" for kind in ("problems", "best"))
    found = strict_json(asys(tmp_path, "explain", *folders, "--no-fit", "--json").stdout)
    beta = found["constants"][0]
    assert (found["id"], beta["name"]) == (None, "beta") and beta["claim"]["digits"].startswith("0.8563")
    assert not (tmp_path / "population").exists()
