"""`asys-mcp evaluate`: try one candidate without storing it."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from asys_mcp.cli.options import HomeOption, JsonOption, ProblemArgument, UnconfinedOption, print_json
from asys_mcp.cli.run_options import seconds
from asys_mcp.errors import AsysError
from asys_mcp.home import Home

HELD_OUT_SEED = 0


def evaluate(
    problem: ProblemArgument,
    folder: Annotated[
        Path, typer.Argument(help="Holds model.py, and perhaps loss.py, optim.py and config.yaml.")
    ],
    no_fit: Annotated[bool, typer.Option("--no-fit", help="Score the initial values.")] = False,
    budget: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", parser=seconds, help="For the fit. Default: the problem's."),
    ] = None,
    validate: Annotated[
        bool, typer.Option("--validate", help="Also measure the error against the reference solution.")
    ] = False,
    engine: Annotated[Literal["native", "torch"], typer.Option(help="What computes the fit.")] = "native",
    scoring: Annotated[Literal["paper", "strict"], typer.Option(help="Which losses to report.")] = "strict",
    max_numbers: Annotated[
        int | None, typer.Option(min=1, help="Say if it has more fitted numbers than this.")
    ] = None,
    seed: Annotated[
        int, typer.Option(min=0, max=2**63 - 1, help="Chooses the held-out points.")
    ] = HELD_OUT_SEED,
    unconfined: UnconfinedOption = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Fit and score one candidate without storing it. Exits 0 only if it was scored."""
    from asys_mcp.console import result as view
    from asys_mcp.console.activity import activity
    from asys_mcp.console.style import facts, terminal
    from asys_mcp.evaluation import pipeline
    from asys_mcp.evaluation.records import Job, Result
    from asys_mcp.evaluation.sources import read_sources
    from asys_mcp.expression import Formula
    from asys_mcp.problem import find_problem

    located = Home.locate(home)
    result = None
    validation: dict[str, Any] | None = None
    try:
        found = find_problem(problem, located)
        job = Job(
            problem=found.source,
            sources=read_sources(folder),
            held_out_seed=seed,
            fit=not no_fit,
            budget=budget,
            engine=engine,
            scoring=scoring,
            max_numbers=max_numbers,
            unconfined=unconfined,
        )
        with activity("starting the sandbox") as say:
            result = pipeline.evaluate(job, lambda step: say(view.describe_progress(step)))
        if not as_json:
            terminal().print(facts(view.outcome_rows(result, scoring)), view.details(result, found.problem))
        if validate and result.status == "scored" and result.formula is not None:
            from asys_mcp.console.validation import figures_of, progress
            from asys_mcp.validation import validate as against_reference

            with progress() as on_progress:
                measured = against_reference(found, Formula.from_data(result.formula), located, on_progress)
            if not as_json:
                terminal().print(figures_of(measured))
            validation = measured.model_dump(mode="json")
    except AsysError as error:
        if as_json:
            known = result or Result(status="failed", reason=str(error))
            print_json({**known.summary(scoring), "validation": None, "error": str(error)})
        raise
    if as_json:
        print_json({**result.summary(scoring), "validation": validation})
    if result.status != "scored":
        raise typer.Exit(1)


def register(app: typer.Typer) -> None:
    app.command()(evaluate)
