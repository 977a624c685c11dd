"""What passes between the evaluator and the confined fit."""

from typing import Annotated, Any

from pydantic import BaseModel, Field, FiniteFloat

from asys_mcp.evaluation.records import DEFAULT_SCORING, FitSummary, Progress, Scoring
from asys_mcp.expression import FormulaData
from asys_mcp.expression.engines.kernel import Engine
from asys_mcp.problem.model import ProblemSource


class FitRequest(BaseModel, frozen=True):
    problem: ProblemSource
    formula: FormulaData
    loss_py: str
    optim_py: str
    config: dict[str, Any]
    budget: float
    engine: Engine
    scoring: Scoring = DEFAULT_SCORING
    """The default loss depends on it."""


class Checkpoint(BaseModel, frozen=True):
    """Sent while the fit runs. The last values stand in for the result if the fit has to be killed."""

    progress: Progress
    values: list[FiniteFloat] | None = None


class FitReply(BaseModel, frozen=True):
    values: list[FiniteFloat] = []
    summary: FitSummary = FitSummary()
    failed: Annotated[str, Field(max_length=8000)] = ""
