"""What a prompt and a notebook show."""

import re
from xml.etree import ElementTree

import pytest

from asys_mcp.evaluation.records import ConfidenceInterval, Result
from tests.api.made import HEAT, candidate
from tests.expression.printing.formulas import long_chain, network

HOSTILE = r"<script>alert(1)</script> $\href{javascript:x}{y}$ }{ 50% a_b & # " + "\x1b[2J"


def views(thing):
    return repr(thing), str(thing), thing._repr_html_(), thing._repr_latex_()


def test_every_view_says_whether_the_estimate_is_trusted():
    for view in views(candidate(HEAT, ["sin(pi*x)"], physics=0.0123)):
        assert "1.23e-02, trusted" in view
    doubted = candidate(HEAT, ["sin(pi*x)"], doubt="a layer is too thin", flags=["table: it looks up"])
    interval = ConfidenceInterval(estimate=2, lower=1.5, upper=2.5, trusted=True)
    doubted.result = doubted.result.model_copy(update={"unknowns": {"k": 2.0}, "intervals": {"k": interval}})
    for view in views(doubted):
        assert "not trusted: a layer is too thin" in view and "failed an audit. table" in view
        assert "k = 2, 95" in view and "[1.5, 2.5]" in view
    assert doubted.export("numpy").startswith(
        "# The estimate of the relative error, 1.00e-03, is not trusted."
    )


def test_a_workers_text_stays_text():
    u = candidate(HEAT, ["x"], doubt=HOSTILE, flags=[HOSTILE])
    assert not any("\x1b" in view for view in views(u))
    for words in re.findall(r"(?m)^&\\text\{(.*)\}", u._repr_latex_()):
        assert not re.search(r"[\\{}$%&#_^<>]", words)
    assert u._repr_latex_().count("$") == 4
    for result in (u.result, Result(status="failed", reason=HOSTILE)):
        u.result = result
        page = ElementTree.fromstring(u._repr_html_())
        assert "<script>alert(1)</script>" in "".join(page.itertext()) and page.find(".//script") is None
        assert "mathjax_ignore" in page.get("class")
    assert u._repr_latex_() is None and "Failed: " in repr(u)


@pytest.mark.parametrize("make", [lambda: long_chain(120), lambda: network(40)])
def test_views_are_bounded_and_well_formed(make):
    u = candidate(HEAT, make(), flags=["wordy " * 900] * 50)
    brief, _, html, latex = views(u)
    assert len(brief) < 2500 and len(html) < 100_000 and len(latex) < 5000
    assert ElementTree.fromstring(html).find(".//math") is not None
    assert ("more lines" in latex) == (u.latex()[:-20] not in latex) and "more lines" not in u.latex()
    for text in (latex, u.latex()):
        assert text.count("{") == text.count("}") and text.count(r"\left") == text.count(r"\right")
        assert text.count(r"\begin") == text.count(r"\end") and r"\relax" not in text
