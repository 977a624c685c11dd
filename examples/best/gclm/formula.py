"""A fitted formula. u(x, t) broadcasts its arguments and returns omega."""

import numpy as np

T = np.float64(0.24088197108857753)
beta = np.float64(0.028841312693330016)
gamma = np.float64(0.13399445615934277)
order = np.array([0.008503834809603475, 0.008894956071336934])
lags = np.array([4.485426655838617, 1.7522200824125203])
alpha = np.array(
    [
        0.7241289468804284,
        0.008653505041436554,
        0.00016351369896985937,
        -0.00017234826030490232,
        -1.6475796906054028e-05,
        5.408509231253481e-07,
    ]
)
P_0 = np.array(
    [
        -0.20399043005661752,
        -0.009466450490402945,
        0.0017136084404497033,
        -3.548366934033725e-05,
        -1.1073622145617925e-05,
        6.627903614633344e-06,
        7.979223602187643e-07,
    ]
)
P_1 = np.array(
    [
        0.09067565137294933,
        0.007024232721491383,
        -0.002236092751268266,
        3.498384262451621e-05,
        -7.003678961865354e-05,
        -1.6994878749936346e-05,
    ]
)
P_2 = np.array(
    [
        0.025011896603093862,
        0.0026445247348447784,
        7.938052909078609e-05,
        4.908126028374791e-05,
        5.8329521614109026e-05,
        5.640624455074377e-06,
    ]
)
P_3 = np.array(
    [
        0.002606623174441979,
        4.5287270411687754e-05,
        7.535571590339509e-05,
        -5.52319234993332e-05,
        -1.1363300039004473e-05,
    ]
)
P_4 = np.array(
    [
        -0.00017339190598565093,
        -0.00010172057028581637,
        2.3595392126126776e-05,
        1.343570931819333e-05,
        6.880760239673446e-07,
    ]
)
P_5 = np.array([-6.9042056072803e-05, -2.911589716531775e-05, -1.65835654350112e-05, -1.8055547770209216e-06])
P_6 = np.array([2.03213522965316e-07, 6.1461104550924475e-06, 9.411629240046719e-07])


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(x, t):
    x, t = np.broadcast_arrays(*map(np.float64, [x, t]))
    theta = np.pi * x / 8
    s = t / T
    z_re = np.cos(theta)
    z_im = np.sin(theta)
    Y = ((1 - s**2) ** gamma - 1) / gamma
    w_1 = alpha[0] + alpha[1] * Y + alpha[2] * Y**2 + alpha[3] * Y**3 + alpha[4] * Y**4 + alpha[5] * Y**5
    q = np.tanh(w_1 * np.arctanh(s))
    near_re = np.log((1 + z_re * q) ** 2 + (z_im * q) ** 2) / 2
    near_im = np.arctan2(z_im * q, 1 + z_re * q)
    w_2 = 1 + lags[0] * (1 - q**2)
    w_3 = 1 + lags[1] * (1 - q**2)
    far_re = order[0] * (np.log((1 + z_re * q / w_2) ** 2 + (z_im * q / w_2) ** 2) / 2) + order[1] * (
        np.log((1 + z_re * q / w_3) ** 2 + (z_im * q / w_3) ** 2) / 2
    )
    far_im = order[0] * np.arctan2(z_im * q / w_2, 1 + z_re * q / w_2) + order[1] * np.arctan2(
        z_im * q / w_3, 1 + z_re * q / w_3
    )
    X_re = (np.exp(beta * near_re) * np.cos(beta * near_im) - 1) / beta
    X_im = np.exp(beta * near_re) * np.sin(beta * near_im) / beta
    w_4 = P_6[0] + P_6[1] * Y + P_6[2] * Y**2
    w_5 = P_5[0] + P_5[1] * Y + P_5[2] * Y**2 + P_5[3] * Y**3 + X_re * w_4
    w_6 = X_im * w_4 * X_re + X_im * w_5
    w_7 = (
        X_re * w_5 - X_im * w_4 * X_im + (P_4[0] + P_4[1] * Y + P_4[2] * Y**2 + P_4[3] * Y**3 + P_4[4] * Y**4)
    )
    w_8 = X_re * w_6 + X_im * w_7
    w_9 = X_re * w_7 - X_im * w_6 + (P_3[0] + P_3[1] * Y + P_3[2] * Y**2 + P_3[3] * Y**3 + P_3[4] * Y**4)
    w_10 = X_re * w_8 + X_im * w_9
    w_11 = P_2[0] + P_2[1] * Y + P_2[2] * Y**2 + P_2[3] * Y**3 + P_2[4] * Y**4 + P_2[5] * Y**5
    w_12 = X_re * w_9 - X_im * w_8 + w_11
    w_13 = X_re * w_10 + X_im * w_12
    w_14 = P_1[0] + P_1[1] * Y + P_1[2] * Y**2 + P_1[3] * Y**3 + P_1[4] * Y**4 + P_1[5] * Y**5
    w_15 = X_re * w_12 - X_im * w_10 + w_14
    P_re = X_re * w_15 - X_im * w_13
    P_im = X_re * w_13 + X_im * w_15
    w_16 = P_0[0] + P_0[1] * Y + P_0[2] * Y**2 + P_0[3] * Y**3 + P_0[4] * Y**4 + P_0[5] * Y**5 + P_0[6] * Y**6
    w_17 = P_im - 4 / 3 * near_im - far_im
    w_18 = np.exp(P_re + Y * w_16 - 4 / 3 * near_re - far_re)
    f_im = w_18 * np.sin(w_17) * z_re + w_18 * np.cos(w_17) * z_im
    omega = 10 * f_im
    return omega
