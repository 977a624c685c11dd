"""The task, guidance and seed of a problem that brings none of its own. They follow from its statement."""

from asys_mcp.domain.operators import OPERATORS
from asys_mcp.problem.check.findings import jets_in
from asys_mcp.problem.check.trivial import zero_solves
from asys_mcp.problem.language.calculus import symbols_in
from asys_mcp.problem.model import Nonlocal, Problem, Unknown
from asys_mcp.problem.notation import Notation, solved
from asys_mcp.problem.spec import read_spec
from asys_mcp.problem.system import system_of

_SEED = """\
import torch


class Candidate(torch.nn.Module):
    # {summary}

    def __init__(self):
        super().__init__()
        {made}

    def forward(self, points):
        {steps}
"""


def task(problem: Problem) -> str:
    spec = read_spec(problem.source.spec)
    coordinates = ", ".join(problem.coordinates)
    fields = " and ".join(
        f"{'complex ' * is_complex}{name}({coordinates})" for name, is_complex in problem.fields
    )
    facts = {
        "Domain": problem.domain.describe(),
        "Geometry": f"radial, in dimension {problem.radial}; `laplace`, `div` and integrals carry the weight "
        f"{problem.axes[0].name}^{problem.axes[0].power}"
        if problem.radial
        else "",
        "Constants": ", ".join(f"{name} = {value:.12g}" for name, value in problem.constants.items()),
        "Definitions": "; ".join(f"`{name} = {text}`" for name, text in spec.definitions.items()),
        "Operators": "; ".join(
            each.meaning for name, each in OPERATORS.items() if name in _operators(problem)
        ),
        "Initial data": "; ".join(f"`{text}`" for text in spec.initial),
        "Conditions": "; ".join(f"`{condition.text}`" for condition in problem.conditions),
        "Conserved": "; ".join(f"the integral of `{density.text}`" for density in problem.conserved),
        "Not negative": ", ".join(problem.components[k] for k in problem.positive),
        "Singular time": f"{problem.singular_time:.10g}" if problem.singular_time else "",
        "Unknown constants": ", ".join(
            f"{name} (first guess {guess:g})" for name, guess in problem.unknowns.items()
        ),
        "Observations": f"{len(problem.source.observations)} values. A share is hidden from the "
        "fit and scored as `data`"
        if problem.source.observations
        else "",
    }
    lines = [
        f"# {problem.title}",
        "",
        f"Find a compact formula, with trainable parameters, for {fields} that solves",
        "",
    ]
    lines += [f"    {text}" for text in spec.equation]
    lines += ["", *(f"- {label}: {text}." for label, text in facts.items() if text), ""]
    lines.append(
        f"The input columns are ({coordinates}), and the output columns are "
        f"({', '.join(problem.components)})."
    )
    if problem.unknowns:
        lines.append(
            "The unknown constants are fitted with the formula. To use one in the formula, give `Candidate` "
            "a scalar parameter of exactly that name."
        )
    if not problem.networks:
        lines.append("Neural networks are ruled out.")
    return "\n".join(lines) + "\n"


def _operators(problem: Problem) -> set[str]:
    return {name for symbol in problem.symbols if isinstance(symbol, Nonlocal) for name in symbol.operators}


def strategy(problem: Problem) -> str:
    timed = problem.domain.time is not None
    advice = {
        "Start from the mathematics. Which terms balance, and which special solutions does that balance "
        "have: waves, fronts, solitons, similarity forms, separable modes? Does a change of variables "
        "simplify it?": True,
        "Meet the initial data by construction, for instance as u0 + f(x, t) - f(x, 0), or with a family "
        "that holds u0 at t = 0. Let positions, widths and amplitudes be smooth functions of time.": timed,
        "Meet the boundary conditions by construction: multiply corrections by a factor that vanishes "
        "there.": any(condition.at is not None for condition in problem.conditions),
        "On a periodic axis, use sines and cosines of the coordinate, or add the nearest periodic "
        "images.": any(axis.periodic for axis in problem.axes),
        "A smooth radial field is even in the radius, so write it in the radius squared.": bool(
            problem.radial
        ),
        "The solution concentrates near the singular time. Write the core in powers of the time left, with "
        "trainable exponents, and match it to a slower outer part.": problem.singular_time is not None,
        "Keep positive fields positive by their form, with squares or exponentials.": bool(problem.positive),
        "Fix one amplitude by each conserved integral.": bool(problem.conserved),
        "The unknown constants are only as good as the formula: a residual that stays large biases "
        "them.": bool(problem.unknowns),
        "Zero solves this problem too, and a formula that vanishes is flagged. Start from the amplitude at "
        "which the terms balance, and build any normalization into the formula.": zero_solves(problem),
        "Read the diagnostics after each fit. Add a term shaped like the residual where it is largest, drop "
        "parameters that do nothing, and warm-start from the parent.": True,
    }
    return "# A first strategy\n\n" + "".join(f"- {text}\n" for text, applies in advice.items() if applies)


