"""A second opinion on constants that speak of a limit: exponents, and the time in a factor T - t.

A fit determines such a constant as it acts within the problem's range, which may be far from the limit. A
pure power fits u' = u^2 + u^1.8 well with the exponent 1.08, not 1. So its range must also cover the law
that was measured in the whole formula, and if there is none the reader is told.
"""

from collections.abc import Sequence
from typing import Literal

from asys_mcp.evaluation.explain.records import Constant, Law, SingularTime
from asys_mcp.evaluation.explain.subject import Subject

_NEAR = 0.1
"""A law belongs to a constant that is this near to its exponent, as a share of that or of 1."""
_EXACT = 1e-10
"""A formula with so small an error is the solution, and its constants need no second opinion."""

Role = Literal["exponent", "time"]


def roles(subject: Subject) -> dict[int, Role]:
    """For the entries of the formula's values that have one."""
    formula, time = subject.bound.formula, subject.domain.time_column
    nodes = formula.graph.nodes
    found: dict[int, Role] = {}
    scalars: dict[int, set[int]] = {}  # What does not depend on the place, with the values that it reads.
    offsets: dict[int, set[int]] = {}  # The same for the constant part of a sum.
    logarithms: set[int] = set()
    for node in formula.graph.reachable(formula.outputs):
        op, args, data = nodes[node]
        if op not in ("input", "dense") and all(arg in scalars for arg in args):
            scalars[node] = {int(data)} if op == "param" else set().union(*(scalars[arg] for arg in args))
            offsets[node] = scalars[node]
            continue
        offsets[node] = set().union(*(offsets[arg] for arg in args if op in ("add", "sub", "neg")))
        is_scaled = op in ("mul", "neg") and not logarithms.isdisjoint(args)
        logarithms |= {node} if op in ("log", "log1p", "atanh") or is_scaled else set()
        powers = args[1:] if op == "pow" else args if is_scaled else ()
        found |= {index: "exponent" for arg in powers for index in offsets[arg]}
        if op in ("sub", "div") and any(nodes[arg].op == "input" and nodes[arg].data == time for arg in args):
            for index in (int(nodes[arg].data) for arg in args if nodes[arg].op == "param"):
                if subject.domain.evolving.share(formula.values[index]) > 1:
                    found[index] = "time"
    return found


def against_laws(
    subject: Subject,
    constant: Constant,
    role: Role | None,
    laws: Sequence[Law],
    singular: SingularTime | None,
) -> Constant:
    claim = constant.claim
    if role is None or constant.is_unknown or claim.range is None or subject.estimate.relative < _EXACT:
        return constant
    ranges = []
    if role == "time" and singular and singular.time.range:
        ranges.append(singular.time.range)
    for law in [*laws, *(singular.laws if singular else [])] if role == "exponent" else ():
        if law.kind == "power" and law.exponent and law.exponent.range:
            size = abs(law.exponent.value)
            # A field that vanishes linearly says nothing of an exponent that happens to be near 1.
            is_regular = law.exponent.value > 0 and abs(size - round(size)) < 1e-3 and law in laws
            if not is_regular and abs(abs(claim.value) - size) < _NEAR * max(size, 1):
                sign = 1 if law.exponent.value * claim.value > 0 else -1
                ranges.append((sign * law.exponent.range[0], sign * law.exponent.range[1]))
    if not ranges:
        return constant.model_copy(update={"is_effective": True})
    nearest = min(ranges, key=lambda ends: max(abs(end - claim.value) for end in ends))
    return constant.model_copy(
        update={"claim": claim.covering(*nearest), "law": (min(nearest), max(nearest))}
    )
