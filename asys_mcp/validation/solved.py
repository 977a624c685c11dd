"""The solvers' references of one problem, in its cache folder.

A problem without time may have several solutions. The first is found without any candidate. Another is found
by Newton's method from a candidate, and is kept in a file of its own for all candidates that lead to it.
"""

import itertools
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from asys_mcp.expression import Array
from asys_mcp.files import exclusively, write_atomically
from asys_mcp.problem import ProblemFolder
from asys_mcp.problem.standard import standard
from asys_mcp.validation import archive
from asys_mcp.validation.grid import Function
from asys_mcp.validation.norms import levelled
from asys_mcp.validation.records import NoReference, Reference
from asys_mcp.validation.restating import standard_settings, stated_reference
from asys_mcp.validation.settings import Settings
from asys_mcp.validation.solution import Solution
from asys_mcp.validation.solvers import collocation, least_squares
from asys_mcp.validation.solvers.branches import UNDETERMINED
from asys_mcp.validation.solvers.convergence import Refiner, Rung

_SAME = 1e-3  # Two solutions that are nearer than this relative L2, and their errors, are one.


class Solved:
    def __init__(
        self,
        folder: ProblemFolder,
        settings: Settings,
        directory: Path,
        on_progress: Callable[[str, float], None],
    ) -> None:
        self.digest, self.directory = folder.digest, directory
        self.form, self.settings = standard(folder.problem), settings
        self.refiner = Refiner(self.form.problem, standard_settings(self.form, settings), on_progress)
        self._known: dict[Path, tuple[Rung, Reference]] = {}
        self._followed: list[Reference] = []
        """The rough solutions to which candidates led. None is refined twice."""

    def first(self, *, refresh: bool = False) -> Reference:
        path, failure = self.directory / "reference.npz", self.directory / "failure.txt"
        if not refresh and (cached := self._cached(path)):
            return cached
        with exclusively(self.directory):
            if refresh:
                for branch in self._branches():
                    branch.unlink()
            elif cached := self._cached(path):
                return cached
            elif failure.exists():
                earlier = failure.read_text("utf-8", "replace")
                raise NoReference(
                    f"{earlier} (an earlier attempt; `asys-mcp reference --refresh` repeats it)"
                )
            try:
                rung = self.refiner.converge()
            except NoReference as error:
                cause = self.form.stated_text(str(error))
                write_atomically(failure, lambda file: file.write(cause.encode()))
                raise NoReference(cause) from None
            failure.unlink(missing_ok=True)
            return self._keep(path, rung)

    def nearest(self, guess: Function, constants: dict[str, float]) -> Reference:
        system = self.refiner.system
        if system.has_modes:  # Each formula has a nearest eigenfunction of its own.
            return self._added(self.refiner.nearest_mode(guess, constants))
        try:
            known, failure = [self.first()], None
        except NoReference as error:
            known, failure = [], error
        if system.may_branch or (system.is_profile and failure and UNDETERMINED in str(failure)):
            known += [found for path in self._branches() if (found := self._cached(path))]
            if not any(_same(guess, each) for each in known):
                known += self._branch(guess, constants, known)
        if failure and not known:
            raise failure
        return known[0] if len(known) == 1 else min(known, key=lambda each: _distance(guess, each))

    def refined(self, coarse: Reference, aim: float) -> Reference | None:
        path, rung = next((path, rung) for path, (rung, made) in self._known.items() if made is coarse)
        if rung.is_last:
            return None
        with exclusively(self.directory):
            latest = archive.load(path) or rung  # Another process may have gone further.
            finer = (
                self.refiner.refine(rung, aim)
                if latest.level <= rung.level and not latest.is_last
                else latest
            )
            return self._keep(path, finer)

    def _branches(self) -> list[Path]:
        return sorted(self.directory.glob("branch-*.npz"))

    def _branch(
        self, guess: Function, constants: dict[str, float], known: list[Reference]
    ) -> list[Reference]:
        """The solution to which a candidate leads, if there is one and it is new."""
        try:
            refiner, rough = self._follow(guess, constants)
            if not rough.is_isolated:  # It serves this candidate alone, so it is neither stored nor refined.
                rung = refiner.converge(rough)
                drift = 3 * rough.hidden_error  # Along the family, where finer grids do not see it.
                errors = {name: each + drift for name, each in rung.own_errors.items()}
                rung = replace(rung, own_errors=errors, is_last=True)
                self._known[self.directory] = rung, self._reference(rung)
                return [self._known[self.directory][1]]
            if any(_same(refiner.function(rough), each) for each in known + self._followed):
                return []
            self._followed.append(refiner.sampled(rough))
            rung = refiner.converge(rough)
        except NoReference:
            return []
        return (
            [] if any(_same(refiner.function(rung.solution), each) for each in known) else [self._added(rung)]
        )

    def _follow(self, guess: Function, constants: dict[str, float]) -> tuple[Refiner, Solution]:
        """Where Newton's method meets a family of solutions, least squares finds the nearest of them."""
        refiner = self.refiner
        try:
            return refiner, refiner.follow(guess, constants)
        except NoReference:
            if self.settings.solver or not (
                collocation.suits(refiner.system) and least_squares.suits(refiner.system)
            ):
                raise
        settings = refiner.settings.model_copy(update={"solver": "least_squares"})
        refiner = Refiner(refiner.problem, settings, refiner.on_progress)
        return refiner, refiner.follow(guess, constants)

    def _added(self, rung: Rung) -> Reference:
        with exclusively(self.directory):
            paths = (self.directory / f"branch-{number}.npz" for number in itertools.count(1))
            return self._keep(next(path for path in paths if not path.exists()), rung)

    def _cached(self, path: Path) -> Reference | None:
        if path not in self._known and (rung := archive.load(path)):
            self._known[path] = rung, self._reference(rung)
        return self._known[path][1] if path in self._known else None

    def _reference(self, rung: Rung) -> Reference:
        made = replace(self.refiner.reference(rung), unknown_errors=rung.solution.unknown_errors)
        return stated_reference(self.form, made, self.settings)

    def _keep(self, path: Path, rung: Rung) -> Reference:
        archive.save(path, rung, self.digest)
        self._known[path] = rung, self._reference(rung)
        return self._known[path][1]


def _distance(function: Function, against: Reference) -> float:
    """In the L2 norm of the stored points, which is not relative, so that a large solution is not nearer."""
    return _length(function(against.points).reshape(against.values.shape) - against.values, against)


def _length(values: Array, against: Reference) -> float:
    weights, rows = against.weights.ravel(), values.reshape(len(values), -1).clip(-1e100, 1e100)
    return float(
        np.sqrt(np.sum(weights * levelled(against.problem, rows, weights, np.zeros(len(weights), int)) ** 2))
    )


def _same(function: Function, against: Reference) -> bool:
    size = _length(against.values, against)
    return bool(_distance(function, against) < (_SAME + 3 * (against.error or 0)) * size)
