"""The instructions of a tape, compiled once in a process. Each does one operation on a block of points.

Operands are offsets into a workspace of doubles. A negative offset holds a uniform value, one that is the
same at every point, repeated `LANES` times.
"""

import ctypes
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from asys_mcp.expression.engines.native.arithmetic import ABSORBING, ARITHMETIC, absorbed
from asys_mcp.expression.engines.native.elementary import ELEMENTARY
from asys_mcp.expression.engines.native.ir import Code, Function, Vector, register_lanes
from asys_mcp.expression.engines.native.links import GROUP, SEEDS, Link, mover
from asys_mcp.expression.functions import FUNCTIONS

LANES = 16
PADDING = 8  # Doubles between blocks in the workspace, which spread them over the sets of the cache.
RECORD = np.dtype([("code", np.uint64), ("fields", np.int32, 6)])
"""One instruction. Its fields are the target, three operands, and two numbers whose meaning is its own."""
ABSORBED = 4
"""The field that an absorbing instruction sets once it has met a NaN."""
CALL = 11
"""Integers in a row of a script."""

_ARRAYS = "ptr %inputs, i64 %length, ptr %outputs, i64 %points"
PARAMETERS = f"ptr %space, ptr %record, i64 %block, i64 %start, {_ARRAYS}"


def _field_pointer(f: Function, index: int) -> str:
    return f.emit(f"getelementptr i32, ptr %record, i64 {2 + index}")


def field(f: Function, index: int) -> str:
    return f.emit(f"sext i32 {f.emit(f'load i32, ptr {_field_pointer(f, index)}')} to i64")


def arity(op: str) -> int:
    return FUNCTIONS[op].arity if op in FUNCTIONS else 1 if op == "copy" else 3


def _pointwise(op: str, compute: Callable[..., Vector], lanes: int) -> Function:
    f = Function(f"do_{op}", PARAMETERS, lanes)
    offsets = [field(f, index) for index in range(1 + arity(op))]
    target, *sources = (f.offset("%space", offset) for offset in offsets)
    moving = [f.emit(f"xor i64 {f.emit(f'ashr i64 {offset}, 63')}, -1") for offset in offsets[1:]]
    with f.loop("%block", lanes) as i:
        places = [
            f.offset(p, f.emit(f"and i64 {i}, {mask}")) for p, mask in zip(sources, moving, strict=True)
        ]
        f.store(compute(*map(f.load, places)), f.offset(target, i))
    return f


def _absorbing(op: str, *operands: Vector) -> Vector:
    f, plain = operands[0].function, ARITHMETIC[ABSORBING[op]](*operands)

    def mend() -> Vector:
        f.lines.append(f"store i32 1, ptr {_field_pointer(f, ABSORBED)}")
        return absorbed(op, plain, *operands)

    return f.rarely(f.compare("uno", plain, plain), plain, mend)


def _from_libm(symbol: str, *operands: Vector) -> Vector:
    return operands[0].function.each_lane(symbol, *operands)


def _linked(op: str) -> Function:
    """Copy a block from a row of a link (`read`), or add it to one (`add_to`)."""
    f = Function(f"do_{op}", PARAMETERS, GROUP)
    block = f.offset("%space", field(f, 0 if op == "read" else 1))
    link, row = Link(f, field(f, 4)), f.integer("mul", field(f, 5), GROUP)
    with f.loop("%block", GROUP) as i:
        inside, outside = f.offset(block, i), f.offset(link.at(i), row)
        if op == "read":
            f.store(f.load(outside), inside)
        else:
            f.store(f.load(outside) + f.load(inside), outside)
    return f


