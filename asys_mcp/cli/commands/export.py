"""`asys-mcp export`: print a candidate's fitted formula."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from asys_mcp.cli.commands.evaluate import HELD_OUT_SEED
from asys_mcp.cli.options import HomeOption, RunOption, UnconfinedOption
from asys_mcp.cli.run_options import seconds
from asys_mcp.errors import AsysError
from asys_mcp.home import Home

if TYPE_CHECKING:
    from asys_mcp.evaluation.records import Result
    from asys_mcp.problem import ProblemSource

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
        Literal["latex", "sympy", "numpy", "torch", "text"] | None,
        typer.Option(help="Default: latex for --out F.tex, numpy for F.py, and otherwise text."),
    ] = None,
    out: Annotated[Path | None, typer.Option(dir_okay=False, help="Write to this file.")] = None,
    run: RunOption = None,
    no_fit: Annotated[bool, typer.Option("--no-fit", help="For a folder: keep its initial values.")] = False,
    budget: Annotated[
        float | None, typer.Option(metavar="SECONDS", parser=seconds, help="For a folder's fit.")
    ] = None,
    unconfined: UnconfinedOption = False,
    home: HomeOption = None,
) -> None:
    """Print a fitted formula as LaTeX, as text, or as a module that needs no asys-mcp."""
    from asys_mcp.cli.lookup import find_candidate
    from asys_mcp.expression import Formula, printing
    from asys_mcp.population import Store
    from asys_mcp.problem import build_problem, find_problem
    from asys_mcp.text import printable
    from asys_mcp.validation.cache import write_atomically

    located = Home.locate(home)
    result: Result | None
    if candidate and ("/" in candidate or (Path(candidate) / "model.py").is_file()):
        name, source = candidate, find_problem(target, located).source
        result = _fit(source, Path(candidate), not no_fit, budget, unconfined)
    elif no_fit or budget:
        raise AsysError("--no-fit and --budget need a folder: `asys-mcp export PROBLEM FOLDER`.")
    else:
        found = find_candidate(Store(located), located, target, candidate, run)
        name, source, result = found.id, found.run.source, found.result
    if result is None or result.status != "scored" or result.formula is None:
        state = f"{result.status}: {result.reason}" if result else "is still waiting for its fit."
        raise AsysError(f"Only a scored candidate has a fitted formula, and {name} {state}")
    for flag in result.flags:
        print(f"Warning: {name} failed an audit. {printable(flag)}", file=sys.stderr)

    problem = build_problem(source)
    chosen = format or _BY_SUFFIX.get(out.suffix if out else "") or "text"
    text = printing.export(Formula.from_data(result.formula), chosen, problem.coordinates, problem.fields)
    if out is None:
        print(text, end="")
    else:
        write_atomically(out.resolve(), lambda file: file.write(text.encode()))


def _fit(
    source: "ProblemSource", folder: Path, fit: bool, budget: float | None, unconfined: bool
) -> "Result":
    from asys_mcp.console.activity import activity
    from asys_mcp.console.result import describe_progress
    from asys_mcp.evaluation.pipeline import evaluate
    from asys_mcp.evaluation.records import Job
    from asys_mcp.evaluation.sources import read_sources

    job = Job(
        problem=source,
        sources=read_sources(folder),
        held_out_seed=HELD_OUT_SEED,
        fit=fit,
        budget=budget,
        unconfined=unconfined,
    )
    with activity("starting the sandbox") as say:
        return evaluate(job, lambda progress: say(describe_progress(progress)))


def register(app: typer.Typer) -> None:
    app.command()(export)
