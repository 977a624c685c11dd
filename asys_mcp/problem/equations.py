"""Equations as sums of terms, split into real and imaginary parts, and conserved densities."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from asys_mcp.problem.language.algebra import Scalar
from asys_mcp.problem.language.deltas import resolved
from asys_mcp.problem.language.reader import Reader
from asys_mcp.problem.language.syntax import Tree
from asys_mcp.problem.mistakes import Mistake, blame
from asys_mcp.problem.model import Equation, PointSource, Term
from asys_mcp.text import quoted


def read_equations(
    reader: Reader, statements: Sequence[str], owners: Sequence[str]
) -> tuple[tuple[Equation, ...], tuple[PointSource, ...]]:
    equations: list[Equation] = []
    sources: list[PointSource] = []
    graph = reader.calculus.graph
    for index, text in enumerate(statements):
        with blame("equation", index):
            for stated in _real_equations(reader, text, "pde" if len(statements) == 1 else f"pde{index + 1}"):
                terms = []
                for term in stated.terms:
                    node, found = resolved(reader.calculus, term.node)
                    sources += [PointSource(len(equations), *each) for each in found]
                    terms += [replace(term, node=node)] * (node != graph.zero)
                equations.append(Equation(stated.name, graph.sum(term.node for term in terms), tuple(terms)))
    with blame("equation"):
        real = [name for name in owners if owners.count(name) == 1]
        if real and len(statements) <= len(reader.fields) and len(equations) > len(owners):
            raise Mistake(
                f"An equation has an imaginary part, but {' and '.join(f'`{name}`' for name in real)} "
                f"{'are' if real[1:] else 'is'} not declared complex. List each complex field under "
                f"`complex`, as in `complex: [{real[0]}]`."
            )
        if len(equations) != len(owners):
            raise Mistake(
                f"The fields ({', '.join(reader.fields)}) need {len(owners)} real "
                f"equation{'s' * (len(owners) > 1)}, not {len(equations)}. Give one for each field, and list "
                "every field under `fields` and complex ones also under `complex`."
            )
        used = {jet.component for jet in reader.calculus.jets(equation.residual for equation in equations)}
        for component, name in enumerate(owners):
            if component not in used:
                raise Mistake(f"No equation determines `{name}`. Use it, or remove it from `fields`.")
    return tuple(equations), tuple(sources)


def _real_equations(reader: Reader, text: str, name: str) -> list[Equation]:
    graph = reader.calculus.graph
    sides = reader.sides(text)
    if len(sides) != 2:
        raise Mistake(
            f"{quoted(text)} needs exactly one `=`. Write it as in `u_t = u_xx` or `u_t - u_xx = 0`."
        )
    parts: tuple[list[Term], list[Term]] = [], []
    for side, moved in zip(sides, "-+", strict=True):
        for sign, tree in zip(side.signs, side.parts, strict=True) if side.form == "sum" else [("+", side)]:
            factor = graph.const(-1 if sign == moved else 1)
            value, flux = reader.scalar(tree), _flux(reader, tree)
            for k, terms in enumerate(parts):
                if value[k] != graph.zero:
                    signed_flux = None if flux is None else graph.apply("mul", factor, flux[k])
                    terms.append(Term(tree.text, graph.apply("mul", factor, value[k]), signed_flux))
    if not reader.calculus.jets(term.node for terms in parts for term in terms):
        raise Mistake(f"{quoted(text)} contains no field. Check `fields`, or move it to `definitions`.")
    labels = ("_re", "_im") if all(parts) else ("", "")
    return [
        Equation(name + label, graph.sum(term.node for term in terms), tuple(terms))
        for label, terms in zip(labels, parts, strict=True)
        if terms
    ]


def _flux(reader: Reader, tree: Tree) -> Scalar | None:
    """On one axis, the f of a term that is written as `div(f)` or a Laplacian, times constants."""
    calculus, algebra = reader.calculus, reader.algebra
    if len(calculus.axes) != 1:
        return None
    if tree.form == "call" and tree.word in {"div", "laplace", "laplacian"} - set(reader.definitions):
        operand = reader.scalar(tree.parts[0])
        return operand if tree.word == "div" else Scalar(*(calculus.derivative(part, 0) for part in operand))
    if tree.form != "product":
        return None
    factor, varying = algebra.one, []
    for sign, part in zip(tree.signs, tree.parts, strict=True):
        value = reader.value(part)
        if isinstance(value, Scalar) and not calculus.symbols_in(value):
            factor = (algebra.mul if sign == "*" else algebra.div)(factor, value)
        else:
            varying.append(_flux(reader, part) if sign == "*" else None)
    return algebra.mul(factor, varying[0]) if len(varying) == 1 and varying[0] else None


def read_densities(reader: Reader, statements: Sequence[str]) -> Iterator[Term]:
    """A density may carry a label, as in `energy = u_t^2 + u_x^2`."""
    for index, text in enumerate(statements):
        with blame("conserved", index):
            label, _, rest = text.partition("=")
            tree = reader.expression(
                rest if label.strip().replace(" ", "_").isidentifier() and rest else text
            )
            value = reader.scalar(tree)
            reader.calculus.refuse_deltas(value, "in a density")
            if not reader.algebra.is_real(value) or not reader.calculus.jets(value):
                raise Mistake(
                    f"{quoted(text)} is not a real function of the fields. Write it as in `abs(u)^2`."
                )
        yield Term(tree.text, value.re)
