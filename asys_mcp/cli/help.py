"""`--help`: commands grouped by purpose, and options with the kind of value that they take."""

import inspect
from collections import defaultdict
from pathlib import Path
from typing import Any, Literal, get_args, get_origin, get_type_hints

import typer
from typer.core import TyperArgument, TyperCommand, TyperGroup

PURPOSES = {
    "Start": ("doctor", "demo", "problem", "connect"),
    "Search": ("run", "new-run", "hint", "add", "serve", "rescore"),
    "Look at a search": ("watch", "population", "show", "strategies", "runs"),
    "Check and share the result": (
        "validate",
        "reference",
        "simplify",
        "explain",
        "certify",
        "export",
        "report",
    ),
    "Try things by hand": ("evaluate", "call"),
}
_VALUES = {int: "N", float: "NUMBER", Path: "PATH"}
_TERM_WIDTH = 24


class _Help:
    def format_usage(self: Any, ctx: Any, formatter: Any) -> None:
        arguments = [one for one in self.params if isinstance(one, TyperArgument)]
        words = [_placeholder(one) if one.required else f"[{_placeholder(one)}]" for one in arguments]
        words += ["COMMAND"] * isinstance(self, TyperGroup)
        formatter.write_usage(ctx.command_path, " ".join([*words, "[OPTIONS]"]))

    def format_help(self: Any, ctx: Any, formatter: Any) -> None:
        hints = get_type_hints(inspect.unwrap(self.callback)) if self.callback else {}
        sections: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for title, name, summary in _commands(getattr(self, "commands", {})):
            sections[title].append((name, summary))
        for parameter in sorted(self.get_params(ctx), key=lambda one: not isinstance(one, TyperArgument)):
            kind = _bare(hints.get(parameter.name, bool))
            if isinstance(parameter, TyperArgument):
                choices = f" One of {', '.join(_choices(kind))}." if _choices(kind) else ""
                sections["Arguments"].append((_placeholder(parameter), _explanation(parameter) + choices))
            elif not parameter.hidden:
                title = parameter.rich_help_panel if isinstance(parameter.rich_help_panel, str) else "Options"
                sections[title].append((_term(parameter, kind), _explanation(parameter)))
        self.format_usage(ctx, formatter)
        formatter.write_paragraph()
        summary, _, rest = inspect.cleandoc(self.help or "").partition("\n\n")
        formatter.write_text(summary)
        if rest:  # Examples, whose lines must stay as they are.
            formatter.write("\n" + rest.replace("\b\n", "") + "\n")
        for title in sorted(sections, key=lambda title: title == "Options"):
            with formatter.section(title):
                formatter.write_dl(sections[title], col_max=_TERM_WIDTH)


class Command(_Help, TyperCommand):
    pass


class Group(_Help, TyperGroup):
    pass


def adopt(app: typer.Typer) -> None:
    """Give this help to every command under `app`."""
    app.info.cls = Group
    for command in app.registered_commands:
        command.cls = Command
    for group in app.registered_groups:
        if group.typer_instance:
            adopt(group.typer_instance)


def _commands(commands: dict[str, Any]) -> list[tuple[str, str, str]]:
    """Each command's purpose, its name and the first sentence of its help."""
    purposes = {name: title for title, names in PURPOSES.items() for name in names if name in commands}
    return [
        (
            purposes.get(name, "Commands"),
            name,
            " ".join(commands[name].help.split()).split(". ")[0].rstrip("."),
        )
        for name in {**purposes, **commands}
    ]


def _placeholder(argument: Any) -> str:
    return (argument.metavar or argument.name).upper().removesuffix("...") + "..." * (argument.nargs != 1)


def _bare(kind: Any) -> Any:
    """The type inside `list[...] | None`."""
    return _bare(get_args(kind)[0]) if get_origin(kind) not in (None, Literal) else kind


def _choices(kind: Any) -> list[str]:
    return list(get_args(kind)) or [member.value for member in getattr(kind, "__members__", {}).values()]


def _term(option: Any, kind: Any) -> str:
    names = ", ".join(sorted([*option.opts, *option.secondary_opts], key=len))
    if kind is bool:
        return names
    return f"{names} {option.metavar or '|'.join(_choices(kind)) or _VALUES.get(kind, 'TEXT')}"


def _explanation(parameter: Any) -> str:
    text, default = parameter.help or "", parameter.default
    stated = "Default" in text or parameter.required or isinstance(default, bool) or default in (None, "")
    return text if stated else f"{text} Default: {default}.".lstrip()
