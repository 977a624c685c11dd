"""Reference solutions, and errors against them. Only `cli` and `console` may import this package."""

from asys_mcp.validation.measures import validate
from asys_mcp.validation.records import NoReference, Reference, Validation
from asys_mcp.validation.references import reference
from asys_mcp.validation.runs import Pick, RunValidation, validate_candidate, validate_run

__all__ = [
    "NoReference",
    "Pick",
    "Reference",
    "RunValidation",
    "Validation",
    "reference",
    "validate",
    "validate_candidate",
    "validate_run",
]
