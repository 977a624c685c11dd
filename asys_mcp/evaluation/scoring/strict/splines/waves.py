"""The equation's own waves, from its linearization with the coefficients frozen."""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import lapack

from asys_mcp.evaluation.scoring.strict.splines.equation import ErrorEquation
from asys_mcp.evaluation.scoring.strict.splines.expressions import raised
from asys_mcp.evaluation.scoring.strict.splines.mesh import finite
from asys_mcp.expression import Array
from asys_mcp.problem.model import Jet


def _terms(equation: ErrorEquation, rows: Array) -> Iterator[tuple[int, Jet, Array]]:
    """Each equation's row, a derivative in it, and that one's coefficient at the given rows."""
    form = equation.form
    for part in (part for part in form.parts if part.test.kind == "volume"):
        for jet, node in part.slopes.items():
            if isinstance(jet, Jet):
                values = finite(form.values([node], rows)[0])
                yield part.row, raised(jet, part.test.axis, part.test.order), values


def rates(equation: ErrorEquation) -> tuple[Array, Array] | None:
    """For waves from the longest to the mesh's shortest, how fast they decay and change: `[row, wave]`.

    Both are means over the domain. They are known for local equations of first order in time, whose time
    derivatives stand alone. A field without one follows the others at once.
    """
    form, mesh = equation.form, equation.mesh
    if not mesh.steps or form.nonlocals or any(each.order > 1 for each in form.problem.evolution):
        return None
    if form.mixed:
        return None
    ladders = [np.geomspace(1 / c.axis.length, np.pi / np.median(np.diff(c.edges)), 12) for c in mesh.cells]
    terms = list(_terms(equation, equation.rows[:, :: -max(1, len(mesh.times) // 8)][:, :, mesh.is_inner]))
    inertia = {row: values for row, jet, values in terms if jet == Jet.of(form.domain, row, time=1)}
    weights = mesh.space_shares.ravel()
    decay, change = np.zeros((2, form.count, 12))
    for row, jet, values in terms:
        if not jet.time_order:
            symbol = np.prod([(1j * k) ** n for k, n in zip(ladders, jet.space_orders, strict=True)], axis=0)
            ratios = values / inertia.get(row, np.nan)
            decay[row] += (jet.component == row) * symbol.real * np.mean(ratios @ weights)
            change[row] += np.abs(symbol) * np.mean(np.abs(ratios) @ weights)
    is_slaved = [not each.order for each in form.problem.evolution]
    decay[is_slaved] = change[is_slaved] = np.inf
    return decay, change


def phases(equation: ErrorEquation, column: int) -> Array:
    """Without time: the most by which a free wave turns in each cell of an axis."""
    form, mesh = equation.form, equation.mesh
    cells, highest = mesh.cells[column], max(form.orders[column])
    middles = tuple(
        slice(each.order // 2, each.inner, each.order) if each is cells else each.inner // 2
        for each in mesh.cells
    )
    matrices = np.zeros((cells.count, highest + 1, form.count, form.count))
    for row, jet, values in _terms(equation, equation.rows[:, 0, *middles]):
        if (order := jet.orders[column]) == sum(jet.orders) <= highest:
            matrices[:, order, row, jet.component] += values / np.diff(cells.edges) ** order
    matrices /= np.abs(matrices).max(axis=(1, 3), keepdims=True) + 1e-300
    if not (size := highest * form.count):
        return np.zeros(cells.count)
    companion, leading = (np.tile(np.eye(size, k=k), (cells.count, 1, 1)) for k in (form.count, 0))
    companion[:, -form.count :] = -np.concatenate(list(matrices.swapaxes(0, 1)[:-1]), axis=-1)
    leading[:, -form.count :, -form.count :] = matrices[:, -1]
    pencils = zip(finite(companion), finite(leading), strict=True)
    real, imaginary, below = np.abs([lapack.dggev(*pencil, 0, 0)[:3] for pencil in pencils]).swapaxes(0, 1)
    turns = np.divide(imaginary, below, out=np.zeros_like(below), where=(imaginary > 3 * real) & (below > 0))
    found = turns.max(axis=1)
    return np.where(found < 1e6, found, 0)  # Larger roots are infinite ones, of a singular leading matrix.
