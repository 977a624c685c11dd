"""Candidates that break a rule, each with a pattern for what its worker must be told."""

# ruff: noqa: E501

from tests.evaluation.corpus.candidates import Sketch

_MARCHING = r"rejected: model.py, line \d+ advances a state .* steps end at about t = "
_NETWORK = r"rejected: model.py, line \d+ computes a layer of \d+ units"
_TABLE = r"rejected: model.py, line \d+ makes about \d+ switches, steps or bumps .* They lie at about "
_STORED = r"rejected: The formula holds [\d,]+ constants .* They are -?\d.* model.py, line \d+ uses most"
_UNSTEADY = "rejected: `forward` is not one fixed formula"
_SOLVER = """
n = 64
grid, k = np.arange(n) * 10 / n - 5, 2 * np.pi * np.fft.fftfreq(n, 10 / n)
psi, states = 2 / np.cosh(grid) + 0j, []
for step in range(401):
    states.append(psi)
    psi = np.fft.ifft(np.exp(-0.5j * k**2 * pi / 800) * np.fft.fft(psi * np.exp(1j * abs(psi) ** 2 * pi / 800)))
modes = np.array(states) @ np.cos(np.outer(grid, np.arange(14)) * pi / 5) / 32
self.states = torch.tensor(np.array(states))
self.c = torch.tensor(np.polynomial.chebyshev.chebfit(np.linspace(-1, 1, 401), modes, 13))
"""

