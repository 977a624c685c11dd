"""Initial data, and the equations solved for their highest time derivatives."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from asys_mcp.domain.boundary import face_at
from asys_mcp.expression import differentiate
from asys_mcp.problem.language.calculus import Calculus
from asys_mcp.problem.language.reader import Reader
from asys_mcp.problem.language.tokens import normal, spelled
from asys_mcp.problem.matching import matched_equations
from asys_mcp.problem.mistakes import Mistake, blame
from asys_mcp.problem.model import Evolution, Jet, Nonlocal
from asys_mcp.text import quoted

_WHEN = re.compile(r",? (?:at|for|when) t ?= ?([^=]+)$")


class Evolving(NamedTuple):
    evolution: tuple[Evolution, ...] = ()
    is_explicit: bool = True
    backward: bool = False


def read_evolution(
    reader: Reader, residuals: Sequence[int], initial: Sequence[str], owners: Sequence[str]
) -> Evolving:
    """`owners` names the field of each component."""
    calculus = reader.calculus
    domain = calculus.domain
    jets = calculus.jets(residuals)
    orders = [
        max((jet.time_order for jet in jets if jet.component == c), default=0) for c in range(len(owners))
    ]
    with blame("equation"):
        if not any(orders):
            raise Mistake(
                f"No equation holds `{owners[0]}_t`. Add it, or remove `t` from `domain` for a problem "
                "without time."
            )
        operands = [s.operand for s in calculus.symbols_in(residuals) if isinstance(s, Nonlocal)]
        covered = [jet for jet in jets if any(jet.space_orders)] + calculus.jets(operands)
        is_explicit = all(orders) and all(jet.time_order < orders[jet.component] for jet in covered)
        highest = [calculus.node(Jet.of(domain, c, time=n)) for c, n in enumerate(orders)]
        rates = (_solve if is_explicit else _unsolved)(calculus, residuals, highest)

    wanted = {
        Jet.of(domain, c, time=k): owners[c] + "_t" * k
        for c, order in enumerate(orders)
        for k in range(order)
    }
    data: dict[Jet, int] = {}
    starts: set[float] = set()
    for index, text in enumerate(initial):
        with blame("initial", index):
            for jet, node in _initial_data(reader, text, wanted, starts).items():
                if data.setdefault(jet, node) != node:
                    raise Mistake(f"`{wanted[jet]}` has initial data twice. Remove one.")
    for jet, name in wanted.items():
        if jet not in data:
            raise Mistake(f"`{name}` has no initial data. Add `{name} = ...` under `initial`.", ("initial",))
    start = starts.pop() if starts else domain.start
    data = {jet: calculus.at_start(node, start) for jet, node in data.items()}
    evolution = tuple(
        Evolution(order, rates[c], tuple(data[Jet.of(domain, c, time=k)] for k in range(order)))
        for c, order in enumerate(orders)
    )
    return Evolving(evolution, is_explicit, start != domain.start)


def _unsolved(calculus: Calculus, residuals: Sequence[int], highest: Sequence[int]) -> list[int]:
    """Each highest derivative less the residual of the equation that holds most of its component."""
    matched = matched_equations([calculus.jets([residual]) for residual in residuals])
    return [calculus.graph.apply("sub", node, residuals[k]) for node, k in zip(highest, matched, strict=True)]


def _solve(calculus: Calculus, residuals: Sequence[int], highest: Sequence[int]) -> list[int]:
    """Gauss-Jordan elimination on the graph, with constant pivots where there are any."""
    graph, size = calculus.graph, len(highest)
    f = graph.apply
    columns = [differentiate(graph, residuals, {node: graph.one}) for node in highest]
    if set(highest) & set(graph.reachable(node for column in columns for node in column)):
        raise Mistake(
            "The equation is not linear in its highest time derivative. Solve it for that derivative."
        )
    at_rest = dict.fromkeys(highest, graph.zero)
    rows = [
        [*(column[k] for column in columns), f("neg", calculus.substitute(residual, at_rest))]
        for k, residual in enumerate(residuals)
    ]
    for k in range(size):
        usable = [r for r in range(k, size) if rows[r][k] != graph.zero]
        if not usable:
            raise Mistake("The equations do not determine every time derivative. Check for a repeated one.")
        best = min(usable, key=lambda r: graph.value(rows[r][k]) is None)
        rows[k], rows[best] = rows[best], rows[k]
        pivot = [f("div", entry, rows[k][k]) for entry in rows[k]]
        rows = [
            pivot if r == k else [f("sub", a, f("mul", row[k], b)) for a, b in zip(row, pivot, strict=True)]
            for r, row in enumerate(rows)
        ]
    return [row[-1] for row in rows]


def plain_initial(text: str, names: Collection[str]) -> str:
    """`u0 = f` and `u = f at t = 0` as `u = f`. A zero that belongs to one of the names stays."""
    text = _WHEN.sub("", normal(text))
    match = re.match(r"(\w+?)_?0(?= ?(\([\w, ]*\))? ?=)", text)
    return match[1] + text[match.end() :] if match and spelled(match[0]) not in names else text


def _initial_data(reader: Reader, text: str, wanted: dict[Jet, str], starts: set[float]) -> dict[Jet, int]:
    """The time that the statement names joins `starts`."""
    calculus = reader.calculus
    (time,) = calculus.domain.columns("time")
    if match := _WHEN.search(normal(text)):
        _note_start(calculus, starts, reader.number(match[1]))
    *left, right = reader.sides(plain_initial(text, reader.fields))
    if not left and len(set(wanted.values())) == 1:
        left = reader.sides(next(iter(wanted.values())))
    value = reader.scalar(right)
    if calculus.deltas and calculus.graph.leaves(value, "param"):
        raise Mistake(
            "A delta cannot be initial data. Start a moment later, as with `t: [0.01, 1]`, from the "
            "Gaussian that it has become."
        )
    if any(isinstance(symbol, Jet | Nonlocal) for symbol in calculus.symbols_in(value)):
        raise Mistake(
            f"{quoted(text)} has a field or an integral on its right side. Write it as a function of space."
        )
    forms = ", ".join(f"`{name} = ...`" for name in dict.fromkeys(wanted.values()))
    data: dict[Jet, int] = {}
    for side in left:
        reader.places = []
        target = reader.scalar(side)
        places, reader.places = {pair for place in reader.places for pair in place}, None
        if all(column == time for column, _ in places):
            for _, start in places:
                _note_start(calculus, starts, start)
        for node, part in zip(target, value, strict=True):
            jet = calculus.symbol(node)
            if isinstance(jet, Jet) and jet in wanted and all(column == time for column, _ in places):
                data[jet] = part
            elif node != calculus.graph.zero:
                raise Mistake(
                    f"{quoted(side.text)} takes no initial data. The problem needs {forms}, and its "
                    "equations determine the rest."
                )
            elif part != node:
                raise Mistake(
                    f"{quoted(text)} gives a real field complex data. List the field under `complex`."
                )
    if not data:
        raise Mistake(f"{quoted(text)} does not say what it is the value of. Write {forms}.")
    return data


def _note_start(calculus: Calculus, starts: set[float], start: float) -> None:
    domain = calculus.domain
    face = face_at(domain, domain.columns("time")[0], start)
    if not face.normal:
        raise Mistake(
            f"There are data at t = {start:g}, which is not an end of {domain.evolving.describe('g')}. State "
            "them at the first or the last time, or change `domain`."
        )
    starts.add(face.at)
    if len(starts) > 1:
        raise Mistake(
            "There are data at both the first and the last time. State all at one. For a boundary value "
            "problem, rename `t` to `x`, and move them to `boundary`."
        )
