"""What a process's first evaluation needs whatever the formula, made while the sandbox traces."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

from asys_mcp.evaluation.size import prepare_size
from asys_mcp.expression import engines
from asys_mcp.problem import Problem


@contextmanager
def preparing(problem: Problem) -> Iterator[None]:
    """The block should do little but wait. Everything is cached, so a later call costs nothing."""
    thread = threading.Thread(target=_prepare, args=(problem,), daemon=True)
    thread.start()
    try:
        yield
    finally:
        thread.join()


def _prepare(problem: Problem) -> None:
    with suppress(Exception):  # The step that needs it meets the error again, and reports it.
        engines.warm_up()
        prepare_size(problem)
        if len(problem.equations) > 1:
            import_module("scipy.optimize")  # It matches a system's equations with its components.
