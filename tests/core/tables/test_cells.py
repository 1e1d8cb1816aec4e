"""Single cells: numbers, dates, times and spellings."""

import datetime
from collections import Counter

import pytest

from dsvm_core.tables.cells.rule import Rule
from dsvm_core.tables.formats.text import decode
from dsvm_core.tables.values.dates import to_days, to_seconds
from dsvm_core.tables.values.numbers import evident_mark, to_number
from dsvm_core.tables.values.spelling import are_choices, canonical, is_yes_and_no, na_is_a_region, synonyms, typos


@pytest.mark.parametrize(
    ("cell", "mark", "value"),
    [
        ("12-", ".", -12),
        ("(12.5)", ".", -12.5),
        ("(12", ".", None),
        ("12)", ".", None),
        ("1,23,456", ".", 123_456),
        ("1,23,456", ",", None),
        ("1,234,567", ".", 1_234_567),
        ("1'234,5", ",", 1234.5),
        ("0." + "1" * 398, ".", pytest.approx(1 / 9)),
        ("0." + "1" * 399, ".", None),
    ],
    ids=lambda value: str(value)[:12],
)
def test_numbers(cell, mark, value):
    assert to_number(cell, mark) == value


@pytest.mark.parametrize(
    ("cells", "mark"),
    [(["1.5"], "."), (["1,5"], ","), (["1,5", "2.5"], None), (["1,234", "7"], None), (["1,5", "2,5", "3.5"], ",")],
)
def test_the_decimal_mark_goes_by_the_majority(cells, mark):
    assert evident_mark(cells) == mark


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("2024-03-05 12:15 PM", (2024, 3, 5, 12, 15)),
        ("2024-03-05 12:15 am", (2024, 3, 5, 0, 15)),
        ("2024-03-05 1:15:30 p.m.", (2024, 3, 5, 13, 15, 30)),
        ("2024-03-05 11:15 AM", (2024, 3, 5, 11, 15)),
        ("2024-03-05T23:59:07,5Z", (2024, 3, 5, 23, 59, 7, 500_000)),
        ("5/3/29", (2029, 3, 5)),
        ("5/3/30", (1930, 3, 5)),
        ("5/3/99", (1999, 3, 5)),
        ("5/3/0100", (100, 3, 5)),
        ("05.03.24", (2024, 3, 5)),
        ("5.03.24", None),
        ("Tue, 15 Dec 24", (2024, 12, 15)),
        ("mardi 5 avril 2024", (2024, 4, 5)),
        ("the sunny 5 April 2024", None),
        ("5 de mayo de 2024", (2024, 5, 5)),
        ("123 May 2024", None),
        ("5 May 202", None),
        ("May 2024", None),
        ("5 Nothing 2024", None),
        ("2023-02-29", None),
    ],
    ids=str,
)
def test_dates(cell, moment):
    days = moment and (datetime.datetime(*moment) - datetime.datetime(1970, 1, 1)) / datetime.timedelta(days=1)
    assert to_days(cell, day_first=True) == (days and pytest.approx(days, abs=1e-9))


@pytest.mark.parametrize(
    ("cell", "span"),
    [
        ("12:30 PM", {"hours": 12, "minutes": 30}),
        ("12:30 AM", {"minutes": 30}),
        ("11:30:05 pm", {"hours": 23, "minutes": 30, "seconds": 5}),
        ("2 days, 3:04:05.5", {"days": 2, "hours": 3, "minutes": 4, "seconds": 5.5}),
        ("2 d 1,5 h 3 min 4 s", {"days": 2, "hours": 1.5, "minutes": 3, "seconds": 4}),
        ("PT1H2M", {"hours": 1, "minutes": 2}),
        ("1 h 3 kg", None),
        ("about 1 h", None),
        ("1 s " * 16, None),
    ],
    ids=str,
)
def test_times(cell, span):
    assert to_seconds(cell) == (span and datetime.timedelta(**span).total_seconds())


def test_a_rule_reads_cells_as_its_column_was_read():
    assert [Rule(name="a").number(cell) for cell in ("73%", "1e100", "2e100", "-2e100")] == [73, 1e100, None, None]
    assert Rule(name="a", kind="duration").number("8:30") == 510
    assert Rule(name="a", kind="date").number("2/1/1970") == 31
    choices, category = Rule(name="a", kind="choices"), Rule(name="a", kind="category", common=["x"])
    assert [choices.named_in(cell) for cell in ("", "?", "A; b")] == [set(), None, {"a", "b"}]
    assert [category.named_in(cell) for cell in ("", "X", "y")] == [None, {"x"}, {"(other)"}]


def test_one_spelling_for_values_that_mean_the_same():
    assert [canonical(cell) for cell in ("-0", "+1,50", "Yes.", "...", "Ａ  b")] == ["0", "1.5", "yes", "...", "a b"]


@pytest.mark.parametrize(
    ("keys", "answer"),
    [
        ("y n", True),
        ("ja 0", True),
        ("t f", False),
        ("1 0", False),
        ("yes ja", False),
        ("no n", False),
        ("yes no x", False),
    ],
)
def test_yes_and_no(keys, answer):
    assert is_yes_and_no(set(keys.split())) == answer


