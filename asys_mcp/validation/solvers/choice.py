"""The solvers, their grids, and which of them a problem gets."""

from collections.abc import Callable
from dataclasses import dataclass

from asys_mcp.errors import AsysError
from asys_mcp.validation.grid import Grid
from asys_mcp.validation.records import NoReference
from asys_mcp.validation.solution import Solution
from asys_mcp.validation.solvers import (
    characteristics,
    collocation,
    finite_volume,
    free_boundary,
    lines,
    spectral,
)
from asys_mcp.validation.solvers.attempt import Attempt
from asys_mcp.validation.solvers.system import System


@dataclass(frozen=True)
class Solver:
    suits: Callable[[System], bool]
    solve: Callable[[System, Attempt], Solution]
    counts: dict[int, tuple[int, ...]]
    """The points on each axis of its grids, by the number of axes."""
    floor: float
    """The least error that it claims: that of round-off and of fixed tolerances, which all grids share."""
    first_aim: float = 0.0
    """The error at which it stops until a candidate needs more, if that is above the tolerance."""
    best_ratio: float = 0.0
    """The least share of its error that is left on the next grid, if its order sets one."""
    caution: float = 1.0
    """The most by which its error may exceed its difference from the grid before."""


def _doubling(first: int, grids: int) -> tuple[int, ...]:
    return tuple(first * 2**level for level in range(grids))


SOLVERS = {
    "spectral": Solver(
        spectral.suits,
        spectral.solve,
        {1: _doubling(256, 8), 2: _doubling(64, 4), 3: _doubling(16, 3)},
        1e-12,
        caution=spectral.CAUTION,
    ),
    "free_boundary": Solver(free_boundary.suits, free_boundary.solve, {1: _doubling(100, 4)}, 1e-10),
    "collocation": Solver(collocation.suits, collocation.solve, {1: _doubling(64, 7)}, 1e-12),
    "lines": Solver(lines.suits, lines.solve, {1: _doubling(100, 7), 2: (20, 30, 45, 68, 102, 153)}, 1e-10),
    "characteristics": Solver(characteristics.suits, characteristics.solve, {1: _doubling(256, 7)}, 1e-9),
    "finite_volume": Solver(
        finite_volume.suits, finite_volume.solve, {1: _doubling(200, 7)}, 1e-7, 3e-3, 0.25
    ),
}
_HIGH_ORDER = tuple(round(45 * 1.5**level) for level in range(10))
"""For `lines` on one axis. Round-off in a fourth derivative grows 16-fold when the spacing is halved."""
_FOR_SHOCKS = ("characteristics", "finite_volume")


def candidates(system: System, chosen: str | None) -> list[str]:
    """The solvers to try, in order."""
    kinds = [kind for kind, solver in SOLVERS.items() if solver.suits(system)]
    if chosen:
        if chosen not in kinds:
            remedy = (
                f"Use {' or '.join(kinds)}" if kinds else "None of our solvers does. Give `exact` or `data`"
            )
            raise AsysError(f"The solver `{chosen}` does not suit this problem. {remedy}.")
        return [chosen]
    if not kinds:
        raise NoReference("our solvers cover one and two space dimensions, and three if all are periodic")
    if "finite_volume" in kinds and finite_volume.is_rough(system):
        return [kind for kind in kinds if kind in _FOR_SHOCKS]
    if "spectral" in kinds and "lines" in kinds and any(len(found) for found in system.equation_breaks):
        kinds.remove("spectral")  # Fourier modes converge slowly beside a step in a source.
    if "spectral" in kinds or "collocation" in kinds:  # Finite differences would only take longer to fail.
        return [kind for kind in kinds if kind != "lines"]
    return kinds


def counts_of(kind: str, system: System, grid: Grid) -> tuple[int, ...]:
    """Grids that could all step over a narrow feature of the data are left out: they would agree."""
    counts = SOLVERS[kind].counts[system.dimension]
    if kind == "spectral":  # End on a grid at least as fine as the stored one.
        counts = tuple(n for n in counts if 2 * n >= min(max(grid.shape), counts[-1]))
    if kind == "collocation" or system.dimension > 1:
        return counts
    if kind == "lines" and any(system.order(component, 0) > 3 for component, _ in system.slots):
        counts = _HIGH_ORDER
    in_equations, in_initial_data = system.finest_scales
    if sum(n * in_equations >= 1 for n in counts) < 2:
        length = in_equations * system.problem.axes[0].length
        raise NoReference(
            f"a coefficient or a source changes within {length:.0e}, which its grids cannot resolve"
        )
    return tuple(n for n in counts if n * in_equations >= 1 and (n * in_initial_data >= 1 or n >= counts[-3]))
