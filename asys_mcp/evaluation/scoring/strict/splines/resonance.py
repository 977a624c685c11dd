"""`smooth at` a singular point, as a condition that fixes an unknown constant.

Where the highest derivative's coefficient a_m has a simple zero, solutions have a free term |x - x0|^p, with

    (p - m + 1) a_m' + a_(m-1) = 0.

That term is smooth if p is a whole number n of the field's parity, and if the Taylor series needs no
logarithm at that order. Splines cannot tell x^4.4 from a smooth function, but they can meet this relation.
So each n for which the series exists gives a condition, and the one whose constants lie nearest to the
formula's, within their limits, is imposed. If there is no such n, smooth solutions lack the free term, and
the splines find them without help.
"""

import copy
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from asys_mcp.domain.points import Points
from asys_mcp.expression import Array, differentiate, interpret
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.language.calculus import Calculus
from asys_mcp.problem.limits import finite_values
from asys_mcp.problem.mistakes import Mistake
from asys_mcp.problem.model import Condition, Jet, Problem, Selector, Symbol, Unknown

_MOST_POWER = 9
_STEPS, _MET = 40, 1e-8


@dataclass(frozen=True, eq=False)
class _Resonance:
    problem: Problem
    """With the condition."""
    place: float
    wanted: tuple[int, ...]
    """What vanishes at the point: the lower orders of the series, and the conditions there."""
    remainder: int
    """What would force a logarithm."""
    symbols: tuple[Symbol, ...]
    """Those of the problem, and the higher derivatives in the series."""


def with_smoothness(bound: Bound) -> Bound:
    """The same formula in the problem with the nearest such condition, if there is one."""
    found = [(gap, each) for each in _resonances(bound.problem) if (gap := _gap(each, bound)) is not None]
    if not found:
        return bound
    return bound.sharing(min(found, key=lambda pair: pair[0])[1].problem, bound.formula)


@lru_cache(maxsize=8)
def _resonances(problem: Problem) -> list[_Resonance]:
    found: list[_Resonance] = []
    if problem.unknowns and len(problem.components) == 1 and not problem.is_nonlocal:
        for selector in (each for each in problem.branch if each.kind == "smooth"):
            with suppress(Mistake):  # The derivatives have grown too large to write out.
                found.extend(_at(problem, selector))
    return found


def _at(problem: Problem, selector: Selector) -> Iterator[_Resonance]:
    calculus, ((column, place),) = Calculus(problem.domain), selector.at
    calculus.graph, calculus.symbols = copy.deepcopy(problem.graph), list(problem.symbols)
    graph, series = calculus.graph, [problem.equations[0].residual]
    order = max(jet.orders[column] for jet in calculus.jets(series))
    calculus.most_order = order + _MOST_POWER

    def jet(k: int) -> int:
        return calculus.node(Jet.of(problem.domain, 0, [k]))

    leading, following = (differentiate(graph, series, {jet(k): graph.one})[0] for k in (order, order - 1))
    slope, parity = calculus.derivative(leading, column), problem.parity[0] * (place == 0)
    stated = [each.node for each in problem.conditions if each.at == place and not each.is_global]
    conditions = {
        n: graph.apply("add", graph.apply("mul", graph.const(n - order + 1), slope), following)
        for n in range(order + 1, _MOST_POWER + 1)
        if parity != -((-1) ** n)
    }
    symbols = tuple(calculus.symbols)
    for n, node in conditions.items():
        while len(series) < n - order + 2:
            series.append(calculus.derivative(series[-1], column))
        odd = [jet(k) for k in range(parity > 0, n * abs(parity), 2)]
        added = Condition(selector.text, node, column, place)
        yield _Resonance(
            replace(problem, graph=graph, symbols=symbols, conditions=(*problem.conditions, added)),
            place,
            (leading, node, *stated, *odd, *series[:-1]),
            series[-1],
            tuple(calculus.symbols),
        )


def _gap(resonance: _Resonance, bound: Bound) -> float | None:
    """How far the formula's constants are from those of the series. None if that does not exist."""
    problem, symbols = resonance.problem, resonance.symbols
    constants = [k for k, symbol in enumerate(symbols) if isinstance(symbol, Unknown)]
    known = [
        bound.adopt(problem.graph, symbols, [problem.graph.input(k)])[0] for k in range(len(problem.symbols))
    ]
    start = np.zeros(len(symbols))
    start[: len(known)] = np.nan_to_num(
        finite_values(bound, known, Points.at(np.array([[resonance.place]])))
    )[:, 0]
    values, nodes = start.copy(), [*resonance.wanted, resonance.remainder]
    for _ in range(_STEPS):
        steps = 1e-7 * (1 + np.abs(values))
        rows = interpret(
            problem.graph, nodes, values[:, None] + np.diag(steps) * (np.arange(len(values)) > 0)
        )
        if not np.isfinite(rows).all():
            return None
        slopes = (rows[:, 1:] - rows[:, :1]) / steps[1:]
        sizes = np.abs(slopes) @ (1 + np.abs(values[1:])) + 1e-300
        misfits: Array = rows[:, 0] / sizes
        if np.abs(misfits[:-1]).max() < _MET / 1e4:
            break
        values[1:] -= np.linalg.lstsq((slopes / sizes[:, None])[:-1], misfits[:-1], rcond=1e-9)[0]
    limits = np.array(list(problem.limits.values())).T
    is_within = (limits[0] <= values[constants]).all() and (values[constants] <= limits[1]).all()
    if not (is_within and np.abs(misfits).max() < _MET):
        return None
    return float(np.linalg.norm((values - start)[constants]))
