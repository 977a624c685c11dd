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
K = np.float64(0.3141592653589793)


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(r, t):
    r, t = np.broadcast_arrays(*map(np.float64, [r, t]))
    tau = 50 * t
    x = (K * r) ** 2
    s = np.sin(K * r) ** 2
    j0 = 1 - x / 6 * (1 - x / 20 * (1 - x / 42 * (1 - x / 72 * (1 - x / 110))))
    j1 = (1 - x / 10 * (1 - x / 28 * (1 - x / 54))) / 3
    heat = K**2 * t
    y = 5 - r
    eta = y / (2 * np.sqrt(t + 1e-14))
    bump = eta * np.exp(-(eta**2))
    w_1 = (
        (1 + 2 * eta**2) * special.erfc(eta)
        - 2 * bump / np.sqrt(np.pi)
        + bump * (wall[0] * t + wall[1] * (t * eta) + wall[2] * (t * tau) + wall[3] * (t * tau * eta))
    )
    layer_ = 4 * K / 5 * t * (1 - t / 25) * np.exp(2 * y / 5 + y**2 / 25) * w_1
    C = np.exp(-heat) * (np.cos(K * r) - 4 * heat * j0 + 4 * heat**2 * j1 + layer_)
    G = tau * x * (np.exp(-heat) * (j0 - 4 * heat * j1)) ** 2
    delta = K**2 / 25
    A = 1 - tau * C**2 - 10 * delta**2 * advance * tau**3
    B = A * 0.999
    z = 1 - B
    h = (np.log(B) + z) / z**2
    w_2 = (
        sum(flat[k] * s**k for k in range(3))
        + flat[3] * B
        + flat[4] * (B * h)
        + flat[5] * (s * B * h)
        + flat[6] * (B * z)
    )
    w_3 = (
        sum(steep[k] * tau * h**k for k in range(3))
        + steep[3] * (tau * z)
        + steep[4] * (tau * s * h)
        + steep[5] * (tau * z * h)
        + steep[6] * (delta * tau * h**3)
    )
    w_4 = (
        sum(steeper[k] * h**k for k in range(3))
        + steeper[3] * (1 / B)
        + steeper[4] * (h / B)
        + steeper[5] * (delta * h**2 / B)
    )
    second = tau * w_2 + G * w_3 + G**2 * w_4
    W = A + 3 * delta * tau * G * h + 10 * delta**2 * tau**2 * second
    u = 5 * C / np.sqrt(W)
    return u
