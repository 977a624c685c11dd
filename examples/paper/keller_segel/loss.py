"""The paper's physics loss: the geometric mean, over time, of each slice's relative residual."""


def loss(fit):
    p = fit.points
    terms = fit.terms(p).view(-1, *p.shape)
    weights = p.weights.view(p.shape)
    residual = (terms.sum(0) ** 2 * weights).sum(1).sqrt()
    scale = (terms**2 * weights).sum(2).sqrt().sum(0)
    return ((residual / scale).log() * weights.sum(1)).sum().exp()
