"""Reading a run."""

import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy
import yaml

import asys_mcp
from asys_mcp import AsysError, NotScored, load_problem, open_run
from asys_mcp.api.runs import open_candidate
from asys_mcp.evaluation.records import Result
from asys_mcp.home import Home
from asys_mcp.population import RunSettings, Store, lengths
from asys_mcp.problem.family import scattered
from asys_mcp.problem.initial import closed_form
from tests.api.made import HEAT, result_of
from tests.population.made import add


@pytest.fixture
def empty(tmp_path):
    """A problem, and a function that adds to its run."""
    (tmp_path / "problems/heat").mkdir(parents=True)
    (tmp_path / "problems/heat/problem.yaml").write_text(yaml.safe_dump(HEAT, sort_keys=False))
    problem, store = load_problem("heat", tmp_path), Store(Home(tmp_path))
    run = store.add_run(problem.source, digest=problem.folder.digest, folder="", settings=RunSettings())

    def added(result, physics=1e-3, worker="w", **options):
        if isinstance(result, str):
            result = result_of(closed_form(problem.model, [result], {}, {}).formula, physics, **options)
        return add(store, run, result, worker=worker)

    return problem, added


def files_in(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_run_has_its_picks_its_front_and_all_its_candidates(empty, tmp_path):
    problem, added = empty
    rough, exact = added("sin(pi*x)*exp(-10*t)", numbers=1), added("sin(pi*x)*exp(-pi^2*t)", 1e-9, numbers=40)
    beaten, doubted = added("x", 0.5), added("t", 1e-12, doubt="a thin layer", worker="<b>$x$")
    rejected, pending = added(Result(status="rejected", reason="It holds a table.")), added(None)
    before = files_in(tmp_path)
    run = open_run(problem)
    assert [each.id for each in run.candidates] == [rough, exact, beaten, doubted, rejected, pending]
    assert [each.id for each in run.front] == [rough, exact] and run.short in run.front
    assert run.best is run[exact[:-1]] and run.best.losses["physics"] == run.best.estimate.relative == 1e-9
    assert run.best(0.5, 0.1) == pytest.approx(np.exp(-(np.pi**2) / 10), rel=1e-14)
    for name, message in ((rejected, "was rejected: It holds a table"), (pending, "still waiting")):
        assert run[name].losses == {} and run[name].estimate is None
        for use in (lambda u: u(0, 0), lambda u: u.sympy(), lambda u: u.latex(), lambda u: u.values):
            with pytest.raises(NotScored, match=message):
                use(run[name])
    page = ElementTree.fromstring(run.candidates._repr_html_())
    for text in (repr(run.candidates), "".join(page.itertext())):
        assert "1.00e-12 (not trusted)" in text and "A thin layer" in text and "<b>$x$" in text
    assert f"best: {exact}, physics 1.00e-09" in repr(run) and rough in run._repr_html_()
    assert "u_t = u_xx" in problem._repr_html_() and "x in [0, 1]" in repr(problem)
    for named in ("heat", tmp_path / "problems/heat", str(tmp_path / "problems/heat/problem.yaml")):
        assert open_run(named, "run-1", str(tmp_path)).best.id == exact
    assert files_in(tmp_path) == before


def test_a_run_of_an_earlier_statement_says_so(empty, tmp_path, capsys):
    empty[1]("sin(pi*x)")
    file = tmp_path / "problems/heat/problem.yaml"
    text = file.read_text()
    for now, is_edited in ((text + "title: New", False), (text.replace("u_xx", "2*u_xx"), True), ("[", True)):
        file.write_text(now)
        run = open_run("heat", home=tmp_path)
        u = open_candidate(Store(Home(tmp_path)), Home(tmp_path), "heat", None, None)
        views = [*(repr(each) for each in (run, u)), run._repr_html_(), u._repr_html_(), u._repr_latex_()]
        for view in (*views, str(u), u.export("numpy"), str(run.warnings), capsys.readouterr().err):
            assert ("since run run-1" in view) == is_edited
    file.unlink()
    assert open_run("heat", home=tmp_path).warnings == []


def test_what_is_missing_is_named(empty, tmp_path):
    problem, added = empty
    run = open_run(problem)
    assert run.front == run.candidates == [] and "none is scored" in repr(run) + run._repr_html_()
    added("x", flags=["table: it looks up"])
    for attempt, message in [
        (lambda: run.best, "no best candidate yet: none is scored"),
        (lambda: open_run(problem).short, "every scored one failed an audit"),
        (lambda: run["c12"], "No ids of run run-1 begin"),
        (lambda: open_run(problem, "other"), "no run named 'other'. It has: run-1"),
        (lambda: open_run("haet", home=tmp_path), "no problem .*haet.*heat"),
        (
            lambda: open_run("gclm", home=tmp_path / "nowhere"),
            "no run of gclm in .*nowhere.*asys-mcp add.*evaluate",
        ),
        (lambda: load_problem(3), "`problem` cannot be of the type int"),
        (lambda: asys_mcp.evaluate(problem, tmp_path), "has no model.py"),
    ]:
        with pytest.raises(AsysError, match=message):
            attempt()
    assert not (tmp_path / "nowhere").exists()


@pytest.mark.parametrize("name", ["format_1.sqlite", "estimate_1.sqlite"])
def test_a_run_of_an_earlier_release_is_read_without_a_byte_written(name, tmp_path, monkeypatch):
    monkeypatch.setattr(lengths, "_SLOW", 0)  # The commands would keep what they measure.
    (tmp_path / "population").mkdir()
    shutil.copy(Path(__file__).parents[1] / "population" / name, tmp_path / "population/population.sqlite")
    before, stored = files_in(tmp_path), Store(Home(tmp_path)).runs()[-1]
    run = open_run(stored.problem, stored.name, tmp_path)
    u, points = run.best, scattered(run.problem.model, 9, 0)
    np.testing.assert_allclose(sympy.lambdify(u.symbols, u.sympy())(*points), u(*points), rtol=1e-12)
    assert u.estimate is None and "without an estimate" in repr(u) and u.id in repr(run)
    assert files_in(tmp_path) == before


def test_the_import_is_light_and_reading_needs_no_torch(empty, tmp_path):
    empty[1]("sin(pi*x)")
    script = """
import sys, asys_mcp
def loaded(*names):
    return [name for name in names if name in sys.modules]
assert asys_mcp.__version__[0].isdigit() and "open_run" in dir(asys_mcp) and not hasattr(asys_mcp, "open")
assert not loaded("numpy", "scipy", "sympy", "torch", "pydantic", "asys_mcp.api")
run = asys_mcp.open_run("heat", home=sys.argv[1])
run.best(0.5, 0.5), run.best.latex(), run.best._repr_html_(), repr(run)
assert not loaded("sympy", "asys_mcp.validation", "asys_mcp.proof")
run.best.sympy(), [getattr(asys_mcp, name) for name in asys_mcp.__all__]
assert not loaded("torch", "matplotlib")
"""
    done = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
