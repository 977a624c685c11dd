"""A formula must be a number everywhere in the domain, and so must the derivatives in its equation."""

import itertools

import numpy as np
from numpy.typing import NDArray

from asys_mcp.domain.points import Points, scatter
from asys_mcp.evaluation.audit.anatomy import Anatomy
from asys_mcp.expression import Array
from asys_mcp.problem.model import Jet

_NUDGES = (1e-4, 1e-7, 1e-10)
_REMEDY = "Keep the arguments of roots, logs and powers positive, divisors from zero, and exponents bounded."


def non_finite(anatomy: Anatomy, suspects: Array | None = None, seed: int = 0) -> str | None:
    """Look inside the domain, on its faces, edges and corners, and at the `suspects`."""
    problem = anatomy.problem
    inside = scatter(problem.domain, 2048, seed).coordinates
    points = np.concatenate(
        [inside, _rim(anatomy, inside), *([] if suspects is None else [suspects])], axis=1
    )
    bad = points[:, ~np.isfinite(anatomy.formula(points)).all(axis=0)]
    if bad.size and (faults := ~_is_removable(anatomy, bad)).any():
        point = bad[:, faults.argmax()]
        return f"The formula is NaN or infinite at {anatomy.place(point)}{_origin(anatomy, point)}. {_REMEDY}"

    jets = [symbol for symbol in problem.symbols if isinstance(symbol, Jet) and any(symbol.orders)]
    nodes = [anatomy.bound.jet(jet.component, jet.orders) for jet in jets]
    for row, column in np.argwhere(~np.isfinite(anatomy.bound.evaluate(nodes, Points.at(inside))))[:1]:
        jet, point = jets[row], inside[:, column]
        by = "".join(name * order for name, order in zip(problem.coordinates, jet.orders, strict=True))
        return (
            f"The derivative {problem.components[jet.component]}_{by} is NaN or infinite at "
            f"{anatomy.place(point)}{_overflow(anatomy, point)}. {_REMEDY}"
        )
    return None


def _rim(anatomy: Anatomy, inside: Array) -> Array:
    """Points with each coordinate at either end or inside, in every combination."""
    blocks = []
    for ends in itertools.product(*((None, low, high) for low, high in anatomy.problem.bounds)):
        block = inside[:, : (1, 64, 128, 128, 0)[ends.count(None)]].copy()
        for axis, end in enumerate(ends):
            if end is not None:
                block[axis] = end
        blocks.append(block)
    return np.concatenate(blocks, axis=1)


def _is_removable(anatomy: Anatomy, points: Array) -> NDArray[np.bool_]:
    """Whether the formula is finite right beside each point, and does not grow towards it, as sin(r)/r."""
    low, high = np.array(anatomy.problem.bounds).T[:, :, None]
    slant = np.sqrt([[1], [2], [3], [5]])[: len(low)]  # Off any diagonal that the formula may single out.
    inward = np.where(points > (low + high) / 2, -1, 1) * (high - low) * slant
    far, near, nearest = (anatomy.formula(points + nudge * inward) for nudge in _NUDGES)
    first, second = np.abs(near - far), np.abs(nearest - near)
    grows = (second > first / 2) & (first > 1e-2 * anatomy.sizes[:, None])
    return np.asarray((np.isfinite(near) & np.isfinite(nearest) & ~grows).all(axis=0))


def _scalars(anatomy: Anatomy, point: Array) -> dict[int, float]:
    nodes = [node for node in anatomy.order if anatomy.nodes[node].op != "dense"]
    return dict(zip(nodes, anatomy.values(nodes, point[:, None])[:, 0], strict=True))


def _origin(anatomy: Anatomy, point: Array) -> str:
    """Follow the fault from the output back to the operation that made it."""
    values = _scalars(anatomy, point)
    suspects, node = list(anatomy.formula.outputs), None
    while bad := [n for n in suspects if not np.isfinite(values.get(n, np.nan))]:
        if anatomy.nodes[bad[0]].op == "const":
            return f": {anatomy.source([node] if node else [])} uses the constant {values[bad[0]]}"
        node = bad[0]
        op, args, _ = anatomy.nodes[node]
        suspects = [args[1 if values[args[0]] else 2]] if op == "where" else list(args)
    return "" if node is None else _computes(anatomy, node, values)


def _overflow(anatomy: Anatomy, point: Array) -> str:
    values = _scalars(anatomy, point)
    huge = (node for node, value in values.items() if anatomy.nodes[node].args and abs(value) > 1e75)
    return next((_computes(anatomy, node, values) for node in huge), "")


def _computes(anatomy: Anatomy, node: int, values: dict[int, float]) -> str:
    op, args, _ = anatomy.nodes[node]
    operands = ", ".join(f"{values[arg]:.3g}" for arg in args if arg in values)
    return f": {anatomy.source([node])} computes {op}({operands})"
