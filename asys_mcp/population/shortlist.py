"""The leaders and the front of a large run, found without reading all of it."""

import numpy as np

from asys_mcp.population.front import comparable, unbeaten
from asys_mcp.population.ranking import GROSS, RESOLUTION, is_clean, round_off, sift
from asys_mcp.population.records import Entry, Run
from asys_mcp.population.store import Store


def shortlist(store: Store, run: Run, count: int) -> list[Entry]:
    """Some of the entries, the oldest first, with the same front and the same first `count` by physics.

    It unites the lowest in each loss. A list that reaches a contender holds the lowest value, by which
    `contenders` sets its limit on that loss. Doubted entries cannot lead where `count` others are clean.
    """
    size, scoring = 4 * count, run.settings.scoring
    while True:
        with store.reading():
            by_physics, *others = (
                store.lowest(run, loss, size, trusted=scoring == "strict")
                for loss in ("physics", *GROSS[scoring])
            )
        if len(by_physics) < size:
            return store.entries(run)
        united = {key: entry for found in (by_physics, *others) for key, entry in found.items()}
        entries = [united[key] for key in sorted(united)]
        cut = max(entry.losses["physics"] for entry in by_physics.values()) / (1 + 3 * RESOLUTION)
        ahead = [
            entry
            for entry in by_physics.values()
            if is_clean(entry, run.settings) and max(entry.losses["physics"], round_off(entry)) < cut
        ]
        contending, limits = sift(entries, run.settings)
        eligible = {entry.id for entry in contending}
        lists = [ahead, *(list(found.values()) for found in others if found)]
        if len(ahead) >= count and all(any(entry.id in eligible for entry in found) for found in lists):
            keys, errors, lengths, numbers, operations = np.array(store.contending(run, limits)).T
            if not (lengths.all() and all(e.length for e in entries)):  # Only a full reading measures.
                return store.entries(run)
            kept = unbeaten(comparable(errors, lengths, numbers, round_off(entries[0])), operations)
            front = store.by_keys(run, keys[kept].astype(int).tolist())
            return [entry for _, entry in sorted((united | front).items())]
        size *= 16
