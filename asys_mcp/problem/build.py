"""From the entries of `problem.yaml` to a `Problem`."""

import itertools
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from asys_mcp.domain import Domain
from asys_mcp.domain.boundary import sides
from asys_mcp.domain.operators import operator_named
from asys_mcp.expression import Graph
from asys_mcp.problem.branch import read_branch
from asys_mcp.problem.conditions import read_conditions
from asys_mcp.problem.equations import read_densities, read_equations
from asys_mcp.problem.evolution import Evolving, read_evolution
from asys_mcp.problem.far_field import typical_lengths, vanishes_far_out
from asys_mcp.problem.geometry import stated_domain, with_disc, with_lengths
from asys_mcp.problem.language.calculus import Calculus
from asys_mcp.problem.language.reader import Reader
from asys_mcp.problem.language.tokens import spelled
from asys_mcp.problem.mistakes import Mistake, blame
from asys_mcp.problem.model import Coordinate, Nonlocal, Problem, ProblemSource, Unknown
from asys_mcp.problem.names import Names, value_at
from asys_mcp.problem.recasting import recast
from asys_mcp.problem.spec import Spec, read_spec
from asys_mcp.text import quoted

MAX_PARAMETERS = 3
_FAMILY_BUDGET = 120.0
"""Four times the usual seconds, since a fit serves at least four members."""


def build_problem(source: ProblemSource) -> Problem:
    """The problem that a source states. Equal sources give the same object."""
    return _build(source.model_dump_json())


def member_source(family: ProblemSource, values: Mapping[str, float]) -> ProblemSource:
    """The statement of a family's member, in which the parameters are constants."""
    entries = {entry: content for entry, content in family.spec.items() if entry != "parameters"}
    constants = {**values, **read_spec(family.spec).constants}
    return family.model_copy(update={"spec": entries | {"constants": constants}})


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
    calculus.refuse_deltas(value, "in a closed form")
    if not all(isinstance(symbol, Coordinate) for symbol in calculus.symbols_in(value)):
        raise Mistake(f"{quoted(text)} contains a nonlocal operator. Write it in closed form.")
    return calculus.graph, (value.re, value.im)


@lru_cache(maxsize=256)
def _build(serialized: str) -> Problem:
    source = ProblemSource.model_validate_json(serialized)
    spec = read_spec(source.spec)
    return (_family if spec.parameters else _single)(source, spec, Names(spec))


def _family(source: ProblemSource, spec: Spec, names: Names) -> Problem:
    """The members at the corners of the range are built first, so that their mistakes show at once."""
    _check_family(spec)
    count, built = len(names.parameters), []
    for units in ((0.5,) * count, *itertools.product((0.0, 1.0), repeat=count)):
        values = {axis.name: value_at(axis, unit) for axis, unit in zip(names.parameters, units, strict=True)}
        try:
            built.append(build_problem(member_source(source, values)))
        except Mistake as mistake:
            if not built:
                raise
            where = ", ".join(f"{name} = {value:g}" for name, value in values.items())
            raise Mistake(f"For {where}: {mistake} Or narrow `parameters`.", mistake.key) from None
    try:
        general = _single(source, spec, names)
    except Mistake as mistake:
        raise Mistake(
            f"A parameter stands where only a fixed number may. Move it to `constants`. {mistake}",
            mistake.key,
        ) from None
    typical = built[0].domain
    family = recast(general, replace(typical, axes=(*typical.axes, *names.parameters)))
    return family if "budget" in spec.model_fields_set else replace(family, budget=_FAMILY_BUDGET)


def _check_family(spec: Spec) -> None:
    if len(spec.parameters) > MAX_PARAMETERS:
        raise Mistake(
            f"There are {len(spec.parameters)} parameters, and the limit is {MAX_PARAMETERS}. Scale some "
            "away, or fix them under `constants`.",
            ("parameters",),
        )
    if spec.unknowns:
        raise Mistake(
            "Unknown constants in a family are not supported. For an eigenvalue E that depends on the "
            "parameters, list E under `fields` and add the equation `E_x = 0`.",
            ("unknowns",),
        )
    if spec.observations:
        raise Mistake(
            "Observations in a family are not supported. Give each parameter the value at which they were "
            "made, under `constants`, or have it found, under `unknowns`.",
            ("observations",),
        )


