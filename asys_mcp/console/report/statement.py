"""The problem, typeset as its author wrote it."""

import re
from collections.abc import Iterator
from html import escape

from asys_mcp.console.report.markup import Markup, join, math, table, tag
from asys_mcp.errors import AsysError
from asys_mcp.expression.printing.symbols import GREEK
from asys_mcp.problem import Problem
from asys_mcp.problem.language.reader import FUNCTIONS
from asys_mcp.problem.language.syntax import Tree, Vocabulary, parse
from asys_mcp.problem.language.tokens import spelled
from asys_mcp.problem.spec import Spec

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_LETTERS = {**GREEK, "eps": "ε", "star": "∗"}
_SIGNS = {"-": "−", "<=": "≤", ">=": "≥"}
_PREFIXES = {"laplace": "Δ", "grad": "∇", "div": "∇·"}
_THIN = '<mspace width="0.17em"/>'


def statement(problem: Problem) -> Markup:
    spec = Spec.model_validate(problem.source.spec)
    heads = {spelled(head.partition("(")[0]): "(" in head for head in spec.definitions}
    factors = {*problem.coordinates, *problem.constants, *problem.unknowns}
    factors |= {name for name, is_function in heads.items() if not is_function}
    vocabulary = Vocabulary(FUNCTIONS - {*factors, *heads}, [name for name, _ in problem.fields], factors)

    def typeset(text: str) -> Markup:
        """What is no equation, such as `periodic`, stays in words."""
        relation, *place = re.split(r"\s+(at|on)\s+", text, maxsplit=1)
        if place:
            return join([typeset(relation), f" {place[0]} ", typeset(place[1])])
        try:
            sides = parse(text, vocabulary) if "=" in text else []
        except AsysError:
            sides = []
        return math(_sign("=").join(_written(side) for side in sides)) if sides else join([text])

    def domain() -> Iterator[Markup]:
        for name, (low, high) in zip(problem.coordinates, problem.domain.ranges, strict=True):
            yield math(_sign("≤").join([_number(f"{low:.6g}"), _name(name), _number(f"{high:.6g}")]))
        if problem.radial:
            yield join([f"radially symmetric in {problem.radial} dimensions"])

    rows = {
        "Equation": list(map(typeset, spec.equation)),
        "Initially": list(map(typeset, spec.initial)),
        "Boundary": list(map(typeset, spec.boundary)),
        "Domain": list(domain()),
        "Where": [typeset(f"{name} = {text}") for name, text in (spec.definitions | spec.constants).items()],
        "Unknown": [math(_name(name)) for name in problem.unknowns],
    }
    return table(
        [],
        ([label, join(tag("span", p) for p in parts)] for label, parts in rows.items() if parts),
        "statement",
    )


def _sign(text: str) -> str:
    return f"<mo>{escape(_SIGNS.get(text, text))}</mo>"


def _number(text: str) -> str:
    digits, _, power = text.lower().replace("-", "−").partition("e")
    exponent = str(int(power.replace("−", "-") or 0)).replace("-", "−")
    scale = f"<mo>×</mo><msup><mn>10</mn><mn>{exponent}</mn></msup>" if power else ""
    return f"<mrow><mn>{digits}</mn>{scale}</mrow>"


def _name(text: str) -> str:
    stem, _, suffix = re.sub(r"^([A-Za-z]+)(\d+)$", r"\1_\2", text).partition("_")
    base = f"<mi>{escape(_LETTERS.get(stem, stem))}</mi>"
    return _subscripted(base, suffix) if suffix else base


def _subscripted(base: str, suffix: str) -> str:
    word = suffix.replace("_", "")
    letters = (
        [_LETTERS[word]] if word in _LETTERS else word if len(word) < 3 or len(set(word)) < 3 else [word]
    )
    return f"<msub>{base}<mrow>{''.join(f'<mi>{escape(one)}</mi>' for one in letters)}</mrow></msub>"


def _fenced(inner: str, pair: str = "()") -> str:
    stretchy = str("<mfrac" in inner).lower()
    left, right = (f'<mo stretchy="{stretchy}" lspace="0" rspace="0">{sign}</mo>' for sign in pair)
    return f"<mrow>{left}<mrow>{inner}</mrow>{right}</mrow>"


def _written(tree: Tree, least: int = _SUM) -> str:
    """In brackets, if it binds less tightly than `least`."""
    text, level = _piece(tree)
    return f"<mrow>{text}</mrow>" if level >= least else _fenced(text)


def _piece(tree: Tree) -> tuple[str, int]:
    signed = list(zip(tree.signs, tree.parts, strict=False))
    match tree.form:
        case "number":
            return _number(tree.word), _PRODUCT if "e" in tree.word.lower() else _ATOM
        case "name":
            return _name(tree.word), _ATOM
        case "derivative":
            return _subscripted(_written(tree.parts[0], _ATOM), tree.word), _ATOM
        case "power":
            return f"<msup>{_written(tree.parts[0], _ATOM)}{_written(tree.parts[1])}</msup>", _POWER
        case "comparison":
            return "".join(_sign(sign) * bool(sign) + _written(part) for sign, part in signed), _SUM
        case "sum":
            text = "".join(_sign(sign) + _written(part, _PRODUCT) for sign, part in signed)
            return text.removeprefix(_sign("+")), _SUM
        case "product":
            above, below = ([part for sign, part in signed if sign == wanted] for wanted in "*/")
            if not below:
                return _product(above), _PRODUCT
            return f"<mfrac><mrow>{_product(above)}</mrow><mrow>{_product(below)}</mrow></mfrac>", _PRODUCT
        case _:
            return _call(tree)


def _product(factors: list[Tree]) -> str:
    first, *others = factors
    return _written(first, _PRODUCT if others else _SUM) + "".join(
        (_sign("·") if one.text.lstrip("(")[0] in "0123456789." else _THIN) + _written(one, _PRODUCT)
        for one in others
    )


def _call(tree: Tree) -> tuple[str, int]:
    arguments = [_written(part) for part in tree.parts]
    match tree.word, arguments:
        case "abs", [inner]:
            return _fenced(inner, "||"), _ATOM
        case "sqrt", [inner]:
            return f"<msqrt>{inner}</msqrt>", _POWER
        case "where", [condition, then, otherwise]:
            rows = ((then, f"<mtext>if&#160;</mtext>{condition}"), (otherwise, "<mtext>otherwise</mtext>"))
            cases = "".join(f"<mtr><mtd>{value}</mtd><mtd>{when}</mtd></mtr>" for value, when in rows)
            return f"<mo>{{</mo><mtable>{cases}</mtable>", _PRODUCT
        case name, [_] if name in _PREFIXES:
            prefix = f'<mi mathvariant="normal">{_PREFIXES[name]}</mi>'
            return prefix + _written(tree.parts[0], _ATOM), _PRODUCT
        case name, _:
            return _name(name) + _fenced(_sign(",").join(arguments)), _ATOM
