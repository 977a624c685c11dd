"""`asys-mcp explain`: say what a candidate's formula tells us of the solution."""

from typing import Annotated

import typer

from asys_mcp.cli.options import HomeOption, JsonOption, RunOption, print_json
from asys_mcp.cli.run_options import seconds
from asys_mcp.home import Home


def explain(
    target: Annotated[str, typer.Argument(help="A candidate's id, `short` or `best`; or a problem.")],
    candidate: Annotated[
        str | None, typer.Argument(help="After a problem: an id, `short` or `best` (the default).")
    ] = None,
    budget: Annotated[
        float, typer.Option(metavar="SECONDS", parser=seconds, help="For refits and other candidates.")
    ] = 120,
    run: RunOption = None,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Find a formula's determined digits, simple fractions and power laws. Nothing is stored."""
    from asys_mcp.api.runs import open_candidate
    from asys_mcp.console.activity import activity
    from asys_mcp.console.explanation import view
    from asys_mcp.console.style import plain, terminal
    from asys_mcp.population import Store

    located = Home.locate(home)
    chosen = open_candidate(Store(located), located, target, candidate, run)
    with activity("reading the run") as say:
        found = chosen.explain(budget, say)
    names = {"id": chosen.id, "problem": chosen.problem.name, "run": chosen.record.run.name}
    if as_json:
        print_json(names | found.model_dump(mode="json"))
        return
    terminal().print(view(found, "Candidate {id} of {problem}, run {run}".format_map(names)))
    if found.ran_out_of_time:
        terminal().print(plain(f"\nThe budget was {budget:g} s. Raise it with --budget."))


def register(app: typer.Typer) -> None:
    app.command()(explain)
