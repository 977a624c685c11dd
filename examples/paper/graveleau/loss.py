"""The paper's physics loss, a plain mean square. The formula meets the other conditions by construction."""


def loss(fit):
    p = fit.scatter(4096)
    return {"physics": fit.residual(p) * p.weights.sqrt()}
