"""What the store holds. Times are seconds since the epoch."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, Field, PositiveInt

from asys_mcp.evaluation.records import DEFAULT_SCORING, ESTIMATE_VERSION, Result, Scoring, Sources, Status
from asys_mcp.problem.model import ProblemSource

Guidance = Literal["minimal", "full"]


class RunSettings(BaseModel, frozen=True):
    """What is fixed when a run is created."""

    scoring: Scoring = DEFAULT_SCORING
    guidance: Guidance = "full"
    max_numbers: PositiveInt | None = None
    budget: Annotated[float, Field(gt=0, allow_inf_nan=False)] | None = None
    """Seconds for each fit, if not the problem's own budget."""


@dataclass(frozen=True)
class Run:
    key: int
    name: str
    """Unique among the runs of its problem."""
    source: ProblemSource = field(repr=False)
    digest: str
    folder: str
    """Where the problem's folder lay when the run was created."""
    settings: RunSettings
    held_out_seed: int = field(repr=False)
    origin: str | None
    """The name of the run whose candidates and strategies it started from."""
    created: float

    @property
    def problem(self) -> str:
        return self.source.name


@dataclass(frozen=True)
class Assignment:
    id: str
    worker: str
    iteration: int
    strategy: str
    examples: tuple[str, ...]
    created: float


class Entry(NamedTuple):
    """A candidate without its files and formula: light enough to list by the hundred thousand."""

    id: str
    parent: str | None
    worker: str
    iteration: int
    """Counted from 1. The seed, and what was taken over from another run, have 0."""
    assignment: str | None
    submitted: float
    status: Status | Literal["pending"]
    flagged: bool
    parameters: int
    numbers: int
    operations: int
    losses: dict[str, float]
    """Under the run's scoring. Empty unless the status is `scored`."""
    trusted: bool = True
    """Whether the error estimate vouches for its figure."""
    why: str = ""
    """Why it does not."""
    estimate_version: int = ESTIMATE_VERSION
    """That of the whole run."""
    scales: Mapping[str, float] = {}
    """The size of each loss in the units of the run's problem, where it is not 1."""
    length: int = 0
    """As printed. It is 0 if it was not scored, or is one of very many old results and far from the front."""


@dataclass(frozen=True)
class Candidate:
    id: str
    run: Run
    parent: str | None
    worker: str
    iteration: int
    assignment: str | None
    submitted: float
    note: str
    sources: Sources
    result: Result | None
    """None until it has been evaluated."""
    earlier: tuple[Result, ...] = ()
    """What it had under earlier versions of the error estimate, the oldest first."""

    @property
    def losses(self) -> dict[str, float]:
        return self.result.scores.get(self.run.settings.scoring, {}) if self.result else {}

    def summary(self) -> dict[str, Any]:
        """The record that commands print as JSON."""
        outcome = (self.result or Result(status="failed")).summary(self.run.settings.scoring)
        return {
            "id": self.id,
            "problem": self.run.problem,
            "run": self.run.name,
            "parent": self.parent,
            "worker": self.worker,
            "iteration": self.iteration,
            "submitted": self.submitted,
            "note": self.note,
            **outcome,
            "status": self.result.status if self.result else "pending",
        }


@dataclass(frozen=True)
class Strategy:
    id: str
    text: str
    parent: str | None
    worker: str
    iteration: int
    created: float
    rating: float
    games: int


@dataclass(frozen=True)
class Game:
    """One comparison in one dimension. With no opponent, the strategy played its own examples."""

    iteration: int
    dimension: str
    strategy: str
    opponent: str | None
    score: float
    """For `strategy`: 1, 1/2 or 0."""


@dataclass(frozen=True)
class Hint:
    text: str
    created: float
