"""What an exported program defines for sequences and the like. SymPy's has more, in `standalone`."""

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

_ONLY = '''def only(taken, value):
    """The same value. No gradient returns from a branch that is not taken, since it may be NaN."""
    return torch.where(taken, value, value.detach())'''

_COUNTS = {
    "factorial": "def factorial(n):\n    return float(math.factorial(n))",
    "binomial": "def binomial(n, k):\n    return float(math.comb(n, k))",
}
_LOGSUMEXP = "def logsumexp(terms):\n    return "
_BLOCKS: dict[Language, dict[str, str]] = {
    "numpy": {**_COUNTS, "logsumexp": _LOGSUMEXP + "np.logaddexp.reduce(np.broadcast_arrays(*terms))"},
    "torch": {
        **_COUNTS,
        "logsumexp": _LOGSUMEXP + "torch.stack(torch.broadcast_tensors(*terms)).logsumexp(0)",
        "only": _ONLY,
        "imag": "def imag(z):\n    return (z + 0j).imag",
    },
}


def runtime(source: str, language: Language) -> list[str]:
    """The blocks that this source calls for."""
    called = set(re.findall(r"(?<![\w.])(\w+)\(", source))
    blocks = [_REMEMBERED] * ("@remembered" in source)
    return blocks + [block for name, block in _BLOCKS.get(language, {}).items() if name in called]
