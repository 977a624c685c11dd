"""Values from named arrays, whichever kind of file holds them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asys_mcp.datafiles import names
from asys_mcp.datafiles.labels import Label, label_of, units_note
from asys_mcp.datafiles.order import Field, in_order
from asys_mcp.datafiles.records import Request, Samples
from asys_mcp.datafiles.stored import NUMERIC, Stored
from asys_mcp.errors import AsysError
from asys_mcp.expression import Array

ORDER = "axis_order"
"""An array of this name lists the coordinates in the order of the fields' indices."""
_STACKED_PLACES, _STACKED_VELOCITY = ("X_star", "coords"), "U_star"
_ROUND_OFF = 1e-9  # A spectral solver leaves such an imaginary part in a real field.


def from_arrays(arrays: Mapping[str, Stored], request: Request) -> Samples:
    arrays, notes = _unstacked(arrays, request)
    labels = [_label(key, stored) for key, stored in arrays.items()]
    chosen = _chosen(labels, arrays, request)

    def load(label: Label, components: int = 1) -> list[Array]:
        return _real(label.text, arrays[label.text].load(request), components, request)

    def others(name: str) -> dict[str, tuple[int, ...]]:
        unused = [label for label in labels if label not in chosen.values()]
        found = (unused[k].text for k in names.match(unused, request, any_solution=True).get(name, ()))
        return {f"{{{name}: {key}}}": tuple(n for n in arrays[key].shape if n != 1) for key in found}

    fields = [
        Field(chosen[name].text, component, values.squeeze(), others(name))
        for name, components in request.parts.items()
        if name in chosen
        for component, values in zip(components, load(chosen[name], len(components)), strict=True)
    ]
    places = {}
    for name in request.coordinates:
        (places[name],) = load(chosen[name])
        for other in (
            _matrices(name, labels, chosen, arrays, request) if places[name].squeeze().ndim == 1 else ()
        ):
            (matrix,) = load(other)
            if np.array_equal(np.unique(matrix), np.unique(places[name])):
                places[name] = matrix
    samples = in_order(places, fields, _listed(arrays, request), request)
    units = units_note(((name, label.unit) for name, label in chosen.items()), request.coordinates)
    samples.notes[:0] = notes + names.taken_note(chosen, request) + units
    return samples


def _label(key: str, stored: Stored) -> Label:
    label = label_of(key)
    return label._replace(text=key, name=label.name.rpartition(".")[2], unit=stored.unit or label.unit)


def _listed(arrays: Mapping[str, Stored], request: Request) -> list[str] | None:
    if ORDER not in arrays or request.path.suffix.lower() != ".npz":
        return None
    return " ".join(map(str, arrays[ORDER].load(request).ravel())).replace(",", " ").split()


def _unstacked(arrays: Mapping[str, Stored], request: Request) -> tuple[Mapping[str, Stored], list[str]]:
    """Published sets of scattered points hold `X_star[point, axis]` and `U_star[point, axis, time]`."""

    def part(whole: Stored, k: int) -> NDArray[Any]:
        return whole.load(request)[:, k]

    arrays, notes, count = dict(arrays), [], len(request.space)
    stacks = dict.fromkeys(_STACKED_PLACES, request.space) | {_STACKED_VELOCITY: list("uvw"[:count])}
    for key, parts in stacks.items():
        whole = arrays.get(key)
        if whole and count > 1 and whole.shape[1:2] == (count,) and not arrays.keys() & set(parts):
            del arrays[key]
            shape = whole.shape[:1] + whole.shape[2:]
            arrays |= {name: Stored(shape, partial(part, whole, k)) for k, name in enumerate(parts)}
            notes.append(f"the columns of `{key}` were taken for {', '.join(parts)}")
    return arrays, notes


def _parent(label: Label) -> str:
    return label.text.partition(" ")[0].rpartition(".")[0]


def _chosen(labels: Sequence[Label], arrays: Mapping[str, Stored], request: Request) -> dict[str, Label]:
    """One array for each name: from outside all structs, or else from one, or else from wherever they are.

    A workspace may hold a function `u` beside the array `usol`. What is no array counts only to be refused.
    """
    numeric = [label for label in labels if arrays[label.text].is_numeric]

    def within(parent: str) -> dict[str, Label]:
        return _among([label for label in numeric if _parent(label) == parent], request)

    if chosen := within(""):
        return chosen
    if chosen := _among(numeric, request) or _among(labels, request):
        return within(_parent(next(iter(chosen.values())))) or chosen
    missing = names.lacking(names.match(labels, request, any_solution=True), request)
    raise names.not_found("array", missing, labels, request)


def _among(labels: Sequence[Label], request: Request) -> dict[str, Label]:
    """Nothing if a name is lacking. The fields come first, and what lies beside them is preferred."""
    found = names.match(labels, request, any_solution=True)
    if names.lacking(found, request):
        return {}
    stated = set(map(request.spell, request.keys.names))
    chosen: dict[str, Label] = {}
    for name in sorted(found, key=lambda name: (name in request.coordinates, name not in stated)):
        options = [labels[k] for k in found[name]]
        for parent in [*map(_parent, chosen.values()), ""]:
            options = [label for label in options if _parent(label) == parent] or options
        if len(options) > 1:
            raise names.several(str(request.path), "array", name, options, request)
        chosen[name] = options[0]
    return chosen


def _matrices(
    name: str,
    labels: Sequence[Label],
    chosen: Mapping[str, Label],
    arrays: Mapping[str, Stored],
    request: Request,
) -> Iterator[Label]:
    """What may be the coordinate's matrix from `meshgrid`, saved beside its vector, as `X` is beside `x`."""
    spellings = [spelling for tier in names.spellings(name, request) for spelling in tier]
    most = max(math.prod(arrays[label.text].shape) for label in chosen.values())
    for label in labels:
        shape = arrays[label.text].shape
        is_free = label not in chosen.values() and _parent(label) == _parent(chosen[name])
        is_matrix = sum(length > 1 for length in shape) > 1 and math.prod(shape) <= most
        if is_free and is_matrix and request.spell(label.name).lower() in spellings:
            yield label


def _real(name: str, values: NDArray[Any], components: int, request: Request) -> list[Array]:
    """The real part and, for two components, the imaginary one."""
    if values.dtype.kind not in NUMERIC:
        raise AsysError(
            f"The array `{name}` in {request.path} does not hold real numbers. Save it as floats."
        )
    if components == 2:
        return [np.where(np.isnan(values), np.nan, part).astype(float) for part in (values.real, values.imag)]
    if values.dtype.kind == "c":
        known = values[np.isfinite(values)]
        if np.abs(known.imag).max(initial=0) > _ROUND_OFF * np.abs(known).max(initial=0):
            raise AsysError(
                f"The array `{name}` in {request.path} does not hold real numbers, but it is real in the "
                "problem. Save its real part, or declare the field under `complex`."
            )
    return [values.real.astype(float)]
