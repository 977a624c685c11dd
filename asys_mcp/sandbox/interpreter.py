"""How the sandbox starts Python: isolated, on one thread, and with no accelerator in sight."""

import json
import os
import sys
import tempfile
from contextlib import suppress

from asys_mcp.sandbox.child import WRITABLE_VARIABLES
from asys_mcp.sandbox.cores import ONE_THREAD
from asys_mcp.sandbox.installation import PACKAGE

# The package is taken from the owner's folder, even if another copy comes first on the path.
_BOOT = """
import importlib.machinery, importlib.util, json, sys
root, sys.path[:], module, arguments = json.loads(sys.argv[1])
spec = importlib.machinery.PathFinder.find_spec("asys_mcp", [root])
sys.modules[spec.name] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules[spec.name])
importlib.import_module("asys_mcp.sandbox." + module).main(*arguments)
""".strip().replace("\n", "; ")
_NO_DEVICES = {"CUDA_VISIBLE_DEVICES": "", "HIP_VISIBLE_DEVICES": "", "ONEAPI_DEVICE_SELECTOR": "*:cpu"}
# A Python from a cluster's modules does not start without its libraries' path,
# nor does torch beside a second OpenMP, as in some conda environments on macOS, without the last.
_KEPT = ("LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "DYLD_FALLBACK_LIBRARY_PATH", "KMP_DUPLICATE_LIB_OK")


def command(module: str, path: list[str], *arguments: object) -> list[str]:
    """Call the `main` of a module of this package. As isolated as -I, which would ignore the hash seed."""
    boot = json.dumps([str(PACKAGE.parent), path, module, arguments])
    return [sys.executable, "-s", "-P", "-u", "-X", "utf8", "-c", _BOOT, boot]


def import_path() -> list[str]:
    """The owner's, without the working directory: a worker may have written a `torch.py` there."""
    entries = [entry for entry in sys.path if os.path.isabs(entry)]
    with suppress(FileNotFoundError):
        if entries[0] == os.getcwd():
            del entries[0]
    return [*entries, str(PACKAGE.parent)]


def environment() -> dict[str, str]:
    return {
        **ONE_THREAD,
        **_NO_DEVICES,
        **dict.fromkeys(WRITABLE_VARIABLES, tempfile.gettempdir()),
        **{name: os.environ[name] for name in _KEPT if name in os.environ},
        "OMP_THREAD_LIMIT": "1",
        "MALLOC_ARENA_MAX": "1",
        "HOME": "/nonexistent",
        "USER": "sandbox",
        "PYTHONHASHSEED": "0",
    }
