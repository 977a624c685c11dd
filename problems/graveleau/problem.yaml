format: 1
title: Graveleau focusing in the porous-medium equation
domain:
  r: [0, 6]
  t: [0, 0.995*T_f]
radial: 2
constants:
  T_f: 0.6200901157
equation: v_t = v*laplace(v) + v_r^2
initial: v = where(r >= 1, 1.6*(1 - exp(-((r - 1)/0.6)^2)), 0)
boundary: v_r(6, t) = 0
conserved: v
positive: v
singular_time: T_f
finest: 0.02
weighted_norm: false
budget: 300
iterations: 10
paper_scoring:
  time_step: 6.1699e-4
  log_points: [0.002, 1]
validation:
  times: 80
  grid: 1600
  front: {level: 1.0e-4, width: 0.25, fit_from: 0.49607209}
