import torch


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.beta = torch.nn.Parameter(torch.tensor(0.68451362125, dtype=torch.float64))
        self.b = torch.nn.Parameter(torch.tensor(0.552294, dtype=torch.float64))
        self.d = torch.nn.Parameter(torch.tensor(-0.03112, dtype=torch.float64))
        self.c = torch.nn.Parameter(
            torch.tensor(
                [
                    -0.346454,
                    0.149652,
                    0.0452501,
                    0.0200747,
                    -0.0541132,
                    0.0137473,
                    0.0,
                    0.0,
                    0.0148375,
                    -0.0156986,
                    0.00802414,
                    -0.00165041,
                ],
                dtype=torch.float64,
            )
        )

    def forward(self, points):
        y = points[:, 0]
        t = torch.log1p(self.b * y**2) / self.beta
        u = torch.tanh(t / 8)
        f = y * torch.exp(
            u * (sum(self.c[k] * u**k for k in range(12)) + self.d * (1 - u) ** (4 * self.beta))
            - t * (1 + self.beta) / 2
        )
        return f[:, None]
