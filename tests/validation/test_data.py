import hashlib

import numpy as np
import pytest
from scipy.io import savemat

from asys_mcp.errors import AsysError
from asys_mcp.validation import reference, validate
from asys_mcp.validation.cache import cache_folder
from asys_mcp.validation.references import References
from asys_mcp.validation.settings import read_settings
from asys_mcp.validation.summary import summarized
from tests.problem.made import findings
from tests.validation.problems import HEAT, HEAT_SOLUTION, formula, write

X, T = np.linspace(0, 1, 9), np.linspace(0, 0.1, 9)


def heat(x, t):
    return np.exp(-(np.pi**2) * t) * np.sin(np.pi * x)


U = heat(X, T[:, None])
SCATTERED = np.random.default_rng(0).random((2, 200)) * [[1], [0.1]]


def spreadsheet(path):
    rows = [f"{t};{heat(x, t)};{x}".replace(".", ",") for x in X for t in T]
    path.write_text("\r\n".join(["Run 7", "T;U;X", "", *rows]), encoding="utf-8-sig")


FILES = {
    "grid.npz": lambda path: np.savez(path, x=X, t=T, u=U),
    "square_and_transposed.npz": lambda path: np.savez(path, x=X, t=T, u=U.T),
    "meshes.npz": lambda path: np.savez(path, X=X + 0 * U, T=T[:, None] + 0 * U, U=U),
    "scattered.npz": lambda path: np.savez(path, x=SCATTERED[0], t=SCATTERED[1], u=heat(*SCATTERED)),
    "gaps.npz": lambda path: np.savez(path, x=X, t=T, u=np.where(np.eye(9), np.nan, U)),
    "longer.npz": lambda path: np.savez(
        path, x=X, t=2 * T, u=np.where(T[:, None] > 0.06, 7, heat(X, 2 * T[:, None]))
    ),
    "columns.mat": lambda path: savemat(path, {"x": X[:, None], "tt": T[:5, None], "usol": U[:5].T}),
    "sheet.csv": spreadsheet,
}


@pytest.mark.parametrize("name", FILES)
def test_every_layout_gives_the_same_error(name, tmp_path, home):
    folder = write(tmp_path, HEAT, data=name)
    FILES[name](folder.path / name)
    result = validate(folder, formula(folder, f"1.03*{HEAT_SOLUTION}"), home)
    assert (result.rel_l2, result.worst_slice) == pytest.approx((0.03, 0.03))
    assert name in result.method
    assert result.reference_error is None


def test_an_exact_solution_comes_before_data(tmp_path, home):
    assert reference(write(tmp_path, HEAT, data="absent.npz", exact="x"), home).method == "the exact solution"


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"x": X, "u": U}, "no array named `t`, only: x, u"),
        ({"x": X, "t": T, "u": U[1:]}, r"shape \(8, 9\)"),
        ({"x": X + 5, "t": T, "u": U}, "no value inside"),
        ({"x": X, "t": T, "u": 1j * U}, "real in the problem"),
        ({"x": X, "t": T, "u": U + np.inf}, "not finite"),
        ({"x": X, "t": T, "u": np.array([{}])}, "Cannot read"),
    ],
)
def test_a_bad_file_is_explained(arrays, message, tmp_path, home):
    folder = write(tmp_path, HEAT, data="u.npz")
    np.savez(folder.path / "u.npz", **arrays)
    with pytest.raises(AsysError, match=message):
        reference(folder, home)


@pytest.mark.parametrize("name", ["u.npz", "u.mat"])
@pytest.mark.parametrize("content", [b"", b"x,t,u\n" * 50])
def test_a_file_of_another_kind_is_refused(name, content, tmp_path, home):
    folder = write(tmp_path, HEAT, data=name)
    (folder.path / name).write_bytes(content)
    with pytest.raises(AsysError, match="Cannot read"):
        reference(folder, home)


PLATE = {
    "domain": {"x": [0, 1], "y": [0, 1]},
    "equation": "laplace(u) = -5*pi^2*sin(pi*x)*sin(2*pi*y)",
    "boundary": "u = 0",
}
MODE = "sin(pi*x)*sin(2*pi*y)"


def test_a_square_grid_from_meshgrid_is_never_transposed(tmp_path, home):
    folder = write(tmp_path, PLATE, data="u.npz")
    x, y = np.meshgrid(X, X)
    np.savez(folder.path / "u.npz", x=X, y=X, u=np.sin(np.pi * x) * np.sin(2 * np.pi * y))
    with pytest.raises(AsysError, match=r"`data: \{file: u.npz, order: \[y, x\]\}`"):
        validate(folder, formula(folder, MODE), home)
    folder = write(tmp_path, PLATE, data={"file": "u.npz", "order": ["y", "x"]})
    assert validate(folder, formula(folder, MODE), home).rel_l2 < 1e-14


def test_a_written_square_reference_states_its_order(tmp_path, home):
    arrays = summarized(References(write(tmp_path, PLATE, exact=MODE, grid=9), home))[1]
    folder = write(tmp_path, PLATE, data="u.npz")
    np.savez(folder.path / "u.npz", **arrays)
    assert validate(folder, formula(folder, MODE), home).rel_l2 < 1e-14


def test_how_a_file_was_read_is_said_beside_the_figure_and_by_the_check(tmp_path, home):
    folder = write(tmp_path, HEAT, data="u.npz")
    np.savez(folder.path / "u.npz", x=X, t=T, u=U)
    said = "`u` was read as [t, x], since the other orders miss the initial data"
    assert said in validate(folder, formula(folder, HEAT_SOLUTION), home).method
    ((severity, _, message),) = findings(folder)
    assert severity == "note" and said in message


def test_values_at_odds_and_absent_fields_are_told(tmp_path, home):
    pair = HEAT | {"equation": ["u_t = u_xx", "v_t = u"], "initial": ["u = 0", "v = 0"]}
    folder = write(tmp_path, pair, data="u.csv")
    (folder.path / "u.csv").write_text("x,t,nu,u\n" + "".join(f"{x},0,{a},{a}\n" for x in X for a in (1, 3)))
    method = reference(folder, home).method
    assert "no values of v" in method and "several values, up to 2 apart" in method


def test_what_was_measured_under_the_guessed_order_is_not_read(tmp_path, home):
    folder = write(tmp_path, HEAT, data="u.npz")
    (folder.path / "u.npz").write_bytes(b"any")
    then = hashlib.sha256(f'{folder.digest} {{"data":"u.npz"}}'.encode() + hashlib.sha256(b"any").digest())
    assert then.hexdigest()[:16] not in cache_folder(folder, read_settings(folder), home).name


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"file": "u.npz", "axes": "y x"}, "`axes` is not a key. Use one of: file, order"),
        ({"file": "u.npz", "decimal": "dot"}, "`data.decimal` cannot be 'dot'"),
        ({"order": "y x"}, "`data.file`"),
    ],
)
def test_a_wrong_key_is_named(data, message, tmp_path, home):
    with pytest.raises(AsysError, match=message):
        reference(write(tmp_path, HEAT, data=data), home)
