"""Ranges over boxes that reach to infinity, held against mpmath."""

import ast
import random
from math import inf

import mpmath
import pytest
from flint import arb, ctx

from asys_mcp.expression import Graph
from asys_mcp.expression.derivatives import differentiate
from asys_mcp.expression.enclosure.far import far_ranges

PARAMS = {"c": 0.7, "k": 1.3, "p": 0.46}
"""Exact doubles, but for `p`, which is known only to a few ulps."""
NOISE = 1e-100
"""What mpmath's rounding may leave of an exact zero."""
OPERATORS = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "div", ast.Pow: "pow"}


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(128), mpmath.workprec(700):
        yield


def build(graph, text):
    """The node of a formula in x and t (or y), in which D(f) is the derivative by x."""

    def node(tree):
        match tree:
            case ast.Constant(value):
                return graph.const(value)
            case ast.Name(name) if name in PARAMS:
                return graph.param(list(PARAMS).index(name))
            case ast.Name(name):
                return graph.input(int(name != "x"))
            case ast.UnaryOp(_, operand):
                return graph.apply("neg", node(operand))
            case ast.BinOp(left, op, right):
                return graph.apply(OPERATORS[type(op)], node(left), node(right))
            case ast.Call(ast.Name("D" | "Dy" as name), [f]):
                return differentiate(graph, [node(f)], {graph.input(int(name == "Dy")): graph.one})[0]
            case ast.Call(ast.Name(name), arguments):
                return graph.apply(name, *map(node, arguments))

    return node(ast.parse(text, mode="eval").body)


def leaf_value(graph, node):
    op, _, data = graph.nodes[node]
    return data if op == "const" else list(PARAMS.values())[data]


def ranges(graph, nodes, sides):
    def leaf(node):
        return arb(leaf_value(graph, node), 1e-16 if graph.nodes[node] == ("param", (), 2) else 0)

    size = len(graph.nodes)
    balls = far_ranges(graph, nodes, sides, leaf)
    assert len(graph.nodes) == size
    return balls


def enclose(text, *sides):
    graph = Graph()
    return ranges(graph, [build(graph, text)], sides)[0]


def erfcx_derivative(k, z):
    return (-2) ** int(k) * 2 * mpmath.fac(k) * mpmath.hermite(-k - 1, z) / mpmath.sqrt(mpmath.pi)


MEANINGS = {
    "add": lambda a, b: a + b,
    "sub": lambda a, b: a - b,
    "mul": lambda a, b: a * b,
    "mul0": lambda a, b: 0 if mpmath.isnan(a * b) and (abs(a) < NOISE or abs(b) < NOISE) else a * b,
    "div": lambda a, b: a / b,
    "neg": lambda a: -a,
    "pow": mpmath.power,
    "lt": lambda a, b: int(a < b),
    "le": lambda a, b: int(a <= b),
    "eq": lambda a, b: int(a == b),
    "where": lambda condition, a, b: a if condition else b,
    "min": min,
    "max": max,
    "abs": abs,
    "softplus": lambda a: mpmath.log1p(mpmath.exp(a)),
    "erfcx": lambda z: erfcx_derivative(0, z),
    "erfcx_derivative": erfcx_derivative,
    "besselk_scaled": lambda n, z: mpmath.besselk(n, z) * mpmath.exp(z),
    "airyaiprime": lambda z: mpmath.airyai(z, derivative=1),
}


def evaluate(graph, roots, point):
    """The value of each node: NaN where it is undefined, and None where it is too large to compute."""
    values = {}
    for node in graph.reachable(roots):
        op, args, data = graph.nodes[node]
        arguments = [values[arg] for arg in args]
        if not args:
            value = point[data] if op == "input" else leaf_value(graph, node)
        elif any(a is None or (a and abs(mpmath.mag(a)) > 1e200) for a in arguments if a == a):
            value = None
        elif op != "mul0" and any(a != a for a in arguments[: 1 if op == "where" else None]):
            value = mpmath.nan
        elif op not in ("add", "sub", "mul", "mul0", "div", "neg") and abs(arguments[-1]) > 1e140:
            value = None
        else:
            try:
                value = (MEANINGS.get(op) or getattr(mpmath, op))(*arguments)
            except ZeroDivisionError:
                value = mpmath.nan
            if isinstance(value, mpmath.mpc) or mpmath.isinf(value):
                value = mpmath.nan
        values[node] = value if value is None else mpmath.mpf(value)
    return values


