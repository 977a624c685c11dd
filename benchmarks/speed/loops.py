"""Models that are Python loops, each with nearly as many operations as a formula may have."""

import textwrap

_MODEL = """\
import torch
class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.c = torch.nn.Parameter(torch.linspace(0.1, 0.9, 200))
    def forward(self, points):
        x, t, c = points[:, 0], points[:, 1], self.c
{first}
        for j in range({passes}):
{step}
        return {result}
"""

LOOPS = {
    "scalars": ("u, a = x, c[0]", "u = torch.sin(u) * a + t", "u", 13_000),
    "indexed parameters": ("u = x", "u = u * c[j % 200] + c[j // 200] * points[:, 1]", "u", 19_000),
    "a table by `cat` and `stack`": (
        "q = torch.stack([x, t, x * t], 1)",
        "new = torch.stack([q[:, 0] * c[j % 200] + t], 1)\nq = torch.cat([q[:, 1:], new], 1)",
        "q.sum(1)",
        19_000,
    ),
    "slices changed in place": (
        "q = torch.zeros(len(x), 50)",
        "q[:, j % 50] += c[j % 200] * q[:, (j - 1) % 50].clone().sin()\nq[:, j % 50] -= t",
        "q.sum(1)",
        9_500,
    ),
    "complex scalars": (
        "z = torch.complex(x, t)\nw = z",
        "w = 0.3j * w * z + c[j % 200]",
        "w.real + w.imag",
        3_800,
    ),
    "2 by 2 matrices": (
        "m = torch.stack([x.cos(), t, -t, x.sin()], 1).reshape(-1, 2, 2) / 2\np = m",
        "p = p @ m + c[j % 200] * torch.eye(2)",
        "p.sum((1, 2))",
        2_800,
    ),
    "work that is shared or folds away": (
        "u = x",
        "u = torch.tanh(u + torch.exp(-t * t) * 1.0 + 0 * x) * (torch.tensor(2.0).sqrt() / 2)",
        "u",
        13_000,
    ),
    "branches": ("u = x", "u = torch.where(u > t, u * c[j % 200], u + t).clamp(max=2)", "u", 7_900),
}
"""The lines before the loop, its body, the result, and the passes that come near the limit."""


def loop_model(name: str, share: float = 1.0) -> str:
    """The source of `model.py`, with this share of the passes."""
    first, step, result, passes = LOOPS[name]
    first, step = textwrap.indent(first, " " * 8), textwrap.indent(step, " " * 12)
    return _MODEL.format(first=first, step=step, result=result, passes=round(share * passes))
