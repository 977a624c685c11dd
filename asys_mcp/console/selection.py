"""Choosing and ordering a run's candidates: by a loss, along the front, and by descent."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence

from asys_mcp.errors import AsysError
from asys_mcp.population import Entry, RunSettings, front_of, rank

ROOT, CHILD, CUT = "○", "●", "◌"
_SIZES: dict[str, Callable[[Entry], float]] = {
    "size": lambda entry: entry.numbers,
    "length": lambda entry: entry.length or math.inf,
}


def ordered(entries: Sequence[Entry], settings: RunSettings, by: str) -> list[Entry]:
    """Sort by age, fitted numbers, length or a loss. What was not scored comes last, the newest first."""
    if by in ("oldest", "newest"):
        return list(entries if by == "oldest" else reversed(entries))
    ranking = rank(entries, settings)
    if ranking.entries and by not in _SIZES and by not in ranking.ahead:
        raise AsysError(f"This run has no {by} loss. Sort by one of: {', '.join(ranking.ahead)}.")
    scored = ranking.ordered("physics" if by in _SIZES else by)
    if by in _SIZES:
        scored.sort(key=_SIZES[by])
    return scored + [entry for entry in reversed(entries) if entry.status != "scored"]


def front(entries: Sequence[Entry], settings: RunSettings) -> list[Entry]:
    """The front of these entries alone, the shortest first."""
    return front_of(entries, settings).members


def with_ancestors(chosen: Sequence[Entry], entries: Sequence[Entry], generations: int) -> list[Entry]:
    """The chosen and their ancestors up to so many generations back, the oldest first."""
    parents = {entry.id: entry.parent for entry in entries}
    kept = newest = {entry.id for entry in chosen}
    for _ in range(generations):
        newest = {parent for name in newest if (parent := parents[name]) and parent not in kept}
        if not newest:
            break
        kept |= newest
    return [entry for entry in entries if entry.id in kept]


def lineage(entries: Sequence[Entry]) -> list[tuple[str, Entry]]:
    """Each entry with the lines that lead to it. `entries` come oldest first.

    The child with the most descendants continues its parent's column, and the others branch off. So a long
    chain needs no room, and n candidates need at most log2(n) + 1 columns.
    """
    family = {entry.id: 1 for entry in entries}
    children = defaultdict(list)
    for entry in reversed(entries):
        if entry.parent in family:
            family[entry.parent] += family[entry.id]
            children[entry.parent].append(entry)
    stack = [
        (CUT if entry.parent else ROOT, "", entry)
        for entry in reversed(entries)
        if entry.parent not in family
    ]
    rows = []
    while stack:
        lines, margin, entry = stack.pop()
        rows.append((lines, entry))
        if own := children.get(entry.id):
            heir = max(own, key=lambda child: family[child.id])
            stack.append((margin + CHILD, margin, heir))
            stack += [(f"{margin}├─{CHILD}", f"{margin}│ ", child) for child in own if child is not heir]
    return rows
