"""Where a candidate stands among the others of its run, in a worker's words."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from asys_mcp.population import (
    Candidate,
    Entry,
    Front,
    Ranking,
    Run,
    front_of,
    is_doubted,
    placement,
    rank,
    round_off,
)
from asys_mcp.population.remarks import caveat, caveat_of, reasons, untrusted_pick, why_no_pick
from asys_mcp.population.thinning import thinned
from asys_mcp.server.pages import clip

_MOST_MEMBERS = 20


@dataclass(frozen=True)
class Standings:
    """A run's candidates at one moment."""

    run: Run
    entries: Sequence[Entry]

    @cached_property
    def ranking(self) -> Ranking:
        return rank(self.entries, self.run.settings)

    @cached_property
    def front(self) -> Front:
        return front_of(self.entries, self.run.settings)

    def losses(self, candidate: Candidate) -> str:
        assert candidate.result
        ranks = self.ranking.of(candidate.id)
        remark = {"physics": caveat_of(candidate.result, self.run.settings.scoring)}
        losses = ", ".join(
            f"{name} {loss:.4g}{remark.get(name, '')} (rank {ranks[name]})"
            for name, loss in candidate.losses.items()
        )
        return f"Losses, ranked among {len(self.ranking.entries):,}: {losses}."

    def leaders(self, told: str = "") -> str:
        """`told` is a candidate whose own place has been said."""
        settings, short, best = self.run.settings, self.front.short, self.front.best
        if not (short and best):
            return why_no_pick(self.entries, settings)
        text = f"The run's best is {best.id}: {self._figures(best)}."
        if short.id not in (best.id, told):
            text += f" Its `short` is {short.id}: {self._figures(short)}."
        return text + f" {clip(untrusted_pick(best.why), 500)}" * is_doubted(best, settings)

    def members(self) -> str:
        """The front in one line, unless `leaders` names all of it."""
        front = self.front
        if front.ids <= {entry.id for entry in front.picks.values()}:
            return ""
        shown = sorted(thinned(front, _MOST_MEMBERS), key=lambda entry: (entry.numbers, entry.length))
        listed = "; ".join(f"{e.id} {e.losses['physics']:.2g} ({e.numbers}, {e.length})" for e in shown)
        part = (
            f"{len(shown)} of the {len(front.members)} on the" if len(shown) < len(front.members) else "The"
        )
        return f"{part} front, as physics (numbers, length): {listed}."

    def verdict(self, candidate: Candidate) -> str:
        """Against the front, the best and its parent."""
        settings, best, physics = self.run.settings, self.front.best, candidate.losses["physics"]
        own, parent = (
            next((entry for entry in self.entries if entry.id == name), None)
            for name in (candidate.id, candidate.parent)
        )
        assert own
        text = placement(own, self.entries, settings).describe()
        if best and best.id == candidate.id:  # Its own reason for doubt follows below.
            text = text.partition(" It is the run's")[0]
            text += " It is the run's `short`." * (self.front.short == best) + " It is the run's best."
            text += f" {untrusted_pick('')}" * is_doubted(best, settings)
        else:
            text += f" {self.leaders(candidate.id)}"
            if best and max(physics, best.losses["physics"]) <= round_off(best):
                text += " It and the best are at round-off, where the smaller wins if no rule is broken."
        if parent and parent.losses:
            text += f" Its parent {parent.id} has {self._physics(parent)}."
            text += "".join(
                f" {clip(line, 400)}" for line in reasons([parent], settings) if parent is not best
            )
            text += f" The parent has {_sizes(parent)}."
        return text

    def _physics(self, entry: Entry) -> str:
        return f"physics {entry.losses['physics']:.4g}{caveat(entry, self.run.settings)}"

    def _figures(self, entry: Entry) -> str:
        return f"{self._physics(entry)}, {_sizes(entry)}"


def _sizes(entry: Entry) -> str:
    return f"fitted numbers {entry.numbers}" + f", length {entry.length}" * bool(entry.length)