def points(sides, rng, stretches=(1, 1.01, 1.5, 3, 30, 1e4, 1e12)):
    def coordinate(low, high, stretch):
        if high - low < inf:
            return rng.choice([low, high, rng.uniform(low, high)])
        return mpmath.mpf(low if high == inf else high) * stretch

    for stretch in stretches:
        others = [coordinate(*side, rng.choice(stretches)) for side in sides[1:]]
        yield [coordinate(*sides[0], stretch), *others]


def contains(ball, value):
    """Up to mpmath's own rounding."""
    if value is None:
        return True
    mantissa, exponent = value.man_exp if value == value else (0, 0)
    exact = arb((int(mpmath.sign(value) * abs(mantissa)), int(exponent))) if mantissa else arb(0)
    return value == value and ball.overlaps(exact + arb(0, NOISE))


def chebyshev(s, degree=6):
    """A series in s, by the recurrence."""
    terms = ["1", f"({s})"]
    for _ in range(degree - 1):
        terms.append(f"(2*({s})*{terms[-1]} - {terms[-2]})")
    return "(" + " + ".join(f"{0.9 / (n + 1) ** 2}*{term}" for n, term in enumerate(terms)) + ")"


DECAYING = [
    "(1 + c*x + x**4)*exp(-k*x**2)",
    "x**2*exp(-x*x/(4*(1 + t)))/sqrt(1 + t)",
    "exp(-(x - c*t)**2)*cos(k*x**2 - t)",
    "2*k/cosh(k*(x - c*t))**2",
    "sinh(x/(1 + t))/cosh(x/(1 + t))**2",
    "1 - tanh(p*(x - c*t))**2",
    "exp(x - t)/(1 + exp(x - t))**2",
    "cosh(x)/cosh(2*x)",
    "cosh(k*x)**-p",
    "sigmoid(k*x + t)*sigmoid(-x)",
    "softplus(k*x) - max(k*x, 0)",
    "log(cosh(x)) - abs(x) - log(c/(2*c))",
    "log(1 + x**2)/x",
    "erfc(abs(x)/(2*sqrt(1 + t)))",
    "erf(k*x) - sign(x)",
    "erfcx(abs(x))",
    "atan(1/x) + atan(x)/x + atan2(1, x)/x + atan2(x, c)/x",
    "asinh(k*x)/x + acosh(1 + x*x)/x",
    "(x + c)/(k*x**2 + x + 3)",
    "(1 + x**2)**-p",
    "(1 + x**2)**(-1/(2 + t))",
    "abs(x)**p/(1 + abs(x)**p) - 1",
    "sqrt(x**2 + c) - abs(x)",
    "sin(1/x) + expm1(exp(-x*x)) + log1p(1/x**2)",
    "(1 + 1/x)**x - exp(c/c)",
    "max(1 - x*x, 0)**2.5",
    *(
        f"{chebyshev(s)}/sqrt(1 + x**2)"
        for s in ("abs(x)/(abs(x) + c)", "x**2/(x**2 + c**2)", "x/sqrt(x**2 + c**2)", "tanh(k*x)")
    ),
]
LINE = [
    (f"{f} + x*D({f}) + D(D({f}))/x + D(D(D({f}))) + D(D(D(D({f}))))", 0) for f in DECAYING if "cos(" not in f
]
LINE += [(f"x*D(D(D(D({f}))))", 0) for f in DECAYING if "cos(" in f]
LINE += [
    ("x*(1 - tanh(x)**2)", 0),
    ("x*(D(x - c + exp(-x*x)) - 1)", 0),
    ("x**3*D(D(log(1 + c*exp(k*x))))", 0),
    ("x**5*D((exp(x) - k)/(c*exp(x) + 1))", 0),
    ("x*D(log(1 + x**2))", 2),
    ("x*sin(1/x)", 1),
    ("x*x*(x*x/(1 + x*x) - 1)", -1),
    ("abs(x)*erfcx(abs(x))", 0.5641895835477563),
    ("D(D(sin(k*x - t)/(1 + x*x)))", 0),
    ("log(x*x)/log(1 + abs(x))", 2),
]
SPECIAL = [
    "x**3*D(besselk(0, x))",
    "x*besselk(2.5, k*x)",
    "besselk_scaled(0, x) + besselk_scaled(3, x)",
    "D(besselj(0, x)) + bessely(3, k*x)",
    "x*D(airyai(x))",
    "airyai(-x)",
    "airyaiprime(-x)/x",
]
PLANE = [
    "exp(-x**2 - y**2)*(1 + x*y)",
    "1/(1 + x**2 + y**2)",
    "x*y/(1 + (x - c)**2 + k*y**2)**2",
    "(1 + x**2 + y**2)**-p",
    "exp(-sqrt(x**2 + y**2))",
    "log(1 + x**2 + y**2)/(x**2 + y**2)",
    "1/(cosh(x)*cosh(y))",
    "1/(cosh(x) + cosh(y))",
]


