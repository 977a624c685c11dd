"""The file that holds a solver's result, with all that is needed to refine it later."""

import json
import zipfile
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from asys_mcp.files import write_atomically
from asys_mcp.validation.cache import VERSION
from asys_mcp.validation.solution import Profile, Solution
from asys_mcp.validation.solvers.convergence import Rung


def save(path: Path, rung: Rung, digest: str) -> None:
    solution, profiles = rung.solution, rung.solution.profiles
    about = {
        "version": VERSION,
        "problem": digest,
        "method": solution.method,
        "error": rung.error,
        "rung": _plain(rung, "solution", "slice_errors"),
        "slice_errors": list(rung.slice_errors.items()),
        "solution": _plain(solution, "times", "profiles"),
        "profiles": [(profile.values.shape, profile.width) for profile in profiles],
    }
    arrays = {
        "about": np.array(json.dumps(about)),
        "t": solution.times,
        "nodes": np.concatenate([nodes for profile in profiles for nodes in profile.nodes]),
        "values": np.concatenate([profile.values.ravel() for profile in profiles]),
    }
    write_atomically(path, lambda file: np.savez(file, **arrays))  # type: ignore[arg-type]


def load(path: Path) -> Rung | None:
    """None if the file is missing or damaged."""
    try:
        with path.open("rb") as raw, np.load(raw) as file:
            about = json.loads(file["about"].item())
            times, nodes, values = file["t"], file["nodes"], file["values"]
        profiles = []
        for shape, width in about["profiles"]:
            *axes, nodes = np.split(nodes, np.cumsum(shape[1:]))
            own, values = np.split(values, [np.prod(shape)])
            profiles.append(Profile(tuple(axes), own.reshape(shape), width))
        solution = Solution(times=times, profiles=profiles, **about["solution"])
        return Rung(solution=solution, slice_errors=dict(about["slice_errors"]), **about["rung"])
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return None


def _plain(record: Rung | Solution, *others: str) -> dict[str, Any]:
    return {each.name: getattr(record, each.name) for each in fields(record) if each.name not in others}
