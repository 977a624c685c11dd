# A problem without time, whose unknown constant is a similarity exponent.
title: Graveleau's similarity profile
notes: >
  A hole closes at time T in the plane porous-medium equation v_t = v*laplace(v) + v_r^2. Near then,
  v = r^m G(s) with s = (T - t)/r^(1/beta), and the hole's edge is at s = 1. The equation is singular at both
  ends, and only one beta gives a profile that is smooth on all of [0, 1].
domain:
  s: [0, 1]
fields: G
unknowns:
  beta: 1  # The first guess is the exponent of a straight edge.
definitions:
  m: 2 - 1/beta
  D(f): m*f - s*diff(f, s)/beta  # r d/dr, as it acts on the profile
equation: G_s + G*D(D(G)) + D(G)^2 = 0
boundary:
  - G(1) = 0
  - G_s(1) = -beta^2  # Darcy's law at the edge. It rules out G = 0.
positive: G

validation:  # Workers never see this section.
  data: profile.csv  # Written by solve_profile.py.
  unknowns:
    beta: 0.85632658
