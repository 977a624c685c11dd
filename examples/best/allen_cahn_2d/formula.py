"""A fitted formula. u(x, y, t) broadcasts its arguments and returns u."""

import numpy as np

rate = np.float64(0.1525048131034876)
core = np.array([1.6863772340038146, 1.3382056783546632])
soft = np.array([2.1445758927362566, -0.37460169793405756])
radius1 = np.array([0.038834096013879785, -0.019096774275660935, -0.007638797825246747])
radius2 = np.array([0.04448423712234875, -0.026691995699725597, -0.01354887958649965])
shift1 = np.float64(-0.00832561245792683)
shift2 = np.float64(0.004012727443295581)
slope1 = np.float64(0.24077447149623463)
slope2 = np.float64(0.320841312545936)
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
normal_slope = np.float64(0.32046431824077815)
normal_bend = np.float64(0.0502901430395765)
defect_bend = np.float64(-0.8207419682683803)
cubic = np.float64(0.061695478002979816)
pulse = np.array([0.041876570992530684, 0.6512427389488421, -0.4418082963987521])
second = np.array([-0.8210199405943068, -1.425311553568387, 0.39477741300228636])
relax = np.float64(0.8052098262249004)


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(x, y, t):
    x, y, t = np.broadcast_arrays(*map(np.float64, [x, y, t]))
    X = (0.33 * (x + 0.15) - 0.05 * (y - 0.02)) / 0.33376638536557274
    Y = (0.05 * (x + 0.15) + 0.33 * (y - 0.02)) / 0.33376638536557274
    s = np.log(1 + t * rate**2) / np.log(1 + 8 * rate**2)
    c1 = shift1 * s * s
    c2 = shift2 * s + 0.33376638536557274
    oval = np.exp(flatten[0] * s + flatten[1] * s**2)
    radius_1_3 = radius1[0] * s + radius1[1] * s**2 + radius1[2] * s**3 + 0.22
    slope_1_2 = 1 + slope1 * s
    w_4 = 0.0016 * core[0] ** 2 * t
    rho_1 = np.sqrt((X - c1) ** 2 + Y**2 + w_4 + 1e-14)
    a_1 = (X - c1) / rho_1
    w_5 = -slope_1_2 * (Y / rho_1)
    radius_2_3 = radius2[0] * s + radius2[1] * s**2 + radius2[2] * s**3 + 0.18
    slope_2_2 = 1 + slope2 * s
    rho_2 = np.sqrt(Y**2 + (X - c2) ** 2 + w_4 + 1e-14)
    a_2 = (X - c2) / rho_2
    w_6 = -slope_2_2 * (Y / rho_2)
    slope_3 = pull1[0] * s + pull1[1] * s**2 + pull1[2] * s**3 + 1
    w_7 = 0.0016 * core[1] ** 2 * t
    rho_3 = np.sqrt((X - c1) ** 2 + oval * Y**2 + w_7 + 1e-14)
    a_3 = (X - c1) / rho_3
    b_3 = Y * oval / rho_3
    slope_4 = pull2[0] * s + pull2[1] * s**2 + pull2[2] * s**3 + 1
    rho_4 = np.sqrt((X - c2) ** 2 + oval * Y**2 + w_7 + 1e-14)
    a_4 = (X - c2) / rho_4
    b_4 = Y * oval / rho_4
    w_8 = -slope_3 * a_3 - slope_4 * a_4
    w_9 = -slope_3 * b_3 - slope_4 * b_4
    w_10 = (
        slope_3 * (0.22 - rho_3) + slope_4 * (0.18 - rho_4) + (neck[0] * s + neck[1] * s**2 + neck[2] * s**3)
    )
    m = 35.35533905932738 * np.exp(-(soft[0] * s + soft[1] * s**2))
    w_1 = np.exp(slope_1_2 * (radius_1_3 - rho_1) * m)
    w_2 = np.exp(slope_2_2 * (radius_2_3 - rho_2) * m)
    w_3 = np.exp(w_10 * m)
    total = w_1 + w_2 + w_3
    F = np.log(total) / m
    FX = (-slope_1_2 * a_1 * w_1 - slope_2_2 * a_2 * w_2 + w_8 * w_3) / total
    FY = (w_5 * w_1 + w_6 * w_2 + w_9 * w_3) / total
    w_11 = slope_3 * ((a_3 * a_3 - 1) / rho_3) + slope_4 * ((a_4 * a_4 - 1) / rho_4) + m * w_8**2
    w_12 = (
        w_1 * (slope_1_2 * ((a_1 * a_1 - 1) / rho_1) + m * (-slope_1_2 * a_1) ** 2)
        + w_2 * (slope_2_2 * ((a_2 * a_2 - 1) / rho_2) + m * (-slope_2_2 * a_2) ** 2)
        + w_3 * w_11
    )
    FXX = w_12 / total - m * FX**2
    w_13 = slope_3 * (a_3 * b_3 / rho_3) + slope_4 * (a_4 * b_4 / rho_4) + w_8 * m * w_9
    w_14 = (
        w_1 * (slope_1_2 * (a_1 * (Y / rho_1) / rho_1) - slope_1_2 * a_1 * m * w_5)
        + w_2 * (slope_2_2 * (a_2 * (Y / rho_2) / rho_2) - slope_2_2 * a_2 * m * w_6)
        + w_3 * w_13
    )
    FXY = w_14 / total - m * FX * FY
    w_15 = slope_3 * ((b_3 * b_3 - oval) / rho_3) + slope_4 * ((b_4 * b_4 - oval) / rho_4) + m * w_9**2
    w_16 = (
        w_1 * (slope_1_2 * ((Y / rho_1 * (Y / rho_1) - 1) / rho_1) + m * w_5**2)
        + w_2 * (slope_2_2 * ((Y / rho_2 * (Y / rho_2) - 1) / rho_2) + m * w_6**2)
        + w_3 * w_15
    )
    FYY = w_16 / total - m * FY**2
    defect = 1 - FX**2 - FY**2
    laplace = 0.04 * (FXX + FYY)
    Fnn = 0.04 * (FX**2 * FXX + 2 * FX * FY * FXY + FY**2 * FYY)
    near = np.tanh(2 * F) / 2
    w_17 = laplace * (heat[0] * s + heat[1] * s**2) + Fnn * (normal[0] * s + normal[1] * s**2)
    linear = (
        defect * (stretch[0] * s + stretch[1] * s**2 + stretch[2] * s**3)
        + laplace * (heat_slope[0] * s + heat_slope[1] * s**2)
        + normal_slope * s * Fnn
    )
    waist = w_1 * w_2 / total**2
    w_18 = waist * (pulse[0] + pulse[1] * near) + 0.04 * pulse[2] * Fnn
    square = bend[0] * s + bend[1] * s**2 + defect_bend * s * defect + normal_bend * s * Fnn / 0.04
    w_19 = second[0] * laplace**2 + second[1] * laplace * defect + second[2] * defect**3
    offset = (
        defect * (lift[0] * s + lift[1] * s**2)
        + 0.04 * w_17
        + t * np.exp(-3 * t / 2) * w_18
        + 0.04 * s * w_19
    )
    w_20 = (1 + t * rate**2) * ((1 + 8 * relax**2) / (1 + t * relax**2))
    fast = w_20 / (1 + 8 * rate**2)
    phi = F + offset + fast * (near * linear + square * near**2 + cubic * s * near**3)
    u = np.tanh(35.35533905932738 * phi / 2)
    return u
