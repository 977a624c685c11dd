"""Elementary functions on vectors, good to a few units in the last place, with C's special values.

Each reduces its argument to a short interval and sums a Taylor series there.
"""

import math
from collections.abc import Callable, Sequence

from asys_mcp.expression.engines.native.ir import Operand, Vector

_ROUNDER = 1.5 * 2**52  # Adding this rounds to an integer, and leaves that integer in the lowest bits.
_LN2 = (float.fromhex("0x1.62e42feep-1"), 1.9082149292705877e-10)  # The first part has 32 bits.
_HALF_PI = (math.pi / 2, 6.123233995736766e-17, -1.4973849048591698e-33)
_ONE_BITS, _SQRT_HALF_BITS, _SIGN_BIT = 0x3FF0000000000000, 0x3FE6A09E667F3BCD, -(2**63)


def _polynomial(x: Vector, coefficients: Sequence[float]) -> Vector:
    """Estrin's scheme, whose short chains keep the processor busier than Horner's."""
    terms: list[Operand] = list(coefficients)
    while len(terms) > 2:
        pairs = [x.function.fma(x, high, low) for low, high in zip(terms[::2], terms[1::2], strict=False)]
        terms, x = [*pairs, *terms[2 * len(pairs) :]], x * x
    return x.function.fma(x, terms[1], terms[0])


def _at_most(x: Vector, limit: float) -> Vector:
    return x.function.select(x.function.compare("olt", limit, x), limit, x)


def _at_least(x: Vector, limit: float) -> Vector:
    return x.function.select(x.function.compare("ogt", limit, x), limit, x)


def _two_to(k: Vector, shift: int = 0) -> Vector:
    """2^(k + shift), with k rounded to an integer, within the range of normal numbers."""
    return k.function.bitwise("shl", k + (_ROUNDER + 1023 + shift), 52)


def _reduce_exp(x: Vector, tail: Vector | None = None) -> tuple[Vector, Vector]:
    """k and q with exp(x + tail) = 2^k (1 + q)."""
    f = x.function
    k = f.fma(x, 1 / math.log(2), _ROUNDER) - _ROUNDER
    r = f.fma(k, -_LN2[1], f.fma(k, -_LN2[0], x))
    if tail is not None:
        r = r + tail
    return k, f.fma(r * r, _polynomial(r, [1 / math.factorial(n) for n in range(2, 14)]), r)


def exp(x: Vector, tail: Vector | None = None) -> Vector:
    k, q = _reduce_exp(_at_least(_at_most(x, 710), -746), tail)
    half = x.function.fma(k, 0.5, _ROUNDER) - _ROUNDER  # Two factors reach overflow and the subnormals.
    scale = _two_to(half)
    return x.function.fma(q, scale, scale) * _two_to(k - half)


def _quarter_expm1(x: Vector) -> Vector:
    """(exp(x) - 1) / 4 for x from -40 to 710.6, where sinh and cosh have just overflowed."""
    k, q = _reduce_exp(x)
    scale = _two_to(k, -2)
    return x.function.fma(q, scale, scale - 0.25)


def _unless_tiny(x: Vector, value: Vector) -> Vector:
    return x.function.select(x.function.compare("olt", abs(x), 1e-100), x, value)


def expm1(x: Vector) -> Vector:
    return _unless_tiny(x, _quarter_expm1(_at_least(_at_most(x, 710), -40)) * 4)


def tanh(x: Vector) -> Vector:
    k, q = _reduce_exp(_at_most(abs(x), 20) * 2)
    scale = _two_to(k)
    grown = x.function.fma(q, scale, scale - 1)
    return x.function.intrinsic("copysign", grown / (grown + 2), x)


def sinh(x: Vector) -> Vector:
    m = _quarter_expm1(_at_most(abs(x), 710.6))
    return _unless_tiny(x, x.function.intrinsic("copysign", x.function.fma(m / (m + 0.25), 0.5, m + m), x))


def cosh(x: Vector) -> Vector:
    quarter = _quarter_expm1(_at_most(abs(x), 710.6)) + 0.25
    return x.function.fma(quarter, 2, 0.125 / quarter)


def sigmoid(x: Vector) -> Vector:
    return 1 / (exp(-x) + 1)


def softplus(x: Vector) -> Vector:
    """max(x, 0) + log(1 + e) for e = exp(-|x|), where log(1 + e) = 2 atanh(e / (2 + e))."""
    f, e = x.function, exp(-abs(x))
    twice = e / f.fma(e, 0.5, 1)
    root = _at_least(twice, 1e-8)  # Subnormal powers would add nothing, and are a hundred times slower.
    z = root * root
    series = _polynomial(z, [0.25**n / (2 * n + 1) for n in range(1, 17)])
    return _at_least(x, 0) + f.fma(twice, z * series, twice)


