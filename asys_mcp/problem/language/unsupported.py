"""What the format leaves out, refused by its name and with a remedy.

People write such things in many ways, none of which can be read. So a statement is looked at only after it
has failed, and nothing that can be read changes its meaning.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from asys_mcp.problem.language.tokens import MAX_LENGTH, spelled
from asys_mcp.problem.mistakes import Key, Mistake
from asys_mcp.problem.spec import STATEMENT_ENTRIES, Spec, read_spec
from asys_mcp.text import quoted


class Refusal(Mistake):
    """A mistake that already has its name."""


class Feature(NamedTuple):
    name: str
    remedy: str

    def of(self, text: object, key: Key = ()) -> Refusal:
        return Refusal(f"{quoted(text)}: {self.name} are not supported. {self.remedy}", key)


SHAPE = Feature(
    "domains with holes, or with curved, slanted or L-shaped boundaries,",
    "Give each axis one range. For a disc, an annulus or a sector, write `coordinates: polar` with "
    "`domain: {r: [1, 2], theta: [0, 2*pi]}`, and for a ball or a shell with radial symmetry, `radial: 3`.",
)
PART_OF_SIDE = Feature(
    "conditions on part of a line, as at the edge of a hole or of an L-shaped domain,",
    "State a condition on a whole side of the box. If it changes along the side, write it as in "
    "`u = where(y < 0.5, 1, 0) at x = 0`.",
)
MOVING = Feature(
    "moving and free boundaries",
    "If the motion s(t) is known, restate the problem in the coordinate x/s(t), whose range is fixed.",
)
FRACTIONAL = Feature(
    "fractional derivatives and fractional powers of operators",
    "Give whole orders, as numbers or constants. Only the root of -Δ on one periodic axis or the real line "
    "can be written, as `hilbert(u_x)`.",
)
INVERSE = Feature(
    "inverses of operators",
    "Add a field for the result, with its own equation and conditions, as in `(1 - Δ) w = u`.",
)
TABULATED = Feature(
    "tabulated coefficients and data",
    "Fit a formula to the table, and state it under `definitions`. Write layers as in "
    "`k: where(x < 0.5, 1, 4)`. Measured values of the solution go under `observations`.",
)
UNKNOWN_FUNCTION = Feature(
    "unknown functions",
    "Only constants can be unknown. Give the function a form, as with `unknowns: {a: 1, b: 0}` and "
    "`definitions: {k: a + b*x}`.",
)
INEQUALITY = Feature(
    "inequalities, as in obstacle problems,",
    "To choose among the solutions of an equation, write `branch: u > 0`. An obstacle can be approximated by "
    "a penalty in the equation, such as `1000*max(psi - u, 0)`.",
)
DELAY = Feature(
    "delays and integrals over the past",
    "An equation reads its fields at one time. Memory that fades exponentially can be a further field, as in "
    "`m_t = u - m/tau`. If a product is meant, put `*` before the bracket.",
)
RANDOM = Feature(
    "random terms and stochastic equations",
    "State one realization as a formula, such as a sum of a few sines.",
)

_SHAPES = (
    r"hole|circle|circular|dis[ck]|cylinder|sphere|ball|ellipse|annulus|arc|curve|obstacle|airfoil|polygon"
    r"|triangle|l[-_ ]?shaped?|notch|slit|cut[-_]?out|exclude|union|minus|difference|vertices"
)
_IS_SHAPE = re.compile(rf"(?i)(?<![a-z])({_SHAPES})s?(?![a-z])|[∪∖\\]")
_ENTRIES = {
    rf"({_SHAPES}|geometry|mask|mesh|region|shape|subdomain)s?": SHAPE,
    r"inequalit(y|ies)|complementarity": INEQUALITY,
    r"tables?|tabulated|lookup|interpola\w+": TABULATED,
    r"unknown[_ ](function|field|coefficient)s?": UNKNOWN_FUNCTION,
    r"delays?|history|lags?|memory": DELAY,
    r"fractional\w*|caputo": FRACTIONAL,
    r"stochastic|random": RANDOM,
    r"(free|moving)[_ ]boundary|stefan": MOVING,
}
_UNKNOWN_NAMES = {
    r"caputo\w*|riesz\w*|riemann_?liouville\w*|rl|grunwald\w*|frac_?(tional|lap|d)\w*|fdiff": FRACTIONAL,
    r"interp\w*|\w*spline|table|tabulated|lookup|load\w*|read_?\w+|csv|file|griddata|pchip\w*": TABULATED,
    r"delay(ed)?|lag(ged)?|history": DELAY,
    r"d[WB](_?t)?|(white_?)?noise|rand(n|om\w*)?|wiener|brownian": RANDOM,
}
_FILE = re.compile(r"(?i)\w\.(csv|tsv|txt|dat|np[yz]|xlsx?|mat|h5|nc|json)\b")
_NUMBER = r" ?[-+]?[\d.]+(e[-+]?\d+)? ?"
_LIST = re.compile(rf"(\[|^){_NUMBER}(,{_NUMBER}){{2,}}(\]|$)|\[ ?[\[(]{_NUMBER},{_NUMBER}[\])] ?,")
_ORDER = r"\^ ?[({]? ?(\d*\.\d|\d ?/ ?\d|[a-z])"
_FRACTION = re.compile(
    rf"(?<![a-z])[d∂]{_ORDER}[^=]*/ ?[d∂]\w+ ?\^|∂ ?\^ ?[({{]? ?(\d*\.\d|\d ?/|[a-z])"
    r"|\b(diff|Derivative|D|laplace|laplacian)\([^=]*, ?(\d*\.\d*[1-9]|\d+/\d+) ?\)"
)
_COMPARISON = re.compile(r"(?<!-)[<>≦≧⩽⩾≠]|!=")
_PLACE = re.compile(
    r",? (at|on|in|inside|outside|along|around|for|if|when|subject to|such that|where(?! ?\()) "
)


@contextmanager
def refusing_by_name(entries: Mapping[str, Any]) -> Iterator[None]:
    """Replace a mistake in these entries of `problem.yaml`, if something that is left out caused it."""
    try:
        yield
    except Refusal:
        raise
    except Mistake as mistake:
        raise (_refusal(entries, mistake) if mistake.key else None) or mistake from None


def likely_misread(spec: Spec) -> Iterator[tuple[str, Key]]:
    """Warnings for what can be read, but was probably meant as something that is left out."""
    for name in spec.domain if len(set(spec.domain) - {"t"}) > 2 else ():
        if re.fullmatch("holes?|cutout|exclude|obstacle", name):
            yield f"This is read as a third axis. {SHAPE.of(name)}", ("domain", name)
    texts: dict[Key, str] = {("definitions", name): str(text) for name, text in spec.definitions.items()}
    texts |= {(entry, k): text for entry in STATEMENT_ENTRIES for k, text in enumerate(getattr(spec, entry))}
    unknowns = set(map(_plain, spec.unknowns))
    for key, text in texts.items():
        for call in re.finditer(r"([A-Za-z]\w*)\(([A-Za-z][A-Za-z0-9]*)\)", _plain(text)):
            if call[1] in unknowns:
                yield (
                    f"This is read as the product `{call[1]}*{call[2]}`. {UNKNOWN_FUNCTION.of(call[0])}",
                    key,
                )
        if power := re.search(r"laplacian ?\^ ?\d*\.\d+", _plain(text)):
            yield f"This is read as a power of the Laplacian's value. {FRACTIONAL.of(power[0])}", key
        if cross := re.search(r"∇\w+ ?× ?∇\w+", text):
            yield f"{quoted(cross[0])} is read as a dot product. Write a cross product's components out.", key


def _refusal(entries: Mapping[str, Any], mistake: Mistake) -> Mistake | None:
    entry, *rest = mistake.key
    value = entries.get(str(entry))
    if entry not in Spec.model_fields:
        feature = _of_entry(str(entry), value)
        return feature and feature.of(entry, mistake.key)
    if entry == "domain":
        return _in_domain(value, _names(_plain(entries.get("fields", ""))), mistake.key)
    if entry == "fields" and (call := re.search(r"\w+\( ?[A-Za-z][\w, ]*\)", _plain(value))):
        remedy = (
            f"List the fields by their names alone. A coefficient cannot be one. {UNKNOWN_FUNCTION.remedy}"
        )
        return Mistake(f"{quoted(call[0])} is written as an unknown function. {remedy}", mistake.key)
    if entry == "unknowns":
        return _unknown_function(entries)
    name, given = (rest[0], value.get(rest[0])) if rest and isinstance(value, dict) else (entry, value)
    if (
        entry in ("constants", "definitions", "initial")
        and isinstance(given, list | dict)
        and _is_table(given)
    ):
        return TABULATED.of(f"{name}: {given}", mistake.key)
    try:
        spec = read_spec(dict(entries))
    except Mistake:
        return None
    if entry in STATEMENT_ENTRIES:
        texts = getattr(spec, str(entry))
        texts = texts[rest[0] : rest[0] + 1] if rest and isinstance(rest[0], int) else texts
    elif entry in ("constants", "definitions") and rest:
        texts = [str(getattr(spec, str(entry)).get(rest[0], ""))]
    else:
        return None
    for text in texts:
        if len(text) <= MAX_LENGTH / 2 and (found := _Statement(spec, text, mistake).refusal()):
            return found
    return None


def _of_entry(name: str, value: Any) -> Feature | None:
    """For an entry that the format does not have."""
    name, text = name.lower(), _plain(value)
    is_shape = _IS_SHAPE.search(text) or re.search(r"x ?\^ ?2|\(x ?[-+]|radius|cent(er|re)", text)
    if re.fullmatch("obstacles?|constraints?|bounds?|subject[_ ]to", name) and not is_shape:
        return INEQUALITY if _COMPARISON.search(text) or name == "obstacle" else None
    named = (feature for pattern, feature in _ENTRIES.items() if re.fullmatch(pattern, name))
    return next(named, TABULATED if name.startswith("coeff") and _FILE.search(text) else None)


def _plain(value: Any) -> str:
    return spelled(str(value)[: MAX_LENGTH // 2].replace("×", "*"))


def _names(text: str) -> set[str]:
    """Without their derivatives' suffixes."""
    return set(re.findall(r"(?<![A-Za-z0-9_.])\d*([A-Za-z][A-Za-z0-9]*)", text))