@pytest.mark.parametrize(
    ("counts", "found"),
    [
        ({"m": 5, "male": 5, "fem": 5, "female": 5}, {"m": "male", "fem": "female"}),
        ({"fema": 5, "female": 5, "male": 5}, {}),
        ({"mal": 5, "male": 5, "female": 5}, {}),
        ({"c": 5, "cat": 5, "dog": 5}, {"c": "cat"}),
        ({"a": 5, "aab": 5, "dog": 5}, {}),
        ({"a": 5, "a12": 5, "dog": 5}, {}),
        ({"c": 5, "cat": 5, "cow": 5}, {}),
        ({"c": 5, "cat": 5, "dog": 5, "hen": 5}, {}),
        ({"yes": 5, "no": 5, "n": 5, "maybe": 5}, {"n": "no"}),
    ],
    ids=str,
)
def test_short_forms_of_one_of_two_values(counts, found):
    assert synonyms(Counter(counts)) == found


def test_yes_takes_the_commonest_long_spelling():
    found = synonyms(Counter({"y": 9, "yes": 1, "ja": 2, "no": 1}))
    assert (found["y"], found["yes"], found["n"], "ja" in found) == ("ja", "ja", "no", False)


@pytest.mark.parametrize(
    ("typed", "meant", "is_slip"),
    [
        ("pasts", "pass", True),
        ("pss", "pass", True),
        ("posse", "pass", False),
        ("pess", "pass", True),
        ("psas", "pass", True),
        ("psat", "pass", False),
        ("passs", "pass", True),
        ("pas", "pass", True),
        ("pa", "pass", False),
        ("mass", "pass", False),
        ("re", "red", True),
        ("noo", "no", False),
        ("group a", "group b", False),
        ("stage ii", "stage iii", False),
        ("a12", "a13", False),
    ],
)
def test_a_slip_is_one_letter(typed, meant, is_slip):
    assert typos(Counter({typed: 1, meant: 20})) == ({typed: meant} if is_slip else {})


@pytest.mark.parametrize(
    ("counts", "is_slip"),
    [
        ({"pas": 1, "pass": 5}, True),
        ({"pas": 1, "pass": 4}, False),
        ({"pas": 2, "pass": 397}, False),
        ({"pas": 2, "pass": 398}, True),
        ({"pas": 2, "pass": 9, "fail": 400}, False),
        ({"pas": 1, "pass": 9, "past": 9}, False),
    ],
    ids=str,
)
def test_a_slip_is_rare_and_has_one_common_original(counts, is_slip):
    assert bool(typos(Counter(counts))) == is_slip


@pytest.mark.parametrize(
    ("name", "others", "answer"),
    [
        ("a", ["EU", "XY"], True),
        ("country", ["XY"], True),
        ("a", ["XY"], False),
        ("region", ["EU", "North"], False),
        ("region", [], False),
    ],
)
def test_na_is_a_place_only_among_codes_of_places(name, others, answer):
    assert na_is_a_region(name, others) == answer


@pytest.mark.parametrize(
    ("cells", "answer"),
    [
        ("a b a;b b;a", True),
        ("a b a;b", False),
        ("a b a;b a;a", False),
        ("a;b a;c", False),
        ("a b c d a;b b;a", False),
        ("a b c a;b b;a", True),
        (" ".join([*"abcdefghijklmnopqrst", "a;b;c;d;e;f", "g;h;i;j;k"]), True),
        (" ".join([*"abcdefghijklmnopqrstu", "a;b;c;d;e;f", "g;h;i;j;k"]), False),
        ("1 2 3 1,2 2,3", True),
        ("1 2 3 1,2 3,2", False),
        ("1 2 3 1;2 3;2", True),
        ("1 2 3 3,2,1 3,2", True),
        ("0 1 2 0;1 1;2", False),
        ("1 2 5 1,5 2,5", False),
        ("1 2 1,2 2,3", True),
        ("1 2 1,2 2,4", False),
        ("1 1,2 2,3 1,3", False),
        ("1 4 7 1,4 4,7", True),
        ("a1 b1 a1;b1 b1;a1", True),
        ("1a 2a 1a;2a 2a;1a", True),
    ],
    ids=lambda value: str(value)[:24],
)
def test_lists_of_choices_and_their_look_alikes(cells, answer):
    assert are_choices(Counter(cells.split())) == answer


@pytest.mark.parametrize(
    ("content", "text", "guess"),
    [
        ("a,b\n".encode("utf-16") + b"x", "a,b\n\ufffd", "utf-16"),
        ("äöü,".encode() + b"\xe9", "äöü,é", "UTF-8 and cp1252"),
        ("ä,ö,".encode() + b"\xe9", "Ã¤,Ã¶,é", "cp1252"),
        (b"caf\xe9,cr\xe8me\n", "café,crème\n", "cp1252"),
        ("ab,中文字\n".encode("utf-16-be"), "ab,中文字\n", ""),
        (b"a,b\r\r\n1,2\r\x1a", "a,b\n1,2\n", ""),
    ],
    ids=["cut UTF-16", "mostly UTF-8", "half UTF-8", "accents", "unmarked UTF-16", "old line ends"],
)
def test_text_is_decoded_and_a_guess_is_named(content, text, guess):
    found, name = decode(content)
    assert (found, name or "") == (text, guess)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"a,b\n1,\x022\x01\n", r"Row 2 holds a control character \(code 2\)"),
        (b"a,b\n1,\x02\x022\x01\n", "neither text nor"),
        (b"a,\x02b\n1,2\n", "neither text nor"),
        (b"a,b\n" * 600 + b"\x01\x01\x01", "Row 601 holds"),
    ],
    ids=["two", "three", "in the first row", "late"],
)
def test_a_few_control_characters_are_damage_and_more_are_not_text(content, words):
    with pytest.raises(ValueError, match=words):
        decode(content)
