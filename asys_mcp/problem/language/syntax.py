"""A recursive-descent parser for equations. Nothing in the text is ever run."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from asys_mcp.domain.operators import OPERATORS
from asys_mcp.problem.language.algebra import SPECIAL
from asys_mcp.problem.language.tokens import Token, normal, tokenize
from asys_mcp.problem.mistakes import Mistake
from asys_mcp.text import quoted

MAX_DEPTH = 40

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_COMPARISONS = ("<", "<=", ">", ">=")
LAPLACIAN, NABLA, PARTIAL, VECTOR = "Δ", "∇", "∂", ""
"""The words of operators that stand alone, which are names, and of `(a, b)`, which is a call."""
_ALONE = {"laplace": LAPLACIAN, "laplacian": LAPLACIAN, "grad": NABLA}
ALSO_CONSTANTS = SPECIAL | {"delta"}
"""Names such as `gamma` and `k0`, which are functions only directly before a bracket."""
_PLACE = re.compile(r"\(\s*(-?[\d.]+|-?inf)\s*[,)]")
_BRACKET = re.compile(r"(\^\d+)?[(\[{]")

Form = Literal["number", "name", "call", "derivative", "sum", "product", "power", "comparison"]


@dataclass(frozen=True)
class Tree:
    """`word` is a number, name or derivative's suffix. `signs` holds the operator before each part."""

    form: Form
    text: str
    word: str = ""
    parts: tuple["Tree", ...] = ()
    signs: tuple[str, ...] = ()


@dataclass(frozen=True)
class Vocabulary:
    """What the parser must know to tell a call from a product, as in `u(0, t)` and `u(1 - u)`."""

    functions: Collection[str]
    fields: Collection[str]
    factors: Collection[str]
    """The names that never take arguments: coordinates and constants."""
    definitions: Collection[str] = ()


def parse(text: str, vocabulary: Vocabulary) -> list[Tree]:
    """The sides of an equation. An expression has one."""
    if not any("nabla" in names for names in (vocabulary.fields, vocabulary.factors, vocabulary.definitions)):
        text = re.sub(r"\bnabla(?=\W|²|$)", "∇", text)
    return _Parser(normal(text), vocabulary).sides()


