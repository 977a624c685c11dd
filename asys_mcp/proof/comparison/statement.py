"""What a certificate says of the comparison theorems."""

from collections.abc import Iterator, Sequence
from typing import Any

from asys_mcp.expression.enclosure.splines import Knots
from asys_mcp.proof.comparison.equation import ScalarEquation
from asys_mcp.proof.mesh import cells_of


def statement(equation: ScalarEquation, is_unique: bool) -> dict[str, Any]:
    """The theorem's name and the solution that it is about, as fields of an `ErrorBound`."""
    if equation.domain.time:
        bounded = " that is bounded, with its derivatives," * (not equation.domain.is_bounded)
        theorem = "the comparison principle for parabolic equations"
        return {"theorem": theorem, "solution": f"Every classical solution{bounded}"}
    is_only = is_unique and equation.is_linear
    solution = "The solution exists, is unique, and" if is_only else "A solution exists that"
    theorem = "the method of super- and subsolutions"
    return {"theorem": theorem, "solution": solution, "exists": True, "is_unique": is_only}


def remarks(equation: ScalarEquation, is_unique: bool) -> Iterator[str]:
    domain = equation.domain
    if domain.time:
        yield "That a solution exists is not part of the proof."
    elif not is_unique:
        yield "It was not proved that this solution is the only one near the formula."
    elif not equation.is_linear:
        yield "No other solution lies between the proof's super- and subsolution. Others may exist elsewhere."
    if equation.is_disc:
        yield "Only solutions that are regular at the centre count."
    elif equation.has_origin:
        yield f"Only solutions whose slope is O({domain.names[0]}) at the origin count."
    for face in equation.open_ends:
        yield f"Only solutions that are smooth up to {domain.names[face.column]} = {face.at:g} count."
    if not domain.is_bounded:
        yield "No condition at infinity is used."
    if domain.is_folded:
        yield "Only solutions of the stated parity count."
    elif any(equation.setting.problem.parity):
        yield "The solution was not shown to have the stated parity."


def hypotheses(equation: ScalarEquation, knots: Sequence[Knots], holds_formula: bool) -> Iterator[str]:
    domain = equation.domain
    diffusion = ["matrix is positive definite", "matrix is positive semidefinite"]
    if len(equation.space) == 1:
        diffusion = ["coefficient is positive", "coefficient is not negative"]
    yield "The equation is scalar and of second order."
    yield "It is linear in the second derivatives, and continuous in the solution and its gradient."
    if domain.time:
        yield f"Its diffusion {diffusion[equation.is_degenerate]}."
    elif equation.is_semilinear:
        yield "It is uniformly elliptic, and semilinear."
    else:
        yield "It is uniformly elliptic, and at most quadratic in the slope, which is Nagumo's condition."
    if domain.is_folded:
        yield "It is its own mirror image."
    if equation.walls:
        yield "Each boundary condition is a Dirichlet, Neumann or Robin condition on a whole side."
    if equation.open_ends:
        yield "Where a side has no condition, the diffusion across it vanishes and nothing flows in."
    if equation.is_disc:
        yield "At the centre the equation is a multiple of Laplace's, and the barriers are regular."
    elif equation.has_origin:
        yield "The origin is a regular singular point, at which the barriers have no slope."
    if not domain.is_bounded:
        yield "The equation's coefficients are bounded near the barriers, out to infinity."
    rows = "the equation" + " with its data" * (len(equation.rows) > 1)
    yield (
        f"Two barriers, {'the formula plus ' * holds_formula}splines of degree {knots[0].degree} on "
        f"{cells_of(knots)} cells, are a strict supersolution and a strict subsolution of {rows}."
    )
    if not domain.time:
        yield "The supersolution lies above the subsolution, and the equation is Lipschitz between them."
