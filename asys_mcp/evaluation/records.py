"""What goes into an evaluation and what comes out. Both travel as strict JSON."""

import math
from typing import Any, Literal, Self

from pydantic import BaseModel, FiniteFloat

from asys_mcp.expression import FormulaData
from asys_mcp.expression.complexity.small import MOST
from asys_mcp.expression.engines.kernel import Engine
from asys_mcp.problem.model import ProblemSource
from asys_mcp.sandbox import Unconfined

Scoring = Literal["paper", "strict"]
Status = Literal["scored", "rejected", "failed"]
DIMENSIONS = ("physics", "ic", "bc", "compatibility", "data")
Losses = dict[str, FiniteFloat]
"""Those of `DIMENSIONS` that apply to the problem. `data` needs observations."""

WORST = 1e300
"""Stands for a figure that is not finite, in the scoring that the run does not use."""

DEFAULT_SCORING: Scoring = "strict"

ESTIMATE_VERSION = 3
"""Raised whenever strict scoring gives other figures, so that stored runs are rescored before they go on."""

CONFIDENCE = 0.95
INTERVALS_ASSUME = (
    "The intervals assume that the equation and its conditions are right, and that the observations' errors "
    "are independent and have mean zero. Each holds for its own constant, not jointly."
)


class Sources(BaseModel, frozen=True):
    """A candidate's four files. An empty one stands for the default."""

    model_py: str
    loss_py: str = ""
    optim_py: str = ""
    config_yaml: str = ""


class Progress(BaseModel, frozen=True):
    stage: Literal["trace", "fit", "score"]
    seconds: FiniteFloat = 0.0
    evaluations: int = 0
    loss: FiniteFloat | None = None


class StageSummary(BaseModel, frozen=True):
    method: str
    evaluations: int
    seconds: FiniteFloat
    loss: FiniteFloat | None
    stop_reason: str


class FitSummary(BaseModel, frozen=True):
    seconds: FiniteFloat = 0.0
    evaluations: int = 0
    stop_reason: str = "not fitted"
    engine: str = ""
    stages: list[StageSummary] = []
    history: list[tuple[int, FiniteFloat]] = []
    """The best training loss after a few numbers of evaluations."""
    parts: dict[str, FiniteFloat] = {}
    """What each named residual vector adds to the final training loss."""
    notes: list[str] = []
    """What a worker should know about this fit, such as a warm start or a fallback to torch."""


class CountedConstant(BaseModel, frozen=True):
    """A constant that counts as a fitted number."""

    value: FiniteFloat
    origin: Literal["written", "computed", "used", "fixed"]
    """`written` stands on its line of model.py. `computed` is made from other numbers or read from the
    config, and its line uses it. For `used` the source was not at hand. `fixed` is a parameter's entry."""
    line: int | None = None
    name: str = ""
    """The entry, if it is `fixed`."""

    def place(self) -> str:
        if self.origin == "fixed":
            return f"{self.name}, fixed in config.yaml"
        if self.origin == "written":
            return f"line {self.line}"
        used = f"used on line {self.line}" if self.line else "returned as it is"
        return used if self.origin == "used" else f"{used}, computed from other numbers or the config"


class Size(BaseModel, frozen=True):
    """How much a formula holds. `numbers` is its parameters plus the constants that may have been fitted."""

    parameters: int = 0
    constants: int = 0
    operations: int = 0
    numbers: int = 0
    length: int = 0
    """The operations and symbols in the formula as printed. Results of earlier releases hold 0."""
    counted: tuple[CountedConstant, ...] = ()
    """The constants among `numbers`, or the first of very many. Results of earlier releases hold none."""
    small_in_table: int = 0
    """How many of them count only because the formula has a table of such small numbers."""

    def describe(self, limit: int | None) -> str:
        """The figures, and then a line for each place that holds counted constants."""
        count, allowed = self.numbers - self.parameters, f" of at most {limit}" if limit else ""
        text = (
            f"Fitted numbers: {self.numbers}{allowed} (parameters {self.parameters}, counted constants "
            f"{count})."
        )
        text += f" Length as printed: {self.length}." * bool(self.length) + f" Operations: {self.operations}."
        if limit and self.numbers > limit:
            text += (
                f" That is over the size limit by {self.numbers - limit}, so it ranks below every candidate "
                "within the limit."
            )
        if not self.counted:
            return text
        places: dict[str, list[str]] = {}
        for constant in sorted(self.counted, key=lambda constant: constant.line or math.inf):
            places.setdefault(constant.place(), []).append(f"{constant.value:.6g}")
        text += "\nThese constants of model.py count as fitted numbers:"
        if self.small_in_table:
            text = (
                f"{text[:-1]}. {self.small_in_table} of them are simple, but more than {MOST} such numbers "
                "are a table:"
            )
        text += "".join(f"\n- {place}: {', '.join(values)}" for place, values in places.items())
        return text + f"\n- and {count - len(self.counted):,} more" * (count > len(self.counted))


class Estimate(BaseModel, frozen=True):
    """The relative L2 error, estimated from the equation alone."""

    relative: FiniteFloat
    trusted: bool = True
    why: str = ""
    """Why the estimate cannot vouch for its figure. Empty if it is trusted."""


