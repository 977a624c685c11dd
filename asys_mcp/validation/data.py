"""A reference from the user's own file: .npz, MATLAB's .mat, or CSV."""

import io
import itertools
import math
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asys_mcp.domain.points import mesh
from asys_mcp.errors import AsysError
from asys_mcp.expression import Array, interpret
from asys_mcp.problem import Problem
from asys_mcp.problem.language.tokens import spelled
from asys_mcp.problem.tables import read_table
from asys_mcp.validation import fronts
from asys_mcp.validation.grid import MAX_VALUES, norm_weight
from asys_mcp.validation.records import Reference
from asys_mcp.validation.settings import Settings

_MAX_CSV_VALUES = 2_000_000
_ROUNDING = 1e-4  # The share of an axis by which a spreadsheet may miss an end such as pi.
_MAX_BYTES = 16 * MAX_VALUES


def read_data(path: Path, problem: Problem, settings: Settings) -> Reference:
    if not path.is_file():
        raise AsysError(
            f"Cannot read {path}: there is no such file. Check the path at `data` under `validation`."
        )
    if path.suffix.lower() in (".npz", ".mat"):
        points, values = _from_arrays(path, _load(path), problem)
    else:
        rows = read_table(path, problem.coordinates, problem.components, _MAX_CSV_VALUES)
        points, values = rows[:, :-2].T, np.full((len(problem.components), len(rows)), np.nan)
        values[rows[:, -2].astype(int), np.arange(len(rows))] = rows[:, -1]
    if not np.isfinite(points).all() or (np.abs(values) > 1e100).any():
        raise AsysError(f"{path} holds a coordinate or a value that is not finite. Remove it.")
    points, values = _brought_in(problem, points, values)
    rows_of = zip(problem.domain.axes, points, strict=True)
    inside = np.all([axis.contains(row, _ROUNDING) for axis, row in rows_of], axis=0)
    if np.isnan(values[:, inside]).all():
        raise AsysError(f"{path} has no value inside the problem's domain. Check its units and its names.")
    method = f"the data in {path.name}"
    if not inside.all():
        method += f", without the {np.sum(~inside):,} points outside the domain"
    made = _arrange(problem, method, problem.domain.clip(points[:, inside]), values[:, inside])
    if made.scattered is None and settings.front and settings.front.fit_from is not None:
        late = made.t >= settings.front.fit_from
        profiles = fronts.first_field(problem, made.values)[late]
        return replace(
            made, front=np.array([made.t[late], fronts.positions(made.axes[0], profiles, settings.front)])
        )
    return made


def _brought_in(problem: Problem, points: Array, values: Array) -> tuple[Array, Array]:
    """The negative half of a folded axis is mirrored, and an angle may begin anywhere."""
    domain, points = problem.domain, points.copy()
    if problem.is_folded:
        values = values * np.where(points[0] < 0, np.array(problem.parity)[:, None], 1)
        points[0] = np.abs(points[0])
    if domain.is_polar and (angle := domain.space[1]).periodic:
        points[1] = np.where(
            angle.contains(points[1], _ROUNDING), points[1], angle.linear(angle.share(points[1]) % 1)
        )
    return points, values


def _arrange(problem: Problem, method: str, points: Array, values: Array) -> Reference:
    """On a grid if the points fill at least half of one, and else scattered."""
    distinct, places = zip(*(np.unique(row, return_inverse=True) for row in points), strict=True)
    domain, shape = problem.domain, tuple(map(len, distinct))
    axes = tuple(distinct[column] for column in domain.columns("space"))
    if math.prod(shape) > 2 * points.shape[1] or min(map(len, axes), default=2) < 2:
        weights = domain.window(points) * (domain.density(points) if problem.weighted_norm else 1)
        return Reference(problem, method, None, np.empty(0), (), values, weights, scattered=points)
    grid = np.full((len(values), *shape), np.nan)
    for row, component in zip(grid, values, strict=True):
        known = ~np.isnan(component)
        row[tuple(place[known] for place in places)] = component[known]
    along = (
        np.gradient(x) * norm_weight(problem, axis, x) for axis, x in zip(problem.axes, axes, strict=True)
    )
    weights = reduce(np.multiply.outer, along, np.ones(()))
    if (time := domain.time_column) is None:
        return Reference(problem, method, None, np.zeros(1), axes, grid[:, None], weights)
    return Reference(problem, method, None, distinct[time], axes, np.moveaxis(grid, 1 + time, 1), weights)


