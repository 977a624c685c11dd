"""A run at one moment, on one screen of 80 by 24."""

import math
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

from rich.console import Group, RenderableType
from rich.progress_bar import ProgressBar
from rich.table import Column, Table
from rich.text import Text

from asys_mcp.console.front import front_table
from asys_mcp.console.listing import (
    DOUBT_LEGEND,
    by_rating,
    dimensions,
    entry_record,
    heading,
    loss_columns,
    marked_physics,
    size_cells,
    size_columns,
    strategy_table,
    trust_record,
)
from asys_mcp.console.result import describe_progress
from asys_mcp.console.style import counted, duration, figures, loss, one_line, plain, remainder, table
from asys_mcp.evaluation.records import ESTIMATE_VERSION, Progress
from asys_mcp.population import (
    ROUND_OFF,
    Entry,
    Front,
    LiveFits,
    Run,
    Store,
    Strategy,
    contenders,
    front_of,
    is_doubted,
    rank,
    round_off,
)
from asys_mcp.population.remarks import caveat, reasons, run_warnings
from asys_mcp.population.thinning import record_setters
from asys_mcp.problem import build_problem

_BLOCKS = " ▁▂▃▄▅▆▇█"
_AXIS = 10


@dataclass
class Worker:
    name: str
    iteration: int = 0
    submitted: int = 0
    last_active: float = 0.0


@dataclass(frozen=True)
class Snapshot:
    run: Run
    entries: list[Entry]
    front: Front
    leaders: dict[str, Entry]
    """`short`, `best`, and the first in each dimension."""
    records: list[Entry]
    """Each was the best in physics when it came."""
    workers: list[Worker]
    """The last active first."""
    fits: list[tuple[Entry, Progress | None]]
    """Those without progress wait for a core."""
    strategies: list[Strategy]
    rescored: tuple[int, int] | None
    """How many formulas of how many, while a rescoring is unfinished."""

    @classmethod
    def take(cls, store: Store, live: LiveFits, run: Run) -> Self:
        entries = store.entries(run)
        front = front_of(entries, run.settings)
        leaders, pick = front.picks, front.best
        ranking = rank(entries, run.settings)
        for name in dimensions(entries) if ranking.entries else []:
            first = ranking.ordered(name)[0]
            # Good candidates tie on the conditions, and then the pick says more than the oldest.
            tied = pick and ranking.of(pick.id)[name] == 1
            leaders[name] = pick if pick and tied else first
        workers: dict[str, Worker] = {}
        events = [(a.worker, a.iteration, a.created, 0) for a in store.assignments(run)]
        events += [(e.worker, e.iteration, e.submitted, 1) for e in entries if e.iteration]
        for name, iteration, when, submitted in events:
            worker = workers.get(name) or workers.setdefault(name, Worker(name))
            worker.iteration, worker.last_active = (
                max(worker.iteration, iteration),
                max(worker.last_active, when),
            )
            worker.submitted += submitted
        running = {fit.candidate: fit.progress for fit in live.running()}
        return cls(
            run,
            entries,
            front,
            leaders,
            record_setters(contenders(entries, run.settings)),
            sorted(workers.values(), key=lambda worker: -worker.last_active),
            [(entry, running.get(entry.id)) for entry in entries if entry.status == "pending"],
            by_rating(store.strategies(run)),
            store.rescored(run) if store.version(run) < ESTIMATE_VERSION else None,
        )

    def record(self) -> dict[str, Any]:
        return {
            "problem": self.run.problem,
            "run": self.run.name,
            "candidates": len(self.entries),
            "leaders": {name: entry_record(entry) for name, entry in self.leaders.items()},
            "front": [entry_record(entry) for entry in self.front.members],
            "history": [
                {"id": e.id, "submitted": e.submitted, "losses": e.losses, **trust_record(e)}
                for e in self.records
            ],
            "workers": [asdict(worker) for worker in self.workers],
            "fits": [
                {"id": entry.id, "worker": entry.worker, "progress": progress and progress.model_dump()}
                for entry, progress in self.fits
            ],
            "strategies": [{"id": one.id, "rating": one.rating} for one in self.strategies],
        }


