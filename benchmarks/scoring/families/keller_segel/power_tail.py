import torch


class Candidate(torch.nn.Module):
    """A core with an algebraic tail, which starts as a Gaussian, and a Gaussian halo."""

    def __init__(self, config):
        super().__init__()
        curves = torch.zeros(1 + config["size"], 4)
        curves[0] = torch.tensor([-3.0, 0.5, 1.0, 1.0])
        self.curves = torch.nn.Parameter(curves)

    def forward(self, points):
        r, t = points[:, 0], points[:, 1]
        clock = ((torch.log1p(10 * t) - torch.log(1 - t / 0.9628)) / 4.5)[:, None]
        width, tail, halo, share = (clock ** torch.arange(len(self.curves)) @ self.curves).unbind(1)
        s = clock[:, 0]
        variance, spread = torch.exp(s * width), torch.exp(s * halo)
        softness = 1e-6 + s * torch.exp(tail - 1)
        core = torch.exp(-(1 + 1 / softness) * torch.log1p(softness * r**2 / variance)) / variance
        weight = torch.sigmoid(share)
        return 9.5 * (weight * core + (1 - weight) * torch.exp(-(r**2) / spread) / spread)
