from collections import Counter

import numpy as np
import pytest

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Result
from asys_mcp.home import Home
from asys_mcp.population import Store, rank
from asys_mcp.search.iterations import assign, end_finished, end_iteration, revise_strategy
from asys_mcp.search.sampling import draw_examples, draw_strategy
from tests.population.made import add, new_run, scored


@pytest.fixture
def store(tmp_path):
    return Store(Home(tmp_path))


@pytest.fixture
def run(store):
    run = new_run(store, scoring="paper")
    store.add_strategy(run, "first", worker="seed")
    return run


def hand_in(store, run, assignment, result):
    return add(store, run, result, assignment=assignment.id, iteration=assignment.iteration)


def ratings(store, run):
    return {strategy.id: strategy.rating for strategy in store.strategies(run)}


def test_examples_are_drawn_by_the_papers_weights(store, run):
    orders = {"physics": [0, 1, 2], "ic": [1, 0, 2], "bc": [0, 2, 1], "compatibility": [0, 1, 2]}
    ids = [add(store, run, scored(**{d: 1.0 + order[i] for d, order in orders.items()})) for i in range(3)]
    add(store, run, Result(status="failed"))
    ranking, rng = rank(store.entries(run), run.settings), np.random.default_rng(0)
    draws = [draw_examples(ranking, 4, rng) for _ in range(3000)]
    assert all(sorted(draw) == sorted(ids) for draw in draws)
    weights = np.exp(-np.array(list(orders.values()))).sum(axis=0)
    firsts = Counter(draw[0] for draw in draws)
    assert [firsts[name] / 3000 for name in ids] == pytest.approx(weights / weights.sum(), abs=0.03)


def test_dimensions_that_all_meet_do_not_drown_the_physics(store, run):
    with store.atomically():
        ids = [add(store, run, scored(1.0 + i)) for i in range(40)]
    ranking, rng = rank(store.entries(run), run.settings), np.random.default_rng(0)
    assert sum(ids[0] in draw_examples(ranking, 4, rng) for _ in range(100)) > 90


def test_strategies_are_drawn_by_the_rank_of_their_rating(store, run):
    leader = store.add_strategy(run, "second", worker="w", rating=1501).id
    strategies, rng = store.strategies(run), np.random.default_rng(0)
    share = np.mean([draw_strategy(strategies, (), rng) == leader for _ in range(2000)])
    assert share == pytest.approx(1 / (1 + np.exp(-1)), abs=0.03)


def test_two_workers_share_examples_and_their_strategies_meet(store, run):
    for physics in range(1, 9):
        add(store, run, scored(float(physics)))
    store.add_strategy(run, "second", worker="w")
    ann, bob = assign(store, run, "ann"), assign(store, run, "bob")
    assert (ann.iteration, bob.iteration, len(ann.examples)) == (1, 1, 4)
    assert ann.examples == bob.examples and ann.strategy != bob.strategy
    hand_in(store, run, ann, scored(9.0))
    hand_in(store, run, ann, scored(0.1))
    assert assign(store, run, "ann").iteration == 2
    assert store.games(run) == []  # Bob is still at work.
    hand_in(store, run, bob, scored(0.2))
    assert assign(store, run, "bob").iteration == 2
    assert ratings(store, run) == {ann.strategy: 1516, bob.strategy: 1484}
    assert [assign(store, run, "late").iteration for _ in range(2)] == [2, 3]


@pytest.mark.parametrize(
    ("result", "rating"), [(scored(0.5), 1516), (scored(2.0), 1484), (Result(status="failed"), 1436)]
)
def test_a_lone_worker_plays_its_examples_and_a_revision_inherits(store, run, result, rating):
    add(store, run, scored(1.0))
    first = assign(store, run, "ann")
    hand_in(store, run, first, result)
    assign(store, run, "ann")
    revision = revise_strategy(store, run, "ann", "better")
    assert (revision.parent, revision.rating, revision.iteration) == (first.strategy, rating, 2)
    assert revise_strategy(store, run, "ann", " better\n") == revision
    with pytest.raises(AsysError, match="1 to 4,000"):
        revise_strategy(store, run, "ann", " ")


def test_an_iteration_waits_for_its_fits_but_not_for_a_worker_that_left(store, run):
    assign(store, run, "gone")
    slow = hand_in(store, run, assign(store, run, "ann"), None)
    for _ in range(3):
        assign(store, run, "ann")
    assert store.ended_iterations(run) == {2, 3}
    store.add_result(slow, scored(1.0))
    assign(store, run, "ann")
    assert store.ended_iterations(run) == {1, 2, 3, 4}


def test_workers_with_new_names_advance_by_recording_strategies(store, run):
    add(store, run, scored(1.0))
    ann, bob = assign(store, run, "ann"), assign(store, run, "bob")
    assert ann.strategy != bob.strategy  # Though the run began with one.
    hand_in(store, run, ann, scored(0.1))
    anns = revise_strategy(store, run, "ann", "Ann's").id
    end_finished(store, run)
    assert assign(store, run, "cy").iteration == 2
    assert store.ended_iterations(run) == set()  # Bob is still at work.
    hand_in(store, run, bob, scored(0.2))
    bobs = revise_strategy(store, run, "bob", "Bob's").id
    end_finished(store, run)
    assert store.ended_iterations(run) == {1}
    assert ratings(store, run) == {ann.strategy: 1516, anns: 1516, bob.strategy: 1484, bobs: 1484}


def test_a_launcher_can_repeat_itself(store, run):
    add(store, run, scored(1.0))
    first = assign(store, run, "ann", iteration=1)
    assert assign(store, run, "ann", iteration=1) == first
    hand_in(store, run, first, scored(0.5))
    for _ in range(2):
        end_iteration(store, run, 1)
    assert len(store.games(run)) == 4
    assert assign(store, run, "new").iteration == 2
