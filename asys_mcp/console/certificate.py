"""A certificate in words, and as a terminal shows it."""

from collections.abc import Callable, Iterator

from rich.console import Group, RenderableType
from rich.table import Table

from asys_mcp.console.style import facts, figures, plain, section, table
from asys_mcp.proof.records import Bounded, Certificate, Mismatch

TITLES = {
    "residual": "residual",
    "initial": "initial mismatch",
    "boundary": "boundary mismatch",
    "error": "error",
}
HEADER = ["Maximum norm of", "at most", "at least"]
Figure = Callable[[float], str]


def figure(value: float) -> str:
    """Bounds have three digits, so this does not round them."""
    return f"{value:.2e}" if value else "0"


def rows(certificate: Certificate) -> Iterator[tuple[str, Bounded]]:
    """Each bound and, if it has several, its parts, whose names are indented."""
    for name, each in certificate.sections.items():
        yield TITLES[name], each
        if isinstance(each, Mismatch) and len(each.parts) > 1:
            yield from ((f"  {part.name}", part) for part in each.parts)


def cells(bounded: Bounded, written: Figure) -> list[str]:
    most, least = bounded.bound, bounded.at_least
    return ["not proved" if most is None else written(most), written(least) if least else ""]


def reasons(certificate: Certificate) -> Iterator[str]:
    """Why a bound is missing or may be loose, and what it is not for."""
    missing: dict[str, list[str]] = {}
    for name, each in certificate.sections.items():
        if each.bound is None:
            missing.setdefault(each.why, []).append(TITLES[name])
    for why, titles in missing.items():
        yield f"No bound on the {' or the '.join(titles)} is proved. {why}"
    loose = [
        TITLES[name] for name, each in certificate.sections.items() if each.ran_out_of_time and not each.why
    ]
    if loose:
        yield f"Time was short for the {' and the '.join(loose)}. A larger --budget may be sharper."
    if certificate.values:
        yield "The bounds are for the values in full, and not for the shortened ones of a printed formula."


def conclusion(certificate: Certificate, written: Figure) -> str:
    error = certificate.error
    assert error.bound is not None
    return f"{error.solution} differs from the formula by at most {written(error.bound)} at every point."


def unknowns(certificate: Certificate) -> list[str]:
    values = ", ".join(f"{name} = {value!r}" for name, value in certificate.unknowns.items())
    return [f"The unknown constants have their fitted values, {values}."] * bool(values)


def _bullets(texts: list[str]) -> Table:
    return facts(("-", text) for text in texts)


def certificate_parts(certificate: Certificate) -> Iterator[RenderableType]:
    grid, error = table(HEADER[0], *map(figures, HEADER[1:])), certificate.error
    for name, bounded in rows(certificate):
        grid.add_row(plain(name if len(name) < 48 else name[:45] + "..."), *cells(bounded, figure))
    yield grid
    for text in [*unknowns(certificate), *reasons(certificate)]:
        yield ""
        yield plain(text)
    if error.bound is not None:
        yield ""
        yield plain(" ".join([conclusion(certificate, figure), *error.remarks]), "bold")
        yield plain(f"That follows from {error.theorem}. These hypotheses were checked:")
        yield _bullets(error.hypotheses)
    if certificate.trusted:
        yield ""
        yield plain("The proof takes on trust:")
        yield _bullets(certificate.trusted)


def certificate_view(certificate: Certificate, title: str, with_values: bool) -> Group:
    """`with_values` is for a formula whose fitted values are stored nowhere."""
    about = [("problem", certificate.problem), ("domain", certificate.domain)]
    about += [
        ("formula", f"SHA-256 {certificate.formula_sha256[:16]}"),
        ("took", f"{certificate.seconds:g} s"),
    ]
    parts: list[RenderableType] = [
        plain(title, "bold"),
        facts(about),
        section("Proved bounds", *certificate_parts(certificate)),
    ]
    if with_values:
        values = facts((name, repr(value)) for name, value in certificate.values.items())
        parts.append(section("The fitted values for which they hold", values))
    return Group(*parts)
