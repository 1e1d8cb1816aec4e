import gzip
import io
import json
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from sklearn.datasets import dump_svmlight_file

from dsvm_core import DataFile
from dsvm_core.base.errors import InputError
from dsvm_core.tables.reading import load
from tests.problems import as_text, sample_rows

ROWS = sample_rows()
HEADER, BODY = ROWS[0], ROWS[1:]
CLEAN = as_text(ROWS)
RECORDS = [dict(zip(HEADER, row, strict=True)) for row in BODY]
INPUTS = np.array([[*row[1:3], *(row[3] == town for town in ("Köln", "Lyon", "Porto"))] for row in BODY], dtype=float)
LABELS = np.array([1 if row[4] == "well" else -1 for row in BODY])


def read(content, **choices):
    return load(DataFile(content=content.encode() if isinstance(content, str) else content, **choices))


def workbook(*sheets, first_is="visible"):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.worksheets[0].sheet_state = first_is
    book.active = len(sheets) - 1
    book.save(out)
    return out.getvalue()


def with_formulas(content):
    """Each number becomes a formula with that number as its saved value, as a spreadsheet program writes it."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(out, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b't="n"><v>', b't="n"><f>SUM(X1:X9)</f><v>'))
        assert b"<f>" in target.read("xl/worksheets/sheet1.xml")
    return out.getvalue()


def old_workbook(rows):
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("People")
    for (row, column), _ in np.ndenumerate(np.empty((len(rows), len(rows[0])))):
        sheet.write(row, column, rows[row][column])
    book.save(out)
    return out.getvalue()


def open_workbook(rows):
    out = io.BytesIO()
    pd.DataFrame(rows[1:], columns=rows[0]).to_excel(out, engine="odf", index=False)
    return out.getvalue()


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def diagonal():
    book, out = openpyxl.Workbook(), io.BytesIO()
    for k in range(1, 4500):
        book.active.cell(k, k, 1)
    book.save(out)
    return out.getvalue()


def with_cell(row, column, value):
    rows = [list(cells) for cells in ROWS]
    rows[row - 1][column - 1] = value
    return as_text(rows)


ARFF = "% made up\n@RELATION people\n@attribute id numeric\n@attribute 'länge' real\n@attribute weight real\n"
ARFF += "@attribute town {Köln,Lyon,Porto}\n@attribute health {ill,well}\n\n@data\n"
VARIANTS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "one stray byte": CLEAN.encode().replace("ö".encode(), b"\xf6", 1),
    "CRLF": as_text(ROWS, line_end="\r\n"),
    "CR": as_text(ROWS, line_end="\r"),
    "tabs": as_text(ROWS, "\t"),
    "spaces after commas": as_text(ROWS, ", "),
    "aligned": as_text([[f"{cell!s:>9}" for cell in row] for row in ROWS], ""),
    "spaces and decimal commas": as_text(ROWS, " ").replace(".", ","),
    "semicolons and decimal commas": as_text(ROWS, ";").replace(".", ","),
    "declared separator": "sep=|\n" + as_text(ROWS, "|"),
    "quoted decimal commas": as_text([[f'"{cell}"'.replace(".", ",") for cell in row] for row in ROWS]),
    "title and footer": "Survey, second round\n\n" + CLEAN + "\nSource: made up\n",
    "padded title": "Survey,,,,\n,,,,\n" + CLEAN,
    "no header": as_text(BODY),
    "empty rows": CLEAN.replace("\n", "\n,,,,\n\n"),
    "repeated header": as_text([*ROWS[:20], HEADER, *ROWS[20:]]),
    "row of units": as_text([HEADER, ["", "cm", "kg", "", ""], *BODY]),
    "units in cells": as_text([HEADER, *([row[0], f"{row[1]} cm", *row[2:]] for row in BODY)]),
    "index column": as_text([["", *HEADER], *([k, *row] for k, row in enumerate(BODY))]),
    "row names": as_text([HEADER, *([f"r{k}", *row] for k, row in enumerate(BODY))]),
    "constant and free text": as_text(
        [["k", "note", *HEADER], *([7, f"seen {k} times", *row] for k, row in enumerate(BODY))]
    ),
    "label first": as_text([[row[4], *row[:4]] for row in ROWS]),
    "label spellings": CLEAN.replace("well", "WELL ", 3).replace("ill", "Ill.", 2),
    "missing cells": CLEAN + "900,NA,1,Lyon,ill\n901,1,?,Lyon,ill\n902,1,1,Lyon,\n",
    "xlsx": workbook(ROWS),
    "xlsx with a cover sheet": workbook([["About"]], [["Survey"], [], *([None, *row] for row in ROWS)]),
    "xlsx with a hidden sheet": workbook(ROWS[:30], ROWS, first_is="hidden"),
    "xlsx with a very hidden sheet": workbook(ROWS[:30], ROWS, first_is="veryHidden"),
    "xlsx with a second table": workbook(ROWS, sample_rows(90)),
    "xlsx with formulas": with_formulas(workbook(ROWS)),
    "xls": old_workbook(ROWS),
    "ods": open_workbook(ROWS),
    "JSON": json.dumps(RECORDS, indent=1),
    "JSON in an object": json.dumps({"count": 60, "people": RECORDS}),
    "JSON lines": "\n".join(map(json.dumps, RECORDS)),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped({"README.txt": "About " * 9999, "__MACOSX/._a.csv": "x", "folder/a.csv": CLEAN}),
    "zipped workbook": zipped({"a.xlsx": workbook(ROWS)}),
    "ARFF": ARFF + as_text(BODY),
    "sparse ARFF": ARFF
    + "".join("{" + ", ".join(f"{k} {cell}" for k, cell in enumerate(row) if cell != "ill") + "}\n" for row in BODY),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_everyday_forms_read_as_the_clean_file(name):
    data = read(VARIANTS[name])
    np.testing.assert_array_equal(data.inputs, INPUTS)
    np.testing.assert_array_equal(data.labels, LABELS)
    assert (data.class_counts, len(data.columns)) == ({"ill": 24, "well": 36}, 3)


def test_libsvm():
    out = io.BytesIO()
    dump_svmlight_file(INPUTS, LABELS, out, zero_based=False)
    data = read(out.getvalue())
    np.testing.assert_allclose(data.inputs, INPUTS)
    np.testing.assert_array_equal(data.labels, LABELS)


@pytest.mark.parametrize(
    ("word", "encoding"), [("здоровый человек", "cp1251"), ("健康な人です", "cp932"), ("gesünder", "cp1252")]
)
def test_a_code_page_is_guessed_and_noted(word, encoding):
    data = read(CLEAN.replace("well", word).replace("ö", "o").replace("ä", "a").encode(encoding))
    assert word in data.classes
    assert any("encoding was guessed" in note for note in data.notes)


def test_what_is_left_out_is_said():
    notes = " ".join(read(VARIANTS["missing cells"]).notes)
    assert "“id” (an ID or index)" in notes
    assert "3 rows with a missing value, starting with row 62 (“länge”)" in notes


def test_the_user_can_choose_label_classes_features_and_owner():
    assert read(CLEAN, label="TOWN").class_counts == {"the rest": 40, "Köln": 20}
    data = read(CLEAN, label=4, positive="porto", negative="Lyon", features=[1, 3], owner="health")
    assert (data.class_counts, data.names) == ({"Lyon": 20, "Porto": 20}, ("id", "weight"))
    assert data.owners.tolist() == [int(row[4] == "well") for row in BODY if row[3] != "Köln"]


def test_numeric_labels_in_any_spelling():
    rows = [[row[1], row[2], ["1", "+1", "1.0"][k % 3] if row[4] == "ill" else "-1"] for k, row in enumerate(BODY)]
    assert read(as_text(rows)).class_counts == {"-1": 36, "1": 24}


def test_an_unclear_decimal_mark_is_asked_about_not_guessed():
    text = "price;class\n" + "".join(f"{k},{100 + k};{'ab'[k % 2]}\n" for k in range(1, 20))
    with pytest.raises(InputError, match=r"Row 2, column 1 \(“price”\), holds “1,101”, which could be a decimal"):
        read(text)
    assert read(text, decimal=",").inputs[0, 0] == 1.101
    assert read(text, decimal=".").inputs[0, 0] == 1101


REFUSALS = {
    "no table": ("", {}),
    "only one column": ("1\n2\n3\n", {}),
    r"Row 8, column 2 \(“länge”\), holds “5..1”": (with_cell(8, 2, "5..1"), {}),
    "Row 9, column 3 .* holds “inf”": (with_cell(9, 3, "inf"), {}),
    "Row 5 has 6 cells where the table has 5": (with_cell(5, 2, "5,1"), {}),
    "Row 4 has a quotation mark that is never closed": (with_cell(4, 4, '"Lyon'), {}),
    "Row 3 holds a control character": (with_cell(3, 4, "Ly\0on"), {}),
    "neither text nor": (bytes(range(256)), {}),
    "damaged or locked": (workbook(ROWS)[:-40], {}),
    "not a workbook that can be read": (b"\xd0\xcf\x11\xe0" + bytes(99), {}),
    "Row 2 is not in LIBSVM format": ("1 1:1 2:1\n-1 2:1 1:x\n1 1:3\n", {}),
    "no column “age”": (CLEAN, {"label": "age"}),
    "no column “6”: give a number from 1 to 5": (CLEAN, {"label": 6}),
    "“weight”, is an amount rather than a class, with 5. different values": (CLEAN, {"label": "weight"}),
    "has 1 different value,": (CLEAN.replace("ill", "well"), {"label": 5}),
    "no class “fine”": (CLEAN, {"positive": "fine"}),
    "No column is left": (CLEAN, {"features": []}),
    "spans more than 10,000,000 cells": (diagonal(), {}),
    "damaged at line 1": ('[{"a": 1}, {"a"', {}),
    "must hold a list of records": ("[[1, 2], [3, 4]]", {}),
    "archive within an archive": (gzip.compress(gzip.compress(CLEAN.encode())), {}),
    "more than 100,000 rows": ("1,0\n2,1\n" * 50_001, {}),
    "more than 2,000 columns": ("1 1:1 999999:1\n-1 1:2\n", {}),
    "larger than 20 MB when unpacked": (zipped({"table.csv": b" " * 20_000_001}), {}),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_refusal_names_its_cause(message):
    content, choices = REFUSALS[message]
    with pytest.raises(InputError, match=message):
        read(content, **choices)


def test_the_row_limit_itself_is_allowed():
    assert len(read("a,b\n" + "1.5,0\n2.5,1\n" * 50_000).labels) == 100_000


@pytest.mark.parametrize(
    "name", ["clean", "xlsx", "xls", "JSON", "zip", "gzip", "ARFF", "sparse ARFF", "utf-16", "aligned"]
)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 10**4), st.integers(0, 300), st.binary(max_size=3) | st.sampled_from([b'"', b"\n", b","])
        ),
        max_size=4,
    )
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(name, damage):
    content = VARIANTS[name] if isinstance(VARIANTS[name], bytes) else VARIANTS[name].encode()
    for at, length, inserted in damage:
        at %= len(content) + 1
        content = content[:at] + inserted + content[at + length :]
    try:
        usable = np.isfinite(read(content).inputs).all()
    except InputError as refusal:
        usable = str(refusal).endswith(".") and "\n" not in str(refusal)
    assert usable


def test_a_workbook_is_bounded_by_its_cells_not_by_what_they_unpack_to():
    with zipfile.ZipFile(io.BytesIO(workbook(ROWS))) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace(b"</row>", b"</row>" + b" " * 600_000)
    assert len(parts[sheet]) > 30_000_000
    np.testing.assert_array_equal(read(zipped(parts)).inputs, INPUTS)
