"""Where the shipped problems lie, and the thirteen formulas on which the benchmarks are measured."""

from asys_mcp.home import SHIPPED
from asys_mcp.problem import ProblemFolder

EXAMPLES = SHIPPED / "examples"
_GUIDED = ("allen_cahn_2d", "gclm", "graveleau", "keller_segel", "keller_segel_unlimited", "nls")
_OTHERS = ("burgers", "fisher_kpp", "fujita", "graveleau_profile", "kdv", "reaction_diffusion", "sine_gordon")
FOLDERS = {
    name: EXAMPLES / ("guided" if name in _GUIDED else "best") / name for name in sorted(_GUIDED + _OTHERS)
}


def problem_folder(name: str) -> ProblemFolder:
    """A built-in problem, or an example."""
    (path,) = (path for path in (SHIPPED / "problems" / name, EXAMPLES / "problems" / name) if path.is_dir())
    return ProblemFolder(path)
