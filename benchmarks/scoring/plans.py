"""Fit the same formulas with windows and with starts, and rewrite the table in docs/candidates.md."""

import re
import time
from pathlib import Path

from candidates import fit, traced
from threadpoolctl import threadpool_limits

from asys_mcp.evaluation.fitting.plan import Stage
from asys_mcp.home import Home
from asys_mcp.problem import find_problem

CASES = {"nls": "radiation", "keller_segel": "mixture", "graveleau": "carried", "gclm": "branch_point"}
LM = Stage(method="lm", steps=40)
PLANS = {
    "`lm`, 40 steps": [LM],
    "`lm` on 3 windows, then all": [Stage(method="lm", steps=10, window=[0.5, 0.8, 0.95]), LM],
    "`lm` from 3 starts": [Stage(method="lm", steps=40, starts=3)],
}


def main() -> None:
    cells: dict[str, list[str]] = {label: [] for label in PLANS}
    for name, family in CASES.items():
        problem = find_problem(name, Home.locate()).problem
        formula = traced(problem, family, 3)
        for label, stages in PLANS.items():
            began = time.process_time()
            loss = fit(problem, formula, stages).summary.stages[-1].loss
            cells[label].append(f"{loss**0.5:.1e} ({time.process_time() - began:.1f} s)")
    lines = [f"| Plan | `{'` | `'.join(CASES)}` |", "|---" + "|--:" * len(CASES) + "|"]
    table = "\n".join([*lines, *(f"| {label} | {' | '.join(row)} |" for label, row in cells.items()), ""])
    page = Path(__file__).resolve().parents[2] / "docs/candidates.md"
    page.write_text(re.sub(r"(?m)^\| Plan .*\n(\|.*\n)*", table, page.read_text("utf-8")), "utf-8")
    print(table)


with threadpool_limits(1):
    main()
