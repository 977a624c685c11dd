"""The outer loop: assignments, the iterations that they form, and their endings."""

from collections.abc import Sequence

import numpy as np

from asys_mcp.errors import AsysError
from asys_mcp.population import FIRST_RATING, Assignment, Ranking, Run, Store, Strategy, front_of, rank
from asys_mcp.search.games import games
from asys_mcp.search.prompt import GENERAL_STRATEGIES
from asys_mcp.search.runs import SEED_WORKER
from asys_mcp.search.sampling import draw_along, draw_examples, draw_strategy

EXAMPLES = 4
MAX_STRATEGY = 4000


def assign(
    store: Store,
    run: Run,
    worker: str,
    count: int = EXAMPLES,
    iteration: int | None = None,
    ranking: Ranking | None = None,
) -> Assignment:
    """Give a worker its next assignment: in the iteration after its last, or the run's current one if later.

    Nobody joins an iteration in which a worker has already recorded its strategy.
    A worker has one assignment in an iteration, so naming `iteration` again returns the same one.
    A caller that has just made the run's `ranking` may pass it.
    """
    rng = np.random.default_rng()
    ranking = ranking or rank(store.entries(run), run.settings)
    if run.settings.scoring == "paper":
        drawn = draw_examples(ranking, count, rng)
    else:
        drawn = draw_along(front_of(ranking.entries, run.settings), ranking, count, rng)
    store.add_sizes(run)
    with store.atomically():
        earlier = store.assignments(run)
        if iteration is None:
            held = {(other.worker, other.iteration) for other in earlier}
            own = max((other.iteration for other in earlier if other.worker == worker), default=0)
            over = max([0, *store.ended_iterations(run), *(n for _, n in _handed_in(store, run) & held)])
            iteration = max(own + 1, over + 1, _current(earlier))
        peers = [other for other in earlier if other.iteration == iteration]
        if same := next((other for other in peers if other.worker == worker), None):
            return same
        end_finished(store, run, (worker, iteration))
        shared = next((other.examples for other in peers if other.examples), drawn)
        taken = {other.strategy for other in peers}
        strategy = draw_strategy(_enough_strategies(store, run, taken), taken, rng)
        return store.add_assignment(run, worker, iteration, strategy, shared[:count])


def end_finished(store: Store, run: Run, entering: tuple[str, int] | None = None) -> None:
    """Rate each iteration whose fits are done, and whose workers are too.

    A worker is done when it has recorded a strategy or moved on, or the run is three iterations ahead.
    `entering` is a worker and the iteration that it is about to join, which stays open.
    """
    with store.atomically():
        assignments, entries = store.assignments(run), store.entries(run)
        reached = {other.worker: other.iteration for other in assignments} | dict(
            [entering] if entering else []
        )
        oldest = max(reached.values(), default=0) - 2
        busy = {number for _, number in reached.items() - _handed_in(store, run) if number >= oldest}
        busy |= {entry.iteration for entry in entries if entry.status == "pending"}
        unrated = {other.iteration for other in assignments} - store.ended_iterations(run)
        for number in sorted(unrated - busy):
            if not entering or number < entering[1]:
                store.add_ending(run, number, games(assignments, number, entries, run.settings))


def end_iteration(store: Store, run: Run, iteration: int) -> None:
    """Rate an iteration's strategies on what has been scored by now. Later calls change nothing."""
    played = games(store.assignments(run), iteration, store.entries(run), run.settings)
    store.add_ending(run, iteration, played)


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


def _enough_strategies(store: Store, run: Run, taken: set[str]) -> list[Strategy]:
    """The run's strategies. A young run gains a general one when all of its own are taken."""
    strategies = store.strategies(run)
    unused = [text for text in GENERAL_STRATEGIES if all(text != other.text for other in strategies)]
    if unused and all(strategy.id in taken for strategy in strategies):
        strategies.append(store.add_strategy(run, unused[0], worker=SEED_WORKER))
    return strategies


def _handed_in(store: Store, run: Run) -> set[tuple[str, int]]:
    """The workers that have recorded a strategy, each with the iteration."""
    return {(strategy.worker, strategy.iteration) for strategy in store.strategies(run)}
