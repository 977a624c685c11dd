"""Which terms of the equations lead at a place, in the equations' own words, and whether that still shifts.

Terms are compared by their values. But `laplace(u)` is small near a corner only since the exponent is right.
So a term also has a size, the larger of its value and of what it would be if the exponent were another: the
sum of |d term/d jet| |grad u| / length^(n - 1) over its jets of order n. The sizes tell which terms set the
exponent by vanishing, and a residual is measured against them, as against what has to cancel.

A slope can stand still while the equation is not yet scale-free, as for u' = u^2 + u^1.8 or u' = u^2 log u.
A term with the share s that goes like the power g of the approach still moves an exponent by about s g. One
whose degree changes at the rate r moves it by 10 r, or by the root of r if that is less, as for a logarithm.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asys_mcp.domain.points import Points
from asys_mcp.evaluation.explain.records import Balance
from asys_mcp.evaluation.explain.settling import SAFETY, is_settled
from asys_mcp.evaluation.explain.subject import Subject
from asys_mcp.expression import Array, Graph, differentiate
from asys_mcp.problem.model import Coordinate, Equation, Jet, Nonlocal, Term

UNBALANCED = 0.3
"""From this share of the largest term on, the residual is as large as the terms."""
_LEADS, _VISIBLE, _HOLDS = 0.3, 1e-3, 0.8
"""A term leads with the first share of the largest, or with the second if it keeps the third part of it."""
_GAINS, _ROUNDING = 0.4, 1e-12
"""A small term is gaining if its share grows like this power of the approach, and is above rounding."""
_VANISHES, _LOST = 0.5, 1e-10
"""Terms vanish if their values are below the first share of their size, and are rounding below the second."""
_SLOW = 0.3
"""A degree that changes faster belongs to a term that vanishes, such as 1 - u, and is no slow factor."""


@dataclass(frozen=True, eq=False)
class Stages:
    """An earlier stage of an approach, and the place itself."""

    places: Array
    """`[column, stage, point]`."""
    lengths: Array
    """Over which the field varies along `columns`, at each stage."""
    columns: Sequence[int]
    depth: float = math.inf
    """The logarithm of the factor by which their distances to the limit differ."""
    is_outward: bool = False


def balances(subject: Subject, stages: Stages) -> list[Balance]:
    """The real and the imaginary part of an equation count as one."""
    groups: dict[str, list[Equation]] = {}
    for equation in subject.bound.problem.equations:
        groups.setdefault(equation.name.removesuffix("_re").removesuffix("_im"), []).append(equation)
    points = Points.at(stages.places.reshape(len(stages.places), -1))
    found = (_balance(subject, name, parts, stages, points) for name, parts in groups.items())
    return [balance for balance in found if balance]


def creep(found: Sequence[Balance]) -> float:
    """By how much an exponent may yet move, since the balances shift."""
    return SAFETY * max((balance.shift for balance in found), default=0.0)


def objection(found: Sequence[Balance], exponent: float = math.inf) -> str:
    """Why these balances do not bear a law out. It is empty if they do."""
    if any(balance.residual >= UNBALANCED for balance in found):
        return "the formula's residual is as large as the terms there"
    if gaining := [text for balance in found for text in balance.gaining]:
        return f"the term {gaining[0]} is gaining on the others, and may end the law"
    return "" if is_settled(exponent, creep(found)) else "the balance of the terms is still shifting"


def _balance(
    subject: Subject, name: str, parts: Sequence[Equation], stages: Stages, points: Points
) -> Balance | None:
    sums: dict[str, Array] = {}
    residual = 0.0
    for equation in parts:
        rows = [_measured(subject, term, stages, points) for term in equation.terms]
        residual += float(np.mean(np.sum([row[0][1] for row in rows], axis=0) ** 2))
        for term, (value, size, *scaled) in zip(equation.terms, rows, strict=True):
            products = np.mean([size**2, value**2, *(value * each for each in scaled)], axis=-1)
            sums[term.text] = sums.get(term.text, 0) + products
    sizes, values, *degrees = np.stack(list(sums.values()), axis=1)
    shares, residual = np.sqrt(sizes / sizes.max(axis=0)), math.sqrt(residual / sizes[:, 1].max())
    if not (np.isfinite(shares[:, 1]).all() and math.isfinite(residual)):
        return None
    gaining = [
        text
        for text, (before, now) in zip(sums, shares.tolist(), strict=True)
        if before > 0
        and max(3 * residual, _ROUNDING, before * math.exp(_GAINS * stages.depth)) < now < _LEADS
    ]
    setting, _ = _sorted(list(sums), shares, gaining)
    leading, small = _sorted(list(sums), np.nan_to_num(np.sqrt(values / values.max(axis=0))), gaining)
    remainder = math.sqrt(values[:, 1].max() / sizes[:, 1].max())
    is_lost = remainder < _LOST or residual >= UNBALANCED * remainder
    vanishes = remainder < _VANISHES and residual < UNBALANCED and (is_lost or len(setting) == 1)
    if vanishes and is_lost:
        leading, small = {}, {}
    powers = np.fmin(np.abs(np.log(shares[:, 1] / shares[:, 0])) / stages.depth, 1)
    rates = np.abs(np.diff(np.array(degrees) / values, axis=-1))[..., 0] / stages.depth
    slow = np.where(rates < _SLOW, np.minimum(np.sqrt(rates), 10 * rates), 0).max(axis=0) / 2
    shift = np.max(shares[:, 1] * powers + np.sqrt(values[:, 1] / sizes[:, 1].max()) * slow)
    return Balance(
        equation=name,
        leading=leading,
        small=small,
        vanishing=list(setting) if vanishes else [],
        remainder=remainder,
        residual=residual,
        gaining=gaining,
        shift=shift,
    )


def _sorted(
    texts: Sequence[str], shares: Array, gaining: Sequence[str]
) -> tuple[dict[str, float], dict[str, float]]:
    """Into the leading terms and the small ones. `shares` are `[term, stage]`."""
    leading: dict[str, float] = {}
    small: dict[str, float] = {}
    for text, (before, now) in zip(texts, shares.tolist(), strict=True):
        leads = now >= _LEADS or (now >= max(_VISIBLE, _HOLDS * before) and text not in gaining)
        (leading if leads else small)[text] = now
    return leading, small


def _measured(subject: Subject, term: Term, stages: Stages, points: Points) -> list[Array]:
    """A term's value, its size, and its derivatives by a scaling of the fields and by one of a far place."""
    bound, graph, symbols = subject.bound, Graph(), subject.bound.problem.symbols
    node = graph.copy(bound.problem.graph, [term.node])[term.node]
    leaves = {graph.input(index): symbols[index] for index in sorted(graph.leaves([node], "input"))}
    fields = {leaf: leaf for leaf, symbol in leaves.items() if isinstance(symbol, Jet | Nonlocal)}
    far = [Coordinate(column) for column in stages.columns if stages.is_outward]
    high = {
        leaf: jet
        for leaf, jet in leaves.items()
        if isinstance(jet, Jet) and sum(jet.orders) == sum(jet.orders[k] for k in stages.columns) > 1
    }
    seeds = [
        fields,
        {leaf: leaf for leaf in leaves if leaves[leaf] in far},
        *({leaf: graph.one} for leaf in high),
    ]
    nodes = [node, *(differentiate(graph, [node], each)[0] for each in seeds)]
    rows = bound.evaluate(bound.adopt(graph, symbols, nodes), points)
    value, by_field, by_place, *factors = rows.reshape(-1, *stages.places.shape[1:])
    natural = np.zeros_like(value)
    for jet, factor in zip(high.values(), factors, strict=True):
        gradient = subject.jets([jet.component], [[k] for k in stages.columns], stages.places)[:, 0]
        size = np.linalg.norm(gradient, axis=0) / stages.lengths[:, None] ** (sum(jet.orders) - 1)
        natural += np.abs(factor) * size
    return [value, np.maximum(np.abs(value), natural), by_field, by_place]
