"""Every record's enclosure holds mpmath's Taylor coefficients and NumPy's values, and is tight."""

import dataclasses
import itertools
import math
import random
import subprocess
import sys

import mpmath as mp
import numpy as np
import pytest
from flint import arb, ctx

from asys_mcp.expression.enclosure.functions import NoEnclosure, taylor
from asys_mcp.expression.functions import FUNCTIONS, switches

EXEMPT = {"add", "sub", "neg", "mul", "mul0", "div", "atan2", *(record.name for record in switches.RECORDS)}
"""The Taylor forms treat these themselves."""


def am(u, m):
    angle = mp.atan2(mp.re(mp.ellipfun("sn", u, m)), mp.re(mp.ellipfun("cn", u, m)))
    return angle + 2 * mp.pi * mp.nint(u / (4 * mp.ellipk(m)) - angle / (2 * mp.pi)) if m < 1 else angle


def moment(k, phi, m):
    """By Appell's function within a quarter turn, where the quadrature would be too slow."""
    turns = mp.nint(phi / mp.pi)
    sine = mp.sin(phi - turns * mp.pi)
    rest = (
        sine ** (2 * k + 1) / (2 * k + 1) * mp.appellf1(k + 0.5, 0.5, k + 0.5, k + 1.5, sine**2, m * sine**2)
    )
    return rest + (turns and turns * mp.beta(k + 0.5, 0.5) * mp.hyp2f1(k + 0.5, k + 0.5, k + 1, m))


REFERENCES = {
    "pow": mp.power,
    "sigmoid": lambda x: 1 / (1 + mp.exp(-x)),
    "softplus": lambda x: mp.log1p(mp.exp(x)),
    "LambertW": mp.lambertw,
    "LambertW_lower": lambda x: mp.lambertw(x, -1),
    "dilog": lambda x: x * mp.hyp3f2(1, 1, 1, 2, 2, x) if abs(x) < 0.7 else mp.polylog(2, x),
    "lgamma": lambda x: mp.log(abs(mp.gamma(x))),
    "polygamma": lambda k, x: mp.psi(int(k), x),
    "lowergamma": lambda a, x: mp.gammainc(a, 0, x),
    "uppergamma": mp.gammainc,
    "gammainc": lambda a, x: mp.gammainc(a, 0, x, regularized=True),
    "gammaincc": lambda a, x: mp.gammainc(a, x, regularized=True),
    "Ei": mp.ei,
    "airyaiprime": lambda x: mp.airyai(x, 1),
    "airybiprime": lambda x: mp.airybi(x, 1),
    "elliptic_k": mp.ellipk,
    "elliptic_e": mp.ellipe,
    "elliptic_f": mp.ellipf,
    "elliptic_e_incomplete": mp.ellipe,
    "elliptic_pi": mp.ellippi,
    "elliptic_moment": moment,
    "jacobi_am": am,
    "jacobi_moment": lambda k, u, m: moment(k, am(u, m), m),
}


def reference(name):
    if name not in REFERENCES and FUNCTIONS[name].mpmath:
        return eval(f"lambda a, b=0, c=0: {FUNCTIONS[name].mpmath}", {"mpmath": mp})
    return REFERENCES.get(name) or getattr(mp, name)


def cases(names, *arguments):
    """A tuple among the arguments is the range of the one that varies. A list holds choices for another."""
    choices = [argument if isinstance(argument, list) else [argument] for argument in arguments]
    return [(name, chosen) for name in names.split() for chosen in itertools.product(*choices)]


