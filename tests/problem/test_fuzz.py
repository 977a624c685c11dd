"""Seeded random input: it is read rightly, or refused with a message, and never crashes."""

import os
import random
import re

import numpy as np

from asys_mcp.datafiles import DataFile
from asys_mcp.errors import AsysError
from asys_mcp.problem.data import read_values
from asys_mcp.problem.folder import BUILT_IN
from tests.problem.made import FIVE, bound, findings, folder, problem, some_points

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "120"))
NAMES = """
u u_x u_xx u_t u_tt u_n v x y r t pi i e 0 1 2 0.5 1e308 1e-320 sin sqrt log abs where max diff grad
div laplace mass hilbert integral dot periodic decay neumann at true null u0 u(0,t) d/dx du/dx f(s)
"""
WORDS = [
    *NAMES.split(),
    *"+-*/^=<|,;:'\"()[]{}#&!_.±∂Δ∇²ₓπ−\n\t \0",
    *[": ", "\n  ", "\n  - ", " at x = ", "**", "[]", "{}"],
]


def mutated(text, rng):
    pieces = re.findall(r"\w+|\W", text)
    for _ in range(rng.randint(1, 2)):
        place = rng.randrange(len(pieces))
        pieces[place : place + rng.choice([0, 1, 1, 3])] = rng.choices(WORDS, k=rng.randint(0, 2))
    return "".join(pieces)


def test_damaged_files(tmp_path):
    rng, readable = random.Random(0), 0
    texts = [(BUILT_IN / name / "problem.yaml").read_text("utf-8").partition("budget")[0] for name in FIVE]
    texts.append(
        "domain: {x: [0, 1]}\nunknowns: [k = 1]\ndefinitions:\n  f(s) = k s\nequation: u'' = f(u)\n"
        "boundary:\n  u_n = 0 at x = 0\n  u(1) = 1\nvalidation:\n  exact: cosh(x)/cosh(1)\n"
    )
    for _ in range(ROUNDS):
        made = folder(tmp_path, mutated(rng.choice(texts), rng))
        if not findings(made):
            readable += 1
            assert made.task and made.references and compile(made.seed["model.py"], "seed", "exec")
    assert 0 < readable < ROUNDS / 2


def test_word_soup(tmp_path):
    rng, readable = random.Random(1), 0
    for _ in range(5 * ROUNDS):
        entry, head = rng.choice(
            [("equation", "u_t = "), ("initial", ""), ("boundary", "u"), ("conserved", "")]
        )
        try:
            problem(**{entry: head + rng.choice([" ", ""]).join(rng.choices(WORDS, k=rng.randint(1, 5)))})
            readable += 1
        except AsysError:
            pass
    assert readable > ROUNDS / 10


def test_damaged_tables(tmp_path):
    rng, path, readable = random.Random(2), tmp_path / "data.csv", 0
    heat = problem()
    for _ in range(ROUNDS):
        path.write_text(mutated("Title\nx;t;u\n0,5;1;2\n1;-2;3e-1\n", rng), "utf-8")
        try:
            samples = read_values(tmp_path, "data", DataFile(file=path.name), heat, 10)
            assert np.isfinite(samples.points).all() and np.isfinite(samples.values).all()
            readable += 1
        except AsysError:
            pass
    assert 0 < readable < ROUNDS


def expression(rng, depth):
    """Python source with few brackets, so that precedence decides its value."""
    if depth == 0:
        return rng.choice(["x", "t", "pi", "1.5", "2e-1", "3"])
    forms = ["{} + {}", "{} - {}", "{}*{}", "{}/(2 + x)/{}", "-{}", "({})", "sin({})", "({})**2", "t**-x*{}"]
    return rng.choice(forms).format(expression(rng, depth - 1), expression(rng, rng.randrange(depth)))


def test_arithmetic_agrees_with_python():
    rng, stated = random.Random(3), problem()
    x, t = points = some_points(stated, 5).coordinates
    for _ in range(ROUNDS):
        source = expression(rng, 4)
        typed = source.replace("**", "^").replace("*", rng.choice("*·×")).replace("-", "−").replace("pi", "π")
        try:
            with np.errstate(all="raise"):
                expected = eval(source, {"x": x, "t": t, "pi": np.pi, "sin": np.sin})
        except ArithmeticError:
            continue
        np.testing.assert_allclose(bound(stated, typed).formula(points)[0], expected, rtol=1e-7, atol=1e-9)
