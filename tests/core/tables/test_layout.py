"""Finding the table on a sheet: its header, its subheadings, its totals, and what stands round it."""

import pytest

from dsvm_core.tables.formats.delimited import read_delimited
from dsvm_core.tables.guesses import Guesses
from dsvm_core.tables.layout.finder import distinct_names, lay_out
from dsvm_core.tables.layout.headers import is_header, is_subheading
from dsvm_core.tables.layout.summaries import summary_rows
from dsvm_core.tables.sheet import Packed, Sheet, check_size, collect, columns_of


def rows_of(text):
    """Rows are parted by bars, and cells by commas."""
    return [(number, line.split(",")) for number, line in enumerate(text.split("|"), start=1)]


NUMBERS = "10,10,10,10,10|20,20,20,20,20|15,15,15,15,15|12,12,12,12,12"
MIXED = "10,10,a,a|20,20,b,b|15,15,a,a|12,12,b,b"


@pytest.mark.parametrize(
    ("top", "below", "answer"),
    [
        ("0,1,2", "0,0,0|1,1,1|2,2,2", True),
        (",0,1", "0,0,0|1,1,1|2,2,2", True),
        ("0,1", "0,0|1,1|2,2", False),
        ("31,32,33,34,99", NUMBERS, True),
        ("99,32,33,34,99", NUMBERS, True),
        ("31,32,33,35,99", NUMBERS, False),
        ("100,200,301,401,99", NUMBERS, True),
        ("100,200,305,405,99", NUMBERS, False),
        ("40,40,40,40,40", NUMBERS, False),
        ("-3,-2,-1,0,-9", NUMBERS, True),
        ("-2,-1,0,1,-9", NUMBERS, False),
        ("29,30,31,32,99", NUMBERS, False),
        ("31,32,33", "10,10,10|20,20,20", False),
        ("31,32,33,?", "10,10,10,1|20,20,20,1", True),
        ("30,31,32,?", "10,10,10,1|20,20,20,1", False),
        ("x,11.5,12.5,99.5,?", NUMBERS, True),
        ("x,11.5,12.5,17.5,?", NUMBERS, False),
        ("x,11.5,12.5,13.5,?", NUMBERS, True),
        ("x,11.5,12.5", "10,10,10|20,20,20", False),
        ("x,11,12,17,19", NUMBERS, True),
        ("x,11,12,17,17", NUMBERS, False),
        ("x,?,a,a", MIXED, True),
        ("x,11,a,a", MIXED, False),
        ("99,?,z,a", MIXED, True),
        ("?,?,z,a", MIXED, False),
        ("?,?,z,z", MIXED, True),
        ("z,z", "a,a|b,b|c,c|a,a", False),
        ("x,x", "1,1|2,2|a,a|b,b", False),
        ("x,x", "1,1|2,2|3,3|b,b", True),
        ("x,y", "x,y|x,y|1,2", True),
    ],
)
def test_a_header_breaks_the_pattern_of_its_columns(top, below, answer):
    assert is_header(rows_of(f"{top}|{below}")) == answer


@pytest.mark.parametrize(
    ("cells", "answer"),
    [
        ("kg,,,", True),
        ("kg,5,,", False),
        ("kg,,a,", False),
        ("kg,,z,a", True),
        ("?,?,z,z", True),
        ("?,?,z,", False),
        ("?,?,z,a", False),
    ],
)
def test_a_subheading_has_no_number_and_strange_words(cells, answer):
    assert is_subheading(cells.split(","), rows_of(MIXED)) == answer


@pytest.mark.parametrize(("cells", "answer"), [(",z,z,a", True), ("?,z,z,a", False)])
def test_a_subheading_that_starts_blank_may_share_a_word_with_the_data(cells, answer):
    assert is_subheading(cells.split(","), rows_of("1,a,a,a|2,b,b,b|3,a,a,a|4,b,b,b")) == answer


