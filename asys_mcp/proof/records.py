"""What a certificate says. Every bound in it is proved, and one that is not is None."""

import hashlib
import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any, Literal, Self

from pydantic import BaseModel

from asys_mcp.expression import Formula

_DIGITS = 3


class Unproved(Exception):
    """Its message is a whole sentence that says what stands in the way of a bound."""


class OutOfTime(Unproved):
    def __init__(self, doing: str, obstacle: str = "") -> None:
        remedy = (
            f"So far, {obstacle}. If that is truly so, no budget helps. Otherwise raise"
            if obstacle
            else "Raise"
        )
        super().__init__(f"Time ran out while {doing}. {remedy} --budget.")


class Bounded(BaseModel, frozen=True):
    """Of the largest size of something."""

    bound: float | None = None
    why: str = ""
    """Why there is no bound."""
    at_least: float | None = None
    """The largest size is proved to be no smaller than this."""
    ran_out_of_time: bool = False
    """If so, more time may give a bound, or a lower one."""

    def is_within(self, factor: float) -> bool:
        """Whether the bound is proved to be within this factor of the truth."""
        return self.bound is not None and self.bound <= factor * (self.at_least or 0)

    def is_below(self, other: "Bounded") -> bool:
        return self.bound is not None and (other.bound is None or self.bound < other.bound)

    @classmethod
    def failed(cls, error: Exception, **fields: Any) -> Self:
        return cls(why=str(error), ran_out_of_time=isinstance(error, OutOfTime), **fields)


class Part(Bounded, frozen=True):
    name: str


class Mismatch(Bounded, frozen=True):
    """The largest of its parts: the equations, the initial data or the boundary conditions."""

    parts: list[Part] = []

    @classmethod
    def of(cls, parts: list[Part]) -> "Mismatch":
        bounds = [part.bound for part in parts if part.bound is not None]
        return cls(
            bound=max(bounds) if len(bounds) == len(parts) else None,
            why=next((part.why for part in parts if part.why), ""),
            at_least=max((part.at_least for part in parts if part.at_least is not None), default=None),
            ran_out_of_time=any(part.ran_out_of_time for part in parts),
            parts=parts,
        )


class ErrorBound(Bounded, frozen=True):
    norm: Literal["max"] = "max"
    theorem: str = ""
    solution: str = ""
    """The solution that lies within the bound, as the opening of a sentence: "Every solution that ..."."""
    exists: bool = False
    """Whether a solution is proved to exist."""
    is_unique: bool = False
    """Whether it is proved to be the only one."""
    hypotheses: list[str] = []
    """Each was checked."""
    remarks: list[str] = []


class Certificate(BaseModel, frozen=True):
    format: Literal[1] = 1
    problem: str
    domain: str
    formula_sha256: str
    """Of the formula's operations and values."""
    values: dict[str, Any]
    """Of its parameters, in full."""
    unknowns: dict[str, float] = {}
    """The values at which unknown constants were taken."""
    residual: Mismatch
    initial: Mismatch | None = None
    boundary: Mismatch | None = None
    error: ErrorBound
    trusted: list[str]
    """What the proof relies on without checking it."""
    seconds: float

    def joined(self, other: "Certificate") -> "Certificate":
        """With the lower of each bound, of two certificates for one formula."""
        lower = {
            name: each
            for name, each in other.sections.items()
            if each.is_below(self.sections.get(name, each))
        }
        trusted = list(dict.fromkeys(self.trusted + other.trusted * bool(lower)))
        return self.model_copy(update=lower | {"trusted": trusted})

    @property
    def sections(self) -> dict[str, Bounded]:
        named = {"residual": self.residual, "initial": self.initial, "boundary": self.boundary}
        return {name: each for name, each in named.items() if each} | {"error": self.error}


def lowest(found: Sequence[ErrorBound], troubles: Sequence[Unproved]) -> ErrorBound:
    """Of several attempts, the best bound or else the first reason."""
    if not found:
        raise troubles[0]
    return min(found, key=lambda each: each.bound or 0)


def fingerprint(formula: Formula) -> str:
    return hashlib.sha256(f"{formula.digest()} {formula.named_values()}".encode()).hexdigest()


def rounded_up(value: float) -> float:
    """To three digits. Both that decimal and the double that stands for it are at least `value`."""
    value = max(value, 1e-300) if value > 0 else 0.0
    return float(Context(_DIGITS, ROUND_CEILING).plus(Decimal(value)))


def rounded_down(value: float) -> float:
    value = min(value, 1e300) if value > 1e-300 and not math.isnan(value) else 0.0
    return float(Context(_DIGITS, ROUND_FLOOR).plus(Decimal(value)))
