"""What the reader is asked for, and what it returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, Field, field_validator

from asys_mcp.errors import AsysError
from asys_mcp.expression import Array


class DataFile(BaseModel, frozen=True, extra="forbid", coerce_numbers_to_str=True):
    """A file of values, with the keys that settle how it is read."""

    file: str = Field(description="A text table, .xlsx, .npz or .mat file, relative to the problem's folder.")
    order: list[str] | None = Field(
        default=None,
        description="The coordinate along each index of a field's array: [y, x] for u[j, i] at x[i], y[j].",
    )
    decimal: Literal["point", "comma"] | None = Field(
        default=None, description="The decimal mark. The other of the two may then separate thousands."
    )
    sheet: str | None = Field(default=None, description="The name of a workbook's sheet.")
    names: dict[str, str] = Field(
        default={}, description="For a coordinate or a field, what its column or array is called in the file."
    )

    @field_validator("order", mode="before", json_schema_input_type=list[str] | str | None)
    @classmethod
    def _listed(cls, value: Any) -> Any:
        return value.replace(",", " ").split() if isinstance(value, str) else value

    @field_validator(
        "decimal", mode="before", json_schema_input_type=Literal["point", "comma", ".", ","] | None
    )
    @classmethod
    def _named(cls, value: Any) -> Any:
        return "point" if value == "." else "comma" if value == "," else value


class Grid(NamedTuple):
    """For each coordinate, its places, and the index of the values along which they run.

    Coordinates share an index if they are those of scattered points.
    """

    places: tuple[Array, ...]
    indices: tuple[int, ...]


class Verdict(NamedTuple):
    """Which readings of an array may be right, and the statements that the others miss."""

    possible: list[int]
    """Those that the values at the grid's own nodes leave."""
    kept: list[int]
    """Those of them that estimates leave too."""
    missed: list[str]


@dataclass(frozen=True)
class Request:
    path: Path
    keys: DataFile
    entry: str
    """The entry of `problem.yaml` that holds the keys."""
    coordinates: tuple[str, ...]
    time: str | None
    fields: tuple[tuple[str, bool], ...]
    """Each field's name, and whether it is complex."""
    limit: int
    """The most values that the file may give."""
    spell: Callable[[str], str]
    """Gives all the ways of writing a name one spelling."""
    judge: Callable[[int, Grid, Sequence[Array]], Verdict]
    """Holds several readings of one component, on one grid, against what is known of the solution."""

    @property
    def space(self) -> list[str]:
        return [name for name in self.coordinates if name != self.time]

    @property
    def parts(self) -> dict[str, list[int]]:
        """The components that a column or an array holds, by its name: `psi` has two, and `psi_re` one."""
        parts, count = {}, 0
        for name, is_complex in self.fields:
            parts[name] = [count, count + 1] if is_complex else [count]
            parts |= {f"{name}_re": [count], f"{name}_im": [count + 1]} if is_complex else {}
            count += 1 + is_complex
        return parts

    @property
    def components(self) -> list[str]:
        return [name for name, parts in self.parts.items() if len(parts) == 1]

    def with_key(self, key: str) -> str:
        """The entry as it would be written with one more key."""
        return f"`{self.entry}: {{file: {self.keys.file}, {key}}}`"

    def too_many(self) -> AsysError:
        return AsysError(f"{self.path} holds more than the limit of {self.limit:,} values. Thin it out.")


@dataclass(frozen=True)
class Samples:
    points: Array
    """`[coordinate, point]`"""
    values: Array
    """`[component, point]`, and NaN where the file has none."""
    notes: list[str]
    """What the file's owner should know of how it was read. Each is a clause."""
