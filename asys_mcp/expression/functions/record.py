"""All that the package knows about one pointwise function."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from importlib import import_module
from typing import Any, Literal, NamedTuple

import numpy as np

from asys_mcp.expression.functions.slopes import Choice, Rule

Language = Literal["text", "numpy", "torch", "sympy"]


class _Late:
    def __getattr__(self, name: str) -> Any:
        setattr(self, name, getattr(import_module("scipy.special"), name))
        return getattr(self, name)


special: Any = _Late()
"""`scipy.special`, which is imported late to keep the server's start-up short."""


@dataclass(frozen=True)
class SciPy:
    """A function of `scipy.special`."""

    name: str

    def __call__(self, *arguments: Any) -> Any:
        return getattr(special, self.name)(*arguments)


class Sign(NamedTuple):
    """A special function in print."""

    letters: str
    subscript: str = ""
    """`FIRST` stands for its first argument."""
    mark: Literal["", "prime", "tilde"] = ""
    bar: bool = False
    """Whether a bar sets the last argument off, as in sn(u | m)."""


FIRST = "{0}"


@dataclass(frozen=True)
class Function:
    """Three fields suffice for a smooth function that torch and SymPy know by the same name."""

    name: str
    """Its name in graphs, which are stored, so it never changes."""
    value: Callable[..., Any]
    """Its meaning, on NumPy's arrays and scalars. Truth values are the numbers 0 and 1.

    Exports copy the source of a function that has the record's name, so it may read only `np`, `special` and
    other such functions.
    """
    slopes: tuple[Rule | None, ...] | Choice
    """The partial derivative by each argument, or None for one that is zero wherever it exists."""
    _: KW_ONLY

    jumps: Literal["value", "slope"] | None = None
    """What can be discontinuous, away from poles and the ends of its domain."""
    commutative: bool = False
    bounded_slope: bool = False
    """Whether the slope is finite wherever the value is, so that the chain rule needs no `mul0`."""
    orders: range | None = None
    """If given, the first argument is a constant from this range."""
    enclosure: str | tuple[str | None, ...] = ""
    """The rule in `expression/enclosure/functions/` that proves bounds on its Taylor coefficients, as
    "file.rule". One name is for the last argument, and a tuple has a name or None for each."""

    native: Literal["vector", "libm", "value"] = "value"
    """How the native engine computes it: by vector code of its own, by calling the C function of this name
    for each point, or by calling `value` on each block of points."""
    sensitive: bool = False
    """Whether it can hide a NaN or make much of a last bit, so that its arguments must round as written."""

    in_torch: bool = True
    """Whether torch has it, to full accuracy. If not, tensors get `value` and `slopes` too."""
    torch: str = ""
    """Its path within `torch`, if that is not its name."""
    aten: tuple[str, ...] = ()
    """ATen operations that are traced as this function, besides the one that its path spells."""
    eager: Callable[..., Any] | None = None
    """What the torch engine calls if the path will not do. It receives `torch`, then the tensors."""

    in_problems: bool = True
    """Whether `problem.yaml` may call it by name."""
    aliases: tuple[str, ...] = ()
    """Its further names in `problem.yaml`."""

    calls: Mapping[Language, str] = field(default_factory=dict)
    """Templates, in `{0}`, `{1}` or `{all}`, for the exports in which `call` would not guess right."""
    definitions: Mapping[Language, str] = field(default_factory=dict)
    """What an exported program must define for that template."""
    mpmath: str = ""
    """Its value as an expression for mpmath, in the arguments `a`, `b` and `c`. The SymPy export then defines
    it, as it must if SymPy lacks it, or if `lambdify` would overflow, lose digits or fail on SymPy's form."""
    in_sympy: str = ""
    """That form, in the same arguments."""
    typeset: str | Sign = ""
    """Its name in LaTeX and MathML, if that differs."""
    fence: str = ""
    """The two signs that enclose its argument in print, in place of a name."""
    meaning: str = ""
    """Its definition in LaTeX, if a reader may not know it."""

    @property
    def arity(self) -> int:
        return self.slopes.arity if isinstance(self.slopes, Choice) else len(self.slopes)

    @property
    def enclosures(self) -> tuple[str | None, ...]:
        """The name of the enclosure's rule by each argument, or None."""
        if isinstance(self.enclosure, str):
            return (None,) * (self.arity - 1) + (self.enclosure or None,)
        return self.enclosure

    @property
    def torch_path(self) -> str:
        return self.torch or self.name

    @property
    def in_models(self) -> str:
        """What a `model.py` calls it, after `import torch` and `from asys_mcp import special`."""
        return f"torch.{self.torch_path}" if self.in_torch else f"special.{self.name}"

    def call(self, language: Language) -> str:
        """The template that writes it in an export. A bare name is one that the export defines."""
        if language in self.calls:
            return self.calls[language]
        callee = self.name
        if language == "torch" and self.in_torch:
            callee = self.in_models
        elif language == "sympy" and not self.mpmath:
            callee = f"sp.{self.name}"
        elif language == "numpy" and isinstance(self.value, SciPy):
            callee = f"special.{self.value.name}"
        elif language == "numpy" and isinstance(self.value, np.ufunc):
            callee = f"np.{self.value.__name__}"
        elif language == "numpy" and self.value.__name__ != self.name:
            callee = f"np.{self.name}"
        return callee + "({all})"


def special_function(name: str, value: Callable[..., Any], *slopes: Rule | None, **fields: Any) -> Function:
    """The record of a function that torch lacks, or has to a few digits only."""
    return Function(name, value, slopes, in_torch=False, **fields)
