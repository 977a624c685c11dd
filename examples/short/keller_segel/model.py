import torch


class Candidate(torch.nn.Module):
    """Mass outside r: heat-kernel Gaussian * two halo factors / collapsing core pole."""

    def __init__(self):
        super().__init__()
        for n, v in dict(
            T=0.9771,
            nu=1.322,
            c1=1.905,
            c2=0.5735,
            rho=0.17,
            kap=0.9,
            om=1.75,
            b0=0.9,
            r1=0.0,
            kk=8.0,
            b2=0.06,
            delta=0.14,
        ).items():
            setattr(self, n, torch.nn.Parameter(torch.tensor(v, dtype=torch.float64)))

    def forward(self, points):
        r, t = points[:, 0], points[:, 1]
        g = 1 + 4 * t
        L = 9.5 * t / (1 - t / self.T) ** self.nu / (1 + t * (self.c1 - self.c2 * t**self.nu))
        beta = self.b0 / torch.sqrt(g)
        gamma = -(
            self.rho + self.r1 * t + self.kap / (1 + L) ** self.om + self.delta * torch.log(1 - beta)
        ) / torch.log(1 - beta**2)
        w = 1 + self.kk * t
        s = r**2
        X = L * w * (1 - torch.exp(-s / w)) / (1 - beta * (self.delta + beta * gamma))
        N = (
            torch.exp(-s * (1 / g + self.b2 * t**2))
            * (1 + beta * X) ** self.delta
            * (1 + beta**2 * X) ** gamma
            / (1 + X)
        )
        return -9.5 * torch.autograd.grad(N.sum(), s, create_graph=True)[0][:, None]
