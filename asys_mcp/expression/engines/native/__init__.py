"""The native engine: symbolic derivatives, run as vector code that llvmlite makes for this processor.

A graph passes through `nodes` (a flat copy), `sweep` (derivatives by the parameters), `plan` (stages on
different points) and `schedule` (steps and their memory) to a `loop`: a tape of precompiled `instructions`,
whose arithmetic `fusion` compiles once that pays. A `program` keeps a `placement` of the stages for each set
of points. `values` is a shorter way, for a graph's values alone. See docs/engine.md.
"""
