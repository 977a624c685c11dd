"""Tables keyed to coordinates: many switches, steps or bumps, each at a fixed place of its own.

They are recognized by their shape, however they are written. Pieces that move or spread with time, such as
the heat kernels of a quadrature, are not entries of a table, and neither are bumps that share one centre.
"""

import numpy as np

from asys_mcp.domain.points import scatter, unit_cube
from asys_mcp.evaluation.audit.anatomy import COMPARISONS, Anatomy
from asys_mcp.expression import Array, Graph, interpret

MAX_PIECES = 24
MAX_CELLS = 150

_SWITCHES = COMPARISONS | {"abs", "sign"}
_STEPS = frozenset({"tanh", "sigmoid", "softplus", "erf", "erfc", "atan"})
_BUMPS = frozenset({"exp", "div", "pow"})


def table(anatomy: Anatomy, slack: int = 1) -> str | None:
    """`slack` widens the limits, so that a fit which spreads a few admitted pieces apart is not punished."""
    in_space, in_time = pieces(anatomy, anatomy.space), pieces(anatomy, anatomy.time)
    counts = sorted([len(in_space), len(in_time)])
    found = in_space + in_time
    if counts[1] <= slack * MAX_PIECES and (counts[0] < 8 or counts[0] * counts[1] <= slack**2 * MAX_CELLS):
        found = _patches(anatomy)
    if len(found) <= slack * MAX_PIECES or (anatomy.problem.networks and _are_trained(anatomy, found)):
        return None
    return (
        f"{anatomy.source(found)} makes about {len(found)} switches, steps or bumps at fixed places, which "
        f"is a lookup table keyed to the coordinates. Up to {MAX_PIECES} are allowed. Use global basis "
        "functions, or a few profiles that move and scale with time."
    )


def pieces(anatomy: Anatomy, coordinates: int) -> list[int]:
    """One node for each place that is singled out by functions of these coordinates alone."""
    nodes = _shaped(anatomy, _SWITCHES | _STEPS | _BUMPS)
    nodes = [node for node in nodes if not anatomy.reads[node] & ~coordinates]
    if len(nodes) < 4:
        return []
    points = _sample(anatomy, 512)
    needed = list({n: None for node in nodes for n in (node, *anatomy.nodes[node].args)})
    values = dict(zip(needed, anatomy.values(needed, points), strict=True))
    sides: dict[bytes, int] = {}
    peaks: dict[int, int] = {}
    for node in nodes:
        op, args, _ = anatomy.nodes[node]
        if op in _BUMPS:
            if _is_bump(values[node]):
                peaks.setdefault(int(np.nanargmax(np.abs(values[node]))), node)
            continue
        level = values[args[0]] - (values[args[1]] if op in COMPARISONS else 0)
        side = level == 0 if op == "eq" else level > 0
        if side.any() and not side.all() and (op in _SWITCHES or np.mean(np.abs(level) > 2) > 0.7):
            sides.setdefault((side ^ side[0]).tobytes(), node)
    switches = list(sides.values())
    if len(switches) >= 8:
        tried = switches[len(switches) // 8 :: len(switches) // 4][:4]
        if sum(_is_guard(anatomy, node, points) for node in tried) > 2:
            switches = []
    return max(switches, list(peaks.values()), key=len)


def _shaped(anatomy: Anatomy, operations: frozenset[str]) -> list[int]:
    return [
        node
        for node in anatomy.order
        if anatomy.reads[node] and anatomy.nodes[node].op in operations and not anatomy.is_linear(node)
    ]


def _sample(anatomy: Anatomy, count: int) -> Array:
    return scatter(anatomy.problem.domain, count, seed=0).coordinates


def _is_bump(values: Array) -> bool:
    sizes = np.nan_to_num(np.abs(values))
    return bool(0 < np.mean(sizes > 0.3 * sizes.max()) < 0.25)


def _is_guard(anatomy: Anatomy, node: int, points: Array) -> bool:
    """Whether the formula is the same with one branch taken everywhere, as with a clamp against overflow."""
    formula = anatomy.formula
    op, args, _ = anatomy.nodes[node]
    if op not in COMPARISONS:
        return False
    # Parameters that start at zero would make everything look idle.
    theta = formula.values + 0.01 * np.random.default_rng(0).normal(size=len(formula.values))
    expected = interpret(formula.graph, formula.outputs, points, theta)
    for branch in (0, 1):
        graph = Graph()
        forced = graph.const(branch)
        if op in ("min", "max"):
            forced = graph.copy(formula.graph, [args[branch]])[args[branch]]
        copies = graph.copy(formula.graph, formula.outputs, {node: forced}.get)
        gap = np.abs(interpret(graph, [copies[n] for n in formula.outputs], points, theta) - expected)
        if (gap <= 1e-7 * anatomy.sizes[:, None])[np.isfinite(expected)].all():
            return True
    return False


def _patches(anatomy: Anatomy) -> list[int]:
    """Bumps that are confined in both space and time, if they tile the domain."""
    reads = anatomy.reads
    nodes = [n for n in _shaped(anatomy, _BUMPS) if reads[n] & anatomy.time and reads[n] & anatomy.space]
    if len(nodes) <= 2 * MAX_PIECES:
        return []
    problem, count = anatomy.problem, 96
    unit = unit_cube(len(problem.axes), count, seed=0)
    space = np.array([anatomy.position(axis, row) for axis, row in enumerate(unit)])
    times = anatomy.position(len(problem.axes), np.linspace(0.01, 0.99, 12))
    points = np.vstack([np.tile(space, len(times)), np.repeat(times, count)])
    found: dict[tuple[int, int], int] = {}
    for node, row in zip(nodes, anatomy.values(nodes, points), strict=True):
        sizes = np.nan_to_num(np.abs(row)).reshape(len(times), count)
        when, where = divmod(int(sizes.argmax()), count)
        alive = np.flatnonzero(sizes.max(axis=1) > 0.1 * sizes.max())
        if _is_bump(sizes[when]) and np.ptp(alive) < len(times) * 2 // 3:
            found.setdefault((when, where), node)
    moments, places = {when for when, _ in found}, {where for _, where in found}
    return list(found.values()) if len(moments) >= 5 and len(places) >= 5 else []


def _are_trained(anatomy: Anatomy, nodes: list[int]) -> bool:
    """Whether the fit places the pieces, each by parameters of its own. Then they are a network's units."""
    return len(anatomy.formula.graph.leaves(nodes, "param")) >= 1.5 * len(nodes)
