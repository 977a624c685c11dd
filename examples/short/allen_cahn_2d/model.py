import torch


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        for n, v in dict(
            s0=0.0014,
            s1=0.0025,
            lam=5.0,
            v=0.0064,
            drift=-1e-5,
            c=0.57,
            b0=0.005,
            b1=0.1,
            b2=0.015,
            skew=0.012,
            k=12.5,
            lam1=0.1,
        ).items():
            setattr(self, n, torch.nn.Parameter(torch.tensor(v, dtype=torch.float64)))

    def forward(self, points):
        x, y, t = points[:, 0], points[:, 1], points[:, 2]
        s = self
        if not x.requires_grad:
            x = x.clone().requires_grad_(True)
            y = y.clone().requires_grad_(True)
        P = 0.22**2 - (x + 0.15) ** 2 - (y - 0.02) ** 2
        m = 0.18**2 - (x - 0.18) ** 2 - (y + 0.03) ** 2 - P + s.drift * t
        sigma = torch.sqrt(s.s0 + s.s1 * t / torch.cosh(s.lam * m + s.lam1))
        z = m / sigma
        h = torch.exp(-(z**2)) / sigma
        F = 2 * P - s.v * t + m * torch.erfc(-z) + s.c * h * sigma**2
        Fx, Fy = torch.autograd.grad(F.sum(), (x, y), create_graph=True)
        G = (Fx**2 + Fy**2) / 8 + s.b0 * torch.tanh(t) / (1 + s.b1 * h) + (s.b2 * h) ** 4
        return torch.tanh(
            s.k * F / (torch.sqrt(G) + torch.sqrt(G + F * torch.exp(-s.skew * h * (Fx - 0.15 * Fy) ** 2 / G)))
        )[:, None]
