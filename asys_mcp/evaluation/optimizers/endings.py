"""The first words of every stop reason, and the sentences on a run that was cut short."""

from typing import Literal, get_args

Ending = Literal[
    "converged", "at round-off", "stalled", "out of time", "out of steps", "failed", "not fitted"
]

_WORTHWHILE, _EACH = 0.02, 2e-4
"""A loss is still falling if it lost the first share, a percent of the error, or the second at each step."""


def reason(ending: Ending, why: str) -> str:
    return f"{ending}: {why}"


def ending_of(stop_reason: str) -> Ending | None:
    """None for the reasons of earlier releases."""
    return next((word for word in get_args(Ending) if stop_reason.partition(":")[0] == word), None)


def fall(share: float) -> str:
    """By how much a loss falls that loses this share of itself."""
    if share < 0.5 or share > 1:
        return f"by {100 * share:.2g}%" if share < 0.995 else f"by {share:.2g} times its size"
    return f"by a factor of {1 / (1 - share):.2g}" if share < 0.99 else "by a factor of 100 or more"


def cut_short(
    ending: Ending, what: str, before: float, after: float, count: int, unit: str, remedy: str
) -> str:
    """With how fast the loss fell from `before` to `after`, over so many steps or evaluations."""
    share, span = (before - after) / abs(before) if before else 0.0, f"over the last {count:,} {unit}"
    if share >= min(_WORTHWHILE, _EACH * max(count, 1)):
        return reason(ending, f"{what} while the loss was still falling, {fall(share)} {span}. {remedy}")
    pace = f"fell only {fall(share)}" if share > 0 else "did not fall"
    return reason(ending, f"{what}, but the loss {pace} {span}. More of the same would gain little.")
