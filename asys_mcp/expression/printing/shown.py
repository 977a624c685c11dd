"""The terms that are printed: the written form if there is one, and else the graph, made fit for a style."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np

from asys_mcp.expression.formula import Formula
from asys_mcp.expression.printing.shifts import without_shifts
from asys_mcp.expression.written.agreement import matches
from asys_mcp.expression.written.evaluation import Unevaluable
from asys_mcp.expression.written.from_graph import from_graph
from asys_mcp.expression.written.ratios import is_short
from asys_mcp.expression.written.slopes import without_derivatives
from asys_mcp.expression.written.stored import restored
from asys_mcp.expression.written.sums import over
from asys_mcp.expression.written.terms import SUMS, ZERO, Table, Term, apply, lift, rows_of, table_in
from asys_mcp.expression.written.tidy import inlined, names_entry, tidied
from asys_mcp.expression.written.walks import bodies_of, definitions_of, everything, rewrite_all
from asys_mcp.expression.written.zeros import without_zeros

Style = Literal["program", "text", "typeset"]
"""A program works derivatives out, and keeps a graph's every rounding. Type absorbs constraints."""

_CONSTRAINTS = ("exp", "sigmoid", "softplus")
_ALWAYS_TIDIED, _MOST_KINDS = 12_000, 100
_AS_WRITTEN: WeakKeyDictionary[Formula, bool] = WeakKeyDictionary()
"""Whether a formula's written form has passed `_if_equal`, which costs more than printing it."""


def shown(formula: Formula, style: Style, coordinates: Sequence[str] = ()) -> list[Term]:
    """The outputs, with definitions of their own."""
    roots = written = _written(formula)
    if not written and style != "program":
        if not _is_worth_tidying(formula):
            return _with_fixed_values(_with_scalars(from_graph(formula)), formula)
        roots = _if_equal(tidied(from_graph(without_shifts(formula))), formula)
    roots = roots or inlined(from_graph(formula))
    if written and (zeros := {index for index in formula.fixed if formula.values[index] == 0}):
        roots = _if_equal(without_zeros(roots, zeros), formula) or roots
    roots = _with_scalars(roots)
    if style == "program":
        return inlined(without_derivatives(roots, coordinates)) if written else roots
    roots = _with_named_entries(rewrite_all(roots, _plain_exponentials))
    return _with_fixed_values(_without_constraints(roots) if style == "typeset" else roots, formula)


def note_agreement(formula: Formula) -> None:
    """Its written form has been compared with its graph, so printing need not do so again."""
    _AS_WRITTEN[formula] = True


def _written(formula: Formula) -> list[Term] | None:
    if not formula.written:
        return None
    roots = restored(formula.written, formula.n_inputs, len(formula.values))
    if formula not in _AS_WRITTEN:
        _AS_WRITTEN[formula] = _if_equal(roots, formula) is not None
    return roots if _AS_WRITTEN[formula] else None


def _is_worth_tidying(formula: Formula) -> bool:
    """Looking for sums in a large graph takes seconds. It can become short only if it has few kinds of nodes.

    Two nodes are of a kind if they differ only in their leaves, or are sums of the same kinds.
    """
    nodes, order = formula.graph.nodes, formula.graph.reachable(formula.outputs)
    if len(order) <= _ALWAYS_TIDIED or formula.graph.matrices:
        return True
    kinds: dict[int, frozenset[int]] = {}
    numbers: dict[object, int] = {}
    for node in order:
        op, args, _ = nodes[node]
        parts = [kinds[arg] for arg in args]
        if op in SUMS:
            kinds[node] = parts[0] | parts[1]
        else:
            kinds[node] = frozenset([numbers.setdefault((op, frozenset(parts)), len(numbers))])
        if len(numbers) > _MOST_KINDS:
            return False
    return True


def _with_fixed_values(roots: list[Term], formula: Formula) -> list[Term]:
    return rewrite_all(roots, partial(_fixed_value, formula)) if formula.fixed else roots


def _fixed_value(formula: Formula, old: Term, term: Term) -> Term | None:
    """A parameter that is fixed at a simple number is written as that number."""
    if (
        term.op == "div"
        and (divisor := term.args[1].value)
        and lift(1 / divisor).whole
        and old.args[1].op != "const"
    ):
        return 1 / divisor * term.args[0]
    table, index = table_in(term), rows_of(term)
    if table and table.fitted and not table.through and isinstance(index, int) and index in formula.fixed:
        return lift(formula.values[index]) if is_short(formula.values[index]) else None
    return None


