"""Turn the nodes of one stage into steps, and give each value a block of the workspace."""

from collections.abc import Sequence

import numpy as np

from asys_mcp.expression.engines.native.blocks import reused_blocks
from asys_mcp.expression.engines.native.nodes import (
    ADD,
    ADD_TO,
    CODES,
    DENSE,
    INPUT,
    MUL,
    MUL0,
    OUTER,
    OUTPUT,
    PICK,
    PLACE,
    READ,
    STACK,
    SUB,
    Flags,
    Integers,
    Listing,
)
from asys_mcp.expression.engines.native.products import packed, rounded, with_filling

OP, TARGET, A, B, C, P, Q, TIME = range(8)
"""The columns of a step. Those from `TARGET` to `Q` become an instruction's fields."""
_OPERANDS = slice(A, C + 1)


def _steps(op: int, time: Integers, **columns: int | Sequence[int] | Integers) -> np.ndarray:
    steps = np.zeros((len(time), 8), np.int32)
    steps[:, OP], steps[:, TIME] = op, time
    for name, column in columns.items():
        steps[:, ("op", "target", "a", "b", "c", "p", "q").index(name)] = column
    return steps


def _in_order(steps: Integers) -> Integers:
    return steps.take(np.argsort(steps[:, TIME], kind="stable"), axis=0)


