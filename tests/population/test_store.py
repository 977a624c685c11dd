import os
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Progress, Result, Sources
from asys_mcp.home import Home
from asys_mcp.population import Game, LiveFits, Store, database
from asys_mcp.problem import ProblemFolder
from asys_mcp.search.runs import open_run
from tests.population.made import add, new_run, scored
from tests.search import heat

FORMAT_1 = Path(__file__).with_name("format_1.sqlite")
"""Written by the first release, with a row in every table. Never regenerate it."""


@pytest.fixture
def home(tmp_path):
    return Home(tmp_path)


@pytest.fixture
def store(home):
    return Store(home)


@pytest.fixture
def file(home):
    return home.population / "population.sqlite"


def test_reading_creates_nothing(store, home):
    assert store.runs() == []
    with pytest.raises(AsysError, match="no run yet"):
        store.run("toy")
    assert not list(home.root.iterdir())


def test_runs_are_named_and_the_latest_is_the_default(store):
    new_run(store, "run-2")
    assert new_run(store).name == "run-3"
    assert new_run(store, problem="other").name == "run-1"
    assert store.run("toy").name == "run-3"
    for name in ("run-2", "../up", "", "a b"):
        with pytest.raises(AsysError):
            new_run(store, name)
    run = store.run("toy")
    assert str(run.held_out_seed) not in repr(run)


def test_a_candidate_gets_one_result(store):
    run = new_run(store)
    candidate = add(store, run, None, note="'); DROP TABLE runs; --")
    assert store.pending() == [candidate]
    assert store.candidate(candidate).summary()["status"] == "pending"
    assert store.add_result(candidate, scored(0.5))
    assert not store.add_result(candidate, scored(0.1))
    assert store.pending() == []
    assert store.candidate(candidate).losses["physics"] == 0.5
    assert store.candidate(candidate).note == "'); DROP TABLE runs; --"


def test_the_same_files_with_the_same_parent_enter_a_run_once(store):
    run, other, sources = new_run(store), new_run(store), Sources(model_py="x")
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: store.add_candidate(run, sources, worker="w"), range(8)))
    assert len({name for name, _ in answers}) == sum(new for _, new in answers) == 1
    assert store.add_candidate(run, sources, worker="w", parent=answers[0][0])[1]
    assert store.add_candidate(other, sources, worker="w")[1]


def test_ids_resolve_by_prefix_and_best(store):
    run, other = new_run(store), new_run(store)
    add(store, run, scored(2.0))
    winner = add(store, run, scored(1.0))
    assert store.candidate(winner[:-1].upper()).id == store.candidate("best").id == winner
    with pytest.raises(AsysError, match="Several ids"):
        store.candidate("c")
    for missing in ("%", "", "z", "\0"):
        with pytest.raises(AsysError, match="No candidate"):
            store.candidate(missing)
    with pytest.raises(AsysError, match="No candidate of run run-2"):
        store.candidate(winner, other)
    with pytest.raises(AsysError, match="no best"):
        store.candidate("best", other)


def test_a_long_lived_reader_sees_late_results_and_a_restored_backup(store, home, file):
    run, reader = new_run(store), Store(home)
    first, slow, _ = (add(store, run, result) for result in (scored(1.0), None, scored(2.0)))
    backup = file.read_bytes()
    for change in (
        lambda: None,
        lambda: store.add_result(slow, scored(3.0)),
        lambda: add(store, run, scored(4.0)),
        lambda: file.write_bytes(backup),
    ):
        change()
        assert reader.entries(run) == Store(home).entries(run)
        reader.entries(run).clear()
    assert [record["id"] for record in reader.summaries(run, [slow, first])] == [slow, first]


def test_damage_within_a_record_is_explained(store, file):
    run = new_run(store)
    name = add(store, run, scored(1.0))
    file.write_bytes(file.read_bytes().replace(b'"physics"', b"}physics{"))
    for read in (lambda: store.entries(run), lambda: store.candidate(name)):
        with pytest.raises(AsysError, match="damaged"):
            read()


def test_no_table_of_history_can_be_rewritten(home, file):
    home.population.mkdir()
    shutil.copy(FORMAT_1, file)
    store = Store(home)
    for name in store.to_rescore(run := store.run("heat")):
        store.add_rescoring(name, scored(1.0))
    assert store.end_rescoring(run)
    with closing(sqlite3.connect(file)) as connection:
        tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type='table'")}
        for table in tables - {"pending"}:
            for statement in (
                "DELETE FROM {0}",
                "UPDATE {0} SET key = key",
                "REPLACE INTO {0} SELECT * FROM {0}",
            ):
                with pytest.raises(sqlite3.IntegrityError, match="append-only"):
                    connection.execute(statement.format(table))


