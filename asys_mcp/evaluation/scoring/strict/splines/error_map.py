"""The estimated error as a vector that a fit can differentiate.

The linear map from the defect to the error is frozen at some values of the parameters, and the defect follows
the parameters. So the vector vanishes at a solution however stale the map is.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from asys_mcp.domain.points import scatter
from asys_mcp.evaluation.chunks import in_chunks
from asys_mcp.evaluation.scoring.strict.splines.adaptation import scheme_of
from asys_mcp.evaluation.scoring.strict.splines.channels import Channel, Channels, Quantities
from asys_mcp.evaluation.scoring.strict.splines.constants import readings
from asys_mcp.evaluation.scoring.strict.splines.form import form_of
from asys_mcp.evaluation.scoring.strict.splines.passes import Pass, passes
from asys_mcp.evaluation.scoring.strict.splines.resonance import with_smoothness
from asys_mcp.evaluation.scoring.strict.splines.response import Response
from asys_mcp.evaluation.scoring.strict.splines.sampling import Sampler
from asys_mcp.expression import Array
from asys_mcp.expression.engines import Kernel
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.quantity import Quantity

_POINT_SECONDS, _OPERATION_SECONDS = 5e-6, 5e-10
"""About what a pass costs for each node. The clock is not asked, so that a fit can be repeated."""
_SHIFT = 0.97
"""No scored mesh has this shift."""
_EFFORT, _MANY_POINTS, _MOST_VALUES = 0.2, 2e4, 3e5
"""A fit solves on its mesh hundreds of times, and keeps the factors of every step."""
_MOST_KEPT = 3e7
"""Numbers in those factors: 240 MB, which leaves room for a Jacobian and the libraries within 1 GB."""
_CHUNK, _LEAST_COLUMNS = 1 << 18, 16
"""Numbers in a chunk of parameters. A solve reads all of its factors, which few columns do not repay."""


class _Tether:
    """One entry that holds an eigenfunction's free amplitude, which a fit would else drive to 1e18.

    It starts at 0, and a doubling counts as much as the present error. For other problems it stays 0.
    """

    def __init__(self, solved: Pass, quantities: Quantities) -> None:
        form, bound = solved.equation.form, solved.equation.sampler.bound
        self._is_held = form.has_free_amplitude
        if self._is_held:
            self._field = quantities(tuple(bound.jet(k) for k in range(form.count)))
            self._points = scatter(form.domain, 256, 0)
            self._start = self._field.values(self._points, bound.formula.values)
            weighted = self._start * self._points.weights
            self._weights = solved.relative * weighted / ((weighted * self._start).sum() + 1e-300)
            self._is_held = bool(np.isfinite(self._weights).all())

    def value(self, theta: Array) -> float:
        if not self._is_held:
            return 0.0
        return float((self._weights * (self._field.values(self._points, theta) - self._start)).sum())

    def gradient(self, theta: Array) -> Array:
        return (
            self._field.pullback(self._points, theta, self._weights)
            if self._is_held
            else np.zeros(len(theta))
        )


def _add_derivatives(channel: Channel, theta: Array, sides: Array) -> None:
    """The first row takes the values."""
    values, slopes = channel.quantity.jacobian(channel.points, theta)
    channel.sums.add(values[None], sides[:1])
    in_chunks(
        lambda span: channel.sums.add(slopes[span], sides[1:][span]),
        len(theta),
        max(_LEAST_COLUMNS, _CHUNK // channel.entries),
    )


class SplineErrorMap:
    def __init__(self, solved: Pass, is_trusted: bool, quantities: Quantities, end: float | None) -> None:
        equation, galerkin = solved.equation, solved.equation.galerkin
        self.is_trusted, self.fits_observations = is_trusted, solved.calibration is not None
        size = self.size = solved.size if equation.form.is_driven else equation.size
        self._response = Response(solved, size)
        self._channels = list(Channels(equation, readings(equation.form, end), quantities))
        self.entries = sum(channel.entries for channel in self._channels)
        self._noise = math.sqrt(solved.noise @ equation.mesh.time_shares) / size
        self._tether = _Tether(solved, quantities)
        moments = np.zeros(2 * galerkin.size)
        if equation.mesh.steps:
            moments = galerkin.moments(equation.initial_mismatch(0 * solved.shifts)).ravel()
        misfits = solved.calibration.misfit if solved.calibration else np.empty(0)
        accurate = np.concatenate([np.ravel(sum(equation.loads.values())), moments, misfits])
        self._offset = np.zeros_like(accurate)
        # What the channels' points do not see stays as it was found.
        self._theta, seen = equation.sampler.theta.copy(), self._sides(equation.sampler.theta)
        self._offset = accurate - seen
        self._first = self._vector(self._theta, self._offset + seen)
        """A fit asks for it several times, and a large formula takes seconds."""

    def _sides(self, theta: Array) -> Array:
        sides = self._offset.copy()
        for channel in self._channels:
            channel.sums.add(channel.quantity.values(channel.points, theta)[None], sides[None])
        return sides

    def _last(self, theta: Array) -> float:
        """No problem has both noise and a free amplitude, so they share an entry."""
        return self._noise + self._tether.value(theta)

    def values(self, theta: Array) -> Array:
        if np.array_equal(theta, self._theta):
            return self._first.copy()
        return self._vector(theta, self._sides(theta))

    def _vector(self, theta: Array, sides: Array) -> Array:
        return np.append(self._response.apply(sides[None])[0], self._last(theta))

    def jacobian(self, theta: Array) -> tuple[Array, Array]:
        sides = np.zeros((1 + len(theta), len(self._offset)))
        sides[0] = self._offset
        for channel in self._channels:
            _add_derivatives(channel, theta, sides)
        rows = np.empty((len(sides), self._response.size + 1))
        rows[:, -1] = self._last(theta), *self._tether.gradient(theta)

        def respond(span: slice) -> None:
            rows[span, :-1] = self._response.apply(sides[span])

        in_chunks(respond, len(sides), max(_LEAST_COLUMNS, _CHUNK // len(self._offset)))
        return rows[0].copy(), rows[1:]

    def pullback(self, theta: Array, cotangent: Array) -> Array:
        sides, gradient = (
            self._response.transpose(cotangent[:-1]),
            cotangent[-1] * self._tether.gradient(theta),
        )
        for channel in self._channels:
            weights = channel.sums.transposed(sides).reshape(-1, len(channel.points.weights))
            gradient += channel.quantity.pullback(channel.points, theta, weights)
        return gradient


class SplineErrorMaps:
    """Makes the maps of one formula. They share its kernels."""

    def __init__(self, bound: Bound, compile_: Callable[[Sequence[int]], Kernel]) -> None:
        self._sampler = Sampler(form_of(bound.problem), bound)
        self._quantities = cache(lambda nodes: Quantity(bound, nodes, compile_))
        self.is_linear = self._sampler.form.is_linear and not bound.problem.unknowns

    def at(
        self, theta: Array, end: float | None, seconds: float, entries: float, memory: float = 1.0
    ) -> SplineErrorMap | None:
        """None if the error equation cannot be solved there.

        A pass should compute for at most `seconds`, and the map should have at most `entries`. Its
        factors may take the share `memory` of what a fit has for them.
        """
        sampler = self._sampler.at(theta)
        if (selected := with_smoothness(sampler.bound)) is not sampler.bound:
            sampler = Sampler(form_of(selected.problem), selected)
        scheme = scheme_of(sampler.form, sampler.operations).with_effort(_EFFORT)
        affordable = seconds / (_POINT_SECONDS * sampler.form.count + _OPERATION_SECONDS * sampler.operations)
        scheme = replace(
            scheme,
            most_points=min(affordable, min(entries / 2, _MOST_VALUES) / sampler.form.count),
            most_kept=_MOST_KEPT * memory,
        )
        chosen = _chosen(passes(sampler, scheme, _SHIFT, end=end, linear=True))
        return chosen and SplineErrorMap(*chosen, self._quantities, end)


def _chosen(found: Iterable[tuple[Pass | None, str]]) -> tuple[Pass, bool] | None:
    """The pass to keep, and whether it is trusted. One that the next confirms is as good, and cheaper."""
    last: tuple[Pass, bool] | None = None
    for solved, doubt in found:
        if solved and math.isfinite(solved.relative) and solved.equation.size + solved.size:
            serves = (
                last and not doubt and last[0].equation.mesh.size > _MANY_POINTS and not last[0].unresolved
            )
            last = last[0] if last and serves else solved, not doubt
    return last