class _Parser:
    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self.text = text
        self.vocabulary = vocabulary
        self.tokens = tokenize(text, vocabulary.fields, {*vocabulary.factors, *vocabulary.definitions})
        self.position = 0
        self.depth = 0
        self.within_bars = False

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    @property
    def last(self) -> Token:
        return self.tokens[self.position - 1]

    def take(self, *signs: str) -> str:
        if self.next.kind != "sign" or self.next.text not in signs:
            return ""
        self.position += 1
        return self.last.text

    def since(self, first: Token) -> str:
        return self.text[first.start : self.last.end]

    def unexpected(self, wanted: str) -> Mistake:
        token = self.next
        found = "ends" if token.kind == "end" else f"has {quoted(self.text[token.start :])}"
        return Mistake(f"{quoted(self.text)} {found} where {wanted} should be. Complete or correct it there.")

    def ambiguous(self, first: Token, choices: str) -> Mistake:
        return Mistake(
            f"{quoted(self.text[first.start : self.next.end])} can be read in two ways. "
            f"Add brackets, as in {choices}."
        )

    def sides(self) -> list[Tree]:
        sides = [self.comparison()]
        while self.take("="):
            sides.append(self.comparison())
        if self.next.text == ",":
            raise Mistake(
                f"{quoted(self.text)} has a comma outside brackets. Write decimals with a point, "
                "and give each equation a line of its own."
            )
        if self.next.kind != "end":
            raise self.unexpected("an operator or the end")
        return sides

    def comparison(self) -> Tree:
        first, parts, signs = self.next, [self.sum()], [""]
        while sign := self.take(*_COMPARISONS):
            signs.append(sign)
            parts.append(self.sum())
        return self.chain("comparison", first, parts, signs)

    def chain(self, form: Form, first: Token, parts: list[Tree], signs: list[str]) -> Tree:
        if len(parts) == 1 and signs != ["-"]:
            return parts[0]
        return Tree(form, self.since(first), parts=tuple(parts), signs=tuple(signs))

    def sum(self) -> Tree:
        first, signs = self.next, [self.take("+", "-") or "+"]
        parts = [self.product()]
        while sign := self.take("+", "-"):
            signs.append(sign)
            parts.append(self.product())
        return self.chain("sum", first, parts, signs)

    def product(self) -> Tree:
        first, parts, signs = self.next, [self.power()], ["*"]
        while (sign := self.take("*", "/")) or self.starts_factor():
            if not sign and signs[-1] == "/":
                fraction = all(part.form == "number" for part in parts[-2:])
                if not fraction or self.touches():
                    raise self.ambiguous(first, "`a/(b*c)` or `(a/b)*c`")
            if not sign and parts[-1].word in OPERATORS and _PLACE.match(self.text, self.last.end):
                raise Mistake(
                    f"{quoted(parts[-1].text)} cannot be given a place in brackets. State the place after "
                    "the condition, as in `mass(u) = 1 at x = 0.4`, or write `*` for a product."
                )
            signs.append(sign or "*")
            parts.append(self.power())
        return self.chain("product", first, parts, signs)

    def starts_factor(self) -> bool:
        """Whether a factor follows with no `*`, as in `2 u u_x`."""
        kind, text, _, _ = self.next
        return kind in ("name", "partial") or text in _CLOSING or (text == "|" and not self.within_bars)

    def starts_operand(self) -> bool:
        return self.starts_factor() or self.next.kind == "number"

    def starts_negative(self) -> bool:
        """Whether a sign belongs to what follows it, as in `∂_x -u` but not in `∂_x - 1`."""
        if self.next.text != "-" or self.touches():
            return False
        return self.next.end == self.tokens[self.position + 1].start and self.depth == 1

    def touches(self) -> bool:
        return self.last.end == self.next.start

    def power(self) -> Tree:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise Mistake(
                f"{quoted(self.text)} is nested more than {MAX_DEPTH} deep. Name its parts under "
                "`definitions`."
            )
        first = self.next
        if sign := self.take("+", "-"):
            operand = self.power()
            tree = self.chain("sum", first, [operand], [sign])
        else:
            tree = self.atom()
            if self.take("^"):
                exponent = self.power()
                if (
                    tree.word == "e"
                    and self.starts_factor()
                    and self.touches()
                    and self.last.kind == "number"
                ):
                    raise self.ambiguous(first, "`exp(2*x)` or `exp(2)*x`")
                tree = Tree("power", self.since(first), parts=(tree, exponent))
        self.depth -= 1
        return tree

    def atom(self) -> Tree:
        first = self.next
        may_be_vector = not self.position or self.last.kind == "sign"  # Else it is more likely a call.
        if opening := self.take(*_CLOSING, "|"):
            inner = self.enclosed(opening, several=may_be_vector and opening != "|")
            word = "abs" if opening == "|" else VECTOR
            tree = Tree("call", self.since(first), word, inner) if word or inner[1:] else inner[0]
            if suffix := self.suffix():
                tree = Tree("derivative", self.since(first), suffix, (tree,))
            return tree
        if first.kind not in ("number", "name", "partial"):
            raise self.unexpected("a number, a name or a bracket")
        self.position += 1
        if first.kind == "number":
            return Tree("number", first.text, first.text)
        if first.kind == "partial":
            if not (self.starts_operand() or self.starts_negative()):
                return Tree("name", self.since(first), f"{PARTIAL}_{first.text}")
            operand = self.power()
            return Tree("derivative", self.since(first), f"_{first.text}", (operand,))
        name = first.text + self.suffix()
        if name in ALSO_CONSTANTS and name in self.vocabulary.functions and not self.is_function(self.last):
            return Tree("name", self.since(first), name)
        if self.is_call(name):
            arguments = self.enclosed(self.take(*_CLOSING), several=True)
            tree = Tree("call", self.since(first), name, arguments)
            suffix = self.suffix()
            return Tree("derivative", self.since(first), suffix, (tree,)) if suffix else tree
        if name in self.vocabulary.functions:
            return self.applied(first)
        return Tree("name", self.since(first), name)

    def suffix(self) -> str:
        start = self.position
        while self.next.kind == "suffix":
            self.position += 1
        return "".join(token.text for token in self.tokens[start : self.position])

    def enclosed(self, opening: str, several: bool) -> tuple[Tree, ...]:
        outer, self.within_bars = self.within_bars, opening == "|"
        parts = [self.comparison()]
        while several and self.take(","):
            parts.append(self.comparison())
        closing = _CLOSING.get(opening, "|")
        if not self.take(closing):
            raise self.unexpected(f"the closing `{closing}`")
        self.within_bars = outer
        return tuple(parts)

    def is_function(self, token: Token) -> bool:
        is_constant = token.text in ALSO_CONSTANTS and not _BRACKET.match(self.text, token.end)
        return token.text in self.vocabulary.functions and not is_constant

    def is_call(self, name: str) -> bool:
        if self.next.text not in _CLOSING or name in self.vocabulary.factors:
            return False
        if name in self.vocabulary.functions:
            return True
        if not self.is_field(name):
            return self.touches()
        level, holds_field = 0, False
        for token in self.tokens[self.position :]:
            level += (token.text in _CLOSING) - (token.text in _CLOSING.values())
            holds_field |= token.kind == "name" and self.is_field(token.text)
            if level == 1 and token.text == ",":
                return True
            if level == 0:
                break
        return self.touches() and not holds_field

    def is_field(self, name: str) -> bool:
        return any(f"{name.rstrip(chr(39))}_".startswith(f"{field}_") for field in self.vocabulary.fields)

    def stands_alone(self, operator: Token) -> bool:
        """Whether no operand follows, as in `(1 + Δ)`. A power makes it so too, but for that of `Δ^2 u`."""
        start = self.position
        if self.take("^") and self.next.kind == "number":
            is_known = operator.text == "laplacian" or (operator.text, self.next.text) == ("laplace", "2")
            self.position += is_known
        is_alone = self.position == start + 1 or not self.starts_operand()
        self.position = start
        return is_alone

    def applied(self, first: Token) -> Tree:
        """A function without brackets, as in `Δu` or `sin πx`, or with a power, as in `sech^2(x)`."""
        exponent = None
        if first.text in _ALONE and self.stands_alone(first):
            return Tree("name", self.since(first), _ALONE[first.text])
        if self.take("^"):
            if first.text == "div" or self.next.kind != "number":
                raise self.ambiguous(first, "`sin(x)^2` or `laplace(laplace(u))`")
            exponent = self.atom()
        if self.next.text in _CLOSING:
            arguments = self.enclosed(self.take(*_CLOSING), several=True)
        else:
            if not self.starts_operand():
                raise self.unexpected(f"the argument of `{first.text}`")
            start, parts = self.next, [self.power()]
            while self.starts_factor() and self.touches() and first.text != "sqrt":
                parts.append(self.power())
            another = self.starts_factor() and not self.is_function(self.next)
            if (self.next.text in ("/", "*") or another) and first.text not in ("laplace", "grad", "sqrt"):
                raise self.ambiguous(first, f"`{first.text}(a*b)` or `{first.text}(a)*b`")
            arguments = (self.chain("product", start, parts, ["*"] * len(parts)),)
        tree = Tree("call", self.since(first), first.text, arguments)
        if exponent and first.text == "laplace":
            return Tree("call", tree.text, "laplace", (tree,))
        return tree if exponent is None else Tree("power", tree.text, parts=(tree, exponent))
