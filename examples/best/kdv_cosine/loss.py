import torch


def loss(fit):
    # The formula solves the PDE exactly: only the initial data and periodicity remain.
    def make():
        x = (torch.arange(56, dtype=torch.float64) + 0.5) / 56
        s = (torch.arange(72, dtype=torch.float64) + 0.5) / 72
        t = (0.5 * s + 0.5 * torch.sin(s * torch.pi / 2)).repeat(3)
        d = torch.tensor([-0.035, 0.0, 0.035], dtype=torch.float64).repeat_interleave(72)
        return torch.cat([torch.stack([x, 0 * x], 1), torch.stack([d + 1, t], 1), torch.stack([d - 1, t], 1)])

    p = fit.once("p", make)
    u = fit.u(p)
    return {"ic": (u[:56] - torch.cos(torch.pi * p[:56, 0])) / 28**0.5, "bc": (u[56:272] - u[272:]) / 15}
