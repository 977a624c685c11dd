"""From a problem and a formula to a certificate."""

import time
from collections.abc import Callable
from functools import partial
from importlib.metadata import version

import flint
import numpy as np

from asys_mcp.expression import Formula
from asys_mcp.expression.enclosure.balls import ball_arithmetic
from asys_mcp.expression.sinc import sinc_argument
from asys_mcp.problem import Problem
from asys_mcp.problem.model import Jet
from asys_mcp.proof.comparison import ScalarEquation, by_comparison, check_form
from asys_mcp.proof.deltas import check_point_values, check_terms
from asys_mcp.proof.mismatch import (
    Residual,
    boundary_mismatch,
    initial_mismatch,
    residual,
)
from asys_mcp.proof.ode import Flow, by_ellipsoids
from asys_mcp.proof.prover import FAILURES, Prover
from asys_mcp.proof.records import Certificate, ErrorBound, Mismatch, Unproved, fingerprint
from asys_mcp.proof.setting import Setting

_RESIDUAL_SHARE = 0.25
"""Of the time, before a theorem. The residual also gets what that leaves."""
Theorem = Callable[[Prover, Residual], ErrorBound]


def certify(
    problem: Problem, formula: Formula, seconds: float, say: Callable[[str], None] = lambda _: None
) -> Certificate:
    """What can be proved in about so many seconds. `say` hears of the progress, very often."""
    started = time.monotonic()
    about = partial(
        Certificate,
        problem=problem.name,
        domain=problem.domain.describe(),
        formula_sha256=fingerprint(formula),
        values=formula.named_values(),
    )
    with ball_arithmetic(), np.errstate(all="ignore"):
        try:
            setting = Setting(problem, formula)
        except FAILURES as error:
            return about(
                residual=Mismatch.failed(error), error=ErrorBound.failed(error), trusted=[], seconds=0
            )
        prover = Prover(setting, started + seconds, say)
        initial, boundary = initial_mismatch(prover.share(0.08)), boundary_mismatch(prover.share(0.12))
        left_over, bound = _residual_and_error(prover)
        if initial and initial.bound is None:
            initial = _resumed(initial, initial_mismatch, prover.share(0.3))
        if boundary and boundary.bound is None:
            boundary = _resumed(boundary, boundary_mismatch, prover.share(0.3))
        left_over = _resumed(left_over, lambda rest: residual(rest).mismatch, prover)
    return about(
        unknowns=setting.unknowns,
        residual=left_over,
        initial=initial,
        boundary=boundary,
        error=bound,
        trusted=_trusted(setting, bound),
        seconds=round(time.monotonic() - started, 1),
    )


def _resumed(found: Mismatch, search: Callable[[Prover], Mismatch | None], prover: Prover) -> Mismatch:
    again = search(prover) if found.ran_out_of_time and prover.left > 0 else None
    return again if again and not found.is_below(again) else found


def _residual_and_error(prover: Prover) -> tuple[Mismatch, ErrorBound]:
    left_over = None
    try:
        theorem = _theorem(prover)
        left_over = residual(prover.share(_RESIDUAL_SHARE))
        return left_over.mismatch, theorem(prover, left_over)
    except FAILURES as error:
        return (left_over or residual(prover.share(0.8))).mismatch, ErrorBound.failed(error)


def _theorem(prover: Prover) -> Theorem:
    """The one that suits the problem's form. Otherwise this names the first hypothesis that fails."""
    setting, problem = prover.setting, prover.setting.problem
    if problem.is_nonlocal:
        raise Unproved(
            "The problem holds an integral or another nonlocal term, and the theorems need a local one."
        )
    if setting.unknowns:
        raise Unproved(
            f"The theorems need every constant to be known, and {', '.join(setting.unknowns)} "
            f"{'is' if len(setting.unknowns) == 1 else 'are'} fitted. State values under `constants`."
        )
    if setting.domain.dimension and len(problem.components) > 1:
        raise Unproved(
            "A comparison principle needs one real equation, and this is a system or a complex one."
        )
    if not problem.is_explicit:
        raise Unproved("The theorems need equations that can be solved for their highest time derivatives.")
    for node, _ in setting.read.rough:
        setting.refuse_steps_in_fields(node, "A term under a derivative")
    check_point_values(setting)
    check_terms(prover.share(0.2), partial(_any_value, setting))
    if not setting.domain.dimension:
        flow = Flow(setting)
        return lambda prover, _: by_ellipsoids(prover, flow)
    equation = ScalarEquation(setting)
    check_form(prover.share(0.2), equation)
    return partial(by_comparison, equation)


def _any_value(setting: Setting, jet: Jet) -> int:
    """A typical one, as a ball.

    Exact algebra takes that for a symbol, so what it shows holds for all values.
    """
    values = setting.graph.sampled([setting.jets_of(setting.fields)(jet)], setting.region.samples)
    typical = float(np.median(values[np.isfinite(values)])) if np.isfinite(values).any() else 1.0
    return setting.graph.number(flint.arb(typical or 0.5, 1e-30))


def _trusted(setting: Setting, error: ErrorBound) -> list[str]:
    graph = setting.formula.graph
    texts = [
        f"That the ball arithmetic of FLINT, in python-flint {flint.__version__}, is correct, and so is the "
        f"code of asys-mcp {version('asys-mcp')} that reads the problem and applies it.",
        "That the formula means exact arithmetic on its double-precision numbers, and its limit at a "
        "removable point or a switch, so that rounding in an evaluation comes on top.",
    ]
    if any(sinc_argument(graph, node) is not None for node in graph.reachable(setting.formula.outputs)):
        texts.append("That its `sinc` is the true function, for which exports sum a series near 0.")
    if setting.domain.dimension and setting.domain.axes[0].has_origin:
        texts.append(
            "That the equation's own terms hide no delta at the origin, as the Laplacian of 1/r would."
        )
    if setting.has_rounded_steps:
        texts.append("That the problem's data jump at the double-precision values of the stated places.")
    if error.bound is not None:
        texts.append("That the theorem holds as the manual of asys-mcp derives it from classical results.")
    return texts
