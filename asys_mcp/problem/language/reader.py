"""Give a parsed expression its meaning, as nodes of the problem's graph."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import cast

from asys_mcp.domain.operators import OPERATORS
from asys_mcp.problem.language.algebra import ARITIES, SPECIAL, Algebra, Scalar
from asys_mcp.problem.language.calculus import MAX_SPACE_ORDER, Calculus
from asys_mcp.problem.language.operators import Operator, operator_power, operator_product, operator_sum
from asys_mcp.problem.language.syntax import (
    ALSO_CONSTANTS,
    LAPLACIAN,
    NABLA,
    PARTIAL,
    VECTOR,
    Tree,
    Vocabulary,
    parse,
)
from asys_mcp.problem.language.tokens import normal
from asys_mcp.problem.language.unsupported import FRACTIONAL
from asys_mcp.problem.language.vectors import Value, combine, entries, norm, power, squared_norm
from asys_mcp.problem.mistakes import Key, Mistake, blame, suggestion
from asys_mcp.problem.model import Coordinate, Unknown
from asys_mcp.text import quoted

_OPERATORS = dict.fromkeys(("laplace", "laplacian", "grad", "div", *OPERATORS), 1) | {"dot": 2}
_DELTAS = ("delta", "dirac", "DiracDelta")
FUNCTIONS = frozenset({*ARITIES, *_OPERATORS, *_DELTAS, "diff"})
_MAX_STEPS = 50_000
_MAX_DEPTH = 100


Place = tuple[tuple[int, float], ...]
"""The columns that an evaluation fixes, each with its position."""


def infinity(text: str) -> float | None:
    """The infinity that a text spells, if it spells one."""
    match = re.fullmatch(r"([-+]?) ?\.?(?:inf|infty|infinity|oo)", normal(text), re.IGNORECASE)
    return match and float(f"{match[1]}inf")


@dataclass(frozen=True)
class Definition:
    """A named expression or, with parameters, a function. It is read when it is first used."""

    text: str
    key: Key
    parameters: tuple[str, ...] = ()
    constant: bool = False


class Reader:
    """Reads expressions in the coordinates, the given values and definitions, and `pi`, `e` and `i`."""

    def __init__(
        self,
        calculus: Calculus,
        fields: Mapping[str, Scalar],
        values: Mapping[str, Scalar],
        definitions: Mapping[str, Definition],
    ) -> None:
        self.calculus = calculus
        self.algebra = algebra = Algebra(calculus.graph)
        self.fields = fields
        self.definitions = definitions
        given = {"pi": algebra.number(math.pi), "e": algebra.number(math.e)} | dict.fromkeys("iIj", algebra.i)
        given = {name: value for name, value in given.items() if name not in definitions}
        given |= {name: algebra.real(calculus.graph.input(k)) for k, name in enumerate(calculus.coordinates)}
        self.known: dict[str, Value | Operator] = {**given, **values, **fields}
        factors = {*given, *values, *(name for name, entry in definitions.items() if entry.constant)}
        self.vocabulary = Vocabulary(
            FUNCTIONS - {*self.known, *definitions}, fields, factors - set(fields), definitions
        )
        self.places: list[Place] | None = None
        """While a condition is read, the place of each evaluation such as `u(0, t)`."""
        self._arguments: Mapping[str, Value] = {}
        self._open: list[str] = []
        self._trees: dict[str, Tree] = {}
        self._steps = self._depth = 0

    def sides(self, text: str) -> list[Tree]:
        return parse(text, self.vocabulary)

    def expression(self, text: str) -> Tree:
        tree, *others = self.sides(text)
        if others:
            raise Mistake(f"{quoted(text)} is an equation, and an expression is needed. Leave out the `=`.")
        return tree

    def number(self, text: str | float) -> float:
        value = self._constant(self.scalar(self.expression(str(text))))
        if value is None or not math.isfinite(value):
            raise Mistake(f"{quoted(text)} is not a finite real number. Write it with numbers and constants.")
        return value

    def _constant(self, value: Scalar) -> float | None:
        return self.algebra.constant(Scalar(*map(self.calculus.as_place, value)))

    def position(self, text: str) -> float:
        """A number, or an infinity."""
        return infinity(text) or self.number(text)

    def scalar(self, tree: Tree) -> Scalar:
        value = self._plain(tree)
        if isinstance(value, list):
            raise Mistake(
                f"{quoted(tree.text)} is a vector. Take its `div`, its `abs`, or a `dot` product."
                + " Write decimals with a point." * bool(re.search(r"\d,\d", tree.text))
            )
        return value

    def _plain(self, tree: Tree) -> Value:
        return _acted(self.value(tree), tree.text)

    def value(self, tree: Tree) -> Value | Operator:
        self._depth += 1
        try:
            self._count_step()
            return self._value(tree)
        finally:
            self._depth -= 1

    def _count_step(self) -> None:
        self._steps += 1
        self.calculus.check_size()
        if self._steps > _MAX_STEPS or self._depth > _MAX_DEPTH:
            raise Mistake("The definitions are too long or too deep when written out. Use fewer levels.")

    def _value(self, tree: Tree) -> Value | Operator:
        algebra, parts = self.algebra, tree.parts
        match tree.form:
            case "number":
                if not math.isfinite(float(tree.word)):
                    raise Mistake(f"The number {quoted(tree.word)} is too large. Rescale the problem.")
                return algebra.number(float(tree.word))
            case "name":
                is_operator = tree.word[0] in (LAPLACIAN, NABLA, PARTIAL)
                return self._alone(tree) if is_operator else self.named(tree.word)
            case "call":
                return self._call(tree)
            case "derivative":
                axes = self._axes(tree.word)
                if axes is None:
                    raise self._no_derivative(tree.text)
                return self._acting(lambda value: self._derivative(value, axes), parts[0])
            case "power":
                return self._power(tree)
            case "comparison":
                values = [self.scalar(part) for part in parts]
                return reduce(algebra.mul, map(algebra.compare, tree.signs[1:], values, values[1:]))
        signed = [(sign, self.value(part)) for sign, part in zip(tree.signs, parts, strict=True)]
        total: Value = algebra.zero if tree.form == "sum" else algebra.one
        for sign, value in signed:
            if isinstance(value, Operator):
                if tree.form == "sum":
                    return operator_sum(algebra, signed, tree.text)
                return operator_product(algebra, signed, self._varies, tree.text)
            total = combine(algebra, sign, total, value, tree.text)
        return total

    def _varies(self, value: Value) -> bool:
        nodes = [node for entry in entries(value) for node in entry]
        fixed = {Coordinate(column) for column in self.calculus.domain.columns("parameter")}
        return not all(isinstance(s, Unknown) or s in fixed for s in self.calculus.symbols_in(nodes))

    def _power(self, tree: Tree) -> Value | Operator:
        algebra, (inner, above) = self.algebra, tree.parts
        try:
            exponent = self.scalar(above)
        except Mistake:
            if isinstance(self.value(inner), Operator):
                raise FRACTIONAL.of(tree.text) from None
            raise
        if _is_modulus(inner) and algebra.constant(exponent) in (2, 4, 6, 8):
            # Without the square root, |u|^2 stays smooth where u vanishes.
            while _is_modulus(inner):
                inner = inner.parts[0]
            square = squared_norm(algebra, self._plain(inner))
            return algebra.power(square, algebra.div(exponent, algebra.number(2)))
        base = self.value(inner)
        if not isinstance(base, Operator):
            return power(algebra, base, exponent, tree.text)
        is_prefixed = inner.form == "call" and tree.text.startswith(inner.text)
        if is_prefixed and isinstance(self.value(inner.parts[0]), Operator):
            # Δ(1 + Δ)^2 squares the bracket alone.
            return self.value(replace(inner, parts=(replace(tree, parts=(inner.parts[0], above)),)))
        return operator_power(algebra, base, exponent, tree.text)

    def _alone(self, tree: Tree) -> Operator:
        """`Δ`, `∇` or `∂_x` with no operand. `∇` is a scalar's gradient and a vector's divergence."""
        axes = self._axes(tree.word[1:])
        if axes is None:
            raise self._no_derivative(tree.text)
        if tree.word == NABLA and (self.calculus.domain.radial or 1) > 1:
            raise Mistake(
                "On a radius, `∇` alone may be the gradient or the divergence. Write `grad(...)`, `div(...)` "
                "or `Δ`."
            )

        def apply(value: Value) -> Value:
            self._count_step()
            if axes:
                return self._derivative(value, axes)
            name = "laplace" if tree.word == LAPLACIAN else "div" if isinstance(value, list) else "grad"
            return self._operator(replace(tree, word=name), value)

        return Operator(apply)

    def _acting(self, act: Callable[[Value], Value], operand: Tree) -> Value | Operator:
        """A derivative or an integral of a value, or its composition with an operator."""
        inner = self._differentiable(operand)
        return Operator(lambda value: act(inner.apply(value))) if isinstance(inner, Operator) else act(inner)

    def named(self, name: str) -> Value | Operator:
        """The value of a name, which may end in a derivative's suffix."""
        if name in self._arguments:
            return self._arguments[name]
        if name in self.fields:
            self._refuse_moved_coordinates()
        if name in self.definitions and name not in self.known:
            self.known[name] = self._expand(name, {})
        if name in self.known:
            return self.known[name]
        cuts = [k for k, letter in enumerate(name) if letter in "_'"]
        for stem, suffix in ((name[:k], name[k:]) for k in reversed(cuts)):
            definition = self.definitions.get(stem)
            if stem in self.fields or stem in self._arguments or (definition and not definition.constant):
                axes = self._axes(suffix)
                if axes is None:
                    raise self._no_derivative(name)
                return self._derivative(_acted(self.named(stem), stem), axes)
        raise Mistake(
            f"{quoted(name)} is an unknown symbol.{self._hint(name)} "
            "Declare it under `constants`, `definitions`, `unknowns`, `fields` or `domain`."
        )

    def _hint(self, name: str) -> str:
        """An unknown name may be a derivative without its `_`, a product without its `*`, or a slip."""
        names = [*self.known, *self.definitions]
        for head, rest in ((head, name[len(head) :]) for head in names if name.startswith(head)):
            if head in self.fields and self._axes(rest):
                return f" Did you mean `{head}_{rest}`?"
            if rest.split("_")[0] in names:
                return f" Did you mean `{head}*{rest}`?"
        return suggestion(name, names)

    def _expand(self, name: str, arguments: Mapping[str, Value]) -> Value | Operator:
        definition = self.definitions[name]
        if name in self._open:
            raise Mistake(f"`{name}` is defined in terms of itself. Break the circle.", definition.key)
        if not arguments and not set(definition.parameters) <= {*self.fields, *self.calculus.coordinates}:
            raise Mistake(f"`{name}` is a function. Write `{name}({', '.join(definition.parameters)})`.")
        outer, self._arguments = self._arguments, arguments
        places, self.places = self.places, None
        self._open.append(name)
        try:
            with blame(*definition.key):
                if name not in self._trees:
                    self._trees[name] = self.expression(definition.text)
                return self.value(self._trees[name])
        finally:
            self._open.pop()
            self._arguments, self.places = outer, places

    def _refuse_moved_coordinates(self) -> None:
        if any(
            self._arguments.get(name, self.known[name]) != self.known[name]
            for name in self.calculus.coordinates
        ):
            raise Mistake(
                f"`{self._open[-1]}` holds a field or a derivative, so it cannot be taken at another point. "
                "Define it without arguments."
            )

    def _axes(self, suffix: str) -> list[int] | None:
        """The coordinates in a suffix such as `_xxt`. A prime is by the only space axis, or by t alone."""
        names = self.calculus.coordinates
        if len(self.calculus.axes) <= 1 and names:
            suffix = suffix.replace("'", f"_{names[0]}")
        axes = []
        while suffix := suffix.lstrip("_"):
            name = max((name for name in names if suffix.startswith(name)), key=len, default=None)
            if name is None:
                return None
            axes.append(names.index(name))
            suffix = suffix[len(name) :]
        return axes

    def _no_derivative(self, text: str) -> Mistake:
        return Mistake(
            f"{quoted(text)} is not a derivative by the coordinates "
            f"({', '.join(self.calculus.coordinates)}). Add the missing coordinate to `domain`, or declare "
            "the name, or put `*` between factors."
        )

    def _differentiable(self, tree: Tree) -> Value | Operator:
        """An operand of a differential or integral operator, which a point's value cannot be."""
        places, self.places = self.places, None
        try:
            return self.value(tree)
        finally:
            self.places = places

    def _derivative(self, value: Value, axes: Sequence[int]) -> Value:
        self._refuse_moved_coordinates()
        if isinstance(value, list):
            return [cast(Scalar, self._derivative(entry, axes)) for entry in value]
        return Scalar(*(reduce(self.calculus.derivative, axes, part) for part in value))

    def _call(self, tree: Tree) -> Value | Operator:
        name, parts = tree.word, tree.parts
        if name == VECTOR:
            return self._vector(tree)
        definition = self.definitions.get(name)
        if definition and definition.parameters:
            _count_arguments(tree, len(definition.parameters))
            values = [self._plain(part) for part in parts]
            return self._expand(name, dict(zip(definition.parameters, values, strict=True)))
        if definition and isinstance(operator := self.named(name), Operator):
            _count_arguments(tree, 1)
            return self._acting(operator.apply, parts[0])
        is_argument = name in ALSO_CONSTANTS and name in self._arguments
        if is_argument or (name != "abs" and name not in self.vocabulary.functions):
            return self._at_point(tree)
        if name == "diff":
            return self._acting(partial(self._derivative, axes=self._diff_axes(tree)), parts[0])
        if name in _DELTAS:
            _count_arguments(tree, 1)
            return self.algebra.real(self.calculus.delta(self.scalar(parts[0]).re))
        if name == "integral" and len(parts) == 3:
            return self._between(tree)
        if name not in SPECIAL:  # Some of those have two forms, and the algebra counts for them.
            _count_arguments(tree, (ARITIES | _OPERATORS)[name])
        if name == "dot":
            return self.value(Tree("product", tree.text, parts=parts, signs=("*", "*")))
        if name in ("abs", "sqrt"):
            value = self.value(parts[0])
            if isinstance(value, Operator):
                raise FRACTIONAL.of(tree.text)
            if name == "abs":
                return norm(self.algebra, value)
            if isinstance(value, Scalar):
                return self.algebra.call(name, value)
        if name in ARITIES:
            return self.algebra.call(name, *map(self.scalar, parts))
        return self._acting(partial(self._operator, tree), parts[0])

    def _vector(self, tree: Tree) -> Value:
        if len(tree.parts) != len(self.calculus.axes):
            raise Mistake(
                f"{quoted(tree.text)} has a comma, but not one entry for each space axis, as a vector has. "
                "Write decimals with a point."
            )
        return [self.scalar(part) for part in tree.parts]

    def _operator(self, tree: Tree, value: Value) -> Value:
        name, space = tree.word, range(len(self.calculus.axes))
        if not space:
            if self.calculus.coordinates:
                raise Mistake(
                    f"{quoted(tree.text)} needs a space axis. Add one to `domain`. An integral over time is "
                    "a further field, whose derivative is the integrand."
                )
            raise Mistake(f"{quoted(tree.text)} is not a number. Move it to `definitions`.")
        if len(entries(value)) != (len(space) if name == "div" else 1):
            wanted = "a vector, such as `u*grad(v)`" if name == "div" else "a scalar"
            raise Mistake(f"{quoted(tree.text)} has the wrong kind of argument. Give `{name}` {wanted}.")
        if name in OPERATORS:
            self._refuse_moved_coordinates()
            return Scalar(*(self.calculus.apply(name, part) for part in cast(Scalar, value)))
        flux = entries(value)
        if name != "div":
            self._refuse_moved_coordinates()
            flux = [Scalar(*pair) for pair in zip(*map(self.calculus.gradient, flux[0]), strict=True)]
        if name == "grad":
            return flux if len(flux) > 1 else flux[0]
        return Scalar(*map(self.calculus.divergence, zip(*flux, strict=True)))

    def _between(self, tree: Tree) -> Value:
        """`integral(f, a, b)`. A limit is a number, an infinity or the coordinate."""
        self._refuse_moved_coordinates()
        operand, limits = _acted(self._differentiable(tree.parts[0]), tree.text), []
        for part in tree.parts[1:]:
            limit = infinity(part.text) or self._constant(self.scalar(part))
            if not self.calculus.axes or (limit is None and part.text != self.calculus.coordinates[0]):
                raise Mistake(
                    f"{quoted(tree.text)} needs limits on the space axis: numbers, `inf` or the coordinate. "
                    "Write it as in `integral(u, 0, x)`."
                )
            limits.append(limit)
        start, stop = limits
        return Scalar(*(self.calculus.between(part, start, stop) for part in entries(operand)[0]))

    def _diff_axes(self, tree: Tree) -> list[int]:
        axes: list[int] = []
        for part in tree.parts[1:]:
            if part.form == "name" and part.word in self.calculus.coordinates:
                axes.append(self.calculus.coordinates.index(part.word))
            elif axes and part.form == "number" and float(part.word) in range(1, MAX_SPACE_ORDER + 1):
                axes += axes[-1:] * (int(float(part.word)) - 1)
            else:
                axes.clear()
                break
        if not axes:
            raise Mistake(
                f"{quoted(tree.text)} needs a coordinate, and may have an order up to {MAX_SPACE_ORDER}. "
                "Write it as in `diff(u, x, 2)`."
            )
        return axes

    def _at_point(self, tree: Tree) -> Value | Operator:
        """A field or definition with arguments: the coordinates themselves or, in a condition, a place."""
        stem = tree.word.rstrip("'").split("_")[0]
        if (
            not {stem, tree.word} & {*self.known, *self.definitions, *self._arguments}
            and "_" not in tree.word
        ):
            raise Mistake(
                f"{quoted(tree.word)} is an unknown function.{suggestion(tree.word, FUNCTIONS)} "
                f"Add it to `definitions` as `{tree.word[:40]}(s): ...`, or to `constants` if it is a factor."
            )
        value, names = self.named(tree.word), self.calculus.coordinates
        place = []
        for axis, part in enumerate(tree.parts):
            far = infinity(part.text)
            argument = self.algebra.number(far) if far else self.scalar(part)
            symbol = self.calculus.symbol(argument.re)
            if isinstance(symbol, Coordinate) and (
                symbol.index == axis or (tree.word not in self.fields and stem not in self.fields)
            ):
                continue
            position = self._constant(argument)
            complete = len(tree.parts) in (len(names), len(self.calculus.axes))
            if position is None or self.places is None or not complete:
                raise Mistake(
                    f"{quoted(tree.text)} cannot be evaluated here. The arguments are ({', '.join(names)}), "
                    "and only in a condition may a number stand for one. For a product, put `*` before the "
                    "bracket."
                )
            place.append((axis, position))
        if place and self.places is not None:
            self.places.append(tuple(place))
        return value


def _is_modulus(tree: Tree) -> bool:
    return tree.form == "call" and tree.word == "abs"


def _acted(value: Value | Operator, text: str) -> Value:
    if isinstance(value, Operator):
        raise Mistake(
            f"{quoted(text)} is an operator that acts on nothing. Put a field after it, as in `(1 + Δ) u`."
        )
    return value


def _count_arguments(tree: Tree, wanted: int) -> None:
    if len(tree.parts) != wanted:
        raise Mistake(
            f"{quoted(tree.text)} has {len(tree.parts)} arguments, and `{tree.word}` takes {wanted}. "
            "Check the commas: decimals are written with a point."
        )
