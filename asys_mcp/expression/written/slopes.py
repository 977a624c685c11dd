"""Derivatives worked out, for programs and for evaluation.

Each definition gets one for its own derivative.
"""

from collections.abc import Sequence
from typing import Any

from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.functions.slopes import Choice, Expr, Rule
from asys_mcp.expression.written.evaluation import MOST_STEPS, Unevaluable
from asys_mcp.expression.written.terms import (
    ONE,
    SUMS,
    ZERO,
    Definition,
    Term,
    TermBuilder,
    Variable,
    apply,
    in_order,
)
from asys_mcp.expression.written.walks import copied, definitions_of, everything, rewritten, substituted, walk

_BUILDER = TermBuilder()


def without_derivatives(roots: Sequence[Term], coordinates: Sequence[str] = ()) -> list[Term]:
    """The same values without a `derivative`."""
    slopes = _Slopes(coordinates)

    def expand(_: Term, term: Term) -> Term | None:
        return slopes.of(*term.args) if term.op == "derivative" else None

    if all(term.op != "derivative" for term in everything(roots)):
        return list(roots)
    roots = copied(roots)
    for definition in definitions_of(roots):
        definition.body = rewritten([definition.body], expand)[0]
    return rewritten(roots, expand)


class _Slopes:
    def __init__(self, coordinates: Sequence[str]) -> None:
        self._coordinates = coordinates
        self._made: dict[tuple[Definition, Term], Definition | None] = {}
        self._pending: list[tuple[Definition, Definition, Term]] = []
        self._steps = MOST_STEPS // 4

    def of(self, term: Term, by: Term) -> Term:
        slope = self._within(term, by)
        while self._pending:
            made, definition, by = self._pending.pop()
            made.body = self._within(definition.body, by)
        return slope

    def _within(self, root: Term, by: Term) -> Term:
        slopes: dict[Term, Term] = {}
        for term in walk(root):
            self._steps -= 1
            if self._steps < 0:
                raise Unevaluable("too many derivatives")
            slopes[term] = ONE if term is by else self._slope(term, [slopes[a] for a in term.args], by)
        return slopes[root]

    def _slope(self, term: Term, slopes: list[Term], by: Term) -> Term:
        op, args = term.op, term.args
        if op == "use":
            through = zip((variable.term for variable in term.data.variables), slopes, strict=True)
            pairs = [*([(by, ONE)] if by.op != "variable" else []), *through]
            return sum(
                (self._partial(term, each) * slope for each, slope in pairs if slope is not ZERO), ZERO
            )
        if all(slope is ZERO for slope in slopes):
            return ZERO
        if op in (*SUMS, "neg", "re", "im", "conj", "complex"):
            return apply(op, *slopes)
        if op == "arg":
            return apply("im", slopes[0] / args[0])
        if op == "sum":
            return apply(op, *args[:3], slopes[3])
        if op == "logsumexp":
            return apply("sum", *args[:3], apply("exp", args[3] - term) * slopes[3])
        if op == "product":
            other = Variable("j").term
            factor = apply(
                "where", apply("eq", other, args[0]), ONE, substituted(args[3], {args[0].data: other})
            )
            return apply("sum", *args[:3], slopes[3] * apply(op, other, *args[1:3], factor))
        if op not in FUNCTIONS:
            raise Unevaluable(f"{op} has no derivative")
        if op == "abs":
            return apply("re", apply("conj", apply("sign", args[0])) * slopes[0])
        rules = FUNCTIONS[op].slopes
        if isinstance(rules, Choice):
            return apply("where", _built(term, rules.takes_first), *slopes[-2:])
        if op == "div":
            return (slopes[0] - term * slopes[1]) / args[1]
        product = "mul" if op != "pow" or args[1].op == "const" else "mul0"
        parts = zip(rules, slopes, strict=True)
        return sum((apply(product, _built(term, r), s) for r, s in parts if r and s is not ZERO), ZERO)

    def _partial(self, use: Term, by: Term) -> Term:
        definition = use.data
        if (definition, by) not in self._made:
            made = None
            if by.op == "variable" or by in everything([definition.body]):
                name = self._coordinates[by.data] if by.op == "input" and self._coordinates else ""
                name = name or getattr(by.data, "name", "x")
                made = Definition(f"{definition.name}_{name}", in_order(definition.variables), ZERO)
                self._pending.append((made, definition, by))
            self._made[definition, by] = made
        made = self._made[definition, by]
        values = dict(zip(definition.variables, use.args, strict=True))
        return made.at(*(values[variable] for variable in made.variables)) if made else ZERO


def _built(term: Term, rule: Rule) -> Term:
    nodes: list[Any] = [term, *term.args]
    y, *arguments = (Expr(_BUILDER, node) for node in nodes)
    built: Any = y.lift(rule(y, *arguments)).node
    return (
        rewritten([built], _plain_product)[0] if built.op == "mul0" and built.args[0].op == "const" else built
    )


def _plain_product(_: Term, term: Term) -> Term | None:
    return apply("mul", *term.args) if term.op == "mul0" and term.args[0].op == "const" else None
