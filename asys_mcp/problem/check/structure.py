"""What a statement leaves open, or has no use for."""

from collections.abc import Iterator, Sequence

import numpy as np

from asys_mcp.domain.boundary import face_at
from asys_mcp.problem.check import probe
from asys_mcp.problem.check.findings import Finding, is_on_a_face, jets_in, key_of, residuals_of
from asys_mcp.problem.family import middle
from asys_mcp.problem.language.calculus import symbols_in
from asys_mcp.problem.language.tokens import normal, spelled, tokenize
from asys_mcp.problem.model import Condition, Problem, Unknown
from asys_mcp.problem.spec import read_spec
from asys_mcp.problem.system import system_of
from asys_mcp.text import quoted


def is_on_a_value(problem: Problem, condition: Condition) -> bool:
    return not any(any(jet.orders) for jet in jets_in(problem, [condition.node]))


def floating_components(problem: Problem, conditions: Sequence[int] = ()) -> list[int]:
    """Those to which any constant may be added, as far as the equations, the data and these nodes go."""
    jets = jets_in(problem, [*residuals_of(problem), *conditions])
    held = {jet.component for jet in jets if not any(jet.space_orders)}
    held |= {k for k, evolution in enumerate(problem.evolution) if evolution.order}
    return [k for k in range(len(problem.components)) if k not in held]


def free_components(problem: Problem) -> list[int]:
    """Those whose constant no condition and no observation fixes either."""
    jets = jets_in(problem, [c.node for c in problem.conditions if c.at is not None])
    fixed = {jet.component for jet in jets if not any(jet.orders)}
    fixed |= {int(row[-2]) for row in problem.source.observations}
    return [k for k in floating_components(problem) if k not in fixed and problem.parity[k] >= 0]


def check_levels(problem: Problem) -> Iterator[Finding]:
    for k in free_components(problem) if problem.domain.is_bounded else []:
        cause = (
            f"Only derivatives of `{problem.components[k]}` appear, so the problem fixes it up to a constant"
            f"{' at each time' * bool(problem.evolution)}."
        )
        yield Finding("note", ("equation",), cause)


def check_contradictions(problem: Problem) -> Iterator[Finding]:
    """Two linear conditions that ask for different values of one quantity at one place."""
    conditions = [c for c in problem.conditions if is_on_a_face(c)]
    symbols = [problem.symbols[k] for k in probe.field_rows(problem)]
    for position, second in enumerate(conditions):
        for first in conditions[:position]:
            nodes = [first.node, second.node]
            read = [set(symbols_in(problem.graph, problem.symbols, [node])) for node in nodes]
            if (
                second.at is None
                or (first.axis, first.at) != (second.axis, second.at)
                or read[0] & set(symbols) != read[1] & set(symbols)
                or any(isinstance(symbol, Unknown) for symbol in read[0] | read[1])
            ):
                continue
            places = probe.on_face(problem, face_at(problem.domain, second.axis, second.at))
            rows = probe.generic_rows(problem, places)
            slopes, gaps = probe.slopes(problem, nodes, symbols, rows), probe.values(problem, nodes, rows)
            clash = probe.rank(slopes) < probe.rank(np.hstack([slopes, gaps[:, None]]))
            if clash and probe.is_linear_in(problem, nodes, symbols, places):
                yield _contradiction(problem, first, second)


def _contradiction(problem: Problem, first: Condition, second: Condition) -> Finding:
    if second.is_implied:
        first, second = second, first
    if first.is_implied:
        cause = f"{quoted(second.text)} breaks the declared parity. Correct it, or remove `parity`."
    else:
        reason = "With the declared parity, " * problem.is_folded
        cause = f"{reason}{quoted(first.text)} and {quoted(second.text)} contradict each other. Correct one."
    return Finding("mistake", key_of(second), cause)


def unknowns_used(problem: Problem) -> set[str]:
    nodes = residuals_of(problem) + [c.node for c in problem.conditions]
    nodes += [source.strength for source in problem.point_sources]
    nodes += [node for evolution in problem.evolution for node in evolution.initial]
    system = system_of(middle(problem).problem)  # A delta's strength stands only in a flux.
    fluxes = [flux.derivatives[0] for balance in system.balances for flux in balance.fluxes]
    symbols = [*symbols_in(problem.graph, problem.symbols, nodes), *system.reads(fluxes)]
    return {symbol.name for symbol in symbols if isinstance(symbol, Unknown)}


def check_unknowns(problem: Problem) -> Iterator[Finding]:
    for name in problem.unknowns:
        if name not in unknowns_used(problem):
            yield Finding(
                "mistake", ("unknowns", name), f"`{name}` is in no equation or condition. Use or remove it."
            )


def check_definitions(problem: Problem) -> Iterator[Finding]:
    """Workers see every definition, so one that only serves an exact solution gives it away."""
    spec = read_spec(problem.source.spec)
    bodies = {spelled(head.partition("(")[0]): (head, str(text)) for head, text in spec.definitions.items()}
    texts = [*spec.equation, *spec.initial, *spec.boundary, *spec.conserved]
    while texts:
        words = {token.text for token in tokenize(normal(texts.pop()).replace("±", ""), dict(problem.fields))}
        used = [name for name in bodies if any(f"{word}_".startswith(f"{name}_") for word in words)]
        texts += [bodies.pop(name)[1] for name in used]
    for name, (head, _) in bodies.items():
        cause = (
            f"The problem does not use `{name}`, but workers see it. Remove it, or move it to `validation`."
        )
        yield Finding("warning", ("definitions", head), cause)
