import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dsvm_core import Classifier, DataFile, Scenario, simulate, suggest
from dsvm_core.base.spreadsheets import as_csv
from dsvm_core.base.work import to_the_end
from dsvm_core.data.kernels import KERNELS
from dsvm_core.models.predictions import predict_rows
from dsvm_core.runs.experiment import prepare
from dsvm_core.tables.file import THOROUGH
from dsvm_core.tables.new_rows import NewRows
from tests.core.tables.test_spreadsheets import HOURS, RESULTS, TABLES, table
from tests.problems import as_text, sample_rows

HEADER, *ROWS = sample_rows()
SAVED = Path(__file__).parents[2] / "saved" / "classifier-v1.json"


@pytest.mark.parametrize("components", [0, 3])
@pytest.mark.parametrize("kernel", KERNELS)
def test_a_saved_classifier_predicts_raw_rows_as_the_run_did(tmp_path, kernel, components):
    file = DataFile(content=as_text(sample_rows()).encode())
    scenario = suggest(Scenario(dataset="file", file=file, kernel=kernel, degree=2, components=components))
    run = simulate(scenario)
    run.classifier.save(tmp_path / "saved.json")
    loaded = Classifier.load(tmp_path / "saved.json")
    predicted = loaded.predict([dict(zip(HEADER, row, strict=True)) for row in ROWS])
    assert np.mean([guess == row[4] for guess, row in zip(predicted, ROWS, strict=True)]) == pytest.approx(
        run.train_accuracy
    )
    assert loaded.predict(prepare(scenario).data.inputs) == predicted


def test_the_first_format_still_opens():
    rows = [{"länge": 8, "weight": -2, "town": "LYON"}, {"länge": 4, "weight": 1, "town": "Lyon"}]
    assert Classifier.load(SAVED).predict(rows) == ["ill", "well"]


@pytest.mark.parametrize(
    ("change", "message"),
    [({"version": 4}, "newer release"), ({"weights": [1]}, "damaged"), ({"kernel": "?"}, "damaged")],
)
def test_a_bad_file_is_explained(tmp_path, change, message):
    (tmp_path / "bad.json").write_text(json.dumps(json.loads(SAVED.read_text()) | change))
    with pytest.raises(ValueError, match=message):
        Classifier.load(tmp_path / "bad.json")


@pytest.mark.parametrize(
    ("rows", "message"), [([{"länge": 1}], "no value for the column “weight”"), ([[1, 2]], r"shape \(count, 5\)")]
)
def test_bad_rows_are_explained(rows, message):
    with pytest.raises(ValueError, match=message):
        Classifier.load(SAVED).predict(rows)


def trained(content, **choices):
    file = DataFile(content=content, **THOROUGH | choices)
    scenario = Scenario(dataset="file", file=file, kernel="linear", duration=0.1)
    return Classifier.from_json(simulate(scenario).classifier.to_json()), prepare(scenario).data.inputs


@pytest.mark.parametrize("path", sorted(TABLES.glob("*[vx]")), ids=lambda path: path.name)
def test_its_own_file_is_read_again_as_in_training(path):
    classifier, inputs = trained(path.read_bytes())
    np.testing.assert_allclose(
        classifier.decision_function(classifier.rows_in(path.read_bytes())), classifier.decision_function(inputs)
    )


ODD = table(
    hours=HOURS,
    share=["73%", "0.5", "0.6", "20%"],
    member=["Yes", "No", "No"],
    day=["13/1/2024", "1/2/2024", "5/3/2024"],
    result=RESULTS,
)


def test_the_second_format_still_opens():
    classifier = Classifier.load(SAVED.with_name("classifier-v2.json"))
    rows = [{"hours": "", "share": "73%", "member": "Y", "day": "1/2/2024"}]
    np.testing.assert_allclose(classifier.decision_function(rows), [[0.450506, 0.339449, -0.559569]], atol=1e-6)


def test_the_third_format_still_opens():
    classifier = Classifier.load(SAVED.with_name("classifier-v3.json"))
    rows = [{"gene": "AA", "visits": "2"}, {"gene": "Aa", "visits": "2"}, {"gene": "", "visits": "more than 4"}]
    np.testing.assert_allclose(classifier.decision_function(rows), [1.977294, -2.470241, 0.632376], atol=1e-6)


def test_gaps_and_spellings_are_read_as_in_training():
    classifier, _ = trained(as_text(ODD).encode())
    plain = classifier.decision_function([[np.median(HOURS), 0.73, 1, 19754]])
    typed = {"Hours ": "n/a", "SHARE": "73 %", "member": "y", "day": "1/2/2024", "other": "ignored"}
    frame = pd.DataFrame({"day": [pd.Timestamp(2024, 2, 1)], "member": [True], "share": [0.73], "hours": [None]})
    for rows in ([typed], frame, classifier.rows_in(b"day;member;share;hours\n1.2.2024;Ja;0,73;\n")):
        np.testing.assert_allclose(classifier.decision_function(rows), plain)


def test_a_dataframe_is_matched_by_name_and_a_bad_cell_is_named():
    classifier, frame = Classifier.load(SAVED), pd.DataFrame(ROWS, columns=HEADER)
    expected = classifier.predict(frame.to_dict("records"))
    assert classifier.predict(frame[frame.columns[::-1]]) == expected
    assert len(set(expected)) == 2
    for cell, message in [("heavy", "holds “heavy”, which is not a usable number"), (None, "has no value")]:
        spoilt = frame.astype(object)
        spoilt.loc[7, "weight"] = cell
        with pytest.raises(ValueError, match=f"Row 7, column “weight”, {message}"):
            classifier.predict(spoilt)
    with pytest.raises(ValueError, match="have no column “town”"):
        classifier.predict(frame.drop(columns="town"))


