"""Write `cole_hopf.npz`: the solution of this problem by the Cole-Hopf transform.

u(x, t) is the mean of u0(y) under the weight exp(-(x - y)^2/(4 nu t) - cos(pi y)/(2 pi nu)).
"""

from pathlib import Path

import numpy as np
from scipy.special import softmax

NU = 0.01 / np.pi


def solution(x, t, nodes=801):
    """The trapezoid rule in z = (x - y)/sqrt(4 nu t), which converges geometrically."""
    z = np.linspace(-14, 14, nodes)
    y = x[:, None] - np.sqrt(4 * NU * t) * z
    weights = softmax(-(z**2) - np.cos(np.pi * y) / (2 * np.pi * NU), axis=1)
    return -(weights * np.sin(np.pi * y)).sum(axis=1)


if __name__ == "__main__":
    x, t = np.linspace(-1, 1, 512), np.linspace(0, 1, 51)
    coarse, u = (np.array([solution(x, time, nodes) for time in t]) for nodes in (401, 801))
    print(f"Halving the step changes u by at most {np.abs(u - coarse).max():.1e}.")
    np.savez_compressed(Path(__file__).with_name("cole_hopf.npz"), x=x, t=t, u=u)
