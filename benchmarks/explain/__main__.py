"""How often `explain` is right where the answer is known. Name cases to run only those."""

import sys
from collections.abc import Iterator, Mapping

from asys_mcp.evaluation.explain import explain
from asys_mcp.evaluation.explain.digits import range_text
from asys_mcp.evaluation.pipeline import evaluate
from asys_mcp.evaluation.records import Job
from asys_mcp.evaluation.sources import read_sources
from asys_mcp.expression import Formula
from asys_mcp.problem import Problem
from benchmarks.explain.cases import CASES, PICKS, problem_of
from benchmarks.explain.truth import Checked, checked
from benchmarks.picks import FOLDERS

SECONDS = 20


def formulas(names: list[str]) -> Iterator[tuple[str, Problem, Formula, Mapping[str, float]]]:
    for name, case in CASES.items():
        formula = None
        for size in case.sizes if name in names or not names else ():
            formula = case.fitted(size, formula)
            yield f"{name}, size {size}", case.problem, formula, case.truths
    for name, truths in PICKS.items() if "picks" in names or not names else ():
        problem, sources = problem_of(name), read_sources(FOLDERS[name])
        result = evaluate(Job(problem=problem.source, sources=sources, held_out_seed=1, fit=False))
        yield f"the pick for {name}", problem, Formula.from_data(result.formula), truths


def line(each: Checked) -> str:
    claim = each.claim
    if claim.range is None:
        return f"  {each.name}: {claim.value:.6g}, not claimed; true {each.truth:.10g}"
    is_right = each.is_in_range and not (each.has_wrong_digit or each.has_wrong_fraction)
    verdict = "" if is_right else " WRONG"
    return f"  {each.name}: {claim.digits} {range_text(*claim.range)}; true {each.truth:.10g}{verdict}"


def main() -> None:
    found: list[Checked] = []
    for title, problem, formula, truths in formulas(sys.argv[1:]):
        explanation = explain(problem, formula, 1, seconds=SECONDS)
        own = list(checked(explanation, truths))
        print(f"{title}: error {explanation.estimate.relative:.1e}", *map(line, own), sep="\n", flush=True)
        found += own
    print("\n| Kind | Known | Ranges | True ones | With digits | Wrong | Fractions | Wrong |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for kind in sorted({each.kind for each in found}):
        rows = [
            (
                1,
                bool(c.claim.range),
                c.is_in_range,
                bool(c.claim.digits),
                c.has_wrong_digit,
                c.fraction is not None,
                c.has_wrong_fraction,
            )
            for c in found
            if c.kind == kind
        ]
        print(f"| {kind} | " + " | ".join(str(sum(column)) for column in zip(*rows, strict=True)) + " |")


if __name__ == "__main__":
    main()
