"""The heading of a column or the name of an array, taken apart, as in `T (K) @ t=0.1`."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

_LONGEST = 300
_UNIT = re.compile(r"[(\[](.*)[)\]]")
_SETTING = re.compile(r"([^\s=,;:]+) ?= ?([^=,;]+)")
_NO_UNIT = {"", "1", "-", "null", "none"}


class Label(NamedTuple):
    text: str
    name: str
    unit: str
    settings: dict[str, str]
    """What follows `@`: the values of parameters, or of a coordinate, that hold for the whole column."""


@lru_cache(maxsize=4096)
def label_of(heading: str) -> Label:
    text = " ".join(heading[:_LONGEST].split()).lstrip("#% ")
    head, _, tail = text.partition("@")
    name = re.sub(r"^comp\d+\.", "", re.sub(r"[(\[].*", "", head).strip("#%' "))  # COMSOL's component.
    unit = _UNIT.search(head)
    settings = {key: value.strip() for key, value in _SETTING.findall(tail)}
    return Label(text, name, unit[1].strip() if unit else "", settings)


def units_note(units: Iterable[tuple[str, str]], coordinates: Iterable[str]) -> list[str]:
    """Of pairs of a name and its unit. The `x, t` of `u(x, t)` is no unit."""
    arguments = set(coordinates)
    seen = [
        f"{name} in {unit}"
        for name, unit in dict.fromkeys(units)
        if unit.lower() not in _NO_UNIT and not arguments.issuperset(re.split(" ?, ?", unit))
    ]
    return [f"the units are given as {', '.join(seen)}, and nothing was converted"] if seen else []
