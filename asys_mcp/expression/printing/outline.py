"""A formula's definitions in order, and what everything in them is called."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from asys_mcp.expression.formula import Formula
from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.functions.record import Function
from asys_mcp.expression.printing.breaking import broken_up, vector_lengths, width_of
from asys_mcp.expression.printing.guards import guarded
from asys_mcp.expression.printing.shown import Style, shown
from asys_mcp.expression.printing.symbols import Namer, Symbol, as_identifier
from asys_mcp.expression.printing.values import Fitted, listed_values, most_digits
from asys_mcp.expression.written.terms import BINDERS, Definition, Table, Term, Variable
from asys_mcp.expression.written.walks import (
    definitions_of,
    everything,
    occurrences,
    recurrences_in,
    use_counts,
    uses_in,
    walk,
)

_LETTERS = "kjnmlpqrs"
_ROOM = 12
"""So many members of a sequence keep their subscripts free."""


@dataclass(frozen=True)
class Field:
    """A complex field has two parts if its real and its imaginary part were written separately."""

    symbol: Symbol
    parts: tuple[Definition, ...]
    is_complex: bool


class Outline:
    def __init__(
        self,
        formula: Formula,
        coordinates: Sequence[str],
        fields: Sequence[tuple[str, bool]],
        style: Style = "typeset",
        for_autograd: bool = False,
    ) -> None:
        self.as_written = formula.written is not None
        counts, parts = field_parts(formula, coordinates, fields, style, for_autograd)
        outputs = [part.at() for part in parts]
        by_rank = sorted(definitions_of(outputs), key=lambda definition: definition.rank)
        self.ordered = definitions_of([definition.at() for definition in by_rank])
        """All definitions, each after those that it uses."""
        self.recurrences = set(recurrences_in(outputs))
        self.terms, self.occurrences, self.rows = (
            everything(outputs),
            occurrences(outputs),
            vector_lengths(outputs),
        )
        self.reads = self._reads()
        """The coordinates on which each term depends."""
        if not self.as_written:
            self.ordered.sort(key=lambda definition: bool(self.reads[definition.body]))
        self.definitions = [definition for definition in self.ordered if definition not in parts]
        self.owners = self._owners()
        """For each definition that is local to a function, that function."""
        self.locals: dict[Definition, list[Definition]] = defaultdict(list)
        for definition in filter(self.owners.__contains__, self.ordered):
            self.locals[self.owners[definition]].append(definition)
        self.uses = use_counts(self.occurrences)
        self.widths: dict[Term, int] = {}
        for term in self.terms:
            self.widths[term] = width_of(term, [self.widths[arg] for arg in term.args], style)

        self.namer = Namer((term.op for term in self.terms), in_program=style == "program")
        self.coordinates = [self.namer.claim(name) for name in coordinates]
        self.symbols: dict[Definition | Table | Variable, Symbol] = {}
        self.fields = list(self._name_fields(fields, counts, parts))
        if style == "program" and all(
            symbol.identifier != "u" for symbol in [*self.coordinates, *(f.symbol for f in self.fields)]
        ):
            self.namer.claim("u")  # The function of the numeric exports.
        self.fitted: list[Fitted] = listed_values(formula, self.ordered, everything=style == "program")
        self.digits = most_digits(formula)
        self._name_the_rest()

    def functions(self) -> list[Function]:
        """The records of the functions that the formula uses."""
        used = {term.op for term in self.terms}
        return [function for name, function in FUNCTIONS.items() if name in used]

    def _reads(self) -> dict[Term, frozenset[int]]:
        reads: dict[Term, frozenset[int]] = defaultdict(frozenset)
        before = None
        while before != (before := dict(reads)):
            for term in self.terms:
                own = [term.data] if term.op == "input" else reads[term.data.body] if term.op == "use" else []
                reads[term] = frozenset(own).union(*(reads[arg] for arg in term.args))
        return reads

    def _owners(self) -> dict[Definition, Definition]:
        """A definition with arguments belongs to a function that alone uses it, and only hands them on."""
        users: dict[Definition, set[Definition | None]] = defaultdict(set)
        owners: dict[Definition, Definition] = {}
        for user in self.ordered:
            for use in uses_in(user.body):
                users[use.data].add(user if use is use.data.at() else None)
        for definition in reversed(self.ordered):
            if definition.variables and not any(variable.is_index for variable in definition.variables):
                functions = {user and owners.get(user, user) for user in users[definition]}
                if len(functions) == 1 and (function := functions.pop()) and function is not definition:
                    owners[definition] = function
        return owners

    def _name_fields(
        self, fields: Sequence[tuple[str, bool]], counts: list[int], parts: list[Definition]
    ) -> Iterator[Field]:
        remaining = iter(parts)
        for (name, is_complex), count in zip(fields, counts, strict=True):
            symbol, own = self.namer.claim(name), tuple(itertools.islice(remaining, count))
            symbols = (
                [symbol] if count == 1 else [self.namer.claim(f"{name}_{part}") for part in ("re", "im")]
            )
            self.symbols.update(zip(own, symbols, strict=True))
            yield Field(symbol, own, is_complex)

    def _name_the_rest(self) -> None:
        for fitted in self.fitted:
            table = fitted.table
            numbered = table.layer or (table.name in ("", "kappa") and not table.fitted)
            indices = [] if table.layer else (index for index, _ in table.entries())
            self.symbols[table] = self.namer.claim(
                self._apart(table.name or "kappa", numbered), indices, numbered
            )
        for definition in sorted(self.definitions, key=lambda each: each.incidental):
            name, count = definition.name, sum(variable.is_index for variable in definition.variables)
            numbered = definition.incidental and name in ("w", "h", "z")
            room = itertools.product(range(_ROOM), repeat=count) if count < 3 else ()
            self.symbols[definition] = self.namer.claim(self._apart(name, numbered), room, numbered)
        self._name_variables()

    def _apart(self, name: str, numbered: bool) -> str:
        """A name that is taken gets a hat, since a number would look like a subscript."""
        return f"{name}_hat" if self.namer.is_taken(name) and not numbered else name

    def _name_variables(self) -> None:
        """Variables that never meet may share a symbol.

        An argument may hide what its function does not read.
        """
        neighbours: dict[Variable, set[Variable]] = defaultdict(set)
        hidden: dict[Variable, set[Symbol]] = defaultdict(set)
        for definition in self.ordered:
            family = [definition, *([self.owners[definition]] if definition in self.owners else [])]
            own = [variable for each in family for variable in each.variables]
            terms = walk(definition.body)
            seen = {self.symbols[t.data] for t in terms if t.op in ("use", "table")} | {
                self.symbols[definition]
            }
            for variable in own:
                neighbours[variable].update(own)
                hidden[variable] |= seen | {self.coordinates[k] for k in self.reads[definition.body]}
            for term in (term for term in reversed(terms) if term.op in BINDERS):
                index = term.args[0].data
                inner = {t.args[0].data for t in walk(*term.args[1:]) if t.op in BINDERS}
                for other in [*own, *term.free, *inner]:
                    neighbours[index].add(other)
                    neighbours[other].add(index)
                neighbours.setdefault(index, set())
        taken = {symbol.identifier: symbol for symbol in (*self.symbols.values(), *self.coordinates)}
        shared: dict[str, Symbol] = {}
        for variable in sorted(neighbours, key=lambda v: (v.is_index, not v.name, v.rank)):
            near = {self.symbols.get(other) for other in neighbours[variable]} | hidden[variable]
            stem = as_identifier(variable.name or "k")
            first = [stem, *_LETTERS] if variable.is_index else [stem, f"{stem}_hat"]
            for name in itertools.chain(first, (f"{stem}{n}" for n in itertools.count(1))):
                symbol = shared.get(name) or (None if variable.is_index else taken.get(name))
                if symbol is None and self.namer.is_free(name):
                    symbol = shared[name] = self.namer.claim(name)
                if symbol and symbol not in near:
                    self.symbols[variable] = symbol
                    break


def field_parts(
    formula: Formula,
    coordinates: Sequence[str],
    fields: Sequence[tuple[str, bool]],
    style: Style = "typeset",
    for_autograd: bool = False,
) -> tuple[list[int], list[Definition]]:
    """How many parts each field has, and their definitions, broken up into lines."""
    groups = _grouped(shown(formula, style, coordinates), fields)
    roots = [root for group in groups for root in group]
    return [*map(len, groups)], _as_definitions(broken_up(guarded(roots) if for_autograd else roots, style))


def _grouped(roots: list[Term], fields: Sequence[tuple[str, bool]]) -> list[list[Term]]:
    """For each field, the terms of its parts."""
    remaining = iter(roots)
    groups = [list(itertools.islice(remaining, 1 + is_complex)) for _, is_complex in fields]
    return [
        [group[0].args[0]]
        if [part.op for part in group] == ["re", "im"] and group[0].args == group[1].args
        else group
        for group in groups
    ]


def _as_definitions(roots: Sequence[Term]) -> list[Definition]:
    """A variable that is returned becomes the field."""
    parts: list[Definition] = []
    for root in roots:
        is_own = root.op == "use" and not root.args and root.data not in parts
        parts.append(root.data if is_own else Definition("", (), root))
    return parts
