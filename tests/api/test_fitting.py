"""`evaluate` where a user calls it: in a bare script, and in a notebook."""

import re
import subprocess
import sys

import nbclient
import nbformat
import pytest

from asys_mcp import AsysError, evaluate
from asys_mcp.home import SHIPPED

MODEL = """
import torch

class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.rate = torch.nn.Parameter(torch.tensor(1.0))

    def forward(self, points):
        return torch.exp(-self.rate * points)
"""
FILES = {
    "problem.yaml": "domain: {t: [0, 1]}\nunknowns: {k: 1}\nequation: u_t = -k*u\ninitial: u = 1\n"
    "observations: seen.csv\n",
    "seen.csv": "t,u\n" + "".join(f"{n / 20},{2 ** (-n / 20)}\n" for n in range(20)),
    "good/model.py": MODEL,
    "broken/model.py": MODEL.replace("torch.exp", "torch.exq"),
    "endless/model.py": MODEL,
    "endless/loss.py": "while True:\n    pass\n",
    "script.py": """
import asyncio, math, os, signal, threading
import psutil, pytest, torch
import asys_mcp

torch.ones(3, requires_grad=True).square().sum().backward()
torch.set_num_threads(2)

async def within_a_loop():
    return asys_mcp.evaluate(".", "good")

u = asyncio.run(within_a_loop())
assert u.values == pytest.approx({"rate": math.log(2), "k": math.log(2)}) and set(u.intervals) == {"k"}
assert u(t=1) == pytest.approx(0.5) and u.estimate.relative < 1e-6 and "data" in u.losses
assert asys_mcp.evaluate(u.problem, "good", fit=False).values == {"rate": 1, "k": 1}
assert (torch.get_num_threads(), torch.get_default_dtype()) == (2, torch.float32)
with pytest.raises(asys_mcp.NotScored, match="exq") as caught:
    asys_mcp.evaluate(u.problem, "broken")
assert caught.value.candidate.status == "failed"

def interrupt(line):
    if line.startswith("fitting"):
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()

signal.signal(signal.SIGINT, signal.default_int_handler)
with pytest.raises(KeyboardInterrupt):
    asys_mcp.evaluate(u.problem, "endless", budget=100, progress=interrupt)
assert not psutil.Process().children(recursive=True)
print("done")
""",
}


@pytest.fixture
def folder(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def test_a_script_without_a_guard_fits_after_using_torch_and_an_interrupt_leaves_no_child(folder):
    done = subprocess.run([sys.executable, "script.py"], cwd=folder, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "done\n"), done.stderr


@pytest.mark.parametrize("option", [{"budget": 0}, {"budget": "long"}, {"scoring": "lax"}, {"seed": -1}])
def test_a_wrong_option_is_named(folder, option):
    with pytest.raises(AsysError, match=f"`{next(iter(option))}` cannot be"):
        evaluate(folder, folder / "good", **option)


def test_the_example_notebook_runs(tmp_path, monkeypatch):
    book = nbformat.read(SHIPPED / "examples/notebook.ipynb", as_version=4)
    code = [cell for cell in book.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in code)
    for variable in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR"):  # Not a user's own kernel.
        monkeypatch.setenv(variable, str(tmp_path / variable))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    nbclient.execute(book, cwd=tmp_path, timeout=600, startup_timeout=300)
    outputs = [output for cell in code for output in cell.outputs]
    shown = [output.data for output in outputs if "data" in output]
    assert sum("image/png" in data for data in shown) == 2
    typeset = [data for data in shown if {"text/latex", "text/html"} <= data.keys()]
    assert len(typeset) == 2 and all("{sin}" in data["text/latex"] for data in typeset)
    assert not any("Warning" in output.get("text", "") for output in outputs)
    printed = "".join(output.get("text", "") for output in outputs)
    errors = [[*map(float, pair)] for pair in re.findall(r"estimated (\S+), measured (\S+)", printed)]
    assert errors[1][1] < errors[0][1] / 3 < 0.005
    assert all(estimated == pytest.approx(measured, rel=0.1) for estimated, measured in errors)
