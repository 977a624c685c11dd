"""`asys-mcp export`: print a candidate's fitted formula."""

import sys
from operator import methodcaller
from pathlib import Path
from typing import Annotated, Literal

import typer

from asys_mcp.cli.options import HomeOption, NoLandlockOption, RunOption, UnconfinedOption, left_unconfined
from asys_mcp.cli.run_options import seconds
from asys_mcp.errors import AsysError
from asys_mcp.home import Home

_BY_SUFFIX: dict[str, Literal["latex", "numpy"]] = {".tex": "latex", ".py": "numpy"}


def export(
    target: Annotated[str, typer.Argument(help="A candidate's id, or `best`; or a problem.")],
    candidate: Annotated[
        str | None,
        typer.Argument(
            help="After a problem: an id, `best` (the default), or a folder to fit and not store."
        ),
    ] = None,
    format: Annotated[
        Literal["latex", "sympy", "numpy", "torch", "text", "candidate"] | None,
        typer.Option(help="Default: latex for --out F.tex, numpy for F.py, and otherwise text."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="Write to this file, or a candidate to this new folder.")
    ] = None,
    run: RunOption = None,
    no_fit: Annotated[bool, typer.Option("--no-fit", help="For a folder: keep its initial values.")] = False,
    budget: Annotated[
        float | None, typer.Option(metavar="SECONDS", parser=seconds, help="For a folder's fit.")
    ] = None,
    steps: Annotated[
        bool,
        typer.Option("--steps", help="Print every step of the arithmetic that was scored and certified."),
    ] = False,
    unconfined: UnconfinedOption = False,
    no_landlock: NoLandlockOption = False,
    home: HomeOption = None,
) -> None:
    """Print a fitted formula as LaTeX, as text, or as a module that needs no asys-mcp."""
    from asys_mcp.api.fitting import evaluate
    from asys_mcp.api.lookup import names_a_folder
    from asys_mcp.api.runs import open_candidate
    from asys_mcp.console.activity import activity
    from asys_mcp.files import write_atomically
    from asys_mcp.population import Store
    from asys_mcp.population.remarks import warning
    from asys_mcp.text import printable

    located = Home.locate(home)
    if format == "candidate" and (out is None or out.exists()):
        raise AsysError("--format candidate writes a folder. Give --out with a name that is not taken.")
    if out is not None and out.is_dir():
        raise AsysError(f"{out} is a folder. Give --out the name of a file.")
    if candidate and names_a_folder(candidate):
        freed = left_unconfined(unconfined, no_landlock)
        with activity("starting the sandbox") as say:
            found = evaluate(
                target, candidate, fit=not no_fit, budget=budget, unconfined=freed, home=home, progress=say
            )
    elif no_fit or budget:
        raise AsysError("--no-fit and --budget need a folder: `asys-mcp export PROBLEM FOLDER`.")
    else:
        found = open_candidate(Store(located), located, target, candidate, run)
    result = found.scored()
    for flag in result.flags:
        print(f"Warning: {found.name} failed an audit. {printable(flag)}", file=sys.stderr)
    if doubt := printable(warning(result, found.scoring)):
        print(f"Warning: {doubt}", file=sys.stderr)

    if format == "candidate":
        assert out
        for file_name, content in found.files(fitted=True).items():
            write_atomically(out.resolve() / file_name, methodcaller("write", content.encode()))
        return
    text = found.export(format or _BY_SUFFIX.get(out.suffix if out else "") or "text", steps)
    if out is None:
        print(text, end="")
    else:
        write_atomically(out.resolve(), lambda file: file.write(text.encode()))


def register(app: typer.Typer) -> None:
    app.command()(export)
