"""One stored candidate, beside its parent."""

import difflib
from collections.abc import Mapping

from rich.console import Group, RenderableType
from rich.table import Column, Table
from rich.text import Text

from asys_mcp.console.certificate import certificate_parts
from asys_mcp.console.result import details, outcome_rows
from asys_mcp.console.style import counted, facts, figures, loss, plain, section, table
from asys_mcp.evaluation.records import DIMENSIONS, Result, Scoring
from asys_mcp.evaluation.scales import loss_scales
from asys_mcp.population import ROUND_OFF, Candidate, Placement
from asys_mcp.population.remarks import brief, caveat_of, warning
from asys_mcp.problem import build_problem
from asys_mcp.proof.records import Certificate
from asys_mcp.search.workspaces import files_of

_DIFF_STYLES = {"+": "green", "-": "red", "@": "cyan"}
_DIFF_LINES = 120
_SIZES = {"length": "length", "fitted numbers": "numbers", "operations": "operations"}


def difference(parent: Candidate, child: Candidate) -> str:
    """A unified diff of their files."""
    old, new = files_of(parent.sources), files_of(child.sources)
    return "\n".join(
        line
        for name in {**old, **new}
        for line in difflib.unified_diff(
            old.get(name, "").splitlines(),
            new.get(name, "").splitlines(),
            f"{parent.id}/{name}",
            f"{child.id}/{name}",
            lineterm="",
            n=2,
        )
    )


def candidate_view(
    candidate: Candidate,
    parent: Candidate | None,
    ranks: Mapping[str, int],
    place: Placement,
    source: bool,
    certificate: Certificate | None = None,
) -> Group:
    run, result = candidate.run, candidate.result
    title = plain(candidate.id, "bold") + plain(f" of {run.problem}, run {run.name}")
    rows: list[tuple[str, str | Text]] = [("worker", f"{candidate.worker}, iteration {candidate.iteration}")]
    rows += [("note", candidate.note)] * bool(candidate.note)
    if result:
        rows += [row for row in outcome_rows(result, run.settings.scoring) if row[0] not in DIMENSIONS]
    else:
        rows.append(("status", "pending: it is being fitted, or waits for a server"))
    if candidate.losses:
        rows.insert(0, ("front", _standing(place)))
    titles = " and ".join(place.front.titles(candidate.id))
    parts: list[RenderableType] = [title + (titles and f": the run's {titles}"), facts(rows)]
    if candidate.losses:
        parts.append(section("Losses", _comparison(candidate, parent, ranks), *doubts_of(parent)))
    for earlier in candidate.earlier:
        heading = f"Under version {earlier.estimate_version} of the error estimate"
        parts.append(section(heading, facts(_verdict(earlier, run.settings.scoring))))
    if certificate:
        parts.append(section("Certificate", *certificate_parts(certificate)))
    if result:
        parts.append(details(result, build_problem(run.source)))
    if parent:
        parts.append(section(f"Changes from {parent.id}", _coloured(difference(parent, candidate), source)))
    if source:
        parts += [section(name, plain(text.rstrip())) for name, text in files_of(candidate.sources).items()]
    return Group(*parts)


def _standing(place: Placement) -> str:
    if place.barred:
        return f"not on it, because {place.barred}"
    if place.on_front:
        return f"on it, with {counted(len(place.front.members) - 1, 'other')}"
    rival = place.beaten_by[0]
    return f"not on it: {rival.id} ({brief(rival, place.front.settings)}) beats or equals it"


def _verdict(result: Result, scoring: Scoring) -> list[tuple[str, str]]:
    rows = [
        ("status", f"{result.status} {result.reason}".strip()),
        *(("flag", flag) for flag in result.flags),
    ]
    return rows + [(name, loss(value)) for name, value in result.scores.get(scoring, {}).items()]


def shown_loss(candidate: Candidate, name: str) -> str:
    result, scoring = candidate.result, candidate.run.settings.scoring
    remark = caveat_of(result, scoring) if result and name == "physics" else ""
    return loss(candidate.losses.get(name)) + remark


def doubts_of(*candidates: Candidate | None) -> list[Text]:
    """Why the physics losses that `shown_loss` marks are not trusted."""
    return [
        plain(f"{candidate.id}: {warning(candidate.result, 'strict')}", "yellow")
        for candidate in filter(None, candidates)
        if candidate.result and not candidate.result.trusted and candidate.run.settings.scoring == "strict"
    ]


def _comparison(candidate: Candidate, parent: Candidate | None, ranks: Mapping[str, int]) -> Table:
    theirs = parent.losses if parent else {}
    beside: list[Column | str] = [figures(f"parent {parent.id}"), "change"] if parent and theirs else []
    rows = table("", figures(candidate.id), figures("rank"), *beside)
    scales = loss_scales(candidate.run.source, candidate.run.settings.scoring)
    for name, value in candidate.losses.items():
        floor = ROUND_OFF * scales.get(name, 1.0)
        against: list[str | Text] = (
            [shown_loss(parent, name), _change(theirs[name], value, floor)]
            if parent and name in theirs
            else []
        )
        rows.add_row(name, shown_loss(candidate, name), f"{ranks[name]:,}", *against)
    if beside and parent and parent.result and candidate.result:
        for label, field in _SIZES.items():
            new, old = (getattr(result.size, field) for result in (candidate.result, parent.result))
            rows.add_row(label, f"{new:,}", "", f"{old:,}", f"{new - old:+,}" if new != old else "same")
    return rows


def _change(old: float, new: float, floor: float) -> Text:
    ratio = max(new, floor) / max(old, floor)
    if abs(ratio - 1) < 0.001:
        return Text("same")
    word, style, factor = ("lower", "green", 1 / ratio) if ratio < 1 else ("higher", "red", ratio)
    return Text(f"{factor:.3g}× {word}" if factor >= 2 else f"{abs(ratio - 1):.1%} {word}", style)


def _coloured(diff: str, in_full: bool) -> Text:
    lines = diff.split("\n") if diff else ["The files are the same."]
    if len(lines) > _DIFF_LINES and not in_full:
        lines[_DIFF_LINES:] = [f"... {len(lines) - _DIFF_LINES:,} more lines; --source prints them all"]
    return Text("\n").join(plain(line, _DIFF_STYLES.get(line[:1], "")) for line in lines)
