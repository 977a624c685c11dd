"""How long `sympy()` and `lambdify` take for each shipped pick, and how far their values are from a call."""

import time

import numpy as np
import sympy

import asys_mcp
from asys_mcp.problem.family import scattered
from benchmarks.picks import FOLDERS, problem_folder


def main() -> None:
    sympy.lambdify([], 0)  # It imports SciPy once.
    print("| Formula | `sympy()` | `lambdify` | Largest gap, relative | Form |\n|---|--:|--:|--:|---|")
    for name, folder in FOLDERS.items():
        u = asys_mcp.evaluate(problem_folder(name.removesuffix("_unlimited")).path, folder, fit=False)
        start = time.process_time()
        symbols, expression = u.symbols, u.sympy()
        made = time.process_time()
        function = sympy.lambdify(symbols, expression)
        seconds = f"{made - start:.2f} | {time.process_time() - made:.2f}"
        points = scattered(u.problem.model, 1000, 0)
        gap = np.abs(np.subtract(function(*points), u(*points))).max() / np.abs(u(*points)).max()
        form = "one function" if expression.args == symbols else "written out"
        print(f"| {name} | {seconds} | {gap:.0e} | {form} |", flush=True)


if __name__ == "__main__":
    main()
