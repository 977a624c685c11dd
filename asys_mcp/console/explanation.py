"""An explanation in words, which the terminal and the report share, and its view in a terminal."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.table import Column

from asys_mcp.console.lines import Folded
from asys_mcp.console.peers import COMPARABLE
from asys_mcp.console.style import counted, plain, section, table
from asys_mcp.evaluation.explain.balance import UNBALANCED
from asys_mcp.evaluation.explain.constants import OUT_OF_TIME
from asys_mcp.evaluation.explain.digits import digit_count, range_text
from asys_mcp.evaluation.explain.records import Balance, Claim, Constant, Explanation, Law, SingularTime
from asys_mcp.population import ROUND_OFF

HEADER = ("Constant", "Fitted", "Determined", "Range", "Other candidates")
_SHAPES = {
    "exponential": "decays exponentially",
    "gaussian": "decays like a Gaussian",
    "fast": "decays faster than any power",
    "level": "stays level, or changes more slowly than a power",
}
_LISTED = 12


@dataclass(frozen=True)
class Finding:
    """A statement, and the sentences that qualify it. It reads `text`, `power` as an exponent, and `rest`."""

    text: str
    details: Sequence[str] = ()
    power: str = ""
    is_doubted: bool = False
    rest: str = ""


@dataclass(frozen=True)
class Part:
    title: str
    rows: Sequence[Sequence[str]] = ()
    """Under `HEADER`."""
    findings: Sequence[Finding] = ()
    notes: Sequence[str] = ()


def opening(explanation: Explanation) -> str:
    estimate = explanation.estimate
    member = f" Laws are those of the member with {explanation.member}." * bool(explanation.member)
    if explanation.doubt:
        why = f" ({estimate.why})" if estimate.why and "estimate" in explanation.doubt else ""
        return (
            f"No digit is claimed, since {explanation.doubt}{why}. What follows describes only the formula."
            + member
        )
    return (
        f"This comes from the equation and the formula alone, whose estimated relative error is "
        f"{_error(estimate.relative)}. A digit is determined if every number in the range rounds to it."
        + member
    )


def parts(explanation: Explanation) -> list[Part]:
    found = [_constants(explanation), _fractions(explanation)]
    if explanation.laws or not explanation.singular_time:
        found.append(_in_space(explanation))
    if singular := explanation.singular_time:
        found.append(_in_time(singular))
    found.append(Part("Other candidates", notes=[_peers(explanation)]))
    if explanation.undone:
        found.append(Part("Left undone", notes=explanation.undone))
    return found


def view(explanation: Explanation, title: str) -> Group:
    """Names are a worker's text, so all of it goes through `plain`."""
    sections = []
    for part in parts(explanation):
        body: list[RenderableType] = []
        if part.rows:
            rows = table(*(Column(name, overflow="fold") for name in HEADER))
            for row in part.rows:
                rows.add_row(*map(plain, row))
            body.append(rows)
        for finding in part.findings:
            power = finding.power and (f"^({finding.power})" if "/" in finding.power else f"^{finding.power}")
            body.append(
                plain(finding.text + power + finding.rest, "yellow" if finding.is_doubted else "bold")
            )
            body += [Padding(Folded(plain(line)), (0, 0, 0, 2), expand=False) for line in finding.details]
        sections.append(section(part.title, *body, *map(plain, part.notes)))
    first = plain(opening(explanation), "yellow" if explanation.doubt else "")
    return Group(plain(title, "bold"), Folded(first), *sections)


def _error(figure: float | None) -> str:
    return f"{figure:.1e}" if figure and figure > ROUND_OFF else f"below {ROUND_OFF:g}"


def _listed(names: Sequence[str]) -> str:
    shown = [*names[:_LISTED], *[f"{len(names) - _LISTED} more"] * (len(names) > _LISTED)]
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))


def _others(claim: Claim) -> str:
    """As in `2 independent: 0.685 to 0.706, 1 outside its own range`."""
    groups = []
    for is_independent in (True, False):
        if others := [each for each in claim.others if each.is_independent == is_independent]:
            values = sorted(each.value for each in others)
            spread = _apart(values[0], values[-1], claim.value)
            who = f"{len(others)} independent" if is_independent else counted(len(others), "relative")
            against = sum(each.agrees is False for each in others)
            verdict = f", {against} in disagreement" if against else ", in agreement" * bool(others[0].agrees)
            groups.append(f"{who}: {spread}{verdict}")
    return "; ".join(groups)


