import numpy as np
import pytest
from scipy.io import savemat

from asys_mcp.errors import AsysError
from asys_mcp.validation import reference, validate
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
