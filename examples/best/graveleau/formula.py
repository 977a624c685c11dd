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


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(r, t):
    r, t = np.broadcast_arrays(*map(np.float64, [r, t]))
    wait = np.exp(waiting)
    clock_2 = np.exp(clock)
    span = (wait**4 + 0.14784928710991738) ** 0.25 - wait
    power = 2 - 1 / beta
    u_2 = ((wait**4 + t**4) ** 0.25 - wait) / span
    rate = t**3 * (wait**4 + t**4) ** (-0.75) / span
    w_1 = (
        path[0] * u_2
        + path[1] * u_2**2
        + path[2] * u_2 / (1 + 4 * u_2)
        + path[3] * u_2 / (1 + 16 * u_2)
        + path[4] * (np.sqrt(1 - u_2) - 1)
    )
    R = (1 - u_2) ** beta * np.exp(w_1)
    w_2 = (
        beta / (1 - u_2)
        - path[0]
        - 2 * path[1] * u_2
        - path[2] / (1 + 4 * u_2) ** 2
        - path[3] / (1 + 16 * u_2) ** 2
        + path[4] / (2 * np.sqrt(1 - u_2))
    )
    speed = rate * R * w_2
    W = np.sqrt(6.4 * t + 0.36)
    layer_ = W * np.exp(layer_size)
    foot_2 = np.exp(foot[0]) + np.exp(foot[1]) * (1 - R)
    s = np.log(1 + t / clock_2) / np.log(1 + 0.6200901157 / clock_2)
    w_3 = 2 * (2 * s - 1) * (2 * s - 1) - 1
    Tj = 2 * (2 * s - 1) * w_3 - (2 * s - 1)
    w_4 = speed * (1 - u_2) ** (1 - beta)
    w_5 = (
        shape[0, 0] * s
        + s * (2 * s - 1) * shape[0, 1]
        + s * w_3 * shape[0, 2]
        + s * Tj * shape[0, 3]
        + shape[0, 4] * (1 - R)
        + shape[0, 5] * w_4
    )
    w_6 = (
        shape[1, 0] * s
        + s * (2 * s - 1) * shape[1, 1]
        + s * w_3 * shape[1, 2]
        + s * Tj * shape[1, 3]
        + shape[1, 4] * (1 - R)
        + shape[1, 5] * w_4
    )
    w_7 = (
        shape[2, 0] * s
        + s * (2 * s - 1) * shape[2, 1]
        + s * w_3 * shape[2, 2]
        + s * Tj * shape[2, 3]
        + shape[2, 4] * (1 - R)
        + shape[2, 5] * w_4
    )
    w_8 = (
        shape[3, 0] * s
        + s * (2 * s - 1) * shape[3, 1]
        + s * w_3 * shape[3, 2]
        + s * Tj * shape[3, 3]
        + shape[3, 4] * (1 - R)
        + shape[3, 5] * w_4
    )
    w_9 = (
        shape[4, 0] * s
        + s * (2 * s - 1) * shape[4, 1]
        + s * w_3 * shape[4, 2]
        + s * Tj * shape[4, 3]
        + shape[4, 4] * (1 - R)
        + shape[4, 5] * w_4
    )
    w_10 = (
        shape[5, 0] * s
        + s * (2 * s - 1) * shape[5, 1]
        + s * w_3 * shape[5, 2]
        + s * Tj * shape[5, 3]
        + shape[5, 4] * (1 - R)
        + shape[5, 5] * w_4
    )
    scale_2 = np.exp(scale[0] + scale[1] * (2 * s - 1))
    z_1 = np.maximum(r - R, 0)
    log_eta_1 = np.log(1 + z_1 / R)
    w_11 = (1 - log_share) * (np.exp(power * log_eta_1) - 1) / power + log_share * log_eta_1
    y_1 = z_1 / W
    xi_1 = y_1 / (scale_2 + y_1)
    x_1 = 2 * xi_1 - 1
    corner_1 = R * w_11 * (speed / 1.6) / (1 + z_1 / layer_)
    gaussian_1 = y_1 * (y_1 - 2 * xi_1 * (1 - R) / W)
    polynomial_1 = xi_1**2 * (w_5 + w_10 * y_1 + (1 - xi_1) * (w_6 + x_1 * (w_7 + w_8 * x_1)))
    waiting_layer_1 = w_9 * y_1**2 / (foot_2 + y_1) * (1 - xi_1) ** 4
    w_12 = 1 - np.exp(-(corner_1 + waiting_layer_1 + gaussian_1 + polynomial_1))
    radius = 12 - r
    z_2 = np.maximum(radius - R, 0)
    log_eta_2 = np.log(1 + z_2 / R)
    w_13 = (1 - log_share) * (np.exp(power * log_eta_2) - 1) / power + log_share * log_eta_2
    y_2 = z_2 / W
    xi_2 = y_2 / (scale_2 + y_2)
    x_2 = 2 * xi_2 - 1
    corner_2 = R * w_13 * (speed / 1.6) / (1 + z_2 / layer_)
    gaussian_2 = y_2 * (y_2 - 2 * xi_2 * (1 - R) / W)
    polynomial_2 = xi_2**2 * (w_5 + w_10 * y_2 + (1 - xi_2) * (w_6 + x_2 * (w_7 + w_8 * x_2)))
    waiting_layer_2 = w_9 * y_2**2 / (foot_2 + y_2) * (1 - xi_2) ** 4
    w_14 = 1 - np.exp(-(corner_2 + waiting_layer_2 + gaussian_2 + polynomial_2))
    v = 1.6 * w_12 * w_14
    return v
