"""From a scalar problem to the statement that is proved about it.

Barriers are a *base* plus splines. With the base 0 they owe nothing to the formula, which may then be as
rough as it likes. With the formula as the base they can be far closer than splines alone. If the data have a
kink or a jump, splines do better to solve the problem with the formula's own data. The best of these is
reported.
"""

from collections.abc import Iterator, Sequence

from asys_mcp.domain.points import Points
from asys_mcp.expression import Array
from asys_mcp.expression.enclosure.continuity import Demand
from asys_mcp.expression.enclosure.graph import switches_in
from asys_mcp.problem.branch import missed
from asys_mcp.proof.comparison.barriers import Barriers
from asys_mcp.proof.comparison.equation import ScalarEquation
from asys_mcp.proof.comparison.grid import Approach
from asys_mcp.proof.comparison.search import BandSearch
from asys_mcp.proof.comparison.statement import hypotheses, remarks, statement
from asys_mcp.proof.distance import Enclosure, distance
from asys_mcp.proof.mismatch import Residual
from asys_mcp.proof.prover import Prover, Violated, digits_lost
from asys_mcp.proof.records import ErrorBound, OutOfTime, Unproved, lowest

_ATTEMPTS = 8
"""At verifying barriers. Each failure refines the mesh where it happened."""
_SHARP = 3.0
"""A bound within this factor of the error's own lower bound is not worth a second try."""
_ROUND_OFF = 1e-10
"""Nor is one below this share of the formula."""


def by_comparison(equation: ScalarEquation, prover: Prover, residual: Residual) -> ErrorBound:
    """For an equation that has passed `check_form`."""
    found, troubles, approaches = list[ErrorBound](), list[Unproved](), _approaches(equation, residual)
    size = equation.setting.typical_size(equation.setting.fields)
    for k, approach in enumerate(approaches, 1):
        try:
            found.append(
                _attempt(prover.share(0.8 if k < len(approaches) else 1), equation, approach, residual)
            )
        except Unproved as trouble:
            troubles.append(trouble)
        else:
            is_small = (found[-1].bound or 0) < _ROUND_OFF * size
            if found[-1].is_within(_SHARP) or is_small or approach.has_formulas_data:
                break
    return lowest(found, troubles)


def _approaches(equation: ScalarEquation, residual: Residual) -> list[Approach]:
    """The most promising comes first."""
    graph, domain = equation.graph, equation.domain
    approaches = [Approach(graph.zero), Approach(graph.zero, has_formulas_data=True)]
    has_rough_data = switches_in(graph, [row.node for row in equation.rows if row.face])
    if has_rough_data:
        approaches.reverse()
    if residual.mismatch.bound is not None and domain.is_bounded and not any(a.periodic for a in domain.axes):
        is_exact = residual.is_round_off and not has_rough_data
        approaches.insert(0 if is_exact else len(approaches), Approach(equation.setting.fields[0]))
    return list(dict.fromkeys(approaches))


def _attempt(prover: Prover, equation: ScalarEquation, approach: Approach, residual: Residual) -> ErrorBound:
    setting, value = equation.setting, equation.orders()
    if holds_formula := approach.base != equation.graph.zero:
        prover.continuous(list(_smoothness(equation, approach.base)))
    least_defect = (residual.mismatch.bound or 0.0) * (holds_formula and residual.is_round_off)
    search = BandSearch(equation, approach, residual.peaks, least_defect)
    barriers = _verified(prover.share(0.8), search)
    band, on_branch = barriers.band, _check_branch(barriers)
    lower, upper = barriers.lower.jets[value], barriers.upper.jets[value]
    enclosures = [Enclosure(field, lower, upper) for (field,) in setting.readings]
    digits = digits_lost(band.distance + band.width, band.size)
    found = distance(prover, enclosures, barriers.cuts, digits, band.width + 1e-14 * band.size)
    is_unique = not setting.domain.time and (equation.is_linear or barriers.is_unique(prover.share(0.5)))
    is_hurried = found.timed_out or (search.was_hurried and found.most > 1.5 * found.least)
    return ErrorBound(
        **found._replace(timed_out=is_hurried).recorded,
        **statement(equation, is_unique),
        hypotheses=list(hypotheses(equation, band.knots, holds_formula)),
        remarks=[*remarks(equation, is_unique), *on_branch],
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
            search.was_hurried = True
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
