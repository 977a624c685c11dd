# One hump splits into two solitons. Neither comes near the ends of the axis.
title: Korteweg–de Vries equation
domain:
  x: [-16, 16]
  t: [0, 0.5]
equation: u_t + 6*u*u_x + u_xxx = 0
initial: u = 6*sech(x)^2
boundary: periodic
conserved:
  - u
  - u^2

validation:  # Workers never see this section.
  exact: 12*(3 + 4*cosh(2*x - 8*t) + cosh(4*x - 64*t)) / (3*cosh(x - 28*t) + cosh(3*x - 36*t))^2
