"""Examples and games of strict runs, and that those of paper runs ignore the front."""

from collections import Counter
from itertools import chain

import numpy as np
import pytest

from asys_mcp.evaluation.records import Result
from asys_mcp.home import Home
from asys_mcp.population import RunSettings, Store, front_of, rank
from asys_mcp.search.iterations import assign, end_iteration
from asys_mcp.search.launch.loop import stagnation
from asys_mcp.search.sampling import draw_along, draw_examples
from tests.population.made import add, new_run, point, scored

STRICT = RunSettings(scoring="strict")


def result(physics, length, numbers, **others):
    return scored(physics, numbers=numbers, length=length, **others)


def begin(tmp_path, scoring):
    store = Store(Home(tmp_path))
    run = new_run(store, scoring=scoring)
    for row in ((0.5, 10, 1), (1e-3, 60, 8), (1e-6, 300, 50)):
        add(store, run, result(*row))
    return store, run


def play(store, run, *handed_in):
    assignments = [assign(store, run, f"w{n}", iteration=1) for n in range(len(handed_in))]
    for assignment, results in zip(assignments, handed_in, strict=True):
        for one in results:
            add(store, run, one, assignment=assignment.id, iteration=1)
    end_iteration(store, run, 1)
    return [(game.dimension, game.score) for game in store.games(run)]


def draws(entries, count, times=300):
    front, ranking, rng = front_of(entries, STRICT), rank(entries, STRICT), np.random.default_rng(0)
    return front, [draw_along(front, ranking, count, rng) for _ in range(times)]


def test_examples_are_spread_along_the_front_and_others_have_a_chance():
    ladder = [point(10 ** (-1.5 - n / 4), 30 + 10 * n, 2 + 2 * n) for n in range(20)]
    clones = [point(1e-6 * (1 + n / 100), 400, 50) for n in range(30)]
    flagged, seed = point(0.0, 5, 0, flagged=True), point(0.9, 5, 0)
    front, drawn = draws([*ladder, *clones, flagged, seed], 4)
    assert all(len(set(draw)) == 4 for draw in drawn)
    shares = {name: count / len(drawn) for name, count in Counter(chain(*drawn)).items()}
    assert min(shares[front.short.id], shares[front.best.id]) > 0.6
    assert all(entry.id in shares for entry in ladder[::4])
    assert sum(shares.get(entry.id, 0) for entry in clones) == pytest.approx(4 * 0.15, abs=0.12)
    assert flagged.id not in shares and shares.get(seed.id, 0) < 0.1
    places = {entry.id: n for n, entry in enumerate(ladder)}
    spans = [np.ptp([places[name] for name in draw if name in places] or [0]) for draw in drawn]
    assert np.median(spans) >= 14


def test_a_young_run_gives_what_it_has():
    good, beaten, flagged = point(0.1, 9, 1), point(0.2, 9, 1), point(0.0, 9, 1, flagged=True)
    for entries in ([], [flagged], [good], [good, beaten, flagged]):
        _, drawn = draws(entries, 4, 20)
        assert all(sorted(draw) == sorted(entry.id for entry in entries) for draw in drawn)
    assert all(flagged.id not in draw for draw in draws([good, flagged], 1, 50)[1])
    assert draws([good], 0, 1)[1] == [[]]


@pytest.mark.parametrize(
    ("mine", "theirs", "score"),
    [
        ([(1e-3, 30, 4)], [(0.9e-6, 300, 50)], 1.0),  # Half the size beats a tenth off the error.
        ([(1e-3, 59, 8)], [(1e-8, 300, 50)], 0.0),
        ([(1e-4, 60, 8), (0.3, 900, 50)], [(1e-4, 60, 8)], 0.5),  # A miss costs nothing.
        ([(1e-4, 60, 8), (1e-2, 20, 2)], [(1e-4, 60, 8)], 1.0),
        ([(0.9, 2, 0)], [(1e-2, 90, 9)], 0.5),  # Tiny and useless is no advance.
        ([(0.995e-6, 300, 50)], [(1e-2, 90, 9)], 0.5),  # Nor is fitting again.
    ],
)
def test_the_strategy_that_advances_the_front_further_wins_one_game(tmp_path, mine, theirs, score):
    store, run = begin(tmp_path, "strict")
    players = ([result(*row) for row in rows] for rows in (mine, theirs))
    assert play(store, run, *players) == [("front", score)]


@pytest.mark.parametrize(
    "bad", [Result(status="failed"), result(0, 9, 1, flags=["x"]), result(0, 9, 1, doubt="x")]
)
def test_any_contender_beats_none(tmp_path, bad):
    assert play(*begin(tmp_path, "strict"), [bad], [result(1e-2, 90, 9)]) == [("front", 0.0)]


@pytest.mark.parametrize(("row", "score"), [((1e-2, 30, 3), 1.0), ((1e-2, 90, 9), 0.0)])
def test_a_lone_worker_plays_the_front(tmp_path, row, score):
    assert play(*begin(tmp_path, "strict"), [result(*row)]) == [("front", score)]


@pytest.mark.parametrize("is_earlier", [True, False])
def test_rungs_join_the_front_and_play_no_games(tmp_path, is_earlier):
    store, run = begin(tmp_path, "strict")
    if not is_earlier:
        assign(store, run, "w0", iteration=1)
    rung = add(store, run, result(1e-3, 30, 4), worker="simplify", iteration=1)
    assert play(store, run, [result(1e-3, 40, 5)]) == [("front", 0.0 if is_earlier else 1.0)]
    assert store.candidate("short", run).id == rung


def test_a_paper_run_draws_by_rank_and_plays_in_each_loss(tmp_path, monkeypatch):
    store, run = begin(tmp_path, "paper")
    seeded = np.random.default_rng
    monkeypatch.setattr(np.random, "default_rng", lambda: seeded(5))
    for n in range(20):
        add(store, run, result(2e-6 * (1 + n), 400, 50, ic=1e-9 / (1 + n)))
    expected = draw_examples(rank(store.entries(run), run.settings), 4, seeded(5))
    games = play(store, run, [result(1e-3, 30, 4)], [result(0.9e-6, 300, 50, bc=1e-5)])
    assert list(store.assignments(run)[0].examples) == expected
    assert games == [("physics", 0.0), ("ic", 0.5), ("bc", 1.0), ("compatibility", 0.5)]


def test_a_shorter_formula_is_progress_under_strict_scoring_alone():
    entries = [point(1e-6, 300, 50), point(1e-3, 40, 4, iteration=2), point(1e-3, 50, 4, iteration=3)]
    assert [stagnation(entries, RunSettings(scoring=scoring), 3) for scoring in ("strict", "paper")] == [1, 2]
