"""A fitted formula. u(x, t) broadcasts its arguments and returns u."""

import numpy as np

D = np.float64(0.3700284956952337)
rho = np.float64(1.4483768995228097)
tau = np.float64(2.1562039439288316)
step = np.array([0.18676852980639885, 0.5642468693421577])
front = np.array([0.14626009794804362, 0.7244016919532104])
span = np.array([1.2431227919456218, 0.7214891965870565, 1.944975786793387])
series = np.array(
    [
        [
            -0.07322971506487641,
            0.11764879955336549,
            -0.006314966063212877,
            0.025222026654305292,
            -0.0035521289856677257,
        ],
        [
            -0.23140140849719892,
            0.05584848373451225,
            -0.1672008697096697,
            0.037857572172752825,
            -0.033547489357018,
        ],
        [
            0.1633867476363581,
            0.08235284016597344,
            0.023922046052799125,
            0.037953663583272804,
            -0.005009468347291106,
        ],
        [
            0.16717125105119074,
            -0.18116910619923304,
            -0.05135679670959133,
            0.00886327979148442,
            -0.02197690870764903,
        ],
        [
            -0.16648003522269372,
            0.037072198257079976,
            0.02320973586748092,
            0.019440782456837422,
            -0.0016690273614794367,
        ],
        [
            0.015588101925484753,
            0.02474185261314013,
            -0.02484458921465201,
            0.0016108655820175738,
            -0.011103952496802906,
        ],
        [
            -0.021137684727669394,
            -0.0015692853270259524,
            -0.010701473924822963,
            0.008670618180585987,
            -0.0005022193988776309,
        ],
        [
            -0.0053387616673508794,
            0.007894199286146973,
            -0.0029932518226766297,
            0.002999390755063357,
            -0.003361073537449891,
        ],
    ]
)


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(x, t):
    x, t = np.broadcast_arrays(*map(np.float64, [x, t]))
    s = t / (t + tau) * (1 + tau / 5)
    z = np.tanh((x - front[0] - front[1] * t) / (span[0] + span[1] * t + span[2] * s))

    @remembered
    def T(k, z):
        if k == 0:
            return 1
        if k == 1:
            return z
        return 2 * z * T(k - 1, z) - T(k - 2, z)

    w_1 = 2 * s - 1

    def Ts(k):
        return T(k, w_1)

    series_hat = sum(series[k, j] * Ts(j) * T(k, z) for k in range(8) for j in range(5))
    S = np.tanh((x - step[0] * t) / (1 + step[1] * t)) + s * (1 - z**2) * series_hat
    u = sigmoid(rho * t + 4 * D * t * S - 2 * x)
    return u


def sigmoid(a):
    return 1 / (1 + np.exp(-a))


def remembered(function):
    """Compute each value once. Arrays are told apart by their addresses."""
    known = {}

    def recall(*args):
        key = tuple((a,) if isinstance(a, (int, float)) else id(a) for a in args)
        if key not in known:
            known[key] = function(*args), args
        return known[key][0]

    return recall
