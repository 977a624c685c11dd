"""A problem in weak form: which expression meets which derivative of a test function.

An equation is tested as it is written out, except for a flux with a step in it. That is integrated by parts,
as often as it is differentiated, so that only the flux itself has to be evaluated.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from asys_mcp.domain.boundary import sides
from asys_mcp.evaluation.scoring.strict.splines.expressions import Expressions, added, raised
from asys_mcp.evaluation.scoring.strict.splines.far_ends import closures
from asys_mcp.evaluation.scoring.strict.splines.polar import regularity, reweighted
from asys_mcp.evaluation.scoring.strict.splines.pressure import Stabilization, find_pressures
from asys_mcp.evaluation.scoring.strict.splines.sites import find_sites
from asys_mcp.evaluation.scoring.strict.splines.softening import Softening
from asys_mcp.problem.check.trivial import zero_solves
from asys_mcp.problem.matching import matched_equations
from asys_mcp.problem.model import Condition, Jet, Nonlocal, Problem, Symbol, Unknown
from asys_mcp.problem.system import Balance


class Test(NamedTuple):
    """What a test function f does along one space axis. Along the others it is integrated.

    `volume` integrates against (-d/dx)^order f, and adds the ends' last term of the integration by parts.
    `ends` is such a term alone, with (-d/dx)^order f. `face` takes the value at a place, or with no place the
    upper end's less the lower end's. `pins` are further axes along which it takes the value at a place.
    """

    kind: Literal["volume", "ends", "face"]
    axis: int = 0
    order: int = 0
    at: float | None = None
    pins: tuple[tuple[int, float], ...] = ()


VOLUME = Test("volume")


@dataclass(frozen=True, eq=False)
class Part:
    """A summand of one row. The rows are an equation for each component, then the imposed conditions."""

    row: int
    test: Test
    node: int
    slopes: dict[Symbol, int]


@dataclass(frozen=True, eq=False)
class Delta:
    """Where `node` jumps, an equation holds that jump times `factor` times a derivative of a delta."""

    row: int
    node: int
    column: int
    """The coordinate whose derivative makes the delta."""
    orders: tuple[int, ...]
    """How often the delta is differentiated along each space axis."""
    factor: int
    is_in_flux: bool


class Form(Expressions):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        stated = [reweighted(self, balance) for balance in self.system.balances]
        self._terms = [[b.rest, *(flux.derivatives[-1] for flux in b.fluxes)] for b in stated]
        self.pressures = list(find_pressures(self, self._terms))
        self.equations = self._matched()
        """The index of the equation that is each component's row."""
        balances = [stated[k] for k in self.equations]
        self.factors = [balance.factor for balance in balances]
        self.residuals = [self.graph.sum(self._terms[k]) for k in self.equations]
        self.magnitudes = [self._magnitude(node) for node in self.residuals]
        self.orders = [self._order(self.residuals, column) for column in range(len(self.domain.axes))]
        """For each coordinate, the highest derivative of each component."""
        self.space_order = max(map(max, self.orders[: self.domain.dimension]))
        """The highest of those along any space axis."""

        self.mixed = {j.component for j in self.jets(self.residuals) if j.time_order and any(j.space_orders)}
        """The components with a time derivative under a space derivative."""

        self._stated = list(zip(problem.conditions, self.system.conditions, strict=True))
        self.is_ode = problem.stated is not None and not problem.stated.domain.dimension
        """Then nothing varies along the one space axis, and one cell serves."""
        is_plain = self.domain.time is None and not problem.point_sources
        self.is_two_point = is_plain and self.domain.dimension == 1
        self.gauged = self._unread([pair for pair in self._stated if not (pair[0].pins or pair[0].is_global)])
        """The components that are free by a constant, but for one condition at a point or on an integral."""
        self.normalizations = self._normalizations()
        is_square = is_plain and 0 < len(self.normalizations) == len(problem.unknowns)
        is_unobserved = not problem.source.observations
        self.is_spectral = is_plain and is_unobserved and not self.is_two_point and self._is_homogeneous()
        """Whether it is a linear eigenvalue problem in a plane or a space. See `eigenspace.py`."""
        self.is_bordered = (self.is_two_point or is_square or self.is_spectral) and is_unobserved
        """Whether the unknown constants are solved for with the field, rather than fitted to observations."""
        self.conditions, self.surplus = self._conditions()
        self.conditions += [] if self.is_two_point else closures(self, self.conditions, self.orders)
        self.conditions += regularity(self, self.orders[0])
        self.loaded = [k for k, (each, _) in enumerate(self.conditions) if each.node != problem.graph.zero]
        """The indices of the conditions that the candidate is held to. The others are on the error alone."""
        self.softening = Softening(self)
        self.parts = [part for row, balance in enumerate(balances) for part in self._parts(row, balance)]
        self.stabilizations = [Stabilization(self, each, self.residuals) for each in self.pressures]
        self.parts += [
            self._part(pressure.component, Test("volume", column, each.order), node)
            for pressure, each in zip(self.pressures, self.stabilizations, strict=True)
            for column, node in enumerate(each.fluxes)
        ]
        self.volumes = [part for part in self.parts if part.test == VOLUME]
        """For each equation, the part that is not integrated by parts."""
        self.deltas = [delta for row, balance in enumerate(balances) for delta in self._deltas(row, balance)]
        self.faces = [
            self._part(self.count + k, self._test(condition), node)
            for k, (condition, node) in enumerate(self.conditions)
        ]
        """The part of each imposed condition."""
        self.parts += self.faces
        self.moves = self._carriers()
        """For some conditions, by how many components their multipliers move."""
        self.floating = self._unread(self.conditions)
        """The components to which any constant may be added, or with time any function of time.

        Their error is that from the nearest solution.
        """
        self.anchored = self._unread([pair for pair in self.conditions if not self.is_volume(pair[0])])
        """Those, and the components whose constant only an integral over a plane or a space fixes."""
        self.outer = [
            k
            for k, (condition, _) in enumerate(self.conditions)
            if self.is_volume(condition) or (self.is_bordered and condition in self.normalizations)
        ]
        """The indices of the conditions that stay outside the sparse matrix. See `border.py`."""
        self.nonlocals = {
            symbol: self.slopes(symbol.operand)
            for symbol in self.reads([*self.residuals, *(node for _, node in self.conditions)])
            if isinstance(symbol, Nonlocal)
        }
        self.has_linear_operands = all(self.is_superposed(symbol.operand) for symbol in self.nonlocals)
        """Whether they are linear in the field, with coefficients that depend on the place alone."""
        self.is_local = not any(isinstance(symbol, Nonlocal) for symbol in self.reads(self.residuals))
        """Whether the equations are, whatever the conditions hold."""
        self.chains = [self._chains(column, balances) for column in range(len(self.domain.axes))]
        """For each coordinate, pairs of an expression and its derivative, which the equations rely on."""
        self.sites = list(find_sites(self, self.equations, self.residuals, self.factors))
        self.fields = [self.jet(k) for k in range(self.count)]
        for component, evolution in enumerate(problem.evolution):
            self.jet(component, max(evolution.order - 1, 0))
        self.gradients = [
            [self.input(raised(Jet.of(self.domain, k), column, 1)) for k in range(self.count)]
            for column in range(len(self.domain.axes))
        ]
        slopes = [
            s for table in (*(p.slopes for p in self.parts), *self.nonlocals.values()) for s in table.values()
        ]
        self.is_linear = not any(isinstance(symbol, Jet | Nonlocal) for symbol in self.reads(slopes))

    @cached_property
    def is_driven(self) -> bool:
        """Whether anything rules out the zero field."""
        return bool(self.sites) or not zero_solves(self.problem)

    @property
    def has_free_amplitude(self) -> bool:
        """Whether it is a linear eigenvalue problem that every multiple of a solution solves."""
        return self.is_bordered and not self.is_driven and self._is_homogeneous()

    def is_volume(self, condition: Condition) -> bool:
        """Whether it is on integrals over several axes."""
        return condition.is_global and self.domain.dimension > 1

    def _test(self, condition: Condition) -> Test:
        """A condition on integrals is the same everywhere, so any one node serves."""
        others = self.domain.columns("space")[1:] if condition.is_global else []
        pins = condition.pins or tuple((k, sides(self.domain, k)[0].at) for k in others)
        return Test("face", condition.axis, at=condition.at, pins=pins)

    def _is_homogeneous(self) -> bool:
        """Whether there is one constant, and all but the normalizations is linear and solved by zero."""
        rest = [pair for pair in self._stated if pair[0] not in self.normalizations]
        nodes = [*self.residuals, *(node for _, node in rest)]
        slopes = [s for node in nodes for by, s in self.slopes(node).items() if not isinstance(by, Unknown)]
        unknowns = [symbol for symbol in self.reads(slopes) if isinstance(symbol, Unknown)]
        return (
            len(self.problem.unknowns) == len(unknowns) == 1
            and not self.jets(slopes)
            and zero_solves(replace(self.problem, conditions=tuple(condition for condition, _ in rest)))
        )

    def _order(self, nodes: Sequence[int], column: int) -> list[int]:
        jets = self.jets(nodes)
        return [
            max((j.orders[column] for j in jets if j.component == k), default=0) for k in range(self.count)
        ]

    def _magnitude(self, node: int) -> int:
        """The summed sizes of an expression's terms, which set its round-off."""
        f, slopes = self.graph.apply, self.slopes(node)
        return self.graph.sum(
            f("abs", f("mul", self.input(symbol), slope)) for symbol, slope in slopes.items()
        )

    def _matched(self) -> list[int]:
        """A pressure gets its constraint, which keeps the symmetry between gradient and divergence."""
        pairs = [pair for pressure in self.pressures for pair in pressure.pairs]
        return matched_equations([self.jets(terms) for terms in self._terms], pairs)

    def _conditions(self) -> tuple[list[tuple[Condition, int]], list[tuple[Condition, int]]]:
        """Those that are imposed, and those beyond the order of the equations, which fix the constants."""
        stated = self._stated
        if self.is_bordered or not self.problem.unknowns:
            return stated, []
        surplus = [pair for pair in stated if pair[0] in self.normalizations and pair[0].pins]
        for column, axis in enumerate(self.domain.space):
            along = [
                pair
                for pair in stated
                if pair[0].axis == column and pair[0].at is not None
                if not (pair[0].pins or self.is_volume(pair[0]))
            ]
            along.sort(key=lambda pair: 0 < axis.share(pair[0].at or 0.0) < 1)
            needed = 0 if axis.periodic else sum(self.orders[column])
            surplus += [p for p in along[needed:] if not any(j.time_order for j in self.jets([p[1]]))]
        return [pair for pair in stated if pair not in surplus], surplus

    def _part(self, row: int, test: Test, node: int) -> Part:
        return Part(row, test, node, self.slopes(node))

    def _smooth(self, balance: Balance) -> int:
        return self.graph.sum([balance.rest, *(f.derivatives[-1] for f in balance.fluxes if not f.is_rough)])

    def _parts(self, row: int, balance: Balance) -> Iterator[Part]:
        smooth = self._smooth(balance)
        yield self._part(row, VOLUME, self.softening.of(smooth, row))
        for column, node in self.softening.fluxes(smooth, row).items():
            yield self._part(row, Test("volume", column, 1), node)
        for flux in balance.fluxes:
            for k, node in enumerate(flux.derivatives[:-1] if flux.is_rough else ()):
                test = (
                    Test("ends", flux.axis, flux.order - 1 - k)
                    if k
                    else Test("volume", flux.axis, flux.order)
                )
                yield self._part(row, test, node)

    def _deltas(self, row: int, balance: Balance) -> Iterator[Delta]:
        """The n-th derivative of f holds the jump of its (n-1-j)-th times the j-th derivative of a delta."""
        none = (0,) * self.domain.dimension
        outer = [(self._smooth(balance), none)]
        for flux in balance.fluxes:
            if flux.is_rough:
                outer.append((flux.derivatives[0], added(none, flux.axis, flux.order)))
                for k, node in enumerate(flux.derivatives[:-1]):
                    orders = added(none, flux.axis, flux.order - 1 - k)
                    yield Delta(row, node, flux.axis, orders, self.graph.one, False)
        for node, orders in outer:
            for jet, slope in self.slopes(node).items():
                if not isinstance(jet, Jet) or not any(jet.orders):
                    continue
                column = next(k for k, order in enumerate(jet.orders) if order)
                for j in range(1 if column == jet.time_column else jet.orders[column]):
                    jumping = self.input(raised(jet, column, -1 - j))
                    factor = slope
                    for i in range(j + 1 if self.mixed else 1):  # c δ' is c(a) δ' - c'(a) δ, and so on.
                        if i:
                            share = self.graph.const(-(j - i + 1) / i)
                            factor = self.graph.apply("mul", share, self.derivative(factor, column))
                        yield Delta(
                            row, jumping, column, added(orders, column, j - i), factor, orders != none
                        )

    def _chains(self, column: int, balances: Sequence[Balance]) -> list[tuple[int, int]]:
        pairs = [
            (self.input(raised(jet, column, -1 - j)), self.input(raised(jet, column, -j)))
            for jet in self.jets(self.residuals)
            for j in range(jet.orders[column])
        ]
        for flux in (flux for balance in balances for flux in balance.fluxes):
            local = not any(isinstance(symbol, Nonlocal) for symbol in self.reads(flux.derivatives))
            if flux.is_rough and flux.axis == column and local:
                pairs += zip(flux.derivatives, flux.derivatives[1:], strict=False)
        return list(dict.fromkeys(pairs))

    def _carriers(self) -> dict[int, int]:
        """For a condition beyond its component's share of a face, another component that has none there.

        That one's equation takes its multiplier, as when a stream function has two conditions and the
        vorticity none. With time it takes both multipliers. The stream function is then a test function for
        the vorticity's equation, which keeps the energy from growing.
        """
        faces: dict[tuple[int, float | None], list[tuple[int, set[int]]]] = {}
        for k, (condition, node) in enumerate(self.conditions):
            components = {jet.component for jet in self.jets([node])}
            if not (condition.pins or self.is_volume(condition)):
                faces.setdefault((condition.axis, condition.at), []).append((k, components))
        moves = {}
        for (column, at), stated in faces.items():
            read, orders = set().union(*(components for _, components in stated)), self.orders[column]
            idle = [k for k in range(self.count) if k not in read and orders[k] > 1 and at is not None]
            for component in sorted(read):
                own = [k for k, components in stated if components == {component}]
                for k in own[(orders[component] + 1) // 2 :][: len(idle)]:
                    moves[k] = idle.pop(0) - component
                    if self.problem.evolution and not self.problem.evolution[component].order:
                        moves |= dict.fromkeys(own[:1], moves[k])
        return moves

    def _unread(self, conditions: Sequence[tuple[Condition, int]]) -> list[int]:
        """The components that the equations and these conditions read only under space derivatives.

        A constant drops out of a seam, unless its coefficient varies.
        """
        nodes = [
            n for c, n in conditions if c.at is not None or any(map(self.varies, self.slopes(n).values()))
        ]
        rough = [f.derivatives[0] for b in self.system.balances for f in b.fluxes if f.is_rough]
        jets = self.jets([*self.residuals, *rough, *nodes])
        return sorted(set(range(self.count)) - {jet.component for jet in jets if not any(jet.space_orders)})

    def _normalizations(self) -> list[Condition]:
        """In a plane or a space, the conditions at points or on integrals that fix unknown constants."""
        return [
            condition
            for condition, node in (self._stated if self.problem.unknowns else ())
            if condition.pins or self.is_volume(condition)
            if any(jet.component not in self.gauged for jet in self.jets([node]))
        ]


@lru_cache(maxsize=32)
def form_of(problem: Problem) -> Form:
    return Form(problem)
