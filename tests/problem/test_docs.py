"""The problems in the manual are sound, and the manual names all that the format has."""

import re

import pytest

from asys_mcp.datafiles import DataFile
from asys_mcp.evaluation.pipeline import evaluate
from asys_mcp.evaluation.records import Job
from asys_mcp.evaluation.sources import read_sources
from asys_mcp.home import SHIPPED
from asys_mcp.problem import ProblemFolder
from asys_mcp.problem.spec import PaperScoring, Spec
from asys_mcp.validation.settings import Settings
from tests.problem.made import findings, folder


def page(name):
    return (SHIPPED / "docs" / name).read_text("utf-8")


def test_every_entry_is_documented():
    names = [*Spec.model_fields, *PaperScoring.model_fields, *Settings.model_fields]
    assert [name for name in names if f"`{name}`" not in page("problem-format.md")] == []
    assert [name for name in DataFile.model_fields if f"`{name}`" not in page("data-files.md")] == []


@pytest.mark.parametrize(
    "name", ["problem-format.md", "tutorial.md", "time.md", "constraints.md", "polar.md"]
)
def test_the_examples_are_sound(tmp_path, name):
    examples = re.findall(r"```yaml\n(.*?)```", page(name), re.S)
    assert examples and not any(findings(folder(tmp_path, text)) for text in examples)


def test_the_inverse_example_recovers_its_constant(tmp_path):
    for name, text in re.findall(r"In `(\S+)`:\n\n```\w+\n(.*?)```", page("inverse.md"), re.S):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
    made = ProblemFolder(tmp_path / "problems/cooling")
    assert findings(made) == []
    result = evaluate(Job(problem=made.source, sources=read_sources(tmp_path / "decay"), held_out_seed=1))
    assert result.unknowns["D"] == pytest.approx(0.2, rel=0.01)
    assert 0 < result.scores["paper"]["data"] < 0.01**2
