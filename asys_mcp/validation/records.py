"""A reference, and a candidate's errors against it."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, FiniteFloat, computed_field

from asys_mcp.domain.points import mesh
from asys_mcp.errors import AsysError
from asys_mcp.expression import Array
from asys_mcp.problem.model import Problem
from asys_mcp.validation.grid import Function


class NoReference(AsysError):
    """The problem is sound, but we have no solution of it to compare with."""


@dataclass(frozen=True, eq=False)
class Reference:
    """A solution on a grid or, if it is the user's data, perhaps at scattered points."""

    problem: Problem = field(repr=False)
    method: str
    error: float | None
    """Estimated from the last two grids, as a relative L2: 0 for an exact solution, and None for data."""
    t: Array
    """A problem without time has the single time 0."""
    axes: tuple[Array, ...]
    values: Array
    """`[component, time, *axes]`, and NaN where data are missing. Scattered data are `[component, point]`."""
    weights: Array
    """Of the points of one time slice."""
    scattered: Array | None = None
    """The coordinates `[D, point]` of scattered data, which have neither `t` nor `axes`."""
    front: Array | None = None
    """The times, and the front's positions, to which its exponent is fitted."""
    solution: Function | None = field(default=None, repr=False)
    """The values between the stored points, at the times of `integration_times`. Data have none."""
    own_errors: dict[str, float] = field(default_factory=dict)
    """The estimated error of each figure, by its name in `Validation.bounded`."""
    slice_errors: dict[float, float] = field(default_factory=dict)
    """The estimated error of each time slice."""
    unknowns: dict[str, float] = field(default_factory=dict)
    """The unknown constants that a solver found."""
    unknown_errors: dict[str, float] = field(default_factory=dict)
    """Their estimated errors, which are not relative."""
    notes: tuple[str, ...] = ()
    """Sentences on how the user's data were read. `method` says the same."""

    @property
    def constants(self) -> dict[str, tuple[float, float]]:
        """Each of `unknowns` with its error. No solver claims to know one better than to 1e-12."""
        return {
            name: (found, max(self.unknown_errors.get(name, 0.0), 1e-12 * abs(found)))
            for name, found in self.unknowns.items()
        }

    @property
    def points(self) -> Array:
        return mesh(self.problem.domain, self.axes, self.t) if self.scattered is None else self.scattered

    @property
    def fields(self) -> dict[str, NDArray[Any]]:
        """Each field by name, as `[time, *axes]`, and complex if the field is."""
        rows = iter(self.values)
        return {
            name: next(rows) + 1j * next(rows) if is_complex else next(rows)
            for name, is_complex in self.problem.fields
        }

    @property
    def u(self) -> NDArray[Any]:
        """The first field."""
        return self.fields[self.problem.fields[0][0]]

    def arrays(self) -> dict[str, NDArray[Any]]:
        """What `--out` writes: the coordinates and fields by name, and the first field as `u`."""
        return {name: np.array(found) for name, found in self.unknowns.items()} | self._unfolded()._arrays()

    def _unfolded(self) -> "Reference":
        """On the whole of the stated axis."""
        if not self.problem.is_folded or self.scattered is not None:
            return self
        (x,), signs = self.axes, np.array(self.problem.parity)[:, None, None]
        values = np.concatenate([signs * self.values[..., x > 0][..., ::-1], self.values], axis=-1)
        return replace(self, axes=(np.append(-x[x > 0][::-1], x),), values=values)

    def _arrays(self) -> dict[str, NDArray[Any]]:
        domain = self.problem.domain
        timed = domain.time is not None
        on_grid = self.scattered is None
        along = iter(self.axes)
        places = (
            [self.t if a is domain.time else next(along) for a in domain.axes] if on_grid else self.points
        )
        fields = self.fields if len(self.problem.fields) > 1 else {}
        return {
            **dict(zip(self.problem.coordinates, places, strict=True)),
            **{
                k: np.asarray(v[0] if on_grid and not timed else v)
                for k, v in {"u": self.u, **fields}.items()
            },
        }


class Recovered(BaseModel, frozen=True):
    """An unknown constant. If its true value is 0, the error is the absolute one."""

    fitted: FiniteFloat
    true: FiniteFloat
    rel_error: FiniteFloat


class MemberError(BaseModel, frozen=True):
    """The error of one member of a family."""

    values: dict[str, FiniteFloat]
    rel_l2: FiniteFloat | None
    is_bound: bool = False
    note: str = ""


class Validation(BaseModel, frozen=True):
    """A figure that does not apply, or could not be had, is None."""

    rel_l2: FiniteFloat | None = None
    """One ratio, pooled over all stored times, points and fields."""
    max_error: FiniteFloat | None = None
    worst_slice: FiniteFloat | None = None
    worst_time: FiniteFloat | None = None
    front_error: FiniteFloat | None = None
    """The relative L2 within `front_region`."""
    front_region: str = ""
    front_exponent: FiniteFloat | None = None
    reference_exponent: FiniteFloat | None = None
    slices: list[tuple[FiniteFloat, FiniteFloat]] = []
    """The time and relative L2 of each slice."""
    fields: dict[str, FiniteFloat] = {}
    """The relative L2 of each field, if there are several."""
    unknowns: dict[str, Recovered] = {}
    members: list[MemberError] = []
    norm: str = ""
    """What must be known of the norm, if it is not plain L2."""
    method: str = ""
    reference_error: FiniteFloat | None = None
    note: str = ""
    """Why there is no `rel_l2`, or why to doubt it."""
    bounded: list[str] = []
    """The figures that are only upper bounds, because the reference is not ten times better than they are.

    The error of a field u is named `fields.u`, and that of an unknown constant c `unknowns.c`.
    """

    @computed_field  # type: ignore[prop-decorator]
    @property
    def below(self) -> float | None:
        """`rel_l2` if that is only an upper bound."""
        return self.rel_l2 if "rel_l2" in self.bounded else None
