"""Enclosures over a ball from coefficients at exact points.

Arb's special functions are sharp at exact points and can blow up on wide balls. At an exact point, more bits
also cure any cancellation, so a formula need only be true and not stable.
"""

from collections.abc import Callable

from flint import arb, arb_poly, ctx

from asys_mcp.expression.enclosure.functions.series import ONE, Rule, capped, finite_prefix, is_thin

_MOST_BITS = 2**13
_EXTRA_TERMS = 8
_HALVINGS = 5


def accurately(at: Callable[..., list[arb]], *arguments: arb) -> list[arb]:
    """The result with twice the bits, and again, until its ends have half the caller's bits right."""
    wanted = ctx.prec
    bits = 2 * wanted
    most = _MOST_BITS if all(map(arb.is_exact, arguments)) else bits
    while True:
        with ctx.workprec(bits):
            terms = at(*arguments)
        bits *= 2
        if bits > most or all(2 * term.rel_accuracy_bits() >= wanted for term in terms[:1] + terms[-1:]):
            return terms


def corners(at: Callable[..., list[arb]], *balls: arb, fixed: tuple[arb, ...] = ()) -> list[arb]:
    """The ranges of quantities that are monotone in each ball, from `at(*fixed, *corner)`.

    Where `at` returns nothing at some corner, so does this.
    """
    if not balls:
        return accurately(at, *fixed)
    first, *others = balls
    if first.is_exact():
        return corners(at, *others, fixed=(*fixed, first))
    low, high = (corners(at, *others, fixed=(*fixed, end)) for end in (first.lower(), first.upper()))
    return list(map(arb.union, low, high))


def centred(n: int, x: arb, at: Rule, rough: Rule | None = None, fixed: tuple[arb, ...] = ()) -> list[arb]:
    """The coefficients over a ball, from `at(count, *fixed, point)` at its middle m and a bound on the rest.

    By Taylor's theorem c_k(m + t) is the sum of C(j, k) c_j(m) t^(j - k) over j <= N, if the last c_N is
    taken somewhere in the ball. So only that one comes from `rough(count, *fixed, ball)`, whose excess is
    multiplied by a power of the radius. `rough` is `at` by default, and each must be finite only where the
    function is analytic. A ball on which `rough` is not finite is halved a few times.
    """
    rough = rough or at

    def over(ball: arb, halvings: int) -> list[arb]:
        count = n if is_thin(ball) else n + _EXTRA_TERMS
        caps, middle = finite_prefix(rough(count + 1, *fixed, ball)), ball.mid()
        if len(caps) > count:
            terms = finite_prefix(accurately(lambda *point: at(count, *point), *fixed, middle))
            if len(terms) < count:
                return caps[:n]
            shifted = arb_poly([*terms[:count], caps[count]])(arb_poly([ball - middle, ONE]))
            return [capped(shifted[k], caps[k]) for k in range(n)]
        if not halvings or is_thin(ball):
            return []
        left = over(middle.union(ball.lower()), halvings - 1)
        return left and list(map(arb.union, left, over(middle.union(ball.upper()), halvings - 1)))

    return accurately(lambda *point: at(n, *point), *fixed, x) if x.is_exact() else over(x, _HALVINGS)
