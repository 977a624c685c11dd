"""A problem's reference: its exact solution, else the user's data, else our solver's solution."""

import json
import shutil
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from asys_mcp.errors import AsysError
from asys_mcp.expression import Array, interpret
from asys_mcp.home import Home
from asys_mcp.problem import Problem, ProblemFolder, parse_expression
from asys_mcp.validation import fronts
from asys_mcp.validation.cache import VERSION, cache_folder, exclusively, write_atomically
from asys_mcp.validation.data import read_data
from asys_mcp.validation.grid import evaluate_nearby, product_points, stored_grid, stored_times
from asys_mcp.validation.records import NoReference, Reference
from asys_mcp.validation.settings import Settings, read_settings

OnProgress = Callable[[str, float], None]
"""Told what is being done, and which share of that is finished."""


def reference(
    folder: ProblemFolder, home: Home, on_progress: OnProgress | None = None, *, refresh: bool = False
) -> Reference:
    """Raises NoReference if it takes a solver and none converges. Either outcome of a solve is cached."""
    settings = read_settings(folder)
    if settings.exact is not None:
        return _exact(folder.problem, settings)
    if settings.data is not None:
        return read_data(folder.path / settings.data, folder.problem, settings)
    if missing := folder.problem.unknowns.keys() - settings.unknowns.keys():
        raise _none(folder, f"the true value of {', '.join(sorted(missing))} is not stated under `unknowns`")
    directory = cache_folder(folder, settings, home)
    path, failure = directory / "reference.npz", directory / "failure.txt"
    if not refresh and (cached := _load(path, folder.problem)):
        return cached
    with exclusively(directory):
        if refresh:
            shutil.rmtree(directory / "results", ignore_errors=True)
        elif cached := _load(path, folder.problem):
            return cached
        elif failure.exists():
            earlier = failure.read_text("utf-8", "replace")
            raise _none(folder, f"{earlier} (an earlier attempt; `asys-mcp reference --refresh` repeats it)")
        try:
            solved = _solve(folder.problem, settings, on_progress or (lambda *_: None))
        except NoReference as error:
            cause = str(error)
            write_atomically(failure, lambda file: file.write(cause.encode()))
            raise _none(folder, cause) from None
        _save(path, solved, folder.digest)
        failure.unlink(missing_ok=True)
        return solved


def _none(folder: ProblemFolder, cause: str) -> NoReference:
    return NoReference(
        f"{folder.name} has no reference: {cause}. "
        "If you know the solution, give it as `exact` or `data` under `validation` in problem.yaml."
    )


def _exact(problem: Problem, settings: Settings) -> Reference:
    stated = settings.exact if isinstance(settings.exact, dict) else {problem.fields[0][0]: settings.exact}
    parts = []
    for name, is_complex in problem.fields:
        text = str(stated[name])
        try:
            graph, (real, imaginary) = parse_expression(
                problem, text, settings.unknowns, settings.definitions
            )
        except AsysError as error:
            raise AsysError(
                f"The exact solution for {name} under `validation` cannot be read: {error}"
            ) from None
        if imaginary != graph.zero and not is_complex:
            raise AsysError(
                f"The exact solution for the real field {name} is complex. Remove the imaginary part."
            )
        parts.append((graph, [real, imaginary][: 1 + is_complex]))

    def solution(points: Array) -> Array:
        return np.concatenate([interpret(graph, nodes, points) for graph, nodes in parts])

    times, grid = stored_times(problem, settings), stored_grid(problem, settings)
    points = product_points(problem, times, grid.axes)
    values = evaluate_nearby(solution, points, problem)
    if lost := np.flatnonzero(~np.isfinite(values).all(axis=0)).tolist():
        place = ", ".join(
            f"{c} = {x:g}" for c, x in zip(problem.coordinates, points[:, lost[0]], strict=True)
        )
        raise AsysError(f"The exact solution under `validation` is not finite at {place}. Correct it.")
    return Reference(
        problem,
        "the exact solution",
        0.0,
        times,
        grid.axes,
        values.reshape(-1, len(times), *grid.shape),
        grid.weights,
        front=fronts.trace(solution, problem, settings.front, fronts.fitted_times(problem, settings.front)),
    )


def _solve(problem: Problem, settings: Settings, on_progress: OnProgress) -> Reference:
    from asys_mcp.validation.solvers.convergence import converge  # SciPy, which a cached reference spares.
    from asys_mcp.validation.solvers.system import System

    times, grid = stored_times(problem, settings), stored_grid(problem, settings)
    fitted = fronts.fitted_times(problem, settings.front)
    every = np.union1d(times, fitted)
    solution, error = converge(System(problem, settings.unknowns), settings, every, grid, on_progress)
    front = None
    if settings.front and len(fitted):
        x = fronts.fine_axis(problem)
        profiles = solution.sample([x])[:, np.searchsorted(every, fitted)]
        front = np.array([fitted, fronts.positions(x, fronts.first_field(problem, profiles), settings.front)])
    values = solution.sample(grid.axes)[:, np.searchsorted(every, times)]
    return Reference(problem, solution.method, error, times, grid.axes, values, grid.weights, front=front)


def _save(path: Path, solved: Reference, digest: str) -> None:
    about = {"version": VERSION, "problem": digest, "method": solved.method, "error": solved.error}
    arrays = {
        "about": np.array(json.dumps(about)),
        "t": solved.t,
        **{f"axis_{i}": axis for i, axis in enumerate(solved.axes)},
        "values": solved.values,
        "weights": solved.weights,
        **({} if solved.front is None else {"front": solved.front}),
    }
    write_atomically(path, lambda file: np.savez(file, allow_pickle=False, **arrays))


def _load(path: Path, problem: Problem) -> Reference | None:
    """None if the file is missing or damaged."""
    try:
        with path.open("rb") as raw, np.load(raw) as file:
            about = json.loads(file["about"].item())
            axes = tuple(file[f"axis_{i}"] for i in range(len(problem.axes)))
            stored = file["t"], axes, file["values"], file["weights"]
            return Reference(problem, about["method"], about["error"], *stored, front=file.get("front"))
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return None
