"""A formula's fields, signed residuals and signed error on a grid within a window."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from asys_mcp.domain import Domain
from asys_mcp.domain.operators.operands import Operands
from asys_mcp.domain.points import Points
from asys_mcp.evaluation.diagnostics.survey import Survey
from asys_mcp.evaluation.diagnostics.window import Span, window_of
from asys_mcp.evaluation.scoring.strict.result import Field, SignedError
from asys_mcp.expression import Array
from asys_mcp.problem.binding import Bound

Kind = Literal["field", "residual", "error"]

_COUNTS = {1: (1200,), 2: (288, 120), 3: (96, 96, 4), 4: (96, 96, 1, 4)}
"""Places along each range, by the number of ranges. Beyond two, a few slices are taken."""
_PLANE = 144
_SLICES = {1: [0.4], 4: [0.03, 0.15, 0.5, 1.0]}
_PLANES = [0.12, 0.4, 0.65, 0.9]
"""None is a plane of symmetry, on which an odd error would vanish."""
_OPERAND_NODES = (512, 1024, 2048, 4096, 8192)
_SETTLED = 0.03


@dataclass(frozen=True, eq=False)
class Sample:
    """Values are `[component or equation, *places]`, with an axis for each of the domain's columns."""

    bound: Bound
    spans: Sequence[Span]
    places: Sequence[Array]
    field: Array
    residual: Array
    terms: Array
    """For each equation, the sum of the absolute values of its terms."""
    error: Array | None = None
    """The formula minus the solution."""
    is_residual_settled: bool = True
    """False if the nonlocal terms could not be computed well enough for so small a residual."""

    @classmethod
    def within(cls, bound: Bound, spans: Sequence[Span], places: Sequence[Array] = ()) -> "Sample":
        problem, places = bound.problem, places or _places(bound.problem.domain, spans)
        field = [bound.jet(k) for k in range(len(problem.components))]
        residuals = bound.lower([equation.residual for equation in problem.equations])
        terms = bound.lower([term.node for equation in problem.equations for term in equation.terms])
        values, is_settled = _evaluated(bound, field + residuals + terms, residuals, places)
        parts = np.split(values, np.cumsum([len(field), len(residuals)]))
        return cls(bound, spans, places, parts[0], parts[1], _summed(bound, parts[2]), None, is_settled)

    @classmethod
    def of(cls, survey: Survey) -> "Sample":
        """The whole window, from values that are already at hand."""
        bound, domain = survey.bound, survey.problem.domain
        spans, nodes = window_of(bound, {})[0], [line.nodes for line in survey.points.lines]
        nodes += [survey.times] * bool(domain.time)
        kept = [(span.first <= each) & (each <= span.last) for span, each in zip(spans, nodes, strict=True)]

        def arranged(values: Array) -> Array:
            values = values.reshape(len(values), *survey.points.shape)
            values = (
                np.moveaxis(values, 1, 1 + domain.time_column)
                if domain.time_column is not None
                else values[:, 0]
            )
            return values[np.ix_(np.arange(len(values)), *kept)]

        places = [each[inside] for each, inside in zip(nodes, kept, strict=True)]
        terms = _summed(bound, arranged(survey.terms))
        return cls(bound, spans, places, arranged(survey.field), arranged(survey.residuals), terms)

    @property
    def domain(self) -> Domain:
        return self.bound.problem.domain

    @property
    def ranges(self) -> list[int]:
        """The columns along which it varies. The first two are drawn, and any others are sliced."""
        return [column for column, span in enumerate(self.spans) if span.is_range]

    @property
    def relative_residual(self) -> float:
        """Its root mean square over that of the terms."""
        return self.rms(self.residual) / (self.rms(self.terms) + 1e-300)

    def read(self, field: Field) -> Array:
        return field(_coordinates(self.domain, self.places)).reshape(self.field.shape)

    def with_error(self, field: Field) -> "Sample":
        return replace(self, error=self.read(field))

    def gap(self, signed: SignedError) -> float:
        """By what share of the error here the mesh before the finest differs. It is 0 if there is none."""
        if signed.coarser is None or self.error is None:
            return 0.0
        return self.rms(self.read(signed.coarser) - self.error) / (self.rms(self.error) + 1e-300)

    def named(self, kind: Kind) -> dict[str, Array]:
        """Empty for an error that is not known."""
        problem, values = self.bound.problem, getattr(self, kind)
        names = [each.name for each in problem.equations] if kind == "residual" else problem.components
        return {} if values is None else dict(zip(names, values, strict=True))

    def rms(self, values: Array) -> float:
        """Over the window, of the values `[..., *places]` that are finite."""
        widths = [np.gradient(each) if len(each) > 4 else np.ones(len(each)) for each in self.places]
        weights = np.prod(np.meshgrid(*widths, indexing="ij"), axis=0) * np.isfinite(values)
        sizes = np.nan_to_num(np.abs(values), posinf=0)
        largest = float(sizes.max()) or 1.0
        return largest * float(np.sqrt((weights * (sizes / largest) ** 2).sum() / (weights.sum() or 1)))


