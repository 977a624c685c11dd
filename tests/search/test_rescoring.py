"""Runs that the first release stored: they are read as they are, and rescored before they go on."""

import math
import shutil
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
import yaml

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import ESTIMATE_VERSION, Result
from asys_mcp.home import Home
from asys_mcp.population import Store, best, shortlist
from asys_mcp.problem import find_problem
from asys_mcp.search.fits import FitOptions, FitQueue, fit_queue
from asys_mcp.search.runs import open_run
from asys_mcp.server.handlers import Caller, Handlers, Terms
from tests.console.cli import InProcess, asys
from tests.population.made import scored

STORED = Path(__file__).parents[1] / "population" / "estimate_1.sqlite"
"""Written by the first release, for u_t = u_xx from sin(x)/500. Never regenerate it.

Run `strict` has a seed, a better child, a rejected candidate, a pending one and a rated iteration.
Run `paper` has a seed and the zero field, which that release picked.
"""
SEED, CHILD, REJECTED, PENDING = "c1f0d2c", "c628333", "c4e44df", "c2f8ae9"
PAPER_SEED = "c6fb618"
ANN = Caller("", "ann")


@pytest.fixture
def home(tmp_path):
    home = Home(tmp_path)
    home.population.mkdir()
    shutil.copy(STORED, home.population / "population.sqlite")
    (folder := tmp_path / "problems" / "faint").mkdir(parents=True)
    (folder / "problem.yaml").write_text(yaml.safe_dump(Store(home).run("faint").source.spec))
    return home


@pytest.fixture
def cli(home, monkeypatch, capsys):
    return InProcess(home.root, monkeypatch, capsys)


class Scripted:
    """Stands in for the evaluators, to hold them up or make them fail."""

    def __init__(self, answer):
        self.answer, self.jobs, self.go = answer, [], threading.Event()
        self.go.set()

    def evaluate(self, job, _):
        self.go.wait()
        self.jobs.append(job)
        return self.answer(job)

    def warm(self):
        pass

    def close(self):
        self.go.set()


@pytest.fixture
def evaluators(monkeypatch):
    scripted = Scripted(lambda job: scored(0.25))
    monkeypatch.setattr(fit_queue, "LocalExecutor", lambda *_: scripted)
    return scripted


def rows(path):
    """Every row of history, with the columns that format 1 has."""
    with closing(sqlite3.connect(STORED)) as old, closing(sqlite3.connect(path)) as new:
        tables = {name for (name,) in old.execute("SELECT name FROM sqlite_master WHERE type='table'")}
        return {
            (table, *row[: len(old.execute(f"PRAGMA table_info({table})").fetchall())])
            for table in tables - {"pending"}
            for row in new.execute(f"SELECT * FROM {table}")
        }


def test_reading_shows_the_old_losses_as_such_and_changes_no_byte(home, cli):
    for command in ("population", "show", "watch", "runs"):
        text = " ".join(cli.text(command, "faint").split())
        assert "1.62e-02" in text and "earlier" in text, command
    assert "earlier error estimate" in asys(home.root, "export", CHILD).stderr
    record = cli.json("show", CHILD)
    assert (record["estimate"], record["estimate_version"], record["best"]) == (None, 1, True)
    assert cli.json("show", "faint", "--run", "paper")["id"] == PAPER_SEED
    with FitQueue(home, FitOptions(adopt=False)) as queue:
        text, _ = Handlers(home, queue, Terms(math.inf, "faint", one_call=True)).get_diagnostics(
            ANN, "", False, "", 1
        )
    assert "physics 0.01618 (earlier estimate)" in text
    assert (home.population / "population.sqlite").read_bytes() == STORED.read_bytes()


def test_a_run_is_rescored_without_refitting_and_then_its_waiting_fit_is_made(home, cli):
    store = Store(home)
    run = store.run("faint", "strict")
    before, strategies = store.candidate(CHILD).result, store.strategies(run)
    with FitQueue(home, FitOptions(fits=1, adopt=False)) as queue:
        assert queue.wait(PENDING, math.inf)
    child = store.candidate(CHILD)
    assert child.earlier == (before,)
    assert (child.result.formula, child.result.fit) == (before.formula, before.fit)
    (rate,), times = before.formula.values, [(n + 0.5) / 100 for n in range(100)]
    errors = [1 / (1 + rate * t + t**2 / 2) - math.exp(-t) for t in times]
    error = math.hypot(*errors) / math.hypot(*(math.exp(-t) for t in times))
    assert child.result.estimate.relative == pytest.approx(error, rel=0.2)
    versions = {name: store.candidate(name).result.estimate_version for name in (SEED, CHILD, PENDING)}
    assert set(versions.values()) == {ESTIMATE_VERSION}
    assert store.candidate("best", run).id == PENDING
    assert store.strategies(run) == strategies
    assert rows(STORED) < rows(home.population / "population.sqlite")
    assert store.version(store.run("faint", "paper")) == 1
    assert "Under version 1" in cli.text("show", CHILD)
    assert cli.json("show", CHILD)["earlier"][0]["losses"] == before.scores["strict"]


