"""Confidence intervals: their coverage, what they refuse to vouch for, and what they may read."""

import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from asys_mcp.evaluation.pipeline import assess
from asys_mcp.evaluation.records import ConfidenceInterval, Result, Size
from asys_mcp.evaluation.scoring.strict import strict_scores
from asys_mcp.evaluation.scoring.strict.estimate import estimate_error
from asys_mcp.problem import ProblemFolder, ProblemSource, build_problem, observations
from asys_mcp.problem.initial import closed_form
from benchmarks.intervals import CASES, intervals

EXAMPLES = Path(__file__).parents[2] / "examples" / "problems"
ROD = replace(CASES["six points"], points=40)
LINE = {
    "domain": {"x": [0, 1]},
    "equation": "u_xx = 0",
    "boundary": "u(0) = a; u(1) = a",
    "unknowns": {"a": 1},
}


def found(spec, rows, formula):
    problem = build_problem(ProblemSource(name="made", spec=spec, observations=rows))
    with np.errstate(all="ignore"):
        return estimate_error(closed_form(problem, [formula], problem.unknowns, {}), 1).intervals


def once(case, **entries):
    return next(intervals(replace(case, spec=case.spec | entries), 1))


def test_the_mean_of_five_values_gets_students_interval():
    values = [1.02, 0.97, 1.05, 0.99, 1.01]
    interval = found(LINE, [[k / 5, 0, u] for k, u in enumerate(values)], "a")["a"]
    expected = stats.t.interval(0.95, 4, np.mean(values), stats.sem(values))
    assert interval.trusted and (interval.lower, interval.upper) == pytest.approx(expected, abs=5e-5)


def test_each_field_counts_by_its_own_noise():
    """The field with the large values, and the large noise, would alone leave k far more open."""
    interval = once(CASES["two fields"])["k"]
    assert interval.trusted and interval.upper - interval.lower < 0.02


def test_coverage_on_repeated_noise():
    """Of 80 right intervals, 76 hold the truth on average, and 54 do so at half their width."""
    case = CASES["nonlinear, relative noise"]
    pairs = [(each[name], truth) for each in intervals(case, 40) for name, truth in case.truth.items()]
    assert sum(i.trusted and i.lower <= truth <= i.upper for i, truth in pairs) >= 70
    halved = sum(abs(i.estimate - truth) <= (i.upper - i.lower) / 4 for i, truth in pairs)
    assert halved <= 66


def test_a_poor_formula_gives_the_interval_of_a_good_one():
    poor = CASES["poor formula"]
    rough, good = once(poor)["D"], once(replace(poor, formula=poor.exact))["D"]
    width = good.upper - good.lower
    assert (rough.lower, rough.upper) == pytest.approx((good.lower, good.upper), abs=0.2 * width)


def test_constants_that_act_alike_are_not_determined_and_the_others_are():
    unknowns = {"D": 0.21, "a": 1, "b": 1, "idle": 2}
    each = once(ROD, unknowns=unknowns, initial="u = a*b*sin(pi*x)")
    assert each["D"].trusted and each["D"].lower < 0.2 < each["D"].upper
    for name in ("a", "b", "idle"):
        assert each[name].lower is None and "do not determine it" in each[name].describe()


def test_constants_that_one_mode_cannot_tell_apart_get_no_trusted_interval():
    each = once(ROD, unknowns={"D": 0.15, "k": 0.5}, equation="u_t = D*u_xx - k*u")
    assert not any(interval.trusted for interval in each.values())


def test_a_wrong_equation_is_noticed():
    wrong = replace(ROD, exact=["exp(-D*pi^2*t)*sin(pi*x) + 0.05*sin(2*pi*x)"], points=100)
    assert "does not explain them" in once(wrong)["D"].why


