"""Read a zoom as a worker types it, such as `x=0:0.1, t=0.9:1` or `t=0.5`."""

import itertools
import math
import re
from collections.abc import Mapping

from asys_mcp.domain import Domain
from asys_mcp.errors import AsysError
from asys_mcp.problem import Problem
from asys_mcp.problem.language.calculus import Calculus
from asys_mcp.problem.language.reader import Definition, Reader, infinity
from asys_mcp.problem.language.tokens import spelled

Zoom = Mapping[str, tuple[float, float]]
"""The ends of a range for some of the coordinates. They are equal for one value, and infinite if open."""

_LONGEST = 300
_HEAD = re.compile(r"(?<!\w)([^\W\d]\w*)\s*(?:=|\sin\b)")


def read_zoom(problem: Problem, text: str) -> Zoom:
    """An empty text, or `all`, names no range. An end may use pi and the problem's constants."""
    names, text = problem.coordinates, text.strip()
    if text.lower() in ("", "all"):
        return {}
    heads = list(_HEAD.finditer(text)) if len(text) <= _LONGEST else []
    if not heads or heads[0].start() > 0:
        raise bad_zoom(problem.domain, f"{text[:80]!r} is not a list of coordinates with their ranges")
    zoom: dict[str, tuple[float, float]] = {}
    for head, following in itertools.zip_longest(heads, heads[1:]):
        name = head[1] if head[1] in names else _spelled(head[1])
        if name not in names:
            raise bad_zoom(problem.domain, f"{head[1][:40]!r} is not a coordinate")
        if name in zoom:
            raise bad_zoom(problem.domain, f"{name} is given twice")
        zoom[name] = _ends(problem, name, text[head.end() : following and following.start()].strip(" ,;\t\n"))
    return zoom


def bad_zoom(domain: Domain, cause: str) -> AsysError:
    ranges = (f"{a.name}={a.linear(0.0):.3g}:{a.linear(0.25):.3g}" for a in domain.axes[:2])
    return AsysError(
        f'zoom: {cause}. The domain is {domain.describe()}. Write ranges as in "{", ".join(ranges)}", '
        "or give one value in place of a range."
    )


def _spelled(name: str) -> str:
    try:
        return spelled(name)
    except AsysError:
        return name


def _ends(problem: Problem, name: str, text: str) -> tuple[float, float]:
    pair = re.fullmatch(r"[\[(](.*),(.*)[\])]", text, re.DOTALL)
    parts = [part.strip() for part in (pair.groups() if pair else re.split(r":|\.\.", text))]
    if len(parts) > 2 or parts == [""]:
        raise bad_zoom(problem.domain, f"{name} needs one value or two ends, and has {text[:40]!r}")
    first = _number(problem, name, parts[0]) if parts[0] else -math.inf
    last = _number(problem, name, parts[-1]) if parts[-1] else math.inf
    if first > last:
        raise bad_zoom(
            problem.domain, f"the range of {name} descends from {first:g} to {last:g}: swap its ends"
        )
    if first == last and math.isinf(first):
        raise bad_zoom(problem.domain, f"{name} cannot be held at infinity")
    return first, last


def _number(problem: Problem, name: str, text: str) -> float:
    constants = {key: Definition(repr(x), (), constant=True) for key, x in problem.constants.items()}
    try:
        return infinity(text) or Reader(Calculus(Domain(())), {}, {}, constants).number(text)
    except AsysError:
        raise bad_zoom(problem.domain, f"{text[:40]!r}, given for {name}, is not a number") from None
