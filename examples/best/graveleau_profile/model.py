import torch


class Candidate(torch.nn.Module):
    """G = beta^2 z P(z)/Q(z), z = 1 - s: a Pade form with P(0) = Q(0) = 1, so both edge conditions hold."""

    def __init__(self):
        super().__init__()
        self.beta = torch.nn.Parameter(torch.tensor(0.85))
        self.p = torch.nn.Parameter(torch.tensor([0.05, 0.0, 0.0, 0.0]))
        self.q = torch.nn.Parameter(torch.zeros(3))

    def forward(self, points):
        z = 1 - points[:, 0]
        P = 1 + sum(a * z ** (n + 1) for n, a in enumerate(self.p))
        Q = 1 + sum(a * z ** (n + 1) for n, a in enumerate(self.q))
        return (self.beta**2 * z * P / Q)[:, None]
