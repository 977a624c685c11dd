"""The reader of what a child sends, against valid, damaged and arbitrary input."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asys_mcp.sandbox.channel import MAX_DEPTH, Reader, decode, encode
from asys_mcp.sandbox.records import Breach

seeded = settings(max_examples=200, derandomize=True, deadline=None, database=None)
texts = st.text(max_size=8) | st.text('[]{}"\\\n', max_size=8)
leaves = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | texts
values = st.recursive(leaves, lambda inner: st.lists(inner) | st.dictionaries(texts, inner), max_leaves=6)
frames = st.dictionaries(texts, values, max_size=3)
tokens = st.sampled_from([b"NaN", b"e999", b"\\ud800", b"\n", b'"', b"\\", b"[" * 2000, b"9" * 5000, b"\xff"])


@settings(seeded, max_examples=60)
@given(st.lists(frames, max_size=3), st.integers(1, 40))
def test_frames_survive_any_cutting(sent, size):
    stream, reader = b"".join(map(encode, sent)), Reader(10**6)
    assert [f for at in range(0, len(stream), size) for f in reader.feed(stream[at : at + size])] == sent


@seeded
@given(frames, st.lists(st.tuples(st.integers(0, 200), st.integers(0, 3), tokens | st.binary()), max_size=3))
def test_damage_gives_a_strict_object_or_a_breach(frame, edits):
    stream = bytearray(encode(frame))
    for position, removed, inserted in edits:
        position %= len(stream) + 1
        stream[position : position + removed] = inserted
    try:
        received = list(Reader(10**6).feed(bytes(stream)))
    except Breach:
        return
    for each in received:
        assert isinstance(each, dict)
        assert json.loads(json.dumps(each, allow_nan=False, ensure_ascii=False).encode()) == each


@seeded
@given(st.text('[]{}"\\', max_size=6))
def test_strings_neither_hide_depth_nor_add_to_it(text):
    nested = text
    for _ in range(MAX_DEPTH):
        nested = {text: nested}
    assert decode(encode(nested)) == nested
    with pytest.raises(Breach, match="nested"):
        decode(encode({text: nested}))


@pytest.mark.parametrize("value", ["NaN", "-Infinity", "1e999", "9" * 101, '"\\uD800"', "1} {", "", "'a'"])
def test_what_is_not_strict_is_refused(value):
    with pytest.raises(Breach):
        decode(f'{{"a": {value}}}'.encode())


@pytest.mark.parametrize("line", [b"", b"[]", b"1", "{}".encode("utf-16"), b'{"\xed\xa0\x80": 1}'])
def test_only_objects_in_utf8_are_frames(line):
    with pytest.raises(Breach):
        decode(line)


def test_an_honest_childs_broken_text_still_arrives():
    assert decode(encode({"text": "a\ud800"})) == {"text": "a?"}
