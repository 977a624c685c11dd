"""References and validation results change nothing that a worker sees, and nothing that steers the search."""

import itertools
import math
import re
import secrets
import shutil

import numpy as np
import pytest

from asys_mcp.evaluation.records import Sources
from asys_mcp.home import Home
from asys_mcp.population import Store
from asys_mcp.search.fits import FitOptions, FitQueue
from asys_mcp.server.handlers import Caller, Handlers, Terms
from asys_mcp.validation import validate_run
from tests.validation.problems import HEAT, write

MODEL = """\
import torch

class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.rate = torch.nn.Parameter(torch.tensor(1.0))

    def forward(self, points):
        x, t = points[:, 0], points[:, 1]
        return torch.sin(torch.pi * x) / (1 + self.rate * t) ** {power}
"""


def work(home, folder, powers):
    """Every tool's replies while two workers take turns, with chance and new ids held fixed."""
    replies, seeds, generator = [], itertools.count(powers[0] * 1000), np.random.default_rng
    with pytest.MonkeyPatch.context() as patch, FitQueue(home, FitOptions()) as queue:
        ids, token = itertools.count(powers[0] * 1000), secrets.token_hex
        patch.setattr(
            np.random, "default_rng", lambda seed=None: generator(next(seeds) if seed is None else seed)
        )
        patch.setattr(
            secrets, "token_hex", lambda size=None: f"{next(ids):06x}" if size == 3 else token(size)
        )
        handlers = Handlers(home, queue, Terms(math.inf, str(folder.path)))
        for power, worker in zip(powers, itertools.cycle("ab")):
            caller = Caller("", worker)
            replies += [
                handlers.sample_examples(caller, 2),
                *(
                    handlers.read_guidance(caller, section, 1)
                    for section in ("", "task", "references", "strategy")
                ),
                handlers.submit_candidate(caller, Sources(model_py=MODEL.format(power=power)), "", ""),
                handlers.get_diagnostics(caller, "", False, "", 1)[0],
                handlers.record_strategy(caller, f"Try a power above {power}."),
            ]
    return [re.sub(r"[\d.e-]+ m?s\b", "some time", reply) for reply in replies]


def standing(home):
    store = Store(home)
    run = store.run("toy")
    samples = [(a.strategy, a.examples) for a in store.assignments(run)]
    return samples, [(s.id, s.rating) for s in store.strategies(run)], store.games(run)


def test_a_search_goes_the_same_way_with_and_without_validation(tmp_path):
    blind, validated = Home(tmp_path / "blind"), Home(tmp_path / "validated")
    folder = write(tmp_path, HEAT)
    work(blind, folder, [1, 2])
    shutil.copytree(blind.root, validated.root)
    without = work(blind, folder, [3, 4])

    folder = write(tmp_path, HEAT, times=77, band=[0.123456, 0.5])
    assert validate_run(Store(validated).run("toy"), validated).by_validation.validation.rel_l2 < 0.1
    assert list(validated.references.glob("*/reference.npz"))
    assert len(list(validated.references.glob("*/results/*.json"))) == 3
    assert work(validated, folder, [3, 4]) == without
    assert standing(validated) == standing(blind)
    assert standing(blind)[2], "no game was played, so no rating was compared"
    assert not blind.references.exists()
