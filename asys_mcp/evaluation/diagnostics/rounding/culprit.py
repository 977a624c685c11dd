"""The operation of a formula at which the digits of one value go, and how to write it instead.

From the value, follow at each step the argument that brings most of its rounding. Along that path the
relative rounding grows at a few steps. The line of `model.py` that loses most digits is the culprit.
"""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from asys_mcp.expression import Array, Formula, Graph
from asys_mcp.expression.derivatives import Derivatives
from asys_mcp.expression.jitter import ROUNDING, jittered, scatter
from asys_mcp.expression.operations import OPERATIONS
from asys_mcp.problem.model import Jet

_COPIES = 24
_OWN_STEP = 2.5
"""The weight of a step that is written in `model.py`, beside one of its derivative. It is easier to mend."""
_LARGE = 1e3
"""A parameter is named if it is this many times the size of the field."""
_NEAR_ONE = {
    "exp": "Write torch.expm1(z) for exp(z) - 1.",
    "pow": "Write torch.expm1(p * torch.log1p(w)) for (1 + w)**p - 1.",
    "sqrt": "Write w / (sqrt(1 + w) + 1) for sqrt(1 + w) - 1.",
    "cos": "Write 2 * sin(z / 2)**2 for 1 - cos(z).",
    "cosh": "Write 2 * sinh(z / 2)**2 for cosh(z) - 1.",
    "tanh": "Write 2 * sigmoid(-2 * z) for 1 - tanh(z), and 2 * sigmoid(2 * z) for 1 + tanh(z).",
    "sigmoid": "Write sigmoid(-z) for 1 - sigmoid(z).",
    "erf": "Write torch.erfc(z) for 1 - erf(z).",
}
_OF_A_DIFFERENCE = {
    "exp": "Write exp(b) * torch.expm1(a - b) for exp(a) - exp(b).",
    "sqrt": "Write (a - b**2) / (sqrt(a) + b) for sqrt(a) - b.",
    "log": "Write torch.log1p((a - b) / b) for log(a) - log(b).",
}
_SERIES = "Near there, switch to a few terms of the Taylor series with torch.where, or divide the factor out."


@dataclass(frozen=True)
class Culprit:
    where: str
    """As in `line 12 of model.py, in `bump``."""
    what: str
    remedy: str


def culprit(formula: Formula, jet: Jet, point: Array, size: float, is_removable: bool) -> Culprit | None:
    """`size` is the field's. None if no step of the formula as written loses digits there."""
    graph, root, owners, plain = _derivative(formula, jet)
    values = jittered(graph, graph.reachable([root]), point[:, None], formula.values, _COPIES)
    losses = _losses(graph, root, values)
    losses = {node: digits * (_OWN_STEP if node in plain else 1) for node, digits in losses.items()}
    by_line: Counter[int] = Counter()
    for node, digits in losses.items():
        by_line[formula.lines.get(owners[node], 0)] += round(100 * digits)
    line = max(by_line, key=by_line.__getitem__, default=0)
    node = max(
        (n for n in losses if formula.lines.get(owners[n], 0) == line), key=losses.__getitem__, default=root
    )
    if not losses.get(node, 0) > 0.3:
        return None
    own, (op, args, _) = owners[node], graph.nodes[node]
    is_derived = node not in plain
    where = f"line {line} of model.py" if line else "a step whose line is not known"
    where += f", in `{name}`" if (name := _variable(formula, own)) else ""
    operand = max((abs(values[arg][0, 0]) for arg in args if arg in values), default=0.0)
    if op in ("add", "sub"):
        what = f"terms of size {operand:.1g} cancel to {abs(values[node][0, 0]):.1g}"
    else:
        what = "a layer's terms cancel" if op == "pick" else f"{op} magnifies the rounding of {operand:.12g}"
    what += " when it is differentiated" * is_derived
    return Culprit(where, what, _remedy(formula, own, op, operand / size, size, is_derived, is_removable))


