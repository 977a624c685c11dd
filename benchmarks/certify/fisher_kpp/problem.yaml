title: The Fisher–KPP front of the examples, with its true constants
domain: {x: [-6, 14], t: [0, 5]}
equation: u_t = 0.37*u_xx + 1.45*u*(1 - u)
initial: u = 1/(1 + exp(2*x))
boundary: u_x = 0
