import torch


class Candidate(torch.nn.Module):
    """A Chebyshev series in a compact coordinate, times the tail 1/eta."""

    def __init__(self):
        super().__init__()
        self.c = torch.nn.Parameter(torch.tensor([2.2, -1.4] + [0.0] * 28))

    def forward(self, points):
        square = points[:, 0] ** 2
        s = 1 / torch.sqrt(1 + 3 * square)
        z = 1 - 2 * s
        T = [torch.ones_like(z), z]
        while len(T) < len(self.c):
            T.append(2 * z * T[-1] - T[-2])
        return s * sum(c * each for c, each in zip(self.c, T, strict=True)) * 1.8
