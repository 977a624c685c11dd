# An inverse problem: recover the diffusivity and the growth rate from noisy observations of a front.
title: Fisher–KPP front with unknown constants
domain:
  x: [-6, 14]
  t: [0, 5]
unknowns:  # First guesses.
  D: 1
  rho: 1
equation: u_t = D*u_xx + rho*u*(1 - u)
initial: u = 1/(1 + exp(2*x))
boundary:
  - u_x(-6, t) = 0
  - u_x(14, t) = 0
positive: u
observations:
  file: observations.csv  # Written by observe.py.
  held_out: 0.25

validation:  # Workers never see this section. The numerical solver makes the reference from it.
  unknowns:
    D: 0.37
    rho: 1.45
