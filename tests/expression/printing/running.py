"""Run an export, to see what it computes.

The text is turned into Python, which checks the typeset forms too.
"""

import ast
import math
import re
from dataclasses import replace

import numpy as np
import sympy

from asys_mcp.expression.printing import export
from asys_mcp.expression.written.terms import POINTWISE

_LEFT = re.compile(r"(\w+)(?:\[([^\]]*)\])?(?:\(([^)]*)\))? = (.*)", re.DOTALL)


class _Numbers(ast.NodeTransformer):
    """A comparison is the number 0 or 1."""

    def visit_Compare(self, node):
        return ast.BinOp(ast.Constant(1.0), ast.Mult(), self.generic_visit(node))

    def visit_BitAnd(self, node):
        return ast.Mult()


def _value(text, names):
    return eval(ast.unparse(_Numbers().visit(ast.parse(text, mode="eval"))), names)


class _Family:
    """A definition with indices or arguments. The first of its equations that fits is the one that holds."""

    def __init__(self, names, equations, indices=()):
        self.names, self.equations, self.indices = names, equations, indices

    def __getitem__(self, key):
        taken = _Family(self.names, self.equations, key if isinstance(key, tuple) else (key,))
        return taken if self.equations[0][1] else taken()

    def __call__(self, *args):
        for indices, arguments, right in self.equations:
            pairs = list(zip(indices, self.indices, strict=True))
            scope = self.names | dict(zip(arguments, args, strict=True))
            scope |= {letter: k for letter, k in pairs if letter in self.equations[-1][0]}
            if all(eval(letter, scope) == k for letter, k in pairs):
                return _value(right, scope)
        raise AssertionError("no equation fits")


class _Rows(list):
    def __getitem__(self, key):
        first, *others = key if isinstance(key, tuple) else (key,)
        assert first >= 0
        row = super().__getitem__(first)
        row = _Rows(row) if isinstance(row, list) else row
        return row[tuple(others)] if others else row


class _Sparse(float):
    """Entries that are listed one by one. Any other is 0, and a row is as long as those need."""

    def __new__(cls, known):
        sparse = super().__new__(cls, known.get((), 0.0))
        sparse.known = known
        return sparse

    def __getitem__(self, key):
        key = key if isinstance(key, tuple) else (key,)
        return _Sparse(
            {index[len(key) :]: value for index, value in self.known.items() if index[: len(key)] == key}
        )

    def __len__(self):
        return max((index[0] + 1 for index in self.known), default=0)


def run_text(text, coordinates):
    """The values of all that a text export defines."""
    body, _, values = text.partition("\nwith ")
    names = {op: operation.function for op, operation in POINTWISE.items()}
    names |= {"pi": math.pi, "prod": math.prod, "min": np.minimum, "max": np.maximum, **coordinates}
    entry = r"(\w+)(?:\[([\d,]+)\])?="
    for name, index, value in re.findall(
        rf"{entry}(.*?)(?=,\s+\w+(?:\[[\d,]+\])?=|$)", re.sub(r"other\s+", "", values), re.DOTALL
    ):
        value = eval(value, {"pi": math.pi})
        if index or re.search(rf"other\s+{name}=", values):
            entries = names[name] if isinstance(names.get(name), _Sparse) else _Sparse({})
            names[name] = _Sparse(entries.known | ({eval(f"{index},"): value} if index else {}))
        else:
            names[name] = _Rows(value) if isinstance(value, list) else value
    local = {}
    for line in re.sub(r"\n( +|(?=\)))", " ", body).splitlines():
        parsed = [_LEFT.fullmatch(part).groups("") for part in line.split(";  ")]
        name, indices, arguments, _ = parsed[0]
        equations = []
        for _, own, _, right in reversed(parsed):
            for other, theirs in local.items():
                if set(theirs.split(", ")) <= set(arguments.split(", ")) and other not in arguments.split(
                    ", "
                ):
                    right = re.sub(rf"\b{other}\b(?![(\[])", f"{other}({theirs})", right)
            equations.append((own.split(", ") * bool(own), arguments.split(", ") * bool(arguments), right))
        if arguments and not indices:
            local[name] = arguments
        names[name] = _Family(names, equations) if indices or arguments else _value(equations[0][2], names)
    return names


def value_in_text(formula, points):
    """The field u(x, t) of the text export, written with every digit."""
    exact = replace(formula, precision=(0.0,) * len(formula.values))
    return run_text(export(exact, "text", "xt", [("u", False)]), dict(zip("xt", points, strict=True)))["u"]


def load(formula, format, coordinates=("x", "t"), fields=None):
    namespace = {}
    fields = fields or [(f"f{n}", False) for n in range(len(formula.outputs))]
    exec(export(formula, format, coordinates, fields), namespace)
    return namespace


def run_sympy(module, point):
    """The fields at one point (x, t)."""
    known = {module["x"]: point[0], module["t"]: point[1], **module["values"]}
    known = {symbol: sympy.Float(value) for symbol, value in known.items()}
    for unit, expression in module.get("layers", {}).items():
        known[unit] = expression.xreplace(known)
    fields = module["u"] if isinstance(module["u"], tuple) else [module["u"]]
    return [complex(field.xreplace(known)) for field in fields]
