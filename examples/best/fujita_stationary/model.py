import torch

P = lambda v: torch.nn.Parameter(torch.tensor(v, dtype=torch.float64))


class Candidate(torch.nn.Module):
    # Phi^2: a double pole with the strength that the equation forces, plus simple poles.
    def __init__(self):
        super().__init__()
        self.p = P([0.2134, 0.331, 0.522, 0.885, 1.58, 2.92, 5.5, 10.5, 20.6])
        self.w = P([1.476, -0.022, -0.068, -0.101, -0.094, -0.053, -0.0182, -0.0028, -0.0001])

    def forward(self, points):
        eta = points
        return torch.sqrt(
            8 * self.p[0] / (self.p[0] + eta**2) ** 2 + (self.w / (self.p + eta**2)).sum(-1, keepdim=True)
        )
