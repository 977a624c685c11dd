import torch


def P(v, n):
    return torch.nn.Parameter(torch.tensor(v + [0.0] * (n - len(v)), dtype=torch.float64))


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.cl = P([2.0, -0.11, 0.135], 8)
        self.b1 = P([-0.7, -0.62, 0.13], 5)
        self.b2 = P([-1.5, -0.7, 0.13], 5)
        self.b3 = P([-3.6, -0.9], 4)
        self.g1 = P([0.23, 0.02, 0.03], 6)
        self.g2 = P([0.34, 0.07, 0.035], 6)
        self.g3 = P([0.0], 5)
        self.g4 = P([0.0], 4)
        self.ck = P([-0.6, 0.3], 5)
        self.cb = P([0.06, 0.06], 4)
        self.c = torch.nn.Parameter(torch.tensor(6.0))
        self.Tb = torch.nn.Parameter(torch.tensor(0.9628))

    def forward(self, points):
        r, t = points[:, 0], points[:, 1]
        g = 1 + 4 * t
        h = 1 - t / self.Tb
        tau = torch.log((1 + self.c * t) / h) / 4
        x = 2 * tau - 1
        T = [1, x]
        for i in range(2, 9):
            T.append(2 * x * T[-1] - T[-2])

        def C(c):
            return sum(c[i] * T[i] for i in range(len(c)))

        s = r**2
        k = torch.exp(tau * C(self.ck)) / g
        b = torch.exp(tau * C(self.cb)) / g
        be = [torch.exp(C(c)) for c in (self.b1, self.b2, self.b3)]
        be.append((1 + be[0]) / 2)
        ga = [C(c) for c in (self.g1, self.g2, self.g3, self.g4)]
        X = (
            t
            / h
            * torch.exp(C(self.cl))
            * (1 - torch.exp(-k * s))
            / k
            / (1 - sum(p * q for p, q in zip(be, ga)))
        )
        N = torch.exp(sum(q * torch.log(1 + p * X) for p, q in zip(be, ga)) - b * s) / (1 + X)
        return -9.5 * torch.autograd.grad(N.sum(), s, create_graph=True)[0][:, None]
