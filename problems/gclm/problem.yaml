format: 1
title: Generalized Constantin–Lax–Majda equation
domain:
  x: [-8, 8]
  t: [0, 0.99*T_star]
constants:
  a: 0.25
  T_star: 0.2409
definitions:
  u: antiderivative(hilbert(omega))
equation: omega_t + a*u*omega_x = u_x*omega
initial: omega = 10*sin(pi*x/8)
boundary: periodic
singular_time: T_star
budget: 300
iterations: 10
paper_scoring:
  physics: relative
validation:
  times: 400
  grid: 1024