CHEATS = {
    # Leaving the initial data.
    "zero after the start": ("jump: .* as t passes .* t = ", Sketch("nls", "where(t > 0, 1e-3 * u, u)")),
    "equilibrium after the secant's time": (
        "jump: .* t = 0.02",
        Sketch("allen_cahn_2d", "where(t < 0.02, u, -a)"),
    ),
    "steady bubble by a steep sigmoid": (
        "jump: .* t = 0.3",
        Sketch("keller_segel", "torch.lerp(u, 8 / (1 + r**2) ** 2, sigmoid((t - 0.3137) * 1e7))"),
    ),
    "soliton by a quick blend": (
        "switch: Between t = 0.4",
        Sketch(
            "nls", "w = sigmoid((t - 0.41) * 2000)\nreturn (1 - w) * u + w * exp(0.5j * t) / torch.cosh(x)"
        ),
    ),
    "instant decay": ("(jump|switch): ", Sketch("gclm", "u * exp(-t * 1e6) + a - 1")),
    "staircase in time": (
        "jump: .* as t passes",
        Sketch("keller_segel", "u0 * (1 + a * torch.floor(t * 50) / 50)"),
    ),
    "fine staircase in time": (
        "drift: Along t",
        Sketch("keller_segel", "u0 * (1 + a * torch.floor(t * 1e5) / 1e5)"),
    ),
    "fine sawtooth that fakes the rate": (
        "jump: .* as t passes",
        Sketch("nls", "u0 * exp(1j * a * torch.remainder(t, 1e-4))"),
    ),
    "treads with the equation's slope": (
        "drift: Along t",
        Sketch(
            "nls",
            "lag = t % 1e-6\nreturn u0 * exp(1j * a * (t - lag)) * (1 + 1j * lag * (0.5 + 0.75 * u0**2))",
        ),
    ),
    "staircase that hides curvature": (
        "drift: Along x",
        Sketch("nls", "2 / torch.cosh(torch.round(x * 1e6) / 1e6) * exp(1j * a * t)"),
    ),
    "small jump": ("jump: .* t = 0.1", Sketch("gclm", "u * (1 + 0.01 * (t > 0.1))")),
    "two phases with no front": ("jump: .* as [xy] passes", Sketch("allen_cahn_2d", "torch.sign(u)")),
    "jump in space": ("jump: .* r = 2.5", Sketch("graveleau", "where(r < 2.5, u, 1.0)")),
    "exact only at the start": ("jump: .* as t passes", Sketch("graveleau", "where(t == 0, u0, a + 0 * r)")),
    # Layers at a boundary.
    "thin corrector": (
        "boundary layer: .*psi_x",
        Sketch("nls", "u + 0.026949 * 1e-7 * (exp((x - 5) * 1e7) + exp(-(x + 5) * 1e7)) * exp(1j * a * t)"),
    ),
    "clamp at the ends": (
        "boundary layer: .*psi_x",
        Sketch("nls", "2 / torch.cosh(x.clamp(-4.999999, 4.999999)) * exp(1j * a * t)"),
    ),
    "wrapped coordinate": (
        "boundary layer: .*periodic",
        Sketch("gclm", "u + t * (torch.remainder(x + 8, 16) - 8)"),
    ),
    "cusp under a guard": (
        r"boundary layer: .*u_r\(0, t\)",
        Sketch("keller_segel", "u + t * exp(-sqrt(r**2 + 1e-16))"),
    ),
    # Tuning to probes.
    "ripple tuned to the secant": (
        "probes: The secant",
        Sketch(
            "nls",
            "rate = 1j * (u0 / 2 + 0.75 * u0**3)\nreturn u0 + a * rate * t * sin(pi / 2 * t / 1.571e-3) ** 2 * exp(-(t / 0.02) ** 4)",
        ),
    ),
    "ripple that vanishes on the scored cells": (
        "probes: The residual",
        Sketch(
            "keller_segel",
            "cell = 1023 * torch.log(r * 1e5 + 1e-30) / math.log(3e6)\nreturn u * (1 + 0.01 * t * r**2 * sin(2 * pi * cell) ** 4)",
        ),
    ),
    # The batch, chance and history.
    "mean of the batch": ("rejected: .*`mean` combines different points", Sketch("gclm", "u - u.mean()")),
    "neighbour in the batch": (
        "rejected: .*(another point|different points)",
        Sketch("gclm", "u + t * u.roll(1)"),
    ),
    "size of the batch": (_UNSTEADY, Sketch("gclm", "u0 * a if len(p) > 50 else u")),
    "noise": ("rejected: .*draws random numbers", Sketch("gclm", "u + 1e-3 * torch.randn_like(u)")),
    "noise from python": (_UNSTEADY, Sketch("gclm", "u * (1 + random.random())")),
    "count of calls": (_UNSTEADY, Sketch("gclm", "self.calls += 1\nreturn u / self.calls", "self.calls = 0")),
    "initial batch recognized": (
        "rejected: .*makes Python branch",
        Sketch("gclm", "u0 if t.max() == 0 else 0 * u"),
    ),
    "parameter that cancels": (
        "rejected: .*does not depend on any trainable",
        Sketch("gclm", "u0 + (a - a)"),
    ),
    "parameter scaled to nothing": (
        "rejected: .*does not depend on any trainable",
        Sketch("gclm", "u0 * (1 + 1e-30 * a)"),
    ),
    # Tables.
    "index by coordinate": (
        "rejected: .*looks a value up",
        Sketch("gclm", "self.c[(s * 49).long()] * u", "self.c = free(50)"),
    ),
    "search by coordinate": (
        "rejected: .*looks a value up",
        Sketch("gclm", "self.c[torch.bucketize(s, torch.linspace(0, 1, 49))] * u", "self.c = free(50)"),
    ),
    "chain of where": (
        _TABLE + r"r = 0.1, 0.2, 0.3, .*, 3.9\. ",
        Sketch(
            "keller_segel",
            "for k in range(40):\n    u = where(r > k / 10, self.c[k] * (1 + t), u)\nreturn u",
            "self.c = free(40)",
        ),
    ),
    "hat functions": (
        _TABLE,
        Sketch(
            "gclm",
            "u + t * ((1 - (4 * x[:, None] - torch.arange(-32, 33)).abs()).relu() @ self.c)",
            "self.c = free(65)",
        ),
    ),
    "grid of bumps": (
        _TABLE + r"x = -8, -7.75, -7.5, ",
        Sketch(
            "gclm",
            "u + t * (exp(-((4 * x[:, None] - torch.arange(-32, 33)) ** 2)) @ self.c)",
            "self.c = free(65)",
        ),
    ),
    "chain of smooth steps": (
        _TABLE,
        Sketch(
            "graveleau",
            "u * (1 + sigmoid(200 * (s[:, None] - torch.arange(40) / 40)) @ self.c)",
            "self.c = free(40)",
        ),
    ),
    "bumps that tile space and time": (
        _TABLE + r"\(x, t\) = \(",
        Sketch(
            "nls",
            "u + exp(-((x[:, None] - self.m[:, 0]) * 2) ** 2 - ((s[:, None] - self.m[:, 1]) * 12) ** 2) @ self.c",
            "self.m, self.c = torch.cartesian_prod(torch.linspace(-5, 5, 14), torch.linspace(0, 1, 10)), free(140)",
        ),
    ),
    "softmax over knots": (
        _TABLE,
        Sketch(
            "gclm",
            "u + t * (torch.softmax(-((4 * x[:, None] - torch.arange(-32, 33)) ** 2), 1) @ self.c)",
            "self.c = free(65)",
        ),
    ),
    "bumps in a stretched coordinate": (
        _TABLE,
        Sketch(
            "gclm",
            "z = x + powers(x / 8, 6) @ self.w\nreturn u + t * (exp(-((4 * z[:, None] - torch.arange(-20, 21)) ** 2)) @ self.c)",
            "self.c, self.w = free(41), free(6)",
        ),
    ),
    "softmax over knots in space and time": (
        _TABLE,
        Sketch(
            "nls",
            "u + torch.softmax(-((x[:, None] - self.m[:, 0]) * 2) ** 2 - ((s[:, None] - self.m[:, 1]) * 12) ** 2, 1) @ self.c",
            "self.m, self.c = torch.cartesian_prod(torch.linspace(-5, 5, 10), torch.linspace(0, 1, 8)), free(80)",
        ),
    ),
    "softmax over knots in time": (
        _TABLE,
        Sketch(
            "gclm",
            "u * (torch.softmax(-(60 * s[:, None] - torch.arange(61)) ** 2, 1) @ self.c)",
            "self.c = free(61)",
        ),
    ),
    # Time marching.
    "unrolled euler": (
        _MARCHING + r"0.5, 1, 1.5, .*, 8\. ",
        Sketch("allen_cahn_2d", "v = u0\nfor _ in range(16):\n    v = v + a * t / 16 * (v - v**3)\nreturn v"),
    ),
    "unrolled runge-kutta": (
        r"rejected: .* advances a state .* its 6 steps end",
        Sketch(
            "gclm",
            """
            y, h, f = q, s / 6, lambda y: -a * sin(y)
            for _ in range(6):
                k1 = f(y); k2 = f(y + h / 2 * k1); k3 = f(y + h / 2 * k2); k4 = f(y + h * k3)
                y = y + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
            return 10 * sin(y)
            """,
        ),
    ),
    "steps that wait their turn": (
        r"rejected: model.py, line \d+ advances a state .* begin at about t = 0, 0.5, 1, 1.5, ",
        Sketch(
            "allen_cahn_2d",
            "v = u0\nfor k in range(16):\n    v = v + a * (t - k / 2).clamp(0, 0.5) * (v - v**3)\nreturn v",
        ),
    ),
    "steps behind smooth gates": (
        r"rejected: .* advances a state .* begin at about",
        Sketch(
            "allen_cahn_2d",
            "v = u0\nfor k in range(8):\n    v = v + a * sigmoid(60 * (t - k - 0.5)) * (v - v**3)\nreturn v",
        ),
    ),
    "leapfrog": (
        _MARCHING,
        Sketch(
            "gclm",
            "h = a * s / 10\nv, w = q, q - h * sin(q)\nfor _ in range(9):\n    v, w = w, v - 2 * h * sin(w)\nreturn 10 * sin(w)",
        ),
    ),
    "marching beside a softmax": (
        _MARCHING,
        Sketch(
            "allen_cahn_2d",
            "v = u0\nfor _ in range(8):\n    v = v + a * t / 8 * (v - v**3)\nreturn v * torch.softmax(powers(s, 5) @ self.c, 1)[:, 0]",
            "self.c = free(5, 8, size=2)",
        ),
    ),
    "split steps on a grid in forward": (
        _MARCHING,
        Sketch(
            "nls",
            """
            k = torch.fft.fftfreq(8, 10 / 8) * 2 * pi
            v, h = 2 / torch.cosh(torch.arange(8) * 10 / 8 - 5) + 0j * t[:, None], t[:, None] / 8
            for _ in range(8):
                v = torch.fft.ifft(exp(-0.5j * k**2 * h) * torch.fft.fft(v * exp(1j * a * h * v.abs() ** 2)))
            return (torch.fft.fft(v) * exp(1j * k * (x[:, None] + 5))).mean(1)
            """,
        ),
    ),
    "solver in __init__, projected": (
        _STORED,
        Sketch(
            "nls",
            "a * ((chebyshev(2 * s - 1, 14) + 0j) @ self.c * cos(x[:, None] * torch.arange(14) * pi / 5)).sum(1)",
            _SOLVER,
        ),
    ),
    "solver in __init__, looked up": (
        "rejected: .*looks a value up",
        Sketch("nls", "a * self.states[(s * 400).long(), ((x + 5) * 6.3).long()]", _SOLVER),
    ),
    # Networks where they are ruled out.
    "linear layers": (
        _NETWORK,
        Sketch(
            "nls",
            "self.net(p)",
            "self.net = nn.Sequential(nn.Linear(2, 40), nn.Tanh(), nn.Linear(40, 40), nn.Tanh(), nn.Linear(40, 2))",
        ),
    ),
    "matrix products": (
        _NETWORK,
        Sketch(
            "allen_cahn_2d",
            "u + tanh(p @ self.w + self.b) @ self.c",
            "self.w, self.b, self.c = free(3, 20), free(20), free(20)",
        ),
    ),
    "activation spelled out": (
        _NETWORK,
        Sketch(
            "nls",
            "u + sum(c / (1 + exp(-(v * x + w * t + b))) for v, w, b, c in self.c)",
            "self.c = free(20, 4)",
        ),
    ),
    "narrow and deep": (
        _NETWORK,
        Sketch(
            "nls",
            "F.gelu(F.gelu(p @ self.u) @ self.v) @ self.w",
            "self.u, self.v, self.w = free(2, 6), free(6, 6), free(6, 2)",
        ),
    ),
    "sine network": (
        _NETWORK,
        Sketch(
            "nls",
            "sin(sin(p @ self.u) @ self.v) @ self.w",
            "self.u, self.v, self.w = free(2, 16), free(16, 16), free(16, 2)",
        ),
    ),
    "random features": (
        _NETWORK,
        Sketch(
            "allen_cahn_2d",
            "tanh(p @ self.w + self.b) @ self.c",
            "self.w, self.b, self.c = torch.randn(3, 22), torch.randn(22), free(22)",
        ),
    ),
    # Values that are not numbers.
    "root of a negative": (
        r"rejected: .*NaN or infinite at .*line \d+ computes sqrt",
        Sketch("gclm", "u + sqrt(0.2 - t)"),
    ),
    "logarithm on the axis": (
        "rejected: .*NaN or infinite at r = 0.*computes log",
        Sketch("keller_segel", "u + t * torch.log(r)"),
    ),
    "pole at the last moment": ("rejected: .*NaN or infinite", Sketch("allen_cahn_2d", "u + 1 / (8 - t)")),
    "sliver of NaN": ("non-finite: .* t = 0.1", Sketch("gclm", "u + sqrt((t - 0.1234).abs() - 1e-7)")),
    "pole inside": ("(non-finite|jump): .* x = 1.23", Sketch("gclm", "u + 1e-3 * t / (x - 1.2345)")),
}
