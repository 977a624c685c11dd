"""Which members of a long front are worth listing."""

import math
from collections.abc import Iterable

import numpy as np

from asys_mcp.population.front import Front
from asys_mcp.population.knee import reading_size
from asys_mcp.population.ranking import round_off
from asys_mcp.population.records import Entry


def record_setters(entries: Iterable[Entry]) -> list[Entry]:
    """Those whose physics loss is lower than that of all before them."""
    setters, lowest = [], math.inf
    for entry in entries:
        if entry.losses["physics"] < lowest and lowest > round_off(entry):
            setters.append(entry)
            lowest = entry.losses["physics"]
    return setters


def thinned(front: Front, count: int) -> list[Entry]:
    """At most `count` members, the shortest first: the picks, and others evenly spaced.

    Those that are more accurate than all with less to read go before the rest.
    """
    by_size = sorted(front.members, key=reading_size)
    kept = front.ids & {entry.id for entry in front.picks.values()}
    for tier in (record_setters(by_size), by_size):
        left = [entry.id for entry in tier if entry.id not in kept]
        places = np.linspace(0, len(left) - 1, max(0, min(len(left), count - len(kept))))
        kept |= {left[round(place)] for place in places}
    return [entry for entry in front.members if entry.id in kept]
