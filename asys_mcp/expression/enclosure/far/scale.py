"""The monomials of one box, and how large each can be.

A monomial is exp(E), for an exact polynomial E in symbols, and is named by a number. So x^p exp(-2z) has
E = p log x - 2z, and monomials cancel exactly even if only a ball is known for p, or for the rate of z.
"""

from collections.abc import Callable
from functools import cache, reduce
from operator import mul

from flint import arb, fmpq

from asys_mcp.expression.enclosure.far.coefficients import Coefficient, hull
from asys_mcp.expression.enclosure.far.expansion import ONE, Expansion, Terms
from asys_mcp.expression.enclosure.far.exponents import Polynomial, multiplied, plus

_DEPTH, _LENGTH = 8, 8
"""A function that is nested deeper, or whose polynomial is longer, is a symbol of its own."""
_MOST_SUMS = 3
"""Each sum in a monomial multiplies the work of bounding it by four."""
_HUGE = arb(2**60)
"""Exponents are cut off here, on the safe side, so that Arb can take their exponentials."""


class Scale:
    """The symbols are log|x| and log(l) for each unbounded x, logarithms of sums, and other expansions.

    Here l is log|x|, or log|x| + 1 if that is needed for l >= 1. The axes must be added first.
    """

    def __init__(self) -> None:
        self._symbols: list[Callable[[], Expansion]] = []
        self._axes: list[tuple[arb, int]] = []
        """The least l and l - log|x|. Axis i has the symbols 2i and 2i + 1."""
        self._sums: dict[int, Terms] = {}
        self._forms: dict[Expansion, Polynomial] = {}
        self._exponents: list[Polynomial] = [{}]
        self._numbers: dict[frozenset[object], int] = {frozenset(): ONE}
        self.product = cache(lambda m, k: self._monomial(plus(self._exponents[m], self._exponents[k])))
        self.quotient = cache(lambda m, k: self._monomial(plus(self._exponents[m], self._exponents[k], -1)))
        self.dominates = cache(lambda k, m: self.most(self.quotient(m, k)).is_finite())
        self.ball = cache(lambda m: hull(self.least(m), self.most(m)))
        self.ordered, self.logarithm = cache(self._ordered), cache(self._logarithm)
        self.most, self.least = cache(self._most), cache(self._least)
        self._height, self._value = cache(self._find_height), cache(self._find_value)

    def constant(self, c: Coefficient) -> Expansion:
        return Expansion(self, {ONE: fmpq(c) if isinstance(c, int) else c})

    def _symbol(self, expand: Callable[[], Expansion]) -> Polynomial:
        self._symbols.append(expand)
        return {(len(self._symbols) - 1,): fmpq(1)}

    def _monomial(self, exponent: Polynomial) -> int:
        key = frozenset((symbols, q.p, q.q) for symbols, q in exponent.items())
        if key not in self._numbers:
            self._numbers[key] = len(self._exponents)
            self._exponents.append(exponent)
        return self._numbers[key]

    def axis(self, start: float) -> Expansion:
        """A new |x| >= start >= 1. As a term, log(l) is l log(l)/l, and log(l)/l peaks at l = e."""
        shift = int(start < 3)
        least = (arb(start).log() + shift).lower()
        self._axes.append((least, shift))
        slope = hull(0, least.log() / least if least > 3 else arb(-1).exp())
        x = self._monomial(self._symbol(lambda: Expansion(self, {log: fmpq(1), ONE: fmpq(-shift)})))
        log: int = self._monomial(self._symbol(lambda: Expansion(self, {log: slope})))
        return Expansion(self, {x: fmpq(1)})

    def positive_sum(self, terms: Terms) -> int:
        """A sum of positive terms as a new monomial. Its log is the largest log m_k, plus a bounded part."""

        def expand() -> Expansion:
            spread = (self.logarithm(m) * hull(0, 1) for m in terms)
            return sum(spread, self.constant(hull(*_log_limits(terms))))

        self._sums[len(self._symbols)] = terms
        return self._monomial(self._symbol(expand))

    def _form(self, z: Expansion, depth: int = _DEPTH) -> Polynomial:
        """A polynomial that equals z. It retraces sums and products, so that exp(2z) is exp(z)^2."""
        if z not in self._forms:
            form: Polynomial | None = None
            if type(z.constant) is fmpq:
                form = {(): z.constant} if z.terms else {}
            elif z.origin and depth:
                op, a, b = z.origin
                first, second = self._form(a, depth - 1), self._form(b, depth - 1)
                form = plus(first, second) if op == "add" else multiplied(first, second)
            if form is None or len(form) > _LENGTH or any(len(symbols) > _LENGTH for symbols in form):
                form = self._symbol(lambda: z)
            self._forms[z] = form
        return self._forms[z]

    def exp(self, z: Expansion) -> Expansion:
        return Expansion(self, {self._monomial(self._form(z)): fmpq(1)})

    def power(self, m: int, p: Expansion) -> int:
        return self._monomial(multiplied(self._exponents[m], self._form(p)))

    def _find_value(self, symbols: tuple[int, ...]) -> Expansion:
        if len(symbols) < 2:
            return self._symbols[symbols[0]]() if symbols else self.constant(1)
        return reduce(mul, (self._value((symbol,)) for symbol in symbols))

    def _expand(self, exponent: Polynomial) -> Expansion:
        terms: Terms = {}
        for symbols, q in exponent.items():
            for m, c in self._value(symbols).terms.items():
                terms[m] = terms.get(m, 0) + c * q
        return Expansion(self, terms)

    def _logarithm(self, m: int) -> Expansion:
        return self._expand(self._exponents[m])

    def _ordered(self, monomials: tuple[int, ...]) -> list[int]:
        """Each monomial after those that dominate it. The order affects only how sharp the bounds are."""
        order: list[int] = []
        for m in monomials:
            place = len(order)
            while place and not self.dominates(order[place - 1], m):
                place -= 1
            order.insert(place, m)
        return order

    def _most(self, m: int) -> arb:
        """An upper bound of a monomial, which may be infinite."""
        height = self._height(m)
        return height.max(-_HUGE).exp().upper() if height < _HUGE else arb.pos_inf()

    def _least(self, m: int) -> arb:
        most = self.most(self.quotient(ONE, m))
        return (1 / most).lower() if most.is_finite() else arb(0)

    def _find_height(self, m: int) -> arb:
        """An upper bound of log m. Its expansion has only earlier symbols, so the recursion ends."""
        exponent = self._exponents[m]
        if sums := {symbol for symbols in exponent for symbol in symbols if symbol in self._sums}:
            return self._height_of_sum(exponent, max(sums)) if len(sums) <= _MOST_SUMS else arb.pos_inf()
        # Both logarithms of an axis are >= 0, so the upper ends of their rates give an upper bound.
        rates = [arb(0)] * (2 * len(self._axes) + 1)
        for symbols, q in exponent.items():
            on_axis = bool(symbols) and symbols[0] < 2 * len(self._axes)
            factor = self._value(symbols[1:] if on_axis else symbols)
            if not factor.is_bounded:
                return self.logarithm(m).bounds[1]
            rates[symbols[0] if on_axis else -1] += factor.ball * q
        peaks = (
            _peak(rates[2 * i].upper(), rates[2 * i + 1].upper(), *axis) for i, axis in enumerate(self._axes)
        )
        return _upper(sum(peaks, rates[-1]))

    def _height_of_sum(self, exponent: Polynomial, symbol: int) -> arb:
        """Bound E = rest + p log S, for a sum S of positive terms c_k m_k, by putting the m_k in its place.

        Where p >= 0, use S <= (sum of c_k) max m_k. Where p <= 0, use S >= (min c_k) m_k for every k, and so
        for any weighted geometric mean of the m_k. The weights that are tried affect only the sharpness.
        """
        rest = {symbols: q for symbols, q in exponent.items() if symbol not in symbols}
        p = {tuple(s for s in key if s != symbol): q for key, q in exponent.items() if symbol in key}
        power, terms = self._expand(p), self._sums[symbol]
        if not power.is_bounded:
            return arb.pos_inf()
        logs = [self._exponents[m] for m in terms]

        def height(log: Polynomial) -> arb:
            return self._height(self._monomial(plus(rest, multiplied(p, log))))

        def mean(weights: list[fmpq]) -> Polynomial:
            total: Polynomial = {}
            for log, weight in zip(logs, weights, strict=True):
                total = plus(total, log, weight / sum(weights))
            return total

        below, above = _log_limits(terms)
        cases = []
        if not power.ball <= 0:
            cases.append(_upper(max(map(height, logs)) + power.ball * above))
        if not power.ball > 0:
            needs = [max([fmpq(0), *(rest.get(key, 0) / q for key, q in log.items() if key)]) for log in logs]
            means = [mean(weights) for weights in (needs, [fmpq(1)] * len(logs)) if any(weights)]
            cases.append(_upper(min(map(height, logs + means)) + power.ball * below))
        return max(cases)


def _upper(ball: arb) -> arb:
    return ball.upper() if ball.is_finite() else arb.pos_inf()


def _log_limits(terms: Terms) -> tuple[arb, arb]:
    """The logarithms of the least coefficient, and of the largest sum of coefficients."""
    balls = [arb(c) for c in terms.values()]
    return min(c.lower() for c in balls).log(), sum(balls, arb(0)).upper().log()


def _peak(a: arb, b: arb, least: arb, shift: int) -> arb:
    """The supremum of a (l - shift) + b log(l) over l >= least. If a < 0 < b, its one peak is at -b/a."""
    if not (a < 0 or (a <= 0 and b <= 0)):
        return arb.pos_inf()
    top = least.max(-b / a) if b > 0 else least
    return a * (top - shift) + b * top.log()
