"""What has been compiled of one graph."""

from collections.abc import Callable
from functools import cache
from typing import TypeVar
from weakref import WeakKeyDictionary, proxy

from asys_mcp.expression.engines.native.instructions import instructions
from asys_mcp.expression.engines.native.kernel import NativeKernel
from asys_mcp.expression.engines.native.table import FOREIGN, Cut, Table
from asys_mcp.expression.engines.native.values import ValueTape
from asys_mcp.expression.graph import Graph

_TAPES, _KERNELS = 8, 3
_T = TypeVar("_T")


class Compiled:
    """The latest tapes and kernels, by their outputs. It does not keep its graph alive."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._table = proxy(graph), Table()
        self._tapes: dict[tuple[int, ...], ValueTape | None] = {}
        self._kernels: dict[tuple[int, ...], NativeKernel] = {}

    def cut(self, outputs: tuple[int, ...]) -> Cut | None:
        """None if they need a layer or a special function."""
        self._table.update(self._graph)
        cut = self._table.cut(outputs)
        return None if FOREIGN in cut.rows["code"] else cut

    def tape(self, outputs: tuple[int, ...]) -> ValueTape | None:
        return _kept(self._tapes, _TAPES, outputs, lambda: (cut := self.cut(outputs)) and ValueTape(cut))

    def kernel(self, outputs: tuple[int, ...], n_params: int) -> NativeKernel:
        key = (*outputs, n_params)
        return _kept(self._kernels, _KERNELS, key, lambda: NativeKernel(self._graph, outputs, n_params))


def _kept(latest: dict[tuple[int, ...], _T], most: int, key: tuple[int, ...], make: Callable[[], _T]) -> _T:
    """Unlike `lru_cache` on a method, this makes no cycle, so that the memory goes with the graph."""
    found = latest[key] = latest.pop(key) if key in latest else make()
    if len(latest) > most:
        del latest[next(iter(latest))]
    return found


_COMPILED: WeakKeyDictionary[Graph, Compiled] = WeakKeyDictionary()


def compiled(graph: Graph) -> Compiled | None:
    """None where native code cannot run."""
    if graph not in _COMPILED and _can_run():
        _COMPILED[graph] = Compiled(graph)
    return _COMPILED.get(graph)


@cache
def _can_run() -> bool:
    try:
        instructions()
    except (OSError, RuntimeError):
        return False
    return True
