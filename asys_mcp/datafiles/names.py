"""Which column or array holds each coordinate and each field."""

import re
from collections.abc import Iterable, Mapping, Sequence

from asys_mcp.datafiles.labels import Label, label_of
from asys_mcp.datafiles.records import Request
from asys_mcp.errors import AsysError
from asys_mcp.text import quoted

_OF_A_COORDINATE = ("{0}{0}", "{}_star", "{}-coordinate")
_OF_A_FIELD = ("{0}{0}", "{}sol", "{}_sol", "{}_star", "{}_exact", "exact_{}", "{}_ref")
_OF_THE_ONLY_FIELD = (["u"], [form.format("u") for form in _OF_A_FIELD], ["exact", "sol", "solution"])
_TEMPERATURES = ("K", "°C", "degC", "°F", "degF")
_WITH_A_UNIT = re.compile(
    r"(t|(?i:time))[_ /](s|sec|secs|seconds|[mµμunp]s|h|hr|hours|days|years)|(?i:time)[_ /](min|minutes|d|yr)"
)
_LIKE_TIME = re.compile(
    r"(?i:(.*[_ ])?(time|zeit|temps|tiempo|tempo|tijd|czas|время|时间|時間|elapsed).*)"
    r"|(?i:secs|seconds|minutes|hours|days)|t_?(t|s|span|star|vec|list|grid|eval|out)"
)
_LISTED = 12


def spellings(name: str, request: Request) -> list[list[str]]:
    """In lower case: a name's own, and then those that it has in published data sets."""
    own = [name.lower(), *["time"] * (name == request.time)]
    forms = _OF_A_COORDINATE if name in request.coordinates else _OF_A_FIELD
    return [own, [form.format(name.lower()) for form in forms]]


def match(labels: Sequence[Label], request: Request, *, any_solution: bool = False) -> dict[str, list[int]]:
    """The labels that bear each name. The key `names` comes first, then the name itself, then in any case.

    Fields go by published names only if none has its own, since `vv` beside `u` is some other quantity.
    A coordinate in another case is one choice among all that look like it, since `T` is often no time.
    With `any_solution`, the only field may also be called `u` or `Exact`.
    """
    stated = {request.spell(name): label_of(text) for name, text in request.keys.names.items()}
    found = {name: _answering(labels, wanted) for name, wanted in stated.items()}
    plain = [request.spell(label.name) for label in labels]

    def free() -> list[tuple[int, str]]:
        taken = {k for each in found.values() for k in each}
        return [(k, own) for k, own in enumerate(plain) if k not in taken]

    def claim(name: str, accepted: Sequence[str], *, any_case: bool = True) -> None:
        if name not in stated and not found.get(name):
            found[name] = [
                k
                for k, own in free()
                if (own.lower() if any_case else own) in accepted
                if name != request.time or labels[k].unit not in _TEMPERATURES
            ]

    def has_field() -> bool:
        return any(found.get(name) for name in request.parts)

    names = [*request.coordinates, *request.parts]
    for name in names:
        claim(name, [name], any_case=False)
    for name in names:
        claim(name, spellings(name, request)[0])
    for name in request.coordinates if has_field() else names:
        claim(name, spellings(name, request)[1])
    if request.time:
        timed = [own for own, label in zip(plain, labels, strict=True) if _WITH_A_UNIT.fullmatch(label.name)]
        claim(request.time, timed, any_case=False)
    for name in request.coordinates:
        if name not in stated and any(plain[k] == name.swapcase() for k in found[name]):
            found[name][:0] = [k for k, _ in free() if _looks_like(labels[k].name, name, request)]
    for accepted in _OF_THE_ONLY_FIELD if any_solution and len(request.fields) == 1 else ():
        if not has_field():
            claim(request.fields[0][0], accepted)
    for name, is_complex in request.fields:
        halves = [f"{name}_re", f"{name}_im"] * is_complex
        for other in halves if name in stated else [name] * any(map(found.get, halves)):
            found[other] = []
    return {name: places for name, places in found.items() if places}


def _looks_like(text: str, coordinate: str, request: Request) -> bool:
    if coordinate == request.time:
        return bool(_WITH_A_UNIT.fullmatch(text) or _LIKE_TIME.fullmatch(text))
    return bool(re.fullmatch(rf"{re.escape(coordinate)}[_ /]([kcmµμun]?m|in|ft|pos|coord)", text))


def _answering(labels: Sequence[Label], wanted: Label) -> list[int]:
    """`u @ Re=100` picks that parameter's columns at all times."""
    return [k for k, label in enumerate(labels) if label.text == wanted.text] or [
        k
        for k, label in enumerate(labels)
        if label.name == wanted.name and wanted.unit in ("", label.unit)
        if wanted.settings.items() <= label.settings.items()
    ]


def lacking(found: Iterable[str], request: Request) -> list[str]:
    """The names without which nothing can be read: the coordinates, those under `names`, and some field."""
    known = set(found)
    needed = dict.fromkeys([*request.coordinates, *map(request.spell, request.keys.names)])
    missing = [name for name in needed if name not in known]
    return missing or ([] if known & request.parts.keys() else list(request.components))


def not_found(kind: str, missing: Sequence[str], labels: Sequence[Label], request: Request) -> AsysError:
    stated = {request.spell(name): text for name, text in request.keys.names.items()}
    names = [stated.get(name, name) for name in missing]
    joint = " or " if missing[0] in request.parts and missing[0] not in stated else ", "
    texts = [label.text[:40] for label in labels if label.text]
    present = ", ".join(texts[:_LISTED] + ["..."] * (len(texts) > _LISTED))
    if kind == "array":
        cause, remedy = f"{joint.join(map(quoted, names))}, only: {present or 'none'}", "Rename one"
    else:
        example = ",".join([*request.coordinates, *request.components])
        cause = joint.join(names) + f", among: {present}" * bool(present)
        remedy = f"Name the columns in a row above the numbers, as in `{example}`"
    key = request.with_key(f"names: {{{missing[0]}: NAME}}")
    return AsysError(f"{request.path} has no {kind} named {cause}. {remedy}, or say which it is with {key}.")


def several(place: str, kind: str, name: str, labels: Sequence[Label], request: Request) -> AsysError:
    texts = list(dict.fromkeys(label.text for label in labels))
    cause = f"{place}: {len(labels)} {kind}s are named `{name}`"
    if len(texts) == 1:
        return AsysError(f"{cause}. Keep one.")
    first, second = labels[:2]
    own = ", ".join(f"{k}={value}" for k, value in first.settings.items() if second.settings.get(k) != value)
    text = f"{first.name} @ {own}" if own else first.text
    key = request.with_key(f'names: {{{name}: "{text}"}}')
    return AsysError(
        f"{cause}, or may stand for it: {', '.join(map(quoted, texts[:4]))}. Choose one, as in {key}."
    )


def taken_note(chosen: Mapping[str, Label], request: Request) -> list[str]:
    """Says where a label was taken for a name that is not its own, and that no key gave it."""
    stated = set(map(request.spell, request.keys.names))
    taken = [
        f"{quoted(label.name)} was taken for {name}"
        for name, label in chosen.items()
        if name not in stated and request.spell(label.name) != name
        if (name, label.name.lower()) != (request.time, "time")
    ]
    return [", ".join(taken)] * bool(taken)
