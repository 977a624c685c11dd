"""Where the user's data and the shipped data lie."""

import os
from dataclasses import dataclass
from pathlib import Path

_BESIDE_PACKAGE = Path(__file__).resolve().parent.parent
_WHEEL_DATA = _BESIDE_PACKAGE / "asys_mcp_data"
_IN_CHECKOUT = not _WHEEL_DATA.is_dir()

SHIPPED = _BESIDE_PACKAGE if _IN_CHECKOUT else _WHEEL_DATA
"""The folder that holds the built-in `problems/` and `examples/`."""


@dataclass(frozen=True)
class Home:
    """The root of the data folders. Nothing is created until something is written."""

    root: Path

    @classmethod
    def locate(cls, chosen: Path | None = None) -> "Home":
        """Take `--home`, else `ASYS_HOME`, else the checkout, else `~/.local/share/asys-mcp`.

        The default ignores the working directory and `XDG_DATA_HOME`: MCP clients start servers with
        neither, and the server and the console must agree.
        """
        root = (
            chosen or os.environ.get("ASYS_HOME") or (SHIPPED if _IN_CHECKOUT else "~/.local/share/asys-mcp")
        )
        return cls(Path(root).expanduser().resolve())

    @property
    def problems(self) -> Path:
        return self.root / "problems"

    @property
    def population(self) -> Path:
        return self.root / "population"

    @property
    def references(self) -> Path:
        return self.root / "references"

    @property
    def certificates(self) -> Path:
        return self.root / "certificates"

    @property
    def workspaces(self) -> Path:
        return self.root / "workspaces"
