"""Calls of machine code in a row, for the price of one from Python."""

from collections.abc import Callable, Iterable
from itertools import groupby

import numpy as np

from asys_mcp.expression.engines.native.instructions import CALL, instructions

Line = tuple[str, tuple[int, ...]] | Callable[[], None]
"""The name and the arguments of one of the instructions' `callees`, or something for Python to do."""


class Script:
    def __init__(self, lines: Iterable[Line]) -> None:
        code, self._tables = instructions(), list[np.ndarray]()
        self._calls: list[tuple[Callable[..., None], tuple[int, ...]]] = []
        for is_python, group in groupby(lines, callable):
            rows = []
            for line in group:
                if callable(line):
                    self._calls.append((line, ()))
                else:
                    rows.append([code.callees[line[0]], *line[1], *[0] * CALL][:CALL])
            if not is_python:
                self._tables.append(np.array(rows, np.int64))
                self._calls.append((code.script, (self._tables[-1].ctypes.data, len(rows))))

    def __call__(self) -> None:
        for function, arguments in self._calls:
            function(*arguments)