LINE, POSITIVE = (-6, 6), (0.05, 9)
CASES = [
    *cases("exp expm1 sin cos sinh cosh tanh atan asinh sigmoid softplus erf erfc erfcx wrightomega", LINE),
    *cases("erf erfc tanh atan", (4, 12)),
    *cases("airyai airyaiprime airybi airybiprime", LINE),
    *cases("log log1p sqrt lgamma gamma Ei", POSITIVE),
    *cases("lgamma gamma Ei", [(-0.95, -0.05), (-3.9, -3.1)]),
    *cases("tan", [(-1.5, 1.5), (1.6, 4.7)]),
    *cases("asin acos atanh", (-0.99, 0.99)),
    *cases("acosh", (1.01, 9)),
    *cases("pow", LINE, [0, 1, 2, 3, 9]),
    *cases("pow", POSITIVE, [-1, -0.3, 2.5]),
    *cases("pow", (-9, -0.05), [-1, -2]),
    *cases("pow", [0.3, 2], LINE),
    *cases("erfcx_derivative", [0, 3], LINE),
    *cases("LambertW", (-0.36, 4)),
    *cases("LambertW_lower", (-0.33, -0.05)),
    *cases("dilog", [(-0.7, 0.7), (-1e-3, 1e-3), (-9, -3)]),
    *cases("dilog_derivative", [1, 3], (-0.7, 0.7)),
    *cases("polygamma", [0, 2], [POSITIVE, (-1.9, -1.1)]),
    *cases("lowergamma uppergamma gammainc gammaincc gamma_density", [0.4, 3], POSITIVE),
    *cases("uppergamma gamma_density", -1.5, POSITIVE),
    *cases("expint", [-1.5, 1, 2.3], POSITIVE),
    *cases("besselj besseli besseli_scaled", [0, 1, -3], LINE),
    *cases("besselj besseli besseli_scaled bessely besselk besselk_scaled", [-1.3, 2.5], POSITIVE),
    *cases("bessely besselk", 1, (0.5, 3)),
    *cases("besselj besseli_scaled", 2, (40, 90)),
    *cases("spherical_jn", [0, 3], LINE),
    *cases("elliptic_k elliptic_e", (-3, 0.95)),
    *cases("elliptic_f elliptic_e_incomplete", LINE, [-2, 0.7]),
    *cases("elliptic_f elliptic_e_incomplete", (-0.5, 0.5), [1, 3]),
    *cases("elliptic_f elliptic_e_incomplete", [-0.5, 4], (-2, 0.95)),
    *cases("elliptic_f elliptic_e_incomplete", 0.5, (0.5, 3)),
    *cases("elliptic_pi", [-1, 0.4], (-1.2, 1.2), 0.3),
    *cases("elliptic_moment", 3, [(-0.6, 0.6), (2.6, 3.7)], [0, 0.4]),
    *cases("elliptic_moment", 2, 0.4, (-1, 2)),
    *cases("jacobi_sn jacobi_cn jacobi_dn jacobi_am", LINE, [-2, 0.6, 1, 2.5]),
    *cases("jacobi_moment", 2, (-0.5, 0.5), [-0.5, 0.6, 1]),
]
every_case = pytest.mark.parametrize(("name", "arguments"), CASES, ids=str)


@pytest.fixture(autouse=True)
def context():
    before = ctx.prec, ctx.cap
    ctx.prec, ctx.cap = 128, 1000
    yield
    after, (ctx.prec, ctx.cap) = (ctx.prec, ctx.cap), before
    assert after == (128, 1000)


def place_of(arguments):
    return next(k for k, argument in enumerate(arguments) if isinstance(argument, tuple))


def at(arguments, x):
    return [x if isinstance(argument, tuple) else argument for argument in arguments]


def over(name, arguments, order, ends=None):
    """The enclosure on the range that is among the arguments, or on other ends in its place."""
    place = place_of(arguments)
    low, high = ends or arguments[place]
    return taylor(name, [arb(a) for a in at(arguments, arb(low).union(arb(high)))], place, order)


def true_terms(name, arguments, x, order):
    """Forward differences with the step 2^-70, and with enough bits for what they cancel."""
    function = reference(name)
    with mp.workprec(80 * (order + 1)):
        step = mp.mpf(2) ** -70
        row = [mp.re(function(*map(mp.mpf, at(arguments, x + k * step)))) for k in range(order + 1)]
        terms = []
        for k in range(order + 1):
            terms.append(row[0] / step**k / math.factorial(k))
            row = [b - a for a, b in itertools.pairwise(row)]
    return [arb(term) for term in terms]


