"""The search for barriers and tubes is trusted with nothing: what it gets wrong, verification refuses."""

import time

import numpy as np
import pytest

from asys_mcp.expression.enclosure.balls import ball_arithmetic
from asys_mcp.proof.comparison import ScalarEquation
from asys_mcp.proof.comparison.barriers import Barriers
from asys_mcp.proof.comparison.grid import Approach
from asys_mcp.proof.comparison.search import BandSearch
from asys_mcp.proof.ode.tube import TubeSearch
from asys_mcp.proof.prover import Prover, Violated
from asys_mcp.proof.setting import Setting
from tests.proof.cases import PROVED


@pytest.fixture(autouse=True)
def arithmetic():
    with ball_arithmetic(), np.errstate(all="ignore"):
        yield


@pytest.mark.parametrize("name", ["heat", "poisson", "robin", "periodic", "backward", "steady disc", "disc"])
def test_a_band_that_misses_the_solution_is_refused(name):
    case = PROVED[name]
    prover = Prover(Setting(case.problem, case.bound().formula), time.monotonic() + 300, lambda _: None)
    search = BandSearch(ScalarEquation(prover.setting), Approach(prover.setting.graph.zero), [], 0.0)
    band = search.bands(prover, 300)[-1]
    bump = np.zeros_like(band.centre)
    bump[tuple(size // 2 for size in bump.shape)] = 30 * band.width
    for wrong in (band.centre + 3 * band.width, band.centre - bump):
        with pytest.raises(Violated, match="barriers are strict"):
            Barriers(band._replace(centre=wrong)).verify(prover)
    with pytest.raises(Violated):
        Barriers(band._replace(half_width=-band.half_width)).verify(prover)


@pytest.mark.parametrize("name", ["logistic", "rotation backwards"])
@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda tube: tube._replace(centre=tube.centre + 1e-3), "initial data lie in the tube"),
        (
            lambda tube: tube._replace(
                centre=tube.centre + 1e-3 * (np.arange(len(tube.centre)) == 15)[:, None]
            ),
            "cannot leave",
        ),
        (
            lambda tube: tube._replace(matrix=0 * tube.matrix + np.eye(tube.centre.shape[1]) * 1e-6),
            "cannot leave",
        ),
    ],
)
def test_a_wrong_tube_is_refused(name, spoil, words, monkeypatch):
    found = TubeSearch.tube
    monkeypatch.setattr(TubeSearch, "tube", lambda search, prover: spoil(found(search, prover)))
    error = PROVED[name].certificate().error
    assert error.bound is None and words in error.why