def references(problem: Problem) -> str:
    lines = ["# What follows from the statement", ""]
    if problem.evolution:
        lines += ["Solved for the highest time derivatives, the equations are", ""]
        lines += [f"    {line}" for line in solved(problem)]
        lines += [
            "",
            "The right sides, taken on the initial data, are what `compatibility` compares with. "
            "Differentiating them in time gives further terms of the Taylor series in t.",
            "",
        ]
    jets = jets_in(problem, [equation.residual for equation in problem.equations])
    order = max(sum(jet.space_orders) for jet in jets)
    if system_of(problem).has_rough_flux:
        lines.append(
            "A flux holds a step or a kink, so the equation holds as the task writes it, not multiplied "
            "out. That flux must be continuous, for which the field's slope may have to jump."
        )
    elif order == 1 and problem.evolution:
        lines.append(
            "The equation is of first order, so its solution may have kinks, and shocks that meet the jump "
            "and entropy conditions. `torch.where` writes them exactly."
        )
    elif order:
        lines.append(f"The highest space derivative has order {order}, so all lower ones must be continuous.")
    return "\n".join(lines) + "\n"


def seed(problem: Problem) -> str:
    """A `model.py`: the initial data with a trainable drift or, without time, a low-order expansion."""
    count = len(problem.components)
    data = [node for evolution in problem.evolution for node in evolution.initial]
    notation = Notation(problem, data, torch=True)
    if problem.domain.time is None:
        summary = "A constant and the two simplest shapes along each axis."
        basis = [shape for k in range(len(problem.axes)) for shape in _shapes(problem, k)]
        start = [1.0] + [0.1] * len(basis)
        columns = [
            " + ".join(
                [f"self.weights[{c}, 0]", *(f"self.weights[{c}, {k + 1}] * {s}" for k, s in enumerate(basis))]
            )
            for c in range(count)
        ]
    else:
        summary, start, columns = "The initial data, with a trainable growth and drift.", [0.1, 0.1], []
        for c, evolution in enumerate(problem.evolution):
            value, *velocity = map(notation.factor, evolution.initial)
            clock = f"(t / {problem.domain.time.length!r})" + "**2" * len(velocity)
            column = f"{value} * (1 + self.weights[{c}, 0] * {clock}) + self.weights[{c}, 1] * {clock}"
            columns.append(column + "".join(f" + t * {text}" for text in velocity))
    unknowns = [s for s in symbols_in(problem.graph, problem.symbols, data) if isinstance(s, Unknown)]
    made = [f"self.weights = torch.nn.Parameter(torch.tensor({[start] * count}))"]
    made += [
        f"self.register_parameter({s.name!r}, torch.nn.Parameter(torch.tensor({s.guess!r})))"
        for s in unknowns
    ]
    steps = [f"{name} = points[:, {k}]" for k, name in enumerate(problem.coordinates)] + notation.lines
    steps += [f"{name} = {column}" for name, column in zip(problem.components, columns, strict=True)]
    steps.append(f"return torch.stack([{', '.join(problem.components)}], dim=1)")
    indent = "\n" + " " * 8
    return _SEED.format(summary=summary, made=indent.join(made), steps=indent.join(steps))


def _shapes(problem: Problem, index: int) -> list[str]:
    axis = problem.axes[index]
    unit = axis.share_text()
    if axis.periodic:
        return [f"torch.{wave}(2 * torch.pi * {unit})" for wave in ("cos", "sin")]
    return [f"{unit}**2", f"{unit}**4"] if axis.has_origin else [unit, f"{unit}**2"]