FOUR = "a,6,60|b,2,20|c,3,30|d,1,10"
RATED = "good,6,60|poor,2,20|good,3,30|poor,1,10"


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("a,1|b,2|Total,3", []),
        ("a,1|b,2|c,3|Total,6", [4]),
        (f"Total,12,7|{FOUR}", [1]),
        (f"Total,13,7|{FOUR}", []),
        (f"Total,12.4,7|{FOUR}", []),
        ("Total,12,7|a,1.4,1|b,2,1|c,3,1|d,6,1", [1]),
        ("Total,12,7|a,1.6,1|b,2,1|c,3,1|d,6,1", []),
        ("Total,12.5,7|a,1.46,1|b,2,1|c,3,1|d,6,1", [1]),
        ("Total,12.5,7|a,1.44,1|b,2,1|c,3,1|d,6,1", []),
        ("Total,6,7|a,0,1|b,0,1|c,0,1|d,6,1", []),
        ("Total,-12,7|a,-1,1|b,-2,1|c,-3,1|d,-6,1", [1]),
        (f"Total 2,12,7|{FOUR}", []),
        (f"a,1,1|b,2,1|Subtotal,3,9|c,4,1|d,5,1|Subtotal,9,9|{FOUR}", [3, 6]),
        ("a,1|b,2|Total,3|c,4|Total,5|Total,6", []),
        ("1,1,a,a|2,2,b,b|3,9,Total,c|4,4,d,d|5,5,e,e", [3]),
        ("1,1,a,a|2,2,b,b|3,9,c,Total|4,4,d,d|5,5,e,e", []),
        (f"{FOUR}|z,12,120", [5]),
        (f"{FOUR}|z,12,121", []),
        (f"{FOUR}|z,12,120|e,1,1", [5]),
        (f"{FOUR}|z,12,120|e,1,1|f,1,1", []),
        (f"{FOUR}|z,12,120|Mean,3,", [5, 6]),
        (f"{FOUR}|,3,30", [5]),
        (f"{FOUR}|z,3,30", []),
        (f"{FOUR}|,3,31", []),
        (f"{FOUR}|,3,", []),
        (f"{FOUR}|Total,7,5", [5]),
        (f"{FOUR}|Total,6,5", []),
        ("a,-1,0|b,-2,0|c,-3,0|d,-6,0|Total,7,5", []),
        (f"{FOUR}|Mean:,4,5", [5]),
        (f"{FOUR}|Mean Girls,4,5", []),
        (f"{FOUR}|Min,4,5", []),
        (f"{FOUR}|Mean,4,5|Min,4,5", [5, 6]),
        (f"{FOUR}|Total,7,5|Min,4,5", [5, 6]),
        (f"{RATED}|Average,4,5", []),
        (f"{RATED}|Average,4,", [5]),
        (f"Average,1,1|{RATED}|Average,4,", []),
        ("1,1|2,2|3,3|a,4|Min,5", [5]),
        ("1,1|2,2|b,3|a,4|Min,5", []),
        ("|".join([FOUR, *(f"Mean {letter},1," for letter in "abcdefghijkl")]), list(range(6, 17))),
        ("a,1,1|b,2,2|Mean,1,|Median,1,|Max,1,", [4, 5]),
    ],
    ids=lambda value: str(value)[-40:],
)
def test_totals_and_means_and_their_look_alikes(text, found):
    assert sorted(summary_rows(rows_of(text))) == found


@pytest.mark.parametrize("foot", ["z,{0},{0}", ",{1},{1}"])
def test_a_long_column_is_summed_whole(foot):
    values = [k % 7 for k in range(200)] + [4] * 300
    text = "|".join(f"r{k},{value},{value}" for k, value in enumerate(values))
    assert summary_rows(rows_of(f"{text}|{foot.format(sum(values), round(sum(values) / 500, 3))}")) == {501}


def laid_out(text, header=None, rectangular=True, lenient=False, overruled=()):
    guesses = Guesses(overruled)
    layout = lay_out(Sheet(collect(rows_of(text)), [], rectangular=rectangular), header, guesses, lenient)
    notes = " ".join([*layout.notes, *(guess.sentence for guess in guesses.made)])
    return ",".join(layout.names), [number for number, _ in layout.rows], notes


HEAD, DATA = "w,x,y,z", "1,5,7,a|2,9,3,b|4,1,8,a"
UNNAMED = "Column 1,Column 2,Column 3,Column 4"


