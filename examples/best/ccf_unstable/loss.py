def loss(fit):
    p = fit.once("g", lambda: fit.grid(768))
    return {"r": fit.residual(p) / 28, "bc": 0.1 * fit.boundary_error()}
