"""The manual's links lead somewhere, and its Python reference is whole."""

import re
from pathlib import Path

import pytest

import asys_mcp
from asys_mcp.api.candidates import StoredCandidate

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("examples/*/README.md"))]


def prose(page):
    return re.sub(r"(?ms)^ *```.*?^ *```", "", page.read_text("utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    text = re.sub(r"`[^`\n]*`", "code", prose(page))
    for target in re.findall(r"\]\(((?!https?:)[^)\s]+)\)", text):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_a_file_and_a_heading(page):
    broken = [
        (path, anchor)
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert broken == []


def test_the_readme_lists_every_page():
    assert set(ROOT.glob("docs/*.md")) <= {path for path, _ in links(ROOT / "README.md")}


def test_every_picture_is_shown():
    assert set(ROOT.glob("docs/images/**/*.*")) <= {path for page in PAGES for path, _ in links(page)}


def test_the_python_reference_names_all_that_is_public():
    classes = (asys_mcp.Problem, asys_mcp.Run, asys_mcp.Candidate, StoredCandidate)
    names = {*asys_mcp.__all__, *(name for kind in classes for name in vars(kind) if name[0] != "_")}
    code = " ".join(re.findall(r"`([^`\n]+)`", prose(ROOT / "docs/python.md")))
    assert names - set(re.findall(r"\w+", code)) == set()
