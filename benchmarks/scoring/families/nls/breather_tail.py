import torch


class Candidate(torch.nn.Module):
    """The breather, and a tail of even powers with polynomial time curves."""

    def __init__(self, config):
        super().__init__()
        self.tail = torch.nn.Parameter(torch.zeros(2, 1 + config["size"], 1 + config["size"]))

    def forward(self, points):
        x, t = points[:, 0], points[:, 1]
        top = torch.cosh(3 * x) + 3 * torch.exp(4j * t) * torch.cosh(x)
        bottom = torch.cosh(4 * x) + 4 * torch.cosh(2 * x) + 3 * torch.cos(4 * t)
        core = 4 * torch.exp(0.5j * t) * top / bottom
        k = 1 + torch.arange(self.tail.shape[1])
        in_space, in_time = (x[:, None] / 5) ** (2 * k), torch.tanh(t[:, None]) ** k
        real, imaginary = 0.05 * torch.einsum("cij,ni,nj->cn", self.tail, in_space, in_time)
        return core + torch.complex(real, imaginary)
