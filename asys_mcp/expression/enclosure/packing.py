"""Power series in several variables on a box, and the matrices that act on their coefficients.

A series in d variables is packed into one of Arb's, in a single z, by x -> z^(s^(d-1)), y -> x z^(s^(d-2)),
..., where s exceeds every order. That is a ring homomorphism, and it puts all terms of one degree before
those of the next. So to truncate in z is to truncate in the total degree.
"""

import itertools
import math
from functools import cache, cached_property, lru_cache

from flint import arb, arb_mat, arb_series

from asys_mcp.expression.enclosure.balls import Side, above

Powers = tuple[int, ...]
_ZERO = arb(0)


class Packing:
    """Where each monomial of some number of variables stands, up to the degree `top`."""

    def __init__(self, count: int, top: int) -> None:
        self.layer = (top + 1) ** (count - 1)
        every = (each for each in itertools.product(range(top + 1), repeat=count) if sum(each) <= top)
        self.powers = sorted(every, key=lambda each: (sum(each), each[1:]))
        self.slots = {
            each: sum(k * (top + 1) ** place for place, k in enumerate((*each[:0:-1], sum(each))))
            for each in self.powers
        }
        self._count = count

    def up_to(self, order: int) -> list[Powers]:
        return self.powers[: math.comb(order + self._count, self._count)]

    def unpack(self, series: arb_series, order: int) -> dict[Powers, arb]:
        entries = series.coeffs()
        entries += [_ZERO] * ((order + 1) * self.layer - len(entries))
        return {each: entries[self.slots[each]] for each in self.up_to(order)}

    def pack(self, coefficients: dict[Powers, arb], order: int) -> arb_series:
        entries = [_ZERO] * ((order + 1) * self.layer)
        for each, value in coefficients.items():
            entries[self.slots[each]] = value
        return arb_series(entries, prec=len(entries))


packing = cache(Packing)


class Frame:
    """The sides of a box along the axes on which a function depends."""

    def __init__(self, sides: tuple[tuple[int, Side], ...], top: int) -> None:
        self.sides, self.top = sides, top
        self.axes = [axis for axis, _ in sides]
        self.packing = packing(len(sides), top)
        self.centres = [(arb(start) + stop) / 2 for _, (start, stop) in sides]
        self.radii = [(arb(stop) - start) / 2 for _, (start, stop) in sides]

    @cached_property
    def coarse_radii(self) -> tuple[float, ...]:
        """Rounded up to a few bits, so that boxes of one size share their matrices."""
        parts = (math.frexp(above(radius)) for radius in self.radii)
        return tuple(math.ldexp(math.ceil(64 * share) / 64, power) for share, power in parts)


frame_of = lru_cache(maxsize=4096)(Frame)


def shift_factor(power: int, of: int, radius: float) -> arb:
    """The range of the coefficient of e^power in (d + e)^of, for |d| <= radius."""
    if power >= of:
        return arb(power == of)
    size = math.comb(of, power) * arb(radius) ** (of - power)
    return size.union(-size if (of - power) % 2 else _ZERO)


@lru_cache(maxsize=512)
def shifts(radii: tuple[float, ...], top: int, order: int) -> arb_mat:
    """From the coefficients of a Taylor form to the range of each coefficient over the box."""
    powers, span = packing(len(radii), top).up_to(order), range(order + 1)
    tables = [[[shift_factor(k, of, radius) for of in span] for k in span] for radius in radii]
    return arb_mat(
        [
            [
                math.prod(table[k][of] for table, k, of in zip(tables, row, each, strict=True))
                for each in powers
            ]
            for row in powers
        ]
    )


@cache
def bernstein(count: int, top: int, order: int) -> tuple[arb_mat, list[int]]:
    """From monomials on [-1, 1]^count to Bernstein coefficients, and the rows that are values at corners."""

    def blossom(row: int, power: int) -> arb:
        ways = (
            (-1) ** (power - j) * math.comb(row, j) * math.comb(order - row, power - j)
            for j in range(power + 1)
        )
        return arb(sum(ways)) / math.comb(order, power)

    table = [[blossom(row, power) for power in range(order + 1)] for row in range(order + 1)]
    rows = list(itertools.product(range(order + 1), repeat=count))
    powers = packing(count, top).up_to(order)
    entries = [
        [math.prod(table[i][k] for i, k in zip(row, each, strict=True)) for each in powers] for row in rows
    ]
    return arb_mat(entries), [i for i, row in enumerate(rows) if set(row) <= {0, order}]


@cache
def embedding(old: tuple[int, ...], new: tuple[int, ...], top: int) -> dict[Powers, Powers]:
    """From the powers of some axes to those of more."""
    return {
        each: tuple(each[old.index(axis)] if axis in old else 0 for axis in new)
        for each in packing(len(old), top).powers
    }
