import torch


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.beta = torch.nn.Parameter(torch.tensor(0.68451362125, dtype=torch.float64))
        self.b = torch.nn.Parameter(torch.tensor(0.553, dtype=torch.float64))
        self.d = torch.nn.Parameter(torch.tensor(0.0, dtype=torch.float64))
        self.c = torch.nn.Parameter(
            torch.tensor([-0.379, 0.241, -0.044, 0.061, -0.079, 0.035, -0.005, 0.0, 0.0], dtype=torch.float64)
        )

    def forward(self, points):
        y = points[:, 0]
        t = torch.log1p(self.b * y**2)
        u = torch.tanh(t / (8 * self.beta))
        f = y * torch.exp(
            (self.c * u[:, None] ** torch.arange(1, 10)).sum(-1)
            + self.d * u * (1 + torch.exp(t / (4 * self.beta))) ** (-4 * self.beta)
            - (t + t / self.beta) / 2
        )
        return f[:, None]