def _single(source: ProblemSource, spec: Spec, names: Names) -> Problem:
    stated = stated_domain(spec, names)
    if any(names.parities) and not (
        stated.is_symmetric or (stated.dimension and sides(stated, 0)[0].at == 0)
    ):
        raise Mistake(
            "A parity is about 0 on the first space axis. Give that a range such as [-1, 1] or [0, 1].",
            ("parity",),
        )
    problem = read_problem(source, spec, names, names.reader(Calculus(stated)))
    if all(names.parities) and stated.is_symmetric and len(stated.axes) == 1 and not problem.axes[0].periodic:
        problem = read_problem(source, spec, names, names.reader(Calculus(stated.folded())))
    lengths = [typical_lengths(problem, column) for column in range(stated.dimension)]
    return replace(
        problem, domain=with_lengths(problem.domain, spec, names, lengths, vanishes_far_out(problem))
    )


def read_problem(source: ProblemSource, spec: Spec, names: Names, reader: Reader) -> Problem:
    """On the domain of the reader's calculus, and in its graph."""
    calculus, stated = reader.calculus, reader.calculus.domain
    for name, definition in reader.definitions.items():
        if not definition.parameters:
            reader.named(name)

    owners = [name for name, is_complex in names.fields.items() for _ in range(1 + is_complex)]
    components = [
        name + part
        for name, is_complex in names.fields.items()
        for part in (("_re", "_im") if is_complex else ("",))
    ]
    equations, point_sources = read_equations(reader, spec.equation, owners)
    if any(isinstance(s, Unknown) and s.name in names.guesses for s in calculus.symbols_in(calculus.deltas)):
        raise Mistake(
            "The place of a delta cannot be an unknown constant, though its strength can. Write a narrow "
            "Gaussian instead.",
            ("equation",),
        )
    residuals = [equation.residual for equation in equations]
    calculus.refuse_integrals([*residuals, *(source.strength for source in point_sources)], "equation")
    if stated.time is None and spec.initial:
        raise Mistake("There are initial data but no time. Add `t: [0, 1]` to `domain`.", ("initial",))
    evolving = read_evolution(reader, residuals, spec.initial, owners) if stated.time else Evolving()
    if evolving.backward and spec.singular_time is not None:
        raise Mistake("Data at the last time run away from `singular_time`. Remove it.", ("singular_time",))
    conditions, periodic = read_conditions(reader, spec.boundary, residuals)
    conserved = tuple(read_densities(reader, spec.conserved))
    branch = tuple(read_branch(reader, spec.branch))
    calculus.refuse_integrals([each.node for each in conditions if not each.is_global], "boundary")
    calculus.refuse_integrals([each.node for each in conserved], "conserved")
    calculus.refuse_integrals([each.node for each in branch], "branch")
    domain = with_disc(stated.wrapped(periodic), spec, conditions)
    domain = domain.reversed() if evolving.backward else domain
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
        evolution=evolving.evolution,
        conditions=conditions,
        conserved=conserved,
        positive=tuple(c for c, owner in enumerate(owners) if owner in positive),
        networks=spec.networks,
        budget=spec.budget,
        iterations=spec.iterations,
        paper_scoring=spec.paper_scoring,
        is_explicit=evolving.is_explicit,
        point_sources=point_sources,
        parity=names.parities,
        limits=names.limits,
        branch=branch,
    )
    with blame("paper_scoring"):
        _check_paper_scoring(problem)
    return problem


def _check_operators(calculus: Calculus, domain: Domain) -> None:
    used = {name for symbol in calculus.symbols if isinstance(symbol, Nonlocal) for name in symbol.operators}
    for operator in map(operator_named, sorted(used)):
        if not operator.valid_on(domain.space[0]):
            raise Mistake(f"`{operator.name.split()[0]}` {operator.requirement}.", ("boundary",))


def _check_paper_scoring(problem: Problem) -> None:
    options, axis = problem.paper_scoring, problem.domain.axes[0]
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
