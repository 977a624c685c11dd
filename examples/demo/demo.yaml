problem: gclm
origin: A model wrote the last two in a real search, in which it saw only the five tools. The first is
  the second as the simplify command shortened it, written out anew by a model.
budget: 18.0
steps:
- folder: step-0
  note: A branch point of order 4/3, a weak follower, and four correction terms
- folder: step-1
  parent: step-0
  note: Branch point 4/3 times weak follower times exp of small polynomial
- folder: step-2
  parent: step-1
  note: Two followers, larger polynomial; loss projects residual on adjoint of the
    blow-up-time shift
