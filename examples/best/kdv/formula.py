"""A fitted formula. u(x, t) broadcasts its arguments and returns u."""

import numpy as np

amplitude = np.float64(12.0)


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(x, t):
    x, t = np.broadcast_arrays(*map(np.float64, [x, t]))
    slow = x - 4 * t
    fast = 2 * (x - 16 * t)
    top = 3 + 4 * np.cosh(2 * slow) + np.cosh(2 * fast)
    tau = 3 * np.cosh(fast - slow) + np.cosh(fast + slow)
    u = amplitude * top / tau**2
    return u
