"""What an exported program defines for sequences, complex parts and the like."""

import re

from asys_mcp.expression.functions.record import Language

_REMEMBERED = '''def remembered(function):
    """Compute each value once. Arrays are told apart by their addresses."""
    known = {}

    def recall(*args):
        key = tuple((a,) if isinstance(a, (int, float)) else id(a) for a in args)
        if key not in known:
            known[key] = function(*args), args
        return known[key][0]

    return recall'''

_UNEXPANDED = '''def unexpanded(part):
    """The same function, but SymPy does not multiply its argument out, which takes very long."""

    def value(cls, z):
        return part(z.evalf()) if z.is_number else None

    def slope(self, by):
        z = self.args[0]
        if part is sp.Abs:
            return self * unexpanded(sp.re)(z.diff(by) / z)
        return unexpanded(sp.im)(z.diff(by) / z) if part is sp.arg else self.func(z.diff(by))

    return type(part)(part.__name__, (part,), {"eval": classmethod(value), "_eval_derivative": slope})'''

_COUNTS = {
    "factorial": "def factorial(n):\n    return float(math.factorial(n))",
    "binomial": "def binomial(n, k):\n    return float(math.comb(n, k))",
}
_PARTS = {"re": "re", "im": "im", "conj": "conjugate", "arg": "arg", "modulus": "Abs"}
_LOGSUMEXP = "def logsumexp(terms):\n    return "
_BLOCKS: dict[Language, dict[str, str]] = {
    "numpy": {**_COUNTS, "logsumexp": _LOGSUMEXP + "np.logaddexp.reduce(np.broadcast_arrays(*terms))"},
    "torch": {
        **_COUNTS,
        "logsumexp": _LOGSUMEXP + "torch.stack(torch.broadcast_tensors(*terms)).logsumexp(0)",
        "imag": "def imag(z):\n    return (z + 0j).imag",
    },
    "sympy": {"logsumexp": _LOGSUMEXP + "sp.log(sp.Add(*map(sp.exp, terms)))"},
}


def runtime(source: str, language: Language) -> list[str]:
    """The blocks that this source calls for."""
    called = set(re.findall(r"(?<![\w.])(\w+)\(", source))
    blocks = [_REMEMBERED] * ("@remembered" in source)
    blocks += [block for name, block in _BLOCKS[language].items() if name in called]
    if language == "sympy" and (
        parts := [f"{n} = unexpanded(sp.{part})" for n, part in _PARTS.items() if n in called]
    ):
        blocks += [_UNEXPANDED, "\n".join(parts)]
    return blocks
