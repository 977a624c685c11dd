import torch


class Candidate(torch.nn.Module):
    """The exact two-soliton solution, with wave numbers 1 and 2."""

    def __init__(self):
        super().__init__()
        self.amplitude = torch.nn.Parameter(torch.tensor(12.0))

    def forward(self, points):
        x, t = points[:, 0], points[:, 1]
        slow, fast = x - 4 * t, 2 * (x - 16 * t)
        top = 3 + 4 * torch.cosh(2 * slow) + torch.cosh(2 * fast)
        tau = 3 * torch.cosh(fast - slow) + torch.cosh(fast + slow)
        return (self.amplitude * top / tau**2)[:, None]
