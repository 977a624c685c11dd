"""Terms as Python expressions: for reading, and for NumPy, torch and SymPy."""

import math
from typing import ClassVar

from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.functions.record import Language
from asys_mcp.expression.printing.notation import Level, Notation, Piece, conjunction
from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.printing.symbols import Symbol
from asys_mcp.expression.written.ratios import as_ratio
from asys_mcp.expression.written.sums import limits_of
from asys_mcp.expression.written.terms import BINDERS, SUMS, Term, cases_of, table_in
from asys_mcp.expression.written.walks import everything

_RELATIONS = {"lt": "<", "le": "<=", "eq": "=="}
_DIVISIONS = {"mod": "%", "floordiv": "//"}
_ON_INTEGERS = ("min", "max", "abs")
PLAIN_DIGITS = 6


class Plain(Notation):
    """Bare function names, and few digits."""

    prefix = ""
    language: ClassVar[Language] = "text"
    truth = "({})"
    """A comparison, as the number 0 or 1."""
    calls: ClassVar[dict[str, str]] = {
        "stack": "stack({all})",
        "length": "len({0})",
        "derivative": "diff({all})",
        "sum": "sum({0})",
        "product": "prod({0})",
        "logsumexp": "logsumexp([{0}])",
        "i": "1j",
        **{op: op + "({all})" for op in ("re", "im", "conj", "arg", "factorial", "binomial")},
    }
    """Templates for what has no record."""

    def symbol(self, symbol: Symbol, indices: list[str], arguments: list[str]) -> str:
        subscripts = f"[{', '.join(indices)}]" if indices else ""
        return symbol.identifier + subscripts + (f"({', '.join(arguments)})" if arguments else "")

    def number(self, size: float) -> Piece:
        if not math.isfinite(size):
            return Piece(f"{self.prefix}{size}")
        ratio = as_ratio(size)
        if ratio is None or (not ratio.pi and ratio.bottom in (2, 4)):
            return Piece(self.decimal(size))
        top = f"{ratio.top} * {self.prefix}pi".removeprefix("1 * ") if ratio.pi else str(ratio.top)
        text = f"{top} / {ratio.bottom}".removesuffix(" / 1")
        return Piece(text, Level.PRODUCT if " " in text else Level.ATOM)

    def decimal(self, size: float) -> str:
        if not self.exact:
            return f"{size:.{max(PLAIN_DIGITS, self.outline.digits or 0)}g}"
        return repr(size).removesuffix(".0") if size < 1e9 else repr(size)

    def sign(self, negative: bool, leading: bool) -> str:
        return "-" * negative if leading else " - " if negative else " + "

    def parenthesize(self, text: str) -> str:
        return f"({text})"

    def product(self, factors: list[Piece]) -> Piece:
        if [piece.text for piece in factors[1:2]] == ["1j"] and factors[0].text.replace(".", "").isdigit():
            factors = [Piece(factors[0].text + "j"), *factors[2:]]
        later = Level.POWER if self.exact else Level.PRODUCT
        texts = [self.enclose(piece, later if n else Level.PRODUCT) for n, piece in enumerate(factors)]
        return Piece(" * ".join(texts), Level.PRODUCT) if len(texts) > 1 else factors[0]

    def quotient(self, top: Piece, bottom: Piece) -> Piece:
        return Piece(
            f"{self.enclose(top, Level.PRODUCT)} / {self.enclose(bottom, Level.POWER)}", Level.PRODUCT
        )

    def operation(self, term: Term) -> Piece:
        op, args = term.op, term.args
        if op == "pow":
            return Piece(f"{self.base(term)}**{self.write(args[1], Level.ATOM)}", Level.POWER)
        if op in BINDERS:
            limits, body = limits_of(term)
            loops = "".join(self._loop(*limit) for limit in limits)
            return Piece(self.calls[op].format(self.argument(op, body) + loops))
        if op in _RELATIONS:
            return Piece(
                f"int({self.condition(term)})" if term.whole else self.truth.format(self.condition(term))
            )
        if op in _DIVISIONS:
            text = f"{self.write(args[0], Level.PRODUCT)} {_DIVISIONS[op]} {self.write(args[1], Level.ATOM)}"
            return Piece(text, Level.SUM)
        if term.is_case:
            return Piece(f"({' '.join(self.cases(term))})")
        if op == "complex":
            return Piece(f"{self.write(args[0])} + 0j", Level.SUM)
        if op in ("matmul", "row", "spread"):
            return self.vector(term)
        if term.whole and op in _ON_INTEGERS:
            return Piece(f"{op}({', '.join(map(self.write, args))})")
        texts = [self.argument(op, arg) for arg in args]
        if op == "where":
            texts[0] = self.condition(args[0])
        call = self.template(term)
        return Piece(
            call.format(*texts, all=", ".join(texts)),
            Level.PRODUCT if call.startswith("({0})") else Level.ATOM,
        )

    def _loop(self, index: Term, start: Term, stop: Term) -> str:
        limits = f"{self.write(start)}, {self.write(stop)}".removeprefix("0, ")
        return f" for {self.write(index)} in range({limits})"

    def template(self, term: Term) -> str:
        return self.calls.get(term.op) or FUNCTIONS[term.op].call(self.language)

    def cases(self, term: Term) -> list[str]:
        cases, otherwise = cases_of(term)
        return [
            *(f"{self.write(then)} if {self.condition(test)} else" for test, then in cases),
            self.write(otherwise),
        ]

    def base(self, power: Term) -> str:
        return self.write(power.args[0], Level.ATOM)

    def argument(self, op: str, term: Term) -> str:
        return self.write(term)

    def condition(self, term: Term) -> str:
        if tests := conjunction(term):
            return " & ".join(f"({self.condition(test)})" for test in tests)
        if term.op not in _RELATIONS:
            return f"{self.write(term)} != 0"
        return f"{self.write(term.args[0])} {_RELATIONS[term.op]} {self.write(term.args[1])}"

    def vector(self, term: Term) -> Piece:
        if term.op == "matmul":
            return Piece(f"{self.write(term.args[0])} @ {self.write(term.args[1])}", Level.PRODUCT)
        return (
            Piece(f"{self.write(term.args[0])}[{term.data}]")
            if term.op == "row"
            else self.piece(term.args[0])
        )


