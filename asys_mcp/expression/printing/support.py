"""What an exported program defines, so that it has its special functions without asys-mcp."""

import ast
import inspect
import re
from collections.abc import Callable, Iterable, Iterator
from types import CodeType, FunctionType

import numpy as np

from asys_mcp.expression.derivatives import chain
from asys_mcp.expression.formula import Formula
from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.functions.record import Function, Language, SciPy
from asys_mcp.expression.functions.slopes import Differences
from asys_mcp.expression.graph import Graph
from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.printing.text import COLUMNS

_ARGUMENTS = "abc"

_FOR_TORCH = '''def special_function(name, value, *slopes):
    """A function of tensors, from its values on arrays and its derivative by each argument."""

    class Function(torch.autograd.Function):
        @staticmethod
        def forward(ctx, *args):
            ctx.save_for_backward(*args)
            with np.errstate(all="ignore"):
                return tensor(np.array(value(*(a.numpy(force=True) for a in args))))

        @staticmethod
        def backward(ctx, gradient):
            pairs = zip(slopes, ctx.needs_input_grad)
            return tuple(gradient * f(*ctx.saved_tensors) if f and needed else None for f, needed in pairs)

    @torch.overrides.wrap_torch_function(lambda *args: args)
    def function(*args):
        return Function.apply(*map(tensor, args))

    function.special_function = name  # By this a tracer knows it.
    return function'''


def support(outline: Outline, language: Language, body: Callable[[Outline], list[str]]) -> list[str]:
    """The blocks of source that the outline's functions need. `body` writes the assignments of an outline."""
    functions = outline.functions()
    values: list[FunctionType] = []
    blocks = []
    for function in functions:  # The list grows by what their derivatives need.
        name = function.name
        is_made = {"torch": not function.in_torch, "sympy": bool(function.mpmath)}.get(language, False)
        is_copied = is_made if language != "numpy" else function.call(language).startswith(f"{name}(")
        if language in function.definitions:
            blocks.append(function.definitions[language])
        elif is_copied and isinstance(function.value, FunctionType):
            values.append(function.value)
        if not is_made:
            continue
        arguments, slopes = ", ".join(_ARGUMENTS[: function.arity]), []
        for letter, slope in zip(_ARGUMENTS, _slopes(function, language), strict=False):
            slopes.append(f"_{name}_by_{letter}" if slope else "None")
            if slope:
                functions += [other for other in slope.functions() if other not in functions]
                blocks.append(
                    "\n".join([f"def {slopes[-1]}({arguments}):", *body(slope), "    return slope"])
                )
        parts = [_on_arrays(function), *slopes]
        if language == "sympy":
            parts.insert(0, f"lambda {arguments}: {function.mpmath}")
            parts += [f"written=lambda {arguments}: {function.in_sympy}"] * bool(function.in_sympy)
        blocks.append(_call(f"{name} = special_function", [f'"{name}"', *parts]))

    makers = [_FOR_TORCH] if language == "torch" and "special_function(" in "\n".join(blocks) else []
    return [*makers, *_sources(values, hidden=language != "numpy"), *dict.fromkeys(blocks)]


def _on_arrays(function: Function) -> str:
    """It looks into its library only when it is called, since a SymPy export imports that late."""
    if isinstance(function.value, FunctionType):
        return f"_{function.name}"
    callee = f"special.{function.value.name}" if isinstance(function.value, SciPy) else f"np.{function.name}"
    return f"lambda *args: {callee}(*args)"


def _call(start: str, arguments: list[str]) -> str:
    if len(line := f"{start}({', '.join(arguments)})") <= COLUMNS:
        return line
    return "\n".join([f"{start}(", *(f"    {argument}," for argument in arguments), ")"])


def _slopes(function: Function, language: Language) -> Iterator[Outline | None]:
    """Each partial derivative. SymPy keeps one that has no closed form as a `Derivative`."""
    for k, rule in enumerate(function.slopes):
        graph = Graph()
        node = graph.apply(function.name, *map(graph.input, range(function.arity)))
        if rule is None or (language == "sympy" and isinstance(rule, Differences)):
            yield None
        else:
            slope = Formula(graph, (chain(graph, node, k, graph.one),), function.arity, (), np.empty(0))
            yield Outline(slope, _ARGUMENTS[: function.arity], [("slope", False)], "program")


def _sources(values: Iterable[FunctionType], hidden: bool) -> list[str]:
    """The functions with all that they call, without annotations.

    A leading underscore keeps a name apart from those of a formula. All but the records' own get one, and
    those too if `hidden`.
    """
    needed = list(values)
    for value in needed:
        called = (value.__globals__.get(name) for name in _names(value.__code__))
        needed += dict.fromkeys(f for f in called if isinstance(f, FunctionType) and f not in needed)
    private = [f.__name__ for f in needed if f.__name__[0] != "_" and (hidden or f.__name__ not in FUNCTIONS)]
    sources = []
    for value in needed:
        source = inspect.getsource(value)
        (tree,) = ast.parse(source).body
        assert isinstance(tree, ast.FunctionDef)
        head = f"def {tree.name}({', '.join(argument.arg for argument in tree.args.args)}):\n"
        source = head + "\n".join(source.splitlines()[tree.body[0].lineno - 1 :])
        sources.append(re.sub(rf"(?<![\w.])(?=({'|'.join(private)})\()", "_", source) if private else source)
    return sources


def _names(code: CodeType) -> list[str]:
    inner = (
        name for constant in code.co_consts if isinstance(constant, CodeType) for name in _names(constant)
    )
    return [*code.co_names, *inner]
