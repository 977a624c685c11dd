"""Invented fronts, each with the formula that one would want to read first."""

import random

import pytest

from asys_mcp.population import RunSettings, front_of
from tests.population.made import point

STRICT, PAPER = RunSettings(scoring="strict"), RunSettings(scoring="paper")
SEED, NETWORK = (0.5, 12, 1), (1e-11, 40_000, 13_000)
BLOW_UP = [(1e-2, 50, 5), (5e-4, 80, 12), (3.5e-7, 200, 49)]

# Error, length and numbers of each, and the position of the knee.
FRONTS = {
    "one candidate": ([SEED], 0),
    "a useless seed and a slightly longer formula": ([SEED, (1e-3, 20, 3)], 1),
    "a useless seed and a very long formula": ([SEED, (1e-3, 3000, 50)], 1),
    "a seed with barely a digit": ([(0.08, 15, 1), (1e-3, 150, 15), (1e-5, 700, 47)], 1),
    "two good ones": ([(1e-3, 40, 4), (1e-6, 300, 50)], 0),
    "two good ones of nearly one size": ([(1e-3, 40, 4), (1e-6, 48, 5)], 1),
    "an exact formula": ([SEED, (1e-2, 25, 2), (1e-4, 45, 5), (0.0, 90, 1)], 3),
    "an exact formula of pages": ([SEED, (1e-4, 45, 5), (0.0, 2000, 1)], 1),
    "round-off": ([(1e-16, 90, 1), (9e-13, 30, 1), (0.0, 60, 1)], 1),
    "a few lines against fifty numbers": ([SEED, *BLOW_UP], 2),
    "the same with a network": ([SEED, *BLOW_UP, NETWORK], 2),
    "one sum, truncated": (
        [(5e-2, 120, 3), (6e-3, 120, 6), (5e-4, 120, 12), (2e-5, 120, 25), (3e-7, 120, 49)],
        2,
    ),
    "a closed form against a short sum of many numbers": ([(1e-3, 90, 4), (1e-6, 30, 50)], 0),
    "an elbow": ([(0.1, 20, 1), (1e-2, 30, 2), (1e-5, 45, 4), (8e-6, 200, 20), (5e-6, 600, 50)], 2),
    "twelve decades": ([(1.0, 9, 0), (1e-3, 40, 3), (1e-7, 60, 5), (1e-9, 250, 25), (1e-12, 700, 50)], 2),
    "half a decade": ([(1e-3, 40, 3), (6e-4, 120, 12), (4e-4, 300, 30), (3.2e-4, 600, 50)], 0),
    "half a decade with a cheap first step": ([(1e-2, 40, 3), (4e-3, 45, 3), (3.2e-3, 400, 40)], 1),
    "half a decade, all poor": ([(0.3, 20, 1), (0.15, 30, 2), (0.12, 200, 20), (0.1, 600, 50)], 1),
    "nothing gained by length": ([SEED, (0.45, 600, 50)], 0),
    "all far off": ([(900.0, 10, 1), (7.0, 40, 3), (6.0, 500, 40)], 1),
    "large formulas only": ([SEED, (6e-3, 300, 8), (1e-3, 650, 25), (1.3e-5, 900, 47)], 1),
}


@pytest.mark.parametrize("name", FRONTS)
def test_the_knee(name):
    rows, expected = FRONTS[name]
    entries = [point(*row) for row in rows]
    assert front_of(entries, STRICT).short == front_of(entries[::-1], STRICT).short == entries[expected]


@pytest.mark.parametrize("scale", [1e-9, 1.0, 1e7])
@pytest.mark.parametrize(
    "name", [name for name, (rows, _) in FRONTS.items() if min(rows)[0] > 1e-6 and max(rows)[0] < 1]
)
def test_a_squared_residual_has_the_same_knee_in_any_units(name, scale):
    rows, expected = FRONTS[name]
    entries = [point(scale * error**2, *size, scales={"physics": scale}) for error, *size in rows]
    assert front_of(entries, PAPER).short == entries[expected]


def test_a_residual_far_above_its_scale_is_measured_against_the_worst():
    entries = [point((300 * error) ** 2, *size, scales={"physics": 1.0}) for error, *size in [SEED, *BLOW_UP]]
    assert front_of(entries, PAPER).short == entries[2]


def test_a_field_that_ignores_its_conditions_is_not_short():
    zero, loose, good = point(0.0, 1, 0, ic=0.5), point(1e-9, 9, 1, bc=0.5), point(1e-6, 50, 4, ic=1e-6)
    assert front_of([zero, loose, good], PAPER).members == [good]


@pytest.mark.parametrize("seed", range(20))
def test_neither_end_moves_the_knee(seed):
    rng = random.Random(seed)
    entries = [point(10 ** rng.uniform(-9, -2), rng.randint(20, 500), rng.randint(1, 50)) for _ in range(12)]
    ends = [point(rng.uniform(0.1, 50), 3, 0), point(*NETWORK)]
    assert front_of(entries + ends, STRICT).short == front_of(entries, STRICT).short
