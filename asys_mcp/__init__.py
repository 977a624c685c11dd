"""Agentic symbolic search for formulas that solve PDEs, served over MCP.

    u = asys_mcp.open_run("gclm").short        # a formula that a search found
    u = asys_mcp.evaluate("gclm", "my/folder") # or one of your own, fitted now
    u(x, t), u.estimate, u.sympy(), u.latex()

The server and every sandboxed child import this package too, so each name is loaded on its first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from asys_mcp.api.candidates import Candidate, NotScored, StoredCandidate
    from asys_mcp.api.fitting import evaluate
    from asys_mcp.api.problems import Problem, load_problem
    from asys_mcp.api.runs import Run, open_run
    from asys_mcp.errors import AsysError

    __version__: str

__all__ = [
    "AsysError",
    "Candidate",
    "NotScored",
    "Problem",
    "Run",
    "StoredCandidate",
    "__version__",
    "evaluate",
    "load_problem",
    "open_run",
]

_MODULES = {
    "AsysError": "errors",
    "Candidate": "api.candidates",
    "NotScored": "api.candidates",
    "Problem": "api.problems",
    "Run": "api.runs",
    "StoredCandidate": "api.candidates",
    "evaluate": "api.fitting",
    "load_problem": "api.problems",
    "open_run": "api.runs",
}

if not TYPE_CHECKING:  # A type checker would otherwise accept any misspelt name.

    def __getattr__(name: str) -> object:
        if name == "__version__":
            from importlib.metadata import distributions

            return next((found.version for found in distributions(name="asys-mcp")), "0+not.installed")
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})
