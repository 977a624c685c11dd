"""A candidate's files, as agents and editors send them."""

import pytest

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.confined.trace_entry import run
from asys_mcp.evaluation.records import Sources
from asys_mcp.evaluation.sources import MAX_BYTES, clean, parse_config, read_sources

CODE = "def f():\n    return 1\n"
MODEL = """\
import torch
class Candidate(torch.nn.Module):
    def __init__(self{}):
        super().__init__()
        self.a = torch.nn.Parameter(torch.tensor(1.0 * {}))
    def forward(self, points):
        return self.a * points[:, 0]
"""


def reply_to(source, config=None):
    return run({"model_py": source, "config": config or {}, "points": [[0.1, 0.5]], "n_outputs": 1}, print)


@pytest.mark.parametrize(
    "sent",
    [
        CODE,
        "\ufeff" + CODE,
        CODE.replace("\n", "\r\n"),
        CODE.replace("\n", "\r"),
        f"```python\n{CODE}```",
        f"\n\n```\n{CODE}```\n\nThat is the model.",
        f"Here is model.py:\n\n```python\n{CODE}```\n",
        f"~~~py\n{CODE}~~~\n",
        f"```python\n{CODE}",
        f"```python\n{CODE.rstrip()}```",
        f"{CODE}```\n",
        f"\ufeff```python title=model.py\n{CODE}```\n".replace("\n", "\r\n"),
        "    def f():\n        return 1\n",
        "  ```python\n  def f():\n      return 1\n  ```\n",
    ],
)
def test_wrapping_is_removed(sent):
    cleaned = clean(Sources(model_py=sent, loss_py=sent, optim_py=" \n"))
    assert cleaned == Sources(model_py=CODE, loss_py=CODE)
    assert clean(cleaned) == cleaned


@pytest.mark.parametrize("tail", ["", "def broken(:\n"])
def test_a_fence_in_a_docstring_stays(tail):
    source = f'"""Use it so:\n\n```python\nf()\n```\n"""\n{CODE}{tail}'
    assert clean(Sources(model_py=source)).model_py == source
    assert clean(Sources(model_py=f"````python\n{source}````")).model_py == source
    assert clean(Sources(model_py=f"```python\n{source}```")).model_py == source


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"model_py": "```python\n```"}, "model.py is empty"),
        ({"model_py": "#" * (MAX_BYTES + 1)}, "model.py is larger than the limit of 200,000 bytes"),
        ({"model_py": CODE, "loss_py": "é" * (MAX_BYTES // 2 + 1)}, "loss.py is larger"),
        ({"model_py": CODE, "optim_py": "a\0"}, "optim.py holds the character"),
    ],
)
def test_unusable_files_are_refused(files, message):
    with pytest.raises(AsysError, match=message):
        clean(Sources(**files))


def test_a_folder_is_read(tmp_path):
    with pytest.raises(AsysError, match=r"has no model\.py"):
        read_sources(tmp_path)
    (tmp_path / "model.py").write_bytes(CODE.replace("\n", "\r\n").encode("utf-8-sig"))
    assert read_sources(tmp_path) == Sources(model_py=CODE)


def test_numbers_in_the_config_are_numbers():
    config = parse_config("a: 1e-3\nb: [-2E4, .5, 3, 1.e2]\nc: '1e-3'\nd: 2024-01-02\n7: {e: null, f: true}")
    assert config == {
        "a": 0.001,
        "b": [-20000.0, 0.5, 3, 100.0],
        "c": "1e-3",
        "d": "2024-01-02",
        "7": {"e": None, "f": True},
    }
    assert isinstance(config["b"][2], int)
    assert parse_config("# nothing\n") == {}
    assert parse_config('{"a": 1e-3}') == {"a": 0.001}


_ALIASES = "a0: &a0 [1, 1]\n" + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k}, ' * 9}]\n" for k in range(9))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: [", "line 2"),
        ("a: 1\na: 2", "line 2: the key 'a' comes twice"),
        ("a:1", "must be a mapping"),
        ("a: .nan", "Use a finite one"),
        ("a: " + "9" * 30, "more than 64 bits"),
        ("a: !!python/name:len", "line 1"),
        ("a: !!set {1}", "holds a set"),
        ("a: &a [*a]", "contains itself"),
        pytest.param("a: " + "[" * 5000, "20 levels", id="nesting"),
        pytest.param(_ALIASES, "over 20,000 values", id="aliases"),
    ],
)
def test_a_bad_config_is_explained(text, message):
    with pytest.raises(AsysError, match=message):
        parse_config(text)


@pytest.mark.parametrize(
    ("arguments", "value"),
    [
        ("", "3"),
        (", config", "config['n']"),
        (", cfg=None", "cfg['n']"),
        (", *, config", "config['n']"),
        (", n=1, other=2", "n"),
        (", **options", "3"),
    ],
)
def test_the_constructor_gets_the_config_if_it_takes_it(arguments, value):
    assert reply_to(MODEL.format(arguments, value), {"n": 3, "unused": 0})["formula"]["values"] == [3.0]


@pytest.mark.parametrize(
    ("source", "told"),
    [
        ("x = 1\ndef f(:\n", ["model.py, line 2", "SyntaxError"]),
        (MODEL.format(", config", "config['n']"), ["model.py, line 5, in __init__", "KeyError: 'n'"]),
        (MODEL.format("", 1).replace(":, 0", ":, 4"), ["model.py, line 7, in forward", "IndexError"]),
        ("import sys\nsys.exit(3)", ["model.py, line 2", "SystemExit"]),
        ("def f():\n    f()\nf()", ["model.py, line 2", "RecursionError"]),
    ],
)
def test_a_crash_is_told_in_the_workers_own_lines(source, told):
    failure = reply_to(source)["failed"]
    assert all(part in failure for part in told)
    assert "asys_mcp" not in failure and len(failure) < 1000


def test_a_missing_class_is_explained():
    assert (
        "must define `class Candidate" in reply_to(MODEL.format("", 1).replace("Candidate", "M"))["rejected"]
    )
