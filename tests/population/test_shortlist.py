import math
import random

import pytest

from asys_mcp.evaluation.records import Result
from asys_mcp.home import Home
from asys_mcp.population import Store, front_of, rank, shortlist
from tests.population.made import add, new_run, scored


@pytest.mark.parametrize("seed", range(8))
def test_a_shortlist_has_the_leaders_and_the_front_of_the_whole_run(tmp_path, seed):
    store, rng = Store(Home(tmp_path)), random.Random(seed)
    run = new_run(store, scoring=("paper", "strict")[seed % 2], max_numbers=8)
    with store.atomically():
        add(store, new_run(store), scored(0.0))
        add(store, run, Result(status="failed"))
        for _ in range(400):
            losses = {name: 10 ** rng.uniform(-3, 1) for name in ("ic", "bc", "data")[: 1 + seed % 3]}
            physics = float(f"{10 ** rng.uniform(-12.3, 0):.0e}")
            flags, doubt = ["jump"] * (rng.random() < 0.3), "coarse" * (rng.random() < 0.4)
            length = rng.randrange(10, 100) - round(20 * math.log10(physics))
            add(store, run, scored(physics, flags, rng.randrange(1, 10), doubt, length, **losses))
    some, everything = shortlist(store, run, 3), store.entries(run)
    assert len(some) < len(everything)
    assert front_of(some, run.settings) == front_of(everything, run.settings)
    first, expected = (rank(entries, run.settings).ordered("physics")[:3] for entries in (some, everything))
    assert first == expected
    assert store.tally(run) == {"scored": 400, "failed": 1}
