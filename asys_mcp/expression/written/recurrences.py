"""What a loop does to the variables that it carries from one pass to the next.

Each is a sequence. If a pass is s -> A s + B, the sequence has a closed form: a sum for A = 1, a product for
B = 0, and for an A that does not change, as in Horner's rule, a sum of powers. Any other stays a recurrence.
A variable that only keeps another's last value makes that one a recurrence of higher order.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from asys_mcp.expression.written.sums import over, times_power
from asys_mcp.expression.written.terms import (
    ONE,
    SUMS,
    ZERO,
    Definition,
    Term,
    Variable,
    apply,
    by_cases,
    lift,
    multiples,
)
from asys_mcp.expression.written.walks import definitions_of, is_recurrence, substituted, unfolded, walk


@dataclass(frozen=True)
class Loop:
    """The index runs through `range(start, stop)`, or back through it."""

    index: Variable
    start: Term
    stop: Term
    descending: bool = False

    @property
    def step(self) -> int:
        return -1 if self.descending else 1

    @property
    def lead(self) -> int:
        """The pass k makes the member k + lead. That way no member has a negative number."""
        return int(self.start is ZERO and not self.descending)

    @property
    def first(self) -> Term:
        """The number of the member that the loop starts from."""
        return self.stop if self.descending else self.start + (self.lead - 1)

    @property
    def last(self) -> Term:
        return self.start if self.descending else self.stop + (self.lead - 1)

    def member(self, sequence: Definition, number: Term) -> Term:
        return substituted(sequence.at(), {self.index: number})

    def before(self, sequence: Definition) -> Term:
        return self.member(sequence, self.index.term + (self.lead - self.step))

    def after(self, sequence: Definition) -> Term:
        return self.member(sequence, self.index.term + self.lead)


@dataclass
class Carried:
    sequence: Definition
    """Its variables include the loop's index. `solve` gives it a body."""
    initial: Term
    new: Term
    """What a pass makes of it, in terms of `Loop.before`."""


def taken_over(value: Term, member: Term) -> Term:
    """If a member of a sequence was first given a name, let that name mean the member. Returns its body."""
    if value.op != "use" or (value.data.body.is_case and is_recurrence(value.data)):
        return value
    own = {
        arg.data: variable.term
        for arg, variable in zip(value.args, value.data.variables, strict=True)
        if arg.op == "variable"
    }
    if len(own) < len(value.args) or not member.free <= own.keys():
        return value
    body, value.data.body = unfolded(value), substituted(member, own)
    return body


def filled_in(loop: Loop, array: Carried, sizes: Mapping[Variable, Term]) -> bool:
    """If each pass sets the next entry of an array, define its entries once and for all.

    That assumes that no entry is read before it is set. `sizes` has the length of each of its axes.
    """
    new, k = array.new, loop.index.term
    if not new.is_case or new.args[0].op != "eq":
        return False
    (left, right), value = new.args[0].args, new.args[1]
    if new.args[2] is not loop.before(array.sequence) or len(axes := new.args[0].free & sizes.keys()) != 1:
        return False
    (axis,) = axes
    gap = (left - right) * multiples(left - right).get(axis.term, 0)
    shift = axis.term - k - gap  # The pass k sets the entry k + shift.
    first, size = (loop.start + shift).value, sizes[axis]
    if (
        shift.free
        or axis in value.free
        or first is None
        or (loop.stop + shift) is not size
        or loop.descending
    ):
        return False
    starts = [(n, substituted(array.initial, {axis: lift(n)})) for n in range(int(first))]
    array.sequence.body = by_cases(axis.term, [*starts], substituted(value, {loop.index: axis.term - shift}))
    return True


