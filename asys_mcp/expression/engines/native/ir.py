"""Write LLVM functions over vectors of doubles as text, and load them into this process."""

import struct
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import TypeAlias

import llvmlite.binding as llvm

Operand: TypeAlias = "Vector | float"


@cache
def _host() -> tuple[str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    llvm.check_jit_execution()
    try:
        return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list the features everywhere; the name implies them.
        return llvm.get_host_cpu_name(), ""


def register_lanes() -> int:
    """How many doubles to work on at once in code that needs every register."""
    return 8 if "+avx512f" in _host()[1] else 4


class Vector:
    """Doubles in a function under construction. Each operator writes one IEEE 754 instruction."""

    def __init__(self, function: "Function", name: str) -> None:
        self.function, self.name = function, name

    def __add__(self, other: Operand) -> "Vector":
        return self.function.arithmetic("fadd", self, other)

    def __sub__(self, other: Operand) -> "Vector":
        return self.function.arithmetic("fsub", self, other)

    def __mul__(self, other: Operand) -> "Vector":
        return self.function.arithmetic("fmul", self, other)

    def __truediv__(self, other: Operand) -> "Vector":
        return self.function.arithmetic("fdiv", self, other)

    def __rtruediv__(self, other: float) -> "Vector":
        return self.function.arithmetic("fdiv", other, self)

    def __neg__(self) -> "Vector":
        return self.function.vector(f"fneg {self.function.type} {self.name}")

    def __abs__(self) -> "Vector":
        return self.function.intrinsic("fabs", self)


class Function:
    """A function that returns nothing. Masks, integers and pointers are passed around by their LLVM names."""

    def __init__(self, name: str, parameters: str, lanes: int) -> None:
        self.name, self.lanes = name, lanes
        self.type, self._bits, self._mask = (f"<{lanes} x {kind}>" for kind in ("double", "i64", "i1"))
        self.declarations: set[str] = set()
        self.lines = [f"define void @{name}({parameters}) nounwind {{", "entry:"]
        self._label = "entry"

    def emit(self, instruction: str) -> str:
        name = f"%v{len(self.lines)}"
        self.lines.append(f"{name} = {instruction}")
        return name

    def vector(self, instruction: str) -> Vector:
        return Vector(self, self.emit(instruction))

    def _name(self, operand: Operand) -> str:
        if isinstance(operand, Vector):
            return operand.name
        return f"splat (double 0x{struct.pack('>d', operand).hex()})"

    def load(self, pointer: str) -> Vector:
        return self.vector(f"load {self.type}, ptr {pointer}, align 8")

    def store(self, value: Operand, pointer: str) -> None:
        self.lines.append(f"store {self.type} {self._name(value)}, ptr {pointer}, align 8")

    def broadcast(self, pointer: str) -> Vector:
        """One double from memory, in every lane."""
        value = self.emit(f"load double, ptr {pointer}")
        first = self.vector(f"insertelement {self.type} poison, double {value}, i32 0")
        return self.shuffle(first, first, [0] * self.lanes)

    def shuffle(self, a: Vector, b: Vector, lanes: Sequence[int]) -> Vector:
        """The chosen lanes, of which those of `b` are counted after those of `a`."""
        chosen = f"<{self.lanes} x i32> <{', '.join(f'i32 {lane}' for lane in lanes)}>"
        return self.vector(f"shufflevector {self.type} {a.name}, {self.type} {b.name}, {chosen}")

    def opaque(self, pointer: str) -> str:
        """The same address, of which LLVM knows nothing. It then spends no time on its many offsets."""
        return self.emit(f"freeze ptr {pointer}")

    def integer(self, instruction: str, a: str | int, b: str | int) -> str:
        return self.emit(f"{instruction} i64 {a}, {b}")

    def entry(self, kind: str, pointer: str, index: str | int) -> str:
        """An entry of an array of pointers or integers of 64 bits."""
        return self.emit(f"load {kind}, ptr {self.offset(pointer, index)}")

    def offset(self, pointer: str, doubles: str | int) -> str:
        return self.emit(f"getelementptr double, ptr {pointer}, i64 {doubles}")

    def arithmetic(self, instruction: str, a: Operand, b: Operand) -> Vector:
        return self.vector(f"{instruction} {self.type} {self._name(a)}, {self._name(b)}")

    def intrinsic(self, name: str, *operands: Operand) -> Vector:
        callee = f"{self.type} @llvm.{name}.v{self.lanes}f64"
        self.declarations.add(f"declare {callee}({', '.join([self.type] * len(operands))})")
        return self.vector(f"call {callee}({', '.join(f'{self.type} {self._name(x)}' for x in operands)})")

    def fma(self, a: Operand, b: Operand, c: Operand) -> Vector:
        """`a * b + c`, rounded once."""
        return self.intrinsic("fma", a, b, c)

    def each_lane(self, symbol: str, *operands: Vector) -> Vector:
        """Call a scalar C function on every lane."""
        self.declarations.add(f"declare double @{symbol}({', '.join(['double'] * len(operands))})")
        result = "poison"
        for lane in range(self.lanes):
            scalars = [self.emit(f"extractelement {self.type} {x.name}, i32 {lane}") for x in operands]
            value = self.emit(f"call double @{symbol}({', '.join(f'double {scalar}' for scalar in scalars)})")
            result = self.emit(f"insertelement {self.type} {result}, double {value}, i32 {lane}")
        return Vector(self, result)

    def compare(self, predicate: str, a: Operand, b: Operand) -> str:
        return self.emit(f"fcmp {predicate} {self.type} {self._name(a)}, {self._name(b)}")

    def masks(self, instruction: str, a: str, b: str) -> str:
        return self.emit(f"{instruction} {self._mask} {a}, {b}")

    def select(self, mask: str, a: Operand, b: Operand) -> Vector:
        choices = f"{self.type} {self._name(a)}, {self.type} {self._name(b)}"
        return self.vector(f"select {self._mask} {mask}, {choices}")

    def bitwise(self, instruction: str, a: Vector, b: Vector | int) -> Vector:
        """An integer instruction on the bits of doubles."""
        left, right = (
            f"splat (i64 {x})"
            if isinstance(x, int)
            else self.emit(f"bitcast {self.type} {x.name} to {self._bits}")
            for x in (a, b)
        )
        result = self.emit(f"{instruction} {self._bits} {left}, {right}")
        return self.vector(f"bitcast {self._bits} {result} to {self.type}")

    def rarely(self, mask: str, usual: Vector, otherwise: Callable[[], Vector]) -> Vector:
        """`select(mask, otherwise(), usual)`, which skips the code of `otherwise` if no lane needs it."""
        before, rare, after = self._label, f"rare{len(self.lines)}", f"after{len(self.lines)}"
        packed = self.emit(f"bitcast {self._mask} {mask} to i{self.lanes}")
        needed = self.emit(f"icmp ne i{self.lanes} {packed}, 0")
        self._branch(f"i1 {needed}, label %{rare}, label %{after}, !prof !0", rare)
        mended = self.select(mask, otherwise(), usual)
        self._branch(f"label %{after}", after)
        return self.vector(f"phi {self.type} [{usual.name}, %{before}], [{mended.name}, %{rare}]")

    @contextmanager
    def loop(self, stop: str, step: str | int) -> Iterator[str]:
        """Repeat for an index from 0 while it is below `stop`, and at least once."""
        before, head = self._label, f"loop{len(self.lines)}"
        self._branch(f"label %{head}", head)
        index = self.emit(f"phi i64 [0, %{before}], [%{head}.next, %{head}.latch]")
        yield index
        self._branch(f"label %{head}.latch", f"{head}.latch")
        self.lines.append(f"%{head}.next = add i64 {index}, {step}")
        more = self.emit(f"icmp slt i64 %{head}.next, {stop}")
        self._branch(f"i1 {more}, label %{head}, label %{head}.end", f"{head}.end")

    def fold(
        self, stop: str, start: Sequence[Operand], body: Callable[[str, list[Vector]], list[Vector]]
    ) -> list[Vector]:
        """A loop in steps of 1 that carries vectors, which `body` gets with the index and returns changed."""
        before = self._label
        with self.loop(stop, 1) as index:
            head, line = self._label, len(self.lines)
            results = body(index, [self.vector("") for _ in start])
        for k, (first, result) in enumerate(zip(start, results, strict=True), line):
            self.lines[k] += (
                f"phi {self.type} [{self._name(first)}, %{before}], [{result.name}, %{head}.latch]"
            )
        return results

    @contextmanager
    def when(self, condition: str) -> Iterator[None]:
        then, after = f"then{len(self.lines)}", f"after{len(self.lines)}"
        self._branch(f"i1 {condition}, label %{then}, label %{after}", then)
        yield
        self._branch(f"label %{after}", after)

    def _branch(self, operands: str, next_label: str) -> None:
        self.lines += [f"br {operands}", f"{next_label}:"]
        self._label = next_label


class Code:
    """Functions as machine code, which stays in memory as long as this object does."""

    def __init__(self, functions: Iterable[Function]) -> None:
        lines, declarations = ['!0 = !{!"branch_weights", i32 1, i32 1000}'], set()
        for function in functions:
            lines += [*function.lines, "ret void", "}"]
            declarations |= function.declarations
        cpu, features = _host()
        target = llvm.Target.from_triple(llvm.get_process_triple())
        machine = target.create_target_machine(cpu=cpu, features=features, opt=1, jit=True)
        # Only the object file is kept. The module, which is many times larger, goes with its own context.
        with llvm.create_context() as context:
            text = "\n".join([*sorted(declarations), *lines])
            with llvm.parse_assembly(text, context) as module:
                module.triple, module.data_layout = machine.triple, str(machine.target_data)
                compiled = machine.emit_object(module)
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(compiled))
        self._engine.finalize_object()

    def address(self, name: str) -> int:
        return int(self._engine.get_function_address(name))
