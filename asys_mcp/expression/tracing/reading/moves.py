"""Operations that only rearrange a tensor's entries."""

import functools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from asys_mcp.expression.tracing.reading.entries import (
    AXES,
    BATCH,
    KINDS,
    Entries,
    Unreadable,
    as_entries,
    broadcast,
    index_term,
    integer,
    of_array,
    positions,
)
from asys_mcp.expression.written.terms import ONE, ZERO, Term, apply, lift, multiples


def from_front(index: Term, length: Term) -> Term:
    """An index that cannot be positive counts from the end."""
    parts = multiples(index)
    return index + length if parts and all(factor < 0 for factor in parts.values()) else index


def limits(cut: slice, length: Term) -> tuple[Term, Term, int]:
    """The slice lies in `range(start, stop)`, and goes through it by this step, from the end if negative."""
    step = 1 if cut.step is None else integer(cut.step)
    first, last = (
        None if end is None else from_front(index_term(end), length) for end in (cut.start, cut.stop)
    )
    if step < 0:
        first, last = last and last + 1, first and first + 1
    stop = last or length
    if stop.op == length.op == "const":
        stop = apply("min", stop, length)
    return first or ZERO, stop, step


def _filled(x: Entries, key: tuple[Any, ...]) -> list[Any]:
    """The key with a slice for each axis that it leaves out."""
    taken = sum(len(k.shape) if _is_mask(k) else k is not None and k is not Ellipsis for k in key)
    place = next((n for n, k in enumerate(key) if k is Ellipsis), len(key))
    return [*key[:place], *[slice(None)] * (len(x.shape) - taken), *key[place + 1 :]]


def _is_mask(key: Any) -> bool:
    return isinstance(key, Entries) and key.kind == "bool"


def indexed(x: Entries, key: tuple[Any, ...]) -> Entries:
    """A mask of points leaves the entries as they are, since each point has the same formula."""
    if x.array and len(key) == 1 and isinstance(key[0], int | Entries) and not as_entries(key[0]).shape:
        row = apply("item", x.array, from_front(index_term(key[0]), x.shape[0]))
        return replace(of_array(row, len(x.shape) - 1, x.plain), kind=x.kind)
    full = _filled(x, key)
    if all(isinstance(k, slice) and k == slice(None) for k in full):
        return x
    if masks := [k for k in full if _is_mask(k)]:
        if (
            masks[0].shape[0] is not BATCH
            or full[0] is not masks[0]
            or any(s is not ONE for s in masks[0].shape[1:])
        ):
            raise Unreadable
        return indexed(x, (slice(None), *[0] * (len(masks[0].shape) - 1), *full[1:]))
    lookups = [k for k in full if isinstance(k, Entries) and k.shape]
    if any(not k.term.whole for k in lookups):
        raise Unreadable
    shape: list[Term] = []
    sources: list[Any] = []  # For each old axis: an index, or the new axes that it reads, and how.
    sizes, looked_up = iter(x.shape), slice(0)
    for k in full:
        if k is None:
            shape.append(ONE)
        elif isinstance(k, slice):
            start, stop, step = limits(k, next(sizes))
            sources.append((len(shape), start if step > 0 else stop - 1, step))
            shape.append(apply("floordiv", stop - start + (abs(step) - 1), lift(abs(step))))
        elif any(k is lookup for lookup in lookups):
            next(sizes)
            if k is lookups[0]:
                looked_up = slice(
                    len(shape), len(shape) + len(together := broadcast(j.shape for j in lookups))
                )
                shape += together
            sources.append(k)
        else:
            sources.append(from_front(index_term(k), next(sizes)))

    def old(source: Any, new: list[Term]) -> Term:
        if isinstance(source, Entries):
            return source.at(new[looked_up])
        return source if isinstance(source, Term) else source[1] + source[2] * new[source[0]]

    return x.remade(shape, lambda new: x.at([old(source, new) for source in sources]))


def assigned(x: Entries, key: tuple[Any, ...], value: Entries) -> Entries:
    """x after `x[key] = value`."""
    full, test, kept = _filled(x, key), ONE, []
    here = positions(x.shape)
    if _is_mask(full[0]) and all(k == slice(None) for k in full[1:]):
        mask = full[0]
        test, kept = mask.at(here[: len(mask.shape)]), [here[0], *here[len(mask.shape) :]]
    else:
        for k, position, size in zip(full, here, x.shape, strict=True):
            if isinstance(k, slice):
                start, stop, step = limits(k, size)
                if step != 1:
                    raise Unreadable
                test *= ONE if start is ZERO else apply("le", start, position)
                test *= ONE if stop is size else apply("lt", position, stop)
                kept.append(position - start)
            else:
                test *= apply("eq", position, from_front(index_term(k), size))
    return replace(x, term=apply("where", test, value.at(kept), x.term), array=None)


