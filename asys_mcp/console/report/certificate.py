"""The report's section on what is proved."""

from collections.abc import Iterator

from asys_mcp.console.certificate import HEADER, cells, conclusion, figure, reasons, rows, unknowns
from asys_mcp.console.certificate_latex import paragraph
from asys_mcp.console.markup import Markup, folded, scientific, table, tag
from asys_mcp.proof.records import Certificate


def certificate_section(certificate: Certificate, heading: str) -> Iterator[Markup]:
    error = certificate.error
    yield tag(heading, "What is proved")
    yield tag(
        "p",
        "These bounds hold at every point of the domain. They are proved, and not estimated.",
        css="aside",
    )
    lines = (
        [tag("code", name.strip()) if name.startswith(" ") else name, *cells(each, scientific)]
        for name, each in rows(certificate)
    )
    yield table(HEADER, lines, "rows")
    for text in [*unknowns(certificate), *reasons(certificate)]:
        yield tag("p", text)
    if error.bound is not None:
        yield tag("p", tag("strong", conclusion(certificate, figure)), " ", " ".join(error.remarks))
        yield tag("p", f"That follows from {error.theorem}. These hypotheses were checked:")
        yield tag("ul", *(tag("li", text) for text in error.hypotheses))
    if certificate.trusted:
        yield folded(
            "What the proof takes on trust", tag("ul", *(tag("li", text) for text in certificate.trusted))
        )
    yield folded("As a LaTeX paragraph", tag("pre", paragraph(certificate)))
