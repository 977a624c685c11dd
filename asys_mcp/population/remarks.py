"""What every view must say beside a run's figures, in the same words."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import ESTIMATE_VERSION, Result, Scoring
from asys_mcp.home import Home
from asys_mcp.population.ranking import is_clean, is_doubted
from asys_mcp.population.records import Entry, Run, RunSettings
from asys_mcp.problem import ProblemFolder, find_problem

_MOST_REASONS = 5
_UNMEASURED = (
    "This run is large and from an earlier release, so lengths were measured only near the front, which may "
    "lack a member. `asys-mcp rescore` measures and stores them all."
)


def caveat(entry: Entry, settings: RunSettings) -> str:
    """A few words to follow the entry's physics loss, or none."""
    return _caveat(is_doubted(entry, settings), entry.estimate_version, settings.scoring)


def brief(entry: Entry, settings: RunSettings) -> str:
    """The three figures of the front, as in `physics 1.20e-03, length 45, 3 numbers`."""
    physics = f"physics {entry.losses['physics']:.2e}{caveat(entry, settings)}"
    length = f", length {entry.length:,}" * bool(entry.length)
    return f"{physics}{length}, {entry.numbers:,} number{'s' * (entry.numbers != 1)}"


def caveat_of(result: Result, scoring: Scoring) -> str:
    """The same for a result."""
    return _caveat(scoring == "strict" and not result.trusted, result.estimate_version, scoring)


def _caveat(doubted: bool, version: int, scoring: Scoring) -> str:
    if doubted:
        return " (not trusted)"
    return " (earlier estimate)" if scoring == "strict" and version < ESTIMATE_VERSION else ""


def warning(result: Result, scoring: Scoring) -> str:
    """Sentences on why the result's estimate of its error may be wrong, or none."""
    if result.estimate and not result.trusted:
        reason = _sentence(result.estimate.why)
        return f"The estimate of the relative error, {result.estimate.relative:.2e}, is not trusted.{reason}"
    return other_version(result.estimate_version, scoring) if result.status == "scored" else ""


def _sentence(why: str) -> str:
    """A reason as a sentence that follows another."""
    why = why.strip().rstrip(".")
    return why and f" {why[:1].upper()}{why[1:]}."


def untrusted_pick(why: str) -> str:
    return (
        "The best candidate's error estimate is not trusted. It leads only because no unflagged candidate "
        f"within the size limit has a trusted one.{_sentence(why)}"
    )


def reasons(shown: Iterable[Entry], settings: RunSettings) -> list[str]:
    """Why the first few doubted figures of a table are not trusted, to stand beneath it."""
    doubted = {entry.id: entry.why for entry in shown if is_doubted(entry, settings)}
    lines = [f"The physics loss of {name} is not trusted.{_sentence(why)}" for name, why in doubted.items()]
    if len(lines) > _MOST_REASONS:
        lines[_MOST_REASONS - 1 :] = ["`asys-mcp show ID` says why each of the others is not trusted."]
    return lines


def other_version(version: int, scoring: Scoring) -> str:
    """Sentences for losses that this release would not give. The paper's never change."""
    if scoring != "strict" or version == ESTIMATE_VERSION:
        return ""
    if version > ESTIMATE_VERSION:
        return f"These losses come from a later error estimate (version {version}) than this asys-mcp has."
    return (
        f"These losses come from the earlier error estimate (version {version}), and may be off. "
        "The run is rescored before it goes on, or by `asys-mcp rescore`."
    )


def run_warnings(entries: Sequence[Entry], settings: RunSettings, pick: Entry | None) -> list[str]:
    """What a reader of the whole run must know. `pick` is the best of the entries."""
    scored = next((entry for entry in entries if entry.status == "scored"), None)
    if scored is None:
        return []
    warnings = [other_version(scored.estimate_version, settings.scoring)]
    if pick is None:
        warnings.append(why_no_pick(entries, settings))
    elif is_doubted(pick, settings):
        warnings.append(untrusted_pick(pick.why))
    if any(entry.operations and not entry.length and entry.losses for entry in entries):
        warnings.append(_UNMEASURED)
    return list(filter(None, warnings))


def edit_warning(run: Run, home: Home) -> str:
    """Sentences for a run whose problem now says something else, or none. Its folder may have gone."""
    try:
        folder = folder_of(run, home)
    except AsysError:
        return ""
    try:
        if folder.digest == run.digest:
            return ""
        change = "has changed"
    except AsysError:
        change = "has become unreadable"
    return (
        f"The problem {run.problem} {change} since run {run.name} began. The run's formulas and figures are "
        "for the earlier statement. Start a new run for the present one."
    )


def folder_of(run: Run, home: Home) -> ProblemFolder:
    """The folder of a run's problem, where it lay or else by its name."""
    moved = not run.folder or not (Path(run.folder) / "problem.yaml").is_file()
    return find_problem(run.problem if moved else run.folder, home)


def why_no_pick(entries: Sequence[Entry], settings: RunSettings, title: str = "best") -> str:
    """For entries among which `best` finds none, so that there is no `short` either."""
    unclean = [entry for entry in entries if entry.status == "scored" and not is_clean(entry, settings)]
    causes = {"failed an audit" if entry.flagged else "is over the size limit": entry.id for entry in unclean}
    if not causes:
        return f"There is no {title} candidate yet: none is scored."
    listed = " or ".join(f"{cause} (as {example})" for cause, example in sorted(causes.items()))
    return f"There is no {title} candidate yet: every scored one {listed}."
