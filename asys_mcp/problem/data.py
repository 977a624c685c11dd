"""Read a file of values for a problem, as observations or as a reference."""

from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from pathlib import Path

from asys_mcp.datafiles import DataFile, Grid, Request, Samples, Verdict, read_samples
from asys_mcp.errors import AsysError
from asys_mcp.expression import Array
from asys_mcp.problem.evidence import judge
from asys_mcp.problem.language.tokens import spelled
from asys_mcp.problem.mistakes import Mistake
from asys_mcp.problem.model import Problem

ROUNDING = 1e-4
"""The share of an axis by which a spreadsheet may miss an end such as pi."""


def read_values(
    folder: Path,
    entry: str,
    keys: DataFile,
    problem: Problem,
    limit: int,
    unknowns: Mapping[str, float] | None = None,
) -> Samples:
    """`keys` stand under `entry` in `problem.yaml`. `unknowns` are the true values of unknown constants."""
    time = problem.domain.time
    return read_samples(
        Request(
            path=folder / keys.file,
            keys=keys,
            entry=entry,
            coordinates=problem.coordinates,
            time=time.name if time else None,
            fields=problem.fields,
            limit=limit,
            spell=_spelled,
            judge=partial(_judge, folder / keys.file, problem, unknowns or {}),
        )
    )


def sentences(keys: DataFile, notes: Sequence[str]) -> list[str]:
    return [f"In {keys.file}, {note}." for note in notes]


def _judge(
    path: Path,
    problem: Problem,
    unknowns: Mapping[str, float],
    component: int,
    grid: Grid,
    readings: Sequence[Array],
) -> Verdict:
    """There is no need to ask for the order of a grid that misses the domain. An angle may begin anywhere."""
    for axis, places in zip(problem.domain.axes, grid.places, strict=True):
        if not axis.periodic and not axis.contains(places, ROUNDING).any():
            raise AsysError(
                f"{path} has no value inside the problem's domain: no {axis.name} is in "
                f"{axis.describe('g')}. Check its units and its names."
            )
    return judge(problem, unknowns, component, grid, readings)


@lru_cache(maxsize=4096)
def _spelled(heading: str) -> str:
    """A column that is not used may be called anything."""
    try:
        return spelled(heading)
    except Mistake:
        return heading
