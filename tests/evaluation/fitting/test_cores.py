"""A fit on idle cores, in the real sandbox."""

from contextlib import closing

import pytest

from asys_mcp.evaluation.pipeline import evaluate
from asys_mcp.evaluation.records import Job, Progress, Sources
from asys_mcp.home import Home
from asys_mcp.population import LiveFits
from asys_mcp.search.fits import fit_queue
from asys_mcp.search.fits.local import LocalExecutor
from tests.problem import made

MODEL = """
import torch
class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.rate, self.c = torch.nn.Parameter(torch.tensor(9.0)), torch.nn.Parameter(torch.zeros(8, 8))
    def forward(self, points):
        x, t, n = points[:, :1], points[:, 1:], torch.arange(8.0)
        series = (x**n @ self.c * t**n).sum(1, keepdim=True)
        return torch.exp(-self.rate * t) * (torch.sin(torch.pi * x) + t * x * (1 - x) * series)
"""
LOSS = """
import threading
def loss(fit):
    parts = {"error": fit.error(), "plain": fit.residual(fit.grid(512, 48)) / 1000}
    print(threading.active_count())
    return parts
"""
PLAN = "stages = [{'method': 'lbfgs', 'steps': 2}, {'method': 'lm', 'steps': 1}]"


def test_the_number_of_threads_shows_in_no_result():
    sources = Sources(model_py=MODEL, loss_py=LOSS, optim_py=PLAN)
    job = Job(problem=made.problem().source, sources=sources, held_out_seed=1)
    results = {count: evaluate(job, cores=lambda count=count: count) for count in (1, 2, 3)}
    for count, result in results.items():
        assert result.status == "scored" and (int(result.output.split()[-1]) > 1) == (count > 1)
        assert (result.formula, result.scores) == (results[1].formula, results[1].scores)


@pytest.mark.parametrize(("running", "share"), [(0, 6), (1, 6), (2, 3), (4, 1), (7, 1)])
def test_the_fits_of_a_home_divide_its_cores(tmp_path, monkeypatch, running, share):
    monkeypatch.setattr(fit_queue, "usable_cores", lambda: 6)
    queue, live = fit_queue.FitQueue(Home(tmp_path), fit_queue.FitOptions()), LiveFits(Home(tmp_path))
    claims = [live.claim(f"c{index}") for index in range(running)]
    for index in range(running):
        live.report(f"c{index}", Progress(stage="fit"))
    assert queue._share() == share
    for claim in claims:
        claim.close()
    assert queue._share() == 6


WAITING = """
import time
from asys_mcp.expression.engines import thread_count
seen = []
def loss(fit):
    time.sleep(0.6 * (not seen))  # So that the first evaluation is reported.
    while seen and thread_count() == seen[0]:
        time.sleep(0.01)
    seen.append(thread_count())
    if len(seen) == 2:
        raise ValueError(seen)
    return fit.plain_loss()
"""


def test_a_running_fit_of_a_server_gives_cores_back():
    job = Job(
        problem=made.problem().source, sources=Sources(model_py=MODEL, loss_py=WAITING), held_out_seed=1
    )
    heard = []
    with closing(LocalExecutor(False, cores=lambda: 1 if any(heard) else 3)) as executor:
        result = executor.evaluate(job, lambda progress: heard.append(progress.evaluations))
    assert "ValueError: [3, 1]" in result.reason
