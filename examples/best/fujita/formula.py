"""A fitted formula. u(r, t) broadcasts its arguments and returns u."""

import numpy as np
from scipy import special

advance = np.float64(0.8195881860654192)
wall = np.array([0.05477627367633961, -0.071527136007038, -0.18668991097317802, 0.1369701984123532])
flat = np.array(
    [
        0.0956958952943337,
        15.867870649650957,
        0.7796659904075374,
        -0.09267634354968587,
        -1.2683264208310354,
        32.263500460267764,
        -0.21844248353456544,
    ]
)
steep = np.array(
    [
        -8.925132995602578,
        -10.377269323292856,
        1.4060760086007362,
        -0.9963893837596434,
        -110.88219368011978,
        12.506708895525124,
        10.003280424950463,
    ]
)
steeper = np.array(
    [
        -1.8477694281626738,
        99.16594865611351,
        -3.7443107567397917,
        -0.05477353269651483,
        1.0339946024169557,
        1.9024680762517914,
    ]
)


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(r, t):
    r, t = np.broadcast_arrays(*map(np.float64, [r, t]))
    tau = 50 * t
    x = (np.pi / 10 * r) ** 2
    s = np.sin(np.pi / 10 * r) ** 2
    j0 = 1 - x / 6 * (1 - x / 20 * (1 - x / 42 * (1 - x / 72 * (1 - x / 110))))
    j1 = (1 - x / 10 * (1 - x / 28 * (1 - x / 54))) / 3
    heat = 0.09869604401089357 * t
    y = 5 - r
    eta = y / (2 * np.sqrt(t + 1e-14))
    bump = eta * np.exp(-(eta**2))
    f_1 = t * eta
    f_2 = t * tau
    f_3 = eta * f_2
    w_1 = (
        (1 + 2 * eta**2) * special.erfc(eta)
        - 2 * bump / 1.7724538509055159
        + bump * (t * wall[0] + wall[1] * f_1 + wall[2] * f_2 + wall[3] * f_3)
    )
    layer_ = 2 * np.pi / 25 * t * (1 - t / 25) * np.exp(2 * y / 5 + y**2 / 25) * w_1
    w_2 = np.cos(np.pi / 10 * r) - 4 * heat * j0 + 4 * heat**2 * j1 + layer_
    C = np.exp(-heat) * w_2
    G = tau * x * (np.exp(-heat) * (j0 - 4 * heat * j1)) ** 2
    A = 1 - tau * C**2 - 0.00015585454565440385 * advance * tau**3
    B = 0.999 * A
    z = 1 - B
    h = (z + np.log(B)) / z**2
    w_3 = (
        flat[0]
        + flat[1] * s
        + flat[2] * s**2
        + flat[3] * B
        + B * h * flat[4]
        + s * B * h * flat[5]
        + B * z * flat[6]
    )
    w_4 = (
        steep[0] * tau
        + tau * h * steep[1]
        + tau * h**2 * steep[2]
        + tau * z * steep[3]
        + tau * s * h * steep[4]
        + tau * z * h * steep[5]
        + 0.003947841760435743 * tau * h**3 * steep[6]
    )
    f_15 = 1 / B
    f_16 = h / B
    f_17 = 0.003947841760435743 * h**2 / B
    w_5 = (
        steeper[0]
        + steeper[1] * h
        + steeper[2] * h**2
        + steeper[3] * f_15
        + steeper[4] * f_16
        + steeper[5] * f_17
    )
    second = tau * w_3 + G * w_4 + G**2 * w_5
    W = A + 0.011843525281307228 * tau * G * h + 0.00015585454565440385 * tau**2 * second
    u = 5 * C / np.sqrt(W)
    return u
