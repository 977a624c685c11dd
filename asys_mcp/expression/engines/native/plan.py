"""Share nodes out among stages, so that each is computed on as few points, and as seldom, as can be.

A stage is one loop over the points of a level. What depends on no parameter is *kept* from call to call.
Then come the lower levels' values, smallest first; then the work on all points; and then, for a gradient, the
reverse sweeps of the lower levels, which compute again what they need of their own values.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from asys_mcp.expression.engines.native.loop import Loop
from asys_mcp.expression.engines.native.nodes import (
    CODES,
    CONST,
    FITTED,
    INPUT,
    LOCAL,
    PARAM,
    Flags,
    Integers,
    Listing,
    among,
)
from asys_mcp.expression.engines.native.schedule import Schedule
from asys_mcp.expression.engines.native.sweep import POINTS, Work
from asys_mcp.expression.functions import FUNCTIONS

WORTH_KEEPING = 14  # Additions: about the price of reading a number from beyond the processor's own cache.
_SENSITIVE = among(name for name, function in FUNCTIONS.items() if function.sensitive)


class Name(NamedTuple):
    level: int
    kind: Literal["kept", "values", "work"]


SCALARS = Name(0, "values")


class Stage(NamedTuple):
    loop: Loop
    n_outputs: int
    n_seeds: int
    inputs: list[int]
    uniform: Integers
    """Its uniform operands, as places in the row of the constants, the `SCALARS` and the parameters."""
    links: list[tuple[Name, Integers]]
    """Other stages with some of their rows: outputs that it reads, or for "work" the seeds that it sums."""
    weights: Integers
    """The parameters that its layers multiply by, in the order in which they are read."""
    slopes: Integers
    """The parameter of each number that its `outer` steps sum, or -1 for filling."""


def stages(
    listing: Listing, works: Mapping[int, Work], tables: Sequence[int], moving: int
) -> dict[Name, Stage]:
    """The stages in the order in which they run. Nothing is kept that depends on the inputs in `moving`."""
    planner = _Planner(listing, tables, moving)
    last = {Name(level, "work"): planner.stage(Name(level, "work"), work) for level, work in works.items()}
    names = [
        *(Name(level, "values") for level in tables),
        *(Name(each, "kept") for each in (POINTS, *tables)),
    ]
    first = {}
    for name in (*names, SCALARS):
        if name in planner.wanted:
            first[name] = planner.stage(name, Work(list(planner.wanted[name])))
    return dict(reversed(first.items())) | last


class _Planner:
    def __init__(self, listing: Listing, tables: Sequence[int], moving: int) -> None:
        self._listing, self._costs, self._levels = listing, listing.costs(), listing.masks & ~FITTED
        self._operands = [listing.rows[:, column].copy().data for column in (1, 2, 3)]
        ops, self._is_leaf = listing.rows[:, 0], listing.rows[:, 0] <= INPUT
        self._is_tabled = np.isin(self._levels, tables) & ~self._is_leaf
        self._is_kept = self._worth_keeping(moving)
        deciding = [listing.rows[_SENSITIVE[ops], 1:4].ravel(), listing.rows[ops == CODES["where"], 1]]
        self._is_strict = self._needed(np.concatenate(deciding).tolist(), np.zeros(len(ops), bool))
        self.wanted: dict[Name, dict[int, int]] = {}
        """For each stage that others read, the row of each node that they read."""

    def _needed(self, roots: Iterable[int], is_given: Flags) -> Flags:
        (a, b, c), given, needed = self._operands, is_given.tobytes(), bytearray(len(is_given))
        for node in roots:
            needed[node] = 1
        node, before = len(needed), needed.rfind
        while (node := before(1, 0, node)) > 0:
            if not given[node]:
                needed[a[node]] = needed[b[node]] = needed[c[node]] = 1
        return np.frombuffer(needed, bool)

    def _worth_keeping(self, moving: int) -> Flags:
        """A node's worth is its own cost and its share in that of each operand."""
        (a, b, c), masks = self._operands, self._listing.masks
        fixed = np.flatnonzero((masks & (FITTED | LOCAL | moving) == 0) & (masks != 0) & ~self._is_leaf)
        uses = np.bincount(self._listing.rows[:, 1:4].ravel(), minlength=len(masks)).clip(1)
        parts = np.where(self._is_tabled, 0, 1 / uses)[fixed]
        shares, worth = [0.0] * len(masks), []
        for node, cost, part in zip(fixed.tolist(), self._costs[fixed].tolist(), parts.tolist(), strict=True):
            worth.append(cost + shares[a[node]] + shares[b[node]] + shares[c[node]])
            shares[node] = worth[-1] * part
        is_kept = np.zeros(len(masks), bool)
        is_kept[fixed] = np.array(worth) >= WORTH_KEEPING
        return is_kept

    def _rows(self, source: Name, nodes: Integers) -> Integers:
        wanted = self.wanted.setdefault(source, {})
        return np.array([wanted.setdefault(node, len(wanted)) for node in nodes.tolist()], np.int64)

    def stage(self, name: Name, work: Work) -> Stage:
        listing, levels, (ops, data) = self._listing, self._levels, self._listing.rows.T[::4]
        is_uniform = (levels == 0) & (self._is_leaf | (name.level != 0))
        is_lower = self._is_tabled & (levels != name.level)
        is_read = is_lower | (self._is_kept & (name.kind != "kept"))
        sums = [list(nodes.values()) for nodes in work.sums.values()]
        roots = [*work.outputs, *work.outers, *(node for nodes in sums for node in nodes)]
        is_needed = self._needed(roots, is_uniform | is_read)

        uniform, read = np.flatnonzero(is_needed & is_uniform), np.flatnonzero(is_needed & is_read)
        places = data[uniform].astype(np.int64)
        places[ops[uniform] == PARAM] = ~places[ops[uniform] == PARAM]  # They end the row, backwards.
        if (is_computed := ~np.isin(ops[uniform], (CONST, PARAM))).any():
            places[is_computed] = len(listing.constants) + self._rows(SCALARS, uniform[is_computed])
        homes = 2 * np.where(is_lower[read], levels[read], name.level) + (listing.masks[read] & FITTED)
        reads = {
            Name(home // 2, "values" if home % 2 else "kept"): read[homes == home]
            for home in np.unique(homes).tolist()
        }
        links = [(source, self._rows(source, nodes)) for source, nodes in reads.items()]
        links += [(Name(level, "work"), np.array(list(nodes))) for level, nodes in work.sums.items()]

        computed = np.flatnonzero(is_needed & ~is_uniform & ~is_read)
        schedule = Schedule(
            listing, computed, uniform, list(reads.values()), sums, work.outputs, self._is_strict
        )
        inputs = data[computed[ops[computed] == INPUT]].tolist()
        loop = Loop(schedule, len(uniform), len(links), int(self._costs[computed].sum()))
        return Stage(
            loop,
            len(work.outputs),
            work.n_seeds,
            inputs,
            places,
            links,
            schedule.weights,
            schedule.slopes,
        )
