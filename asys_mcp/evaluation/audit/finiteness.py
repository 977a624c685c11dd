"""A formula must be a number everywhere in the domain, and so must the derivatives in its equation."""

import numpy as np

from asys_mcp.domain.boundary import corners
from asys_mcp.domain.points import Points, scatter
from asys_mcp.evaluation.audit.inspection import Inspection
from asys_mcp.evaluation.sight import in_sight
from asys_mcp.expression import Array
from asys_mcp.problem.limits import finite_values
from asys_mcp.problem.model import Jet

_REMEDY = "Keep the arguments of roots, logs and powers positive, divisors nonzero, and exponents bounded."
_HUGE = 1e130
"""Far out, `Bound` caps an exponential a little above this. A fourth power stays below it."""
_FAR_OUT = (
    " Far out on an unbounded axis, large terms that cancel lose all their digits: write "
    "`1/(sqrt(1 + x**2) + x)` for `sqrt(1 + x**2) - x`."
)


def non_finite(inspection: Inspection, suspects: Array | None = None, seed: int = 0) -> str | None:
    """Look inside the domain, on its faces, edges and corners, and at the `suspects`. A limit will do."""
    problem, bound = inspection.problem, inspection.bound
    inside = scatter(problem.domain, 2048, seed).coordinates
    points = np.concatenate(
        [inside, _rim(inspection, inside), *([] if suspects is None else [suspects])], axis=1
    )
    field = [bound.jet(k) for k in range(len(problem.components))]
    bad = points[:, ~np.isfinite(inspection.bound.field(points)).all(axis=0) & ~inspection.at_source(points)]
    # One fault is enough, and a formula that is NaN in a whole region shows it at once.
    for batch in np.split(bad, [8, *range(128, bad.shape[1], 128)], axis=1):
        if (faults := ~np.isfinite(finite_values(bound, field, Points.at(batch))).all(axis=0)).any():
            point = batch[:, faults.argmax()]
            place = inspection.place(point) + _origin(inspection, point)
            return f"The formula is NaN or infinite at {place}. {_remedy(inspection, point)}"

    if not problem.domain.is_bounded:
        sizes = np.abs(bound.field(points)) * ~in_sight(problem.domain, points)
        for component, column in np.argwhere(sizes > _HUGE)[:1]:
            return (
                f"{problem.components[component]} grows faster than a solution on an unbounded axis may, "
                "which is at most like a fourth power: it overflows at "
                f"{inspection.place(points[:, column])}. Fix the sign of each fitted rate, as in "
                "`exp(-k.abs() * x)`."
            )

    jets = [symbol for symbol in problem.symbols if isinstance(symbol, Jet) and any(symbol.orders)]
    nodes = [bound.jet(jet.component, jet.orders) for jet in jets]
    for row, column in np.argwhere(~np.isfinite(bound.evaluate(nodes, Points.at(inside))))[:1]:
        jet, point = jets[row], inside[:, column]
        by = "".join(name * order for name, order in zip(problem.coordinates, jet.orders, strict=True))
        return (
            f"The derivative {problem.components[jet.component]}_{by} is NaN or infinite at "
            f"{inspection.place(point)}{_overflow(inspection, point)}. {_remedy(inspection, point)}"
        )
    return None


def _remedy(inspection: Inspection, point: Array) -> str:
    return _REMEDY + ("" if in_sight(inspection.domain, point) else _FAR_OUT)


def _rim(inspection: Inspection, inside: Array) -> Array:
    """Points with each coordinate at either end or inside, in every combination."""
    blocks = []
    for faces in corners(inspection.domain):
        block = inside[:, : (1, 64, 128, 128)[len(inside) - len(faces)]]
        for face in faces:
            block = face.project(block)
        blocks.append(block)
    return np.concatenate(blocks, axis=1)


def _scalars(inspection: Inspection, point: Array) -> dict[int, float]:
    nodes = [node for node in inspection.order if inspection.nodes[node].op != "dense"]
    return dict(zip(nodes, inspection.values(nodes, point[:, None])[:, 0], strict=True))


def _origin(inspection: Inspection, point: Array) -> str:
    """Follow the fault from the output back to the operation that made it."""
    values = _scalars(inspection, point)
    suspects, node = list(inspection.formula.outputs), None
    while bad := [n for n in suspects if not np.isfinite(values.get(n, np.nan))]:
        if inspection.nodes[bad[0]].op == "const":
            return f": {inspection.source([node] if node else [])} uses the constant {values[bad[0]]}"
        node = bad[0]
        op, args, _ = inspection.nodes[node]
        suspects = [args[1 if values[args[0]] else 2]] if op == "where" else list(args)
    return "" if node is None else _computes(inspection, node, values)


def _overflow(inspection: Inspection, point: Array) -> str:
    values = _scalars(inspection, point)
    huge = (node for node, value in values.items() if inspection.nodes[node].args and abs(value) > 1e75)
    return next((_computes(inspection, node, values) for node in huge), "")


def _computes(inspection: Inspection, node: int, values: dict[int, float]) -> str:
    op, args, _ = inspection.nodes[node]
    operands = ", ".join(f"{values[arg]:.3g}" for arg in args if arg in values)
    return f": {inspection.source([node])} computes {op}({operands})"
