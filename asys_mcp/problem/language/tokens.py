"""Cut an equation into tokens, and give the many ways of typing one thing a single spelling."""

import re
import unicodedata
from collections.abc import Collection
from typing import Literal, NamedTuple

from asys_mcp.problem.mistakes import Mistake
from asys_mcp.text import quoted

MAX_LENGTH = 4000

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma "
    "tau upsilon phi chi psi omega"
)
_GREEK = {chr(ord("α") + i): name for i, name in enumerate(_GREEK_NAMES.split())}
_GREEK |= {letter: _GREEK[letter.lower()].title() for letter in "ΓΘΛΞΠΣΦΨΩ"}
_SPELLED = str.maketrans(_GREEK)
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys("×·⋅∙∗•", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | dict.fromkeys("′’", "'")
    | dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff\u00ad", "")
    | {"≤": "<=", "≥": ">=", "∣": "|", "∆": "Δ", "ˆ": "^", "∞": "inf", "→": "->", "⟶": "->"}
)
_LETTER = f"[{''.join(_GREEK)}]"
_SUFFIX = rf"(?:_(?:[A-Za-z0-9]|{_LETTER})+)"
_NAME = rf"(?:[A-Za-z][A-Za-z0-9]*|{_LETTER}[0-9]*){_SUFFIX}*"
_ORDER = r"(?:\^\(?[1-9]\)?|[1-9])?"
_LEIBNIZ = re.compile(rf"[d∂]({_ORDER}) ?({_NAME}) ?/ ?[d∂]([A-Za-z]+|{_LETTER})({_ORDER})")
_OPERATOR_OF_LEIBNIZ = re.compile(rf"[d∂]({_ORDER}) ?/ ?[d∂]([A-Za-z]+|{_LETTER})\1")
_OPERAND = re.compile(r" ?[(\[{]| \w")
_ALONE = re.compile(r" ?[-+)\]}]|$")
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{_NAME})"
    rf"|(?P<suffix>{_SUFFIX}+|'+)"
    rf"|∂_?(?P<partial>[A-Za-z]+|{_LETTER}+)(?:\^(?P<order>[1-9])(?!\.[0-9]))?"
    r"|(?P<operator>Δ|∇ ?\^ ?(?:2(?!\.[0-9])|\(2\))|∇ ?\*|∇|√)"
    r"|(?P<sign>\*\*|<=|>=|==|[-+*/^()\[\]{},|<>=])"
)
_HINTS = {
    "\\": "Leave out LaTeX's commands",
    "‖": "Use `|∇u|` for a vector's length, or `integral(u^2)` for the square of a norm",
}
_ALIASES = {"**": "^", "==": "=", "Derivative": "diff"}

Kind = Literal["number", "name", "suffix", "partial", "sign", "end"]


class Token(NamedTuple):
    kind: Kind
    text: str
    start: int
    end: int


def normal(text: str) -> str:
    """The text with plain signs, powers for superscripts, and no library prefixes."""
    if len(text) > MAX_LENGTH:
        raise Mistake(
            f"An expression has {len(text):,} characters, and the limit is {MAX_LENGTH:,}. "
            "Name its parts under `definitions`."
        )
    if re.search("∇ ?×", text):
        raise Mistake(f"{quoted(text)} holds a curl. Write out its components, as in `v_x - u_y`.")
    text = re.sub("[⁺⁻]?[⁰¹²³⁴-⁹]+", lambda m: f"^{m[0]}" if len(m[0]) == 1 else f"^({m[0]})", text)
    text = re.sub("([ₓₜᵣ]+)(?=(\\w?))", lambda m: f"_{m[1]}{' ' * bool(m[2])}", text)
    text = re.sub("[½⅓⅔¼¾]", r"(\g<0>)", text)
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    text = re.sub(r"∇ ?\*\*", "∇^", text).replace("∇^4", "Δ^2")
    text = re.sub(r"_\{ *(\w+) *\}", r"_\1", text)
    text = re.sub(r"\b(?:(?:np|numpy|math|torch|sp|sympy|scipy|special|mpmath)\.)+(?=[A-Za-z])", "", text)
    return " ".join(text.split())


def spelled(name: str) -> str:
    """A name with its Greek letters spelled out, so that `ψ` and `psi` are one."""
    return normal(name).translate(_SPELLED)


def is_name(text: str) -> bool:
    return len(text) <= 40 and re.fullmatch(_NAME, text) is not None


def tokenize(text: str, fields: Collection[str], declared: Collection[str] = ()) -> list[Token]:
    """The tokens of a `normal` text.

    Only of `fields` is `du/dx` a derivative. Before no operand, `d/dx` is a quotient if `dx` is `declared`.
    """
    tokens: list[Token] = []
    position = 0
    while position < len(text):
        if text[position] == " ":
            position += 1
            continue
        match = _LEIBNIZ.match(text, position)
        if match and spelled(match[2]) in fields:
            above, below = (int(match[k].strip("^()") or 1) for k in (1, 4))
            if above != below:
                raise Mistake(f"The orders in {quoted(match[0])} differ. Write it as `u_xx` or `u_xy`.")
            tokens.append(Token("name", spelled(match[2] + f"_{match[3]}" * above), *match.span()))
        elif (match := _OPERATOR_OF_LEIBNIZ.match(text, position)) and (
            _OPERAND.match(text, match.end())
            or (_ALONE.match(text, match.end()) and spelled(f"d{match[2]}") not in declared)
        ):
            tokens.append(
                Token("partial", spelled(match[2]) * int(match[1].strip("^()") or 1), *match.span())
            )
        elif match := _TOKEN.match(text, position):
            tokens.append(_token(match))
        else:
            hint = _HINTS.get(text[position], "Remove it")
            raise Mistake(
                f"{quoted(text)} holds the character {text[position]!r}, which has no meaning here. "
                f"{hint}, and write as in `u_t = 0.5*u_xx - u^3`."
            )
        position = match.end()
    return [*tokens, Token("end", "", len(text), len(text))]


def _token(match: re.Match[str]) -> Token:
    text = match[0]
    if match["operator"]:
        name = {"∇": "grad", "√": "sqrt"}.get(text, "div" if text.endswith("*") else "laplace")
        return Token("name", name, *match.span())
    kinds: tuple[Kind, ...] = ("number", "name", "suffix", "partial", "sign")
    kind = next(kind for kind in kinds if match[kind])
    word = match[kind].translate(_SPELLED) * int(match["order"] or 1)
    return Token(kind, _ALIASES.get(text, word), *match.span())
