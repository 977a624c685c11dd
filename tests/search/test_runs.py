from concurrent.futures import ThreadPoolExecutor

import pytest

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Result
from asys_mcp.home import Home
from asys_mcp.population import Game, Store
from asys_mcp.problem import ProblemFolder
from asys_mcp.search.runs import open_run
from tests.population.made import add, scored
from tests.search import heat


@pytest.fixture
def store(tmp_path):
    return Store(Home(tmp_path))


@pytest.fixture
def folder(tmp_path):
    return ProblemFolder(heat.write_problem(tmp_path))


def edited(folder):
    (folder.path / "problem.yaml").write_text(heat.STATEMENT.replace("= u_xx", "= 2*u_xx"))
    return ProblemFolder(folder.path)


def test_servers_that_start_together_make_one_run_with_one_seed(store, folder):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: open_run(store, folder), range(4)))
    (run,) = store.runs()
    assert [(entry.worker, entry.iteration) for entry in store.entries(run)] == [("seed", 0)]
    assert [strategy.text for strategy in store.strategies(run)] == [folder.strategy]


def test_settings_are_fixed_for_a_run(store, folder):
    open_run(store, folder, settings={"scoring": "paper", "budget": None})
    assert open_run(store, folder, settings={"scoring": None}).settings.scoring == "paper"
    with pytest.raises(AsysError, match="has scoring paper, not strict"):
        open_run(store, folder, settings={"scoring": "strict"})
    for budget in (0, float("nan"), float("inf")):
        with pytest.raises(AsysError, match="cannot have budget"):
            open_run(store, folder, "other", {"budget": budget})
    assert len(store.runs()) == 1


def test_an_edited_problem_needs_a_new_run(store, folder):
    open_run(store, folder)
    with pytest.raises(AsysError, match="Undo the edit"):
        open_run(store, edited(folder))
    assert open_run(store, edited(folder), "second").name == "second"


def test_a_run_can_start_from_another(store, folder):
    old = open_run(store, folder, "old", {"max_numbers": 7})
    (seed,) = store.pending()
    store.add_result(seed, scored(1.0))
    add(store, old, scored(0.1), parent=seed, iteration=3)
    add(store, old, Result(status="failed"))
    store.add_ending(old, 1, [Game(1, "physics", store.strategies(old)[0].id, None, 1.0)])

    new = open_run(store, folder, "new", origin="old")
    first, second = store.entries(new)
    assert (second.parent, second.iteration, second.losses["physics"]) == (first.id, 0, 0.1)
    assert (new.held_out_seed, new.settings.max_numbers) == (old.held_out_seed, 7)
    assert [strategy.rating for strategy in store.strategies(new)] == [1516]
    assert open_run(store, folder, "new", origin="old") == new

    changed = open_run(store, edited(folder), "changed", origin="old")
    assert {entry.status for entry in store.entries(changed)} == {"pending"}