def _long_log(x: Vector) -> tuple[Vector, Vector]:
    """log(x) as a sum of two doubles, from x = 2^e m and log(m) = 2 atanh((m - 1) / (m + 1))."""
    f = x.function
    subnormal = f.compare("olt", x, 2.0**-1022)
    shifted = f.bitwise("add", f.select(subnormal, x * 2.0**54, x), _ONE_BITS - _SQRT_HALF_BITS)
    biased = f.bitwise("or", f.bitwise("lshr", shifted, 52), 0x4330000000000000)  # 2^52 plus the exponent.
    e = biased - f.select(subnormal, 2.0**52 + 1023 + 54, 2.0**52 + 1023)
    d = f.bitwise("add", f.bitwise("and", shifted, 2**52 - 1), _SQRT_HALF_BITS) - 1
    inverse = 1 / (d + 2)
    s = d * inverse
    s_tail = f.fma(-s, d, f.fma(s, -2, d)) * inverse
    z = s * s
    series = f.fma(s * z, _polynomial(z, [2 / n for n in range(3, 25, 2)]), s_tail * f.fma(z, 2, 2))
    whole, lead = e * _LN2[0], s + s
    rough = whole + lead
    rest = f.fma(e, _LN2[1], series) + (lead - (rough - whole))
    high = rough + rest
    ordinary = f.masks("and", f.compare("ogt", x, 0), f.compare("olt", x, math.inf))
    special = f.select(f.compare("oeq", x, 0), -math.inf, f.select(f.compare("olt", x, 0), math.nan, x))
    return f.select(ordinary, high, special), rest - (high - rough)


def log(x: Vector) -> Vector:
    return _long_log(x)[0]


def log1p(x: Vector) -> Vector:
    f, u = x.function, x + 1
    high, low = _long_log(u)
    return f.select(f.compare("olt", abs(high), math.inf), high + (low + (x - (u - 1)) / u), high)


def power(a: Vector, b: Vector) -> Vector:
    f = a.function
    high, low = _long_log(abs(a))
    product = b * high
    tail = f.select(f.compare("olt", abs(product), 1000), f.fma(b, low, f.fma(b, high, -product)), 0)
    trivial = f.masks("or", f.compare("oeq", b, 0), f.compare("oeq", a, 1))
    size = f.select(trivial, 1, exp(product, tail))

    def signed() -> Vector:
        whole = f.compare("oeq", f.intrinsic("floor", b), b)
        odd = f.masks("and", whole, f.compare("one", f.intrinsic("floor", b * 0.5), b * 0.5))
        real = f.masks("or", whole, f.masks("or", f.compare("oeq", a, 0), f.compare("oeq", a, -math.inf)))
        magnitude = f.select(f.compare("oeq", a, -1), 1, size)
        return f.select(real, f.select(odd, f.intrinsic("copysign", magnitude, a), magnitude), math.nan)

    return f.rarely(f.compare("ole", a, 0), size, signed)


def _wave(x: Vector, quarter_turns: int, name: str) -> Vector:
    """sin(x + quarter_turns π/2). The C function `name` takes arguments too large to reduce here."""
    f = x.function
    rounded = f.fma(x, 2 / math.pi, _ROUNDER)
    k, r = rounded - _ROUNDER, x
    for part in _HALF_PI:
        r = f.fma(k, -part, r)
    z = r * r
    sine = f.fma(r * z, _polynomial(z, [(-1) ** n / math.factorial(2 * n + 1) for n in range(1, 9)]), r)
    cosine = f.fma(z, _polynomial(z, [(-1) ** n / math.factorial(2 * n) for n in range(1, 9)]), 1)
    quadrant = rounded + quarter_turns
    odd = f.compare("olt", f.bitwise("or", f.bitwise("shl", quadrant, 63), _ONE_BITS), 0)
    sign = f.bitwise("and", f.bitwise("shl", quadrant, 62), _SIGN_BIT)
    value = f.bitwise("xor", f.select(odd, cosine, sine), sign)
    return f.rarely(f.compare("ogt", abs(x), 1e9), value, lambda: f.each_lane(name, x))


ELEMENTARY: dict[str, Callable[..., Vector]] = {
    "exp": exp,
    "expm1": expm1,
    "log": log,
    "log1p": log1p,
    "pow": power,
    "sin": lambda x: _wave(x, 0, "sin"),
    "cos": lambda x: _wave(x, 1, "cos"),
    "sinh": sinh,
    "cosh": cosh,
    "tanh": tanh,
    "sigmoid": sigmoid,
    "softplus": softplus,
}
