"""Why a module is not a formula, and what its author should write instead."""

from asys_mcp.errors import AsysError


class TraceError(AsysError):
    """The module is not a formula. The message names the line, the operation and the remedy."""


class Untraceable(Exception):
    """One operation has no formula. This is a fault only if its result reaches the output."""


class OutOfTime(BaseException):
    """Not an `Exception`, so that neither the tracer nor a model's own handler takes it for an error."""


MIXES_POINTS = (
    "combines different points of the batch, so the value at one point would depend on the others. "
    "Reduce over modes only (as in `sum(dim=-1)`), scale by fixed numbers, and write an integral as a "
    "weighted sum over fixed nodes."
)
RANDOM = "draws random numbers in `forward`. Draw them once in `__init__`, and leave out dropout."
LOOKUP = (
    "looks a value up by a coordinate or a parameter, and tables are not formulas. Use smooth basis "
    "functions, or `torch.where(condition, a, b)` for a few branches."
)
BRANCH = (
    "makes Python branch on the value of a point or a parameter. Write `torch.where(condition, a, b)`, "
    "`torch.clamp`, `torch.minimum` or `torch.maximum` instead."
)
LEAVES_TORCH = (
    "takes the value of a point or a parameter out of torch, as `float()`, `.item()`, `math` and NumPy do. "
    "Keep it a tensor: `torch.exp(a)` for `math.exp(a)`, and `torch.stack` for a list."
)
UNKNOWN = (
    "has no formula here. Build it from arithmetic, powers, exp, log, trigonometric and hyperbolic "
    "functions, erf, lgamma, `torch.where` and the functions of `asys_mcp.special`, as a short series or a "
    "quadrature if need be. Any function may be applied to constants."
)
