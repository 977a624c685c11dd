"""The plain PINN: a network of space and time, trained on a problem's own equations."""

from collections.abc import Callable, Sequence

import numpy as np
import torch
from torch import Tensor, nn

from asys_mcp.domain.operators import operator_named
from asys_mcp.domain.points import Points, grid, on_faces, scatter
from asys_mcp.expression import interpret
from asys_mcp.problem import Problem
from asys_mcp.problem.model import Coordinate, Jet, Nonlocal
from benchmarks.pinn.network import Network, slope
from benchmarks.pinn.training import Loss


def matrix_of(symbol: Nonlocal, where: Points) -> Tensor:
    """The symbol's operators as a matrix that multiplies a grid's rows from the right."""
    matrix = np.eye(where.shape[1])
    for name in symbol.operators:
        matrix = operator_named(name).apply(where.lines[0], matrix)
    return torch.tensor(matrix)


def expressions(
    problem: Problem, nodes: Sequence[int], where: Points, network: nn.Module
) -> Callable[[], Tensor]:
    """A function that gives nodes of the problem's graph for the network, by nested autograd."""
    points = torch.tensor(where.coordinates.T, requires_grad=True)
    matrices = {s: matrix_of(s, where) for s in problem.symbols if isinstance(s, Nonlocal) and where.lines}

    def evaluate() -> Tensor:
        outputs, known, gradients = network(points), {}, {}

        def jet(component: int, orders: tuple[int, ...]) -> Tensor:
            if not any(orders):
                return outputs[:, component]
            axis = int(np.flatnonzero(orders)[0])
            lower = component, tuple(order - (i == axis) for i, order in enumerate(orders))
            if lower not in gradients:
                gradients[lower] = slope(jet(*lower), points)
            return gradients[lower][:, axis]

        def compute(node: int) -> Tensor:
            op, args, data = problem.graph.nodes[node]
            if op == "const":
                return torch.tensor(data)
            if op != "input":
                return getattr(torch, "mul" if op == "mul0" else op)(*map(value, args))
            symbol = problem.symbols[int(data)]
            if isinstance(symbol, Coordinate):
                return points[:, symbol.index]
            if isinstance(symbol, Jet):
                return jet(symbol.component, symbol.orders)
            return (value(symbol.operand).reshape(where.shape) @ matrices[symbol]).ravel()

        def value(node: int) -> Tensor:
            if node not in known:
                known[node] = compute(node)
            return known[node]

        result = torch.stack([value(node) for node in nodes])
        known.clear()  # The closures form a cycle, which would keep every step's tensors alive.
        gradients.clear()
        return result

    return evaluate


def plain(problem: Problem) -> tuple[nn.Module, Loss]:
    """The mean squares of the residual, the initial misfit and each condition, with equal weights."""
    flat = len(problem.axes) == 1
    start = grid(problem.domain, 256 if flat else 48, [0.0]).coordinates
    data = torch.tensor(interpret(problem.graph, [e.initial[0] for e in problem.evolution], start).T)
    network = Network(problem.bounds, 64, len(problem.components), float(data.abs().max()))
    inside = grid(problem.domain, 128, 32) if problem.is_nonlocal else scatter(problem.domain, 4096, seed=0)
    residual = expressions(problem, [equation.residual for equation in problem.equations], inside, network)
    conditions = [
        [
            expressions(problem, [condition.node], face, network)
            for face in on_faces(problem.domain, condition.axis, condition.at, 128, seed=0)
        ]
        for condition in problem.conditions
    ]

    def loss() -> Tensor:
        total = residual().square().mean() + (network(torch.tensor(start.T)) - data).square().mean()
        for one, *other in conditions:
            total = total + (one() - sum(face() for face in other)).square().mean()
        return total

    return network, loss
