"""Explain one formula within a time budget: its laws, those of its peers, and then its constants."""

import math
import time
from collections.abc import Callable, Sequence

import numpy as np
from threadpoolctl import threadpool_limits

from asys_mcp.evaluation.explain.agreement import Peer, law_compared, measured, time_compared
from asys_mcp.evaluation.explain.constants import OUT_OF_TIME, constants
from asys_mcp.evaluation.explain.ends import laws_in_space
from asys_mcp.evaluation.explain.names import LONGEST, named_constants
from asys_mcp.evaluation.explain.records import Constant, Explanation, Law, SingularTime
from asys_mcp.evaluation.explain.singular_time import singular_time
from asys_mcp.evaluation.explain.subject import Subject
from asys_mcp.evaluation.records import WORST, Estimate
from asys_mcp.evaluation.scoring.strict import strict_scores
from asys_mcp.expression import Formula
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.family import middle

_PEERS_SHARE = 0.3
"""Of the budget, for measuring the laws of other candidates."""


def explain(
    problem: Problem,
    formula: Formula,
    held_out_seed: int,
    *,
    peers: Sequence[Peer] = (),
    is_flagged: bool = False,
    seconds: float = math.inf,
    say: Callable[[str], None] = lambda _: None,
) -> Explanation:
    """The formula's own error and laws are always found. `seconds` bounds the start of all further work."""
    began, centre = time.monotonic(), middle(problem)
    with threadpool_limits(1), np.errstate(all="ignore"):
        say("estimating the error")
        whole = _subject(Bound(problem, formula), held_out_seed, is_flagged)
        say("measuring power laws")
        subject = _subject(centre.bound(formula), held_out_seed, is_flagged) if problem.is_family else whole
        laws, singular = _laws(subject)
        said, until = [], time.monotonic() + _PEERS_SHARE * seconds
        for peer in peers if measured(laws, singular) else ():
            if time.monotonic() < min(until, began + seconds):
                say(f"measuring the power laws of {peer.id}")
                said.append((peer, measured(*_laws(_subject(centre.bound(peer.formula), held_out_seed)))))
        unmeasured = len(peers) - len(said) if measured(laws, singular) else 0
        named = [(peer, _values(problem, peer.formula)) for peer in peers]
        result = constants(whole, held_out_seed, named, began + seconds, say)
    relative = whole.estimate.relative if math.isfinite(whole.estimate.relative) else WORST
    return Explanation(
        estimate=Estimate(relative=relative, trusted=whole.estimate.trusted, why=whole.estimate.why),
        doubt=whole.doubt,
        member=centre.text,
        time=subject.domain.time and subject.last_time,
        level=result.level,
        refitted=result.refitted,
        together=result.together,
        constants=result.found,
        laws=[law_compared(law, said) for law in laws],
        singular_time=singular and time_compared(singular, said),
        independent=[peer.id for peer in peers if peer.is_independent],
        relatives=[peer.id for peer in peers if not peer.is_independent],
        undone=_undone(formula, result.found, unmeasured),
        ran_out_of_time=bool(unmeasured) or result.ran_out_of_time,
    )


def _subject(bound: Bound, held_out_seed: int, is_flagged: bool = False) -> Subject:
    estimate = strict_scores(bound, held_out_seed).estimate
    doubt = "" if estimate.trusted and estimate.relative < math.inf else "the error estimate is not trusted"
    return Subject(bound, estimate, "the formula failed an audit" if is_flagged else doubt)


def _laws(subject: Subject) -> tuple[list[Law], SingularTime | None]:
    return list(laws_in_space(subject)), singular_time(subject)


def _values(problem: Problem, formula: Formula) -> dict[str, float]:
    return {
        named.name: named.shown(formula.values[named.index]) for named in named_constants(problem, formula)
    }


def _undone(formula: Formula, found: Sequence[Constant], unmeasured: int) -> list[str]:
    late = sum(constant.claim.why == OUT_OF_TIME for constant in found)
    untried = sum(bool(each.fraction and each.fraction.verdict == "untried") for each in found)
    long = [p.name for p in formula.parameters if math.prod(p.shape) > LONGEST]
    listed = ", ".join(long[:6]) + f" and {len(long) - 6} more" * (len(long) > 6)
    notes = {
        f"The time ran out before {late} of the {len(found)} constants had been examined.": late,
        f"{untried} of the fractions could not be tested by a refit.": untried,
        f"The time ran out before the laws of {unmeasured} of the other candidates had been measured, so the "
        "ranges of the exponents do not cover theirs.": unmeasured,
        f"Tensors with more than {LONGEST} entries are not examined: {listed}.": len(long),
    }
    return [note for note, applies in notes.items() if applies]
