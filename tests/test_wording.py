"""Words that read as success must not report a fault."""

import re
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "asys_mcp"
_PASSING_A_LIMIT = re.compile(
    r"(?<!each )(?<!last )\b(pass(es|ed|ing)?|went past)\s+([\w'’`{}-]+\s+){0,4}limits?\b", re.I
)


def ambiguities(text):
    """Strings that continue on the next line are joined first."""
    return [found[0] for found in _PASSING_A_LIMIT.finditer(re.sub(r'"\s*\n\s*f?"', "", text))]


@pytest.mark.parametrize(
    "text",
    ["That passes this run's limit of 9", 'the code passed the "\n    f"memory limit', "it passes\na limit"],
)
def test_the_fault_is_recognized(text):
    assert ambiguities(text) and not ambiguities(re.sub("passe[sd]", "exceeds", text))


def test_nothing_passes_a_limit():
    files = [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.md")]
    found = {path.name: words for path in files if (words := ambiguities(path.read_text(encoding="utf-8")))}
    assert len(files) > 100 and found == {}, "Write `exceeds` or `is over`."
