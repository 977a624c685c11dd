"""A run's result for the terminal: `short`, `best` beside it, and the front."""

from collections.abc import Callable

from rich.console import Group, RenderableType
from rich.table import Table

from asys_mcp.console.listing import marked_physics, size_cells, size_columns
from asys_mcp.console.style import facts, figures, one_line, plain, remainder, table
from asys_mcp.population import Entry, Front, Run, Store, front_of
from asys_mcp.population.remarks import brief, run_warnings, why_no_pick
from asys_mcp.population.thinning import thinned

_ROWS = 12


def picks_view(front: Front) -> Table:
    rows = {
        title: plain(entry.id, "bold green") + f"  {brief(entry, front.settings)}"
        for title, entry in front.picks.items()
    }
    return facts({"short, best": rows["best"]}.items() if front.short is front.best else rows.items())


def front_table(
    front: Front, count: int, header: str = "id", note: Callable[[Entry], str] = lambda entry: entry.worker
) -> Table:
    rows = table(header, *size_columns(), figures("physics"), "", remainder(""))
    for entry in thinned(front, count):
        titles = ", ".join(front.titles(entry.id))
        cells = entry.id, *size_cells(entry), marked_physics(entry, front.settings), titles
        rows.add_row(*cells, one_line(note(entry)), style="bold green" * bool(titles))
    return rows


def front_section(store: Store, run: Run, front: Front) -> Group:
    title = plain("The front", "bold cyan") + plain(
        ": none is beaten in all of length, numbers and physics", "dim"
    )
    rows = front_table(front, _ROWS, note=lambda entry: store.candidate(entry.id, run).note)
    more = f"Showing {_ROWS} of {len(front.members):,}. `asys-mcp population --front` shows all."
    return Group(title, rows, *[plain(more, "dim")] * (len(front.members) > _ROWS))


def run_result(store: Store, run: Run) -> RenderableType:
    """What a command says when it is done with a run."""
    entries = store.entries(run)
    if not (front := front_of(entries, run.settings)).picks:
        return plain(why_no_pick(entries, run.settings))
    members: list[RenderableType] = ["", front_section(store, run, front)] if len(front.members) > 1 else []
    warnings = (plain(text, "yellow") for text in run_warnings(entries, run.settings, front.best))
    return Group(picks_view(front), *members, *warnings)
