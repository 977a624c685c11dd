title: Bratu's problem, on its lower branch
domain: {x: [0, 1]}
equation: u_xx + 3*exp(u) = 0
boundary: u = 0
branch: u(0.5) < 1