def check(text, limit, boxes, stretches=(1, 1.2, 3, 1e3, 1e12)):
    """The ranges are finite and hold the samples, and the last is near the limit."""
    graph, rng = Graph(), random.Random(0)
    node = build(graph, text)
    for sides in boxes:
        (ball,) = ranges(graph, [node], sides)
        assert ball.is_finite(), sides
        for point in points(sides, rng, stretches) if sides is not boxes[-1] else ():
            assert contains(ball, evaluate(graph, [node], point)[node]), (sides, point)
    assert abs(ball - limit) < 1e-2 if "/log" in text else abs(ball - limit) < 1e-12


@pytest.mark.parametrize(("text", "limit"), LINE, ids=range(len(LINE)))
def test_ranges_on_a_line_hold_the_values_and_shrink(text, limit):
    time = (0, 0.25)
    check(text, limit, [[(16, inf), time], [(-inf, -1e3), time], [(1e300, inf), time]])


@pytest.mark.parametrize("text", SPECIAL)
def test_tails_of_special_functions(text):
    with mpmath.workprec(100):
        check(text, 0, [[(8, inf)], [(1e300, inf)]], stretches=(1, 1.1, 1.3, 100))


@pytest.mark.parametrize(
    "text",
    [
        *(f"besselk({n}, x)*exp(x)*sqrt(x)" for n in (0, 0.5, -1, 2.5)),
        *(f"{name}({n}, x)*sqrt(x)" for name in ("besselj", "bessely") for n in (0, -0.3, 2.5)),
        "airyai(x)*exp(x**1.5*2/3)*x**0.25",
        "airyaiprime(x)*exp(x**1.5*2/3)/x**0.25",
        "airyai(-x)*x**0.25",
        "airyaiprime(-x)/x**0.25",
        "erfc(x)*exp(x*x)*x",
        "erfcx(-x)*exp(-x*x)",
        "x**4*D(D(D(erfcx(x))))",
        "x**3*(1/x - sin(1/x))",
        "x**6*(sqrt(1 + 1/x**2) - 1 - 0.5/x**2 + 0.125/x**4)",
        "exp(3*x)*(softplus(-x) - exp(-x) + exp(-2*x)/2)",
        "x**2*exp(-x)",
        "log(x)**3/x**p",
        "x*y/(x*x + 3*y*y)",
        "(x*x + 3*y*y)**0.5*exp(-x - y)",
    ],
)
def test_remainders_and_peaks_are_bounded_correctly(text):
    """Each formula magnifies what one inequality leaves open, near the start of the box."""
    graph, rng, sides = Graph(), random.Random(0), [(3, inf), (3, inf)]
    node = build(graph, text)
    (ball,) = ranges(graph, [node], sides)
    assert ball.is_finite()
    with mpmath.workprec(200):
        for point in points(sides, rng, (1, 1.1, 1.3, 1.6, 2, 2.5, 3, 4, 10)):
            assert contains(ball, evaluate(graph, [node], point)[node]), point


@pytest.mark.parametrize("f", PLANE)
def test_ranges_in_a_quadrant_hold_the_values_and_shrink(f):
    text = f"{f} + x*D({f}) + y*Dy({f}) + D(D({f})) + Dy(Dy({f})) + D(D(Dy(Dy({f}))))"
    boxes = [[(16, inf), (-inf, -32)], [(16, inf), (-1, 1)], [(1e100, inf), (1e100, inf)]]
    check(text, 0, boxes)


@pytest.mark.parametrize(
    "text",
    [
        "x",
        "log(x)",
        "log(log(x))",
        "x*sin(x)",
        "x**p/log(x)",
        "exp(x)/x**50",
        "x*(t - t*1.0000001)",
        "exp(x*(t - 0.1))",
        "1/sin(x)",
        "tan(x)",
        "1/(x - 1e6)",
        "exp(-x)/(x - 1e6)",
        "sqrt(1e6 - x)*exp(-x)",
        "log(-x)/x",
        "(-x)**-p",
        "exp(-x)/t",
        "(x - x)*log(-x)",
        "asin(x)",
        "acosh(-x)/x",
        "where(lt(x, 1e6), 0, sqrt(-x))",
        "where(log(-x), 1, 2)",
        "besselk(0, -x)",
        "gamma(x)",
    ],
)
def test_what_is_unbounded_or_undefined_has_no_range(text):
    assert not enclose(text, (10, inf), (0, 0.25)).is_finite()


