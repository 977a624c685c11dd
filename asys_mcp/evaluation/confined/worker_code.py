"""Run a worker's file as a module, and report its errors in its own lines."""

import linecache
import sys
import traceback
from types import ModuleType

from asys_mcp.errors import AsysError

_FILES = ("model.py", "loss.py", "optim.py")
_MAX_FRAMES = 6
_MAX_MESSAGE = 1000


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
    elif isinstance(exception, MemoryError) or "DefaultCPUAllocator" in message:
        message = "the code ran out of memory. Use smaller arrays, or `bfgs` in place of `lm`."
    lines = [
        f"{filename}, line {number}{function}: {(text or '').strip()[:200]}"
        for filename, number, function, text in places
        if filename in _FILES
    ]
    kind = "" if isinstance(exception, AsysError) else f"{type(exception).__name__}: "
    return "\n".join([*lines[-_MAX_FRAMES:], kind + message[:_MAX_MESSAGE]])
