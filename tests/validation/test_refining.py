"""A reference is refined until it can measure a formula. Where it cannot, every view says `below`."""

import pytest

from asys_mcp.console.demo import error_table
from asys_mcp.console.report.content import gather
from asys_mcp.console.report.page import page
from asys_mcp.population import RunSettings, Store
from asys_mcp.validation import reference, validate
from tests.console.cli import InProcess
from tests.population.made import add, scored
from tests.validation.problems import HEAT, HEAT_SOLUTION, formula, write

FRONT = "tanh((x - 0.3*t)/2)"
ALLEN_CAHN = {
    "domain": {"x": [-10, 10], "t": [0, 4]},
    "equation": "u_t = 2*u_xx + (1 - u^2)*(u - 0.15)",
    "initial": "u = tanh(x/2)",
    "boundary": f"u = {FRONT}",
}


def test_a_formula_that_is_better_than_the_first_reference_gets_its_own_error(tmp_path, home):
    folder = write(tmp_path, ALLEN_CAHN, times=6)
    assert reference(folder, home).error > 1.2e-9
    result = validate(folder, formula(folder, f"(1 + 1.2e-8)*{FRONT}"), home)
    assert (result.rel_l2, result.below) == (pytest.approx(1.2e-8, rel=0.05), None)
    assert reference(folder, home).error == result.reference_error <= 1.2e-9


def test_a_coarse_formula_costs_no_refinement(tmp_path, home):
    folder, stages = write(tmp_path, HEAT, times=3), []
    reference(folder, home)
    result = validate(folder, formula(folder, f"1.01*{HEAT_SOLUTION}"), home, lambda *now: stages.append(now))
    assert (result.rel_l2, result.bounded, stages) == (pytest.approx(0.01, rel=1e-3), [], [])


def test_every_view_says_below(tmp_path, home, monkeypatch, capsys):
    folder = write(tmp_path, {"domain": {"x": [0, 1]}, "equation": "u_xx = -2", "boundary": "u = 0"})
    store, cli = Store(home), InProcess(home.root, monkeypatch, capsys)
    run = store.add_run(folder.source, digest=folder.digest, folder=str(folder.path), settings=RunSettings())
    for physics, text in ((0.1, "1.1*x*(1 - x)"), (1e-9, "x*(1 - x)")):
        add(store, run, scored(physics).model_copy(update={"formula": formula(folder, text).to_data()}))

    coarse, exact = (pick["validation"] for pick in cli.json("validate", "toy")["candidates"])
    assert (coarse["rel_l2"], coarse["below"], coarse["bounded"]) == (pytest.approx(0.1), None, [])
    assert exact["reference_error"] < exact["below"] == exact["rel_l2"] == 1.1e-12
    assert cli.text("validate", "toy").count("below 1.1e-12") >= 4  # Three picks, and the details.
    report = gather(run, home, None, True, lambda _: None)
    assert list(error_table(report).columns[2].cells) == ["1.00e-01", "below 1.1e-12"]
    html, bound = page(report, {}), "1.1×10<sup>−12</sup>"
    assert html.count(bound) == html.count(f"below {bound}") >= 4
    assert "1.10×10<sup>−12</sup>" not in html
