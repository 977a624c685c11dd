"""The residual, and the mass that it has misplaced so far, which is what moves the front.

The formula meets the other conditions by construction.
"""


def loss(fit):
    p = fit.grid(128, 32)
    residual, roots = fit.residual(p), p.weights.sqrt()
    misplaced = fit.accumulate(fit.apply("mass", residual, p), p) / (p.r + 0.2)
    return {"physics": residual * roots, "misplaced": 100 * misplaced * roots}
