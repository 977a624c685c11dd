"""Hold an explanation's claims against known answers."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from asys_mcp.evaluation.explain import Explanation
from asys_mcp.evaluation.explain.records import Claim


@dataclass(frozen=True)
class Checked:
    kind: str
    name: str
    claim: Claim
    truth: float
    fraction: float | None = None
    """One that was offered as a finding."""

    @property
    def is_in_range(self) -> bool:
        slack = 1e-8 * abs(self.truth) * (len(repr(self.truth)) > 9)  # Some answers are known to 8 digits.
        return (
            self.claim.range is not None
            and self.claim.range[0] - slack <= self.truth <= self.claim.range[1] + slack
        )

    @property
    def has_wrong_digit(self) -> bool:
        digits = self.claim.digits
        return bool(digits) and Decimal(self.truth).quantize(Decimal(digits)) != Decimal(digits)

    @property
    def has_wrong_fraction(self) -> bool:
        return self.fraction is not None and abs(self.fraction - self.truth) > 1e-12


def checked(explanation: Explanation, truths: Mapping[str, float]) -> Iterator[Checked]:
    for constant in explanation.constants:
        if constant.name in truths:
            fraction = constant.fraction
            value = fraction.value if fraction and fraction.verdict == "survives" else None
            kind = "unknown constants" if constant.is_unknown else "a formula's constants"
            kind = "constants marked as effective" if constant.is_effective else kind
            yield Checked(kind, constant.name, constant.claim, truths[constant.name], value)
    singular = explanation.singular_time
    if singular and "T" in truths:
        yield Checked("singular times", "T", singular.time, truths["T"])
    for law in [*explanation.laws, *(singular.laws if singular else [])]:
        name = f"{law.quantity} {law.where}"
        for truth in (
            value for key, value in truths.items() if " " in key or "|" in key if name.startswith(key)
        ):
            top, _, bottom = law.fraction.partition("/")
            value = (float(top) / float(bottom or 1) if top.lstrip("-").isdigit() else 1e300) if top else None
            if law.exponent:
                yield Checked("exponents", name, law.exponent, truth, value)
