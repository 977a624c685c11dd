"""Fit the paper's five candidates, validate them, and rewrite the table in docs/paper.md.

    python benchmarks/paper_table.py               all rows: about 12 minutes, 10 of them for the two networks
    python benchmarks/paper_table.py --only nls    one row, keeping the others
    python benchmarks/paper_table.py --table       only rewrite the table

Each row is saved as soon as it is done.
"""

import argparse
import json
import platform
import re
from pathlib import Path

from asys_mcp.cli.commands.evaluate import HELD_OUT_SEED
from asys_mcp.evaluation.pipeline import evaluate
from asys_mcp.evaluation.records import Job
from asys_mcp.evaluation.sources import read_sources
from asys_mcp.expression import Formula
from asys_mcp.files import write_atomically
from asys_mcp.home import Home
from asys_mcp.problem import find_problem
from asys_mcp.validation import validate

ROOT = Path(__file__).resolve().parent.parent
PAPER = {  # The relative L2, and the physics loss of the same candidate.
    "nls": (0.00585, 1.71e-5),
    "allen_cahn_2d": (0.0107, 8.41e-5),
    "keller_segel": (0.188, 4.49e-3),
    "graveleau": (0.00132, 2.13e-3),
    "gclm": (0.465, 3.06e-4),
}


def run(name: str, home: Home) -> dict[str, object]:
    folder = find_problem(name, home)
    sources = read_sources(ROOT / "examples/paper" / name)
    result = evaluate(
        Job(problem=folder.source, sources=sources, held_out_seed=HELD_OUT_SEED, scoring="paper")
    )
    if result.status != "scored":
        raise SystemExit(f"{name} {result.status}: {result.reason}")
    formula = Formula.from_data(result.formula)
    return {
        **result.summary("paper"),
        "values": {p.name: formula.named_values()[p.name] for p in formula.parameters if not p.shape},
        "validation": validate(folder, formula, home).model_dump(exclude={"slices"}, exclude_defaults=True),
        "machine": f"{platform.system()} {platform.machine()}",
    }


def cell(validation: dict, figure: str, text: str = "") -> str:
    """A figure, or the text that follows from it, with "below" if it is only a bound."""
    return "below " * (figure in validation.get("bounded", ())) + (text or f"{validation[figure]:.3g}")


def table(results: dict[str, dict]) -> str:
    lines = [
        "| Problem | Parameters | Relative L2, paper | Here | Ratio | Worst slice | Near the front "
        "| Physics, paper | Here | Evaluations |",
        "|---" + "|--:" * 9 + "|",
    ]
    for name, (error, physics) in PAPER.items():
        cells = ["", f"{error}", "not run", "", "", "", f"{physics:.2e}", "", ""]
        if row := results.get(name):
            v = row["validation"]
            cells[0] = f"{row['n_params']:,}"
            cells[2:4] = cell(v, "rel_l2"), cell(v, "rel_l2", f"{v['rel_l2'] / error:.2f}")
            cells[4:6] = cell(v, "worst_slice"), cell(v, "front_error")
            cells[7:] = f"{row['losses']['physics']:.2e}", f"{row['fit']['evaluations']:,}"
        lines.append(f"| {' | '.join([f'`{name}`', *cells])} |")
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--results", type=Path, default=ROOT / "benchmarks/results/paper.json")
    parser.add_argument("--docs", type=Path, default=ROOT / "docs/paper.md", help="the page with the table")
    parser.add_argument("--only", choices=PAPER, action="append", help="run this row, and keep the others")
    parser.add_argument("--table", action="store_true", help="run nothing")
    parser.add_argument("--home", type=Path, help="where the references are cached")
    options = parser.parse_args()

    def saved() -> dict[str, dict]:
        return json.loads(options.results.read_text("utf-8")) if options.results.exists() else {}

    for name in [] if options.table else options.only or PAPER:
        row = run(name, Home.locate(options.home))
        text = json.dumps(saved() | {name: row}, indent=2) + "\n"
        write_atomically(options.results, lambda file, text=text: file.write(text.encode()))
        print(name, row["validation"], flush=True)
    page = options.docs.read_text("utf-8")
    options.docs.write_text(re.sub(r"(?m)^\| Problem .*\n(\|.*\n)*", table(saved()), page, count=1), "utf-8")


if __name__ == "__main__":
    main()
