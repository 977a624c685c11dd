"""Small models written around one line of `forward`."""

import textwrap

import numpy as np

from asys_mcp.evaluation.confined.worker_code import load
from asys_mcp.expression.tracing import double_precision

POINTS = np.random.default_rng(1).uniform([[-2], [0.05]], [[2], [1]], (2, 128))
FIRST_LINE = 16
_TEMPLATE = """\
import math, random
import numpy as np
import torch
from torch import nn
import torch.nn.functional as F
class Candidate(nn.Module):
    def __init__(self):
        super().__init__()
        self.a = nn.Parameter(torch.tensor(0.7))
        self.v = nn.Parameter(torch.tensor([0.3, -0.5, 0.9]))
        self.m = nn.Parameter(torch.eye(3) + 0.2 * torch.randn(3, 3))
        {setup}
    def forward(self, p):
        x, t = p.unbind(1)
        a, v, m, k = self.a, self.v, self.m, torch.arange(3); X = x[:, None]; z = torch.complex(a * x, t)
{body}
"""


def build(body, setup="pass"):
    body = body if "return" in body else f"return {body}"
    source = _TEMPLATE.format(setup=setup, body=textwrap.indent(body, " " * 8))
    with double_precision():
        return load(source, "model.py").Candidate()
