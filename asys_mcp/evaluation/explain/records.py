"""What an explanation holds. It travels as strict JSON."""

import math
from typing import Literal, Self

from pydantic import BaseModel, FiniteFloat, computed_field

from asys_mcp.evaluation.explain.digits import shared_digits
from asys_mcp.evaluation.records import ConfidenceInterval, Estimate

Span = tuple[FiniteFloat, FiniteFloat]


class Opinion(BaseModel, frozen=True):
    """The value that another candidate of the run gives."""

    candidate: str
    value: FiniteFloat
    is_independent: bool
    agrees: bool | None
    """Whether it lies in the range that the explained formula gives alone. None if that gives none."""


class Claim(BaseModel, frozen=True):
    """A number of the formula, and what can be said of the solution's."""

    value: FiniteFloat
    range: Span | None = None
    """It covers the values of `others`. None if nothing is claimed."""
    why: str = ""
    """Why there is no range."""
    others: list[Opinion] = []

    @computed_field  # type: ignore[prop-decorator]
    @property
    def digits(self) -> str:
        """What every number in the range rounds to. It is empty if no digit is determined."""
        return shared_digits(*self.range) if self.range else ""

    def covering(self, *values: float) -> Self:
        if self.range is None:
            return self
        if not all(map(math.isfinite, values)):
            return self.withdrawn("its range has no finite end")
        return self.model_copy(update={"range": (min(*self.range, *values), max(*self.range, *values))})

    def withdrawn(self, why: str) -> Self:
        return self.model_copy(update={"range": None, "why": why})


class Fraction(BaseModel, frozen=True):
    """The simplest number in a constant's range, and the refitted error with the constant fixed at it."""

    text: str
    value: FiniteFloat
    chance: FiniteFloat
    """That a range of this width holds a number as simple as this one by accident."""
    verdict: Literal["survives", "undecided", "chance", "untried"]
    error: FiniteFloat | None = None


class Constant(BaseModel, frozen=True):
    name: str
    parameter: str
    """Its entry in the formula. That is `log_w` for the constant `w`, if the formula reads only its exp."""
    is_unknown: bool
    """Whether it is an unknown constant of the problem, and not only a number of this formula."""
    claim: Claim
    profile: Span | None = None
    """Where it was held when the refitted error had risen to the explanation's `level`."""
    corrected: FiniteFloat | None = None
    """Of an unknown constant, the value that the error estimate points to."""
    interval: ConfidenceInterval | None = None
    law: Span | None = None
    """Of an exponent or a singular time, the range of the measured law that it belongs to."""
    is_time: bool = False
    """Whether it is the T of a factor T - t."""
    is_effective: bool = False
    """Whether it is one that no measured law confirms, so that it holds only within the problem's range."""
    fraction: Fraction | None = None


class Balance(BaseModel, frozen=True):
    """The terms of one equation at one place. Their sizes are shares of the largest term's."""

    equation: str
    leading: dict[str, FiniteFloat]
    small: dict[str, FiniteFloat]
    """Both are empty if what is left of the terms is lost in the residual or in rounding."""
    vanishing: list[str] = []
    """The terms that would lead if the exponent were another, and vanish to leading order with this one."""
    remainder: FiniteFloat = 1.0
    """The largest term, as a share of what the largest would be if the exponent were another."""
    residual: FiniteFloat
    """As a share of the same."""
    shift: FiniteFloat = 0.0
    """About how far the change that is still going on in it may move an exponent."""
    gaining: list[str] = []
    """The small terms that grow beside the leading ones, and so will end their law."""


Kind = Literal["power", "logarithm", "level", "exponential", "gaussian", "stretched", "fast", "unsettled"]


class Law(BaseModel, frozen=True):
    """How `quantity` goes with `variable` at a place, such as `f` with `y` in the tail."""

    where: str
    quantity: str
    variable: str
    kind: Kind
    exponent: Claim | None = None
    """Of a power."""
    stretch: Claim | None = None
    """The k of a tail exp(-c x^k)."""
    rate: Claim | None = None
    """Its c, if it is exponential or Gaussian."""
    span: Span | None = None
    """The values of the variable over which it was measured."""
    doubt: str = ""
    """Why this is only the formula's law. It is empty if the estimated error and the residual bear it out."""
    slopes: Span | None = None
    """Of an unsettled one, the local slopes at the start and at the end of the approach."""
    factor: FiniteFloat | None = None
    """Of an unsettled one in time, its last value over its first. That needs no singular time."""
    fraction: str = ""
    """A simple fraction in the exponent's range, if that is too narrow to hold one by accident."""
    balances: list[Balance] = []


class SingularTime(BaseModel, frozen=True):
    time: Claim
    source: str
    """The quantity from which it was found."""
    lies: Literal["beyond", "within", "before"]
    """Against the problem's times. Before them, it is the origin from which the solution spreads."""
    last_time: FiniteFloat
    """Up to which the formula was read."""
    laws: list[Law] = []
    balances: list[Balance] = []


class Explanation(BaseModel, frozen=True):
    estimate: Estimate
    doubt: str = ""
    """Why nothing is claimed at all."""
    member: str = ""
    """Of a family, the member on which the laws were measured."""
    time: FiniteFloat | None = None
    """At which the laws in space were measured."""
    level: FiniteFloat | None = None
    """The error at which a constant's profile ends."""
    refitted: FiniteFloat | None = None
    """The error after a refit with nothing held."""
    together: FiniteFloat | None = None
    """The error after a refit with all surviving fractions fixed at once, if there are several."""
    constants: list[Constant] = []
    laws: list[Law] = []
    singular_time: SingularTime | None = None
    independent: list[str] = []
    relatives: list[str] = []
    """The candidates that it was compared with."""
    undone: list[str] = []
    """What was left out, and why."""
    ran_out_of_time: bool = False
