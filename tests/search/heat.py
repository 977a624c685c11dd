"""A problem that fits in a moment: u_t = u_xx, solved by exp(-t) sin x."""

STATEMENT = """\
title: Heat
domain:
  x: [0, 2*pi]
  t: [0, 1]
equation: u_t = u_xx
initial: u = sin(x)
boundary: periodic
"""

_MODEL = """\
import torch

class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.rate = torch.nn.Parameter(torch.tensor({rate}))

    def forward(self, points):
        x, t = points[:, 0], points[:, 1]
        return torch.exp(-self.rate * t) * torch.sin(x)
"""


def write_problem(root):
    folder = root / "problems" / "heat"
    folder.mkdir(parents=True)
    (folder / "problem.yaml").write_text(STATEMENT)
    return folder


def model(remark="", rate=0.5):
    """The exact form. A remark makes it another submission."""
    return f"# {remark}\n" + _MODEL.format(rate=rate)
