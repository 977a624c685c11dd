"""Certificates of stored candidates. Each is a file, named after all that it is about."""

import hashlib
from pathlib import Path

from pydantic import ValidationError

from asys_mcp.expression import Formula
from asys_mcp.files import exclusively, write_atomically
from asys_mcp.home import Home
from asys_mcp.problem import ProblemSource
from asys_mcp.proof.records import Certificate, fingerprint


def _path(home: Home, source: ProblemSource, formula: Formula) -> Path:
    key = hashlib.sha256(f"{source.model_dump_json()} {fingerprint(formula)}".encode())
    return home.certificates / f"{key.hexdigest()[:32]}.json"


def stored_certificate(home: Home, source: ProblemSource, formula: Formula) -> Certificate | None:
    """A file that cannot be read proves nothing, and `certify` replaces it."""
    try:
        found = Certificate.model_validate_json(_path(home, source, formula).read_bytes())
    except (OSError, ValidationError):
        return None
    return found if found.formula_sha256 == fingerprint(formula) else None


def store_certificate(home: Home, source: ProblemSource, formula: Formula, certificate: Certificate) -> None:
    """A lower bound that an earlier, longer run proved is kept."""
    with exclusively(home.certificates):
        if earlier := stored_certificate(home, source, formula):
            certificate = certificate.joined(earlier)
        content = certificate.model_dump_json(indent=1).encode()
        write_atomically(_path(home, source, formula), lambda file: file.write(content))