@pytest.mark.parametrize("later_format", [False, True])
def test_a_stored_database_of_format_1_stays_usable(home, store, file, later_format, monkeypatch):
    home.population.mkdir()
    shutil.copy(FORMAT_1, file)
    if later_format:
        monkeypatch.setattr(database, "MIGRATIONS", [*database.MIGRATIONS, ["CREATE TABLE later (x)"]])
    run = store.run("heat", "old")
    assert (run.settings.scoring, run.settings.max_numbers) == ("paper", 9)
    assert [entry.status for entry in store.entries(run)] == ["scored", "scored", "failed", "pending"]
    assert store.candidate("best", run).result.formula.values == pytest.approx([1.0], abs=1e-4)
    assert [strategy.rating for strategy in store.strategies(run)] == [1516, 1516]
    assert (len(store.assignments(run)), store.hints(run)[0].text) == (1, "Separate the variables.")
    assert open_run(store, ProblemFolder(heat.write_problem(home.root))) == run  # It can be carried on.
    assert store.add_result(store.pending()[0], Result(status="rejected", reason="no"))
    with closing(sqlite3.connect(file)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (len(database.MIGRATIONS),)


def _newer(file):
    with closing(sqlite3.connect(file)) as connection:
        connection.execute("PRAGMA user_version = 99")


def _foreign(file):
    file.unlink()
    with closing(sqlite3.connect(file)) as connection:
        connection.execute("CREATE TABLE recipes (x)")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (_newer, "format 99.*Upgrade"),
        (_foreign, "another program's"),
        (lambda file: file.write_bytes(b"not a database" * 500), "damaged"),
        (lambda file: os.truncate(file, 10_000), "damaged"),
    ],
)
def test_an_unusable_database_is_explained_and_left_alone(store, file, spoil, message):
    run = new_run(store)
    spoil(file)
    before = file.read_bytes()
    for action in (store.runs, lambda: store.add_hint(run, "hello")):
        with pytest.raises(AsysError, match=message):
            action()
    assert file.read_bytes() == before


@pytest.mark.parametrize(
    ("pragma", "message"), [("max_page_count = 1", "disk is full"), ("query_only = ON", "read-only")]
)
def test_a_refused_write_changes_nothing_and_reading_goes_on(store, file, monkeypatch, pragma, message):
    """These settings make SQLite report what a full disk and a read-only file do, even to root."""
    run, connect = new_run(store), sqlite3.connect
    before = file.read_bytes()

    def limited(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute(f"PRAGMA {pragma}")
        return connection

    monkeypatch.setattr(sqlite3, "connect", limited)
    with pytest.raises(AsysError, match=message):
        store.add_candidate(run, Sources(model_py="x" * 100_000), worker="w")
    assert store.entries(run) == []
    assert file.read_bytes() == before


def test_a_home_that_cannot_hold_folders_is_explained(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(AsysError, match="Choose a home that you can write to"):
        new_run(Store(Home(tmp_path / "file")))


def test_ratings_follow_elo_and_an_iteration_ends_once(store):
    run = new_run(store)
    one, two = (store.add_strategy(run, text, worker="w").id for text in "ab")
    for _ in range(2):
        store.add_ending(run, 1, [Game(1, "physics", one, two, 1.0), Game(1, "ic", one, two, 0.5)])
    assert [(s.rating, s.games) for s in store.strategies(run)] == [(1516, 2), (1484, 2)]
    store.add_ending(run, 2, [Game(2, "physics", two, one, 1.0)])
    assert store.strategies(run)[1].rating == pytest.approx(1484 + 32 * (1 - 1 / (1 + 10 ** (32 / 400))))


def test_claims_and_slots_last_as_long_as_their_files(home):
    live = LiveFits(home)
    with live.take_slot(2), live.take_slot(2), live.claim("c1"):
        assert live.take_slot(2) is live.claim("c1") is None
        live.report("c1", Progress(stage="fit", evaluations=7))
        assert [(fit.candidate, fit.progress.evaluations) for fit in live.running()] == [("c1", 7)]
    assert live.running() == []
    live.take_slot(1).close()
