"""Each mistake is reported with its line, its cause and a remedy."""

import pytest

from tests.problem.made import findings, folder

LINES = {
    "domain": "{x: [0, 1], t: [0, 1]}",
    "equation": "u_t = u_xx",
    "initial": "u = sin(pi*x)",
    "boundary": "\n  - u(0, t) = 0\n  - u(1, t) = 0",
}
"""`boundary` is on line 4, its conditions are on 5 and 6, and a further entry is on 7."""
PLANE = "{x: [0, 1], y: [0, 1], t: [0, 1]}"
DOUBLING = "".join(f"\n  f{k + 1}(s): f{k}(s) + f{k}(s + {k})" for k in range(30))

MISTAKES = [
    # The equation.
    ({"equation": "u_t = nu*u_xx"}, 2, "`nu` is an unknown symbol", "Declare it"),
    ({"equation": "ut = uxx"}, 2, "unknown symbol", "`u_t`?"),
    ({"equation": "u_t = uu_x"}, 2, "unknown symbol", "`u*u_x`?"),
    ({"equation": "u_t = Sin(u)"}, 2, "unknown function", "`sin`?"),
    ({"equation": "u_t = u_yy"}, 2, "not a derivative", "Add the missing coordinate"),
    ({"equation": "u_t - u_xx"}, 2, "exactly one `=`", "Write it as"),
    ({"equation": "u_t = (u_xx"}, 2, "closing `)`", "Complete"),
    ({"equation": "u_t = 0,5*u_xx"}, 2, "comma", "decimals with a point"),
    ({"equation": r"u_t = \nu u_xx"}, 2, "character", "LaTeX"),
    ({"equation": "u_t = __import__('os')"}, 2, "character '_'", "Remove it"),
    ({"equation": "u_t = u_xx/2u"}, 2, "two ways", "Add brackets"),
    ({"equation": "u_t = e^2x"}, 2, "two ways", "`exp(2*x)`"),
    ({"equation": "u_t = sin x/2"}, 2, "two ways", "Add brackets"),
    ({"equation": "u_t = ∂²u/∂x"}, 2, "orders", "Write it as"),
    ({"equation": "u_t = max(u)"}, 2, "takes 2", "Check the commas"),
    ({"equation": "u_t = diff(u, 2)"}, 2, "needs a coordinate", "Write it as"),
    ({"equation": "u_t = u(1 - x)"}, 2, "cannot be evaluated", "put `*`"),
    ({"equation": "u_t = u_xx/0"}, 2, "division by zero", "Check"),
    ({"equation": "u_t = i*u_xx"}, 2, "imaginary part, but `u` is not declared complex", "under `complex`"),
    ({"equation": "u_xx = 1"}, 2, "No equation holds `u_t`", "remove `t`"),
    ({"equation": "u_t^2 = u_xx"}, 2, "not linear", "Solve it"),
    ({"equation": "u_t = hilbert(u)"}, 4, "periodic axis", "Write `boundary: periodic`"),
    ({"equation": "u_t = u_xx + sqrt(u - 2)"}, 2, "not finite", "Check"),
    ({"equation": "u_t = grad(u)", "domain": PLANE}, 2, "is a vector", "Take its `div`"),
    ({"equation": "u_t = mass(u)", "domain": PLANE}, 2, "one space axis", "Remove"),
    ({"equation": "|\n  u_t = u_xx\n    + u\n  v_t = w", "fields": "u, v"}, 5, "`w`", "Declare"),
    # Initial data.
    ({"initial": None}, None, "no initial data", "Add `u = ...`"),
    ({"equation": "u_tt = u_xx"}, 3, "`u_t` has no initial data", "Add `u_t = ...`"),
    ({"initial": "[u = 0, u_t = 0]"}, 3, "takes no initial data", "needs `u = ...`"),
    ({"initial": "[u = 0, u = x]"}, 3, "twice", "Remove one"),
    ({"initial": "u = exp(i*x)"}, 3, "complex data", "under `complex`"),
    ({"initial": "u = sin(pi*x)/x^2"}, 3, "not finite at x = 0.", "guard it"),
    ({"initial": "u = sin(pi*x)/(x - 0.3)"}, 3, "not finite at x = 0.3.", "guard it"),
    ({"domain": "{x: [0, 1]}", "equation": "u_xx = 1"}, 3, "no time", "Add `t"),
    # Conditions.
    ({"boundary": "u(0, t) = 0"}, 4, "missing at x = 1", "`u(1, t) = 0`"),
    ({"boundary": "u(0, t) = 0; u_x(0, t) = pi"}, 4, "none at that end", "`u(1, t) = 0`"),
    ({"equation": "u_t = -u_xxxx"}, 4, "takes 4 conditions", "`u_x(0, t) = 0`"),
    ({"boundary": "\n  - u = 0\n  - u_x(0, t) = pi"}, 5, "surplus", "Remove"),
    ({"boundary": "\n  - periodic\n  - u(0, t) = 0", "initial": "0"}, 6, "surplus", "Remove"),
    ({"boundary": "periodic; u = 0"}, 4, "holds nowhere", "Remove"),
    ({"boundary": "\n  - u(0, t) = 0; u(1, t) = a\n  - u(1, t) = 0"}, 5, "`a`", "Declare"),
    ({"boundary": "\n  u(0, t) = 0\n\n  u(2, t) = 0"}, 7, "outside the domain", "Correct"),
    ({"boundary": "u(x, 0) = 0"}, 4, "cannot fix the time", "move it to `initial`"),
    ({"boundary": "u(0, t) = -u(1, t)"}, 4, "more than one place", "one side at a time"),
    ({"boundary": "u_n = 0 at x = 0, 0.5"}, 4, "no normal", "Name the derivative"),
    ({"boundary": "absorbing"}, 4, "not a condition", "Write `periodic`"),
    # Other entries.
    ({"domain": None}, None, "`domain` is missing", "Add it"),
    ({"domain": "{x: [1, 0], t: [0, 1]}"}, 1, "[1, 0]", "lower end first"),
    ({"initial": "u(x, 0.5) = x"}, 3, "not an end", "first or the last"),
    ({"domain": "{x: [0, 1], t: [0, inf]}"}, 1, "infinite", "Give a last time"),
    ({"domain": "\n  x: [0, 1]\n  t: 1"}, 3, "range of `t`", "as in"),
    ({"constants": "{nu: 0,5}"}, 7, "no value", "decimals with a point"),
    ({"constants": "\n  a: 1\n  b: x"}, 9, "not a constant", "under `definitions`"),
    ({"constants": "\n  a: a + 1"}, 8, "in terms of itself", "Break"),
    ({"constants": "{x: 1}"}, 7, "already declared", "Rename"),
    ({"definitions": "{u_x: 1}"}, 7, "is a derivative", "another name"),
    ({"unknowns": "\n  D:"}, 8, "no value", "Give it one"),
    ({"unknowns": "\n  D: 1"}, 8, "in no equation", "Use or remove"),
    ({"radial": "true"}, 7, "true or false", "`radial: 3`"),
    ({"positive": "v"}, 7, "not a field", "Choose from: u"),
    ({"conserved": "x"}, 7, "not a real function of the fields", "Write it as"),
    ({"singular_time": "0.5"}, 7, "not after", "End that sooner"),
    ({"paper_scoring": "{physics: finite_volume}"}, 7, "`div(...)`", "Choose another"),
    ({"bc": "periodic"}, 7, "unknown entry", "under `boundary`"),
    ({"budgte": "3"}, 7, "unknown entry", "`budget`?"),
    ({"format": "2"}, 7, "format `2`", "upgrade"),
    ({"observations": "none.csv"}, 7, "No such file", "Check the path"),
    ({"validation": "\n  times: 3\n  grdi: 3"}, 9, "`grdi`", "grid"),
    ({"validation": "\n  exact: exp(-k*t)"}, 8, "`k` is an unknown symbol", "Declare"),
    ({"validation": "{data: none.npz}"}, 7, "No such file", "Check the path"),
    # YAML.
    ({"title": "a\ntitle: b"}, 8, "given twice", "remove one"),
    ({"title": "Heat: a test"}, 7, "not valid YAML", "quotes"),
    ({"title": "&a b\nnotes: *a"}, 8, "aliases", "Name what is repeated"),
    ({"title": "[" * 5000}, 7, "nested", "Check the brackets"),
    # Limits.
    ({"equation": "u_t = u_xxxxx"}, 2, "order 4 in space", "as a system"),
    ({"equation": "u_ttt = u"}, 2, "2 in time", "as a system"),
    ({"domain": "{x: [0, 1], y: [0, 1], z: [0, 1], w: [0, 1]}"}, 1, "4 space axes", "one to three"),
    ({"equation": "u_t = u" + " + u" * 1000}, 2, "limit is 4,000", "Name its parts"),
    ({"equation": "u_t = " + "(" * 900 + "u" + ")" * 900}, 2, "more than 40 deep", "Name its parts"),
    ({"equation": "u_t = 1e999*u"}, 2, "too large", "Rescale"),
    ({"equation": "u_t = f30(u)", "definitions": "\n  f0(s): s" + DOUBLING}, ..., "ritten out", ""),
    ({"notes": "n" * 100_000}, None, "limit of 100,000 bytes", "Shorten"),
]
WARNINGS = [
    ({"equation": "u_t = -u_xx"}, 2, "ill-posed"),
    ({"equation": "u_t = D*u_xx", "unknowns": "{D: 1}"}, 7, "Add `observations`"),
    ({"definitions": "\n  answer: exp(-t)"}, 8, "workers see it"),
    ({"validation": "\n  exact: exp(-t)*sin(pi*x)"}, 8, "misses the equation"),
    ({"validation": "\n  exact: 2*exp(-pi^2*t)*sin(pi*x)"}, 8, "misses the initial data"),
    (
        {
            "initial": "cos(x)",
            "boundary": "u(0, t) = 1; u(1, t) = cos(1)",
            "validation": "{exact: cos(x)/e^t}",
        },
        5,
        "`u(0, t) = 1`",
    ),
]
NOTES = [
    ({"initial": "u = x"}, 6, "disagree with the boundary condition `u(1, t) = 0`, by 1"),
    ({"boundary": "periodic"}, 3, "`u_x periodic in x`"),
]
SOUND = [
    {"validation": "\n  exact: u(x, t) = exp(-pi^2*t)*sin(pi*x)"},
    {"equation": "∂u/∂t = ∂²u/∂x² + V_x", "definitions": "{V: W^2, W: x}"},
    {"equation": "u_t + u_x = 0", "boundary": "u(0, t) = -sin(pi*t)"},
    {"initial": "exp(-((x - 0.3)/1e-4)^2)"},
    {"initial": "(0.3 < x < 0.6)"},
    {"initial": "exp(-100*(x - 0.5)^2)", "boundary": "decay at x = 0, 1"},
    {"domain": PLANE, "equation": "u_t = Δu", "boundary": "u = 0 at x = 0, 1; neumann at y = 0, 1"},
]


