"""Which numbers of a formula are named constants, and how each is shown."""

import math
import re
from dataclasses import dataclass

from asys_mcp.expression import Formula, Parameter
from asys_mcp.problem import Problem

LONGEST = 8
"""The free entries of a tensor with more are coefficients, and mean nothing one by one."""
_LARGEST_LOG = 700.0


def is_long(parameter: Parameter, formula: Formula) -> bool:
    return len(set(parameter.indices) - formula.fixed) > LONGEST


@dataclass(frozen=True)
class Named:
    name: str
    parameter: str
    index: int
    is_logarithm: bool
    """Whether the formula reads only its exp, which is then the constant."""
    is_unknown: bool

    def shown(self, value: float) -> float:
        return math.exp(min(value, _LARGEST_LOG)) if self.is_logarithm else float(value)

    def stored(self, shown: float) -> float:
        return math.log(shown) if self.is_logarithm else shown


def named_constants(problem: Problem, formula: Formula) -> list[Named]:
    """The unknown constants, the other scalars, then the shorter tensors. Fixed values are not fitted."""
    graph, labels = formula.graph, formula.labels()
    readers: dict[int, set[str]] = {}
    for op, args, _ in (graph.nodes[node] for node in graph.reachable(formula.outputs)):
        for arg in args:
            if graph.nodes[arg].op == "param":
                readers.setdefault(int(graph.nodes[arg].data), set()).add(op)
    found = []
    order = sorted(formula.parameters, key=lambda p: (p.name not in problem.unknowns, math.prod(p.shape)))
    for parameter in (each for each in order if not is_long(each, formula)):
        is_unknown = parameter.name in problem.unknowns
        for index in parameter.indices:
            if index not in formula.fixed and (is_unknown or index in readers):
                label, is_logarithm = labels[index], not is_unknown and readers[index] == {"exp"}
                name = _without_log(label, labels) if is_logarithm else label
                found.append(Named(name, label, index, is_logarithm, is_unknown))
    return found


def _without_log(label: str, taken: list[str]) -> str:
    bare = re.sub(r"^(log|ln)_(?=\w)|^log(?=[A-Z])|(?<=\w)_(log|ln)(?=$|\[)", "", label)
    return f"exp({label})" if bare in taken else bare
