"""The mass that the residual has put inside each radius up to each time, over that radius.

The paper's score will not do as a loss: it is least for a formula that jumps at once to a steady state.
"""


def loss(fit):
    p = fit.grid(160, 32)
    misplaced = fit.accumulate(fit.apply("mass", fit.residual(p), p), p)
    return {"mass": misplaced * p.weights.sqrt() / p.r}
