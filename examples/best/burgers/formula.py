"""A fitted formula. u(x, t) broadcasts its arguments and returns u."""

import numpy as np

amplitude = np.float64(1.0000000000001203)


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(x, t):
    x, t = np.broadcast_arrays(*map(np.float64, [x, t]))

    @remembered
    def z(k):
        return -10 + 0.25 * k

    NU = 0.01 / np.pi

    @remembered
    def y(k):
        return x - np.sqrt(4 * NU * (t + 1e-12)) * z(k)

    @remembered
    def weight(k):
        return np.exp(-(z(k) ** 2) - np.cos(np.pi * y(k)) / (2 * np.pi * NU))

    u = (
        -amplitude
        * sum(weight(k) * np.sin(np.pi * y(k)) for k in range(81))
        / sum(weight(k) for k in range(81))
    )
    return u


def remembered(function):
    """Compute each value once. Arrays are told apart by their addresses."""
    known = {}

    def recall(*args):
        key = tuple((a,) if isinstance(a, (int, float)) else id(a) for a in args)
        if key not in known:
            known[key] = function(*args), args
        return known[key][0]

    return recall
