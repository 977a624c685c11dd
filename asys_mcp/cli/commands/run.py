"""`asys-mcp run`: a whole search, with coding agents as workers."""

import shlex
import time
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from asys_mcp.cli.options import (
    HomeOption,
    JsonOption,
    NoLandlockOption,
    ProblemArgument,
    UnconfinedOption,
    left_unconfined,
    print_json,
)
from asys_mcp.cli.run_options import (
    BudgetOption,
    FromOption,
    GuidanceOption,
    MaxNumbersOption,
    ScoringOption,
    seconds,
)
from asys_mcp.errors import AsysError
from asys_mcp.home import Home

_AGENTS, _LIMITS, _FITS = "Agents", "Limits", "Fits"
_INTERRUPTED = 130
_STOPS = {
    "iterations": "The run has finished its {iterations}. A higher --iterations continues it.",
    "time": "Stopped at the time limit. The same command resumes.",
    "stagnation": "Stopped for stagnation: no progress in {patience}. A higher --patience continues.",
    "interrupted": "Interrupted. The same command resumes.",
}


def _duration(text: str, panel: str) -> Any:
    return typer.Option(parser=seconds, metavar="DURATION", help=text, rich_help_panel=panel)


def run(
    problem: ProblemArgument,
    agent: Annotated[
        Literal["claude", "codex", "gemini"] | None,
        typer.Option(help="An installed, logged-in coding agent.", rich_help_panel=_AGENTS),
    ] = None,
    model: Annotated[
        str | None, typer.Option(help="That agent's model, by its own name for it.", rich_help_panel=_AGENTS)
    ] = None,
    agent_command: Annotated[
        str | None,
        typer.Option(
            metavar="COMMAND",
            help="Any other. {prompt}, {url}, {token}, {worker}, {problem} and {mcp_config} are filled in.",
            rich_help_panel=_AGENTS,
        ),
    ] = None,
    workers: Annotated[
        int, typer.Option(min=1, max=64, help="In an iteration.", rich_help_panel=_AGENTS)
    ] = 2,
    examples: Annotated[int, typer.Option(min=0, max=4, help="For a worker.", rich_help_panel=_AGENTS)] = 4,
    agent_time_limit: Annotated[float, _duration("Seconds after which an agent is stopped.", _AGENTS)] = 3600,
    retries: Annotated[
        int, typer.Option(min=0, max=20, help="For an agent that fails.", rich_help_panel=_AGENTS)
    ] = 2,
    retry_wait: Annotated[
        float, _duration("Seconds after a rate limit or outage, doubled each time.", _AGENTS)
    ] = 60,
    iterations: Annotated[
        int | None,
        typer.Option(min=1, help="In the whole run. Default: the problem's.", rich_help_panel=_LIMITS),
    ] = None,
    time_limit: Annotated[float | None, _duration("Such as 90s, 30m or 1.5h.", _LIMITS)] = None,
    patience: Annotated[
        int | None,
        typer.Option(min=1, help="Stop after so many iterations without progress.", rich_help_panel=_LIMITS),
    ] = None,
    name: Annotated[
        str | None,
        typer.Option("--run", metavar="NAME", help="The run to create or resume. Default: the latest."),
    ] = None,
    hint: Annotated[list[str] | None, typer.Option(help="Advice for the workers. Repeatable.")] = None,
    start: Annotated[
        list[Path] | None, typer.Option(metavar="FOLDER", help="A starting candidate. Repeatable.")
    ] = None,
    origin: FromOption = None,
    guidance: GuidanceOption = None,
    scoring: ScoringOption = None,
    max_numbers: MaxNumbersOption = None,
    budget: BudgetOption = None,
    engine: Annotated[
        Literal["native", "torch"], typer.Option(help="What computes a fit.", rich_help_panel=_FITS)
    ] = "native",
    fits: Annotated[
        int | None, typer.Option(min=1, help="Fits at once. Default: one a core.", rich_help_panel=_FITS)
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Fit on this Dask cluster.", rich_help_panel=_FITS)
    ] = None,
    unconfined: UnconfinedOption = False,
    no_landlock: NoLandlockOption = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Run a whole search with coding agents as workers. After Ctrl-C the same command resumes."""
    from asys_mcp.console.clients import short_command
    from asys_mcp.console.front import run_result
    from asys_mcp.console.listing import describe_entry, run_record
    from asys_mcp.console.style import counted, plain, terminal
    from asys_mcp.evaluation.sources import read_sources
    from asys_mcp.population import Entry, Store, front_of
    from asys_mcp.problem import find_problem
    from asys_mcp.sandbox import flags_for
    from asys_mcp.search.launch import PERSON
    from asys_mcp.search.launch.agents import custom_agent, vendor_agent
    from asys_mcp.search.launch.loop import Launcher, Plan
    from asys_mcp.search.runs import is_current, open_run

    if (agent is None) == (agent_command is None):
        raise AsysError("Choose the workers with either --agent claude|codex|gemini or --agent-command.")
    if model and not agent:
        raise AsysError("--model goes with --agent. Put the model into --agent-command itself.")
    located = Home.locate(home)
    store, folder = Store(located), find_problem(problem, located)
    serve_options = [f"--engine={engine}", *flags_for(left_unconfined(unconfined, no_landlock))]
    serve_options += [
        f"--{key}={value}" for key, value in (("fits", fits), ("scheduler", scheduler)) if value
    ]
    plan = Plan(
        agent=vendor_agent(agent, model) if agent else custom_agent(agent_command or ""),
        problem=folder.path,
        iterations=iterations or folder.problem.iterations,
        workers=workers,
        examples=examples,
        seconds=time_limit,
        patience=patience,
        agent_seconds=agent_time_limit,
        retries=retries,
        retry_seconds=retry_wait,
        serve_options=serve_options,
    )
    starters = [read_sources(path) for path in start or []]
    settings = {"scoring": scoring, "guidance": guidance, "max_numbers": max_numbers, "budget": budget}
    with store.atomically():
        branching = bool(origin and not name and store.run(folder.name).origin != origin)
        opened = open_run(store, folder, name, settings, origin, new=branching)
        is_current(store, opened)  # It refuses a run of a later release, before anything is added.
        for text in hint or []:
            if text.strip() not in (given.text for given in store.hints(opened)):
                store.add_hint(opened, text)
        for sources in starters:
            store.add_candidate(opened, sources, worker=PERSON, note="A starting candidate.")

    console = terminal(stderr=as_json)
    place = [opened.problem, "--run", opened.name, *(["--home", str(located.root)] if home else [])]

    def say(text: str, style: str = "") -> None:
        console.print(plain(text, style), soft_wrap=True)

    def event(text: str) -> None:
        say(f"{time.strftime('%H:%M:%S')} {text}", "" if text.startswith(" ") else "bold")

    def evaluated(entry: Entry) -> None:
        event(f"  {describe_entry(entry, front_of(store.entries(opened), opened.settings))}")

    say(f"To follow this run: {short_command()} watch {shlex.join(place)}")
    if plan.agent.advice:
        say(plan.agent.advice)
    launcher = Launcher(located, opened, plan, event, evaluated)
    stop = launcher.search()
    limits = {"iterations": plan.iterations, "patience": patience or 0}
    say(_STOPS[stop].format(**{key: counted(value, "iteration") for key, value in limits.items()}), "bold")
    record = run_record(store, opened)
    console.print("", run_result(store, opened), "", sep="")
    if record["best"]:
        for command in ("show", "validate", "report"):
            say(f"  {short_command()} {command} {shlex.join(place)}")
    if as_json:
        print_json({**record, "stopped": stop})
    if stop == "interrupted":
        raise typer.Exit(_INTERRUPTED)


def register(app: typer.Typer) -> None:
    app.command()(run)
