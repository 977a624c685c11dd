"""A fitted formula. u(r, t) broadcasts its arguments and returns u."""

import numpy as np

rates = np.array([3.590077564938021, 4.350460270541286])
a = np.array(
    [
        -0.7724921777226632,
        -0.35053662531115004,
        0.1813131634561342,
        0.016504196253726292,
        -0.01086512369275488,
    ]
)
k = np.array([-0.11586000252626605, -0.05252809126441755, 0.022360818255127677, 0.018896045283573075])
b = np.array(
    [-1.9911264084355476, 1.1615764618240196, 1.7918876992042725, -0.1980771707340757, -0.3060208852315797]
)
g = np.array(
    [
        -0.36668660586569074,
        -5.436448492694771,
        -7.668188815623404,
        -7.842669261072853,
        -6.019462235118213,
        -3.1379349598277035,
    ]
)
w = np.array([1.4393243807464122, 0.7608676671127673, 0.6431563622975136])
d = np.array(
    [
        0.4664069628623743,
        0.22830848574778667,
        0.06298824558615089,
        0.7944152156303033,
        -0.3125901095741755,
        0.17004175303333388,
    ]
)
e = np.array(
    [2.1948666205381477, 2.0267616890457, 2.051125807614588, -0.7955774126155083, -0.7807599443022922]
)
f = np.array(
    [3.4491153283615033, 2.235021830854314, -3.0413416506572335, -0.01913145049375024, 0.6398651564641163]
)
l = np.array(
    [
        -1.3872521164697944,
        -1.8702733478587037,
        -0.32180825356172243,
        0.4218515684411515,
        -0.18893716371890965,
        0.054890631904418986,
    ]
)
n = np.array([0.5838044106636873, 0.15271203421844204, -0.17983527876592506])
m = np.float64(4.75)


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(r, t):
    r, t = np.broadcast_arrays(*map(np.float64, [r, t]))
    s = r**2
    heat = 1 + 4 * t
    clock = np.log((1 + rates[0] * t) / (1 - t / 0.9628)) / 2 - 1
    onset = (4 * t / (1 + rates[1] * t)) ** 2

    def slow(c):
        return sum(c[j] * clock**j for j in range(len(c)))

    A = heat ** (m / 2) * np.exp(onset * slow(a))
    K = heat * np.exp(onset * slow(k))
    J = 1 + t * np.exp(slow(w))
    L = np.exp(slow(l))
    N = L * np.exp(slow(n))
    B = onset * slow(b)
    C = onset * slow(g)
    D = onset * slow(d)
    E = onset * slow(e)
    F = onset * slow(f)
    halo = np.exp(-s / K)
    middle = np.exp(-s / J)
    H = B * s + C * (1 - middle) + D * s / (L + s) + E * s / (N + s) + F * np.log(1 + s / N)
    H_s = B + C * middle / J + D * L / (L + s) ** 2 + E * N / (N + s) ** 2 + F / (N + s)
    u = 2 * m * halo * (A / K + halo * H_s) / (A + halo * (1 + H - A)) ** 2
    return u
