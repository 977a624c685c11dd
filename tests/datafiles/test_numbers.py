"""Decimal marks, and marks between thousands."""

import random

import pytest

from asys_mcp.errors import AsysError
from tests.datafiles.samples import read, text


def values(folder, cells, separator="\t", t="1", other="", **keys):
    rows = [["x", "t", "u", "other"], *([str(k), t, cell, other] for k, cell in enumerate(cells))]
    lines = (separator.join(f'"{cell}"' if separator in cell else cell for cell in row) for row in rows)
    samples = read(text(folder, "\n".join(lines)), **keys)
    return samples.values[0].tolist(), "".join(samples.notes)


@pytest.mark.parametrize(
    ("cells", "file", "expected", "said"),
    [
        (["953", "1,348"], {"t": "0.5"}, [953, 1348], "thousands, since `0.5`"),
        (["953", "1,348"], {"t": "0.5", "separator": ","}, [953, 1348], "thousands"),
        (["953", "1.348"], {"t": "0,5", "separator": ";"}, [953, 1348], "thousands, since `0,5`"),
        (["953", "1,348"], {"other": "2.5"}, [953, 1348], "thousands, since `2.5`"),
        (["1,348", "2,000,000"], {}, [1348, 2e6], "thousands"),
        (["953.25", "1,348.5", "-2,001"], {}, [953.25, 1348.5, -2001], "thousands"),
        (["953,25", "1.348,5"], {}, [953.25, 1348.5], ""),
        (["953", "1 348", "2\u00a0001", "3\u202f000,125"], {}, [953, 1348, 2001, 3000.125], ""),
        (["1'348", "1’348.5"], {}, [1348, 1348.5], ""),
        (["12,34,567"], {}, [1234567], ""),
        (["953", "1,348"], {"decimal": "point"}, [953, 1348], ""),
        (["953", "1,348"], {"decimal": ","}, [953, 1.348], ""),
        (["953", "1.348"], {"decimal": "comma"}, [953, 1348], ""),
        (["2", "1,348"], {"t": "0,5"}, [2, 1.348], ""),
        (["2", "1,348"], {"other": "0,5"}, [2, 1.348], "`0,5` in the unused column `other`"),
        (["953", "1,348", "0,125"], {}, [953, 1.348, 0.125], ""),
        (["953", "1,348"], {"t": "0,5"}, [953, 1.348], "decimal mark, since `0,5`"),
        (["953", "1.348"], {"separator": ","}, [953, 1.348], "decimal mark"),
        (["0", "2", "1.348"], {"other": "1,2"}, [0, 2, 1.348], "decimal mark"),
        (["1500", "1.348"], {}, [1500, 1.348], "decimal mark"),
        (["2.125", "1.348"], {"separator": ","}, [2.125, 1.348], ""),
    ],
)
def test_what_the_file_settles_is_read(tmp_path, cells, file, expected, said):
    found, notes = values(tmp_path, cells, **file)
    assert found == expected
    assert said in notes and bool(said) == bool(notes)


@pytest.mark.parametrize(
    ("cells", "file"),
    [
        (["953", "1,348"], {}),
        (["953", "1,348"], {"separator": ","}),
        (["953", "1,348"], {"separator": " "}),
        (["953", "1,348"], {"other": "1,2"}),
        (["1,348"], {"other": "1,2"}),
        (["1,348"], {"other": "1,2", "separator": ","}),
        (["1.348"], {"other": "2.1", "separator": ";"}),
        (["953", "1.348"], {}),
        (["0", "1.348"], {"separator": ";"}),
        (["2", "1.348"], {"t": "0,5"}),
        (["2,25", "1.348"], {}),
        (["1500", "1,348"], {"t": "0.5"}),
    ],
)
def test_what_it_leaves_open_is_asked(tmp_path, cells, file):
    with pytest.raises(
        AsysError,
        match=rf"line {len(cells) + 1}: `1.348` in the column `u` may mean 1348 or 1\.348.*decimal: ",
    ):
        values(tmp_path, cells, **file)


@pytest.mark.parametrize(
    ("cells", "keys", "cause"),
    [
        (["0,5", "0,25", "1.5"], {}, "line 4: `1.5` in the column `u` and `0,5` use different decimal marks"),
        (["1,348", "0,5"], {"decimal": "point"}, "line 3: `0,5`.* is not a number with `decimal: point`"),
        *(([cell], {}, "is not a number") for cell in ("1 34", "1,34,5", "1,348 000", "0,348.5", "5%")),
    ],
)
def test_what_is_no_number_is_refused(tmp_path, cells, keys, cause):
    with pytest.raises(AsysError, match=cause):
        values(tmp_path, cells, **keys)


def test_an_unused_column_shows_the_mark_only_if_all_of_it_does(tmp_path):
    content = "x;t;u;w\n0;0;1,348;0,5\n1;0;1,250;2,25\n2;0;1,125;1,5\n"
    samples = read(text(tmp_path, content))
    assert samples.values.tolist() == [[1.348, 1.25, 1.125]] and "unused column `w`" in samples.notes[0]
    for last in ("off", "1.5"):
        with pytest.raises(AsysError, match="may mean"):
            read(text(tmp_path, f"{content}3;0;1,000;{last}\n"))


def test_no_locale_is_misread_without_a_word(tmp_path):
    rng, right = random.Random(0), 0
    for _ in range(150):
        mark, group = rng.choice([".,", ",.", ", ", ".'", ".\0", ",\0"])
        digits, size = rng.choice([0, 0, 1, 3]), 10 ** rng.uniform(0.5, 6)
        truth = [round(rng.uniform(0.2, 2) * size, digits) for _ in range(5)]
        local = str.maketrans({".": mark, ",": group.strip("\0")})
        cells = [f"{value:,.{digits}f}".translate(local) for value in truth]
        try:
            found, notes = values(tmp_path, cells, rng.choice("\t;"), rng.choice(["1", f"0{mark}5"]))
        except AsysError as error:
            assert "decimal: " in str(error)
        else:
            assert found == truth or "decimal mark" in notes
            right += found == truth
    assert right > 120