def assert_holds(terms, truths):
    slack = arb(0, 1e-17) * (abs(truths[0]) + abs(truths[1]) + 1e-40 * (not truths[0].is_zero()))
    for k, (term, truth) in enumerate(zip(terms, truths, strict=False)):
        assert term.overlaps(truth * arb(1, 1e-17) + slack), (k, term, truth)


def test_every_record_has_an_enclosure_and_a_case_for_each_rule():
    assert {name for name, record in FUNCTIONS.items() if not any(record.enclosures)} == EXEMPT
    rules = {(name, k) for name, f in FUNCTIONS.items() for k, rule in enumerate(f.enclosures) if rule}
    assert rules == {(name, place_of(arguments)) for name, arguments in CASES}


@every_case
def test_enclosures_hold_the_true_coefficients(name, arguments):
    """Each point lies in a thin ball and in wide ones, at an end or inside."""
    draw = random.Random(f"{name}{arguments}").uniform
    low, high = arguments[place_of(arguments)]
    for x in (draw(low, (low + high) / 2), draw((low + high) / 2, high)):
        truths = true_terms(name, arguments, x, 4)
        for width in (0, 1e-14, 1e-5, 0.02, 0.3, 1):
            left, right = x - (x - low) * width, x + (high - x) * width
            for ends in {(x, right), (left, x), (left, right)}:
                terms = over(name, arguments, 4, ends)
                assert len(terms) == 5 or width > 0.1
                assert_holds(terms, truths)


@every_case
def test_high_orders_agree_between_points_and_balls(name, arguments):
    """The series at a point sums to the value nearby, and lies within the enclosure over a ball."""
    low, high = arguments[place_of(arguments)]
    x, step = low + 0.57 * (high - low), (high - low) / 256
    terms, moved = over(name, arguments, 24, (x, x)), x + step
    assert len(terms) == 25
    total = sum(term * (arb(moved) - x) ** k for k, term in enumerate(terms))
    assert abs(total - over(name, arguments, 0, (moved, moved))[0]) <= 1e-30 * abs(total)
    for ends in ((x, x + 8 * step), (x - 40 * step, x + step)):
        around = over(name, arguments, 24, ends)
        assert len(around) == 25
        assert all(map(arb.overlaps, around, terms))


@every_case
def test_the_radius_shrinks_with_the_ball(name, arguments):
    """It is within a fixed factor of what the next coefficient makes it."""
    low, high = arguments[place_of(arguments)]
    x = low + 0.57 * (high - low)
    size = sum(abs(term) for term in over(name, arguments, 5, (x, x)))
    for width in (1e-3 * (high - low), 1e-9):
        assert all(term.rad() <= 200 * width * size for term in over(name, arguments, 4, (x, x + width)))
    exact = over(name, arguments, 4, (x, x))
    blurred = taylor(name, [arb(a) for a in at(arguments, arb(x, 1e-36))], place_of(arguments), 4)
    assert len(blurred) == 5
    assert all(term.rad() <= 1e-18 * size for term in exact + blurred)


@every_case
def test_the_meaning_and_the_domain_are_numpys(name, arguments):
    for x in (-7.3, -2, -1, -0.4, -0.1, 0, 0.3, 1, math.pi / 2, 2, 5.1):
        with np.errstate(all="ignore"):
            value = float(FUNCTIONS[name].value(*np.array(at(arguments, x), dtype=float)))
        low, high = arguments[place_of(arguments)]
        terms = over(name, arguments, 0, (x, x))
        assert terms or not low <= x <= high
        assert not terms or float(terms[0]) == pytest.approx(value, rel=1e-10, abs=1e-14), x


