"""The problems under `examples/problems`, and what is derived from a bare `problem.yaml`."""

import runpy

import numpy as np
import pytest
import torch

from asys_mcp.evaluation.scoring.paper import paper_losses
from asys_mcp.home import SHIPPED, Home
from asys_mcp.problem import ProblemFolder, derived
from asys_mcp.problem.initial import closed_form, initial_state
from asys_mcp.validation.references import reference
from asys_mcp.validation.settings import read_settings
from tests.problem.made import FIVE, built_in, findings, folder, problem, some_points

ROOT = SHIPPED / "examples/problems"
SECRETS = {
    "burgers": ["cole"],
    "kdv": ["64*t"],
    "sine_gordon": ["atan", "breather"],
    "reaction_diffusion": ["log("],
    "fujita": ["1024"],
    "graveleau_profile": ["0.856", "profile.csv"],
    "fisher_kpp": ["0.37", "1.45"],
}


def example(name):
    return ProblemFolder(ROOT / name)


@pytest.mark.parametrize("name", SECRETS)
def test_each_is_sound_and_shows_workers_nothing_of_its_solution(name):
    made = example(name)
    assert findings(made) == []
    seen = f"{made.task}{made.strategy}{made.references}{made.seed}{made.source.spec}".lower()
    assert not [secret for secret in [*SECRETS[name], "validation"] if secret in seen]


@pytest.mark.parametrize("name", ["kdv", "sine_gordon", "reaction_diffusion"])
def test_exact_solutions_score_at_round_off(name):
    made = example(name)
    settings = read_settings(made)
    texts = [settings.exact] if isinstance(settings.exact, str) else list(settings.exact.values())
    losses = paper_losses(closed_form(made.problem, texts, {}, settings.definitions), 1)
    assert losses["physics"] < 1e-20 and losses["ic"] < 1e-26 and losses["bc"] < 1e-14
    wrong = closed_form(made.problem, [f"1.001*({text})" for text in texts], {}, settings.definitions)
    assert paper_losses(wrong, 1)["physics"] > 1e-8


def test_the_burgers_data_are_cole_hopf_with_its_known_slope():
    solution = runpy.run_path(ROOT / "burgers/cole_hopf.py")["solution"]
    with np.load(ROOT / "burgers/cole_hopf.npz") as saved:
        np.testing.assert_allclose(saved["u"][25], solution(saved["x"], saved["t"][25]), atol=1e-12)
    # The steepest slope of this problem, as Basdevant and others (1986) give it.
    assert solution(np.array([1e-7]), 1.6037 / np.pi)[0] / 1e-7 == pytest.approx(-152.00516, rel=1e-6)


def test_the_graveleau_profile_has_the_known_exponent_and_solves_the_stated_equation():
    made = example("graveleau_profile")
    beta, profile = runpy.run_path(made.path / "solve_profile.py")["solve"](16)
    assert beta == pytest.approx(0.8563, abs=5e-5)
    assert beta == pytest.approx(made.validation["unknowns"]["beta"], abs=1e-7)
    s, saved = np.loadtxt(made.path / "profile.csv", delimiter=",", skiprows=1).T
    np.testing.assert_allclose(saved, profile(s), atol=1e-7)
    text = " + ".join(f"{c}*cos({k}*acos((2*s - 1)*(1 - 1e-12)))" for k, c in enumerate(profile.coef))
    assert paper_losses(closed_form(made.problem, [text], {"beta": beta}, {}), 1)["physics"] < 1e-10


def test_the_observations_are_the_reference_with_three_percent_noise(tmp_path):
    from scipy.interpolate import RegularGridInterpolator

    made = example("fisher_kpp")
    solved = reference(made, Home.locate(tmp_path))
    x, t, _, observed = np.array(made.source.observations).T
    true = RegularGridInterpolator((solved.t, solved.axes[0]), solved.values[0])((t, x))
    noise = (observed / true - 1)[true > 0.01]
    assert noise.std() == pytest.approx(0.03, abs=0.002) and abs(noise.mean()) < 0.003
    saved = np.loadtxt(made.path / "observations.csv", delimiter=",", skiprows=1)
    np.testing.assert_allclose(saved, runpy.run_path(made.path / "observe.py")["observe"](), atol=1e-5)


def test_the_fujita_reference_converges_close_to_the_blow_up(tmp_path):
    solved = reference(example("fujita"), Home.locate(tmp_path))
    assert solved.error < 1e-5
    assert solved.values.max() == pytest.approx((2 * 0.001 * 0.020406) ** -0.5, rel=0.05)


TIMED = [example(name).problem for name in SECRETS if name != "graveleau_profile"] + [*map(built_in, FIVE)]
TIMED += [
    problem(unknowns={"a": 2}, initial="u = max(a*x, 0.5) + softplus(x) + (x < 0.2)"),
    problem(domain={"x": [0, 1], "y": [0, 1], "z": [0, 1], "t": [0, 1]}, initial="u = 1", boundary="u = 1"),
]


@pytest.mark.parametrize("stated", TIMED, ids=lambda stated: stated.name)
def test_the_derived_seed_starts_from_the_initial_data(stated):
    points = some_points(stated).coordinates * np.append(np.ones(len(stated.axes)), 0)[:, None]
    namespace = {}
    exec(derived.seed(stated), namespace)
    values = namespace["Candidate"]().double()(torch.tensor(points.T)).detach().numpy().T
    np.testing.assert_allclose(values, initial_state(stated, stated.unknowns).formula(points), atol=1e-6)


def test_a_users_own_files_and_notes_replace_or_join_what_is_derived(tmp_path):
    made = folder(tmp_path, notes="It is even about 1/2.")
    assert "u_t = u_xx" in made.task and "`u(1, t) = 0`" in made.task
    assert made.references.endswith("It is even about 1/2.\n")
    (tmp_path / "seed").mkdir()
    for name in ("README.md", "seed/optim.py"):
        (tmp_path / name).write_text("# Mine")
    assert made.task == "# Mine"
    assert made.seed == {"model.py": derived.seed(made.problem), "optim.py": "# Mine"}
