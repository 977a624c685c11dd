"""The process that runs checks. It reads their names, one a line, and answers each with a marked line."""

import json
import os
import pkgutil
import re
import signal
import sys
import traceback
from dataclasses import asdict

from asys_mcp.doctor.checks import CHECKS, REINSTALL, Finding, Subject
from asys_mcp.errors import AsysError

MARK = b"\0finding "
_ADVICE = re.compile(r"(?<=\.) (?=(?:Check|Choose|Close|Free|Move|Point|Restore|Set|Try|Upgrade|Use)\b)")
"""Our own errors give the cause, and then the remedy as a command."""


def perform(name: str, subject: Subject) -> Finding:
    check = CHECKS[name]
    try:
        return pkgutil.resolve_name(check.target)(subject)
    except AsysError as error:
        cause, *remedy = _ADVICE.split(str(error), maxsplit=1)
        return Finding("failed", cause, remedy[0] if remedy else check.remedy)
    except Exception as error:
        return Finding(
            "failed", summary(error), REINSTALL if isinstance(error, ImportError) else check.remedy
        )


def summary(error: Exception) -> str:
    return " ".join("".join(traceback.format_exception_only(error)).split())[:400]


def main() -> None:
    subject = Subject(**json.loads(sys.argv[1]))
    os.environ["ASYS_HOME"] = subject.home
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # So that a check that is stopped tidies up.
    for line in sys.stdin:
        finding = perform(line.strip(), subject)
        os.write(1, MARK + json.dumps(asdict(finding)).encode() + b"\n")
