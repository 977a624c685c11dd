"""Exponentials, and the circular and hyperbolic functions with their inverses."""

from functools import cache
from itertools import cycle
from operator import truediv

from flint import arb, arb_series, ctx, fmpq

from asys_mcp.expression.enclosure.functions.series import (
    ONE,
    UNIT,
    ZERO,
    between,
    capped,
    coefficients,
    factorials,
    integral,
    is_thin,
    monotone,
    variable,
)


def _cyclic(n: int, *derivatives: arb) -> list[arb]:
    return list(map(truediv, cycle(derivatives), factorials(n)))


def exp(n: int, x: arb) -> list[arb]:
    return _cyclic(n, monotone(arb.exp, x))


def expm1(n: int, x: arb) -> list[arb]:
    return [monotone(arb.expm1, x), *exp(n, x)[1:]]


def sin(n: int, x: arb) -> list[arb]:
    sine, cosine = x.sin_cos()
    return _cyclic(n, sine, cosine, -sine, -cosine)


def cos(n: int, x: arb) -> list[arb]:
    sine, cosine = x.sin_cos()
    return _cyclic(n, cosine, -sine, -cosine, sine)


def sinh(n: int, x: arb) -> list[arb]:
    return _cyclic(n, monotone(arb.sinh, x), monotone(arb.cosh, x, even=True))


def cosh(n: int, x: arb) -> list[arb]:
    return _cyclic(n, monotone(arb.cosh, x, even=True), monotone(arb.sinh, x))


def tan(n: int, x: arb) -> list[arb]:
    """Its series at 0 has no negative term, so each derivative is monotone between a zero and a pole."""
    pi = arb.pi()
    reduced = x - ((x / pi).mid() + 0.5).floor() * pi
    if not reduced.abs_upper() < pi / 2:
        return []
    return between(lambda a: coefficients(variable(n, a).tan()), reduced, even=True)


@cache
def _tanh_at_zero(n: int, bits: int) -> tuple[arb_series, list[arb]]:
    """The series of tanh h to n terms, and for each coefficient a ball that holds it at every real point.

    tanh x is the sum of 1/(x - i pi j/2) over odd j. So for k >= 1 a coefficient is at most 2 (2/pi)^(k + 1)
    times the sum of j^-(k + 1) over odd j > 0, which is (1 - 2^-(k + 1)) zeta(k + 1).
    """
    exact = [fmpq.bernoulli(k + 1) * 2 ** (k + 1) * (2 ** (k + 1) - 1) if k % 2 else 0 for k in range(n)]
    terms = [arb(term) / factorial for term, factorial in zip(exact, factorials(n + 1)[1:], strict=True)]
    caps = [UNIT * 2 * (2**s - 1) * arb(s).zeta() / arb.pi() ** s for s in range(2, n + 1)]
    return arb_series(terms, prec=n), caps


def _sech_squared(x: arb) -> arb:
    decay = (-2 * abs(x)).exp()
    return 4 * decay / (1 + decay) ** 2


def tanh(n: int, x: arb) -> list[arb]:
    """tanh(x + h) = y + sech^2 x tanh h / (1 + y tanh h). The factor sech^2 keeps the tails' terms tiny."""
    value = monotone(arb.tanh, x)
    if n == 1:
        return [value]
    step, caps = _tanh_at_zero(n, ctx.prec)
    terms = coefficients(step / (step * value + 1) * monotone(_sech_squared, x, even=True))[1:]
    return [value, *(terms if is_thin(x) else map(capped, terms, caps))]


def _sigmoid(x: arb) -> arb:
    if x < 0:
        return (rise := x.exp()) / (1 + rise)
    return 1 / (1 + (-x).exp())


def sigmoid(n: int, x: arb) -> list[arb]:
    """It is (1 + tanh(x/2)) / 2."""
    return [monotone(_sigmoid, x), *[term / (4 << k) for k, term in enumerate(tanh(n, x / 2)[1:])]]


def softplus(n: int, x: arb) -> list[arb]:
    value = monotone(lambda a: a + (-a).exp().log1p() if a > 0 else a.exp().log1p(), x)
    return integral(value, sigmoid(n - 1, x)) if n > 1 else [value]


def _gegenbauer(n: int, x: arb, p: int) -> list[arb]:
    """The coefficients of (1 + x^2)^(-p/2), which are C_k(-x/r) / r^(k + p) with r^2 = 1 + x^2.

    C_k is Gegenbauer's polynomial of index p/2. On [-1, 1] it is at most C_k(1) = (p + k - 1 choose k).
    """
    inverse = monotone(lambda a: (1 + a * a).rsqrt(), x, even=True)
    cosine = monotone(lambda a: -a * (1 + a * a).rsqrt(), x)
    scale, below, value, most = inverse**p, ZERO, ONE, 1
    terms = [scale]
    for k in range(1, n):
        most = most * (p + k - 1) // k
        below, value = value, (cosine * value * (2 * k + p - 2) - below * (k + p - 2)) / k
        value = capped(value, UNIT * most)
        scale *= inverse
        terms.append(value * scale)
    return terms


def atan(n: int, x: arb) -> list[arb]:
    return integral(monotone(arb.atan, x), _gegenbauer(n - 1, x, 2))


def asinh(n: int, x: arb) -> list[arb]:
    return integral(monotone(arb.asinh, x), _gegenbauer(n - 1, x, 1))


def _one_less_square(n: int, x: arb) -> arb_series:
    return arb_series([(1 - x) * (1 + x), -2 * x, -1], prec=max(n - 1, 1))


def asin(n: int, x: arb) -> list[arb]:
    """Its series at 0 has no negative term, so each derivative is monotone on each side of 0."""
    if not -1 < x < 1:
        return [monotone(arb.asin, x)] if -1 <= x <= 1 else []
    return between(lambda a: integral(a.asin(), coefficients(_one_less_square(n, a).rsqrt())), x, even=True)


def acos(n: int, x: arb) -> list[arb]:
    terms = asin(n, x)
    return terms and [monotone(arb.acos, x), *[-term for term in terms[1:]]]


def atanh(n: int, x: arb) -> list[arb]:
    """Its derivatives are monotone as those of `asin` are."""
    if not -1 < x < 1:
        return []
    return between(
        lambda a: integral(a.atanh(), coefficients(_one_less_square(n, a).rsqrt() ** 2)), x, even=True
    )


def acosh(n: int, x: arb) -> list[arb]:
    """Its slope (x - 1)^(-1/2) (x + 1)^(-1/2) is completely monotone: no derivative changes sign."""
    if not x > 1:
        return [monotone(arb.acosh, x)] if x >= 1 else []
    return between(lambda a: integral(a.acosh(), coefficients((-_one_less_square(n, a)).rsqrt())), x)
