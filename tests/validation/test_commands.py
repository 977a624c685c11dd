import numpy as np
import pytest

from asys_mcp.errors import AsysError
from asys_mcp.population import RunSettings, Store
from asys_mcp.validation import validate_candidate, validate_run
from tests.console.cli import InProcess, asys, strict_json
from tests.population.made import add, scored
from tests.validation.problems import HEAT, HEAT_SOLUTION, formula, write


@pytest.fixture
def cli(home, monkeypatch, capsys):
    return InProcess(home.root, monkeypatch, capsys)


@pytest.fixture
def searched(tmp_path, home):
    """A run in which each way of picking finds another candidate, and their ids by that way."""
    folder, store = write(tmp_path, HEAT, exact=HEAT_SOLUTION), Store(home)
    run = store.add_run(folder.source, digest=folder.digest, folder=str(folder.path), settings=RunSettings())
    ids = {}
    rows = [
        ("initial", 1.0, 0.5, 0),
        ("by_scores", 0.01, 0.02, 0),
        ("by_physics", 1e-9, -1, 1),
        ("by_validation", 0.1, 0.01, 0),
    ]
    for iteration, (way, physics, error, ic) in enumerate(rows):
        fitted = formula(folder, f"(1 + {error})*{HEAT_SOLUTION}").to_data()
        result = scored(physics, ic=ic).model_copy(update={"formula": fitted})
        ids[way] = add(store, run, result, iteration=iteration)
    return run, ids


def test_a_run_shows_each_pick(searched, cli):
    _, ids = searched
    record = cli.json("validate", "toy")
    assert {way: record[way]["id"] for way in ids} == ids
    assert [record[way]["validation"]["rel_l2"] for way in ids] == pytest.approx([0.5, 0.02, 1, 0.01])
    assert (record["by_scores"]["iteration"], record["by_scores"]["n_params"]) == (1, 3)
    lines = cli.text("validate", "toy").splitlines()
    row = ["scores", ids["by_scores"], str(record["by_scores"]["length"]), "3", "1.00e-02", "2.00e-02"]
    assert row in [line.split()[:6] for line in lines]


def test_one_candidate(searched, cli):
    _, ids = searched
    for arguments in ([ids["by_scores"]], ["toy", "best"]):
        record = cli.json("validate", *arguments)
        assert (record["id"], record["rel_l2"]) == (ids["by_scores"], pytest.approx(0.02))
    assert "no run yet" in cli.error("validate", "nls")


def test_results_are_cached_until_the_section_changes(searched, tmp_path, home):
    run, ids = searched
    first = validate_run(run, home)
    files = {path: path.stat().st_ino for path in home.references.glob("*/results/*.json")}
    assert len(files) == len(ids)
    assert validate_run(run, home) == first
    assert files == {path: path.stat().st_ino for path in files}
    write(tmp_path, HEAT, exact=f"1.5*{HEAT_SOLUTION}")
    assert validate_run(run, home).by_validation.id == ids["initial"]


def test_an_edited_problem_and_an_unscored_candidate_are_refused(searched, tmp_path, home):
    run, _ = searched
    store = Store(home)
    with pytest.raises(AsysError, match="is pending"):
        validate_candidate(store.candidate(add(store, run, None)), home)
    write(tmp_path, {**HEAT, "equation": "u_t = 2*u_xx"})
    with pytest.raises(AsysError, match="was edited"):
        validate_run(run, home)


def test_a_run_that_was_fitted_to_transposed_observations_is_not_validated(tmp_path, home):
    """It still opens, with the rows that it stored."""
    folder, store = write(tmp_path, HEAT | {"observations": "u.npz"}, exact=HEAT_SOLUTION), Store(home)
    x, t = np.linspace(0, 1, 5), np.linspace(0, 0.1, 5)
    np.savez(folder.path / "u.npz", x=x, t=t, u=np.outer(np.sin(np.pi * x), np.exp(-(np.pi**2) * t)))
    rows = np.array(folder.source.observations)
    rows[:, -1] = rows[:, -1].reshape(5, 5).T.ravel()
    then = folder.source.model_copy(update={"observations": rows.tolist()})
    run = store.add_run(then, digest="earlier", folder=str(folder.path), settings=RunSettings())
    assert run.source == then
    with pytest.raises(AsysError, match="an earlier release read it in another way"):
        validate_run(run, home)


def test_the_written_reference_serves_as_data(tmp_path, home, cli):
    folder = write(tmp_path, HEAT, times=5, grid=33)
    done = asys(home.root, "reference", folder.path, "--out", tmp_path / "u.npz", "--json")
    assert strict_json(done.stdout)["shape"] == [5, 33]
    assert "Solving on" in done.stderr
    with np.load(tmp_path / "u.npz") as file:
        assert set(file) == {"t", "x", "u"}
        truth = np.exp(-(np.pi**2) * file["t"][:, None]) * np.sin(np.pi * file["x"])
        assert file["u"] == pytest.approx(truth, abs=1e-6)
    again = write(tmp_path, HEAT, "again", data="../u.npz")
    assert cli.json("reference", again.path)["shape"] == [5, 33]
