title: Torsion of a square bar
domain: {x: [-1, 1], y: [-1, 1]}
equation: -laplace(u) = 1
boundary: u = 0
