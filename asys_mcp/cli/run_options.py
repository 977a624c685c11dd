"""Arguments of the commands that look at runs, create them and drive them."""

import math
import re
from typing import Annotated, Literal

import typer

_FIXED = "Fixed when a run is created"
_UNITS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}


def seconds(text: str) -> float:
    """Read a duration such as 90, 90s, 30m or 1.5h."""
    number, unit = re.fullmatch(r"(.*?)\s*([a-z]*)", str(text).strip().lower(), re.DOTALL).groups()  # type: ignore[union-attr]
    try:
        value = float(number) * _UNITS[unit]
    except (ValueError, KeyError):
        value = math.nan
    if not 0 < value < math.inf:
        raise typer.BadParameter(f"{text!r} is not a positive duration, such as 90s, 30m or 1.5h.")
    return value


AnyProblemArgument = Annotated[
    str | None, typer.Argument(help="A problem's name or folder. Default: that of the latest run.")
]
FromOption = Annotated[
    str | None,
    typer.Option(
        "--from",
        metavar="RUN",
        help="Begin with this run's candidates and strategies.",
        rich_help_panel=_FIXED,
    ),
]
GuidanceOption = Annotated[
    Literal["minimal", "full"] | None,
    typer.Option(help="minimal: the equation and rules. full: the literature too.", rich_help_panel=_FIXED),
]
ScoringOption = Annotated[
    Literal["paper", "strict"] | None,
    typer.Option(help="The losses that rank candidates.", rich_help_panel=_FIXED),
]
MaxNumbersOption = Annotated[
    int | None, typer.Option(min=1, help="The most fitted numbers in a candidate.", rich_help_panel=_FIXED)
]
BudgetOption = Annotated[
    float | None,
    typer.Option(
        parser=seconds,
        metavar="SECONDS",
        help="For each fit. Default: the problem's.",
        rich_help_panel=_FIXED,
    ),
]
