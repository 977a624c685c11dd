"""Digits, fractions and settled slopes, on numbers whose answer is plain."""

import math
from decimal import Decimal

import numpy as np
import pytest

from asys_mcp.evaluation.explain.digits import range_text, shared_digits
from asys_mcp.evaluation.explain.fractions import RARE, simplest
from asys_mcp.evaluation.explain.settling import secants, settle


@pytest.mark.parametrize(
    ("lower", "upper", "digits"),
    [
        (0.685, 0.706, "0.7"),
        (0.4999, 0.5001, "0.500"),
        (0.64499, 0.64501, "0.6450"),
        (-1.0233, -0.9663, "-1.0"),
        (1190, 1210, "1.2e+3"),
        (2.9999e-9, 3.0001e-9, "3.000e-9"),
        (0.64, 0.66, ""),
        (6.41, 6.96, ""),
        (-1e-9, 1e-9, "0.00000000"),
        (-0.04, 0.18, ""),
    ],
)
def test_the_digits_of_a_range(lower, upper, digits):
    assert shared_digits(lower, upper) == digits


def test_every_number_of_a_range_has_its_digits_and_lies_within_its_text():
    random, claimed = np.random.default_rng(0), 0
    for _ in range(2000):
        centre = random.choice([-1, 1]) * 10 ** random.uniform(-30, 30)
        lower, inside, upper = np.sort(
            centre * (1 + 10 ** random.uniform(-15, 0.5) * random.uniform(-1, 1, 3))
        )
        first, last = map(float, range_text(lower, upper).strip("[]").split(","))
        assert first <= lower and upper <= last
        if digits := shared_digits(lower, upper):
            claimed += 1
            assert Decimal(inside).quantize(Decimal(digits)) == Decimal(digits)
    assert claimed > 1500


@pytest.mark.parametrize(
    ("value", "text"),
    [(4 / 3, "4/3"), (-0.5, "-1/2"), (32, "32"), (math.pi / 2, "pi/2"), (-(0.5**0.5), "-sqrt(2)/2")],
)
def test_a_narrow_range_names_its_number(value, text):
    match = simplest(value - 1e-6, value + 2e-6)
    assert (match.text, match.chance < RARE) == (text, True)


def test_chance_matches_are_as_rare_as_stated():
    random = np.random.default_rng(0)
    ranges = zip(random.uniform(0.1, 5, 3000), 10 ** random.uniform(-5, -1, 3000), strict=True)
    matches = [simplest(lower, lower + width) for lower, width in ranges]
    assert sum(bool(match) for match in matches) > 300
    assert sum(bool(match and match.chance < RARE) for match in matches) < 2 * RARE * len(matches)


def settled(sizes, variable, error=1e-14):
    return settle(secants(variable, sizes, np.full(len(sizes), error)), variable)


def test_a_power_with_a_correction_lies_in_the_settled_range():
    random, s, found = np.random.default_rng(0), np.geomspace(1, 1e-3, 37), 0
    for _ in range(200):
        power, order, size = random.uniform(-3, 3), random.uniform(0.3, 2), random.uniform(-0.5, 2)
        if result := settled(s**power * (1 + size * s**order), s):
            found += 1
            assert result.allows(power)
    assert found > 180


@pytest.mark.parametrize("shift", [2, 20, 200])
def test_a_slow_logarithm_does_not_pass_for_another_exponent(shift):
    s = np.geomspace(1, 1e-3, 37)
    result = settled(np.sqrt(s * (shift - np.log(s))), s)
    assert result is None or result.allows(0.5)


@pytest.mark.parametrize("power", [0.5, 1, 2, 3])
@pytest.mark.parametrize("shift", [0, 3, 20])
def test_a_logarithm_alone_is_no_power(power, shift):
    s = np.geomspace(0.5, 3e-3, 49)
    result = settled((shift - np.log(s)) ** power, s)
    assert result is None or result.allows(0)


def test_a_strong_logarithm_on_a_short_approach_does_not_move_a_simple_exponent():
    random, found = np.random.default_rng(0), []
    for _ in range(200):
        s, power = np.geomspace(1, 10 ** -random.uniform(0.5, 2.5), 49), random.choice([-1, -0.5, 1.5])
        factor = (random.uniform(0.2, 5) - np.log(s)) ** random.choice([-1, -0.5, 0.5, 1])
        found += [result.allows(power) for result in [settled(s**power * factor, s)] if result]
    assert len(found) > 50 and all(found)


def test_a_slope_that_keeps_changing_or_is_lost_in_the_error_does_not_settle():
    s = np.geomspace(1, 30, 37)
    assert settled(np.exp(-s), s) is None
    assert settled(s**-2, s, error=0.2) is None
    assert settled(s**-2, s).value == pytest.approx(-2)
