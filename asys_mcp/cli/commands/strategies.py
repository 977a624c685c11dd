"""`asys-mcp strategies`: a run's strategies and their ratings."""

from dataclasses import asdict
from typing import Annotated

import typer

from asys_mcp.cli.options import HomeOption, JsonOption, RunOption, print_json
from asys_mcp.cli.run_options import AnyProblemArgument
from asys_mcp.errors import AsysError
from asys_mcp.home import Home

_WINS = {"strict": "advances the front further than its rival", "paper": "has lower losses than its rival"}


def strategies(
    problem: AnyProblemArgument = None,
    strategy: Annotated[
        str | None, typer.Argument(help="Print this one in full: an id, its beginning, or `best`.")
    ] = None,
    run: RunOption = None,
    full: Annotated[bool, typer.Option("--full", help="Print every text in full.")] = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """List a run's strategies, the highest rated first."""
    from asys_mcp.api.lookup import NoRun, find_run
    from asys_mcp.console.listing import by_rating, strategy_table
    from asys_mcp.console.style import counted, plain, section, terminal
    from asys_mcp.population import FIRST_RATING, Store

    located = Home.locate(home)
    store = Store(located)
    try:
        found = find_run(store, located, problem, run)
    except NoRun as nothing:
        terminal(stderr=as_json).print(plain(str(nothing)))
        if as_json:
            print_json([])
        return
    shown = by_rating(store.strategies(found))
    if strategy is not None:
        prefix = strategy.strip().lower()
        shown = shown[:1] if prefix == "best" else [one for one in shown if one.id.startswith(prefix)]
        if len(shown) != 1:
            raise AsysError(
                f"{counted(len(shown), 'strategy', 'strategies')} of run {found.name} begin with "
                f"{strategy[:40]!r}. Give a listed id, or `best`."
            )
    if as_json:
        print_json([asdict(one) for one in shown])
        return
    console = terminal()
    console.print(plain(f"{found.problem}, run {found.name}", "bold"))
    if not full and strategy is None:
        rated = f"A rating starts at {FIRST_RATING:.0f}, and rises when the strategy's worker"
        rated += f" {_WINS[found.settings.scoring]}. --full prints the whole texts."
        console.print("", strategy_table(shown), plain(rated, "dim"), sep="")
        return
    for one in shown:
        title = f"{one.id} by {one.worker}: rating {one.rating:.0f} after {counted(one.games, 'game')}"
        revision = f", a revision of {one.parent}" if one.parent else ""
        console.print(section(title + revision, plain(one.text.strip())))


def register(app: typer.Typer) -> None:
    app.command()(strategies)
