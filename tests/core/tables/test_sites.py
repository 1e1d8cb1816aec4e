"""Several sites' files as one table."""

import datetime

import numpy as np
import pytest

from dsvm_core import DataFile, Scenario, simulate
from dsvm_core.tables.file import THOROUGH
from dsvm_core.tables.formats.bundle import MARK
from dsvm_core.tables.reading import load
from tests.core.tables.test_reading import workbook
from tests.problems import as_text

HEADER = ["body weight", "seen", "grade", "result"]


def rows_of(site):
    random = np.random.default_rng(site)
    return [
        [
            round(random.normal(60 + 15 * (k % 2), 8), 5),
            datetime.date(2024, 1 + k % 12, 1 + (k + site) % 28),
            "AB"[k % 3 == 0],
            ["well", "ill"][k % 2],
        ]
        for k in range(60)
    ]


def write_sites(folder, names=("north", "south", "west"), change=lambda rows: rows):
    """The last site's table, header included, goes through change."""
    paths = [folder / f"{name}.csv" for name in names]
    for site, path in enumerate(paths):
        rows = [HEADER, *rows_of(site)]
        path.write_text(as_text(change(rows) if path == paths[-1] else rows))
    return paths


def read(paths, **choices):
    return load(DataFile.open(paths, **THOROUGH | choices))


def test_each_file_is_read_in_its_own_way(tmp_path):
    clean = read(write_sites(tmp_path))
    german = [[r.upper(), g.lower(), f"{w}".replace(".", ","), f"{d:%d.%m.%Y}"] for w, d, g, r in rows_of(0)]
    american = [[w, f"{d:%m/%d/%Y}", g, r.title(), "é"] for w, d, g, r in rows_of(1)]
    (tmp_path / "a.csv").write_bytes(
        as_text([["RESULT", "Grade", "Body_Weight", "Seen"], *german], ";").encode("utf-16")
    )
    (tmp_path / "b.txt").write_bytes(as_text([[*HEADER, "note"], *american], "\t").encode("cp1252"))
    (tmp_path / "c.xlsx").write_bytes(workbook([["A title"], HEADER, *rows_of(2)]))
    untidy = read([tmp_path / name for name in ("a.csv", "b.txt", "c.xlsx")])
    np.testing.assert_allclose(untidy.inputs, clean.inputs)  # in the order of columns that most files have
    assert untidy.targets.tolist() == clean.targets.tolist()
    assert (untidy.owner_names, untidy.owners.tolist()) == (("a", "b", "c"), np.repeat([0, 1, 2], 60).tolist())
    assert "Left out “note”, which is not in “a.csv”, “c.xlsx”." in untidy.notes
    assert (clean.caveats, untidy.caveats) == ((), ())


def test_one_sites_empty_margin_is_not_missed_at_the_others(tmp_path):
    assert read(write_sites(tmp_path, change=lambda rows: [["", *row] for row in rows])).notes == (
        read(write_sites(tmp_path)).notes
    )


def test_a_column_with_another_heading_gets_advice(tmp_path):
    renamed = read(write_sites(tmp_path, change=lambda rows: [["mass", *HEADER[1:]], *rows[1:]]))
    assert any("give them the same heading" in note for note in renamed.notes)


def test_a_classifier_holds_no_value_of_the_first_row(tmp_path):
    scenario = Scenario(dataset="file", file=DataFile.open(write_sites(tmp_path), **THOROUGH), duration=0.1)
    weight, seen, *_ = rows_of(0)[0]
    saved = simulate(scenario).classifier.to_json()
    assert "body weight" in saved
    assert str(weight) not in saved
    assert str(seen) not in saved


def with_weights(change):
    return lambda rows: [rows[0], *([change(weight), *rest] for weight, *rest in rows[1:])]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (with_weights(lambda kilograms: 2.2 * kilograms), ["“body weight” is typically", "at “west”", "unit"]),
        (with_weights(lambda kilograms: kilograms / 1000), ["“body weight” is typically", "at “west”"]),
        (with_weights(lambda _: 0), ["“body weight” is 0 in every row of “west”"]),
        (with_weights(lambda _: ""), ["“body weight” is empty in every row of “west”"]),
        (lambda rows: [rows[0], *([*row[:3], row[3][1:]] for row in rows[1:])], ["“result” has “ell”, “ll” at “west”"]),
        (lambda rows: [row[:3] for row in rows], ["“result” is not in “west.csv”"]),
        (with_weights(lambda kilograms: kilograms + 12), []),
        (lambda rows: [row for row in rows if row[3] != "ill"], []),
        (lambda rows: rows[1:], []),
    ],
    ids=["pounds", "tonnes", "zeros", "blank", "classes", "no label", "heavier", "one class", "no header"],
)
def test_a_site_that_does_not_fit_is_named(tmp_path, change, words):
    said = " ".join(caveat.sentence for caveat in read(write_sites(tmp_path, change=change)).caveats)
    assert all(word in said for word in words)
    assert bool(said) == bool(words)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda rows: [["a", "b", "c", "result"], *rows[1:]], "“west.csv” does not belong .* “a”, “b”.* “body weight”"),
        (lambda rows: [row[:3] for row in rows], "no column “result” in “west.csv”"),
        (lambda _: [["only"]], "“west.csv”: This file has no table"),
    ],
)
def test_a_refusal_names_the_file(tmp_path, change, words):
    with pytest.raises(ValueError, match=words):
        read(write_sites(tmp_path, change=change), label="result")


