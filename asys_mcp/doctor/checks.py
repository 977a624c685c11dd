"""The list of checks, what each is given, and what it finds."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from asys_mcp.sandbox import Unconfined

REINSTALL = "Install asys-mcp again, into a new virtual environment."


@dataclass(frozen=True)
class Subject:
    """The home and the sandbox's options with which the user means to search."""

    home: str
    unconfined: "Unconfined" = False


@dataclass(frozen=True)
class Finding:
    """A `note` is worth knowing, but keeps no search from running."""

    status: Literal["ok", "note", "failed"]
    detail: str
    remedy: str = ""


@dataclass(frozen=True)
class Check:
    target: str
    """A function from a `Subject` to a `Finding`, as "module:function"."""
    remedy: str
    """For a failure that the function did not foresee, such as a crash."""


_SANDBOX = "Mend the failures above first. Check that TMPDIR is writable, and that there is memory to spare."
_DISK = "Check the home's disk and its permissions, or choose another home with --home or ASYS_HOME."

CHECKS = {
    "libraries": Check("asys_mcp.doctor.installation:libraries", REINSTALL),
    "torch": Check("asys_mcp.doctor.installation:torch_build", REINSTALL),
    "cores": Check("asys_mcp.doctor.installation:cores", REINSTALL),
    "engine": Check("asys_mcp.doctor.engine:native_engine", "Install llvmlite again, for this processor."),
    "home": Check("asys_mcp.doctor.storage:home", _DISK),
    "population": Check("asys_mcp.doctor.storage:population", _DISK),
    "confinement": Check("asys_mcp.doctor.confinement:confinement", _SANDBOX),
    "children": Check("asys_mcp.doctor.fitting:children", _SANDBOX),
    "fit": Check("asys_mcp.doctor.fitting:tiny_fit", _SANDBOX),
    "agents": Check("asys_mcp.doctor.installation:agents", "Check that every folder on PATH can be read."),
}
