def loss(fit):
    parts = fit.default_loss(fit.once("grid", lambda: fit.grid(64, times=14)))
    parts["ic"] = 3 * parts["ic"]
    return parts
