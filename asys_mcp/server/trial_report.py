"""The reply to a dry run."""

from asys_mcp.evaluation.records import Job, Result
from asys_mcp.population import placement, trial_entry
from asys_mcp.server import paragraphs
from asys_mcp.server.pages import LIMIT, clip, fenced, join, size
from asys_mcp.server.reports import what_next
from asys_mcp.server.standings import Standings

UNFINISHED = (
    "# Dry run: still running\nNothing is stored. Repeat the call with the same arguments to get its result."
)
_LONGEST_PRINTED = 5000


def trial_report(job: Job, result: Result, standings: Standings | None) -> str:
    """There are no standings if the problem has no run yet."""
    described = clip(result.size.describe(job.max_numbers), 3000) if result.formula else ""
    if result.status != "scored":
        verdict = f"# Dry run: {result.status}\nNothing was stored.\n{clip(result.reason, 4500)}"
        return clip(join(verdict, what_next(result), described, paragraphs.printed(result)), LIMIT)
    is_over = bool(job.max_numbers and result.size.numbers > job.max_numbers)
    faults = ["flagged"] * bool(result.flags) + ["over the size limit"] * is_over
    faults += ["not trusted"] * (job.scoring == "strict" and not (result.trusted or result.coarse))
    joined = " and ".join(faults)
    head = join(
        f"# Dry run: scored{f', but {joined}' if faults else ''}\n"
        "Nothing was fitted or stored. To fit it, submit the same files without dry_run.\n"
        f"{_losses(job, result)}\n{described}",
        paragraphs.flags(
            result,
            2000,
            "At its starting values it fails these audits. If it still does after the fit, it ranks",
        ),
        paragraphs.diagnostics(result, paragraphs.WARNINGS),
        clip("\n".join(f"- {note}" for note in result.fit.notes), 1000),
        _standing(job, result, standings),
        "Starting values: " + clip(paragraphs.values(result, 6), 600),
    )
    printed = paragraphs.printed(result)
    room = max(LIMIT - size(join(head, printed)) - 100, 300)
    return clip(join(head, _formula(job, result, room), printed), LIMIT)


def _losses(job: Job, result: Result) -> str:
    is_strict = job.scoring == "strict"
    is_coarse, is_doubted = is_strict and result.coarse, is_strict and not result.trusted
    remarks = {
        "physics": " (coarse)" if is_coarse else " (not trusted)" * is_doubted,
        "data": " (on the observations that a fit sees; a submission is scored on the others)",
    }
    losses = (
        f"{name} {loss:.4g}{remarks.get(name, '')}" for name, loss in result.scores[job.scoring].items()
    )
    text = f"Losses at the starting values: {', '.join(losses)}."
    if is_coarse:
        text += " To be quick, physics is estimated on coarse meshes, and a submission's figure may differ."
    if is_coarse and paragraphs.is_unresolved(result):
        text += " They cannot tell whether a submission's will be trusted."
    elif is_doubted and result.estimate:
        text += f" The estimate is not trusted, because {clip(result.estimate.why, 500)}."
    return text


def _standing(job: Job, result: Result, standings: Standings | None) -> str:
    if not (standings and standings.front.best):
        return ""
    if (result.coarse and job.scoring == "strict") or job.problem.observations:  # Its losses do not compare.
        return standings.leaders()
    run = standings.run
    place = placement(trial_entry(result, run), standings.entries, run.settings)
    return f"Unfitted (a fit may change this): {place.describe(trial=True)} {standings.leaders()}"


def _formula(job: Job, result: Result, room: int) -> str:
    text = paragraphs.formula(result, job.problem) if result.size.length <= _LONGEST_PRINTED else ""
    if not text:
        return "The formula is too long to print here."
    return f"## The formula as it will be printed\n{fenced(clip(text, room - 60))}"
