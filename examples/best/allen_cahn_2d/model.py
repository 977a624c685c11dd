import torch


class Candidate(torch.nn.Module):
    """Lengths are in units of sqrt(2) eps."""

    def __init__(self):
        super().__init__()
        for n, v in dict(
            s0=11.0, s2=5.4, br=0.4, sw=1.0, al=0.6, ru=-2.0, ex=0.0, fq=8.0, m3=0.0, w2=0.3, w3=0.0
        ).items():
            setattr(self, n, torch.nn.Parameter(torch.tensor(v, dtype=torch.float64)))
        for n, m in dict(
            A0=5,
            A1=3,
            A2=5,
            A3=2,
            A4=3,
            H5=1,
            H6=1,
            A5=2,
            E5=3,
            Om=2,
            Mm=1,
            T=4,
            H1=1,
            H2=3,
            H3=2,
            Y=3,
            I1=1,
            B2=1,
            B3=1,
            C0=3,
            I0=2,
            N=1,
        ).items():
            setattr(self, n, torch.nn.Parameter(torch.zeros(m, dtype=torch.float64)))

    def forward(self, points):
        x, y, t = points[:, 0], points[:, 1], points[:, 2]
        s = self
        if not x.requires_grad:
            x = x.clone().requires_grad_(True)
            y = y.clone().requires_grad_(True)
        w2 = 2 * 0.04**2
        r1 = ((x + 0.15) ** 2 + (y - 0.02) ** 2) / w2
        r2 = ((x - 0.18) ** 2 + (y + 0.03) ** 2) / w2
        m = 33 * (0.04 - x) + 5 * y

        def poly(c, z):
            out = c[len(c) - 1]
            for i in range(len(c) - 2, -1, -1):
                out = out * z + c[i]
            return out

        def circle(th):
            ax = x + 0.15 - 33 * th / 100
            ay = y - 0.02 + th / 20
            return (ax**2 + ay**2) / w2, 33 * ax - 5 * ay

        def core(t):
            # a curved front is flatter by b kappa^2 / 2: the bound mode of rate 3/2, and the continuum
            return torch.pi / 6 * (1 - torch.exp(-3 * t / 2)) + (1 - torch.exp(-16 * t / 5)) / 15

        def phase(t, bt):
            P = 15 - r1 - t + 1 / 8
            # foot of the normal, from the plain heat-kernel join
            sg = torch.sqrt(8 + 7 * t)
            z0 = m / sg
            th = torch.erfc(z0) / 2
            g0 = torch.exp(-(z0**2))
            k = g0 / sg
            G, X = circle(th)
            d = torch.sqrt(G + 1 + P + 25 / 4 * (2 * k * (1 + t) - m * th)) - torch.sqrt(G + 1)
            q = d / (G**2 + s.fq) ** 0.25
            mf = m - s.sw * X * q
            # the circle that touches the front there
            # diffusion along the axis dies out at the two tips
            h1 = 1 + torch.tanh(2 * (mf - 19 / 3) / torch.sqrt(54 - 7 * t / 2) - 2)
            h2 = 1 - torch.tanh(2 * (mf + 19 / 4) / torch.sqrt(36 - 3 * t) + 2)
            var = s.s0 + s.s2 * t * torch.exp(-h2 * (s.w2 + s.w3 * t / 8))
            sigma = torch.sqrt(var)
            e = s.s0 / var
            z = mf / sigma
            g = torch.exp(-(z**2))
            J = (
                sigma
                * g
                * (
                    torch.pi**-0.5
                    + poly(s.A0, z)
                    + e * (poly(s.A1, z) + e * (poly(s.A4, z) + e * poly(s.A3, z)))
                    + t / 8 * poly(s.A2, z)
                    + h1**2 * s.H1[0] * (1 - t / 8) / 10
                    + h2**2 * poly(s.H2, t / 8) / 10
                    + h2 * poly(s.H3, t / 8) / 10
                    + e**2 * (h2 * s.H5[0] + h1 * s.H6[0]) / 10
                    + e**6 * poly(s.A5, z)
                )
                - mf * torch.erfc(z)
            ) / 2
            th = -torch.autograd.grad(J.sum(), mf, create_graph=True)[0]
            k = 6 * g / sigma
            F = P + 25 / 4 * (J + th * (mf - m))
            G, X = circle(th)
            ks = k * (1 - (X / 2) ** 2 / (G + 2))
            b = bt * (1 - ks) ** 2 + g0 * s.br**2 * torch.exp(-2 * G)
            Q = G + F + b
            R = torch.sqrt(Q)
            d = R - torch.sqrt(G + b)
            S = torch.sqrt(1 + d**2 / 10)
            V = d / S
            neck = e**6 * poly(s.E5, V) + e**3 * (poly(s.B2, z) + V**2 * poly(s.B3, z)) + V * poly(s.C0, z)
            p = d + g * V * neck + g0 * (poly(s.I0, z0) + e**2 * poly(s.I1, z0)) / (1 + G / 2) ** 2
            return p, d, S, V, R, G, ks, mf

        bt = core(t)
        p, d, S, V, R, G, ks, mf = phase(t, bt)
        Q = R**2
        # curvature corrections of the speed and of the profile
        f = torch.tanh(t / (s.al * S**2)) ** 2
        p = p - (10 / 31 * (t - bt) / (2 * Q + t) + torch.tanh(t / s.al) ** 2 / 26 / Q) / R
        p = p + torch.exp(-ks * (2 + ks)) * f * (
            d**2 * (4 / 27 * S * (1 + s.ex * torch.exp(-t / 2)) * (1 - ks) / (R - d / 3) - V / 33)
            + V * (poly(s.N, V) / Q)
        ) / (R * torch.sqrt(G + 1))
        w = torch.tanh(mf / 12)
        p = p + (t / 8) ** 4 * (
            poly(s.T, w) + torch.erfc(m / 4 + 1) * (V * (s.Y[0] + s.Y[1] * V) / Q + s.Y[2] / (G + 2) ** 2)
        )
        # initial layer: exp(-4t) times the second-order Taylor polynomial of exp(4t) (solution - phase)
        rt = (5 + s.ru * torch.tanh(p / 2)) * t
        W = 1 + rt + rt**2 / 2
        ts = t * (1 + rt) / W
        bs = core(ts)
        rho1 = torch.sqrt(r1 + bs)
        rho2 = torch.sqrt(r2 + bs)
        E1 = torch.exp(2 * (torch.sqrt(15 - ts + bs + 1 / 8) - rho1))
        E2 = torch.exp(2 * (torch.sqrt(10 - ts + bs + 1 / 8) - rho2))
        c = ((x + 0.15) * (x - 0.18) + (y - 0.02) * (y + 0.03)) / w2 / (rho1 * rho2)
        a1, a2 = 1 / (1 + E1), 1 / (1 + E2)
        C = 4 * c + 6
        n = 4 * (1 + a1) * (1 + a2) - C

        def half(a, o, r, ro):
            return (
                2 * C * a * (1 - 2 * a)
                + 16 * a**2 * (3 * a - 2) * (1 + o)
                - 2 * a * (8 * a * (1 + o) - C) * (1 / r + 2 * (1 - a) + 2 * c * (1 - o))
                + 8 * (2 * a - 1) * (1 - c**2) / ro
                + (n - 8 * (1 + o) * (1 - a)) * a / r
            )

        v = a1 * a2
        n2 = (
            half(a1, a2, rho1, rho2)
            + half(a2, a1, rho2, rho1)
            + 4 * c * v * (16 * v - C)
            - 4 * c**2 / (rho1 * rho2)
            + n * (6 * v - 8 * v**2 + (1 - a1) * (1 - a2) * n)
        )
        E = E1 + E2 + E1 * E2
        be = E1 * E2 / E
        start = W * (torch.log(E) + be * ts * n) / 2 + be * t**2 * ((n2 - n**2 * be) / 4 + s.m3 * t * be)
        back = phase(t / (1 + rt), bs)[0]
        om = torch.exp(
            torch.sqrt(15 - t) + torch.sqrt(10 - t) - torch.sqrt(r1 + 1) - torch.sqrt(r2 + 1) - 2 * p
        )
        p = (
            p
            + torch.tanh(2 * t) ** 3 * om * (s.Om[0] + s.Om[1] * om)
            + t**3 * torch.exp(-5 * t / 2) * be * s.Mm[0]
        )
        return torch.tanh(
            p + torch.exp(-rt) * (start - (1 + rt) ** 2 * back + (W - 1) * phase(0 * t, bs)[0])
        )[:, None]
