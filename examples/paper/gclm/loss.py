"""The residual, times the time left, over the size of the field at that time.

The paper's score, a geometric mean of pointwise ratios, has a pit wherever the residual changes sign.
"""


def loss(fit):
    p = fit.grid(128, 16)
    weights = p.weights.view(p.shape)
    size = (
        (fit.u(p).view(p.shape) ** 2 * weights).sum(1, keepdim=True) / weights.sum(1, keepdim=True)
    ).sqrt()
    pace = fit.constants["T_star"] - p.t.view(p.shape)
    return {"physics": fit.residual(p).view(p.shape) * weights.sqrt() * pace / size}
