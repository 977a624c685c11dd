"""`asys-mcp hint` and `add`: what a person gives to a search, running or not."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from asys_mcp.cli.commands.rescore import bring_up_to_date
from asys_mcp.cli.options import (
    HomeOption,
    JsonOption,
    NoLandlockOption,
    ProblemArgument,
    RunOption,
    UnconfinedOption,
    left_unconfined,
    print_json,
)
from asys_mcp.home import Home

if TYPE_CHECKING:
    from asys_mcp.population import Run, Store

_POLL_SECONDS = 0.5


def hint(
    problem: ProblemArgument,
    text: Annotated[str | None, typer.Argument(help="The advice. Without it, list the hints.")] = None,
    run: RunOption = None,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Give advice to a run's workers, who read it with their next call."""
    from asys_mcp.api.lookup import find_run
    from asys_mcp.console.style import facts, plain, terminal
    from asys_mcp.population import Store

    located = Home.locate(home)
    store = Store(located)
    if text is None:
        found = find_run(store, located, problem, run)
    else:
        with store.atomically():
            found = _steered_run(store, located, problem, run)
            store.add_hint(found, text)
    hints = store.hints(found)
    if as_json:
        print_json([asdict(one) for one in hints])
        return
    title = f"Hints for run {found.name} of {found.problem}:{'' if hints else ' none'}"
    terminal().print(plain(title), facts((str(number), one.text) for number, one in enumerate(hints, 1)))


def add(
    problem: ProblemArgument,
    folder: Annotated[Path, typer.Argument(help="The candidate's folder, as for `evaluate`.")],
    run: RunOption = None,
    parent: Annotated[
        str | None, typer.Option(metavar="ID", help="Start from its fitted values: an id, `short` or `best`.")
    ] = None,
    note: Annotated[str, typer.Option(help="The idea, for the workers.")] = "",
    no_wait: Annotated[
        bool, typer.Option("--no-wait", help="Only store it. Any server of the home will fit it.")
    ] = False,
    unconfined: UnconfinedOption = False,
    no_landlock: NoLandlockOption = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Put a candidate of your own into a run, for workers to build on. Exits 1 unless it is scored."""
    from asys_mcp.console.activity import activity
    from asys_mcp.console.result import describe_fit, outcome_rows
    from asys_mcp.console.style import facts, plain, terminal
    from asys_mcp.evaluation.sources import read_sources
    from asys_mcp.population import LiveFits, Store, placement
    from asys_mcp.search.fits import FitOptions, FitQueue
    from asys_mcp.search.launch import PERSON
    from asys_mcp.search.runs import SEED_WORKER
    from asys_mcp.search.submissions import submit

    located = Home.locate(home)
    store, sources = Store(located), read_sources(folder)
    found = _steered_run(store, located, problem, run)
    bring_up_to_date(located, found)
    added, is_new = submit(store, located, found, sources, worker=PERSON, parent=parent, note=note)
    if not as_json:
        verb = "is now" if is_new else "was already"
        terminal().print(plain(f"{added} {verb} in run {found.name} of {found.problem}."))
    if not no_wait:
        with (
            FitQueue(
                located, FitOptions(unconfined=left_unconfined(unconfined, no_landlock), adopt=False)
            ) as queue,
            activity(added) as say,
        ):
            seeds = [entry.id for entry in store.entries(found) if entry.worker == SEED_WORKER]
            for wanted in (added, *seeds):  # In a new run, nobody else would fit the seed.
                while not queue.wait(wanted, _POLL_SECONDS):
                    say(describe_fit(LiveFits(located), wanted))
    candidate = store.candidate(added, found)
    if as_json:
        print_json(candidate.summary())
    elif candidate.result:
        terminal().print(facts(outcome_rows(candidate.result, found.settings.scoring)))
        if candidate.losses:
            entries = store.entries(found)
            entry = next(entry for entry in entries if entry.id == added)
            terminal().print(plain(placement(entry, entries, found.settings).describe()))
    if candidate.result and candidate.result.status != "scored":
        raise typer.Exit(1)


def _steered_run(store: "Store", home: Home, problem: str, name: str | None) -> "Run":
    """A problem's first run is created, but a mistyped name creates nothing."""
    from asys_mcp.api.lookup import NoRun, find_run
    from asys_mcp.problem import find_problem
    from asys_mcp.search.runs import open_run

    try:
        return find_run(store, home, problem, name)
    except NoRun:
        return open_run(store, find_problem(problem, home))


def register(app: typer.Typer) -> None:
    app.command()(hint)
    app.command()(add)
