"""Every view leads with `short`, puts `best` beside it, and shows the front."""

import csv
import io
from types import SimpleNamespace

import pytest
from rich.cells import cell_len

from asys_mcp.console.report.content import gather
from asys_mcp.console.report.history import complexity
from asys_mcp.console.report.page import page
from asys_mcp.home import Home
from asys_mcp.population import RunSettings, Store, front_of
from asys_mcp.population.thinning import thinned
from tests.console.cli import InProcess
from tests.population.made import add, point, scored
from tests.validation.problems import HEAT, HEAT_SOLUTION, formula, write


@pytest.fixture
def made(tmp_path, monkeypatch, capsys):
    home, folder = Home(tmp_path / "home"), write(tmp_path, HEAT, exact=HEAT_SOLUTION, grid=8, times=3)
    store, cli = Store(home), InProcess(home.root, monkeypatch, capsys)
    run = store.add_run(folder.source, digest=folder.digest, folder=str(folder.path), settings=RunSettings())

    def stored(error, length, numbers):
        fitted = formula(folder, f"(1 + {error})*{HEAT_SOLUTION}").to_data()
        return add(
            store, run, scored(error, numbers=numbers, length=length).model_copy(update={"formula": fitted})
        )

    seed, best, beaten, short = (
        stored(*row) for row in ((0.5, 11, 1), (1e-6, 333, 49), (1e-5, 444, 50), (1e-3, 47, 4))
    )
    return SimpleNamespace(**locals())


@pytest.mark.parametrize("command", ["population", "show", "show toy", "watch", "validate toy", "rescore"])
def test_a_view_names_short_and_then_best_with_their_lengths(made, command):
    lines = made.cli.text(*command.split()).splitlines()
    first, second, *_ = (line for line in lines if any(name in line for name in (made.short, made.best)))
    assert all(part in first for part in (made.short, "short", " 47"))
    assert all(part in second for part in (made.best, "best", " 333"))
    assert max(map(cell_len, lines)) <= 80
    assert command.startswith("show") or any(made.seed in line and " 11" in line for line in lines)


def test_json_and_csv_name_both_picks_and_the_front(made):
    cli, front = made.cli, [made.seed, made.short, made.best]
    (run,), watched = cli.json("runs"), cli.json("watch")
    for record, picks in ((run, run), (watched, watched["leaders"])):
        assert (picks["short"]["id"], picks["short"]["length"], picks["best"]["id"]) == (
            made.short,
            47,
            made.best,
        )
        assert [member["id"] for member in record["front"]] == front
    whole = cli.json("validate", "toy")
    assert (whole["short"]["id"], whole["by_scores"]["id"], whole["front"]) == (made.short, made.best, front)
    marks = {row["id"]: (row["short"], row["best"], row["on_front"]) for row in cli.json("population")}
    assert marks[made.short] == (True, False, True) and marks[made.beaten] == (False, False, False)
    rows = csv.DictReader(io.StringIO(cli.text("population", "--csv", "--sort", "length")))
    assert [(row["length"], row["short"]) for row in rows][:2] == [("11", "False"), ("47", "True")]
    assert [row["id"] for row in cli.json("population", "--front")] == front


def test_short_stands_for_an_id_and_scripts_still_get_best(made):
    cli = made.cli
    for arguments in (["short"], ["toy", "short"]):
        assert cli.json("show", *arguments)["id"] == cli.json("validate", *arguments)["id"] == made.short
        assert cli.text("export", *arguments) == cli.text("export", made.short) != cli.text("export", "best")
    assert cli.json("show", "toy")["id"] == made.best
    assert f"{made.short} of toy" in cli.text("show", "toy")
    assert cli.json("show", made.beaten)["beaten_by"] == [made.best]
    assert f"not on it: {made.best}" in cli.text("show", made.beaten)


def test_the_report_presents_short_and_plots_the_front(made):
    report = gather(made.run, made.home, None, True, print)
    text = page(report, {})
    titles = ["The short formula", "The most accurate formula", "The front", "Picked by validation"]
    assert sorted(titles, key=text.index) == titles
    assert text.index(made.short) < text.index(made.best)
    panel = complexity(report).axes[0]
    labels = {label.get_text(): label.xy for label in panel.texts}
    assert labels == {"1": (11, 0.5), "4": (47, 1e-3), "49": (333, 1e-6)}
    assert gather(made.run, made.home, "best", False, print).beside is None


def test_a_long_front_is_thinned_around_its_picks():
    front = front_of([point(0.8**n, 10 + 5 * n, n) for n in range(80)], RunSettings())
    shown = thinned(front, 6)
    assert len(shown) == 6 and {front.short.id, front.best.id, front.members[0].id} <= {e.id for e in shown}
    assert thinned(front, 80) == front.members
