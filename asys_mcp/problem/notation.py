"""A problem's nodes as Python source: to show what was understood, and to write a seed."""

import math
from collections import Counter
from collections.abc import Sequence

from asys_mcp.problem.model import Coordinate, Jet, Nonlocal, Problem, Symbol

_SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(5)
_INFIX = {
    "add": (" + ", _SUM),
    "sub": (" - ", _SUM),
    "mul": ("*", _PRODUCT),
    "mul0": ("*", _PRODUCT),
    "div": ("/", _PRODUCT),
    "pow": ("**", _POWER),
}
_COMPARISONS = {"lt": "<", "le": "<=", "eq": "=="}
_TORCH = {"min": "torch.minimum", "max": "torch.maximum", "softplus": "torch.nn.functional.softplus"}
_LONG = 60


class Notation:
    """Writes nodes out. Long parts are set aside in `lines`, as `w1 = ...`, so that the text stays small."""

    def __init__(self, problem: Problem, roots: Sequence[int], *, torch: bool = False) -> None:
        self.problem, self.torch = problem, torch
        self.lines: list[str] = []
        self._texts: dict[int, tuple[str, int]] = {}
        operands = [symbol.operand for symbol in problem.symbols if isinstance(symbol, Nonlocal)]
        graph = problem.graph
        inputs = {graph.input(k) for k, s in enumerate(problem.symbols) if isinstance(s, Nonlocal)}
        order = graph.reachable([*roots, *operands] if inputs & set(graph.reachable(roots)) else roots)
        uses = Counter(arg for node in order for arg in graph.nodes[node].args)
        for node in order:
            text, level = self._write(node)
            if len(text) > (_LONG / 2 if uses[node] > 1 else 2 * _LONG) and uses[node]:
                self.lines.append(f"w_{len(self.lines) + 1} = {text}")
                text, level = f"w_{len(self.lines)}", _ATOM
            self._texts[node] = text, level

    def __call__(self, node: int, level: int = _SUM) -> str:
        text, own = self._texts[node]
        return text if own >= level else f"({text})"

    def _symbol(self, symbol: Symbol) -> str:
        names = self.problem.coordinates
        if isinstance(symbol, Coordinate):
            return names[symbol.index]
        if isinstance(symbol, Jet):
            suffix = "".join(name * order for name, order in zip(names, symbol.orders, strict=True))
            return self.problem.components[symbol.component] + (f"_{suffix}" if suffix else "")
        if isinstance(symbol, Nonlocal):
            return "(".join([*symbol.operators[::-1], self(symbol.operand)]) + ")" * len(symbol.operators)
        return f"getattr(self, {symbol.name!r})" if self.torch else symbol.name

    def _write(self, node: int) -> tuple[str, int]:
        graph = self.problem.graph
        op, args, data = graph.nodes[node]
        if op == "const":
            text = repr(data) if self.torch else f"{data:.10g}"
            return text if math.isfinite(data) else f"float('{data}')", _SIGN if data < 0 else _ATOM
        if op == "input":
            return self._symbol(self.problem.symbols[int(data)]), _ATOM
        if op == "neg":
            return f"-{self(args[0], _PRODUCT)}", _SUM
        if op in _INFIX:
            return self._infix(op, *args)
        if op in _COMPARISONS:
            return f"({self(args[0])} {_COMPARISONS[op]} {self(args[1])})" + ".double()" * self.torch, _ATOM
        texts = [self(arg) for arg in args]
        if not self.torch:
            return f"{op}({', '.join(texts)})", _ATOM
        texts = [
            text if graph.value(arg) is None else f"torch.tensor({text})"
            for arg, text in zip(args, texts, strict=True)
        ]
        if op == "where":
            texts[0] = (
                texts[0].removesuffix(".double()")
                if graph.nodes[args[0]].op in _COMPARISONS and texts[0].endswith(".double()")
                else f"{texts[0]} != 0"
            )
        return f"{_TORCH.get(op, f'torch.{op}')}({', '.join(texts)})", _ATOM

    def _infix(self, op: str, a: int, b: int) -> tuple[str, int]:
        graph = self.problem.graph
        if op.startswith("mul") and graph.value(b) is not None:
            a, b = b, a
        if (
            op == "add"
            and self(b).startswith("-")
            and (graph.nodes[b].op == "neg" or self._texts[b][1] > _SUM)
        ):
            return f"{self(a)} - {self(b)[1:]}", _SUM
        sign, level = _INFIX[op]
        right = level + 1 if op in ("sub", "div") else level
        return f"{self(a, level + (op == 'pow'))}{sign}{self(b, right)}", level
