"""A second opinion on constants that speak of a limit: exponents, and the time in a factor T - t.

A fit determines such a constant as it acts within the problem's range, which may be far from the limit. A
pure power fits u' = u^2 + u^1.8 well with the exponent 1.08, not 1. So its range must also cover the law
that was measured in the whole formula, and if there is none the reader is told.
"""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from asys_mcp.evaluation.explain.records import Constant, Law, SingularTime
from asys_mcp.evaluation.explain.subject import Subject

_NEAR = 0.1
"""A law belongs to a constant that is this near to its exponent, as a share of that or of 1."""
EXACT = 1e-10
"""A formula with so small an error is the solution, and its constants need no second opinion."""

Role = Literal["exponent", "time"]


def roles(subject: Subject) -> dict[int, Role]:
    """For the entries of the formula's values that have one."""
    formula = subject.bound.formula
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
    return found | dict.fromkeys(_times(subject), "time")


def _times(subject: Subject) -> Iterator[int]:
    """The entries that give a late T in T - t or t/T, with any signs, as they are or by their exp."""
    formula, column = subject.bound.formula, subject.domain.time_column
    nodes, reachable = formula.graph.nodes, formula.graph.reachable(formula.outputs)

    def unsigned(node: int) -> int:
        return unsigned(nodes[node].args[0]) if nodes[node].op == "neg" else node

    # The t/T of exp(-t/T) is a rate of decay.
    read = {
        unsigned(arg)
        for node in reachable
        if nodes[node].op not in ("exp", "neg")
        for arg in nodes[node].args
    }
    for node in (each for each in read if nodes[each].op in ("add", "sub", "div")):
        args = [nodes[unsigned(arg)] for arg in nodes[node].args]
        if any(arg.op == "input" and arg.data == column for arg in args):
            for arg in args:
                entry = nodes[arg.args[0]] if arg.op == "exp" else arg
                if entry.op == "param":
                    value = formula.values[int(entry.data)]
                    if subject.domain.evolving.share(np.exp(value) if arg.op == "exp" else value) > 1:
                        yield int(entry.data)


def against_laws(
    subject: Subject,
    constant: Constant,
    role: Role | None,
    laws: Sequence[Law],
    singular: SingularTime | None,
) -> Constant:
    claim, constant = constant.claim, constant.model_copy(update={"is_time": role == "time"})
    if role is None or constant.is_unknown or claim.range is None or subject.estimate.relative < EXACT:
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
