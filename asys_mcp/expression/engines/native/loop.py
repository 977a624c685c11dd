"""Run the steps of a stage on block after block of points, with a workspace for each thread.

A special function interrupts the machine code: its record's `value` runs on the block, in the workspace.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise, zip_longest
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from asys_mcp.expression.engines.native.fusion import Fusion
from asys_mcp.expression.engines.native.instructions import LANES, PADDING, RECORD, instructions
from asys_mcp.expression.engines.native.links import FIRST_LINK
from asys_mcp.expression.engines.native.nodes import DENSE, OPS, OUTER, Integers, among
from asys_mcp.expression.engines.native.products import LEAST_BLOCK, products
from asys_mcp.expression.engines.native.schedule import OP, TARGET, C, Q, Schedule
from asys_mcp.expression.engines.parallel import in_parallel
from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.operations import Array

BLOCK = 64
_MANY_BLOCKS = 1500  # Beyond these, shorter blocks keep more of a workspace in the processor's own cache.
_FIRST_CACHE = 5000  # Doubles. Fused code makes few calls, so it gains from blocks short enough to fit.
_WIDE_BLOCK = 1024  # For a tape with special functions, where each call costs some microseconds.
_WIDE_SPACE = 2**22  # Doubles that so wide a workspace may take.
_LASTING_SPACE = 2**21  # A larger one is given back after each call, which takes far longer than making it.
_BY_VALUE = among(name for name, function in FUNCTIONS.items() if function.native == "value")


def padded(count: int) -> int:
    """So many points, filled up to whole blocks."""
    return LEAST_BLOCK if count <= LEAST_BLOCK else count + -count % BLOCK


def aligned(size: int) -> Array:
    """Zeros that start on a cache line."""
    memory = np.zeros(size + 8)
    start = -memory.ctypes.data % 64 // memory.itemsize
    return memory[start : start + size]


class Chunk(NamedTuple):
    """A stretch of whole blocks, with the addresses of sums of its own."""

    first: int
    length: int
    addresses: Integers
    finish: Callable[[], None]


class Workspace:
    """Uniform values, singly for fused code and repeated for the tape; the origin; addresses; blocks."""

    def __init__(self, n_uniform: int, n_addresses: int, size: int) -> None:
        first = n_uniform + -n_uniform % 8
        self._origin = first + n_uniform * LANES
        self.memory = aligned(self._origin + size)
        self.single = self.memory[:first][::-1][:n_uniform]
        self.repeated = self.memory[first : self._origin].reshape(-1, LANES)[::-1]
        self.addresses = self.memory[self._origin :][:n_addresses].view(np.int64)
        self.address = self.memory.ctypes.data + self.memory.itemsize * self._origin
        self.loaded: Array | None = None

    def window(self, offset: int, count: int) -> Array:
        """A value: a block's first points, or a uniform number."""
        start = self._origin + offset
        return self.memory[start : start + count] if offset >= 0 else self.memory[start]


