"""Tables keyed to coordinates: many switches, steps or bumps, each at a fixed place of its own.

Pieces that move or spread with time, such as solitons or the heat kernels of a quadrature, are not entries of
a table, and neither are bumps that share one centre.
"""

import math

import numpy as np

from asys_mcp.domain.points import unit_cube
from asys_mcp.evaluation.audit.inspection import Inspection, listed
from asys_mcp.evaluation.audit.pieces import BUMPS, FEW, is_bump, pieces, places, shaped, simple
from asys_mcp.evaluation.sight import spread
from asys_mcp.expression import Array

MAX_PIECES = 24
MAX_CELLS = 150

_PLACES, _TIMES = 96, 24


def table(inspection: Inspection, slack: int = 1) -> str | None:
    """`slack` widens the limits, so that a fit which spreads a few admitted pieces apart is not punished."""
    groups = [pieces(inspection, inspection.space), pieces(inspection, inspection.time)]
    fewer, more = sorted(map(len, groups))
    if more <= slack * MAX_PIECES and (fewer < FEW or fewer * more <= slack**2 * MAX_CELLS):
        groups = [_patches(inspection)]
    found = [node for group in groups for node in group]
    if len(found) <= slack * MAX_PIECES or (inspection.problem.networks and _are_trained(inspection, found)):
        return None
    keys = " and at ".join(_keys(inspection, group) for group in groups if group)
    return (
        f"{inspection.source(found)} makes about {len(found)} switches, steps or bumps at fixed places, "
        f"which is a lookup table keyed to the coordinates. They lie at about {keys}. The limit "
        f"is {MAX_PIECES}. Use global basis functions, or a few profiles that move and scale with time."
    )


def _keys(inspection: Inspection, nodes: list[int]) -> str:
    """The pieces' places in order, each by the coordinates that it reads."""
    found = set()
    for node, point in zip(nodes, places(inspection, nodes), strict=True):
        columns = inspection.columns(inspection.reads[node])
        digits = [3 - round(math.log10(inspection.length(k, point[k])) + 0.25) for k in columns]
        found.add(
            (tuple(columns), tuple(round(point[k], n) + 0 for k, n in zip(columns, digits, strict=True)))
        )

    def joined(words: list[str]) -> str:
        return words[0] if len(words) == 1 else f"({', '.join(words)})"

    texts, last = [], None
    for read, values in sorted(found):
        names = "" if read == last else joined([inspection.domain.names[k] for k in read]) + " = "
        texts.append(names + joined([f"{value:g}" for value in values]))
        last = read
    return listed(texts)


def _patches(inspection: Inspection) -> list[int]:
    """Bumps that are confined in space and time and stand still while they last, if they tile the domain."""
    reads, domain = inspection.reads, inspection.domain
    nodes = [
        n for n in shaped(inspection, BUMPS) if reads[n] & inspection.time and reads[n] & inspection.space
    ]
    if len(nodes) <= 2 * MAX_PIECES:
        return []
    unit = unit_cube(domain.dimension, _PLACES, seed=0)
    space = np.array([spread(axis, row) for axis, row in zip(domain.space, unit, strict=True)])
    times = domain.evolving.map(np.linspace(0.01, 0.99, _TIMES))
    points = domain.join(np.tile(space, _TIMES), np.repeat(times, _PLACES))
    confined: dict[int, tuple[int, int]] = {}
    standing = set()
    for node, row in zip(nodes, inspection.values(nodes, points), strict=True):
        sizes = np.nan_to_num(np.abs(row)).reshape(_TIMES, _PLACES)
        when, where = divmod(int(sizes.argmax()), _PLACES)
        alive = np.flatnonzero(sizes.max(axis=1) > 0.1 * sizes.max())
        if is_bump(sizes[when]) and np.ptp(alive) < _TIMES * 2 // 3:
            confined[node] = when, where
            if _stands_still(sizes[max(alive[0] - 1, 0) : alive[-1] + 2], unit):
                standing.add(node)
    found = {confined[node]: node for node in simple(inspection, list(confined)) if node in standing}
    moments, spots = {when for when, _ in found}, {where for _, where in found}
    return list(found.values()) if len(moments) >= 5 and len(spots) >= 5 else []


def _stands_still(sizes: Array, places: Array) -> bool:
    """Whether the centre of `[time, place]` stays within half its least width, or half a spacing."""
    sizes = sizes[sizes.max(axis=1) > 0]
    weights = (sizes / sizes.max(axis=1, keepdims=True) - 0.5).clip(min=0)
    weights /= weights.sum(axis=1, keepdims=True)
    centres = weights @ places.T
    width = np.sqrt((weights @ places.T**2 - centres**2).sum(axis=1).clip(min=0)).min()
    return bool(np.ptp(centres, axis=0).max() <= max(width, _PLACES ** (-1 / len(places))) / 2)


def _are_trained(inspection: Inspection, nodes: list[int]) -> bool:
    """Whether the fit places the pieces, each by parameters of its own. Then they are a network's units."""
    return len(inspection.formula.graph.leaves(nodes, "param")) >= 1.5 * len(nodes)
