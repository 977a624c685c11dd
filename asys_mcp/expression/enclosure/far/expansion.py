"""A function on the box as a short sum c_1 m_1 + c_2 m_2 + ..., of bounded c_k and positive monomials m_k."""

from collections.abc import Callable
from functools import cached_property
from typing import Protocol

from flint import arb, fmpq

from asys_mcp.expression.enclosure.far.coefficients import MOST_BITS, Coefficient, hull, raised, square, times
from asys_mcp.expression.enclosure.functions import NoEnclosure

ONE = 0
"""The number of the monomial 1."""
ORDER = 3
"""The power of the remainder in a Taylor series."""
_LENGTH = ORDER + 1
"""Beyond this many terms, one is kept only if no other dominates it."""
_MOST_TERMS = 40

Terms = dict[int, Coefficient]


class Monomials(Protocol):
    """What an expansion asks of its `Scale`, whose monomials are in turn made from expansions."""

    @property
    def product(self) -> Callable[[int, int], int]: ...
    @property
    def quotient(self) -> Callable[[int, int], int]: ...
    @property
    def dominates(self) -> Callable[[int, int], bool]: ...
    @property
    def ordered(self) -> Callable[[tuple[int, ...]], list[int]]: ...
    @property
    def ball(self) -> Callable[[int], arb]: ...
    @property
    def least(self) -> Callable[[int], arb]: ...
    @property
    def most(self) -> Callable[[int], arb]: ...
    @property
    def logarithm(self) -> Callable[[int], "Expansion"]: ...

    def constant(self, c: Coefficient) -> "Expansion": ...
    def exp(self, z: "Expansion") -> "Expansion": ...
    def power(self, m: int, p: "Expansion") -> int: ...
    def positive_sum(self, terms: Terms) -> int: ...


