"""`asys-mcp problem`: write, check and list problems."""

import shlex
from typing import TYPE_CHECKING, Annotated, Any

import typer

from asys_mcp.cli.options import HomeOption, JsonOption, ProblemArgument, print_json
from asys_mcp.errors import AsysError
from asys_mcp.home import Home

if TYPE_CHECKING:
    from asys_mcp.problem import ProblemFolder
    from asys_mcp.problem.check import Finding


def _say(text: str) -> None:
    from asys_mcp.console.style import plain, terminal

    terminal().print(plain(text), soft_wrap=True)


def new(
    name: Annotated[
        str, typer.Argument(help="A name, or a path with a slash for a folder outside the home.")
    ],
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Write a commented problem.yaml to edit."""
    from asys_mcp.problem.folder import STATEMENT
    from asys_mcp.problem.template import new_problem

    folder = new_problem(name, Home.locate(home))
    if as_json:
        print_json({"name": folder.name, "path": str(folder.path)})
        return
    command = shlex.join(["asys-mcp", "problem", "check", name, *(["--home", str(home)] if home else [])])
    _say(f"Wrote {folder.path / STATEMENT}\nEdit it, then run: {command}")


def check(problem: ProblemArgument, as_json: JsonOption = False, home: HomeOption = None) -> None:
    """Show a problem as it was understood, with mistakes, warnings and notes. Exits with 1 on a mistake."""
    from asys_mcp.problem import find_problem
    from asys_mcp.problem.folder import STATEMENT

    folder = find_problem(problem, Home.locate(home))
    understood, findings = examine(folder, Home.locate(home))
    ok = all(finding["severity"] != "mistake" for finding in findings)
    if as_json:
        report = {"name": folder.name, "path": str(folder.path), "ok": ok}
        print_json(report | {"understood": understood, "findings": findings})
    else:
        lines = [
            f"{'' if k else label.capitalize():<14}{line}"
            for label, part in understood.items()
            for k, line in enumerate(part)
        ]
        lines += [""] * bool(lines)
        for finding in findings:
            line = f", line {finding['line']}" if finding["line"] else ""
            lines.append(f"{finding['severity'].capitalize()} in {STATEMENT}{line}: {finding['message']}")
        _say("\n".join([*lines, *(["No mistakes found."] if ok else [])]))
    if not ok:
        raise typer.Exit(1)


def examine(folder: "ProblemFolder", home: Home) -> tuple[dict[str, list[str]], list[dict[str, Any]]]:
    from asys_mcp.problem.check import Finding
    from asys_mcp.problem.check import check as find
    from asys_mcp.problem.document import LocatedError
    from asys_mcp.problem.understood import understood

    try:
        problem = folder.problem
    except LocatedError as error:
        return {}, [{"severity": "mistake", "line": error.line, "message": error.cause}]
    except AsysError as error:
        return {}, [{"severity": "mistake", "line": None, "message": str(error)}]
    read = [Finding("note", ("observations",), note) for note in folder.observation_notes]
    found = [*find(problem), *read, *_check_validation(folder, home), *_check_encoding(folder)]
    return understood(problem), [
        {"severity": each.severity, "line": folder.document.line(each.key), "message": each.message}
        for each in found
    ]


def _check_validation(folder: "ProblemFolder", home: Home) -> list["Finding"]:
    """An exact solution or a data file is read now, not after the search. No solver is run."""
    from asys_mcp.problem.check import Finding, check_solution
    from asys_mcp.validation.references import reference
    from asys_mcp.validation.settings import read_settings

    try:
        settings = read_settings(folder)
        notes = reference(folder, home).notes if settings.exact is not None or settings.data_file else ()
    except AsysError as error:
        named = [key for key in folder.validation if f"`{key}" in str(error).partition(":")[0]]
        named += [key for key in ("exact", "data") if key in folder.validation]
        return [Finding("mistake", ("validation", *named[:1]), str(error))]
    exact, problem = settings.exact, folder.problem
    if exact is None:
        return [Finding("note", ("validation", "data"), note) for note in notes]
    texts = [exact] if isinstance(exact, str) else [exact[name] for name, _ in problem.fields]
    return check_solution(problem, texts, settings.unknowns, settings.definitions)


def _check_encoding(folder: "ProblemFolder") -> list["Finding"]:
    """Nothing in a file says which code page it is in, so the guess is made known."""
    from asys_mcp.problem.check import Finding

    raw = folder.document.path.read_bytes()
    if b"\0" in raw or raw.decode("utf-8", "ignore").encode() == raw:
        return []
    cause = "The file is not UTF-8, and was read as Windows-1252. If a letter looks wrong, save it as UTF-8."
    return [Finding("warning", (), cause)]


def list_(as_json: JsonOption = False, home: HomeOption = None) -> None:
    """List the built-in problems and yours."""
    from asys_mcp.problem import list_problems
    from asys_mcp.problem.spec import read_spec

    records: list[dict[str, Any]] = []
    for folder in list_problems(Home.locate(home)):
        record: dict[str, Any] = {"name": folder.name, "path": str(folder.path)}
        record |= {"title": "", "equations": [], "error": ""}
        try:
            record |= {"title": folder.problem.title, "equations": read_spec(folder.source.spec).equation}
        except AsysError as error:
            record["error"] = str(error)
        records.append(record)
    if as_json:
        print_json(records)
        return
    width = max(len(record["name"]) for record in records) + 2
    for record in records:
        lines = (
            [record["error"]] if record["error"] else [record["title"], *record["equations"], record["path"]]
        )
        _say(f"{record['name']:<{width}}" + f"\n{'':<{width}}".join(lines))


def schema(as_json: JsonOption = False, home: HomeOption = None) -> None:
    """Print the JSON Schema of problem.yaml, for editors."""
    from asys_mcp.problem.spec import Spec
    from asys_mcp.validation.settings import Settings

    whole, section = Spec.model_json_schema(), Settings.model_json_schema()
    whole["$defs"] |= section.pop("$defs", {})
    whole["properties"]["validation"] = section
    print_json({"$schema": "https://json-schema.org/draft/2020-12/schema", **whole})


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, help="Write, check and list problems.")
    for command in (new, check, list_, schema):
        group.command(command.__name__.rstrip("_"))(command)
    app.add_typer(group, name="problem")
