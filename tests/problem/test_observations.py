"""Observations as spreadsheets and NumPy save them."""

import numpy as np
import pytest

from asys_mcp.errors import AsysError
from asys_mcp.problem import ProblemSource, build_problem
from asys_mcp.problem.observations import MAX_OBSERVATIONS, describe_split, split
from tests.datafiles.samples import mat73, workbook
from tests.problem.made import findings, folder

X, T = np.array([0.25, 0.5, 0.75]), np.array([0.1, 0.2])
U = np.array([[-1.5, 2.25, 0.001], [4.0, 5.5, 6.0]])
ROWS = sorted([x, t, 0, U[i, j]] for i, t in enumerate(T) for j, x in enumerate(X))
BODY = "".join(f"{x},{t},{u}\n" for x, t, _, u in ROWS)
CLEAN = "x,t,u\n" + BODY
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")

SAME = {
    "clean": CLEAN,
    "semicolons and decimal commas": EUROPEAN,
    "all at once": "\ufeffsep=;\nRun 4: u against x, t;;\n;;\n"
    + EUROPEAN.upper().replace("\n", "\r\n;;\r\n"),
    "tabs in utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "code page": ("Données\n" + EUROPEAN).encode("cp1252"),
    "quoted decimal commas": "".join('"' + line.replace(";", '","') + '"\n' for line in EUROPEAN.split()),
    "savetxt": "# x t u\n" + BODY.replace(",", "  "),
    "other order and columns": ",U,note,Time,X\n"
    + "".join(f"7,{u},ok,{t},{x}\n" for x, t, _, u in ROWS[::-1]),
    "units": "x [m], t (s), u(x,t)\n" + BODY,
    "typeset numbers": CLEAN.replace("-", "−").replace("0.001", "1E-03"),
    "missing values": CLEAN + "0.1,0.1,\n0.2,0.1,NaN\n0.3,0.1,#N/A\n",
    "comments and a repeated header": CLEAN + "# second day\n#0.1,0.1,3\nx,t,u\n",
    "code fence": f"```csv\n{CLEAN}```\n",
}
REFUSED = {
    "no column named x, t": BODY,
    "no column named u": CLEAN.replace("u", "w"),
    "2 columns are named `u`": "x,t,u,u\n" + BODY,
    "no values": "x,t,u\n",
    "line 8 has more cells": CLEAN + "0,5,0,1,2,5\n",
    "line 8: `3 mm` in the column `u`": CLEAN + "0.5,0.1,3 mm\n",
    "line 8: `#DIV/0!` in the column `x`": CLEAN + "#DIV/0!,0.1,3\n",
    "line 8: an empty cell in the column `t`": CLEAN + "0.5,,3\n",
    "different decimal marks": EUROPEAN + "0,5;0,1;1.234\n",
    "may mean 1348 or 1.348": "x\tt\tu\n0\t0\t953\n1\t0\t1,348\n0\t1\t642\n1\t1\t1,161\n",
    "not finite": CLEAN + "0.5,0.1,1e999\n",
    "outside the domain, such as at t = 60": CLEAN + "0.5,60,3\n",
    "fewer than 4 points": "x,t,u\n" + "0.5,0.5,1\n" * 9,
    "limit of 20,000": "x,t,u\n" + "0,0,1\n" * (MAX_OBSERVATIONS + 1),
}


def read(path, content, name="data.csv", **entries):
    made = folder(path, **{"observations": name} | entries)
    if isinstance(content, dict):
        np.savez(path / name, **content)
    else:
        (path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return made.source


@pytest.mark.parametrize("form", SAME)
def test_csv_forms_give_the_same_rows(tmp_path, form):
    assert read(tmp_path, SAME[form]).observations == ROWS


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause(tmp_path, cause):
    with pytest.raises(AsysError, match=cause):
        read(tmp_path, REFUSED[cause])


def test_npz_as_a_grid_a_mesh_or_columns(tmp_path):
    x, t = np.meshgrid(X, T)
    columns = {"X": x.reshape(-1, 1), "time": t.ravel(), "U": U.ravel()}
    for arrays in ({"x": X, "t": T, "u": U}, {"x": x, "t": t, "u": U}, columns):
        assert read(tmp_path, arrays, "data.npz").observations == ROWS


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        ({"x": X, "t": T, "u": U[:, :2]}, "data.npz", r"shape \(2, 2\).* x \(3,\), t \(2,\)"),
        ({"x": X, "t": T, "u": U + 1j}, "data.npz", "real numbers"),
        ({"x": X, "t": T, "u": U.astype(object)}, "data.npz", "numeric arrays"),
        ({"x": X, "t": T, "u": np.zeros(100_000)}, "data.npz", "limit"),
        (CLEAN, "data.npz", "numpy.savez"),
        (CLEAN, "data.xlsx", "not an Excel workbook"),
        (CLEAN, "data.xls", "Save it as CSV"),
    ],
)
def test_other_files_are_refused(tmp_path, content, name, cause):
    with pytest.raises(AsysError, match=cause):
        read(tmp_path, content, name)


