"""A formula as a function of arrays: from the caller's arguments to points, and from outputs to fields."""

import warnings
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np

from asys_mcp.domain import Axis
from asys_mcp.domain.axes import FAR
from asys_mcp.errors import AsysError
from asys_mcp.evaluation.exports import as_scored
from asys_mcp.expression import Array, Formula
from asys_mcp.expression.printing.symbols import as_identifier
from asys_mcp.problem import Problem
from asys_mcp.problem.family import shown_members

_SLACK = 1e-6
"""The share of an axis by which a point may miss it, as one in single precision does."""


class BadArguments(AsysError, TypeError, ValueError):
    """It is also what Python and NumPy raise for such a call."""


class OnArrays:
    def __init__(self, problem: Problem, formula: Formula) -> None:
        self._problem, self._formula = problem, as_scored(problem, formula)
        self._members = [member.problem.domain for member in shown_members(problem)]

    def __call__(self, positional: Sequence[object], named: Mapping[str, object]) -> Any:
        arrays = self._arrays(positional, named)
        points = np.array([array.ravel() for array in arrays])
        points = np.where(np.isinf(points), np.copysign(FAR, points), points)
        outputs = self._formula(points)
        for column, axis in enumerate(self._problem.domain.axes):
            if place := self._outside(column, axis, points, outputs):
                warnings.warn(
                    f"{axis.name} = {place} lies outside the range on which this formula was fitted and "
                    "scored. The estimate of its error says nothing there.",
                    stacklevel=3,
                )
        outputs = outputs.reshape(len(outputs), *arrays[0].shape)
        if masks := [np.ma.getmaskarray(a) for a in (*positional, *named.values()) if np.ma.isMA(a)]:
            outputs = np.ma.array(outputs, mask=reduce(np.logical_or, masks, np.zeros(outputs.shape, bool)))
        rows = iter(outputs)
        fields = [next(rows) + 1j * next(rows) if both else next(rows) for _, both in self._problem.fields]
        return fields[0] if len(fields) == 1 else tuple(fields)

    def _arrays(self, positional: Sequence[object], named: Mapping[str, object]) -> Sequence[Array]:
        names = self._problem.coordinates
        usage = f"Call the formula as u({', '.join(names)}), with a number or an array for each."
        if len(positional) > len(names):
            raise BadArguments(f"{len(positional)} arguments are too many. {usage}")
        given = dict(zip(names, positional, strict=False))
        for keyword, value in named.items():  # `θ` serves for `theta`.
            name = keyword if keyword in names else as_identifier(keyword)
            if name not in names or name in given:
                fault = "is given twice" if name in given else f"is no coordinate of {self._problem.name}"
                raise BadArguments(f"`{keyword}` {fault}. {usage}")
            given[name] = value
        if missing := [name for name in names if name not in given]:
            raise BadArguments(f"There is no value for {' and '.join(missing)}. {usage}")
        arrays = [_real(name, given[name]) for name in names]
        try:
            return np.broadcast_arrays(*arrays)
        except ValueError:
            shapes = ", ".join(f"{name} {array.shape}" for name, array in zip(names, arrays, strict=True))
            raise BadArguments(
                f"The shapes do not broadcast: {shapes}. For a grid, give each coordinate an axis of its "
                f"own, as in `{names[0]}[:, None]`, or use `numpy.meshgrid`."
            ) from None

    def _outside(self, column: int, axis: Axis, points: Array, outputs: Array) -> str:
        """A place beyond this axis, or none. Beyond a period it counts unless the formula repeats itself."""
        places = np.abs(points[column]) if self._problem.is_folded else points[column]
        axes = [axis] if axis.role == "parameter" else [domain.axes[column] for domain in self._members]
        beyond = np.isfinite(places) & ~np.any([_holds(each, places) for each in axes], axis=0)
        if axis.periodic and beyond.any() and all(each == axis for each in axes):
            wrapped = points[:, beyond]
            wrapped[column] = axis.linear(axis.share(wrapped[column]) % 1)
            size = np.abs(outputs).max(where=np.isfinite(outputs), initial=0)
            beyond[beyond] = (np.abs(self._formula(wrapped) - outputs[:, beyond]) > _SLACK * size).any(axis=0)
        return f"{points[column, beyond][0]:.6g}" if beyond.any() else ""


def _holds(axis: Axis, places: Array) -> Any:
    if axis.is_bounded:
        return axis.contains(places, _SLACK)
    return np.abs(axis.clip(places) - places) <= _SLACK * np.abs(places)


def _real(name: str, value: Any) -> Array:
    if getattr(value, "requires_grad", False):
        raise BadArguments(
            f"{name} requires a gradient, and this call gives NumPy's arrays, which carry none. Pass "
            f'`{name}.detach()`, or use `export("torch")` for autograd.'
        )
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biuf":  # A masked point is NaN, so that it does not count as outside.
            return np.where(np.ma.getmask(value), np.nan, array.astype(np.float64))
        if array.dtype.kind == "O":  # Fractions and SymPy's numbers. NumPy itself would make NaN of None.
            return np.array([*map(float, array.flat)]).reshape(array.shape)
    except (TypeError, ValueError, RuntimeError):
        pass
    raise BadArguments(
        f"{name} must be a real number or a rectangular array of them. For symbols, use `sympy()`."
    )
