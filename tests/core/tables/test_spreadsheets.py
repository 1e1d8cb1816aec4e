"""What people really save: each kind of oddity, and the look-alikes that must be left alone."""

import datetime
import io
import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from dsvm_core import DataFile
from dsvm_core.runs.experiment import prepare
from dsvm_core.scenario import Scenario
from dsvm_core.tables.file import THOROUGH
from dsvm_core.tables.reading import load
from tests.core.tables.test_reading import workbook
from tests.problems import as_text

TABLES = Path(__file__).parents[2] / "tables"
COUNT = 24
HOURS = np.round(np.random.default_rng(0).normal(6, 1.5, COUNT), 1).tolist()
SCORES = np.random.default_rng(1).integers(40, 90, COUNT).tolist()
RESULTS = ["fail", "pass"] * (COUNT // 2)
PLAIN = [
    ["name", "hours", "score", "result"],
    *([f"P{k}", *row] for k, row in enumerate(zip(HOURS, SCORES, RESULTS, strict=True))),
]


def read(rows, **choices):
    content = rows if isinstance(rows, bytes) else as_text(rows, "\t").encode()
    return load(DataFile(content=content, **THOROUGH | choices))


def cycled(cells):
    return [cells[k % len(cells)] for k in range(COUNT)]


def table(**columns):
    return [list(columns), *zip(*map(cycled, columns.values()), strict=True)]


def with_column(cells, name="extra", **choices):
    return read(table(hours=HOURS, **{name: cells}, result=RESULTS), **choices)


@pytest.mark.parametrize(("name", "right"), json.loads((TABLES / "expected.json").read_text("utf-8")).items())
def test_the_invented_tables(name, right):
    data = load(DataFile.open(TABLES / name, **THOROUGH, label=right.get("label")))
    found = {"rows": len(data), "columns": len(data.columns), "classes": sorted(data.class_counts.values())}
    assert found == {key: right.get(key, value) for key, value in found.items()}
    assert right.get("mentions", "") in " ".join(data.notes)


SUMS = [round(sum(HOURS), 1), sum(SCORES)]
MEANS = [round(np.mean(HOURS), 2), round(np.mean(SCORES), 1)]
HALF = [round(sum(HOURS[:12]), 1), sum(SCORES[:12])]
AROUND = {
    **{
        word: [*PLAIN, [word, *SUMS, ""]]
        for word in ("Total", "Gesamtergebnis", "TOTAL:", "Итого", "合計", "Jumla", "")
    },
    "statistics": [*PLAIN, ["Moyenne", *MEANS, ""], ["Std dev", 1.5, 14.2, ""], ["Max", 9, 89, ""]],
    "full statistics": [*PLAIN, ["Mean", *MEANS, 0.5], ["SD", 1.5, 14, 0.5], ["Min", 2, 40, 0], ["Max", 9, 89, 1]],
    "unnamed means": [*PLAIN, ["", *MEANS, ""]],
    "total first": [PLAIN[0], ["Grand total", *SUMS, ""], *PLAIN[1:]],
    "subtotals": [*PLAIN[:13], ["Subtotal A", *HALF, ""], *PLAIN[13:], ["Total", *SUMS, ""]],
    "questions": [PLAIN[0], ["Who?", "How long?", "How many?", "Did you pass?"], ["q0", "q1", "q2", "q3"], *PLAIN[1:]],
    "units": [PLAIN[0], ["", "(h)", "", ""], *PLAIN[1:]],
    "notes beside": [*PLAIN[:3], [*PLAIN[3], "", "Mean", 6], *PLAIN[4:], ["", "", "", "", "", "see", "above"]],
    "headed notes": [[*PLAIN[0], "", "Notes"], [*PLAIN[1], "", "late"], [*PLAIN[2], "", "ill"], *PLAIN[3:]],
    "a stray separator": [*PLAIN, ["P99", 6, 5, 70, "pass"]],
}


@pytest.mark.parametrize("name", AROUND)
def test_what_is_not_data_is_left_out_and_said(name):
    data = read(AROUND[name])
    np.testing.assert_array_equal(data.inputs, np.transpose([HOURS, SCORES]))
    assert data.class_counts == {"fail": 12, "pass": 12}
    assert len(data.notes) > len(read(PLAIN).notes)


@pytest.mark.parametrize(
    "rows",
    [
        table(rating=["Good", "Poor", "Average"], hours=HOURS, result=RESULTS),
        [*PLAIN[:5], ["Total", 5.5, 60, "fail"], *PLAIN[6:]],
        [*PLAIN[:-1], ["Total", 5.5, 60, "pass"]],
        [*PLAIN[:-1], ["Max", 5.5, 60, "pass"]],
        [*PLAIN[:-1], ["Total Recall", 5.5, 60, "pass"]],
        [PLAIN[0], ["P0", "?", "?", "fail"], *PLAIN[2:]],
    ],
    ids=["an average rating", "a firm", "a firm last", "a boy", "a film", "gaps first"],
)
def test_what_only_looks_like_it_stays(rows):
    assert len(read(rows)) == COUNT


@pytest.mark.parametrize(
    "names", [["400.5", "410.5", "kind"], ["2019", "2020", "fail"], ["hours", "score", "pass"]], ids=str
)
def test_a_header_may_be_numbers_or_one_of_its_own_values(names):
    rows = [row[1:] for row in PLAIN[1:]]
    assert (read([names, *rows]).names, read(rows).names) == (tuple(names[:2]), ("Column 1", "Column 2"))


def days(*date):
    return (datetime.date(*date) - datetime.date(1970, 1, 1)).days


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["0", "1", "2", "3+"], [0, 1, 2, 3]),
        (["<5", "7", "12", "≥ 20", "9"], [5, 7, 12, 20, 9]),
        (["73%", "0.56", "5 %", "1"], [0.73, 0.56, 0.05, 1]),
        (["73%", "56", "5%", "10"], [73, 56, 5, 10]),
        (["73%", "0,56", "12,5%", "0,1"], [0.73, 0.56, 0.125, 0.1]),
        (["1,5", "2", "2,5", "1", "5", "3,5", "3"], [1.5, 2, 2.5, 1, 5, 3.5, 3]),
        (["x", "", "X", "✓", ""], [1, 0, 1, 1, 0]),
        (["", "", "", "Newsletter"], [0, 0, 0, 1]),
        (["Ja", "nein", "J", "N", "yes"], [0, 1, 0, 1, 0]),
        (["M", "Female", "male", "F"], [1, 0, 1, 0]),
        (
            ["2024-01-05", "2023-12-31T12:00:00Z", "2024/2/1"],
            [days(2024, 1, 5), days(2023, 12, 31) + 0.5, days(2024, 2, 1)],
        ),
        (["1/2/2024", "1/13/2024", "3/4/24"], [days(2024, 1, 2), days(2024, 1, 13), days(2024, 3, 4)]),
        (["1.2.2024", "13.1.2024", "5. März 2024"], [days(2024, 2, 1), days(2024, 1, 13), days(2024, 3, 5)]),
        (["Jan 5, 2024", "14 juillet 2023", "2024年2月1日"], [days(2024, 1, 5), days(2023, 7, 14), days(2024, 2, 1)]),
        (["56:54", "1:02:03", "1h 5min", "45 s"], [3414, 3723, 3900, 45]),
        (["08:30", "09:15:00", "1:45 PM", "10:45"], [30600, 33300, 49500, 38700]),
        (["1", "1,3", "1,7", "2", "2,3", "2,7", "3", "3,7", "4"], [1, 1.3, 1.7, 2, 2.3, 2.7, 3, 3.7, 4]),
        (["02/03/62", "13/03/71", "01/01/05"], [days(1962, 3, 2), days(1971, 3, 13), days(2005, 1, 1)]),
        (["1", "2", "3+"], [1, 2, 3]),
        (["1.5", "2.5", "3.5", "4.5", "k.A.", "unknown"], [1.5, 2.5, 3.5, 4.5, np.nan, np.nan]),
    ],
    ids=lambda value: str(value[0]),
)
def test_cells_get_their_values(cells, values):
    np.testing.assert_allclose(with_column(cells, mark_gaps=False).inputs[:, 1:], np.transpose([cycled(values)]))


