"""The loss that both sides minimize in the timed fits. It is submitted as it stands."""


def loss(fit):
    if fit.problem.is_nonlocal:  # The field grows by orders of magnitude, so each time has its own scale.
        p = fit.grid(256, 32)
        weights = p.weights.view(p.shape)
        squares = (fit.u(p).view(p.shape) ** 2 * weights).sum(1, keepdim=True) / weights.sum(1, keepdim=True)
        physics = fit.residual(p).view(p.shape) * (weights / squares).sqrt()
    else:
        p = fit.scatter(8192)
        physics = fit.residual(p) * fit.once("roots", p.weights.sqrt)
    return {"physics": physics, "ic": 10 * fit.initial_error(), "bc": 10 * fit.boundary_error()}
