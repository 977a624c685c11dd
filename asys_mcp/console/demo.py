"""Replaying stored candidates as a worker would submit them: over MCP, to a real server."""

import asyncio
import math
import re
from collections.abc import Callable

import yaml
from mcp import Client
from mcp.types import TextContent
from pydantic import BaseModel, PositiveFloat
from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.text import Text

from asys_mcp.console.activity import activity
from asys_mcp.console.candidate import shown_loss
from asys_mcp.console.report import Report
from asys_mcp.console.result import describe_fit
from asys_mcp.console.style import counted, duration, figures, plain, table
from asys_mcp.console.validation import error_text
from asys_mcp.errors import AsysError
from asys_mcp.evaluation.sources import read_sources
from asys_mcp.home import SHIPPED, Home
from asys_mcp.population import ROUND_OFF, Candidate, LiveFits, Run, Store
from asys_mcp.sandbox import Unconfined, flags_for
from asys_mcp.server.client import connect

FOLDER = SHIPPED / "examples" / "demo"
_POLL_SECONDS = 0.25
_BAR = 20


class Step(BaseModel, frozen=True, extra="forbid"):
    folder: str
    parent: str | None = None
    """The folder of an earlier step, or `seed`."""
    note: str = ""


class Script(BaseModel, frozen=True, extra="forbid"):
    """The content of `demo.yaml`."""

    problem: str
    origin: str
    """A sentence on where the candidates come from."""
    reading: str = ""
    """What the short formula says, in words."""
    budget: PositiveFloat | None = None
    steps: list[Step]


def read_script() -> Script:
    return Script.model_validate(yaml.safe_load((FOLDER / "demo.yaml").read_text(encoding="utf-8")))


async def replay(
    script: Script, run: Run, home: Home, unconfined: Unconfined, on_result: Callable[[Candidate], None]
) -> None:
    """Each step is an assignment of its own. `on_result` receives the seed, and then each step."""
    store, live = Store(home), LiveFits(home)
    arguments = [
        run.folder,
        "--run",
        run.name,
        "--home",
        str(home.root),
        "--worker",
        "replay",
        "--wait",
        "inf",
    ]
    async with connect(serve_args=arguments + flags_for(unconfined)) as client:
        await _call(client, live, "read_guidance", {})
        ids: dict[str | None, str] = {None: "", "seed": store.entries(run)[0].id}
        for step in script.steps:
            await _call(client, live, "sample_examples", {})
            if step is script.steps[0]:
                on_result(store.candidate(ids["seed"], run))
            files = read_sources(FOLDER / step.folder).model_dump()
            reply = await _call(
                client, live, "submit_candidate", {**files, "parent_id": ids[step.parent], "note": step.note}
            )
            ids[step.folder] = re.findall(r"\bc[0-9a-f]{6}\b", reply)[0]
            on_result(store.candidate(ids[step.folder], run))


async def _call(client: Client, live: LiveFits, tool: str, arguments: dict[str, str]) -> str:
    call = asyncio.create_task(client.call_tool(tool, arguments))
    with activity(tool) as say:
        while not (await asyncio.wait([call], timeout=_POLL_SECONDS))[0]:
            say(f"{tool}: {describe_fit(live)}")
    reply = call.result()
    text = "\n".join(part.text for part in reply.content if isinstance(part, TextContent))
    if reply.is_error:
        raise AsysError(text)
    return text


def step_line(candidate: Candidate) -> Group:
    result = candidate.result
    assert result
    outcome = f"{result.status}: {result.reason}"
    if candidate.losses:
        size, took = counted(result.size.numbers, "number"), duration(result.fit.seconds)
        outcome = f"physics {shown_loss(candidate, 'physics')}, length {result.size.length:,}, "
        outcome += f"{size} fitted in {took}"
    title = plain(f"{candidate.iteration or 'seed':>4}  {candidate.id}  ", "bold") + plain(outcome)
    return Group(title, Padding(plain(candidate.note, "dim"), (0, 0, 0, 6), expand=False))


def error_table(report: Report) -> RenderableType:
    """A bar for each candidate's error, on a logarithmic scale."""
    errors = report.errors
    if not errors:
        return plain(report.no_reference)
    logs = {name: math.log(max(error, ROUND_OFF)) for name, error in errors.items()}
    low, span = min(logs.values()), max(logs.values()) - min(logs.values()) or 1.0
    picks = {**report.result.picks, "lowest error": report.by_validation}
    rows = table(figures("step"), "id", figures("relative L2"), "log scale", "")
    for entry in report.entries:
        if entry.id in errors:
            bar = Text("█" * (1 + round((_BAR - 1) * (logs[entry.id] - low) / span)), "green")
            titles = ", ".join(title for title, pick in picks.items() if pick and pick.id == entry.id)
            error = error_text(report.validations[entry.id], errors[entry.id])
            rows.add_row(str(entry.iteration or "seed"), entry.id, error, bar, titles)
    return rows
