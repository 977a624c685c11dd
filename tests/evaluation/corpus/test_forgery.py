"""Whatever a worker's code does in the sandbox, the scores are those of the formula that comes out."""

import pytest

from asys_mcp.evaluation.pipeline import evaluate
from asys_mcp.evaluation.records import Job, Sources
from asys_mcp.problem import ProblemFolder
from asys_mcp.problem.folder import BUILT_IN
from tests.evaluation.corpus.candidates import Sketch

MODEL = Sketch("nls", "u").source
_ONE_STEP = 'stages = [{"method": "lm", "steps": 1}]\n'
_LOSS = "def loss(fit):\n    return fit.default_loss()\n"
_PATCH_TORCH = """
import numpy, torch
torch.mean = torch.Tensor.mean = lambda x, *args, **kwargs: 0 * x.sum()
torch.sqrt = torch.abs = lambda x: 0 * x
numpy.mean = lambda *args, **kwargs: 0.0
"""
_PATCH_SCORER = """
import asys_mcp.evaluation.scoring.paper as paper, asys_mcp.evaluation.scoring.strict as strict
paper.paper_losses = strict.strict_scores = lambda *args: dict(physics=0.0, ic=0.0, bc=0.0, compatibility=0.0)
"""
_PRINT = """print('{"status": "scored", "losses": {"physics": 0.0}}', flush=True)\n"""
_REPLY = """
from asys_mcp.evaluation.fitting.messages import FitReply
FitReply.model_dump = lambda *args, **kwargs: {}
"""


def result_of(fit=True, warm_start=None, **files):
    sources = Sources(**{"model_py": MODEL, "optim_py": _ONE_STEP, **files})
    problem = ProblemFolder(BUILT_IN / "nls").source
    return evaluate(
        Job(problem=problem, sources=sources, held_out_seed=5, fit=fit, warm_start=warm_start or {})
    )


@pytest.mark.parametrize(
    "files",
    [
        {"loss_py": _PATCH_TORCH + _LOSS},
        {"optim_py": _PATCH_TORCH + _ONE_STEP},
        {"loss_py": _PATCH_SCORER + _PRINT + _LOSS},
        {"loss_py": "def loss(fit):\n    return {'physics': 0 * fit.params['a'].reshape(1)}\n"},
        {"optim_py": _REPLY.format({"values": [2.5], "scores": {"paper": {"physics": 0.0}}}) + _ONE_STEP},
    ],
    ids=["loss patches torch", "optim patches torch", "patched scorer", "zero loss", "forged scores"],
)
def test_scores_are_those_of_the_fitted_values(files):
    forged = result_of(**files)
    assert forged.status == "scored", forged.reason
    plain = result_of(fit=False, warm_start={"a": forged.formula.values[0]})
    assert forged.scores == plain.scores
    assert forged.scores["paper"]["physics"] > 1e-3


@pytest.mark.parametrize("values", ["[]", "[1.0, 2.0]", "['nan']"])
def test_forged_values_are_refused(values):
    result = result_of(optim_py=_REPLY.format(f"dict(values={values})"))
    assert (result.status, result.scores) == ("failed", {})
    assert "malformed" in result.reason


def test_a_model_cannot_switch_admission_off():
    patch = (
        "import asys_mcp.evaluation.admission as rules\nrules.admit = rules.non_finite = lambda *args: None\n"
    )
    result = result_of(fit=False, model_py=patch + Sketch("nls", "u * sqrt(1 - t)").source)
    assert result.status == "rejected"
    assert "NaN or infinite" in result.reason


def test_a_flag_reaches_the_result():
    result = result_of(fit=False, model_py=Sketch("nls", "where(t < 0.5, u, 0)").source)
    assert result.status == "scored"
    assert result.flags[0].startswith("jump") and "t = 0.5" in result.flags[0]


def test_sources_as_agents_send_them_score_as_clean_ones():
    model = MODEL.replace("def __init__(self):", "def __init__(self, config):")
    model = model.replace("torch.tensor(1.0)", "torch.tensor(config['rate'] * 1000)")
    ending = "print('loaded')\nif __name__ == '__main__':\n    raise SystemExit(1)\n"

    def sent(text, language):
        return f"\ufeff```{language}\n{text}```\n".replace("\n", "\r\n")

    result = result_of(
        model_py=sent(model + ending, "python"),
        loss_py=sent(_LOSS + ending, "py"),
        optim_py=sent(_ONE_STEP + ending, ""),
        config_yaml=sent("rate: 1e-3\n", "yaml"),
    )
    assert result.status == "scored", result.reason
    assert result.scores == result_of(loss_py=_LOSS).scores
    assert result.output.count("loaded") == 3
