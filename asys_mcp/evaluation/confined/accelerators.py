"""Whether torch could use an accelerator here. No fit does, but its mere presence makes a fork unsafe."""

from pathlib import Path

import torch

# The sandbox hides these GPUs from their drivers, which torch loads and asks all the same.
_DEVICE_FILES = {"cuda": ("nvidiactl", "kfd", "dxg"), "xpu": ("dri", "dxg")}


def fork_hazard() -> str:
    built_for = torch.accelerator.current_accelerator()
    if built_for is None:
        return ""
    if has_device_file(built_for.type, Path("/dev")) or torch.accelerator.is_available():
        return f"torch has an accelerator here ({built_for.type}), and autograd may not run after a fork."
    return ""


def has_device_file(kind: str, folder: Path) -> bool:
    return any((folder / name).exists() for name in _DEVICE_FILES.get(kind, ()))
