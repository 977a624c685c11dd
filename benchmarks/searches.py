"""Validate ended searches, ship their picks under examples/best/, and rewrite the tables in docs/results.md.

python benchmarks/searches.py HOME       every run in that home
python benchmarks/searches.py --picks    score and validate the shipped picks again, without fitting
python benchmarks/searches.py            only rewrite the tables, from benchmarks/results/searches.json
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

from asys_mcp.cli.commands.evaluate import HELD_OUT_SEED
from asys_mcp.evaluation.exports import exported
from asys_mcp.evaluation.pipeline import evaluate
from asys_mcp.evaluation.records import Job
from asys_mcp.evaluation.sources import read_sources
from asys_mcp.evaluation.starting_values import starting_from
from asys_mcp.expression import Formula
from asys_mcp.home import Home
from asys_mcp.population import Candidate, Run, Store
from asys_mcp.problem import ProblemFolder, build_problem, find_problem
from asys_mcp.search.runs import SEED_WORKER
from asys_mcp.search.workspaces import files_of, write_copies
from asys_mcp.validation import Pick, Validation, validate, validate_run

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
ROUND_OFF = 1e-14  # A smaller difference from an exact solution depends on the order of the arithmetic.
POLISH = (
    "# config.yaml holds the values that the search fitted, so one step is enough.\n"
    'stages = [{"method": "lm", "steps": 1}]\n'
)


def ship(candidate: Candidate, folder: Path) -> None:
    formula, problem = Formula.from_data(candidate.result.formula), build_problem(candidate.run.source)
    files = files_of(starting_from(formula.named_values(), candidate.sources)) | {"optim.py": POLISH}
    for name, kind in (("formula.tex", "latex"), ("formula.py", "numpy")):
        files[name] = exported(problem, formula, kind)
    shutil.rmtree(folder, ignore_errors=True)
    write_copies(folder, files)
    for command in (["check", "--select=I", "--fix"], ["format"]):
        subprocess.run([sys.executable, "-m", "ruff", *command, "--quiet", folder], check=True)


def errors(validation: Validation) -> dict:
    return validation.model_dump(exclude={"slices", "below"}, exclude_defaults=True)


def figures(pick: Pick) -> dict:
    return pick.model_dump(include={"id", "iteration", "numbers"}) | {"validation": errors(pick.validation)}


def record(store: Store, run: Run, home: Home, name: str) -> dict:
    found = validate_run(run, home)
    entries = [entry for entry in store.entries(run) if entry.worker != SEED_WORKER]
    ship(store.candidate(found.by_scores.id, run), ROOT / "examples/best" / name)
    row = {
        "settings": run.settings.model_dump(),
        "submissions": len(entries),
        "not_scored": sum(entry.status != "scored" for entry in entries),
        "flagged": sum(entry.flagged for entry in entries),
        "workers": len({entry.worker for entry in entries}),
        "iterations": max(entry.iteration for entry in entries),
        "seed": figures(found.initial),
        "by_scores": figures(found.by_scores),
        "by_validation": found.by_validation and figures(found.by_validation),
    }
    return measured(row, name, home)


def measured(row: dict, name: str, home: Home) -> dict:
    """The row, with the present estimate and errors of its shipped pick."""
    example = ROOT / "examples/problems" / name
    folder = (
        ProblemFolder(example) if example.is_dir() else find_problem(name.removesuffix("_unlimited"), home)
    )
    sources = read_sources(ROOT / "examples/best" / name)
    result = evaluate(Job(problem=folder.source, sources=sources, held_out_seed=HELD_OUT_SEED, fit=False))
    if result.status != "scored":
        raise SystemExit(f"{name} {result.status}: {result.reason}")
    pick = row["by_scores"] | {
        "estimate": result.summary("strict")["estimate"],
        "validation": errors(validate(folder, Formula.from_data(result.formula), home)),
    }
    same = [key for key in ("by_scores", "by_validation") if row[key] and row[key]["id"] == pick["id"]]
    return row | dict.fromkeys(same, pick)


def table(head: list[str], rows: list[list[object]]) -> str:
    lines = [head, ["---", *["--:"] * (len(head) - 1)], *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def error(pick: dict, figure: str = "rel_l2") -> str:
    value = pick["validation"][figure]
    if figure in pick["validation"].get("bounded", ()):
        return f"below {value:.1e}"
    return "round-off" if value < ROUND_OFF else f"{value:.1e}"


def physics(pick: dict) -> str:
    return f"{pick['estimate']['relative']:.1e}" + ("" if pick["estimate"]["trusted"] else " (not trusted)")


def tables(results: dict[str, dict]) -> list[str]:
    def picks(r: dict) -> list[str]:
        return [f"{error(p)} ({p['numbers']})" if p else "–" for p in (r["by_scores"], r["by_validation"])]

    both = ["Picked by scores", "Picked by validation"]
    main = [[f"`{name}`", paper, f"{aim:.1e}", *picks(results[name])] for name, (paper, aim) in AIMS.items()]
    others = [
        [f"`{name}`", error(r["seed"]), *picks(r), physics(r["by_scores"]), r["submissions"]]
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
            physics(results[name]["by_scores"]),
            error(results[name]["by_scores"], "worst_slice"),
        ]
        for name in AIMS
    ]
    counts = ["Workers", "Iterations", "Submissions", "Not scored", "Flagged"]
    return [
        table(["Problem", "The paper", "Target", *both], main),
        table(["Search", *counts, "Pick's physics", "Pick's worst slice"], effort),
        table(["Example", "Seed", *both, "Pick's physics", "Submissions"], others),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    source = parser.add_mutually_exclusive_group()
    source.add_argument("home", nargs="?", type=Path, metavar="HOME")
    source.add_argument("--picks", action="store_true")
    options = parser.parse_args()

    home, results = Home.locate(options.home), json.loads(RESULTS.read_text("utf-8"))
    if options.home:
        store, results = Store(home), {}
        for run in store.runs():
            name = run.problem + ("" if run.settings.max_numbers else "_unlimited")
            results[name] = record(store, run, home, name)
    elif options.picks:
        results = {name: measured(row, name, home) for name, row in results.items()}
    RESULTS.write_text(json.dumps(results, indent=1) + "\n", "utf-8")
    for page in (ROOT / "docs/results.md", ROOT / "README.md"):
        text = page.read_text("utf-8")
        for new in tables(results):
            text = re.sub(rf"(?m)^\| {new.split()[1]} \|.*\n(\|.*\n)*", new, text)
        page.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