@pytest.mark.parametrize(
    ("name", "cells", "inputs"),
    [
        ("clubs", ["1", "2", "1,2", "3", "2,3"], ["1", "2", "3"]),
        ("clubs", ["chess", "chess; choir", "choir;Art", "", "art"], ["Art", "chess", "choir"]),
        ("place", ["Paris, FR", "Lyon, FR", "Bonn, DE"], ["Bonn, DE", "Lyon, FR", "Paris, FR"]),
        ("area", ["EMEA", "NA", "LATAM"], ["EMEA", "LATAM", "NA"]),
        ("sex", ["M", "F", "NA"], ["F", "M", "(blank)"]),
        ("answer", ["Y", "Yes", "Yes", "N", "No", "No", "Maybe"], ["Maybe", "No", "Yes"]),
        ("version", ["1.2.10", "2.1.12", "3.4.11"], ["1.2.10", "2.1.12", "3.4.11"]),
        ("blood", ["A", "AB", "B"], ["A", "AB", "B"]),
        ("town", [*["Lyon", "Bonn"] * 5, *(f"Place {k}" for k in range(14))], ["Bonn", "Lyon", "(other)"]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_text_becomes_indicators(name, cells, inputs):
    assert [category for _, category in with_column(cells, name).sources[1:]] == inputs


def test_codes_and_counters_are_left_out_but_a_gas_is_not():
    codes = [f"PC {k}" if k % 4 == 0 else 1000 + 37 * k for k in range(COUNT)]
    assert "(codes that mix numbers and letters)" in " ".join(with_column(codes, fill_gaps=False, convert=False).notes)
    assert with_column(SCORES, "NO").names == ("hours", "NO")
    assert with_column(range(7, 7 + COUNT), "NO").names == with_column(SCORES, "No.").names == ("hours",)


@pytest.mark.parametrize("outcome", ["Survived", "Churn?", "is_fraud", "Überlebt", "loan approved"])
def test_an_outcome_beats_sex(outcome):
    rows = table(**{outcome: [0, 1, 1]}, hours=HOURS, Sex=["male", "female"])
    assert list(read(rows).class_counts) == ["0", "1"]


@pytest.mark.parametrize(
    ("labels", "counts"),
    [
        (["Yes", "No", "Y", "n", "TRUE", "0"], [12, 12]),
        ([*RESULTS[:-1], "psas"], [12, 12]),
        ([*RESULTS[:-1], "absent"], [11, 12]),
        (["fail", *[""] * 11, "pass", *[""] * 11], [12, 12]),
        (["fail", "", "", "", "pass", "", "", ""], [12, 12]),
        ([*["typical", "none"] * 11, "none", "atypical"], [11, 12]),
        (["x", "", ""], [8, 16]),
    ],
    ids=["spellings", "a slip", "a single row", "merged", "merged in blocks", "no slip", "ticks"],
)
def test_labels(labels, counts):
    data = read(table(hours=HOURS, score=SCORES, result=labels), accept=["merged:3"])
    assert sorted(data.class_counts.values()) == counts


@pytest.mark.parametrize(
    ("rows", "key", "measure", "before", "after"),
    [
        ([*PLAIN, ["Total", *SUMS, "pass"]], "totals", len, 24, 25),
        (table(hours=HOURS, result=["Yes", "No", "Y"]), "spelling:2", lambda data: len(data.classes), 2, 3),
        (
            table(day=["1/2/2024", "1/3/2024", "1/4/2024"], result=RESULTS),
            "day-first:1",
            lambda data: np.ptp(data.inputs),
            60,
            2,
        ),
        (table(a=["1", "2", "1,2", "3", "2,3"], result=RESULTS), "choices:1", lambda data: len(data.names), 3, 1),
        (table(a=["73%", "0.5", "0.6", "20%"], result=RESULTS), "percent:1", lambda data: data.inputs.max(), 0.73, 73),
        (workbook(PLAIN, PLAIN[:15]), "sheet-1", len, 24, 14),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_guess_can_be_overruled_and_is_still_offered(rows, key, measure, before, after):
    usual, overruled = read(rows), read(rows, overrule=[key])
    assert (measure(usual), measure(overruled)) == (before, after)
    (guess,) = (guess for guess in overruled.guesses if guess.key == key)
    assert (guess.sentence in usual.notes, guess.sentence in overruled.notes) == (True, False)


def test_the_header_can_be_any_row():
    assert read([["a", "b", "c", "d"], *PLAIN], header_row=2).names == ("hours", "score")


def test_gaps_are_filled_from_the_training_rows_alone_or_else_cost_a_warning():
    rows = table(
        hours=["", *HOURS[1:]],
        town=["Lyon", "Lyon", "?", "Bonn", "Cork", "Lyon"],
        score=[*SCORES[:3], ""],
        result=RESULTS,
    )
    data = read(rows, mark_gaps=False)
    assert "“score” (6), “town” (4), “hours” (1)" in " ".join(data.notes)
    experiment = prepare(Scenario(kernel="linear", test_share=0.5), data)
    assert (
        experiment.data.inputs[0, 0]
        == np.nanmedian(data.inputs[experiment.train, 0])
        != np.nanmedian(data.inputs[:, 0])
    )
    assert experiment.data.inputs[2, 1:4].tolist() == [0, 0, 1]
    dropped = read(rows, fill_gaps=False)
    assert (data.caveats, len(dropped)) == ((), 13)
    assert "46% of the rows" in dropped.caveats[-1].sentence


def test_unless_asked_a_file_reads_as_it_always_has():
    dates = [f"2024-01-{day:02}" for day in range(1, 25)]
    rows = table(day=dates, tick=["x", ""], hours=["", *HOURS[1:]], kind=["a", "b", "c"])
    data = load(DataFile(content=as_text(rows).encode()))
    assert (data.names, data.class_counts) == (("hours",), {"the rest": 16, "a": 7})
    assert (len(read(rows).names), read(rows).class_counts) == (3, {"a": 8, "b": 8, "c": 8})


def test_beyond_twenty_classes_the_rarest_are_pooled():
    rows = [["x", "kind"], *([k + j / 10, f"k{k:02}"] for k in range(25) for j in range(3 if k < 6 else 4))]
    data = read(rows)
    assert (len(data.classes), data.class_counts["the rest"]) == (20, 18)


def test_a_surveys_second_row_names_its_tick_boxes():
    rows = table(a=range(9000, 9024), b=SCORES, c=["Dog", ""], d=["", "Cat", "Cat"], e=["Yes", "No", "No", "Yes"])[1:]
    headings = [
        ["Respondent ID", "Age", "Pets?", "", "Recommend?"],
        ["", "Open-Ended Response", "Dog", "Cat", "Response"],
    ]
    data = read([*headings, *rows])
    assert (data.names, data.class_counts) == (("Age", "Pets?: Dog = Dog", "Pets?: Cat = Cat"), {"No": 12, "Yes": 12})


def test_two_grids_with_the_same_parts_keep_their_questions():
    marks = [
        ["Good", "Bad"],
        ["Bad", "Good", "Good"],
        ["Good", "Good", "Bad", "Bad"],
        ["Bad", "Good", "Bad", "Good", "Bad"],
    ]
    rows = table(a=range(9000, 9024), **dict(zip("bcde", marks, strict=True)), f=RESULTS)[1:]
    headings = [["ID", "Now", "", "Before", "", "Result"], ["", "Roads", "Parks", "Roads", "Parks", "Response"]]
    assert tuple(read([*headings, *rows]).columns) == ("Now: Roads", "Now: Parks", "Before: Roads", "Before: Parks")
    as_saved_in_version_2 = read([*headings, *rows], label="Parks (2)", ignore=["Now", "Result"])
    assert (as_saved_in_version_2.label, *as_saved_in_version_2.columns) == (
        "Before: Parks",
        "Now: Parks",
        "Before: Roads",
    )


def zero_filled_xlsx(rows):
    book = openpyxl.load_workbook(io.BytesIO(workbook(rows)))
    for cell in book.active["A"]:
        cell.number_format = "000"
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def zero_filled_ods(rows):
    book, sheet = OpenDocumentSpreadsheet(), Table(name="data")
    for row in rows:
        line = TableRow()
        for value in row:
            cell = (
                TableCell(valuetype="string") if isinstance(value, str) else TableCell(valuetype="float", value=value)
            )
            cell.addElement(P(text=f"{value:03}" if isinstance(value, int) else value))
            line.addElement(cell)
        sheet.addElement(line)
    book.spreadsheet.addElement(sheet)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize("save", [zero_filled_xlsx, zero_filled_ods])
def test_zeros_that_a_cell_format_shows_are_kept(save):
    data = read(save(table(ward=[7, 42, 120], hours=HOURS, result=RESULTS)))
    assert data.names == ("ward = 007", "ward = 042", "ward = 120", "hours")
