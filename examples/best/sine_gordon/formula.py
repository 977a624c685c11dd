"""A fitted formula. u(x, t) broadcasts its arguments and returns u."""

import numpy as np

omega = np.float64(0.6)


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(x, t):
    x, t = np.broadcast_arrays(*map(np.float64, [x, t]))
    u = 4 * np.arctan(0.8 / omega * np.sin(omega * t) / np.cosh(0.8 * x))
    return u
