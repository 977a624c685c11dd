"""What is installed: libraries, the build of torch, cores and agents."""

import importlib
import os
import platform
import shutil
import tempfile

from asys_mcp.doctor.checks import REINSTALL, Finding, Subject
from asys_mcp.doctor.examiner import summary

_NEEDED = ("numpy", "scipy.linalg", "sympy", "pydantic", "yaml", "psutil", "threadpoolctl", "rich", "mcp")
_USED_FOR = {
    "matplotlib": "pictures and reports",
    "flint": "`certify`",
    "h5py": "MATLAB's v7.3 files",
    "openpyxl": ".xlsx files",
}


def libraries(_: Subject) -> Finding:
    broken = {}
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["MPLCONFIGDIR"] = scratch  # Importing matplotlib would make a folder in the user's home.
        for name in (*_NEEDED, *_USED_FOR):
            try:
                importlib.import_module(name)
            except Exception as error:
                use = f", which {_USED_FOR[name]} cannot do without," if name in _USED_FOR else ""
                broken[name] = f"{name}{use} does not load ({summary(error)})."
    if broken:
        return Finding(
            "note" if broken.keys() <= _USED_FOR.keys() else "failed", " ".join(broken.values()), REINSTALL
        )
    return Finding(
        "ok", f"All load, in Python {platform.python_version()} on {platform.platform(terse=True)}."
    )


def torch_build(_: Subject) -> Finding:
    import torch

    point = torch.tensor(3.0, dtype=torch.float64, requires_grad=True)
    (slope,) = torch.autograd.grad(point**2, point)
    if slope.numpy() != 6:
        return Finding("failed", f"torch {torch.__version__} gets a derivative wrong.", REINSTALL)
    for kind, release in (("CUDA", torch.version.cuda), ("ROCm", torch.version.hip)):
        if release:
            return Finding(
                "note",
                f"torch {torch.__version__}, built for {kind} {release}. Fits use only the CPU.",
                "The CPU build is some gigabytes smaller: https://download.pytorch.org/whl/cpu has it.",
            )
    metal = " and Apple's MPS, which fits do not use" * torch.backends.mps.is_built()
    return Finding("ok", f"torch {torch.__version__}, built for the CPU{metal}.")


def cores(_: Subject) -> Finding:
    from asys_mcp.sandbox import cpu_quota, usable_cores

    quota = cpu_quota()
    limit = "" if quota is None else f", under a CPU quota of {quota:g}"
    detail = f"{usable_cores()} usable of {os.cpu_count()}{limit}. By default one fit runs on each."
    if quota is not None and quota < 1:
        remedy = (
            "A fit's budget is kept by the clock. Raise the quota to a whole core, or give a longer --budget."
        )
        return Finding("note", detail, remedy)
    return Finding("ok", detail)


def agents(_: Subject) -> Finding:
    """No agent is started, and none of its files is read."""
    from asys_mcp.search.launch.agents import VENDORS

    if found := [f"{name} ({path})" for name in VENDORS if (path := shutil.which(name))]:
        return Finding("ok", f"On PATH: {', '.join(found)}. Logins are not checked.")
    return Finding(
        "note",
        f"None of {', '.join(VENDORS)} is on PATH.",
        "`asys-mcp run` needs one, or an --agent-command. `demo`, `evaluate` and `connect` need none.",
    )