class Expansion:
    """One object stands for one function, defined on the whole box. Two with equal terms may differ."""

    def __init__(
        self, scale: Monomials, terms: Terms, origin: "tuple[str, Expansion, Expansion] | None" = None
    ) -> None:
        self.scale = scale
        self.origin = origin
        """The sum or product that it is exactly, if any."""
        self.terms = {
            m: arb(c) if type(c) is fmpq and c.height_bits() > MOST_BITS else c
            for m, c in terms.items()
            if not c == 0  # noqa: SIM201 (For a ball, != means that it excludes zero.)
        }
        if len(self.terms) > _LENGTH:
            self.terms = self._absorb(self.terms, _LENGTH)
            if len(self.terms) > _MOST_TERMS:
                raise NoEnclosure("A sum has too many terms, of which none dominates another.")

    def _absorb(self, terms: Terms, length: int) -> Terms:
        """Shorten a sum: where m/k is bounded, b k + c m = (b + c m/k) k has a bounded coefficient."""
        kept: Terms = {}
        for m in self.scale.ordered(tuple(terms)):
            for k in reversed(kept) if len(kept) >= length else ():
                if self.scale.dominates(k, m):
                    kept[k] += times(terms[m], self.scale.ball(self.scale.quotient(m, k)))
                    break
            else:
                kept[m] = terms[m]
        return kept

    def _lift(self, other: "Expansion | Coefficient") -> "Expansion":
        return other if isinstance(other, Expansion) else self.scale.constant(other)

    def __add__(self, other: "Expansion | Coefficient") -> "Expansion":
        other = self._lift(other)
        terms = dict(self.terms)
        for m, c in other.terms.items():
            terms[m] = terms[m] + c if m in terms else c
        return Expansion(self.scale, terms, ("add", self, other))

    def __neg__(self) -> "Expansion":
        return self * -1

    def __sub__(self, other: "Expansion | Coefficient") -> "Expansion":
        return self.scale.constant(0) if other is self else self + -other

    def __mul__(self, other: "Expansion | Coefficient") -> "Expansion":
        """Term by term. Only in the square of one object are two coefficients known to be one function."""
        other = self._lift(other)
        terms: Terms = {}
        product = self.scale.product
        for m, a in self.terms.items():
            for k, b in other.terms.items():
                c = square(a) if other is self and m == k else times(a, b)
                n = product(m, k)
                terms[n] = terms[n] + c if n in terms else c
        return Expansion(self.scale, terms, ("mul", self, other))

    def shifted(self, factor: Coefficient, monomial: int) -> "Expansion":
        """Its product with one term."""
        product = self.scale.product
        return Expansion(self.scale, {product(m, monomial): times(c, factor) for m, c in self.terms.items()})

    def polynomial(self, coefficients: list[Coefficient]) -> "Expansion":
        """The polynomial in it that has these coefficients, lowest first."""
        total = self.scale.constant(coefficients[-1])
        for c in coefficients[-2::-1]:
            total = total * self + c
        return Expansion(self.scale, total.terms)

    @property
    def constant(self) -> Coefficient | None:
        """Its coefficient, if it has no monomial but 1."""
        return self.terms.get(ONE, fmpq(0)) if self.terms.keys() <= {ONE} else None

    @cached_property
    def bounds(self) -> tuple[arb, arb]:
        """A lower and an upper bound, which may be infinite. They are the sums of those of the terms.

        The growing terms are first absorbed into one another, so that x^2 - x is not inf - inf.
        """
        growing = {m: c for m, c in self.terms.items() if not self.scale.most(m).is_finite()}
        terms = {m: c for m, c in self.terms.items() if m not in growing} | self._absorb(growing, 1)
        low = high = arb(0)
        for m, c in terms.items():
            bottom, top = arb(c).lower(), arb(c).upper()
            if not bottom.is_zero():
                low += bottom * (self.scale.least(m) if bottom > 0 else self.scale.most(m))
            if not top.is_zero():
                high += top * (self.scale.least(m) if top < 0 else self.scale.most(m))
        return (
            low.lower() if low.is_finite() else arb.neg_inf(),
            high.upper() if high.is_finite() else arb.pos_inf(),
        )

    @property
    def is_bounded(self) -> bool:
        return all(self.scale.most(m).is_finite() for m in self.terms)

    @cached_property
    def ball(self) -> arb:
        return hull(*self.bounds) if self.constant is None else hull(self.constant)

    @cached_property
    def _leaders(self) -> Terms:
        return self._absorb(self.terms, 1)

    @cached_property
    def signs(self) -> set[int]:
        """The signs it may take. Monomials are positive, so it has any sign that its coefficients share."""
        if not self.terms:
            return {0}
        (low, high), leading = self.bounds, self._leaders.values()
        excluded = {
            -1: low >= 0 or all(c >= 0 for c in leading),
            0: low > 0 or high < 0 or all(c > 0 for c in leading) or all(c < 0 for c in leading),
            1: high <= 0 or all(c <= 0 for c in leading),
        }
        return {sign for sign in excluded if not excluded[sign]}

    def split(self) -> "tuple[Coefficient, Expansion]":
        """A bounded function as c + u, where u has the terms that may tend to zero."""
        rest = {m: c for m, c in self.terms.items() if not self.scale.dominates(m, ONE)}
        steady = (
            c if m == ONE else times(c, self.scale.ball(m)) for m, c in self.terms.items() if m not in rest
        )
        return sum(steady, fmpq(0)), Expansion(self.scale, rest)

    @cached_property
    def factors(self) -> "tuple[Coefficient, int, Expansion] | None":
        """The function as c m (1 + u) with c > 0 and |u| < 1/2, or None unless its leaders are positive.

        If no one term dominates, as in x^2 + y^2, the function itself becomes a monomial.
        """
        zero = self.scale.constant(0)
        if not self.terms or not all(c > 0 for c in self._leaders.values()):
            return None
        if len(self._leaders) > 1:
            return fmpq(1), self.scale.positive_sum(self._leaders), zero
        ((m, whole),) = self._leaders.items()
        c, rest = self.shifted(fmpq(1), self.scale.quotient(ONE, m)).split()
        if c > 0 and (u := rest.shifted(raised(c, -1), ONE)).is_bounded and abs(u.ball) < 0.5:
            return c, m, u
        return whole, m, zero

    def power(self, exponent: "Expansion") -> "Expansion":
        """It is c^p m^p (1 + u)^p for bounded p, by the binomial series and Lagrange's remainder.

        A positive function without such factors lies between its bounds, and the power is monotone.
        """
        p = exponent.ball if exponent.constant is None else exponent.constant
        if self.factors is None:
            low, high = self.bounds
            far = 0 if p < 0 and not high.is_finite() else raised(high, p)
            return self.scale.constant(hull(raised(low, p), far))
        c, m, u = self.factors
        series: list[Coefficient] = [fmpq(1)]
        for k in range(ORDER if u.terms else 0):
            series.append(series[-1] * (p - k) / (k + 1))
        if u.terms:
            series[-1] = times(series[-1], raised(1 + hull(0, u.ball), p - ORDER))
        return u.polynomial(series).shifted(raised(c, p), self.scale.power(m, exponent))

    @cached_property
    def reciprocal(self) -> "Expansion":
        minus_one = self.scale.constant(-1)
        return -(-self).power(minus_one) if self.signs == {-1} else self.power(minus_one)
