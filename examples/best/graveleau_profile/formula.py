"""A fitted formula. u(s) broadcasts its arguments and returns G."""

import numpy as np

beta = np.float64(0.8563265788039314)
p = np.array([-1.4157620689942398, 0.5848273650112003, -0.062026684106355014, -0.000665471917242508])
q = np.array([-1.4531093342706374, 0.6316209259459891, -0.07710591177140574])


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(s):
    [s] = np.broadcast_arrays(*map(np.float64, [s]))
    z = 1 - s
    P = p[0] * z + p[1] * z**2 + p[2] * z**3 + p[3] * z**4 + 1
    Q = q[0] * z + q[1] * z**2 + q[2] * z**3 + 1
    G = z * beta**2 * P / Q
    return G
