format: 1
title: Allen–Cahn equation in two dimensions
domain:
  x: [-1, 1]
  y: [-1, 1]
  t: [0, 8]
constants:
  eps: 0.04
definitions:
  p1: tanh((0.22 - sqrt((x + 0.15)^2 + (y - 0.02)^2)) / (sqrt(2)*eps))
  p2: tanh((0.18 - sqrt((x - 0.18)^2 + (y + 0.03)^2)) / (sqrt(2)*eps))
equation: u_t = eps^2*laplace(u) + u - u^3
initial: u = (p1 + p2 + 1 - p1*p2)/2
boundary: periodic
networks: false
budget: 30
iterations: 5
paper_scoring:
  initial_points: 1024
validation:
  times: 20
  grid: 128
  band: [-0.9, 0.9]
