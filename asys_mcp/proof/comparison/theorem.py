"""From a scalar problem to the statement that is proved about it.

Barriers are a *base* plus splines. With the base 0 they owe nothing to the formula, which may then be as
rough as it likes. With the formula as the base they can be far closer than splines alone, and can follow a
singularity that the formula has right. The better of the two is reported.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from asys_mcp.domain.points import Points
from asys_mcp.expression import Array
from asys_mcp.expression.enclosure.continuity import Demand
from asys_mcp.problem.branch import missed
from asys_mcp.proof.comparison.barriers import Barriers
from asys_mcp.proof.comparison.equation import ScalarEquation
from asys_mcp.proof.comparison.search import BandSearch
from asys_mcp.proof.distance import Enclosure, distance
from asys_mcp.proof.mesh import cells_of
from asys_mcp.proof.mismatch import Residual
from asys_mcp.proof.prover import Prover, Violated, digits_lost
from asys_mcp.proof.records import ErrorBound, OutOfTime, Unproved

_ATTEMPTS = 8
"""At verifying barriers. Each failure refines the mesh where it happened."""
_SHARP = 3.0
"""A bound within this factor of the error's own lower bound is not worth a second try."""


def by_comparison(equation: ScalarEquation, prover: Prover, residual: Residual) -> ErrorBound:
    """For an equation that has passed `check_type`."""
    setting = prover.setting
    bases = [setting.graph.zero]
    if (
        residual.mismatch.bound is not None
        and setting.domain.is_bounded
        and not any(a.periodic for a in setting.domain.axes)
    ):
        bases.insert(0 if residual.is_round_off else 1, setting.fields[0])
    found, troubles = list[ErrorBound](), list[Unproved]()
    for k, base in enumerate(dict.fromkeys(bases)):
        try:
            found.append(
                _with_base(prover.share(1 if k + 1 == len(bases) else 0.7), equation, base, residual)
            )
        except Unproved as trouble:
            troubles.append(trouble)
            continue
        if residual.is_round_off or (found[-1].bound or 0) <= _SHARP * (found[-1].at_least or 0):
            break
    if not found:
        raise troubles[0]
    return min(found, key=lambda each: each.bound or 0)


def check_type(prover: Prover, equation: ScalarEquation) -> None:
    """Coefficients of the second derivatives that do not read u are checked before any search."""
    graph, matrix, setting = equation.graph, equation.diffusion, equation.setting
    if equation.reads(entry for row in matrix for entry in row):
        return
    kind, size = "parabolic" if setting.domain.time else "elliptic", len(matrix)
    samples = np.nan_to_num(graph.sampled([entry for row in matrix for entry in row], setting.samples))
    if (np.linalg.eigvalsh(samples.T.reshape(-1, size, size)) < 0).any():
        raise Unproved(
            f"The equation is not {kind}: the matrix of its second derivatives has the wrong sign."
        )
    if equation.is_degenerate:
        signs = [graph.apply("add", graph.apply("sign", matrix[i][i]), graph.const(0.5)) for i in range(size)]
        prover.positive("the equation is parabolic", signs, setting.region)


def _with_base(prover: Prover, equation: ScalarEquation, base: int, residual: Residual) -> ErrorBound:
    setting, graph, value = equation.setting, equation.graph, equation.orders()
    is_formula = base != graph.zero
    if is_formula:
        prover.continuous(list(_smoothness(equation, base)))
    least_defect = (residual.mismatch.bound or 0.0) * (is_formula and residual.is_round_off)
    search = BandSearch(equation, base, residual.peaks, least_defect)
    barriers = _verified(prover.share(0.8), search)
    band, remarks = barriers.band, _check_branch(barriers)
    enclosures = [
        Enclosure(field, barriers.lower.jets[value], barriers.upper.jets[value])
        for (field,) in setting.readings
    ]
    digits = digits_lost(band.distance + band.width, band.size)
    found = distance(prover, enclosures, barriers.cuts, digits, band.width + 1e-14 * band.size)
    if setting.domain.time:
        theorem, solution = "the comparison principle for parabolic equations", "Every classical solution"
        solution += " that is bounded, with the derivatives in the equation," * (
            not setting.domain.is_bounded
        )
    else:
        theorem, solution = "the method of super- and subsolutions", "A solution exists that"
        if equation.is_linear:
            solution = "The solution exists, is unique, and"
        elif barriers.is_unique(prover.share(0.5)):
            remarks.insert(0, "No other solution lies between the two barriers. Others may exist elsewhere.")
        else:
            remarks.insert(0, "It was not proved that this solution is the only one near the formula.")
    hypotheses = list(_hypotheses(equation, barriers, is_formula))
    return ErrorBound(
        **found.model_dump(), theorem=theorem, solution=solution, hypotheses=hypotheses, remarks=remarks
    )


