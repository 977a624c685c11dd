"""`asys-mcp watch`: a live view of a run."""

import time
from contextlib import suppress
from typing import Annotated

import typer

from asys_mcp.cli.options import HomeOption, JsonOption, RunOption, print_json
from asys_mcp.cli.run_options import AnyProblemArgument
from asys_mcp.home import Home

_PAUSE_SECONDS = 1.0
_IDLE_RATIO = 10
"""A large run is read less often, to leave the cores to the fits."""


def watch(
    problem: AnyProblemArgument = None,
    run: RunOption = None,
    once: Annotated[bool, typer.Option("--once", help="Print one view and end, as in a pipe.")] = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Watch a run's picks, front, progress, workers, fits and strategies. Ctrl-C ends it."""
    from rich.live import Live

    from asys_mcp.api.lookup import NoRun, find_run
    from asys_mcp.console.style import plain, terminal
    from asys_mcp.console.watch import Snapshot, dashboard
    from asys_mcp.population import LiveFits, Store

    located = Home.locate(home)
    store, console = Store(located), terminal()

    def look() -> Snapshot:
        return Snapshot.take(store, LiveFits(located), find_run(store, located, problem, run))

    if as_json:
        print_json(look().record())
        return
    if once or not console.is_interactive:
        console.print(dashboard(look(), console.width, max(console.height, 40)))
        return
    with suppress(KeyboardInterrupt), Live(console=console, screen=True, auto_refresh=False) as screen:
        while True:
            began = time.process_time()
            try:
                screen.update(dashboard(look(), console.width, console.height), refresh=True)
            except NoRun as nothing:
                screen.update(plain(f"{nothing}\n\nWaiting for it. Ctrl-C ends this."), refresh=True)
            time.sleep(max(_PAUSE_SECONDS, _IDLE_RATIO * (time.process_time() - began)))


def register(app: typer.Typer) -> None:
    app.command()(watch)
