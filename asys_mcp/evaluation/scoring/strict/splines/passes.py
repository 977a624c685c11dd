"""Solve the error equation on finer and finer meshes, until two agree."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from asys_mcp.domain.operators.volume import Volume
from asys_mcp.evaluation.scoring.strict.result import RESIDUAL, ROUND_OFF
from asys_mcp.evaluation.scoring.strict.splines.adaptation import LEAST_GROWTH, Scheme, first_mesh, next_mesh
from asys_mcp.evaluation.scoring.strict.splines.balance import is_overdetermined, is_unbalanced
from asys_mcp.evaluation.scoring.strict.splines.constants import Calibration, readings
from asys_mcp.evaluation.scoring.strict.splines.defect import FIRST_TOLERANCE
from asys_mcp.evaluation.scoring.strict.splines.demands import Demand, demands
from asys_mcp.evaluation.scoring.strict.splines.equation import ErrorEquation
from asys_mcp.evaluation.scoring.strict.splines.far_ends import beyond_the_window, unmet_at_infinity
from asys_mcp.evaluation.scoring.strict.splines.irregular import has_opening_kink, has_peak, has_point_source
from asys_mcp.evaluation.scoring.strict.splines.opening import early_swing
from asys_mcp.evaluation.scoring.strict.splines.ringing import damped, keeps_short_waves
from asys_mcp.evaluation.scoring.strict.splines.sampling import Sampler
from asys_mcp.evaluation.scoring.strict.splines.solver import Solution, solve
from asys_mcp.evaluation.scoring.strict.splines.spikes import Spike, find_spikes
from asys_mcp.expression import Array

_AGREEMENT = 0.1
"""Between two meshes of a line and time.

It is less without time, and twice that on a plane, by their cost.
"""
_NOISE = 1e-9
"""Below this, a defect that jumps or that no mesh resolves is taken for a formula's own rounding."""
_MOST_PASSES = 9
_MOST_LOST = 3
"""On a line without time, so many fine meshes in a row are enough if the formula is far off on each."""
_FAR_OFF, _FAR_EFFORT = 0.2, 0.3
"""An error above the first, or one with a blind spot, gets this share of the work.

Its digits guide nobody.
"""
_LASTING, _FAINT_SPLIT = 0.75, 1e-5
"""A slack is real if it keeps the first share on a finer mesh, and is above the second of the error."""
UNSOLVED = "the error equation could not be solved about this formula"


@dataclass(frozen=True, eq=False)
class Pass:
    equation: ErrorEquation
    solution: Solution
    calibration: Calibration | None
    shifts: Array
    """By how much the unknown constants appear to be too large."""
    error: Array
    """`[component, time, *space]`"""
    coefficients: Array
    """Of its splines: `[time, size]`."""
    first: Array
    """The same at the start."""
    damped: Array
    """At each slice, the mean square of the waves that the steps took out of it."""
    noise: Array
    """At each slice, the mean square error that the noise in the observations leaves in any formula."""
    deviation: float
    """Of that noise."""
    demands: list[list[Demand]]

    @cached_property
    def size(self) -> float:
        """The root mean square of the solution v - e."""
        return self.equation.mesh.norm(self.equation.field - self.error)

    @cached_property
    def absolute(self) -> float:
        mesh = self.equation.mesh
        return math.sqrt(mesh.norm(self.error) ** 2 + (self.damped + self.noise) @ mesh.time_shares)

    @property
    def splitting(self) -> float:
        return self.equation.linearizer.border.splitting(np.sum(list(self.equation.loads.values()), axis=0))

    @property
    def unresolved(self) -> str:
        """What the mesh is too coarse for, if anything."""
        for name, along in zip(self.equation.mesh.domain.names, self.demands, strict=True):
            for demand in along:
                if demand.is_binding and demand.shares.sum() > 1:
                    return f"the {demand.what} varies too fast in {name} for the finest mesh"
        return ""

    @property
    def is_trivial(self) -> bool:
        """Whether the solution that lies nearest is zero."""
        size = self.equation.size
        return (self.size <= 1e-2 * size or self.absolute > size) and not self.equation.form.is_driven

    @property
    def relative(self) -> float:
        return 1.0 if self.is_trivial else self.absolute / self.size if self.size else math.nan


