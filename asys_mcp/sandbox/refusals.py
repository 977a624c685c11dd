"""What a user is told when a child cannot be confined: the cause, and what to do about it."""

from pathlib import Path

from asys_mcp.sandbox.mounts import Mount, is_shared_with_host, mount_of
from asys_mcp.sandbox.records import NO_LANDLOCK, NO_SANDBOX

_WITHOUT_LANDLOCK = (
    f"give {NO_LANDLOCK} for seccomp and limits alone. Their code then cannot write, connect or start "
    "processes, but can read whatever your user can: references, secrets, and the memory and input of "
    "your programs"
)
_WSL = "a Windows drive under WSL", "to Linux's own disk, such as your home folder there"
_DOCKER = "a folder that Docker Desktop or a virtual machine shares with its host", "to the image or a volume"


def refusal(cause: str, needs_landlock: bool) -> str:
    remedy = f", or {_WITHOUT_LANDLOCK}. Or" if needs_landlock else ", or"
    return (
        f"Candidates cannot be confined on this machine. {cause}. Use a machine that can{remedy} "
        f"give {NO_SANDBOX} to let their code do whatever your user can."
    )


def barred(path: Path, is_scratch: bool, mounts: list[Mount]) -> str:
    """Landlock ties a rule to an inode. 9p makes a new one at each lookup, and fakeowner opens another's."""
    mount = mount_of(path, mounts)
    what, whither = "a file system", "to a local disk"
    if mount and "drvfs" in mount.kind + mount.options:
        what, whither = _WSL
    elif mount and is_shared_with_host(mount.kind):
        what, whither = _DOCKER
    where = f" ({mount.kind}, mounted at {mount.point})" if mount else ""
    move = "Point TMPDIR" if is_scratch else "Move asys-mcp and its Python environment"
    return (
        f"Candidates cannot be confined here. Landlock denies {path} in spite of a rule that allows it: "
        f"it is on {what}{where}, where such rules do not work. {move} {whither}, or {_WITHOUT_LANDLOCK}."
    )
