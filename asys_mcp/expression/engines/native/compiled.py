"""What has been compiled of one graph."""

from collections.abc import Callable
from functools import cache, lru_cache
from weakref import WeakKeyDictionary, proxy

from asys_mcp.expression.engines.native.instructions import instructions
from asys_mcp.expression.engines.native.kernel import NativeKernel
from asys_mcp.expression.engines.native.table import FOREIGN, Table
from asys_mcp.expression.engines.native.values import ValueTape
from asys_mcp.expression.graph import Graph

_TAPES, _KERNELS = 8, 3


class Compiled:
    """The latest tapes and kernels, by their outputs. It does not keep its graph alive."""

    def __init__(self, graph: Graph) -> None:
        graph, table = proxy(graph), Table()

        def tape(outputs: tuple[int, ...]) -> ValueTape | None:
            """None if they need a layer or a special function."""
            table.update(graph)
            order = table.needed(roots := table.row_of[list(outputs)])
            return None if FOREIGN in table.rows["code"][order] else ValueTape(table, order, roots)

        self.tape = lru_cache(_TAPES)(tape)
        self.kernel: Callable[[tuple[int, ...], int], NativeKernel] = lru_cache(_KERNELS)(
            lambda outputs, n_params: NativeKernel(graph, outputs, n_params)
        )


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
