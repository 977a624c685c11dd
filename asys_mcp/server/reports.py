"""What a worker reads about candidates: its assignment, a submission's result, and diagnostics."""

import math
from collections.abc import Sequence

from asys_mcp.evaluation.records import Progress, Result
from asys_mcp.population import FIRST_RATING, Assignment, Candidate, Hint, Strategy, place_label
from asys_mcp.search.workspaces import files_of
from asys_mcp.server import paragraphs
from asys_mcp.server.guidance import hint_list, size_limit
from asys_mcp.server.pages import LIMIT, clip, fenced, join, size
from asys_mcp.server.standings import Standings

SECTIONS = ("source", "values", "formula", "size", "output")
_WITH_SUBMISSION, _SHORT_FORMULA, _LONG_FORMULA = 200, 700, 20_000
"""Lengths. Longer formulas are left out of a submission's reply, the diagnostics, and their own section."""
_IDLE, _COSTS = "Parameters", "Cost of dropping a parameter"


def packet(
    assignment: Assignment,
    strategy: Strategy,
    examples: Sequence[Candidate],
    standings: Standings,
    hints: Sequence[Hint],
) -> str:
    run = standings.run
    is_strict = run.settings.scoring == "strict"
    head = join(
        f"# Assignment {assignment.id}: {run.problem}, iteration {assignment.iteration}, "
        f"worker {assignment.worker}\n"
        f"Follow the strategy, and beat the examples{', in error or in size' * is_strict}. "
        f"{standings.leaders()} Submit as many candidates as you like, then call record_strategy. Calling "
        "sample_examples again ends this assignment.",
        standings.members(),
        size_limit(run),
        hint_list(hints, 800),
        f"## Strategy {strategy.id} (rating {strategy.rating:.0f})\n"
        f"Ratings start at {FIRST_RATING:.0f}, and rise when a strategy's worker does better than the "
        "others.\n" + clip(strategy.text, 3000, 'read_guidance(section="strategy") has the rest'),
    )
    if (pick := standings.front.best) and examples and pick.id not in {example.id for example in examples}:
        head += (
            f"\n\nExamples are drawn {'from along the front' if is_strict else 'by rank'}, and the best is "
            "not among them. "
            f'get_diagnostics(candidate_id="{pick.id}", section="source") shows it. You need not copy '
            "fitted values: `parent_id` carries them."
        )
    if not examples:
        return join(head, "No examples. read_guidance shows a working model.py to start from.")
    examples = sorted(examples, key=lambda example: standings.ranking.of(example.id).get("physics", 0))
    summaries = [_example(example, standings) for example in examples]
    sources = [_sources(example) for example in examples]
    # Whole sources for the leaders are worth more than the first lines of each.
    room = LIMIT - size(join(head, *summaries)) - 120 * len(examples)
    parts = []
    for example, summary, source in zip(examples, summaries, sources, strict=True):
        if size(source) > room:
            start = _sources(example, room - 150) if room > 1000 else ""
            source = start or f"Source: {_rest(example, 'source')}."
        room -= size(source)
        parts += [summary, source]
    return join(head, *parts)


def unfinished(candidate: Candidate, progress: Progress | None) -> str:
    state = "waiting for a free core"
    if progress and progress.stage != "fit":
        state = "being traced" if progress.stage == "trace" else "being scored and audited"
    elif progress:
        state = f"{progress.seconds:.0f} s and {progress.evaluations:,} evaluations so far"
        state += "" if progress.loss is None else f", training loss {progress.loss:.3e}"
    return (
        f"Candidate {candidate.id} is stored and still fitting ({state}). Do not submit it again: "
        f'get_diagnostics(candidate_id="{candidate.id}") waits for it, and may need repeating.'
    )


