"""Which sheet of a workbook is read, and what its formats and far cells become."""

import io

import openpyxl
import pytest
from odf import opendocument, table, text

from dsvm_core.tables.formats import workbook, workbook_reader
from dsvm_core.tables.guesses import Guesses

TITLES = ["Variable", "Description"]
WORDS = [[f"name {k}", f"meaning {k}"] for k in range(10)]


def sheet_of(book, name=None):
    stream = io.BytesIO()
    book.save(stream)
    return workbook.read_workbook(stream.getvalue(), Guesses(), name)


@pytest.mark.parametrize(
    ("name", "rows", "is_codebook"),
    [
        ("Read me legend", [["1", "2"]] * 5, True),
        ("A", [["Title"], [""], TITLES, ["age", "1 is young"], ["1", "x"]], True),
        ("A", [["Title"], [""], [""], TITLES, ["1", "x"]], False),
        ("A", [TITLES, ["age", "x"], ["1", "2"]], False),
        ("A", [["Variable", "Size"], ["age", "x"], ["1", "x"]], False),
        ("A", [TITLES, ["a", "x"], ["x"] * 8], True),
        ("A", [TITLES, ["a", "x"], ["x"] * 9], False),
        ("A", WORDS, True),
        ("A", [*WORDS, ["name 1", "meaning 1"]], True),
        ("A", [*WORDS, *WORDS[:2]], False),
        ("A", [*WORDS, ["age", "1"]], False),
    ],
)
def test_a_sheet_that_describes_data_is_told_by_its_name_its_titles_or_its_words(name, rows, is_codebook):
    assert workbook._is_codebook(name, list(enumerate(rows))) == is_codebook


@pytest.mark.parametrize(
    ("first", "merged", "expected"),
    [
        (["1", "5", ""], (1, 2, 1, 3), [["1", "5", "5"], ["x", "5", "5"], ["y", "", ""]]),
        (["a", "b", ""], (1, 2, 1, 3), [["a", "b", ""], ["x", "b", ""], ["y", "", ""]]),
        (["", "5", ""], (1, 2, 1, 3), [["", "5", ""], ["x", "", ""], ["y", "", ""]]),
        (["", "5", ""], (1, 3, 1, 2), [["", "5", ""], ["x", "5", ""], ["y", "5", ""]]),
        (["1", "5", ""], (0, 2, 1, 2), [["1", "5", ""], ["x", "", ""], ["y", "", ""]]),
    ],
)
def test_a_merged_value_spreads_down_and_sideways_only_as_data(first, merged, expected):
    rows = [(1, first), (2, ["x", "", ""]), (3, ["y", "", ""])]
    workbook._spread_merged(rows, [merged])
    assert [cells for _, cells in rows] == expected


def test_column_letters_are_excels():
    for number in (0, 25, 26, 51, 701, 702, 16383):
        letters = openpyxl.utils.get_column_letter(number + 1).encode()
        assert (workbook_reader._column_letters(number), workbook_reader._column_number(letters)) == (letters, number)


@pytest.mark.parametrize("is_far", [False, True])
def test_an_xlsx_sheet_keeps_its_leading_zeros_hidden_rows_and_gaps(is_far):
    book = openpyxl.Workbook()
    book.active.sheet_state = "hidden"
    book.active["A1"] = "secret"
    sheet = book.create_sheet("Données")
    for row in ([None, "code", "size"], [None, 7, 1.234], [None, 7, 2.0]):
        sheet.append(row)
    sheet["B2"].number_format = "000"
    sheet.row_dimensions[3].hidden = True
    sheet.cell(5000 if is_far else 4, 103, "near")
    sheet.cell(5000 if is_far else 4, 204, "far")
    found = sheet_of(book, "données")
    *rows, (number, last) = found.rows
    assert rows == [(1, ["", "code", "size"]), (2, ["", "007", "1.2340"]), (3, ["", "7", "2"])]
    assert (number, last.index("near"), last.index("far")) == (5000 if is_far else 4, 102, 104)
    assert (found.names, found.notes[1][:39]) == (("Données",), "The sheet has 1 hidden row, from row 3 ")


def test_an_ods_sheet_keeps_its_leading_zeros_hidden_rows_and_merged_cells():
    def cell(shown, **more):
        made = table.TableCell(valuetype="float", value=int(shown), **more)
        made.addElement(text.P(text=shown))
        return made

    def row(*cells, **more):
        made = table.TableRow(**more)
        for each in cells:
            made.addElement(each)
        return made

    book = opendocument.OpenDocumentSpreadsheet()
    cover, sheet = table.Table(name="Cover"), table.Table(name="Data")
    cover.addElement(row(cell("1"), numberrowsrepeated=2))
    for each in (
        row(table.TableCell(), numberrowsrepeated=2000),
        row(cell("007", numbercolumnsrepeated=2), cell("5", numberrowsspanned=2, numbercolumnsspanned=2)),
        row(cell("7"), cell("8"), table.CoveredTableCell(numbercolumnsrepeated=2), cell("9"), visibility="collapse"),
    ):
        sheet.addElement(each)
    for each in (cover, sheet):
        book.spreadsheet.addElement(each)
    found = sheet_of(book, "Data")
    assert found.rows == [(2001, ["007", "007", "5", "5"]), (2002, ["7", "8", "5", "5", "9"])]
    assert "1 hidden row, from row 2002" in found.notes[1]
    with pytest.raises(ValueError, match="this workbook has “Cover”, “Data”"):
        sheet_of(book, "Other")
