"""`asys-mcp report`: write a run as one HTML file."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from asys_mcp.cli.options import HomeOption, JsonOption, ProblemArgument, RunOption, print_json
from asys_mcp.home import Home


def report(
    problem: ProblemArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="F.html", dir_okay=False, help="Default: PROBLEM-RUN.html, here.")
    ] = None,
    run: RunOption = None,
    candidate: Annotated[
        str | None,
        typer.Option(metavar="ID", help="Present this formula: an id, `short` (the default) or `best`."),
    ] = None,
    figures: Annotated[
        Path | None, typer.Option(metavar="FOLDER", file_okay=False, help="Also save each figure there.")
    ] = None,
    figure_format: Annotated[Literal["png", "pdf"], typer.Option(help="Of the saved figures.")] = "png",
    no_validate: Annotated[
        bool, typer.Option("--no-validate", help="Neither solve nor read the reference.")
    ] = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Write the formula, its errors and the history of its search as one page that works offline."""
    from asys_mcp.api.lookup import find_run
    from asys_mcp.console.activity import activity
    from asys_mcp.console.report import write_report
    from asys_mcp.population import Store
    from asys_mcp.text import printable

    located = Home.locate(home)
    chosen = find_run(Store(located), located, problem, run)
    out = out or Path(f"{chosen.problem}-{chosen.name}.html")
    with activity("reading the run") as say:
        content, saved = write_report(
            chosen,
            located,
            out,
            candidate=candidate,
            validate=not no_validate,
            figures=figures,
            figure_format=figure_format,
            say=say,
        )
    if as_json:
        picks = {"short": content.result.short, "best": content.by_scores}
        picks |= {"by_scores": content.by_scores, "by_validation": content.by_validation}
        ids = {name: entry.id if entry else None for name, entry in picks.items()}
        members = [entry.id for entry in content.result.members]
        print_json({"out": str(out), "figures": list(map(str, saved)), **ids, "front": members})
    else:
        print("\n".join(f"Wrote {printable(str(path))}" for path in [out, *saved]))


def register(app: typer.Typer) -> None:
    app.command()(report)
