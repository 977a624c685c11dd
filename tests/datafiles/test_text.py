"""Tables as text: units, stray bytes, slipped cells, and COMSOL's exports."""

import pytest

from asys_mcp.errors import AsysError
from tests.datafiles.samples import PAIR, ROWS, WAVE_FUNCTION, T, U, X, read, rows_of, text
from tests.problem.made import problem

BODY = "".join(f"{x},{t},{u}\n" for x, t, u in ROWS)
SPACED = BODY.replace(",", " ")
PREAMBLE = [
    ("Model", "rod.mph"),
    ("Dimension", "1"),
    ("Description", "因变量, x, t, u"),
    ("Length unit", "mm"),
]
WIDE = [[x, *column] for x, column in zip(X, U.T, strict=True)]


def comsol(headings, rows=WIDE, comma=False):
    """Between spaces, a heading that fills its 25 places is followed by one space only."""
    line = ",".join if comma else lambda cells: "".join(f"{cell:<24} " for cell in cells).rstrip()
    about = [f"% {key},{value}" if comma else f"% {key + ':':<20}{value}" for key, value in PREAMBLE]
    return "\n".join([*about, f"% {line(headings)}", *(line([str(cell) for cell in row]) for row in rows)])


def at_times(form):
    return [form.format(t) for t in T]


SAME = {
    "units under the header": ("x,t,u\nmm,s,°C\n" + BODY, "x in mm, t in s, u in °C"),
    "bracketed units in a comment": ("# x t u\n# [mm] [s] [1]\n" + SPACED, "x in mm, t in s, and"),
    "units between spaces": ("x t u\nm s 1\n" + SPACED, "x in m, t in s, and"),
    "a reciprocal unit": ("x;t;u\n-;;1/s\n" + BODY.replace(",", ";"), "as u in 1/s"),
    "units beside spaced names": ("x [mm] t (s) u(x, t)\n" + SPACED, "x in mm, t in s, and"),
    "a title that names them all": ("Results,x,t,u\nx,t,u\n" + BODY, ""),
    "a title under a comment": ("x,t,u\n# t, x, u were logged\n" + BODY, ""),
    "markdown": ("|x|t|u|\n|--:|---|---|\n" + "".join(f"|{x}|{t}|{u}|\n" for x, t, u in ROWS), ""),
    "shift-jis": (("x,t,u,備考\n" + BODY.replace("\n", ",＝あ、\n")).encode("shift_jis"), ""),
    "a stray byte in utf-8": (f"x,t,u,by\n{BODY.replace('-', '−')}".encode()[:-1] + b",\x81\xff\n", ""),
    "a note of two lines": ("x,t,u,note\n" + BODY[:-1] + ',"one,\ntwo"\n,,,checked\n', ""),
    "wide digits": ("x,t,u\n" + BODY.replace("2.25", "２．２５"), ""),
    "a comment like a row": (
        "id,x,t,u\n" + "".join(f"a,{row}\n" for row in BODY.split()) + "#2,0,0,1",
        "row 8",
    ),
    "a further axis": (
        "x,t,u,y\n" + "".join(f"{row},{k}\n" for k, row in enumerate(BODY.split())),
        "`y` varies",
    ),
    "fortran": ("x t u\n" + SPACED.replace("0.001", "1.0D-03"), ""),
    "published names": ("x,tt,usol\n" + BODY, "`tt` was taken for t, `usol` was taken for u"),
    "a temperature is no time": ("x,time,u,T (K)\n" + BODY.replace("\n", ",300\n"), ""),
    "a time with its unit": ("x,time_s,u\n" + BODY, "`time_s` was taken for t"),
    "another case": ("x,T,u,T_s\n" + BODY, "`T` was taken for t"),
    "remarks between the rows": (
        "# x t u\n" + SPACED.replace("\n", "\n# t = 0\n# x and t as above\n#x  t  u\n", 1),
        "",
    ),
    "a last row without its note": ("x,t,u,note\n" + BODY.replace("\n", ",ok\n", 5), ""),
    "comsol": (comsol(["X", *at_times("u (K) @ t={}")]), "x in mm, u in K"),
    "comsol csv": (comsol(["x", *at_times("u (mol/m^3) @ t={}")], comma=True), "x in mm, u in mol/m^3"),
    "comsol, long names": (comsol(["x", *at_times("comp1.u (W/(m*K)) @ 1: Time={} s, k=2")]), "t in s"),
    "comsol csv, a sweep": (comsol(["x", *at_times("u @ t={}, k=2")], comma=True), "x in mm"),
    "comsol, outside": (comsol(["x", *at_times("u @ t={}")], [*WIDE, [0.9, "NaN", "NaN"]]), "x in mm"),
    "comsol, long table": (comsol(["x", "Time (s)", "u (1)"], ROWS), "x in mm, t in s, and"),
}
REFUSED = {
    "line 2 has 3 cells for 4 column names": "x t u w\n0.1 0.2 7\n" + SPACED.replace("\n", " 1\n"),
    "line 3 has more cells": "x,t,u,note\n0,0,953,\n1,0,1,348,\n",
    "line 3: `1,348` may be one number": "x,t,u,note\n0,100,953\n1.5,0,1,348\n0,0,9\n",
    "line 2: `1,050` may be one number": "x,t,u,note\n1.5,0,1,050\n",
    "line 2: `1,348.5` may be one number": "x,t,u,\n1.5,0,1,348.5\n",
    "line 3: `1,200` may be one number": "x,t,u,sd,note\n0.5,0,2.5,0.1\n0.5,1,200,2.5,0.1\n",
    "line 3 has fewer cells": "x,t,u,note\n0,0,953,ok\n1,0,95",
    "line 8 is a second header": f"# x t u\n{SPACED}# t x u\n{SPACED}",
    "line 9 is a second header": f"x,t,u\n{BODY}\n# x,t,v\n# second run\n{BODY}",
    "line 3 is a second header": "# x t u\n0 0 1\n# columns: t x u\n0 1 1\n",
    "line 13 is a second header": "\n".join(comsol(["x", f"u @ t={t}", "w"]) for t in T),
    "different length units": "\n".join(
        comsol(["x", "t", "u"], ROWS).replace("mm", unit) for unit in ("mm", "m")
    ),
    '`time_s`, `T`.*names: {t: "time_s"}': "x,time_s,T,u\n0,0,300,1\n",
    "`Zeit`, `T`": "x,Zeit,T,u\n0,0,300,1\n",
    "`x_mm`, `X`": "x_mm,t,X,u\n0,0,0.2,1\n",
    "line 2 is not valid CSV": 'x,t,u,note\n0,0,1,"a\n' + BODY,
    "line 8: `mm` in the column `x`": f"x,t,u\n{BODY}mm,s,K\n",
    "line 2: `n/a` in the column `x`": "x,t,u\nn/a,1,1\n" + BODY,
    "line 2: `3 mm` in the column `x`": "x,t,u\n3 mm,2 s,4 K\n" + BODY,
    "line 8: `5\ufffd` in the column `u`": f"x,t,u\n{BODY}0,0,5".encode() + b"\x81",
    r"named u, among: x, t, w\. .*names: \{u: NAME\}": "x,t,w\n" + BODY,
    "no column named t": comsol(["x", "T (K)", "u"]),
    "format Spreadsheet": "% Model: a.mph\n% Grid\n0 1\n% Data\n% u @ t=0\n1 2\n",
    "it is empty": "",
    "is not text": b"PK\x03\x04" + BODY.encode(),
}