def permuted(x: Entries, order: Sequence[int]) -> Entries:
    order = [x.axis(k) for k in order]
    return x.remade(
        [x.shape[k] for k in order], lambda new: x.at([new[order.index(k)] for k in range(len(order))])
    )


def transposed(x: Entries, dim0: int = -2, dim1: int = -1) -> Entries:
    a, b = x.axis(dim0), x.axis(dim1)
    return permuted(x, [b if k == a else a if k == b else k for k in range(len(x.shape))])


def along(x: Entries, dim: Any, key: Any) -> Entries:
    return indexed(x, (*[slice(None)] * x.axis(dim), key))


def unsqueezed(x: Entries, dim: int) -> Entries:
    return indexed(x, (*[slice(None)] * (dim % (len(x.shape) + 1)), None))


def squeezed(x: Entries, dim: int | None = None) -> Entries:
    gone = [size is ONE and (dim is None or k == x.axis(dim)) for k, size in enumerate(x.shape)]
    return indexed(x, tuple(0 if each else slice(None) for each in gone))


def flipped(x: Entries, dims: Sequence[int]) -> Entries:
    return functools.reduce(lambda y, dim: along(y, dim, slice(None, None, -1)), dims, x)


def expanded(x: Entries, sizes: Sequence[Term]) -> Entries:
    return replace(
        x, shape=broadcast([x.shape, [ONE if size.value == -1 else size for size in sizes]]), array=None
    )


def reshaped(x: Entries, sizes: Sequence[Term]) -> Entries:
    old = [k for k, size in enumerate(x.shape) if size is not ONE]
    new = [k for k, size in enumerate(sizes) if size is not ONE]
    shape = list(sizes)
    if len(old) == len(new) and all(
        sizes[n] is x.shape[k] or sizes[n].value == -1 for k, n in zip(old, new, strict=True)
    ):
        groups = [([k], [n]) for k, n in zip(old, new, strict=True)]
        shape = [x.shape[old[new.index(n)]] if n in new else ONE for n in range(len(sizes))]
    else:
        total, known = (math.prod(integer(size) for size in each) for each in (x.shape, sizes))
        shape = [lift(total // -known) if size.value == -1 else size for size in sizes]
        groups = _groups([integer(size) for size in x.shape], [integer(size) for size in shape])

    def entry(at: list[Term]) -> Term:
        indices = [ZERO] * len(x.shape)
        for olds, news in groups:
            flat = functools.reduce(lambda total, n: total * shape[n] + at[n], news, ZERO)
            for k in reversed(olds[1:]):
                indices[k], flat = apply("mod", flat, x.shape[k]), apply("floordiv", flat, x.shape[k])
            indices[olds[0]] = flat
        return x.at(indices)

    return x.remade(shape, entry)


def _groups(old: list[int], new: list[int]) -> list[tuple[list[int], list[int]]]:
    """The shortest stretches of old and of new axes that hold the same entries."""
    olds, news = ([k for k, size in enumerate(sizes) if size != 1] for sizes in (old, new))
    groups = []
    while olds:
        a, b = [olds.pop(0)], [news.pop(0)]
        while (excess := math.prod(old[k] for k in a) - math.prod(new[k] for k in b)) != 0:
            (a if excess < 0 else b).append((olds if excess < 0 else news).pop(0))
        groups.append((a, b))
    return groups


def joined(pieces: Sequence[Entries], dim: int) -> Entries:
    """torch's `cat`."""
    axis = pieces[0].axis(dim)
    shape = list(broadcast([*piece.shape[:axis], ONE, *piece.shape[axis + 1 :]] for piece in pieces))
    shape[axis] = sum((piece.shape[axis] for piece in pieces), ZERO)

    def entry(at: list[Term]) -> Term:
        term, stop = None, shape[axis]
        for piece in reversed(pieces):
            start = stop - piece.shape[axis]
            own = piece.at([*at[:axis], ZERO if stop - start is ONE else at[axis] - start, *at[axis + 1 :]])
            test = apply("eq", at[axis], start) if stop - start is ONE else apply("lt", at[axis], stop)
            term, stop = own if term is None else apply("where", test, own, term), start
        return term or ZERO

    kind = max((piece.kind for piece in pieces), key=KINDS.index)
    return replace(pieces[0].remade(shape, entry), kind=kind)


def varies_along(x: Entries) -> set[Any]:
    """The axes on which the entries depend, also by way of a helper's argument."""
    inherited = (getattr(variable, "axes", ()) for variable in x.term.free)
    return set(AXES).intersection(x.term.free).union(*inherited)
