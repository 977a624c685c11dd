import math

import torch

L = 5.0
A = 4 * math.exp(-L)  # the breather's tail at the wall
MODES = 96


class Candidate(torch.nn.Module):
    """Two-soliton + Kaup's dressing of (image tail + Neumann radiation) + a small wall layer.

    The radiation is a residue series with no coefficients of its own. Its wavenumbers follow
    from the solitons' heights a, b:  k L - 2 atan(k/a) - 2 atan(k/b) = m pi.
    """

    def __init__(self):
        super().__init__()
        self.height = torch.nn.Parameter(torch.tensor([1.0, 3.0]))
        self.phase = torch.nn.Parameter(torch.zeros(2))
        self.image = torch.nn.Parameter(torch.tensor([1.0, 1.0, 2.0, 0.0, 0.0, 0.0, 0.0]))
        self.layer_re = torch.nn.Parameter(torch.zeros(4, 4))
        self.layer_im = torch.nn.Parameter(torch.zeros(4, 4))

    def forward(self, points):
        x, t = points[:, 0], points[:, 1]
        cosh, sinh = torch.cosh, torch.sinh
        turn = torch.exp(0.5j * t)

        a, b = self.height[0], self.height[1]
        slow, fast = a**2 * t / 2 + self.phase[0], b**2 * t / 2 + self.phase[1]
        breather = (
            2
            * (b**2 - a**2)
            * (a * cosh(b * x) * torch.exp(1j * slow) + b * cosh(a * x) * torch.exp(1j * fast))
            / (
                (b - a) ** 2 * cosh((a + b) * x)
                + (a + b) ** 2 * cosh((b - a) * x)
                + 4 * a * b * torch.cos(fast - slow)
            )
        )

        # Quantized wavenumbers (two Newton steps) and their residues.
        def length(k):
            return L - 2 * a / (a**2 + k**2) - 2 * b / (b**2 + k**2)

        m = torch.arange(MODES, dtype=torch.float64)
        k = (m + torch.sign(m)) * math.pi / L
        for _ in range(2):
            k = k - (k * L - 2 * torch.atan(k / a) - 2 * torch.atan(k / b) - m * math.pi) / length(k)
        sign = torch.tensor([0.5] + [(-1.0) ** n for n in range(1, MODES)])
        residue = -32 * A * sign / (length(k) * (1 + k**2) ** 2 * (9 + k**2))
        chirp = t[:, None] * (k**2 / 2)
        chirp_re, chirp_im = torch.cos(chirp), torch.sin(chirp)
        standing = [torch.cos(x[:, None] * k), torch.sin(x[:, None] * k)]
        waves = [(s * chirp_re, s * chirp_im) for s in standing]

        # The image tail: exp(s + it/2) times Schroedinger (heat) polynomials in s = +-x - L.
        def tails(s):
            h = [torch.exp(s) * turn]
            h.append((s + 1j * t) * h[0])
            for n in range(2, 7):
                h.append(((s + 1j * t) * h[-1] + 1j * t * h[-2]) / n)
            return h

        right, left = tails(x - L), tails(-x - L)
        c = [self.image[n] for n in range(7)]

        # W[j]: the free field under (i/2 d/dx)^j.
        W = []
        for j in range(5):
            weight = residue * (-k / 2) ** j
            re, im = waves[j % 2]
            radiation = (re @ weight - 1j * (im @ weight)) * 1j ** (j % 2)
            image = sum(c[n] * (right[n] + (-1) ** j * left[n]) for n in range(7))
            W.append(radiation + 2 * A * 0.5j**j * image)
            c = [c[n] + c[n + 1] for n in range(6)] + [c[6]]

        # Squared eigenfunctions: p = z^2 + p1 z + p0, q = q1 z + q0.
        D = cosh(4 * x) + 4 * cosh(2 * x) + 3 * torch.cos(4 * t)
        beat = torch.exp(4j * t)
        p1 = -2j * (sinh(4 * x) + 2 * sinh(2 * x)) / D
        p0 = (-0.75 * cosh(4 * x) + 3 * cosh(2 * x) + 3.75 * torch.cos(4 * t) + 3j * torch.sin(4 * t)) / D
        q1 = -2j * torch.conj(turn * (cosh(3 * x) + 3 * beat * cosh(x))) / D
        q0 = -3 * torch.conj(turn * (sinh(3 * x) + beat * sinh(x))) / D
        dressed = (
            W[4]
            + 2 * p1 * W[3]
            + (p1**2 + 2 * p0) * W[2]
            + 2 * p1 * p0 * W[1]
            + p0**2 * W[0]
            - torch.conj(q1**2 * W[2] + 2 * q1 * q0 * W[1] + q0**2 * W[0])
        )

        # Cubic terms at the wall: a polynomial in (x/L)^2 and t.
        y = (x / L) ** 2
        layer = sum(
            (self.layer_re[i, j] + 1j * self.layer_im[i, j]) * y ** (2**i) * t ** (j + 1)
            for i in range(4)
            for j in range(4)
        )
        psi = breather + dressed + A**3 * turn * layer
        return torch.stack([psi.real, psi.imag], dim=1)
