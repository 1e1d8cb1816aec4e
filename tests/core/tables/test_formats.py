"""Workbooks, archives and record formats, down to their cells."""

import io
import re
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from python_calamine import CalamineWorkbook

from dsvm_core.tables.formats import detection as formats
from dsvm_core.tables.formats import workbook_reader
from dsvm_core.tables.formats.detection import read_sheet
from dsvm_core.tables.guesses import Guesses
from tests.core.tables.test_reading import CLEAN, INPUTS, ROWS, open_workbook, read, workbook, zipped


def cells_of(content, *overruled):
    sheet = read_sheet(content.encode() if isinstance(content, str) else content, Guesses(overruled))
    return {number: ",".join(cells) for number, cells in sheet.rows}


def xlsx(rows, merged=(), **stray_cells):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for place, value in stray_cells.items():
        book.active[place] = value
    book.active["C900"].number_format = "0.00"  # a cell with a style and no value
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(out)
    return out.getvalue()


def ods_with_far_cell():
    with zipfile.ZipFile(io.BytesIO(open_workbook(ROWS))) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    gap = b'<table:table-row table:number-rows-repeated="1048514"><table:table-cell/></table:table-row>'
    cell = b'<table:table-cell office:value-type="string"><text:p>stray</text:p></table:table-cell>'
    last = b'<table:table-row><table:table-cell table:number-columns-repeated="11"/>%s</table:table-row>' % cell
    parts["content.xml"] = parts["content.xml"].replace(b"</table:table>", gap + last + b"</table:table>")
    return zipped(parts)


FAR = {
    "L1048576": (lambda: xlsx(ROWS, L1048576="stray"), 1_048_576, 11),
    "XFD1048576": (lambda: xlsx(ROWS, XFD1048576="stray"), 1_048_576, 6),
    "XFD30": (lambda: xlsx(ROWS, XFD30="stray"), 30, 6),
    "AB70000": (lambda: xlsx(ROWS, AB70000="stray"), 70_000, 27),
    "ods": (ods_with_far_cell, 1_048_576, 11),
}


@pytest.mark.parametrize("name", FAR)
def test_a_far_cell_costs_no_more_than_a_near_one_and_keeps_its_row_number(name):
    make, row, commas = FAR[name]
    content = make()
    compact = workbook_reader._compact(content, 10**7).content
    laid_out = CalamineWorkbook.from_filelike(io.BytesIO(compact)).get_sheet_by_index(0)
    assert laid_out.height * laid_out.width <= 62 * 12
    cells = cells_of(content)
    assert (cells[row].endswith(",stray"), cells[row].count(","), cells[1]) == (True, commas, ",".join(ROWS[0]))
    np.testing.assert_array_equal(read(content).inputs, INPUTS)


def test_a_workbook_with_no_far_cell_is_not_rewritten():
    for content in (xlsx(ROWS), open_workbook(ROWS)):
        assert workbook_reader._compact(content, 10**7).content is content


def test_an_old_workbook_with_a_far_cell():
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Far")
    for row, column, value in [(0, 1, "a"), (0, 2, 1.234), (2, 1, -2.0), (2, 2, 0.5), (65535, 4, "stray")]:
        sheet.write(row, column, value)
    book.save(out)
    assert cells_of(out.getvalue()) == {1: ",a,1.2340", 3: ",-2,0.5", 65536: ",,,,stray"}


@pytest.mark.parametrize("far", [{}, {"F999999": "x"}], ids=["plain", "with a far cell"])
def test_merged_cells_spread_down_and_sideways_only_among_data(far):
    rows = [["Title"], [], ["a", "b", None, "d"], ["x", 1, None, 4], [None, 5, 6, 7], ["y", 8, 9, 1], [None, 2, 3, 4]]
    cells = cells_of(xlsx(rows, ["A1:D1", "B3:C3", "A4:A5", "B4:C4", "A2:B2", "H4:H5"], **far))
    assert [cells[number] for number in (1, 3, 4, 5, 6, 7)] == [
        "Title",
        "a,b,,d",
        "x,1,1,4",
        "x,5,6,7",
        "y,8,9,1",
        ",2,3,4",
    ]


@pytest.mark.parametrize(
    ("sizes", "overruled", "rows"),
    [((10, 20), [], 10), ((9, 20), [], 20), ((9, 5), [], 9), ((5, 9, 3), [], 9), ((10, 20, 30), ["sheet-1"], 20)],
)
def test_the_first_sheet_with_ten_rows_is_read_or_else_the_largest(sizes, overruled, rows):
    assert len(cells_of(workbook(*([[1, 2]] * size for size in sizes)), *overruled)) == rows


def test_overruling_the_only_sheet_with_a_table_is_explained():
    content = workbook([[1, 2]] * 10, [["only one column"]] * 20)
    with pytest.raises(ValueError, match="No other visible sheet"):
        cells_of(content, "sheet-1")
    assert cells_of(workbook([["a"]])) == {}


