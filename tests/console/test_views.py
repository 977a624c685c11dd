"""The commands that read and steer a run, on a population whose results are made up."""

import csv
import io
from types import SimpleNamespace

import pytest
from rich.cells import cell_len

from asys_mcp.evaluation.records import Progress, Result
from asys_mcp.home import Home
from asys_mcp.population import LiveFits, Store
from asys_mcp.problem import find_problem
from asys_mcp.search.runs import open_run
from tests.console.cli import InProcess
from tests.population.made import add, scored
from tests.search import heat

HOSTILE = "=[/red]\x1b]0;x\x07\u202e:smile:"


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    heat.write_problem(tmp_path)
    return InProcess(tmp_path, monkeypatch, capsys)


@pytest.fixture
def made(tmp_path, cli):
    home = Home(tmp_path)
    store = Store(home)
    run = open_run(store, find_problem("heat", home))
    (seed,) = store.pending(run)
    store.add_result(seed, scored(1.0, numbers=1))
    good = add(store, run, scored(0.1, numbers=4, ic=1e-3), parent=seed, iteration=1, worker="ann")
    large = add(store, run, scored(0.5, numbers=9), parent=seed, iteration=1, worker=HOSTILE, note=HOSTILE)
    best = add(store, run, scored(0.01, numbers=6, ic=2e-3), parent=good, iteration=2, worker="ann")
    flagged = add(store, run, scored(1e-5, flags=["kink: at x = 0"], numbers=2), iteration=2)
    failed = add(
        store, run, Result(status="failed", reason=HOSTILE, output=HOSTILE), parent=best, iteration=2
    )
    pending = add(store, run, None, iteration=3)
    store.add_strategy(run, HOSTILE, worker=HOSTILE)
    store.add_hint(run, HOSTILE)
    return SimpleNamespace(**locals())


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", "best good large seed flagged pending failed"),
        ("-n 2", "best good"),
        ("--sort size --clean", "seed good best large"),
        ("--sort ic --worker ann", "good best"),
        ("--sort newest --iteration 1", "large good"),
        ("--status failed", "failed"),
        ("--max-numbers 2", "seed flagged"),
        ("--front", "seed good best"),
        ("--tree -n 1", "seed good best"),
        ("--worker nobody", ""),
    ],
)
def test_population_sorts_and_filters(cli, made, options, expected):
    records = cli.json("population", "heat", *options.split())
    assert [record["id"] for record in records] == [getattr(made, name) for name in expected.split()]


def test_the_table_marks_the_best_and_the_flagged(cli, made):
    text = cli.text("population")
    assert f"{made.best}*" in text and f"{made.flagged}!" in text and "1.00e-02" in text
    assert "7 candidates (1 failed, 1 pending)" in text


def test_csv_is_exact_and_holds_no_formula(cli, made):
    rows = {row["id"]: row for row in csv.DictReader(io.StringIO(cli.text("population", "--csv")))}
    assert (rows[made.best]["physics"], rows[made.best]["parent"]) == ("0.01", made.good)
    assert rows[made.large]["worker"].startswith("'=") and rows[made.failed]["physics"] == ""


def test_every_view_keeps_to_80_columns_and_shows_a_workers_text_as_text(cli, made):
    views = ["population --tree", "strategies", "strategies --full", "hint heat", "watch"]
    for view in [*views, f"show {made.large}", f"show {made.failed} --source"]:
        text = cli.text(*view.split())
        assert "=[/red]\\x1b" in text, view
        assert not {"\x1b", "\x07", "\u202e"} & set(text)
        assert max(map(cell_len, text.splitlines())) <= 80 and " \n" not in text


def test_a_wide_table_continues_below_and_loses_nothing(cli, made):
    rows = [label.ljust(9) + "".join(f"{label[0]}{n}".rjust(10) for n in range(9)) for label in "tab"]
    caption = "As long as a row".ljust(len(rows[0]) - 1, "!") + "."
    result = scored(1.0).model_copy(update={"diagnostics": {"Table": "\n".join([caption, *rows])}})
    lines = cli.text("show", add(made.store, made.run, result)).splitlines()
    assert [line.split() for line in lines[-6:]] == [
        [label, *(f"{label}{n}" for n in columns)] for columns in (range(5), range(5, 9)) for label in "tab"
    ]


def test_show_compares_with_the_parent(cli, made):
    text = cli.text("show", "best")
    assert "10× lower" in text and "2× higher" in text and f"--- {made.good}/model.py" in text
    record = cli.json("show", "heat", made.best[:6])
    assert (record["id"], record["best"], record["ranks"]["physics"]) == (made.best, True, 1)
    assert record["parent_losses"]["physics"] == 0.1 and "-# 1\n+# 3" in record["diff"]
    assert "pending" in cli.text("show", made.pending)
    assert "Several ids" in cli.error("show", "c")


def test_saved_files_overwrite_nothing(cli, made, tmp_path):
    cli.text("show", "best", "--save", tmp_path / "out")
    assert "not empty" in cli.error("show", made.good, "--save", tmp_path / "out")
    assert (tmp_path / "out/model.py").read_text() == "# 3"


def test_watch_shows_leaders_history_and_a_running_fit(cli, made):
    live = LiveFits(made.home)
    with live.claim(made.pending):
        live.report(made.pending, Progress(stage="fit", seconds=3, evaluations=1200, loss=0.25))
        assert "3.0 s, 1,200 evaluations, loss 2.50e-01" in cli.text("watch")
    record = cli.json("watch")
    leaders = {name: leader["id"] for name, leader in record["leaders"].items()}
    assert (leaders["best"], leaders["ic"], leaders["bc"]) == (made.best, made.seed, made.best)
    assert [step["id"] for step in record["history"]] == [made.seed, made.good, made.best]
    assert record["fits"] == [{"id": made.pending, "worker": "w", "progress": None}]


def test_a_new_run_inherits_and_becomes_the_default(cli, made):
    cli.text("new-run", "heat", "--run", "second", "--from", "run-1", "--max-numbers", 4, "--budget", "2m")
    first, second = cli.json("runs")
    assert (first["best"]["id"], second["best"]["losses"]["physics"]) == (made.best, 0.1)
    assert (second["origin"], second["candidates"], second["settings"]["budget"]) == ("run-1", 5, 120)
    assert len(cli.json("strategies", "heat")) == 2
    assert cli.json("show")["run"] == "second" and cli.json("show", "--run", "run-1")["id"] == made.best
    assert "from run-1" in cli.text("runs", "heat")


def test_an_empty_home_lists_nothing_and_a_mistake_creates_nothing(cli):
    assert cli.json("population", "heat") == cli.json("strategies") == cli.json("runs") == []
    assert "Did you mean" in cli.error("population", "haet")
    assert "no run" in cli.error("hint", "heat", "Try it.", "--run", "typo")
    assert "A hint takes" in cli.error("hint", "heat", " ")
    assert cli.json("runs") == []
    assert [hint["text"] for hint in cli.json("hint", "heat", "Try it.")] == ["Try it."]
