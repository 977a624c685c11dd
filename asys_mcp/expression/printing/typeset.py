"""Terms as a mathematician writes them, in whichever markup a subclass supplies."""

import itertools
import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.functions.record import FIRST, Sign
from asys_mcp.expression.printing.breaking import LINE
from asys_mcp.expression.printing.notation import Level, Notation, Piece, conjunction, lines, with_starts
from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.printing.symbols import Symbol
from asys_mcp.expression.printing.values import Entry, Fitted
from asys_mcp.expression.written.ratios import SHORT_DIGITS, as_ratio, is_short
from asys_mcp.expression.written.sums import limits_of
from asys_mcp.expression.written.terms import BINDERS, ZERO, Definition, Term, cases_of
from asys_mcp.expression.written.walks import walk

GAP = "\N{EM QUAD}"
_DIGITS = 10
_SHORT_EXPONENT = 16
_SHORT_COLUMN = 12
_PAGE = 92
_LISTED = 512  # The most entries of one parameter that the table spells out.
_RELATIONS = {"lt": "<", "le": "≤", "eq": "="}
_CIRCULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_PARTS = {"re": "Re", "im": "Im", "arg": "arg", "length": "len"}


class Equation(NamedTuple):
    left: str
    right: list[str]
    """One line, or the several of a long sum."""


class Value(NamedTuple):
    symbol: str
    value: str
    origin: str
    """The parameter's name in `model.py`, as plain text. It is empty for a fixed constant."""


def _width(entry: Entry) -> int:
    return len(f"{entry.value:.{entry.digits or _DIGITS}g}".replace("e", " x10"))


def _is_tabled(fitted: Fitted) -> bool:
    count = len(fitted.nonzero)
    return 3 < count <= _LISTED and 2 * count > math.prod(fitted.shape)