def test_a_wide_interval_is_trusted_only_where_the_response_is_linear():
    rows = [[k / 5, 0, u] for k, u in enumerate([0.1, 1.9, 0.4, 1.7, 0.9])]
    assert found(LINE, rows, "a")["a"].trusted
    cubed = LINE | {"boundary": "u(0) = a^3; u(1) = a^3"}
    assert "far from linear" in found(cubed, rows, "a^3")["a"].why


def test_limits_cut_an_interval_or_contradict_it():
    free = once(ROD)["D"]
    cut = once(ROD, unknowns={"D": {"guess": 0.21, "min": free.estimate}})["D"]
    assert cut.trusted and (cut.lower, cut.upper) == pytest.approx((free.estimate, free.upper), rel=1e-3)
    assert "outside its limit of 0.25" in once(ROD, unknowns={"D": {"guess": 0.3, "min": 0.25}})["D"].why


@pytest.mark.parametrize("split", [{"held_out_after": 0.5}, {"held_out": 0.5}])
def test_only_the_data_loss_reads_what_is_held_out(split):
    def result(rows):
        problem = build_problem(source.model_copy(update={"observations": rows}))
        formula = closed_form(problem, ROD.formula, problem.unknowns, {}).formula
        return assess(problem, formula, 1, "strict", None, Size())

    rows = [[0.5, t, 0, round(np.exp(-2 * t), 2)] for t in np.linspace(0.1, 0.9, 8)]
    source = ProblemSource(
        name="made", spec=ROD.spec | {"observations": {"file": "-"} | split}, observations=rows
    )
    hidden = observations.split(source, 1)[1]
    before, after = result(rows), result([[*row[:-1], row[-1] + (row in hidden)] for row in rows])
    assert after.scores["strict"]["data"] > 0.5 > 100 * before.scores["strict"]["data"]
    assert before.intervals["D"].trusted and before.summary("strict")["intervals"]["D"]["lower"] < 0.203
    unread = {"scores": {"strict": {"data"}, "paper": {"data"}}}
    assert after.model_dump(exclude=unread) == before.model_dump(exclude=unread)
    assert Result.from_json(before.model_dump_json()) == before


def test_an_interval_is_rounded_outwards():
    interval = ConfidenceInterval(estimate=0.2, lower=0.19178, upper=0.20612, trusted=True)
    assert interval.describe() == "95% interval [0.191, 0.207]"


def test_an_observation_that_repeats_a_condition_shows_no_noise():
    sloped = LINE | {"boundary": "u(0) = 0; u(1) = a"}
    assert "too few observations" in found(sloped, [[0, 0, 0], [0.5, 0, 0.52]], "a*x")["a"].why


@pytest.mark.parametrize(
    ("name", "formula", "width"),
    [
        ("fisher_kpp", "1/(1 + exp(2*x))", 0.06),
        ("hamilton_jacobi", "g + t*(d1*g_xx + d2*g_yy + b1*g_x^2 + b2*g_y^2)", 0.2),
    ],
)
def test_the_examples_constants_are_recovered_from_a_crude_formula_and_the_first_guesses(
    name, formula, width
):
    example = ProblemFolder(EXAMPLES / name)
    start = {"g": "0.6*cos(x) + 0.5*sin(y) + 0.25*cos(x + y)"}
    crude = closed_form(example.problem, [formula], example.problem.unknowns, start)
    each = strict_scores(crude, 1).estimate.intervals
    for constant, truth in example.validation["unknowns"].items():
        interval = each[constant]
        assert interval.trusted and interval.lower < truth < interval.upper < interval.lower + width * abs(
            truth
        )


def test_the_hamilton_jacobi_observations_are_those_of_their_script():
    example = ProblemFolder(EXAMPLES / "hamilton_jacobi")
    saved = np.loadtxt(example.path / "observations.csv", delimiter=",", skiprows=1)
    np.testing.assert_allclose(saved, runpy.run_path(example.path / "observe.py")["observe"](), atol=1e-4)
    assert len(observations.split(example.source, 1)[1]) == 4 * 16 * 16
