"""`asys-mcp certify`: prove bounds on a formula's residual and error."""

from typing import Annotated

import typer

from asys_mcp.cli.options import (
    HomeOption,
    JsonOption,
    NoLandlockOption,
    RunOption,
    UnconfinedOption,
    left_unconfined,
    print_json,
)
from asys_mcp.cli.run_options import seconds
from asys_mcp.errors import AsysError
from asys_mcp.home import Home


def certify(
    target: Annotated[str, typer.Argument(help="A candidate's id, `short` or `best`; or a problem.")],
    candidate: Annotated[
        str | None,
        typer.Argument(
            help="After a problem: an id, `short`, `best` (the default), or a folder to fit and not store."
        ),
    ] = None,
    no_fit: Annotated[bool, typer.Option("--no-fit", help="For a folder: keep its initial values.")] = False,
    budget: Annotated[
        float,
        typer.Option(
            metavar="SECONDS", parser=seconds, help="For the proofs. Then the bounds reached are given."
        ),
    ] = 100,
    latex: Annotated[bool, typer.Option("--latex", help="Print a paragraph for a paper.")] = False,
    run: RunOption = None,
    unconfined: UnconfinedOption = False,
    no_landlock: NoLandlockOption = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Prove bounds on a formula's residual and, where a theorem applies, on its error."""
    from asys_mcp.api.fitting import formula_in
    from asys_mcp.api.lookup import names_a_folder
    from asys_mcp.api.problems import load_problem
    from asys_mcp.api.runs import open_candidate
    from asys_mcp.console.activity import activity, long_activity
    from asys_mcp.console.certificate import certificate_view
    from asys_mcp.console.certificate_latex import paragraph
    from asys_mcp.console.style import terminal
    from asys_mcp.population import Store
    from asys_mcp.proof import certify as proof
    from asys_mcp.proof.store import store_certificate

    located, stored = Home.locate(home), None
    if candidate and names_a_folder(candidate):
        problem, title = load_problem(target, home), f"The formula in {candidate}"
        with activity("starting the sandbox") as say:
            formula = formula_in(
                problem, candidate, not no_fit, left_unconfined(unconfined, no_landlock), say
            )
    elif no_fit:
        raise AsysError("--no-fit needs a folder: `asys-mcp certify PROBLEM FOLDER --no-fit`.")
    else:
        found = open_candidate(Store(located), located, target, candidate, run)
        problem, formula, stored = found.problem, found.formula, found.record
        title = f"Candidate {stored.id} of run {stored.run.name}"
    with long_activity("reading the problem") as say:
        certificate = proof.certify(problem.model, formula, budget, say)
    if as_json:
        names = {"id": stored and stored.id, "run": stored and stored.run.name}
        print_json(names | certificate.model_dump(mode="json") | {"latex": paragraph(certificate)})
    elif latex:
        print(paragraph(certificate), end="")
    else:
        terminal().print(certificate_view(certificate, title, with_values=not stored and not no_fit))
    if stored:
        store_certificate(located, problem.source, formula, certificate)


def register(app: typer.Typer) -> None:
    app.command()(certify)
