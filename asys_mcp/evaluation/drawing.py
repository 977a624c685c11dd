"""What the workers' picture and the report both draw: cores, tails, discs and flows."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from asys_mcp.domain import Axis, Domain, Unbounded
from asys_mcp.domain.boundary import sides
from asys_mcp.domain.points import mesh
from asys_mcp.evaluation.sight import in_core, spread
from asys_mcp.expression import Array
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.language.calculus import symbols_in
from asys_mcp.problem.model import Jet

Painter = Callable[[Axes], object]
"""Draws one panel."""

_DECADES = 16


def paint(rows: Sequence[Sequence[Painter]], width: float, height: float) -> Figure:
    """A figure of the given width, with rows of the given height."""
    figure = Figure((width, height * len(rows)), layout="constrained")
    cells = figure.add_gridspec(len(rows), max(map(len, rows)))
    for k, row in enumerate(rows):
        for n, painter in enumerate(row):
            painter(figure.add_subplot(cells[k, n]))
    return figure


def noted(note: str, painter: Painter, panel: Axes) -> None:
    """Draw a panel, and add a note to its title, such as which member of a family it shows."""
    painter(panel)
    if note:
        panel.set_title("\n".join(filter(None, [note, panel.get_title()])), fontsize="medium")


def core_curve(
    domain: Domain, x: Array, inside: NDArray[np.bool_], values: Array, parity: int
) -> tuple[Array, Array]:
    """Values `[..., x]` at the places that are shown. On a folded axis, a parity adds the mirror image."""
    x, values = x[inside], values[..., inside]
    if not (domain.is_folded and parity):
        return x, values
    return np.append(-x[::-1], x), np.concatenate([parity * values[..., ::-1], values], axis=-1)


def tails(axis: Axis, places: Array) -> Iterator[tuple[str, NDArray[np.intp], Array]]:
    """For each infinite end, a label, which of the places lie in its tail, and their distances."""
    if not isinstance(axis, Unbounded):
        return
    for face, edge in zip(sides(Domain((axis,)), 0), spread(axis, np.array([0.0, 1.0])), strict=True):
        distances = face.normal * (places - axis.centre)
        chosen = np.flatnonzero((axis.scale <= distances) & (distances <= abs(edge - axis.centre)))
        if np.isinf(face.at) and len(chosen) > 1:
            offset = f"{axis.name} − {axis.centre:g}".replace("− -", "+ ") if axis.centre else axis.name
            yield (
                offset if face.normal > 0 else f"−({offset})" if axis.centre else f"−{offset}",
                chosen,
                distances[chosen],
            )


def log_log(panel: Axes) -> None:
    """For the curves already drawn. A tail that falls faster than any power leaves through the bottom."""
    sizes = np.concatenate([[], *(np.ravel(line.get_ydata()) for line in panel.lines)])
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    panel.set_xscale("log")
    if sizes.size:
        panel.set_ylim(max(sizes.min(), sizes.max() * 10.0**-_DECADES) / 3, 3 * sizes.max())
        panel.set_yscale("log")


def plane(domain: Domain, first: Array, second: Array, values: Array) -> tuple[Array, Array, Array]:
    """Values `[first, second]` within the cores, with where they lie on the page. A disc is closed."""
    rows, columns = in_core(domain.space[0], first), in_core(domain.space[1], second)
    first, second, values = first[rows], second[columns], values[np.ix_(rows, columns)]
    if not domain.is_polar:
        return *np.meshgrid(first, second, indexing="ij"), values
    radius, angle = domain.space
    if radius.has_origin and first[0] > 0:
        first, values = np.append(0, first), np.vstack([values[:1], values])
    if angle.periodic:
        second, values = np.append(second, second[0] + angle.length), np.hstack([values, values[:, :1]])
    return np.outer(first, np.cos(second)), np.outer(first, np.sin(second)), values


def label_plane(panel: Axes, domain: Domain) -> None:
    a, b = domain.names[:2]
    if domain.is_polar:
        b = "θ" if b == "theta" else b
        panel.set(xlabel=f"{a} cos {b}", ylabel=f"{a} sin {b}", aspect="equal")
    else:
        panel.set(xlabel=a, ylabel=b)


def velocity_of(problem: Problem) -> tuple[int, int] | None:
    """The components u and v of a plane flow, which one of its equations, u_x + v_y = 0, gives away."""
    if problem.domain.dimension != 2 or problem.domain.is_polar:
        return None
    for equation in problem.equations:
        read = symbols_in(problem.graph, problem.symbols, [equation.residual])
        jets = [jet for jet in read if isinstance(jet, Jet)]
        found = {jet.space_orders: jet.component for jet in jets if not jet.time_order}
        if len(jets) == len(set(found.values())) == 2 and found.keys() == {(1, 0), (0, 1)}:
            return found[1, 0], found[0, 1]
    return None


def streamlines(panel: Axes, bound: Bound, time: float) -> None:
    """Of the formula, over its speed."""
    domain, components = bound.problem.domain, list(velocity_of(bound.problem) or ())
    x, y = (axis.even(96) for axis in domain.space)
    u, v = np.nan_to_num(bound.field(mesh(domain, [x, y], [time]))[components], posinf=0, neginf=0).reshape(
        2, 96, 96
    )
    image = panel.pcolormesh(x, y, np.hypot(u, v).T, cmap="Blues", vmin=0, rasterized=True)
    panel.figure.colorbar(image, ax=panel, label="speed")
    panel.streamplot(x, y, u.T, v.T, color="k", linewidth=0.6, arrowsize=0.7, density=0.9)
    panel.set(xlim=x[[0, -1]], ylim=y[[0, -1]], title="streamlines")
    label_plane(panel, domain)