def test_an_archive_gives_its_largest_table_and_then_the_next():
    content = zipped({"a/": "", "small.csv": "1,2", "large.CSV": "1,2\n3,4", "notes.txt": "5,6\n" * 9, ".x.csv": CLEAN})
    skipped = ["member-1", "member-2", "member-3"]
    assert [len(cells_of(content, *skipped[:count])) for count in range(3)] == [2, 1, 9]
    with pytest.raises(ValueError, match="no file left"):
        cells_of(content, *skipped)
    assert len(cells_of(zipped({"only.csv": "1,2"}), "member-1")) == 1


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_damaged_archive_is_refused_however_it_was_packed(method):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        archive.writestr("a.csv", CLEAN)
    content = out.getvalue()
    assert len(read(content)) == 60
    for at in range(35, 200, 3):
        with pytest.raises(ValueError, match="damaged or locked"):
            read(content[:at] + b"\xff\xfe\xfd\xfc\xfb" + content[at + 5 :])


def test_a_workbook_that_unpacks_to_too_much_is_not_opened(monkeypatch):
    monkeypatch.setattr(formats.LIMITS, "workbook_memory", 6_000_000)
    with pytest.raises(ValueError, match="unpacks to over 2 MB"):
        read(zipped({"xl/a": " " * 1_500_000, "xl/b": " " * 1_500_000}))


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("1 0:5 2:7 # note\n\n-1 qid:3 1:6\n", {0: "Label,Feature 1,Feature 2,Feature 3", 1: "1,5,0,7", 3: "-1,0,6,0"}),
        ("1 2:5\n-1 2:6\n-1\n", {0: "Label,Feature 1,Feature 2", 1: "1,0,5", 2: "-1,0,6", 3: "-1,0,0"}),
        ("1 1:5\n-1 1:6\n", {0: "Label,Feature 1", 1: "1,5", 2: "-1,6"}),
        (
            "@relation r\n@attribute 'a b' real\n@attribute c {x,y}\n@data\n% note\n1, 'it\\'s ok'\n{0 3}\n{1 'y'}\n",
            {4: "a b,c", 6: "1,it's ok", 7: "3,x", 8: "0,y"},
        ),
        ('[{"a": {"b": 1.5}, "c": [1, null, "x"]}, {"d": "\\ud800"}]', {0: "a.b,c,d", 1: "1.5,1; x", 2: ",,?"}),
        ('{"few": [{"a": 1}], "none": [], "plain": [1, 2, 3], "many": [{"b": 1}, {"b": 2}]}', {0: "b", 1: "1", 2: "2"}),
        ('{"a": 1, "b": 2}', {0: "a,b", 1: "1,2"}),
    ],
    ids=range(7),
)
def test_formats_that_name_their_columns(text, cells):
    assert cells_of(text) == cells
    assert read_sheet(text.encode(), Guesses()).tidy


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 1:1\n1 1:1\n1 2:1 1:1\n", "Row 3 is not in LIBSVM"),
        ("1 1:1\n1 1:1\n1 -1:1 1:1\n", "Row 3 is not in LIBSVM"),
        ("1 1:1\n1 1:1\nx 1:1\n", "Row 3 is not in LIBSVM"),
        ("1 1:1\n1 2000:1\n", "more than 2,000 columns"),
        ("1 1999:1\n" * 5003, "more than 10,000,000 cells"),
        (
            "@relation r\n@attribute a real\n@data\n{1 5}\n",
            "Row 4 has a value for column 2, but there are 1 attributes",
        ),
        ('{"a": [1, 2], "b": 3}', "must hold a list of records"),
        ('[{"a": 1}, 2]', "must hold a list of records"),
        ("[]", "must hold a list of records"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_in_those_formats(text, words):
    with pytest.raises(ValueError, match=words):
        cells_of(text)


def test_a_table_that_starts_far_from_the_corner_keeps_its_rows_and_columns():
    assert cells_of(xlsx([], C4="a", E4="b", D6=0)) == {4: ",,a,,b", 6: ",,,0"}
    assert cells_of(xlsx([])) == {}


def rewritten(content, part, change):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return workbook_reader._with_parts(archive, {part: change(archive.read(part))})


@pytest.mark.parametrize("dropped", [rb' r="B[23]"', rb' r="([A-C]?[1-3])"'])
def test_an_xlsx_cell_or_row_need_not_say_where_it_is(dropped):
    whole = xlsx([["a", "b", "c"], [1, 2, 3], [4, 5, 6]], ZZ90000="far")
    terse = rewritten(whole, "xl/worksheets/sheet1.xml", lambda sheet: re.sub(dropped, b"", sheet))
    assert cells_of(terse) == cells_of(whole)


@pytest.mark.parametrize("group", [b"table:table-row-group", b"table:table-rows"])
def test_a_group_of_ods_rows_is_no_row(group):
    def grouped(content):
        gap = re.search(
            rb'<table:table-row table:number-rows-repeated="\d+"[^>]*?(/>|>.*?</table:table-row>)', content
        )[0]
        return content.replace(gap, b"<%b>%b</%b>" % (group, gap, group))

    assert cells_of(rewritten(ods_with_far_cell(), "content.xml", grouped)) == cells_of(ods_with_far_cell())
