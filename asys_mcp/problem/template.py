"""A new problem's folder, with a commented `problem.yaml` that works as it is."""

import re
from pathlib import Path

from asys_mcp.errors import AsysError
from asys_mcp.home import Home
from asys_mcp.problem.folder import STATEMENT, ProblemFolder, list_problems
from asys_mcp.text import quoted

_TEMPLATE = """\
# Replace this example with your PDE, then run `asys-mcp problem check`.
format: 1
title: {title}

# Up to three space axes, whose ends may be inf or -inf, and time. Leave out t for a problem without time.
domain:
  x: [0, 1]
  t: [0, 1]

constants:
  nu: 0.1

# Derivatives: u_t, u_xx, diff(u, x, 2), laplace(u), div(a*grad(u)). For a system, list one equation a field.
equation: u_t = nu*u_xx + u*(1 - u)

# For second order in time, list both `u = ...` and `u_t = ...`. `u(x, 1) = ...` runs backwards from t = 1.
initial: u = sin(pi*x)

# Or `periodic`, or Neumann and Robin conditions such as `u_x(1, t) + 2*u(1, t) = sin(t)`.
boundary:
  - u(0, t) = 0
  - u(1, t) = 0

# All that follows is optional.
#
# fields: [u, v]              # the unknown functions, in the order of the output columns
# complex: u                  # the fields that are complex; i is the imaginary unit
# radial: 3                   # the one axis is a radius in this dimension
# coordinates: polar          # the two axes are a radius and an angle
# parameters:                 # constants with a range, over which one formula is to hold
#   k: [0.5, 2]
# parity: {{u: even}}           # symmetry about x = 0
# branch: u > 0               # without time: which of several solutions is meant
# definitions:                # named expressions and functions
#   V: x^2/2
#   f(s): s - s^3
# conserved: u^2              # densities whose integral should stay constant
# positive: u                 # the fields that should not be negative
# unknowns:                   # constants to be fitted, each with a first guess
#   D: 1.0
# observations: data.csv      # measured values, in columns named x, t and u
# networks: false             # rule out neural networks
# budget: 30                  # seconds for one fit
# notes: What workers should know, such as symmetries and limits.
#
# validation:                 # never shown to workers; without it, a numerical solver makes the reference
#   data: solution.npz        # or `exact:` and a closed form
"""


def new_problem(name_or_path: str, home: Home) -> ProblemFolder:
    """A name gives a folder in the home's `problems`, and a path that folder. Nothing is replaced."""
    is_path = "/" in name_or_path
    path = Path(name_or_path).expanduser().resolve() if is_path else home.problems / name_or_path
    name = path.name if is_path else name_or_path
    if not re.fullmatch(r"\w[\w.-]{0,63}", name):
        raise AsysError(f"{quoted(name)} cannot name a problem. Use up to 64 letters, digits, `_` and `-`.")
    for known in list_problems(home):
        if known.name == name:
            raise AsysError(f"The problem `{name}` exists, in {known.path}. Edit it, or choose another name.")
    try:
        path.mkdir(parents=True, exist_ok=True)
        with (path / STATEMENT).open("x", encoding="utf-8") as file:
            file.write(_TEMPLATE.format(title=f'"{name}"'))
    except OSError as error:
        raise AsysError(f"Cannot write {path / STATEMENT}: {error.strerror}. Choose another place.") from None
    return ProblemFolder(path)
