"""Changes to the left side of the error equation that let a mesh solve it. They vanish as it is refined.

The defect stays as it is, so an exact solution still scores zero.

- A term a(u) u_xx degenerates at a free boundary, which moves at a speed of about |a_x|. It runs backward
  wherever a formula or a Newton iterate undershoots. On the error alone, a becomes max(|a|, h |a_x| / 4)
  for cells of width h, which is half the viscosity of upwinding.
- A reaction that switches at a level of the field has a delta in its slope, which no node would hit. The
  switch is spread over about a cell.
- Where the characteristics of a nonlinear first-order equation converge, at a speed that drops by c over a
  few cells, the error gets the viscosity h c / 4. That selects the viscosity solution.
"""

from dataclasses import dataclass

import numpy as np

from asys_mcp.evaluation.scoring.strict.splines.expressions import Expressions, Held, raised
from asys_mcp.evaluation.scoring.strict.splines.mesh import Mesh
from asys_mcp.expression import Array
from asys_mcp.problem.model import Jet


@dataclass(frozen=True, eq=False)
class Crossing:
    """`row` holds, at each time, the most that `node` changes across a cell in which it is about zero."""

    node: int
    row: Held


class Softening:
    def __init__(self, expressions: Expressions) -> None:
        self._expressions = expressions
        self._crossings: list[Crossing] = []
        self._compressions: list[tuple[int, int, Held]] = []
        self._own: dict[Held, int] = {}

    def of(self, node: int, component: int) -> int:
        """The softened form of an equation, whose row is that component's."""
        softened = self._without_switches(node)
        return self._expressions.graph.sum([softened, *self._viscosities(node, component)])

    def fluxes(self, node: int, component: int) -> dict[int, int]:
        """For some axes, an expression whose derivative along it joins the equation."""
        expressions, found = self._expressions, {}
        domain, f, slopes = expressions.domain, expressions.graph.apply, expressions.slopes(node)
        if domain.time is None or (rate := slopes.get(Jet.of(domain, component, time=1))) is None:
            return {}
        for column in range(domain.dimension):
            jet = raised(Jet.of(domain, component), column, 1)
            is_highest = jet in slopes and all(sum(each.orders) <= 1 for each in expressions.jets([node]))
            if is_highest and expressions.jets([slopes[jet]]):
                viscosity, own = expressions.new_row(), expressions.new_row()
                self._own[own] = expressions.input(jet)
                self._compressions.append((column, f("div", slopes[jet], rate), viscosity))
                error = f("sub", expressions.input(own), expressions.input(jet))
                found[column] = f("mul", f("mul", rate, expressions.input(viscosity)), error)
        return found

    def fill(self, mesh: Mesh, rows: Array) -> None:
        """Put in the rows that the softened equations read, given the candidate's."""
        expressions = self._expressions
        for row, node in self._own.items():
            rows[expressions.index(row)] = expressions.values([node], rows)[0]
        for column, node, row in self._compressions:  # It stays 0 at the edges, so nothing flows out.
            from scipy.ndimage import maximum_filter1d, minimum_filter1d  # It is slow to load.

            cells = mesh.cells[column]
            speeds = cells.by_cell(
                np.moveaxis(np.nan_to_num(expressions.values([node], rows)[0]), column + 1, -1)
            )
            drops = maximum_filter1d(speeds[..., 0], 3, origin=1) - minimum_filter1d(
                speeds[..., -1], 3, origin=-1
            )
            is_falling = np.gradient(speeds.mean(axis=-1), axis=-1) < 0
            viscosities = maximum_filter1d(drops.clip(0) * is_falling, 3) * np.diff(cells.edges) / 4
            target = np.moveaxis(rows[expressions.index(row)], column + 1, -1)
            target[..., : cells.inner] = np.repeat(viscosities, cells.order, axis=-1)
        for crossing in self._crossings:
            values = np.nan_to_num(expressions.values([crossing.node], rows)[0], posinf=0, neginf=0)
            changes, typical = np.zeros(len(values)), self._typical(mesh, values, rows)
            for column, cells in enumerate(mesh.cells):
                inside = cells.by_cell(np.moveaxis(values, column + 1, -1))
                spans = np.ptp(inside, axis=-1)
                near = np.where(np.abs(inside).min(axis=-1) < np.minimum(spans, typical), spans, 0)
                changes = np.maximum(changes, near.reshape(len(values), -1).max(axis=1))
            rows[expressions.index(crossing.row)] = changes.reshape(-1, *[1] * len(mesh.cells))

    def _typical(self, mesh: Mesh, values: Array, rows: Array) -> float:
        """The size of values where the field lives. One that grows fast in a tail is not about zero there."""
        fields = [self._expressions.jet(k) for k in range(self._expressions.count)]
        squares = (np.nan_to_num(self._expressions.values(fields, rows), posinf=0, neginf=0) ** 2).sum(axis=0)
        weight = mesh.mean(squares)
        return 10 * mesh.mean(np.abs(values) * squares) / weight if weight else np.inf

    def _change(self, node: int, share: float) -> int:
        self._crossings.append(crossing := Crossing(node, self._expressions.new_row()))
        graph = self._expressions.graph
        return graph.apply("mul", graph.const(share), self._expressions.input(crossing.row))

    def _viscosities(self, node: int, component: int) -> list[int]:
        expressions, terms = self._expressions, []
        domain, f, slopes = expressions.domain, expressions.graph.apply, expressions.slopes(node)
        if domain.time is None or expressions.problem.evolution[component].order > 1:
            return []
        rate = slopes.get(Jet.of(domain, component, time=1))
        for column, axis in enumerate(domain.space):
            jet = raised(Jet.of(domain, component), column, 2)
            is_highest = jet in slopes and all(each.orders[column] <= 2 for each in expressions.jets([node]))
            if rate is None or not is_highest or not expressions.jets([slopes[jet]]):
                continue
            curvature = expressions.input(jet)
            if axis.power:  # Without this part of the Laplacian, the origin would need a condition.
                slope = f("div", expressions.input(raised(jet, column, -1)), expressions.graph.input(column))
                curvature = f("add", curvature, f("mul", expressions.graph.const(axis.power), slope))
            diffusivity = f("neg", f("div", slopes[jet], rate))
            if domain.is_polar and column:  # Along an arc, and not along the angle.
                square = f("mul", expressions.graph.input(0), expressions.graph.input(0))
                curvature, diffusivity = f("div", curvature, square), f("mul", diffusivity, square)
            self._own[own := expressions.new_row()] = curvature
            more = f("sub", f("max", f("abs", diffusivity), self._change(diffusivity, 1 / 4)), diffusivity)
            terms.append(f("mul", f("mul", rate, more), f("sub", expressions.input(own), curvature)))
        return terms

    def _without_switches(self, node: int) -> int:
        """The node plus, for each switch s, (smooth s - s) times the difference that s makes."""
        expressions, terms = self._expressions, [node]
        graph, f = expressions.graph, expressions.graph.apply

        def fixed(switch: int, value: float) -> int:
            return graph.copy(graph, [node], {switch: graph.const(value)}.get)[node]

        for switch in graph.reachable([node]):
            op, args, _ = graph.nodes[switch]
            jets = expressions.jets([switch]) if op in ("lt", "le", "sign") else []
            if not jets or any(any(jet.orders) for jet in jets):
                continue
            level, low = (args[0], -1.0) if op == "sign" else (f("sub", args[1], args[0]), 0.0)
            width = f("add", self._change(level, 1 / 3), graph.const(1e-150))
            ramp = f("mul", graph.const(0.5), f("add", graph.one, f("tanh", f("div", level, width))))
            missing = f("sub", ramp, f("div", f("sub", switch, graph.const(low)), graph.const(1 - low)))
            term = f("mul", missing, f("sub", fixed(switch, 1.0), fixed(switch, low)))
            terms.append(f("where", f("eq", term, term), term, graph.zero))  # The other branch may be NaN.
        return graph.sum(terms)
