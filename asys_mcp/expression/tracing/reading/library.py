"""Calls of Python's own functions, and of those of math, NumPy and torch."""

import functools
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import torch

from asys_mcp.expression import tensors as special_functions
from asys_mcp.expression.tracing.reading import derivatives, lists, pointwise
from asys_mcp.expression.tracing.reading.entries import Entries, Unreadable, as_entries, number
from asys_mcp.expression.tracing.reading.lists import Members, Run, Single, one_by_one, parts_of
from asys_mcp.expression.tracing.reading.loops import total
from asys_mcp.expression.tracing.reading.objects import Objects
from asys_mcp.expression.tracing.reading.scopes import Reader
from asys_mcp.expression.tracing.reading.tensors import RULES
from asys_mcp.expression.tracing.reading.traced import actual, entry_by_entry, for_each_entry
from asys_mcp.expression.written.terms import apply

_MISUSED = (TypeError, ValueError, IndexError, KeyError, AttributeError, StopIteration)
"""How a rule fails when it is given arguments that it does not know."""


def _folded(function: Any, members: Any, *start: Any) -> Any:
    """`functools.reduce`, in a form that the reader can follow."""
    value = start[0] if start else members[0]
    for member in members if start else members[1:]:
        value = function(value, member)
    return value


def _mapped(function: Any, members: Any) -> Any:
    return [function(member) for member in members]


def _extreme(op: str, *arguments: Any) -> Any:
    terms = [
        as_entries(each).term for each in (one_by_one(arguments[0]) if len(arguments) == 1 else arguments)
    ]
    if not any(term.free for term in terms):
        raise Unreadable
    return number(functools.reduce(partial(apply, op), terms))


def _tuple(value: Any = ()) -> Any:
    return (
        Members(parts_of(value))
        if any(isinstance(p, Run) for p in parts_of(value))
        else tuple(one_by_one(value))
    )


def _whole(value: Any) -> Any:
    if not as_entries(value).term.whole:
        raise Unreadable
    return number(as_entries(value).term)


def _is_instance(value: Any, kinds: Any) -> bool:
    sample = ([] if isinstance(value, Members) else value) if not isinstance(value, Entries) else None
    if isinstance(value, Entries):
        sample = 0.0 if value.plain else torch.zeros(())
    return isinstance(sample, kinds)


def _plain(rule: Callable[..., Entries]) -> Callable[..., Entries]:
    return lambda *args, **kwargs: RULES["item"](rule(*args, **kwargs))


@functools.cache
def _rules() -> dict[int, Callable[..., Any]]:
    """By the address of the function."""
    functional = torch.nn.functional
    found = {
        getattr(owner, name): rule
        for owner in (torch, torch.special, functional)
        for name, rule in RULES.items()
        if callable(getattr(owner, name, None)) and not isinstance(getattr(owner, name), type)
    }
    in_numpy = [*pointwise.RULES, "arange", "linspace", "array", "asarray", "outer"]
    found |= {
        getattr(owner, n): _plain(RULES[n]) for owner in (math, np) for n in in_numpy if n in vars(owner)
    }
    found |= {
        len: lambda value: number(lists.length_of(parts_of(value))),
        range: lists.counted,
        zip: lists.zipped,
        enumerate: lists.numbered,
        reversed: lists.backwards,
        list: lambda value=(): Members(parts_of(value)),
        tuple: _tuple,
        sum: partial(total, "sum"),
        math.prod: partial(total, "product"),
        abs: lambda x: abs(x) if isinstance(x, int) else RULES["abs"](x),
        pow: RULES["pow"],
        float: lambda x: _plain(as_entries)(x),
        int: _whole,
        complex: RULES["complex"],
        min: partial(_extreme, "min"),
        max: partial(_extreme, "max"),
        isinstance: _is_instance,
        torch.is_tensor: lambda value: _is_instance(value, torch.Tensor),
        torch.autograd.grad: derivatives.grad,
    }
    return {id(function): rule for function, rule in found.items()}


def called(
    reader: Reader, objects: Objects, function: Any, args: tuple[Any, ...], kwargs: dict[str, Any]
) -> Any:
    if function is functools.reduce or function is map:
        return reader.call(objects.from_library(_mapped if function is map else _folded), *args)  # type: ignore[arg-type]
    own: dict[Any, Callable[..., Any]] = {
        torch.func.jvp: derivatives.jvp,
        torch.autograd.functional.jvp: derivatives.jvp,
        torch.func.grad: derivatives.func_grad,
        torch.vmap: derivatives.vmap,
    }
    rule = next(
        (partial(rule, reader) for known, rule in own.items() if known is function),
        _rules().get(id(function)),
    )
    if isinstance(function, partial) and function.func is special_functions.call:
        rule = partial(pointwise.special, *function.args)
    return by_any_means(objects, rule, function, args, kwargs)


def by_any_means(
    objects: Objects,
    rule: Callable[..., Any] | None,
    function: Any,
    args: tuple[Any, ...],
    kwargs: dict[str, Any],
) -> Any:
    """By its rule; else by tracing it for one entry; else by calling it on constants; else by tracing it
    whole.
    """

    def on_constants() -> Any:
        arguments, options = actual(args), actual(kwargs)
        try:
            return objects.adopted(function(*arguments, **options))
        except Exception:
            raise Unreadable from None

    means: list[Callable[[], Any]] = [on_constants]
    if any(_holds_tensor(value) for value in (*args, *kwargs.values())):
        means = [
            partial(for_each_entry, function, args, kwargs),
            on_constants,
            partial(entry_by_entry, function, args, kwargs),
        ]
    culprits = []
    if rule:
        means.insert(0, partial(rule, *args, **kwargs))
    for mean in means:
        try:
            return mean()
        except Unreadable as error:
            culprits.append(error.culprits)
        except _MISUSED:
            continue
    raise Unreadable(*next(filter(None, culprits), ()))


def _holds_tensor(value: Any) -> bool:
    if isinstance(value, tuple | Members):
        return any(not isinstance(part, Single) or _holds_tensor(part.member) for part in parts_of(value))
    return isinstance(value, Entries) and not value.plain
