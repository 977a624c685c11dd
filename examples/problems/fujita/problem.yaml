# Blow-up at the origin. In five dimensions, laplace(u) is u_rr + 4*u_r/r.
title: Radial Fujita equation
domain:
  r: [0, 5]
  t: [0, 0.999*T]
radial: 5
constants:
  T: 0.020406
equation: u_t = laplace(u) + u^3
initial: u = 5*cos(pi*r/10)
boundary:
  - u_r(0, t) = 0
  - u(5, t) = 0
positive: u
singular_time: T  # Points crowd towards this time,
finest: 0.01      # and towards the origin.
weighted_norm: false  # The weight r^4 would hide the peak.
paper_scoring:
  physics: relative

validation:  # With no exact solution and no data, a numerical solver makes the reference.
  times: 101
  grid: 1024
