"""Turn a sweep into steps: what runs once before the points, for each block of them, and once after."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from asys_mcp.expression.engines.native.instructions import LANES
from asys_mcp.expression.engines.native.sweep import Sweep
from asys_mcp.expression.functions import FUNCTIONS

BEFORE, LOOP, AFTER = range(3)
PRODUCTS = ("dense", "transposed", "outer")
_SENSITIVE = frozenset(name for name, function in FUNCTIONS.items() if function.sensitive)


class Step(NamedTuple):
    """An instruction on values. A value is a node of the sweep, or a number past them for a copy."""

    op: str
    target: int
    args: tuple[int, ...] = ()
    data: int = 0


class Schedule:
    """The steps that write `outputs` point by point and compute `sums`, and a place for each value."""

    def __init__(self, sweep: Sweep, outputs: Sequence[int], sums: Sequence[int] = ()) -> None:
        self.sweep = sweep
        self.steps: tuple[list[Step], ...] = ([], [], [])
        self.leaves: dict[str, list[int]] = {"const": [], "param": [], "total": []}
        self.inputs: list[int] = []
        """The index of the input that each row of the loop's table holds."""
        self.places: dict[int, int] = {}
        """The number of a value's block, or the negative offset of a uniform value."""
        self.n_blocks = self.n_uniform = 0
        self.strict: set[int] = set()
        self._spare = len(sweep.nodes)

        order = sweep.reachable([*outputs, *sums])
        self._phases = self._find_phases(order)
        self._find_strict(order)
        self._write_steps(order, outputs, sums)
        self._place_temporaries()

    def _find_phases(self, order: list[int]) -> list[int]:
        phases = [BEFORE] * len(self.sweep.nodes)
        for node in order:
            op, args, _ = self.sweep.nodes[node]
            if op in ("input", "stack", "total"):
                phases[node] = AFTER if op == "total" else LOOP
            elif args:
                phases[node] = max([phases[arg] for arg in args])
            if phases[node] != LOOP:
                self.n_uniform += LANES
                self.places[node] = -self.n_uniform
        return phases

    def _find_strict(self, order: list[int]) -> None:
        for node in reversed(order):
            op, args, _ = self.sweep.nodes[node]
            if op in _SENSITIVE or node in self.strict:
                self.strict.update(args)
            elif op == "where":
                self.strict.add(args[0])

    def _contract(self, order: list[int], roots: Sequence[int]) -> dict[int, Step | None]:
        """Merge each product that only a sum reads into that sum, and fold negations into sums."""
        nodes, phases = self.sweep.nodes, self._phases
        uses = Counter([arg for node in order for arg in nodes[node].args] + list(roots))
        merged: dict[int, Step | None] = {}
        for node in order:
            op, args, _ = nodes[node]
            if op not in ("add", "sub") or phases[node] != LOOP or node in self.strict:
                continue
            a, b = args
            if op == "add" and nodes[a].op == "neg":
                a, b = b, a
            if nodes[b].op == "neg" and uses[b] == 1:
                merged[b] = None
                op, b = "sub" if op == "add" else "add", nodes[b].args[0]
            merged[node] = Step(op, node, (a, b))
            for product, other, fused in ((b, a, "submul"), (a, b, "mulsub")):
                kind, factors, _ = nodes[product]
                if kind in ("mul", "mul0") and uses[product] == 1 and phases[product] == LOOP:
                    merged[product] = None
                    merged[node] = Step(
                        ("muladd" if op == "add" else fused) + kind[3:], node, (*factors, other)
                    )
                    break
        return merged

    def _write_steps(self, order: list[int], outputs: Sequence[int], sums: Sequence[int]) -> None:
        nodes, loop = self.sweep.nodes, self.steps[LOOP]
        merged = self._contract(order, [*outputs, *sums])
        sinks: dict[int, list[Step]] = {}  # These follow their value at once, which frees its block.
        for row, node in enumerate(outputs):
            sinks.setdefault(node, []).append(Step("output", -1, (), row))
        for node in order:
            if nodes[node].op == "total":
                sinks.setdefault(nodes[node].args[0], []).append(Step("accumulate", node))

        for node in order:
            op, args, data = nodes[node]
            if node in merged:
                if (step := merged[node]) is not None:
                    loop.append(step)
            elif op in self.leaves:
                self.leaves[op].append(node)
            elif op == "input":
                loop.append(Step(op, node, (), len(self.inputs)))
                self.inputs.append(int(data))
            elif op == "pick":
                self.places[node] = self.places[args[0]] + int(data)
            elif op == "stack":
                first = self._reserve(node, len(args))
                for row, arg in enumerate(args):
                    self.places[self._copy(arg) if arg in self.places else arg] = first + row
            else:
                if op in ("dense", "transposed"):
                    self._reserve(node, self.sweep.matrices[int(data)].shape[op == "transposed"])
                self.steps[self._phases[node]].append(Step(op, node, args, int(data)))
            if node in sinks:
                source = node if self._phases[node] == LOOP else self._copy(node)
                loop.extend(sink._replace(args=(source,)) for sink in sinks[node])

    def _copy(self, value: int) -> int:
        self._spare += 1
        self.steps[LOOP].append(Step("copy", self._spare, (value,)))
        return self._spare

    def _reserve(self, node: int, blocks: int) -> int:
        self.places[node] = self.n_blocks
        self.n_blocks += blocks
        return self.places[node]

    def _place_temporaries(self) -> None:
        """Give each remaining value the block that was freed last, which is likeliest to be in the cache."""
        loop, places = self.steps[LOOP], self.places
        self.last_use = {
            arg: index for index, step in enumerate(loop) for arg in step.args if arg not in places
        }
        """The last step that reads each temporary value."""
        free: list[int] = []
        for index, (op, target, args, _) in enumerate(loop):
            for arg in dict.fromkeys(args):
                if self.last_use.get(arg) == index:
                    free.append(places[arg])
            if target not in places and op not in ("output", "outer"):
                places[target] = free.pop() if free else self._reserve(target, 1)
