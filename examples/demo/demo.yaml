problem: gclm
origin: The candidates were written by a model for this demonstration, and not found by a search.
budget: 10
steps:
  - folder: 1-poles
    parent: seed
    note: A pair of complex poles that approach x = ±8 at a steady speed.
  - folder: 2-clock
    parent: 1-poles
    note: The distance of the poles is a power of the time that is left.
  - folder: 3-order
    parent: 2-clock
    note: Branch points of a fitted order in place of the poles.
  - folder: 4-correction
    parent: 3-order
    note: Two weaker singularities at the same place correct the flanks.
