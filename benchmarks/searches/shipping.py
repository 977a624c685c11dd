"""Write a problem's picks to examples/, measure them as they are shipped, and draw the gallery's picture."""

import io
import shutil
import subprocess
import sys

from PIL import Image

import asys_mcp
from asys_mcp.console.report.content import gather
from asys_mcp.console.report.figures import draw
from asys_mcp.evaluation.fitting.driver import MAX_DENSE_PARAMETERS
from asys_mcp.evaluation.starting_values import reproducing
from asys_mcp.expression import Formula
from asys_mcp.home import Home
from asys_mcp.population import Candidate, Run, Store
from asys_mcp.search.workspaces import files_of, write_copies
from benchmarks.picks import EXAMPLES, problem_folder
from benchmarks.searches.record import LONGEST, ROOT
from benchmarks.searches.recording import errors

_POLISH = (
    "# config.yaml holds the values that the search fitted, so one step is enough.\n"
    'stages = [{"method": "lm", "steps": 1}]\n'
)
_VALUE_ROWS = 4


def _is_useful(pick: dict) -> bool:
    """It has one right digit by a trusted estimate, and no more numbers than `lm` can fit at once."""
    estimate = pick["estimate"]
    return estimate["trusted"] and estimate["relative"] < 0.1 and pick["numbers"] <= MAX_DENSE_PARAMETERS


def ship(runs: list[Run], searches: list[dict], home: Home) -> None:
    """Of one problem's runs, the picks with the lowest estimate. They gain their `folder`."""
    shown = None
    for kind in ("best", "short"):
        pairs = ((search["picks"].get(kind), run) for run, search in zip(runs, searches, strict=True))
        if picks := [
            (pair["by_scores"], run) for pair, run in pairs if pair and _is_useful(pair["by_scores"])
        ]:
            pick, run = min(picks, key=lambda each: each[0]["estimate"]["relative"])
            if shown is None or shown[1] != pick["id"]:
                pick["folder"], shown = f"{kind}/{run.problem}", (run, pick["id"])
                _write(Store(home).candidate(pick["id"], run), pick["folder"])
                pick |= measured(run.problem, pick["folder"], home)
    if shown:
        _draw(*shown, home)


def _write(candidate: Candidate, name: str) -> None:
    folder, formula = EXAMPLES / name, Formula.from_data(candidate.result.formula)
    shutil.rmtree(folder, ignore_errors=True)
    write_copies(folder, files_of(reproducing(formula, candidate.sources)) | {"optim.py": _POLISH})
    for command in (["check", "--select=I,F401", "--fix"], ["format"]):
        subprocess.run([sys.executable, "-m", "ruff", *command, "--quiet", folder], check=True)


def measured(problem: str, name: str, home: Home) -> dict:
    """The present figures of a shipped folder, from points that its search did not use."""
    u = asys_mcp.evaluate(problem_folder(problem).path, EXAMPLES / name, fit=False, home=home.root)
    found = {
        "numbers": u.size.numbers,
        "length": u.size.length,
        "operations": u.size.operations,
        "estimate": u.estimate.model_dump(include={"relative", "trusted", "why"}),
        "validation": errors(u.validate()),
    }
    return found | ({"latex": _abridged(u.latex())} if u.size.length <= LONGEST else {})


def _abridged(latex: str) -> str:
    """A long table of values is cut."""
    rows = latex.splitlines()
    first = next((k for k, row in enumerate(rows) if row.startswith("&") and "\\quad" in row), len(rows))
    kept = first + _VALUE_ROWS
    return latex if len(rows) <= kept + 3 else "\n".join([*rows[:kept], "&\\dots", rows[-1]])


def _draw(run: Run, candidate: str, home: Home) -> None:
    chart = draw(gather(run, home, candidate, True, lambda _: None))["profiles"]
    path = ROOT / f"docs/images/gallery/{run.problem}.png"
    path.parent.mkdir(exist_ok=True)
    Image.open(io.BytesIO(chart.encode("png", 90))).convert("RGB").quantize(128).save(path, optimize=True)