def _derivative(formula: Formula, jet: Jet) -> tuple[Graph, int, dict[int, int], set[int]]:
    """A graph, the jet in it, the formula's node behind each of its nodes, and those of the value itself."""
    graph = Graph()
    copies = graph.copy(formula.graph, [formula.outputs[jet.component]])
    owners = {copy: node for node, copy in reversed(copies.items())}
    current = list(copies.values())
    steps = [(column, k) for column, order in enumerate(jet.orders) for k in range(1, order + 1)]
    for column, k in steps:
        if k == 1:
            along, lower = Derivatives(graph, {graph.input(column): graph.one}), current
        current = along.of(lower, k)
        for node, slope in zip(copies, current, strict=True):
            pending = [slope]
            while pending:
                if (each := pending.pop()) not in owners:
                    owners[each] = node
                    pending += graph.nodes[each].args
    return (
        graph,
        dict(zip(copies, current, strict=True))[formula.outputs[jet.component]],
        owners,
        set(copies.values()),
    )


def _losses(graph: Graph, node: int, values: dict[int, Array]) -> dict[int, float]:
    """The digits that each step on the path loses."""

    def relative(each: int) -> float:
        rounding = float(scatter(values[each])[0])
        return max(rounding / max(abs(values[each][0, 0]), rounding, 1e-300), ROUNDING)

    losses = {}
    while (args := graph.nodes[node].args) and np.isfinite(values[node][0, 0]):
        op = graph.nodes[node].op
        if op == "pick":
            source = max(graph.nodes[args[0]].args, key=lambda arg: float(scatter(values[arg])[0]))
        else:
            alone = [
                OPERATIONS[op].function(*(values[arg] if arg == moved else values[arg][:1] for arg in args))
                for moved in args
            ]
            brought = [float(scatter(np.broadcast_to(each, values[node].shape))[0]) for each in alone]
            if not max(brought) > 0.3 * scatter(values[node])[0]:
                break
            source = args[int(np.argmax(brought))]
        losses[node], node = math.log10(relative(node) / relative(source)), source
    return losses


def _variable(formula: Formula, own: int) -> str:
    """The variable that holds a node, or else the first that its line computes from it."""
    reached, line = {own}, formula.lines.get(own)
    for node in formula.graph.reachable(formula.outputs):
        if node == own or (
            not reached.isdisjoint(formula.graph.nodes[node].args) and formula.lines.get(node) == line
        ):
            if node in formula.names:
                return formula.names[node].partition("[")[0]
            reached.add(node)
    return ""


def _remedy(
    formula: Formula, own: int, op: str, excess: float, size: float, is_derived: bool, is_removable: bool
) -> str:
    """`excess` is the operands' size over the field's."""
    graph = formula.graph
    args = [
        graph.nodes[arg].args[0] if graph.nodes[arg].op == "neg" else arg for arg in graph.nodes[own].args
    ]
    kinds = [graph.nodes[arg].op for arg in args]
    large = [i for i in sorted(graph.leaves([own], "param")) if abs(formula.values[i]) > _LARGE * size]
    if op in ("add", "sub", "pick") and large and excess > _LARGE:
        labels = formula.labels()
        named = ", ".join(
            f"{labels[i]} = {formula.values[i]:.3g}"
            for i in sorted(large, key=lambda i: -abs(formula.values[i]))[:3]
        )
        return (
            f"Large coefficients cancel ({named}). Use a better basis, such as Chebyshev polynomials on the "
            "domain, or merge terms that are nearly alike into one term and its derivative."
        )
    if is_derived:
        return _SERIES if is_removable else "Rewrite it so that no large factor is multiplied by a small one."
    if op == "log":
        return "Write torch.log1p(w) for log(1 + w)."
    if op in ("add", "sub"):
        has_one = any(abs(graph.value(arg) or 0) == 1 for arg in args)
        table = _NEAR_ONE if has_one else _OF_A_DIFFERENCE if kinds[0] == kinds[1] or "sqrt" in kinds else {}
        if known := next((table[kind] for kind in kinds if kind in table), ""):
            return (
                f"{known} If digits are still lost: {_SERIES[0].lower()}{_SERIES[1:]}"
                if is_removable
                else known
            )
        return (
            _SERIES
            if is_removable
            else "Subtract the common part by hand, or use a series or a better basis."
        )
    return "Keep its argument of moderate size, and away from where the function is singular."
