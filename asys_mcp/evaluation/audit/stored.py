"""A solution that was computed beforehand and stored as constants."""

import numpy as np

from asys_mcp.domain.points import grid
from asys_mcp.evaluation.audit.inspection import ARITHMETIC, Inspection, listed
from asys_mcp.evaluation.sight import in_sight
from asys_mcp.evaluation.size import fitted_constants

FREE_CONSTANTS = 120


def stored_solution(inspection: Inspection) -> str | None:
    """A mass of constants that nothing explains.

    A quadrature or an eigenfunction series brings a few constants with each function that it evaluates. A
    projected numerical solution brings one for each pair of a function of space and a function of time.
    """
    allowed, nodes = FREE_CONSTANTS, inspection.nodes
    for node in inspection.order:
        op, args, _ = nodes[node]
        reads = inspection.reads[node]
        if args and reads and op not in ARITHMETIC and not inspection.is_linear(node):
            allowed += 3 if reads & inspection.time and reads & inspection.space else 2
    if sum(nodes[node].op == "const" for node in inspection.order) <= allowed:
        return None
    constants = fitted_constants(inspection.problem, inspection.formula)
    if len(constants) <= allowed or _is_taylor_series(inspection):
        return None
    sizes = {abs(value) for value in constants}
    stored = {
        node for node in inspection.order if nodes[node].op == "const" and abs(nodes[node].data) in sizes
    }
    users = [node for node in inspection.order if stored.intersection(nodes[node].args)]
    return (
        f"The formula holds {len(constants):,} constants that neither the problem nor a quadrature explains, "
        f"which is over the limit of {allowed:,} for a formula of its size. They are "
        f"{listed([f'{c:.6g}' for c in constants])}, and "
        f"{inspection.source(users)} uses most. That is a stored table, such as the result of time marching "
        "in `__init__`. Use fewer terms, and make fitted coefficients into `nn.Parameter`s."
    )


def _is_taylor_series(inspection: Inspection) -> bool:
    """Coefficients from the equation's own recurrence solve it almost exactly, but only near the start."""
    problem, domain = inspection.problem, inspection.domain
    if domain.time is None:
        return False
    times = [domain.time.after(share * domain.time.length) for share in (1e-3, 0.9)]
    points = grid(domain, (256, 24, 8)[domain.dimension - 1], times)
    residuals = inspection.bound.values([equation.residual for equation in problem.equations], points)
    residuals = residuals[:, in_sight(domain, points.coordinates)]
    early, late = np.abs(residuals).reshape(len(residuals), 2, -1).mean(axis=(0, 2))
    return bool(early < 1e-7 * late)
