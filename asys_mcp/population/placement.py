"""Where one candidate stands against a run's front, as a record and in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from asys_mcp.evaluation.records import Result
from asys_mcp.evaluation.scales import loss_scales
from asys_mcp.population.advance import MARGIN, advances
from asys_mcp.population.front import Front, front_of, measures
from asys_mcp.population.knee import digits, reading_size
from asys_mcp.population.ranking import is_clean, is_doubted, sift
from asys_mcp.population.records import Entry, Run, RunSettings
from asys_mcp.population.remarks import brief

_MOST_NAMED = 3


@dataclass(frozen=True)
class Placement:
    """Exactly one of `on_front`, `beaten_by` and `barred` holds."""

    entry: Entry
    front: Front
    """With the candidate in the run."""
    displaced: Sequence[Entry] = ()
    """Those that would be on the front without it."""
    beaten_by: Sequence[Entry] = ()
    """The members that are no worse in error, length or numbers, the most accurate first."""
    barred: str = ""
    """Why it cannot join, whatever its error and size."""
    counts: bool = False
    """Whether it moves the front by enough to count in a game."""

    @property
    def on_front(self) -> bool:
        return self.entry.id in self.front.ids

    def describe(self, trial: bool = False) -> str:
        """Sentences for a worker or a person. A `trial` is not stored."""
        settings, does, be = self.front.settings, *(("would ", "would be") if trial else ("", "is"))
        if self.barred:
            return f"It {'could not' if trial else 'cannot'} join the front, because {self.barred}."
        if not self.on_front:
            rival = self.beaten_by[0]
            return (
                f"It {'would' if trial else 'does'} not advance the front: {rival.id} "
                f"({brief(rival, settings)}) is at least as accurate, no longer, and has no more numbers."
            )
        text = f"It {does}advance{'s' * (not trial)} the front"
        if self.displaced:
            named = [f"{entry.id} ({brief(entry, settings)})" for entry in self.displaced[:_MOST_NAMED]]
            more = len(self.displaced) - len(named)
            text += f", and {does}displace{'s' * (not trial)} {', '.join(named)}"
            text += f" and {more:,} more" * bool(more)
        text += "."
        right = digits(self.front.members, settings)[self.front.members.index(self.entry)]
        if right <= 1 + math.log10(1 + MARGIN):
            text += " But its error is too large to be of use: it is there only for being small."
        elif not self.counts:
            text += f" But the gain is slight: under {MARGIN:.0%} in error, and none in size."
        if titles := self.front.titles(self.entry.id):
            text += f" It {be} the run's {' and its '.join(f'`{title}`' for title in titles)}."
        return text


def placement(entry: Entry, entries: Sequence[Entry], settings: RunSettings) -> Placement:
    """`entries` are the run's, with or without this one."""
    others = [other for other in entries if other.id != entry.id]
    everyone = entries if len(others) < len(entries) else [*others, entry]
    front = front_of(everyone, settings)
    if entry.id in front.ids:
        before = front_of(others, settings).members
        displaced = [other for other in before if other.id not in front.ids]
        return Placement(
            entry, front, displaced, counts=any(advances(before, {"": [entry]}, settings).values())
        )
    if barred := _why_barred(entry, everyone, settings):
        return Placement(entry, front, barred=barred)
    rows = measures([*front.members, entry])
    rivals = [member for i, member in enumerate(front.members) if (rows[:, i] <= rows[:, -1]).all()]
    return Placement(entry, front, beaten_by=sorted(rivals, key=lambda rival: rival.losses["physics"]))


def trial_entry(result: Result, run: Run) -> Entry:
    """What a result that is not stored would be in the run."""
    size, scoring = result.size, run.settings.scoring
    return Entry(
        id="",
        parent=None,
        worker="",
        iteration=0,
        assignment=None,
        submitted=0.0,
        status=result.status,
        flagged=bool(result.flags),
        parameters=size.parameters,
        numbers=size.numbers,
        operations=size.operations,
        losses=result.scores[scoring] if result.status == "scored" else {},
        trusted=result.trusted,
        why=result.estimate.why if result.estimate else "",
        scales=loss_scales(run.source, scoring),
        length=size.length,
    )


def place_label(candidate_id: str, front: Front) -> str:
    """A few words on its place, such as `on the front, 2 of 5 from the smallest; the run's short`."""
    titles = " and ".join(f"`{title}`" for title in front.titles(candidate_id))
    place = "off the front"
    if candidate_id in front.ids:
        order = [entry.id for entry in sorted(front.members, key=reading_size)]
        place = f"on the front, {order.index(candidate_id) + 1} of {len(order)} from the smallest"
    return place + (titles and f"; the run's {titles}")


def _why_barred(entry: Entry, everyone: Sequence[Entry], settings: RunSettings) -> str:
    if entry.status != "scored":
        return "it was not scored"
    if not is_clean(entry, settings):
        return "it failed an audit" if entry.flagged else "it is over the size limit"
    eligible, limits = sift(everyone, settings)
    if is_doubted(entry, settings) and not is_doubted(eligible[0], settings):
        return "its error estimate is not trusted"
    for name, limit in limits.items():
        if (loss := entry.losses.get(name, 0.0)) > limit:
            return f"its {name} loss, {loss:.3g}, is grossly off: this run allows at most {limit:.3g}"
    return ""