def found(path, entries):
    text = "".join(f"{key}: {value}\n" for key, value in (LINES | entries).items() if value is not None)
    return findings(folder(path, text))


@pytest.mark.parametrize(("entries", "line", "cause", "remedy"), MISTAKES, ids=[m[2] for m in MISTAKES])
def test_mistakes(tmp_path, entries, line, cause, remedy):
    ((severity, found_line, message),) = found(tmp_path, entries)
    assert severity == "mistake"
    assert cause in message and remedy in message
    assert found_line > 7 if line is ... else found_line == line


@pytest.mark.parametrize(("entries", "line", "cause"), WARNINGS, ids=[w[2] for w in WARNINGS])
def test_warnings(tmp_path, entries, line, cause):
    ((severity, found_line, message),) = found(tmp_path, entries)
    assert (severity, found_line) == ("warning", line)
    assert cause in message


@pytest.mark.parametrize(("entries", "line", "cause"), NOTES, ids=[n[2] for n in NOTES])
def test_notes(tmp_path, entries, line, cause):
    ((severity, found_line, message),) = found(tmp_path, entries)
    assert (severity, found_line) == ("note", line)
    assert cause in message


@pytest.mark.parametrize("entries", SOUND)
def test_sound_problems_pass(tmp_path, entries):
    assert found(tmp_path, entries) == []
