"""From a scalar problem to the statement that is proved about it.

Barriers are a *base* plus splines. With the base 0 they owe nothing to the formula, which may then be as
rough as it likes. With the formula as the base they can be far closer than splines alone, and can follow a
singularity that the formula has right. The better of the two is reported.
"""

from collections.abc import Iterator, Sequence

from asys_mcp.domain.points import Points
from asys_mcp.expression import Array
from asys_mcp.expression.enclosure.continuity import Demand
from asys_mcp.problem.branch import missed
from asys_mcp.proof.comparison.barriers import Barriers
from asys_mcp.proof.comparison.equation import ScalarEquation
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


def by_comparison(equation: ScalarEquation, prover: Prover, residual: Residual) -> ErrorBound:
    """For an equation that has passed `check_form`."""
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
        if residual.is_round_off or found[-1].is_within(_SHARP):
            break
    return lowest(found, troubles)


def _with_base(prover: Prover, equation: ScalarEquation, base: int, residual: Residual) -> ErrorBound:
    setting, graph, value = equation.setting, equation.graph, equation.orders()
    is_formula = base != graph.zero
    if is_formula:
        prover.continuous(list(_smoothness(equation, base)))
    least_defect = (residual.mismatch.bound or 0.0) * (is_formula and residual.is_round_off)
    search = BandSearch(equation, base, residual.peaks, least_defect)
    barriers = _verified(prover.share(0.8), search)
    band, on_branch = barriers.band, _check_branch(barriers)
    enclosures = [
        Enclosure(field, barriers.lower.jets[value], barriers.upper.jets[value])
        for (field,) in setting.readings
    ]
    digits = digits_lost(band.distance + band.width, band.size)
    found = distance(prover, enclosures, barriers.cuts, digits, band.width + 1e-14 * band.size)
    is_unique = not setting.domain.time and (equation.is_linear or barriers.is_unique(prover.share(0.5)))
    theorem, solution = statement(equation, is_unique)
    return ErrorBound(
        **found.recorded,
        theorem=theorem,
        solution=solution,
        hypotheses=list(hypotheses(equation, band.knots, is_formula)),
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
