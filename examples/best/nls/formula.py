"""A fitted formula. u(x, t) broadcasts its arguments and returns psi."""

import numpy as np

height = np.array([1.0003928797393598, 3.000000103054323])
phase = np.array([1.7444676876411174e-08, -1.1622916920239494e-08])
image = np.array(
    [
        0.9938674443876004,
        0.3562128632648723,
        2.0216687390144807,
        -0.03580862883396571,
        -0.029400391979096274,
        -0.029098102711581107,
        -0.015054817798566414,
    ]
)
layer_re = np.array(
    [
        [-3.491448535782542, 4.41215323608121, -4.05819135727143, 1.3575485801803504],
        [12.487750280070381, -12.352935078521691, 12.5189874312695, -3.523568588843241],
        [-15.085511697299756, 10.236438188845174, -15.300332750086728, 4.500348146332609],
        [5.590869122496686, -13.116582701822844, 10.484337692888289, -3.1009100489080463],
    ]
)
layer_im = np.array(
    [
        [-0.8309657470173651, 7.38745864050762, -6.406568105323876, 2.529347066547364],
        [4.338343997295035, -25.731791603553685, 21.835332007321725, -7.866471043093448],
        [-8.758302319375204, 28.26735380794582, -28.01136197596739, 8.060890176279743],
        [7.2232984542044445, -8.822589841810373, 6.737721753101205, -1.8766806891475285],
    ]
)
L = np.float64(5.0)


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(x, t):
    x, t = np.broadcast_arrays(*map(np.float64, [x, t]))
    turn = np.exp(0.5j * t)
    a = height[0]
    b = height[1]
    slow = a**2 * t / 2 + phase[0]
    fast = b**2 * t / 2 + phase[1]
    w_1 = a * np.cosh(b * x) * np.exp(1j * slow) + b * np.cosh(a * x) * np.exp(1j * fast)
    w_2 = (
        (b - a) ** 2 * np.cosh((a + b) * x)
        + (a + b) ** 2 * np.cosh((b - a) * x)
        + 4 * a * b * np.cos(fast - slow)
    )
    breather = 2 * (b**2 - a**2) * w_1 / w_2

    def w_3(j, n):
        return k(j - 1, n) * L - 2 * np.arctan(k(j - 1, n) / a) - 2 * np.arctan(k(j - 1, n) / b) - n * np.pi

    def length(k):
        return L - 2 * a / (a**2 + k**2) - 2 * b / (b**2 + k**2)

    @remembered
    def k(j, n):
        if j == 0:
            return (n + np.sign(n)) * np.pi / L
        return k(j - 1, n) - w_3(j, n) / length(k(j - 1, n))

    def sign_(n):
        if n == 0:
            return 0.5
        return (-1) ** n

    A = 4 * np.exp(-L)

    def residue(n):
        return -32 * A * sign_(n) / (length(k(2, n)) * (1 + k(2, n) ** 2) ** 2 * (9 + k(2, n) ** 2))

    @remembered
    def chirp(n):
        return t * (k(2, n) ** 2 / 2)

    @remembered
    def chirp_re(n):
        return np.cos(chirp(n))

    @remembered
    def chirp_im(n):
        return np.sin(chirp(n))

    @remembered
    def standing_0(n):
        return np.cos(x * k(2, n))

    @remembered
    def standing_1(n):
        return np.sin(x * k(2, n))

    @remembered
    def h(n, s):
        if n == 0:
            return np.exp(s) * turn
        if n == 1:
            return (s + 1j * t) * h(0, s)
        return ((s + 1j * t) * h(n - 1, s) + 1j * t * h(n - 2, s)) / n

    w_4 = x - L

    def right(j):
        return h(j, w_4)

    w_5 = -x - L

    def left(j):
        return h(j, w_5)

    @remembered
    def c(j, n):
        if j == 0:
            return image[n]
        if n < 6:
            return c(j - 1, n) + c(j - 1, n + 1)
        return c(j - 1, 6)

    @remembered
    def weight(j, n):
        return residue(n) * (-k(2, n) / 2) ** j

    def w_6(n):
        return standing_0(n) * chirp_re(n)

    def re_(j, n):
        if j % 2 == 0:
            return w_6(n)
        return standing_1(n) * chirp_re(n)

    def w_7(n):
        return standing_0(n) * chirp_im(n)

    def im_(j, n):
        if j % 2 == 0:
            return w_7(n)
        return standing_1(n) * chirp_im(n)

    @remembered
    def w_8(j):
        return sum(re_(j, n) * weight(j, n) for n in range(96)) - 1j * sum(
            im_(j, n) * weight(j, n) for n in range(96)
        )

    def radiation(j):
        return w_8(j) * 1j ** (j % 2)

    @remembered
    def image_hat(j):
        return sum(c(j, n) * (right(n) + (-1) ** j * left(n)) for n in range(7))

    @remembered
    def W(j):
        return radiation(j) + 2 * A * 0.5j**j * image_hat(j)

    D = np.cosh(4 * x) + 4 * np.cosh(2 * x) + 3 * np.cos(4 * t)
    beat = np.exp(4j * t)
    p1 = -2j * (np.sinh(4 * x) + 2 * np.sinh(2 * x)) / D
    w_9 = -0.75 * np.cosh(4 * x) + 3 * np.cosh(2 * x) + 3.75 * np.cos(4 * t) + 3j * np.sin(4 * t)
    p0 = w_9 / D
    q1 = -2j * np.conj(turn * (np.cosh(3 * x) + 3 * beat * np.cosh(x))) / D
    q0 = -3 * np.conj(turn * (np.sinh(3 * x) + beat * np.sinh(x))) / D
    dressed = (
        W(4)
        + 2 * p1 * W(3)
        + (p1**2 + 2 * p0) * W(2)
        + 2 * p1 * p0 * W(1)
        + p0**2 * W(0)
        - np.conj(q1**2 * W(2) + 2 * q1 * q0 * W(1) + q0**2 * W(0))
    )
    y = (x / L) ** 2
    layer_ = sum(
        (layer_re[j, n] + 1j * layer_im[j, n]) * y ** (2.0**j) * t ** (n + 1)
        for j in range(4)
        for n in range(4)
    )
    psi = breather + dressed + A**3 * turn * layer_
    return psi


def remembered(function):
    """Compute each value once. Arrays are told apart by their addresses."""
    known = {}

    def recall(*args):
        key = tuple((a,) if isinstance(a, (int, float)) else id(a) for a in args)
        if key not in known:
            known[key] = function(*args), args
        return known[key][0]

    return recall
