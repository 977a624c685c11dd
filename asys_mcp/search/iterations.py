"""The outer loop: assignments, the iterations that they form, and the games that end an iteration."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from asys_mcp.errors import AsysError
from asys_mcp.population import (
    FIRST_RATING,
    Assignment,
    Entry,
    Game,
    Run,
    RunSettings,
    Store,
    Strategy,
    best,
    rank,
)
from asys_mcp.search.sampling import draw_examples, draw_strategy

EXAMPLES = 4
MAX_STRATEGY = 4000


def assign(
    store: Store,
    run: Run,
    worker: str,
    count: int = EXAMPLES,
    iteration: int | None = None,
    entries: Sequence[Entry] | None = None,
) -> Assignment:
    """Give a worker its next assignment: in the iteration after its last, or the run's current one if later.

    A worker has one assignment in an iteration, so naming `iteration` again returns the same one.
    A caller that has just read the run's `entries` may pass them.
    """
    entries = store.entries(run) if entries is None else entries
    rng = np.random.default_rng()
    drawn = draw_examples(rank(entries, run.settings), count, rng)
    with store.atomically():
        earlier = store.assignments(run)
        if iteration is None:
            own = max((other.iteration for other in earlier if other.worker == worker), default=0)
            over = max(store.ended_iterations(run), default=0)
            iteration = max(own + 1, over + 1, _current(earlier))
        peers = [other for other in earlier if other.iteration == iteration]
        if same := next((other for other in peers if other.worker == worker), None):
            return same
        for finished in _finished(store, run, earlier, entries, worker, iteration):
            store.add_ending(run, finished, list(_games(earlier, finished, entries, run.settings)))
        shared = next((other.examples for other in peers if other.examples), drawn)
        strategy = draw_strategy(store.strategies(run), {other.strategy for other in peers}, rng)
        return store.add_assignment(run, worker, iteration, strategy, shared[:count])


def end_iteration(store: Store, run: Run, iteration: int) -> None:
    """Rate an iteration's strategies on what has been scored by now. Later calls change nothing."""
    games = _games(store.assignments(run), iteration, store.entries(run), run.settings)
    store.add_ending(run, iteration, list(games))


def standing(
    store: Store, run: Run, worker: str, iteration: int | None = None
) -> tuple[Assignment | None, int]:
    """The assignment that a worker's next submission belongs to, if it has one, and the iteration."""
    assignments = store.assignments(run)
    own = [other for other in assignments if other.worker == worker and iteration in (None, other.iteration)]
    return (own[-1], own[-1].iteration) if own else (None, iteration or _current(assignments))


def revise_strategy(store: Store, run: Run, worker: str, text: str, iteration: int | None = None) -> Strategy:
    """Record a revision of the worker's assigned strategy, at that one's rating. A text enters a run once."""
    text = text.strip()
    if not 0 < len(text) <= MAX_STRATEGY:
        raise AsysError(
            f"A strategy takes 1 to {MAX_STRATEGY:,} characters, and this has {len(text):,}. "
            "Say what to try next, what to avoid, and why."
        )
    with store.atomically():
        strategies = store.strategies(run)
        if twin := next((strategy for strategy in strategies if strategy.text == text), None):
            return twin
        assignment, iteration = standing(store, run, worker, iteration)
        parent = assignment.strategy if assignment else None
        rating = next((strategy.rating for strategy in strategies if strategy.id == parent), FIRST_RATING)
        return store.add_strategy(run, text, worker=worker, iteration=iteration, parent=parent, rating=rating)


def _current(assignments: Sequence[Assignment]) -> int:
    return max((assignment.iteration for assignment in assignments), default=1)


def _finished(
    store: Store,
    run: Run,
    earlier: Sequence[Assignment],
    entries: Sequence[Entry],
    worker: str,
    iteration: int,
) -> list[int]:
    """The iterations that are over once `worker` enters `iteration`, and have not been ended.

    One is over when its fits are done, and its workers have all moved on or the run is three ahead.
    """
    reached = {other.worker: other.iteration for other in earlier} | {worker: iteration}
    occupied = {number for number in reached.values() if number > iteration - 3}
    fitting = {entry.iteration for entry in entries if entry.status == "pending"}
    return sorted({other.iteration for other in earlier} - store.ended_iterations(run) - occupied - fitting)


def _games(
    assignments: Sequence[Assignment], iteration: int, entries: Sequence[Entry], settings: RunSettings
) -> Iterator[Game]:
    """Assignments with the same examples and different strategies meet; any other meets its examples.

    One that submitted nothing does not play: a worker that crashed says nothing about its strategy.
    """
    submitted = defaultdict(list)
    for entry in entries:
        if entry.iteration == iteration and entry.status != "pending":
            submitted[entry.assignment].append(entry)
    players = [assignment for assignment in assignments if assignment.id in submitted]
    champions = {player.id: _champion(submitted[player.id], settings) for player in players}
    met = set()
    for one, other in combinations(players, 2):
        if set(one.examples) == set(other.examples) and one.strategy != other.strategy:
            met |= {one.id, other.id}
            for dimension, score in _scores(champions[one.id], champions[other.id], settings):
                yield Game(iteration, dimension, one.strategy, other.strategy, score)
    for one in players:
        if one.id not in met and one.examples:
            rival = _champion([entry for entry in entries if entry.id in one.examples], settings)
            for dimension, score in _scores(champions[one.id], rival, settings):
                yield Game(iteration, dimension, one.strategy, None, score)


def _champion(entries: Sequence[Entry], settings: RunSettings) -> Entry:
    return best(entries, settings) or [*rank(entries, settings).ordered("physics"), entries[0]][0]


def _scores(one: Entry, other: Entry, settings: RunSettings) -> Iterator[tuple[str, float]]:
    ranking = rank([one, other], settings)
    for dimension in ranking.ahead:
        mine, theirs = (ranking.of(entry.id).get(dimension, 3) for entry in (one, other))
        yield dimension, 0.5 if mine == theirs else float(mine < theirs)
