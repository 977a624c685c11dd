"""Run a worker's file as a module, and report its errors in its own lines."""

import linecache
import sys
import traceback
from pathlib import Path
from types import ModuleType

from asys_mcp.errors import AsysError

_FILES = ("model.py", "loss.py", "optim.py")
_MAX_FRAMES = 6
_MAX_MESSAGE = 1000
_PACKAGE = Path(__file__).parents[2]
_READERS = ("evaluation/confined/worker_code.py", "evaluation/fitting/plan.py")
"""These compile a worker's file, or call what it defines."""
_SEALED = ("evaluation/fitting/error_maps.py", "evaluation/scoring/strict/")
"""A worker's loss can call this code, but gives it no argument."""


def load(source: str, filename: str) -> ModuleType:
    """Execute `source` as the module that `filename` names, so that a `__main__` block does not run."""
    module = ModuleType(filename.removesuffix(".py"))
    module.__file__ = filename
    linecache.cache[filename] = (len(source), None, [f"{line}\n" for line in source.split("\n")], filename)
    sys.modules[module.__name__] = module  # Dataclasses look their module up.
    exec(compile(source, filename, "exec", dont_inherit=True), module.__dict__)
    return module


def describe(exception: BaseException) -> str:
    """The exception, after those lines of its traceback that the worker wrote."""
    frames = traceback.extract_tb(exception.__traceback__)
    places = [(frame.filename, frame.lineno, f", in {frame.name}", frame.line) for frame in frames]
    message = str(exception)
    if isinstance(exception, SyntaxError):
        places.append((exception.filename or "", exception.lineno, "", exception.text))
        message = exception.msg
    elif _is_out_of_memory(exception):
        message = "the code ran out of memory. Use smaller arrays, or `bfgs` in place of `lm`."
    lines = [
        f"{filename}, line {number}{function}: {(text or '').strip()[:200]}"
        for filename, number, function, text in places
        if filename in _FILES
    ]
    kind = "" if isinstance(exception, AsysError) else f"{type(exception).__name__}: "
    return "\n".join([*lines[-_MAX_FRAMES:], kind + message[:_MAX_MESSAGE]])


def describe_fit(exception: BaseException, *, has_own_loss: bool) -> str:
    """The same for a fit, which may also fail through no fault of the worker's files.

    A worker's loss can cause an error outside its own lines, as when it is differentiated.
    """
    frames = traceback.extract_tb(exception.__traceback__)
    ours = [
        (Path(frame.filename).relative_to(_PACKAGE).as_posix(), frame.lineno)
        for frame in frames
        if Path(frame.filename).is_relative_to(_PACKAGE)
    ]
    may_be_theirs = has_own_loss or any(frame.filename in _FILES for frame in frames)
    may_be_theirs |= any(file in _READERS for file, _ in ours)
    is_sealed = any(file.startswith(_SEALED) for file, _ in ours)
    if isinstance(exception, AsysError) or not ours or (may_be_theirs and not is_sealed):
        return describe(exception)
    if _is_out_of_memory(exception):
        what, remedy = "It ran out of memory", "Fewer parameters, or `bfgs` in place of `lm`, may avoid it. "
    else:
        what, remedy = f"{type(exception).__name__}: {str(exception)[:_MAX_MESSAGE]}", ""
    if is_sealed:
        remedy += "A loss.py that returns `fit.plain_loss()` does without that code. "
    return (
        "The fit failed in the code of asys-mcp, and not in the candidate's files. "
        f"{what} (asys_mcp/{ours[-1][0]}, line {ours[-1][1]}). {remedy}Please report it, with the problem "
        "and the candidate."
    )


def _is_out_of_memory(exception: BaseException) -> bool:
    return isinstance(exception, MemoryError) or "DefaultCPUAllocator" in str(exception)
