"""What is missing from a statement, or has no use in it."""

from collections.abc import Iterator

from asys_mcp.domain.boundary import walls
from asys_mcp.problem.check.findings import Finding, jets_in, key_of
from asys_mcp.problem.check.inflow import check_inflow, is_transport
from asys_mcp.problem.conditions import space_order
from asys_mcp.problem.language.calculus import symbols_in
from asys_mcp.problem.language.tokens import normal, spelled, tokenize
from asys_mcp.problem.mistakes import quoted
from asys_mcp.problem.model import Condition, Problem, Unknown
from asys_mcp.problem.spec import read_spec


def check_conditions(problem: Problem, index: int) -> Iterator[Finding]:
    """An equation of order n along an axis takes n conditions. At an origin, symmetry gives half."""
    axis = problem.axes[index]
    stated = [c for c in problem.conditions if c.axis == index and c.at is not None]
    if axis.periodic:
        if stated and problem.evolution:
            cause = f"{quoted(stated[0].text)} is surplus: `{axis.name}` is periodic. Remove one of the two."
            yield Finding("mistake", key_of(stated[0]), cause)
        return
    jets = jets_in(problem, [equation.residual for equation in problem.equations])
    orders = [space_order(jets, [component], index) for component in range(len(problem.components))]
    ends = [face.at for face in walls(problem.domain, index)]
    needed = sum(orders)
    if axis.has_origin:
        needed -= sum(order // 2 for order in orders)
        stated = [
            c for c in stated if c.at or any(jet.orders[0] % 2 == 0 for jet in jets_in(problem, [c.node]))
        ]

    statements = read_spec(problem.source.spec).boundary
    counted = [c for c in stated if not statements[c.entry or 0].lower().startswith("decay")]
    distinct = list({(c.node, c.at): c for c in stated}.values())
    if is_transport(problem, index):
        # `decay` states a value and a slope, and is one condition.
        yield from check_inflow(
            problem, index, [c for c in distinct if c in counted or _on_value(problem, c)]
        )
        return
    count = f"takes {needed} condition{'s' * (needed != 1)} along `{axis.name}`"
    if any(is_complex for _, is_complex in problem.fields):
        count += " (a complex one counts twice)"
    bare = [end for end in ends if all(c.at != end for c in stated)]
    both_ends = bool(problem.evolution) and max(orders) > 1
    if len(distinct) < needed or (bare and both_ends):
        end = min(ends, key=lambda end: sum(c.at == end for c in stated))
        place = [f"{end:g}" if name == axis.name else name for name in problem.coordinates]
        here = {jet.component for c in stated if c.at == end for jet in jets_in(problem, [c.node])}
        name = next((name for k, name in enumerate(problem.components) if orders[k] and k not in here), None)
        name = name or f"{problem.fields[0][0]}_{axis.name}"
        has = len(distinct) if len(distinct) < needed else "none at that end"
        yield Finding(
            "mistake",
            ("boundary",),
            f"A boundary condition is missing at {axis.name} = {end:g}: the problem {count}, and has "
            f"{has}. Add one such as "
            f"`{name.removesuffix('_re').removesuffix('_im')}({', '.join(place)}) = 0`"
            f"{'' if problem.radial else ', or make the axis `periodic`'}.",
        )
    elif len(counted) > needed + len(problem.unknowns):
        crowded = max(reversed(counted), key=lambda c: sum(other.at == c.at for other in counted))
        yield Finding(
            "mistake",
            key_of(crowded),
            f"A boundary condition is surplus: the problem {count}, and has {len(counted)}. Remove "
            f"{quoted(crowded.text)} or another. For a far end, write `decay at {axis.name} = "
            f"{ends[-1]:g}`.",
        )


def _on_value(problem: Problem, condition: Condition) -> bool:
    return not any(any(jet.orders) for jet in jets_in(problem, [condition.node]))


def check_unknowns(problem: Problem) -> Iterator[Finding]:
    nodes = [equation.residual for equation in problem.equations] + [c.node for c in problem.conditions]
    nodes += [node for evolution in problem.evolution for node in evolution.initial]
    used = {s.name for s in symbols_in(problem.graph, problem.symbols, nodes) if isinstance(s, Unknown)}
    for name in problem.unknowns:
        if name not in used:
            yield Finding(
                "mistake", ("unknowns", name), f"`{name}` is in no equation or condition. Use or remove it."
            )
    if used and problem.evolution and not problem.source.observations:
        cause = "Nothing determines the unknown constants. Add `observations`, or move them to `constants`."
        yield Finding("warning", ("unknowns",), cause)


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
