import torch


class Candidate(torch.nn.Module):
    """u = 2 dM/ds with s = r^2, where the odds G = M / (m - M) of the mass inside r are

        G = A (exp(s/K) - 1) + B s + C (1 - exp(-s/J)) + D s/(L + s) + E s/(N + s) + F log(1 + s/N).

    The first term is the spreading Gaussian, exact to first order in t. D and E make the bubble, F its shoulder.
    B to F start as t^2, and all coefficients vary slowly, as polynomials in a logarithmic clock.
    """

    def __init__(self):
        super().__init__()
        P = lambda *v: torch.nn.Parameter(torch.tensor(v, dtype=torch.float64))
        self.rates = P(4.0, 4.0)
        self.a = P(-0.605858, -0.234965, 0.31021, -0.11041, 0.0184293)
        self.k = P(-0.084558, -0.0227236, 0.0592294, -0.00967186)
        self.b = P(-3.08524, 1.32936, -0.850132, 0.616763, -0.231749)
        self.g = P(1.0, 0, 0, 0, 0, 0)
        self.w = P(1.0, 0.3, 0)
        self.d = P(0.572, 0.232313, -0.066, 0.514571, -0.38, 0.0777649)
        self.e = P(2.29368, 1.12709, 1.69383, -0.868184, -0.0925282)
        self.f = P(2.69112, 2.48399, -2.61736, -0.190853, 0.573238)
        self.l = P(-1.2628, -1.80297, -0.4835, 0.38465, -0.08, -0.012787)
        self.n = P(0.611908, 0.0562746, -0.0931666)

    def forward(self, points):
        s, t = points[:, 0] ** 2, points[:, 1]
        m, heat = 4.75, 1 + 4 * t
        clock = torch.log((1 + self.rates[0] * t) / (1 - t / 0.9628)) / 2 - 1
        onset = (4 * t / (1 + self.rates[1] * t)) ** 2
        slow = lambda c: sum(c[i] * clock**i for i in range(len(c)))
        A = heat ** (m / 2) * torch.exp(onset * slow(self.a))
        K = heat * torch.exp(onset * slow(self.k))
        J, L = 1 + t * torch.exp(slow(self.w)), torch.exp(slow(self.l))
        N = L * torch.exp(slow(self.n))
        B, C, D, E, F = (onset * slow(c) for c in (self.b, self.g, self.d, self.e, self.f))
        halo, middle = torch.exp(-s / K), torch.exp(-s / J)
        H = B * s + C * (1 - middle) + D * s / (L + s) + E * s / (N + s) + F * torch.log(1 + s / N)
        H_s = B + C * middle / J + D * L / (L + s) ** 2 + E * N / (N + s) ** 2 + F / (N + s)
        return (2 * m * halo * (A / K + halo * H_s) / (A + halo * (1 + H - A)) ** 2)[:, None]
