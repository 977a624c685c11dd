"""The hypotheses of the comparison theorems that concern the equation alone, and need no barrier."""

import numpy as np

from asys_mcp.expression.enclosure.continuity import Demand
from asys_mcp.expression.enclosure.identities import Algebra
from asys_mcp.proof.comparison.equation import ScalarEquation
from asys_mcp.proof.prover import Prover
from asys_mcp.proof.records import Unproved


def check_form(prover: Prover, equation: ScalarEquation) -> None:
    _check_type(prover, equation)
    _check_open_ends(prover, equation)
    if equation.domain.is_folded:
        _check_symmetry(equation)
    if not equation.domain.time:
        _check_existence(prover, equation)


def _not_negative(equation: ScalarEquation, node: int) -> int:
    """A node that is positive wherever this one is at least 0."""
    graph = equation.graph
    return graph.apply("add", graph.apply("sign", node), graph.const(0.5))


def _check_type(prover: Prover, equation: ScalarEquation) -> None:
    """If A must be definite, that is proved with the barriers. Here its wrong sign is only found early."""
    graph, matrix, region = equation.graph, equation.diffusion, equation.setting.region
    entries, size = [entry for row in matrix for entry in row], len(matrix)
    if equation.reads(entries):
        return
    samples = np.nan_to_num(graph.sampled(entries, region.samples))
    if (np.linalg.eigvalsh(samples.T.reshape(-1, size, size)) < 0).any():
        kind = "parabolic" if equation.domain.time else "elliptic"
        raise Unproved(f"The equation is not {kind}: its diffusion has the wrong sign.")
    if equation.is_degenerate:
        signs = [_not_negative(equation, matrix[i][i]) for i in range(size)]
        prover.positive("the equation is parabolic", signs, region.part)


def _check_open_ends(prover: Prover, equation: ScalarEquation) -> None:
    """A side needs no condition if the diffusion across it vanishes, and the drift does not enter."""
    graph, f = equation.graph, equation.graph.apply
    for face in equation.open_ends:
        column, box = face.column, equation.setting.region.on([face])
        place = f"{equation.domain.names[column]} = {face.at:g}"
        drift = f("mul", graph.const(face.normal), equation.slope(equation.equation.node, column))
        across = f(
            "div", equation.diffusion[column][column], f("sub", graph.input(column), graph.double(face.at))
        )
        try:
            if not equation.is_degenerate or equation.reads([drift]) or box[column] != (face.at, face.at):
                raise Unproved
            prover.finite("the diffusion", [across], box)
            prover.positive("nothing flows in", [_not_negative(equation, drift)], box)
        except Unproved:
            raise Unproved(f"There is no condition at {place}, and the theorems need one.") from None


def _check_symmetry(equation: ScalarEquation) -> None:
    """Only then does a solution on one half extend to the other."""
    graph, (parity,), node = equation.graph, equation.setting.problem.parity, equation.equation.node
    signs = {graph.input(0): -1} | {jet: parity * (-1) ** k[0] for k, jet in equation.jets.items()}
    images = {leaf: graph.apply("mul", graph.const(sign), leaf) for leaf, sign in signs.items()}
    own, image = Algebra(graph).general([node, *graph.substituted([node], images)])
    if own is None or image is None or image not in (own, -own):
        raise Unproved(
            "The equation could not be shown to have the symmetry that `parity` needs. Remove that."
        )


def _check_existence(prover: Prover, equation: ScalarEquation) -> None:
    """What the proof that a solution lies between the barriers needs of a steady problem."""
    name, matrix, graph = equation.name, equation.diffusion, equation.graph
    entries = [entry for row in matrix for entry in row]
    if not equation.domain.is_bounded:
        raise Unproved("For a steady problem, the theorem needs a bounded domain.")
    if len(matrix) == 1 and not equation.has_origin:
        curvature = equation.slope(equation.slope(equation.equation.node, 0), 0)
        if equation.orders(0) in equation.reads([*entries, curvature]):
            raise Unproved(
                f"The equation is not a polynomial of degree at most 2 in the slope of `{name}`, so Nagumo's "
                "condition could not be checked."
            )
        return
    if not equation.is_semilinear:
        raise Unproved(
            f"The coefficients of the derivatives of `{name}` depend on `{name}`. With an origin or several "
            "axes, the theorem needs a semilinear equation."
        )
    is_mixed = any(matrix[i][j] != graph.zero for i in equation.space for j in range(i))
    has_corners = len({row.face.column for row in equation.walls if row.face}) > 1
    if is_mixed and has_corners and any(any(map(any, row.slopes)) for row in equation.walls):
        raise Unproved("With a mixed derivative, the theorem needs Dirichlet conditions at the corners.")
    everywhere = frozenset(equation.space)
    prover.continuous([Demand(entry, everywhere, "a second derivative's coefficient") for entry in entries])
