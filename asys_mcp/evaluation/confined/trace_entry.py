"""The sandbox's first task: build a worker's model and trace it."""

import inspect
import random
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

import numpy as np
import torch

from asys_mcp.evaluation.confined.worker_code import describe, load
from asys_mcp.expression.tracing import OutOfTime, TraceError, double_precision, trace
from asys_mcp.expression.tracing.reading import with_written_form
from asys_mcp.garbage import rare_collections

_READING_SECONDS = 5.0
"""For the source of a model that has been traced. After that it is printed from its graph."""


@contextmanager
def _processor_time(seconds: float) -> Iterator[None]:
    """Interrupt the code once it has computed for so long, however busy the machine is with other work.

    Code can ignore this. What binds it is the sandbox's longer limit by the clock.
    """

    def interrupt(*_: object) -> None:
        raise OutOfTime

    previous = signal.signal(signal.SIGPROF, interrupt)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)


@rare_collections()
def run(request: dict[str, Any], send: Callable[[dict[str, Any]], None]) -> dict[str, Any]:
    """Answer with the `formula`, with why the model was `rejected` or `failed`, or that it is `late`."""
    limit = _processor_time(request["seconds"]) if "seconds" in request else nullcontext()
    points = np.array(request["points"], dtype=np.float64)
    random.seed(0)
    np.random.seed(0)
    torch.manual_seed(0)
    try:
        with limit:
            module = _build(request["model_py"], request["config"])
            formula = trace(module, points, request["n_outputs"], reading=False)
        with suppress(OutOfTime), _processor_time(_READING_SECONDS):
            formula = with_written_form(module, formula, None)  # The trusted side compares them.
        return {"formula": formula.to_data().model_dump(mode="json")}
    except OutOfTime:
        return {"late": True}
    except TraceError as error:
        return {"rejected": str(error)}
    except (Exception, SystemExit, KeyboardInterrupt) as error:
        return {"failed": describe(error)}


def _build(source: str, config: dict[str, Any]) -> torch.nn.Module:
    with double_precision():
        candidate = getattr(load(source, "model.py"), "Candidate", None)
        if not (isinstance(candidate, type) and issubclass(candidate, torch.nn.Module)):
            raise TraceError(
                "model.py must define `class Candidate(torch.nn.Module)`, with a method "
                "`forward(self, points)`. Give your class that name and that base."
            )
        if candidate.__init__ is torch.nn.Module.__init__:
            return candidate()
        arguments = list(inspect.signature(candidate.__init__).parameters.values())[1:]
        first = arguments[0] if arguments else None
        if first is None or first.kind in (first.VAR_POSITIONAL, first.VAR_KEYWORD):
            return candidate()
        if isinstance(first.default, int | float | str | tuple):  # Settings, as in `modes=8`.
            return candidate(**{a.name: config[a.name] for a in arguments if a.name in config})
        return candidate(**{first.name: config}) if first.kind is first.KEYWORD_ONLY else candidate(config)
