"""A problem's nodes as Python source: to show what was understood, and to write a seed."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from asys_mcp.expression import FUNCTIONS
from asys_mcp.problem.language.calculus import symbols_in
from asys_mcp.problem.model import Coordinate, Jet, Nonlocal, Problem, Symbol

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_COMPARISONS = {"lt": "<", "le": "<=", "eq": "=="}
_LONG, _LONG_IF_SHARED = 120, 40


class _Summand(NamedTuple):
    text: str
    level: int = _ATOM
    negative: bool = False


def _negated(summands: list[_Summand]) -> list[_Summand]:
    return [summand._replace(negative=not summand.negative) for summand in summands]


def _joined(summands: list[_Summand], level: int = _SUM) -> str:
    """The sum, in brackets if it binds less tightly than `level`."""
    first = summands[0]
    text = "-" * first.negative + first.text + "".join(f" {'+-'[s.negative]} {s.text}" for s in summands[1:])
    own = _SUM if len(summands) > 1 or first.negative else first.level
    return text if own >= level else f"({text})"


class Notation:
    """Writes nodes out. Long parts are set aside in `lines`, as `w_1 = ...`, so that the text stays small."""

    def __init__(self, problem: Problem, roots: Sequence[int], *, torch: bool = False) -> None:
        self.problem, self.torch = problem, torch
        self.lines: list[str] = []
        self._sums: dict[int, list[_Summand]] = {}
        graph = problem.graph
        operands = [s.operand for s in symbols_in(graph, problem.symbols, roots) if isinstance(s, Nonlocal)]
        order = graph.reachable([*roots, *operands])
        uses = Counter(arg for node in order for arg in graph.nodes[node].args)
        for node in order:
            self._sums[node] = self._write(node)
            if uses[node] and len(self(node)) > (_LONG_IF_SHARED if uses[node] > 1 else _LONG):
                self.lines.append(f"w_{len(self.lines) + 1} = {self(node)}")
                self._sums[node] = [_Summand(f"w_{len(self.lines)}")]

    def __call__(self, node: int) -> str:
        return _joined(self._sums[node])

    def factor(self, node: int) -> str:
        return _joined(self._sums[node], _PRODUCT)

    def _symbol(self, symbol: Symbol) -> str:
        names = self.problem.coordinates
        if isinstance(symbol, Coordinate):
            return names[symbol.index]
        if isinstance(symbol, Jet):
            suffix = "".join(name * order for name, order in zip(names, symbol.orders, strict=True))
            return self.problem.components[symbol.component] + (f"_{suffix}" if suffix else "")
        if isinstance(symbol, Nonlocal):
            return "(".join([*symbol.operators[::-1], self(symbol.operand)]) + ")" * len(symbol.operators)
        return f"self.get_parameter({symbol.name!r})" if self.torch else symbol.name

    def _write(self, node: int) -> list[_Summand]:
        op, args, data = self.problem.graph.nodes[node]
        sums = [self._sums[arg] for arg in args]
        match op:
            case "const":
                text = repr(abs(data)) if self.torch else f"{abs(data):.10g}"
                return [_Summand(text if math.isfinite(data) else f"float('{text}')", negative=data < 0)]
            case "input":
                return [_Summand(self._symbol(self.problem.symbols[int(data)]))]
            case "neg":
                return _negated(sums[0])
            case "add" | "sub":
                return sums[0] + (sums[1] if op == "add" else _negated(sums[1]))
            case "mul" | "mul0" | "div":
                swap = op != "div" and self.problem.graph.value(args[1]) is not None
                return _product("/" if op == "div" else "*", sums[swap], sums[not swap])
            case "pow":
                return [_Summand(f"{_joined(sums[0], _ATOM)}**{_joined(sums[1], _ATOM)}", _POWER)]
        if op in _COMPARISONS:
            return [
                _Summand(f"({self(args[0])} {_COMPARISONS[op]} {self(args[1])})" + ".double()" * self.torch)
            ]
        if not self.torch:
            return [_Summand(f"{op}({', '.join(map(self, args))})")]
        constant = [self.problem.graph.value(arg) is not None for arg in args]
        texts = [
            f"torch.tensor({self(arg)})" if fixed else self(arg)
            for arg, fixed in zip(args, constant, strict=True)
        ]
        texts[0] += " != 0" * (op == "where")
        return [_Summand(f"torch.{FUNCTIONS[op].torch_path}({', '.join(texts)})")]


def _product(sign: str, left: list[_Summand], right: list[_Summand]) -> list[_Summand]:
    """A product or quotient, with the signs of its factors moved to the front."""
    flips = [len(side) == 1 and side[0].negative for side in (left, right)]
    left, right = (_negated(side) if flip else side for side, flip in zip((left, right), flips, strict=True))
    if _joined(right) != "1":
        text = f"{_joined(left, _PRODUCT)}{sign}{_joined(right, _POWER if sign == '/' else _PRODUCT)}"
        left = [_Summand(text, _PRODUCT)]
    return _negated(left) if flips[0] != flips[1] else left


def solved(problem: Problem) -> list[str]:
    """The equations, solved for their highest time derivatives if they have any."""
    nodes = [evolution.rate for evolution in problem.evolution] or [e.residual for e in problem.equations]
    notation = Notation(problem, nodes)
    orders = zip(problem.components, problem.evolution, strict=False)
    sides = [f"{name}_{'t' * evolution.order}" for name, evolution in orders] or ["0"] * len(nodes)
    return [*notation.lines, *(f"{side} = {notation(node)}" for side, node in zip(sides, nodes, strict=True))]


def understood(problem: Problem) -> dict[str, list[str]]:
    """The problem, written out again from its graph: lines under headings."""
    data = {
        name + "_t" * order: node
        for name, evolution in zip(problem.components, problem.evolution, strict=False)
        for order, node in enumerate(evolution.initial)
    }
    initial = Notation(problem, list(data.values()))
    notation = Notation(problem, [condition.node for condition in problem.conditions])
    conditions = [
        f"{notation(c.node)} is periodic in {problem.axes[c.axis].name}"
        if c.at is None
        else f"{notation(c.node)} = 0 at {problem.axes[c.axis].name} = {c.at:.10g}"
        for c in problem.conditions
    ]
    domain = [problem.domain.describe()]
    domain += [f"radial in dimension {problem.radial}"] if problem.radial else []
    parts = {
        "problem": [problem.title],
        "domain": [", ".join(domain)],
        "outputs": [", ".join(problem.components)],
        "constants": [f"{name} = {value:.10g}" for name, value in problem.constants.items()],
        "unknowns": [f"{name}, from the guess {guess:.10g}" for name, guess in problem.unknowns.items()],
        "equations": solved(problem),
        "initial": [*initial.lines, *(f"{name} = {initial(node)}" for name, node in data.items())],
        "boundary": [*notation.lines, *conditions],
        "conserved": [density.text for density in problem.conserved],
        "positive": [problem.components[k] for k in problem.positive],
        "observations": [
            _observed(problem, k) for k in sorted({int(r[-2]) for r in problem.source.observations})
        ],
    }
    return {heading: lines for heading, lines in parts.items() if lines}


def _observed(problem: Problem, component: int) -> str:
    rows = [row for row in problem.source.observations if row[-2] == component]
    *places, _, values = zip(*rows, strict=True)
    spans = (f"{n} in [{min(p):.6g}, {max(p):.6g}]" for n, p in zip(problem.coordinates, places, strict=True))
    mean = math.fsum(value / len(values) for value in values)
    name = problem.components[component]
    return f"{len(rows)} values of {name} with the mean {mean:.6g}, at {', '.join(spans)}"
