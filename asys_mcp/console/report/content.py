"""What a report is made from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.explain import Explanation
from asys_mcp.expression import Formula
from asys_mcp.home import Home
from asys_mcp.population import Candidate, Entry, Front, Run, Store, Strategy, front_of, is_clean, is_doubted
from asys_mcp.population.thinning import thinned
from asys_mcp.problem import Problem, build_problem
from asys_mcp.problem.family import Member, shown_members
from asys_mcp.proof.records import Certificate
from asys_mcp.proof.store import stored_certificate
from asys_mcp.validation import Reference, Validation
from asys_mcp.validation.runs import Results
from asys_mcp.validation.settings import Front as Interface

MAX_VALIDATED = 200
MOST_MEMBERS = 30
"""Of the front, in its table."""
_MAX_ANCESTORS = 30


@dataclass
class Report:
    run: Run
    problem: Problem
    entries: list[Entry]
    strategies: list[Strategy]
    result: Front
    subject: Candidate | None = None
    """The candidate whose formula is shown first, and drawn."""
    beside: Candidate | None = None
    """The run's `best`, if that is another."""
    explanation: Explanation | None = None
    """Of the subject."""
    certificates: dict[str, Certificate] = field(default_factory=dict)
    """Those that `certify` stored for the subject and the one beside it, by their ids."""
    ancestors: list[Candidate] = field(default_factory=list)
    """The subject and its nearest ancestors, the oldest first."""
    reference: Reference | None = None
    """For a family, that of the middle member."""
    references: dict[str, Reference] = field(default_factory=dict)
    """Those of `members`, by their text."""
    front: Interface | None = None
    """The solution's moving front, if it has one."""
    validations: dict[str, Validation] = field(default_factory=dict)
    no_reference: str = ""
    """Why there is no reference."""
    remark: str = ""
    """What a reader must know first, such as that the run is a replay."""

    @property
    def by_scores(self) -> Entry | None:
        return self.result.best

    @cached_property
    def scored(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.status == "scored"]

    @cached_property
    def clean(self) -> list[Entry]:
        return [entry for entry in self.scored if is_clean(entry, self.run.settings)]

    @cached_property
    def doubted(self) -> list[Entry]:
        return [entry for entry in self.scored if is_doubted(entry, self.run.settings)]

    @cached_property
    def formula(self) -> Formula | None:
        data = self.subject and self.subject.result and self.subject.result.formula
        return Formula.from_data(data) if data else None

    @cached_property
    def members(self) -> list[Member]:
        """Of a family, the middle and two opposite corners. Any other problem is its own one member."""
        found = shown_members(self.problem)
        return found[:: max(len(found) // 2, 1)]

    @property
    def errors(self) -> dict[str, float]:
        """The relative L2 of each candidate that has one."""
        return {key: found.rel_l2 for key, found in self.validations.items() if found.rel_l2 is not None}

    @property
    def by_validation(self) -> Entry | None:
        errors = self.errors
        return min((e for e in self.scored if e.id in errors), key=lambda e: errors[e.id], default=None)


def gather(run: Run, home: Home, shown: str | None, validate: bool, say: Callable[[str], None]) -> Report:
    """`shown` names the candidate to present, if not `short`."""
    store = Store(home)
    entries = store.entries(run)
    report = Report(
        run, build_problem(run.source), entries, store.strategies(run), front_of(entries, run.settings)
    )
    if shown or report.by_scores:
        report.subject = store.candidate(
            shown or (report.result.short.id if report.result.short else ""), run
        )
        if not report.subject.losses:
            raise AsysError(
                f"{report.subject.id} was not scored, so it has no fitted formula. Give a scored one."
            )
        if report.by_scores and report.by_scores.id != report.subject.id:
            report.beside = store.candidate(report.by_scores.id, run)
        for each in filter(None, (report.subject, report.beside)):
            data = each.result and each.result.formula
            if data and (found := stored_certificate(home, run.source, Formula.from_data(data))):
                report.certificates[each.id] = found
        report.ancestors = [report.subject]
        known = {entry.id for entry in entries}
        while (parent := report.ancestors[0].parent) in known and len(report.ancestors) < _MAX_ANCESTORS:
            report.ancestors.insert(0, store.candidate(str(parent), run))
    if not validate:
        report.no_reference = "The comparison with a reference was switched off."
    elif report.scored:
        try:
            _validate(report, home, say)
        except AsysError as error:
            report.no_reference = str(error)
    return report


def _validate(report: Report, home: Home, say: Callable[[str], None]) -> None:
    results = Results(report.run, home, lambda what, share: say(f"{what}: {share:.0%}"))
    references = results.references
    report.front = references.settings.front
    chosen = _worth_validating(report)
    for done, key in enumerate(chosen):
        say(f"validating candidate {done + 1} of {len(chosen)}")
        report.validations[key] = results.of(key)
    # Only now, since the candidates may have had the reference refined.
    for each in report.members:
        own = references.of(each)
        found = own.nearest(each.formula(report.formula)) if report.formula else own.first()
        report.references[each.text] = found
    report.reference = report.references[report.members[len(report.members) // 2].text]


def _worth_validating(report: Report) -> list[str]:
    """All scored candidates or, in a large run, those shown, the front, the leaders and an even sample."""
    scored = report.scored
    if len(scored) <= MAX_VALIDATED:
        return [entry.id for entry in scored]
    shown = [candidate.id for candidate in report.ancestors if candidate.losses]
    shown += [entry.id for entry in [*report.result.picks.values(), *thinned(report.result, MOST_MEMBERS)]]
    sample = [scored[int(i)].id for i in np.linspace(0, len(scored) - 1, MAX_VALIDATED // 2)]
    leaders = [entry.id for entry in sorted(report.clean, key=lambda entry: entry.losses["physics"])]
    return list(dict.fromkeys(shown + sample + leaders))[:MAX_VALIDATED]
