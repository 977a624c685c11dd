"""Complex arrays as pairs of real ones, and the operations that serve both kinds."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from asys_mcp.expression.tracing.refusals import Untraceable
from asys_mcp.expression.tracing.symbols import Builder, Codes, Real


@dataclass(frozen=True, eq=False)
class Complex:
    re: Real
    im: Real

    @property
    def builder(self) -> Builder:
        return self.re.builder

    @property
    def shape(self) -> tuple[int, ...]:
        re, im = self.re.shape, self.im.shape
        return re if re == im else np.broadcast_shapes(re, im)

    def varies(self) -> bool:
        return self.re.varies() or self.im.varies()

    def rearrange(self, move: Callable[[Codes], Any]) -> "Complex":
        parts = [self.re, self.im]
        if self.re.shape != self.im.shape:
            parts = [part.rearrange(lambda codes: np.broadcast_to(codes, self.shape)) for part in parts]
        return Complex(*(part.rearrange(move) for part in parts))

    def __getitem__(self, index: Any) -> "Complex":
        return self.rearrange(lambda codes: codes[index])

    def lift(self, other: Any) -> "Complex":
        return as_complex(symbolic(self.builder, other))

    def __add__(self, other: Any) -> "Complex":
        w = self.lift(other)
        return Complex(self.re + w.re, self.im + w.im)

    def __sub__(self, other: Any) -> "Complex":
        w = self.lift(other)
        return Complex(self.re - w.re, self.im - w.im)

    def __mul__(self, other: Any) -> "Complex":
        w = self.lift(other)
        return Complex(self.re * w.re - self.im * w.im, self.re * w.im + self.im * w.re)

    def __truediv__(self, other: Any) -> "Complex":
        w = self.lift(other)
        if not w.im.codes.any():
            return Complex(self.re / w.re, self.im / w.re)
        return self * conjugate(w) / squared_modulus(w)

    def __pow__(self, other: Any) -> "Complex":
        w = self.lift(other)
        exponent = None if w.im.codes.any() else w.re.constant()
        if exponent is None or (exponent % 1).any() or np.abs(exponent).max() > 64:
            return (w * self.apply("log")).apply("exp")
        result, power = self.lift(1.0), self
        for bit in range(int(np.abs(exponent).max()).bit_length()):
            power = power * power if bit else power
            result = result * where(self.re.lift(np.abs(exponent) // 2**bit % 2), power, 1.0)
        return where(self.re.lift(exponent < 0), 1 / result, result) if exponent.min() < 0 else result

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Any) -> "Complex":
        return self.lift(other) - self

    def __rtruediv__(self, other: Any) -> "Complex":
        return self.lift(other) / self

    def __rpow__(self, other: Any) -> "Complex":
        return self.lift(other) ** self

    def __neg__(self) -> "Complex":
        return Complex(-self.re, -self.im)

    def __abs__(self) -> Real:
        return squared_modulus(self).apply("sqrt")

    def apply(self, op: str, *others: Any) -> Any:
        """The principal branch of one of the graph's functions."""
        a, b = self.re, self.im
        match op:
            case "eq":
                w = self.lift(others[0])
                return a.apply("eq", w.re) * b.apply("eq", w.im)
            case "exp":
                return polar(a.apply("exp"), b)
            case "expm1":
                re = a.apply("expm1") * b.apply("cos") - 2 * (b / 2).apply("sin") ** 2
                return Complex(re, a.apply("exp") * b.apply("sin"))
            case "log" if not b.codes.any():
                return Complex(abs(a).apply("log"), angle(a))
            case "log":
                return Complex(squared_modulus(self).apply("log") / 2, angle(self))
            case "log1p":
                return Complex((a * (2 + a) + b**2).apply("log1p") / 2, angle(self + 1))
            case "sqrt":
                return polar(squared_modulus(self) ** 0.25, angle(self) / 2)
            case "sin":
                return Complex(a.apply("sin") * b.apply("cosh"), a.apply("cos") * b.apply("sinh"))
            case "cos":
                return Complex(a.apply("cos") * b.apply("cosh"), -(a.apply("sin") * b.apply("sinh")))
            case "cosh":
                return (self * 1j).apply("cos")
            case "tanh":  # This form does not overflow.
                slope, cos, sin = a.apply("tanh"), b.apply("cos"), b.apply("sin")
                return Complex(slope * cos, sin) / Complex(cos, slope * sin)
            case "sinh" | "tan" | "asin" | "atan":
                twin = op.removesuffix("h") if op == "sinh" else op + "h"
                return (self * 1j).apply(twin) * -1j
            case "asinh":  # (root + z)(root - z) = 1, so take the factor in which nothing cancels.
                root = (self * self + 1).apply("sqrt")
                sign = where(a * root.re + b * root.im < 0, -1.0, 1.0)
                return (root + self * sign).apply("log") * sign
            case "acosh":
                return (self + (self + 1).apply("sqrt") * (self - 1).apply("sqrt")).apply("log")
            case "atanh":
                return (self.apply("log1p") - (-self).apply("log1p")) / 2
            case "acos":
                return math.pi / 2 - self.apply("asin")
            case "sigmoid":
                return 1 / (1 + (-self).apply("exp"))
        raise Untraceable("has no formula for complex numbers. Apply it to the real and imaginary parts.")


Symbolic: TypeAlias = Real | Complex


def symbolic(builder: Builder, value: Any) -> Symbolic:
    """Numbers and NumPy arrays become constants."""
    if isinstance(value, (Real, Complex)):
        return value
    if not isinstance(value, (int, float)) and np.iscomplexobj(value):
        return Complex(builder.constants(value.real), builder.constants(value.imag))
    return builder.constants(value)


def as_complex(z: Symbolic) -> Complex:
    return z if isinstance(z, Complex) else Complex(z, z.lift(0.0))


def conjugate(z: Symbolic) -> Symbolic:
    return Complex(z.re, -z.im) if isinstance(z, Complex) else z


def squared_modulus(z: Symbolic) -> Real:
    return z.re**2 + z.im**2 if isinstance(z, Complex) else z**2


def angle(z: Symbolic) -> Real:
    return z.im.apply("atan2", z.re) if isinstance(z, Complex) else (z < 0) * math.pi


def polar(modulus: Real, phase: Real) -> Complex:
    return Complex(modulus * phase.apply("cos"), modulus * phase.apply("sin"))


def where(condition: Real, a: Any, b: Any) -> Any:
    a, b = symbolic(condition.builder, a), symbolic(condition.builder, b)
    if isinstance(a, Real) and isinstance(b, Real):
        return condition.apply("where", a, b)
    a, b = as_complex(a), as_complex(b)
    return Complex(condition.apply("where", a.re, b.re), condition.apply("where", a.im, b.im))


def stack(items: Sequence[Any], axis: int) -> Any:
    if all(isinstance(item, Real) for item in items):
        return Real(items[0].builder, np.stack(np.broadcast_arrays(*(item.codes for item in items)), axis))
    pairs = [as_complex(item).rearrange(np.asarray) for item in items]
    return Complex(stack([z.re for z in pairs], axis), stack([z.im for z in pairs], axis))
