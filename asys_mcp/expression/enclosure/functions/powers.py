"""Powers and logarithms. Each coefficient is a multiple of a power of x, so is monotone on each side of 0."""

from flint import arb

from asys_mcp.expression.enclosure.functions.series import ONE, ZERO, between, factorials, monotone, whole

HALF = arb(0.5)


def _binomial(n: int, x: arb, exponent: arb, value: arb) -> list[arb]:
    """The coefficients C(p, k) x^(p - k) of a multiple of x^p, given its value, for x other than 0."""
    terms, inverse = [value], ONE / x
    for k in range(1, n):
        value = value * inverse * (exponent - (k - 1)) / k
        terms.append(value)
    return terms


def _polynomial(n: int, x: arb, degree: int) -> list[arb]:
    terms, choices = [], 1
    for k in range(min(n, degree + 1)):
        terms.append(x ** (degree - k) * choices if k < degree else ONE)
        choices = choices * (degree - k) // (k + 1)
    return terms


def by_base(n: int, x: arb, exponent: arb) -> list[arb]:
    is_whole = exponent.is_integer()
    if is_whole and 0 <= exponent < 2**30:
        degree = whole(exponent)
        terms = between(lambda a: _polynomial(n, a, degree), x, even=True)
        return terms + [ZERO] * (n - len(terms))
    if x > 0 or (is_whole and x < 0):
        return between(lambda a: _binomial(n, a, exponent, a**exponent), x)
    if x >= 0 and exponent > 0:
        return [ZERO if x.is_zero() else ZERO.union(x.upper() ** exponent)]
    return []


def by_exponent(n: int, base: arb, x: arb) -> list[arb]:
    """a^x log(a)^k / k!."""
    if not base > 0:
        return by_base(1, base, x)
    rate, value = base.log(), monotone(lambda a: base**a, x)
    return [value * rate**k / factorial if k else value for k, factorial in enumerate(factorials(n))]


def sqrt(n: int, x: arb) -> list[arb]:
    return between(lambda a: _binomial(n, a, HALF, a.sqrt()), x) if x > 0 else by_base(1, x, HALF)


def _logarithm(n: int, x: arb, value: arb) -> list[arb]:
    terms, power, ratio = [value], -ONE, -ONE / x
    for k in range(1, n):
        power *= ratio
        terms.append(power / k)
    return terms


def log(n: int, x: arb) -> list[arb]:
    return between(lambda a: _logarithm(n, a, a.log()), x) if x > 0 else []


def log1p(n: int, x: arb) -> list[arb]:
    return between(lambda a: _logarithm(n, 1 + a, a.log1p()), x) if x > -1 else []
