import torch

# Even N-soliton solution on the background -c. Each Darboux step acts on the continued
# fraction (a, b) of the Weyl function, which avoids cancellation.
C0 = 1.851
E0 = [
    1.845,
    1.829,
    1.805,
    1.774,
    1.740,
    1.704,
    1.668,
    1.632,
    1.596,
    1.560,
    1.524,
    1.488,
    1.452,
    1.416,
    1.380,
    1.344,
    1.3081,
    1.27044,
    1.23248,
    1.19507,
    1.14977,
    1.11466,
    1.0791,
    1.019,
    1.00185,
    0.976096,
    0.883343,
    0.881135,
    0.86358,
    0.7407223,
    0.7406616,
    0.72097,
    0.58272582,
    0.58272498,
    0.558991,
    0.388244557,
    0.388244534,
    0.383159,
    0.1961200007,
    0.19612,
    0.195619,
    -0.00230387,
    -0.209676,
    -0.425789,
    -0.650086,
    -0.882109,
]  # starting guesses for the levels
N = len(E0)


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        k = ((C0 - torch.tensor([C0] + E0, dtype=torch.float64)) / 1.5).sqrt()
        self.c = torch.nn.Parameter(torch.tensor(C0, dtype=torch.float64))
        self.gap = torch.nn.Parameter((k[1:] - k[:-1]).log())

    def forward(self, points):
        x = points[:, 0]
        t = points[:, 1]
        a = torch.zeros(len(x), N, dtype=torch.float64)
        b = torch.zeros(len(x), N, dtype=torch.float64)
        sign = (-1.0) ** torch.arange(2, dtype=torch.float64)
        ks = torch.exp(self.gap).cumsum(0)
        for n in range(N):
            k = ks[n]
            p = []
            e = [torch.zeros(len(x), 2, dtype=torch.float64)]
            for i in range(N):
                p.append(k - sign * a[:, N - 1 - i, None] - e[-1])
                e.append(b[:, N - 1 - i, None] / p[-1])
            p, e = [torch.stack(v[::-1], 1) for v in (p, e)]
            R = torch.exp(k * (x + (self.c - k**2) * t) / 0.022) * (p[..., 0] / p[..., 1]).prod(1)
            g = [(2 * k - e[:, 0, :1] - e[:, 0, 1:]) / (1 + R[:, None] ** sign)]
            for i in range(N):
                g.append(g[i] * p[:, i] / (g[i] + e[:, i]))
            P = torch.stack(g, 1) + e
            s = P[..., 0] + P[..., 1]
            r = P[..., 0] / s
            G = (r * P[..., 1])[:, :-1] * s[:, 1:]
            a = a + 2 * k * (r[:, 1:] - r[:, :-1])
            b = torch.cat([G[:, :1], b[:, :-1] * G[:, 1:] / G[:, :-1]], 1)
        u = 3 * b[:, 0] - self.c
        return u[:, None]
