"""A fitted formula. u(s) broadcasts its arguments and returns G."""

import numpy as np

beta = np.float64(0.8563265788039314)
p = np.array([-1.4157620689942398, 0.5848273650112003, -0.062026684106355014, -0.000665471917242508])
q = np.array([-1.4531093342706374, 0.6316209259459891, -0.07710591177140574])


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(s):
    [s] = np.broadcast_arrays(*map(np.float64, [s]))
    z = 1 - s
    P = 1 + sum(p[n] * z ** (n + 1) for n in range(4))
    Q = 1 + sum(q[n] * z ** (n + 1) for n in range(3))
    G = beta**2 * z * P / Q
    return G
