"""What the command `reference` says of a problem's reference, and what it writes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from asys_mcp.datafiles import ORDER
from asys_mcp.validation.fronts import exponent
from asys_mcp.validation.measures import norm_note
from asys_mcp.validation.records import Reference
from asys_mcp.validation.references import References


class MemberSummary(BaseModel, frozen=True):
    values: dict[str, float]
    method: str
    error: float | None


class Summary(BaseModel, frozen=True):
    method: str
    error: float | None
    """In a family, that of the least accurate member."""
    shape: tuple[int, ...]
    front_exponent: float | None
    norm: str
    unknowns: dict[str, float]
    unknown_errors: dict[str, float]
    members: list[MemberSummary] = []


def _axis_order(made: Reference) -> dict[str, NDArray[Any]]:
    """Where two axes are equally long, the file says which is which, so that it can serve as `data`."""
    domain = made.problem.domain
    names = [axis.name for axis in (domain.time, *domain.space) if axis]
    lengths = made.u.shape[-len(names) :]
    return {ORDER: np.array(names)} if len(set(lengths)) < len(lengths) else {}


def summarized(references: References, *, refresh: bool = False) -> tuple[Summary, dict[str, NDArray[Any]]]:
    """A family's arrays have a last axis for its members, whose parameters are arrays too."""
    if not references.folder.problem.is_family:
        made = references.first(refresh=refresh)
        arrays = made.arrays()
        summary = Summary(
            method=made.method,
            error=made.error,
            shape=arrays["u"].shape,
            front_exponent=exponent(made.front),
            norm=norm_note(made.problem),
            unknowns=made.unknowns,
            unknown_errors={name: error for name, (_, error) in made.constants.items()},
        )
        return summary, arrays | _axis_order(made)
    found = [(member.values, *summarized(own, refresh=refresh)) for member, own in references.members]
    members = [MemberSummary(values=values, method=own.method, error=own.error) for values, own, _ in found]
    each = [own | {name: np.array(value) for name, value in values.items()} for values, _, own in found]
    arrays = {name: np.stack([own[name] for own in each], axis=-1) for name in each[0] if name != ORDER}
    worst = max((own for _, own, _ in found), key=lambda own: own.error or 0)
    changes = {"members": members, "shape": arrays["u"].shape, "front_exponent": None}
    return worst.model_copy(update=changes), arrays
