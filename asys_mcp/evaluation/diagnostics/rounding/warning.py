"""Whether the rounding in a formula and in the derivatives that the equation takes is worth a warning.

It is if it is gross, or if it is a tenth of the error that the formula has reached. Each quantity is measured
against its root mean square over the domain, so that a mere zero, or a tail that underflows, loses nothing.
"""

import math
from dataclasses import dataclass

import numpy as np

from asys_mcp.evaluation.diagnostics.rounding.culprit import culprit
from asys_mcp.evaluation.diagnostics.rounding.probes import DISTANCES, Probes, probes_of
from asys_mcp.evaluation.scoring.strict import ErrorEstimate
from asys_mcp.expression import Array
from asys_mcp.expression.engines.computing import compute_jittered
from asys_mcp.expression.jitter import scatter
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.language.calculus import symbols_in
from asys_mcp.problem.model import Jet, Nonlocal

_GROSS_SOMEWHERE, _GROSS_ALL_OVER = 1e-3, 1e-8
"""Three digits left at one place, or half of them lost on average."""
_MATTERS = 0.1
_HARMLESS = 1e-12
"""A long formula may have this much, and no score resolves less."""
_COPIES = 2


@dataclass(frozen=True, eq=False)
class _Finding:
    jet: Jet
    local: Array
    """The rounding at each probe, as a share of the quantity's size."""
    mean: float
    """The same as a root mean square."""
    all_over: float
    """The same without the rays."""
    matters: bool

    @property
    def is_gross(self) -> bool:
        return bool(self.local.max() > _GROSS_SOMEWHERE or self.all_over > _GROSS_ALL_OVER)


@np.errstate(all="ignore")
def round_off(bound: Bound, estimate: ErrorEstimate | None, residual: float = 0.0) -> str:
    """Empty if there is nothing to say. `residual` is the residual's size over that of the terms."""
    probes, jets = probes_of(bound), _jets(bound.problem)
    nodes = [bound.jet(jet.component, jet.orders) for jet in jets]
    found = compute_jittered(bound.graph, nodes, probes.points, bound.formula.values, _COPIES)
    values = np.nan_to_num([np.abs(found[node][0]) for node in nodes], posinf=0)
    spread = probes.weights * (np.arange(len(probes.weights)) < probes.spread)
    size = math.hypot(*(_rms(row, spread) for row in values[: len(bound.problem.components)]))
    if not 0 < size < math.inf:
        return ""
    error = estimate.relative if estimate and estimate.relative > estimate.floor else math.inf
    findings = []
    for jet, node, row in zip(jets, nodes, values, strict=True):
        # A derivative that is zero has the size that the field would give it over the whole domain.
        lengths = math.prod(
            axis.length**order for axis, order in zip(bound.problem.domain.axes, jet.orders, strict=True)
        )
        scale, rounding = max(_rms(row, spread), size / lengths), scatter(found[node])
        local = rounding / np.maximum(np.where(row > 100 * rounding, row, 0), scale)
        all_over = _rms(rounding / scale, spread)
        mean = math.hypot(all_over, _rms(local, probes.weights - spread))
        reached = max(error, residual) if any(jet.orders) else error
        findings.append(_Finding(jet, local, mean, all_over, mean > max(_MATTERS * reached, _HARMLESS)))
    if not (serious := [each for each in findings if each.matters or each.is_gross]):
        return ""
    consequence = _consequence(any(each.matters for each in serious), estimate) if estimate else ""
    return f"{_message(bound, probes, serious, size)}\n{consequence}".strip()


def _jets(problem: Problem) -> list[Jet]:
    """The fields' values first, then the derivatives that an equation or a condition reads."""
    nodes = [each.residual for each in problem.equations] + [each.node for each in problem.conditions]
    nodes += [symbol.operand for symbol in problem.symbols if isinstance(symbol, Nonlocal)]
    read = [symbol for symbol in symbols_in(problem.graph, problem.symbols, nodes) if isinstance(symbol, Jet)]
    values = [Jet.of(problem.domain, k) for k in range(len(problem.components))]
    return list(dict.fromkeys(values + sorted(read, key=lambda jet: sum(jet.orders))))


def _rms(values: Array, weights: Array) -> float:
    return float(np.hypot.reduce(values * np.sqrt(weights)))


def _name(problem: Problem, jet: Jet) -> str:
    letters = [
        name for name, order in zip(problem.coordinates, jet.orders, strict=True) for _ in range(order)
    ]
    return problem.components[jet.component] + "_" * bool(letters) + "".join(letters)


def _digits(share: float) -> str:
    count = max(round(-math.log10(share)), 0)
    return f"about {count} of 16 digits" if count else "no digit"


def _message(bound: Bound, probes: Probes, serious: list[_Finding], size: float) -> str:
    """Of the lowest derivative that suffers, since the higher ones inherit its rounding."""
    problem, first = bound.problem, serious[0]
    index = _worst(probes, first)
    point, ray = probes.points[:, index], probes.ray_of(index)
    form = ".4g" if ray is None else ".7g"
    at = ", ".join(f"{name}={value:{form}}" for name, value in zip(problem.coordinates, point, strict=True))
    left = f"{_name(problem, first.jet)} keeps {_digits(first.local[index])} at {at}"
    if ray is None:
        text = f"across the domain: {left}, and {_digits(first.all_over)} on average."
    else:
        target = ", ".join(f"{problem.coordinates[c]}={value:.5g}" for c, value in probes.end_of(ray).items())
        text = f"near {target}: {left}."
    if others := [f"{_name(problem, f.jet)} ({_digits(f.local[index] + 1e-16)})" for f in serious[1:5]]:
        text += f" It also affects {', '.join(others)}."
    if found := culprit(bound.formula, first.jet, point, size, is_removable=ray is not None):
        text += f"\nThe cause is at {found.where}, where {found.what}. {found.remedy}"
    return f"The formula loses digits to round-off {text}"


def _worst(probes: Probes, finding: _Finding) -> int:
    """On a ray, the first probe that is gross. Nearer ones may be too far gone to show the cause."""
    local = finding.local
    is_all_over = finding.all_over > finding.mean / 30 and local.max() < 1e3 * finding.all_over
    index = int((local[: probes.spread] if is_all_over else local).argmax())
    if (ray := probes.ray_of(index)) is None:
        return index
    start = probes.spread + ray * len(DISTANCES)
    return next((k for k in range(start, index) if local[k] > _GROSS_SOMEWHERE), index)


def _consequence(matters: bool, estimate: ErrorEstimate) -> str:
    if matters:
        return (
            f"That is not small beside the estimated error of {estimate.relative:.1e}, so it limits the fit."
        )
    if not estimate.trusted:
        return "That may be why the estimate is not trusted."
    return "The estimated error does not show it, but it spoils the formula there, and can stall a fit."
