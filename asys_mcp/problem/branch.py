"""The statements under `branch`, which say which of several solutions is meant."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from asys_mcp.domain.boundary import face_at
from asys_mcp.domain.points import Points, grid, scatter
from asys_mcp.expression import Array
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.conditions import placed
from asys_mcp.problem.language.reader import Reader
from asys_mcp.problem.language.syntax import Tree
from asys_mcp.problem.language.tokens import normal
from asys_mcp.problem.limits import finite_values
from asys_mcp.problem.mistakes import Mistake, blame
from asys_mcp.problem.model import Problem, Selector
from asys_mcp.text import quoted

_FAINT = 1e-3
"""Values below this share of the largest have no sign, so that an error in a tail makes no zero."""
_MOST_ORDER, _MOST_NODES = 10, 60_000
_FORMS = "`u > 0`, `1 < u(0.5) < 5`, `zeros(u) = 2` or `smooth at x = 0`"


def read_branch(reader: Reader, statements: Sequence[str]) -> Iterator[Selector]:
    for index, statement in enumerate(statements):
        with blame("branch", index):
            if reader.calculus.domain.time:
                raise Mistake("Initial data already select the solution. Remove `branch`.")
            yield from _selectors(reader, normal(statement))


def _selectors(reader: Reader, text: str) -> Iterator[Selector]:
    calculus = reader.calculus
    smooth = re.fullmatch(r"(?:\w+ (?:is )?)?(?:smooth|analytic|regular) at (?:\w+ ?= ?)?(.+)", text)
    zeros = re.fullmatch(r"(?:zeros|nodes) ?\((.+)\) ?= ?(\d+)", text)
    if (smooth or zeros) and len(calculus.axes) > 1:
        raise Mistake(f"{quoted(text)} needs a problem on one axis. Select by a value, as in `u(0, 0) > 1`.")
    if smooth:
        _, faces = placed(calculus, calculus.graph.zero, [(0, reader.number(smooth[1]))])
        yield Selector("smooth", text, calculus.graph.zero, ((0, faces[0].at),))
    elif zeros:
        node = _real(reader, reader.expression(zeros[1]), text)
        yield Selector("zeros", text, node, count=int(zeros[2]), is_odd=calculus.mirror.parity(node) < 0)
    else:
        bare = re.sub(r",? for \w+ ?> ?0$", "", text) if any(calculus.parities) else text
        tree, *others = reader.sides(bare)
        if others or tree.form != "comparison":
            raise Mistake(f"{quoted(text)} selects no branch. Write it as in {_FORMS}.")
        for sign, *pair in zip(tree.signs[1:], tree.parts, tree.parts[1:], strict=False):
            difference = Tree("sum", text, parts=tuple(pair), signs=("+", "-") if ">" in sign else ("-", "+"))
            reader.places = []
            node = _real(reader, difference, text)
            points, reader.places = set(reader.places), None
            if len(points) > 1 or any(len(point) < len(calculus.axes) for point in points):
                raise Mistake(f"{quoted(text)} must hold at one point or everywhere, as in {_FORMS}.")
            node, faces = placed(calculus, node, next(iter(points), ()))
            yield Selector("range", text, node, tuple((face.column, face.at) for face in faces))


def _real(reader: Reader, tree: Tree, text: str) -> int:
    value = reader.scalar(tree)
    if not reader.algebra.is_real(value) or not reader.calculus.jets(value):
        raise Mistake(
            f"{quoted(text)} is not about a real field. Write it as in {_FORMS}. An unknown constant takes "
            "its range under `unknowns`, as in `beta: {guess: 1, min: 0, max: 3}`."
        )
    return value.re


def missed(problem: Problem, evaluate: Callable[[Sequence[int], Points], Array]) -> list[str]:
    """The selectors of a range or of zeros that a field misses. `evaluate` is like `Bound.values`."""
    domain, texts = problem.domain, []
    inside = grid(domain, 2048, 1) if domain.dimension == 1 else scatter(domain, 4096, 0)
    for selector in (each for each in problem.branch if each.kind != "smooth"):
        place = np.array([[face_at(domain, *pair).place] for pair in selector.at])
        values = evaluate([selector.node], Points.at(place) if selector.at else inside)[0]
        if not selector.at:
            values = values * np.sqrt(domain.window(inside.coordinates))
        values = values[np.isfinite(values)]
        signs = np.sign(values[np.abs(values) > _FAINT * np.abs(values).max(initial=0)])
        if selector.kind == "range":
            is_met = len(signs) > 0 and (signs > 0).all()
        else:
            count = np.count_nonzero(np.diff(signs))
            is_met = (2 * count + selector.is_odd if problem.is_folded else count) == selector.count
        texts += [selector.text] * (not is_met)
    return list(dict.fromkeys(texts))


def rough_places(bound: Bound) -> list[str]:
    """The `smooth at` selectors that a formula misses, each with the derivative that fails.

    Derivatives are taken up to the tenth, or until they are too large to write out.
    """
    problem, texts = bound.problem, []
    if any(selector.kind == "smooth" for selector in problem.branch):
        bound = Bound(problem, bound.formula)  # High derivatives would swell the graph that others share.
    for selector in (each for each in problem.branch if each.kind == "smooth"):
        for order in range(_MOST_ORDER + 1):
            if len(bound.graph.nodes) > _MOST_NODES:
                break
            if fault := _fault(bound, selector.at[0][1], order):
                texts.append(f"{selector.text}: its derivative of order {order} {fault} there")
                break
    return texts


def _fault(bound: Bound, place: float, order: int) -> str:
    problem = bound.problem
    (axis,) = problem.axes
    nodes = [bound.jet(k, [order]) for k in range(len(problem.components))]
    places = axis.clip(place + axis.length * np.array([0, -1e-11, 1e-11, -1e-2, 1e-2, 3e-2]))
    plain = bound.evaluate(nodes, Points.at(places[None]))
    if not np.isfinite(finite_values(bound, nodes, Points.at(places[None, :1]))).all():
        return "is not finite"
    if not np.isfinite(plain).all():  # Beside a removable point, rounding hides a jump.
        return ""
    left, right = plain[:, 1], plain[:, 2]
    if place == 0 and places[1] == 0:
        left = np.where(problem.parity, np.multiply(problem.parity, (-1) ** order * right), right)
    return "jumps" if (np.abs(left - right) > 1e-4 * np.abs(plain).max(axis=1) + 1e-300).any() else ""
