"""Fronts like distance^p with p < 1, on Barenblatt's solutions of u_t = laplace(u^m)."""

import numpy as np
import pytest

from asys_mcp.evaluation.fitting.default_loss import DEFAULT_LOSSES
from asys_mcp.evaluation.scoring.strict import strict_scores
from asys_mcp.evaluation.scoring.strict.splines.adaptation import first_mesh, scheme_of
from asys_mcp.evaluation.scoring.strict.splines.equation import ErrorEquation
from asys_mcp.evaluation.scoring.strict.splines.form import form_of
from asys_mcp.evaluation.scoring.strict.splines.sampling import Sampler
from tests.evaluation.fitting.fits import bound, fitted
from tests.problem import made


def porous(m):
    return made.problem(
        domain={"x": [-7, 7], "t": [0, 2]},
        equation=f"u_t = (u^{m})_xx",
        initial=f"u = max(1 - {m - 1}/{2 * m * (m + 1)}*x^2, 0)^(1/{m - 1})",
        boundary="u = 0",
    )


def mound(m, width=1.0, power=None):
    inside = f"max({width} - {m - 1}/{2 * m * (m + 1)}*x^2/(1 + t)^(2/{m + 1}), 0)"
    return f"{inside}^({power or f'1/{m - 1}'})/(1 + t)^(1/{m + 1})"


@np.errstate(all="ignore")
def first_equation(candidate, tolerance):
    form = form_of(candidate.problem)
    scheme = scheme_of(form, 1)
    mesh = first_mesh(form, form.domain, scheme, 0.4, [])
    return ErrorEquation(Sampler(form, candidate), mesh, scheme.degree, tolerance)


def estimate_of(m, text):
    return strict_scores(made.bound(porous(m), text), 0).estimate


@pytest.mark.parametrize("m", [3, 4, 7])
def test_the_exact_solution_scores_round_off(m):
    estimate = estimate_of(m, mound(m))
    assert (estimate.why, estimate.relative < 1e-14) == ("", True)


def test_a_round_front_in_a_plane_leaves_no_defect():
    problem = made.problem(
        domain={"x": [-6, 6], "y": [-6, 6], "t": [0, 1]},
        equation="u_t = laplace(u^3)",
        initial="u = sqrt(max(1 - (x^2 + y^2)/18, 0))",
        boundary="u = 0",
    )
    exact = made.bound(problem, "sqrt(max(1 - (x^2 + y^2)/18/(1 + t)^(1/3), 0))/(1 + t)^(1/3)")
    equation = first_equation(exact, 1e-10)
    assert (equation.defect.doubt, len(equation.defect.fronts)) == ("", 2)
    assert np.abs(sum(equation.loads.values())).max() < 1e-12


def test_an_error_away_from_the_front_is_measured():
    estimate = estimate_of(3, f"(1 + 1e-7)*{mound(3)}")
    assert (estimate.why, estimate.relative) == ("", pytest.approx(1e-7, rel=0.01))


@pytest.mark.parametrize(("m", "shift"), [(3, 1e-6), (4, 1e-4), (7, 1e-11)])
def test_a_displaced_front_is_doubted(m, shift):
    """The figures are 0.4, 0.1 and 0.0001 of the true errors."""
    assert "displaced" in estimate_of(m, mound(m, width=1 + shift)).why


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (f"{mound(3)} + where({mound(3)} > 0, 1e-3, 0)", "has a jump"),
        (f"{mound(3)} + tanh((x - t)/1e-13)", "has a jump"),
        (mound(3, power="1/3"), "like distance^0.33, which is too steep"),
    ],
)
def test_a_jump_in_the_field_or_in_the_flux_is_named(text, reason):
    assert reason in first_equation(made.bound(porous(3), text), 1e-8).defect.doubt


def test_a_fit_moves_the_front_inward():
    body = "torch.clamp(c - x**2 / 12 / (1 + t)**0.5, min=0).sqrt() / (1 + t)**0.25"
    values, _ = fitted(bound(porous(3), body, c=1.0001), [{"method": "lm"}], DEFAULT_LOSSES["strict"])
    assert values["c"] == pytest.approx(1, abs=1e-11)