def _smoothness(equation: ScalarEquation, base: int) -> Iterator[Demand]:
    domain, graph = equation.domain, equation.graph
    yield Demand(base, frozenset(range(graph.count)), f"`{equation.name}`")
    for column in equation.space:
        slope = graph.derivative(base, equation.orders(column))
        yield Demand(slope, frozenset(range(graph.count)), f"`{equation.name}_{domain.names[column]}`")


def _verified(prover: Prover, search: BandSearch) -> Barriers:
    """The narrowest band or, if time runs out for that, one on far fewer cells."""
    bands = search.bands(prover.share(0.4), 0.5 * prover.left)
    for attempts_left in reversed(range(_ATTEMPTS)):
        barriers = Barriers(bands[-1])
        coarser = [each for each in bands if 4 * each.centre.size <= bands[-1].centre.size]
        try:
            barriers.verify(prover.share(0.7 if coarser else 1))
            break
        except Violated as violated:
            if not attempts_left:
                raise
            search.look_closer(bands[-1], violated.box)
            bands = search.bands(prover.share(0.4), 0.5 * prover.left)
        except OutOfTime:
            if not (attempts_left and (bands := coarser)):
                raise
    return barriers


def _check_branch(barriers: Barriers) -> list[str]:
    equation, setting = barriers.equation, barriers.setting
    if not setting.problem.branch:
        return []
    if setting.stated.is_family:
        return ["Whether it is the solution that `branch` selects was not checked."]

    def evaluate(nodes: Sequence[int], points: Points) -> Array:
        lowered = [equation.lowered(node, "`branch`") for node in nodes]
        jets = {
            orders: barriers.band.centre_at(orders, points.coordinates) for orders in equation.reads(lowered)
        }
        return equation.sampled(lowered, points.coordinates, jets)

    if texts := missed(setting.problem, evaluate):
        raise Unproved(f"The solution near the formula is not the one that is meant: it misses `{texts[0]}`.")
    return ["That it is the solution which `branch` selects was checked at sample points only."]


def _hypotheses(equation: ScalarEquation, barriers: Barriers, is_formula: bool) -> Iterator[str]:
    domain, knots = equation.domain, barriers.band.knots
    yield "The equation is scalar and of second order."
    yield "It is linear in the second derivatives, and continuous in the solution and its gradient."
    if not domain.time:
        yield "It is uniformly elliptic, and " + (
            "semilinear."
            if equation.is_semilinear
            else "at most quadratic in the slope, which is Nagumo's condition."
        )
    else:
        yield f"The matrix of its second derivatives is positive {'semi' * equation.is_degenerate}definite."
    if equation.walls:
        yield "Each side has one Dirichlet, Neumann or Robin condition."
    if equation.is_disc:
        yield "At the centre it is a multiple of Laplace's operator, and the barriers are regular."
    elif equation.has_origin:
        yield "The origin is a regular singular point, at which the barriers have no slope."
    if not domain.is_bounded:
        yield "The equation's coefficients are bounded near the barriers, out to infinity."
    cells = cells_of(knots)
    rows = "the equation" + "".join(
        text
        for text, has in (
            (", the initial data", equation.initial),
            (" and the boundary conditions", equation.walls),
        )
        if has
    )
    yield (
        f"Two barriers, {'the formula plus ' * is_formula}splines of degree {knots[0].degree} on {cells} "
        f"cells, are a strict supersolution and a strict subsolution of {rows}."
    )
    if not domain.time:
        yield "The supersolution lies above the subsolution, and the equation is bounded between them."