class Typeset(Notation):
    """Text given to `operator` and `fence` is in Unicode."""

    def __init__(self, outline: Outline) -> None:
        super().__init__(outline)
        self._constants: dict[float, Symbol] = {}
        self._numerals: set[str] = set()
        self._series: set[str] = set()
        """What ends in a summation sign's reach, and so would swallow a factor after it."""

    @abstractmethod
    def word(self, text: str, upright: bool = False) -> str:
        """Letters and digits. A single letter is italic unless `upright`, and a Greek name is its letter."""

    @abstractmethod
    def operator(self, text: str) -> str: ...

    @abstractmethod
    def fence(self, text: str, pair: str) -> str: ...

    @abstractmethod
    def layout(self, kind: str, *parts: str) -> str:
        """A fraction, a power, an accent, a sum and so on. Cases are values with a test between each two."""

    def equations(self) -> tuple[list[Equation], list[Equation]]:
        """The fields, and the definitions that they use."""
        fields = []
        for field in self.outline.fields:
            for part, name in zip(field.parts, ("Re", "Im"), strict=False):
                prefix = self.word(name) + self.operator(" ") if len(field.parts) == 2 else ""
                left = self.symbol(field.symbol, [], self._coordinates(part))
                if prefix and any(
                    term.op == "use" and term.data is part
                    for d in self.outline.ordered
                    for term in walk(d.body)
                ):
                    left += self.operator("=") + self.use(part.at())
                fields.append(Equation(prefix + left, lines(self.summands(part.body), LINE)))
        return fields, [self._equation(definition) for definition in self.outline.definitions]

    def _equation(self, definition: Definition) -> Equation:
        (left, right), *starts = with_starts(definition, definition in self.outline.recurrences)
        pieces = self.summands(right)
        for start, value in starts:
            pieces[-1] = pieces[-1][0] + self.operator(","), pieces[-1][1]
            text = self.operator(GAP) + self.use(start) + self.operator("=") + self.write(value)
            pieces.append((text, 12 + self.outline.widths.get(value, 3 * value.size)))
        head = self.use(left, in_full=True)
        if all(variable.is_index for variable in definition.variables) and not starts:
            head = self.symbol(
                self.outline.symbols[definition], [*map(self.write, left.args)], self._coordinates(definition)
            )
        return Equation(head, lines(pieces, LINE))

    def _coordinates(self, definition: Definition) -> list[str]:
        return [self.symbol(self.outline.coordinates[k]) for k in sorted(self.outline.reads[definition.body])]

    def values(self, with_tables: bool = False) -> Iterator[Value]:
        """The parameters, then the long constants that `equations` has given a symbol.

        `with_tables` leaves the entries of vectors and matrices to `tables`.
        """
        for fitted in self.outline.fitted:
            symbol, listed = self.outline.symbols[fitted.table], fitted.nonzero
            if fitted.table.layer or len(listed) > _LISTED or (with_tables and _is_tabled(fitted)):
                shape = self.operator("×").join(self.word(str(n)) for n in fitted.shape)
                if fitted.is_ragged:
                    shape = self.word(str(len(fitted.entries)))
                yield Value(
                    self.symbol(symbol), self.layout("power", self.operator("ℝ"), shape), fitted.origin
                )
                continue
            for index, entry in listed.items():
                origin = entry.origin + ", fixed" * bool(entry.fixed and entry.origin)
                yield Value(
                    self.symbol(symbol, [self.word(str(k)) for k in index]), self._value(entry), origin
                )
            if len(listed) < len(fitted.entries):
                rest = self.word("other") + self.operator(" ") if listed else ""
                yield Value(rest + self.symbol(symbol), self.word("0"), f"{fitted.origin}, fixed")
        for size, symbol in self._constants.items():
            yield Value(self.symbol(symbol), self._value(Entry(size, self.outline.digits, True, "")), "")

    def tables(self, widest: int) -> Iterator[list[list[str]]]:
        """Vectors and the columns of matrices side by side: a head, then a row for each index."""
        letter = self.word("k")
        groups: dict[int, list[list[list[str]]]] = {}
        used: dict[int, int] = {}
        for fitted in filter(_is_tabled, self.outline.fitted):
            length = fitted.shape[0]
            for rest in dict.fromkeys(index[1:] for index in fitted.entries):
                indices = [letter, *(self.word(str(k)) for k in rest)]
                cells = [fitted.entries.get((k, *rest)) for k in range(length)]
                column = [self.symbol(self.outline.symbols[fitted.table], indices)]
                column += [self._value(cell) if cell else "" for cell in cells]
                kind = max(length, _SHORT_COLUMN)
                width = max(len(fitted.table.name), *map(_width, filter(None, cells))) + 3
                if kind not in groups or len(groups[kind][-1]) == widest or used[kind] + width > _PAGE:
                    groups.setdefault(kind, []).append([])
                    used[kind] = 0
                groups[kind][-1].append(column)
                used[kind] += width
        for columns in itertools.chain(*groups.values()):
            rows = enumerate(itertools.zip_longest(*columns, fillvalue=""), -1)
            yield [[self.word(str(k)) if k >= 0 else letter, *row] for k, row in rows if any(row)]

    def _value(self, entry: Entry) -> str:
        size = abs(entry.value)
        if not math.isfinite(size) or (entry.fixed and as_ratio(size)):
            piece = self.number(size)
        else:
            piece = self._decimal(size, max(entry.digits or _DIGITS, SHORT_DIGITS * entry.fixed))
        return self.enclose(piece._replace(negative=entry.value < 0), Level.SUM)

    def _list(self, items: list[str]) -> str:
        return self.operator(",").join(items)

    def symbol(
        self, symbol: Symbol, indices: list[str] | None = None, arguments: list[str] | None = None
    ) -> str:
        glyph = symbol.glyph
        text = self.layout(glyph.accent, self.word(glyph.base)) if glyph.accent else self.word(glyph.base)
        if subscripts := self._list([*map(self.word, glyph.subscripts), *(indices or [])]):
            text = self.layout("subscript", text, subscripts)
        return self.layout("function", text, self.parenthesize(self._list(arguments))) if arguments else text

    def number(self, size: float) -> Piece:
        if not math.isfinite(size):
            return Piece(self.operator("∞") if size == math.inf else self.word("NaN"))
        if ratio := as_ratio(size):
            top = self.word(str(ratio.top)) * (ratio.top != 1 or not ratio.pi) + self.word("pi") * ratio.pi
            piece = Piece(top, Level.ATOM if ratio.top == 1 else Level.PRODUCT)
            if ratio.bottom > 1:
                piece = self.quotient(piece, Piece(self.word(str(ratio.bottom))))
        elif is_short(size):
            piece = self._decimal(size, SHORT_DIGITS)
        else:
            if size not in self._constants:
                self._constants[size] = self.outline.namer.claim("kappa", numbered=True)
            return Piece(self.symbol(self._constants[size]))
        self._numerals.add(piece.text)
        return piece

    def _decimal(self, size: float, digits: int) -> Piece:
        mantissa, _, exponent = f"{size:.{digits}g}".partition("e")
        if not exponent:
            return Piece(self.word(mantissa))
        order = self.sign(int(exponent) < 0, leading=True) + self.word(str(abs(int(exponent))))
        factor = "" if mantissa == "1" else self.word(mantissa) + self.operator("×")
        return Piece(factor + self.layout("power", self.word("10"), order), Level.PRODUCT)

    def sign(self, negative: bool, leading: bool) -> str:
        return self.operator("−") if negative else "" if leading else self.operator("+")

    def parenthesize(self, text: str) -> str:
        return self.fence(text, "()")

    def product(self, factors: list[Piece]) -> Piece:
        factors = [
            *(p._replace(level=Level.SUM) if p.text in self._series else p for p in factors[:-1]),
            factors[-1],
        ]
        text = self.enclose(factors[0], Level.PRODUCT)
        for piece in factors[1:]:
            text += self.operator("⋅" if piece.text in self._numerals else " ") + self.enclose(
                piece, Level.PRODUCT
            )
        if factors[0].text in self._numerals:
            self._numerals.add(text)
        if factors[-1].text in self._series:
            self._series.add(text)
        return Piece(text, Level.PRODUCT)

    def quotient(self, top: Piece, bottom: Piece) -> Piece:
        text = self.layout("fraction", top.text, bottom.text)
        if top.text in self._numerals and bottom.text in self._numerals:
            self._numerals.add(text)
        return Piece(text, Level.PRODUCT)

    def operation(self, term: Term) -> Piece:
        op, args = term.op, term.args
        if op in ("spread", "complex"):
            return self.piece(args[0])
        if op in BINDERS:
            return self._over(term)
        if op == "derivative":
            return self._derivative(term)
        if op == "i":
            return Piece(self.word("i", upright=True))
        if op in ("mul0", "matmul"):
            return self.product([Piece(self.write(arg, Level.PRODUCT)) for arg in args])
        if (
            op == "pow"
            and args[0].op in _CIRCULAR
            and args[1].op == "const"
            and args[1].whole
            and args[1].data > 1
        ):
            name = self.layout("power", self.word(args[0].op), self.write(args[1]))
            return Piece(
                self.layout("function", name, self.parenthesize(self.write(args[0].args[0]))), Level.POWER
            )
        if op == "pow":
            base = self.write(args[0], Level.ATOM)
            text = self.layout("power", base, self._exponent(args[1]))
            if base in self._numerals:
                self._numerals.add(text)
            return Piece(text, Level.POWER)
        if op in ("exp", "expm1"):
            power = self._exponential(args[0])
            return (
                power if op == "exp" else Piece(power.text + self.operator("−") + self.word("1"), Level.SUM)
            )
        if op in _RELATIONS:
            return Piece(self.fence(self._test(term), "[]"))
        if op == "where":
            cases, otherwise = cases_of(term) if term.is_case else ([args[:2]], args[2])
            parts = [text for test, then in cases for text in (self.write(then), self._test(test))]
            return Piece(self.layout("cases", *parts, self.write(otherwise)), Level.SUM)
        if op == "mod":
            return Piece(self.operator("mod").join(self.write(arg, Level.PRODUCT) for arg in args), Level.SUM)
        if op == "factorial":
            return Piece(self.write(args[0], Level.ATOM) + self.operator("!"), Level.POWER)
        if op == "log1p":
            return self.call("log", [self.word("1") + self.signed(self.piece(args[0]), leading=False)])
        return self._function(term, [self.write(arg) for arg in args])

    def _function(self, term: Term, texts: list[str]) -> Piece:
        op = term.op
        if op == "row":
            return Piece(self.layout("subscript", self.parenthesize(texts[0]), self.word(str(term.data))))
        if layout := {"stack": "column", "binomial": "binomial"}.get(op):
            return Piece(self.layout(layout, *texts))
        if layout := {"sqrt": "root", "conj": "bar"}.get(op):
            return Piece(self.layout(layout, texts[0]), Level.POWER)
        if op == "floordiv":
            return Piece(self.fence(self.layout("fraction", *texts), "⌊⌋"))
        if op in _PARTS:
            return self.call(_PARTS[op], texts)
        if fence := FUNCTIONS[op].fence:
            return Piece(self.fence(texts[0], fence))
        if op == "lgamma":
            gamma = self.layout("function", self.word("Gamma"), self.parenthesize(texts[0]))
            return Piece(self.word("log") + self.fence(gamma, "||"), Level.POWER)
        return self.call(FUNCTIONS[op].typeset or op, texts)

    def _over(self, term: Term) -> Piece:
        """A sum over all entries of a vector has no upper limit."""
        limits, body = limits_of(term)
        _, start, stop = limits[0]
        indices = self._list([self.write(index) for index, _, _ in limits])
        if any(limit[1:] != (start, stop) for limit in limits):
            lower, upper = self.layout("lines", *(self._range(*limit) for limit in limits)), ""
        elif stop.op == "length":
            lower, upper = indices + (self.operator("≥") + self.write(start)) * (start is not ZERO), ""
        else:
            lower, upper = indices + self.operator("=") + self.write(start), self.write(stop - 1)
        piece = self.piece(body)
        negative = piece.negative and term.op == "sum"
        summand = self.enclose(piece._replace(negative=piece.negative != negative), Level.PRODUCT)
        text = self.layout(term.op, lower, upper, summand)
        self._series.add(text)
        return Piece(text, Level.PRODUCT, negative)

    def _range(self, index: Term, start: Term, stop: Term) -> str:
        return self.operator("≤").join(map(self.write, [start, index, stop - 1][: 3 - (stop.op == "length")]))

    def _derivative(self, term: Term) -> Piece:
        steps = []
        while term.op == "derivative":
            term, by = term.args
            steps.append(self.write(by))

        def power(text: str, count: int) -> str:
            return self.layout("power", text, self.word(str(count))) if count > 1 else text

        sign = self.operator("∂")
        top = power(sign, len(steps))
        bottom = self.operator(" ").join(sign + power(by, steps.count(by)) for by in dict.fromkeys(steps))
        if (piece := self.piece(term)).level == Level.ATOM and not piece.negative:
            return Piece(self.layout("fraction", top + piece.text, bottom), Level.PRODUCT)
        return Piece(self.layout("fraction", top, bottom) + self.enclose(piece, Level.ATOM), Level.PRODUCT)

    def call(self, sign: Sign | str, texts: list[str]) -> Piece:
        """A function of these arguments."""
        sign = Sign(sign) if isinstance(sign, str) else sign
        name = self.word(sign.letters)
        if sign.mark == "tilde":
            name = self.layout("tilde", name)
        elif sign.mark == "prime":
            name = self.layout("power", name, self.operator("′"))
        if sign.subscript == FIRST:
            name, texts = self.layout("subscript", name, texts[0]), texts[1:]
        elif sign.subscript:
            index = self.sign(sign.subscript[0] == "-", leading=True) + self.word(sign.subscript.lstrip("-"))
            name = self.layout("subscript", name, index)
        inside = self._list(texts[:-1]) + self.operator("∣") + texts[-1] if sign.bar else self._list(texts)
        return Piece(self.layout("function", name, self.parenthesize(inside)))

    def _exponent(self, term: Term) -> str:
        if term.op == "const" and (ratio := as_ratio(abs(term.data))) and not ratio.pi:
            slash = self.operator("/").join([self.word(str(ratio.top)), self.word(str(ratio.bottom))])
            return self.sign(term.data < 0, leading=True) + slash
        return self.write(term)

    def _exponential(self, term: Term) -> Piece:
        is_short = self.outline.widths.get(term, term.size) <= _SHORT_EXPONENT
        is_flat = is_short and all(t.op not in ("div", "where", *BINDERS) for t in walk(term))
        if (term.size == 1 or is_flat) and not self.outline.namer.is_taken("e"):
            return Piece(self.layout("power", self.word("e", upright=True), self.write(term)), Level.POWER)
        return self.call("exp", [self.write(term)])

    def _test(self, term: Term) -> str:
        if tests := conjunction(term):
            return (self.operator(",") + self.operator(" ")).join(map(self._test, tests))
        if term.op not in _RELATIONS:
            return self.write(term) + self.operator("≠") + self.word("0")
        return self.write(term.args[0]) + self.operator(_RELATIONS[term.op]) + self.write(term.args[1])
