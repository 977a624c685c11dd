import random

import pytest

from asys_mcp.errors import AsysError
from asys_mcp.home import Home
from asys_mcp.population import (
    RunSettings,
    Store,
    advances,
    best,
    front_of,
    place_label,
    placement,
    trial_entry,
)
from tests.population.made import add, new_run, point, scored

STRICT = RunSettings(scoring="strict", max_numbers=50)
SEED, SHORT, BEST = RUN = point(0.5, 10, 1, "seed"), point(1e-3, 40, 4, "short"), point(1e-6, 300, 50, "best")


def figures(entry):
    return max(entry.losses["physics"], 1e-12), entry.length, entry.numbers


def beats(one, other):
    return all(mine <= theirs for mine, theirs in zip(figures(one), figures(other), strict=True))


def scatter(rng, count, prefix=""):
    errors = [0.0, 1e-14, 1e-9, 1e-6, 1e-4, 1e-3, 1e-2]
    return [
        point(rng.choice(errors), rng.randint(9, 20), rng.randint(0, 9), f"{prefix}{i}") for i in range(count)
    ]


@pytest.mark.parametrize("seed", range(20))
def test_the_front_is_what_nothing_beats_and_the_oldest_of_equals(seed):
    entries = scatter(random.Random(seed), 30)
    expected = [
        one
        for i, one in enumerate(entries)
        if not any(beats(o, one) and (j < i or not beats(one, o)) for j, o in enumerate(entries))
    ]
    front = front_of(entries, STRICT)
    assert front.members == sorted(expected, key=lambda entry: (entry.length, entry.numbers))
    assert front.best == best(entries, STRICT) and front.short in front.members
    for entry in entries:
        place = placement(entry, entries, STRICT)
        assert place.on_front == (entry in expected) != bool(place.beaten_by)
        assert all(beats(rival, entry) for rival in place.beaten_by)
        assert all(beats(entry, other) for other in place.displaced)


def test_best_keeps_its_own_rule_among_equals():
    fewer_operations, shorter = point(0.0, 50, 1, operations=5), point(1e-13, 20, 1, operations=8)
    front = front_of([fewer_operations, shorter], STRICT)
    assert (front.best, front.short, front.members) == (fewer_operations, shorter, [shorter])
    assert place_label(front.best.id, front) == "off the front; the run's `best`"


@pytest.mark.parametrize(
    ("entry", "why"),
    [
        (point(0.0, 1, 0, flagged=True), "it failed an audit"),
        (point(0.0, 1, 51), "it is over the size limit"),
        (point(0.0, 1, 0, trusted=False), "its error estimate is not trusted"),
        (point(0.0, 1, 0, ic=0.7), "its ic loss, 0.7, is grossly off"),
        (point(0.0, 1, 0, status="failed", losses={}), "it was not scored"),
    ],
)
def test_who_may_not_join_is_told_why(entry, why):
    place = placement(entry, RUN, STRICT)
    assert place.front.members == list(RUN) and why in place.describe()
    assert advances(RUN, {"new": [entry]}, STRICT) == {}


def test_without_a_trusted_candidate_there_is_a_short_as_there_is_a_best():
    doubted = [entry._replace(trusted=False) for entry in RUN]
    assert [entry.id for entry in front_of(doubted, STRICT).picks.values()] == ["short", "best"]


def test_a_worker_is_told_what_became_of_its_candidate():
    def told(*row, trial=False):
        return placement(point(*row), RUN, STRICT).describe(trial)

    displaced = "short (physics 1.00e-03, length 40, 4 numbers)"
    assert told(1e-4, 35, 4) == f"It advances the front, and displaces {displaced}. It is the run's `short`."
    assert told(1e-4, 35, 4, trial=True).startswith("It would advance the front, and would displace short")
    assert told(1e-4, 200, 20) == "It advances the front."
    assert told(2e-3, 40, 4).startswith(f"It does not advance the front: {displaced}")
    assert "gain is slight" in told(0.999e-3, 40, 4) and "only for being small" in told(0.9, 3, 0)


@pytest.mark.parametrize("seed", range(20))
def test_a_gain_is_positive_exactly_if_the_front_moves(seed):
    rng = random.Random(seed)
    earlier, new = scatter(rng, 8), scatter(rng, 10, "new")
    gains = advances(earlier, {entry.id: [entry] for entry in new}, STRICT)
    for entry in new:
        assert (gains[entry.id] > 0) == (not any(beats(old, entry) for old in earlier))
        assert all(gains[entry.id] >= gains[other.id] for other in new if beats(entry, other))


def test_a_gain_is_a_volume():
    (gain,) = advances([point(1e-3, 200, 19)], {"": [point(1e-5 / 1.01, 200, 19)]}, STRICT).values()
    assert gain == pytest.approx(2 * 2.302585**2)  # Two digits, and a tenth of the corner in both sizes.


def test_short_is_an_id_and_a_trial_is_what_would_be_stored(tmp_path):
    store = Store(Home(tmp_path))
    run = new_run(store)
    with pytest.raises(AsysError, match="no short candidate yet"):
        store.candidate("short", run)
    results = [scored(e.losses["physics"], numbers=e.numbers, length=e.length) for e in RUN]
    ids = [add(store, run, result) for result in results]
    assert [store.candidate(name).id for name in (" Short", "best")] == ids[1:]
    assert trial_entry(results[1], run)[6:] == store.entries(run)[1][6:]