def dashboard(snapshot: Snapshot, width: int, height: int) -> Group:
    members = len(snapshot.front.members)
    front_rows = min(members, (height - 24) // 2) * (members > 2)
    front_rows *= front_rows > 2
    spare = max(0, height - 24 - (front_rows and front_rows + 2)) // 4
    panels = [
        Group(_leaders(snapshot), *_warnings(snapshot)),
        front_rows and _bare(front_table(snapshot.front, front_rows, _titled("front", front_rows, members))),
        _history(snapshot, width, min(3 + spare, 7)),
        _workers(snapshot, 2 + spare),
        _fits(snapshot, 2 + spare),
        _bare(strategy_table(snapshot.strategies[: 2 + spare])),
    ]
    spaced = (part for panel in panels if panel for part in ("", panel))
    return Group(heading(snapshot.run, Counter(entry.status for entry in snapshot.entries)), *spaced)


def _bare(rows: Table) -> Table:
    """Without the rule under its header, which costs a line."""
    rows.box, rows.padding, rows.header_style = None, (0, 2, 0, 0), "bold cyan"
    rows.collapse_padding = False
    return rows


def _warnings(snapshot: Snapshot) -> list[Text]:
    settings = snapshot.run.settings
    lines = [DOUBT_LEGEND] * any(is_doubted(entry, settings) for entry in snapshot.leaders.values())
    lines += run_warnings(snapshot.entries, settings, pick := snapshot.leaders.get("best"))
    lines += reasons((entry for entry in snapshot.leaders.values() if entry is not pick), settings)
    if snapshot.rescored and snapshot.rescored[0]:
        lines.append("Rescored so far: {:,} of {:,}.".format(*snapshot.rescored))
    return [plain(line, "yellow") for line in lines]


def _leaders(snapshot: Snapshot) -> RenderableType:
    if not snapshot.leaders:
        return "Nothing has been scored yet."
    names = dimensions(snapshot.entries)
    rows = table("leader", *loss_columns(names), *size_columns(names), remainder(""))
    for entry in {entry.id: entry for entry in snapshot.leaders.values()}.values():
        titles = [name for name, leader in snapshot.leaders.items() if leader is entry]
        cells = {name: loss(entry.losses.get(name)) for name in names}
        cells["physics"] = marked_physics(entry, snapshot.run.settings)
        losses = (plain(cell, "bold green" * (name in titles)) for name, cell in cells.items())
        picks = snapshot.front.titles(entry.id)
        rows.add_row(entry.id, *losses, *size_cells(entry), ", ".join(picks or titles))
    return _bare(rows)


def _history(snapshot: Snapshot, width: int, height: int) -> RenderableType | None:
    if not snapshot.records:
        return None
    records = {entry.id: entry.losses["physics"] for entry in snapshot.records}
    lowest, series = snapshot.records[0].losses["physics"], []
    for entry in snapshot.entries:
        series.append(lowest := records.get(entry.id, lowest))
    span = duration(snapshot.entries[-1].submitted - snapshot.entries[0].submitted)
    title = plain("best physics loss", "bold cyan") + caveat(snapshot.records[-1], snapshot.run.settings)
    title += f" over {counted(len(series), 'candidate')} and {span}"
    labels = [loss(series[0]), *[""] * (height - 2), loss(series[-1])]
    bars = log_chart(series, max(1, width - _AXIS), height, round_off(snapshot.records[0]))
    return Group(
        title,
        *(Text.assemble((f"{a:<{_AXIS}}", "dim"), (b, "green")) for a, b in zip(labels, bars, strict=True)),
    )


def log_chart(series: Sequence[float], width: int, height: int, floor: float = ROUND_OFF) -> list[str]:
    """Bars on a logarithmic scale, the top row first. The first and the last value are always drawn."""
    sampled = [series[round(column * (len(series) - 1) / max(1, width - 1))] for column in range(width)]
    logs = [math.log(max(value, floor)) for value in sampled]
    low, span = min(logs), max(logs) - min(logs) or 1.0
    eighths = [1 + round((value - low) / span * (8 * height - 1)) for value in logs]
    return [
        "".join(_BLOCKS[min(8, max(0, level - 8 * row))] for level in eighths)
        for row in reversed(range(height))
    ]


def _workers(snapshot: Snapshot, room: int) -> RenderableType:
    if not snapshot.workers:
        return "No worker has asked for an assignment yet."
    name = Column(_titled("worker", room, len(snapshot.workers)), no_wrap=True, max_width=30)
    rows = table(name, figures("iter"), figures("submitted"), "last active")
    for worker in snapshot.workers[:room]:
        idle = duration(max(0.0, time.time() - worker.last_active))
        rows.add_row(one_line(worker.name), str(worker.iteration), f"{worker.submitted:,}", f"{idle} ago")
    return _bare(rows)


def _fits(snapshot: Snapshot, room: int) -> RenderableType | None:
    if not snapshot.fits:
        return None
    budget = snapshot.run.settings.budget or build_problem(snapshot.run.source).budget
    columns = Column("worker", no_wrap=True, max_width=10), "budget", remainder("")
    rows = table(_titled("fit", room, len(snapshot.fits)), *columns)
    for entry, progress in sorted(snapshot.fits, key=lambda fit: fit[1] is None)[:room]:
        bar = ProgressBar(budget, progress.seconds if progress else 0, width=8)
        state = describe_progress(progress) if progress else "waiting for a server with a free core"
        rows.add_row(entry.id, one_line(entry.worker), bar, state)
    return _bare(rows)


def _titled(noun: str, room: int, count: int) -> str:
    return noun if count <= room else f"{noun} ({room} of {count:,})"
