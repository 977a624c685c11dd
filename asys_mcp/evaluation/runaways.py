"""Parameters that a fit has sent far from where their author put them."""

import numpy as np

from asys_mcp.expression import Formula

_FACTOR = 1e3
"""Of the first value, or of 1. A poor guess is off by less."""
_MOST_NAMED = 6


def runaways(unfitted: Formula, fitted: Formula) -> list[str]:
    """A note, if there are any. `unfitted` has the files' own values, since a parent's may have run away."""
    growth = np.abs(fitted.values) / np.maximum(np.abs(unfitted.values), 1)
    if not (count := int((growth > _FACTOR).sum())):
        return []
    labels = fitted.labels()
    named = ", ".join(
        f"{labels[k]} = {fitted.values[k]:.3g} (first {unfitted.values[k]:.3g})"
        for k in np.argsort(-growth)[: min(count, _MOST_NAMED)]
    )
    more = f" and {count - _MOST_NAMED:,} more" * (count > _MOST_NAMED)
    return [
        f"Ran away: {named}{more}. Unless you expect that size, the fit is heading for a limiting form, or "
        "large terms cancel. Write that limit out, with fewer parameters."
    ]