def _apart(least: float, most: float, own: float) -> str:
    """With as many digits as it takes to tell them from each other, or from the formula's own value."""
    pair = (least, most if most > least else own)
    digits = next((n for n in range(3, 10) if len({f"{value:.{n - 1}g}" for value in pair}) > 1), 10)
    return " to ".join(dict.fromkeys(f"{value:.{digits}g}" for value in (least, most)))


def _constants(explanation: Explanation) -> Part:
    rows = []
    notes: list[str] = []
    undetermined: dict[str, list[str]] = {}
    for constant in explanation.constants:
        claim = constant.claim
        if claim.digits or constant.is_unknown or "[" not in constant.name:
            ends = range_text(*claim.range) if claim.range else "–"
            rows.append(
                (
                    constant.name,
                    f"{claim.value:.10g}",
                    claim.digits + " (effective)" * constant.is_effective
                    if claim.digits
                    else ("not examined" if claim.why == OUT_OF_TIME else "no digit"),
                    ends,
                    _others(claim) or "–",
                )
            )
        if not (claim.digits or explanation.doubt or claim.why == OUT_OF_TIME):
            undetermined.setdefault(claim.why or "the range is too wide", []).append(constant.name)
        notes += _second_opinion(constant)
    if effective := [each.name for each in explanation.constants if each.is_effective]:
        notes.append(
            f"No measured law confirms {_listed(effective)}. An exponent or a singular time is then only an "
            "effective one, within the problem's range, and the solution's own may lie outside its range."
        )
    notes += [f"Not determined, since {why}: {_listed(names)}." for why, names in undetermined.items()]
    if explanation.level and any(each.profile and not each.is_unknown for each in explanation.constants):
        notes.append(
            "With a constant held at either end of its range, no refit of the rest brought the error below "
            f"{explanation.level:.1e}. The range is that of this form of the formula, "
            "and another form may move it."
        )
    if (
        explanation.refitted is not None
        and 3 * max(explanation.refitted, ROUND_OFF) < explanation.estimate.relative
    ):
        notes.append(
            f"A refit lowers the error to {_error(explanation.refitted)}, so a longer fit may tell more."
        )
    if not explanation.constants:
        notes.append("The formula has no fitted scalar and no short vector.")
    elif not rows and not notes:
        notes.append("None is determined.")
    return Part("Constants", rows, notes=notes)


def _second_opinion(constant: Constant) -> Iterator[str]:
    if constant.interval:
        yield f"The observations give {constant.name} this: {constant.interval.describe()}."
    elif constant.law and constant.profile and constant.claim.range != constant.profile:
        yield (
            f"Refits alone put {constant.name} in {range_text(*constant.profile)}. Its range also covers the "
            "law measured below."
        )
    elif constant.corrected is not None:
        shift = constant.claim.value - constant.corrected
        yield (
            f"{constant.name} is an unknown of the problem. As a second opinion, the error estimate would "
            f"correct it by {-shift:+.1e}."
        )


def _fractions(explanation: Explanation) -> Part:
    findings, notes = [], []
    for constant in explanation.constants:
        if (fraction := constant.fraction) is None:
            continue
        name, text = constant.name, fraction.text
        odds = f"{100 * fraction.chance:.2g}%" if fraction.chance > 1e-4 else f"{fraction.chance:.0e}"
        if fraction.verdict == "survives":
            details = (
                f"Fixed there and refitted, the error is {_error(fraction.error)}, against "
                f"{_error(explanation.refitted)} with it free. The chance that its range holds so simple a "
                f"number by accident is {odds}."
            )
            findings.append(Finding(f"{name} = {text} survives.", [details]))
        elif fraction.verdict == "fails":
            notes.append(
                f"{name} = {text} does not survive, since it raises the error to {_error(fraction.error)}. "
                "That does not rule it out: it lies in the range."
            )
        elif fraction.verdict == "chance":
            notes.append(f"{name} = {text} is possible, but no finding: the chance of an accident is {odds}.")
        else:
            notes.append(f"{name} = {text} lies in the range, but was not tested.")
    if explanation.together is not None:
        notes.insert(0, f"With all that survive fixed at once, the error is {_error(explanation.together)}.")
    if not findings:
        is_late = any(each.claim.why == OUT_OF_TIME for each in explanation.constants)
        notes.insert(0, "None was found" + " among the constants that were examined" * is_late + ".")
    return Part("Simple fractions", findings=findings, notes=notes)


def _in_space(explanation: Explanation) -> Part:
    findings = [_law(law, f"{law.where[0].upper()}{law.where[1:]}, ") for law in explanation.laws]
    so_far = " in the time allowed" * explanation.ran_out_of_time
    notes = [] if findings else [f"None was found{so_far} at an origin, an end or a front, or in a tail."]
    if explanation.time is not None and findings:
        notes.append(f"These hold at the last time, {explanation.time:.6g}.")
    if explanation.time is not None and not explanation.singular_time:
        notes.append(f"No singular time was found{so_far}.")
    return Part("Power laws and decay", findings=findings, notes=notes)


