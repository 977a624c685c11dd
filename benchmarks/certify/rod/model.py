import torch


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.k = torch.nn.Parameter(torch.tensor(1.0))
        self.c = torch.nn.Parameter(torch.tensor(0.5))
        self.size = torch.nn.Parameter(torch.tensor([0.03, 0.01]))
        self.rate = torch.nn.Parameter(torch.tensor([6.0, 6.0]))

    def forward(self, points):
        x, t = points.unbind(1)
        decay = torch.exp(-self.k * t)
        a = decay / torch.sqrt(1 + self.c / self.k * (1 - decay**2))
        rise = 1 - torch.exp(-self.rate * t[:, None])
        b3 = self.size[0] * a**3 * rise[:, 0]
        b5 = self.size[1] * a**5 * rise[:, 1] ** 2
        angle = torch.pi * x
        return a * torch.sin(angle) + b3 * torch.sin(3 * angle) + b5 * torch.sin(5 * angle)
