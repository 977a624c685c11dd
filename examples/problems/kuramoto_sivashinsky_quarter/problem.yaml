# The problem kuramoto_sivashinsky, over a quarter of its time.
title: The Kuramoto–Sivashinsky equation, up to t = 0.25
domain:
  x: [0, 2*pi]
  t: [0, 0.25]
equation: u_t + (100/16)*u*u_x + (100/16^2)*u_xx + (100/16^4)*u_xxxx = 0
initial: u = cos(x)*(1 + sin(x))
boundary: periodic
networks: false
budget: 120
