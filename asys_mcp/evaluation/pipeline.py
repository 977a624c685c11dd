"""From a candidate's files to its result: trace, admit, fit, score, audit and diagnose."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from threadpoolctl import threadpool_limits

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.admission import Rejected, admit
from asys_mcp.evaluation.audit import audit
from asys_mcp.evaluation.diagnostics import diagnose, why_not_finite
from asys_mcp.evaluation.dry_run import Trial, blinded, is_dear, seen_misfit
from asys_mcp.evaluation.family import admit_family, audit_family, diagnose_family, why_a_member_is_not_finite
from asys_mcp.evaluation.family.losses import pooled_paper_losses
from asys_mcp.evaluation.fitting.messages import FitRequest
from asys_mcp.evaluation.legible import OPEN_SEED, precision_of, vetted
from asys_mcp.evaluation.preparation import preparing
from asys_mcp.evaluation.records import (
    WORST,
    ConfidenceInterval,
    Estimate,
    FitSummary,
    Job,
    Losses,
    Progress,
    Result,
    Scoring,
    Size,
    Status,
)
from asys_mcp.evaluation.sandboxed import Confined, Failed
from asys_mcp.evaluation.sandboxes import warm_up
from asys_mcp.evaluation.scoring.strict import strict_scores
from asys_mcp.evaluation.size import size_of
from asys_mcp.evaluation.sources import clean, parse_config
from asys_mcp.evaluation.starting_values import kept_in_limits, started
from asys_mcp.expression import Formula, FormulaData
from asys_mcp.expression.engines import threads
from asys_mcp.expression.printing import printed_length
from asys_mcp.garbage import rare_collections
from asys_mcp.problem import Problem, build_problem
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.observations import split
from asys_mcp.sandbox import usable_cores

__all__ = ["assess", "evaluate", "formula_of", "warm_up"]


@dataclass
class _Reached:
    """How far a candidate has come. One that is rejected or fails keeps this in its result."""

    formula: FormulaData | None = None
    size: Size = field(default_factory=Size)
    fit: FitSummary = field(default_factory=FitSummary)
    admitted: Bound | None = None

    def stopped(self, status: Status, reason: str) -> Result:
        return Result(status=status, reason=reason, formula=self.formula, size=self.size, fit=self.fit)


def evaluate(
    job: Job, on_progress: Callable[[Progress], None] | None = None, cores: Callable[[], int] | None = None
) -> Result:
    """Evaluate a candidate. A bad candidate gives a result; only a bad environment raises.

    `cores` says how many it may keep busy just now, by default all. Their number shows in no figure.
    """
    with threads(cores or usable_cores()):
        return _rescored(job, job.rescore) if job.rescore else _evaluated(job, on_progress)


def _evaluated(job: Job, on_progress: Callable[[Progress], None] | None) -> Result:
    job = blinded(job) if job.dry_run else job
    confined = (Trial if job.dry_run else Confined)(job.unconfined)
    reached, report = _Reached(), on_progress or (lambda _: None)
    try:
        with threadpool_limits(1), rare_collections():
            problem = build_problem(job.problem)
            formula = _fitted(problem, job, confined, report, reached)
        report(Progress(stage="score", seconds=reached.fit.seconds, evaluations=reached.fit.evaluations))
        result = assess(
            problem,
            formula,
            job.held_out_seed,
            job.scoring,
            job.max_numbers,
            reached.size,
            dry=job.dry_run,
            admitted=reached.admitted,
            is_vetted=True,
        )
    except (Rejected, Failed) as error:
        result = reached.stopped("rejected" if isinstance(error, Rejected) else "failed", str(error))
    return result.model_copy(update={"fit": reached.fit, "output": confined.output})


def formula_of(job: Job, on_progress: Callable[[Progress], None]) -> Formula:
    """Without scores, and without the rules of a search unless there is a fit. A bad candidate raises."""
    with threadpool_limits(1), threads(usable_cores()):
        problem, confined = build_problem(job.problem), Confined(job.unconfined)
        return _fitted(problem, job, confined, on_progress, _Reached(), is_searched=False)


def _rescored(job: Job, stored: Result) -> Result:
    assert stored.formula
    problem, formula = build_problem(job.problem), Formula.from_data(stored.formula)
    return assess(problem, formula, job.held_out_seed, job.scoring, job.max_numbers, stored.size)


def _fitted(
    problem: Problem,
    job: Job,
    confined: Confined,
    report: Callable[[Progress], None],
    reached: _Reached,
    is_searched: bool = True,
) -> Formula:
    """Trace, admit and fit, noting each step in `reached`."""
    try:
        sources = clean(job.sources)
        config = parse_config(sources.config_yaml)
    except AsysError as error:
        raise Rejected(str(error)) from None

    report(Progress(stage="trace"))
    with preparing(problem):
        traced = confined.trace_unvetted(problem, sources.model_py, config)
    formula, notes = started(traced, problem.unknowns, config, job.warm_start)
    formula, moved = kept_in_limits(problem, formula)
    notes += moved
    formula = vetted(problem, formula, OPEN_SEED if job.fit else job.held_out_seed)
    reached.formula, reached.size = formula.to_data(), size_of(problem, formula, sources.model_py)
    reached.fit = FitSummary(notes=notes)
    if not is_searched and not (job.fit and formula.values.size):
        return formula
    if problem.is_family:
        admit_family(problem, formula)
    else:
        reached.admitted = admit(problem, formula)
    if not job.fit:
        return formula

    request = FitRequest(
        problem=split(job.problem, job.held_out_seed)[0],
        formula=reached.formula,
        loss_py=sources.loss_py,
        optim_py=sources.optim_py,
        config=config,
        budget=job.budget or problem.budget,
        engine=job.engine,
        scoring=job.scoring,
    )
    if isinstance(confined, Trial):
        reached.fit = FitSummary(notes=notes + confined.check(request))
        return formula

    report(Progress(stage="fit"))
    values, summary = confined.fit(request, report)
    formula, moved = kept_in_limits(problem, formula.with_values(np.array(values)))
    formula, reached.size = _vetted_anew(problem, formula, reached.size, job.held_out_seed, was_printed=True)
    reached.formula = formula.to_data()
    reached.fit = summary.model_copy(update={"notes": notes + summary.notes + moved})
    return formula


def assess(
    problem: Problem,
    formula: Formula,
    held_out_seed: int,
    scoring: Scoring,
    max_numbers: int | None,
    size: Size,
    *,
    dry: bool = False,
    admitted: Bound | None = None,
    is_vetted: bool = False,
) -> Result:
    """Score, audit and diagnose a formula at its present values. No code of a worker runs.

    This is the one place that decides whether a result is finite. If it is not, the result is `failed`.
    In a `dry` run the estimate may be coarse, and `data` is that of the observations that a fit sees.
    `admitted` is the same formula at other values, whose derivatives need not be taken again.
    """
    coarse = dry and is_dear(problem, size)
    with threadpool_limits(1), rare_collections(), np.errstate(all="ignore"):
        if not is_vetted:
            formula, size = _vetted_anew(problem, formula, size, held_out_seed, was_printed=False)
        bound = admitted.sharing(problem, formula) if admitted else Bound(problem, formula)
        strict = strict_scores(bound, held_out_seed, quick=coarse)
        members = [each for each, _ in strict.members]
        paper = pooled_paper_losses(bound, members, held_out_seed)
        scores: dict[Scoring, Losses] = {"paper": paper, "strict": strict.losses}
        if dry:
            scores = {kind: losses | seen_misfit(bound, held_out_seed) for kind, losses in scores.items()}
        if bad := [name for name, loss in scores[scoring].items() if not math.isfinite(loss)]:
            why = why_a_member_is_not_finite(strict) if members else why_not_finite(bound)
            reason = f"These losses are not finite: {', '.join(bad)}. {why}"
            return _Reached(formula.to_data(), size).stopped("failed", reason)
        if members:
            flags = audit_family(problem, formula, members, held_out_seed, scoring)
            paragraphs = diagnose_family(bound, strict)
        else:
            flags = audit(problem, formula, held_out_seed, scoring, bound)
            paragraphs = diagnose(bound, strict.estimate)
        described = {"Size": size.describe(max_numbers)}
        too_large = max_numbers is not None and size.numbers > max_numbers
        diagnostics = (described if too_large else {}) | paragraphs | described
        found = strict.estimate
        precision = precision_of(bound, found.relative, found.unknowns) if found.trusted and not dry else ()
    return Result(
        status="scored",
        flags=flags,
        formula=replace(formula, precision=precision).to_data(),
        size=size,
        scores={
            kind: {name: _finite(loss) for name, loss in losses.items()} for kind, losses in scores.items()
        },
        estimate=Estimate(relative=_finite(found.relative), trusted=found.trusted, why=found.why),
        coarse=coarse,
        unknowns=bound.unknowns(),
        unknown_errors={name: shift for name, shift in found.unknowns.items() if math.isfinite(shift)},
        intervals={
            name: found.intervals.get(name) or ConfidenceInterval.missing(found.why)
            for name in (problem.unknowns if problem.source.observations else ())
        },
        diagnostics=diagnostics,
    )


def _vetted_anew(
    problem: Problem, formula: Formula, size: Size, seed: int, *, was_printed: bool
) -> tuple[Formula, Size]:
    """If the written form must go, the length becomes that of the graph."""
    if formula.written and not (formula := vetted(problem, formula, seed, was_printed=was_printed)).written:
        length = printed_length(formula, problem.coordinates, problem.fields)
        return formula, size.model_copy(update={"length": length})
    return formula, size


def _finite(figure: float) -> float:
    return float(figure) if math.isfinite(figure) else WORST
