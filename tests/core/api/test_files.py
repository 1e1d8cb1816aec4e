"""from_files, and what DataFile.open says of its defaults."""

import itertools
import warnings

import numpy as np
import pytest

from dsvm_core import DataFile, Scenario, from_files, simulate
from dsvm_core.advice.mends import mend_for
from dsvm_core.runs.problem import load_data
from dsvm_core.tables.file import _table
from tests.core.tables.test_sites import write_sites
from tests.problems import as_text, paths_of, sample_rows
from tests.servers import ROOT

SITES = ROOT / "tests/sites"


def test_the_order_of_the_files_changes_nothing(tmp_path):
    paths = write_sites(tmp_path, names=["site 10", "Site 2", "site 1"], change=lambda rows: [r[::-1] for r in rows])
    first, *others = (
        simulate(from_files(order, kernel="rbf", fourier_features=16)) for order in itertools.permutations(paths)
    )
    assert [site.name for site in first.sites] == ["site 1", "Site 2", "site 10"]
    assert first.classifier.classes == ("ill", "well")
    for run in others:
        np.testing.assert_array_equal(run.x, first.x)
        assert (run.sites, run.notes, run.test_score) == (first.sites, first.notes, first.test_score)


def test_files_of_one_name_are_sorted_by_their_content(tmp_path):
    (tmp_path / "a").mkdir()
    paths = write_sites(tmp_path, names=["data", "a/data"])
    np.testing.assert_array_equal(*(load_data(from_files(order)).inputs for order in (paths, paths[::-1])))


def test_a_key_counts_the_files_as_they_were_given():
    paths = paths_of(SITES / "label-reversed")[::-1]
    reversed_label = simulate(from_files(paths))
    mended = simulate(from_files(paths, accept=list(reversed_label.offers)))
    assert (list(reversed_label.offers), mended.warnings, mended.offers) == (["3/swap:6"], [], {})
    assert mended.test_accuracy > reversed_label.test_accuracy + 0.1


def test_a_plain_list_of_features_keeps_the_guessed_group():
    assert load_data(from_files(SITES / "visits-by-code.csv", features=[2, 3, 4])).groups.max() == 39


@pytest.mark.parametrize(("agents", "words"), [(3, "share an agent"), (6, "2 agents have no rows")])
def test_it_is_said_when_sites_and_agents_do_not_pair_up(agents, words):
    assert words in simulate(from_files(paths_of(SITES / "small-site"), agents=agents)).warnings[0]


def test_too_many_inputs_are_reduced_with_a_warning():
    with pytest.warns(UserWarning, match="reduced to 10 principal components"):
        assert from_files(SITES / "visits-by-code.csv", kernel="quadratic").components == 10


@pytest.mark.parametrize(
    ("paths", "given", "words"),
    [
        (None, {}, "by its path"),
        ([1], {}, "by its path"),
        (b"a.csv", {}, "by its path"),
        ([], {}, "at least one file"),
        (SITES / "visits-by-code.csv", {"lable": "x"}, "did you mean “label”"),
        (SITES / "visits-by-code.csv", {"dataset": "moons"}, "cannot be set"),
        (SITES / "visits-by-code.csv", {"C": -1}, "must be a number"),
        (SITES / "visits-by-code.csv", {"accept": "nothing"}, "no guess or offer “nothing”"),
    ],
)
def test_bad_input_is_refused(paths, given, words):
    with pytest.raises(ValueError, match=words):
        from_files(paths, **given)


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({}, ["leaves out 1 of 60 rows in"]),
        ({"label": "town"}, ["leaves out 1 of 60 rows and makes 2 classes of 3"]),
        ({"label": "town", "positive": "Lyon", "fill_gaps": True}, []),
        ({"fill_gaps": False}, []),
        ({"label": "nothing"}, []),
    ],
)
def test_open_warns_when_a_default_loses_rows_or_classes(tmp_path, choices, words):
    rows = sample_rows()
    rows[5][1] = ""
    (tmp_path / "a.csv").write_text(as_text(rows), "utf-8")
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        Scenario(dataset="file", file=DataFile.open(tmp_path / "a.csv", **choices))
    assert all(
        part in str(each.message) and each.filename == __file__ for part, each in zip(words, raised, strict=True)
    )


def test_open_reads_a_file_once_if_no_default_changes_how_its_cells_are_read(tmp_path):
    (tmp_path / "a.csv").write_text(as_text(sample_rows()), "utf-8")
    _table.cache_clear()
    DataFile.open(tmp_path / "a.csv", convert=True)
    assert _table.cache_info().misses == 1


def test_files_of_one_name_are_told_apart_by_their_folders(tmp_path):
    for folder in "ab":
        (tmp_path / folder).mkdir()
    scenario = from_files(write_sites(tmp_path, names=["a/data", "b/data"]))
    assert set(load_data(scenario).owner_names) == {"a/data", "b/data"}


def test_subjects_stay_together_under_another_label(tmp_path):
    header, *rows = (SITES / "visits-by-code.csv").read_text().splitlines()
    lines = [f"room,{header}", *(f"{'AB'[k % 2]},{row}" for k, row in enumerate(rows))]
    (tmp_path / "a.csv").write_text("\n".join(lines))
    assert load_data(from_files(tmp_path / "a.csv", label="room")).groups.max() == 39


def test_the_mend_for_a_drawing_of_another_size_gives_each_site_an_agent():
    triangle = {"positions": [[0, 0], [1, 0], [0, 1]], "networks": [[[0, 1, 1], [1, 2, 1], [2, 0, 1]]]}
    scenario = from_files(paths_of(SITES / "small-site"), topology="drawn", drawing=triangle)
    _, changes = mend_for(simulate(scenario).caveats[0], scenario, load_data(scenario))
    assert simulate(scenario.replace(**changes)).warnings == []
