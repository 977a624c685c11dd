"""Neural baselines: a plain PINN for the five problems, and the paper's self-similar PINN for two.

    python benchmarks/baselines.py            run the rows that are missing, then rewrite docs/baselines.md
    python benchmarks/baselines.py --table    only rewrite the table

A plain PINN's budget is processor seconds on one thread and a self-similar one's is steps, so other load
does not change a result. Each row is saved as soon as it is done.
"""

import argparse
import json
import math
import platform
import re
from pathlib import Path

import torch
from torch import nn

from asys_mcp.domain.points import scatter
from asys_mcp.expression.tracing import trace
from asys_mcp.files import write_atomically
from asys_mcp.home import Home
from asys_mcp.problem import ProblemFolder, find_problem
from asys_mcp.validation import reference, validate
from benchmarks.pinn.plain import plain
from benchmarks.pinn.self_similar import EQUATIONS
from benchmarks.pinn.training import Budget, train

ROOT = Path(__file__).resolve().parent.parent
ROWS = [  # method:problem, and :seed unless that is 0
    *(f"pinn:{name}" for name in ("nls", "allen_cahn_2d", "keller_segel", "graveleau", "gclm")),
    *(f"ss-pinn:{name}" for name in ("keller_segel", "gclm", "gclm:1", "gclm:2")),
]
PAPER = {"ss-pinn:keller_segel": 0.258, "ss-pinn:gclm": 0.196}
LBFGS_EVALUATIONS = 10_000  # Our choice: the paper runs L-BFGS until its time is up, and gives no count.


def parse(row: str) -> tuple[str, str, int]:
    method, name, seed, *_ = [*row.split(":"), "0"]
    return method, name, int(seed)


def errors(module: nn.Module, folder: ProblemFolder, home: Home) -> dict[str, object]:
    problem = folder.problem
    formula = trace(module, scatter(problem.domain, 64, seed=1).coordinates, len(problem.components))
    found = validate(folder, formula, home).model_dump(include={"rel_l2", "worst_slice", "front_error"})
    return {"parameters": len(formula.values), **found}


def run_plain(folder: ProblemFolder, home: Home, share: float) -> dict[str, object]:
    seconds, (module, loss) = share * folder.problem.budget, plain(folder.problem)
    training, _ = train(module, loss, Budget(seconds))
    return {"budget": seconds, **training, **errors(module, folder, home)}


def run_self_similar(name: str, folder: ProblemFolder, home: Home, share: float) -> dict[str, object]:
    equation = EQUATIONS[name](folder.problem, reference(folder, home))
    module, loss = equation.solution, equation.loss()
    steps, evaluations = math.ceil(share * Budget.adam_steps), math.ceil(share * LBFGS_EVALUATIONS)
    training, adam_weights = train(module, loss, Budget(adam_steps=steps, lbfgs_evaluations=evaluations))
    found = {"budget": None, **training, **equation.deviations(loss), **errors(module, folder, home)}
    nn.utils.vector_to_parameters(adam_weights, module.parameters())
    return {**found, "adam_rel_l2": errors(module, folder, home)["rel_l2"]}


def run(row: str, home: Home, share: float) -> dict[str, object]:
    method, name, seed = parse(row)
    folder = find_problem(name, home)
    torch.manual_seed(seed)
    found = (
        run_plain(folder, home, share) if method == "pinn" else run_self_similar(name, folder, home, share)
    )
    return {**found, "machine": f"{platform.system()} {platform.machine()}, torch {torch.__version__}"}


def table(results: dict[str, dict]) -> str:
    lines = [
        "| Baseline | Problem | Seed | Weights | CPU seconds | Evaluations | Loss "
        "| L2 after Adam | Relative L2 | Worst slice | Paper |",
        "|---|---|" + "--:|" * 9,
    ]
    for row in ROWS:
        method, name, seed = parse(row)
        cells = ["", "", "", "", "", "not run", ""]
        if r := results.get(row):
            figures = (
                "" if key not in r else "not finite" if r[key] is None else f"{r[key]:.3g}"
                for key in ("loss", "adam_rel_l2", "rel_l2", "worst_slice")
            )
            cells = [f"{r['parameters']:,}", f"{r['seconds']:.0f}", f"{r['evaluations']:,}", *figures]
        cells = [method.upper(), f"`{name}`", str(seed), *cells, str(PAPER.get(row, ""))]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--results", type=Path, default=ROOT / "benchmarks/results/baselines.json")
    parser.add_argument(
        "--docs", type=Path, default=ROOT / "docs/baselines.md", help="the page with the table"
    )
    parser.add_argument("--only", choices=ROWS, action="append", help="run this row, even if it has a result")
    parser.add_argument("--share", type=float, default=1.0, help="use this share of each budget, for a trial")
    parser.add_argument("--table", action="store_true", help="run nothing")
    parser.add_argument("--home", type=Path, help="where the references are cached")
    options = parser.parse_args()
    torch.set_default_dtype(torch.float64)
    torch.set_num_threads(1)

    results = json.loads(options.results.read_text()) if options.results.exists() else {}
    missing = [row for row in ROWS if results.get(row, {}).get("share") != options.share]
    for row in [] if options.table else options.only or missing:
        results[row] = {"share": options.share, **run(row, Home.locate(options.home), options.share)}
        write_atomically(
            options.results, lambda file: file.write(f"{json.dumps(results, indent=2)}\n".encode())
        )
        print(row, results[row], flush=True)
    page = options.docs.read_text("utf-8")
    options.docs.write_text(re.sub(r"(?m)^\| Baseline .*\n(\|.*\n)*", table(results), page, count=1), "utf-8")


if __name__ == "__main__":
    main()
