# Zabusky and Kruskal's experiment of 1965, as it is used to test neural solvers.
title: A cosine that breaks into solitons under the KdV equation
domain:
  x: [-1, 1]
  t: [0, 1]
equation: u_t + u*u_x + 0.022^2*u_xxx = 0
initial: u = cos(pi*x)
boundary: periodic
networks: false
budget: 120
