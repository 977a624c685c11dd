format: 1
title: Radial Keller–Segel equation with supercritical mass
domain:
  r: [0, 30]
  t: [0, 0.9*T_star]
radial: 2
constants:
  T_star: 0.9628
definitions:
  M: mass(u)
equation: u_t = laplace(u) + div(u*M/r)
initial: u = 9.5*exp(-r^2)
boundary:
  - u_r(0, t) = 0
  - decay at r = 30
conserved: u
positive: u
singular_time: T_star
finest: 0.01
budget: 300
iterations: 10
paper_scoring:
  physics: finite_volume
  cells: 1024
  first_cell: 1e-5
  boundary: sum
validation:
  times: 40
  grid: 1600
  tolerance: 1.0e-6
