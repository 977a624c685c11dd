"""What the error estimate finds."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from dataclasses import field as dataclass_field

from asys_mcp.evaluation.records import ConfidenceInterval
from asys_mcp.expression import Array

RESIDUAL, JUMPS, INITIAL_DATA = "residual", "residual across kinks and interfaces", "initial data"
CONSTANTS, NOISE = "unknown constants", "noise in the observations"
"""The sources of error, besides the conditions, which go by their text."""
ROUND_OFF = 1e-12
SHOCK_ROUND_OFF = 3e-8
"""A front's error is the root of its shift, so rounding in its place costs the root of the precision."""

Field = Callable[[Array], Array]
"""From coordinates `[column, N]` to values `[component, N]`, which are NaN where they are not known."""


@dataclass(frozen=True, eq=False)
class SignedError:
    """The formula minus the solution."""

    at: Field
    coarser: Field | None = None
    """The same from the mesh before, which shows where the first has not settled."""
    caveat: str = ""
    """A sentence on what the estimate's figure holds and these values do not."""

    def through(self, moved: Callable[[Array], Array]) -> "SignedError":
        """As a function of other coordinates, which `moved` turns into the present ones."""
        fine, coarse = self.at, self.coarser
        return replace(self, at=lambda p: fine(moved(p)), coarser=coarse and (lambda p: coarse(moved(p))))


@dataclass(frozen=True, eq=False)
class ErrorEstimate:
    """`relative` estimates the candidate's L2 error over the norm of the solution."""

    relative: float
    why: str
    """Why the figure cannot be vouched for, as a clause. It is empty if the figure is trusted."""
    coordinates: Array
    error: Array
    """At each of the coordinates, the square of the error times its weight in the norm."""
    field: Array
    """The same for the solution."""
    sources: dict[str, float]
    """The relative error that each source would cause alone: the residual, the initial data, a condition."""
    unknowns: dict[str, float] = dataclass_field(default_factory=dict)
    """By how much each unknown constant appears to be too large."""
    floor: float = ROUND_OFF
    """Below this, the figure is rounding."""
    intervals: dict[str, ConfidenceInterval] = dataclass_field(default_factory=dict)
    """For the unknown constants, if observations calibrated them."""
    signed: SignedError | None = None
    """None if no error equation was solved, and for a family as a whole."""
    cosines: Array | None = None
    """Of the angles between the sources' errors, in the order of `sources`. None with shocks."""
    observations: Array | None = None
    """The rows that it read, if there are any. Those that are held out are not among them."""

    @property
    def trusted(self) -> bool:
        return not self.why
