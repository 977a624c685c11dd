"""A certificate as a paragraph for a paper. It needs no package."""

import re
import textwrap
from collections.abc import Iterator

import numpy as np

from asys_mcp.console.certificate import TITLES, unknowns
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
_MOST_VALUES = 12
"""More are not listed."""


def paragraph(certificate: Certificate) -> str:
    sentences = [
        r"\paragraph{Computer-assisted bounds.}",
        f"Let $v$ be the formula, for {_domain(certificate.domain)}{_values(certificate)}.",
        *map(_text, unknowns(certificate)),
        *_mismatches(certificate),
        *_error(certificate),
    ]
    if missing := [TITLES[name] for name, each in certificate.sections.items() if each.bound is None]:
        sentences.append(f"No bound on the {' or the '.join(missing)} is claimed.")
    if certificate.trusted:
        clauses = "; ".join(text[0].lower() + text[1:].removesuffix(".") for text in certificate.trusted)
        sentences.append(f"We take on trust {_text(clauses)}.")
    parts = re.split(r" (\\\[.*?\\\]) ", " ".join(sentences))
    lines = (textwrap.fill(part, 100, break_long_words=False, break_on_hyphens=False) for part in parts)
    return "\n".join([f"% For the formula with the SHA-256 {certificate.formula_sha256}.", *lines, ""])


def _values(certificate: Certificate) -> str:
    values = {name: each for name, each in certificate.values.items() if name not in certificate.unknowns}
    if sum(map(np.size, values.values())) > _MOST_VALUES:
        return ", with its values in full double precision"
    listed = ", ".join(f"`{name}` = `{value!r}`" for name, value in values.items())
    return f", with the double-precision values {_text(listed)}" * bool(listed)


def _mismatches(certificate: Certificate) -> Iterator[str]:
    proved = [
        f"the {TITLES[name]} " + (f"is at most ${_number(each.bound)}$" if each.bound else "vanishes")
        for name, each in certificate.sections.items()
        if each.bound is not None and name != "error"
    ]
    if proved:
        listed = " and ".join(filter(None, [", ".join(proved[:-1]), proved[-1]]))
        yield f"Taylor expansions in interval arithmetic prove that, in the maximum norm, {listed}."


def _error(certificate: Certificate) -> Iterator[str]:
    error = certificate.error
    if error.bound is not None:
        least = rf"{_number(error.at_least)} \le " if error.at_least else ""
        yield _text(error.solution).replace("solution", "solution $u$", 1) + " satisfies"
        yield rf"\[ {least}\| u - v \|_\infty \le {_number(error.bound)}. \]"
        checked = f"This follows from {error.theorem}, whose hypotheses were verified by machine."
        yield from map(_text, [checked, *error.hypotheses, *error.remarks])


def _text(text: str) -> str:
    """Part of it is the user's, so every sign that TeX would act on, or would not know, is replaced."""
    escaped = "".join(_SIGNS.get(sign, sign if " " <= sign <= "~" else "?") for sign in text)
    return re.sub(r"`([^`]*)`", lambda match: rf"\texttt{{{match[1].replace('--', '-{}-')}}}", escaped)


def _number(value: float) -> str:
    digits, _, exponent = f"{value:.2e}".partition("e")
    return digits + rf" \times 10^{{{int(exponent)}}}" * bool(int(exponent))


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