def passes(
    sampler: Sampler, scheme: Scheme, shift: float, *, end: float | None = None, linear: bool = False
) -> Iterator[tuple[Pass | None, str]]:
    """Each pass, with the reason to doubt it. They end when there is none, or at the scheme's limits.

    A pass is None if its matrices are singular or too large.
    """
    form = sampler.form
    spikes = find_spikes(sampler.bound, form.domain.until(end))
    mesh = first_mesh(form, form.domain.until(end), scheme, shift, spikes)
    shifts, tolerance, previous, was_far = np.zeros(len(sampler.unknowns)), FIRST_TOLERANCE, None, False
    lost = 0
    for _ in range(_MOST_PASSES):
        try:
            equation = ErrorEquation(sampler, mesh, scheme.degree, tolerance)
            current = solved_pass(equation, shifts, end, linear)
        except (np.linalg.LinAlgError, RuntimeError, MemoryError):
            yield None, UNSOLVED
            return
        doubt, blind_spot = _doubt(current, previous, tolerance), _blind_spot(current, spikes)
        blind_spot = blind_spot or ("" if doubt else _hidden_opening(current))
        yield current, blind_spot or doubt
        is_curable = blind_spot and any(any(pin.features(_NOISE * current.size)) for pin in equation.pins)
        if not (doubt or is_curable) or current.is_trivial or not np.isfinite(equation.loads[RESIDUAL]).all():
            return
        is_lost = current.solution.failures or (linear and not current.relative < _FAR_OFF / 10)
        lost = lost + 1 if is_lost and form.is_two_point and not current.unresolved else 0
        if lost == _MOST_LOST:
            return
        is_far, was_far = was_far and not current.relative < _FAR_OFF, not current.relative < _FAR_OFF
        finer = next_mesh(
            equation, current.demands, scheme.with_effort(_FAR_EFFORT if is_far or blind_spot else 1)
        )
        if finer is None:
            return
        growths = [new.count / old.count for new, old in zip(finer.parts, mesh.parts, strict=True)]
        growths = growths[form.is_ode :]
        is_finer = min(growths) > (1 + LEAST_GROWTH) / 2
        previous = (current.relative, current.absolute, current.splitting) if is_finer else None
        mesh = finer
        if math.isfinite(current.relative):
            tolerance = min(max(0.003 * current.relative, ROUND_OFF), 1e-4)
            if current.calibration and not linear and not current.solution.failures:
                shifts = current.shifts
        del current, equation


def solved_pass(equation: ErrorEquation, shifts: Array, end: float | None, linear: bool) -> Pass:
    galerkin = equation.galerkin
    solution = solve(equation, shifts, linear=linear)
    error, shifts, calibration, deviation = solution.errors[0], solution.shifts, None, 0.0
    rings = keeps_short_waves(equation)
    noise, first = np.zeros(len(error)), solution.starts[0, 0]
    lost = damped(equation, solution) if rings else noise
    if (found := readings(equation.form, end)) and np.isfinite(solution.errors).all():
        responses = solution.errors[-len(shifts) :]
        calibration = Calibration(equation, found, responses, shifts)
        further, deviation = calibration.shifts(error)
        error, shifts = error - np.tensordot(further, responses, 1), shifts + further
        if steps := equation.mesh.steps:
            nodes, weights = steps.interpolation(steps.edges[:1])
            first = first - further @ (weights[0] @ responses[:, nodes[0]])
        whitened = galerkin.whitened(responses)
        noise = deviation**2 * np.einsum("itn,jtn,ij->t", whitened, whitened, calibration.covariance).clip(0)
    values = galerkin.values(error)
    wanted = demands(equation, solution, values, rings=rings)
    if equation.mesh.norm(values) < ROUND_OFF * equation.size / 10:  # Rounding is rough on every mesh.
        wanted = [[replace(along[0], shares=0 * along[0].shares)] for along in wanted]
    return Pass(equation, solution, calibration, shifts, values, error, first, lost, noise, deviation, wanted)


