"""A figure that the estimate does not vouch for is marked wherever it is shown."""

import csv
import io
from types import SimpleNamespace

import pytest

from asys_mcp.home import Home
from asys_mcp.population import Store
from asys_mcp.problem import build_problem, find_problem
from asys_mcp.problem.initial import closed_form
from asys_mcp.search.fits import FitOptions, FitQueue
from asys_mcp.search.runs import open_run
from asys_mcp.server.handlers import Caller, Handlers, Terms
from tests.console.cli import InProcess
from tests.population.made import add, scored
from tests.search import heat

WHY = "Two grids disagree."


@pytest.fixture
def made(tmp_path, monkeypatch, capsys):
    heat.write_problem(tmp_path)
    cli, home = InProcess(tmp_path, monkeypatch, capsys), Home(tmp_path)
    monkeypatch.setenv("COLUMNS", "160")
    store = Store(home)
    run = open_run(store, find_problem("heat", home))
    formula = closed_form(build_problem(run.source), ["exp(-t)*sin(x)"], {}, {}).formula.to_data()
    (seed,) = store.pending(run)
    store.add_result(seed, scored(0.00123, doubt=WHY).model_copy(update={"formula": formula}))
    tools = Handlers(home, FitQueue(home, FitOptions(adopt=False)), Terms(0, "heat"))
    return SimpleNamespace(**locals())


def test_every_command_marks_the_figure_and_says_that_the_pick_is_not_trusted(made, tmp_path):
    cli, plainly = made.cli, "best candidate's error estimate is not trusted"
    for command, *expected in (
        ("population", "?1.23e-03", WHY, plainly),
        ("watch", "?1.23e-03", WHY, plainly),
        ("runs", "?1.23e-03", f"not trusted: {WHY}"),
        ("validate heat", "?1.23e-03", WHY, plainly),
        ("show", "1.23e-03 (not trusted)", WHY),
        ("rescore", "1.23e-03 (not trusted)", WHY, plainly),
    ):
        text = cli.text(*command.split())
        assert all(part in text for part in expected), text
    for kind, mark in (("numpy", "#"), ("latex", "%")):
        header = cli.text("export", "best", "--format", kind).partition("\n")[0]
        assert header.startswith(mark) and WHY in header
    cli.text("report", "heat", "--no-validate", "--out", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert WHY in page and page.count("</sup> (not trusted)") == 3
    assert cli.json("population")[0]["estimate"] == {"relative": 0.00123, "trusted": False, "why": WHY}
    assert cli.json("watch")["leaders"]["best"]["trusted"] is cli.json("runs")[0]["best"]["trusted"] is False
    row = next(csv.DictReader(io.StringIO(cli.text("population", "--csv"))))
    assert (row["trusted"], row["why"]) == ("False", WHY)


def test_the_reason_goes_with_a_figure_that_is_not_the_picks(made, monkeypatch):
    trusted = scored(0.2, ic=0.01).model_copy(update={"formula": made.formula})
    child = add(made.store, made.run, trusted, parent=made.seed)
    monkeypatch.setenv("COLUMNS", "80")
    for arguments in (["population"], ["population", "--tree"], ["watch"], ["show", child]):
        assert WHY in " ".join(made.cli.text(*arguments).split()), arguments
    assert made.cli.json("show", child)["parent_estimate"]["why"] == WHY
    made.cli.text("report", "heat", "--no-validate", "--out", page := made.tmp_path / "page.html")
    assert f"{made.seed} is not trusted. {WHY}" in page.read_text()


def test_workers_read_it_and_a_trusted_candidate_takes_the_lead(made):
    ann = Caller("", "ann")
    for text in (made.tools.sample_examples(ann, 4), made.tools.get_diagnostics(ann, "", False, "", 1)[0]):
        assert "physics 0.00123 (not trusted)" in text and WHY in text
    child = add(
        made.store, made.run, scored(0.2).model_copy(update={"formula": made.formula}), parent=made.seed
    )
    text, _ = made.tools.get_diagnostics(ann, child, False, "", 1)
    assert f"It is the run's best. Its parent {made.seed} has physics 0.00123 (not trusted)." in text
    assert WHY in text


def test_a_run_of_flagged_candidates_says_why_it_has_no_pick(made):
    run = open_run(made.store, find_problem("heat", made.home), new=True)
    made.store.add_result(made.store.pending(run)[0], scored(0.0, ["vanishing: everywhere"]))
    for text in (made.cli.text("population"), made.cli.text("watch"), made.cli.error("show", "heat")):
        assert "every scored one failed an audit" in text
