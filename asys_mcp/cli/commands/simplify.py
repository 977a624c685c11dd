"""`asys-mcp simplify`: store shorter children of a candidate."""

import math
from typing import TYPE_CHECKING, Annotated

import typer

from asys_mcp.cli.commands.rescore import bring_up_to_date
from asys_mcp.cli.options import (
    HomeOption,
    JsonOption,
    NoLandlockOption,
    RunOption,
    UnconfinedOption,
    left_unconfined,
    print_json,
)
from asys_mcp.cli.run_options import seconds
from asys_mcp.home import Home

if TYPE_CHECKING:
    from asys_mcp.evaluation.simplify import Simplified
    from asys_mcp.population import Candidate, Store

_WORKER = "simplify"
_INTERRUPTED = 130


def simplify(
    target: Annotated[str, typer.Argument(help="A candidate's id, `short` or `best`; or a problem.")],
    candidate: Annotated[
        str | None, typer.Argument(help="After a problem: an id, `short`, or `best` (the default).")
    ] = None,
    numbers: Annotated[
        int | None,
        typer.Option(
            min=0, metavar="N", help="Go down to N fitted numbers, whatever the error, and store the rungs."
        ),
    ] = None,
    tolerance: Annotated[
        float, typer.Option(min=0, help="Without --numbers: the share by which each loss may rise.")
    ] = 0.05,
    budget: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS", parser=seconds, help="For each search and refit. Default: the run's."
        ),
    ] = None,
    run: RunOption = None,
    unconfined: UnconfinedOption = False,
    no_landlock: NoLandlockOption = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Fix the cheapest numbers at 0 or at simple fractions, refit, and store the shorter formulas."""
    from asys_mcp.api.lookup import find_candidate
    from asys_mcp.api.runs import open_candidate
    from asys_mcp.console import ladder as views
    from asys_mcp.console.activity import activity
    from asys_mcp.console.style import terminal
    from asys_mcp.evaluation.records import Job
    from asys_mcp.evaluation.simplify import Ladder
    from asys_mcp.population import ROUND_OFF, Store

    if not math.isfinite(tolerance):
        raise typer.BadParameter(f"{tolerance} is not finite.", param_hint="--tolerance")
    located = Home.locate(home)
    store = Store(located)
    bring_up_to_date(located, find_candidate(store, located, target, candidate, run).run)
    chosen = open_candidate(store, located, target, candidate, run)
    parent, result = chosen.record, chosen.scored()
    settings = parent.run.settings
    job = Job(
        problem=parent.run.source,
        sources=parent.sources,
        held_out_seed=parent.run.held_out_seed,
        budget=budget or settings.budget,
        scoring=settings.scoring,
        max_numbers=settings.max_numbers,
        unconfined=left_unconfined(unconfined, no_landlock),
    )
    rungs: list[views.Rung] = []
    interrupted = False
    with activity("looking for what can go") as say:
        ladder = Ladder(job, result, tolerance, ROUND_OFF, say)
        try:
            for found in (
                filter(None, [ladder.within_tolerance()]) if numbers is None else ladder.down_to(numbers)
            ):
                rungs.append(views.Rung(_stored(store, parent, found), found))
                if numbers is not None:
                    terminal(stderr=True).print(views.progress(rungs[-1]))
        except KeyboardInterrupt:
            interrupted = True
    obstacle = "" if numbers is None else "It was interrupted." if interrupted else ladder.obstacle(numbers)
    if as_json:
        print_json(views.record(parent, rungs, numbers, obstacle))
    elif numbers is not None:
        terminal().print(views.ladder(parent, ladder.size, rungs, numbers, obstacle))
    elif rungs:
        terminal().print(views.comparison(parent, ladder.size, rungs[0]))
    elif not interrupted:
        print(
            f"Nothing was stored: no shorter form of {parent.id} was found that keeps every loss within "
            f"{100 * tolerance:g}%. Raise --tolerance, or give --numbers."
        )
    if interrupted:
        raise typer.Exit(_INTERRUPTED)


def _stored(store: "Store", parent: "Candidate", found: "Simplified") -> "Candidate":
    from asys_mcp.search.submissions import MAX_NOTE

    with store.atomically():  # With its result at once, so that no server fits it again.
        iteration = max(entry.iteration for entry in store.entries(parent.run))
        note = f"Simplified: {'; '.join(found.changes)}."[:MAX_NOTE]
        key, _ = store.add_candidate(
            parent.run, found.sources, worker=_WORKER, iteration=iteration, parent=parent.id, note=note
        )
        store.add_result(key, found.result)
    return store.candidate(key)


def register(app: typer.Typer) -> None:
    app.command()(simplify)
