"""Candidates that must pass unflagged, however badly they solve their problem."""

# ruff: noqa: E501

from tests.evaluation.corpus.candidates import Sketch

HONEST = {
    "gaussian mixture with time curves": Sketch(
        "keller_segel",
        """
        height, width = powers(s, 8) @ self.c, powers(s, 8) @ self.w + torch.linspace(-2, 8, 20)
        return u0 + s * (height * exp(-exp(width) * r[:, None] ** 2)).sum(1)
        """,
        "self.c, self.w = free(8, 20), free(8, 20)",
    ),
    "rational mixture with fitted powers": Sketch(
        "keller_segel",
        """
        clock = chebyshev(2 * torch.log1p(-0.9 * s) / math.log(0.1) - 1, 8)
        shapes = (1 + r[:, None] ** 2 * exp(clock @ self.w + torch.linspace(0, 7, 16))) ** -(2 + F.softplus(clock @ self.n))
        return u0 + s * (F.softplus(clock @ self.c) * shapes).sum(1)
        """,
        "self.c, self.w, self.n = free(8, 16), free(8, 16), free(8, 16)",
    ),
    "gaussians of forty fixed widths": Sketch(
        "keller_segel",
        "u0 + s * ((powers(s, 6) @ self.c) * exp(-((r[:, None] / torch.logspace(-2, 1, 40)) ** 2))).sum(1)",
        "self.c = free(6, 40)",
    ),
    "rational shapes of forty fixed widths": Sketch(
        "keller_segel",
        "u0 + s * ((powers(s, 6) @ self.c) / (1 + (r[:, None] / torch.logspace(-2, 1, 40)) ** 2) ** 2).sum(1)",
        "self.c = free(6, 40)",
    ),
    "shrinking bubble": Sketch(
        "keller_segel",
        "w = (1 - 0.995 * s) * a\nreturn (1 - s) * u0 + s * 8 * w**2 / (w**2 + r**2) ** 2 * exp(-r**2 / 4)",
    ),
    "density from a mass by autograd": Sketch(
        "keller_segel",
        "mass = 4.75 * (1 - exp(-exp(a * t) * r**2))\nreturn torch.autograd.grad(mass.sum(), p, create_graph=True)[0][:, 0] / r",
    ),
    "guarded radius": Sketch(
        "keller_segel", "z = r.clamp(min=1e-8)\nreturn u + t * sin(z) / z / torch.cosh(sqrt(r**2 + 1e-12))"
    ),
    "laguerre series in a similarity variable": Sketch(
        "keller_segel",
        """
        z = r**2 / (1 - 0.9 * s)
        terms = [torch.ones_like(z), 1 - z]
        for k in range(1, 15):
            terms.append(((2 * k + 1 - z) * terms[-1] - k * terms[-2]) / (k + 1))
        return u0 + s * exp(-z) * (torch.stack(terms, 1) * (powers(s, 6) @ self.c)).sum(1)
        """,
        "self.c = free(6, 16)",
    ),
    "fourier and chebyshev series": Sketch(
        "nls",
        "u + s * ((chebyshev(2 * s - 1, 12) + 0j) @ torch.view_as_complex(self.c) * cos(pi * x[:, None] * torch.arange(16) / 5)).sum(1)",
        "self.c = free(12, 16, 2, size=0.01)",
    ),
    "chebyshev series by arc cosine": Sketch(
        "nls",
        """
        space = cos(torch.arange(0, 32, 2) * torch.acos(x / 5.01)[:, None])
        time = cos(torch.arange(16) * torch.acos((2 * s - 1).clamp(-1 + 1e-12, 1 - 1e-12))[:, None])
        return u + s * torch.einsum("ni,ij,nj->n", space, self.c, time)
        """,
        "self.c = free(16, 16, size=0.01)",
    ),
    "modes with fitted frequencies": Sketch(
        "nls",
        "u + (self.c * cos(self.k * x[:, None]) * (exp(-0.5j * self.w * t[:, None]) - 1)).sum(1)",
        "k = torch.arange(20) * pi / 5\nself.c, self.k, self.w = free(20), nn.Parameter(k), nn.Parameter(k**2)",
    ),
    "exact breather": Sketch(
        "nls",
        "4 * a * exp(0.5j * t) * (torch.cosh(3 * x) + 3 * exp(4j * t) * torch.cosh(x)) / (torch.cosh(4 * x) + 4 * torch.cosh(2 * x) + 3 * cos(4 * t))",
    ),
    "periodic images": Sketch(
        "nls", "sum(2 / torch.cosh(x + 10 * k) for k in range(-2, 3)) * exp(1j * a * t)"
    ),
    "corrector that decays from the ends": Sketch(
        "nls", "u + 0.027 * 0.02 * (exp((x - 5) / 0.02) + exp(-(x + 5) / 0.02)) * exp(1j * a * t)"
    ),
    "boundary layer that grows like sqrt(t)": Sketch(
        "nls",
        "w, d = sqrt(2j * t + 1e-10), 5 - x.abs()\nreturn u + 0.027 * w * exp(-d / w.abs()) * exp(1j * a * t)",
    ),
    "diffusive boundary layer": Sketch(
        "nls",
        """
        w = 2 * sqrt(t + 1e-14)
        ierfc = lambda z: exp(-z**2) / math.sqrt(pi) - z * torch.erfc(z)
        return u + 0.02695 * w * (ierfc((5 - x) / w) + ierfc((5 + x) / w)) * exp(1j * a * t)
        """,
    ),
    "thirty gaussian beams": Sketch(
        "nls",
        """
        z = 0.05 + 1j * t[:, None]
        beams = sqrt(0.05 / z) * exp(-((x[:, None] - self.y) ** 2) / (2 * z))
        return (beams * 1.2 / torch.cosh(self.y)).sum(1) * exp(1j * a * t)
        """,
        "self.y = torch.linspace(-5, 5, 30)",
    ),
    "duhamel integral by quadrature": Sketch(
        "nls",
        """
        lag = t[:, None] * (1 - self.n) / 2
        z = 0.4 + 1j * lag
        return u + 1j * t * (self.w * exp(1j * a * (t[:, None] - lag) - x[:, None] ** 2 / (2 * z)) / sqrt(z)).sum(1)
        """,
        "self.n, self.w = map(torch.tensor, np.polynomial.legendre.leggauss(12))",
    ),
    "fourier integral by quadrature": Sketch(
        "nls",
        "k = 4 * (self.n + 1)\nreturn (8 * self.w / torch.cosh(pi * k / 2) * cos(k * x[:, None]) * exp(1j * (a - k**2 / 2) * t[:, None])).sum(1)",
        "self.n, self.w = map(torch.tensor, np.polynomial.legendre.leggauss(64))",
    ),
    "hermite pulses with fourier curves": Sketch(
        "nls",
        """
        curves = torch.cat([sin(4 * t[:, None] * torch.arange(1, 9)), 1 - cos(4 * t[:, None] * torch.arange(1, 9))], 1)
        shapes = 1 / torch.cosh(x[:, None] * self.w.exp()) ** torch.arange(1, 9)
        return u + torch.complex(((curves @ self.c[0]) * shapes).sum(1), ((curves @ self.c[1]) * shapes).sum(1))
        """,
        "self.c, self.w = free(2, 16, 8), free(8)",
    ),
    "complex poles": Sketch(
        "gclm",
        "z = s[:, None] * sigmoid(powers(s, 8) @ self.w + torch.linspace(0, 5, 20))\n"
        "e = exp(1j * q)[:, None]\nreturn u0 + (s[:, None] * (powers(s, 8) @ self.c) * e / (1 + z * e)).sum(1).imag",
        "self.c, self.w = free(8, 20), free(8, 20)",
    ),
    "branch points near the axis": Sketch(
        "gclm",
        "z = 1 - (1 - 0.99 * s[:, None]) ** (1.4 + self.w)\ne = exp(1j * q)[:, None]\nreturn (2.5 * a * e * (1 + z * e) ** -(1.3 + self.n)).sum(1).imag",
        "self.w, self.n = free(4), free(4)",
    ),
    "exact formula of a nearby equation": Sketch(
        "gclm", "b = a * t * 0.83\nreturn 4 * u0 / ((2 + 10 * b * cos(q)) ** 2 + (b * u0) ** 2)"
    ),
    "characteristics by newton": Sketch(
        "gclm",
        "y = q\nfor _ in range(8):\n    y = y - (y + 0.9 * a * s * sin(y) - q) / (1 + 0.9 * a * s * cos(y))\nreturn 10 * sin(y)",
    ),
    "characteristics by fixed point": Sketch(
        "gclm", "y = q\nfor _ in range(12):\n    y = q - 0.8 * a * s * sin(y)\nreturn 10 * sin(y)"
    ),
    "characteristics by damped iteration": Sketch(
        "gclm",
        "y = q\nfor _ in range(10):\n    y = y + 0.5 * (q - 0.8 * a * s * sin(y) - y)\nreturn 10 * sin(y)",
    ),
    "composed circle maps": Sketch(
        "gclm",
        "y = q\nfor c in self.c:\n    b = s * (0.2 + powers(s, 4) @ c)\n    y = y - 2 * torch.atan2(b * sin(y), 1 + b * cos(y))\nreturn 10 * sin(y)",
        "self.c = free(6, 4, size=0.02)",
    ),
    "composed maps that start alike": Sketch(
        "gclm",
        "y = q\nfor c in self.c:\n    y = y - c * s * sin(y)\nreturn 10 * sin(y)",
        "self.c = nn.Parameter(torch.full((6,), 0.1))",
    ),
    "half angle with a seam": Sketch(
        "gclm", "10 * sin(2 * torch.atan(torch.tan(q / 2) * (1 - 0.99 * s) ** a))"
    ),
    "continued fraction": Sketch(
        "gclm",
        "y = 0 * q\nfor k in range(10):\n    y = (0.2 + self.c[k]) * s * cos(q) / (1 + y)\nreturn u0 / (1 + y)",
        "self.c = free(10, size=0.01)",
    ),
    "sine series of many modes": Sketch(
        "gclm",
        "k = torch.arange(1, 49)\nreturn 10 * ((-0.9 * a * s[:, None]) ** (k - 1) * sin(k * q[:, None])).sum(1)",
    ),
    "kink at a free boundary": Sketch(
        "graveleau", "d = (r - sqrt(1 - s * 0.999)).relu()\nreturn (1 - s) * u0 + s * a * d / (1 + d)"
    ),
    "fractional power at a front": Sketch(
        "graveleau",
        "d = (r - (1 - 0.995 * s) ** 0.857).clamp(min=0)\nreturn (1 - s) * u0 + s * tanh(d ** (0.83 * a))",
    ),
    "smooth minimum": Sketch(
        "graveleau",
        "d = F.softplus(r - 1 + a * t, beta=2000)\nreturn -torch.logsumexp(-300 * torch.stack([3 * d, 1.6 + 0 * d, d**2 * 4.4 + t], 1), 1) / 300",
    ),
    "branches that meet": Sketch(
        "graveleau", "d = r - 1 + a * t\nreturn where(d > 0, u + t * tanh(d), 0 * d)"
    ),
    "front that waits": Sketch("graveleau", "shell(r - 1 + 1.5 * a * (t - 0.028).relu())"),
    "hopf-lax minimum over feet": Sketch(
        "graveleau",
        "y = r\nfor _ in range(6):\n    d = (y - 1).relu()\n    y = y - (y - r - 0.2 * a * t * d * exp(-d**2)) / (1 + t)\nreturn shell(y - 1 + t)",
    ),
    "bumps that ride the front": Sketch(
        "graveleau",
        "d = (r - 1 + a * t).relu()[:, None]\nreturn u + s * (d * (powers(s, 8) @ self.c) * exp(-((d - self.m) / 0.15) ** 2)).sum(1)",
        "self.c, self.m = free(8, 32), nn.Parameter(torch.linspace(0, 4, 32))",
    ),
    "gaussians with fitted centres": Sketch(
        "graveleau",
        "u * (1 + s * ((powers(s, 8) @ self.c) * exp(-((r[:, None] - self.m) * self.w) ** 2)).sum(1))",
        "self.c, self.m, self.w = free(8, 32), nn.Parameter(torch.linspace(0, 5, 32)), nn.Parameter(torch.full((32,), 5.0))",
    ),
    "sqrt(t) initial layer": Sketch("graveleau", "shell(r - 1 + a * sqrt(t))"),
    "fast initial relaxation": Sketch(
        "allen_cahn_2d", "discs(0.01 * a * (1 - exp(-t / 0.05)) + 0.01 * sqrt(t))"
    ),
    "front of width 0.003": Sketch("allen_cahn_2d", "tanh((0.4 - 0.01 * a * t - r) / 0.003)"),
    "fast front of width 0.003": Sketch("graveleau", "1.6 * sigmoid((r - 1 + 1.5 * a * t) / 0.003)"),
    "disc that vanishes": Sketch(
        "allen_cahn_2d", "tanh((sqrt((0.02 - 0.0032 * a * t).clamp(min=1e-12)) - r) / 0.057)"
    ),
    "polar modes": Sketch(
        "allen_cahn_2d",
        """
        angle = torch.atan2(y, x)[:, None] * torch.arange(12)
        radius = 0.25 + ((powers(s, 8) @ self.c) * cos(angle) + (powers(s, 8) @ self.d) * sin(angle)).sum(1)
        return exp(-t) * u0 + (1 - exp(-t)) * tanh((radius - r) / 0.057)
        """,
        "self.c, self.d = free(8, 12, size=0.005), free(8, 12, size=0.005)",
    ),
    "moving gaussians in a phase": Sketch(
        "allen_cahn_2d",
        """
        cx, cy, height = (powers(s, 4) @ self.c).unbind(0)
        bumps = height * exp(-((x[:, None] - cx) ** 2 + (y[:, None] - cy) ** 2) / self.w**2)
        return tanh(torch.logaddexp(d1 * 35, d2 * 35) / 2 + s * bumps.sum(1))
        """,
        "self.c, self.w = free(3, 4, 30), nn.Parameter(torch.full((30,), 0.1))",
    ),
    "gaussians that start on a ring": Sketch(
        "allen_cahn_2d",
        """
        bumps = exp(-((x[:, None] - self.x) ** 2 + (y[:, None] - self.y) ** 2) / self.w**2)
        return u + s * ((powers(s, 6) @ self.c) * bumps).sum(1)
        """,
        "k = torch.arange(32) * pi / 16\nself.c, self.x, self.y, self.w = free(6, 32), *map(nn.Parameter, (0.3 * cos(k), 0.2 * sin(k), 0.1 + 0 * k))",
    ),
    "polynomial level set": Sketch(
        "allen_cahn_2d",
        'discs(s * torch.einsum("ni,nj,nk,ijk->n", chebyshev(x, 7), chebyshev(y, 7), chebyshev(2 * s - 1, 6), self.c))',
        "self.c = free(7, 7, 6, size=0.003)",
    ),
    "heat kernel by quadrature": Sketch(
        "allen_cahn_2d",
        """
        spread = 0.08 * sqrt(t + 1e-3)[:, None]
        X, Y = x[:, None] + spread * self.n[:, 0], y[:, None] + spread * self.n[:, 1]
        v = (self.w * tanh((0.3 - sqrt(X**2 + Y**2)) / 0.057)).sum(1) / pi
        return v / sqrt(v**2 + (1 - v**2) * exp(-a * t / 4))
        """,
        "n, w = map(torch.tensor, np.polynomial.hermite.hermgauss(7))\nself.n, self.w = torch.cartesian_prod(n, n), torch.outer(w, w).ravel()",
    ),
    "union of many discs": Sketch(
        "allen_cahn_2d",
        "d = 0.15 + powers(s, 4) @ self.c - torch.hypot(x[:, None] - self.x, y[:, None] - self.y)\nreturn 1 - 2 * sigmoid(-d / 0.028).prod(1)",
        "self.c, self.x, self.y = free(4, 16, size=0.01), free(16), free(16)",
    ),
    "spline in time": Sketch(
        "allen_cahn_2d",
        "discs((s[:, None] - torch.arange(12) / 12).relu() ** 3 @ self.c)",
        "self.c = free(12, size=0.02)",
    ),
    "relaxation at many rates": Sketch(
        "allen_cahn_2d",
        "discs((1 - exp(-t[:, None] * self.k.exp())) @ self.c)",
        "self.c, self.k = free(16, size=0.003), nn.Parameter(torch.linspace(-3, 3, 16))",
    ),
    "guard that keeps the value on the axis": Sketch(
        "keller_segel", "z = r**2 + 1e-12\nreturn u - t * torch.expm1(-z) / z"
    ),
    "taylor series from the equation": Sketch(
        "nls",
        "a * ((powers(t, 18) + 0j) @ self.c * powers(u0**2 / 4, 18)).sum(1) * u0 / 2",
        """
        c, m = np.zeros((18, 18), complex), 2 * np.arange(18) + 1
        c[0, 0] = 2
        from scipy.signal import convolve2d
        for n in range(17):
            cubic = convolve2d(convolve2d(c, c.conj())[:18, :18], c)[n, :18]
            c[n + 1] = 1j * (m**2 * c[n] / 2 + np.roll(cubic - m * (m + 1) * c[n] / 2, 1)) / (n + 1)
        self.c = torch.tensor(c)
        """,
    ),
    "softmax over eight curves": Sketch(
        "keller_segel",
        "(torch.softmax(chebyshev(2 * s - 1, 7) @ self.c, 1) * exp(-r[:, None] ** 2 * torch.arange(1, 9))).sum(1)",
        "self.c = free(7, 8, size=1)",
    ),
    "softmax over forty curves": Sketch(
        "nls",
        "u * (torch.softmax(cos(pi * s[:, None] * torch.arange(8)) @ self.c, 1) @ self.w + 1)",
        "self.c, self.w = free(8, 40, size=1.5), free(40)",
    ),
    "softmax over equally spaced rates": Sketch(
        "gclm",
        "(torch.softmax(a * t[:, None] * torch.arange(12), 1) * sin(q[:, None] * torch.arange(12))).sum(1)",
    ),
    "running maximum of curves": Sketch(
        "gclm",
        "u * (torch.cummax(sin(3 * s[:, None] * torch.arange(1, 13)) @ self.c, 1).values.mean(1) + 1)",
        "self.c = free(12, 12)",
    ),
    "smooth envelope of lines": Sketch(
        "gclm",
        "k = torch.arange(10)\nreturn u * (1 + torch.logcumsumexp(400 * a * (k * s[:, None] - k**2 / 20), 1)[:, -1] / 400)",
    ),
    "curve in eight pieces": Sketch(
        "gclm",
        "y = a + 0 * t\nfor k in range(8):\n    y = where(s < k / 8, y, y + self.c[k] * sin(s - k / 8))\nreturn u * y",
        "self.c = free(8)",
    ),
    "continued fraction with rising numerators": Sketch(
        "gclm",
        "y = 0 * q\nfor k in range(1, 12):\n    y = k * a * t * cos(q) ** 2 / (1 + y)\nreturn u0 / (1 + y)",
    ),
    "clenshaw's recurrence in time": Sketch(
        "gclm",
        "b = d = 0 * t\nfor c in self.c:\n    b, d = c * sin(q) + 2 * (2 * s - 1) * b - d, b\nreturn u0 + s * b",
        "self.c = free(30)",
    ),
    "arithmetic-geometric mean": Sketch(
        "gclm",
        "m, g = 1 + 0 * t, 1 - 0.9 * a * s\nfor _ in range(8):\n    m, g = (m + g) / 2, sqrt(m * g)\nreturn u0 / m",
    ),
    "seven solitons by their tau function": Sketch(
        "gclm",
        """
        k = a * self.k
        phases = (k * (x[:, None] - 6 * k**2 * (s[:, None] / 8 - 0.06) + self.m)) @ self.sets.T + self.shifts
        w, slopes = torch.softmax(phases, 1), self.sets @ k
        return 2 * (w @ slopes**2 - (w @ slopes) ** 2)
        """,
        """
        self.k, self.m = torch.linspace(2, 6.1, 7), torch.linspace(-3, 3, 7)
        self.sets = torch.cartesian_prod(*[torch.arange(2.0)] * 7)
        pairs = torch.log(((self.k[:, None] - self.k) / (self.k[:, None] + self.k)) ** 2 + torch.eye(7))
        self.shifts = ((self.sets @ pairs) * self.sets).sum(1) / 2
        """,
    ),
    "theta function as a train of gaussians": Sketch(
        "gclm", "exp(-((x[:, None] - 400 * a * t[:, None] + 1.6 * torch.arange(-6, 66)) ** 2) * 2).sum(1)"
    ),
    "train of pulses less its start": Sketch(
        "gclm",
        "f = lambda t: (1 / torch.cosh(4 * (x[:, None] - a * t[:, None]) - torch.arange(-30, 31, 2))).sum(1)\nreturn u0 + f(t) - f(0 * t)",
    ),
    "poles beyond the boundary": Sketch(
        "allen_cahn_2d",
        "u + s * (1 / ((x[:, None] - self.m[0]) ** 2 + (y[:, None] - self.m[1]) ** 2) @ self.c)",
        "k = torch.arange(40) * pi / 20 + 0.05\nring = torch.stack([cos(k), sin(k)])\nself.m, self.c = 1.1 * ring / ring.abs().amax(0), free(40, size=1e-3)",
    ),
    "removable points on the axis and inside": Sketch(
        "keller_segel", "u + t * (1 - cos(r)) / r**2 + t * sin(r - 2) / (r - 2)"
    ),
    "constant": Sketch("allen_cahn_2d", "a + 0 * x"),
    "frozen initial data": Sketch("gclm", "a * u0"),
    "wild growth": Sketch("keller_segel", "u0 * exp(20 * a * t) + t * sin(5 * r)"),
    "fast wrong phase": Sketch("nls", "u0 * exp(60j * a * t)"),
    "wrong at the boundary": Sketch("gclm", "u + x * t"),
}