class Program(Plain):
    """A sequence is a function of its index, and a table whose rows stand alone is a list of them."""

    exact = True

    def __init__(self, outline: Outline) -> None:
        super().__init__(outline)
        self.in_rows = {
            fitted.table
            for fitted in outline.fitted
            if fitted.as_whole or fitted.is_ragged or fitted.table.term.whole
        }

    def use(self, term: Term, in_full: bool = False) -> str:
        name = self.outline.symbols[term.data].identifier
        if not term.args or term.data in self.outline.owners:
            return name
        pairs = zip(term.data.variables, term.args, strict=True)
        texts = (self.write(arg) if v.is_index or in_full else self.argument("use", arg) for v, arg in pairs)
        return f"{name}({', '.join(texts)})"

    def entry(self, array: Term, indices: list[Term]) -> str:
        if array.op == "table" and array.data not in self.in_rows:
            return super().entry(array, indices)
        return super().entry(array, []) + "".join(f"[{self.write(index)}]" for index in indices)

    def base(self, power: Term) -> str:
        """A power of integers could grow too large for torch, and must stay a float."""
        base = power.args[0]
        if base.op == "const" and base.whole and power.args[1].whole and abs(base.data) > 1:
            return repr(base.data) if base.data > 0 else f"({base.data!r})"
        return super().base(power)


class NumPy(Program):
    """A vector's entries lie along the last axis."""

    prefix = "np."
    truth = "np.float64({})"
    language: ClassVar[Language] = "numpy"
    calls: ClassVar[dict[str, str]] = Plain.calls | {
        "stack": "np.stack(np.broadcast_arrays({all}), -1)",
        "product": "math.prod({0})",
        "re": "np.real({0})",
        "im": "np.imag({0})",
        "conj": "np.conj({0})",
        "arg": "np.angle({0})",
    }

    def vector(self, term: Term) -> Piece:
        if term.op == "matmul":
            return Piece(f"{self.write(term.args[1])} @ {self.write(term.args[0])}.T", Level.PRODUCT)
        return Piece(
            f"{self.write(term.args[0], Level.ATOM)}[..., {term.data if term.op == 'row' else None}]"
        )


