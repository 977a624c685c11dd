"""Errors against the reference, for the terminal."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from rich.console import Group
from rich.table import Column

from asys_mcp.console.activity import activity
from asys_mcp.console.listing import DOUBT_LEGEND
from asys_mcp.console.style import counted, facts, figures, loss, plain, section, table, terminal
from asys_mcp.validation import Pick, RunValidation, Validation
from asys_mcp.validation.summary import Summary


@contextmanager
def progress() -> Iterator[Callable[[str, float], None]]:
    """A live line in a terminal, and elsewhere one line on stderr for each stage."""
    console, latest = terminal(stderr=True), ""
    with activity("Looking for the reference") as say:

        def report(stage: str, share: float) -> None:
            nonlocal latest
            say(f"{stage}: {share:.0%}")
            if stage != latest and not console.is_terminal:
                console.print(plain(stage))
            latest = stage

        yield report


def error_text(validation: Validation, value: float | None, figure: str = "rel_l2") -> str:
    """One of a validation's figures, as `1.23e-04` or, if it is only a bound, as `below 1.3e-04`."""
    return f"below {value:.1e}" if figure in validation.bounded else loss(value)


def _member_label(values: dict[str, float]) -> str:
    return "  at " + ", ".join(f"{name} = {value:.6g}" for name, value in values.items())


def reference_rows(summary: Summary) -> list[tuple[str, str]]:
    """A row that does not apply is empty."""
    error, beta = summary.error, summary.front_exponent
    constants = [
        (name, f"{found:.13g}, with an error of about {summary.unknown_errors[name]:.0e}")
        for name, found in summary.unknowns.items()
    ]
    return [
        ("method", summary.method),
        ("estimated error", f"{error:.1e} in relative L2, from the last two grids" if error else ""),
        *((_member_label(m.values), f"{m.error:.1e}" if m.error else "") for m in summary.members),
        ("norm", summary.norm),
        *constants,
        ("stored values", " × ".join(map(str, summary.shape))),
        ("front exponent", f"{beta:.4f}" if beta else ""),
    ]


def figures_of(validation: Validation, title: str = "Against the reference") -> Group:
    v, rows = validation, []
    if v.rel_l2 is not None:
        rows.append(("relative L2", error_text(v, v.rel_l2)))
    rows += [(f"  of {name}", error_text(v, error, f"fields.{name}")) for name, error in v.fields.items()]
    for member in v.members:
        rows.append(
            (
                _member_label(member.values),
                f"below {member.rel_l2:.1e}" if member.is_bound else loss(member.rel_l2),
            )
        )
    if v.worst_slice is not None:
        worst = error_text(v, v.worst_slice, "worst_slice")
        rows.append(("worst time slice", f"{worst} at t = {v.worst_time:.6g}"))
    if v.front_error is not None:
        rows.append(
            ("near the interface", f"{error_text(v, v.front_error, 'front_error')} ({v.front_region})")
        )
    if v.max_error is not None:
        rows.append(("largest difference", error_text(v, v.max_error, "max_error")))
    if v.reference_exponent is not None:
        own = (
            "none, since the formula's front does not shrink"
            if v.front_exponent is None
            else f"{v.front_exponent:.4f}"
        )
        rows.append(("front exponent", f"{own} (reference: {v.reference_exponent:.4f})"))
    for name, unknown in v.unknowns.items():
        digits = 6 if unknown.rel_error > 1e-5 else 13
        error = error_text(v, unknown.rel_error, f"unknowns.{name}").replace("below", "less than")
        rows.append((name, f"{unknown.fitted:.{digits}g} for {unknown.true:.{digits}g}, an error of {error}"))
    if v.norm:
        rows.append(("norm", v.norm))
    if v.method:
        rows.append(
            ("reference", v.method + (f"; error about {v.reference_error:.0e}" if v.reference_error else ""))
        )
    if v.note:
        rows.append(("note", v.note))
    return section(title, facts(rows))


def run_tables(whole: RunValidation) -> Group:
    detailed = {"short": whole.short, "best": whole.by_scores}
    scored = {pick.id: pick for pick in detailed.values() if pick}
    rows = [("scores", pick) for pick in scored.values()]
    rows += [("validation", whole.by_validation)] if whole.by_validation else []
    rows += [("physics", whole.by_physics), ("being first", whole.initial)]
    picks = table("picked by", *_columns())
    for label, pick in rows:
        picks.add_row(label, *_cells(pick), ", ".join(_titles(detailed, pick.id)) * (label == "scores"))
    notes = ["The picks by scores are the search's result.", "The pick by validation used the reference."]
    if any(not pick.clean for _, pick in rows):
        notes.append("* failed an audit, or is over the run's size limit.")
    notes += [DOUBT_LEGEND] * any(pick.trusted is False for _, pick in rows)
    warnings = (plain(text, "yellow") for text in whole.warnings)
    title = f"{whole.problem}, run {whole.run}: {counted(len(whole.candidates), 'scored candidate')}"
    parts = [section(title, picks, plain("\n".join(notes), "dim"), *warnings)]
    if len(whole.front) > 1:
        known = {pick.id: pick for pick in whole.candidates}
        members = table(*_columns())
        for key in whole.front:
            members.add_row(*_cells(known[key]), ", ".join(_titles(detailed, key)))
        parts.append(section("The front", members))
    detailed |= {"lowest physics loss": None if whole.by_scores else whole.by_physics}
    detailed |= {"lowest relative L2": whole.by_validation}
    for key, pick in {pick.id: pick for pick in detailed.values() if pick}.items():
        parts.append(figures_of(pick.validation, f"{key}: {', '.join(_titles(detailed, key))}"))
    return Group(*parts)


def _titles(picks: Mapping[str, Pick | None], key: str) -> list[str]:
    return [title for title, pick in picks.items() if pick and pick.id == key]


def _columns() -> list[Column | str]:
    return ["id", *map(figures, ("length", "numbers", "physics", "relative L2")), ""]


def _cells(pick: Pick) -> list[str]:
    physics = "?" * (pick.trusted is False) + loss(pick.losses["physics"])
    errors = physics, error_text(pick.validation, pick.validation.rel_l2)
    length = f"{pick.length:,}" if pick.length else "-"
    return [pick.id + "*" * (not pick.clean), length, f"{pick.numbers:,}", *errors]
