"""A declared parity, held against the equations, the data, the conditions and the branch."""

import copy
from collections.abc import Iterator, Sequence

import numpy as np

from asys_mcp.domain.boundary import face_at
from asys_mcp.expression import Array
from asys_mcp.problem.check import probe
from asys_mcp.problem.check.findings import Finding, is_on_a_face, key_of, residuals_of
from asys_mcp.problem.check.values import largest
from asys_mcp.problem.model import Problem
from asys_mcp.problem.parity import Mirror
from asys_mcp.text import quoted

_WORDS = {1: "even", -1: "odd"}
_DRAWS = 24
"""Sets of values for the fields. They outnumber the equations, and the conditions on a face."""


def check_parity(problem: Problem) -> Iterator[Finding]:
    if not any(problem.parity):
        return
    graph = copy.deepcopy(problem.graph)  # The problem's graph is shared, and a mirror adds to it.
    mirror = Mirror(graph, problem.symbols, problem.parity)
    signs = np.array([mirror.parity(graph.input(k)) or np.nan for k in range(len(problem.symbols))])
    residuals = residuals_of(problem)
    if _differ(problem, signs, residuals, residuals, probe.inside(problem, 16)):
        cause = (
            f"The equation changes when {problem.axes[0].name} changes its sign and the fields follow their "
            "parity, so a solution is unlikely to have it. Check each term, or remove `parity`."
        )
        yield Finding("warning", ("parity",), cause)
    if problem.domain.is_symmetric:
        yield from _data(problem, signs)
        yield from _conditions(problem, signs)
        yield from _zeros(problem, mirror)


def _differ(problem: Problem, signs: Array, here: Sequence[int], there: Sequence[int], places: Array) -> bool:
    """Whether the mirror images of the nodes `there` say anything that the nodes `here` do not."""
    rows = np.stack([probe.generic_rows(problem, places, seed) for seed in range(_DRAWS)], axis=1)
    own, images = (
        probe.values(problem, nodes, each.reshape(len(rows), -1)).reshape(len(nodes), _DRAWS, -1)
        for nodes, each in ((here, rows), (there, rows * signs[:, None, None]))
    )
    known = np.isfinite(images).any(axis=(1, 2))
    both = np.concatenate([own, images[known]])
    both = both[..., np.isfinite(both).all(axis=(0, 1))]
    return bool(both.size) and probe.rank(both) > probe.rank(both[: len(own)])


def _data(problem: Problem, signs: Array) -> Iterator[Finding]:
    rows = probe.generic_rows(problem, probe.inside(problem, 512))
    for name, parity, evolution in zip(problem.components, problem.parity, problem.evolution, strict=False):
        own, images = (probe.values(problem, evolution.initial, r) for r in (rows, rows * signs[:, None]))
        if parity and largest(own - parity * images) > 1e-6 * largest(own):
            cause = (
                f"The initial data of `{name}` are not {_WORDS[parity]} in {problem.axes[0].name}. Correct "
                "them, or remove `parity`."
            )
            yield Finding("mistake", ("initial",), cause)


def _conditions(problem: Problem, signs: Array) -> Iterator[Finding]:
    """Those at opposite places are mirror images. A folded problem has them at one place, to be compared."""
    stated = [c for c in problem.conditions if is_on_a_face(c) and c.at is not None]
    for condition in [] if problem.is_folded else stated:
        at = condition.at or 0.0
        opposite = [c.node for c in stated if (c.axis, c.at) == (condition.axis, at if c.axis else -at)]
        places = probe.on_face(
            problem, face_at(problem.domain, condition.axis, at if condition.axis else -at)
        )
        if (
            opposite
            and (at > 0 or condition.axis)
            and _differ(problem, signs, opposite, [condition.node], places)
        ):
            cause = (
                f"The mirror image of {quoted(condition.text)} is not among the conditions, so a solution is "
                "unlikely to have the declared parity. Correct it, or remove `parity`."
            )
            yield Finding("warning", key_of(condition), cause)


def _zeros(problem: Problem, mirror: Mirror) -> Iterator[Finding]:
    for selector in problem.branch:
        parity = mirror.parity(selector.node) if selector.kind == "zeros" else 0
        if parity and selector.count % 2 != (parity < 0):
            cause = (
                f"{quoted(selector.text)} contradicts the parity: an {_WORDS[parity]} function changes its "
                f"sign an {_WORDS[parity]} number of times. Correct one of them."
            )
            yield Finding("mistake", ("branch",), cause)
