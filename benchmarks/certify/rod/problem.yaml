title: A cooling rod
domain:
  x: [0, 1]
  t: [0, 1]
constants:
  nu: 0.1
equation: u_t = nu*u_xx - u^3
initial: u = sin(pi*x)
boundary:
  - u(0, t) = 0
  - u(1, t) = 0
