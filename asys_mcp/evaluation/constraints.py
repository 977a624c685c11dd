"""The side conditions of a problem, each as a vector whose sum of squares is a mean square error."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asys_mcp.domain.points import Points, norm_weights, on_faces
from asys_mcp.expression import Array
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.initial import initial_state
from asys_mcp.problem.limits import finite_values


@dataclass(frozen=True, eq=False)
class Constraint:
    """`weights * (v[plus] - paired * v[minus] - target)`, for v the nodes' values at the points, flat."""

    nodes: tuple[int, ...]
    points: Points
    plus: NDArray[np.int64]
    minus: NDArray[np.int64]
    paired: Array
    weights: Array
    target: Array
    labels: tuple[tuple[str, int], ...]
    """The name and the length of each stretch of the vector."""

    def vector(self, values: Array) -> Array:
        flat = values.ravel()
        with np.errstate(all="ignore"):
            return self.weights * (flat[self.plus] - self.paired * flat[self.minus] - self.target)

    def mean_squares(self, bound: Bound) -> dict[str, float]:
        """What each labelled stretch adds to the sum of squares."""
        vector = self.vector(finite_values(bound, self.nodes, self.points))
        stretches = np.split(vector, np.cumsum([length for _, length in self.labels])[:-1])
        with np.errstate(all="ignore"):
            return {label: float(s @ s) for (label, _), s in zip(self.labels, stretches, strict=True)}


def _everywhere(nodes: dict[str, int], points: Points, weights: Array, target: Any = 0.0) -> Constraint:
    """Every node at every point, against a target."""
    index = np.arange(len(nodes) * len(weights))
    flat = np.broadcast_to(target, (len(nodes), len(weights))).ravel()
    labels = tuple((label, len(weights)) for label in nodes)
    scale = np.tile(np.sqrt(weights), len(nodes))
    return Constraint(tuple(nodes.values()), points, index, index, np.zeros(len(index)), scale, flat, labels)


def _in_time(bound: Bound, component: int, order: int) -> tuple[str, int]:
    label = bound.problem.components[component] + ("_" + "t" * order if order else "")
    return label, bound.jet(component, bound.problem.domain.orders(time=order))


def initial(bound: Bound, points: Points) -> Constraint:
    """The value, and at second order in time the velocity, against the data. `points` lie at t = 0."""
    nodes = {}
    for component, evolution in enumerate(bound.problem.evolution):
        for order, data in enumerate(bound.lower(evolution.initial)):
            label, node = _in_time(bound, component, order)
            nodes[label] = bound.graph.apply("sub", node, data)
    return _everywhere(nodes, points, norm_weights(bound.problem.domain, points))


def tangent(bound: Bound, points: Points) -> Constraint:
    """The exact highest time derivative at t = 0, against the equation applied to the initial data."""
    problem = bound.problem
    target = initial_state(problem, bound.unknowns()).values([e.rate for e in problem.evolution], points)
    nodes = dict(_in_time(bound, k, evolution.order) for k, evolution in enumerate(problem.evolution))
    return _everywhere(nodes, points, norm_weights(problem.domain, points), target)


def boundary(bound: Bound, count: int, seed: int, end: float | None = None) -> Constraint:
    """All boundary conditions, at `count` points of each face."""
    problem = bound.problem
    lowered = bound.lower([condition.node for condition in problem.conditions])
    nodes = tuple(dict.fromkeys(lowered))
    sides = {
        (c.axis, c.at): on_faces(problem.domain, c.axis, c.at, count, seed, end=end)
        for c in problem.conditions
    }
    lengths = [sum(len(face.weights) for face in side) for side in sides.values()]
    starts = dict(zip(sides, np.cumsum([0, *lengths]), strict=False))
    plus, minus, paired, weights, labels = [], [], [], [], {}  # type: ignore[var-annotated]
    for condition, node in zip(problem.conditions, lowered, strict=True):
        side = sides[condition.axis, condition.at]
        size = len(side[0].weights)
        index = nodes.index(node) * sum(lengths) + starts[condition.axis, condition.at] + np.arange(size)
        plus.append(index + size * (len(side) - 1))
        minus.append(index)
        paired.append(np.full(size, len(side) - 1.0))
        weights.append(np.sqrt(side[0].weights))
        labels[condition.text] = labels.get(condition.text, 0) + size
    points = Points.at(np.concatenate([face.coordinates for side in sides.values() for face in side], axis=1))
    scale = np.concatenate(weights)
    return Constraint(
        nodes,
        points,
        np.concatenate(plus),
        np.concatenate(minus),
        np.concatenate(paired),
        scale,
        np.zeros(len(scale)),
        tuple(labels.items()),
    )


def observed(bound: Bound, rows: Array) -> Constraint:
    """The field against observations, given as rows of coordinates, component and value."""
    count = len(rows)
    nodes = tuple(bound.jet(k) for k in range(len(bound.problem.components)))
    index = rows[:, -2].astype(np.int64) * count + np.arange(count)
    weights = np.full(count, count**-0.5)
    points = Points.at(rows[:, :-2].T)
    return Constraint(nodes, points, index, index, np.zeros(count), weights, rows[:, -1], (("data", count),))


def initial_size(bound: Bound, points: Points) -> float:
    """The root mean square of the initial data."""
    values = bound.values([evolution.initial[0] for evolution in bound.problem.evolution], points)
    return float(np.sqrt(((values**2) @ norm_weights(bound.problem.domain, points)).sum()))
