"""A fitted formula. u(r, t) broadcasts its arguments and returns v."""

import numpy as np

waiting = np.float64(-3.5015140258696227)
beta = np.float64(0.8820053591769415)
path = np.array(
    [-0.31676235295994787, -0.02058846966056768, -1.045123913453585, 2.461305025569262, -0.312033760275608]
)
clock = np.float64(-4.730709975323768)
scale = np.array([0.05001548894458167, -0.15848852103888736])
foot = np.array([-2.2156729988107364, 0.38825255774649453])
layer_size = np.float64(-1.4678000119492396)
log_share = np.float64(0.31292568999412396)
shape = np.array(
    [
        [
            -30.801846937203717,
            20.937886176046987,
            -24.140646540506612,
            0.9800810153922763,
            39.35708399343893,
            -4.074074185396491,
        ],
        [
            61.51895589041796,
            -35.045072786095375,
            39.34331118853269,
            -0.7752146352112885,
            -68.65731989955322,
            6.713171073132409,
        ],
        [
            37.509535073371396,
            -14.819044080187817,
            27.29352131724429,
            -1.5206810433770015,
            -50.57215994432333,
            4.698630525565887,
        ],
        [
            13.929689547466651,
            7.63970512469142,
            8.986971597777975,
            1.544204422414757,
            -32.05074088480184,
            2.533721100925023,
        ],
        [
            11.99474004571403,
            17.280574498870735,
            7.093160166888415,
            0.3709445650234594,
            -34.31128765596149,
            -0.6015739355124681,
        ],
        [
            3.6712703603363877,
            -2.257952190734809,
            3.187727649852613,
            -0.12313961455201104,
            -5.223494642571073,
            0.4913849107935879,
        ],
    ]
)
FOCUS = np.float64(0.6200901157)
WIDTH = np.float64(0.6)
V = np.float64(1.6)
WALL = np.float64(6.0)


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(r, t):
    r, t = np.broadcast_arrays(*map(np.float64, [r, t]))
    wait = np.exp(waiting)
    clock_hat = np.exp(clock)

    def ramp(time):
        return (time**4 + wait**4) ** 0.25 - wait

    span = ramp(FOCUS)
    u_hat = ramp(t) / span
    rate = t**3 * (t**4 + wait**4) ** (-0.75) / span
    w_1 = (
        path[0] * u_hat
        + path[1] * u_hat**2
        + path[2] * u_hat / (1 + 4 * u_hat)
        + path[3] * u_hat / (1 + 16 * u_hat)
        + path[4] * (np.sqrt(1 - u_hat) - 1)
    )
    R = (1 - u_hat) ** beta * np.exp(w_1)
    w_2 = (
        beta / (1 - u_hat)
        - path[0]
        - 2 * path[1] * u_hat
        - path[2] / (1 + 4 * u_hat) ** 2
        - path[3] / (1 + 16 * u_hat) ** 2
        + path[4] / (2 * np.sqrt(1 - u_hat))
    )
    speed = R * rate * w_2
    W = np.sqrt(WIDTH**2 + 4 * V * t)
    layer_ = np.exp(layer_size) * W
    foot_hat = np.exp(foot[0]) + np.exp(foot[1]) * (1 - R)
    s = np.log(1 + t / clock_hat) / np.log(1 + FOCUS / clock_hat)

    @remembered
    def T(k):
        if k == 0:
            return 1
        if k == 1:
            return 2 * s - 1
        return 2 * T(1) * T(k - 1) - T(k - 2)

    def clocks(k):
        if k < 4:
            return s * T(k)
        if k == 4:
            return 1 - R
        return speed * (1 - u_hat) ** (1 - beta)

    @remembered
    def c(k):
        return sum(shape[k, j] * clocks(j) for j in range(6))

    power = 2 - 1 / beta
    scale_hat = np.exp(scale[0] + scale[1] * T(1))

    def profile(radius):
        z = np.maximum(radius - R, 0)
        log_eta = np.log(1 + z / R)
        w_3 = (1 - log_share) * (np.exp(power * log_eta) - 1) / power + log_share * log_eta
        graveleau = R * w_3
        y = z / W
        xi = y / (y + scale_hat)
        x = 2 * xi - 1
        corner = speed / V * graveleau / (1 + z / layer_)
        gaussian = y * (y - 2 * xi * (1 - R) / W)
        w_4 = c(0) + c(5) * y + (1 - xi) * (c(1) + x * (c(2) + x * c(3)))
        polynomial = xi**2 * w_4
        waiting_layer = c(4) * y**2 / (y + foot_hat) * (1 - xi) ** 4
        w_5 = corner + waiting_layer + gaussian + polynomial
        return 1 - np.exp(-w_5)

    v = V * profile(r) * profile(2 * WALL - r)
    return v


def remembered(function):
    """Compute each value once. Arrays are told apart by their addresses."""
    known = {}

    def recall(*args):
        key = tuple((a,) if isinstance(a, (int, float)) else id(a) for a in args)
        if key not in known:
            known[key] = function(*args), args
        return known[key][0]

    return recall