def _is_table(value: Any) -> bool:
    if isinstance(value, dict):
        return any(map(_is_table, value.values())) or all(re.fullmatch(_NUMBER, key) for key in value)
    if isinstance(value, list):
        return len(value) > 1 and all(isinstance(item, int | float) or _is_table(item) for item in value)
    return bool(_FILE.search(str(value)))


def _in_domain(value: Any, fields: set[str], key: Key) -> Mistake | None:
    text = _plain(value)
    if _IS_SHAPE.search(text) or re.search(r"\.(msh|stl|geo|xdmf|vtk|obj)\b|'(radius|cent(er|re))'", text):
        return SHAPE.of(key[1] if key[1:] and _IS_SHAPE.search(str(key[1])) else value, key)
    if not isinstance(value, dict):
        is_union = isinstance(value, list) and len(re.findall(r"\bx\b", text)) > 1
        return SHAPE.of(value, key) if is_union or re.search(r"\^ ?2|x ?\+ ?y", text) else None
    axes = set(map(_plain, value))
    for name, ends in value.items():
        others, shown = _names(_plain(ends)) & axes - {_plain(name)}, f"{name}: {ends}".replace("'", "")
        if others == {"t"} or _names(_plain(ends)) & fields:
            return MOVING.of(shown, ("domain", name))
        if others or (isinstance(ends, list) and ends[1:] and all(isinstance(e, list | dict) for e in ends)):
            return SHAPE.of(shown, ("domain", name))
    return None


