"""Where `make install` takes torch from. The indexes are folders, and their wheels are empty."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PINNED = re.search(r"^torch==(\S+)", (ROOT / "requirements.txt").read_text(), re.M)[1]
CPU = f"{PINNED}+cpu"


def index_of(folder, version):
    """Its wheel holds the name of the folder."""
    (folder / "torch").mkdir(parents=True)
    name, info = f"torch-{version}-py3-none-any.whl", f"torch-{version}.dist-info"
    with zipfile.ZipFile(folder / "torch" / name, "w") as wheel:
        wheel.writestr("origin.txt", folder.name)
        wheel.writestr(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: torch\nVersion: {version}\n")
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        wheel.writestr(f"{info}/RECORD", "")
    (folder / "torch/index.html").write_text(f'<!DOCTYPE html><a href="{name}">{name}</a>')
    return folder.as_uri()


@pytest.mark.parametrize(
    ("system", "configured", "pytorch", "origin", "warns"),
    [
        ("Linux", CPU, CPU, "configured", False),
        ("Linux", PINNED, CPU, "pytorch", False),
        ("Linux", PINNED, PINNED, None, True),
        ("Darwin", CPU, CPU, None, False),
    ],
)
def test_the_cpu_build_is_taken_from_the_first_source_that_has_it(
    tmp_path, system, configured, pytorch, origin, warns
):
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PIP_", "MAKE"))}
    environment |= {
        "PIP_CONFIG_FILE": os.devnull,
        "PIP_DISABLE_PIP_VERSION_CHECK": "1",
        "PIP_INDEX_URL": index_of(tmp_path / "configured", configured),
        "PIP_TARGET": str(tmp_path / "site"),
    }
    settings = [f"BIN={Path(sys.executable).parent}", f"SYSTEM={system}"]
    settings.append(f"TORCH_INDEX={index_of(tmp_path / 'pytorch', pytorch)}")
    done = subprocess.run(
        ["make", "cpu-torch", *settings],
        cwd=ROOT,
        env=environment,
        capture_output=True,
        text=True,
        check=True,
    )
    taken = tmp_path / "site/origin.txt"
    assert (taken.read_text() if taken.exists() else None) == origin
    assert ("found no CPU build" in done.stderr) == warns
