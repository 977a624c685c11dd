"""What the queue needs from a place that runs evaluations."""

from collections.abc import Callable
from typing import Protocol

from asys_mcp.evaluation.records import Job, Progress, Result

OnProgress = Callable[[Progress], None]


class EvaluatorDied(Exception):
    """The process that had a job ended without an answer. The job may or may not be to blame."""


class Executor(Protocol):
    def warm(self) -> None:
        """Get ready for a first job, without waiting."""

    def evaluate(self, job: Job, on_progress: OnProgress) -> Result:
        """Thread-safe and blocking. Raises `EvaluatorDied`, or `AsysError` for an unusable environment."""

    def close(self) -> None:
        """End every evaluation in progress."""
