"""The shipped formulas have the errors that the manual gives."""

from functools import cache

import numpy as np
import pytest

from asys_mcp.domain.points import scatter
from asys_mcp.evaluation.exports import exported
from asys_mcp.evaluation.pipeline import evaluate, formula_of
from asys_mcp.evaluation.records import Job
from asys_mcp.evaluation.sources import read_sources
from asys_mcp.expression import Formula
from asys_mcp.home import Home
from asys_mcp.population import ROUND_OFF
from asys_mcp.validation.grid import function_of
from asys_mcp.validation.measures import measure
from asys_mcp.validation.references import References
from benchmarks.picks import EXAMPLES, FOLDERS, problem_folder
from benchmarks.searches import pages, record

SEARCHES = record.read()
PICKS = record.shipped(SEARCHES)
FIVE = ["nls", "allen_cahn_2d", "keller_segel", "graveleau", "gclm"]
SLOW = {"nls", "keller_segel_unlimited"}
SCORED = ["short/keller_segel", "best/graveleau", "best/ccf_stable"]
SCORED += [f"{path.parent.name}/{name}" for name, path in FOLDERS.items() if name not in SLOW]
EXACT = 1e-8  # A solution on the whole line may miss the conditions at a cut-off end by about this much.


class Unrefined(References):
    """Refining takes minutes. Without it, a very good formula gets a bound near the reference's error."""

    def refined(self, coarse, aim):
        return None

    def of(self, member):
        own = super().of(member)
        return own if own is self else Unrefined(own.folder, own.home)


@pytest.fixture(scope="module")
def references(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("home"))
    return cache(lambda problem: Unrefined(problem_folder(problem), home))


def job(name, **options):
    problem = problem_folder(PICKS[name][0]["problem"]).source
    return Job(problem=problem, sources=read_sources(EXAMPLES / name), held_out_seed=1, **options)


def formula(name):
    return formula_of(job(name, fit=False), lambda _: None)


@pytest.mark.parametrize("name", sorted(PICKS, key=lambda name: PICKS[name][0]["problem"]))
def test_a_formula_has_its_stated_error(name, references):
    search, pick = PICKS[name]
    found, stated = measure(formula(name), references(search["problem"])), pick["validation"]["rel_l2"]
    slack = 2 * (found.reference_error or 0) + 1e-13
    assert found.rel_l2 == pytest.approx(stated, abs=0.15 * stated + slack)
    assert found.rel_l2 < max(2 * stated, 3e-5)
    for constant, known in pick["validation"].get("unknowns", {}).items():
        assert found.unknowns[constant].fitted == pytest.approx(known["fitted"], rel=1e-14)


def test_the_gclm_profile_is_as_good_in_the_norm_of_the_papers_authors(references):
    solved, y = references("gclm_profile").first(), np.geomspace(1e-3, 1e3, 257)[None]
    exact = solved.solution(y)
    error = function_of(formula("best/gclm_profile"), solved.problem)(y) - exact
    assert np.linalg.norm(error) / np.linalg.norm(exact) + solved.error < 1e-11


@pytest.mark.parametrize("problem", FIVE)
def test_the_five_were_found_blind_within_their_sizes_and_on_the_default_loss(problem):
    (_, best), (_, short) = pair = PICKS[f"best/{problem}"], PICKS[f"short/{problem}"]
    assert {search["settings"]["guidance"] for search, _ in pair} == {"minimal"}
    assert best["numbers"] <= 50 and short["numbers"] <= 12 and short["length"] <= 150
    assert not any((EXAMPLES / pick["folder"] / "loss.py").exists() for pick in (best, short))


@pytest.mark.parametrize("name", SCORED)
def test_a_formula_is_clean_has_its_stated_size_and_estimate_and_equals_its_export(name):
    result, (search, pick) = evaluate(job(name, fit=False)), PICKS[name]
    assert (result.status, result.flags, result.trusted) == ("scored", [], True)
    assert (result.size.numbers, result.size.length) == (pick["numbers"], pick["length"])
    assert result.size.numbers <= 50
    estimate = max(result.estimate.relative, ROUND_OFF)
    assert estimate == pytest.approx(max(pick["estimate"]["relative"], ROUND_OFF), rel=0.3)
    assert 1 / 3 < max(estimate, EXACT) / max(pick["validation"]["rel_l2"], EXACT) < 3
    problem, scored, module = problem_folder(search["problem"]).problem, Formula.from_data(result.formula), {}
    exec(exported(problem, scored, "numpy"), module)
    points = scatter(problem.domain, 200, 0).coordinates
    values = np.reshape(module["u"](*points), (-1, 200))
    np.testing.assert_allclose(values, function_of(scored, problem)(points), rtol=1e-9, atol=1e-11)


def test_every_shipped_formula_is_in_the_record():
    folders = (path for kind in ("best", "short", "guided") for path in EXAMPLES.glob(f"{kind}/*/"))
    assert {f"{path.parent.name}/{path.name}" for path in folders} == PICKS.keys()


@pytest.mark.parametrize("page", pages.PAGES, ids=lambda page: page.name)
def test_a_page_shows_the_figures_of_the_record(page):
    text = page.read_text("utf-8")
    assert "<!-- end -->" in text and pages.filled(text, SEARCHES) == text


@pytest.mark.parametrize("name", ["guided/gclm", "guided/keller_segel"])
def test_the_default_loss_does_as_well_as_the_workers_own(name):
    own = job(name)
    plain = own.model_copy(update={"sources": own.sources.model_copy(update={"loss_py": ""})})
    shipped, refitted = evaluate(plain.model_copy(update={"fit": False})), evaluate(plain)
    assert list(refitted.fit.parts) == ["error"]
    assert refitted.formula.values != shipped.formula.values
    assert refitted.estimate.trusted
    assert refitted.estimate.relative < shipped.estimate.relative
