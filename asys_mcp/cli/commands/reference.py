"""`asys-mcp reference`: make a problem's reference solution."""

from pathlib import Path
from typing import Annotated

import typer

from asys_mcp.cli.options import HomeOption, JsonOption, ProblemArgument, print_json
from asys_mcp.home import Home


def reference(
    problem: ProblemArgument,
    out: Annotated[
        Path | None,
        typer.Option(metavar="F.npz", dir_okay=False, help="Write t, each axis and u to this file."),
    ] = None,
    refresh: Annotated[bool, typer.Option("--refresh", help="Solve again, whatever is cached.")] = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Solve a problem numerically, check convergence on a second grid, and cache the solution."""
    import numpy as np

    from asys_mcp.console.style import facts, terminal
    from asys_mcp.console.validation import progress, reference_rows
    from asys_mcp.files import write_atomically
    from asys_mcp.problem import find_problem
    from asys_mcp.validation.references import References
    from asys_mcp.validation.summary import summarized

    located = Home.locate(home)
    folder = find_problem(problem, located)
    with progress() as on_progress:
        summary, arrays = summarized(References(folder, located, on_progress), refresh=refresh)
    if out is not None:
        write_atomically(out.resolve(), lambda file: np.savez(file, **arrays))  # type: ignore[arg-type]
    if as_json:
        print_json(
            {
                "problem": folder.name,
                "hash": folder.digest,
                **summary.model_dump(),
                "out": str(out) if out else None,
            }
        )
        return
    rows = [("problem", folder.name), *reference_rows(summary), ("written to", str(out or ""))]
    terminal().print(facts(row for row in rows if row[1]))


def register(app: typer.Typer) -> None:
    app.command()(reference)
