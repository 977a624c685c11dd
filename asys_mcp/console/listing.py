"""Tables of candidates, strategies and runs."""

import csv
import re
import time
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TextIO

from rich.console import Group, RenderableType
from rich.table import Column, Table
from rich.text import Text

from asys_mcp.console.selection import CHILD, CUT, ROOT
from asys_mcp.console.style import (
    STATUS_STYLES,
    counted,
    facts,
    figures,
    loss,
    one_line,
    plain,
    remainder,
    table,
)
from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import DIMENSIONS, ESTIMATE_VERSION
from asys_mcp.population import (
    PICKS,
    Candidate,
    Entry,
    Front,
    Run,
    RunSettings,
    Store,
    Strategy,
    front_of,
    is_clean,
    is_doubted,
)
from asys_mcp.population.remarks import brief, reasons, run_warnings
from asys_mcp.problem import build_problem
from asys_mcp.problem.understood import norm_text
from asys_mcp.text import printable

_HEADERS = {"compatibility": "compat."}
_WIDE = 110
DOUBT_LEGEND = "? estimate not trusted"
_MARKS = {"<": "short", "*": "best", "+": "also on the front", "!": "flagged or too large"}
_MAX_NOTES = 1000
"""Each note is a query of its own, so longer tables go without."""


def heading(run: Run, statuses: Mapping[str, int]) -> Text:
    states = Counter(statuses)
    others = [f"{states[state]:,} {state}" for state in ("rejected", "failed", "pending") if states[state]]
    tally = counted(states.total(), "candidate") + (f" ({', '.join(others)})" if others else "")
    limit = f", at most {run.settings.max_numbers} numbers" if run.settings.max_numbers else ""
    return (
        plain(f"{run.problem}, run {run.name}", "bold") + f": {tally}, {run.settings.scoring} scoring{limit}"
    )


def norm_line(run: Run) -> Text:
    """A further line for the heading, on an unbounded domain."""
    with suppress(AsysError):  # A stored run stays readable even if its statement is no longer accepted.
        if text := norm_text(build_problem(run.source)):
            return plain(f"\n{text}")
    return Text()


def dimensions(entries: Iterable[Entry]) -> list[str]:
    """All scored candidates of a run have the same losses."""
    losses = next((entry.losses for entry in entries if entry.losses), {"physics": 0.0})
    return [name for name in DIMENSIONS if name in losses]


def loss_columns(names: Iterable[str]) -> list[Column]:
    return [figures(_HEADERS.get(name, name)) for name in names]


def size_columns(beside: Sequence[str] = ()) -> list[Column]:
    """Beside all the losses there are, 80 columns have no room for whole words."""
    return [*map(figures, ("length", "numbers") if len(beside) < len(DIMENSIONS) else ("len", "nums"))]


def size_cells(entry: Entry) -> tuple[str, str]:
    return f"{entry.length:,}" if entry.length else "-", f"{entry.numbers:,}"


def front_mark(entry: Entry, front: Front) -> str:
    titles = front.titles(entry.id)
    return "*" * ("best" in titles) + "<" * ("short" in titles) or "+" * (entry.id in front.ids)


def marked_physics(entry: Entry, settings: RunSettings) -> str:
    """For a table, whose legend explains the mark."""
    return "?" * is_doubted(entry, settings) + loss(entry.losses["physics"])


def candidate_table(
    store: Store,
    run: Run,
    entries: Sequence[Entry],
    front: Front,
    shown: Sequence[Entry],
    width: int,
    lines: Sequence[str] | None = None,
) -> Group:
    """The `shown` among the run's `entries`. With `lines`, as a lineage, which has room for physics alone."""
    wide = width >= _WIDE
    names = dimensions(entries) if wide or lines is None else ["physics"]
    pick = front.best
    with_notes = len(shown) <= _MAX_NOTES and (wide or len(names) < len(DIMENSIONS))
    columns = [Column("id", no_wrap=True), figures("iter"), *loss_columns(names), *size_columns(names)]
    columns += [Column("worker", no_wrap=True, max_width=20)] * wide + [remainder("note")] * with_notes
    rows = table(*columns)
    marks = set[str]()
    for position, entry in enumerate(shown):
        scored = entry.status == "scored"
        mark = "!" if scored and not is_clean(entry, run.settings) else front_mark(entry, front)
        marks.update(mark)
        cells: list[RenderableType] = [
            (f"{lines[position]} " if lines else "") + entry.id + mark,
            str(entry.iteration),
            marked_physics(entry, run.settings)
            if scored
            else plain(entry.status, STATUS_STYLES[entry.status]),
            *(loss(entry.losses.get(name)) if scored else "" for name in names[1:]),
            *(size_cells(entry) if scored else ("", "")),
            *[one_line(entry.worker)] * wide,
        ]
        if with_notes:
            cells.append(one_line(_remark(store.candidate(entry.id, run))))
        rows.add_row(*cells, style="bold green" if front.titles(entry.id) else "yellow" * (mark == "!"))
    legend = [f"{mark} {meaning}" for mark, meaning in _MARKS.items() if mark in marks]
    legend += [DOUBT_LEGEND] * any(is_doubted(entry, run.settings) for entry in shown)
    notes = ["   ".join(legend)] * bool(legend)
    if lines:
        cut = f"   {CUT} parent not shown" if CUT in lines else ""
        notes.append(f"{ROOT} no parent   {CHILD} child of the nearest above on its line{cut}")
    warnings = run_warnings(entries, run.settings, pick)
    warnings += reasons((entry for entry in shown if entry is not pick), run.settings)
    return Group(rows, *(plain(note, "dim") for note in notes), *(plain(text, "yellow") for text in warnings))


