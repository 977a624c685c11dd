"""`asys-mcp demo`: replay a short search, with no model and no key."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from asys_mcp.cli.options import (
    HomeOption,
    JsonOption,
    NoLandlockOption,
    UnconfinedOption,
    left_unconfined,
    print_json,
)
from asys_mcp.errors import AsysError
from asys_mcp.home import SHIPPED, Home

_OWN_HOME = "demo-home"


def demo(
    out: Annotated[
        Path | None,
        typer.Option(metavar="F.html", dir_okay=False, help="The report. Default: in the demo's own home."),
    ] = None,
    unconfined: UnconfinedOption = False,
    no_landlock: NoLandlockOption = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Replay a short search, really fitting and scoring it. Needs no model, and leaves your runs alone."""
    import asyncio

    from asys_mcp.console.activity import activity
    from asys_mcp.console.clients import short_command
    from asys_mcp.console.demo import error_table, read_script, replay, step_line
    from asys_mcp.console.front import run_result
    from asys_mcp.console.listing import place_record
    from asys_mcp.console.report import write_report
    from asys_mcp.console.result import formula_section
    from asys_mcp.console.style import counted, plain, section, terminal
    from asys_mcp.console.validation import error_text
    from asys_mcp.population import Store
    from asys_mcp.problem import ProblemFolder
    from asys_mcp.search.runs import open_run

    own = Home(Home.locate(home).workspaces / _OWN_HOME)
    script, store, console = read_script(), Store(own), terminal(stderr=as_json)
    folder = ProblemFolder(SHIPPED / "problems" / script.problem)
    run = open_run(store, folder, settings={"budget": script.budget}, new=True)
    console.print(plain(folder.problem.title, "bold"))
    console.print(
        plain(
            f"This is a replay of {counted(len(script.steps), 'stored candidate')}; no model runs. "
            f"{script.origin} Each goes through an MCP client to the server, which fits it now and scores it "
            "from the equation alone."
        ),
        end="\n\n",
    )
    freed = left_unconfined(unconfined, no_landlock)
    asyncio.run(replay(script, run, own, freed, lambda candidate: console.print(step_line(candidate))))

    entries = store.entries(run)
    if unscored := [entry.id for entry in entries if entry.status != "scored"]:
        raise AsysError(f"The demo's {', '.join(unscored)} could not be scored. The reason is above.")
    console.print("", run_result(store, run), sep="")
    path = (out or own.root / "report.html").resolve()
    with activity("solving the equation numerically, to check the formulas") as say:
        content = write_report(
            run, own, path, remark=f"This run is a replay. {script.origin}", say=say
        ).report
    console.print(
        section("Error against a numerical solution, which no fit or score saw", error_table(content))
    )

    command = short_command()
    closing = [
        f"Report: {path}",
        f"Look closer: {command} show short --home {shlex.quote(str(own.root))}",
        f"Search with your own agent: {command} connect claude",
    ]
    console.print(plain("\n" + "\n".join(closing)), soft_wrap=True)
    if content.formula and content.subject:
        console.print(formula_section(content.formula, folder.problem, "The short formula"))
        found = content.validations.get(content.subject.id)
        error = f"Its relative error is {error_text(found, found.rel_l2)}. " if found and found.rel_l2 else ""
        console.print(plain(f"\n{error}{script.reading}"))
    if as_json:
        bounds = {key: found.below for key, found in content.validations.items()}
        steps = [
            store.candidate(e.id).summary()
            | place_record(e.id, content.result)
            | {"rel_l2": content.errors.get(e.id), "below": bounds.get(e.id)}
            for e in entries
        ]
        picks = {"short": None, "best": None} | {title: e.id for title, e in content.result.picks.items()}
        record = {"replay": True, "home": str(own.root), "report": str(path), **picks}
        print_json({**record, "front": [entry.id for entry in content.result.members], "candidates": steps})


def register(app: typer.Typer) -> None:
    app.command()(demo)