def test_a_complex_field_from_either_format(tmp_path):
    text = "x,t,u_re,u_im\n" + "".join(f"{x},{t},{u},{2 * u}\n" for x, t, _, u in ROWS)
    expected = sorted(ROWS + [[x, t, 1, 2 * u] for x, t, _, u in ROWS])
    assert read(tmp_path, text, complex="u").observations == expected
    assert (
        read(tmp_path, {"x": X, "t": T, "u": U * (1 + 2j)}, "data.npz", complex="u").observations == expected
    )


def test_binary_files_travel_as_plain_rows(tmp_path):
    table = [["x", "t", "u"], *([float(x), float(t), float(u)] for x, t, _, u in ROWS)]
    for path in (workbook(tmp_path, A=table), mat73(tmp_path, x=X, tt=T, usol=U.T)):
        sent = folder(tmp_path, observations=path.name).source.model_dump_json()
        path.unlink()
        assert ProblemSource.model_validate_json(sent).observations == ROWS


def test_a_key_that_settles_the_reading_keeps_the_digest_of_earlier_runs(tmp_path):
    """The first digest is from the release that took every square grid for `[t, x]`."""
    np.savez(tmp_path / "d.npz", x=X[1:], t=T, u=U[:, 1:])
    with pytest.raises(AsysError, match=r"`observations: \{file: d.npz, order: \[t, x\]\}`"):
        _ = folder(tmp_path, observations="d.npz").source
    assert folder(tmp_path, observations={"file": "d.npz", "order": "t x"}).digest.startswith("22947dfc0505")
    assert not folder(tmp_path, observations={"file": "d.npz", "order": "x t"}).digest.startswith(
        "22947dfc0505"
    )


def test_units_are_told_by_the_check_and_where_they_may_be_the_cause(tmp_path):
    (tmp_path / "d.csv").write_text("x,t,u\nmm,s,K\n" + BODY)
    ((severity, _, message),) = findings(folder(tmp_path, observations="d.csv"))
    assert severity == "note" and "x in mm, t in s, u in K, and nothing was converted" in message
    with pytest.raises(AsysError, match=r"outside the domain.*x in mm"):
        read(tmp_path, f"x,t,u\nmm,s,K\n{BODY}250,0.1,1\n")


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"decimal": "dot"}, "`decimal` under `observations` cannot hold `dot`"),
        ({"sheets": "A"}, "mean `sheet`"),
    ],
)
def test_a_wrong_key_is_named(tmp_path, keys, cause):
    with pytest.raises(AsysError, match=cause):
        read(tmp_path, CLEAN, observations={"file": "data.csv"} | keys)


def test_one_of_several_fields_may_be_observed(tmp_path):
    entries = {"equation": ["v_t = u", "u_t = v"], "initial": ["v = 0", "u = 0"]}
    assert read(tmp_path, CLEAN, **entries).observations == [[x, t, 1, u] for x, t, _, u in ROWS]


def test_the_held_out_share_has_no_point_in_common_with_the_rest(tmp_path):
    text = "x,t,u\n" + "".join(f"{k / 100},0.5,{repeat}\n" for k in range(100) for repeat in (1, 2))
    source = read(tmp_path, text, observations={"file": "data.csv", "held_out": 0.1})
    training, held_out = split(source, 1)
    assert (len(training.observations), len(held_out)) == (180, 20)
    assert not {row[0] for row in held_out} & {row[0] for row in training.observations}
    assert split(source, 1)[1] == held_out != split(source, 2)[1]


SERIES = "x,t,u\n" + "".join(f"0.5,{0.1 * k!r},{k}\n" for k in range(1, 10))


@pytest.mark.parametrize(
    ("initial", "fitted", "words"),
    [("u = x", [1, 2, 3, 4, 5, 6], "sees those at t <= 0.6"), ("u(x, 1) = x", [6, 7, 8, 9], "at t >= 0.6")],
)
def test_a_forecast_holds_out_what_follows_in_the_direction_of_the_run(tmp_path, initial, fitted, words):
    source = read(tmp_path, SERIES, initial=initial, observations={"file": "data.csv", "held_out_after": 0.6})
    training, held_out = split(source, 1)
    assert [row[-1] for row in training.observations] == fitted
    assert sorted(training.observations + held_out) == source.observations
    assert split(source, 2)[1] == held_out
    assert words in describe_split(build_problem(source))


@pytest.mark.parametrize(
    ("stated", "entries", "cause"),
    [
        ({"held_out_after": 0.9}, {}, r"nothing to score: the observations lie at t in \[0.1, 0.9\]"),
        ({"held_out_after": 0}, {}, "nothing to fit"),
        ({"held_out_after": 5}, {"initial": "u(x, 1) = x"}, "nothing to fit.*backwards"),
        ({"held_out_after": 0.5, "held_out": 0.25}, {}, "Keep one"),
        (
            {"held_out_after": 0.5},
            {"domain": {"x": [0, 1]}, "equation": "u_xx = 1", "initial": None, "boundary": "u = 0"},
            "this problem has none",
        ),
    ],
)
def test_a_forecast_needs_both_sides(tmp_path, stated, entries, cause):
    text = "x,t,u\n" + "".join(f"0.{k},0.{k},{k}\n" for k in range(1, 10))
    with pytest.raises(AsysError, match=cause):
        read(tmp_path, text, observations={"file": "data.csv"} | stated, **entries)
