from dataclasses import replace

import numpy as np
import pytest

from asys_mcp.evaluation.pipeline import evaluate
from asys_mcp.evaluation.records import Job, Sources
from asys_mcp.evaluation.simplify import Ladder, simplify
from asys_mcp.evaluation.simplify.search import Effort, Search
from asys_mcp.home import Home
from asys_mcp.population import ROUND_OFF, RunSettings, Store
from asys_mcp.problem import ProblemSource
from tests.console.cli import InProcess
from tests.evaluation.corpus.candidates import traced
from tests.evaluation.fitting.fits import bound, model
from tests.problem import made
from tests.validation.problems import HEAT, write

PADDED = """
import torch

class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.a = torch.nn.Parameter(torch.tensor([0.8, 0.1]))
        self.rate = torch.nn.Parameter(torch.tensor([9.0, 1.0]))

    def forward(self, points):
        x, t = points.unbind(1)
        mode = self.a[0] * torch.exp(-self.rate[0] * t) * torch.sin(torch.pi * x)
        junk = self.a[1] * torch.cos(self.rate[1] * t) * torch.sin(2 * torch.pi * x)
        return mode + junk
"""
LEAN = """
import torch

class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.rate = torch.nn.Parameter(torch.tensor(9.0))

    def forward(self, points):
        return torch.exp(-self.rate * points[:, 1]) * torch.sin(torch.pi * points[:, 0])
"""
MATRIX = """
import torch

class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.c = torch.nn.Parameter(torch.tensor([[0, 1.66, 0], [0.37, 0, 0], [0.83, 0, 0]]) + 0.01)

    def forward(self, points):
        x, t = points.unbind(1)
        return sum(self.c[i, j] * x**i * t**j for i in range(3) for j in range(3))
"""
NETWORK = """
import torch
from torch.nn import Linear, Parameter, Sequential, Tanh

class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.rate, self.share = Parameter(torch.tensor(9.8)), Parameter(torch.tensor(1e-3))
        self.net = Sequential(Linear(2, 48), Tanh(), Linear(48, 48, bias=False), Tanh(), Linear(48, 6))

    def forward(self, points):
        x, t = points.unbind(1)
        return (torch.exp(-self.rate * t) + self.share * t * self.net(points)[:, 0]) * torch.sin(torch.pi * x)
"""
LM = 'stages = [{"method": "lm", "steps": 60, "tolerance": 0}]'


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write(tmp_path_factory.mktemp("problem"), HEAT)


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    return InProcess(tmp_path, monkeypatch, capsys)


def job_for(folder, **files):
    return Job(problem=folder.source, sources=Sources(optim_py=LM, **files), held_out_seed=0, budget=300)


def test_the_command_stores_a_smaller_child_that_exports(folder, tmp_path, cli):
    job = job_for(folder, model_py=PADDED, config_yaml="initial_values: {a: [0.8, 0.1]}")
    store = Store(Home(tmp_path))
    run = store.add_run(folder.source, digest=folder.digest, folder=str(folder.path), settings=RunSettings())
    parent, _ = store.add_candidate(run, job.sources, worker="w")
    assert "still waiting" in cli.error("export", parent)
    store.add_result(parent, evaluate(job))

    record = cli.json("simplify", parent)
    child = record["child"]
    assert (child["parent"], child["n_params"], store.pending()) == (parent, 1, [])
    assert max(child["losses"].values()) < 1e-9

    cli.text("export", "toy", child["id"], "--out", tmp_path / "formula.py")
    module = {}
    exec((tmp_path / "formula.py").read_text(), module)
    assert module["u"](0.5, 0.1) == pytest.approx(np.exp(-(np.pi**2) / 10), rel=1e-9)


def test_a_needed_value_near_a_fraction_stays(folder):
    """The rate is pi^2, which lies within 2% of 10."""
    job = job_for(folder, model_py=LEAN)
    parent = evaluate(job)
    assert parent.size.numbers == 1
    assert simplify(job, parent, 0.05, ROUND_OFF) is None


def test_an_exact_solution_is_left_with_no_number_and_its_own_model(folder):
    job = job_for(folder, model_py=PADDED.replace("-self.rate[0] * t", "-torch.pi**2 * t"))
    parent = evaluate(job)
    found = simplify(job, parent, 0.05, ROUND_OFF)
    assert found.formula.named_values()["a"] == [1, 0] and found.result.size.numbers == 0
    assert found.sources.model_py.strip() == job.sources.model_py.strip()
    assert found.result.size.length < parent.size.length


def scored(model_py, spec=made.HEAT, **options):
    """A candidate at its starting values, and the job that made it."""
    source, sources = ProblemSource(name="made", spec=spec), Sources(model_py=model_py)
    job = Job(problem=source, sources=sources, held_out_seed=0, budget=300, fit=False, **options)
    return job, evaluate(job)


@pytest.mark.parametrize("scoring", ["strict", "paper"])
def test_a_sparse_matrix_is_found_and_its_files_reproduce_it(scoring):
    spec = made.HEAT | {"initial": "u = 0.83*x^2 + 0.37*x", "boundary": ["u = 0.83*(x^2 + 2*t) + 0.37*x"]}
    job, parent = scored(MATRIX, spec, scoring=scoring)
    ladder = Ladder(job, parent, 0.05, ROUND_OFF)
    *_, rung = ladder.down_to(3)
    expected = np.array([[0, 1.66, 0], [0.37, 0, 0], [0.83, 0, 0]])
    assert np.array(rung.formula.named_values()["c"]) == pytest.approx(expected, abs=1e-9)
    assert (rung.result.size.numbers, rung.doubts, ladder.obstacle(3)) == (3, [], "")
    again = evaluate(job.model_copy(update={"sources": rung.sources, "fit": True}))
    assert again.size == rung.result.size and again.estimate.relative < 1e-9


