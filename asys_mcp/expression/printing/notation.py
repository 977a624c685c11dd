"""What all notations share: signs, precedence, and the order of summands and factors."""

from abc import ABC, abstractmethod
from collections import Counter
from enum import IntEnum
from typing import NamedTuple

from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.printing.symbols import Symbol
from asys_mcp.expression.written.ratios import as_ratio
from asys_mcp.expression.written.terms import COMPARISONS, ONE, SUMS, Definition, Term, cases_of, lift, make
from asys_mcp.expression.written.walks import substituted

_MINUS = lift(-1)


class Level(IntEnum):
    """How tightly a piece of text holds together."""

    SUM = 1
    PRODUCT = 2
    POWER = 3
    ATOM = 4


class Piece(NamedTuple):
    """`negative` is a minus sign still to be written, which a sum may turn into a subtraction."""

    text: str
    level: Level = Level.ATOM
    negative: bool = False


class Notation(ABC):
    exact = False
    """Whether to keep the order of every rounding, at the cost of some parentheses."""

    def __init__(self, outline: Outline) -> None:
        self.outline = outline

    @abstractmethod
    def symbol(self, symbol: Symbol, indices: list[str], arguments: list[str]) -> str: ...

    @abstractmethod
    def number(self, size: float) -> Piece: ...

    @abstractmethod
    def sign(self, negative: bool, leading: bool) -> str: ...

    @abstractmethod
    def parenthesize(self, text: str) -> str: ...

    @abstractmethod
    def product(self, factors: list[Piece]) -> Piece: ...

    @abstractmethod
    def quotient(self, top: Piece, bottom: Piece) -> Piece: ...

    @abstractmethod
    def operation(self, term: Term) -> Piece:
        """Any term but a symbol, a number, a sum, a product, a quotient or a negation."""

    def use(self, term: Term, in_full: bool = False) -> str:
        """Within its function, a local definition is named without its arguments."""
        pairs = list(zip(term.data.variables, term.args, strict=True))
        arguments = [self.write(arg) for variable, arg in pairs if not variable.is_index]
        return self.symbol(
            self.outline.symbols[term.data],
            [self.write(arg) for variable, arg in pairs if variable.is_index],
            [] if term.data in self.outline.owners and not in_full else arguments,
        )

    def entry(self, array: Term, indices: list[Term]) -> str:
        """`array` is a table or a variable."""
        return self.symbol(self.outline.symbols[array.data], [*map(self.write, indices)], [])

    def write(self, term: Term, level: Level = Level.SUM) -> str:
        """A term with its sign, in parentheses if it holds together less tightly than `level`."""
        return self.enclose(self.piece(term), level)

    def enclose(self, piece: Piece, level: Level) -> str:
        if piece.negative:
            piece = Piece(self.signed(piece, leading=True), Level.SUM)
        return self.parenthesize(piece.text) if piece.level < level else piece.text

    def summands(self, term: Term) -> list[tuple[str, int]]:
        """The right side of a definition, as signed summands and their widths: a line may end after each."""
        parts = self._summands(term) if term.op in SUMS else [(self.piece(term), term)]
        return [
            (self.signed(piece, leading=not n), 3 + self.outline.widths.get(part, part.size))
            for n, (piece, part) in enumerate(parts)
        ]

    def signed(self, piece: Piece, leading: bool) -> str:
        bare = piece.level > Level.SUM or (leading and not piece.negative)
        return self.sign(piece.negative, leading) + (piece.text if bare else self.parenthesize(piece.text))

    def piece(self, term: Term) -> Piece:
        op, args = term.op, term.args
        if op == "const":
            return self.number(abs(term.data))._replace(negative=term.data < 0)
        if op == "input":
            return Piece(self.symbol(self.outline.coordinates[term.data], [], []))
        if op == "use":
            return Piece(self.use(term))
        if op in ("table", "variable", "item"):
            indices = []
            while term.op == "item":
                term, index = term.args
                indices.append(index)
            return Piece(self.entry(term, indices[::-1]))
        if op == "neg":
            piece = self.piece(args[0])
            return piece._replace(negative=not piece.negative)
        if op in SUMS:
            return Piece("".join(text for text, _ in self.summands(term)), Level.SUM)
        return self._fraction(term) if op in ("mul", "div") else self.operation(term)

    def _summands(self, term: Term) -> list[tuple[Piece, Term]]:
        first, second = term.args
        if term.op == "add" and first.op not in SUMS and not self.outline.as_written:
            # A sum reads better with a chain first and an offset last, though 1 + x is idiomatic.
            offset = (first.op == "const" and first is not ONE) or (first.op == "table" and first.data.layer)
            if offset or second.op in SUMS:
                first, second = second, first
        parts = self._summands(first) if first.op in SUMS else [(self.piece(first), first)]
        if term.op == "add" and not self.exact and second.op in SUMS:
            return parts + self._summands(second)
        last = self.piece(second)
        return [*parts, (last._replace(negative=last.negative != (term.op == "sub")), second)]

    def _fraction(self, term: Term) -> Piece:
        signs = 0
        if not self.exact:
            parts = _quotient(term)
            signs = sum(part.count(_MINUS) for part in parts)
            above, below = map(self._in_order, parts)
        elif term.op == "div":
            above, below = [term.args[0]], [term.args[1]]
        else:
            above, below = list(term.args), []
            if not self.outline.as_written:
                above.sort(key=lambda factor: (self._rank(factor) > 0, factor.op != "mul"))
        tops, bottoms = [self.piece(p) for p in above], [self.piece(p) for p in below]
        negative = (signs + sum(piece.negative for piece in tops + bottoms)) % 2 == 1

        def multiplied(pieces: list[Piece]) -> Piece:
            sizes = [piece._replace(negative=False) for piece in pieces] or [self.number(1.0)]
            return self.product(sizes) if len(sizes) > 1 else sizes[0]

        whole = self.quotient(multiplied(tops), multiplied(bottoms)) if bottoms else multiplied(tops)
        return whole._replace(negative=negative)

    def _in_order(self, factors: list[Term]) -> list[Term]:
        counts = Counter(
            sorted((factor for factor in factors if factor not in (ONE, _MINUS)), key=self._rank)
        )
        return [factor if n == 1 else make("pow", (factor, lift(n))) for factor, n in counts.items()]

    def _rank(self, term: Term) -> int:
        """Numbers come first in a product, and a series last.

        A graph also puts constants and symbols early.
        """
        if term.op in ("const", "i"):
            ratio = as_ratio(abs(term.value or 0))
            return 1 if term.op == "i" else 2 if ratio == (1, 1, True) and self.outline.as_written else 0
        if term.op in ("sum", "product"):
            return 5
        if (self.outline.as_written and term.op not in ("item", "table")) or term.op in ("use", "input"):
            return 3 if self.outline.as_written or self.outline.reads[term] else 2
        return 4 if self.outline.reads[term] else 2