def _law(law: Law, lead: str) -> Finding:
    details, power, rest = [], "", ""
    if law.kind == "unsettled":
        text = f"{law.quantity} follows no settled power"
        if law.slopes:
            first, last = law.slopes
            details.append(f"Its local slope against {law.variable} moves from {first:.3g} to {last:.3g}.")
    elif law.kind in _SHAPES:
        text = f"{law.quantity} {_SHAPES[law.kind]}"
    elif law.exponent is None:
        text = f"{law.quantity} is the same in each decade of {law.variable}, as for a logarithm"
    else:
        claim, text = law.exponent, f"{law.quantity} ~ {law.variable}"
        # One digit would pass for a whole number: -2 is the first digit of -1.7.
        digits = claim.digits if digit_count(claim.digits) > 1 else ""
        power = law.fraction or digits or ("p" if claim.range else f"{claim.value + 0:.3g}")
    over = f"for {law.variable} from {law.span[0]:.2g} to {law.span[1]:.2g}" if law.span else ""
    if law.doubt:
        details.append(
            f"The formula does so {over}. This is not claimed for the solution, since {law.doubt}."
        )
    elif law.exponent and law.exponent.range and power == "p":
        rest = f", with p in {range_text(*law.exponent.range)}"
        details.append(f"This was measured {over}.")
    elif law.exponent and law.exponent.range:
        details.append(f"The exponent lies in {range_text(*law.exponent.range)}, as measured {over}.")
    elif over:
        details.append(f"This was measured {over}.")
    if law.exponent and law.exponent.others:
        details.append(f"Other candidates: {_others(law.exponent)}.")
    return Finding(lead + text, [*details, *_balances(law.balances)], power, bool(law.doubt), rest)


def _balances(balances: Sequence[Balance]) -> Iterator[str]:
    for balance in balances:
        terms = [
            text if share > 0.1 else f"{text} (at {share:.1g} of the largest)"
            for text, share in balance.leading.items()
        ]
        whose = f"In {balance.equation}, the" if len(balances) > 1 else "The"
        if balance.residual >= UNBALANCED:
            share = f"{balance.residual:.2g}"
            yield f"{whose} largest terms, {_listed(terms)}, do not balance: the residual is {share} of them."
            continue
        text = f"{whose} terms {_listed(terms)} balance"
        if len(terms) == 1:
            text = f"{whose} term {terms[0]} leads alone, and vanishes to leading order"
        if balance.small:
            verb = "is" if len(balance.small) == 1 else "are at most"
            text += f"; {_listed(list(balance.small))} {verb} {max(balance.small.values()):.1g} of that"
        yield f"{text}. The residual is {balance.residual:.1g} of the largest."


def _in_time(singular: SingularTime) -> Part:
    claim, last = singular.time, f"t = {singular.last_time:.6g}"
    name = "The solution spreads from a time" if singular.lies == "before" else "There is a singular time"
    if claim.range:
        text = f"{name} T = {claim.digits}." if claim.digits else f"{name} T in {range_text(*claim.range)}."
        details = [f"T lies in {range_text(*claim.range)}, by {singular.source} up to {last}."]
    else:
        text = "A singular time is not determined."
        details = [f"At {last}, {singular.source} points to T = {claim.value:.4g}, but {claim.why}."]
    if singular.lies != "within":
        details.append(f"This is an extrapolation: T lies {singular.lies} the problem's times.")
    if claim.others:
        details.append(f"Other candidates: {_others(claim)}.")
    first = Finding(text, [*details, *_balances(singular.balances)], is_doubted=claim.range is None)
    title = "Spreading in time" if singular.lies == "before" else "Towards a singular time"
    return Part(title, findings=[first, *(_law(law, "") for law in singular.laws)])


def _peers(explanation: Explanation) -> str:
    independent, relatives = explanation.independent, explanation.relatives
    which = f"clean candidate with at most {COMPARABLE:g} times its error"
    if not independent and not relatives:
        return f"The run has no other {which}, so nothing here has independent support."
    kin = f"{counted(len(relatives), 'relative')} ({_listed(relatives)})" if relatives else ""
    if not independent:
        return (
            f"It was compared with {kin} only. No {which} is of another lineage, so nothing here has "
            "independent support."
        )
    return (
        f"It was compared with {counted(len(independent), 'independent candidate')} ({_listed(independent)})"
        f"{kin and ' and ' + kin}. Ranges cover their values. Constants are matched by name alone."
    )
