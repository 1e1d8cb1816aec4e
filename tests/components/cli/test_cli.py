import csv
import json

import pytest

from components.cli import main
from dsvm_core import DataFile, Scenario, compare, simulate
from tests.problems import as_text, sample_rows


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "people.csv").write_text(as_text(sample_rows()), encoding="utf-8")
    (tmp_path / "broken.json").write_text('{"alpha": -1}')
    (tmp_path / "wide.csv").write_text(
        as_text([[(k * j) % 7 + 0.5 for j in range(1, 400)] + [k % 2] for k in range(30)])
    )
    return tmp_path


def report(capsys, *arguments):
    assert main(["run", *arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_with_no_arguments_it_runs_the_papers_example(capsys):
    assert report(capsys)["optimum"] == simulate(Scenario()).optimum.tolist()
    assert main(["run"]) == 0
    assert "All 5 agents reached the optimum" in capsys.readouterr().out


def test_a_useless_classifier_is_reported_with_its_baseline_and_a_remedy(capsys, folder):
    (folder / "thin.json").write_text('{"split": "equal", "agents": 20}')
    result = report(capsys, "thin.json")
    assert [result["train_accuracy"], result["baseline_accuracy"]] == pytest.approx([0.65, 0.65])
    assert result["warnings"] == ["The classifier calls every point “Outside”."]
    main(["run", "thin.json"])
    assert "it works: Raise cost of mistakes C to 5" in capsys.readouterr().out


@pytest.mark.parametrize("label", [[], ["--label", "health"], ["--label", "5"]])
def test_a_file_converges_unaided(capsys, label):
    result = report(capsys, "--data", "people.csv", *label)
    assert (result["rows"], result["columns"], result["classes"]) == (60, 3, {"ill": 24, "well": 36})
    assert result["status"] == "converged"
    assert result["distance_to_optimum"] < 1e-3 < 0.8 < result["train_accuracy"] <= 1


def test_a_saved_scenario_keeps_its_settings_and_its_data(capsys, folder):
    scenario = Scenario(
        dataset="file", kernel="linear", alpha=0.123, file=DataFile.open("people.csv", label="town", all_classes=False)
    )
    (folder / "saved.json").write_text(scenario.to_json(), encoding="utf-8")
    result = report(capsys, "saved.json")
    assert (result["settings"]["alpha"], result["classes"]) == (0.123, {"the rest": 40, "Köln": 20})
    assert report(capsys, "saved.json", "--data", "people.csv") == result


def test_pca_brings_a_wide_file_within_the_limit(capsys):
    assert len(report(capsys, "--data", "wide.csv", "--pca", "3")["optimum"]) == 4


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("run --data nothing.csv", "Cannot read “nothing.csv”: no such file"),
        ("run --data .", "Cannot read"),
        ("run people.csv", "not a saved scenario"),
        ("run broken.json", "Step size (alpha) must be a number from"),
        ("run --data people.csv --label age", "no column “age”"),
        ("run --label 2", "--label needs a file"),
        ("run --data wide.csv", "(--pca 64)"),
        ("run --colour", "Unrecognized arguments"),
        ("serve --port 99999", "port must be from"),
        ("train people.csv --ignore age", "no column “age”"),
        ("train people.csv --output people.csv", "names the table itself"),
        ("train people.csv --output nowhere/m.json", "Cannot write"),
        ("predict broken.json people.csv", "not a saved classifier"),
        ("worker", "needs DSVM_REDIS_URL"),
        ("", "required: command"),
    ],
)
def test_bad_input_exits_with_2_and_one_sentence(capsys, arguments, words):
    assert main(arguments.split()) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert words in printed.err


def test_train_then_predict(capsys, folder):
    rows = sample_rows(90)
    rows[5][1] = ""
    (folder / "gappy.csv").write_text(as_text(rows), encoding="utf-8")
    assert main(["train", "gappy.csv", "--label", "town", "--ignore", "weight", "--output", "m.json", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert set(result) == set(report(capsys))
    assert (result["rows"], result["columns"], list(result["recall"])) == (90, 2, ["Köln", "Lyon", "Porto"])
    assert (result["status"], result["test_accuracy"] < 0.5, bool(result["warnings"])) == ("converged", True, True)

    assert main(["train", "gappy.csv", "--output", "m.json"]) == 0
    assert "on the test rows" in capsys.readouterr().out
    (folder / "new.csv").write_text("town;weight;länge\nLYON;-1,5;8\nOslo;1;\n", encoding="utf-8")
    assert main(["predict", "m.json", "new.csv"]) == 0
    out, err = capsys.readouterr()
    printed = list(csv.DictReader(out.splitlines()))
    assert (
        err
        == "Had to do without values in: “länge” (1).\nRow 3, column “town”, holds “Oslo”, which training never saw.\n"
    )
    assert [(row["town"], row["predicted"]) for row in printed] == [("LYON", "ill"), ("Oslo", "well")]
    assert main(["predict", "m.json", "wide.csv"]) == 2
    assert "have no column “länge”" in capsys.readouterr().err


def test_a_long_run_reports_progress_apart_from_its_result(capsys, monkeypatch):
    monkeypatch.setattr("components.cli.learning.PROGRESS_SECONDS", 0)
    assert main(["train", "people.csv", "--json"]) == 0
    printed = capsys.readouterr()
    assert (json.loads(printed.out)["status"], "from the optimum" in printed.err) == ("converged", True)


def test_compare_prints_the_race(capsys):
    assert main(["compare", "--method", "tracking", "--method", "extra", "--own-networks"]) == 0
    out, err = capsys.readouterr()
    race = compare(Scenario(), ["tracking", "extra"], own_networks=True)
    assert (out.splitlines(), err.strip()) == (race.to_csv().splitlines(), race.conclusion)
    assert main(["compare", "--method", "magic"]) == 2
    assert "not “magic”" in capsys.readouterr().err
