"""Validate ended searches, ship their picks under examples/best/, and rewrite the tables in docs/results.md.

python benchmarks/searches.py HOME    every run in that home
python benchmarks/searches.py         only rewrite the tables, from benchmarks/results/searches.json
"""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

from scipy.stats import spearmanr

from asys_mcp.evaluation.starting_values import starting_from
from asys_mcp.expression import Formula, printing
from asys_mcp.home import Home
from asys_mcp.population import Candidate, Run, Store
from asys_mcp.problem import build_problem
from asys_mcp.search.runs import SEED_WORKER
from asys_mcp.search.workspaces import files_of, write_copies
from asys_mcp.validation import Pick, validate_run

ROOT = Path(__file__).resolve().parent.parent
RESULTS = ROOT / "benchmarks/results/searches.json"
AIMS = {  # The paper's error, and our target.
    "nls": ("0.00585", 1e-3),
    "allen_cahn_2d": ("0.0107", 4e-3),
    "keller_segel": ("0.188", 2e-2),
    "graveleau": ("0.00132", 1e-3),
    "gclm": ("0.465", 5e-3),
    "keller_segel_unlimited": ("0.188", 5.8e-5),
}
POLISH = (
    "# config.yaml holds the values that the search fitted, so one step is enough.\n"
    'stages = [{"method": "lm", "steps": 1}]\n'
)


def ship(candidate: Candidate, folder: Path) -> None:
    formula, problem = Formula.from_data(candidate.result.formula), build_problem(candidate.run.source)
    files = files_of(starting_from(formula.named_values(), candidate.sources)) | {"optim.py": POLISH}
    for name, kind in (("formula.tex", "latex"), ("formula.py", "numpy")):
        files[name] = printing.export(formula, kind, problem.coordinates, problem.fields)
    shutil.rmtree(folder, ignore_errors=True)
    write_copies(folder, files)
    for command in (["check", "--select=I", "--fix"], ["format"]):
        subprocess.run([sys.executable, "-m", "ruff", *command, "--quiet", folder], check=True)


def figures(pick: Pick) -> dict:
    validation = pick.validation.model_dump(exclude={"slices"}, exclude_defaults=True)
    return pick.model_dump(exclude={"validation"}) | validation


def record(store: Store, run: Run, home: Home, name: str) -> dict:
    found = validate_run(run, home)
    entries = [entry for entry in store.entries(run) if entry.worker != SEED_WORKER]
    ship(store.candidate(found.by_scores.id, run), ROOT / "examples/best" / name)
    return {
        "settings": run.settings.model_dump(),
        "submissions": len(entries),
        "not_scored": sum(entry.status != "scored" for entry in entries),
        "flagged": sum(entry.flagged for entry in entries),
        "workers": len({entry.worker for entry in entries}),
        "iterations": max(entry.iteration for entry in entries),
        "seed": figures(found.initial),
        "by_scores": figures(found.by_scores),
        "by_validation": figures(found.by_validation),
        "physics": [float(f"{pick.losses['physics']:.4g}") for pick in found.candidates],
        "rel_l2": [float(f"{pick.validation.rel_l2:.4g}") for pick in found.candidates],
    }


def table(head: list[str], rows: list[list[object]]) -> str:
    lines = [head, ["---", *["--:"] * (len(head) - 1)], *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def tables(results: dict[str, dict]) -> list[str]:
    def picks(r: dict) -> list[str]:
        return [f"{r[k]['rel_l2']:.1e} ({r[k]['numbers']})" for k in ("by_scores", "by_validation")]

    both = ["Picked by scores", "Picked by validation"]
    main = [[f"`{name}`", paper, f"{aim:.1e}", *picks(results[name])] for name, (paper, aim) in AIMS.items()]
    others = [
        [f"`{name}`", f"{r['seed']['rel_l2']:.1e}", *picks(r), r["submissions"]]
        for name, r in results.items()
        if name not in AIMS
    ]
    effort = [
        [
            f"`{name}`",
            *(
                results[name][key]
                for key in ("workers", "iterations", "submissions", "not_scored", "flagged")
            ),
            f"{results[name]['by_scores']['losses']['physics']:.1e}",
            f"{results[name]['by_scores']['worst_slice']:.1e}",
            f"{spearmanr(results[name]['physics'], results[name]['rel_l2']).statistic:.2f}",
        ]
        for name in AIMS
    ]
    counts = ["Workers", "Iterations", "Submissions", "Not scored", "Flagged"]
    return [
        table(["Problem", "The paper", "Target", *both], main),
        table(["Search", *counts, "Pick's physics", "Pick's worst slice", "Rank correlation"], effort),
        table(["Example", "Seed", *both, "Submissions"], others),
    ]


def main() -> None:
    if sys.argv[1:]:
        home = Home.locate(Path(sys.argv[1]))
        store, results = Store(home), {}
        for run in store.runs():
            name = run.problem + ("" if run.settings.max_numbers else "_unlimited")
            results[name] = record(store, run, home, name)
        RESULTS.write_text(json.dumps(results, indent=1) + "\n", "utf-8")
    for page in (ROOT / "docs/results.md", ROOT / "README.md"):
        text = page.read_text("utf-8")
        for new in tables(json.loads(RESULTS.read_text("utf-8"))):
            text = re.sub(rf"(?m)^\| {new.split()[1]} \|.*\n(\|.*\n)*", new, text)
        page.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