def _transfer(op: str) -> Function:
    """Copy a block from a row of the inputs or the seeds, or to a row of the outputs.

    Past the end of its row an `input` repeats the last point, a `seed` is zero, and an `output` is dropped.
    A whole block may lie past it.
    """
    f = Function(f"do_{op}", PARAMETERS, 1)
    array = f.entry("ptr", "%space", SEEDS) if op == "seed" else f"%{op}s"
    length = "%points" if op == "output" else "%length"
    outside = f.offset(f.offset(array, f.integer("mul", field(f, 4), length)), "%start")
    inside = f.offset("%space", field(f, 1 if op == "output" else 0))
    left = f.integer("sub", length, "%start")
    is_short = f.integer("icmp slt", left, "%block")
    count = f.emit(f"select i1 {is_short}, i64 {left}, i64 %block")
    count = f.emit(f"select i1 {f.integer('icmp slt', left, 0)}, i64 0, i64 {count}")
    target, source = (outside, inside) if op == "output" else (inside, outside)
    f.declarations.add("declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)")
    with f.when(f.integer("icmp sgt", count, 0)):
        size = f.integer("shl", count, 3)
        f.lines.append(f"call void @llvm.memcpy.p0.p0.i64(ptr {target}, ptr {source}, i64 {size}, i1 false)")
    if op != "output":
        rest = f.offset(inside, count)
        with f.when(is_short), f.loop(f.integer("sub", "%block", count), 1) as i:
            f.store(
                f.load(f.offset(f.offset(outside, left), -1)) if op == "input" else 0.0, f.offset(rest, i)
            )
    return f


def _driver() -> Function:
    f = Function(
        "run", f"ptr %space, ptr %tape, i64 %bytes, i64 %block, {_ARRAYS}, i64 %first, i64 %count", LANES
    )
    with f.loop("%count", "%block") as done, f.loop("%bytes", RECORD.itemsize) as position:
        start = f.emit(f"add i64 %first, {done}")
        record = f.emit(f"getelementptr i8, ptr %tape, i64 {position}")
        code = f.emit(f"load ptr, ptr {record}")
        f.lines.append(f"call void {code}(ptr %space, ptr {record}, i64 %block, i64 {start}, {_ARRAYS})")
    return f


def _script() -> Function:
    """Make calls in turn. Each is a row of an address and ten integers, of which a callee may read fewer."""
    f = Function("script", "ptr %calls, i64 %count", LANES)
    with f.loop("%count", 1) as number:
        call = f.offset("%calls", f.integer("mul", number, CALL))
        arguments = ", ".join(f"i64 {f.entry('i64', call, k)}" for k in range(1, CALL))
        f.lines.append(f"call void {f.entry('ptr', call, 0)}({arguments})")
    return f


class Instructions:
    def __init__(self) -> None:
        wide = 2 * register_lanes()
        functions = [
            *(_pointwise(op, compute, LANES) for op, compute in ARITHMETIC.items()),
            *(_pointwise(op, partial(_absorbing, op), wide) for op in ABSORBING),
            *(_pointwise(op, compute, wide) for op, compute in ELEMENTARY.items()),
            *(
                _pointwise(op, partial(_from_libm, op), 1)
                for op in FUNCTIONS
                if FUNCTIONS[op].native == "libm"
            ),
            *map(_linked, ("read", "add_to")),
            *map(_transfer, ("input", "seed", "output")),
        ]
        self._code = Code([*functions, _driver(), _script(), mover("spread"), mover("collect")])
        self.addresses = {f.name.removeprefix("do_"): self._code.address(f.name) for f in functions}
        pointer, integer = ctypes.c_void_p, ctypes.c_int64
        signature = ctypes.CFUNCTYPE(
            None, pointer, pointer, integer, integer, pointer, integer, pointer, integer, integer, integer
        )
        self.run = signature(self._code.address("run"))
        """Run a tape of so many bytes on each block of `count` points; see `_driver` for the arguments."""
        self.script = ctypes.CFUNCTYPE(None, pointer, integer)(self._code.address("script"))
        self.callees = {name: self._code.address(name) for name in ("run", "spread", "collect")}


@cache
def instructions() -> Instructions:
    return Instructions()
