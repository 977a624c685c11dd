"""Source that SymPy exports carry with them. It is copied, and never imported.

An export takes the top-level definitions that it names, and those that they name. So these modules may use
only each other, `functools`, `math`, `mpmath`, `sp` and `Any`, and only built-in names
that `symbols.py` reserves.
"""

import ast
import re
from functools import cache
from importlib.resources import files

_MODULES = ("trees", "functions", "numbers", "whole")


@cache
def definitions() -> dict[str, str]:
    """Each top-level name with its source, in an order in which they can run."""
    found = {}
    for module in _MODULES:
        source = (files(__name__) / f"{module}.py").read_text("utf-8")
        lines = source.splitlines()
        for node in ast.parse(source).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef | ast.Assign):
                name = ast.unparse(node.targets[0]) if isinstance(node, ast.Assign) else node.name
                first = min(each.lineno for each in [node, *getattr(node, "decorator_list", [])])
                found[name] = "\n".join(lines[first - 1 : node.end_lineno])
    return found


def needed_by(source: str) -> list[str]:
    """The definitions without which this source would not run."""
    known, names = definitions(), set[str]()
    pending = [source]
    while pending:
        code = re.sub(r'(?s)""".*?"""|"[^"\n]*"|#[^\n]*', "", pending.pop())
        new = known.keys() & set(re.findall(r"(?<![\w.])\w+", code)) - names
        names |= new
        pending += [known[name] for name in new]
    return [text for name, text in known.items() if name in names]
