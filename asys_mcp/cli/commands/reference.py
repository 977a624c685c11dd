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

    from asys_mcp import validation
    from asys_mcp.console.style import facts, terminal
    from asys_mcp.console.validation import progress
    from asys_mcp.problem import find_problem
    from asys_mcp.validation.cache import write_atomically
    from asys_mcp.validation.fronts import exponent

    located = Home.locate(home)
    folder = find_problem(problem, located)
    with progress() as on_progress:
        made = validation.reference(folder, located, on_progress, refresh=refresh)
    if out is not None:
        write_atomically(out.resolve(), lambda file: np.savez(file, allow_pickle=False, **made.arrays()))
    shape, beta = made.arrays()["u"].shape, exponent(made.front)
    if as_json:
        about = {"problem": folder.name, "hash": folder.digest, "method": made.method, "error": made.error}
        print_json({**about, "shape": shape, "front_exponent": beta, "out": str(out) if out else None})
        return
    rows = [
        ("problem", folder.name),
        ("method", made.method),
        (
            "estimated error",
            f"{made.error:.1e} in relative L2, from the last two grids" if made.error else "",
        ),
        ("stored values", " × ".join(map(str, shape))),
        ("front exponent", f"{beta:.4f}" if beta else ""),
        ("written to", str(out or "")),
    ]
    terminal().print(facts(row for row in rows if row[1]))


def register(app: typer.Typer) -> None:
    app.command()(reference)
