"""What all notations share: signs, precedence, and the order of summands and factors."""

import math
from abc import ABC, abstractmethod
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

from asys_mcp.expression.printing.outline import SUMS, Outline
from asys_mcp.expression.printing.symbols import Index, Symbol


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


class Ratio(NamedTuple):
    """The number `top / bottom`, times pi if `pi`."""

    top: int
    bottom: int
    pi: bool


def as_ratio(size: float) -> Ratio | None:
    """A simple fraction, or multiple of pi, that gives this positive number to the last bit."""
    for pi, unit in ((False, 1.0), (True, math.pi)):
        if 1e-3 < size < 1e3:
            top, bottom = Fraction(size / unit).limit_denominator(128).as_integer_ratio()
            if top <= 128 and top * unit / bottom == size:
                return (
                    Ratio(top, bottom, pi) if pi or (1 < bottom <= 4 and top < 10) or 1000 % bottom else None
                )
    return None


class Notation(ABC):
    exact = False
    """Whether to keep the order of every rounding, at the cost of some parentheses."""

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self.terms = outline.terms

    @abstractmethod
    def symbol(self, symbol: Symbol, index: Index = ()) -> str: ...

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
    def operation(self, position: int) -> Piece:
        """Any term but a leaf, a sum, a product, a quotient or a negation."""

    def reference(self, position: int) -> Piece:
        """A term that has a definition, or an array."""
        symbol = self.outline.symbols.get(position) or self.outline.entries[position][0]
        return Piece(self.symbol(symbol, self.outline.index_of(position)))

    def piece(self, position: int) -> Piece:
        return self.reference(position) if position in self.outline.symbols else self._spell(position)

    def write(self, position: int, level: Level = Level.SUM) -> str:
        """A term with its sign, in parentheses if it holds together less tightly than `level`."""
        return self.enclose(self.piece(position), level)

    def enclose(self, piece: Piece, level: Level) -> str:
        if piece.negative:
            piece = Piece(self._signed(piece, leading=True), Level.SUM)
        return self.parenthesize(piece.text) if piece.level < level else piece.text

    def summands(self, position: int, define: bool = True) -> list[tuple[str, int]]:
        """The right side of a definition, as signed summands and their widths: a line may end after each."""
        if (not define and position in self.outline.symbols) or self.terms[position].op not in SUMS:
            piece = self._spell(position) if define else self.piece(position)
            return [(self.enclose(piece, Level.SUM), 0)]
        parts = self._summands(position)
        return [
            (
                self._signed(piece, leading=not n),
                3 + (6 if p in self.outline.symbols else self.outline.widths[p]),
            )
            for n, (piece, p) in enumerate(parts)
        ]

    def is_open(self, position: int, *ops: str) -> bool:
        """Whether the term is written out, and is one of these operations."""
        return position not in self.outline.symbols and self.terms[position].op in ops

    def _signed(self, piece: Piece, leading: bool) -> str:
        bare = piece.level > Level.SUM or (leading and not piece.negative)
        return self.sign(piece.negative, leading) + (piece.text if bare else self.parenthesize(piece.text))

    def _spell(self, position: int) -> Piece:
        op, args, data, _ = self.terms[position]
        if op == "const":
            return self.number(abs(data))._replace(negative=data < 0)
        if op == "input":
            return Piece(self.symbol(self.outline.coordinates[int(data)]))
        if op in ("param", "index", "entries", "column"):
            return Piece(self.symbol(*self.outline.entries[position]))
        if op == "array":
            return self.reference(position)
        if op == "neg":
            piece = self.piece(args[0])
            return piece._replace(negative=not piece.negative)
        if op in SUMS:
            return Piece("".join(text for text, _ in self.summands(position)), Level.SUM)
        if op in ("mul", "div"):
            return self._fraction(position)
        return self.operation(position)

    def _summands(self, position: int) -> list[tuple[Piece, int]]:
        op, (first, second), _, _ = self.terms[position]
        if op == "add" and not self.is_open(first, *SUMS):
            # A sum reads better with a chain first and an offset last, though 1 + x is idiomatic.
            offset = self.terms[first].op in ("const", "array") and self.terms[first][:3] != ("const", (), 1)
            if offset or self.is_open(second, *SUMS):
                first, second = second, first
        parts = self._summands(first) if self.is_open(first, *SUMS) else [(self.piece(first), first)]
        if op == "add" and not self.exact and self.is_open(second, *SUMS):
            return parts + self._summands(second)
        last = self.piece(second)
        return [*parts, (last._replace(negative=last.negative != (op == "sub")), second)]

    def _fraction(self, position: int) -> Piece:
        op, args, _, _ = self.terms[position]
        if op == "div":
            above, below = [args[0]], [args[1]]
        elif self.exact:
            above, below = sorted(args, key=lambda p: (self._rank(p) > 0, not self.is_open(p, "mul"))), []
        else:
            factors = sorted(self._factors(position), key=self._rank)
            inverses = [p for p in factors if self._is_reciprocal(p)]
            above, below = (
                [p for p in factors if p not in inverses],
                [self.terms[p].args[1] for p in inverses],
            )
        tops, bottoms = [self.piece(p) for p in above], [self.piece(p) for p in below]
        negative = sum(piece.negative for piece in tops + bottoms) % 2 == 1

        def multiplied(pieces: list[Piece]) -> Piece:
            sizes = [piece._replace(negative=False) for piece in pieces] or [self.number(1.0)]
            return self.product(sizes) if len(sizes) > 1 else sizes[0]

        whole = self.quotient(multiplied(tops), multiplied(bottoms)) if bottoms else multiplied(tops)
        return whole._replace(negative=negative)

    def _factors(self, position: int) -> list[int]:
        args = self.terms[position].args
        return [p for arg in args for p in (self._factors(arg) if self.is_open(arg, "mul") else [arg])]

    def _is_reciprocal(self, position: int) -> bool:
        return self.is_open(position, "div") and self.terms[self.terms[position].args[0]][:3] == (
            "const",
            (),
            1,
        )

    def _rank(self, position: int) -> int:
        """Numbers come first in a product, then what is constant, then symbols, and a series last."""
        if self.terms[position].op == "const":
            return 0
        if self.is_open(position, "sum"):
            return 4
        if not self.outline.reads[position]:
            return 1
        return 2 if position in self.outline.symbols or self.terms[position].op == "input" else 3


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
