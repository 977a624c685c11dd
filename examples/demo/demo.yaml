problem: gclm
origin: A model wrote them in a real search, in which it saw only the five tools.
budget: 12.0
steps:
- folder: step-1
  note: Branch point 4/3 times weak follower times exp of small polynomial
- folder: step-2
  parent: step-1
  note: Two followers, larger polynomial; loss projects residual on adjoint of the
    blow-up-time shift
