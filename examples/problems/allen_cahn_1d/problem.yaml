# A common test of neural solvers. The periodic data have a corner at x = -1 and 1.
title: The Allen–Cahn equation in one dimension
domain:
  x: [-1, 1]
  t: [0, 1]
equation: u_t = 1e-4*u_xx + 5*u - 5*u^3
initial: u = x^2*cos(pi*x)
boundary: periodic
networks: false
budget: 90
