"""Torch without its compiler, which takes longer to import than torch itself, and which nothing here runs."""

import sys
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any


def import_torch() -> ModuleType:
    """Torch, in which `torch.compile` leaves a function as it is, so that the tracer sees its operations.

    Torch marks many of its own functions as not to be compiled, and the first call of a marked function
    imports the compiler. Without the marks that is left to code which names `torch._dynamo`.
    """
    sys.meta_path.insert(0, _WithoutMarks)
    try:
        import torch
    finally:
        sys.meta_path.remove(_WithoutMarks)
    torch.compile = _unchanged  # type: ignore[assignment]
    return torch


def _unchanged(fn: Any = None, recursive: bool = True, *, model: Any = None, **_: Any) -> Any:
    """A decorator, with or without options."""
    function = model if fn is None else fn
    return _unchanged if function is None else function


class _WithoutMarks:
    """Replaces the mark before torch applies it, which it does while it is imported."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name == "torch._compile" else None
        if spec and spec.loader:
            execute: Callable[[ModuleType], None] = spec.loader.exec_module

            def execute_and_replace(module: ModuleType) -> None:
                execute(module)
                vars(module)["_disable_dynamo"] = _unchanged

            vars(spec.loader)["exec_module"] = execute_and_replace
        return spec