@pytest.mark.parametrize(
    "bump", ["exp(-(x - 1e6)**2)", "1/cosh(x - 1e6)", "1/(1 + (x - 1e6)**2)", "1 - tanh(x - 1e6)**2"]
)
def test_a_bump_far_out_is_not_missed(bump):
    for start in (1, 10, 1e3, 999_999, 1e6):
        ball = enclose(bump, (start, inf))
        assert not ball.is_finite() or ball.contains(1)
    assert abs(enclose(bump, (1e8, inf))) < 1e-15


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("sign(x - 3*t)", 1),
        ("sign(1/x**2 - 1/x)", -1),
        ("lt(exp(-x), 1/x)", 1),
        ("le(x*x, x)", 0),
        ("eq(x, t)", 0),
        ("floor(c + 1/x)", 0),
        ("where(lt(x, 2), log(-x), 3)", 3),
        ("mul0(lt(x, 2), log(-x))", 0),
        ("min(x, 2)", 2),
    ],
)
def test_a_decided_switch_is_exact(text, value):
    assert enclose(text, (4, inf), (0, 1)) == value


def test_an_undecided_switch_holds_both_branches():
    ball = enclose("where(lt(x, 100), 2, -1/x)", (4, inf))
    assert ball.contains(2) and ball.contains(-0.01)
    assert enclose("sign(x - 5*t)", (4, inf), (0, 1)).contains(arb(0, 0.999))


def test_equal_balls_of_two_inputs_do_not_cancel():
    graph = Graph()
    x, u, v = map(graph.input, range(3))
    f = graph.apply
    waves = [f("exp", f("mul", rate, x)) for rate in (u, v)]
    nodes = [f("mul", x, f("sub", u, v)), f("div", *waves), f("div", waves[0], f("add", waves[0], u))]
    gap, ratio, front = far_ranges(graph, nodes, [(100, inf)], lambda _: arb(2, 0.5))
    assert not gap.is_finite() and not ratio.is_finite()
    assert abs(front - 1) < 1e-30


def test_a_side_through_zero_is_refused():
    with pytest.raises(ValueError, match="at least 1 from zero"):
        enclose("x", (0, inf))


UNARY = ["exp", "expm1", "log", "log1p", "sqrt", "sin", "cos", "sinh", "cosh", "tanh", "sigmoid", "softplus"]
UNARY += ["atan", "asinh", "acosh", "erf", "erfc", "abs"]


def random_formula(rng, depth):
    if depth == 0 or rng.random() < 0.1:
        return rng.choice(["x", "x", "x", "y", "y", "(1/x)", "c", "p", "(-k)", "1", "2", "30"])
    a, b = random_formula(rng, depth - 1), random_formula(rng, depth - 1)
    shapes = [
        *(f"({a} {op} {b})" for op in "+-*/+-*/"),
        *(f"{name}({a})" for name in rng.sample(UNARY, 5)),
        f"exp(-{a})",
        f"(1/({a}**2 + {b}**2))",
        f"({a}**{rng.choice(['2', '3', '-1', '-2', '0.5', '-1.5', 'p', '-p', 'y', b])})",
        f"{rng.choice(['min', 'max', 'atan2'])}({a}, {b})",
        f"where(lt({a}, {b}), {b}, {random_formula(rng, depth - 1)})",
    ]
    return rng.choice(shapes)


def check_random_formula(seed):
    """Hold every node of a formula and of its derivative to the samples. Returns how many had a range."""
    rng, graph = random.Random(seed), Graph()
    text = random_formula(rng, rng.choice([2, 3, 4]))
    nodes = graph.reachable([build(graph, text), build(graph, f"D({text})")])
    start, other = rng.choice([1, 1.5, 3, 10, 40, 1e3]), rng.choice([1, 2, 20])
    sides = [
        rng.choice([(start, inf), (start, inf), (-inf, -start)]),
        rng.choice([(0, 0.25), (0.5, 3), (-1, 1), (2, 2), (other, inf), (other, inf), (-inf, -other)]),
    ]
    balls = dict(zip(nodes, ranges(graph, nodes, sides), strict=True))
    finite = [node for node in nodes if balls[node].is_finite()]
    for point in points(sides, rng):
        values = evaluate(graph, finite, point)
        for node in finite:
            assert contains(balls[node], values[node]), (text, sides, point, graph.nodes[node])
    return len(finite)


def test_any_finite_range_holds_all_samples():
    assert sum(check_random_formula(seed) for seed in range(300)) > 3000