def test_an_amplitude_that_the_equation_leaves_open_goes_and_the_eigenvalue_stays():
    spec = {
        "domain": {"x": [0, 1]},
        "unknowns": {"k": 9.8},
        "equation": "u_xx + k*u = 0",
        "boundary": ["u(0) = 0", "u(1) = 0"],
    }
    job, parent = scored(model("a * sin(pi * x) + b * sin(3 * pi * x)", a=2.7, b=1e-3), spec)
    ladder = Ladder(job, parent, 0.05, ROUND_OFF)
    *_, rung = ladder.down_to(0)
    assert rung.formula.named_values() == pytest.approx({"a": 1, "b": 0, "k": np.pi**2}, rel=1e-9)
    assert "unknown constants stay: k" in ladder.obstacle(0)


def test_a_pasted_constant_and_a_term_without_a_parameter_are_edited_out():
    body = "exp(-a * t) * sin(pi * x) * 0.99998713 + 3e-6 * x * t  # é"
    job, parent = scored(model(body, a=np.pi**2))
    found = simplify(job, parent, 0.05, ROUND_OFF)
    assert "return exp(-a * t) * sin(pi * x) * 1.0  # é" in found.sources.model_py
    assert found.result.size.numbers == 1 and found.result.estimate.relative < 1e-9


def test_a_pasted_constant_that_is_needed_is_named_as_the_obstacle():
    job, parent = scored(model("a * exp(-9.8696 * t) * sin(pi * x)", a=1))
    ladder = Ladder(job, parent, 0.05, ROUND_OFF)
    assert [rung.result.size.numbers for rung in ladder.down_to(0)] == [1]
    assert "9.8696" in ladder.obstacle(0)


def test_a_network_goes_with_its_factor():
    search = Search(made.problem(), traced(made.problem(), NETWORK), lambda _: None)
    search.descend(1, Effort(1, 1, 0, 0), np.inf)
    assert search.start.numbers > 2000 and search.best(1)[0].distance < 1e-3


def test_no_child_is_longer_than_its_parent():
    job, parent = scored(model("b * exp(-a * t) * sin(pi * x)", a=np.pi**2, b=1))
    ladder = Ladder(job, parent, 0.05, ROUND_OFF)
    ladder._parent.longest = 1
    assert list(ladder.down_to(1)) == [] and "prints longer" in ladder.obstacle(1)


def test_the_place_of_a_jump_is_not_mistaken_for_a_free_removal():
    formula = bound(made.problem(), "(x < a * t) * 1.0 + b * x", a=0.61, b=1e-4).formula
    with np.errstate(all="ignore"):
        search = Search(made.problem(), formula, lambda _: None)
        search.descend(1, Effort(1, 1, 0, 0), np.inf)
    assert search.best(1)[0].held == {1: 0}


def test_stepping_back_finds_the_one_term_that_greedy_elimination_loses():
    """The field lies nearest to one term, which the others can replace together and not alone."""
    body = "a * (x + t + 0.01 * x * t) + b * x + c * t"
    formula = bound(made.problem(), body, a=0.0, b=0.1371, c=0.1371).formula
    found = []
    for effort in (Effort(1, 1, 0, 0), Effort(4, 3, 2, 20)):
        search = Search(made.problem(), formula, lambda _: None)
        search.descend(1, effort, np.inf)
        found.append(search.best(1)[0])
    assert found[1].held.keys() == {1, 2} and found[1].distance < 0.01 < found[0].distance


def test_the_ladder_is_printed_with_its_doubts_and_survives_an_interrupt(folder, tmp_path, cli, monkeypatch):
    job = job_for(folder, model_py=PADDED)
    store = Store(Home(tmp_path))
    run = store.add_run(folder.source, digest=folder.digest, folder=str(folder.path), settings=RunSettings())
    parent, _ = store.add_candidate(run, job.sources, worker="w")
    store.add_result(parent, evaluate(job))
    assert "already has only 4" in cli.text("simplify", parent, "--numbers", 4)
    record = cli.json("simplify", parent, "--numbers", 0)
    exact, rounded = (rung["child"] for rung in record["ladder"][-2:])
    assert record["reached"] and record["child"] == rounded and exact["losses"]["physics"] < 1e-9
    assert 1e-3 < rounded["losses"]["physics"] < 1e-2, "a rate of 10 in place of pi^2 costs 0.0093"

    down_to = Ladder.down_to

    def interrupted(self, numbers):
        rung = next(down_to(self, 1))
        sources = rung.sources.model_copy(update={"optim_py": LM})
        yield replace(
            rung, sources=sources, result=rung.result.model_copy(update={"flags": ["walls: made up"]})
        )
        raise KeyboardInterrupt

    monkeypatch.setattr(Ladder, "down_to", interrupted)
    before = len(store.entries(run))
    code, text = cli.outcome("simplify", parent, "--numbers", 0)
    assert (code, len(store.entries(run))) == (130, before + 1)
    assert "(flagged)" in text and "walls: made up" in text and "not reached. It was interrupted" in text


def test_a_folder_is_fitted_and_exported(folder, tmp_path, cli):
    (tmp_path / "model.py").write_text(PADDED)
    text = cli.text("export", folder.path, tmp_path)
    assert "u = mode + junk" in text and "rate=[9.869" in text
