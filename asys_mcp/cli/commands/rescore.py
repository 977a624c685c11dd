"""`asys-mcp rescore`: bring a stored run to the present error estimate."""

import math
from typing import TYPE_CHECKING

import typer

from asys_mcp.cli.options import HomeOption, JsonOption, RunOption, print_json
from asys_mcp.cli.run_options import AnyProblemArgument
from asys_mcp.home import Home

if TYPE_CHECKING:
    from asys_mcp.population import Run


def rescore(
    problem: AnyProblemArgument = None,
    run: RunOption = None,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Score an older run's formulas by the present error estimate. Nothing is refitted or lost."""
    from asys_mcp.api.lookup import find_run
    from asys_mcp.console.front import run_result
    from asys_mcp.console.listing import run_record
    from asys_mcp.console.style import plain, terminal
    from asys_mcp.population import Store

    located = Home.locate(home)
    store = Store(located)
    found = find_run(store, located, problem, run)
    bring_up_to_date(located, found)
    store.add_sizes(found, every=True)
    if as_json:
        print_json(run_record(store, found))
    else:
        state = f"Run {found.name} of {found.problem} is ranked by the present error estimate."
        terminal().print(plain(f"{state}\n"), run_result(store, found))


def bring_up_to_date(home: Home, run: "Run") -> None:
    """Rescore the run if it needs that, with its progress on stderr."""
    from asys_mcp.search.fits import FitOptions, FitQueue

    with FitQueue(home, FitOptions(adopt=False)) as queue:
        queue.rescore(run, math.inf)


def register(app: typer.Typer) -> None:
    app.command()(rescore)
