"""A formula as one SymPy function of its coordinates, where SymPy's own ways with a tree will not do.

SymPy visits a shared part once for each use, which for a recurrence or a network can be 10^13 times. Here
values and derivatives visit it once.
"""

import functools
import math
from typing import Any

import mpmath
import sympy as sp

from asys_mcp.expression.printing.standalone.functions import np, special_function
from asys_mcp.expression.printing.standalone.numbers import _tidied
from asys_mcp.expression.printing.standalone.trees import _fold, _held


@functools.cache
def _lambdified(kind: Any, count: Any, library: Any) -> Any:
    names = sp.symbols(f"a:{count}")
    return sp.lambdify(names, _held(kind, *names), library)


def _evaluated(tree: Any, known: Any, stand_ins: Any, library: Any, seen: Any = None) -> Any:
    """Its value in mpmath, or on arrays if `library` is None. `seen` is told of every node's."""

    def number(atom: Any) -> Any:
        if library:
            return atom._to_mpmath(mpmath.mp.prec, False) if atom.is_finite else mpmath.mpf(float(atom))
        return np.complex128(atom) if atom is sp.I else np.float64(atom)

    def value(node: Any, args: Any) -> Any:
        if node in known:
            return known[node]
        if not args:
            return bool(node) if node.is_Boolean else number(node)
        if node.is_Add or node.is_Mul:
            return sum(args) if node.is_Add else math.prod(args)
        if node.is_Pow:
            return args[0] ** args[1]
        if isinstance(node, sp.Tuple):
            return args
        if isinstance(node, sp.And):
            return math.prod(args) != 0
        if node.is_Piecewise:
            values, conditions = zip(*args, strict=True)
            return values[conditions.index(True)] if library else np.select(conditions, values)
        return _lambdified(node.func, len(args), library)(*args)

    def combine(node: Any, args: Any) -> Any:
        try:
            found = value(node, args)
        except (ZeroDivisionError, ValueError):
            if not library:
                raise
            return mpmath.nan  # mpmath raises at a pole, even in a branch that is not taken.
        if seen and isinstance(node, sp.Expr):
            seen(found)
        return found

    return _fold(tree, combine, stand_ins)


def _slope(tree: Any, by: Any, stand_ins: Any) -> Any:
    """The derivative, by the chain rule. That of a step is taken to be 0."""
    zero, step = sp.S.Zero, sp.Dummy(real=True)
    rules: Any = {}

    def rule(node: Any, at: Any, along: Any) -> Any:
        """How a function of symbols changes along a direction."""
        if node.is_Pow:  # SymPy's own rule divides by the base, which may be 0.
            by_base, by_power = at[1] * _held(sp.Pow, at[0], at[1] - 1), _held(sp.Pow, *at) * sp.log(at[0])
            return by_base * along[0] + by_power * along[1]
        moved = node.func(*(a + step * d for a, d in zip(at, along, strict=True)))
        return moved.diff(step).xreplace({step: zero})

    def combine(node: Any, slopes: Any) -> Any:
        if not slopes:
            return sp.S.One if node == by else zero
        if isinstance(node, sp.Tuple):
            return slopes[0]
        moving = tuple(k for k, slope in enumerate(slopes) if slope is not zero)
        if not moving or not isinstance(node, sp.Expr) or node.func in (sp.floor, sp.sign, sp.Heaviside):
            return zero
        args = node.args
        if node.is_Piecewise:
            return _held(
                node.func, *(_held(a.func, slope, a.cond) for a, slope in zip(args, slopes, strict=True))
            )
        if node.is_Add:
            return _held(sp.Add, *(slopes[k] for k in moving))
        if node.is_Mul:
            return _held(sp.Add, *(_held(sp.Mul, *args[:k], slopes[k], *args[k + 1 :]) for k in moving))
        at = tuple(a if a.is_Rational else sp.Symbol(f"a{k}", real=True) for k, a in enumerate(args))
        along = tuple(sp.Symbol(f"d{k}", real=True) if k in moving else zero for k in range(len(args)))
        if (key := (node.func, at, along)) not in rules:
            rules[key] = rule(node, at, along)
        known = dict(zip([*at, *along], [*args, *slopes], strict=True))
        return _fold(rules[key], lambda n, parts: _held(n.func, *parts) if parts else known.get(n, n), ())

    return _fold(tree, combine, stand_ins)


def _whole(
    name: Any, tree: Any, symbols: Any, values: Any, stand_ins: Any, on_arrays: Any, **kind: Any
) -> Any:
    """The function of `symbols` that a tree is. It prints as the tree if that is short enough.

    `kind` says whether it is `real`, and whether it `overflows` on the way. Its derivatives then take the
    values of mpmath, which has no largest exponent, wherever the square of a step would overflow.
    """
    size = _fold(tree, lambda node, sizes: 1 + sum(sizes), stand_ins)
    functions: Any = {}

    def on_mpmath(*args: Any) -> Any:
        known = {key: mpmath.mpf(value) for key, value in values.items()}
        return _evaluated(tree, known | dict(zip(symbols, args, strict=True)), stand_ins, "mpmath")

    def on_block(*args: Any) -> Any:
        known = {key: np.float64(value) for key, value in values.items()} | dict(
            zip(symbols, args, strict=True)
        )
        far = np.zeros(len(args[0]), bool)
        seen = (lambda step: np.logical_or(far, abs(step) > 1e150, out=far)) if kind["overflows"] else None
        found = _evaluated(tree, known, stand_ins, None, seen) + np.zeros(len(far))
        for k in np.flatnonzero(far):
            value = complex(on_mpmath(*(mpmath.mpf(a[k]) for a in args)))
            found[k] = value.real if kind["real"] else value
        return found

    def in_blocks(*args: Any) -> Any:
        blocks = np.array_split(np.reshape(args, (len(args), -1)), 1 + args[0].size // 1024, axis=1)
        return np.concatenate([on_block(*block) for block in blocks]).reshape(args[0].shape)

    def fdiff(self: Any, place: Any = 1) -> Any:
        if (by := symbols[place - 1]) not in functions:
            slope = _slope(tree, by, stand_ins)
            functions[by] = _whole(f"{name}_{by}", slope, symbols, values, stand_ins, None, **kind)
        return functions[by](*self.args)

    def written(*args: Any) -> Any:
        return _tidied(tree, values | dict(zip(symbols, args, strict=True)), stand_ins)

    def doit(self: Any, **hints: Any) -> Any:
        return written(*self.args) if size < 100_000 else self

    def printing(left: Any, right: Any) -> Any:
        def text(self: Any, printer: Any, exp: Any = None) -> Any:
            is_alone = printer._print_level < 2 and exp is None
            plain = printer._print(written(*self.args))
            return plain if is_alone else left + plain + right + f"^{{{exp}}}" * (exp is not None)

        return text

    methods = {"eval": classmethod(lambda cls, *args: None), "fdiff": fdiff, "doit": doit}
    if size < 1000:
        methods |= {"_sympystr": printing("(", ")"), "_latex": printing(r"\left(", r"\right)")}
    return special_function(name, on_mpmath, on_arrays or in_blocks, real=kind["real"], **methods)
