"""dsvm train and dsvm predict on small invented tables, each of which invites a wrong or too good answer."""

import csv
import json
import shlex
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

from components.cli import main
from dsvm_core import from_files, simulate
from tests.problems import TABLE_CASES, as_text, paths_of

TABLES = Path(__file__).parents[2] / "answers"
CASES = [path for path in TABLE_CASES if path.parent.name != "tables"]


@pytest.fixture
def dsvm(capsys):
    def run(*words):
        code = main([str(word) for word in words])
        return code, *capsys.readouterr()

    return run


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_the_invented_tables(dsvm, tmp_path, path):
    right = TABLE_CASES[path]
    flags = [f"--set={setting}" for setting in right.get("set", [])]
    flags += ["--label", right["label"]] if "label" in right else []
    got = json.loads(dsvm("train", *paths_of(path), *flags, "--output", tmp_path / "model.json", "--json")[1])
    found = {"rows": got["rows"], "columns": got["columns"], "classes": sorted(got["classes"].values())}
    warnings = " ".join(got["warnings"])
    assert found == {key: right.get(key, value) for key, value in found.items()}
    assert set(right.get("names", [])) <= got["classes"].keys()
    assert got["train_accuracy"] >= right.get("accuracy", 0)
    assert right.get("mentions", "") in " ".join(got["notes"]) + warnings
    assert right.get("notices", "") in json.dumps([got["notes"], warnings, got["offers"]], ensure_ascii=False)
    assert right.get("never_says", "\0") not in " ".join(got["notes"]) + warnings
    assert got["test_accuracy"] <= right.get("honest", 1) or warnings
    if "warns" in right:
        assert bool(warnings) == bool(right["warns"])
        assert not isinstance(right["warns"], str) or right["warns"] in warnings
    for new, expected in right.get("new", {}).items():
        _, out, err = dsvm("predict", tmp_path / "model.json", TABLES / new)
        classes = [row["predicted"] for row in csv.DictReader(out.splitlines())]
        assert expected.get("says", "") in err
        assert all(each in ("*", one) for one, each in zip(classes, expected.get("classes", classes), strict=True))


def test_the_command_gives_pythons_answer_and_lists_the_sites_as_given(dsvm):
    paths = paths_of(TABLES.with_name("sites") / "codes-from-zero")
    run = simulate(from_files(paths, C=3))
    got = json.loads(dsvm("train", *paths[::-1], "--set", "C=3", "--json")[1])
    assert (got["optimum"], got["verdict"], got["warnings"]) == (
        run.optimum.tolist(),
        run.verdict.sentence,
        run.warnings,
    )
    assert got["sites"] == [asdict(site) for site in run.sites[::-1]]


def test_a_site_can_be_recoded_as_advised(dsvm):
    paths = paths_of(TABLES.with_name("sites") / "label-reversed")
    flags = flags_in(dsvm("train", *paths)[1])
    assert json.loads(dsvm("train", *paths, *flags, "--json")[1])["warnings"] == []


def flags_in(text):
    return shlex.split(text[text.rindex("dd --") + 3 :].partition("\n")[0])


def test_a_leak_can_be_left_out_as_advised(dsvm):
    flags = flags_in(dsvm("train", TABLES / "leak.csv")[1])
    assert flags == ["--ignore", "closing_letter"]
    assert "gives the label away" not in dsvm("train", TABLES / "leak.csv", *flags)[1]


def test_a_remedy_can_be_followed(dsvm, tmp_path):
    points = np.random.default_rng(0).uniform(-1, 1, (300, 2)).round(3)
    (tmp_path / "disc.csv").write_text(as_text([[x, y, "ab"[int(x * x + y * y > 0.6)]] for x, y in points]))
    flags = flags_in(dsvm("train", tmp_path / "disc.csv")[1])
    report = json.loads(dsvm("train", tmp_path / "disc.csv", *flags, "--json")[1])
    assert (flags[0], report["warnings"], report["test_accuracy"] > 0.9) == ("--set", [], True)


def test_a_run_whose_first_frame_is_slow_reports_its_progress_and_ends(dsvm, tmp_path):
    path = tmp_path / "alone.json"
    path.write_text(json.dumps({"method": "alone", "kernel": "rbf", "fourier_features": 256, "agents": 2}))
    assert json.loads(dsvm("run", path, "--json")[1])["status"] == "stalled"


def test_set_values_are_kept_from_the_tuning(dsvm):
    flags = ["--set", "alpha=0.5", "--set", "agents=3", "--set", "kernel=rbf", "--set", "gamma=scale"]
    settings = json.loads(dsvm("train", TABLES / "honest.csv", *flags, "--json")[1])["settings"]
    assert (settings["alpha"], settings["agents"], settings["kernel"]) == (0.5, 3, "rbf")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--set C", "takes SETTING=VALUE"),
        ("--set kernal=rbf", "did you mean “kernel”"),
        ("--set C=-1", "must be a number from"),
        ("--set dataset=moons", "cannot change “dataset”"),
        ("--overrule nothing", "no guess or offer “nothing”"),
        ("--accept typo:9", "no guess or offer “typo:9”"),
        ("--sheet Data", "not a workbook"),
        ("--group result", "must be different columns"),
    ],
)
def test_a_bad_option_is_refused(dsvm, flags, words):
    code, _, err = dsvm("train", TABLES / "honest.csv", *flags.split())
    assert (code, words in err) == (2, True)


def test_an_offer_can_be_accepted(dsvm):
    assert json.loads(dsvm("train", TABLES / "near-class.csv", "--json")[1])["offers"].keys() == {"typo:3"}
    report = json.loads(dsvm("train", TABLES / "near-class.csv", "--accept", "typo:3", "--json")[1])
    assert (report["classes"], report["offers"]) == ({"Austria": 300, "Iran": 303}, {})
