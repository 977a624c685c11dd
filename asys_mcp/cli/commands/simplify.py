"""`asys-mcp simplify`: store a smaller child of a candidate, if its losses hold."""

import math
from typing import Annotated

import typer

from asys_mcp.cli.commands.rescore import bring_up_to_date
from asys_mcp.cli.options import HomeOption, JsonOption, RunOption, UnconfinedOption, print_json
from asys_mcp.cli.run_options import seconds
from asys_mcp.errors import AsysError
from asys_mcp.home import Home

_WORKER = "simplify"


def simplify(
    target: Annotated[str, typer.Argument(help="A candidate's id, or `best`; or a problem.")],
    candidate: Annotated[
        str | None, typer.Argument(help="After a problem: an id, or `best` (the default).")
    ] = None,
    tolerance: Annotated[float, typer.Option(min=0, help="The share by which each loss may rise.")] = 0.05,
    budget: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", parser=seconds, help="For each refit. Default: the run's."),
    ] = None,
    run: RunOption = None,
    unconfined: UnconfinedOption = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Drop terms that do nothing, snap values to fractions, refit, and store the result as a child."""
    from asys_mcp.cli.lookup import find_candidate
    from asys_mcp.console.activity import activity
    from asys_mcp.console.candidate import doubts_of, shown_loss
    from asys_mcp.console.result import formula_section
    from asys_mcp.console.style import figures, plain, section, table, terminal
    from asys_mcp.evaluation import simplify as simplifier
    from asys_mcp.evaluation.records import Job
    from asys_mcp.population import ROUND_OFF, Store
    from asys_mcp.problem import build_problem
    from asys_mcp.search.submissions import MAX_NOTE

    if not math.isfinite(tolerance):
        raise typer.BadParameter(f"{tolerance} is not finite.", param_hint="--tolerance")
    located = Home.locate(home)
    store = Store(located)
    bring_up_to_date(located, find_candidate(store, located, target, candidate, run).run)
    parent = find_candidate(store, located, target, candidate, run)
    if parent.result is None or parent.result.status != "scored":
        raise AsysError(f"{parent.id} was not scored, so it has no fitted formula. Give a scored candidate.")
    settings = parent.run.settings
    job = Job(
        problem=parent.run.source,
        sources=parent.sources,
        held_out_seed=parent.run.held_out_seed,
        budget=budget or settings.budget,
        scoring=settings.scoring,
        max_numbers=settings.max_numbers,
        unconfined=unconfined,
    )
    with activity("looking for what can go") as say:
        found = simplifier.simplify(job, parent.result, tolerance, ROUND_OFF, say)
    if found is None:
        if as_json:
            print_json({"parent": parent.id, "changes": [], "child": None})
        else:
            print(f"Nothing in {parent.id} can go without a loss rising by more than {100 * tolerance:g}%.")
        return

    with store.atomically():  # With its result at once, so that no server fits it again.
        iteration = max(entry.iteration for entry in store.entries(parent.run))
        note = f"Simplified: {'; '.join(found.changes)}."[:MAX_NOTE]
        key, _ = store.add_candidate(
            parent.run, found.sources, worker=_WORKER, iteration=iteration, parent=parent.id, note=note
        )
        store.add_result(key, found.result)
    child = store.candidate(key)
    if as_json:
        print_json({"parent": parent.id, "changes": found.changes, "child": child.summary()})
        return
    before, after = parent.result.size, found.result.size
    comparison = table("", figures(parent.id), figures(child.id))
    comparison.add_row("fitted numbers", f"{before.numbers:,}", f"{after.numbers:,}")
    comparison.add_row("operations", f"{before.operations:,}", f"{after.operations:,}")
    for name in parent.losses:
        comparison.add_row(name, shown_loss(parent, name), shown_loss(child, name))
    terminal().print(
        plain(f"Stored {child.id} as a child of {parent.id}."),
        section("Changes", *map(plain, found.changes)),
        section("Before and after", comparison, *doubts_of(parent, child)),
        formula_section(found.formula, build_problem(job.problem)),
    )


def register(app: typer.Typer) -> None:
    app.command()(simplify)
