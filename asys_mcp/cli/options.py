"""Arguments that several commands share."""

import json
from pathlib import Path
from typing import Annotated

import typer

from asys_mcp.sandbox.records import NO_LANDLOCK, NO_SANDBOX, Unconfined

HomeOption = Annotated[
    Path | None,
    typer.Option("--home", metavar="FOLDER", help="The root of the data folders. Also read from ASYS_HOME."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print strict JSON, and nothing else, on stdout.")]
ProblemArgument = Annotated[str, typer.Argument(help="A problem's name, or the path of its folder.")]
RunOption = Annotated[
    str | None,
    typer.Option("--run", metavar="NAME", help="The run's name. Default: the problem's latest run."),
]
UnconfinedOption = Annotated[
    bool, typer.Option(NO_SANDBOX, help="Run workers' code with all of your own rights.")
]
NoLandlockOption = Annotated[
    bool,
    typer.Option(
        NO_LANDLOCK, help="For Linux without Landlock. Workers' code can then read all that you can."
    ),
]


def left_unconfined(no_sandbox: bool, no_landlock: bool) -> Unconfined:
    return "reading" if no_landlock and not no_sandbox else no_sandbox


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))
