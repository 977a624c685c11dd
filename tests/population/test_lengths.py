"""Results of earlier releases state no length, and take part in the front all the same."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from asys_mcp.evaluation.size import size_of
from asys_mcp.expression import Formula
from asys_mcp.home import Home
from asys_mcp.population import Store, front_of, lengths, shortlist
from asys_mcp.population.remarks import run_warnings
from asys_mcp.problem import build_problem, find_problem
from asys_mcp.problem.initial import closed_form
from asys_mcp.search.iterations import assign
from asys_mcp.search.runs import open_run
from tests.population.made import add, scored
from tests.search import heat


@pytest.fixture
def home(tmp_path):
    home = Home(tmp_path)
    home.population.mkdir()
    return home


@pytest.mark.parametrize("name", ["format_1.sqlite", "estimate_1.sqlite"])
def test_stored_runs_have_a_front_without_a_byte_written_and_keep_it_on_going_on(name, home, monkeypatch):
    file = Path(shutil.copy(Path(__file__).with_name(name), home.population / "population.sqlite"))
    before, store, fronts = file.read_bytes(), Store(home), {}
    for run in store.runs():
        entries = [entry for entry in store.entries(run) if entry.losses]
        for entry in entries:
            result = Store(home).candidate(entry.id).result
            size = size_of(build_problem(run.source), Formula.from_data(result.formula))
            assert entry.length == result.size.length == size.length > 0
        fronts[run.key] = front = front_of(entries, run.settings)
        assert store.candidate("short", run).id == front.short.id
    assert fronts
    assert file.read_bytes() == before and list(home.population.iterdir()) == [file]

    for run in store.runs():
        assign(store, run, "ann")
    monkeypatch.setattr(lengths, "present_size", None)
    assert {run.key: front_of(Store(home).entries(run), run.settings) for run in store.runs()} == fronts


def format_2(home, rows):
    """A run of closed forms with these physics losses and counts of numbers, as format 2 held it."""
    heat.write_problem(home.root)
    store = Store(home)
    run = open_run(store, find_problem("heat", home))
    with store.atomically():
        for text, physics, numbers in rows:
            formula = closed_form(build_problem(run.source), [text], {}, {}).formula.to_data()
            result = scored(physics, numbers=numbers)
            size = result.size.model_copy(update={"operations": len(formula.nodes)})
            add(store, run, result.model_copy(update={"formula": formula, "size": size}))
    with closing(sqlite3.connect(home.population / "population.sqlite")) as connection:
        connection.executescript("DROP TABLE lengths; PRAGMA user_version = 2")
    return run


def test_of_very_many_only_those_near_the_front_are_measured_and_it_is_said(home, monkeypatch):
    monkeypatch.setattr(lengths, "MOST_MEASURED", 3)
    forms = ["sin(x)", "sin(x)/(1 + t)", "sin(x)/(1 + t) + t*sin(2*x)*cos(t)"]
    run = format_2(home, [(forms[n % 3], (1 + n) / 100 ** (1 + n % 3), 0) for n in range(30)])
    store = Store(home)
    entries = store.entries(run)
    front = front_of(entries, run.settings)
    assert sum(entry.length > 0 for entry in entries) == len(front.members) == 3
    assert front_of(shortlist(Store(home), run, 2), run.settings) == front
    assert "measured only near the front" in run_warnings(entries, run.settings, front.best)[0]
    store.add_sizes(run, every=True)
    entries = store.entries(run)
    assert front_of(entries, run.settings) == front
    assert run_warnings(entries, run.settings, front.best) == []


def test_slow_measurements_are_cached_where_that_is_possible(home, monkeypatch):
    monkeypatch.setattr(lengths, "_SLOW", 1)
    run = format_2(home, [("sin(x)/(1 + t)", 0.01, 0)])
    (cache := home.population / "sizes").touch()  # It refuses even root, as a read-only home would others.
    entries = Store(home).entries(run)
    cache.unlink()
    assert Store(home).entries(run) == entries and entries[-1].length > 0
    (file,) = cache.iterdir()
    file.write_text("{")
    assert Store(home).entries(run) == entries
    monkeypatch.setattr(lengths, "present_size", None)
    assert Store(home).entries(run) == entries


def test_numbers_are_counted_afresh_only_when_the_run_goes_on(home):
    run, store = format_2(home, [("sin(x)/(1 + t)", 0.01, 2)]), Store(home)

    def counts():
        return store.entries(run)[-1].numbers, store.candidate("short", run).result.size.numbers

    assert counts() == (2, 2)
    assign(store, run, "ann")
    assert counts() == (0, 0)
