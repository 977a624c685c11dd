"""`asys-mcp export`: print a candidate's fitted formula."""

import sys
import textwrap
from dataclasses import replace
from operator import methodcaller
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from asys_mcp.cli.options import HomeOption, RunOption, UnconfinedOption
from asys_mcp.cli.run_options import seconds
from asys_mcp.errors import AsysError
from asys_mcp.home import Home

if TYPE_CHECKING:
    from asys_mcp.evaluation.records import Result, Scoring

_HEADER_WIDTH = 100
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
    home: HomeOption = None,
) -> None:
    """Print a fitted formula as LaTeX, as text, or as a module that needs no asys-mcp."""
    from asys_mcp.cli.fitted import names_a_folder, scored, with_progress
    from asys_mcp.cli.lookup import find_candidate
    from asys_mcp.evaluation.exports import exported
    from asys_mcp.evaluation.pipeline import evaluate
    from asys_mcp.evaluation.sources import read_sources
    from asys_mcp.evaluation.starting_values import starting_from
    from asys_mcp.files import write_atomically
    from asys_mcp.population import Store
    from asys_mcp.population.remarks import warning
    from asys_mcp.problem import build_problem, find_problem
    from asys_mcp.search.workspaces import files_of
    from asys_mcp.text import printable

    located = Home.locate(home)
    result: Result | None
    scoring: Scoring = "strict"
    if format == "candidate" and (out is None or out.exists()):
        raise AsysError("--format candidate writes a folder. Give --out with a name that is not taken.")
    if out is not None and out.is_dir():
        raise AsysError(f"{out} is a folder. Give --out the name of a file.")
    if candidate and names_a_folder(candidate):
        name, source = candidate, find_problem(target, located).source
        sources = read_sources(Path(candidate))
        result = with_progress(evaluate, source, sources, not no_fit, budget, unconfined)
    elif no_fit or budget:
        raise AsysError("--no-fit and --budget need a folder: `asys-mcp export PROBLEM FOLDER`.")
    else:
        found = find_candidate(Store(located), located, target, candidate, run)
        name, source, sources, result = found.id, found.run.source, found.sources, found.result
        scoring = found.run.settings.scoring
    result, formula = scored(name, result)
    for flag in result.flags:
        print(f"Warning: {name} failed an audit. {printable(flag)}", file=sys.stderr)
    if doubt := printable(warning(result, scoring)):
        print(f"Warning: {doubt}", file=sys.stderr)

    problem = build_problem(source)
    if format == "candidate":
        assert out
        for file_name, content in files_of(starting_from(formula.named_values(), sources)).items():
            write_atomically(out.resolve() / file_name, methodcaller("write", content.encode()))
        return
    chosen = format or _BY_SUFFIX.get(out.suffix if out else "") or "text"
    mark = "%" if chosen == "latex" else "#"
    text = "".join(f"{mark} {line}\n" for line in textwrap.wrap(doubt, _HEADER_WIDTH) if not result.trusted)
    text += exported(problem, replace(formula, written=None) if steps else formula, chosen)
    if out is None:
        print(text, end="")
    else:
        write_atomically(out.resolve(), lambda file: file.write(text.encode()))


def register(app: typer.Typer) -> None:
    app.command()(export)
