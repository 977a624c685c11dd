"""`asys-mcp explain`: say what a candidate's formula tells us of the solution."""

from typing import Annotated

import typer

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
from asys_mcp.errors import AsysError
from asys_mcp.home import Home


def explain(
    target: Annotated[str, typer.Argument(help="A candidate's id, `short` or `best`; or a problem.")],
    candidate: Annotated[
        str | None,
        typer.Argument(
            help="After a problem: an id, `short`, `best` (the default), or a folder to fit and not store."
        ),
    ] = None,
    no_fit: Annotated[bool, typer.Option("--no-fit", help="For a folder: keep its initial values.")] = False,
    budget: Annotated[
        float, typer.Option(metavar="SECONDS", parser=seconds, help="For refits and other candidates.")
    ] = 120,
    run: RunOption = None,
    unconfined: UnconfinedOption = False,
    no_landlock: NoLandlockOption = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Find a formula's determined digits, simple fractions and power laws. Nothing is stored."""
    from asys_mcp.api.fitting import evaluate
    from asys_mcp.api.lookup import names_a_folder
    from asys_mcp.api.runs import open_candidate
    from asys_mcp.console.activity import activity
    from asys_mcp.console.explanation import view
    from asys_mcp.console.style import plain, terminal
    from asys_mcp.population import Store

    located = Home.locate(home)
    with activity("reading the formula") as say:
        if candidate and names_a_folder(candidate):
            freed = left_unconfined(unconfined, no_landlock)
            chosen = evaluate(target, candidate, fit=not no_fit, unconfined=freed, home=home, progress=say)
            names = {"id": None, "problem": chosen.problem.name, "run": None}
            title = f"The formula in {candidate}"
        elif no_fit:
            raise AsysError("--no-fit needs a folder: `asys-mcp explain PROBLEM FOLDER --no-fit`.")
        else:
            chosen = stored = open_candidate(Store(located), located, target, candidate, run)
            names = {"id": stored.id, "problem": stored.problem.name, "run": stored.record.run.name}
            title = "Candidate {id} of {problem}, run {run}".format_map(names)
        found = chosen.explain(budget, say)
    if as_json:
        print_json(names | found.model_dump(mode="json"))
        return
    terminal().print(view(found, title))
    if found.ran_out_of_time:
        terminal().print(plain(f"\nThe budget was {budget:g} s. Raise it with --budget."))


def register(app: typer.Typer) -> None:
    app.command()(explain)
