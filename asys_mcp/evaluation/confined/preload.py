"""What the sandbox imports before it has a candidate, so that no candidate pays for a first use."""

import ctypes
import gc
import sys

from asys_mcp.evaluation.confined.trace_preload import FORK_HAZARD  # noqa: F401

# isort: split
import numpy as np

from asys_mcp import special
from asys_mcp.evaluation.confined import fit_entry  # noqa: F401
from asys_mcp.evaluation.fitting.tape import Tape
from asys_mcp.expression import engines, tracing
from asys_mcp.expression.engines.native import compiled  # noqa: F401

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3

if sys.platform == "linux" and (_mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
    # A fit frees and asks for the same large arrays at every step. Keeping them saves the page faults.
    _mallopt(_M_MMAP_THRESHOLD, 32 << 20)
    _mallopt(_M_TRIM_THRESHOLD, 256 << 20)

tracing.warm_up()
engines.warm_up()
special.besseljzero(0, 1)
_tape = Tape(np.ones(2), "jacobian")
for _output in (_tape.parameters.square(), _tape.parameters.cumprod(0)):  # With a forward rule, and without.
    _tape.jacobian([_output])
gc.freeze()
