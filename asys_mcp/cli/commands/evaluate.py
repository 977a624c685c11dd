"""`asys-mcp evaluate`: try one candidate without storing it."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from asys_mcp.api import HELD_OUT_SEED
from asys_mcp.cli.options import (
    HomeOption,
    JsonOption,
    NoLandlockOption,
    ProblemArgument,
    UnconfinedOption,
    left_unconfined,
    print_json,
)
from asys_mcp.cli.run_options import seconds
from asys_mcp.errors import AsysError
from asys_mcp.garbage import importing_for_good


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
    no_landlock: NoLandlockOption = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Fit and score one candidate without storing it. Exits 0 only if it was scored."""
    with importing_for_good():
        from asys_mcp.api import fitting
        from asys_mcp.api.candidates import NotScored
        from asys_mcp.console import result as view
        from asys_mcp.console.activity import activity
        from asys_mcp.console.style import facts, terminal
        from asys_mcp.evaluation.records import Result

    result = None
    validation: dict[str, Any] | None = None
    try:
        try:
            with activity("starting the sandbox") as say:
                found = fitting.evaluate(
                    problem,
                    folder,
                    fit=not no_fit,
                    budget=budget,
                    scoring=scoring,
                    engine=engine,
                    max_numbers=max_numbers,
                    seed=seed,
                    unconfined=left_unconfined(unconfined, no_landlock),
                    home=home,
                    progress=say,
                )
        except NotScored as error:
            found = error.candidate
        result = found.result
        assert result
        if not as_json:
            rows = facts(view.outcome_rows(result, scoring))
            terminal().print(rows, view.details(result, found.problem.model))
        if validate and result.status == "scored":
            from asys_mcp.console.validation import figures_of, progress

            with progress() as on_progress:
                measured = found.validate(on_progress)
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
