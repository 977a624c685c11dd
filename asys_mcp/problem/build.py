"""From the entries of `problem.yaml` to a `Problem`."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from asys_mcp.domain import Axis, Domain, Interval, Radius, Time
from asys_mcp.domain.operators import operator_named
from asys_mcp.expression import Graph
from asys_mcp.problem.conditions import read_conditions
from asys_mcp.problem.equations import read_densities, read_equations
from asys_mcp.problem.evolution import read_evolution
from asys_mcp.problem.language.calculus import Calculus
from asys_mcp.problem.language.tokens import spelled
from asys_mcp.problem.mistakes import Mistake, blame, quoted
from asys_mcp.problem.model import Coordinate, Nonlocal, Problem, ProblemSource
from asys_mcp.problem.names import Names
from asys_mcp.problem.spec import Spec, read_spec


def build_problem(source: ProblemSource) -> Problem:
    """The problem that a source states. Equal sources give the same object."""
    return _build(source.model_dump_json())


def parse_expression(
    problem: Problem,
    text: str,
    constants: Mapping[str, float] | None = None,
    definitions: Mapping[str, str] | None = None,
) -> tuple[Graph, tuple[int, int]]:
    """A closed form's real and imaginary part, in a new graph whose inputs are the coordinates.

    It may use the problem's constants and definitions and those given here, which may value its unknowns.
    """
    calculus = Calculus(problem.domain)
    names = Names(read_spec(problem.source.spec))
    reader = names.closed_form_reader(calculus, constants or {}, definitions or {})
    text = re.sub(r"^\s*\w+(\([\w, ]*\))?\s*=(?!=)", "", str(text))  # Drops `u(x, t) =`.
    value = reader.scalar(reader.expression(text))
    if not all(isinstance(symbol, Coordinate) for symbol in calculus.symbols_in(value)):
        raise Mistake(f"{quoted(text)} holds a nonlocal operator. Write it in closed form.")
    return calculus.graph, (value.re, value.im)


@lru_cache(maxsize=32)
def _build(serialized: str) -> Problem:
    source = ProblemSource.model_validate_json(serialized)
    spec = read_spec(source.spec)
    names = Names(spec)
    stated = _domain(spec, names)
    calculus = Calculus(stated)
    reader = names.reader(calculus)
    for name, definition in reader.definitions.items():
        if not definition.parameters:
            reader.named(name)

    owners = [name for name, is_complex in names.fields.items() for _ in range(1 + is_complex)]
    components = [
        name + part
        for name, is_complex in names.fields.items()
        for part in (("_re", "_im") if is_complex else ("",))
    ]
    equations = read_equations(reader, spec.equation, owners)
    residuals = [equation.residual for equation in equations]
    if stated.time is None and spec.initial:
        raise Mistake("There are initial data but no time. Add `t: [0, 1]` to `domain`.", ("initial",))
    evolution = () if stated.time is None else read_evolution(reader, residuals, spec.initial, owners)
    conditions, periodic = read_conditions(reader, spec.boundary, residuals)
    conserved = tuple(read_densities(reader, spec.conserved))
    domain = _wrapped(stated, periodic)
    _check_operators(calculus, domain)
    positive = {spelled(name) for name in spec.positive}
    if any(names.fields[name] for name in positive):
        raise Mistake("A complex field cannot be positive. Remove it from `positive`.", ("positive",))

    problem = Problem(
        source=source,
        title=" ".join(unicodedata.normalize("NFC", spec.title).split()) or source.name,
        domain=domain,
        fields=tuple(names.fields.items()),
        components=tuple(components),
        constants=names.constants,
        graph=calculus.graph,
        symbols=tuple(calculus.symbols),
        equations=equations,
        evolution=evolution,
        conditions=conditions,
        conserved=conserved,
        positive=tuple(c for c, owner in enumerate(owners) if owner in positive),
        networks=spec.networks,
        budget=spec.budget,
        iterations=spec.iterations,
        paper_scoring=spec.paper_scoring,
    )
    with blame("paper_scoring"):
        _check_paper_scoring(problem)
    return problem


def _domain(spec: Spec, names: Names) -> Domain:
    """The domain before the boundary conditions say which axes are periodic."""
    axes: list[Axis] = []
    times: list[Time] = []
    for name, (key, ends) in zip(names.coordinates, spec.domain.items(), strict=True):
        low, high = (names.number(end, "domain", key) for end in ends)
        with blame("domain", key):
            if not 1e-100 < high - low < 1e100:
                raise Mistake(
                    f"The range of `{name}` is [{low:g}, {high:g}]. Give the lower end first, then a higher "
                    "one."
                )
            if name == "t" and low != 0:
                raise Mistake(f"Time starts at {low:g}. Shift it, so that it starts at 0.")
        if name == "t":
            times.append(Time(name, low, high))
        elif spec.radial:
            axes.append(Radius(name, low, high, dimension=spec.radial))
        else:
            axes.append(Interval(name, low, high))
    if not 1 <= len(axes) <= 3:
        raise Mistake(f"There are {len(axes)} space axes. Give one to three, as in `x: [0, 1]`.", ("domain",))
    if spec.radial and (len(axes) > 1 or axes[0].share(0.0) > 0):
        raise Mistake("A radial problem has one axis, which is not negative. Write `r: [0, 1]`.", ("radial",))
    if spec.finest is not None:
        finest = names.number(spec.finest, "finest")
        if not 1e-12 <= finest / axes[0].length < 1:
            raise Mistake(
                f"`finest` is {finest:g}. Give a positive length shorter than the axis.", ("finest",)
            )
        axes[0] = replace(axes[0], finest=finest)
    if spec.singular_time is not None:
        singular = names.number(spec.singular_time, "singular_time")
        if not times or times[0].share(singular) <= 1:
            raise Mistake(
                f"The singular time {singular:g} is not after the range of `t`. End that sooner.",
                ("singular_time",),
            )
        times[0] = replace(times[0], singular_time=singular)
    return Domain((*axes, *times), weighted_norm=spec.radial is not None and spec.weighted_norm is not False)


def _wrapped(domain: Domain, periodic: set[int]) -> Domain:
    if periodic and domain.radial:
        raise Mistake("A radius cannot be periodic. Remove `periodic` or `radial`.", ("boundary",))
    return domain.wrapped(periodic)


def _check_operators(calculus: Calculus, domain: Domain) -> None:
    used = {name for symbol in calculus.symbols if isinstance(symbol, Nonlocal) for name in symbol.operators}
    for operator in map(operator_named, sorted(used)):
        if not operator.valid_on(domain.space[0]):
            raise Mistake(f"`{operator.name}` {operator.requirement}.", ("boundary",))


def _check_paper_scoring(problem: Problem) -> None:
    options, axis = problem.paper_scoring, problem.axes[0]
    time, spread = problem.domain.time, options.log_points
    if options.time_step and (time is None or 2 * options.time_step > time.length):
        raise Mistake("`time_step` is more than half the range of `t`. Shorten it.")
    if spread and not 0 <= axis.share(spread[0]) < axis.share(spread[1]) < 1:
        raise Mistake(f"`log_points` is not a range inside that of `{axis.name}`. Correct it.")
    if options.first_cell and options.first_cell >= axis.length:
        raise Mistake("`first_cell` is longer than the axis. Shorten it.")
    if options.physics == "finite_volume":
        fluxes = [
            term.flux for equation in problem.equations for term in equation.terms if term.flux is not None
        ]
        operators = {symbol.operators for symbol in problem.symbols if isinstance(symbol, Nonlocal)}
        orders = [evolution.order for evolution in problem.evolution]
        fits = len(problem.axes) == len(problem.equations) == 1 and orders == [1]
        if not fits or not fluxes or operators - {("mass",)} or axis.periodic:
            raise Mistake(
                "`finite_volume` needs one real equation of first order in time on one bounded axis, with "
                "terms written as `div(...)` and no nonlocal operator but `mass`. Choose another `physics`."
            )
