"""The error equation about an origin.

With the weight r, the Laplacian is symmetric, and no test function sees log r or 1/r as a solution. So the
origin needs no condition. An equation that was multiplied through by a power of r would lose that, and is
divided by it again. Equations of fourth order do have singular solutions among the splines, cos 2a on a disc
and r in a ball, and get a condition that excludes those.
"""

import math
from collections.abc import Sequence

import numpy as np

from asys_mcp.evaluation.scoring.strict.splines.expressions import Expressions, raised
from asys_mcp.problem.model import Condition, Jet
from asys_mcp.problem.system import Balance

_RADII = np.array([1e-6, 2e-6])
"""Shares of the radius, at which a coefficient shows its leading power."""
_GENERIC = 0.37


def reweighted(expressions: Expressions, balance: Balance) -> Balance:
    """So that the coefficient of the highest radial derivative vanishes like r."""
    domain, graph = expressions.domain, expressions.graph
    if not (domain.is_polar and domain.space[0].has_origin) or any(flux.is_rough for flux in balance.fluxes):
        return balance
    whole = graph.sum([balance.rest, *(flux.derivatives[-1] for flux in balance.fluxes)])
    slopes = expressions.slopes(whole)
    radial = [
        jet for jet in expressions.jets([whole]) if jet in slopes and jet.orders[0] and not jet.orders[1]
    ]
    if not radial:
        return balance
    rows = np.full((len(expressions.symbols), 2), _GENERIC)
    rows[: len(domain.axes)] = domain.linear(rows[: len(domain.axes)])
    rows[0] = _RADII * domain.space[0].length
    with np.errstate(all="ignore"):
        near, far = expressions.values([slopes[max(radial, key=lambda jet: jet.orders[0])]], rows)[0]
        power = float(np.log2(far / near))
    if not math.isfinite(power) or round(power) == 1:
        return balance
    weight = graph.apply("pow", graph.input(0), graph.const(1 - round(power)))
    return Balance(graph.apply("mul", weight, whole), (), graph.apply("mul", weight, balance.factor))


def regularity(expressions: Expressions, radial_orders: Sequence[int]) -> list[tuple[Condition, int]]:
    """Conditions on the error alone. A candidate that does not meet them is found in other ways."""
    domain, problem = expressions.domain, expressions.problem
    is_disc = domain.is_polar and domain.space[1].periodic
    if not domain.space[0].has_origin or not (is_disc or (domain.radial and problem.point_sources)):
        return []
    condition = Condition("the behaviour at the origin", problem.graph.zero, 0, 0.0)
    return [
        (condition, expressions.input(raised(Jet.of(domain, component), int(is_disc), 1)))
        for component, order in enumerate(radial_orders)
        if order >= 4
    ]
