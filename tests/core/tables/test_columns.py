"""What a column is taken for: its kind, whether it is a feature, and whether it is the label."""

import numpy as np
import pytest

from dsvm_core.tables.cells.column import Context
from dsvm_core.tables.cells.columns import read_column
from dsvm_core.tables.features import for_new_rows, inputs_of, pooled, unfitness
from dsvm_core.tables.guesses import Guesses
from dsvm_core.tables.labels import class_names, guess_label
from dsvm_core.tables.table import Table
from tests.core.tables.test_spreadsheets import HOURS, RESULTS, read, table

NAN = np.nan


def column(cells, name="a", convert=True, guesses=None, decimal=None, likely=".", has_header=True):
    """Cells may be one text, parted by bars."""
    cells = cells.split("|") if isinstance(cells, str) else [str(cell) for cell in cells]
    context = Context(np.arange(len(cells)) + 2, decimal, likely, convert, has_header, guesses or Guesses())
    return read_column(name, 1, cells, context)


def guessed(cells, **options):
    guesses = Guesses()
    found = column(cells, guesses=guesses, **options)
    return " ".join([found.rule.kind, *(guess.key.removesuffix(":1") for guess in guesses.made)])


def blocks(*values, length=4):
    return [cell for value in values for cell in [value, *[""] * (length - 1)]]


