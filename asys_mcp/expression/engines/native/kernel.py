"""The native kernel: programs for values, gradients and Jacobians, each built when it is first needed."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from asys_mcp.expression.engines.kernel import Unsupported
from asys_mcp.expression.engines.native.instructions import instructions
from asys_mcp.expression.engines.native.nodes import INPUT, Listing, listing_of
from asys_mcp.expression.engines.native.program import Derived, Program
from asys_mcp.expression.engines.native.repeats import candidates
from asys_mcp.expression.engines.native.sweep import POINTS, Sweep, Work
from asys_mcp.expression.graph import Graph
from asys_mcp.expression.operations import Array

_PATIENCE = 16  # After so many pullbacks without the pattern, only two in so many are searched for it.


class NativeKernel:
    """A kernel for one caller at a time.

    Most losses are weighted sums of squares, whose cotangent is `weights * values`. When pullbacks show that
    pattern, `values` computes the gradient in the same pass, and `pullback` only checks that it was the one
    wanted. That saves the second forward pass.
    """

    def __init__(self, graph: Graph, outputs: Sequence[int], n_params: int) -> None:
        try:
            instructions()
        except (OSError, RuntimeError) as error:
            raise Unsupported(
                f"Native code cannot run here ({error}), so the torch engine is needed."
            ) from error
        listing, roots = listing_of(graph, outputs)
        self._shape, self._has_layers = (1 + n_params, len(roots)), bool(listing.matrices)
        self._least = int(listing.rows[listing.rows[:, 0] == INPUT, 4].max(initial=-1)) + 1, n_params
        levels = candidates(listing, roots)
        self._forward = Program(partial(_values, listing, roots), levels)
        self._jacobian = Program(partial(_jacobian, listing, roots, n_params), levels)
        self._gradient, self._masked_gradient = (
            Program(partial(_gradient, listing, roots, n_params, masked), levels) for masked in (False, True)
        )
        self._weights: Array | None = None
        self._predictable, self._misses = False, 0
        self._foreseen: tuple[bytes, bytes, Array, Array] | None = None
        """The inputs, parameters, values and gradient of a pass that no pullback has followed yet."""

    def values(self, inputs: Array, theta: Array) -> Array:
        self._check(inputs, theta)
        weights, wasted, self._foreseen = self._weights, self._foreseen is not None, None
        if self._predictable and not wasted and weights is not None and weights.shape[1] == inputs.shape[1]:
            values, gradient = self._differentiate(inputs, theta, weights, squares=True)
            self._foreseen = inputs.tobytes(), theta.tobytes(), values.copy(), gradient
            return values
        self._predictable = False
        return self._forward(inputs, theta)[0]

    def pullback(self, inputs: Array, theta: Array, cotangent: Array) -> Array:
        self._check(inputs, theta)
        if cotangent.shape != (self._shape[1], inputs.shape[1]):
            raise ValueError(
                f"The cotangent has the shape {cotangent.shape}, which is not that of the values."
            )
        cotangent = np.ascontiguousarray(cotangent, np.float64)
        foreseen, self._foreseen = self._foreseen, None
        if foreseen is not None and foreseen[1] == theta.tobytes() and foreseen[0] == inputs.tobytes():
            scale = self._scale(foreseen[2], cotangent)
            if scale:  # Zero times an infinite slope is zero, which only a pass of its own gives.
                return scale * foreseen[3]
        searches = self._misses < _PATIENCE or self._misses % _PATIENCE < 2
        values, gradient = self._differentiate(inputs, theta, cotangent, wants_values=searches)
        self._predictable = searches and self._scale(values, cotangent) is not None
        self._misses = 0 if self._predictable else self._misses + 1
        if searches:
            self._learn(values, cotangent)
        return gradient

    def jacobian(self, inputs: Array, theta: Array) -> tuple[Array, Array]:
        self._check(inputs, theta)
        rows = self._jacobian(inputs, theta)[0].reshape(*self._shape, inputs.shape[1])
        return rows[0], rows[1:]

    def _check(self, inputs: Array, theta: Array) -> None:
        """Machine code checks no bounds."""
        if len(inputs) < self._least[0] or len(theta) != self._least[1]:
            raise ValueError(
                f"This kernel reads {self._least[0]} inputs and {self._least[1]} parameters, but was given "
                f"{len(inputs)} and {len(theta)}."
            )

    def _learn(self, values: Array, cotangent: Array) -> None:
        """Note the weights. A value of zero, as in a flat far field, shows none, so that one is guessed."""
        with np.errstate(all="ignore"):
            weights, hidden = cotangent / values, values == 0
            if hidden.any():
                old = self._weights
                if old is None or old.shape != weights.shape:
                    old = np.ones_like(weights)
                largest = np.abs(cotangent).argmax()
                guess = old[hidden] * (weights.flat[largest] / old.flat[largest])
                weights[hidden] = np.where(np.isfinite(guess), guess, 0.0)
        self._weights = weights

    def _scale(self, values: Array, cotangent: Array) -> float | None:
        """The c for which `cotangent == c * weights * values` to round-off at every point, if any."""
        if self._weights is None or self._weights.shape != values.shape or not values.size:
            return None
        with np.errstate(all="ignore"):
            expected = self._weights * values
            ratios = cotangent / expected
        if math.isnan(least := float(ratios.min())):  # Where both are zero, any c will do.
            ratios = ratios[(cotangent != 0) | (expected != 0)]
            least = float(ratios.min(initial=math.inf))
        spread = float(ratios.max(initial=-math.inf)) - least
        return least + spread / 2 if 0 <= spread <= 8e-15 * abs(least) < math.inf else None

    def _differentiate(
        self, inputs: Array, theta: Array, seeds: Array, *, squares: bool = False, wants_values: bool = True
    ) -> tuple[Array, Array]:
        extended = np.concatenate([theta, [float(squares)]])
        arguments = inputs, extended, seeds
        values, gradient = self._gradient(*arguments, wants_values=wants_values or self._has_layers)
        if self._has_layers and np.isnan(gradient).any() and not np.isnan(values).any():
            values, gradient = self._masked_gradient(*arguments)
        return values, gradient[:-1]


def _values(listing: Listing, outputs: list[int], _: Sequence[int]) -> Derived:
    return listing, {POINTS: Work(outputs)}, []


def _gradient(
    listing: Listing, outputs: list[int], n_params: int, masked: bool, tables: Sequence[int]
) -> Derived:
    """One more parameter says whether the seeds are cotangents, or weights of squares."""
    sweep = Sweep(listing, outputs)
    works, reached = sweep.gradient(n_params, tables, masked)
    return sweep.finished(), works, reached


def _jacobian(listing: Listing, outputs: list[int], n_params: int, _: Sequence[int]) -> Derived:
    sweep = Sweep(listing, outputs)
    work = sweep.jacobian(n_params)
    return sweep.finished(), {POINTS: work}, []
