"""Time marching: unrolled in `forward`, or run beforehand and stored as constants."""

from collections import defaultdict

import numpy as np

from asys_mcp.domain.points import grid, scatter
from asys_mcp.evaluation.audit.anatomy import Anatomy
from asys_mcp.evaluation.audit.tables import pieces
from asys_mcp.evaluation.size import size_of
from asys_mcp.expression import Array, interpret

MAX_STEPS = 4
FREE_CONSTANTS = 120

_ARITHMETIC = frozenset({"add", "sub", "mul", "mul0", "neg", "dense", "pick"})


def unrolled_steps(anatomy: Anatomy) -> str | None:
    """States that all start from the same values, each a nonlinear function of the one before.

    After k of n steps a solver holds the solution at time k t / n, so its states leave their common start at
    rates 1, 2, 3, ... The iterates of Newton's method leave at one rate, and the terms of a series or of a
    quadrature do not feed each other.
    """
    depths = _nonlinear_depths(anatomy)
    if max(depths.values(), default=0) < MAX_STEPS:
        return None
    nodes = [node for node in depths if anatomy.nodes[node].op != "dense"]
    places = scatter(anatomy.problem.domain, 12, seed=0).coordinates
    horizon = anatomy.problem.bounds[-1][1]
    points = np.tile(places, 2)
    points[-1] = np.repeat([0, 1e-4 * horizon], places.shape[1])
    # Maps with parameters of their own may start out alike, and are not steps of one rule.
    theta = anatomy.formula.values * np.random.default_rng(0).uniform(0.8, 1, len(anatomy.formula.values))
    states = interpret(anatomy.formula.graph, nodes, points, theta)
    start, later = np.split(np.nan_to_num(states), 2, axis=1)
    rates = np.linalg.norm(later - start, axis=1)
    families: dict[tuple[str, bytes], list[int]] = defaultdict(list)
    for k in np.flatnonzero(rates > 1e-12 * np.linalg.norm(start, axis=1)):
        families[anatomy.nodes[nodes[k]].op, (start[k].astype(np.float32) + 0).tobytes()].append(int(k))

    # Steps of a fixed length wait for their turn, behind a switch in time each.
    scheduled = len(pieces(anatomy, anatomy.time)) > MAX_STEPS
    levels = np.array([depths[node] for node in nodes])
    for family in families.values():
        if len(set(levels[family])) <= MAX_STEPS:
            continue
        if _counts_up(rates[family], levels[family]) or (scheduled and start[family[0]].any()):
            return (
                f"{anatomy.source(nodes[k] for k in family)} advances a state through more than {MAX_STEPS} "
                "time steps, and time marching is not a formula. Write the dependence on time in closed "
                "form: a series in t, a similarity scaling, or curves with fitted coefficients."
            )
    return None


def _nonlinear_depths(anatomy: Anatomy) -> dict[int, int]:
    """For each node that depends on time, how often a result was fed back through something nonlinear.

    A product counts only if both factors are that deep, so powers by recurrence and Horner's rule stay flat.
    """
    depths: dict[int, int] = {}
    for node in anatomy.order:
        if anatomy.reads[node] & anatomy.time:
            op, args, _ = anatomy.nodes[node]
            incoming = [depths.get(arg, -1) for arg in args]
            depth = max(incoming, default=0)
            if op in ("mul", "mul0"):
                depth = max(depth, min(incoming) + 1)
            elif op == "div":
                depth = max(depth, incoming[1] + 1)
            elif args and op not in _ARITHMETIC:
                depth += 1
            depths[node] = depth
    return depths


def _counts_up(rates: Array, depths: Array) -> bool:
    """Whether some states have rates r, 2r, 3r, ..., and each lies a fixed depth below the one before."""
    for unit in np.unique(rates[np.argsort(depths, kind="stable")[:32]]):
        multiples = range(2, MAX_STEPS + 2)
        found = [set(depths[np.abs(rates / (k * unit) - 1) < 0.01].tolist()) for k in multiples]
        for first in found[0]:
            for stride in (second - first for second in found[1] if second > first):
                if all(first + k * stride in levels for k, levels in enumerate(found)):
                    return True
    return False


def stored_solution(anatomy: Anatomy) -> str | None:
    """A mass of constants that nothing explains.

    A quadrature or an eigenfunction series brings a few constants with each function that it evaluates. A
    projected numerical solution brings one for each pair of a function of space and a function of time.
    """
    allowed = FREE_CONSTANTS
    for node in anatomy.order:
        op, args, _ = anatomy.nodes[node]
        if args and anatomy.reads[node] and op not in _ARITHMETIC and not anatomy.is_linear(node):
            allowed += 3 if anatomy.reads[node] & anatomy.time and anatomy.reads[node] & anatomy.space else 2
    if sum(anatomy.nodes[node].op == "const" for node in anatomy.order) <= allowed:
        return None
    size = size_of(anatomy.problem, anatomy.formula)
    count = size.numbers - size.parameters
    if count <= allowed or _is_taylor_series(anatomy):
        return None
    return (
        f"The formula holds {count:,} constants that neither the problem nor a quadrature explains, and "
        f"one of its size may hold {allowed:,}. That is a stored table, such as the result of time "
        "marching in `__init__`. Use fewer terms, and make fitted coefficients into `nn.Parameter`s."
    )


def _is_taylor_series(anatomy: Anatomy) -> bool:
    """Coefficients from the equation's own recurrence solve it almost exactly, but only near t = 0."""
    problem = anatomy.problem
    if problem.horizon is None:
        return False
    points = grid(
        problem.domain, (256, 24, 8)[len(problem.axes) - 1], np.array([1e-3, 0.9]) * problem.horizon
    )
    residuals = anatomy.bound.values([equation.residual for equation in problem.equations], points)
    early, late = np.abs(residuals).reshape(len(residuals), 2, -1).mean(axis=(0, 2))
    return bool(early < 1e-7 * late)
