"""What `simplify` shows: a ladder of shorter children, or one child beside its parent."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rich.console import Group, RenderableType
from rich.text import Text

from asys_mcp.console.candidate import doubts_of, shown_loss
from asys_mcp.console.result import formula_section
from asys_mcp.console.style import counted, figures, loss, plain, section, table
from asys_mcp.evaluation.records import Size
from asys_mcp.evaluation.simplify import Simplified
from asys_mcp.expression import Formula
from asys_mcp.population import Candidate
from asys_mcp.problem import build_problem


@dataclass(frozen=True)
class Rung:
    child: Candidate
    found: Simplified

    @property
    def size(self) -> Size:
        return self.found.result.size


def record(parent: Candidate, rungs: Sequence[Rung], numbers: int | None, obstacle: str) -> dict[str, Any]:
    """`child` and `changes` are those of the last rung."""
    steps: list[dict[str, Any]] = [
        {"changes": r.found.changes, "child": r.child.summary(), "doubts": r.found.doubts} for r in rungs
    ]
    last = steps[-1] if steps else {"changes": [], "child": None, "doubts": []}
    asked = {"numbers": numbers, "reached": not obstacle, "why": obstacle, "ladder": steps}
    return {"parent": parent.id} | last | ({} if numbers is None else asked)


def progress(rung: Rung) -> Text:
    numbers = counted(rung.size.numbers, "number")
    return plain(f"Stored {rung.child.id}: {numbers}, estimated error {_error(rung.child)}.", "dim")


def ladder(parent: Candidate, size: Size, rungs: Sequence[Rung], numbers: int, obstacle: str) -> Group:
    if size.numbers <= numbers:
        return Group(
            plain(
                f"Nothing was stored: {parent.id} already has only {counted(size.numbers, 'fitted number')}."
            )
        )
    is_paper = parent.run.settings.scoring == "paper"
    headers = ["numbers", "fractions", "length", "estimated error", *["physics loss"] * is_paper]
    rows = table("", *map(figures, headers))
    for name, candidate, its in [
        (f"{parent.id} (parent)", parent, size),
        *((r.child.id, r.child, r.size) for r in rungs),
    ]:
        physics = [shown_loss(candidate, "physics")] * is_paper
        rows.add_row(
            name,
            f"{its.numbers:,}",
            str(_fractions(candidate)),
            f"{its.length:,}",
            _error(candidate),
            *physics,
        )
    doubts = [plain(f"{r.child.id}: {doubt}", "yellow") for r in rungs for doubt in r.found.doubts]
    parts: list[RenderableType] = [
        plain(f"Stored {counted(len(rungs), 'child', 'children')} of {parent.id}."),
        section("Ladder", rows, *doubts),
    ]
    if rungs:
        parts += [
            section(f"Changes in {rungs[-1].child.id}", *map(plain, rungs[-1].found.changes)),
            _formula(rungs[-1]),
        ]
    if obstacle:
        parts += [
            "",
            plain(f"The goal of {counted(numbers, 'number')} was not reached. {obstacle}", "yellow"),
        ]
    return Group(*parts)


def comparison(parent: Candidate, size: Size, rung: Rung) -> Group:
    child = rung.child
    rows = table("", figures(parent.id), figures(child.id))
    for label, name in (("fitted numbers", "numbers"), ("length", "length"), ("operations", "operations")):
        rows.add_row(label, f"{getattr(size, name):,}", f"{getattr(rung.size, name):,}")
    for name in parent.losses:
        rows.add_row(name, shown_loss(parent, name), shown_loss(child, name))
    flags = [plain(f"{child.id}: flagged, {flag}", "yellow") for flag in rung.found.result.flags]
    return Group(
        plain(f"Stored {child.id} as a child of {parent.id}."),
        section("Changes", *map(plain, rung.found.changes)),
        section("Before and after", rows, *doubts_of(parent, child), *flags),
        _formula(rung),
    )


def _formula(rung: Rung) -> RenderableType:
    return formula_section(rung.found.formula, build_problem(rung.child.run.source))


def _fractions(candidate: Candidate) -> int:
    """The values that are fixed, still read, and not 0. They are not among the numbers."""
    assert candidate.result and candidate.result.formula
    formula = Formula.from_data(candidate.result.formula)
    read = formula.fixed & formula.graph.leaves(formula.outputs, "param")
    return sum(bool(formula.values[index]) for index in read)


def _error(candidate: Candidate) -> str:
    result = candidate.result
    if result is None or result.estimate is None:
        return "-"
    marks = ["not trusted"] * (not result.trusted) + ["flagged"] * bool(result.flags)
    return loss(result.estimate.relative) + f" ({', '.join(marks)})" * bool(marks)
