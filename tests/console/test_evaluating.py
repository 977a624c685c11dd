"""The commands that really fit."""

import re
from pathlib import Path

import pytest

from asys_mcp.console.demo import read_script
from asys_mcp.home import SHIPPED
from tests.console.cli import InProcess, asys, strict_json
from tests.search import heat


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    heat.write_problem(tmp_path)
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/model.py").write_text(heat.model())
    monkeypatch.chdir(tmp_path)
    return InProcess(tmp_path, monkeypatch, capsys)


def test_evaluate_finds_the_exact_solution_and_stores_nothing(cli, tmp_path):
    record = cli.json("evaluate", "heat", "mine", "--validate")
    assert (record["status"], record["flags"], record["n_params"]) == ("scored", [], 1)
    assert record["validation"]["rel_l2"] < 1e-5 and record["fit"]["evaluations"] > 0
    assert not (tmp_path / "population").exists()


def test_an_exported_candidate_starts_where_its_fit_ended(cli):
    options = ["export", "heat", "./mine", "--format", "candidate", "--out", "kept"]
    cli.text(*options)
    assert cli.json("evaluate", "heat", "kept", "--no-fit")["losses"]["physics"] < 1e-5
    assert "not taken" in cli.outcome(*options)[0]


def test_without_a_fit_the_scores_repeat(cli):
    options = ["evaluate", "heat", "mine", "--no-fit", "--scoring", "paper"]
    losses = cli.json(*options)["losses"]
    # The residual is exp(-t/2) sin(x) / 2, whose mean square is (1 - 1/e) / 8.
    assert losses["physics"] == pytest.approx(0.0790, rel=0.05)
    text = cli.text(*options)
    assert f"{losses['physics']:.2e}" in text and text.count("rate=0.5") == 1
    assert all(len(line) <= 80 and line == line.rstrip() for line in text.splitlines())


def test_what_is_not_scored_gives_json_and_a_failing_status(cli):
    message, out = cli.outcome("evaluate", "heat", "absent", "--json")
    assert "absent is not a folder" in message and strict_json(out)["status"] == "failed"
    Path("mine/model.py").write_text("1 / 0")
    code, out = cli.outcome("evaluate", "heat", "mine", "--validate", "--json")
    assert code == 1 and "ZeroDivisionError" in strict_json(out)["reason"]


def test_an_added_candidate_is_fitted_and_shown_as_a_formula(cli):
    added = cli.json("add", "heat", "mine", "--note", "One mode.")
    shown = cli.json("show", added["id"])
    assert (shown["worker"], shown["note"]) == ("user", "One mode.")
    assert shown["values"]["rate"] == pytest.approx(1, abs=1e-4) and "sin(x)" in shown["formula"]


def test_the_demo_improves_and_leaves_real_runs_alone(tmp_path):
    done = asys(tmp_path, "demo", "--json")
    record = strict_json(done.stdout)
    seed, *steps = record["candidates"]
    assert "replay" in done.stderr and len(steps) == len(read_script().steps)
    assert all(step["fit"]["evaluations"] and not step["flags"] for step in steps)
    assert record["best"] == record["short"] == steps[-1]["id"]
    assert steps[-1]["rel_l2"] < steps[0]["rel_l2"] / 5 < seed["rel_l2"] / 500
    ending = " ".join(done.stderr.rpartition("The short formula")[2].split())
    assert ending.endswith(read_script().reading)
    readme = (SHIPPED / "README.md").read_text("utf-8")
    shown = dict(re.findall(r"(\w+) = (\d\.\d+)", readme.partition("```math")[2].partition("```sh")[0]))
    fitted = dict(re.findall(r"(\w+)=([\d.]*\d)", ending))
    assert len(fitted) == 6 and f"{steps[-1]['rel_l2']:.2%}" in readme
    assert {name: float(shown[name]) for name in fitted} == pytest.approx(
        {name: float(value) for name, value in fitted.items()}, rel=2e-3
    )
    page = Path(record["report"]).read_text()
    assert record["best"] in page and "This run is a replay" in page
    assert [path.name for path in tmp_path.iterdir()] == ["workspaces"]
