"""`asys-mcp population`: list a run's candidates."""

import gc
import sys
from typing import Annotated, Literal

import typer

from asys_mcp.cli.options import HomeOption, JsonOption, RunOption, print_json
from asys_mcp.cli.run_options import AnyProblemArgument
from asys_mcp.errors import AsysError
from asys_mcp.home import Home

_ROWS = 20
_FILTERS = "Filters"
_Order = Literal["physics", "ic", "bc", "compatibility", "data", "length", "size", "newest", "oldest"]


def population(
    problem: AnyProblemArgument = None,
    run: RunOption = None,
    sort: Annotated[
        _Order,
        typer.Option(
            metavar="KEY",
            help="physics, ic, bc, compatibility, data, length, size (fitted numbers), newest or oldest.",
        ),
    ] = "physics",
    limit: Annotated[
        int | None,
        typer.Option("--limit", "-n", min=0, help=f"0 for all. Default: {_ROWS}, and all in JSON and CSV."),
    ] = None,
    tree: Annotated[bool, typer.Option("--tree", help="Add their ancestors, and draw the lineage.")] = False,
    front: Annotated[
        bool, typer.Option("--front", help="Only those that none beats in physics, length and numbers.")
    ] = False,
    status: Annotated[
        Literal["scored", "rejected", "failed", "pending"] | None, typer.Option(rich_help_panel=_FILTERS)
    ] = None,
    worker: Annotated[str | None, typer.Option(help="A worker's name.", rich_help_panel=_FILTERS)] = None,
    iteration: Annotated[
        int | None, typer.Option(min=0, help="The seed has 0.", rich_help_panel=_FILTERS)
    ] = None,
    max_numbers: Annotated[
        int | None, typer.Option(min=0, help="At most so many fitted numbers.", rich_help_panel=_FILTERS)
    ] = None,
    clean: Annotated[
        bool,
        typer.Option("--clean", help="Scored, unflagged and within the limit.", rich_help_panel=_FILTERS),
    ] = False,
    as_json: JsonOption = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
    home: HomeOption = None,
) -> None:
    """List a run's picks, its front and its candidates."""
    gc.disable()  # It would search a large run's rows for cycles again and again, and find none.
    from rich.console import Group

    from asys_mcp.api.lookup import NoRun, find_run, warn_of_edit
    from asys_mcp.console import listing, selection
    from asys_mcp.console.front import front_section, picks_view
    from asys_mcp.console.style import plain, terminal
    from asys_mcp.population import Store, front_of, is_clean, shortlist

    if as_json and as_csv:
        raise AsysError("--json and --csv exclude each other. Choose one.")
    located = Home.locate(home)
    store = Store(located)
    try:
        found = find_run(store, located, problem, run)
    except NoRun as nothing:
        terminal(stderr=as_json or as_csv).print(plain(str(nothing)))
        if as_json:
            print_json([])
        return
    warn_of_edit(found, located)

    if limit is None:
        limit = 0 if as_json or as_csv or front else _ROWS
    filtered = clean or any(value is not None for value in (status, worker, iteration, max_numbers))
    only_leaders = limit > 0 and sort == "physics" and not (filtered or tree or front)
    matching = entries = shortlist(store, found, min(limit, 10**6)) if only_leaders else store.entries(found)
    for field, wanted in (("status", status), ("worker", worker), ("iteration", iteration)):
        if wanted is not None:
            matching = [entry for entry in matching if getattr(entry, field) == wanted]
    if max_numbers is not None:
        matching = [entry for entry in matching if entry.status == "scored" and entry.numbers <= max_numbers]
    if clean:
        matching = [entry for entry in matching if is_clean(entry, found.settings)]
    if front:
        matching = selection.front(matching, found.settings)
    else:
        matching = selection.ordered(matching, found.settings, sort)
    shown, lines = matching[: limit or None], None
    if tree:
        rows = selection.lineage(selection.with_ancestors(shown, entries, max(limit or len(entries), _ROWS)))
        lines, shown = [row[0] for row in rows], [row[1] for row in rows]

    result = front_of(entries, found.settings)
    if as_json:
        records = store.summaries(found, [entry.id for entry in shown])
        print_json([record | listing.place_record(record["id"], result) for record in records])
    elif as_csv:
        listing.write_csv(sys.stdout, entries, result, shown)
    else:
        console = terminal()
        tally = store.tally(found)
        total = sum(tally.values()) if only_leaders else len(matching)
        console.print(listing.heading(found, tally) + listing.norm_line(found), end="\n\n")
        if result.picks:
            console.print(Group(picks_view(result), ""))
        if sort == "physics" and not (filtered or tree or front) and len(result.members) > 1:
            title = plain("Lowest physics loss", "bold cyan")
            console.print(Group(front_section(store, found, result), "", title))
        if not shown:
            console.print("No candidate matches.")
            return
        console.print(listing.candidate_table(store, found, entries, result, shown, console.width, lines))
        if len(shown) < total:
            console.print(f"Showing {len(shown):,} of {total:,}. --limit 0 shows all.", style="dim")


def register(app: typer.Typer) -> None:
    app.command()(population)
