"""From a command's arguments to a fitted formula: that of a stored candidate, or of a folder."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from asys_mcp.cli.commands.evaluate import HELD_OUT_SEED
from asys_mcp.console.activity import activity
from asys_mcp.console.result import describe_progress
from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Job, Progress, Result, Sources
from asys_mcp.expression import Formula
from asys_mcp.problem import ProblemSource

_Found = TypeVar("_Found")


def names_a_folder(candidate: str) -> bool:
    return "/" in candidate or (Path(candidate) / "model.py").is_file()


def with_progress(
    work: Callable[[Job, Callable[[Progress], None]], _Found],
    source: ProblemSource,
    sources: Sources,
    fit: bool,
    budget: float | None,
    unconfined: bool,
) -> _Found:
    job = Job(
        problem=source,
        sources=sources,
        held_out_seed=HELD_OUT_SEED,
        fit=fit,
        budget=budget,
        unconfined=unconfined,
    )
    with activity("starting the sandbox") as say:
        return work(job, lambda progress: say(describe_progress(progress)))


def scored(name: str, result: Result | None) -> tuple[Result, Formula]:
    if result is None or result.status != "scored" or result.formula is None:
        state = f"{result.status}: {result.reason}" if result else "is still waiting for its fit."
        raise AsysError(f"Only a scored candidate has a fitted formula, and {name} {state}")
    return result, Formula.from_data(result.formula)
