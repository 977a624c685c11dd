# Two coupled fields. A faint pattern grows, saturates and starts to travel.
title: A lambda-omega reaction–diffusion system
domain:
  x: [0, 2*pi]
  t: [0, 5]
fields: [u, v]
constants:
  D: 0.1
  b: 2
definitions:
  s: u^2 + v^2
equation:
  - u_t = D*u_xx + (1 - s)*u + b*s*v
  - v_t = D*v_xx + (1 - s)*v - b*s*u
initial:
  - u = 0.1*cos(x)
  - v = 0.1*sin(x)
boundary: periodic

validation:  # Workers never see this section.
  definitions:
    Q: 1 + 0.01*(exp(2*(1 - D)*t) - 1)/(1 - D)
    amplitude: 0.1*exp((1 - D)*t)/sqrt(Q)
    phase: x - (b/2)*log(Q)
  exact:
    u: amplitude*cos(phase)
    v: amplitude*sin(phase)
