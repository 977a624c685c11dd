"""The first words of every stop reason, and the sentences on a run that was cut short."""

from typing import Literal, get_args

Ending = Literal[
    "converged", "at round-off", "stalled", "out of time", "out of steps", "failed", "not fitted"
]

_WORTHWHILE = 0.02
"""The share of the loss, which is a percent of the error, that must go for it to be still falling."""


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


def cut_short(ending: Ending, what: str, before: float, after: float, span: str, remedy: str) -> str:
    """With how fast the loss fell from `before` to `after`, over a span such as `20 steps`."""
    share = (before - after) / abs(before) if before else 0.0
    if share >= _WORTHWHILE:
        return reason(
            ending, f"{what} while the loss was still falling, {fall(share)} over the last {span}. {remedy}"
        )
    pace = f"fell only {fall(share)}" if share > 0 else "did not fall"
    return reason(
        ending, f"{what}, but the loss {pace} over the last {span}. More of the same would gain little."
    )
