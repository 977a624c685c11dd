"""A fitted formula. u(x, t) broadcasts its arguments and returns u, v."""

import numpy as np

growth = np.float64(0.9)


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(x, t):
    x, t = np.broadcast_arrays(*map(np.float64, [x, t]))
    G = 1 + 0.010000000000000002 * (np.exp(2 * growth * t) - 1) / growth
    amplitude = 0.1 * np.exp(growth * t) / np.sqrt(G)
    phase = x - np.log(G)
    u = amplitude * np.cos(phase)
    v = amplitude * np.sin(phase)
    return u, v