def test_one_files_guess_can_be_overruled(tmp_path):
    paths = write_sites(tmp_path, change=lambda rows: [*rows, ["Total", "", "", "ill"]])
    assert (len(read(paths)), len(read(paths, overrule=["3/totals"]))) == (180, 181)


def test_a_scenario_keeps_all_its_files_and_the_limit_is_on_their_total(tmp_path, monkeypatch):
    paths = write_sites(tmp_path)
    scenario = Scenario(dataset="file", file=DataFile.open(paths))
    assert load(Scenario.from_json(scenario.to_json()).file).owner_names == ("north", "south", "west")
    monkeypatch.setattr("dsvm_core.tables.file.MAX_BYTES", 2 * paths[0].stat().st_size)
    with pytest.raises(ValueError, match="together"):
        DataFile.open(paths)


@pytest.mark.parametrize("index", [b"", b"[]", b"[1]", b'[["a", 99]]', b"[[1, 3]]", b'[["a", "3"]]', b"{}"])
def test_a_damaged_bundle_is_refused(index):
    with pytest.raises(ValueError, match="damaged"):
        load(DataFile(content=MARK + index + b"\na,b"))


@pytest.mark.parametrize(("codes", "words"), [({"A": 1, "B": 2}, "“1”, “2”"), ({"B": "C"}, "“A”, “C”")])
def test_a_site_with_other_codes_in_a_text_column_is_named(tmp_path, codes, words):
    paths = write_sites(tmp_path, change=lambda rows: [[w, d, codes.get(g, g), r] for w, d, g, r in rows])
    sentence = f"“grade” has {words} at “west”, but “A”, “B” at most other sites: check the codes."
    assert [caveat.sentence for caveat in read(paths).caveats] == [sentence]


@pytest.mark.parametrize("last", ["9999-12-31 23:59:59.997", "9999-12-31 99:00"])
def test_the_last_date_there_is_can_be_joined(tmp_path, last):
    data = read(write_sites(tmp_path, change=lambda rows: [*rows, [70.5, last, "A", "ill"]]))
    assert data.inputs[-1, 1] == pytest.approx(2932897, abs=0.01)


def test_a_site_called_na_can_be_kept(tmp_path):
    path = tmp_path / "all.csv"
    rows = [[name, *row] for k, name in enumerate(["MA", "NA", "PA"]) for row in rows_of(k)]
    path.write_text(as_text([["site", *HEADER], *rows]))
    assert read(path, owner="site", accept=["na:1"]).owner_names == ("MA", "NA", "PA")


def test_thousands_parted_by_points_at_one_site_are_read_as_the_others_numbers(tmp_path):
    paths = write_sites(tmp_path, names=("north", "south"))
    weights = [[1000 + 3.5 * k + site for k in range(60)] for site in (0, 1)]
    spellings = [str, lambda value: f"{value:,.1f}".translate(str.maketrans(",.", ".,"))]
    for site, (path, spell) in enumerate(zip(paths, spellings, strict=True)):
        rows = [[spell(weight), *row[1:]] for weight, row in zip(weights[site], rows_of(site), strict=True)]
        path.write_text(as_text([HEADER, *rows], ";"))
    assert "1.001,0" in paths[1].read_text()
    assert read(paths).inputs[:, 0].tolist() == weights[0] + weights[1]


def test_two_sites_with_one_name_stay_two_and_are_told_apart(tmp_path):
    first, _ = write_sites(tmp_path, names=("north", "south"))
    data = read([first, (tmp_path / "south.csv").rename(tmp_path / "north.txt")])
    assert len(set(data.owner_names)) == 2
    assert np.bincount(data.owners).tolist() == [60, 60]
