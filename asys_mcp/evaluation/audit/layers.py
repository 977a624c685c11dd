"""Changes too abrupt for the scored points to see, which the equation does not account for."""

import numpy as np

from asys_mcp.domain.points import Points, grid, on_faces, scatter
from asys_mcp.evaluation.audit.anatomy import Anatomy, typical
from asys_mcp.evaluation.audit.scan import Scan
from asys_mcp.expression import Array, differentiate, interpret
from asys_mcp.problem import Problem
from asys_mcp.problem.model import Condition, Jet

_JUMP = 1e9
_NO_WIDTH = 1e-10
_LAYERS = ((_JUMP, 1e-3), (1e6, 1e-2), (1e4, 5e-2))
"""A slope, in sizes of the field over lengths of the domain, and the change that may happen at that slope."""
_SWITCHES = ((2e-4, 0.03), (4e-3, 0.25))
"""A share of the time span, and the change that a tenth of all places may undergo together within it."""
_DEPTHS = (1e-5, 1e-3)
"""Shares of an axis from which a boundary condition is extrapolated to the boundary."""
_CASES = 4  # Of each kind, the largest few are held against the equation.


def thin_layer(anatomy: Anatomy, scan: Scan) -> str | None:
    """A jump, or a layer too thin to be sampled, anywhere along the scan's lines."""
    if _has_shocks(anatomy.problem):
        return None
    name = anatomy.problem.coordinates[scan.axis]
    widths = np.diff(scan.positions) / anatomy.length(scan.axis, scan.positions[1:])
    for k, values in enumerate(scan.values):
        known = np.flatnonzero(np.isfinite(values))
        steps = np.abs(np.diff(values[known]))
        # A field that has grown huge is steep where it crosses zero, without having a layer there.
        peaks = np.zeros(scan.line.max() + 1)
        np.maximum.at(peaks, scan.line[known], np.abs(values[known]))
        heights = np.maximum(np.abs(values), 0.1 * peaks[scan.line])
        changes = steps / np.maximum(scan.sizes[k], heights[known[1:]])
        spans = np.add.reduceat(np.append(widths, 0), known)[:-1] if known.size else widths[:0]
        collapse = _collapse(anatomy.problem, scan.axis, scan.points[-1, known[1:]])
        for slope, allowed in _LAYERS:
            if slope == _JUMP:
                steep = (changes > slope * spans) & (spans < _NO_WIDTH)
            else:
                steep = changes * collapse > slope * spans
            steep &= np.diff(scan.line[known]) == 0
            first, last = np.flatnonzero(np.diff(np.concatenate([[0], steep, [0]]))).reshape(-1, 2).T
            running = np.append(0, np.cumsum(changes.clip(max=1e3) * steep))
            totals = running[last] - running[first]
            for case in np.argsort(-totals)[: min(_CASES, int((totals > allowed).sum()))]:
                run = known[first[case] : last[case] + 1]
                if slope < _JUMP and _obeys_equation(anatomy, scan.points[:, run], scan.axis):
                    continue
                how = "" if slope == _JUMP else f" within {np.ptp(scan.positions[run]):.1g} of {name}"
                return (
                    f"{scan.names[k]} changes by {np.ptp(values[run]):.3g}{how} as {name} passes the point "
                    f"{anatomy.place(scan.points[:, run[len(run) // 2]])}. The equation, integrated across "
                    "that place, does not hold, and scored points cannot see it. Make the formula continuous "
                    "there, and keep fitted widths from shrinking to nothing."
                )
    return None


def _collapse(problem: Problem, axis: int, times: Array) -> Array | float:
    """How far true lengths, over true heights, may have shrunk on the way to a singular time."""
    if problem.singular_time is None or axis == len(problem.axes):
        return 1.0
    return (1 - times / problem.singular_time) ** 3


def sudden_switch(anatomy: Anatomy, scan: Scan) -> str | None:
    """A moment at which much of the field changes at once. A moving front meets few places at a time."""
    horizon = anatomy.problem.bounds[-1][1]
    lengths = anatomy.length(scan.axis, scan.positions)
    for k, values in enumerate(scan.values):
        lines = [np.flatnonzero((scan.line == n) & np.isfinite(values)) for n in np.unique(scan.line)]
        lines = [line for line in lines if line.size]
        rates = np.abs(np.diff(values) / np.diff(scan.positions)) * lengths[1:] / scan.sizes[k]
        for share, allowed in _SWITCHES:
            fast = (rates > allowed / share) & (np.diff(scan.line) == 0)
            if not fast.any():
                continue
            step = share * lengths.min() / 4
            starts = np.unique(np.floor(scan.positions[:-1][fast] / step) * step)
            starts = np.append(starts, np.linspace(0, horizon, 16, endpoint=False))  # For comparison.
            ends = np.minimum(starts + share * anatomy.length(scan.axis, starts), horizon)
            before, after = (
                np.array([np.interp(times, scan.positions[line], values[line]) for line in lines])
                for times in (starts, ends)
            )
            changes = np.abs(after - before) / np.maximum(np.abs([before, after]).max(axis=0), scan.sizes[k])
            shared = np.quantile(changes, 0.9, axis=0, method="lower")
            moment = shared.argmax()
            if shared[moment] <= max(allowed, 5 * np.median(shared[-16:])):
                continue
            line = lines[changes[:, moment].argmax()]
            first, last = np.searchsorted(scan.positions[line], [starts[moment], ends[moment]])
            run = line[max(first - 1, 0) : last + 1]
            derived = np.trapezoid(np.nan_to_num(np.abs(scan.slopes[k, run])), scan.positions[run])
            if derived < np.ptp(values[run]) / 2 or not _obeys_equation(
                anatomy, scan.points[:, run], scan.axis
            ):
                return (
                    f"Between t = {starts[moment]:.4g} and {ends[moment]:.4g}, {scan.names[k]} changes by "
                    f"{shared[moment]:.0%} of its size, and the equation does not drive that change: the "
                    "formula leaves one field for another. Blend them on the equation's own time scale."
                )
    return None


