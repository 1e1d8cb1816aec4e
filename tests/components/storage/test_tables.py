import numpy as np
import pytest

from components.storage.tables import pack, unpack
from dsvm_core import DataFile
from dsvm_core.tables import sheet
from dsvm_core.tables.reading import load
from dsvm_core.tables.sites import read_table


def survey(rows):
    random = np.random.default_rng(0)
    lines = [
        f"{random.normal():.5f};{k % 7 or ''};2024-03-{k % 28 + 1:02d};{['Lyon', 'Oslo', 'lyon'][k % 3]};"
        f"{k % 90}%;{'ill' if k % 2 else 'well'}".replace(".", ",")
        for k in range(rows)
    ]
    header = "size;count;day;town;share;state"
    return "\n".join(["A survey", header, *lines[:-5], header, *lines[-5:], "Thank you"]).encode()


def same(first, second):
    np.testing.assert_array_equal(first.inputs, second.inputs)
    np.testing.assert_array_equal(first.targets, second.targets)
    return (first.rules, first.notes, first.guesses) == (second.rules, second.notes, second.guesses)


@pytest.mark.parametrize("convert", [False, True])
def test_stored_columns_give_the_same_data(convert):
    file = DataFile(content=survey(300), convert=convert, fill_gaps=convert)
    assert same(load(file, unpack(pack(file.table()))), load(file))


def test_a_long_file_reads_the_same_packed_and_by_the_quick_path(monkeypatch):
    file = DataFile(content=survey(4000), convert=True, fill_gaps=True)
    quick = load(file)
    monkeypatch.setattr(sheet, "LOOSE_ROWS", 10**6)
    monkeypatch.setattr("dsvm_core.tables.cells.columns.read_plain_numbers", lambda _: None)
    assert len(quick) == 4000
    assert same(load(file, read_table(file.content, file.table_choices)), quick)