def test_a_rescoring_that_was_cut_short_is_not_seen_and_resumes(home, cli, evaluators):
    store = Store(home)
    run = store.run("faint", "strict")
    before = store.entries(run)
    assert store.add_rescoring(SEED, scored(1e-9)) and not store.add_rescoring(SEED, scored(1.0))
    assert not store.end_rescoring(run)
    assert store.entries(run) == Store(home).entries(run) == before
    assert store.candidate(SEED).losses == before[0].losses
    assert "1 of 2" in cli.text("watch")
    with pytest.raises(AsysError, match="ranked by version 1"):
        store.add_result(PENDING, scored(0.5))

    assert cli.json("rescore")["best"]["id"] == SEED
    assert len(evaluators.jobs) == 1
    assert [entry.losses.get("physics") for entry in store.entries(run)] == [1e-9, 0.25, None, None]
    store.add_result(PENDING, scored(0.1))
    assert [entry.id for entry in store.lowest(run, "physics", 3).values()] == [SEED, PENDING, CHILD]


def test_two_processes_share_the_work(home, evaluators):
    run = Store(home).run("faint", "strict")

    def rescore(_):
        with FitQueue(home, FitOptions(fits=2, adopt=False)) as queue:
            return queue.rescore(run, math.inf)

    with ThreadPoolExecutor(2) as pool:
        assert all(pool.map(rescore, range(2)))
    assert len(evaluators.jobs) == 2


def test_tools_answer_while_it_goes_on(home, evaluators):
    store = Store(home)
    evaluators.go.clear()
    with FitQueue(home, FitOptions(fits=1)) as queue:
        tools = Handlers(home, queue, Terms(0, "faint"))
        assert "0 of 2 are done. You have no assignment" in tools.sample_examples(ANN, 4)
        refused = store.candidate(REJECTED).sources
        with pytest.raises(AsysError, match="nothing was stored"):
            tools.submit_candidate(ANN, refused, "best", "")
        # What the earlier audit refused gets a new hearing.
        assert "being rescored" in tools.submit_candidate(ANN, refused, "", "")
        evaluators.go.set()
        assert all(queue.wait(name, math.inf) for name in store.pending())
        assert tools.sample_examples(ANN, 4).count("physics 0.25 (rank 1)") == 4
    assert [job.rescore is not None for job in evaluators.jobs] == [True, True, False, False]


def test_a_formula_that_now_fails_leaves_a_strict_ranking_but_not_the_papers(home, cli, evaluators):
    store = Store(home)
    paper, strict = store.run("faint", "paper"), store.run("faint", "strict")
    losses = [entry.losses for entry in store.entries(paper)]
    evaluators.answer = lambda job: Result(status="failed", reason="Not finite.")
    for name in ("paper", "strict"):
        cli.text("rescore", "faint", "--run", name)
    assert [entry.losses for entry in store.entries(paper)] == losses
    assert store.candidate("best", paper).result.estimate.trusted is False
    assert store.tally(strict) == {"failed": 2, "rejected": 1, "pending": 1}
    assert store.candidate(CHILD).result.formula == store.candidate(CHILD).earlier[0].formula
    assert "Not finite." in cli.text("show", CHILD)


def test_flags_and_trust_are_those_of_the_rescoring(home):
    store = Store(home)
    run = store.run("faint", "strict")
    store.add_rescoring(CHILD, scored(0.001, ["jump: here"]))
    store.add_rescoring(SEED, scored(0.5, doubt="Too fine."))
    assert store.end_rescoring(run)
    pick = best(shortlist(store, run, 1), run.settings)
    assert (pick.id, pick.trusted, pick.why) == (SEED, False, "Too fine.")


def test_a_run_that_starts_from_an_old_one_is_rescored_too(home, cli, evaluators):
    assert cli.json("new-run", "faint", "--from", "strict")["estimate_version"] == 1
    record = cli.json("rescore", "faint")
    assert (record["estimate_version"], record["best"]["losses"]["physics"]) == (ESTIMATE_VERSION, 0.25)


def test_what_holds_it_up_is_reported_and_nothing_is_stored(home, cli, evaluators):
    def refuse(job):
        raise AsysError("No memory.")

    evaluators.answer = refuse
    assert "held up. No memory." in cli.error("simplify", "best")
    assert rows(STORED) == rows(home.population / "population.sqlite")


def test_a_run_of_a_later_version_is_read_but_does_not_go_on(home, cli):
    store = Store(home)
    run = open_run(store, find_problem("faint", home), "later")
    with closing(sqlite3.connect(home.population / "population.sqlite")) as connection, connection:
        connection.execute("INSERT INTO versions (run, version, created) VALUES (?, 99, 0)", [run.key])
    assert "1 candidate" in cli.text("population")
    assert "version 99" in cli.error("rescore")
    tools = Handlers(home, FitQueue(home, FitOptions(adopt=False)), Terms(0, "faint"))
    for call in (lambda: tools.sample_examples(ANN, 4), lambda: tools.record_strategy(ANN, "Try a series.")):
        with pytest.raises(AsysError, match=r"version 99.*Upgrade.*Nothing was changed"):
            call()
    assert len(store.strategies(run)) == 1