def outcome(
    candidate: Candidate,
    standings: Standings,
    hints: Sequence[Hint],
    in_full: bool,
    preface: str = "",
) -> str:
    """The reply to a submission or, `in_full`, the diagnostics."""
    result, settings = candidate.result, candidate.run.settings
    assert result
    printed = paragraphs.printed(result)
    if result.status != "scored":
        verdict = f"# Candidate {candidate.id}: {result.status}\n{clip(result.reason, 5000)}"
        return join(preface, verdict, what_next(result), printed, hint_list(hints, 800))
    head = join(
        preface,
        f"# Candidate {candidate.id}: scored{', but flagged' if result.flags else ''}\n"
        f"{standings.losses(candidate)}\n{standings.verdict(candidate)}\n"
        + clip(result.size.describe(settings.max_numbers), 1500, _rest(candidate, "size")),
        paragraphs.flags(result, 2000),
        paragraphs.doubt(result, settings.scoring, 1000),
        paragraphs.diagnostics(result, paragraphs.WARNINGS),
        hint_list(hints, 800),
        paragraphs.fit(result.fit, in_full),
        "Fitted values, rounded (`parent_id` carries them in full): "
        + clip(paragraphs.values(result, 6), 1200, _rest(candidate, "values")),
        paragraphs.unknowns(result),
    )
    told = ("Size", *paragraphs.WARNINGS)
    titles = [title for title in result.diagnostics if title not in told]
    is_short = result.formula and _is_within(result, _SHORT_FORMULA if in_full else _WITH_SUBMISSION)
    formula = paragraphs.formula(result, candidate.run.source) if is_short else ""
    formula = formula.partition("\nwith ")[0]  # The fitted values stand above.
    formula = formula and "## Formula\n" + clip(formula, 1500, _rest(candidate, "formula"))
    if not in_full:
        more = (
            f'get_diagnostics(candidate_id="{candidate.id}") says more. Its `plot=true` draws the error, and '
            'its `zoom` takes ranges of coordinates, as in "x=0:0.1", for a closer map.'
        )
        first = paragraphs.diagnostics(result, titles[:2])
        is_over = result.size.numbers > (settings.max_numbers or math.inf)
        then = paragraphs.diagnostics(result, {_IDLE, *[_COSTS] * is_over}.intersection(titles[2:]), 1300)
        return join(clip(join(head, first, then, formula, printed), LIMIT - 300), more)
    more = f"For more of this candidate, give get_diagnostics a section: {', '.join(SECTIONS)}."
    return join(head, paragraphs.diagnostics(result, titles), formula, printed, more)


def what_next(result: Result) -> str:
    """For one that was not scored."""
    cause = "It breaks a rule" if result.status == "rejected" else "It could not be run to the end"
    return (
        f"{cause}, so it has no score. Mend that and submit again; dry_run=true checks the files first. "
        'read_guidance(section="interface") has the rules.'
    )


def section_text(section: str, candidate: Candidate) -> str:
    result = candidate.result
    if section == "source":
        parent = f", parent {candidate.parent}" if candidate.parent else ""
        return join(f"# Candidate {candidate.id}{parent}", candidate.note, _sources(candidate))
    if section == "output":
        return fenced(result.output) if result and result.output else "Its code printed nothing."
    if not (result and result.formula):
        return f"Candidate {candidate.id} has no formula and no fitted values, because it was not traced."
    if section == "size":
        return result.size.describe(candidate.run.settings.max_numbers)
    if section == "values":
        return join(paragraphs.values(result, 17, "\n"), paragraphs.unknowns(result))
    if not _is_within(result, _LONG_FORMULA):
        return f"With {result.size.operations:,} operations it is too long to print. Read its source."
    text = paragraphs.formula(result, candidate.run.source)
    return text or "This formula cannot be written as text. Read its source."


def _is_within(result: Result, length: int) -> bool:
    return (result.size.length or result.size.operations) <= length


def _example(candidate: Candidate, standings: Standings) -> str:
    result = candidate.result
    assert result
    place = place_label(candidate.id, standings.front)
    lines = [
        f"## Example {candidate.id}" + (f", child of {candidate.parent}" if candidate.parent else ""),
        standings.losses(candidate),
        f"Length: {result.size.length}. " * bool(result.size.length)
        + f"Fitted numbers: {result.size.numbers}. It is {place}.",
        "Values: " + clip(paragraphs.values(result, 5), 400, _rest(candidate, "values")),
        candidate.note and f"Its author's note: {clip(candidate.note, 250)}",
        paragraphs.flags(result, 300),
        paragraphs.doubt(result, candidate.run.settings.scoring, 400),
    ]
    return "\n".join(filter(None, lines))


def _sources(candidate: Candidate, limit: int | None = None) -> str:
    """All the files, or else as much of model.py as fits."""
    files = files_of(candidate.sources)
    if limit is not None:
        start = fenced(clip(files["model.py"], limit), "python")
        return f"model.py\n{start}\nAll of {', '.join(files)}: {_rest(candidate, 'source')}."
    return "\n".join(
        f"{name}\n{fenced(text, 'python' if name.endswith('.py') else 'yaml')}"
        for name, text in files.items()
    )


def _rest(candidate: Candidate, section: str) -> str:
    return f'see get_diagnostics(candidate_id="{candidate.id}", section="{section}")'
