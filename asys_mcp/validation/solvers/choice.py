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
    interfaces,
    least_squares,
    legendre,
    lines,
    ode,
    spectral,
    unbounded,
)
from asys_mcp.validation.solvers.attempt import Attempt
from asys_mcp.validation.solvers.meshing import TERMS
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
    widening: float = 0.0
    """If it needs a box in place of an unbounded axis, the power of its points with which that grows."""


def _doubling(first: int, grids: int) -> tuple[int, ...]:
    return tuple(first * 2**level for level in range(grids))


SOLVERS = {
    "ode": Solver(ode.suits, ode.solve, {1: _doubling(1, 3)}, 1e-12),
    "spectral": Solver(
        spectral.suits,
        spectral.solve,
        {1: _doubling(256, 8), 2: _doubling(64, 4), 3: _doubling(16, 3)},
        1e-12,
        caution=spectral.CAUTION,
        widening=0.5,
    ),
    "free_boundary": Solver(
        free_boundary.suits, free_boundary.solve, {1: _doubling(100, 4)}, 1e-10, widening=2
    ),
    "collocation": Solver(collocation.suits, collocation.solve, {1: _doubling(64, 7)}, 1e-12),
    "least_squares": Solver(least_squares.suits, least_squares.solve, {1: TERMS}, 1e-12),
    "legendre": Solver(legendre.suits, legendre.solve, {2: (10, 15, 22, 31, 44, 61, 80)}, 1e-12, caution=2),
    "lines": Solver(lines.suits, lines.solve, {1: _doubling(100, 7), 2: (20, 30, 45, 68, 102, 153)}, 1e-10),
    "characteristics": Solver(
        characteristics.suits, characteristics.solve, {1: _doubling(256, 7)}, 1e-9, widening=0.5
    ),
    "finite_volume": Solver(
        finite_volume.suits, finite_volume.solve, {1: _doubling(200, 7)}, 1e-7, 3e-3, 0.25, widening=0.25
    ),
}
_HIGH_ORDER = tuple(round(45 * 1.5**level) for level in range(10))
"""For `lines` on one axis. Round-off in a fourth derivative grows 16-fold when the spacing is halved."""
_FOR_SHOCKS = ("characteristics", "finite_volume")


def posed(kind: str, system: System, fineness: float = 1.0) -> System:
    """The problem as a solver takes it on one of its grids."""
    if system.domain.is_bounded or not SOLVERS[kind].widening:
        return system
    return unbounded.boxed(system, 2 * fineness ** SOLVERS[kind].widening, kind == "spectral")


def _suits(kind: str, system: System) -> bool:
    if not system.domain.is_bounded and SOLVERS[kind].widening:
        if system.domain.time is None or (kind == "spectral" and not unbounded.may_wrap(system)):
            return False
        if kind != "spectral" and (system.dimension > 1 or system.problem.is_nonlocal):
            return False
    return SOLVERS[kind].suits(posed(kind, system))


def candidates(system: System, chosen: str | None) -> list[str]:
    """The solvers to try, in order."""
    kinds = [kind for kind in SOLVERS if _suits(kind, system)]
    if chosen:
        if chosen not in kinds:
            remedy = (
                f"Use {' or '.join(kinds)}" if kinds else "None of our solvers does. Give `exact` or `data`"
            )
            raise AsysError(f"The solver `{chosen}` does not suit this problem. {remedy}.")
        return [chosen]
    if not kinds:
        raise NoReference(_uncovered(system))
    if "ode" in kinds:
        return ["ode"]
    is_covered = "spectral" in kinds and "legendre" in kinds and not any(system.narrow_peaks)
    if "legendre" in kinds and (is_covered or not legendre.is_needed(system)):
        kinds.remove("legendre")
    if "finite_volume" in kinds and finite_volume.is_rough(posed("finite_volume", system)):
        return [kind for kind in kinds if kind in _FOR_SHOCKS]
    if "spectral" in kinds and "lines" in kinds and any(len(found) for found in system.equation_breaks):
        kinds.remove("spectral")  # Fourier modes converge slowly beside a step in a source.
    if "spectral" in kinds and not system.domain.is_bounded:  # What spreads far outgrows every box.
        return kinds
    if {"spectral", "collocation", "least_squares"} & set(kinds):  # Differences only take longer to fail.
        return [kind for kind in kinds if kind != "lines"]
    return kinds


def _uncovered(system: System) -> str:
    if system.dimension > 2:
        return "our solvers cover one and two space dimensions, and three if all are periodic"
    if system.multipliers:
        return (
            "a constraint on this axis does not contain the field that it determines, which no solver covers"
        )
    if unbounded.has_transform(system):
        return "a Hilbert transform with time needs the whole line, data that decay and constant coefficients"
    return "none of our solvers covers a problem of this kind"


def counts_of(kind: str, system: System, grid: Grid) -> tuple[int, ...]:
    """Grids that could all step over a narrow feature of the data are left out: they would agree."""
    counts = SOLVERS[kind].counts[system.dimension]
    if kind == "spectral":  # End on a grid at least as fine as the stored one.
        counts = tuple(n for n in counts if 2 * n >= min(max(grid.shape), counts[-1]))
    if kind == "legendre":
        counts = tuple(n for n in counts if legendre.fits(system, n))[system.has_modes :]
    if system.dimension > 1 and (kind != "legendre" or system.multipliers):
        peaks = zip(system.domain.space, system.narrow_peaks, strict=True)
        share = min((width / axis.length for axis, found in peaks for width in found.values()), default=1.0)
        counts = tuple(n for n in counts if n * share >= 0.5)
        if len(counts) < 2 and share < 1:
            raise NoReference(
                f"the data have a peak that is {share:.0e} of an axis wide, which its grids miss"
            )
    if kind == "lines" and not system.domain.is_bounded:  # Half of the nodes lead out to the cut-off.
        counts = tuple(2 * n for n in counts)
    if kind in ("collocation", "least_squares", "ode") or system.dimension > 1:
        return counts
    if kind == "lines" and any(system.order(component, 0) > 3 for component, _ in system.slots):
        counts = _HIGH_ORDER if system.domain.is_bounded else _HIGH_ORDER[3:]
    if kind == "lines":
        interfaces.refuse_free_steps(system)  # A step that moves would pass for a narrow feature.
    in_equations, in_initial_data = system.finest_scales
    if sum(n * in_equations >= 1 for n in counts) < 2:
        length = in_equations * system.problem.axes[0].length
        raise NoReference(
            f"a coefficient or a source changes within {length:.0e}, which its grids cannot resolve"
        )
    return tuple(n for n in counts if n * in_equations >= 1 and (n * in_initial_data >= 1 or n >= counts[-3]))
