"""A problem, as a user of Python sees it."""

import os
from functools import cached_property
from pathlib import Path

from asys_mcp.api import display
from asys_mcp.errors import AsysError
from asys_mcp.home import Home
from asys_mcp.problem import ProblemFolder, ProblemSource, build_problem, find_problem, model
from asys_mcp.problem.understood import domain_text, understood

PathLike = str | os.PathLike[str]


class Problem:
    """An equation with its domain and its conditions. `load_problem` makes one, and a run has one."""

    def __init__(self, source: ProblemSource, home: Home, folder: ProblemFolder | None = None) -> None:
        self.source, self.home, self._folder = source, home, folder

    @cached_property
    def model(self) -> model.Problem:
        """The equations as graphs, for the functions of `asys_mcp.problem` and `asys_mcp.evaluation`."""
        return build_problem(self.source)

    @property
    def folder(self) -> ProblemFolder:
        if self._folder is None:
            raise AsysError(
                f"This is {self.name} as a run stored it, without its folder. Use `asys_mcp.load_problem`."
            )
        return self._folder

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def title(self) -> str:
        return self.model.title

    @property
    def coordinates(self) -> tuple[str, ...]:
        """The arguments of a formula: space, then time, then a family's parameters."""
        return self.model.coordinates

    @property
    def fields(self) -> tuple[str, ...]:
        """The functions that are sought."""
        return tuple(name for name, _ in self.model.fields)

    @property
    def domain(self) -> dict[str, tuple[float, float]]:
        """Each coordinate's ends. Ends that move with a family's parameters are its middle member's."""
        domain = self.model.domain
        ranges = [(-end if domain.is_folded else start, end) for start, end in domain.ranges]
        return dict(zip(self.coordinates, ranges, strict=True))

    @property
    def unknowns(self) -> dict[str, float]:
        """The first guess for each constant that is fitted with the formula."""
        return self.model.unknowns

    def __repr__(self) -> str:
        return display.bracketed(
            f"Problem {self.name}: {', '.join(self.fields)} for {domain_text(self.model)}"
        )

    def _repr_html_(self) -> str:
        return display.statement_html(understood(self.model))


def load_problem(problem: PathLike | Problem, home: PathLike | None = None) -> Problem:
    """Read a problem by its name, or by the path of its folder or of its `problem.yaml`.

    Names are those of the built-in problems and of the folders in `home`/problems. A mistake in the file
    raises `AsysError`, with its line.
    """
    if isinstance(problem, Problem):
        return problem
    located = locate(home)
    folder = find_problem(problem if isinstance(problem, str) else as_path(problem, "problem"), located)
    return Problem(folder.source, located, folder)


def locate(home: PathLike | None) -> Home:
    return Home.locate(None if home is None else as_path(home, "home"))


def as_path(path: object, argument: str) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise AsysError(f"`{argument}` cannot be of the type {type(path).__name__}. Give a string or a path.")
    return Path(path).expanduser()
