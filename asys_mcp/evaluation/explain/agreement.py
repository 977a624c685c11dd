"""What other candidates of the run say of the same constants, exponents and singular time."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from asys_mcp.evaluation.explain.fractions import RARE, simplest
from asys_mcp.evaluation.explain.records import Claim, Law, Opinion, SingularTime
from asys_mcp.expression import Formula


@dataclass(frozen=True, eq=False)
class Peer:
    """A clean candidate of comparable error."""

    id: str
    formula: Formula
    is_independent: bool


Said = Sequence[tuple[Peer, Mapping[str, float]]]
"""Each peer's values, by name."""
_TIME = "singular time"


def compared(claim: Claim, name: str, said: Said) -> Claim:
    """Relatives widen the range too: their agreement proves nothing, but their disagreement does."""
    own = claim.range
    others = [
        Opinion(
            candidate=peer.id,
            value=values[name],
            is_independent=peer.is_independent,
            agrees=None if own is None else own[0] <= values[name] <= own[1],
        )
        for peer, values in said
        if name in values
    ]
    return claim.model_copy(update={"others": others}).covering(*(each.value for each in others))


def measured(laws: Iterable[Law], singular: SingularTime | None) -> dict[str, float]:
    """The exponents that settle in a formula, even if its error is too large to claim them by itself."""
    every = [*laws, *(singular.laws if singular else [])]
    found = {_name(law): law.exponent.value for law in every if law.exponent}
    for law in every:
        found |= {_name(law, key): claim.value for key, claim in _of_decay(law).items()}
    if singular and any(law.exponent for law in singular.laws):
        found[_time_name(singular)] = singular.time.value
    return found


def law_compared(law: Law, said: Said) -> Law:
    law = law.model_copy(
        update={key: compared(claim, _name(law, key), said) for key, claim in _of_decay(law).items()}
    )
    if law.exponent is None:
        return law
    exponent = compared(law.exponent, _name(law), said)
    match = exponent.range and simplest(*exponent.range)
    fraction = match.text if match and match.chance < RARE else ""
    return law.model_copy(update={"exponent": exponent, "fraction": fraction})


def time_compared(singular: SingularTime, said: Said) -> SingularTime:
    laws = [law_compared(law, said) for law in singular.laws]
    return singular.model_copy(
        update={"time": compared(singular.time, _time_name(singular), said), "laws": laws}
    )


def _of_decay(law: Law) -> dict[str, Claim]:
    return {key: claim for key, claim in {"stretch": law.stretch, "rate": law.rate}.items() if claim}


def _name(law: Law, key: str = "exponent") -> str:
    """Rates are comparable only between tails of one power."""
    power = round(law.stretch.value) if key == "rate" and law.stretch else ""
    return f"{key}{power} of {law.quantity} {law.where}"


def _time_name(singular: SingularTime) -> str:
    return f"{_TIME} {singular.lies == 'before'}"
