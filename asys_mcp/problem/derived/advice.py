"""A first strategy, and the facts that follow from the statement."""

import math
import re

from asys_mcp.problem.check.findings import is_on_a_face, jets_in
from asys_mcp.problem.check.structure import free_components
from asys_mcp.problem.check.trivial import zero_solves
from asys_mcp.problem.family import middle
from asys_mcp.problem.model import Problem
from asys_mcp.problem.notation import solved
from asys_mcp.problem.spec import read_spec
from asys_mcp.problem.system import system_of


def strategy(problem: Problem) -> str:
    domain, time = problem.domain, problem.domain.time
    kinds = {selector.kind for selector in problem.branch}
    member = middle(problem).problem
    start = f"{domain.start:.10g}"
    advice = {
        "Start from the mathematics. Which terms balance, and which special solutions does that balance "
        "have: waves, fronts, solitons, similarity forms, separable modes? Does a change of variables "
        "simplify it?": True,
        "Meet the initial data by construction, for instance as u0 + f(x, t) - "
        f"f(x, {start}), or with a family that equals u0 at t = {start}. Let positions, widths and "
        "amplitudes be smooth functions of time.": bool(time and problem.axes),
        "This is an ODE. Look for first integrals, fixed points and time scales, and write an oscillation as "
        f"an amplitude and a phase. Build in the data at t = {start}.": not problem.axes,
        f"Time runs backwards. Write the formula in the time left, {start} - t.": bool(
            time and time.backward
        ),
        "A field without a time derivative follows from the others at each instant. Solve its constraint in "
        "closed form where you can, and write a flow without divergence through a stream function.": any(
            not evolution.order for evolution in problem.evolution
        ),
        "Far out, find the terms that balance, and build that tail into the formula: a power with a "
        "trainable exponent, or an exponential. Correct it by a series in a bounded variable such as x/(1 + "
        "x) or x^2/(1 + x^2). Conditions at infinity are read at 1e30, so they must hold by the formula's "
        "form.": not domain.is_bounded,
        "Write an even field in the square of the coordinate, and an odd one as the coordinate times an even "
        "one.": any(problem.parity),
        "Put the branch into the formula's form: a sign by an exponential, a range by a sigmoid, and each "
        "zero by a factor with a trainable root. The fit does not see "
        "`branch`.": bool(kinds & {"range", "zeros"}),
        "A small residual does not select the solution: smoothness does. Expand about the stated place in "
        "whole powers only, and find for which constants that series exists.": "smooth" in kinds,
        "An integral condition often fixes only the amplitude. Choose the shape first, and leave one factor "
        "free for it.": any(condition.is_global for condition in problem.conditions),
        "Write each point source's own kink or singularity out, with the strength that the equation gives "
        "it, and fit only the smooth rest.": bool(problem.point_sources) or _has_delta(problem),
        "At the origin, the mode k of the angle comes with r^k times a function of r^2. Any function that is "
        "smooth in r cos(theta) and r sin(theta) is regular there.": domain.is_polar
        and domain.space[0].has_origin,
        "Say how the solution depends on the parameters: scale them out where you can, match the limits at "
        "the ends of their ranges, and let the remaining coefficients be low-order functions of "
        "them.": problem.is_family,
        "Meet the boundary conditions by construction: multiply corrections by a factor that vanishes "
        "there.": any(is_on_a_face(c) and math.isfinite(c.at or 0) for c in problem.conditions),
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
        "If a fit ends on a limit of an unknown constant, it was drawn to another branch. Freeze the "
        "constant inside its range in a first stage, try several values, and give the shape more "
        "freedom.": not member.evolution and any(map(math.isfinite, sum(problem.limits.values(), ()))),
        "Zero solves this problem too, and a formula that vanishes is flagged. Start from the amplitude at "
        "which the terms balance, and build any normalization into the formula.": zero_solves(member),
        "Read the diagnostics after each fit. Add a term shaped like the residual where it is largest, drop "
        "parameters that do nothing, and warm-start from the parent.": True,
    }
    return "# A first strategy\n\n" + "".join(f"- {text}\n" for text, applies in advice.items() if applies)


def references(problem: Problem) -> str:
    """Nothing, unless something follows that the task does not say."""
    lines = []
    if problem.evolution and not problem.is_explicit:
        lines += [
            "The equations cannot be solved for a time derivative of every field, so the formula must meet "
            "them as they stand, at the start too.",
            "",
        ]
    elif problem.evolution and not _is_stated_solved(problem):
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
    for k in free_components(problem) if problem.domain.is_bounded else []:
        lines += [f"Only derivatives of {problem.components[k]} appear, so it is free up to a constant.", ""]
    if problem.point_sources:
        lines.append(
            "At a distance d from a point, the Laplacian of log(d)/(2 pi) in the plane, and that of "
            "-1/(4 pi d) in space, is a unit source there."
        )
    elif _has_delta(problem):
        lines.append(
            "A delta is the derivative of a step. Integrate the equation across it: the derivative below the "
            "highest jumps there by the delta's strength over the leading coefficient, and all lower ones "
            "are continuous."
        )
    elif system_of(middle(problem).problem).has_rough_flux:
        lines.append(
            "A flux has a step or a kink, so the equation holds as the task writes it, not multiplied "
            "out. That flux must be continuous, for which the field's slope may have to jump."
        )
    elif order == 1 and problem.evolution:
        lines.append(
            "The equation is of first order, so its solution may have kinks, and shocks that meet the jump "
            "and entropy conditions. `torch.where` writes them exactly."
        )
    return "\n".join(["# What follows from the statement", "", *lines]).rstrip() + "\n" if lines else ""


def _is_stated_solved(problem: Problem) -> bool:
    """Whether each equation has a time derivative as a term of its own, so that solving only moves terms."""
    for equation in problem.equations:
        timed = [
            term for term in equation.terms if any(jet.time_order for jet in jets_in(problem, [term.node]))
        ]
        nodes = [problem.graph.nodes[term.node] for term in timed]
        nodes = [problem.graph.nodes[node.args[0]] if node.op == "neg" else node for node in nodes]
        if not any(node.op == "input" for node in nodes):
            return False
    return True


def _has_delta(problem: Problem) -> bool:
    spec = read_spec(problem.source.spec)
    taken = {*problem.constants, *problem.unknowns, *problem.coordinates, *spec.definitions}
    text = " ".join([*spec.equation, *map(str, spec.definitions.values())])
    return bool(set(re.findall(r"\b(delta|δ|dirac|DiracDelta) ?\(", text)) - taken)
