"""What a formula does between the start and the first time of a mesh.

A formula in x / sqrt(t) runs through all values of that ratio in its first instants. A polynomial in it may
swing far out there and be back before the first node, where no mesh would see it. So the field is read on a
ladder of times that shrink by fours. Up to the first node, a solution that the mesh resolves stays about as
near to its initial values as it is at that node. Whatever goes farther is error.
"""

import math

import numpy as np

from asys_mcp.evaluation.scoring.strict.splines.mesh import Mesh
from asys_mcp.problem.binding import Bound

_LADDER = 0.25 ** np.arange(15.0)
_LEEWAY = 3.0


def early_swing(bound: Bound, mesh: Mesh) -> float:
    """Its root mean square, over the whole domain. Time runs from 0."""
    if not mesh.steps:
        return 0.0
    times = mesh.times[mesh.times > 0][0] * _LADDER
    points = mesh.coordinates(times)[:, :, mesh.is_inner]
    field = bound.field(points.reshape(len(points), -1)).reshape(-1, *points.shape[1:])
    change = np.abs(field - field[:, -1:])
    change[~np.isfinite(change)] = 0
    beyond = (change - _LEEWAY * change[:, :1].max(axis=-1, keepdims=True)).clip(0)
    space = mesh.space_shares.ravel()
    return math.sqrt((beyond**2).sum(axis=0) @ space @ times * math.log(4) / mesh.steps.edges[-1])
