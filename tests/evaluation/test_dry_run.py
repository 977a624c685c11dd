"""A dry run of the pipeline, in the real sandbox."""

import numpy as np
import pytest

from asys_mcp.evaluation.pipeline import evaluate
from asys_mcp.evaluation.records import Job, Sources
from asys_mcp.problem import derived
from asys_mcp.problem.observations import split
from tests.problem.made import problem
from tests.problem.posed import posed
from tests.search import heat

HEAT = {"domain": {"x": [0, "2*pi"], "t": [0, 1]}, "initial": "u = sin(x)", "boundary": "periodic"}


def dry(source=None, seed=5, **files):
    sources = Sources(model_py=heat.model(), **files)
    return evaluate(
        Job(problem=source or problem(**HEAT).source, sources=sources, held_out_seed=seed, dry_run=True)
    )


def test_it_scores_the_starting_values_whatever_the_run_s_seed():
    result = dry(
        loss_py="def loss(fit):\n    return fit.plain_loss()", optim_py="stages = [{'method': 'lm'}]"
    )
    t = (np.arange(10_000) + 0.5) / 10_000
    error = np.linalg.norm(np.exp(-t / 2) - np.exp(-t)) / np.linalg.norm(np.exp(-t))
    assert (
        result.formula.values == [0.5]
        and result.fit.evaluations == 0
        and result.trusted
        and not result.coarse
    )
    assert result.scores["strict"]["physics"] == pytest.approx(error, rel=1e-3)
    assert result.fit.notes == ["loss.py and optim.py ran for one step without an error."]
    assert dry(seed=6).scores == result.scores


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({"loss_py": "def loss(fit):\n    return fit.residue(fit.points)"}, "loss.py, line 2"),
        ({"loss_py": "def loss(fit):\n    return 'small'"}, "loss(fit) returned"),
        ({"optim_py": "stages = [{'method': 'newton'}]"}, "optim.py: stages.0.method"),
        ({"optim_py": "stages = [{}, {'freeze': ['speed']}]"}, "freezes 'speed'"),
        ({"config_yaml": "initial_values: {speed: 1}"}, "speed"),
        ({"loss_py": f"print(open({__file__!r}).read())"}, "PermissionError"),
    ],
)
def test_it_finds_mistakes_in_the_other_files(files, reason):
    result = dry(**files)
    assert result.status != "scored" and reason in result.reason


@pytest.mark.parametrize("held_out", [{"held_out": 0.25}, {"held_out_after": 0.7}])
def test_nothing_in_it_depends_on_a_held_out_value(held_out):
    stated = {
        "equation": "u_t = D*u_xx",
        "unknowns": {"D": 0.5},
        "observations": {"file": "a.csv", **held_out},
    }
    x, t = np.random.default_rng(0).uniform(0, 1, (2, 40))
    rows = np.column_stack([6 * x, t, 0 * x, np.exp(-t) * np.sin(6 * x)]).tolist()
    source = problem(**HEAT, **stated).source.model_copy(update={"observations": rows})
    seen, hidden = split(source, 5)
    changed = [[*row[:-1], row[-1] + 7 * (row in hidden)] for row in rows]
    result, other = dry(source), dry(source.model_copy(update={"observations": changed}))
    assert result.status == "scored" and result == other
    x, t, _, u = np.array(seen.observations).T
    assert result.scores["strict"]["data"] == pytest.approx(np.mean((np.exp(-t / 2) * np.sin(x) - u) ** 2))


@pytest.mark.parametrize("name", ["viscosities", "well"])
def test_a_family_and_a_plane_are_scored_coarsely(name):
    stated = posed(name)
    sources = Sources(model_py=derived.seed(stated))
    result = evaluate(Job(problem=stated.source, sources=sources, held_out_seed=5, dry_run=True))
    assert result.status == "scored" and result.coarse
