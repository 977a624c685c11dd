# Second order in time, so the velocity has initial data too. The solution is a breather.
title: Sine-Gordon equation
domain:
  x: [-25, 25]
  t: [0, 10]
equation: u_tt = u_xx - sin(u)
initial:
  - u = 0
  - u_t = 3.2*sech(0.8*x)
boundary: u(±25, t) = 0
conserved: energy = u_t^2/2 + u_x^2/2 + 1 - cos(u)

validation:  # Workers never see this section.
  exact: 4*atan((0.8/0.6)*sin(0.6*t)*sech(0.8*x))
