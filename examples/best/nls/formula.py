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


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(x, t):
    x, t = np.broadcast_arrays(*map(np.float64, [x, t]))
    w_1 = 2 * (height[1] ** 2 - height[0] ** 2)
    w_4 = height[1] - height[0]
    w_5 = height[0] + height[1]
    w_7 = (
        2 * np.pi
        - 2 * np.arctan(2 * np.pi / 5 / height[0])
        - 2 * np.arctan(2 * np.pi / 5 / height[1])
        - np.pi
    )
    w_8 = (
        3 * np.pi
        - 2 * np.arctan(3 * np.pi / 5 / height[0])
        - 2 * np.arctan(3 * np.pi / 5 / height[1])
        - 2 * np.pi
    )
    w_9 = (
        4 * np.pi
        - 2 * np.arctan(4 * np.pi / 5 / height[0])
        - 2 * np.arctan(4 * np.pi / 5 / height[1])
        - 3 * np.pi
    )
    w_10 = 5 * np.pi - 2 * np.arctan(np.pi / height[0]) - 2 * np.arctan(np.pi / height[1]) - 4 * np.pi
    w_11 = (
        6 * np.pi
        - 2 * np.arctan(6 * np.pi / 5 / height[0])
        - 2 * np.arctan(6 * np.pi / 5 / height[1])
        - 5 * np.pi
    )
    w_12 = (
        7 * np.pi
        - 2 * np.arctan(7 * np.pi / 5 / height[0])
        - 2 * np.arctan(7 * np.pi / 5 / height[1])
        - 6 * np.pi
    )
    w_13 = (
        8 * np.pi
        - 2 * np.arctan(8 * np.pi / 5 / height[0])
        - 2 * np.arctan(8 * np.pi / 5 / height[1])
        - 7 * np.pi
    )
    w_14 = (
        9 * np.pi
        - 2 * np.arctan(9 * np.pi / 5 / height[0])
        - 2 * np.arctan(9 * np.pi / 5 / height[1])
        - 8 * np.pi
    )
    w_15 = (
        10 * np.pi - 2 * np.arctan(2 * np.pi / height[0]) - 2 * np.arctan(2 * np.pi / height[1]) - 9 * np.pi
    )
    w_16 = (
        11 * np.pi
        - 2 * np.arctan(11 * np.pi / 5 / height[0])
        - 2 * np.arctan(11 * np.pi / 5 / height[1])
        - 10 * np.pi
    )
    w_17 = (
        12 * np.pi
        - 2 * np.arctan(12 * np.pi / 5 / height[0])
        - 2 * np.arctan(12 * np.pi / 5 / height[1])
        - 11 * np.pi
    )
    w_18 = (
        13 * np.pi
        - 2 * np.arctan(13 * np.pi / 5 / height[0])
        - 2 * np.arctan(13 * np.pi / 5 / height[1])
        - 12 * np.pi
    )
    w_19 = (
        14 * np.pi
        - 2 * np.arctan(14 * np.pi / 5 / height[0])
        - 2 * np.arctan(14 * np.pi / 5 / height[1])
        - 13 * np.pi
    )
    w_20 = (
        15 * np.pi - 2 * np.arctan(3 * np.pi / height[0]) - 2 * np.arctan(3 * np.pi / height[1]) - 14 * np.pi
    )
    w_21 = (
        16 * np.pi
        - 2 * np.arctan(16 * np.pi / 5 / height[0])
        - 2 * np.arctan(16 * np.pi / 5 / height[1])
        - 15 * np.pi
    )
    w_22 = (
        17 * np.pi
        - 2 * np.arctan(17 * np.pi / 5 / height[0])
        - 2 * np.arctan(17 * np.pi / 5 / height[1])
        - 16 * np.pi
    )
    w_23 = (
        18 * np.pi
        - 2 * np.arctan(18 * np.pi / 5 / height[0])
        - 2 * np.arctan(18 * np.pi / 5 / height[1])
        - 17 * np.pi
    )
    w_24 = (
        19 * np.pi
        - 2 * np.arctan(19 * np.pi / 5 / height[0])
        - 2 * np.arctan(19 * np.pi / 5 / height[1])
        - 18 * np.pi
    )
    w_25 = (
        20 * np.pi - 2 * np.arctan(4 * np.pi / height[0]) - 2 * np.arctan(4 * np.pi / height[1]) - 19 * np.pi
    )
    w_26 = (
        21 * np.pi
        - 2 * np.arctan(21 * np.pi / 5 / height[0])
        - 2 * np.arctan(21 * np.pi / 5 / height[1])
        - 20 * np.pi
    )
    w_27 = (
        22 * np.pi
        - 2 * np.arctan(22 * np.pi / 5 / height[0])
        - 2 * np.arctan(22 * np.pi / 5 / height[1])
        - 21 * np.pi
    )
    w_28 = (
        23 * np.pi
        - 2 * np.arctan(23 * np.pi / 5 / height[0])
        - 2 * np.arctan(23 * np.pi / 5 / height[1])
        - 22 * np.pi
    )
    w_29 = (
        24 * np.pi
        - 2 * np.arctan(24 * np.pi / 5 / height[0])
        - 2 * np.arctan(24 * np.pi / 5 / height[1])
        - 23 * np.pi
    )
    w_30 = (
        25 * np.pi - 2 * np.arctan(5 * np.pi / height[0]) - 2 * np.arctan(5 * np.pi / height[1]) - 24 * np.pi
    )
    w_31 = (
        26 * np.pi
        - 2 * np.arctan(26 * np.pi / 5 / height[0])
        - 2 * np.arctan(26 * np.pi / 5 / height[1])
        - 25 * np.pi
    )
    w_32 = (
        27 * np.pi
        - 2 * np.arctan(27 * np.pi / 5 / height[0])
        - 2 * np.arctan(27 * np.pi / 5 / height[1])
        - 26 * np.pi
    )
    w_33 = (
        28 * np.pi
        - 2 * np.arctan(28 * np.pi / 5 / height[0])
        - 2 * np.arctan(28 * np.pi / 5 / height[1])
        - 27 * np.pi
    )
    w_34 = (
        29 * np.pi
        - 2 * np.arctan(29 * np.pi / 5 / height[0])
        - 2 * np.arctan(29 * np.pi / 5 / height[1])
        - 28 * np.pi
    )
    w_35 = (
        30 * np.pi - 2 * np.arctan(6 * np.pi / height[0]) - 2 * np.arctan(6 * np.pi / height[1]) - 29 * np.pi
    )
    w_36 = (
        31 * np.pi
        - 2 * np.arctan(31 * np.pi / 5 / height[0])
        - 2 * np.arctan(31 * np.pi / 5 / height[1])
        - 30 * np.pi
    )
    w_37 = (
        32 * np.pi
        - 2 * np.arctan(32 * np.pi / 5 / height[0])
        - 2 * np.arctan(32 * np.pi / 5 / height[1])
        - 31 * np.pi
    )
    w_38 = (
        33 * np.pi
        - 2 * np.arctan(33 * np.pi / 5 / height[0])
        - 2 * np.arctan(33 * np.pi / 5 / height[1])
        - 32 * np.pi
    )
    w_39 = (
        34 * np.pi
        - 2 * np.arctan(34 * np.pi / 5 / height[0])
        - 2 * np.arctan(34 * np.pi / 5 / height[1])
        - 33 * np.pi
    )
    w_40 = (
        35 * np.pi - 2 * np.arctan(7 * np.pi / height[0]) - 2 * np.arctan(7 * np.pi / height[1]) - 34 * np.pi
    )
    w_41 = (
        36 * np.pi
        - 2 * np.arctan(36 * np.pi / 5 / height[0])
        - 2 * np.arctan(36 * np.pi / 5 / height[1])
        - 35 * np.pi
    )
    w_42 = (
        37 * np.pi
        - 2 * np.arctan(37 * np.pi / 5 / height[0])
        - 2 * np.arctan(37 * np.pi / 5 / height[1])
        - 36 * np.pi
    )
    w_43 = (
        38 * np.pi
        - 2 * np.arctan(38 * np.pi / 5 / height[0])
        - 2 * np.arctan(38 * np.pi / 5 / height[1])
        - 37 * np.pi
    )
    w_44 = (
        39 * np.pi
        - 2 * np.arctan(39 * np.pi / 5 / height[0])
        - 2 * np.arctan(39 * np.pi / 5 / height[1])
        - 38 * np.pi
    )
    w_45 = (
        40 * np.pi - 2 * np.arctan(8 * np.pi / height[0]) - 2 * np.arctan(8 * np.pi / height[1]) - 39 * np.pi
    )
    w_46 = (
        41 * np.pi
        - 2 * np.arctan(41 * np.pi / 5 / height[0])
        - 2 * np.arctan(41 * np.pi / 5 / height[1])
        - 40 * np.pi
    )
    w_47 = (
        42 * np.pi
        - 2 * np.arctan(42 * np.pi / 5 / height[0])
        - 2 * np.arctan(42 * np.pi / 5 / height[1])
        - 41 * np.pi
    )
    w_48 = (
        43 * np.pi
        - 2 * np.arctan(43 * np.pi / 5 / height[0])
        - 2 * np.arctan(43 * np.pi / 5 / height[1])
        - 42 * np.pi
    )
    w_49 = (
        44 * np.pi
        - 2 * np.arctan(44 * np.pi / 5 / height[0])
        - 2 * np.arctan(44 * np.pi / 5 / height[1])
        - 43 * np.pi
    )
    w_50 = (
        45 * np.pi - 2 * np.arctan(9 * np.pi / height[0]) - 2 * np.arctan(9 * np.pi / height[1]) - 44 * np.pi
    )
    w_51 = (
        46 * np.pi
        - 2 * np.arctan(46 * np.pi / 5 / height[0])
        - 2 * np.arctan(46 * np.pi / 5 / height[1])
        - 45 * np.pi
    )
    w_52 = (
        47 * np.pi
        - 2 * np.arctan(47 * np.pi / 5 / height[0])
        - 2 * np.arctan(47 * np.pi / 5 / height[1])
        - 46 * np.pi
    )
    w_53 = (
        48 * np.pi
        - 2 * np.arctan(48 * np.pi / 5 / height[0])
        - 2 * np.arctan(48 * np.pi / 5 / height[1])
        - 47 * np.pi
    )
    w_54 = (
        49 * np.pi
        - 2 * np.arctan(49 * np.pi / 5 / height[0])
        - 2 * np.arctan(49 * np.pi / 5 / height[1])
        - 48 * np.pi
    )
    w_55 = (
        50 * np.pi
        - 2 * np.arctan(10 * np.pi / height[0])
        - 2 * np.arctan(10 * np.pi / height[1])
        - 49 * np.pi
    )
    w_56 = (
        160.22122533307942
        - 2 * np.arctan(51 * np.pi / 5 / height[0])
        - 2 * np.arctan(51 * np.pi / 5 / height[1])
        - 50 * np.pi
    )
    w_57 = (
        52 * np.pi
        - 2 * np.arctan(52 * np.pi / 5 / height[0])
        - 2 * np.arctan(52 * np.pi / 5 / height[1])
        - 51 * np.pi
    )
    w_58 = (
        53 * np.pi
        - 2 * np.arctan(53 * np.pi / 5 / height[0])
        - 2 * np.arctan(53 * np.pi / 5 / height[1])
        - 52 * np.pi
    )
    w_59 = (
        54 * np.pi
        - 2 * np.arctan(54 * np.pi / 5 / height[0])
        - 2 * np.arctan(54 * np.pi / 5 / height[1])
        - 53 * np.pi
    )
    w_60 = (
        55 * np.pi
        - 2 * np.arctan(34.55751918948773 / height[0])
        - 2 * np.arctan(34.55751918948773 / height[1])
        - 54 * np.pi
    )
    w_61 = (
        56 * np.pi
        - 2 * np.arctan(56 * np.pi / 5 / height[0])
        - 2 * np.arctan(56 * np.pi / 5 / height[1])
        - 55 * np.pi
    )
    w_62 = (
        57 * np.pi
        - 2 * np.arctan(57 * np.pi / 5 / height[0])
        - 2 * np.arctan(57 * np.pi / 5 / height[1])
        - 56 * np.pi
    )
    w_63 = (
        58 * np.pi
        - 2 * np.arctan(58 * np.pi / 5 / height[0])
        - 2 * np.arctan(58 * np.pi / 5 / height[1])
        - 57 * np.pi
    )
    w_64 = (
        59 * np.pi
        - 2 * np.arctan(59 * np.pi / 5 / height[0])
        - 2 * np.arctan(59 * np.pi / 5 / height[1])
        - 58 * np.pi
    )
    w_65 = (
        60 * np.pi
        - 2 * np.arctan(12 * np.pi / height[0])
        - 2 * np.arctan(12 * np.pi / height[1])
        - 59 * np.pi
    )
    w_66 = (
        191.6371518689774
        - 2 * np.arctan(61 * np.pi / 5 / height[0])
        - 2 * np.arctan(61 * np.pi / 5 / height[1])
        - 60 * np.pi
    )
    w_67 = (
        62 * np.pi
        - 2 * np.arctan(62 * np.pi / 5 / height[0])
        - 2 * np.arctan(62 * np.pi / 5 / height[1])
        - 61 * np.pi
    )
    w_68 = (
        63 * np.pi
        - 2 * np.arctan(63 * np.pi / 5 / height[0])
        - 2 * np.arctan(63 * np.pi / 5 / height[1])
        - 62 * np.pi
    )
    w_69 = (
        64 * np.pi
        - 2 * np.arctan(64 * np.pi / 5 / height[0])
        - 2 * np.arctan(64 * np.pi / 5 / height[1])
        - 63 * np.pi
    )
    w_70 = (
        65 * np.pi
        - 2 * np.arctan(40.84070449666731 / height[0])
        - 2 * np.arctan(40.84070449666731 / height[1])
        - 64 * np.pi
    )
    w_71 = (
        66 * np.pi
        - 2 * np.arctan(66 * np.pi / 5 / height[0])
        - 2 * np.arctan(66 * np.pi / 5 / height[1])
        - 65 * np.pi
    )
    w_72 = (
        210.4867077905161
        - 2 * np.arctan(67 * np.pi / 5 / height[0])
        - 2 * np.arctan(67 * np.pi / 5 / height[1])
        - 66 * np.pi
    )
    w_73 = (
        68 * np.pi
        - 2 * np.arctan(68 * np.pi / 5 / height[0])
        - 2 * np.arctan(68 * np.pi / 5 / height[1])
        - 67 * np.pi
    )
    w_74 = (
        69 * np.pi
        - 2 * np.arctan(69 * np.pi / 5 / height[0])
        - 2 * np.arctan(69 * np.pi / 5 / height[1])
        - 68 * np.pi
    )
    w_75 = (
        70 * np.pi
        - 2 * np.arctan(14 * np.pi / height[0])
        - 2 * np.arctan(14 * np.pi / height[1])
        - 69 * np.pi
    )
    w_76 = (
        71 * np.pi
        - 2 * np.arctan(71 * np.pi / 5 / height[0])
        - 2 * np.arctan(71 * np.pi / 5 / height[1])
        - 70 * np.pi
    )
    w_77 = (
        72 * np.pi
        - 2 * np.arctan(72 * np.pi / 5 / height[0])
        - 2 * np.arctan(72 * np.pi / 5 / height[1])
        - 71 * np.pi
    )
    w_78 = (
        73 * np.pi
        - 2 * np.arctan(73 * np.pi / 5 / height[0])
        - 2 * np.arctan(73 * np.pi / 5 / height[1])
        - 72 * np.pi
    )
    w_79 = (
        74 * np.pi
        - 2 * np.arctan(74 * np.pi / 5 / height[0])
        - 2 * np.arctan(74 * np.pi / 5 / height[1])
        - 73 * np.pi
    )
    w_80 = (
        75 * np.pi
        - 2 * np.arctan(15 * np.pi / height[0])
        - 2 * np.arctan(15 * np.pi / height[1])
        - 74 * np.pi
    )
    w_81 = (
        76 * np.pi
        - 2 * np.arctan(76 * np.pi / 5 / height[0])
        - 2 * np.arctan(76 * np.pi / 5 / height[1])
        - 75 * np.pi
    )
    w_82 = (
        241.9026343264141
        - 2 * np.arctan(77 * np.pi / 5 / height[0])
        - 2 * np.arctan(77 * np.pi / 5 / height[1])
        - 76 * np.pi
    )
    w_83 = (
        78 * np.pi
        - 2 * np.arctan(78 * np.pi / 5 / height[0])
        - 2 * np.arctan(78 * np.pi / 5 / height[1])
        - 77 * np.pi
    )
    w_84 = (
        79 * np.pi
        - 2 * np.arctan(79 * np.pi / 5 / height[0])
        - 2 * np.arctan(79 * np.pi / 5 / height[1])
        - 78 * np.pi
    )
    w_85 = (
        80 * np.pi
        - 2 * np.arctan(16 * np.pi / height[0])
        - 2 * np.arctan(16 * np.pi / height[1])
        - 79 * np.pi
    )
    w_86 = (
        81 * np.pi
        - 2 * np.arctan(81 * np.pi / 5 / height[0])
        - 2 * np.arctan(81 * np.pi / 5 / height[1])
        - 80 * np.pi
    )
    w_87 = (
        82 * np.pi
        - 2 * np.arctan(82 * np.pi / 5 / height[0])
        - 2 * np.arctan(82 * np.pi / 5 / height[1])
        - 81 * np.pi
    )
    w_88 = (
        83 * np.pi
        - 2 * np.arctan(83 * np.pi / 5 / height[0])
        - 2 * np.arctan(83 * np.pi / 5 / height[1])
        - 82 * np.pi
    )
    w_89 = (
        84 * np.pi
        - 2 * np.arctan(84 * np.pi / 5 / height[0])
        - 2 * np.arctan(84 * np.pi / 5 / height[1])
        - 83 * np.pi
    )
    w_90 = (
        85 * np.pi
        - 2 * np.arctan(17 * np.pi / height[0])
        - 2 * np.arctan(17 * np.pi / height[1])
        - 84 * np.pi
    )
    w_91 = (
        86 * np.pi
        - 2 * np.arctan(86 * np.pi / 5 / height[0])
        - 2 * np.arctan(86 * np.pi / 5 / height[1])
        - 85 * np.pi
    )
    w_92 = (
        87 * np.pi
        - 2 * np.arctan(87 * np.pi / 5 / height[0])
        - 2 * np.arctan(87 * np.pi / 5 / height[1])
        - 86 * np.pi
    )
    w_93 = (
        88 * np.pi
        - 2 * np.arctan(88 * np.pi / 5 / height[0])
        - 2 * np.arctan(88 * np.pi / 5 / height[1])
        - 87 * np.pi
    )
    w_94 = (
        89 * np.pi
        - 2 * np.arctan(89 * np.pi / 5 / height[0])
        - 2 * np.arctan(89 * np.pi / 5 / height[1])
        - 88 * np.pi
    )
    w_95 = (
        90 * np.pi
        - 2 * np.arctan(18 * np.pi / height[0])
        - 2 * np.arctan(18 * np.pi / height[1])
        - 89 * np.pi
    )
    w_96 = (
        91 * np.pi
        - 2 * np.arctan(91 * np.pi / 5 / height[0])
        - 2 * np.arctan(91 * np.pi / 5 / height[1])
        - 90 * np.pi
    )
    w_97 = (
        92 * np.pi
        - 2 * np.arctan(92 * np.pi / 5 / height[0])
        - 2 * np.arctan(92 * np.pi / 5 / height[1])
        - 91 * np.pi
    )
    w_98 = (
        93 * np.pi
        - 2 * np.arctan(93 * np.pi / 5 / height[0])
        - 2 * np.arctan(93 * np.pi / 5 / height[1])
        - 92 * np.pi
    )
    w_99 = (
        94 * np.pi
        - 2 * np.arctan(94 * np.pi / 5 / height[0])
        - 2 * np.arctan(94 * np.pi / 5 / height[1])
        - 93 * np.pi
    )
    w_100 = (
        95 * np.pi
        - 2 * np.arctan(59.69026041820607 / height[0])
        - 2 * np.arctan(59.69026041820607 / height[1])
        - 94 * np.pi
    )
    w_101 = (
        96 * np.pi
        - 2 * np.arctan(96 * np.pi / 5 / height[0])
        - 2 * np.arctan(96 * np.pi / 5 / height[1])
        - 95 * np.pi
    )
    w_102 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1.5791367041742972)
        - 2 * height[1] / (height[1] ** 2 + 1.5791367041742972)
    )
    w_103 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 3.553057584392169)
        - 2 * height[1] / (height[1] ** 2 + 3.553057584392169)
    )
    w_104 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 6.316546816697189)
        - 2 * height[1] / (height[1] ** 2 + 6.316546816697189)
    )
    w_105 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 9.869604401089358)
        - 2 * height[1] / (height[1] ** 2 + 9.869604401089358)
    )
    w_106 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 14.212230337568675)
        - 2 * height[1] / (height[1] ** 2 + 14.212230337568675)
    )
    w_107 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 19.34442462613514)
        - 2 * height[1] / (height[1] ** 2 + 19.34442462613514)
    )
    w_108 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 25.266187266788755)
        - 2 * height[1] / (height[1] ** 2 + 25.266187266788755)
    )
    w_109 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 31.977518259529518)
        - 2 * height[1] / (height[1] ** 2 + 31.977518259529518)
    )
    w_110 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 39.47841760435743)
        - 2 * height[1] / (height[1] ** 2 + 39.47841760435743)
    )
    w_111 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 47.768885301272476)
        - 2 * height[1] / (height[1] ** 2 + 47.768885301272476)
    )
    w_112 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 56.8489213502747)
        - 2 * height[1] / (height[1] ** 2 + 56.8489213502747)
    )
    w_113 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 66.71852575136406)
        - 2 * height[1] / (height[1] ** 2 + 66.71852575136406)
    )
    w_114 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 77.37769850454056)
        - 2 * height[1] / (height[1] ** 2 + 77.37769850454056)
    )
    w_115 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 88.82643960980423)
        - 2 * height[1] / (height[1] ** 2 + 88.82643960980423)
    )
    w_116 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 101.06474906715502)
        - 2 * height[1] / (height[1] ** 2 + 101.06474906715502)
    )
    w_117 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 114.09262687659297)
        - 2 * height[1] / (height[1] ** 2 + 114.09262687659297)
    )
    w_118 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 127.91007303811807)
        - 2 * height[1] / (height[1] ** 2 + 127.91007303811807)
    )
    w_119 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 142.51708755173033)
        - 2 * height[1] / (height[1] ** 2 + 142.51708755173033)
    )
    w_120 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 157.91367041742973)
        - 2 * height[1] / (height[1] ** 2 + 157.91367041742973)
    )
    w_121 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 174.09982163521627)
        - 2 * height[1] / (height[1] ** 2 + 174.09982163521627)
    )
    w_122 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 191.0755412050899)
        - 2 * height[1] / (height[1] ** 2 + 191.0755412050899)
    )
    w_123 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 208.84082912705082)
        - 2 * height[1] / (height[1] ** 2 + 208.84082912705082)
    )
    w_124 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 227.3956854010988)
        - 2 * height[1] / (height[1] ** 2 + 227.3956854010988)
    )
    w_125 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 246.74011002723395)
        - 2 * height[1] / (height[1] ** 2 + 246.74011002723395)
    )
    w_126 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 266.8741030054562)
        - 2 * height[1] / (height[1] ** 2 + 266.8741030054562)
    )
    w_127 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 287.79766433576566)
        - 2 * height[1] / (height[1] ** 2 + 287.79766433576566)
    )
    w_128 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 309.51079401816224)
        - 2 * height[1] / (height[1] ** 2 + 309.51079401816224)
    )
    w_129 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 332.013492052646)
        - 2 * height[1] / (height[1] ** 2 + 332.013492052646)
    )
    w_130 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 355.3057584392169)
        - 2 * height[1] / (height[1] ** 2 + 355.3057584392169)
    )
    w_131 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 379.3875931778749)
        - 2 * height[1] / (height[1] ** 2 + 379.3875931778749)
    )
    w_132 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 404.2589962686201)
        - 2 * height[1] / (height[1] ** 2 + 404.2589962686201)
    )
    w_133 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 429.91996771145244)
        - 2 * height[1] / (height[1] ** 2 + 429.91996771145244)
    )
    w_134 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 456.3705075063719)
        - 2 * height[1] / (height[1] ** 2 + 456.3705075063719)
    )
    w_135 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 483.61061565337855)
        - 2 * height[1] / (height[1] ** 2 + 483.61061565337855)
    )
    w_136 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 511.6402921524723)
        - 2 * height[1] / (height[1] ** 2 + 511.6402921524723)
    )
    w_137 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 540.4595370036533)
        - 2 * height[1] / (height[1] ** 2 + 540.4595370036533)
    )
    w_138 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 570.0683502069213)
        - 2 * height[1] / (height[1] ** 2 + 570.0683502069213)
    )
    w_139 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 600.4667317622765)
        - 2 * height[1] / (height[1] ** 2 + 600.4667317622765)
    )
    w_140 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 631.6546816697189)
        - 2 * height[1] / (height[1] ** 2 + 631.6546816697189)
    )
    w_141 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 663.6321999292483)
        - 2 * height[1] / (height[1] ** 2 + 663.6321999292483)
    )
    w_142 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 696.3992865408651)
        - 2 * height[1] / (height[1] ** 2 + 696.3992865408651)
    )
    w_143 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 729.955941504569)
        - 2 * height[1] / (height[1] ** 2 + 729.955941504569)
    )
    w_144 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 764.3021648203596)
        - 2 * height[1] / (height[1] ** 2 + 764.3021648203596)
    )
    w_145 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 799.437956488238)
        - 2 * height[1] / (height[1] ** 2 + 799.437956488238)
    )
    w_146 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 835.3633165082033)
        - 2 * height[1] / (height[1] ** 2 + 835.3633165082033)
    )
    w_147 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 872.0782448802559)
        - 2 * height[1] / (height[1] ** 2 + 872.0782448802559)
    )
    w_148 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 909.5827416043952)
        - 2 * height[1] / (height[1] ** 2 + 909.5827416043952)
    )
    w_149 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 947.8768066806217)
        - 2 * height[1] / (height[1] ** 2 + 947.8768066806217)
    )
    w_150 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 986.9604401089358)
        - 2 * height[1] / (height[1] ** 2 + 986.9604401089358)
    )
    w_151 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1026.8336418893366)
        - 2 * height[1] / (height[1] ** 2 + 1026.8336418893366)
    )
    w_152 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1067.4964120218249)
        - 2 * height[1] / (height[1] ** 2 + 1067.4964120218249)
    )
    w_153 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1108.9487505064005)
        - 2 * height[1] / (height[1] ** 2 + 1108.9487505064005)
    )
    w_154 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1151.1906573430626)
        - 2 * height[1] / (height[1] ** 2 + 1151.1906573430626)
    )
    w_155 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1194.2221325318126)
        - 2 * height[1] / (height[1] ** 2 + 1194.2221325318126)
    )
    w_156 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1238.043176072649)
        - 2 * height[1] / (height[1] ** 2 + 1238.043176072649)
    )
    w_157 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1282.6537879655727)
        - 2 * height[1] / (height[1] ** 2 + 1282.6537879655727)
    )
    w_158 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1328.053968210584)
        - 2 * height[1] / (height[1] ** 2 + 1328.053968210584)
    )
    w_159 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1374.243716807682)
        - 2 * height[1] / (height[1] ** 2 + 1374.243716807682)
    )
    w_160 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1421.2230337568676)
        - 2 * height[1] / (height[1] ** 2 + 1421.2230337568676)
    )
    w_161 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1468.9919190581402)
        - 2 * height[1] / (height[1] ** 2 + 1468.9919190581402)
    )
    w_162 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1517.5503727114997)
        - 2 * height[1] / (height[1] ** 2 + 1517.5503727114997)
    )
    w_163 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1566.8983947169468)
        - 2 * height[1] / (height[1] ** 2 + 1566.8983947169468)
    )
    w_164 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1617.0359850744803)
        - 2 * height[1] / (height[1] ** 2 + 1617.0359850744803)
    )
    w_165 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1667.9631437841012)
        - 2 * height[1] / (height[1] ** 2 + 1667.9631437841012)
    )
    w_166 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1719.6798708458098)
        - 2 * height[1] / (height[1] ** 2 + 1719.6798708458098)
    )
    w_167 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1772.1861662596048)
        - 2 * height[1] / (height[1] ** 2 + 1772.1861662596048)
    )
    w_168 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1825.4820300254876)
        - 2 * height[1] / (height[1] ** 2 + 1825.4820300254876)
    )
    w_169 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1879.5674621434575)
        - 2 * height[1] / (height[1] ** 2 + 1879.5674621434575)
    )
    w_170 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1934.4424626135142)
        - 2 * height[1] / (height[1] ** 2 + 1934.4424626135142)
    )
    w_171 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 1990.1070314356584)
        - 2 * height[1] / (height[1] ** 2 + 1990.1070314356584)
    )
    w_172 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2046.5611686098891)
        - 2 * height[1] / (height[1] ** 2 + 2046.5611686098891)
    )
    w_173 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2103.804874136207)
        - 2 * height[1] / (height[1] ** 2 + 2103.804874136207)
    )
    w_174 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2161.838148014613)
        - 2 * height[1] / (height[1] ** 2 + 2161.838148014613)
    )
    w_175 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2220.660990245105)
        - 2 * height[1] / (height[1] ** 2 + 2220.660990245105)
    )
    w_176 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2280.2734008276852)
        - 2 * height[1] / (height[1] ** 2 + 2280.2734008276852)
    )
    w_177 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2340.6753797623523)
        - 2 * height[1] / (height[1] ** 2 + 2340.6753797623523)
    )
    w_178 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2401.866927049106)
        - 2 * height[1] / (height[1] ** 2 + 2401.866927049106)
    )
    w_179 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2463.848042687948)
        - 2 * height[1] / (height[1] ** 2 + 2463.848042687948)
    )
    w_180 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2526.6187266788756)
        - 2 * height[1] / (height[1] ** 2 + 2526.6187266788756)
    )
    w_181 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2590.178979021891)
        - 2 * height[1] / (height[1] ** 2 + 2590.178979021891)
    )
    w_182 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2654.528799716993)
        - 2 * height[1] / (height[1] ** 2 + 2654.528799716993)
    )
    w_183 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2719.668188764184)
        - 2 * height[1] / (height[1] ** 2 + 2719.668188764184)
    )
    w_184 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2785.5971461634604)
        - 2 * height[1] / (height[1] ** 2 + 2785.5971461634604)
    )
    w_185 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2852.3156719148246)
        - 2 * height[1] / (height[1] ** 2 + 2852.3156719148246)
    )
    w_186 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2919.823766018276)
        - 2 * height[1] / (height[1] ** 2 + 2919.823766018276)
    )
    w_187 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 2988.1214284738135)
        - 2 * height[1] / (height[1] ** 2 + 2988.1214284738135)
    )
    w_188 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 3057.2086592814385)
        - 2 * height[1] / (height[1] ** 2 + 3057.2086592814385)
    )
    w_189 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 3127.0854584411527)
        - 2 * height[1] / (height[1] ** 2 + 3127.0854584411527)
    )
    w_190 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 3197.751825952952)
        - 2 * height[1] / (height[1] ** 2 + 3197.751825952952)
    )
    w_191 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 3269.2077618168387)
        - 2 * height[1] / (height[1] ** 2 + 3269.2077618168387)
    )
    w_192 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 3341.453266032813)
        - 2 * height[1] / (height[1] ** 2 + 3341.453266032813)
    )
    w_193 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 3414.4883386008737)
        - 2 * height[1] / (height[1] ** 2 + 3414.4883386008737)
    )
    w_194 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 3488.3129795210234)
        - 2 * height[1] / (height[1] ** 2 + 3488.3129795210234)
    )
    w_195 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 3562.9271887932587)
        - 2 * height[1] / (height[1] ** 2 + 3562.9271887932587)
    )
    w_196 = (
        5
        - 2 * height[0] / (height[0] ** 2 + 3638.330966417581)
        - 2 * height[1] / (height[1] ** 2 + 3638.330966417581)
    )
    k_1_1 = 2 * np.pi / 5 - w_7 / w_102
    k_1_2 = 3 * np.pi / 5 - w_8 / w_103
    k_1_3 = 4 * np.pi / 5 - w_9 / w_104
    k_1_4 = np.pi - w_10 / w_105
    k_1_5 = 6 * np.pi / 5 - w_11 / w_106
    k_1_6 = 7 * np.pi / 5 - w_12 / w_107
    k_1_7 = 8 * np.pi / 5 - w_13 / w_108
    k_1_8 = 9 * np.pi / 5 - w_14 / w_109
    k_1_9 = 2 * np.pi - w_15 / w_110
    k_1_10 = 11 * np.pi / 5 - w_16 / w_111
    k_1_11 = 12 * np.pi / 5 - w_17 / w_112
    k_1_12 = 13 * np.pi / 5 - w_18 / w_113
    k_1_13 = 14 * np.pi / 5 - w_19 / w_114
    k_1_14 = 3 * np.pi - w_20 / w_115
    k_1_15 = 16 * np.pi / 5 - w_21 / w_116
    k_1_16 = 17 * np.pi / 5 - w_22 / w_117
    k_1_17 = 18 * np.pi / 5 - w_23 / w_118
    k_1_18 = 19 * np.pi / 5 - w_24 / w_119
    k_1_19 = 4 * np.pi - w_25 / w_120
    k_1_20 = 21 * np.pi / 5 - w_26 / w_121
    k_1_21 = 22 * np.pi / 5 - w_27 / w_122
    k_1_22 = 23 * np.pi / 5 - w_28 / w_123
    k_1_23 = 24 * np.pi / 5 - w_29 / w_124
    k_1_24 = 5 * np.pi - w_30 / w_125
    k_1_25 = 26 * np.pi / 5 - w_31 / w_126
    k_1_26 = 27 * np.pi / 5 - w_32 / w_127
    k_1_27 = 28 * np.pi / 5 - w_33 / w_128
    k_1_28 = 29 * np.pi / 5 - w_34 / w_129
    k_1_29 = 6 * np.pi - w_35 / w_130
    k_1_30 = 31 * np.pi / 5 - w_36 / w_131
    k_1_31 = 32 * np.pi / 5 - w_37 / w_132
    k_1_32 = 33 * np.pi / 5 - w_38 / w_133
    k_1_33 = 34 * np.pi / 5 - w_39 / w_134
    k_1_34 = 7 * np.pi - w_40 / w_135
    k_1_35 = 36 * np.pi / 5 - w_41 / w_136
    k_1_36 = 37 * np.pi / 5 - w_42 / w_137
    k_1_37 = 38 * np.pi / 5 - w_43 / w_138
    k_1_38 = 39 * np.pi / 5 - w_44 / w_139
    k_1_39 = 8 * np.pi - w_45 / w_140
    k_1_40 = 41 * np.pi / 5 - w_46 / w_141
    k_1_41 = 42 * np.pi / 5 - w_47 / w_142
    k_1_42 = 43 * np.pi / 5 - w_48 / w_143
    k_1_43 = 44 * np.pi / 5 - w_49 / w_144
    k_1_44 = 9 * np.pi - w_50 / w_145
    k_1_45 = 46 * np.pi / 5 - w_51 / w_146
    k_1_46 = 47 * np.pi / 5 - w_52 / w_147
    k_1_47 = 48 * np.pi / 5 - w_53 / w_148
    k_1_48 = 49 * np.pi / 5 - w_54 / w_149
    k_1_49 = 10 * np.pi - w_55 / w_150
    k_1_50 = 51 * np.pi / 5 - w_56 / w_151
    k_1_51 = 52 * np.pi / 5 - w_57 / w_152
    k_1_52 = 53 * np.pi / 5 - w_58 / w_153
    k_1_53 = 54 * np.pi / 5 - w_59 / w_154
    k_1_54 = 34.55751918948773 - w_60 / w_155
    k_1_55 = 56 * np.pi / 5 - w_61 / w_156
    k_1_56 = 57 * np.pi / 5 - w_62 / w_157
    k_1_57 = 58 * np.pi / 5 - w_63 / w_158
    k_1_58 = 59 * np.pi / 5 - w_64 / w_159
    k_1_59 = 12 * np.pi - w_65 / w_160
    k_1_60 = 61 * np.pi / 5 - w_66 / w_161
    k_1_61 = 62 * np.pi / 5 - w_67 / w_162
    k_1_62 = 63 * np.pi / 5 - w_68 / w_163
    k_1_63 = 64 * np.pi / 5 - w_69 / w_164
    k_1_64 = 40.84070449666731 - w_70 / w_165
    k_1_65 = 66 * np.pi / 5 - w_71 / w_166
    k_1_66 = 67 * np.pi / 5 - w_72 / w_167
    k_1_67 = 68 * np.pi / 5 - w_73 / w_168
    k_1_68 = 69 * np.pi / 5 - w_74 / w_169
    k_1_69 = 14 * np.pi - w_75 / w_170
    k_1_70 = 71 * np.pi / 5 - w_76 / w_171
    k_1_71 = 72 * np.pi / 5 - w_77 / w_172
    k_1_72 = 73 * np.pi / 5 - w_78 / w_173
    k_1_73 = 74 * np.pi / 5 - w_79 / w_174
    k_1_74 = 15 * np.pi - w_80 / w_175
    k_1_75 = 76 * np.pi / 5 - w_81 / w_176
    k_1_76 = 77 * np.pi / 5 - w_82 / w_177
    k_1_77 = 78 * np.pi / 5 - w_83 / w_178
    k_1_78 = 79 * np.pi / 5 - w_84 / w_179
    k_1_79 = 16 * np.pi - w_85 / w_180
    k_1_80 = 81 * np.pi / 5 - w_86 / w_181
    k_1_81 = 82 * np.pi / 5 - w_87 / w_182
    k_1_82 = 83 * np.pi / 5 - w_88 / w_183
    k_1_83 = 84 * np.pi / 5 - w_89 / w_184
    k_1_84 = 17 * np.pi - w_90 / w_185
    k_1_85 = 86 * np.pi / 5 - w_91 / w_186
    k_1_86 = 87 * np.pi / 5 - w_92 / w_187
    k_1_87 = 88 * np.pi / 5 - w_93 / w_188
    k_1_88 = 89 * np.pi / 5 - w_94 / w_189
    k_1_89 = 18 * np.pi - w_95 / w_190
    k_1_90 = 91 * np.pi / 5 - w_96 / w_191
    k_1_91 = 92 * np.pi / 5 - w_97 / w_192
    k_1_92 = 93 * np.pi / 5 - w_98 / w_193
    k_1_93 = 94 * np.pi / 5 - w_99 / w_194
    k_1_94 = 59.69026041820607 - w_100 / w_195
    k_1_95 = 96 * np.pi / 5 - w_101 / w_196
    w_197 = 5 * k_1_1 - 2 * np.arctan(k_1_1 / height[0]) - 2 * np.arctan(k_1_1 / height[1]) - np.pi
    w_198 = 5 * k_1_2 - 2 * np.arctan(k_1_2 / height[0]) - 2 * np.arctan(k_1_2 / height[1]) - 2 * np.pi
    w_199 = 5 * k_1_3 - 2 * np.arctan(k_1_3 / height[0]) - 2 * np.arctan(k_1_3 / height[1]) - 3 * np.pi
    w_200 = 5 * k_1_4 - 2 * np.arctan(k_1_4 / height[0]) - 2 * np.arctan(k_1_4 / height[1]) - 4 * np.pi
    w_201 = 5 * k_1_5 - 2 * np.arctan(k_1_5 / height[0]) - 2 * np.arctan(k_1_5 / height[1]) - 5 * np.pi
    w_202 = 5 * k_1_6 - 2 * np.arctan(k_1_6 / height[0]) - 2 * np.arctan(k_1_6 / height[1]) - 6 * np.pi
    w_203 = 5 * k_1_7 - 2 * np.arctan(k_1_7 / height[0]) - 2 * np.arctan(k_1_7 / height[1]) - 7 * np.pi
    w_204 = 5 * k_1_8 - 2 * np.arctan(k_1_8 / height[0]) - 2 * np.arctan(k_1_8 / height[1]) - 8 * np.pi
    w_205 = 5 * k_1_9 - 2 * np.arctan(k_1_9 / height[0]) - 2 * np.arctan(k_1_9 / height[1]) - 9 * np.pi
    w_206 = 5 * k_1_10 - 2 * np.arctan(k_1_10 / height[0]) - 2 * np.arctan(k_1_10 / height[1]) - 10 * np.pi
    w_207 = 5 * k_1_11 - 2 * np.arctan(k_1_11 / height[0]) - 2 * np.arctan(k_1_11 / height[1]) - 11 * np.pi
    w_208 = 5 * k_1_12 - 2 * np.arctan(k_1_12 / height[0]) - 2 * np.arctan(k_1_12 / height[1]) - 12 * np.pi
    w_209 = 5 * k_1_13 - 2 * np.arctan(k_1_13 / height[0]) - 2 * np.arctan(k_1_13 / height[1]) - 13 * np.pi
    w_210 = 5 * k_1_14 - 2 * np.arctan(k_1_14 / height[0]) - 2 * np.arctan(k_1_14 / height[1]) - 14 * np.pi
    w_211 = 5 * k_1_15 - 2 * np.arctan(k_1_15 / height[0]) - 2 * np.arctan(k_1_15 / height[1]) - 15 * np.pi
    w_212 = 5 * k_1_16 - 2 * np.arctan(k_1_16 / height[0]) - 2 * np.arctan(k_1_16 / height[1]) - 16 * np.pi
    w_213 = 5 * k_1_17 - 2 * np.arctan(k_1_17 / height[0]) - 2 * np.arctan(k_1_17 / height[1]) - 17 * np.pi
    w_214 = 5 * k_1_18 - 2 * np.arctan(k_1_18 / height[0]) - 2 * np.arctan(k_1_18 / height[1]) - 18 * np.pi
    w_215 = 5 * k_1_19 - 2 * np.arctan(k_1_19 / height[0]) - 2 * np.arctan(k_1_19 / height[1]) - 19 * np.pi
    w_216 = 5 * k_1_20 - 2 * np.arctan(k_1_20 / height[0]) - 2 * np.arctan(k_1_20 / height[1]) - 20 * np.pi
    w_217 = 5 * k_1_21 - 2 * np.arctan(k_1_21 / height[0]) - 2 * np.arctan(k_1_21 / height[1]) - 21 * np.pi
    w_218 = 5 * k_1_22 - 2 * np.arctan(k_1_22 / height[0]) - 2 * np.arctan(k_1_22 / height[1]) - 22 * np.pi
    w_219 = 5 * k_1_23 - 2 * np.arctan(k_1_23 / height[0]) - 2 * np.arctan(k_1_23 / height[1]) - 23 * np.pi
    w_220 = 5 * k_1_24 - 2 * np.arctan(k_1_24 / height[0]) - 2 * np.arctan(k_1_24 / height[1]) - 24 * np.pi
    w_221 = 5 * k_1_25 - 2 * np.arctan(k_1_25 / height[0]) - 2 * np.arctan(k_1_25 / height[1]) - 25 * np.pi
    w_222 = 5 * k_1_26 - 2 * np.arctan(k_1_26 / height[0]) - 2 * np.arctan(k_1_26 / height[1]) - 26 * np.pi
    w_223 = 5 * k_1_27 - 2 * np.arctan(k_1_27 / height[0]) - 2 * np.arctan(k_1_27 / height[1]) - 27 * np.pi
    w_224 = 5 * k_1_28 - 2 * np.arctan(k_1_28 / height[0]) - 2 * np.arctan(k_1_28 / height[1]) - 28 * np.pi
    w_225 = 5 * k_1_29 - 2 * np.arctan(k_1_29 / height[0]) - 2 * np.arctan(k_1_29 / height[1]) - 29 * np.pi
    w_226 = 5 * k_1_30 - 2 * np.arctan(k_1_30 / height[0]) - 2 * np.arctan(k_1_30 / height[1]) - 30 * np.pi
    w_227 = 5 * k_1_31 - 2 * np.arctan(k_1_31 / height[0]) - 2 * np.arctan(k_1_31 / height[1]) - 31 * np.pi
    w_228 = 5 * k_1_32 - 2 * np.arctan(k_1_32 / height[0]) - 2 * np.arctan(k_1_32 / height[1]) - 32 * np.pi
    w_229 = 5 * k_1_33 - 2 * np.arctan(k_1_33 / height[0]) - 2 * np.arctan(k_1_33 / height[1]) - 33 * np.pi
    w_230 = 5 * k_1_34 - 2 * np.arctan(k_1_34 / height[0]) - 2 * np.arctan(k_1_34 / height[1]) - 34 * np.pi
    w_231 = 5 * k_1_35 - 2 * np.arctan(k_1_35 / height[0]) - 2 * np.arctan(k_1_35 / height[1]) - 35 * np.pi
    w_232 = 5 * k_1_36 - 2 * np.arctan(k_1_36 / height[0]) - 2 * np.arctan(k_1_36 / height[1]) - 36 * np.pi
    w_233 = 5 * k_1_37 - 2 * np.arctan(k_1_37 / height[0]) - 2 * np.arctan(k_1_37 / height[1]) - 37 * np.pi
    w_234 = 5 * k_1_38 - 2 * np.arctan(k_1_38 / height[0]) - 2 * np.arctan(k_1_38 / height[1]) - 38 * np.pi
    w_235 = 5 * k_1_39 - 2 * np.arctan(k_1_39 / height[0]) - 2 * np.arctan(k_1_39 / height[1]) - 39 * np.pi
    w_236 = 5 * k_1_40 - 2 * np.arctan(k_1_40 / height[0]) - 2 * np.arctan(k_1_40 / height[1]) - 40 * np.pi
    w_237 = 5 * k_1_41 - 2 * np.arctan(k_1_41 / height[0]) - 2 * np.arctan(k_1_41 / height[1]) - 41 * np.pi
    w_238 = 5 * k_1_42 - 2 * np.arctan(k_1_42 / height[0]) - 2 * np.arctan(k_1_42 / height[1]) - 42 * np.pi
    w_239 = 5 * k_1_43 - 2 * np.arctan(k_1_43 / height[0]) - 2 * np.arctan(k_1_43 / height[1]) - 43 * np.pi
    w_240 = 5 * k_1_44 - 2 * np.arctan(k_1_44 / height[0]) - 2 * np.arctan(k_1_44 / height[1]) - 44 * np.pi
    w_241 = 5 * k_1_45 - 2 * np.arctan(k_1_45 / height[0]) - 2 * np.arctan(k_1_45 / height[1]) - 45 * np.pi
    w_242 = 5 * k_1_46 - 2 * np.arctan(k_1_46 / height[0]) - 2 * np.arctan(k_1_46 / height[1]) - 46 * np.pi
    w_243 = 5 * k_1_47 - 2 * np.arctan(k_1_47 / height[0]) - 2 * np.arctan(k_1_47 / height[1]) - 47 * np.pi
    w_244 = 5 * k_1_48 - 2 * np.arctan(k_1_48 / height[0]) - 2 * np.arctan(k_1_48 / height[1]) - 48 * np.pi
    w_245 = 5 * k_1_49 - 2 * np.arctan(k_1_49 / height[0]) - 2 * np.arctan(k_1_49 / height[1]) - 49 * np.pi
    w_246 = 5 * k_1_50 - 2 * np.arctan(k_1_50 / height[0]) - 2 * np.arctan(k_1_50 / height[1]) - 50 * np.pi
    w_247 = 5 * k_1_51 - 2 * np.arctan(k_1_51 / height[0]) - 2 * np.arctan(k_1_51 / height[1]) - 51 * np.pi
    w_248 = 5 * k_1_52 - 2 * np.arctan(k_1_52 / height[0]) - 2 * np.arctan(k_1_52 / height[1]) - 52 * np.pi
    w_249 = 5 * k_1_53 - 2 * np.arctan(k_1_53 / height[0]) - 2 * np.arctan(k_1_53 / height[1]) - 53 * np.pi
    w_250 = 5 * k_1_54 - 2 * np.arctan(k_1_54 / height[0]) - 2 * np.arctan(k_1_54 / height[1]) - 54 * np.pi
    w_251 = 5 * k_1_55 - 2 * np.arctan(k_1_55 / height[0]) - 2 * np.arctan(k_1_55 / height[1]) - 55 * np.pi
    w_252 = 5 * k_1_56 - 2 * np.arctan(k_1_56 / height[0]) - 2 * np.arctan(k_1_56 / height[1]) - 56 * np.pi
    w_253 = 5 * k_1_57 - 2 * np.arctan(k_1_57 / height[0]) - 2 * np.arctan(k_1_57 / height[1]) - 57 * np.pi
    w_254 = 5 * k_1_58 - 2 * np.arctan(k_1_58 / height[0]) - 2 * np.arctan(k_1_58 / height[1]) - 58 * np.pi
    w_255 = 5 * k_1_59 - 2 * np.arctan(k_1_59 / height[0]) - 2 * np.arctan(k_1_59 / height[1]) - 59 * np.pi
    w_256 = 5 * k_1_60 - 2 * np.arctan(k_1_60 / height[0]) - 2 * np.arctan(k_1_60 / height[1]) - 60 * np.pi
    w_257 = 5 * k_1_61 - 2 * np.arctan(k_1_61 / height[0]) - 2 * np.arctan(k_1_61 / height[1]) - 61 * np.pi
    w_258 = 5 * k_1_62 - 2 * np.arctan(k_1_62 / height[0]) - 2 * np.arctan(k_1_62 / height[1]) - 62 * np.pi
    w_259 = 5 * k_1_63 - 2 * np.arctan(k_1_63 / height[0]) - 2 * np.arctan(k_1_63 / height[1]) - 63 * np.pi
    w_260 = 5 * k_1_64 - 2 * np.arctan(k_1_64 / height[0]) - 2 * np.arctan(k_1_64 / height[1]) - 64 * np.pi
    w_261 = 5 * k_1_65 - 2 * np.arctan(k_1_65 / height[0]) - 2 * np.arctan(k_1_65 / height[1]) - 65 * np.pi
    w_262 = 5 * k_1_66 - 2 * np.arctan(k_1_66 / height[0]) - 2 * np.arctan(k_1_66 / height[1]) - 66 * np.pi
    w_263 = 5 * k_1_67 - 2 * np.arctan(k_1_67 / height[0]) - 2 * np.arctan(k_1_67 / height[1]) - 67 * np.pi
    w_264 = 5 * k_1_68 - 2 * np.arctan(k_1_68 / height[0]) - 2 * np.arctan(k_1_68 / height[1]) - 68 * np.pi
    w_265 = 5 * k_1_69 - 2 * np.arctan(k_1_69 / height[0]) - 2 * np.arctan(k_1_69 / height[1]) - 69 * np.pi
    w_266 = 5 * k_1_70 - 2 * np.arctan(k_1_70 / height[0]) - 2 * np.arctan(k_1_70 / height[1]) - 70 * np.pi
    w_267 = 5 * k_1_71 - 2 * np.arctan(k_1_71 / height[0]) - 2 * np.arctan(k_1_71 / height[1]) - 71 * np.pi
    w_268 = 5 * k_1_72 - 2 * np.arctan(k_1_72 / height[0]) - 2 * np.arctan(k_1_72 / height[1]) - 72 * np.pi
    w_269 = 5 * k_1_73 - 2 * np.arctan(k_1_73 / height[0]) - 2 * np.arctan(k_1_73 / height[1]) - 73 * np.pi
    w_270 = 5 * k_1_74 - 2 * np.arctan(k_1_74 / height[0]) - 2 * np.arctan(k_1_74 / height[1]) - 74 * np.pi
    w_271 = 5 * k_1_75 - 2 * np.arctan(k_1_75 / height[0]) - 2 * np.arctan(k_1_75 / height[1]) - 75 * np.pi
    w_272 = 5 * k_1_76 - 2 * np.arctan(k_1_76 / height[0]) - 2 * np.arctan(k_1_76 / height[1]) - 76 * np.pi
    w_273 = 5 * k_1_77 - 2 * np.arctan(k_1_77 / height[0]) - 2 * np.arctan(k_1_77 / height[1]) - 77 * np.pi
    w_274 = 5 * k_1_78 - 2 * np.arctan(k_1_78 / height[0]) - 2 * np.arctan(k_1_78 / height[1]) - 78 * np.pi
    w_275 = 5 * k_1_79 - 2 * np.arctan(k_1_79 / height[0]) - 2 * np.arctan(k_1_79 / height[1]) - 79 * np.pi
    w_276 = 5 * k_1_80 - 2 * np.arctan(k_1_80 / height[0]) - 2 * np.arctan(k_1_80 / height[1]) - 80 * np.pi
    w_277 = 5 * k_1_81 - 2 * np.arctan(k_1_81 / height[0]) - 2 * np.arctan(k_1_81 / height[1]) - 81 * np.pi
    w_278 = 5 * k_1_82 - 2 * np.arctan(k_1_82 / height[0]) - 2 * np.arctan(k_1_82 / height[1]) - 82 * np.pi
    w_279 = 5 * k_1_83 - 2 * np.arctan(k_1_83 / height[0]) - 2 * np.arctan(k_1_83 / height[1]) - 83 * np.pi
    w_280 = 5 * k_1_84 - 2 * np.arctan(k_1_84 / height[0]) - 2 * np.arctan(k_1_84 / height[1]) - 84 * np.pi
    w_281 = 5 * k_1_85 - 2 * np.arctan(k_1_85 / height[0]) - 2 * np.arctan(k_1_85 / height[1]) - 85 * np.pi
    w_282 = 5 * k_1_86 - 2 * np.arctan(k_1_86 / height[0]) - 2 * np.arctan(k_1_86 / height[1]) - 86 * np.pi
    w_283 = 5 * k_1_87 - 2 * np.arctan(k_1_87 / height[0]) - 2 * np.arctan(k_1_87 / height[1]) - 87 * np.pi
    w_284 = 5 * k_1_88 - 2 * np.arctan(k_1_88 / height[0]) - 2 * np.arctan(k_1_88 / height[1]) - 88 * np.pi
    w_285 = 5 * k_1_89 - 2 * np.arctan(k_1_89 / height[0]) - 2 * np.arctan(k_1_89 / height[1]) - 89 * np.pi
    w_286 = 5 * k_1_90 - 2 * np.arctan(k_1_90 / height[0]) - 2 * np.arctan(k_1_90 / height[1]) - 90 * np.pi
    w_287 = 5 * k_1_91 - 2 * np.arctan(k_1_91 / height[0]) - 2 * np.arctan(k_1_91 / height[1]) - 91 * np.pi
    w_288 = 5 * k_1_92 - 2 * np.arctan(k_1_92 / height[0]) - 2 * np.arctan(k_1_92 / height[1]) - 92 * np.pi
    w_289 = 5 * k_1_93 - 2 * np.arctan(k_1_93 / height[0]) - 2 * np.arctan(k_1_93 / height[1]) - 93 * np.pi
    w_290 = 5 * k_1_94 - 2 * np.arctan(k_1_94 / height[0]) - 2 * np.arctan(k_1_94 / height[1]) - 94 * np.pi
    w_291 = 5 * k_1_95 - 2 * np.arctan(k_1_95 / height[0]) - 2 * np.arctan(k_1_95 / height[1]) - 95 * np.pi
    w_292 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_1**2) - 2 * height[1] / (height[1] ** 2 + k_1_1**2)
    w_293 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_2**2) - 2 * height[1] / (height[1] ** 2 + k_1_2**2)
    w_294 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_3**2) - 2 * height[1] / (height[1] ** 2 + k_1_3**2)
    w_295 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_4**2) - 2 * height[1] / (height[1] ** 2 + k_1_4**2)
    w_296 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_5**2) - 2 * height[1] / (height[1] ** 2 + k_1_5**2)
    w_297 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_6**2) - 2 * height[1] / (height[1] ** 2 + k_1_6**2)
    w_298 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_7**2) - 2 * height[1] / (height[1] ** 2 + k_1_7**2)
    w_299 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_8**2) - 2 * height[1] / (height[1] ** 2 + k_1_8**2)
    w_300 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_9**2) - 2 * height[1] / (height[1] ** 2 + k_1_9**2)
    w_301 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_10**2) - 2 * height[1] / (height[1] ** 2 + k_1_10**2)
    w_302 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_11**2) - 2 * height[1] / (height[1] ** 2 + k_1_11**2)
    w_303 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_12**2) - 2 * height[1] / (height[1] ** 2 + k_1_12**2)
    w_304 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_13**2) - 2 * height[1] / (height[1] ** 2 + k_1_13**2)
    w_305 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_14**2) - 2 * height[1] / (height[1] ** 2 + k_1_14**2)
    w_306 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_15**2) - 2 * height[1] / (height[1] ** 2 + k_1_15**2)
    w_307 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_16**2) - 2 * height[1] / (height[1] ** 2 + k_1_16**2)
    w_308 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_17**2) - 2 * height[1] / (height[1] ** 2 + k_1_17**2)
    w_309 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_18**2) - 2 * height[1] / (height[1] ** 2 + k_1_18**2)
    w_310 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_19**2) - 2 * height[1] / (height[1] ** 2 + k_1_19**2)
    w_311 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_20**2) - 2 * height[1] / (height[1] ** 2 + k_1_20**2)
    w_312 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_21**2) - 2 * height[1] / (height[1] ** 2 + k_1_21**2)
    w_313 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_22**2) - 2 * height[1] / (height[1] ** 2 + k_1_22**2)
    w_314 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_23**2) - 2 * height[1] / (height[1] ** 2 + k_1_23**2)
    w_315 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_24**2) - 2 * height[1] / (height[1] ** 2 + k_1_24**2)
    w_316 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_25**2) - 2 * height[1] / (height[1] ** 2 + k_1_25**2)
    w_317 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_26**2) - 2 * height[1] / (height[1] ** 2 + k_1_26**2)
    w_318 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_27**2) - 2 * height[1] / (height[1] ** 2 + k_1_27**2)
    w_319 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_28**2) - 2 * height[1] / (height[1] ** 2 + k_1_28**2)
    w_320 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_29**2) - 2 * height[1] / (height[1] ** 2 + k_1_29**2)
    w_321 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_30**2) - 2 * height[1] / (height[1] ** 2 + k_1_30**2)
    w_322 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_31**2) - 2 * height[1] / (height[1] ** 2 + k_1_31**2)
    w_323 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_32**2) - 2 * height[1] / (height[1] ** 2 + k_1_32**2)
    w_324 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_33**2) - 2 * height[1] / (height[1] ** 2 + k_1_33**2)
    w_325 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_34**2) - 2 * height[1] / (height[1] ** 2 + k_1_34**2)
    w_326 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_35**2) - 2 * height[1] / (height[1] ** 2 + k_1_35**2)
    w_327 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_36**2) - 2 * height[1] / (height[1] ** 2 + k_1_36**2)
    w_328 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_37**2) - 2 * height[1] / (height[1] ** 2 + k_1_37**2)
    w_329 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_38**2) - 2 * height[1] / (height[1] ** 2 + k_1_38**2)
    w_330 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_39**2) - 2 * height[1] / (height[1] ** 2 + k_1_39**2)
    w_331 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_40**2) - 2 * height[1] / (height[1] ** 2 + k_1_40**2)
    w_332 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_41**2) - 2 * height[1] / (height[1] ** 2 + k_1_41**2)
    w_333 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_42**2) - 2 * height[1] / (height[1] ** 2 + k_1_42**2)
    w_334 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_43**2) - 2 * height[1] / (height[1] ** 2 + k_1_43**2)
    w_335 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_44**2) - 2 * height[1] / (height[1] ** 2 + k_1_44**2)
    w_336 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_45**2) - 2 * height[1] / (height[1] ** 2 + k_1_45**2)
    w_337 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_46**2) - 2 * height[1] / (height[1] ** 2 + k_1_46**2)
    w_338 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_47**2) - 2 * height[1] / (height[1] ** 2 + k_1_47**2)
    w_339 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_48**2) - 2 * height[1] / (height[1] ** 2 + k_1_48**2)
    w_340 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_49**2) - 2 * height[1] / (height[1] ** 2 + k_1_49**2)
    w_341 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_50**2) - 2 * height[1] / (height[1] ** 2 + k_1_50**2)
    w_342 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_51**2) - 2 * height[1] / (height[1] ** 2 + k_1_51**2)
    w_343 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_52**2) - 2 * height[1] / (height[1] ** 2 + k_1_52**2)
    w_344 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_53**2) - 2 * height[1] / (height[1] ** 2 + k_1_53**2)
    w_345 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_54**2) - 2 * height[1] / (height[1] ** 2 + k_1_54**2)
    w_346 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_55**2) - 2 * height[1] / (height[1] ** 2 + k_1_55**2)
    w_347 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_56**2) - 2 * height[1] / (height[1] ** 2 + k_1_56**2)
    w_348 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_57**2) - 2 * height[1] / (height[1] ** 2 + k_1_57**2)
    w_349 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_58**2) - 2 * height[1] / (height[1] ** 2 + k_1_58**2)
    w_350 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_59**2) - 2 * height[1] / (height[1] ** 2 + k_1_59**2)
    w_351 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_60**2) - 2 * height[1] / (height[1] ** 2 + k_1_60**2)
    w_352 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_61**2) - 2 * height[1] / (height[1] ** 2 + k_1_61**2)
    w_353 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_62**2) - 2 * height[1] / (height[1] ** 2 + k_1_62**2)
    w_354 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_63**2) - 2 * height[1] / (height[1] ** 2 + k_1_63**2)
    w_355 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_64**2) - 2 * height[1] / (height[1] ** 2 + k_1_64**2)
    w_356 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_65**2) - 2 * height[1] / (height[1] ** 2 + k_1_65**2)
    w_357 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_66**2) - 2 * height[1] / (height[1] ** 2 + k_1_66**2)
    w_358 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_67**2) - 2 * height[1] / (height[1] ** 2 + k_1_67**2)
    w_359 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_68**2) - 2 * height[1] / (height[1] ** 2 + k_1_68**2)
    w_360 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_69**2) - 2 * height[1] / (height[1] ** 2 + k_1_69**2)
    w_361 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_70**2) - 2 * height[1] / (height[1] ** 2 + k_1_70**2)
    w_362 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_71**2) - 2 * height[1] / (height[1] ** 2 + k_1_71**2)
    w_363 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_72**2) - 2 * height[1] / (height[1] ** 2 + k_1_72**2)
    w_364 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_73**2) - 2 * height[1] / (height[1] ** 2 + k_1_73**2)
    w_365 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_74**2) - 2 * height[1] / (height[1] ** 2 + k_1_74**2)
    w_366 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_75**2) - 2 * height[1] / (height[1] ** 2 + k_1_75**2)
    w_367 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_76**2) - 2 * height[1] / (height[1] ** 2 + k_1_76**2)
    w_368 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_77**2) - 2 * height[1] / (height[1] ** 2 + k_1_77**2)
    w_369 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_78**2) - 2 * height[1] / (height[1] ** 2 + k_1_78**2)
    w_370 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_79**2) - 2 * height[1] / (height[1] ** 2 + k_1_79**2)
    w_371 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_80**2) - 2 * height[1] / (height[1] ** 2 + k_1_80**2)
    w_372 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_81**2) - 2 * height[1] / (height[1] ** 2 + k_1_81**2)
    w_373 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_82**2) - 2 * height[1] / (height[1] ** 2 + k_1_82**2)
    w_374 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_83**2) - 2 * height[1] / (height[1] ** 2 + k_1_83**2)
    w_375 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_84**2) - 2 * height[1] / (height[1] ** 2 + k_1_84**2)
    w_376 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_85**2) - 2 * height[1] / (height[1] ** 2 + k_1_85**2)
    w_377 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_86**2) - 2 * height[1] / (height[1] ** 2 + k_1_86**2)
    w_378 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_87**2) - 2 * height[1] / (height[1] ** 2 + k_1_87**2)
    w_379 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_88**2) - 2 * height[1] / (height[1] ** 2 + k_1_88**2)
    w_380 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_89**2) - 2 * height[1] / (height[1] ** 2 + k_1_89**2)
    w_381 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_90**2) - 2 * height[1] / (height[1] ** 2 + k_1_90**2)
    w_382 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_91**2) - 2 * height[1] / (height[1] ** 2 + k_1_91**2)
    w_383 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_92**2) - 2 * height[1] / (height[1] ** 2 + k_1_92**2)
    w_384 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_93**2) - 2 * height[1] / (height[1] ** 2 + k_1_93**2)
    w_385 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_94**2) - 2 * height[1] / (height[1] ** 2 + k_1_94**2)
    w_386 = 5 - 2 * height[0] / (height[0] ** 2 + k_1_95**2) - 2 * height[1] / (height[1] ** 2 + k_1_95**2)
    k_2_1 = k_1_1 - w_197 / w_292
    k_2_2 = k_1_2 - w_198 / w_293
    k_2_3 = k_1_3 - w_199 / w_294
    k_2_4 = k_1_4 - w_200 / w_295
    k_2_5 = k_1_5 - w_201 / w_296
    k_2_6 = k_1_6 - w_202 / w_297
    k_2_7 = k_1_7 - w_203 / w_298
    k_2_8 = k_1_8 - w_204 / w_299
    k_2_9 = k_1_9 - w_205 / w_300
    k_2_10 = k_1_10 - w_206 / w_301
    k_2_11 = k_1_11 - w_207 / w_302
    k_2_12 = k_1_12 - w_208 / w_303
    k_2_13 = k_1_13 - w_209 / w_304
    k_2_14 = k_1_14 - w_210 / w_305
    k_2_15 = k_1_15 - w_211 / w_306
    k_2_16 = k_1_16 - w_212 / w_307
    k_2_17 = k_1_17 - w_213 / w_308
    k_2_18 = k_1_18 - w_214 / w_309
    k_2_19 = k_1_19 - w_215 / w_310
    k_2_20 = k_1_20 - w_216 / w_311
    k_2_21 = k_1_21 - w_217 / w_312
    k_2_22 = k_1_22 - w_218 / w_313
    k_2_23 = k_1_23 - w_219 / w_314
    k_2_24 = k_1_24 - w_220 / w_315
    k_2_25 = k_1_25 - w_221 / w_316
    k_2_26 = k_1_26 - w_222 / w_317
    k_2_27 = k_1_27 - w_223 / w_318
    k_2_28 = k_1_28 - w_224 / w_319
    k_2_29 = k_1_29 - w_225 / w_320
    k_2_30 = k_1_30 - w_226 / w_321
    k_2_31 = k_1_31 - w_227 / w_322
    k_2_32 = k_1_32 - w_228 / w_323
    k_2_33 = k_1_33 - w_229 / w_324
    k_2_34 = k_1_34 - w_230 / w_325
    k_2_35 = k_1_35 - w_231 / w_326
    k_2_36 = k_1_36 - w_232 / w_327
    k_2_37 = k_1_37 - w_233 / w_328
    k_2_38 = k_1_38 - w_234 / w_329
    k_2_39 = k_1_39 - w_235 / w_330
    k_2_40 = k_1_40 - w_236 / w_331
    k_2_41 = k_1_41 - w_237 / w_332
    k_2_42 = k_1_42 - w_238 / w_333
    k_2_43 = k_1_43 - w_239 / w_334
    k_2_44 = k_1_44 - w_240 / w_335
    k_2_45 = k_1_45 - w_241 / w_336
    k_2_46 = k_1_46 - w_242 / w_337
    k_2_47 = k_1_47 - w_243 / w_338
    k_2_48 = k_1_48 - w_244 / w_339
    k_2_49 = k_1_49 - w_245 / w_340
    k_2_50 = k_1_50 - w_246 / w_341
    k_2_51 = k_1_51 - w_247 / w_342
    k_2_52 = k_1_52 - w_248 / w_343
    k_2_53 = k_1_53 - w_249 / w_344
    k_2_54 = k_1_54 - w_250 / w_345
    k_2_55 = k_1_55 - w_251 / w_346
    k_2_56 = k_1_56 - w_252 / w_347
    k_2_57 = k_1_57 - w_253 / w_348
    k_2_58 = k_1_58 - w_254 / w_349
    k_2_59 = k_1_59 - w_255 / w_350
    k_2_60 = k_1_60 - w_256 / w_351
    k_2_61 = k_1_61 - w_257 / w_352
    k_2_62 = k_1_62 - w_258 / w_353
    k_2_63 = k_1_63 - w_259 / w_354
    k_2_64 = k_1_64 - w_260 / w_355
    k_2_65 = k_1_65 - w_261 / w_356
    k_2_66 = k_1_66 - w_262 / w_357
    k_2_67 = k_1_67 - w_263 / w_358
    k_2_68 = k_1_68 - w_264 / w_359
    k_2_69 = k_1_69 - w_265 / w_360
    k_2_70 = k_1_70 - w_266 / w_361
    k_2_71 = k_1_71 - w_267 / w_362
    k_2_72 = k_1_72 - w_268 / w_363
    k_2_73 = k_1_73 - w_269 / w_364
    k_2_74 = k_1_74 - w_270 / w_365
    k_2_75 = k_1_75 - w_271 / w_366
    k_2_76 = k_1_76 - w_272 / w_367
    k_2_77 = k_1_77 - w_273 / w_368
    k_2_78 = k_1_78 - w_274 / w_369
    k_2_79 = k_1_79 - w_275 / w_370
    k_2_80 = k_1_80 - w_276 / w_371
    k_2_81 = k_1_81 - w_277 / w_372
    k_2_82 = k_1_82 - w_278 / w_373
    k_2_83 = k_1_83 - w_279 / w_374
    k_2_84 = k_1_84 - w_280 / w_375
    k_2_85 = k_1_85 - w_281 / w_376
    k_2_86 = k_1_86 - w_282 / w_377
    k_2_87 = k_1_87 - w_283 / w_378
    k_2_88 = k_1_88 - w_284 / w_379
    k_2_89 = k_1_89 - w_285 / w_380
    k_2_90 = k_1_90 - w_286 / w_381
    k_2_91 = k_1_91 - w_287 / w_382
    k_2_92 = k_1_92 - w_288 / w_383
    k_2_93 = k_1_93 - w_289 / w_384
    k_2_94 = k_1_94 - w_290 / w_385
    k_2_95 = k_1_95 - w_291 / w_386
    w_387 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_1**2) - 2 * height[1] / (height[1] ** 2 + k_2_1**2)
    w_388 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_2**2) - 2 * height[1] / (height[1] ** 2 + k_2_2**2)
    w_389 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_3**2) - 2 * height[1] / (height[1] ** 2 + k_2_3**2)
    w_390 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_4**2) - 2 * height[1] / (height[1] ** 2 + k_2_4**2)
    w_391 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_5**2) - 2 * height[1] / (height[1] ** 2 + k_2_5**2)
    w_392 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_6**2) - 2 * height[1] / (height[1] ** 2 + k_2_6**2)
    w_393 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_7**2) - 2 * height[1] / (height[1] ** 2 + k_2_7**2)
    w_394 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_8**2) - 2 * height[1] / (height[1] ** 2 + k_2_8**2)
    w_395 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_9**2) - 2 * height[1] / (height[1] ** 2 + k_2_9**2)
    w_396 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_10**2) - 2 * height[1] / (height[1] ** 2 + k_2_10**2)
    w_397 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_11**2) - 2 * height[1] / (height[1] ** 2 + k_2_11**2)
    w_398 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_12**2) - 2 * height[1] / (height[1] ** 2 + k_2_12**2)
    w_399 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_13**2) - 2 * height[1] / (height[1] ** 2 + k_2_13**2)
    w_400 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_14**2) - 2 * height[1] / (height[1] ** 2 + k_2_14**2)
    w_401 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_15**2) - 2 * height[1] / (height[1] ** 2 + k_2_15**2)
    w_402 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_16**2) - 2 * height[1] / (height[1] ** 2 + k_2_16**2)
    w_403 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_17**2) - 2 * height[1] / (height[1] ** 2 + k_2_17**2)
    w_404 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_18**2) - 2 * height[1] / (height[1] ** 2 + k_2_18**2)
    w_405 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_19**2) - 2 * height[1] / (height[1] ** 2 + k_2_19**2)
    w_406 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_20**2) - 2 * height[1] / (height[1] ** 2 + k_2_20**2)
    w_407 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_21**2) - 2 * height[1] / (height[1] ** 2 + k_2_21**2)
    w_408 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_22**2) - 2 * height[1] / (height[1] ** 2 + k_2_22**2)
    w_409 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_23**2) - 2 * height[1] / (height[1] ** 2 + k_2_23**2)
    w_410 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_24**2) - 2 * height[1] / (height[1] ** 2 + k_2_24**2)
    w_411 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_25**2) - 2 * height[1] / (height[1] ** 2 + k_2_25**2)
    w_412 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_26**2) - 2 * height[1] / (height[1] ** 2 + k_2_26**2)
    w_413 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_27**2) - 2 * height[1] / (height[1] ** 2 + k_2_27**2)
    w_414 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_28**2) - 2 * height[1] / (height[1] ** 2 + k_2_28**2)
    w_415 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_29**2) - 2 * height[1] / (height[1] ** 2 + k_2_29**2)
    w_416 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_30**2) - 2 * height[1] / (height[1] ** 2 + k_2_30**2)
    w_417 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_31**2) - 2 * height[1] / (height[1] ** 2 + k_2_31**2)
    w_418 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_32**2) - 2 * height[1] / (height[1] ** 2 + k_2_32**2)
    w_419 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_33**2) - 2 * height[1] / (height[1] ** 2 + k_2_33**2)
    w_420 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_34**2) - 2 * height[1] / (height[1] ** 2 + k_2_34**2)
    w_421 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_35**2) - 2 * height[1] / (height[1] ** 2 + k_2_35**2)
    w_422 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_36**2) - 2 * height[1] / (height[1] ** 2 + k_2_36**2)
    w_423 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_37**2) - 2 * height[1] / (height[1] ** 2 + k_2_37**2)
    w_424 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_38**2) - 2 * height[1] / (height[1] ** 2 + k_2_38**2)
    w_425 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_39**2) - 2 * height[1] / (height[1] ** 2 + k_2_39**2)
    w_426 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_40**2) - 2 * height[1] / (height[1] ** 2 + k_2_40**2)
    w_427 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_41**2) - 2 * height[1] / (height[1] ** 2 + k_2_41**2)
    w_428 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_42**2) - 2 * height[1] / (height[1] ** 2 + k_2_42**2)
    w_429 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_43**2) - 2 * height[1] / (height[1] ** 2 + k_2_43**2)
    w_430 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_44**2) - 2 * height[1] / (height[1] ** 2 + k_2_44**2)
    w_431 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_45**2) - 2 * height[1] / (height[1] ** 2 + k_2_45**2)
    w_432 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_46**2) - 2 * height[1] / (height[1] ** 2 + k_2_46**2)
    w_433 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_47**2) - 2 * height[1] / (height[1] ** 2 + k_2_47**2)
    w_434 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_48**2) - 2 * height[1] / (height[1] ** 2 + k_2_48**2)
    w_435 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_49**2) - 2 * height[1] / (height[1] ** 2 + k_2_49**2)
    w_436 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_50**2) - 2 * height[1] / (height[1] ** 2 + k_2_50**2)
    w_437 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_51**2) - 2 * height[1] / (height[1] ** 2 + k_2_51**2)
    w_438 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_52**2) - 2 * height[1] / (height[1] ** 2 + k_2_52**2)
    w_439 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_53**2) - 2 * height[1] / (height[1] ** 2 + k_2_53**2)
    w_440 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_54**2) - 2 * height[1] / (height[1] ** 2 + k_2_54**2)
    w_441 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_55**2) - 2 * height[1] / (height[1] ** 2 + k_2_55**2)
    w_442 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_56**2) - 2 * height[1] / (height[1] ** 2 + k_2_56**2)
    w_443 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_57**2) - 2 * height[1] / (height[1] ** 2 + k_2_57**2)
    w_444 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_58**2) - 2 * height[1] / (height[1] ** 2 + k_2_58**2)
    w_445 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_59**2) - 2 * height[1] / (height[1] ** 2 + k_2_59**2)
    w_446 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_60**2) - 2 * height[1] / (height[1] ** 2 + k_2_60**2)
    w_447 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_61**2) - 2 * height[1] / (height[1] ** 2 + k_2_61**2)
    w_448 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_62**2) - 2 * height[1] / (height[1] ** 2 + k_2_62**2)
    w_449 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_63**2) - 2 * height[1] / (height[1] ** 2 + k_2_63**2)
    w_450 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_64**2) - 2 * height[1] / (height[1] ** 2 + k_2_64**2)
    w_451 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_65**2) - 2 * height[1] / (height[1] ** 2 + k_2_65**2)
    w_452 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_66**2) - 2 * height[1] / (height[1] ** 2 + k_2_66**2)
    w_453 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_67**2) - 2 * height[1] / (height[1] ** 2 + k_2_67**2)
    w_454 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_68**2) - 2 * height[1] / (height[1] ** 2 + k_2_68**2)
    w_455 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_69**2) - 2 * height[1] / (height[1] ** 2 + k_2_69**2)
    w_456 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_70**2) - 2 * height[1] / (height[1] ** 2 + k_2_70**2)
    w_457 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_71**2) - 2 * height[1] / (height[1] ** 2 + k_2_71**2)
    w_458 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_72**2) - 2 * height[1] / (height[1] ** 2 + k_2_72**2)
    w_459 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_73**2) - 2 * height[1] / (height[1] ** 2 + k_2_73**2)
    w_460 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_74**2) - 2 * height[1] / (height[1] ** 2 + k_2_74**2)
    w_461 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_75**2) - 2 * height[1] / (height[1] ** 2 + k_2_75**2)
    w_462 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_76**2) - 2 * height[1] / (height[1] ** 2 + k_2_76**2)
    w_463 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_77**2) - 2 * height[1] / (height[1] ** 2 + k_2_77**2)
    w_464 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_78**2) - 2 * height[1] / (height[1] ** 2 + k_2_78**2)
    w_465 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_79**2) - 2 * height[1] / (height[1] ** 2 + k_2_79**2)
    w_466 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_80**2) - 2 * height[1] / (height[1] ** 2 + k_2_80**2)
    w_467 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_81**2) - 2 * height[1] / (height[1] ** 2 + k_2_81**2)
    w_468 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_82**2) - 2 * height[1] / (height[1] ** 2 + k_2_82**2)
    w_469 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_83**2) - 2 * height[1] / (height[1] ** 2 + k_2_83**2)
    w_470 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_84**2) - 2 * height[1] / (height[1] ** 2 + k_2_84**2)
    w_471 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_85**2) - 2 * height[1] / (height[1] ** 2 + k_2_85**2)
    w_472 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_86**2) - 2 * height[1] / (height[1] ** 2 + k_2_86**2)
    w_473 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_87**2) - 2 * height[1] / (height[1] ** 2 + k_2_87**2)
    w_474 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_88**2) - 2 * height[1] / (height[1] ** 2 + k_2_88**2)
    w_475 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_89**2) - 2 * height[1] / (height[1] ** 2 + k_2_89**2)
    w_476 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_90**2) - 2 * height[1] / (height[1] ** 2 + k_2_90**2)
    w_477 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_91**2) - 2 * height[1] / (height[1] ** 2 + k_2_91**2)
    w_478 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_92**2) - 2 * height[1] / (height[1] ** 2 + k_2_92**2)
    w_479 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_93**2) - 2 * height[1] / (height[1] ** 2 + k_2_93**2)
    w_480 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_94**2) - 2 * height[1] / (height[1] ** 2 + k_2_94**2)
    w_481 = 5 - 2 * height[0] / (height[0] ** 2 + k_2_95**2) - 2 * height[1] / (height[1] ** 2 + k_2_95**2)
    w_482 = 9 * (5 - 2 * height[0] / height[0] ** 2 - 2 * height[1] / height[1] ** 2)
    residue_1 = 0.8624572158829398 / (w_387 * (1 + k_2_1**2) ** 2 * (k_2_1**2 + 9))
    residue_2 = -0.8624572158829398 / (w_388 * (1 + k_2_2**2) ** 2 * (k_2_2**2 + 9))
    residue_3 = 0.8624572158829398 / (w_389 * (1 + k_2_3**2) ** 2 * (k_2_3**2 + 9))
    residue_4 = -0.8624572158829398 / (w_390 * (1 + k_2_4**2) ** 2 * (k_2_4**2 + 9))
    residue_5 = 0.8624572158829398 / (w_391 * (1 + k_2_5**2) ** 2 * (k_2_5**2 + 9))
    residue_6 = -0.8624572158829398 / (w_392 * (1 + k_2_6**2) ** 2 * (k_2_6**2 + 9))
    residue_7 = 0.8624572158829398 / (w_393 * (1 + k_2_7**2) ** 2 * (k_2_7**2 + 9))
    residue_8 = -0.8624572158829398 / (w_394 * (1 + k_2_8**2) ** 2 * (k_2_8**2 + 9))
    residue_9 = 0.8624572158829398 / (w_395 * (1 + k_2_9**2) ** 2 * (k_2_9**2 + 9))
    residue_10 = -0.8624572158829398 / (w_396 * (1 + k_2_10**2) ** 2 * (k_2_10**2 + 9))
    residue_11 = 0.8624572158829398 / (w_397 * (1 + k_2_11**2) ** 2 * (k_2_11**2 + 9))
    residue_12 = -0.8624572158829398 / (w_398 * (1 + k_2_12**2) ** 2 * (k_2_12**2 + 9))
    residue_13 = 0.8624572158829398 / (w_399 * (1 + k_2_13**2) ** 2 * (k_2_13**2 + 9))
    residue_14 = -0.8624572158829398 / (w_400 * (1 + k_2_14**2) ** 2 * (k_2_14**2 + 9))
    residue_15 = 0.8624572158829398 / (w_401 * (1 + k_2_15**2) ** 2 * (k_2_15**2 + 9))
    residue_16 = -0.8624572158829398 / (w_402 * (1 + k_2_16**2) ** 2 * (k_2_16**2 + 9))
    residue_17 = 0.8624572158829398 / (w_403 * (1 + k_2_17**2) ** 2 * (k_2_17**2 + 9))
    residue_18 = -0.8624572158829398 / (w_404 * (1 + k_2_18**2) ** 2 * (k_2_18**2 + 9))
    residue_19 = 0.8624572158829398 / (w_405 * (1 + k_2_19**2) ** 2 * (k_2_19**2 + 9))
    residue_20 = -0.8624572158829398 / (w_406 * (1 + k_2_20**2) ** 2 * (k_2_20**2 + 9))
    residue_21 = 0.8624572158829398 / (w_407 * (1 + k_2_21**2) ** 2 * (k_2_21**2 + 9))
    residue_22 = -0.8624572158829398 / (w_408 * (1 + k_2_22**2) ** 2 * (k_2_22**2 + 9))
    residue_23 = 0.8624572158829398 / (w_409 * (1 + k_2_23**2) ** 2 * (k_2_23**2 + 9))
    residue_24 = -0.8624572158829398 / (w_410 * (1 + k_2_24**2) ** 2 * (k_2_24**2 + 9))
    residue_25 = 0.8624572158829398 / (w_411 * (1 + k_2_25**2) ** 2 * (k_2_25**2 + 9))
    residue_26 = -0.8624572158829398 / (w_412 * (1 + k_2_26**2) ** 2 * (k_2_26**2 + 9))
    residue_27 = 0.8624572158829398 / (w_413 * (1 + k_2_27**2) ** 2 * (k_2_27**2 + 9))
    residue_28 = -0.8624572158829398 / (w_414 * (1 + k_2_28**2) ** 2 * (k_2_28**2 + 9))
    residue_29 = 0.8624572158829398 / (w_415 * (1 + k_2_29**2) ** 2 * (k_2_29**2 + 9))
    residue_30 = -0.8624572158829398 / (w_416 * (1 + k_2_30**2) ** 2 * (k_2_30**2 + 9))
    residue_31 = 0.8624572158829398 / (w_417 * (1 + k_2_31**2) ** 2 * (k_2_31**2 + 9))
    residue_32 = -0.8624572158829398 / (w_418 * (1 + k_2_32**2) ** 2 * (k_2_32**2 + 9))
    residue_33 = 0.8624572158829398 / (w_419 * (1 + k_2_33**2) ** 2 * (k_2_33**2 + 9))
    residue_34 = -0.8624572158829398 / (w_420 * (1 + k_2_34**2) ** 2 * (k_2_34**2 + 9))
    residue_35 = 0.8624572158829398 / (w_421 * (1 + k_2_35**2) ** 2 * (k_2_35**2 + 9))
    residue_36 = -0.8624572158829398 / (w_422 * (1 + k_2_36**2) ** 2 * (k_2_36**2 + 9))
    residue_37 = 0.8624572158829398 / (w_423 * (1 + k_2_37**2) ** 2 * (k_2_37**2 + 9))
    residue_38 = -0.8624572158829398 / (w_424 * (1 + k_2_38**2) ** 2 * (k_2_38**2 + 9))
    residue_39 = 0.8624572158829398 / (w_425 * (1 + k_2_39**2) ** 2 * (k_2_39**2 + 9))
    residue_40 = -0.8624572158829398 / (w_426 * (1 + k_2_40**2) ** 2 * (k_2_40**2 + 9))
    residue_41 = 0.8624572158829398 / (w_427 * (1 + k_2_41**2) ** 2 * (k_2_41**2 + 9))
    residue_42 = -0.8624572158829398 / (w_428 * (1 + k_2_42**2) ** 2 * (k_2_42**2 + 9))
    residue_43 = 0.8624572158829398 / (w_429 * (1 + k_2_43**2) ** 2 * (k_2_43**2 + 9))
    residue_44 = -0.8624572158829398 / (w_430 * (1 + k_2_44**2) ** 2 * (k_2_44**2 + 9))
    residue_45 = 0.8624572158829398 / (w_431 * (1 + k_2_45**2) ** 2 * (k_2_45**2 + 9))
    residue_46 = -0.8624572158829398 / (w_432 * (1 + k_2_46**2) ** 2 * (k_2_46**2 + 9))
    residue_47 = 0.8624572158829398 / (w_433 * (1 + k_2_47**2) ** 2 * (k_2_47**2 + 9))
    residue_48 = -0.8624572158829398 / (w_434 * (1 + k_2_48**2) ** 2 * (k_2_48**2 + 9))
    residue_49 = 0.8624572158829398 / (w_435 * (1 + k_2_49**2) ** 2 * (k_2_49**2 + 9))
    residue_50 = -0.8624572158829398 / (w_436 * (1 + k_2_50**2) ** 2 * (k_2_50**2 + 9))
    residue_51 = 0.8624572158829398 / (w_437 * (1 + k_2_51**2) ** 2 * (k_2_51**2 + 9))
    residue_52 = -0.8624572158829398 / (w_438 * (1 + k_2_52**2) ** 2 * (k_2_52**2 + 9))
    residue_53 = 0.8624572158829398 / (w_439 * (1 + k_2_53**2) ** 2 * (k_2_53**2 + 9))
    residue_54 = -0.8624572158829398 / (w_440 * (1 + k_2_54**2) ** 2 * (k_2_54**2 + 9))
    residue_55 = 0.8624572158829398 / (w_441 * (1 + k_2_55**2) ** 2 * (k_2_55**2 + 9))
    residue_56 = -0.8624572158829398 / (w_442 * (1 + k_2_56**2) ** 2 * (k_2_56**2 + 9))
    residue_57 = 0.8624572158829398 / (w_443 * (1 + k_2_57**2) ** 2 * (k_2_57**2 + 9))
    residue_58 = -0.8624572158829398 / (w_444 * (1 + k_2_58**2) ** 2 * (k_2_58**2 + 9))
    residue_59 = 0.8624572158829398 / (w_445 * (1 + k_2_59**2) ** 2 * (k_2_59**2 + 9))
    residue_60 = -0.8624572158829398 / (w_446 * (1 + k_2_60**2) ** 2 * (k_2_60**2 + 9))
    residue_61 = 0.8624572158829398 / (w_447 * (1 + k_2_61**2) ** 2 * (k_2_61**2 + 9))
    residue_62 = -0.8624572158829398 / (w_448 * (1 + k_2_62**2) ** 2 * (k_2_62**2 + 9))
    residue_63 = 0.8624572158829398 / (w_449 * (1 + k_2_63**2) ** 2 * (k_2_63**2 + 9))
    residue_64 = -0.8624572158829398 / (w_450 * (1 + k_2_64**2) ** 2 * (k_2_64**2 + 9))
    residue_65 = 0.8624572158829398 / (w_451 * (1 + k_2_65**2) ** 2 * (k_2_65**2 + 9))
    residue_66 = -0.8624572158829398 / (w_452 * (1 + k_2_66**2) ** 2 * (k_2_66**2 + 9))
    residue_67 = 0.8624572158829398 / (w_453 * (1 + k_2_67**2) ** 2 * (k_2_67**2 + 9))
    residue_68 = -0.8624572158829398 / (w_454 * (1 + k_2_68**2) ** 2 * (k_2_68**2 + 9))
    residue_69 = 0.8624572158829398 / (w_455 * (1 + k_2_69**2) ** 2 * (k_2_69**2 + 9))
    residue_70 = -0.8624572158829398 / (w_456 * (1 + k_2_70**2) ** 2 * (k_2_70**2 + 9))
    residue_71 = 0.8624572158829398 / (w_457 * (1 + k_2_71**2) ** 2 * (k_2_71**2 + 9))
    residue_72 = -0.8624572158829398 / (w_458 * (1 + k_2_72**2) ** 2 * (k_2_72**2 + 9))
    residue_73 = 0.8624572158829398 / (w_459 * (1 + k_2_73**2) ** 2 * (k_2_73**2 + 9))
    residue_74 = -0.8624572158829398 / (w_460 * (1 + k_2_74**2) ** 2 * (k_2_74**2 + 9))
    residue_75 = 0.8624572158829398 / (w_461 * (1 + k_2_75**2) ** 2 * (k_2_75**2 + 9))
    residue_76 = -0.8624572158829398 / (w_462 * (1 + k_2_76**2) ** 2 * (k_2_76**2 + 9))
    residue_77 = 0.8624572158829398 / (w_463 * (1 + k_2_77**2) ** 2 * (k_2_77**2 + 9))
    residue_78 = -0.8624572158829398 / (w_464 * (1 + k_2_78**2) ** 2 * (k_2_78**2 + 9))
    residue_79 = 0.8624572158829398 / (w_465 * (1 + k_2_79**2) ** 2 * (k_2_79**2 + 9))
    residue_80 = -0.8624572158829398 / (w_466 * (1 + k_2_80**2) ** 2 * (k_2_80**2 + 9))
    residue_81 = 0.8624572158829398 / (w_467 * (1 + k_2_81**2) ** 2 * (k_2_81**2 + 9))
    residue_82 = -0.8624572158829398 / (w_468 * (1 + k_2_82**2) ** 2 * (k_2_82**2 + 9))
    residue_83 = 0.8624572158829398 / (w_469 * (1 + k_2_83**2) ** 2 * (k_2_83**2 + 9))
    residue_84 = -0.8624572158829398 / (w_470 * (1 + k_2_84**2) ** 2 * (k_2_84**2 + 9))
    residue_85 = 0.8624572158829398 / (w_471 * (1 + k_2_85**2) ** 2 * (k_2_85**2 + 9))
    residue_86 = -0.8624572158829398 / (w_472 * (1 + k_2_86**2) ** 2 * (k_2_86**2 + 9))
    residue_87 = 0.8624572158829398 / (w_473 * (1 + k_2_87**2) ** 2 * (k_2_87**2 + 9))
    residue_88 = -0.8624572158829398 / (w_474 * (1 + k_2_88**2) ** 2 * (k_2_88**2 + 9))
    residue_89 = 0.8624572158829398 / (w_475 * (1 + k_2_89**2) ** 2 * (k_2_89**2 + 9))
    residue_90 = -0.8624572158829398 / (w_476 * (1 + k_2_90**2) ** 2 * (k_2_90**2 + 9))
    residue_91 = 0.8624572158829398 / (w_477 * (1 + k_2_91**2) ** 2 * (k_2_91**2 + 9))
    residue_92 = -0.8624572158829398 / (w_478 * (1 + k_2_92**2) ** 2 * (k_2_92**2 + 9))
    residue_93 = 0.8624572158829398 / (w_479 * (1 + k_2_93**2) ** 2 * (k_2_93**2 + 9))
    residue_94 = -0.8624572158829398 / (w_480 * (1 + k_2_94**2) ** 2 * (k_2_94**2 + 9))
    residue_95 = 0.8624572158829398 / (w_481 * (1 + k_2_95**2) ** 2 * (k_2_95**2 + 9))
    weight_1_1 = -residue_1 * (k_2_1 / 2)
    weight_1_2 = -residue_2 * (k_2_2 / 2)
    weight_1_3 = -residue_3 * (k_2_3 / 2)
    weight_1_4 = -residue_4 * (k_2_4 / 2)
    weight_1_5 = -residue_5 * (k_2_5 / 2)
    weight_1_6 = -residue_6 * (k_2_6 / 2)
    weight_1_7 = -residue_7 * (k_2_7 / 2)
    weight_1_8 = -residue_8 * (k_2_8 / 2)
    weight_1_9 = -residue_9 * (k_2_9 / 2)
    weight_1_10 = -residue_10 * (k_2_10 / 2)
    weight_1_11 = -residue_11 * (k_2_11 / 2)
    weight_1_12 = -residue_12 * (k_2_12 / 2)
    weight_1_13 = -residue_13 * (k_2_13 / 2)
    weight_1_14 = -residue_14 * (k_2_14 / 2)
    weight_1_15 = -residue_15 * (k_2_15 / 2)
    weight_1_16 = -residue_16 * (k_2_16 / 2)
    weight_1_17 = -residue_17 * (k_2_17 / 2)
    weight_1_18 = -residue_18 * (k_2_18 / 2)
    weight_1_19 = -residue_19 * (k_2_19 / 2)
    weight_1_20 = -residue_20 * (k_2_20 / 2)
    weight_1_21 = -residue_21 * (k_2_21 / 2)
    weight_1_22 = -residue_22 * (k_2_22 / 2)
    weight_1_23 = -residue_23 * (k_2_23 / 2)
    weight_1_24 = -residue_24 * (k_2_24 / 2)
    weight_1_25 = -residue_25 * (k_2_25 / 2)
    weight_1_26 = -residue_26 * (k_2_26 / 2)
    weight_1_27 = -residue_27 * (k_2_27 / 2)
    weight_1_28 = -residue_28 * (k_2_28 / 2)
    weight_1_29 = -residue_29 * (k_2_29 / 2)
    weight_1_30 = -residue_30 * (k_2_30 / 2)
    weight_1_31 = -residue_31 * (k_2_31 / 2)
    weight_1_32 = -residue_32 * (k_2_32 / 2)
    weight_1_33 = -residue_33 * (k_2_33 / 2)
    weight_1_34 = -residue_34 * (k_2_34 / 2)
    weight_1_35 = -residue_35 * (k_2_35 / 2)
    weight_1_36 = -residue_36 * (k_2_36 / 2)
    weight_1_37 = -residue_37 * (k_2_37 / 2)
    weight_1_38 = -residue_38 * (k_2_38 / 2)
    weight_1_39 = -residue_39 * (k_2_39 / 2)
    weight_1_40 = -residue_40 * (k_2_40 / 2)
    weight_1_41 = -residue_41 * (k_2_41 / 2)
    weight_1_42 = -residue_42 * (k_2_42 / 2)
    weight_1_43 = -residue_43 * (k_2_43 / 2)
    weight_1_44 = -residue_44 * (k_2_44 / 2)
    weight_1_45 = -residue_45 * (k_2_45 / 2)
    weight_1_46 = -residue_46 * (k_2_46 / 2)
    weight_1_47 = -residue_47 * (k_2_47 / 2)
    weight_1_48 = -residue_48 * (k_2_48 / 2)
    weight_1_49 = -residue_49 * (k_2_49 / 2)
    weight_1_50 = -residue_50 * (k_2_50 / 2)
    weight_1_51 = -residue_51 * (k_2_51 / 2)
    weight_1_52 = -residue_52 * (k_2_52 / 2)
    weight_1_53 = -residue_53 * (k_2_53 / 2)
    weight_1_54 = -residue_54 * (k_2_54 / 2)
    weight_1_55 = -residue_55 * (k_2_55 / 2)
    weight_1_56 = -residue_56 * (k_2_56 / 2)
    weight_1_57 = -residue_57 * (k_2_57 / 2)
    weight_1_58 = -residue_58 * (k_2_58 / 2)
    weight_1_59 = -residue_59 * (k_2_59 / 2)
    weight_1_60 = -residue_60 * (k_2_60 / 2)
    weight_1_61 = -residue_61 * (k_2_61 / 2)
    weight_1_62 = -residue_62 * (k_2_62 / 2)
    weight_1_63 = -residue_63 * (k_2_63 / 2)
    weight_1_64 = -residue_64 * (k_2_64 / 2)
    weight_1_65 = -residue_65 * (k_2_65 / 2)
    weight_1_66 = -residue_66 * (k_2_66 / 2)
    weight_1_67 = -residue_67 * (k_2_67 / 2)
    weight_1_68 = -residue_68 * (k_2_68 / 2)
    weight_1_69 = -residue_69 * (k_2_69 / 2)
    weight_1_70 = -residue_70 * (k_2_70 / 2)
    weight_1_71 = -residue_71 * (k_2_71 / 2)
    weight_1_72 = -residue_72 * (k_2_72 / 2)
    weight_1_73 = -residue_73 * (k_2_73 / 2)
    weight_1_74 = -residue_74 * (k_2_74 / 2)
    weight_1_75 = -residue_75 * (k_2_75 / 2)
    weight_1_76 = -residue_76 * (k_2_76 / 2)
    weight_1_77 = -residue_77 * (k_2_77 / 2)
    weight_1_78 = -residue_78 * (k_2_78 / 2)
    weight_1_79 = -residue_79 * (k_2_79 / 2)
    weight_1_80 = -residue_80 * (k_2_80 / 2)
    weight_1_81 = -residue_81 * (k_2_81 / 2)
    weight_1_82 = -residue_82 * (k_2_82 / 2)
    weight_1_83 = -residue_83 * (k_2_83 / 2)
    weight_1_84 = -residue_84 * (k_2_84 / 2)
    weight_1_85 = -residue_85 * (k_2_85 / 2)
    weight_1_86 = -residue_86 * (k_2_86 / 2)
    weight_1_87 = -residue_87 * (k_2_87 / 2)
    weight_1_88 = -residue_88 * (k_2_88 / 2)
    weight_1_89 = -residue_89 * (k_2_89 / 2)
    weight_1_90 = -residue_90 * (k_2_90 / 2)
    weight_1_91 = -residue_91 * (k_2_91 / 2)
    weight_1_92 = -residue_92 * (k_2_92 / 2)
    weight_1_93 = -residue_93 * (k_2_93 / 2)
    weight_1_94 = -residue_94 * (k_2_94 / 2)
    weight_1_95 = -residue_95 * (k_2_95 / 2)
    w_546 = image[0] + image[1] + (image[1] + image[2])
    w_547 = image[1] + image[2] + (image[2] + image[3])
    w_548 = image[2] + image[3] + (image[3] + image[4])
    w_549 = image[3] + image[4] + (image[4] + image[5])
    w_550 = image[4] + image[5] + (image[5] + image[6])
    w_551 = image[5] + image[6] + image[6]
    weight_2_1 = residue_1 * (-k_2_1 / 2) ** 2
    weight_2_2 = residue_2 * (-k_2_2 / 2) ** 2
    weight_2_3 = residue_3 * (-k_2_3 / 2) ** 2
    weight_2_4 = residue_4 * (-k_2_4 / 2) ** 2
    weight_2_5 = residue_5 * (-k_2_5 / 2) ** 2
    weight_2_6 = residue_6 * (-k_2_6 / 2) ** 2
    weight_2_7 = residue_7 * (-k_2_7 / 2) ** 2
    weight_2_8 = residue_8 * (-k_2_8 / 2) ** 2
    weight_2_9 = residue_9 * (-k_2_9 / 2) ** 2
    weight_2_10 = residue_10 * (-k_2_10 / 2) ** 2
    weight_2_11 = residue_11 * (-k_2_11 / 2) ** 2
    weight_2_12 = residue_12 * (-k_2_12 / 2) ** 2
    weight_2_13 = residue_13 * (-k_2_13 / 2) ** 2
    weight_2_14 = residue_14 * (-k_2_14 / 2) ** 2
    weight_2_15 = residue_15 * (-k_2_15 / 2) ** 2
    weight_2_16 = residue_16 * (-k_2_16 / 2) ** 2
    weight_2_17 = residue_17 * (-k_2_17 / 2) ** 2
    weight_2_18 = residue_18 * (-k_2_18 / 2) ** 2
    weight_2_19 = residue_19 * (-k_2_19 / 2) ** 2
    weight_2_20 = residue_20 * (-k_2_20 / 2) ** 2
    weight_2_21 = residue_21 * (-k_2_21 / 2) ** 2
    weight_2_22 = residue_22 * (-k_2_22 / 2) ** 2
    weight_2_23 = residue_23 * (-k_2_23 / 2) ** 2
    weight_2_24 = residue_24 * (-k_2_24 / 2) ** 2
    weight_2_25 = residue_25 * (-k_2_25 / 2) ** 2
    weight_2_26 = residue_26 * (-k_2_26 / 2) ** 2
    weight_2_27 = residue_27 * (-k_2_27 / 2) ** 2
    weight_2_28 = residue_28 * (-k_2_28 / 2) ** 2
    weight_2_29 = residue_29 * (-k_2_29 / 2) ** 2
    weight_2_30 = residue_30 * (-k_2_30 / 2) ** 2
    weight_2_31 = residue_31 * (-k_2_31 / 2) ** 2
    weight_2_32 = residue_32 * (-k_2_32 / 2) ** 2
    weight_2_33 = residue_33 * (-k_2_33 / 2) ** 2
    weight_2_34 = residue_34 * (-k_2_34 / 2) ** 2
    weight_2_35 = residue_35 * (-k_2_35 / 2) ** 2
    weight_2_36 = residue_36 * (-k_2_36 / 2) ** 2
    weight_2_37 = residue_37 * (-k_2_37 / 2) ** 2
    weight_2_38 = residue_38 * (-k_2_38 / 2) ** 2
    weight_2_39 = residue_39 * (-k_2_39 / 2) ** 2
    weight_2_40 = residue_40 * (-k_2_40 / 2) ** 2
    weight_2_41 = residue_41 * (-k_2_41 / 2) ** 2
    weight_2_42 = residue_42 * (-k_2_42 / 2) ** 2
    weight_2_43 = residue_43 * (-k_2_43 / 2) ** 2
    weight_2_44 = residue_44 * (-k_2_44 / 2) ** 2
    weight_2_45 = residue_45 * (-k_2_45 / 2) ** 2
    weight_2_46 = residue_46 * (-k_2_46 / 2) ** 2
    weight_2_47 = residue_47 * (-k_2_47 / 2) ** 2
    weight_2_48 = residue_48 * (-k_2_48 / 2) ** 2
    weight_2_49 = residue_49 * (-k_2_49 / 2) ** 2
    weight_2_50 = residue_50 * (-k_2_50 / 2) ** 2
    weight_2_51 = residue_51 * (-k_2_51 / 2) ** 2
    weight_2_52 = residue_52 * (-k_2_52 / 2) ** 2
    weight_2_53 = residue_53 * (-k_2_53 / 2) ** 2
    weight_2_54 = residue_54 * (-k_2_54 / 2) ** 2
    weight_2_55 = residue_55 * (-k_2_55 / 2) ** 2
    weight_2_56 = residue_56 * (-k_2_56 / 2) ** 2
    weight_2_57 = residue_57 * (-k_2_57 / 2) ** 2
    weight_2_58 = residue_58 * (-k_2_58 / 2) ** 2
    weight_2_59 = residue_59 * (-k_2_59 / 2) ** 2
    weight_2_60 = residue_60 * (-k_2_60 / 2) ** 2
    weight_2_61 = residue_61 * (-k_2_61 / 2) ** 2
    weight_2_62 = residue_62 * (-k_2_62 / 2) ** 2
    weight_2_63 = residue_63 * (-k_2_63 / 2) ** 2
    weight_2_64 = residue_64 * (-k_2_64 / 2) ** 2
    weight_2_65 = residue_65 * (-k_2_65 / 2) ** 2
    weight_2_66 = residue_66 * (-k_2_66 / 2) ** 2
    weight_2_67 = residue_67 * (-k_2_67 / 2) ** 2
    weight_2_68 = residue_68 * (-k_2_68 / 2) ** 2
    weight_2_69 = residue_69 * (-k_2_69 / 2) ** 2
    weight_2_70 = residue_70 * (-k_2_70 / 2) ** 2
    weight_2_71 = residue_71 * (-k_2_71 / 2) ** 2
    weight_2_72 = residue_72 * (-k_2_72 / 2) ** 2
    weight_2_73 = residue_73 * (-k_2_73 / 2) ** 2
    weight_2_74 = residue_74 * (-k_2_74 / 2) ** 2
    weight_2_75 = residue_75 * (-k_2_75 / 2) ** 2
    weight_2_76 = residue_76 * (-k_2_76 / 2) ** 2
    weight_2_77 = residue_77 * (-k_2_77 / 2) ** 2
    weight_2_78 = residue_78 * (-k_2_78 / 2) ** 2
    weight_2_79 = residue_79 * (-k_2_79 / 2) ** 2
    weight_2_80 = residue_80 * (-k_2_80 / 2) ** 2
    weight_2_81 = residue_81 * (-k_2_81 / 2) ** 2
    weight_2_82 = residue_82 * (-k_2_82 / 2) ** 2
    weight_2_83 = residue_83 * (-k_2_83 / 2) ** 2
    weight_2_84 = residue_84 * (-k_2_84 / 2) ** 2
    weight_2_85 = residue_85 * (-k_2_85 / 2) ** 2
    weight_2_86 = residue_86 * (-k_2_86 / 2) ** 2
    weight_2_87 = residue_87 * (-k_2_87 / 2) ** 2
    weight_2_88 = residue_88 * (-k_2_88 / 2) ** 2
    weight_2_89 = residue_89 * (-k_2_89 / 2) ** 2
    weight_2_90 = residue_90 * (-k_2_90 / 2) ** 2
    weight_2_91 = residue_91 * (-k_2_91 / 2) ** 2
    weight_2_92 = residue_92 * (-k_2_92 / 2) ** 2
    weight_2_93 = residue_93 * (-k_2_93 / 2) ** 2
    weight_2_94 = residue_94 * (-k_2_94 / 2) ** 2
    weight_2_95 = residue_95 * (-k_2_95 / 2) ** 2
    weight_3_1 = residue_1 * (-k_2_1 / 2) ** 3
    weight_3_2 = residue_2 * (-k_2_2 / 2) ** 3
    weight_3_3 = residue_3 * (-k_2_3 / 2) ** 3
    weight_3_4 = residue_4 * (-k_2_4 / 2) ** 3
    weight_3_5 = residue_5 * (-k_2_5 / 2) ** 3
    weight_3_6 = residue_6 * (-k_2_6 / 2) ** 3
    weight_3_7 = residue_7 * (-k_2_7 / 2) ** 3
    weight_3_8 = residue_8 * (-k_2_8 / 2) ** 3
    weight_3_9 = residue_9 * (-k_2_9 / 2) ** 3
    weight_3_10 = residue_10 * (-k_2_10 / 2) ** 3
    weight_3_11 = residue_11 * (-k_2_11 / 2) ** 3
    weight_3_12 = residue_12 * (-k_2_12 / 2) ** 3
    weight_3_13 = residue_13 * (-k_2_13 / 2) ** 3
    weight_3_14 = residue_14 * (-k_2_14 / 2) ** 3
    weight_3_15 = residue_15 * (-k_2_15 / 2) ** 3
    weight_3_16 = residue_16 * (-k_2_16 / 2) ** 3
    weight_3_17 = residue_17 * (-k_2_17 / 2) ** 3
    weight_3_18 = residue_18 * (-k_2_18 / 2) ** 3
    weight_3_19 = residue_19 * (-k_2_19 / 2) ** 3
    weight_3_20 = residue_20 * (-k_2_20 / 2) ** 3
    weight_3_21 = residue_21 * (-k_2_21 / 2) ** 3
    weight_3_22 = residue_22 * (-k_2_22 / 2) ** 3
    weight_3_23 = residue_23 * (-k_2_23 / 2) ** 3
    weight_3_24 = residue_24 * (-k_2_24 / 2) ** 3
    weight_3_25 = residue_25 * (-k_2_25 / 2) ** 3
    weight_3_26 = residue_26 * (-k_2_26 / 2) ** 3
    weight_3_27 = residue_27 * (-k_2_27 / 2) ** 3
    weight_3_28 = residue_28 * (-k_2_28 / 2) ** 3
    weight_3_29 = residue_29 * (-k_2_29 / 2) ** 3
    weight_3_30 = residue_30 * (-k_2_30 / 2) ** 3
    weight_3_31 = residue_31 * (-k_2_31 / 2) ** 3
    weight_3_32 = residue_32 * (-k_2_32 / 2) ** 3
    weight_3_33 = residue_33 * (-k_2_33 / 2) ** 3
    weight_3_34 = residue_34 * (-k_2_34 / 2) ** 3
    weight_3_35 = residue_35 * (-k_2_35 / 2) ** 3
    weight_3_36 = residue_36 * (-k_2_36 / 2) ** 3
    weight_3_37 = residue_37 * (-k_2_37 / 2) ** 3
    weight_3_38 = residue_38 * (-k_2_38 / 2) ** 3
    weight_3_39 = residue_39 * (-k_2_39 / 2) ** 3
    weight_3_40 = residue_40 * (-k_2_40 / 2) ** 3
    weight_3_41 = residue_41 * (-k_2_41 / 2) ** 3
    weight_3_42 = residue_42 * (-k_2_42 / 2) ** 3
    weight_3_43 = residue_43 * (-k_2_43 / 2) ** 3
    weight_3_44 = residue_44 * (-k_2_44 / 2) ** 3
    weight_3_45 = residue_45 * (-k_2_45 / 2) ** 3
    weight_3_46 = residue_46 * (-k_2_46 / 2) ** 3
    weight_3_47 = residue_47 * (-k_2_47 / 2) ** 3
    weight_3_48 = residue_48 * (-k_2_48 / 2) ** 3
    weight_3_49 = residue_49 * (-k_2_49 / 2) ** 3
    weight_3_50 = residue_50 * (-k_2_50 / 2) ** 3
    weight_3_51 = residue_51 * (-k_2_51 / 2) ** 3
    weight_3_52 = residue_52 * (-k_2_52 / 2) ** 3
    weight_3_53 = residue_53 * (-k_2_53 / 2) ** 3
    weight_3_54 = residue_54 * (-k_2_54 / 2) ** 3
    weight_3_55 = residue_55 * (-k_2_55 / 2) ** 3
    weight_3_56 = residue_56 * (-k_2_56 / 2) ** 3
    weight_3_57 = residue_57 * (-k_2_57 / 2) ** 3
    weight_3_58 = residue_58 * (-k_2_58 / 2) ** 3
    weight_3_59 = residue_59 * (-k_2_59 / 2) ** 3
    weight_3_60 = residue_60 * (-k_2_60 / 2) ** 3
    weight_3_61 = residue_61 * (-k_2_61 / 2) ** 3
    weight_3_62 = residue_62 * (-k_2_62 / 2) ** 3
    weight_3_63 = residue_63 * (-k_2_63 / 2) ** 3
    weight_3_64 = residue_64 * (-k_2_64 / 2) ** 3
    weight_3_65 = residue_65 * (-k_2_65 / 2) ** 3
    weight_3_66 = residue_66 * (-k_2_66 / 2) ** 3
    weight_3_67 = residue_67 * (-k_2_67 / 2) ** 3
    weight_3_68 = residue_68 * (-k_2_68 / 2) ** 3
    weight_3_69 = residue_69 * (-k_2_69 / 2) ** 3
    weight_3_70 = residue_70 * (-k_2_70 / 2) ** 3
    weight_3_71 = residue_71 * (-k_2_71 / 2) ** 3
    weight_3_72 = residue_72 * (-k_2_72 / 2) ** 3
    weight_3_73 = residue_73 * (-k_2_73 / 2) ** 3
    weight_3_74 = residue_74 * (-k_2_74 / 2) ** 3
    weight_3_75 = residue_75 * (-k_2_75 / 2) ** 3
    weight_3_76 = residue_76 * (-k_2_76 / 2) ** 3
    weight_3_77 = residue_77 * (-k_2_77 / 2) ** 3
    weight_3_78 = residue_78 * (-k_2_78 / 2) ** 3
    weight_3_79 = residue_79 * (-k_2_79 / 2) ** 3
    weight_3_80 = residue_80 * (-k_2_80 / 2) ** 3
    weight_3_81 = residue_81 * (-k_2_81 / 2) ** 3
    weight_3_82 = residue_82 * (-k_2_82 / 2) ** 3
    weight_3_83 = residue_83 * (-k_2_83 / 2) ** 3
    weight_3_84 = residue_84 * (-k_2_84 / 2) ** 3
    weight_3_85 = residue_85 * (-k_2_85 / 2) ** 3
    weight_3_86 = residue_86 * (-k_2_86 / 2) ** 3
    weight_3_87 = residue_87 * (-k_2_87 / 2) ** 3
    weight_3_88 = residue_88 * (-k_2_88 / 2) ** 3
    weight_3_89 = residue_89 * (-k_2_89 / 2) ** 3
    weight_3_90 = residue_90 * (-k_2_90 / 2) ** 3
    weight_3_91 = residue_91 * (-k_2_91 / 2) ** 3
    weight_3_92 = residue_92 * (-k_2_92 / 2) ** 3
    weight_3_93 = residue_93 * (-k_2_93 / 2) ** 3
    weight_3_94 = residue_94 * (-k_2_94 / 2) ** 3
    weight_3_95 = residue_95 * (-k_2_95 / 2) ** 3
    w_579 = w_546 + w_547 + (w_547 + w_548)
    w_580 = w_547 + w_548 + (w_548 + w_549)
    w_581 = w_548 + w_549 + (w_549 + w_550)
    w_582 = w_549 + w_550 + (w_550 + w_551)
    w_583 = w_550 + w_551 + (image[6] + w_551)
    w_584 = image[6] + w_551 + image[6]
    weight_4_1 = residue_1 * (-k_2_1 / 2) ** 4
    weight_4_2 = residue_2 * (-k_2_2 / 2) ** 4
    weight_4_3 = residue_3 * (-k_2_3 / 2) ** 4
    weight_4_4 = residue_4 * (-k_2_4 / 2) ** 4
    weight_4_5 = residue_5 * (-k_2_5 / 2) ** 4
    weight_4_6 = residue_6 * (-k_2_6 / 2) ** 4
    weight_4_7 = residue_7 * (-k_2_7 / 2) ** 4
    weight_4_8 = residue_8 * (-k_2_8 / 2) ** 4
    weight_4_9 = residue_9 * (-k_2_9 / 2) ** 4
    weight_4_10 = residue_10 * (-k_2_10 / 2) ** 4
    weight_4_11 = residue_11 * (-k_2_11 / 2) ** 4
    weight_4_12 = residue_12 * (-k_2_12 / 2) ** 4
    weight_4_13 = residue_13 * (-k_2_13 / 2) ** 4
    weight_4_14 = residue_14 * (-k_2_14 / 2) ** 4
    weight_4_15 = residue_15 * (-k_2_15 / 2) ** 4
    weight_4_16 = residue_16 * (-k_2_16 / 2) ** 4
    weight_4_17 = residue_17 * (-k_2_17 / 2) ** 4
    weight_4_18 = residue_18 * (-k_2_18 / 2) ** 4
    weight_4_19 = residue_19 * (-k_2_19 / 2) ** 4
    weight_4_20 = residue_20 * (-k_2_20 / 2) ** 4
    weight_4_21 = residue_21 * (-k_2_21 / 2) ** 4
    weight_4_22 = residue_22 * (-k_2_22 / 2) ** 4
    weight_4_23 = residue_23 * (-k_2_23 / 2) ** 4
    weight_4_24 = residue_24 * (-k_2_24 / 2) ** 4
    weight_4_25 = residue_25 * (-k_2_25 / 2) ** 4
    weight_4_26 = residue_26 * (-k_2_26 / 2) ** 4
    weight_4_27 = residue_27 * (-k_2_27 / 2) ** 4
    weight_4_28 = residue_28 * (-k_2_28 / 2) ** 4
    weight_4_29 = residue_29 * (-k_2_29 / 2) ** 4
    weight_4_30 = residue_30 * (-k_2_30 / 2) ** 4
    weight_4_31 = residue_31 * (-k_2_31 / 2) ** 4
    weight_4_32 = residue_32 * (-k_2_32 / 2) ** 4
    weight_4_33 = residue_33 * (-k_2_33 / 2) ** 4
    weight_4_34 = residue_34 * (-k_2_34 / 2) ** 4
    weight_4_35 = residue_35 * (-k_2_35 / 2) ** 4
    weight_4_36 = residue_36 * (-k_2_36 / 2) ** 4
    weight_4_37 = residue_37 * (-k_2_37 / 2) ** 4
    weight_4_38 = residue_38 * (-k_2_38 / 2) ** 4
    weight_4_39 = residue_39 * (-k_2_39 / 2) ** 4
    weight_4_40 = residue_40 * (-k_2_40 / 2) ** 4
    weight_4_41 = residue_41 * (-k_2_41 / 2) ** 4
    weight_4_42 = residue_42 * (-k_2_42 / 2) ** 4
    weight_4_43 = residue_43 * (-k_2_43 / 2) ** 4
    weight_4_44 = residue_44 * (-k_2_44 / 2) ** 4
    weight_4_45 = residue_45 * (-k_2_45 / 2) ** 4
    weight_4_46 = residue_46 * (-k_2_46 / 2) ** 4
    weight_4_47 = residue_47 * (-k_2_47 / 2) ** 4
    weight_4_48 = residue_48 * (-k_2_48 / 2) ** 4
    weight_4_49 = residue_49 * (-k_2_49 / 2) ** 4
    weight_4_50 = residue_50 * (-k_2_50 / 2) ** 4
    weight_4_51 = residue_51 * (-k_2_51 / 2) ** 4
    weight_4_52 = residue_52 * (-k_2_52 / 2) ** 4
    weight_4_53 = residue_53 * (-k_2_53 / 2) ** 4
    weight_4_54 = residue_54 * (-k_2_54 / 2) ** 4
    weight_4_55 = residue_55 * (-k_2_55 / 2) ** 4
    weight_4_56 = residue_56 * (-k_2_56 / 2) ** 4
    weight_4_57 = residue_57 * (-k_2_57 / 2) ** 4
    weight_4_58 = residue_58 * (-k_2_58 / 2) ** 4
    weight_4_59 = residue_59 * (-k_2_59 / 2) ** 4
    weight_4_60 = residue_60 * (-k_2_60 / 2) ** 4
    weight_4_61 = residue_61 * (-k_2_61 / 2) ** 4
    weight_4_62 = residue_62 * (-k_2_62 / 2) ** 4
    weight_4_63 = residue_63 * (-k_2_63 / 2) ** 4
    weight_4_64 = residue_64 * (-k_2_64 / 2) ** 4
    weight_4_65 = residue_65 * (-k_2_65 / 2) ** 4
    weight_4_66 = residue_66 * (-k_2_66 / 2) ** 4
    weight_4_67 = residue_67 * (-k_2_67 / 2) ** 4
    weight_4_68 = residue_68 * (-k_2_68 / 2) ** 4
    weight_4_69 = residue_69 * (-k_2_69 / 2) ** 4
    weight_4_70 = residue_70 * (-k_2_70 / 2) ** 4
    weight_4_71 = residue_71 * (-k_2_71 / 2) ** 4
    weight_4_72 = residue_72 * (-k_2_72 / 2) ** 4
    weight_4_73 = residue_73 * (-k_2_73 / 2) ** 4
    weight_4_74 = residue_74 * (-k_2_74 / 2) ** 4
    weight_4_75 = residue_75 * (-k_2_75 / 2) ** 4
    weight_4_76 = residue_76 * (-k_2_76 / 2) ** 4
    weight_4_77 = residue_77 * (-k_2_77 / 2) ** 4
    weight_4_78 = residue_78 * (-k_2_78 / 2) ** 4
    weight_4_79 = residue_79 * (-k_2_79 / 2) ** 4
    weight_4_80 = residue_80 * (-k_2_80 / 2) ** 4
    weight_4_81 = residue_81 * (-k_2_81 / 2) ** 4
    weight_4_82 = residue_82 * (-k_2_82 / 2) ** 4
    weight_4_83 = residue_83 * (-k_2_83 / 2) ** 4
    weight_4_84 = residue_84 * (-k_2_84 / 2) ** 4
    weight_4_85 = residue_85 * (-k_2_85 / 2) ** 4
    weight_4_86 = residue_86 * (-k_2_86 / 2) ** 4
    weight_4_87 = residue_87 * (-k_2_87 / 2) ** 4
    weight_4_88 = residue_88 * (-k_2_88 / 2) ** 4
    weight_4_89 = residue_89 * (-k_2_89 / 2) ** 4
    weight_4_90 = residue_90 * (-k_2_90 / 2) ** 4
    weight_4_91 = residue_91 * (-k_2_91 / 2) ** 4
    weight_4_92 = residue_92 * (-k_2_92 / 2) ** 4
    weight_4_93 = residue_93 * (-k_2_93 / 2) ** 4
    weight_4_94 = residue_94 * (-k_2_94 / 2) ** 4
    weight_4_95 = residue_95 * (-k_2_95 / 2) ** 4
    turn_re = np.cos(0.5 * t)
    turn_im = np.sin(0.5 * t)
    slow = phase[0] + t * height[0] ** 2 / 2
    fast = phase[1] + t * height[1] ** 2 / 2
    w_2 = height[0] * np.cosh(x * height[1])
    w_3 = height[1] * np.cosh(x * height[0])
    w_6 = (
        w_4**2 * np.cosh(x * w_5)
        + w_5**2 * np.cosh(x * w_4)
        + 4 * height[0] * height[1] * np.cos(fast - slow)
    )
    breather_re = w_1 * (w_2 * np.cos(slow) + w_3 * np.cos(fast)) / w_6
    breather_im = w_1 * (w_2 * np.sin(slow) + w_3 * np.sin(fast)) / w_6
    chirp_1 = t * (k_2_1**2 / 2)
    chirp_2 = t * (k_2_2**2 / 2)
    chirp_3 = t * (k_2_3**2 / 2)
    chirp_4 = t * (k_2_4**2 / 2)
    chirp_5 = t * (k_2_5**2 / 2)
    chirp_6 = t * (k_2_6**2 / 2)
    chirp_7 = t * (k_2_7**2 / 2)
    chirp_8 = t * (k_2_8**2 / 2)
    chirp_9 = t * (k_2_9**2 / 2)
    chirp_10 = t * (k_2_10**2 / 2)
    chirp_11 = t * (k_2_11**2 / 2)
    chirp_12 = t * (k_2_12**2 / 2)
    chirp_13 = t * (k_2_13**2 / 2)
    chirp_14 = t * (k_2_14**2 / 2)
    chirp_15 = t * (k_2_15**2 / 2)
    chirp_16 = t * (k_2_16**2 / 2)
    chirp_17 = t * (k_2_17**2 / 2)
    chirp_18 = t * (k_2_18**2 / 2)
    chirp_19 = t * (k_2_19**2 / 2)
    chirp_20 = t * (k_2_20**2 / 2)
    chirp_21 = t * (k_2_21**2 / 2)
    chirp_22 = t * (k_2_22**2 / 2)
    chirp_23 = t * (k_2_23**2 / 2)
    chirp_24 = t * (k_2_24**2 / 2)
    chirp_25 = t * (k_2_25**2 / 2)
    chirp_26 = t * (k_2_26**2 / 2)
    chirp_27 = t * (k_2_27**2 / 2)
    chirp_28 = t * (k_2_28**2 / 2)
    chirp_29 = t * (k_2_29**2 / 2)
    chirp_30 = t * (k_2_30**2 / 2)
    chirp_31 = t * (k_2_31**2 / 2)
    chirp_32 = t * (k_2_32**2 / 2)
    chirp_33 = t * (k_2_33**2 / 2)
    chirp_34 = t * (k_2_34**2 / 2)
    chirp_35 = t * (k_2_35**2 / 2)
    chirp_36 = t * (k_2_36**2 / 2)
    chirp_37 = t * (k_2_37**2 / 2)
    chirp_38 = t * (k_2_38**2 / 2)
    chirp_39 = t * (k_2_39**2 / 2)
    chirp_40 = t * (k_2_40**2 / 2)
    chirp_41 = t * (k_2_41**2 / 2)
    chirp_42 = t * (k_2_42**2 / 2)
    chirp_43 = t * (k_2_43**2 / 2)
    chirp_44 = t * (k_2_44**2 / 2)
    chirp_45 = t * (k_2_45**2 / 2)
    chirp_46 = t * (k_2_46**2 / 2)
    chirp_47 = t * (k_2_47**2 / 2)
    chirp_48 = t * (k_2_48**2 / 2)
    chirp_49 = t * (k_2_49**2 / 2)
    chirp_50 = t * (k_2_50**2 / 2)
    chirp_51 = t * (k_2_51**2 / 2)
    chirp_52 = t * (k_2_52**2 / 2)
    chirp_53 = t * (k_2_53**2 / 2)
    chirp_54 = t * (k_2_54**2 / 2)
    chirp_55 = t * (k_2_55**2 / 2)
    chirp_56 = t * (k_2_56**2 / 2)
    chirp_57 = t * (k_2_57**2 / 2)
    chirp_58 = t * (k_2_58**2 / 2)
    chirp_59 = t * (k_2_59**2 / 2)
    chirp_60 = t * (k_2_60**2 / 2)
    chirp_61 = t * (k_2_61**2 / 2)
    chirp_62 = t * (k_2_62**2 / 2)
    chirp_63 = t * (k_2_63**2 / 2)
    chirp_64 = t * (k_2_64**2 / 2)
    chirp_65 = t * (k_2_65**2 / 2)
    chirp_66 = t * (k_2_66**2 / 2)
    chirp_67 = t * (k_2_67**2 / 2)
    chirp_68 = t * (k_2_68**2 / 2)
    chirp_69 = t * (k_2_69**2 / 2)
    chirp_70 = t * (k_2_70**2 / 2)
    chirp_71 = t * (k_2_71**2 / 2)
    chirp_72 = t * (k_2_72**2 / 2)
    chirp_73 = t * (k_2_73**2 / 2)
    chirp_74 = t * (k_2_74**2 / 2)
    chirp_75 = t * (k_2_75**2 / 2)
    chirp_76 = t * (k_2_76**2 / 2)
    chirp_77 = t * (k_2_77**2 / 2)
    chirp_78 = t * (k_2_78**2 / 2)
    chirp_79 = t * (k_2_79**2 / 2)
    chirp_80 = t * (k_2_80**2 / 2)
    chirp_81 = t * (k_2_81**2 / 2)
    chirp_82 = t * (k_2_82**2 / 2)
    chirp_83 = t * (k_2_83**2 / 2)
    chirp_84 = t * (k_2_84**2 / 2)
    chirp_85 = t * (k_2_85**2 / 2)
    chirp_86 = t * (k_2_86**2 / 2)
    chirp_87 = t * (k_2_87**2 / 2)
    chirp_88 = t * (k_2_88**2 / 2)
    chirp_89 = t * (k_2_89**2 / 2)
    chirp_90 = t * (k_2_90**2 / 2)
    chirp_91 = t * (k_2_91**2 / 2)
    chirp_92 = t * (k_2_92**2 / 2)
    chirp_93 = t * (k_2_93**2 / 2)
    chirp_94 = t * (k_2_94**2 / 2)
    chirp_95 = t * (k_2_95**2 / 2)
    chirp_re_1 = np.cos(chirp_1)
    chirp_re_2 = np.cos(chirp_2)
    chirp_re_3 = np.cos(chirp_3)
    chirp_re_4 = np.cos(chirp_4)
    chirp_re_5 = np.cos(chirp_5)
    chirp_re_6 = np.cos(chirp_6)
    chirp_re_7 = np.cos(chirp_7)
    chirp_re_8 = np.cos(chirp_8)
    chirp_re_9 = np.cos(chirp_9)
    chirp_re_10 = np.cos(chirp_10)
    chirp_re_11 = np.cos(chirp_11)
    chirp_re_12 = np.cos(chirp_12)
    chirp_re_13 = np.cos(chirp_13)
    chirp_re_14 = np.cos(chirp_14)
    chirp_re_15 = np.cos(chirp_15)
    chirp_re_16 = np.cos(chirp_16)
    chirp_re_17 = np.cos(chirp_17)
    chirp_re_18 = np.cos(chirp_18)
    chirp_re_19 = np.cos(chirp_19)
    chirp_re_20 = np.cos(chirp_20)
    chirp_re_21 = np.cos(chirp_21)
    chirp_re_22 = np.cos(chirp_22)
    chirp_re_23 = np.cos(chirp_23)
    chirp_re_24 = np.cos(chirp_24)
    chirp_re_25 = np.cos(chirp_25)
    chirp_re_26 = np.cos(chirp_26)
    chirp_re_27 = np.cos(chirp_27)
    chirp_re_28 = np.cos(chirp_28)
    chirp_re_29 = np.cos(chirp_29)
    chirp_re_30 = np.cos(chirp_30)
    chirp_re_31 = np.cos(chirp_31)
    chirp_re_32 = np.cos(chirp_32)
    chirp_re_33 = np.cos(chirp_33)
    chirp_re_34 = np.cos(chirp_34)
    chirp_re_35 = np.cos(chirp_35)
    chirp_re_36 = np.cos(chirp_36)
    chirp_re_37 = np.cos(chirp_37)
    chirp_re_38 = np.cos(chirp_38)
    chirp_re_39 = np.cos(chirp_39)
    chirp_re_40 = np.cos(chirp_40)
    chirp_re_41 = np.cos(chirp_41)
    chirp_re_42 = np.cos(chirp_42)
    chirp_re_43 = np.cos(chirp_43)
    chirp_re_44 = np.cos(chirp_44)
    chirp_re_45 = np.cos(chirp_45)
    chirp_re_46 = np.cos(chirp_46)
    chirp_re_47 = np.cos(chirp_47)
    chirp_re_48 = np.cos(chirp_48)
    chirp_re_49 = np.cos(chirp_49)
    chirp_re_50 = np.cos(chirp_50)
    chirp_re_51 = np.cos(chirp_51)
    chirp_re_52 = np.cos(chirp_52)
    chirp_re_53 = np.cos(chirp_53)
    chirp_re_54 = np.cos(chirp_54)
    chirp_re_55 = np.cos(chirp_55)
    chirp_re_56 = np.cos(chirp_56)
    chirp_re_57 = np.cos(chirp_57)
    chirp_re_58 = np.cos(chirp_58)
    chirp_re_59 = np.cos(chirp_59)
    chirp_re_60 = np.cos(chirp_60)
    chirp_re_61 = np.cos(chirp_61)
    chirp_re_62 = np.cos(chirp_62)
    chirp_re_63 = np.cos(chirp_63)
    chirp_re_64 = np.cos(chirp_64)
    chirp_re_65 = np.cos(chirp_65)
    chirp_re_66 = np.cos(chirp_66)
    chirp_re_67 = np.cos(chirp_67)
    chirp_re_68 = np.cos(chirp_68)
    chirp_re_69 = np.cos(chirp_69)
    chirp_re_70 = np.cos(chirp_70)
    chirp_re_71 = np.cos(chirp_71)
    chirp_re_72 = np.cos(chirp_72)
    chirp_re_73 = np.cos(chirp_73)
    chirp_re_74 = np.cos(chirp_74)
    chirp_re_75 = np.cos(chirp_75)
    chirp_re_76 = np.cos(chirp_76)
    chirp_re_77 = np.cos(chirp_77)
    chirp_re_78 = np.cos(chirp_78)
    chirp_re_79 = np.cos(chirp_79)
    chirp_re_80 = np.cos(chirp_80)
    chirp_re_81 = np.cos(chirp_81)
    chirp_re_82 = np.cos(chirp_82)
    chirp_re_83 = np.cos(chirp_83)
    chirp_re_84 = np.cos(chirp_84)
    chirp_re_85 = np.cos(chirp_85)
    chirp_re_86 = np.cos(chirp_86)
    chirp_re_87 = np.cos(chirp_87)
    chirp_re_88 = np.cos(chirp_88)
    chirp_re_89 = np.cos(chirp_89)
    chirp_re_90 = np.cos(chirp_90)
    chirp_re_91 = np.cos(chirp_91)
    chirp_re_92 = np.cos(chirp_92)
    chirp_re_93 = np.cos(chirp_93)
    chirp_re_94 = np.cos(chirp_94)
    chirp_re_95 = np.cos(chirp_95)
    chirp_im_1 = np.sin(chirp_1)
    chirp_im_2 = np.sin(chirp_2)
    chirp_im_3 = np.sin(chirp_3)
    chirp_im_4 = np.sin(chirp_4)
    chirp_im_5 = np.sin(chirp_5)
    chirp_im_6 = np.sin(chirp_6)
    chirp_im_7 = np.sin(chirp_7)
    chirp_im_8 = np.sin(chirp_8)
    chirp_im_9 = np.sin(chirp_9)
    chirp_im_10 = np.sin(chirp_10)
    chirp_im_11 = np.sin(chirp_11)
    chirp_im_12 = np.sin(chirp_12)
    chirp_im_13 = np.sin(chirp_13)
    chirp_im_14 = np.sin(chirp_14)
    chirp_im_15 = np.sin(chirp_15)
    chirp_im_16 = np.sin(chirp_16)
    chirp_im_17 = np.sin(chirp_17)
    chirp_im_18 = np.sin(chirp_18)
    chirp_im_19 = np.sin(chirp_19)
    chirp_im_20 = np.sin(chirp_20)
    chirp_im_21 = np.sin(chirp_21)
    chirp_im_22 = np.sin(chirp_22)
    chirp_im_23 = np.sin(chirp_23)
    chirp_im_24 = np.sin(chirp_24)
    chirp_im_25 = np.sin(chirp_25)
    chirp_im_26 = np.sin(chirp_26)
    chirp_im_27 = np.sin(chirp_27)
    chirp_im_28 = np.sin(chirp_28)
    chirp_im_29 = np.sin(chirp_29)
    chirp_im_30 = np.sin(chirp_30)
    chirp_im_31 = np.sin(chirp_31)
    chirp_im_32 = np.sin(chirp_32)
    chirp_im_33 = np.sin(chirp_33)
    chirp_im_34 = np.sin(chirp_34)
    chirp_im_35 = np.sin(chirp_35)
    chirp_im_36 = np.sin(chirp_36)
    chirp_im_37 = np.sin(chirp_37)
    chirp_im_38 = np.sin(chirp_38)
    chirp_im_39 = np.sin(chirp_39)
    chirp_im_40 = np.sin(chirp_40)
    chirp_im_41 = np.sin(chirp_41)
    chirp_im_42 = np.sin(chirp_42)
    chirp_im_43 = np.sin(chirp_43)
    chirp_im_44 = np.sin(chirp_44)
    chirp_im_45 = np.sin(chirp_45)
    chirp_im_46 = np.sin(chirp_46)
    chirp_im_47 = np.sin(chirp_47)
    chirp_im_48 = np.sin(chirp_48)
    chirp_im_49 = np.sin(chirp_49)
    chirp_im_50 = np.sin(chirp_50)
    chirp_im_51 = np.sin(chirp_51)
    chirp_im_52 = np.sin(chirp_52)
    chirp_im_53 = np.sin(chirp_53)
    chirp_im_54 = np.sin(chirp_54)
    chirp_im_55 = np.sin(chirp_55)
    chirp_im_56 = np.sin(chirp_56)
    chirp_im_57 = np.sin(chirp_57)
    chirp_im_58 = np.sin(chirp_58)
    chirp_im_59 = np.sin(chirp_59)
    chirp_im_60 = np.sin(chirp_60)
    chirp_im_61 = np.sin(chirp_61)
    chirp_im_62 = np.sin(chirp_62)
    chirp_im_63 = np.sin(chirp_63)
    chirp_im_64 = np.sin(chirp_64)
    chirp_im_65 = np.sin(chirp_65)
    chirp_im_66 = np.sin(chirp_66)
    chirp_im_67 = np.sin(chirp_67)
    chirp_im_68 = np.sin(chirp_68)
    chirp_im_69 = np.sin(chirp_69)
    chirp_im_70 = np.sin(chirp_70)
    chirp_im_71 = np.sin(chirp_71)
    chirp_im_72 = np.sin(chirp_72)
    chirp_im_73 = np.sin(chirp_73)
    chirp_im_74 = np.sin(chirp_74)
    chirp_im_75 = np.sin(chirp_75)
    chirp_im_76 = np.sin(chirp_76)
    chirp_im_77 = np.sin(chirp_77)
    chirp_im_78 = np.sin(chirp_78)
    chirp_im_79 = np.sin(chirp_79)
    chirp_im_80 = np.sin(chirp_80)
    chirp_im_81 = np.sin(chirp_81)
    chirp_im_82 = np.sin(chirp_82)
    chirp_im_83 = np.sin(chirp_83)
    chirp_im_84 = np.sin(chirp_84)
    chirp_im_85 = np.sin(chirp_85)
    chirp_im_86 = np.sin(chirp_86)
    chirp_im_87 = np.sin(chirp_87)
    chirp_im_88 = np.sin(chirp_88)
    chirp_im_89 = np.sin(chirp_89)
    chirp_im_90 = np.sin(chirp_90)
    chirp_im_91 = np.sin(chirp_91)
    chirp_im_92 = np.sin(chirp_92)
    chirp_im_93 = np.sin(chirp_93)
    chirp_im_94 = np.sin(chirp_94)
    chirp_im_95 = np.sin(chirp_95)
    s_1_1 = np.cos(x * k_2_1)
    s_1_2 = np.cos(x * k_2_2)
    s_1_3 = np.cos(x * k_2_3)
    s_1_4 = np.cos(x * k_2_4)
    s_1_5 = np.cos(x * k_2_5)
    s_1_6 = np.cos(x * k_2_6)
    s_1_7 = np.cos(x * k_2_7)
    s_1_8 = np.cos(x * k_2_8)
    s_1_9 = np.cos(x * k_2_9)
    s_1_10 = np.cos(x * k_2_10)
    s_1_11 = np.cos(x * k_2_11)
    s_1_12 = np.cos(x * k_2_12)
    s_1_13 = np.cos(x * k_2_13)
    s_1_14 = np.cos(x * k_2_14)
    s_1_15 = np.cos(x * k_2_15)
    s_1_16 = np.cos(x * k_2_16)
    s_1_17 = np.cos(x * k_2_17)
    s_1_18 = np.cos(x * k_2_18)
    s_1_19 = np.cos(x * k_2_19)
    s_1_20 = np.cos(x * k_2_20)
    s_1_21 = np.cos(x * k_2_21)
    s_1_22 = np.cos(x * k_2_22)
    s_1_23 = np.cos(x * k_2_23)
    s_1_24 = np.cos(x * k_2_24)
    s_1_25 = np.cos(x * k_2_25)
    s_1_26 = np.cos(x * k_2_26)
    s_1_27 = np.cos(x * k_2_27)
    s_1_28 = np.cos(x * k_2_28)
    s_1_29 = np.cos(x * k_2_29)
    s_1_30 = np.cos(x * k_2_30)
    s_1_31 = np.cos(x * k_2_31)
    s_1_32 = np.cos(x * k_2_32)
    s_1_33 = np.cos(x * k_2_33)
    s_1_34 = np.cos(x * k_2_34)
    s_1_35 = np.cos(x * k_2_35)
    s_1_36 = np.cos(x * k_2_36)
    s_1_37 = np.cos(x * k_2_37)
    s_1_38 = np.cos(x * k_2_38)
    s_1_39 = np.cos(x * k_2_39)
    s_1_40 = np.cos(x * k_2_40)
    s_1_41 = np.cos(x * k_2_41)
    s_1_42 = np.cos(x * k_2_42)
    s_1_43 = np.cos(x * k_2_43)
    s_1_44 = np.cos(x * k_2_44)
    s_1_45 = np.cos(x * k_2_45)
    s_1_46 = np.cos(x * k_2_46)
    s_1_47 = np.cos(x * k_2_47)
    s_1_48 = np.cos(x * k_2_48)
    s_1_49 = np.cos(x * k_2_49)
    s_1_50 = np.cos(x * k_2_50)
    s_1_51 = np.cos(x * k_2_51)
    s_1_52 = np.cos(x * k_2_52)
    s_1_53 = np.cos(x * k_2_53)
    s_1_54 = np.cos(x * k_2_54)
    s_1_55 = np.cos(x * k_2_55)
    s_1_56 = np.cos(x * k_2_56)
    s_1_57 = np.cos(x * k_2_57)
    s_1_58 = np.cos(x * k_2_58)
    s_1_59 = np.cos(x * k_2_59)
    s_1_60 = np.cos(x * k_2_60)
    s_1_61 = np.cos(x * k_2_61)
    s_1_62 = np.cos(x * k_2_62)
    s_1_63 = np.cos(x * k_2_63)
    s_1_64 = np.cos(x * k_2_64)
    s_1_65 = np.cos(x * k_2_65)
    s_1_66 = np.cos(x * k_2_66)
    s_1_67 = np.cos(x * k_2_67)
    s_1_68 = np.cos(x * k_2_68)
    s_1_69 = np.cos(x * k_2_69)
    s_1_70 = np.cos(x * k_2_70)
    s_1_71 = np.cos(x * k_2_71)
    s_1_72 = np.cos(x * k_2_72)
    s_1_73 = np.cos(x * k_2_73)
    s_1_74 = np.cos(x * k_2_74)
    s_1_75 = np.cos(x * k_2_75)
    s_1_76 = np.cos(x * k_2_76)
    s_1_77 = np.cos(x * k_2_77)
    s_1_78 = np.cos(x * k_2_78)
    s_1_79 = np.cos(x * k_2_79)
    s_1_80 = np.cos(x * k_2_80)
    s_1_81 = np.cos(x * k_2_81)
    s_1_82 = np.cos(x * k_2_82)
    s_1_83 = np.cos(x * k_2_83)
    s_1_84 = np.cos(x * k_2_84)
    s_1_85 = np.cos(x * k_2_85)
    s_1_86 = np.cos(x * k_2_86)
    s_1_87 = np.cos(x * k_2_87)
    s_1_88 = np.cos(x * k_2_88)
    s_1_89 = np.cos(x * k_2_89)
    s_1_90 = np.cos(x * k_2_90)
    s_1_91 = np.cos(x * k_2_91)
    s_1_92 = np.cos(x * k_2_92)
    s_1_93 = np.cos(x * k_2_93)
    s_1_94 = np.cos(x * k_2_94)
    s_1_95 = np.cos(x * k_2_95)
    s_2_1 = np.sin(x * k_2_1)
    s_2_2 = np.sin(x * k_2_2)
    s_2_3 = np.sin(x * k_2_3)
    s_2_4 = np.sin(x * k_2_4)
    s_2_5 = np.sin(x * k_2_5)
    s_2_6 = np.sin(x * k_2_6)
    s_2_7 = np.sin(x * k_2_7)
    s_2_8 = np.sin(x * k_2_8)
    s_2_9 = np.sin(x * k_2_9)
    s_2_10 = np.sin(x * k_2_10)
    s_2_11 = np.sin(x * k_2_11)
    s_2_12 = np.sin(x * k_2_12)
    s_2_13 = np.sin(x * k_2_13)
    s_2_14 = np.sin(x * k_2_14)
    s_2_15 = np.sin(x * k_2_15)
    s_2_16 = np.sin(x * k_2_16)
    s_2_17 = np.sin(x * k_2_17)
    s_2_18 = np.sin(x * k_2_18)
    s_2_19 = np.sin(x * k_2_19)
    s_2_20 = np.sin(x * k_2_20)
    s_2_21 = np.sin(x * k_2_21)
    s_2_22 = np.sin(x * k_2_22)
    s_2_23 = np.sin(x * k_2_23)
    s_2_24 = np.sin(x * k_2_24)
    s_2_25 = np.sin(x * k_2_25)
    s_2_26 = np.sin(x * k_2_26)
    s_2_27 = np.sin(x * k_2_27)
    s_2_28 = np.sin(x * k_2_28)
    s_2_29 = np.sin(x * k_2_29)
    s_2_30 = np.sin(x * k_2_30)
    s_2_31 = np.sin(x * k_2_31)
    s_2_32 = np.sin(x * k_2_32)
    s_2_33 = np.sin(x * k_2_33)
    s_2_34 = np.sin(x * k_2_34)
    s_2_35 = np.sin(x * k_2_35)
    s_2_36 = np.sin(x * k_2_36)
    s_2_37 = np.sin(x * k_2_37)
    s_2_38 = np.sin(x * k_2_38)
    s_2_39 = np.sin(x * k_2_39)
    s_2_40 = np.sin(x * k_2_40)
    s_2_41 = np.sin(x * k_2_41)
    s_2_42 = np.sin(x * k_2_42)
    s_2_43 = np.sin(x * k_2_43)
    s_2_44 = np.sin(x * k_2_44)
    s_2_45 = np.sin(x * k_2_45)
    s_2_46 = np.sin(x * k_2_46)
    s_2_47 = np.sin(x * k_2_47)
    s_2_48 = np.sin(x * k_2_48)
    s_2_49 = np.sin(x * k_2_49)
    s_2_50 = np.sin(x * k_2_50)
    s_2_51 = np.sin(x * k_2_51)
    s_2_52 = np.sin(x * k_2_52)
    s_2_53 = np.sin(x * k_2_53)
    s_2_54 = np.sin(x * k_2_54)
    s_2_55 = np.sin(x * k_2_55)
    s_2_56 = np.sin(x * k_2_56)
    s_2_57 = np.sin(x * k_2_57)
    s_2_58 = np.sin(x * k_2_58)
    s_2_59 = np.sin(x * k_2_59)
    s_2_60 = np.sin(x * k_2_60)
    s_2_61 = np.sin(x * k_2_61)
    s_2_62 = np.sin(x * k_2_62)
    s_2_63 = np.sin(x * k_2_63)
    s_2_64 = np.sin(x * k_2_64)
    s_2_65 = np.sin(x * k_2_65)
    s_2_66 = np.sin(x * k_2_66)
    s_2_67 = np.sin(x * k_2_67)
    s_2_68 = np.sin(x * k_2_68)
    s_2_69 = np.sin(x * k_2_69)
    s_2_70 = np.sin(x * k_2_70)
    s_2_71 = np.sin(x * k_2_71)
    s_2_72 = np.sin(x * k_2_72)
    s_2_73 = np.sin(x * k_2_73)
    s_2_74 = np.sin(x * k_2_74)
    s_2_75 = np.sin(x * k_2_75)
    s_2_76 = np.sin(x * k_2_76)
    s_2_77 = np.sin(x * k_2_77)
    s_2_78 = np.sin(x * k_2_78)
    s_2_79 = np.sin(x * k_2_79)
    s_2_80 = np.sin(x * k_2_80)
    s_2_81 = np.sin(x * k_2_81)
    s_2_82 = np.sin(x * k_2_82)
    s_2_83 = np.sin(x * k_2_83)
    s_2_84 = np.sin(x * k_2_84)
    s_2_85 = np.sin(x * k_2_85)
    s_2_86 = np.sin(x * k_2_86)
    s_2_87 = np.sin(x * k_2_87)
    s_2_88 = np.sin(x * k_2_88)
    s_2_89 = np.sin(x * k_2_89)
    s_2_90 = np.sin(x * k_2_90)
    s_2_91 = np.sin(x * k_2_91)
    s_2_92 = np.sin(x * k_2_92)
    s_2_93 = np.sin(x * k_2_93)
    s_2_94 = np.sin(x * k_2_94)
    s_2_95 = np.sin(x * k_2_95)
    re_1_1 = chirp_re_1 * s_1_1
    re_1_2 = chirp_re_2 * s_1_2
    re_1_3 = chirp_re_3 * s_1_3
    re_1_4 = chirp_re_4 * s_1_4
    re_1_5 = chirp_re_5 * s_1_5
    re_1_6 = chirp_re_6 * s_1_6
    re_1_7 = chirp_re_7 * s_1_7
    re_1_8 = chirp_re_8 * s_1_8
    re_1_9 = chirp_re_9 * s_1_9
    re_1_10 = chirp_re_10 * s_1_10
    re_1_11 = chirp_re_11 * s_1_11
    re_1_12 = chirp_re_12 * s_1_12
    re_1_13 = chirp_re_13 * s_1_13
    re_1_14 = chirp_re_14 * s_1_14
    re_1_15 = chirp_re_15 * s_1_15
    re_1_16 = chirp_re_16 * s_1_16
    re_1_17 = chirp_re_17 * s_1_17
    re_1_18 = chirp_re_18 * s_1_18
    re_1_19 = chirp_re_19 * s_1_19
    re_1_20 = chirp_re_20 * s_1_20
    re_1_21 = chirp_re_21 * s_1_21
    re_1_22 = chirp_re_22 * s_1_22
    re_1_23 = chirp_re_23 * s_1_23
    re_1_24 = chirp_re_24 * s_1_24
    re_1_25 = chirp_re_25 * s_1_25
    re_1_26 = chirp_re_26 * s_1_26
    re_1_27 = chirp_re_27 * s_1_27
    re_1_28 = chirp_re_28 * s_1_28
    re_1_29 = chirp_re_29 * s_1_29
    re_1_30 = chirp_re_30 * s_1_30
    re_1_31 = chirp_re_31 * s_1_31
    re_1_32 = chirp_re_32 * s_1_32
    re_1_33 = chirp_re_33 * s_1_33
    re_1_34 = chirp_re_34 * s_1_34
    re_1_35 = chirp_re_35 * s_1_35
    re_1_36 = chirp_re_36 * s_1_36
    re_1_37 = chirp_re_37 * s_1_37
    re_1_38 = chirp_re_38 * s_1_38
    re_1_39 = chirp_re_39 * s_1_39
    re_1_40 = chirp_re_40 * s_1_40
    re_1_41 = chirp_re_41 * s_1_41
    re_1_42 = chirp_re_42 * s_1_42
    re_1_43 = chirp_re_43 * s_1_43
    re_1_44 = chirp_re_44 * s_1_44
    re_1_45 = chirp_re_45 * s_1_45
    re_1_46 = chirp_re_46 * s_1_46
    re_1_47 = chirp_re_47 * s_1_47
    re_1_48 = chirp_re_48 * s_1_48
    re_1_49 = chirp_re_49 * s_1_49
    re_1_50 = chirp_re_50 * s_1_50
    re_1_51 = chirp_re_51 * s_1_51
    re_1_52 = chirp_re_52 * s_1_52
    re_1_53 = chirp_re_53 * s_1_53
    re_1_54 = chirp_re_54 * s_1_54
    re_1_55 = chirp_re_55 * s_1_55
    re_1_56 = chirp_re_56 * s_1_56
    re_1_57 = chirp_re_57 * s_1_57
    re_1_58 = chirp_re_58 * s_1_58
    re_1_59 = chirp_re_59 * s_1_59
    re_1_60 = chirp_re_60 * s_1_60
    re_1_61 = chirp_re_61 * s_1_61
    re_1_62 = chirp_re_62 * s_1_62
    re_1_63 = chirp_re_63 * s_1_63
    re_1_64 = chirp_re_64 * s_1_64
    re_1_65 = chirp_re_65 * s_1_65
    re_1_66 = chirp_re_66 * s_1_66
    re_1_67 = chirp_re_67 * s_1_67
    re_1_68 = chirp_re_68 * s_1_68
    re_1_69 = chirp_re_69 * s_1_69
    re_1_70 = chirp_re_70 * s_1_70
    re_1_71 = chirp_re_71 * s_1_71
    re_1_72 = chirp_re_72 * s_1_72
    re_1_73 = chirp_re_73 * s_1_73
    re_1_74 = chirp_re_74 * s_1_74
    re_1_75 = chirp_re_75 * s_1_75
    re_1_76 = chirp_re_76 * s_1_76
    re_1_77 = chirp_re_77 * s_1_77
    re_1_78 = chirp_re_78 * s_1_78
    re_1_79 = chirp_re_79 * s_1_79
    re_1_80 = chirp_re_80 * s_1_80
    re_1_81 = chirp_re_81 * s_1_81
    re_1_82 = chirp_re_82 * s_1_82
    re_1_83 = chirp_re_83 * s_1_83
    re_1_84 = chirp_re_84 * s_1_84
    re_1_85 = chirp_re_85 * s_1_85
    re_1_86 = chirp_re_86 * s_1_86
    re_1_87 = chirp_re_87 * s_1_87
    re_1_88 = chirp_re_88 * s_1_88
    re_1_89 = chirp_re_89 * s_1_89
    re_1_90 = chirp_re_90 * s_1_90
    re_1_91 = chirp_re_91 * s_1_91
    re_1_92 = chirp_re_92 * s_1_92
    re_1_93 = chirp_re_93 * s_1_93
    re_1_94 = chirp_re_94 * s_1_94
    re_1_95 = chirp_re_95 * s_1_95
    im_1_1 = chirp_im_1 * s_1_1
    im_1_2 = chirp_im_2 * s_1_2
    im_1_3 = chirp_im_3 * s_1_3
    im_1_4 = chirp_im_4 * s_1_4
    im_1_5 = chirp_im_5 * s_1_5
    im_1_6 = chirp_im_6 * s_1_6
    im_1_7 = chirp_im_7 * s_1_7
    im_1_8 = chirp_im_8 * s_1_8
    im_1_9 = chirp_im_9 * s_1_9
    im_1_10 = chirp_im_10 * s_1_10
    im_1_11 = chirp_im_11 * s_1_11
    im_1_12 = chirp_im_12 * s_1_12
    im_1_13 = chirp_im_13 * s_1_13
    im_1_14 = chirp_im_14 * s_1_14
    im_1_15 = chirp_im_15 * s_1_15
    im_1_16 = chirp_im_16 * s_1_16
    im_1_17 = chirp_im_17 * s_1_17
    im_1_18 = chirp_im_18 * s_1_18
    im_1_19 = chirp_im_19 * s_1_19
    im_1_20 = chirp_im_20 * s_1_20
    im_1_21 = chirp_im_21 * s_1_21
    im_1_22 = chirp_im_22 * s_1_22
    im_1_23 = chirp_im_23 * s_1_23
    im_1_24 = chirp_im_24 * s_1_24
    im_1_25 = chirp_im_25 * s_1_25
    im_1_26 = chirp_im_26 * s_1_26
    im_1_27 = chirp_im_27 * s_1_27
    im_1_28 = chirp_im_28 * s_1_28
    im_1_29 = chirp_im_29 * s_1_29
    im_1_30 = chirp_im_30 * s_1_30
    im_1_31 = chirp_im_31 * s_1_31
    im_1_32 = chirp_im_32 * s_1_32
    im_1_33 = chirp_im_33 * s_1_33
    im_1_34 = chirp_im_34 * s_1_34
    im_1_35 = chirp_im_35 * s_1_35
    im_1_36 = chirp_im_36 * s_1_36
    im_1_37 = chirp_im_37 * s_1_37
    im_1_38 = chirp_im_38 * s_1_38
    im_1_39 = chirp_im_39 * s_1_39
    im_1_40 = chirp_im_40 * s_1_40
    im_1_41 = chirp_im_41 * s_1_41
    im_1_42 = chirp_im_42 * s_1_42
    im_1_43 = chirp_im_43 * s_1_43
    im_1_44 = chirp_im_44 * s_1_44
    im_1_45 = chirp_im_45 * s_1_45
    im_1_46 = chirp_im_46 * s_1_46
    im_1_47 = chirp_im_47 * s_1_47
    im_1_48 = chirp_im_48 * s_1_48
    im_1_49 = chirp_im_49 * s_1_49
    im_1_50 = chirp_im_50 * s_1_50
    im_1_51 = chirp_im_51 * s_1_51
    im_1_52 = chirp_im_52 * s_1_52
    im_1_53 = chirp_im_53 * s_1_53
    im_1_54 = chirp_im_54 * s_1_54
    im_1_55 = chirp_im_55 * s_1_55
    im_1_56 = chirp_im_56 * s_1_56
    im_1_57 = chirp_im_57 * s_1_57
    im_1_58 = chirp_im_58 * s_1_58
    im_1_59 = chirp_im_59 * s_1_59
    im_1_60 = chirp_im_60 * s_1_60
    im_1_61 = chirp_im_61 * s_1_61
    im_1_62 = chirp_im_62 * s_1_62
    im_1_63 = chirp_im_63 * s_1_63
    im_1_64 = chirp_im_64 * s_1_64
    im_1_65 = chirp_im_65 * s_1_65
    im_1_66 = chirp_im_66 * s_1_66
    im_1_67 = chirp_im_67 * s_1_67
    im_1_68 = chirp_im_68 * s_1_68
    im_1_69 = chirp_im_69 * s_1_69
    im_1_70 = chirp_im_70 * s_1_70
    im_1_71 = chirp_im_71 * s_1_71
    im_1_72 = chirp_im_72 * s_1_72
    im_1_73 = chirp_im_73 * s_1_73
    im_1_74 = chirp_im_74 * s_1_74
    im_1_75 = chirp_im_75 * s_1_75
    im_1_76 = chirp_im_76 * s_1_76
    im_1_77 = chirp_im_77 * s_1_77
    im_1_78 = chirp_im_78 * s_1_78
    im_1_79 = chirp_im_79 * s_1_79
    im_1_80 = chirp_im_80 * s_1_80
    im_1_81 = chirp_im_81 * s_1_81
    im_1_82 = chirp_im_82 * s_1_82
    im_1_83 = chirp_im_83 * s_1_83
    im_1_84 = chirp_im_84 * s_1_84
    im_1_85 = chirp_im_85 * s_1_85
    im_1_86 = chirp_im_86 * s_1_86
    im_1_87 = chirp_im_87 * s_1_87
    im_1_88 = chirp_im_88 * s_1_88
    im_1_89 = chirp_im_89 * s_1_89
    im_1_90 = chirp_im_90 * s_1_90
    im_1_91 = chirp_im_91 * s_1_91
    im_1_92 = chirp_im_92 * s_1_92
    im_1_93 = chirp_im_93 * s_1_93
    im_1_94 = chirp_im_94 * s_1_94
    im_1_95 = chirp_im_95 * s_1_95
    re_2_1 = chirp_re_1 * s_2_1
    re_2_2 = chirp_re_2 * s_2_2
    re_2_3 = chirp_re_3 * s_2_3
    re_2_4 = chirp_re_4 * s_2_4
    re_2_5 = chirp_re_5 * s_2_5
    re_2_6 = chirp_re_6 * s_2_6
    re_2_7 = chirp_re_7 * s_2_7
    re_2_8 = chirp_re_8 * s_2_8
    re_2_9 = chirp_re_9 * s_2_9
    re_2_10 = chirp_re_10 * s_2_10
    re_2_11 = chirp_re_11 * s_2_11
    re_2_12 = chirp_re_12 * s_2_12
    re_2_13 = chirp_re_13 * s_2_13
    re_2_14 = chirp_re_14 * s_2_14
    re_2_15 = chirp_re_15 * s_2_15
    re_2_16 = chirp_re_16 * s_2_16
    re_2_17 = chirp_re_17 * s_2_17
    re_2_18 = chirp_re_18 * s_2_18
    re_2_19 = chirp_re_19 * s_2_19
    re_2_20 = chirp_re_20 * s_2_20
    re_2_21 = chirp_re_21 * s_2_21
    re_2_22 = chirp_re_22 * s_2_22
    re_2_23 = chirp_re_23 * s_2_23
    re_2_24 = chirp_re_24 * s_2_24
    re_2_25 = chirp_re_25 * s_2_25
    re_2_26 = chirp_re_26 * s_2_26
    re_2_27 = chirp_re_27 * s_2_27
    re_2_28 = chirp_re_28 * s_2_28
    re_2_29 = chirp_re_29 * s_2_29
    re_2_30 = chirp_re_30 * s_2_30
    re_2_31 = chirp_re_31 * s_2_31
    re_2_32 = chirp_re_32 * s_2_32
    re_2_33 = chirp_re_33 * s_2_33
    re_2_34 = chirp_re_34 * s_2_34
    re_2_35 = chirp_re_35 * s_2_35
    re_2_36 = chirp_re_36 * s_2_36
    re_2_37 = chirp_re_37 * s_2_37
    re_2_38 = chirp_re_38 * s_2_38
    re_2_39 = chirp_re_39 * s_2_39
    re_2_40 = chirp_re_40 * s_2_40
    re_2_41 = chirp_re_41 * s_2_41
    re_2_42 = chirp_re_42 * s_2_42
    re_2_43 = chirp_re_43 * s_2_43
    re_2_44 = chirp_re_44 * s_2_44
    re_2_45 = chirp_re_45 * s_2_45
    re_2_46 = chirp_re_46 * s_2_46
    re_2_47 = chirp_re_47 * s_2_47
    re_2_48 = chirp_re_48 * s_2_48
    re_2_49 = chirp_re_49 * s_2_49
    re_2_50 = chirp_re_50 * s_2_50
    re_2_51 = chirp_re_51 * s_2_51
    re_2_52 = chirp_re_52 * s_2_52
    re_2_53 = chirp_re_53 * s_2_53
    re_2_54 = chirp_re_54 * s_2_54
    re_2_55 = chirp_re_55 * s_2_55
    re_2_56 = chirp_re_56 * s_2_56
    re_2_57 = chirp_re_57 * s_2_57
    re_2_58 = chirp_re_58 * s_2_58
    re_2_59 = chirp_re_59 * s_2_59
    re_2_60 = chirp_re_60 * s_2_60
    re_2_61 = chirp_re_61 * s_2_61
    re_2_62 = chirp_re_62 * s_2_62
    re_2_63 = chirp_re_63 * s_2_63
    re_2_64 = chirp_re_64 * s_2_64
    re_2_65 = chirp_re_65 * s_2_65
    re_2_66 = chirp_re_66 * s_2_66
    re_2_67 = chirp_re_67 * s_2_67
    re_2_68 = chirp_re_68 * s_2_68
    re_2_69 = chirp_re_69 * s_2_69
    re_2_70 = chirp_re_70 * s_2_70
    re_2_71 = chirp_re_71 * s_2_71
    re_2_72 = chirp_re_72 * s_2_72
    re_2_73 = chirp_re_73 * s_2_73
    re_2_74 = chirp_re_74 * s_2_74
    re_2_75 = chirp_re_75 * s_2_75
    re_2_76 = chirp_re_76 * s_2_76
    re_2_77 = chirp_re_77 * s_2_77
    re_2_78 = chirp_re_78 * s_2_78
    re_2_79 = chirp_re_79 * s_2_79
    re_2_80 = chirp_re_80 * s_2_80
    re_2_81 = chirp_re_81 * s_2_81
    re_2_82 = chirp_re_82 * s_2_82
    re_2_83 = chirp_re_83 * s_2_83
    re_2_84 = chirp_re_84 * s_2_84
    re_2_85 = chirp_re_85 * s_2_85
    re_2_86 = chirp_re_86 * s_2_86
    re_2_87 = chirp_re_87 * s_2_87
    re_2_88 = chirp_re_88 * s_2_88
    re_2_89 = chirp_re_89 * s_2_89
    re_2_90 = chirp_re_90 * s_2_90
    re_2_91 = chirp_re_91 * s_2_91
    re_2_92 = chirp_re_92 * s_2_92
    re_2_93 = chirp_re_93 * s_2_93
    re_2_94 = chirp_re_94 * s_2_94
    re_2_95 = chirp_re_95 * s_2_95
    im_2_1 = chirp_im_1 * s_2_1
    im_2_2 = chirp_im_2 * s_2_2
    im_2_3 = chirp_im_3 * s_2_3
    im_2_4 = chirp_im_4 * s_2_4
    im_2_5 = chirp_im_5 * s_2_5
    im_2_6 = chirp_im_6 * s_2_6
    im_2_7 = chirp_im_7 * s_2_7
    im_2_8 = chirp_im_8 * s_2_8
    im_2_9 = chirp_im_9 * s_2_9
    im_2_10 = chirp_im_10 * s_2_10
    im_2_11 = chirp_im_11 * s_2_11
    im_2_12 = chirp_im_12 * s_2_12
    im_2_13 = chirp_im_13 * s_2_13
    im_2_14 = chirp_im_14 * s_2_14
    im_2_15 = chirp_im_15 * s_2_15
    im_2_16 = chirp_im_16 * s_2_16
    im_2_17 = chirp_im_17 * s_2_17
    im_2_18 = chirp_im_18 * s_2_18
    im_2_19 = chirp_im_19 * s_2_19
    im_2_20 = chirp_im_20 * s_2_20
    im_2_21 = chirp_im_21 * s_2_21
    im_2_22 = chirp_im_22 * s_2_22
    im_2_23 = chirp_im_23 * s_2_23
    im_2_24 = chirp_im_24 * s_2_24
    im_2_25 = chirp_im_25 * s_2_25
    im_2_26 = chirp_im_26 * s_2_26
    im_2_27 = chirp_im_27 * s_2_27
    im_2_28 = chirp_im_28 * s_2_28
    im_2_29 = chirp_im_29 * s_2_29
    im_2_30 = chirp_im_30 * s_2_30
    im_2_31 = chirp_im_31 * s_2_31
    im_2_32 = chirp_im_32 * s_2_32
    im_2_33 = chirp_im_33 * s_2_33
    im_2_34 = chirp_im_34 * s_2_34
    im_2_35 = chirp_im_35 * s_2_35
    im_2_36 = chirp_im_36 * s_2_36
    im_2_37 = chirp_im_37 * s_2_37
    im_2_38 = chirp_im_38 * s_2_38
    im_2_39 = chirp_im_39 * s_2_39
    im_2_40 = chirp_im_40 * s_2_40
    im_2_41 = chirp_im_41 * s_2_41
    im_2_42 = chirp_im_42 * s_2_42
    im_2_43 = chirp_im_43 * s_2_43
    im_2_44 = chirp_im_44 * s_2_44
    im_2_45 = chirp_im_45 * s_2_45
    im_2_46 = chirp_im_46 * s_2_46
    im_2_47 = chirp_im_47 * s_2_47
    im_2_48 = chirp_im_48 * s_2_48
    im_2_49 = chirp_im_49 * s_2_49
    im_2_50 = chirp_im_50 * s_2_50
    im_2_51 = chirp_im_51 * s_2_51
    im_2_52 = chirp_im_52 * s_2_52
    im_2_53 = chirp_im_53 * s_2_53
    im_2_54 = chirp_im_54 * s_2_54
    im_2_55 = chirp_im_55 * s_2_55
    im_2_56 = chirp_im_56 * s_2_56
    im_2_57 = chirp_im_57 * s_2_57
    im_2_58 = chirp_im_58 * s_2_58
    im_2_59 = chirp_im_59 * s_2_59
    im_2_60 = chirp_im_60 * s_2_60
    im_2_61 = chirp_im_61 * s_2_61
    im_2_62 = chirp_im_62 * s_2_62
    im_2_63 = chirp_im_63 * s_2_63
    im_2_64 = chirp_im_64 * s_2_64
    im_2_65 = chirp_im_65 * s_2_65
    im_2_66 = chirp_im_66 * s_2_66
    im_2_67 = chirp_im_67 * s_2_67
    im_2_68 = chirp_im_68 * s_2_68
    im_2_69 = chirp_im_69 * s_2_69
    im_2_70 = chirp_im_70 * s_2_70
    im_2_71 = chirp_im_71 * s_2_71
    im_2_72 = chirp_im_72 * s_2_72
    im_2_73 = chirp_im_73 * s_2_73
    im_2_74 = chirp_im_74 * s_2_74
    im_2_75 = chirp_im_75 * s_2_75
    im_2_76 = chirp_im_76 * s_2_76
    im_2_77 = chirp_im_77 * s_2_77
    im_2_78 = chirp_im_78 * s_2_78
    im_2_79 = chirp_im_79 * s_2_79
    im_2_80 = chirp_im_80 * s_2_80
    im_2_81 = chirp_im_81 * s_2_81
    im_2_82 = chirp_im_82 * s_2_82
    im_2_83 = chirp_im_83 * s_2_83
    im_2_84 = chirp_im_84 * s_2_84
    im_2_85 = chirp_im_85 * s_2_85
    im_2_86 = chirp_im_86 * s_2_86
    im_2_87 = chirp_im_87 * s_2_87
    im_2_88 = chirp_im_88 * s_2_88
    im_2_89 = chirp_im_89 * s_2_89
    im_2_90 = chirp_im_90 * s_2_90
    im_2_91 = chirp_im_91 * s_2_91
    im_2_92 = chirp_im_92 * s_2_92
    im_2_93 = chirp_im_93 * s_2_93
    im_2_94 = chirp_im_94 * s_2_94
    im_2_95 = chirp_im_95 * s_2_95
    s_3 = x - 5
    w_483 = turn_im * np.exp(s_3) * t
    w_484 = turn_re * np.exp(s_3) * s_3 - w_483
    w_485 = turn_re * np.exp(s_3) * t
    w_486 = turn_im * np.exp(s_3) * s_3 + w_485
    w_487 = (s_3 * w_484 - t * w_486 - w_483) / 2
    w_488 = (s_3 * w_486 + t * w_484 + w_485) / 2
    w_489 = (s_3 * w_487 - t * w_488 - t * w_486) / 3
    w_490 = (s_3 * w_488 + t * w_487 + t * w_484) / 3
    w_491 = (s_3 * w_489 - t * w_490 - t * w_488) / 4
    w_492 = (s_3 * w_490 + t * w_489 + t * w_487) / 4
    w_493 = (s_3 * w_491 - t * w_492 - t * w_490) / 5
    w_494 = (s_3 * w_492 + t * w_491 + t * w_489) / 5
    w_495 = (s_3 * w_493 - t * w_494 - t * w_492) / 6
    w_496 = (s_3 * w_494 + t * w_493 + t * w_491) / 6
    s_4 = -x - 5
    w_497 = turn_im * np.exp(s_4) * t
    w_498 = turn_re * np.exp(s_4) * s_4 - w_497
    w_499 = turn_re * np.exp(s_4) * t
    w_500 = turn_im * np.exp(s_4) * s_4 + w_499
    w_501 = (s_4 * w_498 - t * w_500 - w_497) / 2
    w_502 = (s_4 * w_500 + t * w_498 + w_499) / 2
    w_503 = (s_4 * w_501 - t * w_502 - t * w_500) / 3
    w_504 = (s_4 * w_502 + t * w_501 + t * w_498) / 3
    w_505 = (s_4 * w_503 - t * w_504 - t * w_502) / 4
    w_506 = (s_4 * w_504 + t * w_503 + t * w_501) / 4
    w_507 = (s_4 * w_505 - t * w_506 - t * w_504) / 5
    w_508 = (s_4 * w_506 + t * w_505 + t * w_503) / 5
    w_509 = (s_4 * w_507 - t * w_508 - t * w_506) / 6
    w_510 = (s_4 * w_508 + t * w_507 + t * w_505) / 6
    w_511 = (
        -0.4312286079414699 / w_482
        + residue_1 * re_1_1
        + residue_2 * re_1_2
        + residue_3 * re_1_3
        + residue_4 * re_1_4
        + residue_5 * re_1_5
        + residue_6 * re_1_6
        + residue_7 * re_1_7
        + residue_8 * re_1_8
        + residue_9 * re_1_9
        + residue_10 * re_1_10
        + residue_11 * re_1_11
        + residue_12 * re_1_12
        + residue_13 * re_1_13
        + residue_14 * re_1_14
        + residue_15 * re_1_15
    )
    w_512 = (
        residue_16 * re_1_16
        + w_511
        + residue_17 * re_1_17
        + residue_18 * re_1_18
        + residue_19 * re_1_19
        + residue_20 * re_1_20
        + residue_21 * re_1_21
        + residue_22 * re_1_22
        + residue_23 * re_1_23
        + residue_24 * re_1_24
        + residue_25 * re_1_25
        + residue_26 * re_1_26
        + residue_27 * re_1_27
        + residue_28 * re_1_28
        + residue_29 * re_1_29
        + residue_30 * re_1_30
    )
    w_513 = (
        residue_31 * re_1_31
        + w_512
        + residue_32 * re_1_32
        + residue_33 * re_1_33
        + residue_34 * re_1_34
        + residue_35 * re_1_35
        + residue_36 * re_1_36
        + residue_37 * re_1_37
        + residue_38 * re_1_38
        + residue_39 * re_1_39
        + residue_40 * re_1_40
        + residue_41 * re_1_41
        + residue_42 * re_1_42
        + residue_43 * re_1_43
        + residue_44 * re_1_44
        + residue_45 * re_1_45
    )
    w_514 = (
        residue_46 * re_1_46
        + w_513
        + residue_47 * re_1_47
        + residue_48 * re_1_48
        + residue_49 * re_1_49
        + residue_50 * re_1_50
        + residue_51 * re_1_51
        + residue_52 * re_1_52
        + residue_53 * re_1_53
        + residue_54 * re_1_54
        + residue_55 * re_1_55
        + residue_56 * re_1_56
        + residue_57 * re_1_57
        + residue_58 * re_1_58
        + residue_59 * re_1_59
        + residue_60 * re_1_60
    )
    w_515 = (
        residue_61 * re_1_61
        + w_514
        + residue_62 * re_1_62
        + residue_63 * re_1_63
        + residue_64 * re_1_64
        + residue_65 * re_1_65
        + residue_66 * re_1_66
        + residue_67 * re_1_67
        + residue_68 * re_1_68
        + residue_69 * re_1_69
        + residue_70 * re_1_70
        + residue_71 * re_1_71
        + residue_72 * re_1_72
        + residue_73 * re_1_73
        + residue_74 * re_1_74
        + residue_75 * re_1_75
    )
    w_516 = (
        residue_76 * re_1_76
        + w_515
        + residue_77 * re_1_77
        + residue_78 * re_1_78
        + residue_79 * re_1_79
        + residue_80 * re_1_80
        + residue_81 * re_1_81
        + residue_82 * re_1_82
        + residue_83 * re_1_83
        + residue_84 * re_1_84
        + residue_85 * re_1_85
        + residue_86 * re_1_86
        + residue_87 * re_1_87
        + residue_88 * re_1_88
        + residue_89 * re_1_89
        + residue_90 * re_1_90
    )
    radiation_1_re = (
        residue_91 * re_1_91
        + w_516
        + residue_92 * re_1_92
        + residue_93 * re_1_93
        + residue_94 * re_1_94
        + residue_95 * re_1_95
    )
    w_517 = (
        residue_1 * im_1_1
        + residue_2 * im_1_2
        + residue_3 * im_1_3
        + residue_4 * im_1_4
        + residue_5 * im_1_5
        + residue_6 * im_1_6
        + residue_7 * im_1_7
        + residue_8 * im_1_8
        + residue_9 * im_1_9
        + residue_10 * im_1_10
        + residue_11 * im_1_11
        + residue_12 * im_1_12
        + residue_13 * im_1_13
        + residue_14 * im_1_14
        + residue_15 * im_1_15
        + residue_16 * im_1_16
    )
    w_518 = (
        residue_17 * im_1_17
        + w_517
        + residue_18 * im_1_18
        + residue_19 * im_1_19
        + residue_20 * im_1_20
        + residue_21 * im_1_21
        + residue_22 * im_1_22
        + residue_23 * im_1_23
        + residue_24 * im_1_24
        + residue_25 * im_1_25
        + residue_26 * im_1_26
        + residue_27 * im_1_27
        + residue_28 * im_1_28
        + residue_29 * im_1_29
        + residue_30 * im_1_30
        + residue_31 * im_1_31
    )
    w_519 = (
        residue_32 * im_1_32
        + w_518
        + residue_33 * im_1_33
        + residue_34 * im_1_34
        + residue_35 * im_1_35
        + residue_36 * im_1_36
        + residue_37 * im_1_37
        + residue_38 * im_1_38
        + residue_39 * im_1_39
        + residue_40 * im_1_40
        + residue_41 * im_1_41
        + residue_42 * im_1_42
        + residue_43 * im_1_43
        + residue_44 * im_1_44
        + residue_45 * im_1_45
        + residue_46 * im_1_46
    )
    w_520 = (
        residue_47 * im_1_47
        + w_519
        + residue_48 * im_1_48
        + residue_49 * im_1_49
        + residue_50 * im_1_50
        + residue_51 * im_1_51
        + residue_52 * im_1_52
        + residue_53 * im_1_53
        + residue_54 * im_1_54
        + residue_55 * im_1_55
        + residue_56 * im_1_56
        + residue_57 * im_1_57
        + residue_58 * im_1_58
        + residue_59 * im_1_59
        + residue_60 * im_1_60
        + residue_61 * im_1_61
    )
    w_521 = (
        residue_62 * im_1_62
        + w_520
        + residue_63 * im_1_63
        + residue_64 * im_1_64
        + residue_65 * im_1_65
        + residue_66 * im_1_66
        + residue_67 * im_1_67
        + residue_68 * im_1_68
        + residue_69 * im_1_69
        + residue_70 * im_1_70
        + residue_71 * im_1_71
        + residue_72 * im_1_72
        + residue_73 * im_1_73
        + residue_74 * im_1_74
        + residue_75 * im_1_75
        + residue_76 * im_1_76
    )
    w_522 = (
        residue_77 * im_1_77
        + w_521
        + residue_78 * im_1_78
        + residue_79 * im_1_79
        + residue_80 * im_1_80
        + residue_81 * im_1_81
        + residue_82 * im_1_82
        + residue_83 * im_1_83
        + residue_84 * im_1_84
        + residue_85 * im_1_85
        + residue_86 * im_1_86
        + residue_87 * im_1_87
        + residue_88 * im_1_88
        + residue_89 * im_1_89
        + residue_90 * im_1_90
        + residue_91 * im_1_91
    )
    w_523 = residue_92 * im_1_92 + w_522 + residue_93 * im_1_93 + residue_94 * im_1_94 + residue_95 * im_1_95
    w_524 = turn_re * np.exp(s_3) + turn_re * np.exp(s_4)
    w_525 = turn_im * np.exp(s_3) + turn_im * np.exp(s_4)
    image_1_re = (
        image[0] * w_524
        + image[1] * (w_484 + w_498)
        + image[2] * (w_487 + w_501)
        + image[3] * (w_489 + w_503)
        + image[4] * (w_491 + w_505)
        + image[5] * (w_493 + w_507)
        + image[6] * (w_495 + w_509)
    )
    image_1_im = (
        image[0] * w_525
        + image[1] * (w_486 + w_500)
        + image[2] * (w_488 + w_502)
        + image[3] * (w_490 + w_504)
        + image[4] * (w_492 + w_506)
        + image[5] * (w_494 + w_508)
        + image[6] * (w_496 + w_510)
    )
    w_526 = radiation_1_re + 0.053903575992683736 * image_1_re
    w_527 = -w_523 + 0.053903575992683736 * image_1_im
    w_528 = (
        re_2_1 * weight_1_1
        + re_2_2 * weight_1_2
        + re_2_3 * weight_1_3
        + re_2_4 * weight_1_4
        + re_2_5 * weight_1_5
        + re_2_6 * weight_1_6
        + re_2_7 * weight_1_7
        + re_2_8 * weight_1_8
        + re_2_9 * weight_1_9
        + re_2_10 * weight_1_10
        + re_2_11 * weight_1_11
        + re_2_12 * weight_1_12
        + re_2_13 * weight_1_13
        + re_2_14 * weight_1_14
        + re_2_15 * weight_1_15
        + re_2_16 * weight_1_16
    )
    w_529 = (
        re_2_17 * weight_1_17
        + w_528
        + re_2_18 * weight_1_18
        + re_2_19 * weight_1_19
        + re_2_20 * weight_1_20
        + re_2_21 * weight_1_21
        + re_2_22 * weight_1_22
        + re_2_23 * weight_1_23
        + re_2_24 * weight_1_24
        + re_2_25 * weight_1_25
        + re_2_26 * weight_1_26
        + re_2_27 * weight_1_27
        + re_2_28 * weight_1_28
        + re_2_29 * weight_1_29
        + re_2_30 * weight_1_30
        + re_2_31 * weight_1_31
    )
    w_530 = (
        re_2_32 * weight_1_32
        + w_529
        + re_2_33 * weight_1_33
        + re_2_34 * weight_1_34
        + re_2_35 * weight_1_35
        + re_2_36 * weight_1_36
        + re_2_37 * weight_1_37
        + re_2_38 * weight_1_38
        + re_2_39 * weight_1_39
        + re_2_40 * weight_1_40
        + re_2_41 * weight_1_41
        + re_2_42 * weight_1_42
        + re_2_43 * weight_1_43
        + re_2_44 * weight_1_44
        + re_2_45 * weight_1_45
        + re_2_46 * weight_1_46
    )
    w_531 = (
        re_2_47 * weight_1_47
        + w_530
        + re_2_48 * weight_1_48
        + re_2_49 * weight_1_49
        + re_2_50 * weight_1_50
        + re_2_51 * weight_1_51
        + re_2_52 * weight_1_52
        + re_2_53 * weight_1_53
        + re_2_54 * weight_1_54
        + re_2_55 * weight_1_55
        + re_2_56 * weight_1_56
        + re_2_57 * weight_1_57
        + re_2_58 * weight_1_58
        + re_2_59 * weight_1_59
        + re_2_60 * weight_1_60
        + re_2_61 * weight_1_61
    )
    w_532 = (
        re_2_62 * weight_1_62
        + w_531
        + re_2_63 * weight_1_63
        + re_2_64 * weight_1_64
        + re_2_65 * weight_1_65
        + re_2_66 * weight_1_66
        + re_2_67 * weight_1_67
        + re_2_68 * weight_1_68
        + re_2_69 * weight_1_69
        + re_2_70 * weight_1_70
        + re_2_71 * weight_1_71
        + re_2_72 * weight_1_72
        + re_2_73 * weight_1_73
        + re_2_74 * weight_1_74
        + re_2_75 * weight_1_75
        + re_2_76 * weight_1_76
    )
    w_533 = (
        re_2_77 * weight_1_77
        + w_532
        + re_2_78 * weight_1_78
        + re_2_79 * weight_1_79
        + re_2_80 * weight_1_80
        + re_2_81 * weight_1_81
        + re_2_82 * weight_1_82
        + re_2_83 * weight_1_83
        + re_2_84 * weight_1_84
        + re_2_85 * weight_1_85
        + re_2_86 * weight_1_86
        + re_2_87 * weight_1_87
        + re_2_88 * weight_1_88
        + re_2_89 * weight_1_89
        + re_2_90 * weight_1_90
        + re_2_91 * weight_1_91
    )
    radiation_2_im = (
        re_2_92 * weight_1_92 + w_533 + re_2_93 * weight_1_93 + re_2_94 * weight_1_94 + re_2_95 * weight_1_95
    )
    w_534 = (
        im_2_1 * weight_1_1
        + im_2_2 * weight_1_2
        + im_2_3 * weight_1_3
        + im_2_4 * weight_1_4
        + im_2_5 * weight_1_5
        + im_2_6 * weight_1_6
        + im_2_7 * weight_1_7
        + im_2_8 * weight_1_8
        + im_2_9 * weight_1_9
        + im_2_10 * weight_1_10
        + im_2_11 * weight_1_11
        + im_2_12 * weight_1_12
        + im_2_13 * weight_1_13
        + im_2_14 * weight_1_14
        + im_2_15 * weight_1_15
        + im_2_16 * weight_1_16
    )
    w_535 = (
        im_2_17 * weight_1_17
        + w_534
        + im_2_18 * weight_1_18
        + im_2_19 * weight_1_19
        + im_2_20 * weight_1_20
        + im_2_21 * weight_1_21
        + im_2_22 * weight_1_22
        + im_2_23 * weight_1_23
        + im_2_24 * weight_1_24
        + im_2_25 * weight_1_25
        + im_2_26 * weight_1_26
        + im_2_27 * weight_1_27
        + im_2_28 * weight_1_28
        + im_2_29 * weight_1_29
        + im_2_30 * weight_1_30
        + im_2_31 * weight_1_31
    )
    w_536 = (
        im_2_32 * weight_1_32
        + w_535
        + im_2_33 * weight_1_33
        + im_2_34 * weight_1_34
        + im_2_35 * weight_1_35
        + im_2_36 * weight_1_36
        + im_2_37 * weight_1_37
        + im_2_38 * weight_1_38
        + im_2_39 * weight_1_39
        + im_2_40 * weight_1_40
        + im_2_41 * weight_1_41
        + im_2_42 * weight_1_42
        + im_2_43 * weight_1_43
        + im_2_44 * weight_1_44
        + im_2_45 * weight_1_45
        + im_2_46 * weight_1_46
    )
    w_537 = (
        im_2_47 * weight_1_47
        + w_536
        + im_2_48 * weight_1_48
        + im_2_49 * weight_1_49
        + im_2_50 * weight_1_50
        + im_2_51 * weight_1_51
        + im_2_52 * weight_1_52
        + im_2_53 * weight_1_53
        + im_2_54 * weight_1_54
        + im_2_55 * weight_1_55
        + im_2_56 * weight_1_56
        + im_2_57 * weight_1_57
        + im_2_58 * weight_1_58
        + im_2_59 * weight_1_59
        + im_2_60 * weight_1_60
        + im_2_61 * weight_1_61
    )
    w_538 = (
        im_2_62 * weight_1_62
        + w_537
        + im_2_63 * weight_1_63
        + im_2_64 * weight_1_64
        + im_2_65 * weight_1_65
        + im_2_66 * weight_1_66
        + im_2_67 * weight_1_67
        + im_2_68 * weight_1_68
        + im_2_69 * weight_1_69
        + im_2_70 * weight_1_70
        + im_2_71 * weight_1_71
        + im_2_72 * weight_1_72
        + im_2_73 * weight_1_73
        + im_2_74 * weight_1_74
        + im_2_75 * weight_1_75
        + im_2_76 * weight_1_76
    )
    w_539 = (
        im_2_77 * weight_1_77
        + w_538
        + im_2_78 * weight_1_78
        + im_2_79 * weight_1_79
        + im_2_80 * weight_1_80
        + im_2_81 * weight_1_81
        + im_2_82 * weight_1_82
        + im_2_83 * weight_1_83
        + im_2_84 * weight_1_84
        + im_2_85 * weight_1_85
        + im_2_86 * weight_1_86
        + im_2_87 * weight_1_87
        + im_2_88 * weight_1_88
        + im_2_89 * weight_1_89
        + im_2_90 * weight_1_90
        + im_2_91 * weight_1_91
    )
    radiation_2_re = (
        im_2_92 * weight_1_92 + w_539 + im_2_93 * weight_1_93 + im_2_94 * weight_1_94 + im_2_95 * weight_1_95
    )
    w_540 = turn_re * np.exp(s_3) - turn_re * np.exp(s_4)
    w_541 = turn_im * np.exp(s_3) - turn_im * np.exp(s_4)
    w_542 = image[6] * (w_495 - w_509)
    w_543 = image[6] * (w_496 - w_510)
    image_2_re = (
        (image[0] + image[1]) * w_540
        + (image[1] + image[2]) * (w_484 - w_498)
        + (image[2] + image[3]) * (w_487 - w_501)
        + (image[3] + image[4]) * (w_489 - w_503)
        + (image[4] + image[5]) * (w_491 - w_505)
        + (image[5] + image[6]) * (w_493 - w_507)
        + w_542
    )
    image_2_im = (
        (image[0] + image[1]) * w_541
        + (image[1] + image[2]) * (w_486 - w_500)
        + (image[2] + image[3]) * (w_488 - w_502)
        + (image[3] + image[4]) * (w_490 - w_504)
        + (image[4] + image[5]) * (w_492 - w_506)
        + (image[5] + image[6]) * (w_494 - w_508)
        + w_543
    )
    w_544 = radiation_2_re - 0.026951787996341868 * image_2_im
    w_545 = radiation_2_im + 0.026951787996341868 * image_2_re
    w_552 = (
        re_1_1 * weight_2_1
        + re_1_2 * weight_2_2
        + re_1_3 * weight_2_3
        + re_1_4 * weight_2_4
        + re_1_5 * weight_2_5
        + re_1_6 * weight_2_6
        + re_1_7 * weight_2_7
        + re_1_8 * weight_2_8
        + re_1_9 * weight_2_9
        + re_1_10 * weight_2_10
        + re_1_11 * weight_2_11
        + re_1_12 * weight_2_12
        + re_1_13 * weight_2_13
        + re_1_14 * weight_2_14
        + re_1_15 * weight_2_15
        + re_1_16 * weight_2_16
    )
    w_553 = (
        re_1_17 * weight_2_17
        + w_552
        + re_1_18 * weight_2_18
        + re_1_19 * weight_2_19
        + re_1_20 * weight_2_20
        + re_1_21 * weight_2_21
        + re_1_22 * weight_2_22
        + re_1_23 * weight_2_23
        + re_1_24 * weight_2_24
        + re_1_25 * weight_2_25
        + re_1_26 * weight_2_26
        + re_1_27 * weight_2_27
        + re_1_28 * weight_2_28
        + re_1_29 * weight_2_29
        + re_1_30 * weight_2_30
        + re_1_31 * weight_2_31
    )
    w_554 = (
        re_1_32 * weight_2_32
        + w_553
        + re_1_33 * weight_2_33
        + re_1_34 * weight_2_34
        + re_1_35 * weight_2_35
        + re_1_36 * weight_2_36
        + re_1_37 * weight_2_37
        + re_1_38 * weight_2_38
        + re_1_39 * weight_2_39
        + re_1_40 * weight_2_40
        + re_1_41 * weight_2_41
        + re_1_42 * weight_2_42
        + re_1_43 * weight_2_43
        + re_1_44 * weight_2_44
        + re_1_45 * weight_2_45
        + re_1_46 * weight_2_46
    )
    w_555 = (
        re_1_47 * weight_2_47
        + w_554
        + re_1_48 * weight_2_48
        + re_1_49 * weight_2_49
        + re_1_50 * weight_2_50
        + re_1_51 * weight_2_51
        + re_1_52 * weight_2_52
        + re_1_53 * weight_2_53
        + re_1_54 * weight_2_54
        + re_1_55 * weight_2_55
        + re_1_56 * weight_2_56
        + re_1_57 * weight_2_57
        + re_1_58 * weight_2_58
        + re_1_59 * weight_2_59
        + re_1_60 * weight_2_60
        + re_1_61 * weight_2_61
    )
    w_556 = (
        re_1_62 * weight_2_62
        + w_555
        + re_1_63 * weight_2_63
        + re_1_64 * weight_2_64
        + re_1_65 * weight_2_65
        + re_1_66 * weight_2_66
        + re_1_67 * weight_2_67
        + re_1_68 * weight_2_68
        + re_1_69 * weight_2_69
        + re_1_70 * weight_2_70
        + re_1_71 * weight_2_71
        + re_1_72 * weight_2_72
        + re_1_73 * weight_2_73
        + re_1_74 * weight_2_74
        + re_1_75 * weight_2_75
        + re_1_76 * weight_2_76
    )
    w_557 = (
        re_1_77 * weight_2_77
        + w_556
        + re_1_78 * weight_2_78
        + re_1_79 * weight_2_79
        + re_1_80 * weight_2_80
        + re_1_81 * weight_2_81
        + re_1_82 * weight_2_82
        + re_1_83 * weight_2_83
        + re_1_84 * weight_2_84
        + re_1_85 * weight_2_85
        + re_1_86 * weight_2_86
        + re_1_87 * weight_2_87
        + re_1_88 * weight_2_88
        + re_1_89 * weight_2_89
        + re_1_90 * weight_2_90
        + re_1_91 * weight_2_91
    )
    radiation_3_re = (
        re_1_92 * weight_2_92 + w_557 + re_1_93 * weight_2_93 + re_1_94 * weight_2_94 + re_1_95 * weight_2_95
    )
    w_558 = (
        im_1_1 * weight_2_1
        + im_1_2 * weight_2_2
        + im_1_3 * weight_2_3
        + im_1_4 * weight_2_4
        + im_1_5 * weight_2_5
        + im_1_6 * weight_2_6
        + im_1_7 * weight_2_7
        + im_1_8 * weight_2_8
        + im_1_9 * weight_2_9
        + im_1_10 * weight_2_10
        + im_1_11 * weight_2_11
        + im_1_12 * weight_2_12
        + im_1_13 * weight_2_13
        + im_1_14 * weight_2_14
        + im_1_15 * weight_2_15
        + im_1_16 * weight_2_16
    )
    w_559 = (
        im_1_17 * weight_2_17
        + w_558
        + im_1_18 * weight_2_18
        + im_1_19 * weight_2_19
        + im_1_20 * weight_2_20
        + im_1_21 * weight_2_21
        + im_1_22 * weight_2_22
        + im_1_23 * weight_2_23
        + im_1_24 * weight_2_24
        + im_1_25 * weight_2_25
        + im_1_26 * weight_2_26
        + im_1_27 * weight_2_27
        + im_1_28 * weight_2_28
        + im_1_29 * weight_2_29
        + im_1_30 * weight_2_30
        + im_1_31 * weight_2_31
    )
    w_560 = (
        im_1_32 * weight_2_32
        + w_559
        + im_1_33 * weight_2_33
        + im_1_34 * weight_2_34
        + im_1_35 * weight_2_35
        + im_1_36 * weight_2_36
        + im_1_37 * weight_2_37
        + im_1_38 * weight_2_38
        + im_1_39 * weight_2_39
        + im_1_40 * weight_2_40
        + im_1_41 * weight_2_41
        + im_1_42 * weight_2_42
        + im_1_43 * weight_2_43
        + im_1_44 * weight_2_44
        + im_1_45 * weight_2_45
        + im_1_46 * weight_2_46
    )
    w_561 = (
        im_1_47 * weight_2_47
        + w_560
        + im_1_48 * weight_2_48
        + im_1_49 * weight_2_49
        + im_1_50 * weight_2_50
        + im_1_51 * weight_2_51
        + im_1_52 * weight_2_52
        + im_1_53 * weight_2_53
        + im_1_54 * weight_2_54
        + im_1_55 * weight_2_55
        + im_1_56 * weight_2_56
        + im_1_57 * weight_2_57
        + im_1_58 * weight_2_58
        + im_1_59 * weight_2_59
        + im_1_60 * weight_2_60
        + im_1_61 * weight_2_61
    )
    w_562 = (
        im_1_62 * weight_2_62
        + w_561
        + im_1_63 * weight_2_63
        + im_1_64 * weight_2_64
        + im_1_65 * weight_2_65
        + im_1_66 * weight_2_66
        + im_1_67 * weight_2_67
        + im_1_68 * weight_2_68
        + im_1_69 * weight_2_69
        + im_1_70 * weight_2_70
        + im_1_71 * weight_2_71
        + im_1_72 * weight_2_72
        + im_1_73 * weight_2_73
        + im_1_74 * weight_2_74
        + im_1_75 * weight_2_75
        + im_1_76 * weight_2_76
    )
    w_563 = (
        im_1_77 * weight_2_77
        + w_562
        + im_1_78 * weight_2_78
        + im_1_79 * weight_2_79
        + im_1_80 * weight_2_80
        + im_1_81 * weight_2_81
        + im_1_82 * weight_2_82
        + im_1_83 * weight_2_83
        + im_1_84 * weight_2_84
        + im_1_85 * weight_2_85
        + im_1_86 * weight_2_86
        + im_1_87 * weight_2_87
        + im_1_88 * weight_2_88
        + im_1_89 * weight_2_89
        + im_1_90 * weight_2_90
        + im_1_91 * weight_2_91
    )
    w_564 = (
        im_1_92 * weight_2_92 + w_563 + im_1_93 * weight_2_93 + im_1_94 * weight_2_94 + im_1_95 * weight_2_95
    )
    image_3_re = (
        w_524 * w_546
        + (w_484 + w_498) * w_547
        + (w_487 + w_501) * w_548
        + (w_489 + w_503) * w_549
        + (w_491 + w_505) * w_550
        + (w_493 + w_507) * w_551
        + image[6] * (w_495 + w_509)
    )
    image_3_im = (
        w_525 * w_546
        + (w_486 + w_500) * w_547
        + (w_488 + w_502) * w_548
        + (w_490 + w_504) * w_549
        + (w_492 + w_506) * w_550
        + (w_494 + w_508) * w_551
        + image[6] * (w_496 + w_510)
    )
    w_565 = radiation_3_re - 0.013475893998170934 * image_3_re
    w_566 = -w_564 - 0.013475893998170934 * image_3_im
    w_567 = (
        re_2_1 * weight_3_1
        + re_2_2 * weight_3_2
        + re_2_3 * weight_3_3
        + re_2_4 * weight_3_4
        + re_2_5 * weight_3_5
        + re_2_6 * weight_3_6
        + re_2_7 * weight_3_7
        + re_2_8 * weight_3_8
        + re_2_9 * weight_3_9
        + re_2_10 * weight_3_10
        + re_2_11 * weight_3_11
        + re_2_12 * weight_3_12
        + re_2_13 * weight_3_13
        + re_2_14 * weight_3_14
        + re_2_15 * weight_3_15
        + re_2_16 * weight_3_16
    )
    w_568 = (
        re_2_17 * weight_3_17
        + w_567
        + re_2_18 * weight_3_18
        + re_2_19 * weight_3_19
        + re_2_20 * weight_3_20
        + re_2_21 * weight_3_21
        + re_2_22 * weight_3_22
        + re_2_23 * weight_3_23
        + re_2_24 * weight_3_24
        + re_2_25 * weight_3_25
        + re_2_26 * weight_3_26
        + re_2_27 * weight_3_27
        + re_2_28 * weight_3_28
        + re_2_29 * weight_3_29
        + re_2_30 * weight_3_30
        + re_2_31 * weight_3_31
    )
    w_569 = (
        re_2_32 * weight_3_32
        + w_568
        + re_2_33 * weight_3_33
        + re_2_34 * weight_3_34
        + re_2_35 * weight_3_35
        + re_2_36 * weight_3_36
        + re_2_37 * weight_3_37
        + re_2_38 * weight_3_38
        + re_2_39 * weight_3_39
        + re_2_40 * weight_3_40
        + re_2_41 * weight_3_41
        + re_2_42 * weight_3_42
        + re_2_43 * weight_3_43
        + re_2_44 * weight_3_44
        + re_2_45 * weight_3_45
        + re_2_46 * weight_3_46
    )
    w_570 = (
        re_2_47 * weight_3_47
        + w_569
        + re_2_48 * weight_3_48
        + re_2_49 * weight_3_49
        + re_2_50 * weight_3_50
        + re_2_51 * weight_3_51
        + re_2_52 * weight_3_52
        + re_2_53 * weight_3_53
        + re_2_54 * weight_3_54
        + re_2_55 * weight_3_55
        + re_2_56 * weight_3_56
        + re_2_57 * weight_3_57
        + re_2_58 * weight_3_58
        + re_2_59 * weight_3_59
        + re_2_60 * weight_3_60
        + re_2_61 * weight_3_61
    )
    w_571 = (
        re_2_62 * weight_3_62
        + w_570
        + re_2_63 * weight_3_63
        + re_2_64 * weight_3_64
        + re_2_65 * weight_3_65
        + re_2_66 * weight_3_66
        + re_2_67 * weight_3_67
        + re_2_68 * weight_3_68
        + re_2_69 * weight_3_69
        + re_2_70 * weight_3_70
        + re_2_71 * weight_3_71
        + re_2_72 * weight_3_72
        + re_2_73 * weight_3_73
        + re_2_74 * weight_3_74
        + re_2_75 * weight_3_75
        + re_2_76 * weight_3_76
    )
    w_572 = (
        re_2_77 * weight_3_77
        + w_571
        + re_2_78 * weight_3_78
        + re_2_79 * weight_3_79
        + re_2_80 * weight_3_80
        + re_2_81 * weight_3_81
        + re_2_82 * weight_3_82
        + re_2_83 * weight_3_83
        + re_2_84 * weight_3_84
        + re_2_85 * weight_3_85
        + re_2_86 * weight_3_86
        + re_2_87 * weight_3_87
        + re_2_88 * weight_3_88
        + re_2_89 * weight_3_89
        + re_2_90 * weight_3_90
        + re_2_91 * weight_3_91
    )
    radiation_4_im = (
        re_2_92 * weight_3_92 + w_572 + re_2_93 * weight_3_93 + re_2_94 * weight_3_94 + re_2_95 * weight_3_95
    )
    w_573 = (
        im_2_1 * weight_3_1
        + im_2_2 * weight_3_2
        + im_2_3 * weight_3_3
        + im_2_4 * weight_3_4
        + im_2_5 * weight_3_5
        + im_2_6 * weight_3_6
        + im_2_7 * weight_3_7
        + im_2_8 * weight_3_8
        + im_2_9 * weight_3_9
        + im_2_10 * weight_3_10
        + im_2_11 * weight_3_11
        + im_2_12 * weight_3_12
        + im_2_13 * weight_3_13
        + im_2_14 * weight_3_14
        + im_2_15 * weight_3_15
        + im_2_16 * weight_3_16
    )
    w_574 = (
        im_2_17 * weight_3_17
        + w_573
        + im_2_18 * weight_3_18
        + im_2_19 * weight_3_19
        + im_2_20 * weight_3_20
        + im_2_21 * weight_3_21
        + im_2_22 * weight_3_22
        + im_2_23 * weight_3_23
        + im_2_24 * weight_3_24
        + im_2_25 * weight_3_25
        + im_2_26 * weight_3_26
        + im_2_27 * weight_3_27
        + im_2_28 * weight_3_28
        + im_2_29 * weight_3_29
        + im_2_30 * weight_3_30
        + im_2_31 * weight_3_31
    )
    w_575 = (
        im_2_32 * weight_3_32
        + w_574
        + im_2_33 * weight_3_33
        + im_2_34 * weight_3_34
        + im_2_35 * weight_3_35
        + im_2_36 * weight_3_36
        + im_2_37 * weight_3_37
        + im_2_38 * weight_3_38
        + im_2_39 * weight_3_39
        + im_2_40 * weight_3_40
        + im_2_41 * weight_3_41
        + im_2_42 * weight_3_42
        + im_2_43 * weight_3_43
        + im_2_44 * weight_3_44
        + im_2_45 * weight_3_45
        + im_2_46 * weight_3_46
    )
    w_576 = (
        im_2_47 * weight_3_47
        + w_575
        + im_2_48 * weight_3_48
        + im_2_49 * weight_3_49
        + im_2_50 * weight_3_50
        + im_2_51 * weight_3_51
        + im_2_52 * weight_3_52
        + im_2_53 * weight_3_53
        + im_2_54 * weight_3_54
        + im_2_55 * weight_3_55
        + im_2_56 * weight_3_56
        + im_2_57 * weight_3_57
        + im_2_58 * weight_3_58
        + im_2_59 * weight_3_59
        + im_2_60 * weight_3_60
        + im_2_61 * weight_3_61
    )
    w_577 = (
        im_2_62 * weight_3_62
        + w_576
        + im_2_63 * weight_3_63
        + im_2_64 * weight_3_64
        + im_2_65 * weight_3_65
        + im_2_66 * weight_3_66
        + im_2_67 * weight_3_67
        + im_2_68 * weight_3_68
        + im_2_69 * weight_3_69
        + im_2_70 * weight_3_70
        + im_2_71 * weight_3_71
        + im_2_72 * weight_3_72
        + im_2_73 * weight_3_73
        + im_2_74 * weight_3_74
        + im_2_75 * weight_3_75
        + im_2_76 * weight_3_76
    )
    w_578 = (
        im_2_77 * weight_3_77
        + w_577
        + im_2_78 * weight_3_78
        + im_2_79 * weight_3_79
        + im_2_80 * weight_3_80
        + im_2_81 * weight_3_81
        + im_2_82 * weight_3_82
        + im_2_83 * weight_3_83
        + im_2_84 * weight_3_84
        + im_2_85 * weight_3_85
        + im_2_86 * weight_3_86
        + im_2_87 * weight_3_87
        + im_2_88 * weight_3_88
        + im_2_89 * weight_3_89
        + im_2_90 * weight_3_90
        + im_2_91 * weight_3_91
    )
    radiation_4_re = (
        im_2_92 * weight_3_92 + w_578 + im_2_93 * weight_3_93 + im_2_94 * weight_3_94 + im_2_95 * weight_3_95
    )
    image_4_re = (
        w_540 * (w_546 + w_547)
        + (w_484 - w_498) * (w_547 + w_548)
        + (w_487 - w_501) * (w_548 + w_549)
        + (w_489 - w_503) * (w_549 + w_550)
        + (w_491 - w_505) * (w_550 + w_551)
        + (w_493 - w_507) * (image[6] + w_551)
        + w_542
    )
    image_4_im = (
        w_541 * (w_546 + w_547)
        + (w_486 - w_500) * (w_547 + w_548)
        + (w_488 - w_502) * (w_548 + w_549)
        + (w_490 - w_504) * (w_549 + w_550)
        + (w_492 - w_506) * (w_550 + w_551)
        + (w_494 - w_508) * (image[6] + w_551)
        + w_543
    )
    w_585 = (
        re_1_1 * weight_4_1
        + re_1_2 * weight_4_2
        + re_1_3 * weight_4_3
        + re_1_4 * weight_4_4
        + re_1_5 * weight_4_5
        + re_1_6 * weight_4_6
        + re_1_7 * weight_4_7
        + re_1_8 * weight_4_8
        + re_1_9 * weight_4_9
        + re_1_10 * weight_4_10
        + re_1_11 * weight_4_11
        + re_1_12 * weight_4_12
        + re_1_13 * weight_4_13
        + re_1_14 * weight_4_14
        + re_1_15 * weight_4_15
        + re_1_16 * weight_4_16
    )
    w_586 = (
        re_1_17 * weight_4_17
        + w_585
        + re_1_18 * weight_4_18
        + re_1_19 * weight_4_19
        + re_1_20 * weight_4_20
        + re_1_21 * weight_4_21
        + re_1_22 * weight_4_22
        + re_1_23 * weight_4_23
        + re_1_24 * weight_4_24
        + re_1_25 * weight_4_25
        + re_1_26 * weight_4_26
        + re_1_27 * weight_4_27
        + re_1_28 * weight_4_28
        + re_1_29 * weight_4_29
        + re_1_30 * weight_4_30
        + re_1_31 * weight_4_31
    )
    w_587 = (
        re_1_32 * weight_4_32
        + w_586
        + re_1_33 * weight_4_33
        + re_1_34 * weight_4_34
        + re_1_35 * weight_4_35
        + re_1_36 * weight_4_36
        + re_1_37 * weight_4_37
        + re_1_38 * weight_4_38
        + re_1_39 * weight_4_39
        + re_1_40 * weight_4_40
        + re_1_41 * weight_4_41
        + re_1_42 * weight_4_42
        + re_1_43 * weight_4_43
        + re_1_44 * weight_4_44
        + re_1_45 * weight_4_45
        + re_1_46 * weight_4_46
    )
    w_588 = (
        re_1_47 * weight_4_47
        + w_587
        + re_1_48 * weight_4_48
        + re_1_49 * weight_4_49
        + re_1_50 * weight_4_50
        + re_1_51 * weight_4_51
        + re_1_52 * weight_4_52
        + re_1_53 * weight_4_53
        + re_1_54 * weight_4_54
        + re_1_55 * weight_4_55
        + re_1_56 * weight_4_56
        + re_1_57 * weight_4_57
        + re_1_58 * weight_4_58
        + re_1_59 * weight_4_59
        + re_1_60 * weight_4_60
        + re_1_61 * weight_4_61
    )
    w_589 = (
        re_1_62 * weight_4_62
        + w_588
        + re_1_63 * weight_4_63
        + re_1_64 * weight_4_64
        + re_1_65 * weight_4_65
        + re_1_66 * weight_4_66
        + re_1_67 * weight_4_67
        + re_1_68 * weight_4_68
        + re_1_69 * weight_4_69
        + re_1_70 * weight_4_70
        + re_1_71 * weight_4_71
        + re_1_72 * weight_4_72
        + re_1_73 * weight_4_73
        + re_1_74 * weight_4_74
        + re_1_75 * weight_4_75
        + re_1_76 * weight_4_76
    )
    w_590 = (
        re_1_77 * weight_4_77
        + w_589
        + re_1_78 * weight_4_78
        + re_1_79 * weight_4_79
        + re_1_80 * weight_4_80
        + re_1_81 * weight_4_81
        + re_1_82 * weight_4_82
        + re_1_83 * weight_4_83
        + re_1_84 * weight_4_84
        + re_1_85 * weight_4_85
        + re_1_86 * weight_4_86
        + re_1_87 * weight_4_87
        + re_1_88 * weight_4_88
        + re_1_89 * weight_4_89
        + re_1_90 * weight_4_90
        + re_1_91 * weight_4_91
    )
    radiation_5_re = (
        re_1_92 * weight_4_92 + w_590 + re_1_93 * weight_4_93 + re_1_94 * weight_4_94 + re_1_95 * weight_4_95
    )
    w_591 = (
        im_1_1 * weight_4_1
        + im_1_2 * weight_4_2
        + im_1_3 * weight_4_3
        + im_1_4 * weight_4_4
        + im_1_5 * weight_4_5
        + im_1_6 * weight_4_6
        + im_1_7 * weight_4_7
        + im_1_8 * weight_4_8
        + im_1_9 * weight_4_9
        + im_1_10 * weight_4_10
        + im_1_11 * weight_4_11
        + im_1_12 * weight_4_12
        + im_1_13 * weight_4_13
        + im_1_14 * weight_4_14
        + im_1_15 * weight_4_15
        + im_1_16 * weight_4_16
    )
    w_592 = (
        im_1_17 * weight_4_17
        + w_591
        + im_1_18 * weight_4_18
        + im_1_19 * weight_4_19
        + im_1_20 * weight_4_20
        + im_1_21 * weight_4_21
        + im_1_22 * weight_4_22
        + im_1_23 * weight_4_23
        + im_1_24 * weight_4_24
        + im_1_25 * weight_4_25
        + im_1_26 * weight_4_26
        + im_1_27 * weight_4_27
        + im_1_28 * weight_4_28
        + im_1_29 * weight_4_29
        + im_1_30 * weight_4_30
        + im_1_31 * weight_4_31
    )
    w_593 = (
        im_1_32 * weight_4_32
        + w_592
        + im_1_33 * weight_4_33
        + im_1_34 * weight_4_34
        + im_1_35 * weight_4_35
        + im_1_36 * weight_4_36
        + im_1_37 * weight_4_37
        + im_1_38 * weight_4_38
        + im_1_39 * weight_4_39
        + im_1_40 * weight_4_40
        + im_1_41 * weight_4_41
        + im_1_42 * weight_4_42
        + im_1_43 * weight_4_43
        + im_1_44 * weight_4_44
        + im_1_45 * weight_4_45
        + im_1_46 * weight_4_46
    )
    w_594 = (
        im_1_47 * weight_4_47
        + w_593
        + im_1_48 * weight_4_48
        + im_1_49 * weight_4_49
        + im_1_50 * weight_4_50
        + im_1_51 * weight_4_51
        + im_1_52 * weight_4_52
        + im_1_53 * weight_4_53
        + im_1_54 * weight_4_54
        + im_1_55 * weight_4_55
        + im_1_56 * weight_4_56
        + im_1_57 * weight_4_57
        + im_1_58 * weight_4_58
        + im_1_59 * weight_4_59
        + im_1_60 * weight_4_60
        + im_1_61 * weight_4_61
    )
    w_595 = (
        im_1_62 * weight_4_62
        + w_594
        + im_1_63 * weight_4_63
        + im_1_64 * weight_4_64
        + im_1_65 * weight_4_65
        + im_1_66 * weight_4_66
        + im_1_67 * weight_4_67
        + im_1_68 * weight_4_68
        + im_1_69 * weight_4_69
        + im_1_70 * weight_4_70
        + im_1_71 * weight_4_71
        + im_1_72 * weight_4_72
        + im_1_73 * weight_4_73
        + im_1_74 * weight_4_74
        + im_1_75 * weight_4_75
        + im_1_76 * weight_4_76
    )
    w_596 = (
        im_1_77 * weight_4_77
        + w_595
        + im_1_78 * weight_4_78
        + im_1_79 * weight_4_79
        + im_1_80 * weight_4_80
        + im_1_81 * weight_4_81
        + im_1_82 * weight_4_82
        + im_1_83 * weight_4_83
        + im_1_84 * weight_4_84
        + im_1_85 * weight_4_85
        + im_1_86 * weight_4_86
        + im_1_87 * weight_4_87
        + im_1_88 * weight_4_88
        + im_1_89 * weight_4_89
        + im_1_90 * weight_4_90
        + im_1_91 * weight_4_91
    )
    w_597 = (
        im_1_92 * weight_4_92 + w_596 + im_1_93 * weight_4_93 + im_1_94 * weight_4_94 + im_1_95 * weight_4_95
    )
    image_5_re = (
        w_524 * w_579
        + (w_484 + w_498) * w_580
        + (w_487 + w_501) * w_581
        + (w_489 + w_503) * w_582
        + (w_491 + w_505) * w_583
        + (w_493 + w_507) * w_584
        + image[6] * (w_495 + w_509)
    )
    image_5_im = (
        w_525 * w_579
        + (w_486 + w_500) * w_580
        + (w_488 + w_502) * w_581
        + (w_490 + w_504) * w_582
        + (w_492 + w_506) * w_583
        + (w_494 + w_508) * w_584
        + image[6] * (w_496 + w_510)
    )
    beat_re = np.cos(4 * t)
    D = np.cosh(4 * x) + 4 * np.cosh(2 * x) + 3 * beat_re
    beat_im = np.sin(4 * t)
    p1_im = -2 * (np.sinh(4 * x) + 2 * np.sinh(2 * x)) / D
    p0_re = (-0.75 * np.cosh(4 * x) + 3 * np.cosh(2 * x) + 3.75 * beat_re) / D
    p0_im = 3 * beat_im / D
    w_598 = 3 * beat_im * np.cosh(x)
    w_599 = np.cosh(3 * x) + 3 * beat_re * np.cosh(x)
    q1_re = -2 * (turn_re * w_598 + turn_im * w_599) / D
    q1_im = -2 * (turn_re * w_599 - turn_im * w_598) / D
    w_600 = np.sinh(3 * x) + beat_re * np.sinh(x)
    q0_re = -3 * (turn_re * w_600 - beat_im * np.sinh(x) * turn_im) / D
    q0_im = 3 * (beat_im * np.sinh(x) * turn_re + turn_im * w_600) / D
    w_601 = -p1_im * p1_im + 2 * p0_re
    w_602 = p0_re * p0_re - p0_im * p0_im
    w_603 = p0_re * p0_im + p0_re * p0_im
    w_604 = q1_re * q1_re - q1_im * q1_im
    w_605 = q1_re * q1_im + q1_re * q1_im
    w_606 = 2 * q1_re * q0_re - 2 * q1_im * q0_im
    w_607 = 2 * q1_re * q0_im + 2 * q1_im * q0_re
    w_608 = q0_re * q0_re - q0_im * q0_im
    w_609 = q0_re * q0_im + q0_re * q0_im
    dressed_re = (
        radiation_5_re
        + 0.0033689734995427335 * image_5_re
        - 2 * p1_im * (radiation_4_im - 0.006737946999085467 * image_4_re)
        + (w_565 * w_601 - 2 * p0_im * w_566)
        + (-w_544 * (2 * p1_im * p0_im) - 2 * p1_im * p0_re * w_545)
        + (w_526 * w_602 - w_527 * w_603)
        - (w_565 * w_604 - w_566 * w_605 + (w_544 * w_606 - w_545 * w_607) + (w_526 * w_608 - w_527 * w_609))
    )
    dressed_im = (
        -w_597
        + 0.0033689734995427335 * image_5_im
        + 2 * p1_im * (radiation_4_re + 0.006737946999085467 * image_4_im)
        + (w_566 * w_601 + 2 * p0_im * w_565)
        + (-w_545 * (2 * p1_im * p0_im) + 2 * p1_im * p0_re * w_544)
        + (w_527 * w_602 + w_526 * w_603)
        + (w_566 * w_604 + w_565 * w_605 + (w_545 * w_606 + w_544 * w_607) + (w_527 * w_608 + w_526 * w_609))
    )
    y = (x / 5) ** 2
    layer_re_2 = (
        layer_re[0, 0] * y * t
        + layer_re[0, 1] * y * t**2
        + layer_re[0, 2] * y * t**3
        + layer_re[0, 3] * y * t**4
        + layer_re[1, 0] * y**2 * t
        + layer_re[1, 1] * y**2 * t**2
        + layer_re[1, 2] * y**2 * t**3
        + layer_re[1, 3] * y**2 * t**4
        + layer_re[2, 0] * y**4 * t
        + layer_re[2, 1] * y**4 * t**2
        + layer_re[2, 2] * y**4 * t**3
        + layer_re[2, 3] * y**4 * t**4
        + layer_re[3, 0] * y**8 * t
        + layer_re[3, 1] * y**8 * t**2
        + layer_re[3, 2] * y**8 * t**3
        + layer_re[3, 3] * y**8 * t**4
    )
    layer_im_2 = (
        layer_im[0, 0] * y * t
        + layer_im[0, 1] * y * t**2
        + layer_im[0, 2] * y * t**3
        + layer_im[0, 3] * y * t**4
        + layer_im[1, 0] * y**2 * t
        + layer_im[1, 1] * y**2 * t**2
        + layer_im[1, 2] * y**2 * t**3
        + layer_im[1, 3] * y**2 * t**4
        + layer_im[2, 0] * y**4 * t
        + layer_im[2, 1] * y**4 * t**2
        + layer_im[2, 2] * y**4 * t**3
        + layer_im[2, 3] * y**4 * t**4
        + layer_im[3, 0] * y**8 * t
        + layer_im[3, 1] * y**8 * t**2
        + layer_im[3, 2] * y**8 * t**3
        + layer_im[3, 3] * y**8 * t**4
    )
    psi_re = (
        breather_re
        + dressed_re
        + (1.957774851211685e-05 * turn_re * layer_re_2 - 1.957774851211685e-05 * turn_im * layer_im_2)
    )
    psi_im = (
        breather_im
        + dressed_im
        + (1.957774851211685e-05 * turn_re * layer_im_2 + 1.957774851211685e-05 * turn_im * layer_re_2)
    )
    return psi_re + 1j * psi_im
