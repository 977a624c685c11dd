"""Explain one formula within a time budget: its laws, those of its peers, and then its constants."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from asys_mcp.evaluation.explain.agreement import Peer, law_compared, measured, time_compared
from asys_mcp.evaluation.explain.constants import OUT_OF_TIME, constants
from asys_mcp.evaluation.explain.ends import laws_in_space
from asys_mcp.evaluation.explain.names import LONGEST, is_long, named_constants
from asys_mcp.evaluation.explain.records import Constant, Explanation, Law, SingularTime
from asys_mcp.evaluation.explain.singular_time import singular_time
from asys_mcp.evaluation.explain.subject import OutOfBudget, Subject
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
    """The budget of `seconds` starts once the error has been estimated. A step under way is finished."""
    centre = middle(problem)
    with threadpool_limits(1), np.errstate(all="ignore"):
        say("estimating the error")
        whole = _subject(Bound(problem, formula), held_out_seed, is_flagged)
        subject = _subject(centre.bound(formula), held_out_seed, is_flagged) if problem.is_family else whole
        deadline = time.monotonic() + seconds
        say("measuring power laws")
        laws, singular, late = _laws(replace(subject, deadline=deadline))
        said, until = [], min(deadline, time.monotonic() + _PEERS_SHARE * seconds)
        asked = peers if measured(laws, singular) else ()
        for peer in asked:
            if time.monotonic() < until:
                say(f"measuring the power laws of {peer.id}")
                other = replace(_subject(centre.bound(peer.formula), held_out_seed), deadline=deadline)
                their_laws, their_time, is_late = _laws(other)
                said += [(peer, measured(their_laws, their_time))] * (not is_late)
        if len(said) < len(asked):
            late.append(
                f"The time ran out before the laws of {len(asked) - len(said)} of the other candidates had "
                "been measured, so the exponents' ranges do not cover theirs."
            )
        named = [(peer, _values(problem, peer.formula)) for peer in peers]
        laws, singular = [law_compared(law, said) for law in laws], singular and time_compared(singular, said)
        result = constants(whole, held_out_seed, laws, singular, named, deadline, say)
    late += _late(result.found)
    relative = whole.estimate.relative if math.isfinite(whole.estimate.relative) else WORST
    return Explanation(
        estimate=Estimate(relative=relative, trusted=whole.estimate.trusted, why=whole.estimate.why),
        doubt=whole.doubt,
        member=centre.text,
        time=subject.last_time if subject.domain.time else None,
        level=result.level,
        refitted=result.refitted,
        together=result.together,
        constants=result.found,
        laws=laws,
        singular_time=singular,
        independent=[peer.id for peer in peers if peer.is_independent],
        relatives=[peer.id for peer in peers if not peer.is_independent],
        undone=[*late, *_too_long(formula)],
        ran_out_of_time=bool(late),
    )


def _subject(bound: Bound, held_out_seed: int, is_flagged: bool = False) -> Subject:
    estimate = strict_scores(bound, held_out_seed).estimate
    doubt = "" if estimate.trusted and estimate.relative < math.inf else "the error estimate is not trusted"
    return Subject(bound, estimate, "the formula failed an audit" if is_flagged else doubt)


def _laws(subject: Subject) -> tuple[list[Law], SingularTime | None, list[str]]:
    """And a note if the time ran out."""
    laws: list[Law] = []
    left = "the search for laws in space and for a singular time"
    try:
        laws.extend(laws_in_space(subject))
        left = "the search for a singular time"
        return laws, singular_time(subject), []
    except OutOfBudget:
        return laws, None, [f"The time ran out before the end of {left}."]


def _values(problem: Problem, formula: Formula) -> dict[str, float]:
    return {
        named.name: named.shown(formula.values[named.index]) for named in named_constants(problem, formula)
    }


def _late(found: Sequence[Constant]) -> list[str]:
    late = sum(constant.claim.why == OUT_OF_TIME for constant in found)
    return [f"The time ran out before {late} of the {len(found)} constants had been examined."] * bool(late)


def _too_long(formula: Formula) -> list[str]:
    names = [p.name for p in formula.parameters if is_long(p, formula)]
    listed = ", ".join(names[:6]) + f" and {len(names) - 6} more" * (len(names) > 6)
    return [f"Tensors with more than {LONGEST} free entries are not examined: {listed}."] * bool(names)
