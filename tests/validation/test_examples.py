"""The example problems: each stated solution against our solvers, which share nothing with it."""

from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from asys_mcp.problem import ProblemFolder
from asys_mcp.validation import reference, validate
from tests.validation.problems import distance, formula, write

EXAMPLES = Path(__file__).parents[2] / "examples/problems"


@pytest.mark.parametrize("name", ["kdv", "sine_gordon", "reaction_diffusion"])
def test_a_solver_finds_the_exact_solution(name, tmp_path, home):
    example, stored = ProblemFolder(EXAMPLES / name), {"times": 5, "grid": 256}
    exact = reference(write(tmp_path, example.source.spec, **example.validation | stored), home)
    solved = reference(write(tmp_path, example.source.spec, **stored), home)
    assert solved.method != exact.method
    assert distance(solved.values, exact.values) < 1e-5


def test_a_solver_finds_the_shock_of_cole_and_hopf(tmp_path, home):
    example = ProblemFolder(EXAMPLES / "burgers")
    data = reference(example, home)
    stored = {"times": len(data.t), "grid": len(data.axes[0]), "tolerance": 1e-4}
    solved = reference(write(tmp_path, example.source.spec, **stored), home)
    assert solved.axes[0] == pytest.approx(data.axes[0])
    assert distance(solved.u, data.u) < 1e-5


def test_fujita_blows_up_at_its_known_time(home):
    solved = reference(ProblemFolder(EXAMPLES / "fujita"), home)
    # At the peak u^-2 falls almost linearly to zero.
    slope, offset = np.polyfit(solved.t[-2:], solved.u[-2:, 0] ** -2, 1)
    assert -offset / slope == pytest.approx(0.020406, abs=1e-6)
    assert solved.error < 1e-5


def test_the_fisher_front_passes_through_its_noisy_observations(home):
    example = ProblemFolder(EXAMPLES / "fisher_kpp")
    solved = reference(example, home)
    x, t, _, observed = np.transpose(example.source.observations)
    assert distance(observed, RegularGridInterpolator((solved.t, solved.axes[0]), solved.u)((t, x))) < 0.06


def test_a_profile_without_time_has_an_error_and_an_exponent(home):
    example = ProblemFolder(EXAMPLES / "graveleau_profile")
    result = validate(example, formula(example, "0").with_scalars({"beta": 0.8563}), home)
    assert result.rel_l2 == pytest.approx(1)
    assert result.unknowns["beta"].rel_error < 1e-4
