"""SymPy functions that `lambdify` evaluates as the NumPy export does."""

import functools
from typing import Any

import mpmath
import sympy as sp

from asys_mcp.expression.printing.standalone.trees import _held, _is_steep


class _Late:
    """A module that is imported on its first use, so that the rest needs only SymPy."""

    def __init__(self, name: Any) -> None:
        self._name = name

    def __getattr__(self, attribute: Any) -> Any:
        return getattr(__import__(self._name, fromlist=[attribute]), attribute)


np = _Late("numpy")
special = _Late("scipy.special")


class _Numeric:
    """What `lambdify` calls. Two exports may both define it, and must then pass for the same."""

    def __init__(self, name: Any, function: Any) -> None:
        self.name, self.function = name, function

    def __eq__(self, other: Any) -> Any:
        return self.name == getattr(other, "name", None)

    def __call__(self, *args: Any) -> Any:
        return self.function(*args)


def _quietly(function: Any, *args: Any) -> Any:
    """On arrays of doubles, where an overflow or a division by zero is a value like any other."""
    with np.errstate(all="ignore"):
        return np.asarray(function(*np.broadcast_arrays(*(np.multiply(a, np.float64(1)) for a in args))))[()]


def special_function(
    name: Any,
    on_mpmath: Any,
    on_arrays: Any,
    *slopes: Any,
    written: Any = None,
    real: Any = True,
    **more: Any,
) -> Any:
    """A function from its values and its derivative by each argument. It is `real` for real arguments.

    If SymPy has it in another form, `written` gives that, and `doit()` changes to it. So does
    `simplify`, and therefore a steep function stays as it is if that form would overflow.
    """

    def precisely(*args: Any) -> Any:
        value = mpmath.mpmathify(on_mpmath(*map(mpmath.mpmathify, args)))
        return mpmath.re(value) if real and not any(map(mpmath.im, args)) else value

    def numeric(*args: Any) -> Any:
        is_precise = any(isinstance(a, mpmath.mpf | mpmath.mpc) for a in args)
        return precisely(*args) if is_precise else _quietly(on_arrays, *args)

    def exactly(cls: Any, *args: Any) -> Any:
        return written(*args) if written and all(a.is_Rational for a in args) else None

    def evalf(self: Any, bits: Any) -> Any:
        if all(a.is_number for a in self.args):
            with mpmath.workprec(bits + 60):
                return sp.Expr._from_mpmath(
                    precisely(*(a._to_mpmath(bits + 60, False) for a in self.args)), bits
                )

    def fdiff(self: Any, place: Any = 1) -> Any:
        if slopes[place - 1]:
            return _all_for_numpy(slopes[place - 1](*self.args))
        if not written:
            return sp.Function.fdiff(self, place)
        args, moved = [*self.args], sp.Dummy()
        at, args[place - 1] = args[place - 1], moved
        return written(*args).diff(moved).subs(moved, at)

    def doit(self: Any, **hints: Any) -> Any:
        args = [a.doit(**hints) for a in self.args]
        is_kept = not written or (any(map(_is_steep, args)) and written(*args).has(sp.exp, sp.gamma))
        return self.func(*args) if is_kept else written(*args)

    def code(self: Any, printer: Any) -> Any:
        return f"{name}({', '.join(map(printer._print, self.args))})"

    def is_real(self: Any) -> Any:
        return (real and not self.has(sp.I)) or None

    methods = {"eval": classmethod(exactly), "_eval_evalf": evalf, "fdiff": fdiff, "doit": doit}
    methods |= {"_imp_": _Numeric(name, numeric), "_numpycode": code, "_eval_is_real": is_real}
    return type(sp.Function)(name, (sp.Function,), methods | more)


class exp(sp.exp):
    """SymPy would split exp(900*x - 800.0) into 0.0 times an overflow. This one stays whole."""

    @classmethod
    def eval(cls, z: Any) -> Any:
        return sp.exp(z) if z.is_number else None

    def as_base_exp(self) -> Any:
        return self, sp.S.One

    def _eval_power(self, power: Any) -> Any:
        return None

    def _eval_expand_power_exp(self, **hints: Any) -> Any:
        return self

    def doit(self, **hints: Any) -> Any:
        z = self.args[0].doit(**hints)
        return exp(z) if _is_steep(z) else sp.exp(z)


