"""A certificate as a paragraph for a paper. It needs no package."""

import re
import textwrap

from asys_mcp.console.certificate import TITLES, conclusion, reasons, unknowns
from asys_mcp.expression.printing.symbols import GREEK
from asys_mcp.proof.records import Certificate

_SIGNS = {sign: f"\\{sign}" for sign in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "×": r"$\times$",
    "ö": r"\"o",
}
_SIGNS |= {sign: f"$\\{name}$" for name, sign in GREEK.items()}
_BOUND = "BOUND"


def paragraph(certificate: Certificate) -> str:
    error = certificate.error
    proved = [
        f"the {TITLES[name]} is at most {_number(each.bound)}"
        for name, each in certificate.sections.items()
        if each.bound is not None and each is not error
    ]
    sentences = [
        r"\paragraph{Computer-assisted bounds.}",
        f"Consider the formula for {_domain(certificate.domain)}.",
    ]
    sentences += map(_text, unknowns(certificate))
    if proved:
        listed = " and ".join(filter(None, [", ".join(proved[:-1]), proved[-1]]))
        sentences.append(
            f"By Taylor forms in ball arithmetic, at every point and in absolute value, {listed}."
        )
    if error.bound is not None:
        stated = _text(conclusion(certificate, lambda _: _BOUND)).replace(_BOUND, _number(error.bound))
        checked = f"This follows from {error.theorem}, whose hypotheses were verified by machine."
        sentences += [stated, *map(_text, [*error.remarks, checked, *error.hypotheses])]
    sentences += (
        _text(text.removesuffix(" Raise --budget.")) for text in reasons(certificate) if text.startswith("No")
    )
    if certificate.trusted:
        sentences += ["The following is taken on trust.", *map(_text, certificate.trusted)]
    body = textwrap.fill(" ".join(sentences), 100, break_long_words=False, break_on_hyphens=False)
    return f"% For the formula with the SHA-256 {certificate.formula_sha256}.\n{body}\n"


def _text(text: str) -> str:
    """Part of it is the user's, so every sign that TeX would act on, or would not know, is replaced."""
    escaped = "".join(_SIGNS.get(sign, sign if " " <= sign <= "~" else "?") for sign in text)
    return re.sub(r"`([^`]*)`", lambda match: rf"\texttt{{{match[1].replace('--', '-{}-')}}}", escaped)


def _number(value: float) -> str:
    digits, _, exponent = f"{value:.2e}".partition("e")
    return (
        "$0$" if not value else f"${digits}" + rf" \times 10^{{{int(exponent)}}}" * bool(int(exponent)) + "$"
    )


def _domain(described: str) -> str:
    ranges = []
    for name, extent in re.findall(r"(\w+) in ([\[(][^\])]*[\])])", described):
        symbol = (
            f"\\{name}"
            if name in GREEK
            else name
            if re.fullmatch("[A-Za-z]", name)
            else rf"\mbox{{{_text(name)}}}"
        )
        extent = re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", extent).replace("inf", r"\infty")
        extent = extent.replace(r"[-\infty", r"(-\infty").replace(r"\infty]", r"\infty)")
        ranges.append(rf"${symbol} \in {extent}$")
    return ", ".join(ranges)
