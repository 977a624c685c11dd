problem: gclm
origin: A model wrote them in a real search, in which it saw only the five tools.
reading: The vorticity blows up at x = 8 as t nears T. Its peak grows like 1/(T -
  t), and narrows like w, with the exponent alpha. The cause is a pair of branch points
  of order 4/3 at complex x, where w**2 + y = 0, which reach the real axis at that
  time.
budget: 20.0
steps:
- folder: step-1
  note: 'Real closed form: the sine over a power of a narrowing cosine well'
- folder: step-2
  parent: step-1
  note: Exact 4/3 singularity, and a weak factor that gives the right far field
- folder: step-3
  parent: step-2
  note: Add a slowly growing sine; far-field power 1/10 rounded from theory
- folder: step-4
  parent: step-3
  note: The smooth background sine saturates in time
- folder: step-5
  parent: step-4
  note: All blow-up through one width w; far-field power exact from alpha; the smooth
    correction multiplies
- folder: step-6
  parent: step-5
  note: Simpler smooth factor, linear in y; w is the squared width
- folder: step-7
  parent: step-6
  note: Additive background, and the outer factor gets a first correction in the width