class Schedule:
    """Steps on values. A value is a node, or a number past the nodes for a copy. Value 0 is no target.

    The nodes in `reads` come from other stages, and those in `sums` go to them: each list is a *link*. A
    strict node is one that must round as it is written.
    """

    def __init__(
        self,
        listing: Listing,
        computed: Integers,
        uniform: Integers,
        reads: Sequence[Integers],
        sums: Sequence[Sequence[int]],
        outputs: Sequence[int],
        is_strict: Flags,
    ) -> None:
        self._listing, self._count = listing, len(listing.rows)
        self._is_own = np.zeros(self._count, bool)
        self._is_own[computed] = True
        sinks = [_steps(OUTPUT, 2 * np.array(outputs, int) + 1, a=outputs, p=range(len(outputs)))]
        for link, nodes in enumerate(sums, len(reads)):
            sinks.append(_steps(ADD_TO, 2 * np.array(nodes) + 1, a=nodes, p=link, q=range(len(nodes))))
        steps = np.concatenate([_steps(0, 2 * computed, target=computed), *sinks])
        steps[: len(computed), [OP, A, B, C, P]] = listing.rows[computed]
        steps[steps[:, OP] == INPUT, TIME] = 0  # At the start they break no run of arithmetic.
        steps = self._contract(steps, is_strict)
        steps, members, sizes = self._lay_out_layers(steps)
        steps = _in_order(steps)
        steps = self._fetch(steps, reads, uniform)
        self.is_strict = is_strict[np.where(steps[:, TARGET] < len(is_strict), steps[:, TARGET], 0)]
        self._place(steps, uniform, members, sizes)
        self.weights, self.slopes = (self._number_weights(steps, op) for op in (DENSE, OUTER))
        self.steps = steps
        """In the end a value is the number of its block, or -1, -2 and so on if it is uniform."""

    def _spare(self, count: int) -> Integers:
        self._count += count
        return np.arange(self._count - count, self._count)

    def _contract(self, steps: Integers, is_strict: Flags) -> Integers:
        """Merge each product that only a sum reads into that sum."""
        rows, uses = (
            self._listing.rows,
            sum(np.bincount(steps[:, k], minlength=self._count) for k in (A, B, C)),
        )
        is_single = ((rows[:, 0] == MUL) | (rows[:, 0] == MUL0)) & (uses == 1) & self._is_own
        is_merged = np.zeros(self._count, bool)
        for product, other, name in ((B, A, "submul"), (A, B, "mulsub")):
            is_sum = (steps[:, OP] == ADD) | (steps[:, OP] == SUB)
            at = np.flatnonzero(is_sum & is_single[steps[:, product]] & ~is_strict[steps[:, TARGET]])
            nodes = steps[at, product]
            codes = np.array([[CODES[each], CODES[f"{each}0"]] for each in ("muladd", name)])
            steps[at, OP] = codes[1 * (steps[at, OP] == SUB), 1 * (rows[nodes, 0] == MUL0)]
            steps[at, C] = steps[at, other]
            steps[at, A : B + 1], is_merged[nodes] = rows[nodes, 1:3], True
        return steps[~is_merged[steps[:, TARGET]]]

    def _lay_out_layers(self, steps: Integers) -> tuple[Integers, Integers, dict[int, int]]:
        """The steps, the values that are rows of a matrix with that matrix and row, and each matrix's size.

        A value that a step computes goes straight to its row in a stack. Any other is copied there.
        """
        ops, matrices = steps[:, OP].copy(), self._listing.matrices
        sizes = {stack: rounded(size) for stack, size in steps[ops == STACK][:, [TARGET, P]].tolist()}
        sizes |= {node: rounded(len(matrices[m])) for node, m in steps[ops == DENSE][:, [TARGET, P]].tolist()}
        places = np.flatnonzero(ops == PLACE)
        values = steps[places, A]
        is_first = np.zeros(len(places), bool)
        is_first[np.unique(values, return_index=True)[1]] = True
        direct = places[is_first & self._is_own[values] & (self._listing.rows[values, 0] != PICK)]
        members = [steps[ops == PICK][:, [TARGET, A, P]], steps[places][:, [TARGET, C, P]]]
        members.append(steps[direct][:, [A, C, P]])
        steps[places, OP], steps[places, B : Q + 1], ops[direct] = CODES["copy"], 0, STACK
        is_product = (ops == DENSE) | (ops == OUTER)
        steps[is_product, _OPERANDS] = self._listing.rows[steps[is_product, _OPERANDS], 3]
        steps[ops == OUTER, TARGET] = 0
        return steps[(ops != STACK) & (ops != PICK)], np.concatenate(members), sizes

    def _fetch(self, steps: Integers, reads: Sequence[Integers], uniform: Integers) -> Integers:
        """Read a linked value anew for each use, so that fused code never stores it.

        An output must be a whole block, so a uniform one is copied into one.
        """
        sources = np.full((self._count, 2), -1, np.int32)
        for link, nodes in enumerate(reads):
            sources[nodes, 0], sources[nodes, 1] = link, range(len(nodes))
        steps[:, TIME] = 2 * np.arange(len(steps)) + 1
        parts = [steps]
        for column in (A, B, C):
            at = np.flatnonzero(sources[steps[:, column], 0] >= 0)
            (links, rows), steps[at, column] = sources[steps[at, column]].T, self._spare(len(at))
            parts.append(_steps(READ, 2 * at, target=steps[at, column], p=links, q=rows))
        at = np.flatnonzero(steps[:, OP] == OUTPUT)
        at = at[np.isin(steps[at, A], uniform)]
        values, copy_of = np.unique(steps[at, A], return_inverse=True)
        copies = self._spare(len(values))
        parts.append(_steps(CODES["copy"], steps[at, TIME][np.unique(copy_of, return_index=True)[1]] - 1))
        parts[-1][:, TARGET], parts[-1][:, A], steps[at, A] = copies, values, copies[copy_of]
        return _in_order(np.concatenate(parts)) if any(map(len, parts[1:])) else steps

    def _place(self, steps: Integers, uniform: Integers, members: Integers, sizes: dict[int, int]) -> None:
        """Replace each value by its block. The rows of a matrix lie together, and are freed together."""
        owners = np.arange(self._count, dtype=np.int32)
        shifts, last, blocks = np.zeros((3, self._count), np.int32)
        size, first = np.ones_like(owners), np.full_like(owners, len(steps))
        owners[members[:, 0]], shifts[members[:, 0]] = members[:, 1], members[:, 2]
        size[list(sizes)] = list(sizes.values())
        index, targets = np.arange(len(steps), dtype=np.int32), owners[steps[:, TARGET]]
        np.minimum.at(first, targets, index)
        for column in (A, B, C):
            np.maximum.at(last, owners[steps[:, column]], index)
        self.expiry = last[targets]
        """For each step, the last one that reads its target."""

        held = np.flatnonzero(first[1:] < len(steps)) + 1
        held, self.n_blocks = held[np.argsort(first[held], kind="stable")], 0
        for count in sorted({1, *sizes.values()}):
            alike = held[size[held] == count]
            # A pointwise step may overwrite its own operand, and a matrix product may not.
            numbers = reused_blocks(np.searchsorted(first[alike], last[alike] + (count > 1)))
            blocks[alike] = self.n_blocks + count * numbers
            self.n_blocks += count * (int(numbers.max(initial=-1)) + 1)
        places = blocks[owners] + shifts
        places[uniform] = -1 - np.arange(len(uniform))
        for column in (TARGET, A, B, C):
            steps[:, column] = places[steps[:, column]]

    def _number_weights(self, steps: Integers, op: int) -> Integers:
        """Lay these steps' matrices end to end. Each step gets the start of its own in `C`, and its shape."""
        at, parts, start = np.flatnonzero(steps[:, OP] == op), [np.empty(0, np.int64)], 0
        numbers = steps[at, P]
        for number in np.unique(numbers):
            matrix = self._listing.matrices[number]
            laid = packed(matrix) if op == DENSE else with_filling(matrix)
            steps[at[numbers == number], C : Q + 1] = start, *laid.shape
            parts.append(laid.ravel())
            start += laid.size
        return np.concatenate(parts)
