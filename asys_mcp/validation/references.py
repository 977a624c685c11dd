"""A problem's reference: its exact solution, else the user's data, else our solver's solution."""

import shutil
from collections.abc import Callable, Collection
from functools import cached_property, partial
from typing import TYPE_CHECKING

from asys_mcp.expression import Formula
from asys_mcp.home import Home
from asys_mcp.problem import ProblemFolder
from asys_mcp.problem.family import Member, middle
from asys_mcp.validation.cache import cache_folder
from asys_mcp.validation.data import read_data
from asys_mcp.validation.exact import exact_reference
from asys_mcp.validation.family import MemberFolder, validated_members
from asys_mcp.validation.grid import evaluate_nearby, function_of
from asys_mcp.validation.records import NoReference, Reference
from asys_mcp.validation.settings import read_settings
from asys_mcp.validation.signs import with_nearer_sign

if TYPE_CHECKING:
    from asys_mcp.validation.solved import Solved

OnProgress = Callable[[str, float], None]
"""Told what is being done, and which share of that is finished."""


def reference(
    folder: ProblemFolder, home: Home, on_progress: OnProgress | None = None, *, refresh: bool = False
) -> Reference:
    """Raises NoReference if it takes a solver and none converges. Either outcome of a solve is cached.

    A family gives that of its middle member.
    """
    return References(folder, home, on_progress).of(middle(folder.problem)).first(refresh=refresh)


def fitted_constants(formula: Formula, names: Collection[str]) -> dict[str, float]:
    return {p.name: float(formula.values[p.offset]) for p in formula.parameters if p.name in names}


class References:
    """The references of one problem. It has several if it has several solutions."""

    def __init__(self, folder: ProblemFolder, home: Home, on_progress: OnProgress | None = None) -> None:
        self.folder, self.home, self.on_progress = folder, home, on_progress or (lambda *_: None)
        self.settings = read_settings(folder)
        self._members: dict[str, References] = {}

    def of(self, member: Member) -> "References":
        """Those of one member of a family. Any other problem is its own only member."""
        if not self.folder.problem.is_family:
            return self
        folder = MemberFolder(self.folder.path, member)
        return self._members.setdefault(folder.digest, References(folder, self.home, self.on_progress))

    @property
    def members(self) -> list[tuple[Member, "References"]]:
        """Those of a family's members on which a formula is measured."""
        return [(member, self.of(member)) for member in validated_members(self.folder)]

    @cached_property
    def _stated(self) -> Reference | None:
        folder, settings = self.folder, self.settings
        if settings.exact is not None:
            return exact_reference(folder.problem, settings)
        keys = settings.data_file
        return read_data(folder.path, keys, folder.problem, settings) if keys else None

    @cached_property
    def _solved(self) -> "Solved":
        from asys_mcp.validation.solved import Solved  # SciPy's solvers, which a stated reference spares.

        return Solved(
            self.folder, self.settings, cache_folder(self.folder, self.settings, self.home), self.on_progress
        )

    def first(self, *, refresh: bool = False) -> Reference:
        """The reference that no candidate had a say in."""
        if self._stated:
            return self._stated
        if refresh:
            shutil.rmtree(self._solved.directory / "results", ignore_errors=True)
        return self._explained(partial(self._solved.first, refresh=refresh))

    def nearest(self, formula: Formula) -> Reference:
        """Of several solutions, the one that the formula stands for."""
        problem = self.folder.problem
        guess = partial(evaluate_nearby, function_of(formula, problem), problem=problem)
        constants = fitted_constants(formula, problem.unknowns)
        if self._stated:
            return with_nearer_sign(self._stated, guess)
        return self._explained(lambda: self._solved.nearest(guess, constants))

    def refined(self, coarse: Reference, aim: float) -> Reference | None:
        """The same solution with a smaller error, on the way to `aim`. None if that cannot be had."""
        return self._solved.refined(coarse, aim)

    def _explained(self, solve: Callable[[], Reference]) -> Reference:
        try:
            return solve()
        except NoReference as cause:
            raise NoReference(
                f"{self.folder.name} has no reference: {cause}. "
                "If you know the solution, give it as `exact` or `data` under `validation` in problem.yaml."
            ) from None
