import numpy as np
import torch


class Candidate(torch.nn.Module):
    # Nested Cole-Hopf integrals: in x with b1/d1, in y with b2/d2.

    def __init__(self):
        super().__init__()
        self.d1 = torch.nn.Parameter(torch.tensor(0.115))
        self.d2 = torch.nn.Parameter(torch.tensor(0.088))
        self.b1 = torch.nn.Parameter(torch.tensor(-0.43))
        self.b2 = torch.nn.Parameter(torch.tensor(-0.62))
        self.a = torch.nn.Parameter(torch.tensor(0.5))
        z, w = np.polynomial.hermite.hermgauss(14)
        self.z = torch.tensor(2 * z)
        self.w = torch.tensor(w / w.sum())

    def forward(self, points):
        x = points[:, 0, None, None]
        y = points[:, 1, None, None]
        t = points[:, 2, None, None]
        X = x + self.z * torch.sqrt(self.d1 * t)
        Y = y + self.z[:, None] * torch.sqrt(self.d2 * t)

        def H(v, k):
            return torch.log((self.w * torch.exp(k * v)).sum(-1)) / k

        v = torch.cos(X + Y) / 4 + 0.6 * torch.cos(X) + torch.sin(Y) / 2
        k1 = self.b1 / self.d1
        k2 = self.b2 / self.d2
        u = self.a * H(H(v, k1), k2) + (1 - self.a) * H(H(v.transpose(1, 2), k2), k1)
        return u[:, None]
