"""Arithmetic on what a node is over a box: a constant, a Taylor form, or a form times an exponential."""

import operator
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias, TypeGuard

from flint import arb, arb_series

from asys_mcp.expression.enclosure.forms import Form
from asys_mcp.expression.enclosure.functions import NoEnclosure, taylor

Plain: TypeAlias = arb | Form
"""A bare ball holds one number, which is the same on all of the box."""


class Scaled(NamedTuple):
    """factor * exp(exponent), for an exponent that varies much over the box.

    A ball that holds both 1 and exp(100) holds 0 too, so that nothing could be divided by it. This way
    1/cosh(z) is enclosed on a wide box, however steep z is.
    """

    factor: Plain
    exponent: Plain


Value: TypeAlias = Plain | Scaled


class Stuck(Exception):
    """No enclosure was found on this box, though there may be one on smaller boxes."""

    def __init__(self, reason: str, culprit: Plain | None = None) -> None:
        super().__init__(reason)
        self.culprit = culprit


class Pole(Stuck):
    """There is none on smaller boxes either."""


ZERO, ONE = arb(0), arb(1)
_WIDE = 0.5
"""From this radius of its argument on, an exponential is kept apart."""
_NATIVE = {"exp": arb_series.exp, "sin": arb_series.sin, "cos": arb_series.cos}
"""Entire functions whose series Arb makes several times faster than a composition."""


def tight(a: Plain) -> Plain:
    return a.tight() if isinstance(a, Form) else a


def ball_of(a: Plain) -> arb:
    return a.tight().ball if isinstance(a, Form) else a


def middle(a: Plain) -> arb:
    return (a if isinstance(a, arb) else (a.whole if a.centre is None else a.centre)[0]).mid()


def _is_positive(a: Form) -> bool:
    return a.ball > 0 and (a.centre is None or a.centre[0] > 0)


def _scaled(a: Value) -> Scaled:
    return a if isinstance(a, Scaled) else Scaled(a, ZERO)


def plain(a: Value) -> Plain:
    return times(a.factor, smooth("exp", [a.exponent])) if isinstance(a, Scaled) else a


def plus(a: Plain, b: Plain) -> Plain:
    if isinstance(a, Form):
        return a.joined(b, operator.add)
    return b.joined(a, operator.add) if isinstance(b, Form) else a + b


def times(a: Plain, b: Plain) -> Plain:
    if isinstance(a, Form):
        return ZERO if isinstance(b, arb) and b.is_zero() else a.joined(b, operator.mul)
    return times(b, a) if isinstance(b, Form) else a * b


def _minus(a: Plain, b: Plain) -> Plain:
    return plus(a, b.each(operator.neg) if isinstance(b, Form) else -b)


def add(a: Value, b: Value) -> Value:
    if not isinstance(a, Scaled) and not isinstance(b, Scaled):
        return plus(a, b)
    small, large = sorted(map(_scaled, (a, b)), key=lambda each: middle(each.exponent))
    rest = plain(Scaled(small.factor, _minus(small.exponent, large.exponent)))
    factor = plus(large.factor, rest)
    return factor if large.exponent is ZERO else Scaled(factor, large.exponent)


def mul(a: Value, b: Value) -> Value:
    if not isinstance(a, Scaled) and not isinstance(b, Scaled):
        return times(a, b)
    a, b = _scaled(a), _scaled(b)
    return Scaled(times(a.factor, b.factor), plus(a.exponent, b.exponent))


def neg(a: Value) -> Value:
    return mul(a, -ONE)


def sub(a: Value, b: Value) -> Value:
    return add(a, neg(b))


def div(a: Value, b: Value) -> Value:
    if isinstance(a, Scaled) or isinstance(b, Scaled):
        a, b = _scaled(a), _scaled(b)
        return Scaled(plain(div(a.factor, b.factor)), _minus(a.exponent, b.exponent))
    b = tight(b)
    if ball_of(b).contains(0):
        raise Stuck("a denominator may vanish", b)
    if isinstance(b, arb):
        return a.each(lambda series: series / b) if isinstance(a, Form) else a / b
    if b.centre is not None and b.centre[0].contains(0):
        raise Stuck("a denominator may vanish", b)
    return times(b.reciprocal(), a)