def _factors(term: Term) -> list[Term]:
    if term.op == "neg":
        return [_MINUS, *_factors(term.args[0])]
    return [factor for arg in term.args for factor in _factors(arg)] if term.op == "mul" else [term]


def _quotient(term: Term) -> tuple[list[Term], list[Term]]:
    """The factors above and below the bar. A fraction takes in one within it, and mere symbols beside it."""
    above, below = _factors(term), []
    if term.op == "div":
        above, below = (_factors(arg) for arg in term.args)
    inner = [factor for factor in above if factor.op == "div"]
    is_whole = below or (len(inner) == 1 and all(factor.size == 1 for factor in above if factor not in inner))
    for fraction in (each for each in inner if is_whole or each.args[0] is ONE):
        k, (top, bottom) = above.index(fraction), _quotient(fraction)
        above[k : k + 1], below = top, bottom + below
    return above, below


def conjunction(term: Term) -> list[Term]:
    """The comparisons, if the term is a product of nothing else."""
    tests = _factors(term) if term.op == "mul" else []
    return tests if all(test.op in COMPARISONS for test in tests) else []


def with_starts(definition: Definition, is_recurrence: bool) -> list[tuple[Term, Term]]:
    """Left and right sides: one pair, or those of a recurrence and of the values that it starts from."""
    cases, general = cases_of(definition.body)
    own = definition.at()
    if not cases or not is_recurrence:
        return [(own, definition.body)]
    if any(test.op != "eq" or test.args[0] not in own.args for test, _ in cases):
        return [(own, definition.body)]
    values = [({test.args[0].data: test.args[1]}, branch) for test, branch in cases]
    return [(own, general), *((substituted(own, at), substituted(branch, at)) for at, branch in values)]


def lines(summands: list[tuple[str, int]], limit: int) -> list[str]:
    """Fill lines with summands, up to a width."""
    filled, used = [""], 0
    for text, width in summands:
        if used and used + width > limit:
            filled.append("")
            used = 0
        filled[-1] += text
        used += width
    return filled
