title: Allen–Cahn in one dimension
domain: {x: [-1, 1], t: [0, 1]}
equation: u_t = 1e-4*u_xx + 5*u - 5*u^3
initial: u = x^2*cos(pi*x)
boundary: periodic