@pytest.mark.parametrize("form", SAME)
def test_forms_give_the_same_values_and_say_what_was_seen(tmp_path, form):
    content, said = SAME[form]
    samples = read(text(tmp_path, content))
    assert rows_of(samples) == ROWS
    assert said in "".join(samples.notes) and bool(said) == bool(samples.notes)


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_place(tmp_path, cause):
    with pytest.raises(AsysError, match=cause):
        read(text(tmp_path, REFUSED[cause]))


@pytest.mark.parametrize(
    ("rows", "is_noted"),
    [("0,0,3,120\n1,0,4,250", True), ("0,0,3,5\n1,0,4,", True), ("0,0,3,120\n1,0,4,25", False)],
)
def test_a_spare_column_that_may_be_the_rest_of_a_number_is_noted(tmp_path, rows, is_noted):
    samples = read(text(tmp_path, f"x,t,u,count\n{rows}\n"))
    assert samples.values.tolist() == [[3, 4]] and ("two cells" in "".join(samples.notes)) == is_noted


def test_a_sweep_needs_a_choice(tmp_path):
    headings = ["x", *at_times("T (K) @ t={}, k=1"), *at_times("T (K) @ t={}, k=2")]
    path = text(tmp_path, comsol(headings, [[x, 0, 0, *values] for x, *values in WIDE]))
    with pytest.raises(AsysError, match=r'names: {u: "T @ k=1"}'):
        read(path, names={"u": "T"})
    assert rows_of(read(path, names={"u": "T @ k=2"})) == ROWS


def test_several_fields_alternate_in_time(tmp_path):
    headings = ["x", *(f"{name} @ t={t}" for t in T for name in ("v", "vv", "u"))]
    path = text(tmp_path, comsol(headings, [[x, -a, 0, a, -b, 0, b] for x, a, b in WIDE]))
    assert rows_of(read(path, PAIR)) == [(x, t, u, -u) for x, t, u in ROWS]


def test_a_steady_table_may_hold_one_parameter(tmp_path):
    steady = problem(domain={"x": [0, 1]}, equation="u_xx = 1", initial=None, boundary="u = 0")
    path = text(tmp_path, comsol(["x", "u @ Re=100", "Velocity magnitude (m/s)"]))
    assert rows_of(read(path, steady)) == list(zip(X, U[0], strict=True))


def test_complex_numbers_in_one_column(tmp_path):
    cells = {
        "1.5-2e-3i": (1.5, -0.002),
        "1E-2+3i": (0.01, 3),
        "(-1-1j)": (-1, -1),
        "-1e-3i": (0, -0.001),
        "4": (4, 0),
    }
    content = "x,t,u\n" + "".join(f"0.{k},0,{cell}\n" for k, cell in enumerate(cells))
    assert [row[2:] for row in rows_of(read(text(tmp_path, content), WAVE_FUNCTION))] == list(cells.values())
    with pytest.raises(AsysError, match="only real numbers"):
        read(text(tmp_path, "x,t,u\n" + BODY), WAVE_FUNCTION)


def test_a_stated_name_has_no_stand_in(tmp_path):
    with pytest.raises(AsysError, match="no column named measured"):
        read(text(tmp_path, "x,t,u\n" + BODY), names={"u": "measured"})
    with pytest.raises(AsysError, match=r"holds `w`. Choose from the problem's own names: x, t, u"):
        read(text(tmp_path, "x,t,u\n" + BODY), names={"w": "u"})