def _doubt(current: Pass, previous: tuple[float, float, float] | None, tolerance: float) -> str:
    equation, figure = current.equation, current.relative
    if current.is_trivial:
        return "the solution nearest to this formula is zero"
    if not math.isfinite(figure):
        return UNSOLVED
    if current.solution.failures:
        return "the formula is too far from a solution for its error equation to converge"
    if equation.defect.doubt:
        return equation.defect.doubt
    unresolved = current.unresolved
    if previous is None:
        return unresolved or "it was not checked on a second mesh"
    if tolerance > 0.03 * figure + ROUND_OFF:
        return "the mesh was not refined as far as so small an error needs"
    if current.splitting > max(_LASTING * previous[2], _FAINT_SPLIT * figure, ROUND_OFF / 10):
        return "the formula mixes modes whose eigenvalues differ by less than the finest mesh resolves"
    if max(figure, previous[0]) < (
        _NOISE if unresolved or equation.defect.seams or equation.masses else ROUND_OFF
    ):
        return ""
    allowed = _AGREEMENT * (0.3 if equation.form.is_two_point else min(2, len(equation.mesh.cells)))
    if not abs(figure - previous[0]) <= allowed * figure:
        return f"the two finest meshes disagree: {previous[0]:.2g} and {figure:.2g}"
    if not abs(current.absolute - previous[1]) <= 2 * allowed * current.absolute:  # Any huge error gives 1.
        return "the two finest meshes disagree on the size of the solution"
    return unresolved


def _unsure_integral(current: Pass) -> str:
    form = current.equation.form
    if not form.nonlocals or not isinstance(rule := current.equation.sampler.bound.rule(), Volume):
        return ""
    if not form.is_bordered and any(map(form.is_volume, form.normalizations)):
        return "the estimate cannot follow a condition on an integral beside these unknown constants"
    if is_overdetermined(current.equation, current.solution, 0.3 * current.absolute + _NOISE * current.size):
        return "the data leave no solution nearby, since a condition on an integral contradicts the rest"
    if rule.uncertainty > max(current.relative, _NOISE):
        return f"the formula is so rough or narrow that its integral is known only to {rule.uncertainty:.0e}"
    return ""


def _hidden_opening(current: Pass) -> str:
    mesh = current.equation.mesh
    if early_swing(current.equation.sampler.bound, mesh) > max(current.absolute / 2, _NOISE * current.size):
        return "the formula swings far out in its first instants, and is back before the mesh's first time"
    return ""


def _blind_spot(current: Pass, spikes: list[Spike]) -> str:
    """What two meshes can agree in missing."""
    equation, mesh = current.equation, current.equation.mesh
    if not all(site.is_understood for site in equation.form.sites):
        return "the estimate cannot follow a point source on a seam, or in this kind of equation"
    if doubt := next((doubt for mass in equation.masses for doubt in mass.doubts()), ""):
        return doubt
    if any(mass.core() > max(current.absolute / 2, ROUND_OFF * current.size) for mass in equation.masses):
        return "the singularity at a point source is rounded off or displaced, by less than the mesh resolves"
    for pin in equation.pins:
        if pin.gaps[0] > max(current.absolute / 2, _NOISE * current.size):
            return f"the formula has a spike where `{pin.condition.text}` is read, too narrow for the mesh"
    if reason := _unsure_integral(current):
        return reason
    if current.relative > ROUND_OFF and is_unbalanced(equation, current.solution):
        return "the data leave no solution, since what enters the domain does not balance what leaves it"
    if has_point_source(equation.sampler, mesh, equation.size):
        return "the formula has a source at the origin, as log r has, which the equation does not"
    if current.relative > _NOISE and has_peak(equation.form, equation.defect.seams):
        return "the formula has a peak, whose error the estimate cannot follow in this kind of equation"
    if has_opening_kink(equation.sampler, mesh, equation.rows):
        return "characteristics leave a kink of the formula on both sides, where the solution has a fan"
    if not mesh.domain.is_bounded and (reason := beyond_the_window(mesh, equation.field - current.error)):
        return reason
    if equation.form.is_two_point and not mesh.domain.is_bounded and not current.solution.failures:
        rows = np.array(
            [equation.rows, equation.less(slice(1), current.solution.errors[:1], current.shifts)[0]]
        )
        least = max(30 * current.absolute, _NOISE * current.size)
        if reason := unmet_at_infinity(equation.form, mesh, equation.form.residuals, rows, least):
            return reason
    for spike in spikes:
        if spike.weight > current.relative / 3 and not spike.is_seen(mesh):
            place = f"near {mesh.domain.names[spike.column]} = {spike.at:.4g}"
            if not spike.width:
                return f"the formula is unbounded {place}, where it may hide a point source"
            return f"a spike of width {spike.width:.1g} {place} is too narrow for the mesh"
    return ""
