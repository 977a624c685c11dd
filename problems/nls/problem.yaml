format: 1
title: Focusing nonlinear Schrödinger equation
domain:
  x: [-5, 5]
  t: [0, pi/2]
complex: psi
equation: i*psi_t + 0.5*psi_xx + abs(psi)^2*psi = 0
initial: psi = 2*sech(x)
boundary: periodic
conserved:
  - abs(psi)^2
  - abs(psi_x)^2 - abs(psi)^4
networks: false
budget: 30
iterations: 5
paper_scoring:
  initial_points: 50
  time_step: 1.571e-3
validation:
  times: 81
  grid: 1024
