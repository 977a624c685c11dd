"""A scalar equation of first order takes a condition at each end where the flow enters."""

import pytest

from asys_mcp.problem.check import check
from tests.problem.made import problem

BURGERS = "u_t + (u^2/2)_x = 0"


@pytest.mark.parametrize(
    ("equation", "initial", "boundary", "expected"),
    [
        (BURGERS, "where(x < 0, 1, -0.5)", "u(-1, t) = 1; u(1, t) = -0.5", []),
        (BURGERS, "where(x < 0, 1, 0)", "u(-1, t) = 1; u(1, t) = 0", []),
        (BURGERS, "where(x < 0, 1, 0)", "u(-1, t) = 1", []),
        (BURGERS, "-sin(pi*x)", "u = 0", []),
        (BURGERS, "-sin(pi*x)", None, []),
        (BURGERS, "x", None, []),
        (BURGERS, "1", "u(-1, t) = 1; u(1, t) = 1 - 9*t", []),
        (BURGERS, "where(x < 0, 1, -0.5)", "u(-1, t) = 1", [("mistake", "missing at x = 1")]),
        ("u_t + (u*(1 - u))_x = 0", "where(x < 0, 0.2, 0.9)", "u(-1, t) = 0.2; u(1, t) = 0.9", []),
        ("u_t = x*u_x", "x", "u(-1, t) = -exp(t); u(1, t) = exp(t)", []),
        ("u_t + cos(4*t)*u_x = 0", "1 - x^2", "u = 0", []),
        ("u_t + u_x = 0", "exp(-40*x^2)", "decay at x = -1", []),
        ("u_t + u_x = 0", "1 - x^2", "u = 0", [("warning", "leaves the domain at x = 1")]),
        (
            "u_t + u_x = 0",
            "1 - x^2",
            "u(1, t) = 0",
            [("mistake", "missing at x = -1"), ("warning", "leaves")],
        ),
        ("u_t + u_x = 0", "1", "u(-1, t) = 1; u_x(-1, t) = 0", [("mistake", "surplus")]),
    ],
)
def test_conditions_follow_the_flow(equation, initial, boundary, expected):
    domain = {"x": [-1, 1], "t": [0, 1]}
    found = check(problem(domain=domain, equation=equation, initial=f"u = {initial}", boundary=boundary))
    assert [finding.severity for finding in found] == [severity for severity, _ in expected], found
    assert all(words in finding.message for finding, (_, words) in zip(found, expected, strict=True))


def test_a_rotation_enters_through_every_side():
    domain = {"x": [-1, 1], "y": [-1, 1], "t": [0, 1]}
    rotation = {"equation": "u_t - y*u_x + x*u_y = 0", "initial": "u = (1 - x^2)*(1 - y^2)"}
    assert check(problem(domain=domain, boundary="u = 0", **rotation)) == []
