"""Values alone, on a tape that takes a few milliseconds to make once its graph is in a table.

Scores and audits ask for many different nodes of one large graph, each a few times. A kernel would take
longer to make than it saves.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from asys_mcp.expression.engines.native.blocks import reused_blocks
from asys_mcp.expression.engines.native.instructions import LANES, PADDING, RECORD, instructions
from asys_mcp.expression.engines.native.table import CODES, NAMES, Cut
from asys_mcp.expression.engines.parallel import in_parallel, thread_count
from asys_mcp.expression.operations import Array

BLOCK = 128
_STRIDE = BLOCK + PADDING
_WORTH_A_THREAD = 4e6
"""Instructions times points: about a millisecond."""


class ValueTape:
    """It may be called from several threads."""

    def __init__(self, cut: Cut) -> None:
        rows, outputs = cut
        codes, args, varies = rows["code"], rows["args"], rows["varies"]
        uniform, loop = np.flatnonzero(~varies), np.flatnonzero(varies)
        offsets = np.empty(len(rows), np.int32)
        offsets[uniform] = LANES * (np.arange(len(uniform)) - len(uniform))
        blocks = _blocks(np.where(varies[args[loop]], np.cumsum(varies)[args[loop]] - 1, -1))
        offsets[loop] = _STRIDE * blocks
        self._sizes = len(uniform), int(blocks.max(initial=-1)) + 1

        records = np.zeros(len(rows), RECORD)
        records["code"], fields = _addresses()[codes], records["fields"]
        fields[:, 0], fields[:, 1:4] = offsets, offsets[args]
        is_input = codes == CODES["input"]
        self._inputs = rows["data"][is_input].astype(np.intp)
        fields[is_input, 4] = np.arange(len(self._inputs))
        self._constants = rows["data"][uniform]
        self._params = np.flatnonzero(codes[uniform] == CODES["param"])
        self._before = records[uniform[codes[uniform] > CODES["input"]]]

        moving = np.flatnonzero(varies[outputs])
        copies = np.zeros(len(moving), RECORD)
        copies["code"] = instructions().addresses["output"]
        copies["fields"][:, 1], copies["fields"][:, 4] = offsets[outputs[moving]], moving
        self._loop = np.insert(records[loop], np.searchsorted(loop, outputs[moving]) + 1, copies)
        self._count, self._still = len(outputs), np.flatnonzero(~varies[outputs])
        self._still_rows = np.searchsorted(uniform, outputs[self._still])

    def __call__(self, inputs: Array, theta: Array) -> Array:
        n = inputs.shape[1]
        outputs = np.empty((self._count, n))
        if not n:
            return outputs
        table = np.ascontiguousarray(inputs[self._inputs], dtype=np.float64)
        parts = int(np.clip(n * len(self._loop) / _WORTH_A_THREAD, 1, thread_count()))
        step = -(-n // (BLOCK * parts)) * BLOCK
        in_parallel(self._task(self._loop, table, theta, outputs, first, step) for first in range(0, n, step))
        return outputs

    def between(self, inputs: Array, theta: Array, outputs: Array) -> Callable[[], None]:
        """Each call fills `outputs` from what `inputs` then holds. Both must be contiguous, and not empty."""
        if len(inputs) <= self._inputs.max(initial=-1):  # Machine code checks no bounds.
            raise IndexError(f"This tape reads more than the {len(inputs)} inputs that it was given.")
        loop = self._loop.copy()
        loop["fields"][loop["code"] == instructions().addresses["input"], 4] = self._inputs
        return self._task(loop, inputs, theta, outputs, 0, inputs.shape[1])

    def _task(
        self, loop: np.ndarray, table: Array, theta: Array, outputs: Array, first: int, count: int
    ) -> Callable[[], None]:
        (n_uniform, n_blocks), n, run = self._sizes, outputs.shape[1], instructions().run
        space = np.empty(LANES * n_uniform + _STRIDE * n_blocks + 8)
        space = space[-space.ctypes.data % 64 // 8 :]
        uniform = space[: LANES * n_uniform].reshape(-1, LANES)
        origin = space.ctypes.data + uniform.nbytes
        uniform[:] = self._constants[:, None]
        uniform[self._params] = theta[self._constants[self._params].astype(np.intp), None]
        if len(self._before):
            run(origin, self._before.ctypes.data, self._before.nbytes, LANES, 0, 0, 0, 1, 0, 1)
        outputs[self._still, first : first + count] = uniform[self._still_rows, :1]
        if not len(loop):
            return lambda: None
        arrays = table.ctypes.data, table.shape[1], outputs.ctypes.data, n
        block, count = min(BLOCK, n + -n % LANES), min(count, n - first)
        task = partial(run, origin, loop.ctypes.data, loop.nbytes, block, *arrays, first, count)
        vars(task)["kept_alive"] = space, loop, table, outputs
        return task


@cache
def _addresses() -> NDArray[np.uint64]:
    return np.array([instructions().addresses.get(name, 0) for name in NAMES], np.uint64)


def _blocks(operands: np.ndarray) -> np.ndarray:
    """A block for each step, given the steps `[step, 3]` that it reads, or -1."""
    last = np.arange(1, len(operands) + 1)  # What no step reads is an output, which is copied out at once.
    np.maximum.at(last, operands[operands >= 0], np.nonzero(operands >= 0)[0])
    return reused_blocks(last)