def _unknown_function(entries: Mapping[str, Any]) -> Mistake | None:
    value, domain = entries.get("unknowns"), entries.get("domain")
    if not value:
        return None
    axes = set(map(_plain, domain)) if isinstance(domain, dict) else set()
    for name, guess in value.items() if isinstance(value, dict) else [(value, None)]:
        head, words = _plain(name).partition("=")[0], _names(_plain(guess))
        is_function = words & {*axes, "function", "field", "network", "spline"} or (
            isinstance(guess, list) and len(guess) > 3
        )
        if is_function or re.search(r"\w ?\( ?[A-Za-z]", head):
            shown = f"{name}: {guess}" if is_function else name
            return UNKNOWN_FUNCTION.of(shown, ("unknowns", str(name)))
    return None


def _outside_brackets(text: str) -> str:
    """The text with all that stands in brackets blanked out, so that positions stay."""
    level, letters = 0, []
    for letter in text:
        level -= letter in ")]}"
        letters.append("#" if level > 0 else letter)
        level += letter in "([{"
    return "".join(letters)


def _pieces(text: str, separator: str) -> list[str]:
    cuts = [match.span() for match in re.finditer(separator, _outside_brackets(text))]
    return [text[a:b] for (_, a), (b, _) in zip([(0, 0), *cuts], [*cuts, (len(text), 0)], strict=True)]