class Loop:
    def __init__(self, schedule: Schedule, n_uniform: int, n_links: int, cost: int) -> None:
        self.cost = cost
        """Of one point, in additions."""
        steps, ops = schedule.steps, schedule.steps[:, OP]
        self._block = BLOCK if schedule.n_blocks <= _MANY_BLOCKS else LEAST_BLOCK
        self._calls = [FUNCTIONS[OPS[op]] for op in ops[_BY_VALUE[ops]]]
        if self._calls:  # A shorter block than `BLOCK` could hold only filling, with no value to repeat.
            self._block = padded(min(_WIDE_BLOCK, max(BLOCK, _WIDE_SPACE // schedule.n_blocks)))
        stride, n_addresses = self._block + PADDING, FIRST_LINK + 2 * n_links
        first = n_addresses + -n_addresses % 8
        self.size = first + schedule.n_blocks * stride
        """Of a workspace, in doubles."""
        self.new_space = partial(Workspace, n_uniform, n_addresses, self.size)
        self._spaces: list[Workspace] = []

        addresses = np.array([instructions().addresses.get(op, 0) for op in OPS], np.uint64)
        if (is_product := (ops == DENSE) | (ops == OUTER)).any():
            addresses[[DENSE, OUTER]] = [products(stride).address(name) for name in ("dense", "outer")]
        shorter = (self._block, LEAST_BLOCK, LANES)
        fitting = [block for block in shorter if schedule.n_blocks * block <= _FIRST_CACHE]
        self._fused_block = fitting[0] if fitting and not is_product.any() else self._block
        tape = np.empty(len(steps), RECORD)
        tape["code"], tape["fields"] = addresses[ops], steps[:, TARGET : Q + 1]
        for places in tape["fields"].T[:4]:
            places[:] = np.where(places < 0, places * LANES, first + places * stride)
        tape["fields"][is_product, 3] = steps[is_product, C]
        self.fusion, self._tape = Fusion(schedule, tape, n_uniform), tape

    @property
    def is_native(self) -> bool:
        """Whether it has steps, and machine code does them all."""
        return len(self._tape) > 0 and not self._calls

    def call(self, space: Workspace, arrays: tuple[int, ...]) -> tuple[int, ...]:
        """The arguments with which the instructions' `run` does all points on the tape."""
        tape, count = self._tape, padded(arrays[1])
        return space.address, tape.ctypes.data, tape.nbytes, min(self._block, count), *arrays, 0, count

    def run(self, uniform: Array, arrays: tuple[int, ...], chunks: Sequence[Chunk], exact: bool) -> None:
        """`arrays` holds the address of the inputs and the length of a row, and the same of the outputs."""
        tape = self.fusion.tape_for(arrays[1], exact)
        if len(chunks) == 1:
            self._run_chunk(tape, uniform, arrays, chunks[0])
        else:
            in_parallel([partial(self._run_chunk, tape, uniform, arrays, chunk) for chunk in chunks])
        if self.size > _LASTING_SPACE:
            self._spaces.clear()

    def _run_chunk(
        self, tape: NDArray[np.void], uniform: Array, arrays: tuple[int, ...], chunk: Chunk
    ) -> None:
        try:
            space = self._spaces.pop()
        except IndexError:
            space = self.new_space()
        if space.loaded is not uniform:
            space.single[:], space.repeated[:], space.loaded = uniform, uniform[:, None], uniform
        first, count, space.addresses[:], finish = chunk
        if self._calls:
            self._run_with_calls(space, tape, arrays, chunk)
        elif len(tape):
            block = min(self._block if tape is self._tape else self._fused_block, count)
            instructions().run(space.address, tape.ctypes.data, tape.nbytes, block, *arrays, first, count)
        self._spaces.append(space)
        finish()

    @np.errstate(all="ignore")
    def _run_with_calls(
        self, space: Workspace, tape: NDArray[np.void], arrays: tuple[int, ...], chunk: Chunk
    ) -> None:
        run, address, stops = instructions().run, tape.ctypes.data, np.flatnonzero(tape["code"] == 0).tolist()
        calls = list(zip(self._calls, tape["fields"][stops].tolist(), strict=True))
        stretches = [
            (address + (before + 1) * RECORD.itemsize, (after - before - 1) * RECORD.itemsize)
            for before, after in pairwise([-1, *stops, len(tape)])
        ]
        for first in range(chunk.first, chunk.first + chunk.length, self._block):
            block = min(self._block, chunk.first + chunk.length - first)
            count = min(block, arrays[1] - first)
            for (start, length), call in zip_longest(stretches, calls):
                if length:
                    run(space.address, start, length, block, *arrays, first, 1)
                if call:
                    function, (offset, *offsets) = call
                    target = space.window(offset, block)
                    target[:count] = function.value(
                        *[space.window(k, count) for k in offsets[: function.arity]]
                    )
                    target[count:] = target[count - 1]
