"""The scores of the five problems' seeds, as release 0.1.0 gave them. The paper's must never change."""

from functools import cache

import pytest
import yaml

from asys_mcp.evaluation.scoring.paper import paper_losses
from asys_mcp.evaluation.scoring.strict import strict_scores
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.folder import BUILT_IN
from tests.evaluation.corpus.candidates import problem_named, traced

HELD_OUT_SEED = 7
PAPER = {
    "nls": {"physics": 1.219988712563, "ic": 0.0, "bc": 0.0007262010338962, "compatibility": 1.210065329116},
    "allen_cahn_2d": {
        "physics": 0.001083800213437,
        "ic": 0.0,
        "bc": 1.648246812288e-17,
        "compatibility": 0.001151683581011,
    },
    "keller_segel": {"physics": 0.3127107383576, "ic": 0.0, "bc": 0.0, "compatibility": 1538.245687955},
    "graveleau": {
        "physics": 0.5335737800489,
        "ic": 0.0,
        "bc": 2.882551570976e-22,
        "compatibility": 1.104455855112,
    },
    "gclm": {"physics": 0.3491611655713, "ic": 0.0, "bc": 0.0, "compatibility": 378.125},
}
STRICT = {
    "nls": {"ic": 0.0, "compatibility": 2.439981860883},
    "allen_cahn_2d": {"ic": 0.0, "compatibility": 0.001034783762192},
    "keller_segel": {"ic": 0.0, "compatibility": 0.3488831018519},
    "graveleau": {"ic": 0.0, "compatibility": 1.835920207296},
    "gclm": {"ic": 0.0, "compatibility": 378.125},
}


@cache
def seed_of(name):
    problem, folder = problem_named(name), BUILT_IN / name / "seed"
    config = [yaml.safe_load(path.read_text("utf-8")) for path in folder.glob("config.yaml")]
    return Bound(problem, traced(problem, (folder / "model.py").read_text("utf-8"), *config))


def pinned(losses):
    """A loss that is zero but for rounding is pinned as 0."""
    return pytest.approx(losses, rel=1e-10, abs=1e-22)


@pytest.mark.parametrize("name", PAPER)
def test_the_paper_losses_stay(name):
    assert paper_losses(seed_of(name), HELD_OUT_SEED) == pinned(PAPER[name])


@pytest.mark.parametrize("name", STRICT)
def test_the_strict_initial_losses_stay(name):
    losses = strict_scores(seed_of(name), HELD_OUT_SEED, quick=True).losses
    assert {key: losses[key] for key in STRICT[name]} == pinned(STRICT[name])
