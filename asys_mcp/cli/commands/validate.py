"""`asys-mcp validate`: measure a candidate, or a whole run, against the reference."""

from typing import Annotated

import typer

from asys_mcp.cli.options import HomeOption, JsonOption, RunOption, print_json
from asys_mcp.home import Home


def validate(
    target: Annotated[str, typer.Argument(help="A problem, for its run; or an id, `short` or `best`.")],
    candidate: Annotated[str | None, typer.Argument(help="After a problem: one of its candidates.")] = None,
    run: RunOption = None,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Measure errors against the reference, which is made if it is missing. Exits 1 if there is no figure."""
    from asys_mcp.api.lookup import CANDIDATE
    from asys_mcp.console import validation as view
    from asys_mcp.console.style import terminal
    from asys_mcp.errors import AsysError
    from asys_mcp.population import Store
    from asys_mcp.problem import find_problem
    from asys_mcp.validation import validate_candidate, validate_run

    located = Home.locate(home)
    store = Store(located)
    searched = bool(target and store.runs(target))
    if candidate is None and not searched and CANDIDATE.fullmatch(target.strip()):
        if run is not None:
            raise AsysError(f"--run needs a problem. Write `asys-mcp validate PROBLEM {target} --run {run}`.")
        chosen, candidate = None, target
    else:
        chosen = store.run(target if searched else find_problem(target, located).name, run)

    with view.progress() as on_progress:
        if chosen and candidate is None:
            whole = validate_run(chosen, located, on_progress)
            record, shown = whole.model_dump(mode="json"), view.run_tables(whole)
            measured = [pick.validation for pick in whole.candidates]
        else:
            found = store.candidate(candidate or target, chosen)
            measured = [validate_candidate(found, located, on_progress)]
            figures = measured[0].model_dump(mode="json")
            record = {"id": found.id, "problem": found.run.problem, "run": found.run.name, **figures}
            shown = view.figures_of(measured[0], f"{found.id} of {found.run.problem}, against the reference")
    if as_json:
        print_json(record)
    else:
        terminal().print(shown)
    if all(one.rel_l2 is None and not one.unknowns for one in measured):
        raise typer.Exit(1)


def register(app: typer.Typer) -> None:
    app.command()(validate)
