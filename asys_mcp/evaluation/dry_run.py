"""What sets a dry run apart: it tries `loss.py` and `optim.py` without a fit, and sees nothing held out."""

import numpy as np

from asys_mcp.evaluation import constraints
from asys_mcp.evaluation.fitting.messages import FitRequest
from asys_mcp.evaluation.records import Job, Size
from asys_mcp.evaluation.sandboxed import GRACE_SECONDS, Confined, Failed
from asys_mcp.evaluation.sandboxes import for_fits
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.observations import split
from asys_mcp.sandbox import Limits

PUBLIC_SEED = 0
_MANY_OPERATIONS = 2000
_TRIAL_SECONDS = 10.0


class Trial(Confined):
    """Tries the files of a fit, where `Confined` runs them."""

    def check(self, request: FitRequest) -> list[str]:
        """Raise Failed for a mistake in them. The notes say what was left unchecked."""
        if not (request.loss_py or request.optim_py):
            return []
        request = request.model_copy(update={"budget": min(request.budget, _TRIAL_SECONDS)})
        seconds = request.budget + GRACE_SECONDS
        sandbox = for_fits(self._unconfined)
        outcome = self._run(sandbox, "check_entry", request.model_dump(mode="json"), Limits(seconds))
        if outcome.timed_out:
            return [
                f"loss.py and optim.py are NOT checked: their first step took more than {seconds:g} s. "
                "Look for an endless loop, or use fewer points."
            ]
        if outcome.reply is None:
            raise Failed(f"While loss.py and optim.py were tried: {outcome.failure}")
        if "failed" in outcome.reply:
            raise Failed(str(outcome.reply["failed"])[-8000:])
        files = [
            name for name, text in (("loss.py", request.loss_py), ("optim.py", request.optim_py)) if text
        ]
        return [f"{' and '.join(files)} ran for one step without an error."]


def blinded(job: Job) -> Job:
    """The job without its secrets, so that no figure can depend on them.

    Each held-out observation gets the mean of the others as its value. The seed must then stay, since it says
    which those are. Without observations, the points are those of a public seed.
    """
    seen, hidden = split(job.problem, job.held_out_seed)
    if not hidden:
        return job.model_copy(update={"held_out_seed": PUBLIC_SEED})
    mean = float(np.mean([row[-1] for row in seen.observations]))
    rows = [*seen.observations, *([*row[:-1], mean] for row in hidden)]
    return job.model_copy(update={"problem": job.problem.model_copy(update={"observations": rows})})


def seen_misfit(bound: Bound, held_out_seed: int) -> dict[str, float]:
    """The loss `data` on the observations that a fit sees, if there are any."""
    if not (rows := split(bound.problem.source, held_out_seed)[0].observations):
        return {}
    return constraints.observed(bound, np.array(rows)).mean_squares(bound)


def is_dear(problem: Problem, size: Size) -> bool:
    """Whether the full estimate takes seconds. If not, a coarse one saves little and loses its check."""
    return problem.is_family or problem.domain.dimension > 1 or size.operations > _MANY_OPERATIONS