class _Statement:
    """One that could not be read."""

    def __init__(self, spec: Spec, text: str, mistake: Mistake) -> None:
        self._written, self._text = text, _plain(text).replace("**", "^")
        self._cause, self._key = str(mistake), mistake.key
        self._space = set(map(_plain, spec.domain)) - {"t"}
        self._has_time = "t" in spec.domain
        self._given = {_plain(name).partition("(")[0] for name in (*spec.constants, *spec.definitions)}
        self._unknowns = set(map(_plain, spec.unknowns))
        stated = spec.fields or [name for text in (*spec.initial, "u") for name in re.findall(r"^\w+", text)]
        self._fields = {_plain(name).split("_")[0] for name in stated}
        self._lacks_equations = "real equation" in self._cause and bool(spec.observations and spec.fields[1:])

    def refusal(self) -> Mistake | None:
        place = _PLACE.search(_outside_brackets(self._text))
        head = self._text[: place.start()] if place else self._text
        feature = self._by_spelling() or self._by_arguments(head) or self._by_comparison(head)
        if not feature and place:
            feature = self._by_place(self._text[place.end() :])
        if feature:
            return feature.of(self._written, self._key)
        if self._lacks_equations:
            remedy = f"A field without an equation would be an unknown function. {UNKNOWN_FUNCTION.remedy}"
            return Mistake(f"{self._cause} {remedy}", self._key)
        if place and (
            self._unknown == place[1] or re.search("comma outside|`where` takes|an operator or", self._cause)
        ):
            return self._unread(self._text[place.start(1) :])
        return None

    @property
    def _unknown(self) -> str:
        match = re.match(r"`([^`]+)` is an unknown (symbol|function)", self._cause)
        return match[1] if match else ""

    def _by_spelling(self) -> Feature | None:
        text, unknown = self._text, self._unknown
        if _FILE.search(text) or _LIST.search(text):
            return TABULATED
        if any(re.search(rf"(?<!\w){re.escape(name)}\(\w+,", text) for name in self._unknowns):
            return UNKNOWN_FUNCTION
        if self._key[0] == "boundary" and self._names_a_shape():
            return SHAPE
        if _FRACTION.search(text) or ("needs a coordinate" in self._cause and self._has_named_order()):
            return FRACTIONAL
        is_read = unknown or "is not a derivative" in self._cause or "character" in self._cause
        for match in re.finditer(rf"(?<![A-Za-z0-9])(C?_?D|I|Lambda)(_\w+)? ?{_ORDER}", text):
            if is_read and match[1] not in self._given and (not unknown or unknown in match[0]):
                return FRACTIONAL
        if re.search(r"\b(integral|int)\(.*, ?t ?\)|∫_?\S* ?\^ ?t", text) and self._has_time:
            return DELAY
        is_parsed = not re.search("holds the character|should be", self._cause)
        names = [unknown, *re.findall(r"\bd[WB]\b", text)] if unknown else []
        names += [] if is_parsed else re.findall(r"[A-Za-z]\w*", text)
        for pattern, feature in _UNKNOWN_NAMES.items():
            if any(re.fullmatch(pattern, n, re.IGNORECASE) for n in names if n not in self._given):
                return feature
        return None

    def _names_a_shape(self) -> bool:
        """As a label, or as a relation where a field's arguments should stand."""
        is_label = _IS_SHAPE.search(self._unknown) or self._unknown in ("inner", "outer")
        relation = re.search(r"(?:\w\(|\|_?[{(])((?:[^=<>,()]|\([^()]*\))*)=[^=]*=", self._text)
        names = _names(relation[1]) if relation else set()
        is_curve = len(names & self._space) > 1 or "r" in names - self._space
        return len(self._space) > 1 and bool(is_label or is_curve)

    def _has_named_order(self) -> bool:
        orders = re.findall(r"\b(?:diff|Derivative)\(.*?, ?\w+, ?(\w+) ?\)", self._text)
        return any(order not in {*self._space, "t"} and not order.isdigit() for order in orders)

    def _by_arguments(self, head: str) -> Feature | None:
        """A field at a place that is neither its own coordinates nor numbers."""
        in_condition = self._key[0] == "boundary"
        if "cannot be evaluated" not in self._cause and not self._unknown:
            return None
        for call in re.finditer(r"(?<![\w.])[A-Za-z]\w*'*\((?=((?:[^()]|\([^()]*\))*)\))", head):
            if call[0].rstrip("'(").split("_")[0] not in self._fields:
                continue
            places = [piece.strip() for piece in _pieces(call[1], ",")]
            ends_in_time = self._has_time and (len(places) > len(self._space) or not in_condition)
            if (
                ends_in_time
                and "t" in _names(when := places.pop())
                and when != "t"
                and not _names(when) & self._fields
            ):
                return DELAY
            moved = [_names(place) for place in places if place not in self._space]
            if in_condition and any("t" in names for names in moved):
                return MOVING
            is_curved = any(names & {*self._space, "cos", "sin"} for names in moved)
            is_diagonal = any(places.count(name) > 1 for name in self._space)
            if in_condition and places[1:] and (is_curved or is_diagonal):
                return SHAPE
        return None

    def _by_comparison(self, head: str) -> Feature | None:
        if self._key[0] not in ("equation", "boundary", "initial"):
            return None
        for piece in _pieces(head, ",| and "):
            plain = _outside_brackets(piece)
            is_of_places = _names(piece) <= {*self._space, *self._given, "t", "sqrt", "abs", "pi"}
            if is_of_places and len(_names(piece) & self._space) > 1 and re.search("[<>=]", plain):
                return SHAPE if self._key[0] != "initial" else None
            if not is_of_places and _COMPARISON.search(plain) and not re.search("(?<![<>!])=(?![<>])", plain):
                return INEQUALITY
        return None

    def _by_place(self, place: str) -> Feature | None:
        if self._key[0] not in ("equation", "boundary"):
            return None
        if _names(place) & self._fields and _COMPARISON.search(place) and "else" not in place:
            return INEQUALITY
        if _IS_SHAPE.search(place) and not _names(place) & self._space - {"x", "y", "z"}:
            return SHAPE
        pieces = _pieces(place, ",| and | for | if | where | with ")
        for piece in pieces:
            names = _names(piece)
            is_radius = re.match(r" ?(r|rho|radius|\|x\|) ?[<>=]", piece) and not names & self._space - {"x"}
            if len(self._space) > 1 and (len(names & self._space) > 1 or is_radius):
                return SHAPE
            if names & self._space and "t" in names and "=" in piece:
                return MOVING
        is_partial = any(re.search(r"(?<!-)[<>]| in |∈|= ?\[", p) and _names(p) & self._space for p in pieces)
        if self._key[0] == "boundary" and is_partial and len(self._space) > 1:
            return PART_OF_SIDE
        return None

    def _unread(self, phrase: str) -> Mistake:
        if self._key[0] == "boundary":
            remedy = (
                "Name a side by its coordinate, as in `u = 0 at x = 1`, or leave it out for every side. "
                "Write data that switch as in `where(t < 1, 1, 0)`."
            )
        else:
            remedy = (
                "A statement here holds on the whole domain. Leave it out, and write what differs from place "
                "to place as in `where(x < 0, 1, 2)`."
            )
        return Mistake(f"{quoted(phrase)} cannot be read as a place. {remedy}", self._key)
