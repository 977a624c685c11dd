"""Excel's workbooks."""

import datetime

import pytest

from asys_mcp.errors import AsysError
from tests.datafiles.samples import ROWS, read, rewritten, rows_of, workbook

HEADER = ["x", "t", "u"]
TABLE = [HEADER, *ROWS]


def test_a_table_is_found_among_titles_units_gaps_and_other_sheets(tmp_path):
    rows = [["Run 4: u against x and t", 2024], [], [None, "X", "Time", "U", "by"], [None, "m", "s", 1]]
    rows += [[None, *row, datetime.date(2024, 1, 2), "aside"] for row in ROWS]
    rows += [[], [None, 0.9, 0.1], [None, 0.9, 0.2, "#N/A"], [None, None, None, None, "checked"]]
    samples = read(workbook(tmp_path, About=[["x is the place"]], Data=rows))
    assert rows_of(samples) == ROWS
    assert samples.notes == [
        "`X` was taken for x, `U` was taken for u",
        "the units are given as x in m, t in s, and nothing was converted",
    ]


@pytest.mark.parametrize("mark", ".,")
def test_numbers_stored_as_text(tmp_path, mark):
    rows = [[x, f" {t}".replace(".", mark), f"{u}".replace(".", mark)] for x, t, u in ROWS]
    assert rows_of(read(workbook(tmp_path, A=[HEADER, *rows]))) == ROWS


def test_text_among_stored_fractions_is_a_fraction(tmp_path):
    path = workbook(tmp_path, A=[HEADER, [0, 0, 953], [0, 1, 0.5], [1, 0, "−1.348"]])
    assert read(path).values.tolist() == [[953, 0.5, -1.348]]


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    assert rows_of(read(workbook(tmp_path, ["A2:A3", "A4:A5", "A6:A7"], A=TABLE))) == ROWS


def test_a_wrong_declared_size_loses_no_rows(tmp_path):
    assert rows_of(read(rewritten(workbook(tmp_path, A=TABLE), 'ref="A1:C7"', 'ref="A1:B2"'))) == ROWS


def test_two_tables_need_a_choice(tmp_path):
    path = workbook(tmp_path, Monday=TABLE[:3], **{"2024": TABLE})
    with pytest.raises(AsysError, match=r'`Monday`, `2024`.*sheet: "Monday"'):
        read(path)
    with pytest.raises(AsysError, match="no sheet `Friday`"):
        read(path, sheet="Friday")
    assert rows_of(read(path, sheet=2024)) == ROWS


def test_a_formula_counts_only_with_its_value(tmp_path):
    def path():
        return workbook(tmp_path, A=[HEADER, *([x, t, f"={u}"] for x, t, u in ROWS)])

    assert rows_of(read(rewritten(path(), r"<f>([^<]*)</f><v ?/>", r"<f>\1</f><v>\1</v>"))) == ROWS
    for write in (path, lambda: rewritten(path(), "<v ?/>", "<v>0</v>")):
        with pytest.raises(AsysError, match=r"sheet `A`, cell C2: the formula .* was never computed"):
            read(write())


def test_a_formula_may_give_no_text_or_stand_in_another_column(tmp_path):
    path = workbook(
        tmp_path, A=[HEADER, *([*row, "=A1"] for row in ROWS), [0.9, 0.1, '=""'], [0.9, 0.2, "=1"]]
    )
    rewritten(rewritten(path, '<c r="C8"', '<c r="C8" t="str"'), "<f>1</f><v ?/>", "<f>1</f><v>1</v>")
    assert rows_of(read(path)) == [*ROWS, (0.9, 0.2, 1)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ([0.5, datetime.time(0, 30), 1], "cell B8: `00:30:00` in the column `t`"),
        ([0.5, 0.1, True], "cell C8: `True`"),
        ([0.5, 0.1, "#DIV/0!"], "cell C8: `#DIV/0!`"),
        ([None, 0.1, 1], "cell A8: an empty cell"),
        (["Mean", None, 1], "cell A8: `Mean`"),
        ([0.5, 0.1, "1,348"], "cell C8: `1,348` in the column `u` may mean"),
    ],
)
def test_a_refusal_names_the_cell(tmp_path, row, cause):
    with pytest.raises(AsysError, match=cause):
        read(workbook(tmp_path, A=[*TABLE, row]))


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        ("</sheetData>", " " * 33_000_000 + "</sheetData>"),
        ('<row r="7"', '<row r="2000000000"'),
        (
            "</sheetData>",
            "".join(f'<row r="{k}"><c r="XFD{k}"/></row>' for k in range(200, 210)) + "</sheetData>",
        ),
    ],
    ids=["bytes", "rows", "cells"],
)
def test_a_small_file_that_unpacks_to_a_huge_one_is_refused(tmp_path, monkeypatch, pattern, replacement):
    monkeypatch.setattr("asys_mcp.datafiles.workbook._MAX_CELLS", 10**5)
    with pytest.raises(AsysError, match="larger than the limit"):
        read(rewritten(workbook(tmp_path, A=TABLE), pattern, replacement))


def test_too_many_rows_are_refused(tmp_path):
    with pytest.raises(AsysError, match="limit of 3 values"):
        read(workbook(tmp_path, A=TABLE), limit=3)
