"""Places at which a formula may divide by zero or switch, and poles that cancel in a sum."""

from collections.abc import Callable, Sequence

from asys_mcp.expression.enclosure.graph import SWITCHES, BallGraph
from asys_mcp.expression.enclosure.identities import Algebra, double_roots

_MOST_PLACES = 64


def special_places(graph: BallGraph, roots: Sequence[int]) -> list[set[float]]:
    """For each axis, the doubles at which a part of a denominator, a base or a switch's argument vanishes."""
    critical = []
    for node in graph.reachable(roots):
        op, args, _ = graph.nodes[node]
        if op == "div" or op in SWITCHES:
            critical.append(args[-1])
        elif op in ("sqrt", "atan2") or (op == "pow" and graph.exact(args[1]) not in range(65)):
            critical.append(args[0])
    nodes = [
        node for node in graph.reachable(critical) if len(graph.axes[node]) == 1 and not graph.depths[node]
    ]
    places = [set[float]() for _ in range(graph.count)]
    for node, form in zip(nodes, Algebra(graph).general(nodes), strict=True):
        (axis,) = graph.axes[node]
        if form and len(places[axis]) < _MOST_PLACES:
            places[axis].update(double_roots(form, axis))
    return places


def is_divided_by(graph: BallGraph, root: int, axis: int) -> bool:
    """Whether some denominator, or some negative power's base, has a coordinate as a factor."""
    multiples = {graph.input(axis)}
    for node in graph.reachable([root]):
        op, args, _ = graph.nodes[node]
        if op == "div" and args[1] in multiples:
            return True
        if op in ("mul", "neg", "pow") and multiples.intersection(args):
            if op == "pow" and (graph.exact(args[1]) or 0) < 0:
                return True
            multiples.add(node)
    return False


def over_one_denominator(graph: BallGraph, root: int, axis: int, is_infinite: Callable[[int], bool]) -> int:
    """The same function, in which terms with poles at x = 0 are added before they are divided by powers of x.

    So u_r/r + u_θθ/r^2 becomes one quotient, whose zero is removable. `is_infinite` says whether a node has
    no enclosure at x = 0. It only chooses among ways to write the function.
    """
    f, x = graph.apply, graph.input(axis)
    fractions: dict[int, tuple[int, int]] = {}  # A numerator, and the power of x that divides it.
    multiples = {x: (graph.one, 1)}  # A factor, and the power of x that multiplies it.

    def times_power(node: int, power: int) -> int:
        return f("mul", node, f("pow", x, graph.const(power)))

    def whole(node: int) -> int:
        numerator, power = fractions[node]
        return f("div", numerator, times_power(graph.one, power))

    for node in graph.reachable([root]):
        op, args, _ = graph.nodes[node]
        parts = [fractions[arg] for arg in args]
        powers = [power for _, power in parts]
        exponent = graph.exact(args[1]) or 0 if op == "pow" and args[0] == x else 0
        if exponent in range(1, 9):
            multiples[node] = graph.one, int(exponent)
        elif op == "neg" and args[0] in multiples:
            multiples[node] = f("neg", multiples[args[0]][0]), multiples[args[0]][1]
        elif op == "mul" and multiples.keys() & set(args):
            (a, m), (b, n) = (multiples.get(arg) or (whole(arg), 0) for arg in args)
            multiples[node] = f("mul", a, b), m + n
        if op == "div":
            rest, power = multiples.get(args[1]) or (whole(args[1]), 0)
            fractions[node] = f("div", parts[0][0], rest), powers[0] + power
        elif exponent in range(-8, 0):
            fractions[node] = graph.one, -int(exponent)
        elif op in ("mul", "mul0", "neg"):
            fractions[node] = f(op, *(numerator for numerator, _ in parts)), sum(powers)
        elif op in ("add", "sub") and any(
            power and is_infinite(whole(arg)) for arg, power in zip(args, powers, strict=True)
        ):
            raised = (times_power(numerator, max(powers) - power) for numerator, power in parts)
            fractions[node] = f(op, *raised), max(powers)
        else:
            fractions[node] = graph.remade(node, [whole(arg) for arg in args]), 0
    return whole(root)