class ConfidenceInterval(BaseModel, frozen=True):
    """Where an unknown constant lies, by the observations that the fit saw and the equation itself.

    The three numbers are None if the constant is not determined.
    """

    estimate: FiniteFloat | None = None
    """What the observations give once the formula's own error is corrected, so not quite the fitted value."""
    lower: FiniteFloat | None = None
    upper: FiniteFloat | None = None
    level: float = CONFIDENCE
    trusted: bool = False
    why: str = ""
    """Why there is no interval, or why it cannot be vouched for. Empty if it is trusted."""
    assumes: str = INTERVALS_ASSUME

    @classmethod
    def missing(cls, doubt: str) -> Self:
        """Where the error estimate, with this reason for doubt, calibrated nothing."""
        return cls(why=doubt or "the error estimate does not calibrate the constants of this problem")

    def describe(self) -> str:
        """As in `95% interval [0.191, 0.207]`. The ends are rounded outwards, to two digits of its width."""
        if self.lower is None or self.upper is None:
            return f"no interval: {self.why}"
        size = max(abs(self.lower), abs(self.upper), 1e-290)
        unit = 10.0 ** (math.floor(math.log10(max(self.upper - self.lower, 1e-12 * size))) - 1)
        ends = math.floor(self.lower / unit + 1e-6) * unit, math.ceil(self.upper / unit - 1e-6) * unit
        doubt = "" if self.trusted else f", not trusted: {self.why}"
        return f"{self.level:.0%} interval [{', '.join(_alike(ends, unit))}]{doubt}"


def _alike(ends: tuple[float, float], unit: float) -> list[str]:
    """Multiples of a power of ten, with the same number of decimals and the same exponent, if any."""
    size = max(map(abs, ends))
    power = 0 if 1e-4 <= size < 1e6 or not size else math.floor(math.log10(size))
    decimals = max(0, power - round(math.log10(unit)))
    while decimals and all(f"{end / 10.0**power:.{decimals}f}".endswith("0") for end in ends):
        decimals -= 1
    return [f"{end / 10.0**power:.{decimals}f}" + f"e{power}" * bool(power) for end in ends]


class Result(BaseModel, frozen=True):
    """`rejected` broke a rule; `failed` crashed or exceeded a limit. Only `scored` has losses."""

    status: Status
    reason: str = ""
    flags: list[str] = []
    """Failed audits, each as `name: where and why`."""
    formula: FormulaData | None = None
    """The graph with its fitted values, if tracing came that far."""
    size: Size = Size()
    scores: dict[Scoring, Losses] = {}
    estimate: Estimate | None = None
    """None unless it was scored, and for results of version 1."""
    coarse: bool = False
    """Whether the estimate was made on coarse meshes, as only that of a dry run may be."""
    estimate_version: int = ESTIMATE_VERSION
    unknowns: dict[str, FiniteFloat] = {}
    unknown_errors: dict[str, FiniteFloat] = {}
    """By how much each unknown constant appears to be too large, where the estimate can tell."""
    intervals: dict[str, ConfidenceInterval] = {}
    """For each unknown constant, if the problem has observations."""
    fit: FitSummary = FitSummary()
    diagnostics: dict[str, str] = {}
    """Short titled paragraphs for the worker, the most useful first."""
    output: str = ""
    """The end of what the candidate's code printed."""

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read one that any release wrote. Version 1 did not state itself."""
        result = cls.model_validate_json(text)
        stated = "estimate_version" in result.model_fields_set
        return result if stated else result.model_copy(update={"estimate_version": 1})

    @property
    def trusted(self) -> bool:
        return self.estimate is None or self.estimate.trusted

    def summary(self, scoring: Scoring) -> dict[str, Any]:
        """The record that `evaluate --json` and `population --json` print."""
        return {
            "status": self.status,
            "reason": self.reason,
            "flags": self.flags,
            "n_params": self.size.parameters,
            "size": self.size.model_dump(exclude={"counted", "small_in_table"}),
            "counted_constants": [constant.model_dump() for constant in self.size.counted],
            "scoring": scoring,
            "losses": self.scores.get(scoring, {}),
            "scores": self.scores,
            "estimate": self.estimate.model_dump() if self.estimate else None,
            "estimate_version": self.estimate_version,
            "unknowns": self.unknowns,
            "intervals": {name: interval.model_dump() for name, interval in self.intervals.items()},
            "fit": self.fit.model_dump(include={"seconds", "evaluations", "stop_reason", "engine", "notes"}),
        }


class Job(BaseModel, frozen=True):
    problem: ProblemSource
    sources: Sources
    held_out_seed: int
    """Chooses the scored points and observations. It never enters the sandbox."""
    warm_start: dict[str, Any] = {}
    """The parent's fitted values, as `Formula.named_values` gives them."""
    fit: bool = True
    dry_run: bool = False
    """Whether to check the files and score the starting values quickly, without the held-out observations."""
    budget: float | None = None
    """Seconds for the fit, if not the problem's own budget."""
    engine: Engine = "native"
    scoring: Scoring = DEFAULT_SCORING
    max_numbers: int | None = None
    """The run's limit on fitted numbers."""
    unconfined: Unconfined = False
    rescore: Result | None = None
    """A scored result. If given, its formula is scored afresh, and nothing is traced or fitted."""
