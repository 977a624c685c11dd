"""What `read_guidance` says."""

import re
from collections.abc import Sequence
from importlib.resources import files

from asys_mcp.errors import AsysError
from asys_mcp.population import FIRST_RATING, Hint, Run
from asys_mcp.problem import ProblemFolder, build_problem
from asys_mcp.server.pages import LIMIT, clip, fenced, join, size

_SECTIONS = {
    "task": "the problem in full",
    "interface": "all four files, the rules, and how to write your own loss and optimizer stages",
    "size": "which constants count as fitted numbers, and how to write a formula that prints short",
    "scores": "how each loss is computed, and how strategies are rated",
    "references": "what is known of this problem; read it before you design a formula",
    "strategy": "the whole strategy of your assignment",
    "hints": "all advice from the people who run this search",
}
_STEPS = """\
## How to work
1. `sample_examples`, once: your assignment, with a strategy and earlier candidates to build on.
2. `submit_candidate` with `model_py`. The server fits its parameters and scores it from the equation alone. \
`dry_run=true` neither fits nor stores: it checks, counts and prints the formula, and scores its starting \
values, at once. With `parent_id`, parameters of the same name start from that candidate's fitted values.
3. `get_diagnostics`: where the residual sits. Change the formula there, and submit again while it helps.
4. `record_strategy`, last: what the next worker should try and avoid."""


def problem_list(folders: Sequence[ProblemFolder]) -> str:
    return join(
        "This server searches for formulas that solve partial differential equations. Choose a problem, "
        "and call read_guidance again with its name as `problem`. Pass it to the other tools too.",
        "\n".join(f"- {folder.name}: {_title(folder)}" for folder in folders),
    )


def _title(folder: ProblemFolder) -> str:
    try:
        return folder.problem.title
    except AsysError:
        return "unusable until a mistake in its files is mended"


def section_text(section: str, folder: ProblemFolder, run: Run, hints: Sequence[Hint], strategy: str) -> str:
    match section:
        case "" | "start":
            return _start(folder, run, hints)
        case "task":
            return join(folder.task, _terms(run))
        case "interface":
            return _manual("interface.md")
        case "size":
            return join(_manual("size.md"), size_limit(run))
        case "scores":
            return join(_scores(run), f"## Strategies\n{ratings(run)}")
        case "references" if run.settings.guidance == "full":
            return folder.references
        case "references":
            return "This run has minimal guidance: work from the equation, without the literature."
        case "strategy":
            return strategy or "You have no assignment yet. Call sample_examples."
        case "hints":
            return hint_list(hints) or "There are no hints."
    raise AsysError(
        f"There is no section {section[:40]!r}. Leave it out, or give one of: {', '.join(_SECTIONS)}."
    )


def hint_list(hints: Sequence[Hint], limit: int | None = None) -> str:
    if not hints:
        return ""
    text = "## Hints from the people who run this search, the newest first\n"
    text += "\n".join(f"- {hint.text}" for hint in reversed(hints))
    return clip(text, limit, _rest("hints")) if limit else text


def size_limit(run: Run) -> str:
    if run.settings.max_numbers is None:
        return ""
    return (
        f"Size limit: at most {run.settings.max_numbers} fitted numbers. Every parameter counts, and so does "
        "every constant that is not simple. A dry run names those."
    )


def ratings(run: Run) -> str:
    game = (
        "the strategy whose worker advanced the front further takes up to 32 points from the other; a lone "
        "worker gains by advancing it at all"
        if run.settings.scoring == "strict"
        else "the workers' best candidates are compared in each loss, and the winner's strategy takes up "
        "to 32 points a loss"
    )
    return (
        f"Ratings start at {FIRST_RATING:.0f}. After each iteration, {game}. A higher rating is assigned "
        "more often, and the strategy that you record takes over the rating that the one that you were "
        "given has after this iteration."
    )


def _start(folder: ProblemFolder, run: Run, hints: Sequence[Hint]) -> str:
    has_references = run.settings.guidance == "full" and folder.has_references
    names = [name for name in _SECTIONS if name != "references" or has_references]
    before = join(
        _terms(run),
        hint_list(hints, 800),
        _STEPS,
        "## Writing a candidate\n" + clip(_opening(_manual("interface.md")), 2800, _rest("interface")),
        "A working model.py, the seed of this problem:",
    )
    after = join(
        "## Scores\n" + clip(_opening(_scores(run)), 1500, _rest("scores")),
        "## More: read_guidance(section=...)\n" + "\n".join(f"- {name}: {_SECTIONS[name]}" for name in names),
    )
    task = folder.task
    room = max(1500, LIMIT - size(join(task, before, after)) - 30)  # A seed that is cut does not work.
    seed = fenced(clip(folder.seed["model.py"], room, "sample_examples shows all of it"), "python")
    rest = join(before, seed, after)
    return join(clip(task, max(1000, LIMIT - size(rest) - 2), _rest("task")), rest)


def _terms(run: Run) -> str:
    problem = build_problem(run.source)
    return join(
        "## This run\n"
        f"`forward` takes points [N, {len(problem.coordinates)}] with the columns "
        f"({', '.join(problem.coordinates)}), and returns [N, {len(problem.components)}] with the columns "
        f"({', '.join(problem.components)}). Scoring is `{run.settings.scoring}`. A fit may take "
        f"{run.settings.budget or problem.budget:g} s. Neural networks are "
        f"{'allowed' if problem.networks else 'ruled out'}.",
        "The run wants short formulas as well as accurate ones. Its result is a front: the candidates that "
        "no other beats at once in physics, in `length` (the symbols and operations as printed) and in "
        "fitted numbers. `best` is the most accurate, and `short` has the highest ln(digits) / (100 + "
        "length + 10 numbers), where digits = log10(1 / error). "
        + (
            "Examples come from along the front, and your strategy is rated by how far you advance it."
            if run.settings.scoring == "strict"
            else "Examples and ratings go by the losses alone."
        )
        + " Loops, broadcasting and helpers print as sums and functions, and count once.",
        size_limit(run),
    )


def _scores(run: Run) -> str:
    """The manual, without the parts whose heading names only the other scoring."""
    own = run.settings.scoring
    parts = re.split(r"(?m)^(?=## )", _manual("scores.md"))
    named = [set(re.findall("paper|strict", part.partition("\n")[0].lower())) for part in parts]
    return "".join(part for part, names in zip(parts, named, strict=True) if own in names or not names)


def _manual(name: str) -> str:
    return files("asys_mcp.evaluation").joinpath(name).read_text(encoding="utf-8")


def _opening(manual: str) -> str:
    """What stands between the title and the first section."""
    return re.sub(r"\A# .*\n", "", manual.partition("\n## ")[0]).strip()


def _rest(section: str) -> str:
    return f'read_guidance(section="{section}") has the rest'
