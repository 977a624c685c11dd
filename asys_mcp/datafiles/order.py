"""Which index of a field's array runs along which coordinate.

Shapes settle that unless two axes are equally long, or the array is flattened. Then it takes the coordinates'
matrices, the key `order`, or the problem's conditions. No two of those may disagree, except that
a condition which can only be estimated gives way to the other two.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asys_mcp.datafiles.layouts import Layout, Order, Shape, layout_of
from asys_mcp.datafiles.records import Request, Samples
from asys_mcp.errors import AsysError
from asys_mcp.expression import Array

_ROUND_OFF, _SYMMETRIC = 1e-12, 1e-6
"""The shares of a field's range by which its readings may differ unremarked, and at all. The latter lets
symmetric data pass that were stored in single precision."""


class Field(NamedTuple):
    name: str
    """That of its array."""
    component: int
    values: Array
    others: Mapping[str, Shape]
    """The unused arrays that may be meant instead, by the entry under `names` that would choose each."""


def in_order(
    places: Mapping[str, Array], fields: Sequence[Field], listed: Sequence[str] | None, request: Request
) -> Samples:
    """`listed` is the order that the file itself states."""
    layouts = {f.values.shape: _layout(places, f, request) for f in fields}
    first = layouts[fields[0].values.shape]
    if any(layout.blocks != first.blocks for layout in layouts.values()):
        shapes = ", ".join(f"`{field.name}` {field.values.shape}" for field in fields)
        raise AsysError(
            f"The arrays in {request.path} lie on different points: {shapes}. Give them one shape."
        )
    points, notes = first.points(), []
    values = np.full((len(request.components), points.shape[1]), np.nan)
    for shape, layout in layouts.items():
        alike = [_Choice.of(field, layout, request) for field in fields if field.values.shape == shape]
        shared = [order for order in layout.orders if all(order in each.kept for each in alike)]
        missed = list(dict.fromkeys(text for each in alike for text in each.missed))
        for each in alike:
            order, why = each.settled(shared or each.kept, missed if shared else each.missed, places, listed)
            values[each.field.component] = layout.arranged(each.field.values, order).ravel()
            notes += [f"`{each.field.name}` was read as {each.written(order)}, {why}"] * bool(why)
    return Samples(points, values, list(dict.fromkeys(notes)))


def _layout(places: Mapping[str, Array], field: Field, request: Request) -> Layout:
    if field.values.size and (layout := layout_of(places, field.values.shape, request)):
        return layout
    shapes = ", ".join(f"{name} {values.squeeze().shape}" for name, values in places.items())
    fitting = (key for key, shape in field.others.items() if all(shape) and layout_of(places, shape, request))
    key = next(fitting, None)
    other = (
        f" Another array fits: if that is meant, write {request.with_key(f'names: {key}')}." if key else ""
    )
    raise AsysError(
        f"The array `{field.name}` in {request.path} has the shape {field.values.shape}, which does not fit "
        f"its coordinates: {shapes}. Give it their shape, or one index for each of them, in any order.{other}"
    )


@dataclass(frozen=True)
class _Choice:
    field: Field
    layout: Layout
    request: Request
    possible: list[Order]
    kept: list[Order]
    """The orders that the conditions on this field leave, as in a `Verdict`."""
    missed: list[str]

    @classmethod
    def of(cls, field: Field, layout: Layout, request: Request) -> "_Choice":
        if len(layout.orders) == 1:
            return cls(field, layout, request, layout.orders, layout.orders, [])
        readings = [layout.arranged(field.values, order) for order in layout.orders]
        verdict = request.judge(field.component, layout.grid, readings)
        possible, kept = ([layout.orders[k] for k in each] for each in (verdict.possible, verdict.kept))
        return cls(field, layout, request, possible, kept, verdict.missed)

    def written(self, order: Order) -> str:
        return f"[{', '.join(self.layout.names(order))}]"

    def settled(
        self, kept: list[Order], missed: list[str], places: Mapping[str, Array], listed: Sequence[str] | None
    ) -> tuple[Order, str]:
        """The order, and why it is that one, unless the file or the key says so."""
        layout = self.layout
        own = [
            order for order in layout.orders if listed and order == layout.order_of(listed)
        ] or layout.pinned
        options = [order for order in own if order in self.possible]
        doubt = f"as given, though by estimate another order is nearer to {' and '.join(missed[:2])}"
        if stated := self._stated():
            if stated not in self.possible:
                raise self._contradicted("`order` says", stated, kept, missed)
            if options and self._difference([stated, *options[:1]]) > _SYMMETRIC and stated not in options:
                raise AsysError(
                    f"`order` says that {self._subject} is {self.written(stated)}, but the file's own "
                    f"coordinates say {self.written(options[0])}. Remove the key, or correct the file."
                )
            return stated, doubt * (stated not in kept)
        if own and not options:
            raise self._contradicted("The file's coordinates say", own[0], kept, missed)
        likely = [order for order in options if order in kept]
        is_overruled = bool(options) and not likely
        options = likely or options or kept
        reason = f"since the other orders miss {' and '.join(missed[:2])}" * (
            options != (own or layout.orders)
        )
        if (difference := self._difference(options)) <= _ROUND_OFF:
            return options[0], doubt if is_overruled else reason
        if difference <= _SYMMETRIC:
            return options[0], f"though another order would change it by {difference:.0e} of its range"
        if (broadcast := self._broadcast(places)) in options:
            return broadcast, "as its coordinates' rows and columns broadcast"
        raise self._open(options)

    @property
    def _subject(self) -> str:
        return f"`{self.field.name}` in {self.request.path}"

    def _stated(self) -> Order | None:
        layout, stated = self.layout, self.request.keys.order
        if stated is None or len(layout.blocks) < 3:
            return None
        order = layout.order_of([self.request.spell(name) for name in stated])
        if order is None or order not in layout.orders:
            raise AsysError(
                f"`order: [{', '.join(stated)}]` does not fit {self._subject}, whose shape is "
                f"{self.field.values.shape}. That allows {' or '.join(map(self.written, layout.orders[:6]))}."
            )
        return order

    def _difference(self, orders: Sequence[Order]) -> float:
        """The most by which the readings differ, as a share of the field's range."""
        first, *others = (self.layout.arranged(self.field.values, order) for order in orders)
        if not others:
            return 0.0
        known = np.isfinite(first)
        if any((np.isfinite(other) != known).any() for other in others):
            return np.inf
        most = max(np.abs(other[known] - first[known]).max(initial=0) for other in others)
        return float(most and most / np.ptp(first[known]))

    def _broadcast(self, places: Mapping[str, Array]) -> Order:
        """That of `meshgrid(sparse=True)`.

        Every vector that comes from MATLAB is a row or a column. So with two indices it is a sign only as a
        row of x and a column of y, where MATLAB's `meshgrid` gives the same order.
        """
        indices = {int(np.argmax(each.shape)): name for name, each in places.items() if each.size > 1}
        is_sparse = all(each.ndim == self.field.values.ndim for each in places.values() if each.size > 1)
        names = [indices[k] for k in sorted(indices)] if is_sparse else []
        is_sign = len(names) > 2 or names[::-1] == self.request.space
        return (is_sign and self.request.path.suffix.lower() != ".mat" and self.layout.order_of(names)) or ()

    def _contradicted(
        self, who: str, order: Order, kept: Sequence[Order], missed: Sequence[str]
    ) -> AsysError:
        key = self.request.with_key(f"order: {self.written(kept[0])}")
        return AsysError(
            f"{who} that {self._subject} is {self.written(order)}, but the data fit the problem's conditions "
            f"only as {' or '.join(map(self.written, kept))}: see {' and '.join(missed[:2])}. If the "
            f"conditions are right, write {key}."
        )

    def _open(self, options: Sequence[Order]) -> AsysError:
        layout = self.layout
        first, second = (self.written(order) for order in options[:2])
        cause, hint = "some of its axes are equally long", ""
        if layout.is_flat:
            cause = "it is flattened"
            hint = " List last what changes fastest, which after MATLAB's `(:)` is the first index."
        elif len(self.request.coordinates) == len(options[0]) == 2:
            a, b = self.request.coordinates
            hint = (
                f" `meshgrid({a}, {b})` gives [{b}, {a}], and `ndgrid` or `indexing='ij'` gives [{a}, {b}]."
            )
        elif len(self.request.space) > 1:
            hint = " `meshgrid` swaps its first two arguments, while `ndgrid` and `indexing='ij'` do not."
        return AsysError(
            f"The order of the axes of {self._subject} is open. Its shape is {self.field.values.shape}, "
            f"{cause}, and the conditions do not decide between "
            f"{' and '.join(map(self.written, options[:6]))}. State it, as in "
            f"{self.request.with_key(f'order: {second}')} or `order: {first}`.{hint}"
        )
