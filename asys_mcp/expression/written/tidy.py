"""From all that the source named, to the definitions that are worth a line."""

from collections import Counter
from collections.abc import Sequence

from asys_mcp.expression.written.alike import stem
from asys_mcp.expression.written.clenshaw import with_chebyshev_sums
from asys_mcp.expression.written.series import with_series
from asys_mcp.expression.written.terms import Definition, Table, Term, define, table_in
from asys_mcp.expression.written.variables import merged, with_sole_values
from asys_mcp.expression.written.walks import (
    definitions_of,
    everything,
    occurrences,
    recurrences_in,
    rewrite_all,
    rewritten,
    unfolded,
    use_counts,
    uses_in,
    walk,
)

_ROUNDS = 12
_LOOP = 4
"""So many definitions of one name come from a loop that was written out."""
_SLIGHT, _TINY = 5, 3


def tidied(roots: Sequence[Term]) -> list[Term]:
    """Definitions are changed in place, here and in the steps below."""
    roots = _settled(roots)
    return _settled(with_series(with_chebyshev_sums(roots)))


def _settled(roots: Sequence[Term]) -> list[Term]:
    state = None
    for _ in range(_ROUNDS):
        roots = inlined(_in_members(with_sole_values(merged(roots))))
        if state == (state := [*roots, *(definition.body for definition in definitions_of(roots))]):
            break
    return list(roots)


def inlined(roots: Sequence[Term]) -> list[Term]:
    """Write out the definitions that say too little. This keeps the order of all arithmetic."""
    definitions, counts = definitions_of(roots), occurrences(roots)
    uses, users = use_counts(counts), dict[Definition, Definition]()
    for definition in definitions:
        users |= {use.data: definition for use in uses_in(definition.body)}
    bearers = Counter(stem(definition.name) for definition in definitions)
    slopes_by = {term.args[1].data for term in counts if term.op == "derivative"}
    forms: dict[Definition, Term | None] = {}
    recurrences = set(recurrences_in(roots))

    def change(_: Term, term: Term) -> Term | None:
        return (forms[term.data] or unfolded(term)) if term.op == "use" and term.data in forms else None

    for definition in definitions:
        body = definition.body = rewritten([definition.body], change)[0]
        user = users.get(definition) if uses[definition] == 1 else None
        definition.incidental |= bearers[stem(definition.name)] >= _LOOP
        definition.incidental |= names_entry(definition) and bearers[definition.name] > 1
        if (
            body.op == "const"
            and not definition.incidental
            and body.data not in (0, 1)
            and not definition.variables
        ):
            forms[definition] = (
                Table(definition.name, body.data).term if abs(body.data) < float("inf") else body
            )
        elif (
            definition in slopes_by
            or body.is_case
            or (definition in recurrences and definition in {use.data for use in uses_in(body)})
        ):
            continue
        elif _is_alias(definition):
            forms[definition] = None
        elif uses[definition] == 1 and not names_entry(definition):
            is_superseded = user is not None and (
                user.name == definition.name or _only_renames(user, definition)
            )
            is_slight = body.size <= _SLIGHT and body.op != "pow" and not any(map(table_in, walk(body)))
            if (
                definition.incidental
                or is_slight
                or is_superseded
                or _is_part_of_sum(definition)
                or _is_plain_function(definition)
            ):
                forms[definition] = None
        elif definition.incidental and body.size <= _TINY:
            forms[definition] = None
    return rewrite_all(roots, change)


def _is_alias(definition: Definition) -> bool:
    body = definition.body
    if definition.name == body.op:  # As in `cos = torch.cos(x)`.
        return True
    if body.op == "use" and body.args and all(arg.whole for arg in body.args) and definition.variables:
        return True
    return (body.size <= 1 and not names_entry(definition)) or (body.whole and body.size <= _SLIGHT)


def names_entry(definition: Definition) -> bool:
    """As in `a, b = self.height`. A reader then sees a and b."""
    table = table_in(definition.body) if definition.body.op == "item" else None
    return bool(table and table.fitted) and not definition.incidental and not definition.variables


def _only_renames(user: Definition, definition: Definition) -> bool:
    """As when a helper returns one of its variables. The caller's name stays."""
    return user.body is definition.at() and not user.incidental


def _is_part_of_sum(definition: Definition) -> bool:
    """Whether it is a row of a double series."""
    body = definition.body
    return body.op == "sum" and any(
        t.op == "item" and len(t.free) > 1 and t.free & body.free for t in walk(body)
    )


def _is_plain_function(definition: Definition) -> bool:
    """Whether it has arguments and hands them on to no other definition."""
    formals = {variable for variable in definition.variables if not variable.is_index}
    return bool(formals) and all(use.free.isdisjoint(formals) for use in uses_in(definition.body))


def _in_members(roots: Sequence[Term]) -> list[Term]:
    """A list whose members are only ever taken one by one becomes a definition for each."""
    uses = [term for term in everything(roots) if term.op == "use"]
    indexed = {use.data for use in uses if use.args and all(v.is_index for v in use.data.variables)}
    lists = {
        definition
        for definition in indexed - {use.data for use in uses if use.free}
        if any(term.is_case for term in walk(definition.body))
    }
    if not (lists := lists and lists.difference(recurrences_in(roots))):
        return list(roots)
    members: dict[Term, Term] = {}

    def change(_: Term, term: Term) -> Term | None:
        if term.op != "use" or term.data not in lists:
            return None
        name = "_".join([term.data.name, *(f"{arg.value:g}" for arg in term.args if arg.op == "const")])
        return members.setdefault(term, define(name, unfolded(term), incidental=True))

    return rewrite_all(roots, change)
