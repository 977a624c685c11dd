"""Hold physics measures against validation error, and rewrite the tables in docs/scoring.md.

python benchmarks/scoring               all five problems: about 10 minutes
python benchmarks/scoring --only nls    one problem, keeping the others
python benchmarks/scoring --table       only rewrite the tables
"""

import argparse
import csv
import re
from pathlib import Path

import numpy as np
from candidates import FAMILIES, candidates
from measures import measures
from scipy.stats import spearmanr
from threadpoolctl import threadpool_limits

from asys_mcp.home import Home
from asys_mcp.problem import find_problem
from asys_mcp.problem.binding import Bound
from asys_mcp.validation import validate

ROOT = Path(__file__).resolve().parents[2]
RESULTS = ROOT / "benchmarks/results/scoring"
PROBLEMS = sorted(path.name for path in FAMILIES.iterdir())


def study(name: str, home: Home) -> None:
    folder, rows = find_problem(name, home), []
    for labels, formula in candidates(folder.problem):
        figures = {"error": validate(folder, formula, home).rel_l2 or np.inf}
        figures |= measures(Bound(folder.problem, formula))
        rows.append(labels | {key: f"{value:.4e}" for key, value in figures.items()})
        print(name, *rows[-1].values(), flush=True)
    RESULTS.mkdir(parents=True, exist_ok=True)
    with (RESULTS / f"{name}.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def table(half: str) -> str:
    """Each cell: the rank correlation, and the top-ranked candidate's error over the lowest error."""
    cells: dict[str, list[str]] = {}
    for name in PROBLEMS:
        with (RESULTS / f"{name}.csv").open() as file:
            rows = [row for row in csv.DictReader(file) if row["half"] == half]
        keys = list(rows[0])[list(rows[0]).index("error") :]
        errors, *columns = np.nan_to_num([[float(row[key]) for row in rows] for key in keys], nan=np.inf)
        for key, column in zip(keys[1:], columns, strict=True):
            regret = errors[column.argmin()] / errors.min()
            cells.setdefault(key, []).append(f"{spearmanr(column, errors).statistic:.2f} ({regret:.1f}×)")
    lines = [f"| Half to {half} on | `{'` | `'.join(PROBLEMS)}` |", "|---" + "|--:" * len(PROBLEMS) + "|"]
    return "\n".join([*lines, *(f"| {key} | {' | '.join(row)} |" for key, row in cells.items()), ""])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", choices=PROBLEMS, action="append")
    parser.add_argument("--table", action="store_true")
    options = parser.parse_args()
    with threadpool_limits(1):
        for name in [] if options.table else options.only or PROBLEMS:
            study(name, Home.locate())
    page = ROOT / "docs/scoring.md"
    text = page.read_text("utf-8")
    for half in ("choose", "report"):
        text = re.sub(rf"(?m)^\| Half to {half} on .*\n(\|.*\n)*", table(half), text)
    page.write_text(text, "utf-8")


main()
