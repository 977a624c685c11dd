"""Which terms of the equations lead at a place, in the equations' own words.

A term's size is the larger of its value and of what it would be if the field's exponent were another: the sum
of |d term/d jet| |grad u| / length^(n - 1) over its jets of order n. So `laplace(u)` leads near a corner even
though it vanishes, and a residual is measured against what has to cancel.
"""

import math
from collections.abc import Sequence

import numpy as np

from asys_mcp.domain.points import Points
from asys_mcp.evaluation.explain.records import Balance
from asys_mcp.evaluation.explain.subject import Subject
from asys_mcp.expression import Array, Graph, differentiate
from asys_mcp.problem.model import Equation, Jet, Term

UNBALANCED = 0.3
"""From this share of the largest term on, the residual is as large as the terms."""
_LEADS, _VISIBLE, _HOLDS = 0.3, 1e-3, 0.8
"""A term leads with the first share of the largest, or with the second if it keeps the third part of it."""
_GAINS, _ROUNDING = 0.4, 1e-12
"""A small term is gaining if its share grows like this power of the approach, and is above rounding."""


def balances(
    subject: Subject, places: Array, lengths: Array, columns: Sequence[int], depth: float = math.inf
) -> list[Balance]:
    """`places` is `[column, 2, point]`: an earlier stage of an approach, and the place itself.

    The field varies over `lengths`, one for each stage, along `columns`. `depth` is the logarithm of the
    factor by which the distance to the limit differs between the stages.
    """
    groups: dict[str, list[Equation]] = {}
    for equation in subject.bound.problem.equations:
        groups.setdefault(equation.name.removesuffix("_re").removesuffix("_im"), []).append(equation)
    points, found = Points.at(places.reshape(len(places), -1)), []
    for name, parts in groups.items():
        squares: dict[str, Array] = {}
        residual = 0.0
        for equation in parts:
            values = subject.bound.values([term.node for term in equation.terms], points)
            values = values.reshape(-1, *places.shape[1:])
            residual += float(np.mean(values.sum(axis=0)[1] ** 2))
            for term, row in zip(equation.terms, values, strict=True):
                size = np.maximum(np.abs(row), _natural(subject, term, points, places, lengths, columns))
                squares[term.text] = squares.get(term.text, 0) + np.mean(size**2, axis=-1)
        sizes = np.sqrt(list(squares.values()))
        shares, residual = sizes / sizes.max(axis=0), residual**0.5 / sizes[:, 1].max()
        if not (np.isfinite(shares[:, 1]).all() and np.isfinite(residual)):
            continue
        leading: dict[str, float] = {}
        small: dict[str, float] = {}
        gaining = []
        for text, (before, now) in zip(squares, shares.tolist(), strict=True):
            if max(3 * residual, _ROUNDING, before * math.exp(_GAINS * depth)) < now < _LEADS and before > 0:
                gaining.append(text)
            leads = now >= _LEADS or (now >= max(_VISIBLE, _HOLDS * before) and text not in gaining)
            (leading if leads else small)[text] = now
        found.append(Balance(equation=name, leading=leading, small=small, residual=residual, gaining=gaining))
    return found


def objection(found: Sequence[Balance]) -> str:
    """Why these balances do not bear a law out. It is empty if they do."""
    if any(balance.residual >= UNBALANCED for balance in found):
        return "the formula's residual is as large as the terms there"
    gaining = [text for balance in found for text in balance.gaining]
    return f"the term {gaining[0]} is gaining on the others, and may end the law" if gaining else ""


def _natural(
    subject: Subject, term: Term, points: Points, places: Array, lengths: Array, columns: Sequence[int]
) -> Array:
    bound, graph = subject.bound, Graph()
    node = graph.copy(bound.problem.graph, [term.node])[term.node]
    total = np.zeros(places.shape[1:])
    for index in graph.leaves([node], "input"):
        jet = bound.problem.symbols[index]
        if isinstance(jet, Jet) and sum(jet.orders) == sum(jet.orders[k] for k in columns) > 1:
            slope = differentiate(graph, [node], {graph.input(index): graph.one})
            factor = bound.evaluate(bound.adopt(graph, bound.problem.symbols, slope), points)
            gradient = subject.jets([jet.component], [[k] for k in columns], places)[:, 0]
            natural = np.linalg.norm(gradient, axis=0) / lengths[:, None] ** (sum(jet.orders) - 1)
            total += np.abs(factor).reshape(total.shape) * natural
    return total