def solve(loop: Loop, carried: Sequence[Carried]) -> list[Term]:
    """Define each sequence, and return its value after the loop."""
    sequences = {each.sequence for each in carried}
    for each in carried:
        new = None
        while each.new is not new and each.new.op == "use" and each.new.data not in sequences:
            new, each.new = each.new, taken_over(each.new, loop.after(each.sequence))
    followers = {each.new: each for each in carried if each.new is not loop.before(each.sequence)}
    single = []
    for each in carried:
        _recur(loop, [each])
    for each in carried:
        if all(each.new is not loop.before(other) for other in sequences - {each.sequence}):
            chain = [each]
            while (follower := followers.get(loop.before(chain[-1].sequence))) and (
                follower.sequence.variables == each.sequence.variables
            ):
                chain.append(follower)
            if len(chain) > 1:
                _recur(loop, chain)
            else:
                single.append(each)
    finals = {each.sequence: loop.member(each.sequence, loop.last) for each in carried}
    for each in single:
        linear = _linear(each.new, loop.before(each.sequence))
        if linear and (final := _closed(loop, each.initial, *linear, loop.index, loop.last)):
            general = _closed(loop, each.initial, *linear, Variable("j"), loop.index.term)
            assert general
            finals[each.sequence], each.sequence.body, each.sequence.incidental = final, general, True
    return list(finals.values())


def _recur(loop: Loop, chain: list[Carried]) -> None:
    """Each of the chain holds the last value of the one before it."""
    head, k = chain[0], loop.index.term
    lowest = (loop.first - (len(chain) - 1)).value
    offset = -lowest if not loop.descending and lowest is not None and lowest < 0 else 0
    sequence = head.sequence
    if len(chain) > 1:
        stem = _common_start([each.sequence.name for each in chain])
        sequence = Definition(stem or sequence.name, sequence.variables, ZERO)
        for lag, each in enumerate(chain):
            each.sequence.body = loop.member(sequence, k + (offset - lag * loop.step))
    starts = [(loop.first + (offset - lag * loop.step), each.initial) for lag, each in enumerate(chain)]
    general = substituted(head.new, {loop.index: k - (loop.lead + offset)})
    sequence.body = by_cases(k, [*reversed(starts)], general)


def _common_start(names: list[str]) -> str:
    """T for T0 and T1."""
    columns = itertools.takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    return "".join(letters[0] for letters in columns).rstrip("_")


def _closed(loop: Loop, initial: Term, factor: Term, rest: Term, j: Variable, number: Term) -> Term | None:
    """The member with this number, if a pass is s -> factor s + rest."""
    start, stop = (number, loop.stop) if loop.descending else (loop.start, number + (1 - loop.lead))
    factor, rest = (substituted(term, {loop.index: j.term}) for term in (factor, rest))
    if factor is ZERO:
        return None
    if j not in factor.free:
        later = j.term - start if loop.descending else stop - 1 - j.term
        total = over("sum", j, start, stop, times_power(rest, factor, later))
        return times_power(initial, factor, stop - start) + total
    return initial * over("product", j, start, stop, factor) if rest is ZERO else None


def _linear(root: Term, state: Term) -> tuple[Term, Term] | None:
    """A and B for which the term is A state + B, and neither depends on the state."""
    split: dict[Term, tuple[Term, Term]] = {}
    for term in walk(root):
        op, args = term.op, term.args
        if term is state:
            split[term] = ONE, ZERO
        elif op == "use" and (term.data is state.data or state.data in definitions_of([term])):
            inner = None if term.data.body.is_case else _linear(unfolded(term), state)
            if inner is None:
                return None
            split[term] = inner
        elif varying := [arg in split for arg in args] if any(arg in split for arg in args) else None:
            parts = [split.get(arg, (ZERO, arg)) for arg in args]
            if op in (*SUMS, "neg"):
                split[term] = apply(op, *(p[0] for p in parts)), apply(op, *(p[1] for p in parts))
            elif term.is_case or (op == "mul" and not all(varying)) or (op == "div" and not varying[1]):
                kept = (
                    [not term.is_case and not v for v in varying] if op != "where" else [True, False, False]
                )
                a, b = (
                    apply(
                        op, *(arg if fixed else p[k] for arg, fixed, p in zip(args, kept, parts, strict=True))
                    )
                    for k in (0, 1)
                )
                split[term] = a, b
            else:
                return None
    return split.get(root)
