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
from asys_mcp.evaluation.explain.digits import digit_count, range_text, shared_digits
from asys_mcp.evaluation.explain.records import Balance, Claim, Constant, Explanation, Law, SingularTime
from asys_mcp.population import ROUND_OFF

HEADER = ("Constant", "Fitted", "Determined", "Range", "Other candidates")
_SHAPES = {
    "exponential": "decays exponentially",
    "gaussian": "decays like a Gaussian",
    "fast": "decays faster than any power",
    "level": "stays level, or changes more slowly than a power",
    "unsettled": "follows no settled power",
}
_LISTED, _CLOSER = 12, 100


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
        found.append(_in_time(singular, explanation.constants))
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
    """As in `2 independent within 3e-05`, or `2 independent: 0.685 to 0.706, 1 in disagreement`."""
    groups = []
    for is_independent in (True, False):
        if others := [each for each in claim.others if each.is_independent == is_independent]:
            values = sorted(each.value for each in others)
            who = f"{len(others)} independent" if is_independent else counted(len(others), "relative")
            if all(each.agrees for each in others):
                gap = max(abs(value - claim.value) for value in values)
                groups.append(f"{who} within {gap:.2g}" if gap else f"{who}, the same")
                continue
            against = sum(each.agrees is False for each in others)
            spread = _apart(values[0], values[-1], claim.value)
            groups.append(f"{who}: {spread}" + f", {against} in disagreement" * bool(against))
    return "; ".join(groups)


def _is_closer(claim: Claim) -> bool:
    """Whether independent candidates agree far better than the range would let them."""
    gaps = [abs(each.value - claim.value) for each in claim.others if each.is_independent]
    return bool(gaps and claim.range and _CLOSER * max(gaps) < claim.range[1] - claim.range[0])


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
                (constant.name, f"{claim.value:.10g}", _determined(constant), ends, _others(claim) or "–")
            )
        if not (claim.digits or _in_this_form(constant) or explanation.doubt or claim.why == OUT_OF_TIME):
            undetermined.setdefault(claim.why or "the range is too wide", []).append(constant.name)
        notes += _second_opinion(constant)
    if any(_is_closer(each.claim) for each in explanation.constants):
        notes.append(
            "Where independent candidates agree far more closely than the range, that gains no digit, since "
            "formulas can share a defect."
        )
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


def _in_this_form(constant: Constant) -> str:
    """The digits that refits alone determine, if the measured law leaves fewer."""
    digits = shared_digits(*constant.profile) if constant.law and constant.profile else ""
    return digits if digit_count(digits) > digit_count(constant.claim.digits) else ""


def _determined(constant: Constant) -> str:
    claim, own = constant.claim, _in_this_form(constant)
    if claim.why == OUT_OF_TIME:
        return "not examined"
    effective = f" ({own} as an effective value)" if own else " (effective)" * constant.is_effective
    return (claim.digits or "no digit") + effective * bool(claim.digits or own)


