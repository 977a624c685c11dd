"""Engines turn a graph into a kernel: values at many points, and their derivatives by the parameters."""

from collections.abc import Sequence
from contextlib import suppress

from asys_mcp.expression.engines.kernel import Engine, Kernel, Unsupported
from asys_mcp.expression.engines.parallel import in_parallel, thread_count, threads
from asys_mcp.expression.graph import Graph

__all__ = [
    "Engine",
    "Kernel",
    "Unsupported",
    "compile_kernel",
    "compile_or_fall_back",
    "in_parallel",
    "thread_count",
    "threads",
    "warm_up",
]


def compile_kernel(graph: Graph, outputs: Sequence[int], n_params: int, engine: Engine = "native") -> Kernel:
    """The kernel of `outputs`. The native engine raises `Unsupported` here, if at all, and never later."""
    if engine == "torch":  # Each engine is imported late: torch and LLVM are slow to load.
        from asys_mcp.expression.engines.eager import TorchKernel

        return TorchKernel(graph, outputs, n_params)
    from asys_mcp.expression.engines.native.kernel import NativeKernel

    return NativeKernel(graph, outputs, n_params)


def compile_or_fall_back(graph: Graph, outputs: Sequence[int], n_params: int) -> Kernel:
    """The native kernel, or torch's where there is none. For callers with no need to report which."""
    try:
        return compile_kernel(graph, outputs, n_params)
    except Unsupported:
        return compile_kernel(graph, outputs, n_params, "torch")


def warm_up() -> None:
    """Pay the native engine's one-off costs, so that processes forked from this one do not."""
    graph = Graph()
    with suppress(Unsupported):  # A fit meets it again, and reports it.
        compile_kernel(graph, [graph.one], 0)