@pytest.mark.parametrize(("name", "arguments"), [case for case in CASES if len(case[1]) > 1], ids=str)
def test_constants_may_have_a_radius(name, arguments):
    place, first = place_of(arguments), int(bool(FUNCTIONS[name].orders))
    low, high = arguments[place]
    exact = [arb(a) for a in at(arguments, low + 0.57 * (high - low))]
    if all(a.is_integer() for k, a in enumerate(exact) if k != place):
        return
    blurred = [a if k < first else a + arb(0, 1e-36) for k, a in enumerate(exact)]
    terms, truths = taylor(name, blurred, place, 3), taylor(name, exact, place, 3)
    assert all(a.overlaps(b) and a.rad() < 1e-15 for a, b in zip(terms, truths, strict=True))


ORIGIN = (0, 0)
ODD = [
    *cases("sin tan sinh tanh asin atan asinh atanh erf", ORIGIN),
    *cases("besselj besseli spherical_jn", [1, 3], ORIGIN),
    *cases("jacobi_sn jacobi_am elliptic_f elliptic_e_incomplete", ORIGIN, [-2, 0.3, 2]),
    *cases("elliptic_pi", 0.2, ORIGIN, 0.3),
    *cases("elliptic_moment jacobi_moment", 1, ORIGIN, 0.3),
]
EVEN = [
    *cases("cos cosh", ORIGIN),
    *cases("besselj besseli spherical_jn", 0, ORIGIN),
    *cases("jacobi_cn jacobi_dn", ORIGIN, [-2, 0.3, 2]),
]


@pytest.mark.parametrize(("name", "arguments"), ODD + EVEN, ids=str)
def test_symmetry_gives_exact_zeros(name, arguments):
    terms, even = over(name, arguments, 24), (name, arguments) in EVEN
    assert len(terms) == 25
    assert all(term.is_zero() for term in terms[even::2])
    assert terms[0] == int(even)


@pytest.mark.parametrize(
    ("name", "arguments", "start"),
    [
        ("exp", [ORIGIN], [1, 1, 0.5]),
        ("expm1", [ORIGIN], [0, 1, 0.5]),
        ("log1p", [ORIGIN], [0, 1, -0.5]),
        ("log", [(1, 1)], [0, 1, -0.5]),
        ("sigmoid", [ORIGIN], [0.5, 0.25, 0]),
        ("dilog", [ORIGIN], [0, 1, 0.25]),
        ("LambertW", [ORIGIN], [0, 1, -1]),
        ("besselj", [2, ORIGIN], [0, 0, 0.125]),
        ("besselj", [-1, ORIGIN], [0, -0.5, 0]),
        ("besseli_scaled", [1, ORIGIN], [0, 0.5, -0.5]),
        ("pow", [ORIGIN, 2], [0, 0, 1]),
        ("pow", [ORIGIN, 0], [1, 0, 0]),
        ("sqrt", [ORIGIN], [0]),
        ("besselj", [0.5, ORIGIN], [0]),
        ("acosh", [(1, 1)], [0]),
        ("elliptic_e", [(1, 1)], [1]),
    ],
)
def test_special_points_are_exact(name, arguments, start):
    assert over(name, arguments, 2) == start


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        *cases("log sqrt Ei gamma lgamma LambertW_lower", (-0.01, 0.2)),
        *cases("log Ei gamma", ORIGIN),
        *cases("log1p atanh asin acos gamma lgamma", (-1.1, -0.9)),
        *cases("atanh asin acosh dilog elliptic_k elliptic_e", (0.9, 1.1)),
        *cases("tan", [(1.5, 1.6), (0, 3.2), (-100, 100)]),
        *cases("LambertW LambertW_lower", (-0.37, -0.3)),
        *cases("pow", (-1, 2), [-1, -2, 0.5]),
        *cases("pow", -2, (1, 2)),
        *cases("polygamma", 1, (-2.5, -1.5)),
        *cases("bessely besselk besselk_scaled expint lowergamma uppergamma gammainc", 1, (-0.01, 1)),
        *cases("besselj besseli besseli_scaled gamma_density", 1.5, (-0.01, 1)),
        *cases("lowergamma gammainc gammaincc spherical_jn", -0.5, (1, 2)),
        *cases("elliptic_f elliptic_e_incomplete", [(0.5, 0.9), (3, 3.2)], 2),
        *cases("elliptic_f", 2, (0.9, 1.1)),
        *cases("elliptic_pi", 2, (0.5, 0.9), 0.3),
        *cases("elliptic_moment", 1, math.pi / 2, (1, 1)),
        *cases("jacobi_moment", 1, (0, 3), 2),
        *cases("exp sin", (0, math.inf)),
    ],
    ids=str,
)
def test_a_pole_or_a_cut_gives_nothing(name, arguments):
    assert over(name, arguments, 3) == over(name, arguments, 0) == []


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        *cases("asin acos dilog", (1, 1)),
        *cases("expint lowergamma besseli gamma_density", 1.5, ORIGIN),
    ],
    ids=str,
)
def test_a_branch_point_gives_the_value_alone(name, arguments):
    assert len(over(name, arguments, 3)) == 1


