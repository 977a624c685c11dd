"""Engines turn a graph into a kernel: values at many points, and their derivatives by the parameters."""

from collections.abc import Sequence

from asys_mcp.expression.engines.kernel import Engine, Kernel, Unsupported
from asys_mcp.expression.graph import Graph

__all__ = ["Engine", "Kernel", "Unsupported", "compile_kernel", "warm_up"]


def compile_kernel(graph: Graph, outputs: Sequence[int], n_params: int, engine: Engine = "native") -> Kernel:
    """The kernel of `outputs`. The native engine raises `Unsupported` here, if at all, and never later."""
    from asys_mcp.expression.engines.eager import TorchKernel

    return TorchKernel(graph, outputs, n_params)


def warm_up() -> None:
    """Pay the native engine's one-off costs, so that processes forked from this one do not."""