def _load(path: Path) -> dict[str, NDArray[Any]]:
    from scipy.io import loadmat

    try:
        size = path.stat().st_size
        if size <= _MAX_BYTES and path.suffix.lower() == ".npz":
            with zipfile.ZipFile(path) as archive:
                size = sum(member.file_size for member in archive.infolist())
        if size > _MAX_BYTES:
            raise AsysError(f"{path} is larger than the limit of {_MAX_BYTES:,} bytes. Thin it out.")
        raw = io.BytesIO(path.read_bytes())
        found = dict(np.load(raw)) if path.suffix.lower() == ".npz" else loadmat(raw)
    except AsysError:
        raise
    except Exception as error:  # Both readers answer a damaged file with many kinds of exception.
        cause = (
            error.strerror
            if isinstance(error, OSError) and error.strerror
            else "it is not such a file of numbers"
        )
        raise AsysError(
            f"Cannot read {path}: {cause}. Write it with numpy.savez, or MATLAB's `save -v7`."
        ) from None
    return {k: v.squeeze() for k, v in found.items() if isinstance(v, np.ndarray) and v.dtype.kind in "iufc"}


def _from_arrays(path: Path, arrays: Mapping[str, NDArray[Any]], problem: Problem) -> tuple[Array, Array]:
    """Coordinates `[D, N]` and values `[K, N]`."""

    def find(name: str, *others: str) -> NDArray[Any]:
        matches = [key for key in arrays if key == name]
        matches += [
            key for spelling in (name, *others) for key in arrays if spelled(key).lower() == spelling.lower()
        ]
        if not matches:
            raise AsysError(
                f"{path} has no array named `{name}`, only: {', '.join(arrays) or 'none'}. Rename one."
            )
        return arrays[matches[0]]

    places = [
        find(name, *(["time", "tt"] if name == "t" else [])).real.astype(float)
        for name in problem.coordinates
    ]
    parts = []
    for name, is_complex in problem.fields:
        field = find(name, *([f"{name}sol", "u", "usol", "uu"] if len(problem.fields) == 1 else []))
        if field.imag.any() and not is_complex and np.abs(field.imag).max() > 1e-9 * np.abs(field).max():
            raise AsysError(f"`{name}` is real in the problem but complex in {path}. Save its real part.")
        parts += [field.real.astype(float), field.imag.astype(float)][: 1 + is_complex]
    if len({array.shape for array in places + parts}) == 1:
        return np.array([place.ravel() for place in places]), np.array([part.ravel() for part in parts])
    vectors = [place.ravel() for place in places]
    domain = problem.domain
    times = np.zeros(1) if domain.time_column is None else vectors[domain.time_column]
    axes = [vectors[column] for column in domain.columns("space")]
    values = np.array(
        [_oriented(path, part, k, times, axes, problem).ravel() for k, part in enumerate(parts)]
    )
    return mesh(domain, axes, times), values


def _oriented(
    path: Path, part: Array, component: int, times: Array, axes: Sequence[Array], problem: Problem
) -> Array:
    """The array as `[time, *axes]`. Where equal lengths leave the order open, the initial data decide."""
    shape = (len(times), *map(len, axes))
    long = tuple(n for n in shape if n != 1)
    orders = itertools.permutations(range(part.ndim)) if part.ndim == len(long) else ()
    choices = [turned.reshape(shape) for order in orders if (turned := part.transpose(order)).shape == long]
    if not choices:
        raise AsysError(
            f"{path} has values of shape {part.shape}, but its coordinates need {long}. Make them agree."
        )
    starts = np.flatnonzero(times == problem.domain.start)
    if len(choices) == 1 or not (problem.evolution and problem.evolution[component].initial and len(starts)):
        return choices[0]
    inputs = np.zeros((len(problem.symbols), math.prod(shape[1:])))
    inputs[: len(shape)] = mesh(problem.domain, axes, times[starts[:1]])
    initial = interpret(problem.graph, problem.evolution[component].initial[:1], inputs)[0]
    misfits = np.array([np.nanmean(np.abs(choice[starts[0]].ravel() - initial)) for choice in choices])
    return choices[int(np.argmax(misfits <= 2 * misfits.min() + 1e-6 * np.nanmax(np.abs(part))))]