def _if_equal(roots: list[Term], formula: Formula) -> list[Term] | None:
    """A guard on the algebra that shortens a formula, and against a graph that was edited after its trace.

    The identities hold wherever both sides have values, so any points serve.
    """
    if formula.graph.matrices and not formula.written:
        return roots  # The evaluation knows no layers.
    rng = np.random.default_rng(0)
    try:
        points = rng.uniform(0.01, 0.9, (formula.n_inputs, 16))
        return roots if matches(without_derivatives(roots), formula, points, rng, share=0) else None
    except Unevaluable:
        return None


def _holders(roots: Sequence[Term]) -> dict[Term, set[Term | None]]:
    """The terms that each is an argument of. None stands for a definition or an output."""
    holders: dict[Term, set[Term | None]] = defaultdict(set)
    for body in bodies_of(roots):
        holders[body].add(None)
    for term in everything(roots):
        for arg in term.args:
            holders[arg].add(term)
    return holders


def _with_scalars(roots: Sequence[Term]) -> list[Term]:
    """A vector with one entry is a number."""
    holders, scalars = _holders(roots), {}
    for term in (term for term in holders if term.op == "table" and not term.data.layer):
        (index, value), *others = term.data.entries()
        entry = term
        for _ in index if not others else ():
            if holders[entry] != {entry := apply("item", entry, ZERO)}:
                break
        else:
            if entry is not term:
                scalars[entry] = replace(term.data, rows=value).term
    return rewrite_all(roots, lambda old, _: scalars.get(old))


def _with_named_entries(roots: Sequence[Term]) -> list[Term]:
    """After `a, b = self.height`, the parameters are a and b, unless something runs through all of them."""
    whole = {table_in(term) for term in everything(roots) if term.op == "item" and term.free}
    others: dict[Term, Term] = {}
    for definition in filter(names_entry, definitions_of(roots)):
        entry = rows_of(definition.body)
        if table_in(definition.body) not in whole and isinstance(entry, int):
            others[definition.body] = others[definition.at()] = Table(
                definition.name, entry, fitted=True
            ).term
    return rewrite_all(roots, lambda old, _: others.get(old))


def _plain_exponentials(old: Term, term: Term) -> Term | None:
    """A reader need not see how a softmax avoids overflow."""
    if term.op == "logsumexp":
        index, start, stop, body = term.args
        return apply("log", over("sum", index.data, start, stop, apply("exp", body)))
    if old.op == "exp" and old.args[0].op == "sub" and old.args[0].args[1].op == "logsumexp":
        exponent, logarithm = term.args[0].args
        return apply("exp", exponent) / logarithm.args[0]
    return None


def _without_constraints(roots: Sequence[Term]) -> list[Term]:
    """Make `exp(log_width)` the parameter `width`, if that is its only use."""
    holders, definitions = _holders(roots), definitions_of(roots)
    tables = [term.data for term in holders if term.op == "table"]
    taken = {each.name for each in (*definitions, *tables)}
    in_layers = {value for table in tables if table.layer for _, value in table.entries()}
    gone: set[Term] = set()
    for table in (t for t in tables if t.fitted and in_layers.isdisjoint(v for _, v in t.entries())):
        entries, users = [table.term], set[Term | None]()
        for entry in entries:
            entries += [h for h in holders[entry] if h and h.op == "item"]
            users |= {h for h in holders[entry] if not h or h.op != "item"}
        ops = {user and user.op for user in users}
        if len(ops) == 1 and (op := ops.pop()) in _CONSTRAINTS:
            naming = [definition for definition in definitions if definition.body in users]
            given = {re.sub(r"\[.*", "", definition.name) for definition in naming}
            bare = re.sub(r"^(log|raw|logit)_|_raw$", "", table.name)
            is_named = len(given) == 1 and len(naming) == len(users)
            table.name = given.pop() if is_named else table.name if bare in taken else bare
            table.through = op
            gone.update(filter(None, users))
            for definition in naming:
                definition.incidental = True
    return (
        inlined(rewrite_all(roots, lambda old, new: new.args[0] if old in gone else None))
        if gone
        else list(roots)
    )