def _second_opinion(constant: Constant) -> Iterator[str]:
    if constant.interval:
        yield f"The observations give {constant.name} this: {constant.interval.describe()}."
    elif constant.law and constant.profile and constant.claim.range != constant.profile:
        yield (
            f"Refits alone put {constant.name} in {range_text(*constant.profile)}. That is its effective "
            "value within the problem's range. The limit is known only as well as the law measured below, so "
            "its range covers that too."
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
        elif fraction.verdict == "undecided":
            notes.append(
                f"{name} = {text} is neither confirmed nor ruled out. It lies in the range, but fixed there "
                f"the error is {_error(fraction.error)}, against {_error(explanation.refitted)} with it "
                "free. A true value can cost that much if the formula is imperfect."
            )
        elif fraction.verdict == "chance":
            notes.append(f"{name} = {text} is possible, but no finding: the chance of an accident is {odds}.")
        else:
            notes.append(f"{name} = {text} lies in the range, but was not tested.")
    if explanation.together is not None:
        notes.insert(0, f"With all that survive fixed at once, the error is {_error(explanation.together)}.")
    if not findings and not notes:
        is_late = any(each.claim.why == OUT_OF_TIME for each in explanation.constants)
        notes.insert(0, "None was found" + " among the constants that were examined" * is_late + ".")
    return Part("Simple fractions", findings=findings, notes=notes)


def _in_space(explanation: Explanation) -> Part:
    findings = [_law(law, f"{law.where}, ") for law in explanation.laws]
    so_far = " in the time allowed" * explanation.ran_out_of_time
    notes = [] if findings else [f"None was found{so_far} at an origin, an end or a front, or in a tail."]
    if explanation.time is not None and findings:
        notes.append(f"These hold at the last time, {explanation.time:.6g}.")
    if explanation.time is not None and not explanation.singular_time:
        notes.append(f"No singular time was found{so_far}.")
    return Part("Power laws and decay", findings=findings, notes=notes)


def _law(law: Law, lead: str) -> Finding:
    """A doubt comes before the law, so that no one reads the law without it."""
    text, power, rest = _statement(law)
    lead = f"Not claimed for the solution: {lead}the formula's " if law.doubt else lead[:1].upper() + lead[1:]
    text = text.removeprefix("the ") if law.doubt else text
    details = [*_measurement(law), *_decay(law)]
    for name, claim in {"": law.exponent, " for the power": law.stretch, " for the rate": law.rate}.items():
        if claim and claim.others:
            details.append(f"Other candidates{name}: {_others(claim)}.")
    return Finding(lead + text, [*details, *_balances(law.balances)], power, bool(law.doubt), rest)


def _statement(law: Law) -> tuple[str, str, str]:
    """As a `Finding` holds it. No letter stands for an exponent, since a constant may have that name."""
    if law.kind == "stretched" and law.stretch:
        power = _figure(law.stretch)
        if power:
            return f"{law.quantity} decays like exp(-const {law.variable}", power, ")"
        return f"{law.quantity} decays like the exponential of a power of {law.variable}", "", ""
    if law.kind in _SHAPES:
        rate = _figure(law.rate) if law.rate and law.kind != "fast" else ""
        text = f"{law.quantity} {_SHAPES[law.kind]}"
        if rate:
            return f"{text}, as exp(-{rate} {law.variable}", "2" * (law.kind == "gaussian"), ")"
        return text, "", ""
    if law.exponent is None:
        return f"{law.quantity} is the same in each decade of {law.variable}, as for a logarithm", "", ""
    power = law.fraction or _figure(law.exponent)
    if law.exponent.range and not power:
        ends = range_text(*law.exponent.range)
        return f"{law.quantity} goes like a power of {law.variable}, with an exponent in {ends}", "", ""
    return f"{law.quantity} ~ {law.variable}", power, ""


def _figure(claim: Claim) -> str:
    """One digit would pass for a whole number: -2 is the first digit of -1.7."""
    if claim.range is None:
        return f"{claim.value + 0:.3g}"
    return claim.digits if digit_count(claim.digits) > 1 else ""


def _measurement(law: Law) -> Iterator[str]:
    if law.slopes:
        first, last = law.slopes
        yield f"The formula's local slope against {law.variable} moves from {first:.3g} to {last:.3g}."
    elif law.factor:
        yield f"In the formula it changes by a factor of {law.factor:.3g} on the way."
    if law.span is None:
        return
    over = f"for {law.variable} from {law.span[0]:.2g} to {law.span[1]:.2g}"
    if law.doubt:
        yield f"That is because {law.doubt}. The formula does so {over}."
    elif law.exponent and law.exponent.range and (law.kind != "power" or _statement(law)[1]):
        yield f"The exponent lies in {range_text(*law.exponent.range)}, as measured {over}."
    else:
        yield f"This was measured {over}."


def _decay(law: Law) -> Iterator[str]:
    if law.stretch is None or law.doubt:
        return
    if law.stretch.range is None:
        yield (
            f"No more is claimed, since {law.stretch.why}. In the formula alone, the power of "
            f"{law.variable} in the exponent is about {law.stretch.value:.3g}."
        )
        return
    text = f"The power of {law.variable} in the exponent lies in {range_text(*law.stretch.range)}."
    if law.rate and law.rate.range:
        text += f" If it is {round(law.stretch.value)}, the rate lies in {range_text(*law.rate.range)}."
    yield f"{text} A power of {law.variable} in front is not excluded."


def _balances(balances: Sequence[Balance]) -> Iterator[str]:
    for balance in balances:
        whose = f"In {balance.equation}, the" if len(balances) > 1 else "The"
        if balance.leading:
            yield f"{whose} {_by_value(balance)}"
            whose = "The"
        if names := balance.vanishing:
            terms = f"term {names[0]} vanishes" if len(names) == 1 else f"terms {_listed(names)} vanish"
            left = max(balance.remainder, balance.residual)
            share = f"{left:.1g}" if left > ROUND_OFF else f"less than {ROUND_OFF:g}"
            yield (
                f"{whose} {terms} to leading order, which sets the law: {share} is left of the size that "
                "another law would give."
            )


def _by_value(balance: Balance) -> str:
    terms = [
        text if share > 0.1 else f"{text} (at {share:.1g} of the largest)"
        for text, share in balance.leading.items()
    ]
    residual = balance.residual / max(balance.remainder, 1e-300)
    if len(terms) == 1 and residual >= UNBALANCED:
        return f"largest term, {terms[0]}, is not balanced: the residual is {residual:.2g} of it."
    if residual >= UNBALANCED:
        return f"largest terms, {_listed(terms)}, do not balance: the residual is {residual:.2g} of them."
    text = (
        f"terms {_listed(terms)} balance" if len(terms) > 1 else f"term {terms[0]} balances the rest together"
    )
    if balance.small:
        verb = "is" if len(balance.small) == 1 else "are at most"
        text += f"; {_listed(list(balance.small))} {verb} {max(balance.small.values()):.1g} of that"
    return f"{text}. The residual is {residual:.1g} of the largest."


def _in_time(singular: SingularTime, constants: Sequence[Constant]) -> Part:
    """A time that is not claimed may be far off, and is not printed."""
    claim, last = singular.time, f"t = {singular.last_time:.6g}"
    name = "The solution spreads from a time" if singular.lies == "before" else "There is a singular time"
    if claim.range:
        text = f"{name} T = {claim.digits}." if claim.digits else f"{name} T in {range_text(*claim.range)}."
        details = [f"T lies in {range_text(*claim.range)}, by {singular.source} up to {last}."]
        if singular.lies != "within":
            details.append(f"This is an extrapolation: T lies {singular.lies} the problem's times.")
        if claim.others:
            details.append(f"Other candidates: {_others(claim)}.")
    else:
        text = "The formula's values do not determine a singular time."
        details = [f"Up to {last}, {singular.source} changes as if one were near, but {claim.why}."]
    details += [
        f"This reads only the formula's values. The range of the constant {each.name} above comes from "
        "refits, which take the formula's form for granted."
        for each in constants
        if each.is_time and each.claim.range and not each.law
    ]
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
