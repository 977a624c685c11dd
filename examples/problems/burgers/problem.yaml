# A sine wave steepens into a thin viscous shock at x = 0.
title: Viscous Burgers equation
domain:
  x: [-1, 1]
  t: [0, 1]
constants:
  nu: 0.01/pi
equation: u_t + u*u_x = nu*u_xx
initial: u = -sin(pi*x)
boundary:
  - u(-1, t) = 0
  - u(1, t) = 0

validation:
  data: cole_hopf.npz  # Written by cole_hopf.py.
