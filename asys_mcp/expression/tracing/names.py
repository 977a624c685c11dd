"""Which variable of the source held which node, so that exports can speak the author's language."""

import itertools
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType
from typing import Any

import numpy as np
import torch

from asys_mcp.expression.graph import Graph
from asys_mcp.expression.tracing.complex_numbers import Complex
from asys_mcp.expression.tracing.shadows import Shadows
from asys_mcp.expression.tracing.symbols import MAX_ENTRIES, ROW_BITS, Codes, Uniform

_MAX_NAME = 60
_SMALL = 64


def unwatched(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call code that runs none of the model's, without the watch that doubles the time of all Python code.

    From Python 3.12 on, each switch of the watch instruments the code anew, so there it stays on.
    """
    if sys.version_info >= (3, 12):
        return function(*arguments)
    watch = sys.gettrace()
    sys.settrace(None)
    try:
        return function(*arguments)
    finally:
        sys.settrace(watch)


@dataclass
class _Binding:
    name: str
    depth: int
    entries: dict[int, str]
    """For each node, what follows the name: a part and an index."""


class Namer:
    """Watches the local variables of every function of one file."""

    def __init__(self, shadows: Shadows, filename: str) -> None:
        self._shadows = shadows
        self._filename = filename
        self._held: list[tuple[str, int, int, torch.Tensor]] = []
        self._room = MAX_ENTRIES
        """For large tensors. A loop that lengthens one would otherwise fill the memory with its past."""
        self._calls = 0
        self._depth = 0

    @contextmanager
    def watching(self) -> Iterator[None]:
        previous = sys.gettrace()
        sys.settrace(self._on_call)
        try:
            yield
        finally:
            sys.settrace(previous)

    def _on_call(self, frame: FrameType, event: str, argument: Any) -> Any:
        if frame.f_code.co_filename != self._filename:
            return None
        self._calls += 1
        self._depth += 1
        call, depth = self._calls, self._depth
        known: dict[str, torch.Tensor] = {}

        def on_line(frame: FrameType, event: str, argument: Any) -> Any:
            for name, value in frame.f_locals.items():
                if known.get(name) is not value and isinstance(value, torch.Tensor):
                    known[name] = value
                    self._hold(name, call, depth, value)
            self._depth -= event == "return"
            return on_line

        return on_line

    def _hold(self, name: str, call: int, depth: int, tensor: torch.Tensor) -> None:
        with torch._C.DisableTorchFunction():
            size = tensor.numel()
        self._room -= size if size > _SMALL else 0
        if size <= _SMALL or self._room >= 0:
            self._held.append((name, call, depth, tensor))

    def names(self, graph: Graph, outputs: list[int]) -> dict[int, str]:
        """A distinct name for each computed node that a variable held. Callers outrank their helpers."""
        order = graph.reachable(outputs)
        live = {node for node in order if graph.nodes[node].args}
        bindings: list[_Binding] = []
        latest: dict[tuple[str, int], _Binding] = {}
        rebound: list[tuple[_Binding, _Binding]] = []
        for name, call, depth, tensor in self._held:
            if not name.strip("_").isidentifier() or not self._shadows.holds_formula(tensor):
                continue
            entries = {node: suffix for node, suffix in self._entries(tensor) if node in live}
            binding = _Binding(name.strip("_")[:_MAX_NAME], depth, entries)
            earlier = latest.get((name, call))
            if earlier and earlier.entries and entries:
                rebound.append((earlier, binding))
            latest[name, call] = binding
            bindings.append(binding)
        for binding in _superseded(graph, order, rebound):
            binding.entries = {}

        taken: set[int] = set()
        for binding in sorted(bindings, key=lambda binding: binding.depth):
            binding.entries = {node: text for node, text in binding.entries.items() if node not in taken}
            taken.update(binding.entries)
        bindings = [binding for binding in bindings if binding.entries]
        uses = Counter(binding.name for binding in bindings)
        used, names = set(uses), {}
        numbers: Counter[str] = Counter()
        for binding in bindings:
            name = binding.name
            while uses[binding.name] > 1 and name in used:
                numbers[binding.name] += 1
                name = f"{binding.name}_{numbers[binding.name]}"
            used.add(name)
            names.update({node: name + suffix for node, suffix in binding.entries.items()})
        return names

    def _entries(self, tensor: torch.Tensor) -> Iterator[tuple[int, str]]:
        value = self._shadows.read(tensor)
        parts = {"_re": value.re, "_im": value.im} if isinstance(value, Complex) else {"": value}
        for suffix, part in parts.items():
            if isinstance(part, Uniform):
                yield part.node, suffix
                continue
            nodes = _one_point(part.codes)
            indices = itertools.product(*(range(size)[::-1] for size in nodes.shape))
            for index, node in zip(indices, nodes.ravel().tolist()[::-1], strict=True):
                yield node, suffix + (str(list(index)) if index else "")


def _one_point(codes: Codes) -> Codes:
    """The nodes, without the axes along which they repeat, such as that of the batch."""
    nodes = np.asarray(codes >> ROW_BITS)
    if (nodes == nodes.item(0)).all():
        return np.asarray(nodes.item(0))
    for axis in reversed(range(nodes.ndim)):
        if (nodes == nodes.take([0], axis)).all():
            nodes = np.asarray(nodes.take(0, axis))
    return nodes


def _superseded(graph: Graph, order: list[int], rebound: list[tuple[_Binding, _Binding]]) -> list[_Binding]:
    """The old values on which their variable's next value builds: of `u = u + term`, only the last sum is u.

    Each pair has a bit, which one pass carries from the old value to all that depends on it. A search for
    each pair would take a time quadratic in the length of a loop.
    """
    bits = dict.fromkeys(order, 0)
    for k, (old, _) in enumerate(rebound):
        for node in old.entries:
            bits[node] |= 1 << k
    for node in order:
        for arg in graph.nodes[node].args:
            bits[node] |= bits[arg]
    return [old for k, (old, new) in enumerate(rebound) if any(bits[node] >> k & 1 for node in new.entries)]