SATURATING = "tanh sigmoid softplus erf erfc atan"


@pytest.mark.parametrize(
    ("name", "arguments"),
    [*cases("exp", (-4e9, -1e9)), *cases(SATURATING, [(1e3, 2e3), (-1e9, -30)])],
    ids=str,
)
def test_tails_are_tiny(name, arguments):
    terms = over(name, arguments, 8)
    assert len(terms) == 9
    assert all(abs(term) < (1e-4 if name == "atan" else 1e-9) for term in terms[2:])


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        *cases(SATURATING + " sin asinh", [(-50, 50), (-1e300, 1e300)]),
        *cases("log sqrt erfcx LambertW", (1, 3)),
        *cases("pow", (1, 3), [-1, 0.3]),
        *cases("besselj spherical_jn", 1, (-50, 50)),
        *cases("besseli_scaled besselk_scaled", [1, 1.5], (1e3, 1e6)),
    ],
    ids=str,
)
def test_wide_balls_have_modest_bounds(name, arguments):
    terms = over(name, arguments, 12)
    assert len(terms) == 13
    assert all(abs(term) < 1.2 for term in terms[1:])


@every_case
def test_a_small_cap_on_series_shortens_the_list_and_falsifies_nothing(name, arguments):
    low, high = arguments[place_of(arguments)]
    ends = (low + 0.57 * (high - low),) * 2
    ctx.cap = 4
    short = over(name, arguments, 8, ends)
    ctx.cap = 1000
    assert all(map(arb.overlaps, short, over(name, arguments, 8, ends)))


def test_both_readings_of_a_quarter_turn_are_enclosed():
    (value,) = taylor("elliptic_moment", [arb(0), arb(math.pi / 2), arb(0)], 2, 0)
    assert value.contains(arb(math.pi / 2))
    assert value.overlaps(arb.pi() / 2)


def test_a_parameter_that_reaches_one_gives_a_moment_without_derivatives():
    m = 1 - arb(0, 0.5).nonnegative_part()
    assert len(taylor("jacobi_moment", [arb(1), arb(0, 1.2), m], 1, 2)) == 1


def test_an_argument_without_a_rule_is_named_but_has_values():
    arguments = [arb(0.5, 1e-30), arb(2)]
    assert float(taylor("besselj", arguments, 0, 0)[0]) == pytest.approx(float(mp.besselj(0.5, 2)))
    with pytest.raises(NoEnclosure, match="first argument of `besselj`"):
        taylor("besselj", arguments, 0, 1)


def test_a_record_without_an_enclosure_is_refused(monkeypatch):
    record = dataclasses.replace(FUNCTIONS["exp"], name="novel", enclosure="")
    monkeypatch.setitem(FUNCTIONS, "novel", record)
    with pytest.raises(NoEnclosure, match="`novel` cannot be certified"):
        taylor("novel", [arb(1)], 0, 0)


def test_the_records_do_not_load_flint():
    code = "import sys, asys_mcp.expression.functions; sys.exit('flint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0
