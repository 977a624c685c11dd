"""From a candidate's files to its result: trace, admit, fit, score, audit and diagnose."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.admission import Rejected, admit
from asys_mcp.evaluation.audit import audit
from asys_mcp.evaluation.diagnostics import diagnose, why_not_finite
from asys_mcp.evaluation.fitting.messages import FitRequest
from asys_mcp.evaluation.records import FitSummary, Job, Losses, Progress, Result, Scoring
from asys_mcp.evaluation.sandboxed import Confined, Failed, warm_up
from asys_mcp.evaluation.scoring.paper import paper_losses
from asys_mcp.evaluation.scoring.strict import strict_losses
from asys_mcp.evaluation.scoring.transport import Estimate, transport
from asys_mcp.evaluation.size import describe_size, size_of
from asys_mcp.evaluation.sources import clean, parse_config
from asys_mcp.evaluation.starting_values import started
from asys_mcp.problem import build_problem
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.observations import split

__all__ = ["evaluate", "warm_up"]

_WORST = 1e300
"""Stands for a loss that is not finite, in the scoring that the run does not use."""


def evaluate(job: Job, on_progress: Callable[[Progress], None] | None = None) -> Result:
    """Evaluate a candidate on one core. A bad candidate gives a result; only a bad environment raises."""
    confined = Confined(job.unconfined)
    found: dict[str, Any] = {}
    try:
        with threadpool_limits(1):
            _evaluate(job, confined, on_progress or (lambda _: None), found)
    except (Rejected, Failed) as error:
        found.update(status="rejected" if isinstance(error, Rejected) else "failed", reason=str(error))
    return Result(output=confined.output, **found)


def _evaluate(
    job: Job, confined: Confined, report: Callable[[Progress], None], found: dict[str, Any]
) -> None:
    """Fill `found` step by step, so that a candidate which fails keeps what it had reached."""
    problem = build_problem(job.problem)
    try:
        sources = clean(job.sources)
        config = parse_config(sources.config_yaml)
    except AsysError as error:
        raise Rejected(str(error)) from None

    report(Progress(stage="trace"))
    traced = confined.trace(problem, sources.model_py, config)
    formula, notes = started(traced, problem.unknowns, config, job.warm_start)
    found.update(formula=formula.to_data(), size=size_of(problem, formula), fit=FitSummary(notes=notes))
    admit(problem, formula)

    if job.fit:
        report(Progress(stage="fit"))
        request = FitRequest(
            problem=split(job.problem, job.held_out_seed)[0],
            formula=found["formula"],
            loss_py=sources.loss_py,
            optim_py=sources.optim_py,
            config=config,
            budget=job.budget or problem.budget,
            engine=job.engine,
        )
        values, summary = confined.fit(request, report)
        formula = formula.with_values(np.array(values))
        found.update(
            formula=formula.to_data(), fit=summary.model_copy(update={"notes": notes + summary.notes})
        )

    report(Progress(stage="score", seconds=found["fit"].seconds, evaluations=found["fit"].evaluations))
    bound = Bound(problem, formula)
    with np.errstate(all="ignore"):
        estimate = transport(bound, job.held_out_seed)
    scores = _scores(bound, job, estimate)
    flags = audit(problem, formula, job.held_out_seed)
    size = {"Size": describe_size(problem, formula, job.max_numbers)}
    too_large = job.max_numbers is not None and found["size"].numbers > job.max_numbers
    diagnostics = (size if too_large else {}) | diagnose(bound, estimate) | size
    found.update(
        status="scored", scores=scores, flags=flags, unknowns=bound.unknowns(), diagnostics=diagnostics
    )


def _scores(bound: Bound, job: Job, estimate: Estimate | None) -> dict[Scoring, Losses]:
    """Both sets of losses. This is the one place that decides whether a result is finite."""
    with np.errstate(all="ignore"):
        paper = paper_losses(bound, job.held_out_seed)
        strict = strict_losses(bound, job.held_out_seed, paper, estimate)
    scores: dict[Scoring, Losses] = {"paper": paper, "strict": strict}
    if bad := [name for name, loss in scores[job.scoring].items() if not math.isfinite(loss)]:
        raise Failed(f"These losses are not finite: {', '.join(bad)}. {why_not_finite(bound)}")
    return {
        scoring: {name: float(loss) if math.isfinite(loss) else _WORST for name, loss in losses.items()}
        for scoring, losses in scores.items()
    }
