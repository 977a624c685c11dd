"""Putting the fitted values into an expression, without the algebra by which SymPy would change it."""

import functools
import math
from typing import Any

import sympy as sp

from asys_mcp.expression.printing.standalone.functions import _for_numpy, exp
from asys_mcp.expression.printing.standalone.trees import _fold, _held, _is_steep


def _double(value: Any) -> Any:
    """`lambdify` writes a Float with the digits that it claims, and a double may need 17."""
    if value.imag:
        return _double(value.real) + sp.I * _double(value.imag)
    is_short = not math.isfinite(value.real) or float(f"{value.real:.15g}") == value.real
    return sp.Float(value.real, 15 if is_short else 17)


def _constant(kind: Any, args: Any) -> Any:
    """It stays exact while it is as simple as 2*pi/3."""
    node = kind(*args)
    is_simple = all(part.is_Atom for each in args for part in each.args)
    return node if is_simple and not node.has(sp.Float) else _double(complex(node.evalf(20)))


def _joined(kind: Any, args: Any) -> Any:
    """A sum or a product, with those within it opened and its numbers gathered. Nothing is multiplied out."""
    parts = [part for each in args for part in (each.args if each.func is kind else [each])]
    number = _constant(kind, [part for part in parts if part.is_Number])
    others = [part for part in parts if not part.is_Number]
    if number.is_zero and kind is sp.Mul:
        return number
    others.sort(key=functools.cmp_to_key(sp.Basic.compare))
    return _held(kind, *[number] * (float(number) != float(kind.identity)), *others)


def _tidied(root: Any, values: Any, stand_ins: Any = (), unfitted: Any = False) -> Any:
    """The tree with these values in it, and its constant parts worked out.

    If it is `unfitted`, it keeps its parameters, whose values may later make any exponential steep.
    """
    made: Any = {}
    constants: Any = {}

    def combine(node: Any, args: Any) -> Any:
        key = (node.func, *map(id, args)) if args else node
        if key not in made:
            made[key] = new = rebuilt(node, args)
            if new.is_number if new.is_Atom else all(id(each) in constants for each in args):
                constants[id(new)] = new
        return made[key]

    def rebuilt(node: Any, args: Any) -> Any:
        kind = node.func
        if not args:
            node = sp.sympify(values.get(node, node))
            return _double(float(node)) if node.is_Float else node
        if all(id(each) in constants for each in args):
            try:
                return _constant(kind, args) if isinstance(node, sp.Expr) else kind(*args)
            except (TypeError, ValueError):  # SymPy will not compare what is NaN to NumPy.
                return sp.nan if isinstance(node, sp.Expr) else sp.sympify(kind is sp.Ne)
        if node.is_Piecewise:
            return kind(*args)
        if kind in (sp.Add, sp.Mul):
            return _joined(kind, args)
        if kind is sp.Pow and args[1] in (0, 1):
            return args[0] if args[1] else sp.S.One
        if kind is sp.Pow and args[1] == -1 and args[0].is_Pow and args[0].exp.is_Number:
            return rebuilt(node, [args[0].base, -args[0].exp])  # SymPy prints a/(1/b) as a/1/b.
        if kind is sp.exp and (unfitted or _is_steep(args[0])) and args[0].has(sp.Add):
            kind = exp
        return _held(kind if unfitted else _for_numpy(kind), *args)

    if isinstance(root, tuple):
        return tuple(_fold(each, combine, stand_ins) for each in root)
    return _fold(root, combine, stand_ins)
