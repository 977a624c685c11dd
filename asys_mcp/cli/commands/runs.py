"""`asys-mcp runs` and `new-run`: list runs, and create one."""

from typing import Annotated

import typer

from asys_mcp.cli.options import HomeOption, JsonOption, ProblemArgument, print_json
from asys_mcp.cli.run_options import BudgetOption, FromOption, GuidanceOption, MaxNumbersOption, ScoringOption
from asys_mcp.home import Home


def runs(
    problem: Annotated[str | None, typer.Argument(help="A problem's name or folder. Default: all.")] = None,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """List the runs, the oldest first."""
    from asys_mcp.api.lookup import problem_name
    from asys_mcp.console.listing import run_record, run_table
    from asys_mcp.console.style import plain, terminal
    from asys_mcp.population import Store

    located = Home.locate(home)
    store = Store(located)
    name = None if problem is None else problem_name(store, located, problem)
    records = [run_record(store, run) for run in store.runs(name)]
    if as_json:
        print_json(records)
    else:
        terminal().print(run_table(records) if records else plain(f"There is no run in {located.root} yet."))


def new_run(
    problem: ProblemArgument,
    run: Annotated[
        str | None, typer.Option("--run", metavar="NAME", help="Its name. Default: run-N.")
    ] = None,
    origin: FromOption = None,
    guidance: GuidanceOption = None,
    scoring: ScoringOption = None,
    max_numbers: MaxNumbersOption = None,
    budget: BudgetOption = None,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Create a run, from the seed or from another run. Commands and servers started later take it."""
    from asys_mcp.console.listing import run_record
    from asys_mcp.console.style import counted, plain, terminal
    from asys_mcp.population import Store
    from asys_mcp.problem import find_problem
    from asys_mcp.search.runs import open_run

    located = Home.locate(home)
    store = Store(located)
    settings = {"scoring": scoring, "guidance": guidance, "max_numbers": max_numbers, "budget": budget}
    created = open_run(store, find_problem(problem, located), run, settings, origin, new=True)
    record = run_record(store, created)
    if as_json:
        print_json(record)
    else:
        holding = counted(record["candidates"], "candidate")
        terminal().print(plain(f"Created run {created.name} of {created.problem}, with {holding}."))


def register(app: typer.Typer) -> None:
    app.command()(runs)
    app.command()(new_run)
