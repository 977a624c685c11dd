"""The names that a problem declares, and readers that know them."""

import keyword
import math
import re
from collections.abc import Mapping

import numpy as np

from asys_mcp.domain import Axis, Domain, Parameter
from asys_mcp.problem.evolution import plain_initial
from asys_mcp.problem.language.algebra import Algebra, Scalar
from asys_mcp.problem.language.calculus import Calculus
from asys_mcp.problem.language.reader import Definition, Reader, infinity
from asys_mcp.problem.language.tokens import is_name, spelled
from asys_mcp.problem.mistakes import Key, Mistake, blame
from asys_mcp.problem.model import Jet, Unknown
from asys_mcp.problem.spec import Guess, Spec
from asys_mcp.text import quoted


class Names:
    """Every name has one meaning. Greek letters are spelled out.

    Where a number is needed, a family's parameter has the value in the middle of its range.
    """

    def __init__(self, spec: Spec) -> None:
        self._taken: dict[str, Key] = {}
        self.coordinates = [self._declare(name, "domain", name) for name in spec.domain]
        complex_names = [spelled(name) for name in spec.complex]
        for name in (name for name in spec.unknowns if spelled(name) in complex_names):
            raise _complex_unknown(name, ("complex",))
        self.fields = {
            self._declare(name, "fields"): spelled(name) in complex_names
            for name in spec.fields or _implied_fields(spec)
        }
        for entry in ("complex", "positive", "parity"):
            for name in getattr(spec, entry):
                if spelled(name) not in self.fields:
                    raise Mistake(
                        f"{quoted(name)} is not a field. Choose from: {', '.join(self.fields)}.", (entry,)
                    )
        self._constants = {
            self._declare(name, "constants", name): Definition(str(text), ("constants", name), constant=True)
            for name, text in spec.constants.items()
        }
        self._definitions = dict(self._definition(head, str(text)) for head, text in spec.definitions.items())
        unknowns = {self._declare(name, "unknowns", name): name for name in spec.unknowns}
        parameters = {self._declare(name, "parameters", name): name for name in spec.parameters}
        self._numbers = Reader(Calculus(Domain(())), {}, {}, self._constants)
        self.parameters = [self._parameter(name, key, spec) for name, key in parameters.items()]
        self._middle = {axis.name: value_at(axis, 0.5) for axis in self.parameters}
        numbers = {name: Definition(repr(x), (), constant=True) for name, x in self._middle.items()}
        self._numbers = Reader(Calculus(Domain(())), {}, {}, self._constants | numbers)
        values = {name: self.number(name, *entry.key) for name, entry in self._constants.items()}
        self._varying = self._varying_constants()
        self.constants = {name: value for name, value in values.items() if name not in self._varying}
        """Those that depend on no parameter."""
        ranges = {name: self._unknown(spec.unknowns[key], key) for name, key in unknowns.items()}
        self.guesses = {name: guess for name, (guess, _) in ranges.items()}
        self.limits = {name: limits for name, (_, limits) in ranges.items()}
        signs = {spelled(name): 1 if word == "even" else -1 for name, word in spec.parity.items()}
        self.parities = tuple(
            signs.get(name, 0) for name, is_complex in self.fields.items() for _ in range(1 + is_complex)
        )
        """For each component."""

    def _parameter(self, name: str, key: str, spec: Spec) -> Parameter:
        try:
            first, last = (self.number(end, "parameters", key) for end in spec.parameters[key])
        except Mistake:
            raise Mistake(
                f"The range of `{name}` needs two finite ends, written with numbers and with constants that "
                "depend on no parameter.",
                ("parameters", key),
            ) from None
        if not 1e-9 * max(abs(first), abs(last)) < last - first < 1e100:
            raise Mistake(
                f"The range of `{name}` is [{first:g}, {last:g}]. Give the lower end first, then a higher "
                "one. A single number belongs under `constants`.",
                ("parameters", key),
            )
        return Parameter(name, first, last)

    def _varying_constants(self) -> dict[str, Definition]:
        if not self.parameters:
            return {}
        reader = Reader(Calculus(Domain(tuple(self.parameters))), {}, {}, self._constants)
        return {
            name: entry
            for name, entry in self._constants.items()
            if reader.calculus.symbols_in(reader.scalar(reader.expression(name)))
        }

    def _unknown(self, stated: float | str | Guess, key: str) -> tuple[float, tuple[float, float]]:
        stated = stated if isinstance(stated, Guess) else Guess(guess=stated)
        low, high = (
            sign * math.inf if end is None else infinity(str(end)) or self.number(end, "unknowns", key)
            for sign, end in ((-1, stated.min), (1, stated.max))
        )
        if re.search(r"(?<![A-Za-z_])[iIj](?!\w)", str(stated.guess)) and not self._taken.keys() & set("iIj"):
            raise _complex_unknown(key, ("unknowns", key))
        guess = (low + high) / 2 if stated.guess is None else self.number(stated.guess, "unknowns", key)
        if not (low <= guess <= high and low < high and math.isfinite(guess)):
            raise Mistake(
                f"{quoted(key)} needs a first guess within its range [{low:g}, {high:g}]. Write it as in "
                "`{guess: 1, min: 0, max: 3}`.",
                ("unknowns", key),
            )
        return guess, (low, high)

    def _declare(self, written: str, *key: str) -> str:
        with blame(*key):
            name = spelled(written)
            in_code = key[0] in ("domain", "fields", "parameters")
            if (
                not is_name(name)
                or name == "pi"
                or (in_code and (keyword.iskeyword(name) or name in ("self", "torch")))
            ):
                raise Mistake(
                    f"{quoted(written)} cannot be a name. Choose another: a letter, then letters and digits."
                )
            if name in self._taken:
                raise Mistake(
                    f"`{name}` is already declared under `{self._taken[name][0]}`. Rename one of them."
                )
            stem, _, suffix = name.partition("_")
            if self._taken.get(stem) == ("fields",) and re.fullmatch(
                f"({'|'.join(self.coordinates)}|_)+", suffix
            ):
                raise Mistake(f"`{name}` is a derivative of `{stem}`. Choose another name.")
        self._taken[name] = key
        return name

    def _definition(self, head: str, text: str) -> tuple[str, Definition]:
        key = ("definitions", head)
        match = re.fullmatch(r"([^(]*)\((.*)\)\s*", head)
        with blame(*key):
            parameters = tuple(map(spelled, match[2].split(","))) if match else ()
        if not all(map(is_name, parameters)) or len(set(parameters)) < len(parameters):
            raise Mistake(
                f"{quoted(head)} needs distinct names as its arguments. Write it as in `f(a, b)`.", key
            )
        return self._declare(match[1] if match else head, *key), Definition(text, key, parameters)

    def number(self, text: str | float, *key: str | int) -> float:
        """The value of an expression in the constants."""
        try:
            with blame(*key):
                return self._numbers.number(text)
        except Mistake as mistake:
            name = str(mistake).partition(" is an unknown symbol")[0].strip("`")
            if name in self._taken:
                raise Mistake(
                    f"`{name}` is not a constant, and a number is needed here. What varies belongs under "
                    "`definitions`.",
                    mistake.key,
                ) from None
            if infinity(name):
                raise Mistake(
                    "Infinity serves only as the end of an axis or of a range. Write `inf` there, as in "
                    "`x: [0, inf]`.",
                    mistake.key,
                ) from None
            raise

    def reader(self, calculus: Calculus, *, as_written: bool = False) -> Reader:
        """A reader for the problem's equations and conditions. Parameters enter as unknown constants.

        Named constants enter by their values or, if `as_written`, by the expressions that define them.
        """
        algebra, calculus.parities = Algebra(calculus.graph), self.parities
        values = {
            name: algebra.real(calculus.node(Unknown(name, guess)))
            for name, guess in (self.guesses | self._middle).items()
        }
        fields: dict[str, Scalar] = {}
        count = 0
        for name, is_complex in self.fields.items():
            real = calculus.node(Jet.of(calculus.domain, count))
            fields[name] = (
                Scalar(real, calculus.node(Jet.of(calculus.domain, count + 1)))
                if is_complex
                else algebra.real(real)
            )
            count += 1 + is_complex
        calculus.typical = {values[name].re: calculus.graph.const(x) for name, x in self._middle.items()}
        if as_written:
            return Reader(calculus, fields, values, self._definitions | self._constants)
        values |= {name: algebra.number(value) for name, value in self.constants.items()}
        return Reader(calculus, fields, values, self._definitions | self._varying)

    def closed_form_reader(
        self, calculus: Calculus, constants: Mapping[str, float], definitions: Mapping[str, str]
    ) -> Reader:
        """A reader without fields and unknowns, and with further constants and definitions."""
        algebra = Algebra(calculus.graph)
        numbers = self.constants | {spelled(name): value for name, value in constants.items()}
        values = {name: algebra.number(value) for name, value in numbers.items()}
        added = dict(self._definition(head, str(text)) for head, text in definitions.items())
        return Reader(calculus, {}, values, self._definitions | self._varying | added)


def value_at(parameter: Axis, unit: float) -> float:
    """It is rounded to twelve digits, so that the end of a range is the number that was written."""
    return float(f"{parameter.map(np.array(unit)):.12g}")


def _complex_unknown(name: str, key: Key) -> Mistake:
    return Mistake(
        f"An unknown constant is real. For a complex {quoted(name)}, fit its two parts: write "
        f"`unknowns: {{a: 0, b: 1}}` and `definitions: {{{name[:40]}: a + i*b}}`.",
        key,
    )


def _implied_fields(spec: Spec) -> list[str]:
    """The names that get initial data, or else the complex ones, or else `u`."""
    with blame("equation"):
        words = {word for text in spec.equation for word in re.findall(r"[^\W_]+", spelled(text))}
    with blame("initial"):
        texts = [plain_initial(text, words) for text in spec.initial]
        heads = [head for text in texts for head in re.split("(?<![<>=])=", text)[:-1]]
        stems = [re.sub(r"(_t+|'+)? ?(\(.*)?$", "", spelled(head), count=1) for head in heads]
    return list(dict.fromkeys(filter(is_name, stems))) or spec.complex or ["u"]
