"""Compile runs of arithmetic into single instructions that keep their temporaries in registers.

Fused code treats `mul0` as a plain product, except where the tape has met a NaN, and a call that ends in NaN
is repeated on the tape. Both round alike, so the moment of the change does not show in any result.
"""

from collections.abc import Iterator
from concurrent.futures import Future
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from asys_mcp.expression.engines.native.arithmetic import ABSORBING, ARITHMETIC, absorbed
from asys_mcp.expression.engines.native.instructions import ABSORBED, LANES, PARAMETERS, arity
from asys_mcp.expression.engines.native.ir import Code, Function, Vector, register_lanes
from asys_mcp.expression.engines.native.links import GROUP, Link
from asys_mcp.expression.engines.native.nodes import ADD_TO, OPS, READ, Flags, among
from asys_mcp.expression.engines.native.schedule import OP, Schedule
from asys_mcp.expression.engines.parallel import in_background

FUSE_AFTER = 400_000  # Points. By then the tape has lost about the time that compiling takes.
_SHORTEST, _LONGEST = 3, 96  # Steps in a run. The upper bound keeps LLVM's time linear in the graph.
_AT_ONCE = 12_000  # Steps compiled in one call, so that neither its time nor LLVM's memory grows further.
_FUSIBLE, _ABSORBS = among([*ARITHMETIC, *ABSORBING, "read", "add_to"]), among(ABSORBING)


_Compiled = dict[range, tuple[bytes, int, Code]]
"""For each run, which of its steps absorb NaN, and its address in the code that holds it."""


def _compiled(functions: dict[range, tuple[bytes, Function]]) -> _Compiled:
    code = Code(function for _, function in functions.values())
    return {run: (key, code.address(f.name), code) for run, (key, f) in functions.items()}


def _runs(ops: NDArray[np.uint8]) -> Iterator[range]:
    """The stretches of steps that are worth a function each."""
    edges = np.flatnonzero(np.diff(_FUSIBLE[ops], prepend=False, append=False))
    for start, stop in edges.reshape(-1, 2).tolist():
        if stop - start >= _SHORTEST:
            parts = -(-(stop - start) // _LONGEST)
            cuts = [start + (stop - start) * part // parts for part in range(parts + 1)]
            yield from (range(*bounds) for bounds in pairwise(cuts))


class Fusion:
    """A tape, and the quicker form that it takes once it has seen enough points."""

    def __init__(self, schedule: Schedule, tape: NDArray[np.void], n_uniform: int) -> None:
        self._n_uniform = n_uniform
        self._ops, self._tape = schedule.steps[:, OP].astype(np.uint8), tape
        self._expiry, self._is_strict = schedule.expiry, schedule.is_strict
        self._done: _Compiled = {}
        self._coming: Future[_Compiled] | None = None
        """Where a core is idle, the tape runs on while LLVM works."""
        self._points = 0
        self.fused: NDArray[np.void] | None = None
        self.may_leak = False
        """Whether the fused form can give NaN where the tape does not."""

    def tape_for(self, points: int, exact: bool) -> NDArray[np.void]:
        """What to run on so many points. `exact` asks for the tape itself."""
        if self._points >= FUSE_AFTER and not exact and not self._coming:
            self._compile()
        if self._coming and self._coming.done() and not exact:
            self._adopt({} if self._coming.cancelled() else self._coming.result())
        if self.fused is not None and not exact:
            return self.fused
        self._points += points
        return self._tape

    def _compile(self) -> None:
        guarded = _ABSORBS[self._ops] & (self._is_strict | (self._tape["fields"][:, ABSORBED] != 0))
        functions, steps = {}, 0
        for run in _runs(self._ops):
            guards = guarded[run.start : run.stop]
            if run not in self._done or self._done[run][0] != guards.tobytes():
                if steps >= _AT_ONCE:
                    break
                functions[run], steps = (guards.tobytes(), self._function(run, guards)), steps + len(run)
        else:
            self._points = 0
        if functions:
            self._coming = in_background(partial(_compiled, functions))

    def _adopt(self, compiled: _Compiled) -> None:
        self._done, self._coming = self._done | compiled, None
        fused, kept = self._tape.copy(), np.ones(len(self._tape), bool)
        for run, (_, address, _) in self._done.items():
            fused["code"][run.start], kept[run.start + 1 : run.stop] = address, False
        self.fused, self.may_leak = fused[kept], bool(_ABSORBS[self._ops].any())

    def _function(self, run: range, guards: Flags) -> Function:
        f, span = Function(f"fused{run.start}", PARAMETERS, register_lanes()), slice(run.start, run.stop)
        ops, records = self._ops[span].tolist(), self._tape["fields"][span].tolist()
        used = {fields[4] for op, fields in zip(ops, records, strict=True) if op in (READ, ADD_TO)}
        links = {number: Link(f, number) for number in sorted(used)}
        held: dict[int, Vector] = {}

        def operand(offset: int) -> Vector:
            if offset not in held:
                single = offset // LANES - self._n_uniform * LANES
                held[offset] = (
                    f.load(f.offset(here, offset)) if offset >= 0 else f.broadcast(f.offset("%space", single))
                )
            return held[offset]

        with f.loop("%block", f.lanes) as i:
            here = f.opaque(f.offset("%space", i))
            patterns = {number: f.opaque(link.at(i)) for number, link in links.items()}
            for op, fields, expiry, is_guarded in zip(ops, records, self._expiry[span], guards, strict=True):
                target, *offsets, link, row = fields
                if op in (READ, ADD_TO):
                    value = f.load(place := f.offset(patterns[link], row * GROUP))
                    if op == ADD_TO:
                        f.store(value + operand(offsets[0]), place)
                        continue
                else:
                    name = OPS[op]
                    operands = [*map(operand, offsets[: arity(name)])]
                    value = ARITHMETIC[ABSORBING.get(name, name)](*operands)
                    if is_guarded:
                        value = f.select(
                            f.compare("uno", value, value), absorbed(name, value, *operands), value
                        )
                held[target] = value
                if expiry >= run.stop:
                    f.store(value, f.offset(here, target))
        return f