def power(base: Value, exponent: Plain) -> Value:
    if isinstance(exponent, Form):
        return function("exp", [mul(exponent, function("log", [base]))])
    if isinstance(base, Scaled):
        return Scaled(plain(power(base.factor, exponent)), times(base.exponent, exponent))
    if isinstance(base, Form) and exponent == 2:
        return base.tight().squared()
    if isinstance(base, arb) and base.is_zero() and exponent > 0:
        return ZERO
    if isinstance(base, Form) and exponent.is_integer() and exponent < 0:
        return div(ONE, base) if exponent == -1 else power(div(ONE, base), -exponent)
    if isinstance(base, Form) and not exponent.is_integer() and base.order and _is_positive(base.tight()):
        return smooth("exp", [times(smooth("log", [base]), exponent)])
    return smooth("pow", [base, exponent])


def power_from_zero(base: Form, exponent: arb) -> Form:
    """Of a base that is known to be at least 0. The power p > 0 has derivatives up to the order p there."""

    def coefficients(ball: arb, order: int) -> list[arb]:
        if ball > 0:
            return taylor("pow", [ball, exponent], 0, order)
        found, binomial = [], ONE
        for k in range(order + 1):
            if not exponent > k:
                break
            most = ball.upper() ** (exponent - k) if ball.upper() > 0 else ZERO
            found.append(binomial * most.union(ZERO))
            binomial = binomial * (exponent - k) / (k + 1)
        return found

    if not base.tight().ball.is_finite() or (result := base.tight().composed(coefficients)) is None:
        raise Stuck("a negative power's base may vanish", base)
    return result


def function(name: str, arguments: Sequence[Value]) -> Value:
    """Any smooth function of the graph's, other than arithmetic."""
    first = arguments[0]
    if isinstance(first, Scaled) and name == "log":
        return plus(smooth("log", [first.factor]), first.exponent)
    if isinstance(first, Scaled) and name == "log1p":
        return function("log", [add(ONE, first)])
    if name in ("exp", "expm1", "cosh", "sinh") and isinstance(z := plain(first), Form):
        if ball_of(z).rad() > _WIDE:
            rising, falling = Scaled(ONE, z), Scaled(ONE, _minus(ZERO, z))
            if name.startswith("exp"):
                return rising if name == "exp" else add(rising, -ONE)
            return mul(add(rising, falling if name == "cosh" else neg(falling)), arb(0.5))
        arguments = [z]
    return smooth(name, [plain(each) for each in arguments])


def smooth(name: str, arguments: Sequence[Plain]) -> Plain:
    trouble = f"`{name}` may be undefined or not smooth"
    balls = [ball_of(each) for each in arguments]
    varying = [(place, each.tight()) for place, each in enumerate(arguments) if isinstance(each, Form)]
    if not varying:
        if not (found := taylor(name, balls, len(balls) - 1, 0)):
            raise Stuck(trouble)
        return found[0]
    if len(varying) > 1:
        raise NoEnclosure(f"More than one argument of `{name}` varies, and there is no enclosure for that.")
    ((place, form),) = varying
    if name in _NATIVE:
        return form.each(_NATIVE[name])
    if name == "log" and form.order and _is_positive(form):
        return form.logarithm(taylor(name, balls, 0, 0)[0])
    result = form.composed(
        lambda ball, order: taylor(name, [*balls[:place], ball, *balls[place + 1 :]], place, order)
    )
    if result is None:
        raise Stuck(trouble, form)
    return result


def is_whole(value: Value) -> TypeGuard[Form]:
    """Whether it is a form that holds on all of its box."""
    return isinstance(value, Form) and value.centre is not None


def is_nonzero(value: Plain) -> bool:
    return value.is_nonzero if isinstance(value, Form) else not value.contains(0)


def is_zero(value: Value | Stuck) -> bool:
    return isinstance(value, arb) and value.is_zero()
