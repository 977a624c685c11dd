"""A fitted formula. u(x, y, t) broadcasts its arguments and returns u."""

import numpy as np

rate = np.float64(0.1525048131034876)
core = np.array([1.6863772340038146, 1.3382056783546632])
soft = np.array([2.1445758927362566, -0.37460169793405756])
radius1 = np.array([0.038834096013879785, -0.019096774275660935, -0.007638797825246747])
radius2 = np.array([0.04448423712234875, -0.026691995699725597, -0.01354887958649965])
shift1 = np.array([-0.00832561245792683])
shift2 = np.array([0.004012727443295581])
slope1 = np.array([0.24077447149623463])
slope2 = np.array([0.320841312545936])
neck = np.array([0.3695224245105734, -0.555781753339056, 0.20252231704377505])
pull1 = np.array([0.3377148411841797, -0.2975741739748107, 1.1171273941840316])
pull2 = np.array([0.3777854788959285, -0.9895132477089688, 1.8390991257696072])
flatten = np.array([0.8170505087589148, -0.688157274262612])
stretch = np.array([0.45886624458331327, -0.30288914740710504, 0.27517217679857586])
lift = np.array([0.025524678615632315, -0.027944728858817935])
bend = np.array([0.23620893000937754, -0.5497149152796951])
heat = np.array([2.2863307525511702, -0.7302723500984839])
heat_slope = np.array([-0.006916569625624869, -0.13294629491390364])
normal = np.array([-2.4182315883107246, -0.517169285432657])
normal_slope = np.array([0.32046431824077815])
normal_bend = np.array([0.0502901430395765])
defect_bend = np.array([-0.8207419682683803])
cubic = np.array([0.061695478002979816])
pulse = np.array([0.041876570992530684, 0.6512427389488421, -0.4418082963987521])
second = np.array([-0.8210199405943068, -1.425311553568387, 0.39477741300228636])
relax = np.float64(0.8052098262249004)
EPS = np.float64(0.04)


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(x, y, t):
    x, y, t = np.broadcast_arrays(*map(np.float64, [x, y, t]))
    D = 0.11140000000000001**0.5
    X = (0.33 * (x + 0.15) - 0.05 * (y - 0.02)) / D
    Y = (0.05 * (x + 0.15) + 0.33 * (y - 0.02)) / D
    s = np.log(1 + rate**2 * t) / np.log(1 + rate**2 * 8)

    def path(c):
        return sum(c[n] * s ** (n + 1) for n in range(len(c)))

    c1 = s * path(shift1)
    c2 = D + path(shift2)
    oval = np.exp(path(flatten))

    @remembered
    def cone(k, radius, slope, centre, oval, core):
        rho = np.sqrt((X - centre) ** 2 + oval * Y**2 + core**2 * EPS**2 * t + 1e-14)
        a = (X - centre) / rho
        b = oval * Y / rho
        w_1 = slope * (radius - rho)
        w_2 = -slope * a
        w_3 = -slope * b
        w_4 = slope * ((a * a - 1) / rho)
        w_5 = slope * (a * b / rho)
        w_6 = (b * b - oval) / rho
        if k == 0:
            return w_1
        if k == 1:
            return w_2
        if k == 2:
            return w_3
        if k == 3:
            return w_4
        if k == 4:
            return w_5
        return slope * w_6

    w_7 = 0.22 + path(radius1)
    w_8 = 1 + path(slope1)
    w_9 = core[0]

    @remembered
    def disc1(k):
        return cone(k, w_7, w_8, c1, 1, w_9)

    w_10 = 0.18 + path(radius2)
    w_11 = 1 + path(slope2)

    @remembered
    def disc2(k):
        return cone(k, w_10, w_11, c2, 1, w_9)

    w_12 = 1 + path(pull1)
    w_13 = core[1]

    def left(k):
        return cone(k, 0.22, w_12, c1, oval, w_13)

    w_14 = 1 + path(pull2)

    def right(k):
        return cone(k, 0.18, w_14, c2, oval, w_13)

    @remembered
    def ellipse(k):
        return left(k) + right(k)

    K = 2**0.5 / EPS
    m = K * np.exp(-path(soft))
    q_0 = np.exp(m * disc1(0))
    q_1 = np.exp(m * disc2(0))
    q_2 = np.exp(m * (ellipse(0) + path(neck)))
    total = q_0 + q_1 + q_2
    F = np.log(total) / m
    FX = (q_0 * disc1(1) + q_1 * disc2(1) + q_2 * ellipse(1)) / total
    FY = (q_0 * disc1(2) + q_1 * disc2(2) + q_2 * ellipse(2)) / total
    w_15 = (
        q_0 * (disc1(3) + m * disc1(1) ** 2)
        + q_1 * (disc2(3) + m * disc2(1) ** 2)
        + q_2 * (ellipse(3) + m * ellipse(1) ** 2)
    )
    FXX = w_15 / total - m * FX**2
    w_16 = (
        q_0 * (disc1(4) + m * disc1(1) * disc1(2))
        + q_1 * (disc2(4) + m * disc2(1) * disc2(2))
        + q_2 * (ellipse(4) + m * ellipse(1) * ellipse(2))
    )
    FXY = w_16 / total - m * FX * FY
    w_17 = (
        q_0 * (disc1(5) + m * disc1(2) ** 2)
        + q_1 * (disc2(5) + m * disc2(2) ** 2)
        + q_2 * (ellipse(5) + m * ellipse(2) ** 2)
    )
    FYY = w_17 / total - m * FY**2
    defect = 1 - FX**2 - FY**2
    laplace = EPS * (FXX + FYY)
    Fnn = EPS * (FX**2 * FXX + 2 * FX * FY * FXY + FY**2 * FYY)
    near = np.tanh(2 * F) / 2
    linear = path(stretch) * defect + path(heat_slope) * laplace + path(normal_slope) * Fnn
    d = pulse[2]
    waist = q_0 * q_1 / total**2
    square = path(bend) + path(defect_bend) * defect + path(normal_bend) * Fnn / EPS
    e = second[0]
    g = second[2]
    offset = (
        defect * path(lift)
        + EPS * (path(heat) * laplace + path(normal) * Fnn)
        + t * np.exp(-3 * t / 2) * (waist * (pulse[0] + pulse[1] * near) + d * EPS * Fnn)
        + s * EPS * (e * laplace**2 + second[1] * laplace * defect + g * defect**3)
    )
    fast = (1 + 8 * relax**2) / (1 + t * relax**2) * (1 + t * rate**2) / (1 + 8 * rate**2)
    phi = F + offset + fast * (linear * near + square * near**2 + path(cubic) * near**3)
    u = np.tanh(K * phi / 2)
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
