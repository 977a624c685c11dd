import torch


class Candidate(torch.nn.Module):
    """The initial pulse, turning in the complex plane at one rate."""

    def __init__(self):
        super().__init__()
        self.frequency = torch.nn.Parameter(torch.tensor(1.0))

    def forward(self, points):
        x, t = points[:, 0], points[:, 1]
        pulse = 2 / torch.cosh(x)
        phase = self.frequency * t
        return torch.stack([pulse * torch.cos(phase), pulse * torch.sin(phase)], dim=1)
