"""All that the package knows about one pointwise function."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

import numpy as np

from asys_mcp.expression.functions.slopes import Choice, Rule

Language = Literal["text", "numpy", "torch", "sympy"]


@dataclass(frozen=True)
class SciPy:
    """A function of `scipy.special`, which is imported late to keep the server's start-up short."""

    name: str

    def __call__(self, *arguments: Any) -> Any:
        from scipy import special

        return getattr(special, self.name)(*arguments)


@dataclass(frozen=True)
class Function:
    """Three fields suffice for a smooth function that torch and SymPy know by the same name."""

    name: str
    """Its name in graphs, which are stored, so it never changes."""
    value: Callable[..., Any]
    """Its meaning, on NumPy's arrays and scalars. Truth values are the numbers 0 and 1."""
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

    native: Literal["vector", "libm", "scipy"] | None = None
    """How the native engine computes it: by vector code of its own, or by calling, for each point, the C
    function of this name or the one behind a `SciPy` value. Otherwise its graphs go to the torch engine."""
    sensitive: bool = False
    """Whether it can hide a NaN or make much of a last bit, so that its arguments must round as written."""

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
    typeset: str = ""
    """Its name in LaTeX and MathML, if that differs."""
    fence: str = ""
    """The two signs that enclose its argument in print, in place of a name."""
    meaning: str = ""
    """Its definition in LaTeX, if a reader may not know it."""

    @property
    def arity(self) -> int:
        return self.slopes.arity if isinstance(self.slopes, Choice) else len(self.slopes)

    @property
    def torch_path(self) -> str:
        return self.torch or self.name

    def call(self, language: Language) -> str:
        """The template that writes it in an export."""
        if language in self.calls:
            return self.calls[language]
        if language != "numpy":
            callee = {"text": self.name, "torch": f"torch.{self.torch_path}", "sympy": f"sp.{self.name}"}
            return callee[language] + "({all})"
        if isinstance(self.value, SciPy):
            return f"special.{self.value.name}({{all}})"
        return f"np.{self.value.__name__ if isinstance(self.value, np.ufunc) else self.name}({{all}})"
