"""The problem, typeset as its author wrote it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from html import escape
from math import isinf

from asys_mcp.console.markup import Markup, join, math, table, tag
from asys_mcp.errors import AsysError
from asys_mcp.expression.printing.mathml import special_call
from asys_mcp.expression.printing.symbols import GREEK
from asys_mcp.problem import Problem
from asys_mcp.problem.family import middle
from asys_mcp.problem.language.algebra import SPECIAL
from asys_mcp.problem.language.reader import FUNCTIONS
from asys_mcp.problem.language.syntax import Tree, Vocabulary, parse
from asys_mcp.problem.language.tokens import spelled
from asys_mcp.problem.spec import Spec

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_LETTERS = {**GREEK, "eps": "ε", "lam": "λ", "star": "∗", "inf": "∞", "oo": "∞"}
_SIGNS = {"-": "−", "<=": "≤", ">=": "≥"}
_PREFIXES = {"laplace": "Δ", "grad": "∇", "div": "∇·"}
_THIN = '<mspace width="0.17em"/>'


def statement(problem: Problem) -> Markup:
    spec = Spec.model_validate(problem.source.spec)
    heads = {spelled(head.partition("(")[0]) for head in spec.definitions}
    factors = {*problem.coordinates, *problem.constants, *problem.unknowns}
    fields = [name for name, _ in problem.fields]
    vocabulary = Vocabulary(FUNCTIONS - {*factors, *heads, *fields}, fields, factors, heads)

    def marked(tree: Tree) -> Tree:
        """An empty suffix tells the author's own `gamma(s)` from the special function."""
        is_own = tree.form == "call" and tree.word in (*heads, *fields)
        return replace(tree, word=tree.word + "_" * is_own, parts=tuple(map(marked, tree.parts)))

    def typeset(text: str) -> Markup:
        """What is no equation, such as `periodic`, stays in words."""
        relation, *place = re.split(r"\s+(at|on|for)\s+", text, maxsplit=1)
        if place:
            return join([typeset(relation), f" {place[0]} ", typeset(place[1])])
        try:
            sides = parse(text, vocabulary) if set("=<>") & set(text) else []
        except AsysError:
            sides = []
        return math(_sign("=").join(_written(marked(side)) for side in sides)) if sides else join([text])

    domain = problem.domain
    parameters = [axis.name for axis in problem.parameters]
    ranges = dict(zip(problem.coordinates, domain.ranges, strict=True))
    if problem.is_folded:
        ranges |= {name: (-end, end) for name, (_, end) in list(ranges.items())[:1]}

    def extent(name: str) -> Markup:
        """An end that depends on a parameter stays as it was written."""
        written = spec.domain.get(name, ranges[name])
        varies = set(parameters) & set(re.findall(r"\w+", str(written)))
        return typeset(f"{written[0]} <= {name} <= {written[1]}") if varies else _between(name, *ranges[name])

    centre = middle(problem)
    norm = centre.problem.domain.norm_text()
    shape = [f"radially symmetric in {problem.radial} dimensions"] * bool(problem.radial)
    shape += ["polar coordinates"] * domain.is_polar
    rows: dict[str, Sequence[str]] = {
        "Equation": list(map(typeset, spec.equation)),
        "Finally" if domain.time and domain.time.backward else "Initially": list(map(typeset, spec.initial)),
        "Boundary": list(map(typeset, spec.boundary)),
        "Parity": [join([symbol(name), f" is {parity}"]) for name, parity in spec.parity.items()],
        "Branch": list(map(typeset, spec.branch)),
        "Domain": [*(extent(name) for name in ranges if name not in parameters), *shape],
        "For all": list(map(extent, parameters)),
        "Where": [typeset(f"{name} = {text}") for name, text in (spec.definitions | spec.constants).items()],
        "Unknown": [_unknown(name, *problem.limits[name]) for name in problem.unknowns],
        "Norm": [norm + f" That is for {centre.text}." * bool(centre.text and not domain.is_bounded)]
        * bool(norm),
    }
    return table(
        [],
        ([label, join(tag("span", p) for p in parts)] for label, parts in rows.items() if parts),
        "statement",
    )


def symbol(name: str) -> Markup:
    return math(_name(name))


def _between(name: str, least: float, most: float) -> Markup:
    first, last = (_number(f"{end:.6g}".replace("inf", "∞")) for end in (least, most))
    before, after = (_sign("<" if isinf(end) else "≤") for end in (least, most))
    return math(first + before + _name(name) + after + last)


def _unknown(name: str, least: float, most: float) -> Markup:
    return symbol(name) if isinf(least) and isinf(most) else _between(name, least, most)


def _sign(text: str) -> str:
    return f"<mo>{escape(_SIGNS.get(text, text))}</mo>"


def _number(text: str) -> str:
    digits, _, power = text.lower().replace("-", "−").partition("e")
    exponent = str(int(power.replace("−", "-") or 0)).replace("-", "−")
    scale = f"<mo>×</mo><msup><mn>10</mn><mn>{exponent}</mn></msup>" if power else ""
    return f"<mrow><mn>{digits}</mn>{scale}</mrow>"


def _name(text: str) -> str:
    text = text.removesuffix("_")
    stem, _, suffix = re.sub(r"^([A-Za-z]+)(\d+)$", r"\1_\2", text).partition("_")
    upright = ' mathvariant="normal"' * (stem in ("Δ", "∇", "∂"))
    base = f"<mi{upright}>{escape(_LETTERS.get(stem, stem))}</mi>"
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
        case name, _ if name in SPECIAL:
            return special_call(name, arguments), _ATOM
        case "", _:
            return _fenced(_sign(",").join(arguments)), _ATOM
        case name, _:
            return _name(name) + _fenced(_sign(",").join(arguments)), _ATOM
