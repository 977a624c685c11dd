"""The native engine: symbolic derivatives, run as vector code that llvmlite makes for this processor.

A graph passes through `sweep` (derivatives by the parameters), `schedule` (steps and their memory) and
`program` (a tape of precompiled `instructions`, whose arithmetic `fusion` compiles once that pays).
"""
