"""A fitted formula. u(x, t) broadcasts its arguments and returns u."""

import numpy as np

amplitude = np.float64(1.0000000000001203)


@np.errstate(all="ignore")  # A branch that is not taken may overflow or be undefined.
def u(x, t):
    x, t = np.broadcast_arrays(*map(np.float64, [x, t]))
    w_1 = np.sqrt(0.012732395447351628 * (t + 1e-12))
    w_2 = np.pi * (x + 10 * w_1)
    w_3 = np.pi * (x + 9.75 * w_1)
    w_4 = np.pi * (x + 9.5 * w_1)
    w_5 = np.pi * (x + 9.25 * w_1)
    w_6 = np.pi * (x + 9 * w_1)
    w_7 = np.pi * (x + 8.75 * w_1)
    w_8 = np.pi * (x + 8.5 * w_1)
    w_9 = np.pi * (x + 8.25 * w_1)
    w_10 = np.pi * (x + 8 * w_1)
    w_11 = np.pi * (x + 7.75 * w_1)
    w_12 = np.pi * (x + 7.5 * w_1)
    w_13 = np.pi * (x + 7.25 * w_1)
    w_14 = np.pi * (x + 7 * w_1)
    w_15 = np.pi * (x + 6.75 * w_1)
    w_16 = np.pi * (x + 6.5 * w_1)
    w_17 = np.pi * (x + 6.25 * w_1)
    w_18 = np.pi * (x + 6 * w_1)
    w_19 = np.pi * (x + 5.75 * w_1)
    w_20 = np.pi * (x + 5.5 * w_1)
    w_21 = np.pi * (x + 5.25 * w_1)
    w_22 = np.pi * (x + 5 * w_1)
    w_23 = np.pi * (x + 4.75 * w_1)
    w_24 = np.pi * (x + 4.5 * w_1)
    w_25 = np.pi * (x + 4.25 * w_1)
    w_26 = np.pi * (x + 4 * w_1)
    w_27 = np.pi * (x + 3.75 * w_1)
    w_28 = np.pi * (x + 3.5 * w_1)
    w_29 = np.pi * (x + 3.25 * w_1)
    w_30 = np.pi * (x + 3 * w_1)
    w_31 = np.pi * (x + 2.75 * w_1)
    w_32 = np.pi * (x + 2.5 * w_1)
    w_33 = np.pi * (x + 2.25 * w_1)
    w_34 = np.pi * (x + 2 * w_1)
    w_35 = np.pi * (x + 1.75 * w_1)
    w_36 = np.pi * (x + 1.5 * w_1)
    w_37 = np.pi * (x + 1.25 * w_1)
    w_38 = np.pi * (x + 0.75 * w_1)
    w_39 = np.pi * (x + 0.5 * w_1)
    w_40 = np.pi * (x + 0.25 * w_1)
    w_41 = np.pi * (x - 0.25 * w_1)
    w_42 = np.pi * (x - 0.5 * w_1)
    w_43 = np.pi * (x - 0.75 * w_1)
    w_44 = np.pi * (x - 1.25 * w_1)
    w_45 = np.pi * (x - 1.5 * w_1)
    w_46 = np.pi * (x - 1.75 * w_1)
    w_47 = np.pi * (x - 2 * w_1)
    w_48 = np.pi * (x - 2.25 * w_1)
    w_49 = np.pi * (x - 2.5 * w_1)
    w_50 = np.pi * (x - 2.75 * w_1)
    w_51 = np.pi * (x - 3 * w_1)
    w_52 = np.pi * (x - 3.25 * w_1)
    w_53 = np.pi * (x - 3.5 * w_1)
    w_54 = np.pi * (x - 3.75 * w_1)
    w_55 = np.pi * (x - 4 * w_1)
    w_56 = np.pi * (x - 4.25 * w_1)
    w_57 = np.pi * (x - 4.5 * w_1)
    w_58 = np.pi * (x - 4.75 * w_1)
    w_59 = np.pi * (x - 5 * w_1)
    w_60 = np.pi * (x - 5.25 * w_1)
    w_61 = np.pi * (x - 5.5 * w_1)
    w_62 = np.pi * (x - 5.75 * w_1)
    w_63 = np.pi * (x - 6 * w_1)
    w_64 = np.pi * (x - 6.25 * w_1)
    w_65 = np.pi * (x - 6.5 * w_1)
    w_66 = np.pi * (x - 6.75 * w_1)
    w_67 = np.pi * (x - 7 * w_1)
    w_68 = np.pi * (x - 7.25 * w_1)
    w_69 = np.pi * (x - 7.5 * w_1)
    w_70 = np.pi * (x - 7.75 * w_1)
    w_71 = np.pi * (x - 8 * w_1)
    w_72 = np.pi * (x - 8.25 * w_1)
    w_73 = np.pi * (x - 8.5 * w_1)
    w_74 = np.pi * (x - 8.75 * w_1)
    w_75 = np.pi * (x - 9 * w_1)
    w_76 = np.pi * (x - 9.25 * w_1)
    w_77 = np.pi * (x - 9.5 * w_1)
    w_78 = np.pi * (x - 9.75 * w_1)
    w_79 = np.pi * (x - 10 * w_1)
    weight_0 = np.exp(-100 - np.cos(w_2) / 0.02)
    weight_1 = np.exp(-95.0625 - np.cos(w_3) / 0.02)
    weight_2 = np.exp(-90.25 - np.cos(w_4) / 0.02)
    weight_3 = np.exp(-85.5625 - np.cos(w_5) / 0.02)
    weight_4 = np.exp(-81 - np.cos(w_6) / 0.02)
    weight_5 = np.exp(-76.5625 - np.cos(w_7) / 0.02)
    weight_6 = np.exp(-72.25 - np.cos(w_8) / 0.02)
    weight_7 = np.exp(-68.0625 - np.cos(w_9) / 0.02)
    weight_8 = np.exp(-64 - np.cos(w_10) / 0.02)
    weight_9 = np.exp(-60.0625 - np.cos(w_11) / 0.02)
    weight_10 = np.exp(-56.25 - np.cos(w_12) / 0.02)
    weight_11 = np.exp(-52.5625 - np.cos(w_13) / 0.02)
    weight_12 = np.exp(-49 - np.cos(w_14) / 0.02)
    weight_13 = np.exp(-45.5625 - np.cos(w_15) / 0.02)
    weight_14 = np.exp(-42.25 - np.cos(w_16) / 0.02)
    weight_15 = np.exp(-39.0625 - np.cos(w_17) / 0.02)
    weight_16 = np.exp(-36 - np.cos(w_18) / 0.02)
    weight_17 = np.exp(-33.0625 - np.cos(w_19) / 0.02)
    weight_18 = np.exp(-30.25 - np.cos(w_20) / 0.02)
    weight_19 = np.exp(-27.5625 - np.cos(w_21) / 0.02)
    weight_20 = np.exp(-25 - np.cos(w_22) / 0.02)
    weight_21 = np.exp(-22.5625 - np.cos(w_23) / 0.02)
    weight_22 = np.exp(-20.25 - np.cos(w_24) / 0.02)
    weight_23 = np.exp(-18.0625 - np.cos(w_25) / 0.02)
    weight_24 = np.exp(-16 - np.cos(w_26) / 0.02)
    weight_25 = np.exp(-14.0625 - np.cos(w_27) / 0.02)
    weight_26 = np.exp(-12.25 - np.cos(w_28) / 0.02)
    weight_27 = np.exp(-10.5625 - np.cos(w_29) / 0.02)
    weight_28 = np.exp(-9 - np.cos(w_30) / 0.02)
    weight_29 = np.exp(-121 / 16 - np.cos(w_31) / 0.02)
    weight_30 = np.exp(-6.25 - np.cos(w_32) / 0.02)
    weight_31 = np.exp(-81 / 16 - np.cos(w_33) / 0.02)
    weight_32 = np.exp(-4 - np.cos(w_34) / 0.02)
    weight_33 = np.exp(-49 / 16 - np.cos(w_35) / 0.02)
    weight_34 = np.exp(-2.25 - np.cos(w_36) / 0.02)
    weight_35 = np.exp(-25 / 16 - np.cos(w_37) / 0.02)
    weight_36 = np.exp(-1 - np.cos(np.pi * (x + w_1)) / 0.02)
    weight_37 = np.exp(-9 / 16 - np.cos(w_38) / 0.02)
    weight_38 = np.exp(-0.25 - np.cos(w_39) / 0.02)
    weight_39 = np.exp(-1 / 16 - np.cos(w_40) / 0.02)
    weight_40 = np.exp(-np.cos(np.pi * x) / 0.02)
    weight_41 = np.exp(-1 / 16 - np.cos(w_41) / 0.02)
    weight_42 = np.exp(-0.25 - np.cos(w_42) / 0.02)
    weight_43 = np.exp(-9 / 16 - np.cos(w_43) / 0.02)
    weight_44 = np.exp(-1 - np.cos(np.pi * (x - w_1)) / 0.02)
    weight_45 = np.exp(-25 / 16 - np.cos(w_44) / 0.02)
    weight_46 = np.exp(-2.25 - np.cos(w_45) / 0.02)
    weight_47 = np.exp(-49 / 16 - np.cos(w_46) / 0.02)
    weight_48 = np.exp(-4 - np.cos(w_47) / 0.02)
    weight_49 = np.exp(-81 / 16 - np.cos(w_48) / 0.02)
    weight_50 = np.exp(-6.25 - np.cos(w_49) / 0.02)
    weight_51 = np.exp(-121 / 16 - np.cos(w_50) / 0.02)
    weight_52 = np.exp(-9 - np.cos(w_51) / 0.02)
    weight_53 = np.exp(-10.5625 - np.cos(w_52) / 0.02)
    weight_54 = np.exp(-12.25 - np.cos(w_53) / 0.02)
    weight_55 = np.exp(-14.0625 - np.cos(w_54) / 0.02)
    weight_56 = np.exp(-16 - np.cos(w_55) / 0.02)
    weight_57 = np.exp(-18.0625 - np.cos(w_56) / 0.02)
    weight_58 = np.exp(-20.25 - np.cos(w_57) / 0.02)
    weight_59 = np.exp(-22.5625 - np.cos(w_58) / 0.02)
    weight_60 = np.exp(-25 - np.cos(w_59) / 0.02)
    weight_61 = np.exp(-27.5625 - np.cos(w_60) / 0.02)
    weight_62 = np.exp(-30.25 - np.cos(w_61) / 0.02)
    weight_63 = np.exp(-33.0625 - np.cos(w_62) / 0.02)
    weight_64 = np.exp(-36 - np.cos(w_63) / 0.02)
    weight_65 = np.exp(-39.0625 - np.cos(w_64) / 0.02)
    weight_66 = np.exp(-42.25 - np.cos(w_65) / 0.02)
    weight_67 = np.exp(-45.5625 - np.cos(w_66) / 0.02)
    weight_68 = np.exp(-49 - np.cos(w_67) / 0.02)
    weight_69 = np.exp(-52.5625 - np.cos(w_68) / 0.02)
    weight_70 = np.exp(-56.25 - np.cos(w_69) / 0.02)
    weight_71 = np.exp(-60.0625 - np.cos(w_70) / 0.02)
    weight_72 = np.exp(-64 - np.cos(w_71) / 0.02)
    weight_73 = np.exp(-68.0625 - np.cos(w_72) / 0.02)
    weight_74 = np.exp(-72.25 - np.cos(w_73) / 0.02)
    weight_75 = np.exp(-76.5625 - np.cos(w_74) / 0.02)
    weight_76 = np.exp(-81 - np.cos(w_75) / 0.02)
    weight_77 = np.exp(-85.5625 - np.cos(w_76) / 0.02)
    weight_78 = np.exp(-90.25 - np.cos(w_77) / 0.02)
    weight_79 = np.exp(-95.0625 - np.cos(w_78) / 0.02)
    weight_80 = np.exp(-100 - np.cos(w_79) / 0.02)
    w_80 = (
        weight_0 * np.sin(w_2)
        + weight_1 * np.sin(w_3)
        + weight_2 * np.sin(w_4)
        + weight_3 * np.sin(w_5)
        + weight_4 * np.sin(w_6)
        + weight_5 * np.sin(w_7)
        + weight_6 * np.sin(w_8)
        + weight_7 * np.sin(w_9)
        + weight_8 * np.sin(w_10)
        + weight_9 * np.sin(w_11)
        + weight_10 * np.sin(w_12)
        + weight_11 * np.sin(w_13)
        + weight_12 * np.sin(w_14)
        + weight_13 * np.sin(w_15)
        + weight_14 * np.sin(w_16)
        + weight_15 * np.sin(w_17)
    )
    w_81 = (
        weight_16 * np.sin(w_18)
        + w_80
        + weight_17 * np.sin(w_19)
        + weight_18 * np.sin(w_20)
        + weight_19 * np.sin(w_21)
        + weight_20 * np.sin(w_22)
        + weight_21 * np.sin(w_23)
        + weight_22 * np.sin(w_24)
        + weight_23 * np.sin(w_25)
        + weight_24 * np.sin(w_26)
        + weight_25 * np.sin(w_27)
        + weight_26 * np.sin(w_28)
        + weight_27 * np.sin(w_29)
        + weight_28 * np.sin(w_30)
        + weight_29 * np.sin(w_31)
        + weight_30 * np.sin(w_32)
    )
    w_82 = (
        weight_31 * np.sin(w_33)
        + w_81
        + weight_32 * np.sin(w_34)
        + weight_33 * np.sin(w_35)
        + weight_34 * np.sin(w_36)
        + weight_35 * np.sin(w_37)
        + weight_36 * np.sin(np.pi * (x + w_1))
        + weight_37 * np.sin(w_38)
        + weight_38 * np.sin(w_39)
        + weight_39 * np.sin(w_40)
        + weight_40 * np.sin(np.pi * x)
        + weight_41 * np.sin(w_41)
        + weight_42 * np.sin(w_42)
        + weight_43 * np.sin(w_43)
        + weight_44 * np.sin(np.pi * (x - w_1))
        + weight_45 * np.sin(w_44)
    )
    w_83 = (
        weight_46 * np.sin(w_45)
        + w_82
        + weight_47 * np.sin(w_46)
        + weight_48 * np.sin(w_47)
        + weight_49 * np.sin(w_48)
        + weight_50 * np.sin(w_49)
        + weight_51 * np.sin(w_50)
        + weight_52 * np.sin(w_51)
        + weight_53 * np.sin(w_52)
        + weight_54 * np.sin(w_53)
        + weight_55 * np.sin(w_54)
        + weight_56 * np.sin(w_55)
        + weight_57 * np.sin(w_56)
        + weight_58 * np.sin(w_57)
        + weight_59 * np.sin(w_58)
        + weight_60 * np.sin(w_59)
    )
    w_84 = (
        weight_61 * np.sin(w_60)
        + w_83
        + weight_62 * np.sin(w_61)
        + weight_63 * np.sin(w_62)
        + weight_64 * np.sin(w_63)
        + weight_65 * np.sin(w_64)
        + weight_66 * np.sin(w_65)
        + weight_67 * np.sin(w_66)
        + weight_68 * np.sin(w_67)
        + weight_69 * np.sin(w_68)
        + weight_70 * np.sin(w_69)
        + weight_71 * np.sin(w_70)
        + weight_72 * np.sin(w_71)
        + weight_73 * np.sin(w_72)
        + weight_74 * np.sin(w_73)
        + weight_75 * np.sin(w_74)
    )
    w_85 = (
        weight_76 * np.sin(w_75)
        + w_84
        + weight_77 * np.sin(w_76)
        + weight_78 * np.sin(w_77)
        + weight_79 * np.sin(w_78)
        + weight_80 * np.sin(w_79)
    )
    w_86 = (
        weight_0
        + weight_1
        + weight_2
        + weight_3
        + weight_4
        + weight_5
        + weight_6
        + weight_7
        + weight_8
        + weight_9
        + weight_10
        + weight_11
        + weight_12
        + weight_13
        + weight_14
        + weight_15
    )
    w_87 = (
        weight_16
        + w_86
        + weight_17
        + weight_18
        + weight_19
        + weight_20
        + weight_21
        + weight_22
        + weight_23
        + weight_24
        + weight_25
        + weight_26
        + weight_27
        + weight_28
        + weight_29
        + weight_30
    )
    w_88 = (
        weight_31
        + w_87
        + weight_32
        + weight_33
        + weight_34
        + weight_35
        + weight_36
        + weight_37
        + weight_38
        + weight_39
        + weight_40
        + weight_41
        + weight_42
        + weight_43
        + weight_44
        + weight_45
    )
    w_89 = (
        weight_46
        + w_88
        + weight_47
        + weight_48
        + weight_49
        + weight_50
        + weight_51
        + weight_52
        + weight_53
        + weight_54
        + weight_55
        + weight_56
        + weight_57
        + weight_58
        + weight_59
        + weight_60
    )
    w_90 = (
        weight_61
        + w_89
        + weight_62
        + weight_63
        + weight_64
        + weight_65
        + weight_66
        + weight_67
        + weight_68
        + weight_69
        + weight_70
        + weight_71
        + weight_72
        + weight_73
        + weight_74
        + weight_75
    )
    w_91 = weight_76 + w_90 + weight_77 + weight_78 + weight_79 + weight_80
    u = -amplitude * w_85 / w_91
    return u
