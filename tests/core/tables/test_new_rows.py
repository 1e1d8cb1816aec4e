"""Matching new rows to the columns and rules of a training file."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsvm_core.base.errors import InputError
from dsvm_core.base.work import to_the_end
from dsvm_core.models.new_inputs import NewInputs
from dsvm_core.tables.cells.rule import Rule
from dsvm_core.tables.new_cells import read_quantities
from dsvm_core.tables.new_rows import NewRows

SIZE = Rule(name="size", place=2)
TOWN = Rule(name="town", place=3, kind="category", examples=["Lyon", "Bonn"])
SOURCES = [("size", None), ("town", "Lyon")]


def numbers(cells, rule=SIZE, gaps_allowed=True):
    rows = NewRows({rule.name: cells}, range(5, 5 + len(cells)))
    sources = [(rule.name, None)]
    read = NewInputs(rows, [rule], to_the_end(rows.read_columns([rule], sources)), gaps_allowed)
    read.refuse_faults()
    return read.values(sources)[:, 0].tolist()


@pytest.mark.parametrize(
    ("wanted", "given_name", "found"),
    [
        ("Size", " SIZE", True),
        ("a (2)", "a.1", True),
        ("a (2)", "a.2", False),
        ("Column 3", 2, True),
        ("Column 3", 3, False),
    ],
)
def test_names_match_as_people_and_pandas_write_them(wanted, given_name, found):
    rule = Rule(name=wanted)
    assert NewRows({given_name: [1]}, [1]).absent([rule]) == ([] if found else [wanted])
    if found:
        rows = NewRows.of_records([{"other": 0, given_name: 7}] * 2, [rule])
        assert (rows.columns, list(rows.numbers)) == ({wanted: [7, 7]}, [1, 2])


def test_a_record_without_a_column_is_named():
    with pytest.raises(ValueError, match="Row 2 has no value for the column “size”"):
        NewRows.of_records([{"size": 1}, {"town": 1}], [SIZE])


@pytest.mark.parametrize(
    ("text", "names", "has_header"),
    [
        ("Title\nx,SIZE\n1,2\n", ["x", "SIZE"], True),
        ("a,b\n1,2\n", ["a", "b"], True),
        ("1,Lyon\n", ["size", "town"], False),
        ("0,1,Lyon,0,0\n", ["Column 1", "size", "town", "Column 4", "Column 5"], False),
        ("0,1,Lyon,0,0,0\n", [f"Column {k}" for k in range(1, 7)], False),
    ],
)
def test_a_file_goes_by_its_header_or_else_by_the_training_files_order(text, names, has_header):
    rows = NewRows.of_file(text.encode(), [SIZE, TOWN])
    assert (list(rows.columns), any("No row names" in note for note in rows.notes)) == (names, not has_header)


def test_a_sparse_file_has_zeros_in_the_columns_that_it_never_lists():
    rows = NewRows.of_file(b"1 1:5\n-1 1:6\n", [Rule(name="Feature 1"), Rule(name="Feature 2")])
    assert [list(rows.columns[f"Feature {k}"]) for k in (1, 2)] == [["5", "6"], ["0", "0"]]


@given(st.lists(st.text("-0123456789.,", min_size=1, max_size=6), min_size=1, max_size=4), st.sampled_from(".,"))
def test_plain_numbers_read_quickly_are_those_read_one_by_one(cells, mark):
    def outcome(rule):
        try:
            return numbers(cells, rule)
        except ValueError as error:
            return str(error)

    rule = SIZE.replace(decimal=mark)
    np.testing.assert_equal(outcome(rule), outcome(rule.replace(gap_words=["never"])))


def test_numbers_follow_their_own_decimal_mark_and_the_training_files_rule():
    assert numbers(["1,5", "2"]) == [1.5, 2]
    assert numbers(["1,234"], SIZE.replace(decimal=",")) == [1.234]
    assert np.isnan(numbers(["-999"], SIZE.replace(gap_words=["-999"]))).all()
    percent = SIZE.replace(percent=1, only_percent=True)
    assert numbers(["0.5", "1", "7%"], percent) == [50, 100, 7]
    assert (numbers(["0.5", "1.5"], percent), numbers(["0", "1"], percent)) == ([0.5, 1.5], [0, 1])
    for cell in (2e100, "1" + "0" * 101):
        with pytest.raises(ValueError, match=r"Row 6, column “size”, holds .* not a usable number"):
            numbers(["1", cell])
    with pytest.raises(ValueError, match="which is not a date"):
        numbers(["7"], SIZE.replace(kind="date"))


@pytest.mark.parametrize(("gaps_allowed", "gap"), [(True, np.nan), (False, 0)])
def test_gaps_and_unseen_categories_are_remarked_on(gaps_allowed, gap):
    rows = NewRows({"size": [1, 2, 3, 4], "town": ["lyon", "", "Oslo", None]}, range(4))
    work = rows.read_columns([SIZE, TOWN], SOURCES)
    assert [next(work), next(work)] == [0, 0.5]
    read = NewInputs(rows, [SIZE, TOWN], to_the_end(work), gaps_allowed)
    np.testing.assert_array_equal(read.values(SOURCES)[:, 1], [1, gap, 0, gap])
    assert read.flags() == {2: "“town” holds “Oslo”, which training never saw."}
    assert read.notes() == [
        "Had to do without values in: “town” (2).",
        "Row 2, column “town”, holds “Oslo”, which training never saw.",
    ]


def flags(cells, rule):
    rows = NewRows({rule.name: cells}, range(len(cells)))
    return NewInputs(rows, [rule], to_the_end(rows.read_columns([rule], [(rule.name, None)])), True).flags()


@pytest.mark.parametrize(
    ("cell", "limits", "value", "is_flagged"),
    [
        ("1,105", (500, 3000), 1105, False),
        ("1,105", (0.5, 3), 1.105, False),
        ("1.105", (500, 3000), 1105, False),
        ("1.105", (0, 3000), 1.105, False),
        ("1,105", (0, 3000), 1105, True),
        ("yes", (0, 1), 1, False),
        ("FALSE", (0, 1), 0, False),
        ("31", (10, 20), 31, True),
        ("30", (10, 20), 30, False),
    ],
)
def test_a_lone_cell_is_read_by_the_training_range(cell, limits, value, is_flagged):
    rule = SIZE.replace(limits=limits)
    assert (numbers([cell], rule), bool(flags([cell], rule))) == ([value], is_flagged)


def test_yes_is_no_amount():
    assert flags(["yes", "3"], SIZE.replace(limits=(0, 5))) == {0: "“size” holds “yes”, which is not a usable number."}


@pytest.mark.parametrize("day_first", [False, True])
def test_dates_go_by_their_own_order_and_are_flagged_if_they_show_none(day_first):
    rule = SIZE.replace(kind="date", day_first=day_first)
    assert numbers(["2/1/1970", "1/13/1970"], rule) == [31, 12]
    assert numbers(["2/1/1970", "13/1/1970"], rule) == [1, 12]
    assert numbers(["02.01.1970", "25570"], rule) == [1, 1]
    assert list(flags(["1/1/1970", "2/1/1970"], rule)) == [1]


@pytest.mark.parametrize(
    ("body", "sizes"),
    [
        ("1,Lyon\n,\n3,Bonn", ["1", "", "3"]),
        ("1,Lyon\n\n2,Bonn\n\n3,Bonn\n\n4,Bonn", ["1", "2", "3", "4"]),
        ('1,"Ly\non"\n3,Bonn', ["1", "3"]),
        ("1,Lyon\n2,Bonn\n3,", ["1", "2", "3"]),
        ("1,Lyon\n2,Bonn\nSource: our own survey", ["1", "2"]),
    ],
)
def test_new_rows_line_up_with_their_file(body, sizes):
    assert list(NewRows.of_file(f"size,town\n{body}\n".encode(), [SIZE, TOWN]).columns["size"]) == sizes


@pytest.mark.parametrize("count", [1, 3, 12])
@pytest.mark.parametrize(
    "parts", [("How was it: Price", "How was it: Speed"), ("How was it", "Speed")], ids=["today", "version 2"]
)
def test_a_surveys_grid_is_matched_however_few_answered(count, parts):
    rules = [Rule(name=name, kind="category") for name in (*parts, "Again?")]
    text = "ID,How was it,,,Again?\n,Price,Speed,Help,Response\n" + "7,Bad,Good,OK,Yes\n" * count
    columns = NewRows.of_file(text.encode(), rules).columns
    assert [list(columns[name]) for name in parts] == [["Bad"] * count, ["Good"] * count]


def test_new_rows_that_are_only_a_header_are_called_so():
    with pytest.raises(InputError, match="a header but no rows"):
        NewRows.of_file(b"size,town\n", [SIZE, TOWN])


def test_among_dates_in_both_orders_only_the_ambiguous_one_is_called_so():
    rule = Rule(name="day", kind="date", day_first=True)
    column = read_quantities(rule, ["03/04/2023", "03/25/2023", "25/03/2023"], None)
    assert list(column.doubts) == [0]
    assert column.faults == {1: "holds “03/25/2023”, which is not written as the other rows are"}


def test_a_spreadsheets_error_is_flagged():
    assert "spreadsheet’s error" in read_quantities(SIZE, ["1", "#DIV/0!"], None).doubts[1]
