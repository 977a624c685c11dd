"""Compiling a formula to machine code, running it, and comparing with NumPy."""

from importlib.metadata import version

import numpy as np

from asys_mcp.doctor.checks import Finding, Subject
from asys_mcp.expression import Graph
from asys_mcp.expression.engines import Unsupported, compile_kernel
from asys_mcp.expression.engines.native.fusion import FUSE_AFTER

_TOLERANCE = 1e-13
"""Some hundred times the round-off of values and slopes that are at most 1."""


def native_engine(_: Subject) -> Finding:
    """u = exp(-a x) sin(b x), and its derivatives by a and b."""
    graph = Graph()
    ax, bx = (graph.apply("mul", graph.param(index), graph.input(0)) for index in (0, 1))
    node = graph.apply("mul", graph.apply("exp", graph.apply("neg", ax)), graph.apply("sin", bx))
    try:
        kernel = compile_kernel(graph, [node], 2)
    except Unsupported as cause:
        remedy = "Fits will use torch, which is slower. For speed, let this program make executable memory."
        return Finding("note", str(cause), remedy)
    x, (a, b) = np.linspace(0, 1, FUSE_AFTER), (0.7, 9.0)
    u = np.exp(-a * x) * np.sin(b * x)
    expected = np.stack([u, -x * u, x * np.exp(-a * x) * np.cos(b * x)])
    # After so many points the kernel is compiled anew, so the second call tries its other tier.
    results = [kernel.jacobian(x[None], np.array([a, b])) for _ in range(2)]
    worst = np.max([np.abs(np.vstack([values, slopes[:, 0]]) - expected) for values, slopes in results])
    if not worst <= _TOLERANCE:
        return Finding(
            "failed",
            f"Native code differs from NumPy by {worst:.1e}, so no score from this machine can be trusted.",
            "Install the latest llvmlite. If that does not help, use another machine, and report this one.",
        )
    return Finding("ok", f"Code compiled by llvmlite {version('llvmlite')} agrees with NumPy to {worst:.0e}.")