def _places(domain: Domain, spans: Sequence[Span]) -> list[Array]:
    ranges = [span for span in spans if span.is_range]
    is_plane = len(ranges) == 2 and all(span.axis.role == "space" for span in ranges)
    counts, places = iter((_PLANE, _PLANE) if is_plane else _COUNTS[len(ranges)]), []
    for span in spans:
        count = next(counts) if span.is_range else 1
        if not span.is_range or count not in _SLICES:
            places.append(span.centres(count))
        elif span.axis is domain.time:
            shares = np.array(_SLICES[count])
            places.append(span.at(1 - shares if domain.evolving.backward else shares))
        else:
            places.append(span.at(np.array(_PLANES if count > 1 else _SLICES[count])))
    return places


def _coordinates(domain: Domain, places: Sequence[Array]) -> Array:
    """Places beyond the seam of a periodic axis come round again."""
    inside = [
        np.where(axis.contains(each), each, axis.linear(axis.share(each) % 1)) if axis.periodic else each
        for axis, each in zip(domain.axes, places, strict=True)
    ]
    return np.array(np.meshgrid(*inside, indexing="ij")).reshape(len(places), -1)


def _summed(bound: Bound, terms: Array) -> Array:
    ends = np.cumsum([len(equation.terms) for equation in bound.problem.equations])
    return np.array([np.abs(each).sum(axis=0) for each in np.split(terms, ends[:-1])])


def _evaluated(
    bound: Bound, nodes: list[int], residuals: list[int], places: Sequence[Array]
) -> tuple[Array, bool]:
    """On a bounded line, the nodes of nonlocal operators double until the residual no longer changes."""
    domain, needed = bound.problem.domain, bound.nonlocals_in(nodes)
    shape = (len(nodes), *map(len, places))
    if not (needed and domain.dimension == 1 and domain.is_bounded):
        return bound.evaluate(nodes, Points.at(_coordinates(domain, places))).reshape(shape), True

    def on(count: int, wanted: list[int], at: Sequence[Array]) -> Array:
        terms = Operands(domain, Points.at(_coordinates(domain, at)), domain.space[0].line(count))
        operands = bound.values([symbol.operand for symbol in needed], terms.sources)
        return bound.compute(wanted, bound.inputs(terms, needed, operands))

    few = [
        each[[0, len(each) // 2, -1]] if axis is domain.time else each[::4]
        for axis, each in zip(domain.axes, places, strict=True)
    ]
    count, before, is_settled = _OPERAND_NODES[0], on(_OPERAND_NODES[0], residuals, few), False
    for finer in _OPERAND_NODES[1:]:
        after = on(finer, residuals, few)
        change, size = (
            np.linalg.norm(np.nan_to_num(v).reshape(len(v), len(few[0]), -1), axis=1)
            for v in (after - before, after)
        )
        if is_settled := bool((change <= _SETTLED * size).all()):
            break
        count, before = finer, after
    return on(count, nodes, places).reshape(shape), is_settled
