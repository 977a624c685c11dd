"""The paper's physics, initial and boundary losses: plain mean squares, with equal weights."""


def loss(fit):
    p = fit.scatter(8192)
    physics = fit.residual(p) * p.weights.sqrt()
    return {"physics": physics, "ic": fit.initial_error(), "bc": fit.boundary_error()}