@pytest.mark.parametrize(
    ("text", "names", "rows", "notes"),
    [
        (f"Report,2024|{HEAD}|{DATA}", HEAD, [3, 4, 5], "Left out row 1 outside the table."),
        (f"2024|{HEAD}|{DATA}|Source|Page 1", HEAD, [3, 4, 5], "Left out rows 1, 6, 7 outside the table."),
        (f"3,5|{DATA}", UNNAMED, [1, 2, 3, 4], ""),
        (f"# made,by,hand|{DATA}", UNNAMED, [2, 3, 4], "Left out row 1 outside the table."),
        (f"# {HEAD}|{DATA}", HEAD, [2, 3, 4], ""),
        (f"Group,Size,,Kind|{HEAD}|{DATA}", HEAD, [3, 4, 5], "Left out row 1 outside the table."),
        (f",Size,Weight,Kind|{HEAD}|{DATA}", HEAD, [3, 4, 5], "Left out row 1 outside the table."),
        (f"w,,y,z|r,r,r,s|{DATA}", "w,r,y,z", [3, 4, 5], "Left out row 2, as more headings."),
        (
            f"{HEAD}|---,---,--:,---|{DATA}|# note|{HEAD}|-,5,5,b",
            HEAD,
            [3, 4, 5, 8],
            "Left out rows 2, 6, 7 outside the table.",
        ),
        (f"{HEAD}|{DATA}|#5,5,5,b|w,5,5,b", HEAD, [2, 3, 4, 5, 6], ""),
        ("x,y|1,5|2,9|4,1|7", "x,y", [2, 3, 4, 5], ""),
        ("x,y|1,5|2,9|4,1|End", "x,y", [2, 3, 4], "Left out row 5 outside the table."),
        (f"{HEAD}|{DATA}|7", HEAD, [2, 3, 4], "Left out row 5 outside the table."),
        (
            f"{HEAD}|{DATA},,late|,,,,,see,above",
            HEAD,
            [2, 3, 4],
            "Left out what stands beside the table, such as “late”.",
        ),
        (f"{HEAD}|{DATA},late", HEAD, [2, 3, 4], "Left out what stands beside the table, such as “late”."),
        (f"{HEAD}|{DATA},p|5,5,5,b,q", f"{HEAD},Column 5", [2, 3, 4, 5], ""),
        (
            "|".join([*"ABCDEF", HEAD, *[DATA] * 3]),
            HEAD,
            list(range(8, 17)),
            "Left out rows 1, 2, 3, 4, 5… outside the table.",
        ),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_stands_round_the_table(text, names, rows, notes):
    assert laid_out(text) == (names, rows, notes)


def test_up_to_three_subheadings_and_fifty_titles_are_left_out():
    data = "|".join([DATA] * 4)
    assert laid_out("|".join([HEAD, *["k,l,m,"] * 4, data]))[1][0] == 5
    assert laid_out("|".join([HEAD, "k,l,m,", data]), overruled=("subheadings",))[1][0] == 2
    assert laid_out("|".join([*["Title"] * 50, HEAD, *[data] * 5]))[0] == HEAD
    assert laid_out("|".join([*["Title"] * 51, HEAD, *[data] * 5]))[0] != HEAD


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("a,b", {}, "no table in it"),
        ("a,b|a,b|a,b", {"header": True}, "a header but no rows"),
        ("a,b||1,2", {"header": 2}, "Row 2 is empty"),
        ("|a|1|2", {}, "Row 2 and most others have only one column"),
        (f"{HEAD}|{DATA}|5,5,5,b,q", {"rectangular": False}, "Row 5 has 5 cells where the table has 4 columns.*5, “q”"),
        (f"{HEAD}|{DATA}|5,5,5,b|5,5,5,b,q", {"rectangular": False, "lenient": True}, "Row 6 has 5 cells"),
        ("|".join([*[DATA] * 7, "5,5,5,b,q"]), {"rectangular": False}, "Row 22 has 5 cells where the table has 4"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_sheet_with_no_usable_table(text, options, words):
    with pytest.raises(ValueError, match=words):
        laid_out(text, **options)


def test_uneven_rows():
    note = "Left out row 7, with more cells than there are columns."
    assert laid_out(f"{HEAD}|{DATA}|5,5,5,b|6,5,5,b|5,5,5,b,q", rectangular=False, lenient=True)[2] == note
    assert laid_out("|".join([*[DATA] * 6, "5,5,5,b,q"]), rectangular=False)[0] == f"{UNNAMED},Column 5"
    assert laid_out(f"x,y,z|{DATA}", header=True, rectangular=False)[0] == "Column 1,x,y,z"
    assert laid_out(f"x,y,z|{DATA}|{DATA}", header=True, rectangular=False)[0] == "x,y,z,Column 4"
    assert laid_out(f"x,y,z|{DATA}", header=True)[0] == "x,y,z,Column 4"
    assert laid_out("1,2", header=False)[1] == [1]
    assert distinct_names(["a", "a", "a", "b"]) == ["a", "a (2)", "a (3)", "b"]


@pytest.mark.parametrize(
    ("text", "cells", "mark", "rectangular"),
    [
        ("a,b\n\n1,2\nEnd\n", ["1", "2"], ".", True),
        ("a,b\n1,2\n1,2,3\n", ["1", "2"], ".", False),
        ("a;b\n1,5;2,5\n", ["1,5", "2,5"], None, True),
        ("SEP=;\na,b;c\n1,2;3\n", ["1,2", "3"], None, True),
        ("town  size\nNew York  5\nLos Angeles  4\nRio  3\n", ["New York", "5"], None, True),
        ('a,b\n"x, y, z, w\nv",2\n', ["x, y, z, w\nv", "2"], ".", True),
        ('a,b\n"x,,,,,,y",2', ["x,,,,,,y", "2"], ".", True),
    ],
)
def test_separators(text, cells, mark, rectangular):
    sheet = read_delimited(text)
    assert (sheet.rows[1][1], sheet.usual_mark, sheet.rectangular) == (cells, mark, rectangular)
    assert sheet.rows[1][0] == 2 + (text.startswith("SEP") or "\n\n" in text)


def test_a_cell_that_swallows_rows_is_an_open_quotation():
    with pytest.raises(ValueError, match="Row 3 has a quotation mark"):
        read_delimited('sep=,\na,b\n"1,2\n3,4\n5,6\n7,8"\n')


def test_packed_cells_behave_as_a_list():
    cells, row = ["a", "", "c", "d"], Packed("a\0\0c\0d", 4)
    for place in (0, 1, 3, -1, -2, slice(2), slice(1, None), slice(-1), slice(0)):
        assert row[place] == cells[place]
    rows = [(k, [str(k), "x"][: 1 + k % 2]) for k in range(1200)]
    assert [*columns_of(rows, 3)] == [[str(k) for k in range(1200)], ["", "x"] * 600, [""] * 1200]


def test_the_limits_themselves_are_allowed():
    check_size(100_000, 2000, 10_000_000)
    for sizes, words in [((100_001, 2000, 1), "100,000 rows"), ((100_000, 2001, 1), "2,000 columns")]:
        with pytest.raises(ValueError, match=words):
            check_size(*sizes)
    with pytest.raises(ValueError, match="10,000,000 cells"):
        collect((k, ["1"] * 2000) for k in range(5001))


WORDS = "Bo,Ulm,cook,yes|Cy,Ulm,cook,no|Di,Pau,cook,yes|Ed,Ulm,vet,no|Fay,Pau,vet,yes|Gus,Ayr,nurse,no"


@pytest.mark.parametrize(("top", "row"), [("Al,Bern,pilot,yes", None), ("name,town,job,hired", 1)])
def test_a_first_row_of_rare_words_is_data_and_a_header_among_words_is_noted(top, row):
    layout = lay_out(Sheet(rows_of(f"{top}|{WORDS}"), []), None, Guesses())
    assert (layout.header_row, layout.notes) == (row, ["Took row 1 as the names of the columns."] if row else [])


@pytest.mark.parametrize(("top", "answer"), [("Zoe Zorn,Oslo,pipe,ill", False), ("name,town,habit,ill", True)])
def test_a_name_like_those_below_marks_a_row_of_rare_words_as_data(top, answer):
    below = [f"Ann {chr(65 + k)}al,Lyon,smoker,{['ill', 'well'][k % 2]}" for k in range(26)]
    assert is_header([(k, line.split(",")) for k, line in enumerate([top, *below])]) == answer
