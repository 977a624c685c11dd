"""From a formula with fixed values to a candidate: refit it, write its files, and evaluate those."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.fitting.free_part import FreePart
from asys_mcp.evaluation.pipeline import evaluate
from asys_mcp.evaluation.records import FitSummary, Job, Result, Sources
from asys_mcp.evaluation.refit import Refit, Refitter
from asys_mcp.evaluation.sandboxed import Confined
from asys_mcp.evaluation.scales import loss_scales
from asys_mcp.evaluation.size import size_of
from asys_mcp.evaluation.sources import clean, parse_config
from asys_mcp.evaluation.starting_values import reproducing, started
from asys_mcp.expression import Formula
from asys_mcp.problem import build_problem


@dataclass(frozen=True, eq=False)
class Draft:
    """A formula, and the files that trace to it once its values are written into them."""

    sources: Sources
    formula: Formula
    edits: tuple[str, ...] = ()
    """What was changed in `model.py`."""


@dataclass(frozen=True)
class Simplified:
    sources: Sources
    result: Result
    changes: list[str]

    @property
    def formula(self) -> Formula:
        assert self.result.formula is not None
        return Formula.from_data(self.result.formula)

    @property
    def doubts(self) -> list[str]:
        """Why it cannot be vouched for."""
        estimate = self.result.estimate
        distrust = [f"not trusted: {estimate.why}"] if estimate and not estimate.trusted else []
        return [*(f"flagged, {flag}" for flag in self.result.flags), *distrust]


class Parent:
    """A scored candidate, which makes its children and says whether they are as good as itself."""

    def __init__(self, job: Job, result: Result, floor: float, say: Callable[[str], None]) -> None:
        assert result.formula is not None
        self.job, self.result, self.floor, self.say = job, result, floor, say
        self.problem = build_problem(job.problem)
        self.seconds = job.budget or self.problem.budget
        self.error = max(result.estimate.relative if result.estimate else 1.0, floor)
        stored = Formula.from_data(result.formula)
        self.draft = self.traced(clean(job.sources), stored)
        self.size = size_of(self.problem, stored)
        """Counted afresh, since an earlier release may have counted otherwise."""
        self.longest = min(self.size.length, size_of(self.problem, self.draft.formula).length)
        self.refusal = ""
        """What was wrong with the latest child that was refused."""

    def traced(self, sources: Sources, like: Formula) -> Draft:
        """The formula of these files, with the values of another."""
        config = parse_config(sources.config_yaml)
        traced = Confined(self.job.unconfined).trace(self.problem, sources.model_py, config)
        return Draft(sources, started(traced, self.problem.unknowns, config, like.named_values())[0])

    def children(self, draft: Draft, *, thorough: bool) -> Iterator[Simplified]:
        """The draft as scored candidates that are no longer than the parent, the likeliest to be good first.

        Under strict scoring the default loss is the score itself, so the first is the best unless `thorough`
        asks about the other losses too. Else the values as they stand, or the parent's own loss, may be.
        """
        self.say("refitting on the equation")
        began, plain = time.monotonic(), draft.sources.model_copy(update={"loss_py": "", "optim_py": ""})
        formula, refit = self._refitted(draft.formula)
        summary = FitSummary(
            seconds=time.monotonic() - began,
            stop_reason=refit.reason,
            notes=["`simplify` fitted these values under the default loss."],
        )
        first = list(self._evaluated(replace(draft, sources=plain, formula=formula), summary))
        yield from first
        if first and refit.is_estimate and not (thorough or first[0].doubts):
            return
        summary = FitSummary(notes=["`simplify` fitted these values to the parent's field."])
        if (formula.values != draft.formula.values).any():
            yield from self._evaluated(replace(draft, sources=plain), summary)
        if draft.sources.loss_py:
            self.say("refitting with the parent's loss.py")
            yield from self._evaluated(draft, None)

    def holds(self, child: Simplified, tolerance: float) -> bool:
        """Whether it is smaller and as sound, with each loss at round-off or within the tolerance."""
        job, result = self.job, child.result
        scales, losses = loss_scales(job.problem, job.scoring), result.scores[job.scoring]
        is_close = all(
            losses.get(name, math.inf) <= max(self.floor * scales.get(name, 1.0), loss * (1 + tolerance))
            for name, loss in self.result.scores[job.scoring].items()
        )
        is_trusted = result.trusted or not (job.scoring == "strict" and self.result.trusted)
        is_smaller = (result.size.numbers, result.size.length) < (self.size.numbers, self.size.length)
        return is_close and is_trusted and is_smaller and _audits(result) <= _audits(self.result)

    def _refitted(self, formula: Formula) -> tuple[Formula, Refit]:
        part, job = FreePart.of(formula, self.problem.unknowns), self.job
        if not part.is_free.any():
            return formula, Refit(formula.values, math.nan, True, True, "not fitted: every value is fixed.")
        held = {int(i): float(part.formula.values[i]) for i in np.flatnonzero(~part.is_free)}
        refitter = Refitter(self.problem, part.formula, job.held_out_seed, job.scoring)
        refit = refitter.fit(held, steps=40, seconds=self.seconds)
        return formula.with_values(part.completed(refit.values)), refit

    def _evaluated(self, draft: Draft, fitted: FitSummary | None) -> Iterator[Simplified]:
        """Without a summary of its fit, the pipeline fits it."""
        sources, inherited = reproducing(draft.formula, draft.sources), {}
        try:
            parse_config(clean(sources).config_yaml)
        except AsysError:  # A large network's values do not fit into a file, so the parent hands them down.
            sources = reproducing(draft.formula, draft.sources, with_start=False)
            inherited = draft.formula.named_values()
        self.say("scoring and auditing")
        changed = {"sources": sources, "warm_start": inherited, "fit": fitted is None}
        result = evaluate(self.job.model_copy(update=changed))
        if result.status != "scored":
            self.refusal = f"was {result.status}: {result.reason}"
        elif result.size.length > self.longest:
            self.refusal = f"prints longer than its parent ({result.size.length} against {self.longest})."
        else:
            result = result.model_copy(update={"fit": fitted or result.fit})
            yield Simplified(sources, result, [*draft.edits, *self._changes(draft.formula)])

    def _changes(self, formula: Formula) -> Iterator[str]:
        before, read = self.draft.formula, formula.graph.leaves(formula.outputs, "param")
        old_labels, labels = before.labels(), formula.labels()
        old = dict(zip(old_labels, before.values.tolist(), strict=True))
        known = {old_labels[index] for index in before.fixed}
        new = [index for index in sorted(formula.fixed) if labels[index] not in known]
        gone = {index for index in new if index not in read or not formula.values[index]}
        for index in (index for index in new if index not in gone):
            label, value = labels[index], formula.values[index]
            was, ratio = f"{old.get(label, value):.6g}", Fraction(value).limit_denominator(10)
            yield f"fix {label} at {ratio}" if was == f"{value:.6g}" else f"set {label} = {was} to {ratio}"
        names: list[str] = []
        for parameter in formula.parameters:
            span = parameter.indices
            names += [parameter.name] if gone.issuperset(span) else [labels[i] for i in span if i in gone]
        if names:
            yield f"drop {', '.join(names)}"


def _audits(result: Result) -> set[str]:
    return {flag.partition(":")[0] for flag in result.flags}
