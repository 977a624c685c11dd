"""`asys-mcp problem new`, `check`, `list` and `schema`."""

import json

import jsonschema
import pytest
import yaml

from asys_mcp.home import SHIPPED
from asys_mcp.problem.folder import BUILT_IN
from tests.console.cli import InProcess, strict_json
from tests.problem.made import FIVE, folder


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    return InProcess(tmp_path, monkeypatch, capsys)


def test_a_new_problem_is_sound_and_listed(cli, tmp_path):
    assert "asys-mcp problem check mine" in cli.text("problem", "new", "mine")
    shown = cli.text("problem", "check", "mine")
    assert "u_t = 0.1*u_xx + u*(1 - u)" in shown and shown.endswith("No mistakes found.\n")
    folder(tmp_path / "problems/broken", equation="u_t = k")
    listed = {record["name"]: record for record in cli.json("problem", "list")}
    assert set(listed) == {*FIVE, "mine", "broken"}
    assert listed["mine"]["equations"] == ["u_t = nu*u_xx + u*(1 - u)"]
    assert "`k` is an unknown symbol" in listed["broken"]["error"]
    assert "unknown symbol" in cli.text("problem", "list")


def test_new_replaces_nothing(cli, tmp_path):
    mine = folder(tmp_path / "elsewhere", "# Mine")
    assert "File exists" in cli.error("problem", "new", mine.path)
    assert (mine.path / "problem.yaml").read_text() == "# Mine"
    assert "exists" in cli.error("problem", "new", "nls")
    assert "cannot name a problem" in cli.error("problem", "new", "..")


def test_a_mistake_gives_its_line_and_the_status_one(cli, tmp_path):
    path = folder(tmp_path / "p", "domain: {x: [0, 1]}\n\nequation: u_xx = k\n").path / "problem.yaml"
    code, shown = cli.outcome("problem", "check", path)
    assert code == 1 and "Mistake in problem.yaml, line 3: `k` is an unknown symbol." in shown
    code, shown = cli.outcome("problem", "check", path, "--json")
    report = strict_json(shown)
    assert (code, report["ok"], report["findings"][0]["line"]) == (1, False, 3)
    assert "Did you mean `gclm`?" in cli.error("problem", "check", "gclmm")


@pytest.mark.parametrize("name", FIVE)
def test_the_built_in_problems_have_no_mistakes(cli, name):
    assert cli.json("problem", "check", name)["ok"]


def test_the_shipped_schema_is_current_and_tells_good_from_bad(cli, tmp_path):
    schema = cli.json("problem", "schema")
    shipped = json.loads((BUILT_IN / "problem.schema.json").read_text("utf-8"))
    assert shipped == schema, "Run: asys-mcp problem schema > problems/problem.schema.json"
    validator = jsonschema.Draft202012Validator(schema)
    validator.check_schema(schema)
    cli.text("problem", "new", "mine")
    for root in (BUILT_IN, SHIPPED / "examples/problems", tmp_path / "problems"):
        paths = list(root.glob("*/problem.yaml"))
        assert paths
        for path in paths:
            text = path.read_text("utf-8").replace("1e-5", "1.0e-5")  # PyYAML's YAML 1.1 needs the point.
            validator.validate(entries := yaml.safe_load(text))
    for wrong in ({"bc": "periodic"}, {"radial": 0}, {"validation": {"grdi": 3}}, {"domain": {"x": [0]}}):
        assert not validator.is_valid(entries | wrong)