class Torch(NumPy):
    prefix = "torch."
    truth = "({}).double()"
    language = "torch"
    calls: ClassVar[dict[str, str]] = NumPy.calls | {
        "stack": "torch.stack(torch.broadcast_tensors({all}), -1)",
        "re": "torch.real({0})",
        "im": "imag({0})",
        "conj": "torch.conj({0})",
        "arg": "torch.angle({0})",
        "sign": "torch.sgn({0})",
    }

    def __init__(self, outline: Outline) -> None:
        super().__init__(outline)
        self._numbers: set[Term] = set()
        """The terms that may be numbers of Python's, which torch's functions do not take."""
        while len(self._numbers) < len(
            found := {term for term in outline.terms if self._may_be_number(term)}
        ):
            self._numbers = found

    def _may_be_number(self, term: Term) -> bool:
        op, args = term.op, term.args
        if term.whole or op in ("const", "i", "factorial", "binomial"):
            return True
        if op in ("table", "item"):
            return bool(table := table_in(term)) and not table.fitted and not table.depth  # type: ignore[union-attr]
        if op == "use":
            return term.data.body in self._numbers
        if term.is_case:
            return not self._numbers.isdisjoint(args[1:])
        if op in ("sum", "product"):  # It may be empty.
            return args[3] in self._numbers or not {args[1].op, args[2].op} <= {"const", "length"}
        return op in (*SUMS, "neg", "mul", "div", "pow", "complex") and self._numbers.issuperset(args)

    def operation(self, term: Term) -> Piece:
        if term.op != "only":
            return super().operation(term)
        test = self.condition(term.args[0])
        return Piece(f"only({test if term.data else f'~({test})'}, {self.argument('only', term.args[1])})")

    def entry(self, array: Term, indices: list[Term]) -> str:
        return "self." * (array.op == "table" and array.data.fitted) + super().entry(array, indices)

    def argument(self, op: str, term: Term) -> str:
        function = FUNCTIONS.get(op)
        takes_numbers = op in ("sum", "product", "length", "factorial", "binomial") or (
            function is not None and (function.orders is not None or not function.in_torch)
        )
        is_array = term.op == "table" and term.data.depth
        is_number = term in self._numbers and not takes_numbers and not is_array
        return f"tensor({self.write(term)})" if is_number else self.write(term)

    def condition(self, term: Term) -> str:
        is_number = not term.whole and self._numbers.issuperset(
            term.args if term.op in _RELATIONS else [term]
        )
        return f"torch.tensor({super().condition(term)})" if is_number else super().condition(term)


class SymPy(Program):
    """A vector is written as its entry `i`."""

    exact = False
    prefix = "sp."
    truth = "where({}, 1, 0)"
    language = "sympy"
    calls: ClassVar[dict[str, str]] = Plain.calls | {
        "stack": "[{all}]",
        "sum": "sp.Add(*[{0}])",
        "product": "sp.Mul(*[{0}])",
        "logsumexp": "logsumexp(*[{0}])",
        "i": "sp.I",
        "factorial": "sp.factorial({0})",
        "binomial": "sp.binomial({all})",
    }

    def __init__(self, outline: Outline) -> None:
        super().__init__(outline)
        self.in_rows |= {fitted.table for fitted in outline.fitted if not fitted.table.fitted}

    def number(self, size: float) -> Piece:
        ratio = as_ratio(size)
        if ratio and not ratio.pi:
            return Piece(f"sp.Rational({ratio.top}, {ratio.bottom})")
        return Piece("sp.oo") if size == math.inf else super().number(size)

    def decimal(self, size: float) -> str:
        return repr(size).removesuffix(".0")

    def piece(self, term: Term) -> Piece:
        if term.op == "div" and all(arg.whole for arg in term.args):
            return Piece(f"sp.Rational({', '.join(map(self.write, term.args))})")
        piece = super().piece(term)
        return Piece(piece.text + "[i]") if term.op in ("use", "table") and self.outline.rows[term] else piece

    def template(self, term: Term) -> str:
        is_complex = term.op == "abs" and any(inner.op == "i" for inner in everything([term]))
        return "modulus({0})" if is_complex else super().template(term)

    def condition(self, term: Term) -> str:
        if term.whole:
            return super().condition(term)
        if term.op not in _RELATIONS:
            return f"sp.Ne({self.write(term)}, 0)"
        return f"sp.{term.op.capitalize()}({', '.join(map(self.write, term.args))})"

    def vector(self, term: Term) -> Piece:
        if term.op == "spread":
            return self.piece(term.args[0])
        first, last = (self.write(term.args[k]).removesuffix("[i]") for k in (0, -1))
        return Piece(f"{last}[{term.data}]" if term.op == "row" else f"dot({first}[i], {last})")
