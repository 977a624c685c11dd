"""From names, as people give them, to a stored run or candidate."""

import re
import sys
from pathlib import Path

from asys_mcp.errors import AsysError
from asys_mcp.home import Home
from asys_mcp.population import Candidate, Run, Store
from asys_mcp.population.remarks import edit_warning
from asys_mcp.text import printable

CANDIDATE = re.compile(r"short|best|c[0-9a-f]{0,15}", re.IGNORECASE)


class NoRun(AsysError):
    """The arguments are right, but nothing has been searched yet."""


def problem_name(store: Store, home: Home, problem: str) -> str:
    """A searched problem is known by its name even if its folder has gone."""
    if problem and store.runs(problem):
        return problem
    from asys_mcp.problem import find_problem

    return find_problem(problem, home).name


def find_run(store: Store, home: Home, problem: str | None, name: str | None) -> Run:
    """The named run or the latest, of the problem or else of the whole home."""
    if problem is not None:
        problem = problem_name(store, home, problem)
    runs = store.runs(problem)
    if not runs:
        raise (NoRun if name is None else AsysError)(
            f"There is no run{f' of {problem}' if problem else ''} in {home.root} yet. "
            "Start one with `asys-mcp run`, or give the server to an agent with `asys-mcp connect`. "
            "`asys-mcp add` stores a candidate of your own in a run, and `evaluate` only fits one."
        )
    if problem is not None:
        return store.run(problem, name)
    if named := [run for run in runs if name in (None, run.name)]:
        return named[-1]
    raise AsysError(f"No run is named {name!r}. `asys-mcp runs` lists them.")


def find_candidate(
    store: Store, home: Home, target: str, candidate: str | None, run: str | None, default: str = "best"
) -> Candidate:
    """Read `ID`, `PROBLEM ID` or `PROBLEM`, which stands for its `default`. A prefix or a pick is an id."""
    if candidate is None and CANDIDATE.fullmatch(target.strip()) and not store.runs(target):
        return store.candidate(target, None if run is None else find_run(store, home, None, run))
    if candidate is None:
        try:
            problem_name(store, home, target)
        except AsysError as error:
            raise AsysError(f"{error} Nor is it a candidate's id, such as c85c16d.") from None
    return store.candidate(candidate or default, find_run(store, home, target, run))


def warn_of_edit(run: Run, home: Home) -> None:
    """For a command that shows a run's figures."""
    if text := edit_warning(run, home):
        print(f"Warning: {printable(text)}", file=sys.stderr)


def names_a_folder(candidate: str) -> bool:
    return "/" in candidate or (Path(candidate) / "model.py").is_file()
