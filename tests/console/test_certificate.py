"""`certify` as a user runs it, and its certificate in `show` and the report."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from asys_mcp.console.certificate_latex import paragraph
from asys_mcp.console.report import write_report
from asys_mcp.evaluation.pipeline import assess
from asys_mcp.evaluation.records import Size, Sources
from asys_mcp.home import SHIPPED, Home
from asys_mcp.population import RunSettings, Store
from asys_mcp.proof.records import Certificate
from benchmarks.explain.cases import problem_of, traced
from tests.console.cli import InProcess
from tests.problem.made import folder
from tests.proof.cases import STRING, Case

PROBLEM = {"domain": {"t": [0, 1]}, "equation": "u_t = -u", "initial": "u = 1"}
SINC = """import torch


class Candidate(torch.nn.Module):
    def forward(self, points):
        return 1.001 * torch.sinc(points[:, 0])
"""


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    return InProcess(tmp_path, monkeypatch, capsys)


@pytest.fixture
def stored(tmp_path):
    """A run, and a candidate whose error is 1/e - exp(-1.01) at t = 1."""
    store, problem = Store(Home(tmp_path)), problem_of(PROBLEM)
    run = store.add_run(problem.source, digest="0", folder="", settings=RunSettings())
    formula = traced(problem, lambda p, n, t: (-p.k * t).exp(), {"k": 1.01})
    key, _ = store.add_candidate(run, Sources(model_py="#"), worker="w", parent=None)
    store.add_result(key, assess(problem, formula, 0, "strict", None, Size(numbers=1)))
    return run, key


def words(text):
    return " ".join(text.split())


def test_the_tutorials_rod_is_fitted_and_certified(cli, tmp_path):
    rod = SHIPPED / "benchmarks/certify/rod"
    found = cli.json("certify", rod, rod)
    assert found["residual"]["why"] == found["error"]["why"] == "" and found["error"]["norm"] == "max"
    assert found["error"]["at_least"] <= 2.13e-4 <= found["error"]["bound"] < 3e-4  # By the reference solver.
    assert found["residual"]["bound"] < 1.2 * found["residual"]["at_least"]
    assert repr(found["values"]["k"]) in found["latex"] and not found["error"]["exists"]
    assert found["id"] is None and found["values"].keys() == {"k", "c", "size", "rate"}
    assert not (tmp_path / "certificates").exists()


def test_a_formula_needs_no_parameters_and_its_sinc_is_smooth(cli, tmp_path):
    ball = {"domain": {"r": [0, 1]}, "radial": 3, "equation": "laplace(u) = -pi^2*sin(pi*r)/(pi*r)"}
    problem = folder(tmp_path / "ball", **ball, initial=None, boundary="u(1) = 0").path
    (problem / "model.py").write_text(SINC)
    found = cli.json("certify", problem, problem)
    assert np.pi**2 <= 1e3 * found["residual"]["bound"] <= 11 and 1e-3 <= found["error"]["bound"] <= 1.2e-3
    assert any("`sinc` is the true function" in text for text in found["trusted"])


def test_a_stored_candidates_certificate_shows_in_show_and_the_report(cli, stored, tmp_path):
    run, key = stored
    assert cli.json("show", key)["certificate"] is None and "Certificate" not in cli.text("show", key)
    found = cli.json("certify", key)
    assert found["id"] == key and 1 <= found["error"]["bound"] / (np.exp(-1) - np.exp(-1.01)) <= 1.15
    claim = f"exists, is unique, and differs from the formula by at most {found['error']['bound']:.2e}"
    assert claim in words(cli.text("certify", "best")) and claim in words(cli.text("show", key))
    assert cli.json("show", key)["certificate"]["error"] == found["error"]
    write_report(run, Home(tmp_path), tmp_path / "report.html", validate=False)
    page = (tmp_path / "report.html").read_text()
    assert "What is proved" in page and claim in page and "Picard" in page and r"\paragraph" in page


def test_a_hurried_run_loses_no_earlier_bound_and_a_damaged_file_proves_nothing(cli, stored, tmp_path):
    first = cli.json("certify", stored[1])
    hurried = cli.text("certify", stored[1], "--budget", "0.0001")
    assert "not proved" in hurried and "Time ran out" in hurried
    assert cli.json("show", stored[1])["certificate"]["error"] == first["error"]
    (path,) = (tmp_path / "certificates").glob("*.json")
    path.write_text(path.read_text()[:200])
    assert cli.json("show", stored[1])["certificate"] is None
    cli.text("certify", stored[1])
    assert Certificate.model_validate_json(path.read_text()).error.bound == first["error"]["bound"]


def test_a_certificate_of_format_1_is_read_whole():
    text = Path(__file__).with_name("certificate_format_1.json").read_text()
    assert json.loads(text).items() <= Certificate.model_validate_json(text).model_dump(mode="json").items()


def test_the_certified_steps_can_be_exported(cli, tmp_path):
    bratu, module = SHIPPED / "benchmarks/certify/bratu", {}
    short = cli.text("export", bratu, bratu, "--no-fit", "--format", "numpy")
    steps = cli.text("export", bratu, bratu, "--no-fit", "--format", "numpy", "--steps")
    exec(steps, module)
    assert "range(" in short and "range(" not in steps and module["u"](0.5) == 0.5


def test_wrong_arguments_name_the_remedy(cli, stored, tmp_path):
    assert "--no-fit needs a folder" in cli.error("certify", stored[1], "--no-fit")
    key, _ = Store(Home(tmp_path)).add_candidate(stored[0], Sources(model_py="##"), worker="w", parent=None)
    assert "still waiting for its fit" in cli.error("certify", key)


def test_the_paragraph_states_only_what_is_proved_and_compiles(tmp_path):
    proved = Case(STRING, "sin(pi*x)", "1e-3*x").certificate()
    odd = {"domain": {"θ": [0, "inf"]}, "equation": "u'' = u", "boundary": "u(0) = 10⁻³*max(1, 2)^2"}
    refused = Case(odd, "abs(θ - 1)*θ").certificate()
    text = r"\input{x} 100% $_^~#& `é\end` \[ \]"
    hostile = refused.model_copy(update={"trusted": [text], "values": {text: [1.5, -2e-30]}})
    texts = list(map(paragraph, (proved, refused, hostile)))
    assert re.search(r"\\le \\\| u - v \\\|_\\infty \\le 1\.\d\d \\times 10\^\{-3\}", words(texts[0]))
    assert "u - v" not in texts[1] and "No bound on the residual or the error is claimed" in words(texts[1])
    assert r"$\theta \in [0, \infty)$" in words(texts[1]) and r"\input" not in texts[2]
    if shutil.which("pdflatex"):
        (tmp_path / "p.tex").write_text(
            "\\documentclass{article}\\begin{document}\n" + "\n".join(texts) + r"\end{document}"
        )
        done = subprocess.run(
            ["pdflatex", "-halt-on-error", "p.tex"], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout[-1500:]
