"""Exact polynomials in symbols, for the exponents of monomials. A symbol is a function on the box."""

from flint import fmpq

Polynomial = dict[tuple[int, ...], fmpq]
"""The coefficient of each product of symbols, whose numbers are sorted. No coefficient is zero."""


def plus(a: Polynomial, b: Polynomial, weight: fmpq | int = 1) -> Polynomial:
    """a + weight b."""
    total = dict(a)
    for symbols, q in b.items():
        total[symbols] = total.get(symbols, 0) + q * weight
    return {symbols: q for symbols, q in total.items() if q != 0}


def multiplied(a: Polynomial, b: Polynomial) -> Polynomial:
    total: Polynomial = {}
    for first, weight in a.items():
        total = plus(total, {tuple(sorted(first + second)): q for second, q in b.items()}, weight)
    return total