def test_nothing_in_the_output_is_a_formula_and_numbers_stay_numbers():
    classifier, _ = trained(as_text(table(hours=HOURS, result=["=bad()", "-1"])).encode())
    cells = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "-3.5", "+2", "-1e-3"]
    rows = classifier.rows_in(
        as_text([["hours", "=note", "predicted"], *([k - 3, cell, 0] for k, cell in enumerate(cells))], "\t").encode()
    )
    header, *lines = (
        line.split(",") for line in as_csv(to_the_end(predict_rows(classifier, rows)).table(), "\n").splitlines()
    )
    assert header == ["hours", "'=note", "predicted (2)", "predicted_note", "predicted", "predicted_score"]
    assert [line[1] for line in lines] == ["'=1+1", "'+A1", "'-2+3", "'@SUM(A1)", "'=1", "-3.5", "+2", "-1e-3"]
    assert {line[-2] for line in lines} <= {"'=bad()", "-1"}
    assert [float(line[0]) for line in lines] == list(range(-3, 5))


def test_a_run_draws_itself():
    run = simulate(Scenario())
    np.testing.assert_array_equal(run.figure("distance").data[0].y, run.distance)
    assert {"Inside", "Agent 5", "Optimum", "Loss"} <= {trace.name for trace in run.figure().data}
    marked = Scenario(
        dataset="file", kernel="linear", file=DataFile(content=as_text(table(a=HOURS, b=["<b>x</b>", "y"])).encode())
    )
    assert simulate(marked).figure("decision").data[0].name == "&lt;b&gt;x&lt;/b&gt;"
    with pytest.raises(ValueError, match="chart must be one of decision"):
        run.figure("pie")


@pytest.mark.parametrize(
    ("cells", "spellings"),
    [
        (["84%", "12%", "50%", "3%"], ["90%", "90", "0.9"]),
        (["0.84", "0.12", "0.5", "0.03"], ["90%", "0.9"]),
        (["18:23", "07:05", "12:00", "09:59"], ["19:30", "19:30:00", "7:30 PM"]),
        (["EU", "NA", "APAC"], ["NA", float("nan")]),
    ],
    ids=str,
)
def test_one_value_gets_one_score_however_it_is_written(cells, spellings):
    classifier, _ = trained(as_text(table(value=cells, result=RESULTS)).encode())
    scores = [classifier.decision_function([{"value": cell}])[0] for cell in spellings]
    assert scores == pytest.approx([scores[0]] * len(scores))
    assert scores[0] != pytest.approx(classifier.decision_function([{"value": cells[0]}])[0])


@pytest.mark.parametrize("line", ["7,8.1,-1,Lyon,?", "7,8.1,-1,Lyon", "8.1,-1,Lyon"])
def test_rows_with_no_header_go_by_the_training_files_order(line):
    classifier, _ = trained(as_text(sample_rows()).encode())
    expected = classifier.decision_function([{"länge": 8.1, "weight": -1, "town": "Lyon"}])
    assert classifier.decision_function(classifier.rows_in(line.encode())) == expected


def test_a_column_in_the_wrong_unit_is_remarked_on(tmp_path):
    path = tmp_path / "birds.csv"
    path.write_text("grams,wing,kind\n" + "".join(f"{4000 + 37 * k},{k % 7},{'ab'[k > 14]}\n" for k in range(30)))
    classifier = simulate(Scenario(dataset="file", file=DataFile.open(path), kernel="linear")).classifier
    files = [b"grams,wing\n%s,3\n" % mass for mass in (b"4500", b"4.5")]
    notes = [to_the_end(predict_rows(classifier, classifier.rows_in(file))).notes for file in files]
    assert notes == [
        [],
        ["Row 2, column “grams”, holds “4.5”, which is far outside the training range: check its unit."],
    ]
    saved = json.loads(classifier.to_json())
    older = Classifier.from_json(json.dumps(saved | {"version": 1}))
    notes = [to_the_end(predict_rows(older, older.rows_in(file))).notes for file in files]
    assert notes == [[], ["“grams” is over 4 standard deviations from its mean in training: check its units."]]


@pytest.mark.parametrize(
    "changes", [{"format": "another"}, {"format": None}, {"version": 0}, {"version": 1.5}], ids=str
)
def test_a_file_of_another_format_is_not_a_classifier(changes):
    saved = json.loads(simulate(Scenario()).classifier.to_json())
    with pytest.raises(ValueError, match="not a saved classifier"):
        Classifier.from_json(json.dumps(saved | changes))


def test_a_first_new_row_of_bad_cells_is_not_taken_for_a_heading(tmp_path):
    path = tmp_path / "diets.csv"
    path.write_text("age,kids,food,kind\n" + "".join(f"{k},{k % 3},{'xy'[k % 2]},{'ab'[k > 14]}\n" for k in range(30)))
    classifier = simulate(Scenario(dataset="file", file=DataFile.open(path, features=[1, 2, 3]))).classifier
    rows = classifier.rows_in(b"age,kids,food\nn/a,two,x\n20,1,x\n21,2,\n22,,\n23,,\n")
    assert len(to_the_end(predict_rows(classifier, rows)).classes) == 5


def test_an_empty_form_asks_for_a_value():
    form = NewRows.of_form({"länge": "", "weight": "", "town": ""})
    with pytest.raises(ValueError, match="Type a value in at least one field"):
        to_the_end(predict_rows(Classifier.load(SAVED), form))