@pytest.mark.parametrize(
    ("cells", "found"),
    [
        ("1|2|3|4|5|6|7|x|y|z", "number strays"),
        ("1|2|3|4|5|6|w|x|y|z", "category"),
        ("0|1|0|1|0|unsure", "category"),
        ("0|1|2|1|0|unsure", "number strays"),
        ("1|2|3|4|5|6|A1", "number strays"),
        ("1|2|3|4|5|6|A1|B2", "category"),
        ([*range(148), "A1", "B2"], "number strays"),
        ("1|2|3|4+", "number bounds"),
        ("yes|no|1|0|1|0|1", "category spelling"),
        ("x||✓|X|+|*|on|", "category ticks"),
        ("x||✓|X|+|*|on|y", "category case"),
        ("x||?", "category"),
        ("dog|dog|dog|", "category ticks"),
        ("dog|dog|", "category"),
        ("7|7|7|", "number"),
        ("dog|dog|cat|", "category"),
        (blocks("dog", "cat"), "category merged"),
        (blocks("dog", "cat", length=3), "category"),
        (["", *blocks("dog", "cat")], "category"),
        (["cow", *blocks("dog", "cat", length=9)], "category"),
        (["cow", "", *blocks("dog", "cat", length=9)], "category merged"),
        (blocks(*"abcdefghijklmnopqrst"), "category merged"),
        (blocks(*"abcdefghijklmnopqrstu"), "category"),
        ("2024-01-01|2024-01-02", "category"),
        ("2024-01-01|2024-01-02|2024-01-03|2024-01-04|soon", "date dates strays"),
        ("2024-01-01|2024-01-02|2024-01-03|soon", "category"),
        ("1/2/2024|3/4/2024|5/6/2024", "date dates day-first"),
        ("1/2/2024|3/4/2024|15/6/2024", "date dates"),
        ("1:00:00|2:00:00|3:00:00", "duration times"),
        ("1:00|2:00|3:00", "duration times time-parts"),
        ("1 kg|2 kg|3 kg|4 kg|5 kg|6 kg", "number"),
        ("1 kg|2 kg|3 kg|4 kg|5 kg", "category"),
        ("1 kg|2 kg|3 kg|4 kg|5 kg|6 lb", "category"),
        ("1 m|2 m|3 m|4 m|5 m|6 m", "number"),
        ("50%|5|4", "number percent"),
        ("50%|6|5", "number"),
        ("50%|0%|0%|0|0|0.5", "number percent"),
        ("50%|0|0", "number"),
        ("EU|NA|US", "category na"),
        ("a;b|b;a|a", "choices choices"),
        ("a;b|b;a", "category"),
        ("1_000|2|3|4|5", "number strays"),
        ("2e100|2|3|4|5", "number strays"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_the_kind_of_a_column_and_the_guesses_behind_it(cells, found):
    assert guessed(cells) == found


@pytest.mark.parametrize(
    ("cells", "options", "found"),
    [
        (blocks("dog", "cat"), {"convert": False}, "category"),
        ("1|2|3|1,2|2,3", {"decimal": ","}, "number"),
        ("1|2|3|1,2|2,3", {"convert": False}, "choices choices"),
        ("a;b|b;a|a", {"convert": False}, "category"),
        ("1|2|3+|1|2", {"convert": False}, "category"),
        ([*["pass", "fail"] * 5, "pas"], {"convert": False}, "category typo"),
        ([*["pass", "fail", "away"] * 5, "pas"], {"convert": False}, "category typo"),
        ([*["pass", "fail", "away"] * 5, "pas"], {}, "category typo"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_the_users_choices_change_what_is_guessed(cells, options, found):
    assert guessed(cells, **options) == found


@pytest.mark.parametrize(
    ("cells", "later"),
    [
        ("8:30|9:00|23:59", 30_600),
        ("8:30|9:00|24:01", 510),
        ("8:30|9:00|1:00:00", 510),
        ("8:30|9:00|1:30:00", 30_600),
        ("1:00:00|2:00:00|3:00:00", 510),
        ("1:00:00|2:00:00|3:00:01", 30_600),
    ],
)
def test_two_parts_are_a_time_of_day_unless_other_cells_say_otherwise(cells, later):
    assert column(cells).rule.number("8:30") == later
    if "8:30" in cells:
        overruled = Guesses(("time-parts:1",))
        assert column(cells, guesses=overruled).rule.number("8:30") == 31_110 - later
        assert overruled.made[-1].sentence.startswith(f"In “a”, “8:30” is {'minutes' if later == 510 else 'hours'} and")


@pytest.mark.parametrize(
    ("cells", "sentence"),
    [
        ("1|2|3|4+", "“4+” counts as 4"),
        ("1|2|3|4+|<1", "“<1” counts as 0"),
        ("73%|20%|0.5|0.4", "“73%” counts as 0.73, like the others"),
        ("1|2|3|4|5|6|7|8|9|p|p|q|r|s", "what cannot be read is a gap: 5 cells, “p”, “q”, “r”…"),
        ("x||✓", "“x” is a tick and a blank is none"),
        ("1/1/2024|3/4/2024|5/6/2024", "the day comes first in a date such as “3/4/2024”"),
        ("a|a|b|b;a|a;b", "a cell such as “b;a” lists several choices"),
        ("Yes|Yes|YES|y|No", "read “y” as “Yes”"),
    ],
)
def test_a_guess_quotes_the_cell_that_it_is_about(cells, sentence):
    guesses = Guesses()
    column(cells, guesses=guesses)
    assert guesses.made[-1].sentence == f"In “a”, {sentence}."


@pytest.mark.parametrize(
    ("cells", "key"),
    [("1|2|3|4+", "bounds"), ("1|2|3|4|x", "strays"), ("1:00|2:00|3:00", "times"), ("1/1/24|1/2/24|1/3/24", "dates")],
)
def test_an_overruled_guess_leaves_the_cells_as_text(cells, key):
    assert column(cells, guesses=Guesses((f"{key}:1",))).categories == tuple(cells.split("|"))


def test_a_column_keeps_what_a_preview_and_a_message_need():
    assert column(["x" * 50, *range(9)]).first_cells == ("x" * 40, "0", "1", "2", "3", "4")
    assert [column("0|1|2|3+|-0").spell(value) for value in (-0.0, 2, 3)] == ["0", "2", "3+"]
    assert column("b|ANT|ant|ant|B  c").categories == ("ant", "b", "B c")
    assert column("x||✓").categories == ("no tick", "x")
    assert column("1|2|3|4|5|6|7|p|q", convert=False, has_header=False).fault.startswith("Row 9, column 1, holds “p”,")
    assert column("7|1,234|2,345", likely=None).fault.startswith("Row 3, column 1 (“a”), holds “1,234”")
    assert [column(cells).rule.only_percent for cells in ("3%|1%", "2%|1%", "30%|10")] == [True, False, False]
    np.testing.assert_array_equal(column(["1\n2", 3, 4, 5, 6]).values, [NAN, 3, 4, 5, 6])
    np.testing.assert_array_equal(
        column([f"{k}.000" for k in range(1, 2000)], likely=",", decimal=",").values[:2], [1e3, 2e3]
    )


WORDS = [f"w{chr(97 + k % 26) * 3}{chr(97 + k // 26) * 3}" for k in range(100)]
MIXED = [7, 3, 9, 1, 8, 2, 6, 4, 5, 10]


@pytest.mark.parametrize(
    ("name", "cells", "named", "reason"),
    [
        ("a", "1.5|2.5|?|?", True, None),
        ("a", "1.5|2.5|?|?|?", True, "mostly empty"),
        ("a", "?|?", True, "empty"),
        ("a", "5|5", True, "constant"),
        ("patientID", "1.5|2.5", True, "an ID or index"),
        ("row", "a|b|a|b", True, "an ID or index"),
        ("row", "1.5|2", True, None),
        ("NO", [1, 1, 1, 50], True, "an ID or index"),
        ("NO", MIXED, True, "an ID or index"),
        ("NO", [*MIXED[:-1], 21], True, None),
        ("NO", [*MIXED[:-1], 9], True, "an ID or index"),
        ("NO", [*MIXED[:-2], 9, 9], True, None),
        ("a", range(6), True, "an ID or index"),
        ("a", range(1, 7), True, "an ID or index"),
        ("a", range(2, 8), True, None),
        ("a", range(5), True, None),
        ("a", [0, 1, 2, 3, 4, 6], True, None),
        ("Column 1", MIXED, True, "an ID or index"),
        ("Column 1", MIXED, False, None),
        ("Column 1", [999 + k for k in MIXED], False, "an ID or index"),
        ("Column 1", [998 + k for k in MIXED], False, None),
        ("Column 1", range(50, 60), False, "an ID or index"),
        ("Column 1", [5, 5, 7], True, None),
        ("a", WORDS[:12] * 2, True, None),
        ("a", WORDS[:13] * 2, True, "text with many different values"),
        ("a", WORDS[:13] * 3, True, None),
        ("a", WORDS[:3] + WORDS[:2], True, "text with many different values"),
        ("a", WORDS[:1] * 4 + WORDS[1:17], True, None),
        ("a", WORDS[:1] * 4 + WORDS[1:18], True, "text with many different values"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_which_columns_are_no_features(name, cells, named, reason):
    assert unfitness(column(cells, name), named, convert=True) == reason


@pytest.mark.parametrize(
    ("cells", "kept", "sentence"),
    [
        (WORDS[:2] * 9 + WORDS[2:12], None, None),
        (WORDS[:2] * 9 + WORDS[2:13], WORDS[:2], "kept 2 common values and pooled the other 11"),
        (WORDS[:13] * 3 + WORDS[13:14], None, None),
        (WORDS[:13] * 3 + WORDS[13:15], WORDS[:13], "kept 13 common values and pooled the other 2"),
        (WORDS[:25] * 3 + WORDS[5:25], WORDS[5:25], "kept 20 common values and pooled the other 5"),
        (WORDS[:1] * 750 + WORDS[1:2] * 4 + WORDS[2:14] * 3, WORDS[:2], "kept 2 common values and pooled the other 12"),
    ],
    ids=range(6),
)
def test_rare_categories_are_pooled(cells, kept, sentence):
    guesses = Guesses()
    assert pooled(column(cells), guesses).common == (kept and tuple(kept))
    assert [guess.sentence for guess in guesses.made] == ([f"In “a”, {sentence}."] if kept else [])


def test_a_rule_gets_examples_and_the_worth_of_a_percent_for_later_rows():
    def later(cells):
        found = column(cells)
        rule = for_new_rows(found, pooled(found, Guesses()))
        return list(rule.examples), rule.percent

    assert [later(cells) for cells in ("?|0.5|-1", "0.5|1.5", "1%|0.5%")] == [([], 0.01), ([], None), ([], 1)]
    assert later("b|a")[0] == ["a", "b"]
    assert later(WORDS[:2] * 9 + WORDS[2:13])[0] == WORDS[:2]


def test_inputs_have_a_gap_for_a_missing_category_and_are_bounded():
    columns = [column("b|?|a|c"), column("1|2|3|4", "n")]
    sources, inputs = inputs_of(columns, [each.rule for each in columns], np.array([True, True, True, False]))
    assert sources == (("a", "a"), ("a", "b"), ("a", "c"), ("n", None))
    np.testing.assert_array_equal(inputs, [[0, 1, 0, 1], [NAN, NAN, NAN, 2], [1, 0, 0, 3]])
    for distinct, count in [(2000, 2000), (1500, 6700)]:
        wide = [column([f"v{k % distinct}" for k in range(count)]), column(range(count), "n")]
        with pytest.raises(ValueError, match=f"would make {distinct + 1:,} inputs"):
            inputs_of(wide, [each.rule for each in wide], np.ones(count, dtype=bool))


KINDS = {
    "bit": [0, 1] * 6,
    "three": [0, 1, 2] * 4,
    "two words": ["up", "down"] * 6,
    "words": ["up", "down", "away"] * 4,
    "amount": [k + 0.5 for k in range(12)],
    "sparse": [0, 1, *["?"] * 10],
    "half": [0, 1, "?", "?"] * 3,
}


@pytest.mark.parametrize(
    ("columns", "label"),
    [
        ("label:amount|a:three", "a"),
        ("label:bit|class:three", "class"),
        ("label:three|class:bit|a:bit", "label"),
        ("y:bit|churn:bit|a:bit", "y"),
        ("y:three|churn:bit|a:bit", "churn"),
        ("label text:three|a:bit", "a"),
        ("is churn:bit|loan approved:bit", "is churn"),
        ("class:three|loan approved:bit", "loan approved"),
        ("class:three|loan approved:bit|a:bit", "class"),
        ("loan approved:bit|a:bit", "a"),
        ("loan approved:bit|sex:bit", "loan approved"),
        ("a:two words|sex:bit", "sex"),
        ("a:three|b:sparse", "a"),
        ("a:three|b:half", "b"),
        ("a:two words|b:words", "b"),
        ("a:two words|b:words|c:amount", "a"),
        ("a:bit|b:words|c:three", "b"),
        ("a:bit|b:bit|c:three", "a"),
        ("a:three|b:bit|c:three", "c"),
        ("a:three|b:bit|c:three|d:amount", "b"),
    ],
)
def test_the_label_is_guessed_from_the_strongest_clue_down(columns, label):
    made = [column(KINDS[kind], name) for name, kind in (each.split(":") for each in columns.split("|"))]
    assert made[guess_label(Table(made, None, 1, [], (), ()), set(), all_classes=True)].name == label


@pytest.mark.parametrize(("rows", "most"), [(4, 3), (9, 4), (200, 50)])
def test_a_label_has_at_most_one_class_for_two_rows(rows, most):
    assert len(class_names(column([k % most for k in range(rows)]))) == most
    with pytest.raises(ValueError, match=f"needs 2 to {most}:" if most < 5 else "is an amount"):
        class_names(column([k % (most + 1) for k in range(rows)]))


@pytest.mark.parametrize(
    ("labels", "choices", "counts"),
    [
        ("ab", {"negative": "b"}, {"b": 12, "a": 12}),
        ("ab", {"positive": "a"}, {"b": 12, "a": 12}),
        ("abc", {"negative": "a"}, {"a": 8, "b": 8}),
        ("abc", {"negative": "c"}, {"c": 8, "a": 8}),
        ("abc", {"positive": "c"}, {"the rest": 16, "c": 8}),
        (["Yes", "No", "Y"], {"positive": "N"}, {"Yes": 16, "No": 8}),
        ("a" * 18 + "b" * 5 + "c", {}, {"a": 18, "b": 5}),
        ("a" * 19 + "b" * 4 + "c", {}, {"a": 19, "b": 4, "c": 1}),
        ("a" * 16 + "b" * 5 + "ccd", {}, {"a": 16, "b": 5, "c": 2}),
        ("abc?", {}, {"a": 6, "b": 6, "c": 6}),
    ],
    ids=str,
)
def test_which_values_become_the_classes(labels, choices, counts):
    data = read(table(hours=HOURS, result=labels), **choices)
    assert list(data.class_counts.items()) == list(counts.items())
    assert not any("against the rest" in note for note in data.notes)


def test_the_notes_say_each_choice_that_was_made():
    rows = table(id=range(24), k=[7], hours=HOURS, town=["Lyon", "Bonn"], odd=["1", "2", "3", "4+"], result="abc")
    assert read(rows, all_classes=False, ignore=["odd"]).notes[1:] == (
        "Took “result” as the label.",
        "There are 3 classes, so “a” is set against the rest.",
        "Left out “id” (an ID or index).",
        "Left out “k” (constant).",
        "Left out “odd” (not chosen).",
        "Took as categories, with this many values: “town” (2).",
    )
    assert read(table(hours=HOURS, result=RESULTS)[1:], label="2").notes[1:] == (
        "No row names the columns, so the first is taken as data.",
    )


@pytest.mark.parametrize(("gaps", "warned"), [(4, False), (5, True)])
def test_losing_over_a_fifth_of_the_rows_is_a_warning(gaps, warned):
    data = read(table(hours=HOURS, result=[*RESULTS[gaps:], *["?"] * gaps]), label="result")
    warnings = [caveat.sentence for caveat in data.caveats if caveat.kind == "lost rows"]
    said = [each for each in (warnings if warned else data.notes) if f"starting with row {26 - gaps}" in each]
    assert (len(said), len(warnings)) == (1, warned)


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"label": "result", "owner": 2}, "must be different columns"),
        ({"positive": "pass", "negative": "PASS"}, "two classes must differ"),
        ({"label": "0"}, "no column “0”: give a number from 1 to 2, or one of “hours”, “result”"),
        ({"label": "x", "header": False}, r"from 1 to 2\.$"),
        ({"fill_gaps": False}, "do not cover both classes"),
    ],
)
def test_choices_that_do_not_fit_the_table(choices, words):
    with pytest.raises(ValueError, match=words):
        read(table(hours=[1.5, "?", 2.5, "?"], result=RESULTS), **choices)
