import math
import random

import pytest
import typer

from asys_mcp.cli.run_options import seconds
from asys_mcp.console.selection import front, lineage, with_ancestors
from asys_mcp.console.watch import log_chart
from asys_mcp.population import Entry, RunSettings


def entry(name, parent=None, numbers=1, physics=1.0, ic=0.0):
    losses = {"physics": physics, "ic": ic}
    return Entry(name, parent, "w", 1, None, 0.0, "scored", False, numbers, numbers, 1, losses)


@pytest.mark.parametrize("seed", range(10))
def test_the_front_is_what_nothing_dominates(seed):
    rng = random.Random(seed)
    entries = [entry(str(i), numbers=rng.randint(1, 12), physics=rng.random()) for i in range(40)]
    undominated = [
        one
        for one in entries
        if not any(o.numbers <= one.numbers and o.losses["physics"] < one.losses["physics"] for o in entries)
    ]
    ignores_the_data = entry("zero", physics=0.0, ic=1.0)
    assert front([*entries, ignores_the_data], RunSettings()) == sorted(undominated, key=lambda e: e.numbers)


@pytest.mark.parametrize("seed", range(10))
def test_every_parent_can_be_read_back_from_the_drawing(seed):
    rng = random.Random(seed)
    entries = []
    for i in range(200):
        entries.append(entry(str(i), rng.choice([None, *(e.id for e in entries[-20:])])))
    rows = lineage(entries)
    assert sorted(row[1] for row in rows) == sorted(entries)
    last_in_column = {}
    for lines, one in rows:
        column = len(lines) // 2
        assert one.parent == (None if lines == "○" else last_in_column[column - ("├" in lines)])
        assert column <= math.log2(len(entries))
        last_in_column[column] = one.id


def test_a_long_chain_is_flat_and_can_be_cut():
    chain = [entry(str(i), str(i - 1) if i else None) for i in range(5000)]
    assert {lines for lines, _ in lineage(chain)[1:]} == {"●"}
    cut = lineage(with_ancestors(chain[-1:], chain, 2))
    assert [(lines, one.id) for lines, one in cut] == [("◌", "4997"), ("●", "4998"), ("●", "4999")]


def test_the_chart_is_logarithmic():
    assert log_chart([100.0, 10.0, 1.0], 3, 2) == ["█▁ ", "██▁"]
    assert log_chart([0.0], 2, 1) == ["▁▁"]


def test_durations():
    assert [seconds(text) for text in ("90", "1e2", "30m", " 1.5 H", "2s")] == [90, 100, 1800, 5400, 2]
    for text in ("", "0", "-1", "nan", "inf", "1e999", "5 weeks", "h"):
        with pytest.raises(typer.BadParameter):
            seconds(text)