def _remark(candidate: Candidate) -> str:
    result = candidate.result
    if result is None:
        return candidate.note
    estimate, strict = result.estimate, candidate.run.settings.scoring == "strict"
    doubts = [f"not trusted: {estimate.why}"] if strict and estimate and not estimate.trusted else []
    return result.reason or "; ".join(result.flags + doubts) or candidate.note


def describe_entry(entry: Entry, front: Front) -> str:
    settings = front.settings
    outcome: str = entry.status
    if entry.losses:
        outcome = brief(entry, settings) + ", on the front" * (entry.id in front.ids)
    why = f". {entry.why}" * is_doubted(entry, settings)
    return f"{entry.id} by {entry.worker}: {outcome}{', flagged' * entry.flagged}{why}"


def write_csv(file: TextIO, entries: Sequence[Entry], front: Front, shown: Iterable[Entry]) -> None:
    names = dimensions(entries)
    fields = (
        "id",
        "parent",
        "worker",
        "iteration",
        "status",
        "flagged",
        "parameters",
        "numbers",
        "operations",
    )
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow([*fields, *names, "trusted", "why", "estimate_version", "length", *PICKS, "on_front"])
    for entry in shown:
        # A spreadsheet would run a name that begins like a formula.
        worker = "'" * entry.worker.lstrip().startswith(("=", "+", "-", "@")) + printable(entry.worker)
        cells = [worker if field == "worker" else getattr(entry, field) for field in fields]
        cells += [*map(entry.losses.get, names), *trust_record(entry).values()]
        writer.writerow([*cells, entry.length or None, *place_record(entry.id, front).values()])


def place_record(candidate_id: str, front: Front) -> dict[str, bool]:
    """For JSON and CSV."""
    titles = front.titles(candidate_id)
    return {**{title: title in titles for title in PICKS}, "on_front": candidate_id in front.ids}


def entry_record(entry: Entry) -> dict[str, Any]:
    sizes = {"length": entry.length, "numbers": entry.numbers}
    return {"id": entry.id, "losses": entry.losses, **sizes, **trust_record(entry)}


def trust_record(entry: Entry) -> dict[str, Any]:
    """For JSON and CSV. Version 1 of the estimate did not check itself."""
    judged = entry.status == "scored" and entry.estimate_version > 1
    trusted = entry.trusted if judged else None
    return {"trusted": trusted, "why": entry.why, "estimate_version": entry.estimate_version}


def by_rating(strategies: Iterable[Strategy]) -> list[Strategy]:
    """The highest first, and the newer first among equals."""
    return sorted(strategies, key=lambda strategy: (-strategy.rating, -strategy.created))


def strategy_table(strategies: Iterable[Strategy]) -> Table:
    rows = table("strategy", *map(figures, ("rating", "games", "iter")), "parent", remainder("text"))
    for one in strategies:
        text = one_line(re.sub(r"\A\s*#.*\n(?=\s*\S)", "", one.text))  # A heading says little.
        rows.add_row(one.id, f"{one.rating:.0f}", str(one.games), str(one.iteration), one.parent or "-", text)
    return rows


def run_record(store: Store, run: Run) -> dict[str, Any]:
    entries = store.entries(run)
    front = front_of(entries, run.settings)
    return {
        "problem": run.problem,
        "run": run.name,
        "created": run.created,
        "origin": run.origin,
        "settings": run.settings.model_dump(),
        "iterations": max((entry.iteration for entry in entries), default=0),
        "candidates": len(entries),
        "estimate_version": store.version(run),
        "short": front.short and entry_record(front.short),
        "best": front.best and entry_record(front.best),
        "front": [entry_record(entry) for entry in front.members],
    }


def run_table(records: Iterable[dict[str, Any]]) -> Group:
    """The picks of each run, and beneath them its settings."""
    names = (Column(header, overflow="fold") for header in ("problem", "run"))
    rows = table(*names, *map(figures, ("iter", "candidates")), "pick", figures("physics"), *size_columns())
    lines = []
    for record in records:
        settings, picks = record["settings"], {title: record[title] for title in PICKS if record[title]}
        terms = [time.strftime("%Y-%m-%d", time.localtime(record["created"]))]
        terms += [settings["scoring"], settings["guidance"]]
        terms += [f"at most {settings['max_numbers']} numbers"] * bool(settings["max_numbers"])
        terms += [f"from {record['origin']}"] * bool(record["origin"])
        strict = settings["scoring"] == "strict"
        doubted = bool(strict and picks and picks["best"]["trusted"] is False)
        terms += ["earlier estimate"] * (strict and record["estimate_version"] < ESTIMATE_VERSION)
        terms += [f"? not trusted: {picks['best']['why']}"] if doubted else []
        if picks and picks["short"] == picks["best"]:
            picks = {"both": picks["best"]}
        own = [
            (
                title,
                "?" * doubted + loss(one["losses"]["physics"]),
                f"{one['length']:,}",
                f"{one['numbers']:,}",
            )
            for title, one in picks.items()
        ]
        rows.add_row(
            plain(record["problem"]),
            record["run"],
            str(record["iterations"]),
            f"{record['candidates']:,}",
            *("\n".join(cells) for cells in zip(*own or [("-",) * 4], strict=True)),
        )
        lines.append((f"{record['problem']} {record['run']}", ", ".join(terms)))
    return Group(rows, "", facts(lines))
