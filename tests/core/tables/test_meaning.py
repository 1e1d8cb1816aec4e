"""A cell keeps what it says, unless the table clearly shows otherwise."""

import io

import numpy as np
import openpyxl
import pytest

from dsvm_core.tables.table import TableChoices, read_one_file
from tests.core.tables.test_columns import column
from tests.core.tables.test_reading import workbook, zipped
from tests.core.tables.test_spreadsheets import PLAIN, cycled, read, with_column


@pytest.mark.parametrize(
    "names",
    [
        "<50|>50",
        "<10|10|>10",
        "under 65|65+",
        "1.1|1.10|1.2",
        "7|007|8",
        "AA|Aa|aa",
        "AABB|AaBb|aabb",
        "CO|Co|Ni",
        "cat|cattle|dog",
    ],
)
def test_these_are_different_categories(names):
    assert sorted(column(names.split("|") * 4).categories) == sorted(names.split("|"))


@pytest.mark.parametrize("cells", ["Male|MALE|female", "M|m|F|f", "ok|OK|bad", "uk|UK|DE", "1|1.0|0|0.0", "No|NO|yes"])
def test_these_are_two_values(cells):
    assert len(column(cells.split("|") * 4).distinct) == 2


@pytest.mark.parametrize(("rare", "common"), [("Iraq", "Iran"), ("cats", "cat"), ("ABC", "ABCD")])
def test_a_rare_near_match_is_not_corrected(rare, common):
    assert rare in column([common, "other"] * 20 + [rare]).categories


def test_a_class_keeps_its_zeros():
    found = column("01|02|1.10|1.10|01|02")
    assert [found.spell(value) for value in found.distinct] == ["01", "1.10", "02"]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("1|2|3|4|more than 4", [1, 2, 3, 4, 5]),
        ("0.5|0.7|0.9|<0.5", [0.5, 0.7, 0.9, 0.4]),
        ("1|2|4|about 3|5+", [1, 2, 4, 3, 5]),
        ("90|120|-999|100", [90, 120, np.nan, 100]),
        ("1|2|3|4|99|99", [1, 2, 3, 4, np.nan, np.nan]),
        ("300|500|700|800|999|999", [300, 500, 700, 800, 999, 999]),
        ("-120|-99|-30|-999.5", [-120, -99, -30, -999.5]),
    ],
)
def test_values_among_numbers(cells, values):
    np.testing.assert_allclose(column(cells).values, values)


def test_a_frequent_word_among_numbers_gets_an_input():
    data = with_column([1.5, 2.5, 3.5, 4.5, 5.5, "trace"])
    assert data.names[1:] == ("extra", "extra = trace")
    assert data.inputs[:, 2].tolist() == cycled([0, 0, 0, 0, 0, 1])


def test_a_sparse_column_is_not_filled_downwards():
    data = with_column(["late", "", "", "", "ill", "", "", ""])
    assert data.inputs[:, data.names.index("extra = (blank)")].tolist() == cycled([0, 1, 1, 1])
    assert [(guess.key, guess.is_done) for guess in data.guesses] == [("merged:2", False), ("blank:2", True)]


@pytest.mark.parametrize(("name", "cells"), [("n", range(101, 125)), ("Case", range(500, 668, 7))])
def test_a_running_number_is_left_out(name, cells):
    assert list(with_column(list(cells), name).columns) == ["hours"]


CODEBOOK = [["Variable", "Description", "Codes"], *([f"v{k}", "A question", "1 = yes"] for k in range(40))]


def test_a_codebook_is_passed_over_unless_it_is_asked_for():
    content = workbook(CODEBOOK, PLAIN, PLAIN[:13])
    names = openpyxl.load_workbook(io.BytesIO(content)).sheetnames
    assert (len(read(content)), len(read(content, sheet=names[2].upper()))) == (24, 12)
    with pytest.raises(ValueError, match=f"no sheet “x”: this workbook has “{names[0]}”"):
        read(content, sheet="x")


def flat_ods():
    def row(k):
        hidden = ' table:visibility="collapse"' * (k == 5)
        label = (
            f'<table:table-cell table:number-rows-spanned="4" office:value-type="string">\n<text:p>c{k // 4}</text:p>'
        )
        label = "<table:covered-table-cell/>" if k % 4 else f"{label}\n</table:table-cell>"
        number = f'<table:table-cell office:value-type="float" office:value="{k * k}.5"/>'
        return f"<table:table-row{hidden}>\n  {number}\n  {label}\n</table:table-row>"

    kind = 'office:mimetype="application/vnd.oasis.opendocument.spreadsheet"'
    table = f'<table:table table:name="Data">{"".join(map(row, range(12)))}</table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    return f'<?xml version="1.0"?>\n<office:document {kind}>{body}</office:document>'.encode()


def test_a_flat_ods_is_read_with_its_merged_cells_and_hidden_rows():
    data = read(flat_ods(), header=False)
    assert data.class_counts == {"c0": 4, "c1": 4, "c2": 4}
    assert "1 hidden row, from row 6 on" in " ".join(data.notes)


@pytest.mark.parametrize(
    "content",
    [
        b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le"),
        b"\xd0\xcf\x11\xe0" + bytes(600) + b"\x09\x08\x10\x00" + bytes(16) + b"\x2f\x00",
        zipped({"content.xml": "x", "META-INF/manifest.xml": "<manifest:encryption-data/>"}),
    ],
    ids=["xlsx", "xls", "ods"],
)
def test_a_password_is_named(content):
    with pytest.raises(ValueError, match="password"):
        read(content)


@pytest.mark.parametrize("names", ["1|1.0", "high|low|NA", "a|A|none", "1|2|10", "Y|Yes|No"])
def test_the_categories_that_arff_declares_stay_as_they_are_written(names):
    values = names.split("|")
    rows = "".join(f"{k},{cell}\n" for k, cell in enumerate([*values * 5, "?"]))
    content = f"@relation r\n@attribute x numeric\n@attribute kind {{{','.join(values)}}}\n@data\n{rows}"
    kind = read_one_file(content.encode(), TableChoices(None, None, True, (), (), None)).columns[1]
    assert [kind.spell(value) for value in kind.values[: len(values)]] == values
    assert np.isnan(kind.values[-1])
    np.testing.assert_array_equal(kind.rule.indicators(kind.categories, kind.categories), np.eye(len(values)))


def test_codes_that_differ_in_case_are_not_ticks_when_some_are_blank():
    assert sorted(column(["AA", "Aa", "aa", ""] * 4).categories) == ["AA", "Aa", "aa"]