@functools.cache
def _for_numpy(kind: Any) -> Any:
    """For a special function of SymPy's, a subclass that calls SciPy even if `lambdify` is given "numpy"."""
    family = kind.__module__ or ""
    if "functions.special" not in family or "delta" in family or hasattr(kind, "_numpycode"):
        return kind

    def value(cls: Any, *args: Any) -> Any:
        return kind(*args) if all(a.is_number for a in args) else None

    def code(self: Any, printer: Any) -> Any:
        with_scipy = sp.printing.numpy.SciPyPrinter(printer._settings)
        with_scipy.module_imports = printer.module_imports
        name, _, rest = with_scipy._print(_held(kind, *self.args)).partition("(")
        # One that the printer does not know has the same name in SciPy, and must be imported too.
        return f"{printer._module_format(f'scipy.special.{name}') if name == kind.__name__ else name}({rest}"

    methods = {"eval": classmethod(value), "_numpycode": code}
    methods["fdiff"] = lambda self, place=1: _all_for_numpy(kind.fdiff(self, place))
    methods["doit"] = lambda self, **hints: kind(*self.args).doit(**hints)
    methods["__reduce_ex__"] = lambda self, protocol: (kind, self.args)
    return type(kind)(kind.__name__, (kind,), methods)


def _all_for_numpy(slope: Any) -> Any:
    return sp.sympify(slope).replace(
        lambda node: _for_numpy(node.func) is not node.func, lambda node: _for_numpy(node.func)(*node.args)
    )


def _weight(total: Any, place: Any) -> Any:
    return exp(total.args[place - 1] - total)


logsumexp = special_function(
    "logsumexp",
    lambda *terms: mpmath.log(mpmath.fsum(map(mpmath.exp, terms))),
    lambda *terms: np.logaddexp.reduce(np.broadcast_arrays(*terms)),
    written=lambda *terms: sp.log(sp.Add(*map(sp.exp, terms))),
    fdiff=_weight,
)


class _Case(sp.functions.elementary.piecewise.ExprCondPair):
    """SymPy's own multiplies out the cases within a condition, of which there may be exponentially many."""

    def __new__(cls, value: Any, condition: Any) -> Any:
        return _held(cls, value, condition)


class Piecewise(sp.Piecewise):
    """`lambdify` computes every branch. One that is not taken must neither warn nor divide Python's 0.0."""

    def __new__(cls, *pairs: Any, **options: Any) -> Any:
        cases = [case for case in (_Case(*pair) for pair in pairs) if case.cond is not sp.false]
        return cases[0].expr if cases[0].cond is sp.true else _held(cls, *cases)

    _imp_ = _Numeric("Piecewise", _quietly)

    def _numpycode(self, printer: Any) -> Any:
        names = ", ".join(sorted(map(printer._print, self.free_symbols)))
        return f"Piecewise(lambda {names}: {printer._print_Piecewise(self)}, {names})"


def where(condition: Any, then: Any, otherwise: Any) -> Any:
    return Piecewise((then, condition), (otherwise, True))


def mul0(a: Any, b: Any) -> Any:
    return where(sp.Eq(a, 0), 0, where(sp.Eq(b, 0), 0, a * b))


def unexpanded(part: Any) -> Any:
    """The same function, but SymPy does not multiply its argument out, which takes very long."""

    def value(cls: Any, z: Any) -> Any:
        return part(z.evalf()) if z.is_number else None

    def slope(self: Any, by: Any) -> Any:
        z = self.args[0]
        if part is sp.Abs:
            return self * unexpanded(sp.re)(z.diff(by) / z)
        return unexpanded(sp.im)(z.diff(by) / z) if part is sp.arg else self.func(z.diff(by))

    methods = {"eval": classmethod(value), "_eval_derivative": slope}
    if part is sp.re:  # `lambdify` would put SymPy's own in the place of a subclass.
        return type(part)("re", (sp.Function,), methods | {"is_extended_real": True})
    return type(part)(part.__name__, (part,), methods)


re = unexpanded(sp.re)
im = unexpanded(sp.im)
conj = unexpanded(sp.conjugate)
arg = unexpanded(sp.arg)
modulus = unexpanded(sp.Abs)