def boundary_layer(anatomy: Anatomy, seed: int) -> str | None:
    """A boundary condition that holds on the boundary only because of a thin layer next to it."""
    problem, bound = anatomy.problem, anatomy.bound
    for condition in problem.conditions:
        node = bound.lower([condition.node])
        if bound.nonlocals_in(node):
            continue
        sides = [
            face.coordinates for face in on_faces(problem.domain, condition.axis, condition.at, 32, seed)
        ]
        shares = np.array([0, *np.outer(_DEPTHS, [1, 2]).ravel()])
        inside = [_inward(anatomy, condition, side, shares) for side in sides]
        points = np.concatenate([*inside, scatter(problem.domain, 128, seed).coordinates], axis=1)
        values = bound.evaluate(node, Points.at(points))[0]
        at_sides = values[:-128].reshape(len(sides), len(shares), -1)
        wall, *deeper = at_sides[-1] - at_sides[:-1].sum(axis=0)
        floor = 1e-4 * float(typical(values[-128:]))
        for depth, near, far in zip(_DEPTHS, deeper[::2], deeper[1::2], strict=True):
            outer = 2 * near - far
            if not _rms(outer) > max(floor, 3 * _rms(wall), 10 * _rms(far - near)):
                continue
            worst = [int(np.nan_to_num(np.abs(outer)).argmax())]
            across = depth * np.append(0, np.geomspace(1e-8, 1, 100))
            paths = [_inward(anatomy, condition, side[:, worst], across) for side in sides]
            *opposite, along = (bound.evaluate(node, Points.at(path))[0] for path in paths)
            steps = np.abs(np.diff(np.nan_to_num(along - sum(opposite))))
            continuous = steps.max() < steps.sum() / 3
            if not (continuous and all(_obeys_equation(anatomy, path, condition.axis) for path in paths)):
                return (
                    f"The condition `{condition.text}` is off by {_rms(wall):.2g} on the boundary but by "
                    f"{_rms(outer):.2g} just inside, as at {anatomy.place(paths[-1][:, -1])}. A layer, "
                    "clamp or wrap that the equation does not call for hides the mismatch. Remove it, and "
                    "meet the condition by symmetry or with a smooth correction of ordinary width."
                )
    return None


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.nan_to_num(values) ** 2)))


def _inward(anatomy: Anatomy, condition: Condition, face: Array, shares: Array) -> Array:
    """The face's points, moved into the domain by each share of the axis in turn."""
    axis = condition.axis
    wall = face[axis, 0]
    direction = 1 if wall < np.mean(anatomy.problem.bounds[axis]) else -1
    points = np.tile(face, len(shares))
    points[axis] += direction * anatomy.length(axis, wall) * np.repeat(shares, face.shape[1])
    return points


def _obeys_equation(anatomy: Anatomy, path: Array, axis: int) -> bool:
    """Whether the terms of the equation largely cancel along a short path, as in a layer of the solution."""
    problem, bound = anatomy.problem, anatomy.bound
    rows = []
    if bound.nonlocals:  # They are integrals, which change little along the path.
        line = grid(problem.domain, 512, [path[-1, 0]])
        leaves = [bound.graph.input(len(path) + k) for k in range(len(bound.nonlocals))]
        rows = [np.interp(path[0], line.coordinates[0], row) for row in bound.evaluate(leaves, line)]
    inputs, weights = np.vstack([path, *rows]), np.abs(np.gradient(path[axis]))
    balances = []
    for equation in problem.equations:
        nodes = bound.lower([term.node for term in equation.terms])
        terms = np.nan_to_num(interpret(bound.graph, nodes, inputs, bound.formula.values), posinf=0, neginf=0)
        balances.append((np.abs(terms).sum(axis=0) @ weights, np.abs(terms.sum(axis=0)) @ weights))
    total, residual = max(balances)
    return bool(residual < total / 2)


def _has_shocks(problem: Problem) -> bool:
    """Whether true solutions may jump: in a hyperbolic equation with rough data, or a quasilinear one."""
    graph, space = problem.graph, len(problem.axes)
    residuals = [equation.residual for equation in problem.equations]
    jets = {i: s for i in graph.leaves(residuals, "input") if isinstance(s := problem.symbols[i], Jet)}
    order = max((sum(jet.orders[:space]) for jet in jets.values()), default=0)
    if not problem.evolution or order > max(evolution.order for evolution in problem.evolution):
        return False
    data = graph.reachable(node for evolution in problem.evolution for node in evolution.initial)
    rough = {"lt", "le", "sign", "floor"} | ({"abs", "min", "max"} if order > 1 else set())
    if any(graph.nodes[node].op in rough for node in data):
        return True
    highest = [graph.input(i) for i, jet in jets.items() if order and sum(jet.orders[:space]) == order]
    speeds = [speed for leaf in highest for speed in differentiate(graph, residuals, {leaf: graph.one})]
    return bool(graph.leaves(speeds, "input") & jets.keys())
