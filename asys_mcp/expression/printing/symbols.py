"""Names from `model.py`, made into symbols that are distinct and harmless both in Python and in print."""

import keyword
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import Literal, NamedTuple

from asys_mcp.expression.operations import OPERATIONS

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi "
    "chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", strict=True))
_SPELLED = str.maketrans({letter: name for name, letter in GREEK.items()})
_ABBREVIATIONS = {"eps": "epsilon", "lam": "lambda", "lamb": "lambda", "lmbda": "lambda", "sig": "sigma"}

# What the exported programs use themselves, and the attributes of torch.nn.Module.
_PROGRAM_WORDS = (
    "sum np sp nn torch special self points values layers layer dot stack tensor range zip float i pi "
    "inf nan Candidate len map super forward training add_module apply bfloat16 buffers "
    "call_super_init children "
    "compile cpu cuda double dump_patches eval extra_repr get_buffer get_extra_state get_parameter "
    "get_submodule half ipu load_state_dict modules mtia named_buffers named_children named_modules "
    "named_parameters parameters set_extra_state set_submodule share_memory state_dict to to_empty train "
    "type xpu zero_grad T_destination mpmath special_function expression symbols Any Piecewise "
    "minimum maximum "
    "all any int isinstance staticmethod id tuple math remembered factorial binomial logsumexp imag "
    "re im conj arg diff prod unexpanded modulus only "
    "functools bool classmethod complex dict enumerate frozenset getattr hasattr hash issubclass sorted "
    "TypeError ValueError ZeroDivisionError"
)
_ALSO_SYMBOLS = frozenset({"gamma", "Ei"})
"""Functions whose names are free for a symbol in a formula that does not call them."""
_RESERVED = frozenset([*keyword.kwlist, *OPERATIONS, *_PROGRAM_WORDS.split()]) - _ALSO_SYMBOLS
_LONGEST = 28


class Glyph(NamedTuple):
    """A symbol in print. A tilde marks the raw form of a quantity, such as `log_width` or `width_raw`."""

    base: str
    subscripts: tuple[str, ...] = ()
    accent: Literal["", "tilde", "hat"] = ""

    def at(self, index: tuple[int, ...]) -> "Glyph":
        return self._replace(subscripts=(*self.subscripts, *map(str, index)))


class Symbol(NamedTuple):
    identifier: str
    glyph: Glyph


class Namer:
    """Hands out each identifier and each glyph once."""

    def __init__(self, called: Iterable[str] = (), in_program: bool = True) -> None:
        called = {*called, *keyword.kwlist, "pi", "sum", "range", "len"}
        self._reserved = _RESERVED | (_ALSO_SYMBOLS & called) if in_program else called
        self._taken: set[str | Glyph] = {Glyph("pi")}
        self._counts: Counter[str] = Counter()

    def is_taken(self, name: str) -> bool:
        return as_identifier(name) in self._taken

    def is_free(self, name: str) -> bool:
        is_unused = not self._counts[name] and self._taken.isdisjoint([name, _glyph(name)])
        return is_unused and name not in self._reserved

    def claim(self, name: str, indices: Iterable[tuple[int, ...]] = (), numbered: bool = False) -> Symbol:
        """A symbol as close to `name` as is free, with room for these subscripts."""
        stem, indices = as_identifier(name), list(indices)
        while True:
            self._counts[stem] += 1
            count = self._counts[stem]
            identifier = f"{stem}_{count}" if numbered or count > 1 else stem
            glyph = _glyph(identifier)
            if identifier in self._reserved or identifier.startswith(("register_", "requires_grad")):
                identifier = f"{identifier}_" if identifier in self._reserved else f"p_{identifier}"
            wanted: set[str | Glyph] = {identifier, glyph, *map(glyph.at, indices)}
            if self._taken.isdisjoint(wanted):
                self._taken |= wanted
                return Symbol(identifier, glyph)


def as_identifier(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).translate(_SPELLED)
    words = re.findall("[A-Za-z0-9]+", letters.encode("ascii", "ignore").decode().removeprefix("self."))
    if not words or words[0][0].isdigit():
        words.insert(0, "v")
    return "_".join(words)[:_LONGEST].rstrip("_")


def _glyph(identifier: str) -> Glyph:
    words = identifier.split("_")
    accent: Literal["", "tilde", "hat"] = ""
    if len(words) > 1 and words[0] in ("log", "raw", "logit") and words[1][0].isalpha():
        accent, words = "tilde", words[1:]
    elif len(words) > 1 and words[-1] in ("raw", "tilde", "hat"):
        accent, words = "hat" if words[-1] == "hat" else "tilde", words[:-1]
    base = words[0].rstrip("0123456789")
    subscripts = [words[0][len(base) :], *words[1:]]
    return Glyph(_ABBREVIATIONS.get(base, base), tuple(filter(None, subscripts)), accent)
