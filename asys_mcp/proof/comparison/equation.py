"""A scalar equation of second order in the form that a comparison principle needs, or why it is not one.

The equation becomes N[u] = 0, with N = u_t - A : D²u - f or N = -A : D²u - f, where A and f may read the
coordinates, u and its gradient. A condition on a wall becomes u - g = 0 or u_n + g(u) = 0, with the outward
normal. So each of them grows if u is raised towards a function that touches it from above.
"""

import itertools
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from asys_mcp.domain.boundary import Face, face_at, sides
from asys_mcp.expression import Array, differentiate
from asys_mcp.problem.model import Condition, Jet
from asys_mcp.proof.comparison.basis import MEAN
from asys_mcp.proof.records import Unproved
from asys_mcp.proof.setting import Setting

Orders = tuple[int, ...]
_ZERO = Face(0, 0.0, -1)


class Row(NamedTuple):
    """One of the things that u makes zero: the equation, or a condition on a face."""

    name: str
    node: int
    slopes: dict[Orders, int]
    """By each derivative of u that it reads."""
    face: Face | None = None


class ScalarEquation:
    """Its nodes read u and its derivatives as the inputs in `jets`."""

    def __init__(self, setting: Setting) -> None:
        self.setting, self.graph, self.domain = setting, setting.graph, setting.domain
        self.name, self.space = setting.problem.components[0], self.domain.columns("space")
        self.jets = {orders: self.graph.supplied() for orders in self.derivatives}
        self.has_origin = False
        self.open_ends: list[Face] = []
        """The finite sides that have no condition, other than an origin."""
        self.equation = self._row("the equation", self._operator())
        self.walls = [row for column in self.space for row in self._walls(column)]
        self.initial = self._initial() if self.domain.time else None
        self.centre = self._centre() if self.is_disc else None
        """What collocation asks at a disc's centre. It is no part of the proof."""

    @property
    def rows(self) -> list[Row]:
        return [self.equation, *self.walls, *filter(None, [self.initial])]

    def orders(self, *columns: int) -> Orders:
        return tuple(columns.count(column) for column in range(self.graph.count))

    def reads(self, nodes: Iterable[int]) -> set[Orders]:
        used = set(self.graph.reachable(nodes))
        return {orders for orders, node in self.jets.items() if node in used}

    def slope(self, node: int, *columns: int) -> int:
        return differentiate(self.graph, [node], {self.jets[self.orders(*columns)]: self.graph.one})[0]

    @cached_property
    def diffusion(self) -> list[list[int]]:
        """The matrix A. In polar coordinates its second row and column go by length, not by angle."""
        graph, f = self.graph, self.graph.apply
        scales = [graph.input(0) if i and self.domain.is_polar else graph.one for i in self.space]

        def entry(i: int, j: int) -> int:
            factor = f("mul", graph.const(-1 if i == j else -0.5), f("mul", scales[i], scales[j]))
            return self.setting.without_poles(f("mul", factor, self.slope(self.equation.node, i, j)))

        return [[entry(i, j) for j in self.space] for i in self.space]

    @property
    def is_disc(self) -> bool:
        return self.has_origin and self.domain.is_polar

    @property
    def is_degenerate(self) -> bool:
        """Whether A need only be semidefinite: with time, if it is diagonal and does not read u."""
        matrix, zero = self.diffusion, self.graph.zero
        is_diagonal = all(matrix[i][j] == zero for i in self.space for j in range(i))
        is_known = not self.reads(matrix[i][i] for i in self.space)
        return bool(self.domain.time) and is_diagonal and is_known and not self.is_disc

    @property
    def is_linear(self) -> bool:
        return not self.reads(slope for row in self.rows for slope in row.slopes.values())

    @property
    def is_semilinear(self) -> bool:
        """Whether the derivatives of u have coefficients that read only the coordinates."""
        return not self.reads(slope for orders, slope in self.equation.slopes.items() if any(orders))

    def sampled(self, nodes: Sequence[int], points: Array, jets: dict[Orders, Array]) -> Array:
        """`jets` has values for those derivatives of u that the nodes read."""
        rows = np.vstack([points, *(jets.get(orders, np.zeros(points.shape[1])) for orders in self.jets)])
        return self.graph.sampled(nodes, rows)

    @property
    def derivatives(self) -> list[Orders]:
        """All that the theorems allow, the value first."""
        pairs = itertools.combinations_with_replacement(self.space, 2)
        firsts = [*self.space, *self.domain.columns("time")]
        return [self.orders(), *map(self.orders, firsts), *itertools.starmap(self.orders, pairs)]

    def _padded(self, jet: Jet) -> Orders:
        return (*jet.orders, *[0] * (self.graph.count - len(jet.orders)))

    def lowered(self, node: int, what: str, *faces: Face) -> int:
        setting = self.setting
        for jet in setting.jets_in([node]):
            if self._padded(jet) not in self.jets:
                suffix = "".join(
                    name * order for name, order in zip(self.domain.names, jet.orders, strict=False)
                )
                raise Unproved(
                    f"{what} holds `{self.name}_{suffix}`. The theorems cover only PDEs of second "
                    "order in space that are steady or of first order in time."
                )
        setting.refuse_steps_in_fields(node, what)
        return setting.lowered([node], lambda jet: self.jets[self._padded(jet)], faces)[0]

    def _row(self, name: str, node: int, face: Face | None = None) -> Row:
        slopes = {
            k: differentiate(self.graph, [node], {self.jets[k]: self.graph.one})[0]
            for k in sorted(self.reads([node]))
        }
        return Row(name, node, slopes, face)

    def _operator(self) -> int:
        setting, graph, problem = self.setting, self.graph, self.setting.problem
        node = self.lowered(problem.equations[0].residual, "The equation")
        if self.domain.time:
            rate = self.lowered(problem.evolution[0].rate, "The equation")
            node = graph.apply("sub", self.jets[self.orders(setting.region.start.column)], rate)
            node = graph.apply("neg", node) if self.domain.time.backward else node
        for column in self.space:
            if self.slope(node, column, column) == graph.zero:
                raise Unproved(
                    f"The equation is not of second order in {self.domain.names[column]}, so it is neither "
                    "parabolic nor elliptic."
                )
        second = [self.slope(node, i, j) for i in self.space for j in self.space]
        if any(sum(orders) == 2 for orders in self.reads(second)):
            raise Unproved("The equation is not linear in its second derivatives, as the theorems need it.")
        return node if self.domain.time else self._with_positive_diffusion(node, second[0])

    def _with_positive_diffusion(self, node: int, leading: int) -> int:
        """Of a steady equation. One such as r u'' + 2u' = f is divided by its leading coefficient."""
        graph, samples = self.graph, self.setting.region.samples
        if _ZERO in sides(self.domain, 0) and not self.reads([leading]) and not self._at_zero(leading, [0.0]):
            return graph.apply("neg", graph.apply("div", node, leading))
        field = self.setting.fields[0]
        jets = {k: graph.sampled([graph.derivative(field, k)], samples)[0] for k in self.reads([leading])}
        signs = np.nan_to_num(np.sign(self.sampled([leading], samples, jets)))
        return graph.apply("neg", node) if signs.sum() > 0 else node

    def _walls(self, column: int) -> list[Row]:
        domain, axis = self.domain, self.domain.axes[column]
        stated: dict[Face, list[Condition]] = {face: [] for face in sides(domain, column)}
        for condition in self.setting.problem.conditions:
            if condition.axis == column and condition.at is not None:
                face = face_at(domain, column, condition.at)
                if condition.pins or condition.is_global or axis.periodic or face not in stated:
                    raise Unproved(f"`{condition.text}` is not a condition on a whole side of the domain.")
                stated[face].append(condition)
        rows = []
        for face, conditions in () if axis.periodic else stated.items():
            if np.isinf(face.at):
                continue
            nodes = [self.lowered(each.node, f"`{each.text}`", face) for each in conditions]
            is_flat = set(nodes) <= {self.jets[self.orders(column)]} and not (nodes and domain.is_polar)
            if is_flat and self._is_origin(face):
                self.has_origin = True
            elif not nodes:
                self.open_ends.append(face)
            elif len(nodes) > 1:
                place = f"{axis.name} = {face.at:g}"
                raise Unproved(
                    f"There are {len(nodes)} conditions at {place}, and the theorems need one on each side. "
                    "An initial value problem is covered if it is stated in t, and is regular at its start."
                )
            else:
                node = self._normalized(nodes[0], conditions[0], face)
                rows.append(self._row(f"`{conditions[0].text}`", node, face))
        return rows

    def _at_zero(self, node: int, distances: Sequence[float]) -> Array:
        """At these shares of the first axis from 0, for values like the formula's."""
        setting, points = self.setting, self.setting.region.samples[:, :1]
        value = self.graph.sampled(setting.fields, points)[0].repeat(len(distances))
        points = points.repeat(len(distances), axis=1)
        points[0] = np.multiply(distances, self.domain.axes[0].length)
        return self.sampled([node], points, {self.orders(): value})[0]

    def _is_origin(self, face: Face) -> bool:
        """Whether it is the centre of a ball, or a lower end at 0 with a pole in the slope's coefficient."""
        domain = self.domain
        if face != _ZERO:
            return False
        if domain.is_polar and not (domain.axes[1].is_full_turn and domain.is_bounded and self.is_semilinear):
            raise Unproved("At r = 0 the theorems need a whole, finite disc, and a semilinear equation.")
        near, far = np.abs(self._at_zero(self.slope(self.equation.node, 0), [1e-9, 1e-6]))
        return domain.axes[0].has_origin or near > 500 * far > 0

    def _normalized(self, node: int, condition: Condition, face: Face) -> int:
        graph, value, normal = self.graph, self.orders(), self.orders(face.column)
        read = self.reads([node])
        leading = self.slope(node, *[face.column] * (normal in read))
        if not read <= {value, normal} or (normal if normal in read else value) in self.reads([leading]):
            raise Unproved(f"`{condition.text}` is not a Dirichlet, Neumann or Robin condition.")
        return graph.apply(
            "div", node, graph.apply("mul", graph.const(face.normal if normal in read else 1), leading)
        )

    def _centre(self) -> Row:
        """u_θθ = 0 and no mean slope. Their sum says both, since the first has no mean."""
        mean_slope = (1, MEAN, *self.orders()[2:])
        self.jets[mean_slope] = self.graph.supplied()
        node = self.graph.apply("add", self.jets[self.orders(1, 1)], self.jets[mean_slope])
        return self._row("the centre", node, _ZERO)

    def _initial(self) -> Row:
        start = self.setting.region.start
        (data,) = self.setting.lowered(self.setting.problem.evolution[0].initial, on=[start])
        return self._row("the initial data", self.graph.apply("sub", self.jets[self.orders()], data), start)
